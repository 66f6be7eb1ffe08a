//! That F has no minimiser. See `proofs/no-minimiser.md`.

use super::confine::Trial;
use super::decision::{Decision, Infimum};
use super::ends::{Beyond, Expanded, TrialCost};
use super::faces;
use super::phi::{MeshSlopes, Remainder, stretches};
use super::setting::{FixedCost, Pieces, Setting, Target};
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::analysis::limits::{is_bounded_at, limit, signs_of};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{is_nowhere_constant, is_smooth_near};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::basis::span::Spot;
use crate::kernel::control::tariff::LargeOrders;
use crate::kernel::diffusion::boundary::Class;
use crate::kernel::diffusion::stretch::{Marched, Tails};
use crate::kernel::tactics::levels::samples;
use crate::number::{Float, Interval, Signs};

fn refuted(reason: Reason, infimum: Infimum) -> Decision {
    Decision::new(Ruling::refuted(reason), infimum)
}

fn unattained(setting: &Setting, side: Side, limit: Expr) -> Decision {
    let quote = Quote::of(&setting.context.ranges, &limit);
    refuted(
        Reason::fails(Clause::BeatsLimit).at(Place::End(side)).quoting(quote),
        Infimum::Limit(limit),
    )
}

/// Whether some orders stay allowed, with V bounded, as one level tends to its end and the other to a
/// level inside the domain.
fn coupled_stays_bounded(setting: &Setting, side: Side) -> bool {
    let is_free = matches!(setting.target, Target::Free);
    match (&setting.pieces, setting.domain().end(side)) {
        _ if side == Side::Right && !is_free => false,
        _ if setting.split.is_separable() => true,
        (Pieces::Zones(zones), _) => zones.stays_bounded(setting.context, side),
        // The size tends to an allowed one, at which V is continuous, or stays on a break.
        (Pieces::Whole, Some(_)) if is_free && !setting.split.coupled.uses(Var::Y) => true,
        (Pieces::Tariff(tariff), Some(_)) if is_free && !setting.split.coupled.uses(Var::Y) => {
            tariff.allows_some_size()
        }
        (Pieces::Whole, _) => setting.case.ordering.is_closed[side as usize],
        (Pieces::Tariff(tariff), Some(_)) => {
            let is_bounded_toward = |target: &Expr| {
                let coupled = setting.split.coupled_toward(target, &setting.process().x);
                setting.split.allows_every_order()
                    && is_bounded_at(setting.context, coupled, setting.domain(), side)
            };
            let target = setting.case.costs.target.as_ref();
            setting.case.ordering.is_closed[side as usize]
                && target.map_or_else(|| tariff.allows_some_tier(), is_bounded_toward)
        }
        (Pieces::Tariff(tariff), None) => {
            tariff.large_orders(setting.context) == LargeOrders::Bounded
        }
    }
}

/// Lemmas 1 and 2: the limit of F as one level tends to a natural end, where it is that of r or
/// r~ and is finite or minus infinity.
pub fn limit_of_f(setting: &Setting, side: Side) -> Option<Limit> {
    let (context, domain, end) = (setting.context, setting.domain(), setting.end(side));
    let is_slow = end.class() == Class::Natural && end.speed == Some(side == Side::Right);
    (is_slow && coupled_stays_bounded(setting, side)).then_some(())?;
    let limit = limit(context, setting.r(side), domain, side)?;
    let holds = matches!(limit, Limit::Exact(_) | Limit::Infinite(Signs::NEGATIVE))
        && is_smooth_near(context, setting.split.side(side), domain, side)
        && (side == Side::Left || setting.price_vanishes_against_s(side));
    holds.then_some(limit)
}

/// Lemma 3: whether F tends to the cost of never ordering as y falls, along some allowed orders.
/// The caller must show that c0 m is integrable near a.
pub fn tends_to_never_ordering(setting: &Setting) -> bool {
    let (context, process, domain) = (setting.context, setting.process(), setting.domain());
    let vanishes = |function: OffKinks| process.vanishes_against_s(context, function, Side::Left);
    if !setting.end(Side::Left).is_recurrent() {
        return false;
    }
    if let Pieces::Whole = setting.pieces {
        let target = match &setting.case.costs.target {
            Some(level) => Some(level.clone()),
            None => samples(domain).find(|level| domain.holds_point(&context.ranges, level)),
        };
        // Q - V is minus c1(., target), up to a constant.
        return target.is_some_and(|target| {
            vanishes(derivative(
                &setting.split.bottom - setting.split.coupled_toward(&target, &process.x),
            ))
        });
    }
    let s_grows = || vanishes(Expr::int(1).into());
    let slides = || {
        matches!(setting.target, Target::Free)
            && is_bounded_at(context, setting.split.fixed_part(), domain, Side::Left)
            && s_grows()
    };
    let has_far_orders = || match &setting.pieces {
        Pieces::Tariff(tariff) if domain.end(Side::Left).is_none() => {
            match tariff.large_orders(context) {
                // Case 2.
                LargeOrders::Linear => s_grows(),
                // Case 3.
                _ => tariff.allows_some_size() && !setting.split.coupled.uses(Var::Y) && slides(),
            }
        }
        Pieces::Zones(zones) => zones.slides_down(&context.ranges) && slides(),
        _ => false,
    };
    // Case 1, or the other two.
    setting.price_vanishes_against_s(Side::Left)
        && (coupled_stays_bounded(setting, Side::Left) || has_far_orders())
}

/// Whether the fixed cost stays positive at the left end, or no order can be placed there.
fn charges_at_left_end(setting: &Setting, fixed_cost: &Expr) -> bool {
    let at_end = || limit(setting.context, fixed_cost, setting.domain(), Side::Left);
    setting.end(Side::Left).is_state(Side::Left) == Some(false)
        || at_end().is_some_and(|limit| signs_of(setting.context, &limit) == Signs::POSITIVE)
}

/// Lemma 4: whether F > `level` at every pair, by the sign of r~ or of c0 alone.
fn stays_above(setting: &Setting, fixed_cost: &Expr, level: &Expr) -> bool {
    let (context, domain) = (setting.context, setting.domain());
    // An order from the left end that has no fixed cost can attain a limit that r~ only equals.
    let allowed = if charges_at_left_end(setting, fixed_cost) {
        Signs::NON_NEGATIVE
    } else {
        Signs::POSITIVE
    };
    let is_above =
        |function: OffKinks| prove_off_kinks(context, function - level, domain, allowed).holds();
    let by_r = || {
        is_above(setting.r(Side::Right).clone())
            && setting.has_continuous_price(Side::Right, domain)
            && setting.price_vanishes_against_s(Side::Right)
    };
    let by_c0 = || {
        is_above((&setting.case.costs.holding.value).into())
            && prove_off_kinks(context, setting.price(Side::Right), domain, Signs::NON_NEGATIVE)
                .holds()
    };
    by_r() || by_c0()
}

/// The decision, if it needs no witness: Lemmas 4, 6 and 7.
pub fn without_witness(setting: &Setting) -> Option<Decision> {
    let context = setting.context;
    let unbounded =
        |place| refuted(Reason::fails(Clause::CostBoundedBelow).at(place), Infimum::MinusInfinity);
    let fixed_cost = match &setting.fixed_cost {
        FixedCost::Negative(spot) => {
            let spot = setting.case.costs.target.clone().map_or_else(|| spot.clone(), Spot::point);
            return Some(unbounded(Place::at(&context.ranges, Var::X, &spot)));
        }
        FixedCost::AtLeast(fixed_cost) => Some(fixed_cost),
        FixedCost::Zero => None,
    };
    Side::BOTH.into_iter().find_map(|side| match limit_of_f(setting, side)? {
        Limit::Exact(limit) => {
            stays_above(setting, fixed_cost?, &limit).then(|| unattained(setting, side, limit))
        }
        _ => Some(unbounded(Place::End(side))),
    })
}

/// Lemma 7: the ruling where there is no fixed cost.
pub fn without_fixed_cost(setting: &Setting) -> Ruling {
    match is_nowhere_constant(setting.context, setting.r(Side::Left), setting.domain()) {
        true => Ruling::refuted(Reason::fails(Clause::HasFixedCost)),
        false => {
            Ruling::undecided(setting.context.unshown(Clause::FixedCostPositive, Cause::NoRule))
        }
    }
}

/// Lemma 5: that F > L at every pair, because no box survives.
fn check_above<F: Float>(trial: &Trial<F>) -> Result<(), Reason> {
    let (setting, confined) = (trial.setting, trial.confine()?);
    let faces = faces::in_play(trial, &confined, &trial.mesh.span().width().times(1.0 / 256.0));
    let faces =
        faces.ok_or_else(|| setting.context.unshown(Clause::JumpsInSizeAlone, Cause::NoRule))?;
    faces.iter().try_for_each(|face| {
        let remainder = Remainder::new(setting, face);
        let sifted =
            trial.sieve(&confined.candidates, &remainder).sift(setting, confined.boxes.clone());
        sifted.survivors.first().map_or(Ok(()), |pairs| {
            Err(setting
                .context
                .unshown(Clause::AboveLimit, Cause::Precision)
                .at(Place::pairs(&pairs.levels)))
        })
    })
}

fn no_limit(setting: &Setting) -> Reason {
    setting.context.unshown(Clause::LimitIsKnown, Cause::BadWitness)
}

/// That F stays above its limit toward one end.
pub fn check_limit<'a, F: Float>(
    setting: &Setting<'a>,
    marched: &Marched<'a, F>,
    tails: Tails,
    side: Side,
) -> Result<Decision, Reason> {
    let Some(Limit::Exact(limit)) = limit_of_f(setting, side) else {
        return Err(no_limit(setting));
    };
    let range = setting.context.ranges.enclose(&limit).ok_or_else(|| no_limit(setting))?;
    let (mesh, stretches) =
        (MeshSlopes::new(marched.panels.clone()), stretches(setting, marched, tails)?);
    check_above(&Trial::new(setting, &mesh, &stretches, TrialCost::Limit(limit.clone()), range))?;
    Ok(unattained(setting, side, limit))
}

/// Lemma 3: the mean of c0 under the speed measure. `left` was marched from the left end, which shows
/// m and c0 m integrable there, and `right` from the right. Where they meet, the differences of their
/// solutions enclose it.
pub(super) fn mean_holding_cost<F: Float>(
    left: &Marched<F>,
    right: &Marched<F>,
) -> Option<Interval<F>> {
    let meet = left.panels.last().map(|panel| panel.span.hi())
        == right.panels.first().map(|panel| panel.span.lo());
    let [time, cost] = [0, 1].map(|index| right.leaving[index].sub(&left.leaving[index]));
    cost.div(&time).filter(|_| meet)
}

/// Lemmas 3 and 5: that F stays above the cost of never ordering.
pub fn check_never_ordering<'a, F: Float>(
    setting: &Setting<'a>,
    left: &Marched<'a, F>,
    right: &Marched<'a, F>,
) -> Result<Decision, Reason> {
    let range = mean_holding_cost(left, right).filter(|_| tends_to_never_ordering(setting));
    let range = range.ok_or_else(|| no_limit(setting))?;
    let cost = TrialCost::within(&range).ok_or_else(|| no_limit(setting))?;
    let mesh = MeshSlopes::new([&left.panels[..], &right.panels[..]].concat());
    let stretches = [left, right]
        .map(|marched| Beyond::Expanded(Expanded { setting, solutions: &marched.tail }));
    check_above(&Trial::new(setting, &mesh, &stretches, cost, range.clone()))?;
    // The mean of a constant c0 is that constant.
    let c0 = Some(&setting.case.costs.holding.value).filter(|c0| c0.is_constant());
    let range = c0.and_then(|c0| setting.context.precisely(c0)).unwrap_or_else(|| range.convert());
    let reason = Reason::fails(Clause::BeatsNeverOrdering).quoting(Quote::within(&range));
    Ok(refuted(reason, Infimum::NeverOrdering(range)))
}
