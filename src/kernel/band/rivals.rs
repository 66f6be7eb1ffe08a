//! That no best band has a claimed level. Lemma 18 of `proofs/bands.md`.

use super::beyond::is_eventually_non_negative;
use super::candidate::{Candidate, Level, Priced};
use super::family::edge;
use super::setting::{ClaimedLevel, End};
use super::tail::outside;
use crate::expr::Side;
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::span::exact;
use crate::kernel::tactics::bands::slightly_above;
use crate::number::{Float, Interval, Signs};

impl<F: Float> Candidate<'_, F> {
    /// Whether no best band has the level at any of the claimed values. This band's own phi must
    /// have met the QVI, and the band must not be a limit.
    pub fn excludes(&self, claimed: &ClaimedLevel) -> bool {
        let setting = self.domain.setting;
        let Some(moves) = setting.moves_from(claimed.side) else { return false };
        let values: Interval<F> = claimed.values.convert();
        let misses = |levels: &Interval<F>| levels.intersection(&values).is_none();
        let ranges = &setting.context.ranges;
        if let (Some(fixed), true) = (&moves.target, claimed.is_target) {
            return ranges.enclose(fixed).is_some_and(|fixed| misses(&fixed));
        }
        // A barrier at the far end never waits at all.
        let far_end = setting.process.domain.end(claimed.side.opposite());
        let may_be_at_once = moves.are_proportional
            && far_end.is_some_and(|end| ranges.enclose(end).is_none_or(|end| !misses(&end)));
        let is_beyond = |side: Side| {
            self.act(side).inner_trigger().is_some_and(|trigger| {
                Level::Within(values.clone()).is_outside(&Level::Within(trigger.clone()), side)
                    && self.waiting_loses_beyond(side, trigger) == Some(true)
            })
        };
        let is_short_of = |side: Side| {
            self.act(side).inner_trigger().is_none_or(|trigger| {
                Level::Within(trigger.clone()).is_outside(&Level::Within(values.clone()), side)
            })
        };
        let is_on_a_slope = || {
            let price = if claimed.is_target { &moves.arriving } else { &moves.leaving };
            self.domain.family.core().contains(&values)
                && Side::BOTH.into_iter().all(is_short_of)
                && self
                    .slope_toward(Side::Right, &Priced::new(setting, price), &values)
                    .signs()
                    .is_strict()
        };
        !may_be_at_once
            && (setting.is_discounted()
                || Side::BOTH.into_iter().all(|side| self.lingering_loses(side) == Some(true)))
            && (Side::BOTH.into_iter().any(is_beyond) || is_on_a_slope())
    }

    /// Whether f_Q > Lambda beyond a trigger's box.
    fn waiting_loses_beyond(&self, side: Side, trigger: &Interval<F>) -> Option<bool> {
        let setting = self.domain.setting;
        let cost = setting.carrying_cost(&setting.moves_from(side)?.leaving);
        let excess = cost - exact(self.level_beyond(side)?.hi())?;
        let span = outside(setting, side, edge(trigger, side))?;
        Some(prove_off_kinks(setting.context, excess, &span, Signs::POSITIVE).holds())
    }

    /// With no discount, whether it costs more than L to stay at or near an end for ever.
    fn lingering_loses(&self, side: Side) -> Option<bool> {
        let setting = self.domain.setting;
        let average = self.solution.annuity.range(&self.edge(side));
        Some(match setting.end(side) {
            End::Entrance
            | End::Reflects(_)
            | End::Absorbs(None)
            | End::Sticky { rate: None, .. } => true,
            End::Absorbs(Some(rate)) | End::Sticky { rate: Some(rate), .. } => {
                average.certainly_below(&setting.context.ranges.enclose(rate)?)
            }
            End::Unreached => {
                let bound = Some(slightly_above(&average)).filter(|bound| average.hi() < bound)?;
                let excess = OffKinks::from(&setting.holding) - exact(&bound)?;
                is_eventually_non_negative(setting, &excess, side)
            }
        })
    }
}
