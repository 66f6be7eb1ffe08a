//! Random models from ten families, with the classes that their closed-form densities give.

use stockproof::Class::{self, Entrance, Exit, Natural, Regular};

use crate::draw::{Domain, Draw, Drawn, short};
use crate::term::Term;

pub const FAMILIES: [&str; 10] = [
    "brownian",
    "reflected",
    "geometric",
    "cir",
    "ornstein-uhlenbeck",
    "logistic",
    "wright-fisher",
    "power",
    "no-closed-form",
    "wells",
];

/// x = shift + length u, with time and money in other units too.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub shift: f64,
    pub length: f64,
    pub time: f64,
    pub money: f64,
}

impl Units {
    pub const PLAIN: Self = Self { shift: 0.0, length: 1.0, time: 1.0, money: 1.0 };

    pub fn random(seed: u64) -> Self {
        let mut draw = Draw::new(!seed);
        let [length, time, money] =
            [4, 3, 5].map(|decades| draw.size(10f64.powi(-decades), 10f64.powi(decades)));
        let shift = short(length * draw.pick(&[0.0, 1.0, -1.0]) * draw.size(0.1, 300.0));
        Self { shift, length, time, money }
    }
}

impl Draw {
    pub fn line_holding(&mut self, x: &Term) -> Term {
        let (a, b) = (self.size(0.2, 8.0), self.size(0.2, 8.0));
        match self.kind(7) {
            0 | 1 => (x * -a).max(x * b),
            2 => x.pow(2.0) * a,
            3 => x.pow(2.0) * a + x.call("abs") * b,
            4 => x.call("abs").pow(self.pick(&[0.75, 1.5, 2.5])) * a,
            5 => (x.pow(2.0) * a).max(b),
            _ => (x.pow(2.0) + b).call("sqrt") * a,
        }
    }

    pub fn half_line_holding(&mut self, x: &Term) -> Term {
        let (a, b) = (self.size(0.3, 4.0), self.size(0.1, 4.0));
        match self.kind(6) {
            0 => x * a + x.pow(-1.0) * b,
            1 | 2 => x * a + x.pow(-self.size(0.3, 2.5)) * b,
            3 => x.call("log").pow(2.0) * b + x * a,
            4 => (x - b).pow(2.0) * a,
            _ => x.pow(self.pick(&[0.5, 1.0, 1.5])) * a + x.pow(-0.5) * b,
        }
    }

    pub fn unit_holding(&mut self, x: &Term) -> Term {
        let (a, b, rest) = (self.size(0.3, 4.0), self.size(0.3, 4.0), Term::from(1.0) - x);
        match self.kind(4) {
            0 => x.pow(-1.0) * a + rest.pow(-1.0) * b,
            1 => x.pow(-self.size(0.4, 2.0)) * a + rest.pow(-self.size(0.3, 1.5)) * b,
            2 => (x - self.size(0.3, 0.7)).pow(2.0) * (100.0 * a).round(),
            _ => x.call("log") * -a - rest.call("log") * b,
        }
    }

    fn ordering(&mut self, domain: Domain, y: &Term, z: &Term) -> Term {
        let fixed =
            if domain == Domain::Unit { self.size(0.02, 1.0) } else { self.size(0.05, 20.0) };
        let price = self.size(0.1, 3.0);
        match (self.kind(12), domain) {
            (0 | 1, _) => fixed.into(),
            (2, _) => (z - y).call("sqrt") * price + fixed,
            (3, _) => z.pow(2.0) * self.size(0.01, 0.3) + (z - y) * price + fixed,
            (4..=6, Domain::HalfLine) => {
                let bend = self.size(0.3, 0.95);
                (z.pow(bend) - y.pow(bend)) * price + fixed
            }
            (4, _) => (z.call("atan") - y.call("atan")) * price + fixed,
            _ => (z - y) * price + fixed,
        }
    }
}

/// The class of the end 0 where the drift tends to `inflow` and the variance is `noise` x.
fn square_root_end(inflow: f64, noise: f64) -> (Class, bool) {
    match 2.0 * inflow / noise {
        ratio if ratio <= 0.0 => (Exit, true),
        ratio if ratio < 1.0 - 1e-9 => (Regular, true),
        _ => (Entrance, false),
    }
}

fn standard(seed: u64, x: &Term, y: &Term, z: &Term) -> Drawn {
    let mut draw = Draw::new(seed);
    let family = FAMILIES[seed as usize % FAMILIES.len()];
    let (mu, noise, rest) = (draw.size(0.2, 5.0), draw.size(0.02, 4.0), Term::from(1.0) - x);
    let depth = short((noise / mu).sqrt() * draw.size(0.5, 4.0));
    let falling = [(Natural, true), (Natural, false)];
    let (domain, drift, variance, ends): (_, Term, Term, _) = match family {
        "brownian" | "wells" => (
            Domain::Line,
            (-mu).into(),
            (noise * draw.pick(&[1.0, 1.0, 0.001953125])).into(),
            falling,
        ),
        "reflected" => {
            (Domain::HalfLine, (-mu).into(), noise.into(), [(Regular, true), falling[1]])
        }
        "geometric" => (Domain::HalfLine, x * -mu, x.pow(2.0) * noise, falling),
        "cir" => {
            let ratio = draw.size(0.1, 2.0);
            let inflow = Term::from(noise / 2.0) * draw.pick(&[0.0, 1.0, ratio, ratio]);
            (
                Domain::HalfLine,
                &inflow - x * mu,
                x * noise,
                [square_root_end(inflow.at(0.0, 0.0), noise), falling[1]],
            )
        }
        "ornstein-uhlenbeck" => {
            (Domain::Line, (x + depth) * -mu, noise.into(), [(Natural, false); 2])
        }
        "logistic" => {
            let noise = short(mu * draw.size(0.05, 1.5));
            (Domain::Unit, x * &rest * -mu, (x * &rest).pow(2.0) * noise, falling)
        }
        "wright-fisher" => {
            let (inflow, outflow) = (
                noise / 2.0 * draw.pick(&[0.0, 0.125, 0.5, 0.75]),
                noise * draw.pick(&[0.5, 1.0, 2.0, 4.0]),
            );
            (
                Domain::Unit,
                &rest * inflow - x * outflow,
                x * &rest * noise,
                [square_root_end(inflow, noise), (Entrance, false)],
            )
        }
        "power" => {
            let (demand, spread, left) = draw.pick(&[
                (0.5, 1.0, Exit),
                (0.5, 0.5, Regular),
                (1.0, 1.5, Exit),
                (0.25, 1.0, Exit),
                (0.75, 0.0, Regular),
            ]);
            (
                Domain::HalfLine,
                x.pow(demand) * -mu,
                x.pow(spread) * noise,
                [(left, true), falling[1]],
            )
        }
        _ => {
            let pace = x * draw.size(0.3, 2.0);
            let wobble = match draw.pick(&["bump", "sin", "cos", "tanh", "atan", "erf"]) {
                "bump" => (pace.pow(2.0) * -1.0).call("exp"),
                name => pace.call(name),
            };
            let variance = match draw.kind(3) {
                0 => noise.into(),
                1 => ((x.pow(2.0) + 1.0).pow(-1.0) + 1.0) * noise,
                _ => (x.call("tanh") * 0.5 + 1.0) * noise,
            };
            (Domain::Line, (wobble * draw.size(0.1, 0.6) + 1.0) * -mu, variance, falling)
        }
    };
    let mut holding = match (family, domain) {
        ("wells", _) if draw.kind(2) == 0 => x.pow(2.0).min(
            (x + draw.pick(&[-1.0, 1.0]) * draw.size(2.0, 500.0)).pow(2.0) + draw.size(0.05, 5.0),
        ),
        ("wells", _) => {
            let well =
                (((x - draw.size(1.0, 8.0)) / draw.size(0.1, 1.0)).pow(2.0) * -1.0).call("exp");
            x.pow(2.0) * draw.size(0.01, 0.3) + 2.0 - well * draw.size(0.3, 1.9)
        }
        (_, Domain::Line) => draw.line_holding(x),
        (_, Domain::HalfLine) => draw.half_line_holding(x),
        (_, _) => draw.unit_holding(x),
    };
    let (mut ordering, mut optimum) = (draw.ordering(domain, y, z), None);
    let (slope, fixed, price) = (draw.size(0.2, 5.0), draw.size(0.1, 20.0), draw.size(0.1, 3.0));
    let (offset, plain) = (variance.at(1.0, 0.0) / (2.0 * mu), draw.kind(4) == 0);
    if family == "ornstein-uhlenbeck" && draw.kind(2) == 0 {
        // Under the common costs ordering seldom pays by much, so these are scaled to make it.
        let saving = slope * depth * depth / mu;
        holding = x.pow(2.0) * slope;
        ordering = (z - y) * short(saving / depth * draw.size(0.01, 0.2))
            + short(saving * draw.size(0.01, 0.4));
    } else if plain && family == "reflected" {
        let size = (2.0 * fixed * mu / slope).sqrt();
        (holding, ordering, optimum) = (
            x * slope,
            (z - y) * price + fixed,
            Some([0.0, size, slope * (size + offset) + price * mu]),
        );
    } else if plain && family == "brownian" {
        let half = (0.75 * fixed * mu / slope).cbrt();
        let cost = slope * (half * half + offset * offset) + price * mu;
        (holding, ordering, optimum) = (
            x.pow(2.0) * slope,
            (z - y) * price + fixed,
            Some([-offset - half, half - offset, cost]),
        );
    }
    Drawn {
        domain,
        drift,
        variance,
        holding,
        ordering,
        ends: Some(ends),
        optimum,
        ..Drawn::default()
    }
}

/// The model for a seed, with its model file in the given units.
pub fn draw(seed: u64, Units { shift, length, time, money }: Units) -> (Drawn, String) {
    let level = |name: &str, pick: fn(f64, f64) -> f64| {
        let raw = Term::new(name.to_owned(), pick);
        if (shift, length) == (0.0, 1.0) { raw } else { (raw - shift) / length }
    };
    let model = standard(seed, &level("x", |x, _| x), &level("y", |y, _| y), &level("z", |_, z| z));
    let domain = match model.domain {
        Domain::Line => "'-inf', 'inf'".to_owned(),
        Domain::HalfLine => format!("'{shift}', 'inf'"),
        _ => format!("'{shift}', '{shift} + {length}'"),
    };
    let file = format!(
        "[process]\ndrift = '{}'\nvariance = '{}'\ndomain = [{domain}]\n[costs]\nholding = '{}'\nordering = '{}'\n",
        (&model.drift * length * time).text,
        (&model.variance * length * length * time).text,
        (&model.holding * money * time).text,
        (&model.ordering * money).text,
    );
    (model, file)
}
