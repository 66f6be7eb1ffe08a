//! Finding the best band: its shape from policy iteration on a grid, and its levels by Newton's
//! method on meshes that the kernel encloses.

mod chain;
pub mod closed;
pub mod given;
mod growth;
mod layout;
mod levels;
mod mesher;
mod narrow;
mod no_floor;
mod panel;
mod plan;
mod relief;
mod sampler;
mod shape;
mod tail;

use layout::Effort;
use levels::{Progress, Solver};
use plan::{Mark, Plan, Rule};
use sampler::{Sampler, with_sampler};

use crate::expr::{Expr, Side};
use crate::kernel::analysis::mesh::Number;
use crate::kernel::band::best::Best;
use crate::kernel::band::candidate::Domain;
use crate::kernel::band::judge::{Judgement, judge};
use crate::kernel::band::setting::Setting;
use crate::kernel::band::witness::{BandWitness, Proposal, Proposed};
use crate::kernel::basis::clause::{BandClause, Clause};
use crate::kernel::basis::context::in_floats;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::number::{Float, Interval, decimal};
use crate::statement::Statement;

/// The most pairs of meshes in one attempt.
const MESHES: usize = 24;

type Found = Result<(Best, Proposal), Reason>;

/// Settles a plan's levels, and has the kernel judge the band.
fn attempt<F: Float>(sampler: &Sampler, rough: &mut Plan<f64>, effort: Effort) -> Found {
    let setting = sampler.setting;
    let lost = || setting.unshown(BandClause::BandIsFound, Cause::NoWitness);
    let (mut plan, mut strides, mut widenings) = (rough.convert::<F>(), Default::default(), 0);
    for _ in 0..MESHES {
        let triggered = plan.triggered();
        let meshes = layout::meshes(sampler, &plan, effort).ok_or_else(lost)?;
        let domain = Domain::<F>::new(setting, &meshes, triggered)?;
        let is_held =
            |side: &Side| matches!(plan.rule(*side), Rule::Wait | Rule::Push(Mark::End(_)));
        Side::BOTH.into_iter().filter(is_held).try_for_each(|side| setting.is_not_sticky(side))?;
        let solver = Solver::new(sampler, &domain).ok_or_else(lost)?;
        let progress = solver
            .settle(&mut plan, &mut strides, &effort.tolerance::<F>().times(1e3))
            .ok_or_else(lost)?;
        if progress == Progress::Moved {
            continue;
        }
        *rough = plan.convert();
        // So far each ranged parameter stood at its middle.
        let (setting, has_ranges) = (sampler.whole, !sampler.whole.context.ranges.is_empty());
        let whole =
            has_ranges.then(|| Domain::<F>::new(setting, &meshes, triggered)).transpose()?;
        let domain = whole.as_ref().unwrap_or(&domain);
        let solver =
            if has_ranges { Solver::new(sampler, domain).ok_or_else(lost)? } else { solver };
        let unsolved = || setting.unshown(BandClause::EquationsAreSolved, Cause::Precision);
        let actions = solver.actions(&plan).ok_or_else(unsolved)?;
        let is_unnamed = setting.start.is_none() && setting.is_discounted();
        let start = is_unnamed.then(|| waiting_level(&domain.family.core(), &plan));
        let mut band = Proposed { actions, reliefs: [None, None], exact: None, start };
        match relief::verified_with_reliefs(sampler, domain, &plan, &mut band) {
            Ok(best) => return Ok((best, Proposal { meshes, policy: band })),
            Err(Reason {
                clause: Clause::Band(BandClause::NoMoveWins(_) | BandClause::GrowthIsTame),
                place: Place::End(side),
                ..
            }) if meshes.majorants[side as usize].is_some()
                && widenings < 4
                && effort.attempt == 0 =>
            {
                widenings += 1;
                levels::widen(sampler, &mut plan, side);
            }
            Err(reason) => return Err(reason),
        }
    }
    Err(lost())
}

/// A simple number in the core, well short of the triggers.
fn waiting_level<F: Float>(core: &Interval<F>, plan: &Plan<F>) -> Number {
    let [lo, hi] = [(Side::Left, core.lo()), (Side::Right, core.hi())]
        .map(|(side, edge)| plan.rule(side).trigger().unwrap_or(edge));
    let slack = hi.sub(lo).times(0.01);
    let core = &Interval::new(lo.add(&slack), hi.sub(&slack));
    let simplest = decimal::simplest(&core.convert()).map(|level| F::from_rational(&level, false));
    Number::of(
        &simplest
            .filter(|level| core.contains(&Interval::point(level)))
            .unwrap_or_else(|| core.mid()),
    )
}

fn attempt_with(sampler: &Sampler, plan: &mut Plan<f64>, effort: Effort) -> Found {
    in_floats!(sampler.setting.context.options, effort.bits, |F| attempt::<F>(
        sampler, plan, effort
    ))
}

/// Whether more precision, a longer tail or a shorter gap may cure a failure.
fn may_yield(reason: &Reason) -> bool {
    let is_settled = matches!(reason.cause, Cause::Fails | Cause::OutOfTime | Cause::NoRule);
    let is_hypothesis = matches!(
        reason.clause,
        Clause::Band(
            BandClause::NoMoveWins(_) | BandClause::GrowthIsTame | BandClause::EndNeverWins
        )
    );
    let is_at_end = is_hypothesis && matches!(reason.place, Place::End(_));
    !is_settled && !is_at_end
}

/// Tries one plan with rising effort, until its enclosures are tight.
fn refine(sampler: &Sampler, mut plan: Plan<f64>) -> Found {
    let options = &sampler.setting.context.options;
    let first = Effort::new(options, 0, 0);
    plan = narrow::recentred(sampler, &plan, first).unwrap_or(plan);
    let mut found = attempt_with(sampler, &mut plan, first);
    if !sampler.whole.context.ranges.is_empty() {
        return found;
    }
    for (attempt, spare) in [(1, 0), (usize::from(options.digits <= 10), 10), (2, 30)] {
        let effort = Effort::new(options, attempt, spare);
        let is_done = match &found {
            Ok((best, _)) => best.is_tight(options.digits),
            Err(reason) => !may_yield(reason) || spare > 10,
        };
        if is_done || effort.bits > options.bits || options.out_of_time() {
            break;
        } else if spare == 0 && options.digits > 10 && found.is_ok() {
            continue;
        }
        found =
            attempt_with(sampler, &mut plan, effort).or_else(|reason| found.map_err(|_| reason));
    }
    found
}

/// A failure on a box of parameters, which a smaller box may cure.
fn blurred(reason: Reason) -> Reason {
    if reason.cause == Cause::BadWitness {
        Reason { cause: Cause::Ranges, ..reason }
    } else {
        reason
    }
}

/// What the kernel concludes from the best witness found.
pub fn solve(setting: &Setting, statement: &Statement) -> (Judgement, Option<BandWitness>) {
    with_sampler(setting, |sampler| solve_with(sampler, statement))
}

fn solve_with(sampler: &Sampler, statement: &Statement) -> (Judgement, Option<BandWitness>) {
    let (setting, has_ranges) = (sampler.whole, !sampler.whole.context.ranges.is_empty());
    let decisive = |witness: BandWitness| match judge(setting, Some(&witness)) {
        Judgement::Open(_) => None,
        judgement => Some((judgement, Some(witness))),
    };
    let growths = Side::BOTH.into_iter().filter_map(|side| no_floor::growth(sampler, side));
    let [a, b] = &setting.process.domain.0;
    let inside = |a: &Expr| b.as_ref().map_or(a + Expr::int(1), |b| (a + b) * Expr::half());
    let at_once = a.as_ref().map(|a| BandWitness::AllAtOnce(inside(a).to_ast()));
    let direct = no_floor::round_trip(sampler).into_iter().chain(growths);
    if let Some(found) = direct.chain([BandWitness::Pump]).chain(at_once).find_map(decisive) {
        return found;
    }
    let mut first_reason = None;
    for fineness in [1.0, 3.0] {
        let Some(plan) = shape::rough_plan(sampler, fineness) else { continue };
        match refine(sampler, plan) {
            Ok((best, mut proposal)) => {
                proposal.policy.exact = closed::propose(setting, statement, &best);
                let is_judged = proposal.policy.exact.is_none();
                let witness = Some(BandWitness::Best(Box::new(proposal)));
                let best = is_judged.then(|| Judgement::Best(Box::new(best)));
                return (best.unwrap_or_else(|| judge(setting, witness.as_ref())), witness);
            }
            // A smaller box of parameters is a cheaper cure than a finer grid.
            Err(reason) if has_ranges && reason.cause != Cause::NoWitness => {
                return (Judgement::Open(blurred(reason)), None);
            }
            Err(reason) => {
                first_reason = first_reason
                    .filter(|first: &Reason| first.cause != Cause::NoWitness)
                    .or(Some(reason))
            }
        }
    }
    let lost = || setting.unshown(BandClause::BandIsFound, Cause::NoWitness);
    (Judgement::Open(first_reason.unwrap_or_else(lost)), None)
}
