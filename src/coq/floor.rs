//! A function phi that bounds the cost of every pair from below.

use rug::Rational;

use super::domain::{Side, Tail, short};
use super::formula::{Formula, exact};
use super::march::March;
use super::problem::Problem;
use super::size_lines::{self, SizeLine};
use super::spline::Spline;
use super::sweep::{Heights, Level, Outline, Strip};
use super::tails::{Far, Near};
use super::{Attempt, Refusal};

/// The lines for the orders that end at or below each level.
pub type Strips = Vec<(Level, Vec<SizeLine>)>;

pub struct Floor {
    pub phi: Spline,
    pub near: Near,
    /// Orders up to this level are not covered, as none is allowed.
    pub lowest_target: Level,
    pub strips: Strips,
    /// A bound above phi, for Lemma 1.
    pub top: Option<Rational>,
}

/// The slope of the line under the tariff that makes the best policy a free minimum.
pub fn multiplier(problem: &Problem, phi: &Spline) -> f64 {
    let is_held = problem.target.is_some() || problem.is_at_end(Side::Right);
    let x = if is_held { &problem.y } else { &problem.z };
    let beta = -phi.slope(x) - problem.price.derivative().value(x);
    let is_faint = beta.abs() * problem.size() < 100.0 * problem.budget;
    if problem.tariff.is_zero() || is_faint || !beta.is_finite() { 0.0 } else { beta }
}

pub fn outline<'a>(problem: &'a Problem, near: &'a Near, far: &'a Far) -> Outline<'a> {
    let Problem { setup, price, domain, budget, .. } = problem;
    let tails = [(&near.tail, &near.lift), (&far.tail, &far.lift)].map(Some);
    Outline { setup, price, centre: &domain.centre, budget: *budget, tails }
}

/// A number above phi, if each tail falls outward or has a limit.
fn top(phi: &Spline, tails: [(Formula, &Tail); 2]) -> Rational {
    let inner = phi.0.iter().map(|piece| piece.coefficients.iter().map(|c| c.abs()).sum());
    let outer =
        tails.iter().map(|(rise, tail)| tail.cell().size(rise)).map(|size| size.hi.max(0.0));
    short(4.0 * (inner.fold(0.0, f64::max) + outer.filter(|hi| hi.is_finite()).sum::<f64>()))
}

/// A function with A phi + c0 >= lower.
pub struct Fit {
    pub phi: Spline,
    pub near: Near,
    /// The slopes of the line that serves the best policy, and of the steepest line.
    beta: f64,
    steepest: f64,
}

/// The panels reach below the level `last`, and on until a formula serves for the left tail.
pub fn fit(
    problem: &Problem,
    far: &Far,
    attempt: Attempt,
    last: &Rational,
) -> Result<Fit, Refusal> {
    let Attempt { with_lemma, slack, reach } = attempt;
    let mut march = March::new(problem, far, &problem.lower, slack);
    march.pass(last)?;
    let beta = multiplier(problem, &Spline::new(&march.panels, &problem.domain.centre));
    let steepest = beta.min(-reach / 8.0 * problem.scale * problem.cycle / problem.size());
    let near = loop {
        let tail = problem.domain.tail(Side::Left, &march.edge);
        let attach = |tail| Near::at(problem, &tail, march.value, steepest, with_lemma);
        if let Some(near) = tail.and_then(attach) {
            break near;
        }
        let room = problem.domain.room(Side::Left, &march.edge);
        if room < 1e-100 || march.edge.to_f64() < -1e100 || march.advance().is_err() {
            return Err(Refusal::Tail(problem.end_name(Side::Left)));
        }
    };
    Ok(Fit { phi: Spline::new(&march.panels, &problem.domain.centre), near, beta, steepest })
}

pub fn find(problem: &Problem, far: &Far, attempt: Attempt) -> Result<Floor, Refusal> {
    let clearance = if problem.is_at_end(Side::Left) { problem.size() / 64.0 } else { 0.0 };
    let Fit { phi, near, beta, steepest } =
        fit(problem, far, attempt, &(&problem.y + exact(clearance)))?;
    let heights = Heights::new(outline(problem, &near, far), &phi);
    // A falling line would let far orders gain for ever, so they get lines of their own.
    let strips = match &problem.target {
        Some(target) => vec![(Strip::Only(target.clone()), steepest)],
        None if steepest < far.beta => {
            let crest = heights.crest(&problem.z, steepest);
            vec![(Strip::UpTo(crest), steepest), (Strip::Beyond(crest), far.beta)]
        }
        None => vec![(Strip::Beyond(f64::NEG_INFINITY), steepest)],
    };
    let strips = strips.into_iter().map(|(strip, steepest)| {
        Some((heights.top(&strip), size_lines::cover(problem, &heights, &strip, beta, steepest)?))
    });
    let strips = strips.collect::<Option<_>>().ok_or(Refusal::Floor)?;
    let just_below = |z: &Rational| Level::At(z - short(1e-12 * problem.size()));
    let tails = [(near.floor.rise(&near.tail), &near.tail), (far.floor.rise(&far.tail), &far.tail)];
    Ok(Floor {
        lowest_target: problem.target.as_ref().map_or(Level::Bottom, just_below),
        top: attempt.with_lemma.then(|| top(&phi, tails)),
        strips,
        phi,
        near,
    })
}
