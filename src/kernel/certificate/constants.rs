//! The rulings on rounded figures, and on the constants claimed of a band. See "Claims" in
//! `proofs/bands.md`.

use super::facts::Facts;
use crate::expr::{Expr, Side};
use crate::kernel::band::best::Exact;
use crate::kernel::band::setting::ClaimedLevel;
use crate::kernel::basis::clause::{BandClause, Clause};
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::{Ruling, Status};
use crate::kernel::control::problem::Problem;
use crate::number::{Big, Interval, Signs, with_precision};
use crate::statement::{Ast, Claim, Statement};

/// The enclosure of what a claim names, or the ruling if there is none. `facts` are in the model's
/// own terms.
fn subject<'a>(
    statement: &Statement,
    facts: &'a Facts,
    claim: Claim,
) -> Result<&'a Interval<Big>, Ruling> {
    let lacking = |status: Option<Status>, clauses: [Clause; 2]| match status {
        Some(Status::Refuted | Status::NotApplicable) | None => {
            Ruling::not_applicable(Reason::fails(clauses[0]))
        }
        _ => Ruling::undecided(Reason::fails(clauses[1])),
    };
    if let Some(band) = statement.band() {
        let all = facts.all_policies.as_ref();
        let unknown =
            || lacking(all.map(|all| all.ruling.status()), [BandClause::BestIsNamed.into(); 2]);
        let best = facts.best_band().ok_or_else(unknown)?;
        let open = |clause: BandClause| Ruling::undecided(Reason::fails(clause.into()));
        let Some([side, which]) = band.level_of(claim) else {
            // The witness has a say in any other start.
            if best.start.is_some() && band.start.is_none() {
                return Err(open(BandClause::StartIsNamed));
            }
            return facts.best_amount().ok_or_else(unknown);
        };
        let qvi = facts.verdicts.as_ref().map(|verdicts| verdicts.qvi.status());
        if all.is_none_or(|all| all.best.is_none())
            || best.start.is_some() && qvi != Some(Status::Proved)
        {
            return Err(open(BandClause::IsBestFromEveryLevel));
        }
        let levels =
            [&best.up, &best.down][side].as_ref().map(|levels| [&levels.y, &levels.z][which]);
        return levels.ok_or_else(|| open(BandClause::SideActs));
    }
    let figures = match (&facts.optimum, &facts.barrier) {
        (Some(best), _) => [&best.y, &best.z, best.money.amount()],
        (None, Some(best)) => [&best.level, &best.level, best.money.amount()],
        (None, None) => {
            let status = facts.verdicts.as_ref().map(|verdicts| verdicts.minimiser.status());
            return Err(lacking(status, [Clause::MinimiserExists, Clause::MinimiserIsKnown]));
        }
    };
    Ok(figures[[Claim::Y, Claim::Z].iter().position(|level| *level == claim).unwrap_or(2)])
}

/// Whether every value in `truth` is within `tolerance` of `value`.
fn rounded(
    problem: &Problem,
    truth: &Interval<Big>,
    [value, tolerance]: [&Expr; 2],
) -> Option<Ruling> {
    let (context, place) = (&problem.context, Place::Value(Box::new(truth.clone())));
    let (distance, allowed) =
        (context.ranges.value(value)?.sub(truth).abs(), context.ranges.value(tolerance)?);
    Some(match distance.sub(&allowed).signs() {
        Signs::POSITIVE => Ruling::refuted(Reason::fails(Clause::IsWithinRounding).at(place)),
        signs if signs.within(Signs::NON_POSITIVE) => {
            Ruling::proved(Reason::holds(Clause::IsWithinRounding))
        }
        _ => {
            Ruling::undecided(context.unshown(Clause::IsWithinRounding, Cause::Precision).at(place))
        }
    })
}

/// Whether `value` is the figure that lies in `truth`, and may be known as `exact`.
fn identical(
    problem: &Problem,
    truth: &Interval<Big>,
    exact: Option<Expr>,
    value: &Expr,
) -> Option<Ruling> {
    let (context, clause) = (&problem.context, BandClause::IsOfBestBand.into());
    let (enclosed, place) =
        (context.ranges.value(value)?.sub(truth).signs(), Place::Value(Box::new(truth.clone())));
    Some(match exact.map_or(Signs::ANY, |exact| context.ranges.signs(&(value - exact))) {
        Signs::ZERO => Ruling::proved(Reason::holds(clause)),
        signs if signs.is_strict() || enclosed.is_strict() => {
            Ruling::refuted(Reason::fails(clause).at(place))
        }
        _ => Ruling::undecided(context.unshown(clause, Cause::NoRule).at(place)),
    })
}

/// The values that each claim on a band's level allows.
pub(super) fn claimed_levels(statement: &Statement, problem: &Problem) -> Vec<ClaimedLevel> {
    let value = |formula: &Ast| problem.context.precisely(&problem.scope.constant(formula).ok()?);
    let claimed = |(claim, formula): &(Claim, Ast)| {
        let ([side, which], mut values) = (statement.band()?.level_of(*claim)?, value(formula)?);
        if let Some(tolerance) = statement.tolerance(*claim) {
            let tolerance = value(tolerance)?;
            values = values.sub(&tolerance).hull(&values.add(&tolerance));
        }
        Some(ClaimedLevel { claim: *claim, side: Side::BOTH[side], is_target: which == 1, values })
    };
    statement.claims.iter().filter_map(claimed).collect()
}

/// The ruling on each rounded figure, and on each claim about a band.
pub(super) fn rulings(
    statement: &Statement,
    problem: &Problem,
    facts: &Facts,
    exact: &Exact,
) -> Vec<(Claim, Ruling)> {
    let exactly = |claim: Claim| match statement.band()?.level_of(claim) {
        Some([side, which]) => exact.sides[side][which].clone(),
        None if Orientation::of(&statement.kind).is_reward() => {
            exact.cost.as_ref().map(|cost| -cost)
        }
        None => exact.cost.clone(),
    };
    let ruling = |claim: Claim, formula: &Ast, truth: &Interval<Big>| {
        let value = problem.scope.constant(formula).ok()?;
        let ruling = match statement.tolerance(claim) {
            Some(tolerance) => {
                rounded(problem, truth, [&value, &problem.scope.constant(tolerance).ok()?])
            }
            None => identical(problem, truth, exactly(claim), &value),
        }?;
        // It is not this band's level, but another band may be as good.
        let is_level = statement.band().is_some_and(|band| band.level_of(claim).is_some());
        if is_level && ruling.status() == Status::Refuted && !exact.excluded.contains(&claim) {
            let open = problem.context.unshown(BandClause::HasNoRival.into(), Cause::NoRule);
            return Some(Ruling::undecided(open.at(Place::Value(Box::new(truth.clone())))));
        }
        Some(ruling)
    };
    let unread =
        || Ruling::undecided(problem.context.unshown(Clause::FormulaIsReadable, Cause::Sign));
    let bits = 128 + 4 * problem.context.options.digits;
    let ours = statement
        .claims
        .iter()
        .filter(|(claim, _)| statement.band().is_some() || statement.tolerance(*claim).is_some());
    ours.map(|(claim, formula)| match subject(statement, facts, *claim) {
        Ok(truth) => {
            (*claim, with_precision(bits, || ruling(*claim, formula, truth)).unwrap_or_else(unread))
        }
        Err(ruling) => (*claim, ruling),
    })
    .collect()
}
