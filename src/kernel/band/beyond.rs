//! The hypotheses beyond a trigger, where phi is a constant less Q. Lemma 11 of `proofs/bands.md`.

use super::price::Price;
use super::setting::{End, Setting, State};
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::identity::vanishes;
use crate::kernel::analysis::limits::{ends_non_negative, is_bounded_at};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{continuous, has_convex_kinks, is_defined};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::clause::{BandClause, Subject};
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::Span;
use crate::number::Signs;
use crate::statement::Ast;

/// The levels from a trigger out to the end on its side.
pub struct Beyond<'a> {
    pub setting: &'a Setting<'a>,
    pub side: Side,
    /// Q, with any relief added to it.
    pub price: Price,
    /// It holds all of those levels, and the trigger unless that is an end.
    pub span: Span,
    /// At least the constant u + r Q.
    pub level: Expr,
}

/// Whether a function is shown not to be negative near an end.
pub fn is_eventually_non_negative(setting: &Setting, function: &OffKinks, side: Side) -> bool {
    ends_non_negative(setting.context, function, &setting.process.domain, side)
}

impl Beyond<'_> {
    /// Takes a relief k off phi. It must vanish on `inward`, which holds the trigger and all levels
    /// short of it, and at the start. It must never fall toward the end, and its slope must never
    /// jump up, not even where it begins.
    pub fn relieve(&mut self, relief: &Ast, inward: &Span) -> Option<()> {
        let (setting, side) = (self.setting, self.side);
        let (Setting { context, process, .. }, relief) = (setting, setting.in_level(relief)?);
        let (k, domain) = (&relief.value, &process.domain);
        let slope = derivative(k) * Expr::int(side.direction());
        let is_fit = is_defined(context, Subject::Formula, &relief, domain).holds()
            && continuous(context, k, domain).holds()
            && has_convex_kinks(context, &-k, domain).holds()
            && vanishes(context, k, inward).holds()
            && prove_off_kinks(context, slope, &self.span, Signs::NON_NEGATIVE).holds();
        is_fit.then_some(())?;
        let at_start = match &setting.start {
            Some(State::Inside(level)) if setting.is_discounted() => {
                context.ranges.at(k, Var::X, level)
            }
            Some(State::End(end)) if setting.is_discounted() => setting.limit_at(k, *end)?,
            _ => Expr::int(0),
        };
        (context.ranges.signs(&at_start) == Signs::ZERO).then_some(())?;
        let Price { formula, net_holding, at_ends } = &mut self.price;
        if let Some(value) = &mut at_ends[side as usize] {
            *value = &*value + setting.limit_at(k, side)?;
        }
        (*formula, *net_holding) = (&*formula + k, &*net_holding - process.generator(k));
        Some(())
    }

    /// Where the band's own phi certainly fails the QVI, given a `level` that is at most u + r Q, on
    /// a span that lies beyond the trigger.
    pub fn failure(&self) -> Option<Reason> {
        let (Setting { context, process, discount, .. }, side) = (self.setting, self.side);
        let excess = self.setting.carrying_cost(&self.price) - &self.level;
        let outcome = prove_off_kinks(context, excess, &self.span, Signs::NON_NEGATIVE);
        if let Check::Fails(reason) =
            outcome.check(context, BandClause::WaitingNeverWins(side).into())
        {
            return Some(reason);
        }
        let excess = match self.setting.end(side) {
            End::Reflects(price)
                if is_bounded_at(context, &process.rate, &process.domain, side) =>
            {
                self.setting.limit_at(
                    derivative(&self.price.formula) * Expr::int(side.direction()) + price,
                    side,
                )?
            }
            End::Absorbs(Some(rate)) => {
                rate + discount * self.price.at_ends[side as usize].as_ref()? - &self.level
            }
            _ => return None,
        };
        let reason = Reason::fails(BandClause::EndNeverWins.into()).at(Place::End(side));
        (context.ranges.signs(&excess) == Signs::NEGATIVE).then_some(reason)
    }

    /// Hypothesis 1 on `part` of the span, and at every kink of the span.
    pub fn waiting_never_wins(&self, part: &Span) -> Result<(), Reason> {
        let (context, clause) =
            (self.setting.context, BandClause::WaitingNeverWins(self.side).into());
        has_convex_kinks(context, &-&self.price.formula, &self.span)
            .check(context, clause)
            .required()?;
        let excess = self.setting.carrying_cost(&self.price) - &self.level;
        prove_off_kinks(context, excess, part, Signs::NON_NEGATIVE)
            .check(context, clause)
            .required()
    }

    /// Hypothesis 2 for the moves toward the end: phi + P does not fall that way.
    pub fn no_move_outward_wins(&self) -> Result<(), Reason> {
        let Some(toward) = self.setting.price_toward(self.side) else { return Ok(()) };
        let slope =
            derivative(&toward.formula - &self.price.formula) * Expr::int(self.side.direction());
        let (context, clause) =
            (self.setting.context, BandClause::NoMoveWins(self.side.opposite()));
        prove_off_kinks(context, slope, &self.span, Signs::NON_NEGATIVE)
            .check(context, clause.into())
            .required()
    }

    /// Hypothesis 3.
    pub fn end_never_wins(&self) -> Result<(), Reason> {
        let (Setting { context, process, discount, .. }, side) = (self.setting, self.side);
        let reflection_is_dearer = |price: &Expr| {
            let excess = derivative(&self.price.formula) * Expr::int(side.direction()) + price;
            is_eventually_non_negative(self.setting, &excess, side)
                || process.vanishes_against_s(context, excess, side)
        };
        let staying_is_dearer =
            |rate: &Option<Expr>| match (rate, &self.price.at_ends[side as usize]) {
                (Some(rate), Some(value)) => context
                    .ranges
                    .signs(&(rate + discount * value - &self.level))
                    .within(Signs::NON_NEGATIVE),
                (rate, _) => rate.is_none(),
            };
        let holds = match self.setting.end(side) {
            End::Unreached | End::Entrance => true,
            End::Reflects(price) => reflection_is_dearer(price),
            End::Absorbs(rate) => staying_is_dearer(rate),
            End::Sticky { price, rate } => reflection_is_dearer(price) && staying_is_dearer(rate),
        };
        let open =
            || self.setting.unshown(BandClause::EndNeverWins, Cause::Sign).at(Place::End(side));
        holds.then_some(()).ok_or_else(open)
    }
}
