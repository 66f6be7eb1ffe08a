//! The hypotheses (a) to (c) of Lemma 3.15. See `proofs/reach.md`.

use std::cell::Cell;

use super::optimum::decision::{Minimiser, Position};
use super::optimum::setting::Setting;
use super::qvi::BelowY;
use crate::expr::{Coefficient, Expr, Limit, Series, Side, Tail};
use crate::kernel::analysis::limits::{avoids_infinity, eventually, limit};
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::regularity::{continuous, locally_bounded};
use crate::kernel::analysis::tail_integral::integrate;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::Reason;
use crate::kernel::basis::ruling::Ruling;
use crate::number::Signs;

/// One value for each hypothesis.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Hypotheses<T> {
    pub a: T,
    pub b: T,
    pub c: T,
}

/// What (G' sigma)^2 does near the right end.
#[derive(Clone, Copy, Default)]
struct NearRightEnd {
    rises: Option<bool>,
    is_integrable: Option<bool>,
}

fn near_right_end(setting: &Setting, best: &Minimiser) -> NearRightEnd {
    let (process, (context, cost)) =
        (setting.process(), setting.context.with("F*", best.cost.clone()));
    let excess = &setting.case.costs.holding.value - cost;
    let pull = derivative(&process.variance.value) - Expr::int(4) * &process.drift.value;
    let (inward, found) = (-&process.rate, Cell::new(NearRightEnd::default()));
    let rule = |tail: &Tail| {
        let slope =
            integrate(tail, &inward, &process.source(&excess).on(tail)?, tail.depth())?.finite()?;
        let square = tail.mul(&slope, &slope)?;
        let is_integrable = found
            .get()
            .is_integrable
            .or_else(|| Some(integrate(tail, &inward, &square, 0)?.is_finite()));
        // By the equation for G, ((G' sigma)^2)' = G' (((sigma^2)' - 4 mu) G' - 4 (c0 - F*)).
        let bracket = || {
            tail.sub(&tail.mul(&pull.on(tail)?, &slope)?, &tail.expand(&(Expr::int(4) * &excess))?)
        };
        let rises = match bracket().map(|bracket| tail.signs(&bracket).times(tail.signs(&slope))) {
            Some(Signs::NEGATIVE) => Some(false),
            Some(signs) if signs.within(Signs::NON_NEGATIVE) => Some(true),
            _ => None,
        };
        found.set(NearRightEnd { rises, is_integrable });
        // More terms cannot sharpen a leader that is only bounded.
        let is_blurred = matches!(slope.leader(), Some((_, Coefficient::Bounded(_))));
        (rises.and(is_integrable).is_some() || is_blurred).then_some(())
    };
    eventually(&context, &process.domain, Side::Right, rule);
    let is_steady = continuous(&context, &process.variance.value, &process.domain).holds();
    NearRightEnd { rises: found.get().rises.filter(|_| is_steady), ..found.get() }
}

/// Whether (G' sigma)^2 is bounded below y*.
fn is_bounded_below_y(setting: &Setting, below: &BelowY) -> Option<bool> {
    let square = derivative(&below.value).squared() * &setting.process().variance.value;
    if let Limit::Infinite(_) = limit(&below.context, &square, &below.maybe_below, Side::Left)? {
        return below.surely_below.as_ref().map(|_| false);
    }
    (below.is_lipschitz() && locally_bounded(&below.context, &square, setting.domain()))
        .then_some(true)
}

/// Whether (G' sigma)^2 has a finite mean near the left end under a policy that orders there.
fn has_mean_at_left_end(
    setting: &Setting,
    best: &Minimiser,
    below: Option<&BelowY>,
) -> Option<bool> {
    let (process, position) = (setting.process(), best.position(Side::Left));
    if !setting.end(Side::Left).is_state(Side::Left)? {
        return Some(true);
    }
    // With y* = a, g0 and zeta are finite at a, which is enough if c0 is bounded below there.
    let c0 = &setting.case.costs.holding.value;
    if position != Position::Inside {
        avoids_infinity(setting.context, c0, &process.domain, Side::Left, Signs::NEGATIVE)
            .then_some(())?;
    }
    if position == Position::AtEnd {
        return Some(true);
    }
    let (context, square) = (&below?.context, derivative(&below?.value).squared());
    let is_finite = eventually(context, &process.domain, Side::Left, |tail| {
        let scale =
            integrate(tail, &process.rate, &Series::constant(&Expr::int(1)), 0)?.finite()?;
        Some(integrate(tail, &Expr::int(0), &tail.mul(&square.on(tail)?, &scale)?, 0)?.is_finite())
    });
    is_finite.filter(|is_finite| *is_finite || position == Position::Inside)
}

/// (a), (b) and (c). `None` for a cost that is not continuous, of which the lemma does not speak.
pub(in crate::kernel) fn hypotheses(
    setting: &Setting,
    best: &Minimiser,
) -> Option<Hypotheses<Ruling>> {
    (setting.case.ordering.continuous.holds()
        && setting.zones().is_none()
        && !setting.case.problem.orientation.is_mirrored())
    .then_some(())?;
    let (context, below) = (setting.context, BelowY::new(setting, best));
    let is_at_end = best.position(Side::Left) == Position::AtEnd;
    let is_bounded = if is_at_end {
        Some(true)
    } else {
        below.as_ref().and_then(|below| is_bounded_below_y(setting, below))
    };
    let right = near_right_end(setting, best);
    let is_tame_inside = is_at_end || below.as_ref().is_some_and(BelowY::is_lipschitz);
    let left = has_mean_at_left_end(setting, best, below.as_ref())
        .filter(|has_mean| is_tame_inside || !has_mean);
    let checks = [
        (
            Clause::NoiseOfGIsBounded,
            context.at_end(Side::Left, Clause::NoiseOfGIsBounded, is_bounded),
        ),
        (Clause::NoiseOfGRises, context.at_end(Side::Right, Clause::NoiseOfGRises, right.rises)),
        (
            Clause::NoiseOfGHasMean,
            (context.at_end(Side::Right, Clause::NoiseOfGHasMean, right.is_integrable))
                .and(|| context.at_end(Side::Left, Clause::NoiseOfGHasMean, left)),
        ),
    ];
    let [a, b, c] = checks.map(|(clause, check)| check.ruling(Reason::holds(clause)));
    Some(Hypotheses { a, b, c })
}
