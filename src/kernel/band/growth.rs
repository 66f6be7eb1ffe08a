//! That phi, which may grow toward an end, is a floor all the same. Lemmas 2 to 4 of
//! `proofs/bands.md`.

use super::beyond::{Beyond, is_eventually_non_negative};
use super::price::Price;
use super::setting::{End, Setting};
use crate::expr::{Expr, Limit, Side};
use crate::kernel::analysis::limits::{avoids_infinity, is_bounded_at, limit};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{is_smooth_near, locally_bounded, smooth};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::number::Signs;

impl Setting<'_> {
    pub fn is_bounded_above(&self, function: impl Into<OffKinks>, side: Side) -> bool {
        avoids_infinity(self.context, function, &self.process.domain, side, Signs::POSITIVE)
    }

    /// Whether a function is at most a multiple of 1 + max(c0, 0) near an end.
    fn is_paid_for(&self, function: OffKinks, side: Side) -> bool {
        let paid = self.holding.greater(&Expr::int(0)) + Expr::int(1);
        is_bounded_at(self.context, function / paid, &self.process.domain, side)
    }

    /// The H to which phi is cut off at an end.
    pub fn cut_off_price(&self, side: Side) -> &Price {
        self.price_toward(side).unwrap_or(&self.no_price)
    }

    /// Lemma 2: whether `base` may be moved out of the cost of every move.
    fn is_base(&self, base: &Expr) -> bool {
        let Setting { context, process, .. } = self;
        let is_covered = |side: Side| {
            self.moves_from(side).is_none_or(|moves| {
                let inward =
                    derivative(&moves.arriving.formula - base) * Expr::int(-side.direction());
                moves.target.is_none()
                    && prove_off_kinks(context, inward, &process.domain, Signs::NON_NEGATIVE)
                        .holds()
            })
        };
        let is_tame = |side: Side| {
            let noise = derivative(base).squared() * &process.variance.value;
            [base.into(), process.generator(base), noise]
                .into_iter()
                .all(|part| self.is_paid_for(part, side))
        };
        let is_harmless_at = |side: Side| {
            let is_bounded = |part: OffKinks| is_bounded_at(context, part, &process.domain, side);
            let is_plain = || {
                [
                    (&process.rate).into(),
                    process.source(Expr::int(1)),
                    derivative(base),
                    process.generator(base),
                ]
                .into_iter()
                .all(is_bounded)
            };
            match self.end(side) {
                End::Unreached => true,
                End::Reflects(price) => {
                    let excess = derivative(base) * Expr::int(side.direction()) + price;
                    is_plain() && is_eventually_non_negative(self, &excess, side)
                }
                End::Entrance | End::Absorbs(_) => is_bounded(base.into()),
                End::Sticky { .. } => false,
            }
        };
        smooth(context, base, &process.domain, 2).holds()
            && locally_bounded(context, &process.variance.value, &process.domain)
            && Side::BOTH
                .into_iter()
                .all(|side| is_covered(side) && is_tame(side) && is_harmless_at(side))
    }

    /// Corollary 4. `is_held_down(side, base)` tells whether phi + `base` is bounded above near an
    /// end that is not a state, once phi is cut off there.
    pub fn growth_is_tame(&self, is_held_down: impl Fn(Side, &Expr) -> bool) -> Result<(), Reason> {
        let loose_end = |base: &Expr| {
            Side::BOTH.into_iter().find(|side| !self.is_state(*side) && !is_held_down(*side, base))
        };
        let Some(side) = loose_end(&Expr::int(0)) else { return Ok(()) };
        let mut bases = self.moves.iter().flatten().map(|moves| &moves.arriving.formula);
        match bases.any(|base| loose_end(base).is_none() && self.is_base(base)) {
            true => Ok(()),
            false => {
                Err(self.unshown(BandClause::GrowthIsTame, Cause::Expansion).at(Place::End(side)))
            }
        }
    }
}

impl Beyond<'_> {
    /// Whether phi + `base` is bounded above near the end, as it is or by Lemma 3(a).
    pub fn is_held_down(&self, base: &Expr) -> bool {
        let (setting, side) = (self.setting, self.side);
        let Setting { context, process, discount, .. } = setting;
        if setting.is_bounded_above(base - &self.price.formula, side) {
            return true;
        }
        let cut = setting.cut_off_price(side);
        let excess = &cut.formula - &self.price.formula;
        let slope = derivative(&excess) * Expr::int(side.direction());
        let cost = setting.carrying_cost(cut);
        let stays_up = || match setting.is_discounted() {
            true => setting.is_bounded_above(-cost.clone(), side),
            false => is_eventually_non_negative(setting, &(&cost - &self.level), side),
        };
        setting.is_bounded_above(base - &cut.formula, side)
            && is_smooth_near(context, &cut.formula, &process.domain, side)
            && matches!(
                limit(context, &excess, &process.domain, side),
                Some(Limit::Infinite(Signs::POSITIVE))
            )
            && is_eventually_non_negative(setting, &slope, side)
            && setting.is_paid_for(slope.squared() * &process.variance.value / &excess, side)
            && setting.is_paid_for((discount * &excess).into(), side)
            && stays_up()
    }
}
