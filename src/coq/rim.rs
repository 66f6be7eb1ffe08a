//! A box that holds every minimiser: the witness of `proofs/coq/Minimiser.v`.
//!
//! The rim is a second floor. Its level is above the ceiling, so some pairs gain against it, and
//! the box must hold them all.

use rug::Rational;

use super::domain::{Side, throughout};
use super::floor::{self, Strips};
use super::formula::{Formula, Q, Unary, exact};
use super::limits::{Comparison, Integral};
use super::phrases::strips;
use super::problem::{Problem, decimal_unit};
use super::size::Cell;
use super::size_lines::cover;
use super::sweep::{Heights, Strip};
use super::tails::Far;
use super::{Attempt, Refusal};

pub struct Rim {
    pub y: [Rational; 2],
    pub z: [Rational; 2],
    /// Whether the range of y starts at the end a.
    pub is_at_end: bool,
    /// A term of Coq's type `box`.
    pub witness: String,
}

/// Short decimals ever further from `level` on one side, for a problem whose unit is `length`.
fn levels_beyond(level: &Rational, length: f64, side: Side) -> impl Iterator<Item = Rational> {
    (0..24).map(move |rung| {
        let gap = 1e-4 * length * 2f64.powf(f64::from(rung) / 2.0);
        let unit = decimal_unit(gap / 2.0);
        match side {
            Side::Left => ((level - exact(gap)) / &unit).floor() * unit,
            Side::Right => ((level + exact(gap)) / &unit).ceil() * unit,
        }
    })
}

/// A barrier near a with a finite integral, so that zeta and g0 have limits there.
fn limits_at_a(problem: &Problem) -> Option<Comparison> {
    let precision = problem.coefficients.variance.call(Unary::Inv).times(&2.into());
    let inner = &(&problem.coefficients.holding.abs() + &Formula::number(1)) * &precision;
    let rho = -&(&problem.coefficients.drift * &precision);
    let integral = Integral { side: Side::Left, rho, outer: Formula::number(1), inner };
    integral.witness(&problem.domain, true, &problem.deadline)
}

/// `problem` has the rim's level as its `lower`.
pub fn find(problem: &Problem, far: &Far) -> Result<Rim, Refusal> {
    if !problem.tariff.is_zero() || problem.source.action.allowed.is_some() {
        return Err(Refusal::Unshown("the ordering cost has a term in the size of the order"));
    }
    if problem.coefficients.has_jumps() {
        return Err(Refusal::Unshown("the drift, the variance or the holding cost jumps"));
    }
    if problem.is_at_end(Side::Right) {
        return Err(Refusal::Unshown("the best order goes up to the right end"));
    }
    let found = [1.0, 1.0 / 16.0].into_iter().find_map(|slack| search(problem, far, slack));
    found.ok_or(Refusal::Unshown("no box was found outside which every order costs more"))
}

fn search(problem: &Problem, far: &Far, slack: f64) -> Option<Rim> {
    let (domain, is_at_end) = (&problem.domain, problem.is_at_end(Side::Left));
    let length = |x: &Rational| problem.size().min(domain.least_room(x));
    let y_length = if is_at_end { problem.size() } else { length(&problem.y) };
    let on_far_tail = problem.generator(&far.floor.formula(&far.tail), &problem.excess());
    (far.tail.is_nonnegative(&on_far_tail) && (problem.closed[0] || !is_at_end)).then_some(())?;
    let last = &problem.y + exact(y_length * if is_at_end { 1e-4 } else { -0.3 });
    let attempt = Attempt { with_lemma: false, slack, reach: 0.0 };
    let floor::Fit { phi, near, .. } = floor::fit(problem, far, attempt, &last).ok()?;
    let heights = Heights::new(floor::outline(problem, &near, far), &phi);

    let outside = |side| {
        let mut levels = levels_beyond(&problem.z, length(&problem.z), side);
        levels.find_map(|z| {
            // The strip reaches a little into the box, since its edge is rounded.
            let edge = heights.place(&(&z + Rational::from(&problem.z - &z) / 64));
            let strip = if side == Side::Left { Strip::UpTo(edge) } else { Strip::Beyond(edge) };
            let lines = cover(problem, &heights, &strip, 0.0, 0.0).filter(|_| z < far.tail.edge)?;
            Some::<(_, Strips)>((z, vec![(heights.top(&strip), lines)]))
        })
    };
    let ((z_low, below), (z_high, above)) = (outside(Side::Left)?, outside(Side::Right)?);
    let least = heights.least_with_setup(&z_low, &z_high);
    let margin = problem.budget / 16.0 + 1e-11 * least.abs();
    let is_under =
        |from: &Rational, to: &Rational| heights.highest(from, to) < least - 2.0 * margin;
    let divide = exact(least - margin);

    let start = domain.ends[0].as_ref().filter(|_| is_at_end).unwrap_or(&problem.y);
    let y_high = levels_beyond(start, y_length, Side::Right).find(|y| is_under(y, &z_high))?;
    let left = phi.continued_left(&near.floor.rise(&near.tail));
    let (y_low, at_end) = if is_at_end {
        (start.clone(), format!("(Some ({}))", limits_at_a(problem)?.parts(", ")))
    } else {
        let room = &Formula::number(&divide) - &(&left + &problem.price);
        let mut levels = levels_beyond(start, y_length, Side::Left).filter(|y| *y > near.tail.edge);
        let y_low = levels.find(|y| is_under(&near.tail.edge, y));
        (y_low.filter(|_| near.tail.is_nonnegative(&room))?, "None".into())
    };
    let is_continuous = |cell: &Cell| cell.is_regular(&problem.setup, false);
    (near.tail.edge < y_high && y_high < z_low && throughout(&z_low, &z_high, &is_continuous))
        .then_some(())?;
    let witness = format!(
        "Minimiser.Build_box {} {} {} {}\n  ({})\n  {}\n  {}\n  {}\n  {} {at_end}",
        Q(&y_low),
        Q(&y_high),
        Q(&z_low),
        Q(&z_high),
        phi.text([Some(&left), Some(&phi.continued_right(&far.floor.rise(&far.tail)))]),
        Q(&problem.lower),
        strips(&below),
        strips(&above),
        Q(&divide)
    );
    Some(Rim { y: [y_low, y_high], z: [z_low, z_high], is_at_end, witness })
}
