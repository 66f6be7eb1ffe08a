//! One attempt at the infimum of F: which plans to try, and in what order.

use super::Effort;
use super::never_ordering::NeverOrdering;
use super::optimum::Proposer;
use super::planner::Planner;
use super::survey::{Rival, Stuck, survey};
use crate::expr::{Limit, Side};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Status;
use crate::kernel::control::optimum::decision::{Decision, Minimiser};
use crate::kernel::control::optimum::judge::judge;
use crate::kernel::control::optimum::no_minimiser::limit_of_f;
use crate::kernel::control::optimum::setting::{FixedCost, Setting};
use crate::kernel::control::optimum::witness::OptimumWitness;
use crate::number::Float;

/// A witness, with the kernel's decision on it.
pub struct Attempt {
    pub witness: OptimumWitness,
    pub decision: Decision,
    /// The best pair that was seen.
    pub pair: Option<[f64; 2]>,
}

/// Proposes a witness and has it judged. `hint` is the result of an earlier, rougher attempt.
pub fn attempt<F: Float>(
    setting: &Setting,
    effort: &Effort<F>,
    hint: Option<&Minimiser>,
) -> Result<Attempt, Stuck> {
    let (problem, price) = (setting.case.problem, setting.price(Side::Left));
    let mut planner = Planner::new(problem, &setting.loads(), &price, effort);
    let is_recurrent = setting.end(Side::Left).is_recurrent();
    let is_free_of_charge = matches!(setting.fixed_cost, FixedCost::Zero);
    if is_recurrent {
        planner.centre_on_the_drift();
    }
    let proposer = Proposer { setting, planner: &planner, effort };
    let judged = |witness: OptimumWitness| Attempt {
        decision: judge(setting, &witness),
        witness,
        pair: None,
    };
    let exact_limit = |side: Side| {
        let Limit::Exact(limit) = limit_of_f(setting, side)? else { return None };
        Some((setting.context.ranges.enclose::<F>(&limit)?.mid(), side, limit))
    };
    let limits = Side::BOTH.into_iter().filter(|_| !is_free_of_charge).filter_map(exact_limit);
    let lowest = limits.reduce(|a, b| if b.0 < a.0 { b } else { a });
    let mut rivals: Vec<(Rival, Side)> =
        lowest.map(|(_, side, limit)| (Rival::Limit(limit), side)).into_iter().collect();
    rivals.extend((is_recurrent && !is_free_of_charge).then_some((Rival::NeverOrder, Side::Left)));
    let mut found = None;
    let refuting = |witness: Option<OptimumWitness>| {
        witness.map(judged).filter(|attempt| attempt.decision.ruling().status() == Status::Refuted)
    };
    for (rival, side) in &rivals {
        if hint.is_some() && !matches!(rival, Rival::NeverOrder) {
            continue;
        }
        let Ok(survey) = survey(setting, &planner, effort, rival) else { continue };
        if !survey.beaten {
            found = Some(survey);
            break;
        }
        let decided = match rival {
            Rival::NeverOrder => {
                let Some(never) = NeverOrdering::new(&proposer, &survey) else { continue };
                let witness = hint.is_none().then(|| proposer.never_order(&never)).flatten();
                match refuting(witness) {
                    None => proposer.rarely_order(&never)?.map(judged),
                    refuted => refuted,
                }
            }
            _ => refuting(proposer.limit(survey, *side)),
        };
        if let Some(decided) = decided {
            return Ok(decided);
        }
    }
    let survey = found.map_or_else(|| survey(setting, &planner, effort, &Rival::None), Ok)?;
    let pair = Some(survey.best.roughly());
    let failed = || {
        let reason = setting.context.unshown(Clause::SlopesAreEnclosed, Cause::NoRule);
        Stuck { pair, is_crowded: planner.is_crowded.get(), ..Stuck::new(reason, true) }
    };
    proposer
        .minimiser(survey, hint)
        .map(|witness| Attempt { pair, ..judged(witness) })
        .ok_or_else(failed)
}
