//! Models whose drift, noise, holding cost and tariff are drawn independently of each other.
//!
//! Kinks and jumps often fall on the same level, and some switches have no sign that can be proved.

use crate::draw::{Domain, Draw, Drawn, short};
use crate::term::Term;

struct Composer {
    draw: Draw,
    domain: Domain,
    /// A level that several parts may share for their kinks and jumps.
    knot: f64,
}

impl Composer {
    /// The shared knot half of the time, and otherwise a fresh one.
    fn knot(&mut self) -> f64 {
        match (self.draw.kind(2), self.domain) {
            (0, _) => self.knot,
            (_, Domain::Line) => self.draw.pick(&[0.0, 1.0, -1.0]) * self.draw.size(0.3, 4.0),
            (_, Domain::Unit) => self.draw.size(0.1, 0.9),
            _ => self.draw.size(0.3, 4.0),
        }
    }

    fn drift(&mut self, x: &Term) -> Term {
        let (mu, decay, knot) = (self.draw.size(0.3, 5.0), self.draw.size(0.05, 1.0), self.knot());
        let (share, pace) = (self.draw.size(0.1, 0.6), x * self.draw.size(0.3, 2.0));
        match (self.draw.kind(10), self.domain) {
            (0..=2, _) => (-mu).into(),
            (3, _) => (x - knot).max(0.0) * -decay - mu,
            (4, _) => x.below(knot, false, -mu, -short(mu * self.draw.size(0.4, 2.5))),
            (5, _) => (pace.call("tanh") * share + 1.0) * -mu,
            (6, Domain::Line) => (pace.call("sin") * share + 1.0) * -mu,
            (7, Domain::Line) => x * -decay - mu,
            (8, Domain::Line) => ((pace.pow(2.0) * -1.0).call("exp") * share + 1.0) * -mu,
            (_, Domain::Line) => (x * decay).call("exp").min(3.0) * -share - mu,
            (6, _) => x * -mu,
            (7, _) => Term::from(self.draw.size(0.02, 0.3)) - x * mu,
            (8, _) => x.call("sqrt") * -mu,
            _ => x * -decay - mu,
        }
    }

    fn variance(&mut self, x: &Term) -> Term {
        let (noise, knot) = (self.draw.size(0.05, 3.0), self.knot());
        match (self.draw.kind(8), self.domain) {
            (0..=2, _) => noise.into(),
            (3, _) => x.below(knot, true, noise, short(noise * self.draw.size(0.3, 3.0))),
            (4, Domain::Line) => ((x.pow(2.0) + 1.0).pow(-1.0) + 1.0) * noise,
            (5, Domain::Line) => (x.call("tanh") * 0.5 + 1.0) * noise,
            (6, Domain::Line) => (x - knot).max(0.0) * self.draw.size(0.01, 0.1) + noise,
            (_, Domain::Line) => ((x - knot).call("abs").min(2.0) * 0.5 + 1.0) * noise,
            (4, _) => x * self.draw.size(0.05, 1.0),
            (5, _) => x.pow(2.0) * self.draw.size(0.05, 1.0),
            (6, Domain::Unit) => x * (Term::from(1.0) - x) * noise,
            _ => x * self.draw.size(0.02, 0.3) + noise,
        }
    }

    fn holding(&mut self, x: &Term) -> Term {
        let (h, b, knot) = (self.draw.size(0.2, 4.0), self.draw.size(0.5, 10.0), self.knot());
        let plain = match (self.draw.kind(6), self.domain) {
            (0, Domain::Line) => x.below(0.0, false, Term::from(b) - x * h, x * h),
            (1, Domain::Line) => (x * -b).max(x * h).min(x * -h + b).max(x * h),
            (_, Domain::Line) => self.draw.line_holding(x),
            (0 | 1, _) => x * h,
            (2, _) => x * h + x.pow(-0.25) * self.draw.size(0.01, 1.0),
            (_, Domain::Unit) => self.draw.unit_holding(x),
            _ => self.draw.half_line_holding(x),
        };
        match self.draw.kind(12) {
            0 => plain + (x - knot).max(0.0) * b,
            1 => plain + x.below(knot, true, 0.0, h),
            2 => plain + x.below(knot, false, b, 0.0),
            3 => plain + x.call("sin").max(0.0) * short(h / 4.0),
            _ => plain,
        }
    }

    fn ordering(&mut self, y: &Term, z: &Term) -> Term {
        let (knot, draw) = (self.knot(), &mut self.draw);
        let unit = if self.domain == Domain::Unit { 0.1 } else { 1.0 };
        let (fixed, price) = (draw.size(0.2 * unit, 20.0 * unit), draw.size(0.1, 3.0));
        let (size, first) = (z - y, draw.size(0.5 * unit, 8.0 * unit));
        let (second, lower) =
            (short(first * draw.size(1.3, 3.0)), short(price * draw.size(0.4, 0.9)));
        let (linear, closed) = (&size * price + fixed, draw.kind(4) == 0);
        let forbidden = || Term::new("inf".into(), |_, _| f64::INFINITY);
        match draw.kind(18) {
            0 => fixed.into(),
            1 | 2 => linear,
            // Discounts on all units, and on the further units only.
            3 => size.below(first, closed, price, lower) * &size + fixed,
            4 => {
                let beyond = size.below(second, false, lower, short(0.8 * lower));
                size.below(first, false, price, beyond) * &size + fixed
            }
            5 => (&size * price).min((&size - first) * lower + Term::from(first) * price) + fixed,
            // A set-up cost in steps, a cost for each truck, and free shipping.
            6 => {
                size.below(first, !closed, fixed, short(fixed * draw.size(1.2, 3.0)))
                    + &size * price
            }
            7 => (&size / first).call("ceil") * draw.size(0.2, 6.0) + fixed,
            8 => (&size / first).call("ceil") * fixed + &size * price,
            9 => {
                size.below(first, closed, fixed, short(fixed * draw.size(0.05, 0.6)))
                    + &size * price
            }
            // Smallest and largest orders.
            10 => size.below(first, false, forbidden(), linear),
            11 => size.below(first, true, linear, forbidden()),
            12 => {
                size.below(first, false, forbidden(), size.below(second, true, linear, forbidden()))
            }
            // Overtime, and smooth economies and diseconomies of scale.
            13 => linear + (&size - first).max(0.0) * draw.size(0.2, 5.0),
            14 => size.pow(draw.pick(&[0.5, 0.75])) * price + fixed,
            15 => linear + size.pow(2.0) * draw.size(0.01, 0.5),
            // A price that depends on the level, with two kinks that meet.
            16 => {
                let paid = |level: &Term| level.max(knot) * price + level.min(knot) * lower;
                paid(z) - paid(y) + fixed
            }
            _ => linear + (z.call("atan") - y.call("atan")) * lower,
        }
    }
}

/// The model for a seed, with its model file.
pub fn draw(seed: u64) -> (Drawn, String) {
    use Domain::{HalfLine, Line, Unit};
    let mut draw = Draw::new(seed);
    let domain = draw.pick(&[Line, Line, Line, Line, HalfLine, HalfLine, HalfLine, Unit]);
    let knot = if domain == Line { draw.pick(&[0.0, 0.0, 1.5, -2.0]) } else { 0.5 };
    let (mut composer, [x, y, z]) = (Composer { draw, domain, knot }, Term::levels());
    let (drift, variance) = (composer.drift(&x), composer.variance(&x));
    let (holding, ordering) = (composer.holding(&x), composer.ordering(&y, &z));
    let is_priced = domain != Line && composer.draw.kind(2) == 0;
    let reflection = if is_priced { composer.draw.size(1.0, 30.0) } else { 0.0 };
    let ends = match domain {
        Line => "'-inf', 'inf'",
        HalfLine => "0, 'inf'",
        _ => "0, 1",
    };
    let mut file = format!(
        "[process]\ndrift = '{}'\nvariance = '{}'\ndomain = [{ends}]\n\
         [costs]\nholding = '{}'\nordering = '{}'\n",
        drift.text, variance.text, holding.text, ordering.text
    );
    if is_priced {
        file += &format!("reflection = {reflection}\n");
    }
    (Drawn { domain, drift, variance, holding, ordering, reflection, ..Drawn::default() }, file)
}
