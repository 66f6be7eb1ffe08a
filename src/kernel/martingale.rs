//! The model hypotheses (a) to (c) of Lemma 3.15. See `proofs/reach.md`.

use serde::Serialize;

use super::conditions::Clause;
use super::findings::Verdict;
use super::integral::integrate;
use super::optimum::{Minimiser, Position, Setting};
use super::qvi::Obstacle;
use super::sign::{continuous, locally_bounded};
use crate::expr::{Coefficient, Expr, Limit, Series, Side, Tail, Var};
use crate::number::Signs;

#[derive(Clone, Debug, Serialize)]
pub struct Martingale {
    /// The slope of c1 in y, times sigma, is bounded below y*.
    pub a: Verdict,
    /// |G' sigma| does not fall, from some level on.
    pub b: Verdict,
    /// (G' sigma)^2 has a finite mean under every (y, z) policy with z < b.
    pub c: Verdict,
}

/// Near the right end: whether (G' sigma)^2 rises, and whether it is integrable against m.
fn right_end(setting: &Setting, best: &Minimiser) -> [Option<bool>; 2] {
    let (process, (context, level)) =
        (setting.process(), setting.context().with("F*", best.cost.clone()));
    let excess = &setting.costs.holding.value - level;
    let pull = process.variance.value.derivative(Var::X) - Expr::int(4) * &process.drift.value;
    let found = std::cell::Cell::new([None; 2]);
    let rule = |tail: &Tail| {
        let slope = integrate(
            tail,
            &-&process.rate,
            &tail.expand(&process.source(&excess))?,
            tail.depth(),
        )?
        .finite()?;
        let square = tail.mul(&slope, &slope)?;
        let integrable = found.get()[1]
            .or_else(|| Some(integrate(tail, &-&process.rate, &square, 0)?.is_finite()));
        // By the equation for G, the derivative of (G' sigma)^2 is G' ((2 sigma sigma' - 4 mu) G' - 4 (c0 - F*)).
        let bracket = || {
            tail.sub(
                &tail.mul(&tail.expand(&pull)?, &slope)?,
                &tail.expand(&(Expr::int(4) * &excess))?,
            )
        };
        let signs =
            bracket().map_or(Signs::ANY, |bracket| tail.signs(&bracket).times(tail.signs(&slope)));
        let rises = (signs.within(Signs::NON_NEGATIVE) || signs == Signs::NEGATIVE)
            .then_some(signs != Signs::NEGATIVE);
        found.set([rises, integrable]);
        // More terms cannot sharpen a leader that is only bounded.
        (rises.and(integrable).is_some()
            || matches!(slope.leader(), Some((_, Coefficient::Bounded(_)))))
        .then_some(())
    };
    context.eventually(&process.domain, Side::Right, rule);
    let steady = continuous(&context, &process.variance.value, &process.domain).holds();
    [found.get()[0].filter(|_| steady), found.get()[1]]
}

/// Whether (G' sigma)^2 is bounded below y*.
fn bounded(setting: &Setting, obstacle: &Obstacle) -> Option<bool> {
    let square = obstacle.value.derivative(Var::X).powi(2) * &setting.process().variance.value;
    let limit = obstacle.context.eventually(&obstacle.within, Side::Left, |tail| {
        let series = tail.expand(&square)?;
        Some(!matches!(tail.limit(&series)?, Limit::Infinite(_)))
    })?;
    if !limit {
        return obstacle.below.as_ref().map(|_| false);
    }
    (obstacle.is_lipschitz()
        && locally_bounded(&obstacle.context, &square, &setting.process().domain))
    .then_some(true)
}

/// Whether (G' sigma)^2 has a finite mean near the left end under a policy that orders there.
fn left_end(setting: &Setting, best: &Minimiser, obstacle: Option<&Obstacle>) -> Option<bool> {
    let (process, position) = (setting.process(), best.positions[0]);
    if !setting.ends[0].is_state(Side::Left)? {
        return Some(true);
    }
    // With y* = a, g0 and zeta are finite at a, which is enough if c0 is bounded below there.
    let floor = |tail: &Tail| {
        let holding = tail.expand(&setting.costs.holding.value)?;
        (tail.signs(&holding).within(Signs::NON_NEGATIVE)
            || !matches!(tail.limit(&holding)?, Limit::Infinite(Signs::NEGATIVE)))
        .then_some(())
    };
    if position != Position::Inside {
        setting.context().eventually(&process.domain, Side::Left, floor)?;
    }
    if position == Position::AtEnd {
        return Some(true);
    }
    let (context, slope) = (&obstacle?.context, obstacle?.value.derivative(Var::X));
    let finite = context.eventually(&process.domain, Side::Left, |tail| {
        let reach =
            integrate(tail, &process.rate, &Series::constant(&Expr::int(1)), 0)?.finite()?;
        Some(
            integrate(tail, &Expr::int(0), &tail.mul(&tail.expand(&slope.powi(2))?, &reach)?, 0)?
                .is_finite(),
        )
    });
    finite.filter(|finite| *finite || position == Position::Inside)
}

impl Martingale {
    pub fn all(&self) -> [&Verdict; 3] {
        [&self.a, &self.b, &self.c]
    }

    pub(super) fn new(setting: &Setting, best: &Minimiser) -> Self {
        let obstacle = Obstacle::new(setting, best);
        let at_end = best.positions[0] == Position::AtEnd;
        let a = if at_end {
            Some(true)
        } else {
            obstacle.as_ref().and_then(|obstacle| bounded(setting, obstacle))
        };
        let [b, far] = right_end(setting, best);
        let inside = at_end || obstacle.as_ref().is_some_and(Obstacle::is_lipschitz);
        let near = left_end(setting, best, obstacle.as_ref()).filter(|finite| inside || !finite);
        let c = Clause::known(
            far,
            "(G' sigma)^2 m is integrable at the right end",
            "(G' sigma)^2 m is not integrable at the right end",
        )
        .and(|| {
            Clause::known(
                near,
                "(G' sigma)^2 has a finite mean at the left end",
                "(G' sigma)^2 has an infinite mean when ordering at the left end",
            )
        });
        let (bounded, rising) =
            ("sigma dc1/dy is bounded below y*", "|G' sigma| does not fall near the right end");
        Self {
            a: Clause::known(a, bounded, "sigma dc1/dy is unbounded toward the left end")
                .verdict(bounded),
            b: Clause::known(b, rising, "|G' sigma| falls all the way to the right end")
                .verdict(rising),
            c: c.verdict("(G' sigma)^2 has a finite mean under every (y, z) policy with z < b"),
        }
    }
}
