//! How the cost may have no floor. Lemmas 13 and 14 of `proofs/bands.md`.

use super::beyond::is_eventually_non_negative;
use super::setting::{End, Setting, State};
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::analysis::limits::{is_bounded_at, limit};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{is_defined, is_smooth_near};
use crate::kernel::basis::clause::{BandClause, Subject};
use crate::kernel::basis::reason::{Place, Quote, Reason};
use crate::number::Signs;
use crate::statement::Ast;

/// Lemma 13(a): it pays to move up from one level inside the domain to another, and back.
pub fn round_trip(setting: &Setting, levels: &[Ast; 2]) -> Option<Reason> {
    let (ranges, domain) = (&setting.context.ranges, &setting.process.domain);
    let (up, down) = (setting.moves_from(Side::Left)?, setting.moves_from(Side::Right)?);
    let [low, high] = levels.each_ref().map(|level| setting.scope.constant(level).ok());
    let (low, high) = (low?, high?);
    let is_allowed = domain.holds_point(ranges, &low)
        && domain.with(Side::Left, &low).holds_point(ranges, &high)
        && down.target.as_ref().is_none_or(|target| ranges.signs(&(target - &low)) == Signs::ZERO);
    is_allowed.then_some(())?;
    let at = |formula: &Expr, level: &Expr| ranges.at(formula, Var::X, level);
    let cost = at(&up.arriving.formula, &high) - at(&up.leaving.formula, &low)
        + at(&down.arriving.formula, &low)
        - at(&down.leaving.formula, &high);
    (ranges.signs(&cost) == Signs::NEGATIVE).then_some(())?;
    let place = Place::Levels([&low, &high].map(|level| Quote::of(ranges, level)).into());
    Some(
        Reason::fails(BandClause::NoRoundTripPays.into())
            .at(place)
            .quoting(Quote::of(ranges, &-cost)),
    )
}

/// Lemma 13(b): a push toward an end earns more than its reflection costs.
pub fn pump(setting: &Setting, side: Side) -> Option<Reason> {
    let Setting { context, process, holding, .. } = setting;
    let End::Reflects(price) = setting.end(side) else { return None };
    let moves = setting
        .moves_from(side.opposite())
        .filter(|moves| moves.are_proportional && moves.target.is_none())?;
    let cost = setting
        .limit_at(derivative(&moves.leaving.formula) * Expr::int(side.direction()) + price, side)?;
    let is_bounded = |function: OffKinks| is_bounded_at(context, function, &process.domain, side);
    let holds = context.ranges.signs(&cost) == Signs::NEGATIVE
        && is_smooth_near(context, &moves.leaving.formula, &process.domain, side)
        && [(&process.rate).into(), holding.into(), moves.leaving.net_holding.clone()]
            .into_iter()
            .all(is_bounded);
    let reason = Reason::fails(BandClause::NoReflectionPays.into()).at(Place::End(side));
    holds.then(|| reason.quoting(Quote::of(&context.ranges, &-cost)))
}

/// Lemma 14: the reward for a move away from one end outgrows a w with A w >= r w.
pub fn growth(setting: &Setting, side: Side, w: &Ast) -> Option<Reason> {
    let Setting { context, process, discount, holding, .. } = setting;
    let (domain, reward) = (&process.domain, &setting.moves_from(side)?.leaving.formula);
    let w = setting.in_level(w)?;
    is_defined(context, Subject::Formula, &w, domain).holds().then_some(())?;
    let grows = |formula: &Expr| {
        matches!(limit(context, formula, domain, side), Some(Limit::Infinite(Signs::POSITIVE)))
    };
    let is_free = |price: &Expr| context.ranges.signs(price) == Signs::ZERO;
    let waiting_is_bounded = match setting.end(side.opposite()) {
        End::Unreached | End::Entrance | End::Absorbs(Some(_)) => true,
        End::Reflects(price) => is_free(price),
        End::Absorbs(None) | End::Sticky { .. } => false,
    };
    let w = &w.value;
    let holds = setting.is_discounted()
        && !setting.is_state(side)
        && !matches!(setting.start, Some(State::End(_)))
        && waiting_is_bounded
        && Side::BOTH.into_iter().all(|end| setting.is_bounded_above(holding, end))
        && !w.is_kinked()
        && is_smooth_near(context, w, domain, side)
        && grows(w)
        && is_eventually_non_negative(setting, &(process.generator(w) - discount * w), side)
        && grows(&(reward / w));
    holds.then(|| Reason::fails(BandClause::DiscountBeatsGrowth.into()).at(Place::End(side)))
}
