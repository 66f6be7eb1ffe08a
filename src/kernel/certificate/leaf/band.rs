//! The facts about a problem with a discount, with moves both ways or with ruin.

use crate::kernel::band::best::Best as Proved;
use crate::kernel::band::judge::Judgement;
use crate::kernel::basis::answer::{Answer, Best, BestBand, Move};
use crate::kernel::basis::clause::{BandClause, Clause};
use crate::kernel::basis::orientation::{Money, Orientation};
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::basis::verdicts::{Condition, Verdicts};
use crate::kernel::certificate::facts::{Barrier, Facts};
use crate::kernel::control::all_policies::AllPolicies;
use crate::kernel::control::case::not_an_inventory;
use crate::statement::{Band, Costs, Harvest, Statement, Terms};

/// What is best, and the clause that says so.
fn named(proved: &Proved, orientation: Orientation) -> (Option<Best>, BandClause) {
    match &proved.sides {
        _ if proved.is_limit => (None, BandClause::LimitIsLeast),
        [None, None] if orientation.is_reward() => {
            (Some(Best::NeverHarvest), BandClause::NeverMovingIsBest)
        }
        [None, None] => (Some(Best::NeverOrder), BandClause::NeverMovingIsBest),
        _ if proved.qvi.holds() || proved.start.is_none() => {
            (Some(Best::Band), BandClause::BandIsBest)
        }
        _ => (Some(Best::Band), BandClause::BandIsBestFromStart),
    }
}

/// Adds what the verification theorem gave, in the model's own money.
pub(super) fn state(facts: &mut Facts, judgement: &Judgement, orientation: Orientation) {
    let fails = |clause: BandClause| Reason::fails(clause.into());
    let without_best = |ruling| AllPolicies::new(ruling, orientation.money(None), None, false);
    let (all_policies, qvi, band) = match judgement {
        Judgement::Best(proved) => {
            let (best, clause) = named(proved, orientation);
            let amount = orientation.money(Some(orientation.amount(&proved.cost)));
            let [up, down] = [0, 1].map(|side| {
                proved.sides[side].clone().map(|[y, z]| Move {
                    y,
                    z,
                    is_barrier: proved.barriers[side],
                })
            });
            let qvi = match proved.is_limit {
                true => Ruling::not_applicable(fails(BandClause::BestIsNamed)),
                false => proved.qvi.clone().ruling(Reason::holds(BandClause::Qvi.into())),
            };
            let ruling = Ruling::proved(Reason::holds(clause.into()));
            (
                AllPolicies::new(ruling, amount, best, false),
                qvi,
                Some(BestBand { up, down, start: proved.start.clone() }),
            )
        }
        Judgement::NoFloor(shown) => (
            without_best(Ruling::refuted(shown.0.clone())),
            Ruling::not_applicable(fails(BandClause::BestIsNamed)),
            None,
        ),
        // A formula that is undefined, or a noise that vanishes, leaves no problem to solve.
        Judgement::Open(
            reason @ Reason {
                clause: Clause::Defined(..) | Clause::VariancePositive,
                cause: Cause::Fails,
                ..
            },
        ) => {
            let ruling = Ruling::not_applicable(reason.clone());
            (without_best(ruling.clone()), ruling, None)
        }
        Judgement::Open(reason) => (
            without_best(Ruling::undecided(reason.clone())),
            Ruling::undecided(fails(BandClause::BestIsNamed)),
            None,
        ),
    };
    let ruling = |condition| {
        Some(if condition == Condition::Qvi { qvi.clone() } else { not_an_inventory() })
    };
    (facts.verdicts, facts.all_policies, facts.answer) =
        (Verdicts::try_from_fn(ruling), Some(all_policies), Some(Answer::Band(band)));
}

/// An inventory or a harvest, as a problem of this kind with no discount.
pub(super) fn undiscounted(statement: &Statement) -> Option<Band> {
    let (terms, running, up, down, restart, reflection) = match statement.harvest().cloned() {
        Some(Harvest { reward, running, restart }) => {
            (Terms::Rewards, running, None, Some(reward), restart, None)
        }
        None => {
            let Costs { holding, ordering, reflection } = statement.costs()?.clone();
            (Terms::Costs, Some(holding), Some(ordering), None, None, reflection)
        }
    };
    Some(Band {
        terms,
        running,
        up,
        down,
        restart,
        reflection,
        discount_rate: None,
        start: None,
        ruin: None,
    })
}

/// Corollary 9 of `proofs/all-policies.md`: what the theorem gave for such a problem, among the facts
/// about the inventory that stands for it.
pub(super) fn settle_all_policies(
    facts: &mut Facts,
    judgement: &Judgement,
    orientation: Orientation,
) {
    let (ruling, cost, best) = match judgement {
        Judgement::Open(_) => return,
        // The facts will be turned back.
        Judgement::NoFloor(shown) => {
            (Ruling::refuted(shown.0.clone()).turned(orientation), None, None)
        }
        Judgement::Best(proved) => {
            let best = match proved.sides.iter().flatten().next() {
                _ if proved.is_limit => None,
                None => Some(Best::NeverOrder),
                Some([level, _]) if proved.barriers.contains(&true) => {
                    let (level, money) =
                        (orientation.levels(level), Money::Cost(proved.cost.clone()));
                    facts.barrier.get_or_insert(Barrier { level, money });
                    Some(Best::Barrier)
                }
                Some(_) => facts.optimum.is_some().then_some(Best::Order),
            };
            (
                Ruling::proved(Reason::holds(Clause::BestOfSteadyPayers)),
                Some(proved.cost.clone()),
                best,
            )
        }
    };
    facts.all_policies = Some(AllPolicies::new(ruling, Money::Cost(cost), best, false));
}
