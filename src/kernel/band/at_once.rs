//! Moving all the way down at once. Corollary 16 of `proofs/bands.md`.

use super::best::{Best, Exact};
use super::beyond::Beyond;
use super::price::Moves;
use super::setting::{End, Setting, State};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Check;
use crate::statement::Ast;

/// The barrier on the right lies at the left end, or tends to it if that end does not absorb.
pub fn all_at_once(setting: &Setting, named: &Ast) -> Result<Best, Reason> {
    let Setting { context, process, discount, .. } = setting;
    let unfit = || setting.unshown(BandClause::BandIsAllowed, Cause::BadWitness);
    let is_free = |moves: &&Moves| moves.are_proportional && moves.target.is_none();
    let price = &setting.moves_from(Side::Right).filter(is_free).ok_or_else(unfit)?.leaving;
    let last_price = setting.price_at(price, Side::Left).ok_or_else(unfit)?;
    let in_the_limit = || {
        setting.limit_at(&setting.holding, Side::Left)?;
        setting.limit_at(setting.carrying_cost(price), Side::Left)
    };
    let is_pushed_at = |paid: &Expr| {
        process.vanishes_against_s(context, derivative(&price.formula) - paid, Side::Left)
    };
    let level = match setting.end(Side::Left) {
        End::Absorbs(rate) => rate.as_ref().map(|rate| rate + discount * &last_price),
        End::Entrance | End::Unreached => in_the_limit(),
        End::Reflects(paid) if is_pushed_at(paid) => in_the_limit(),
        End::Reflects(_) | End::Sticky { .. } => None,
    };
    let (span, level) = (process.domain.clone(), level.ok_or_else(unfit)?);
    let beyond = Beyond { setting, side: Side::Right, price: price.clone(), span, level };
    beyond.waiting_never_wins(&beyond.span)?;
    beyond.no_move_outward_wins()?;
    beyond.end_never_wins()?;
    setting.growth_is_tame(|side, base| match side {
        Side::Left => setting.is_bounded_above(base, side),
        Side::Right => beyond.is_held_down(base),
    })?;
    let figures = || {
        let end = context.precisely(process.domain.end(Side::Left)?)?;
        let named = || setting.state(&setting.scope.constant(named).ok()?);
        let state = setting.start.clone().or_else(named)?;
        let start = match &state {
            State::End(side) => process.domain.end(*side)?,
            State::Inside(level) => level,
        };
        let price = setting.price_in(price, &state)?;
        let (cost, start) = match setting.is_discounted() {
            true => (&beyond.level / discount - price, Some(context.precisely(start)?)),
            false => (beyond.level.clone(), None),
        };
        Some(Best {
            sides: [None, Some([end.clone(), end])],
            barriers: [false, true],
            is_limit: !matches!(setting.end(Side::Left), End::Absorbs(_)),
            qvi: Check::Holds,
            cost: context.precisely(&cost)?,
            start,
            exact: Exact {
                sides: [[None, None], [0, 1].map(|_| process.domain.0[0].clone())],
                cost: Some(cost),
                excluded: Vec::new(),
            },
        })
    };
    figures().ok_or_else(|| setting.unshown(BandClause::SolutionsAreEnclosed, Cause::Precision))
}
