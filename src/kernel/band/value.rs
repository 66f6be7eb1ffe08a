//! The cost of a band, from any level. Lemma 12 of `proofs/bands.md`.

use super::candidate::{Candidate, Level, Priced};
use super::family::from_edge;
use crate::expr::Side;
use crate::number::{Float, Interval};

impl<F: Float> Candidate<'_, F> {
    fn discount(&self) -> Option<Interval<F>> {
        let setting = self.domain.setting;
        setting.context.ranges.enclose(&setting.discount)
    }

    /// u on a part of the core. Where it is known at an end, it is also reckoned from there, which
    /// keeps its digits under a slight discount.
    fn annuity_on(&self, x: &Interval<F>) -> Interval<F> {
        let (domain, solution) = (self.domain, &self.solution);
        let from_end = |side: Side| {
            let (gap, rate) = (domain.gap(side)?, domain.rate_at_end(side, self.act(side))?);
            let rise = solution.slope.integral_between(&Interval::point(&gap.edge), x);
            let rise = rise.sub(&gap.rise(&domain.family, solution).at(&solution.constants));
            Some(domain.setting.context.ranges.enclose(rate)?.add(&self.discount()?.mul(&rise)))
        };
        let others = Side::BOTH.into_iter().filter_map(from_end);
        others.fold(solution.annuity.range(x), |annuity, other| annuity.refined(&other))
    }

    /// The constant u + r Q beyond the trigger on one side, if that lies inside the domain.
    pub fn level_beyond(&self, side: Side) -> Option<Interval<F>> {
        let (setting, trigger) = (self.domain.setting, self.act(side).inner_trigger()?);
        let priced = Priced::new(setting, &setting.moves_from(side)?.leaving);
        let centre = Interval::point(&trigger.mid());
        let change = self.slope_toward(Side::Right, &priced, trigger).mul(&trigger.sub(&centre));
        let price = priced.value(&centre).add(&change);
        Some(self.annuity_on(&centre).add(&self.discount()?.mul(&price)))
    }

    /// r phi + L at a level.
    pub fn annuity(&self, level: &Level<F>) -> Option<Interval<F>> {
        let (domain, setting) = (self.domain, self.domain.setting);
        let beyond = |side: Side, price: Interval<F>| {
            Some(self.level_beyond(side)?.sub(&self.discount()?.mul(&price)))
        };
        let leaving = |side: Side| setting.moves_from(side).map(|moves| &moves.leaving);
        let x = match level {
            Level::Within(x) => x,
            Level::End(side) => {
                if let Some(rate) = domain.rate_at_end(*side, self.act(*side)) {
                    return setting.context.ranges.enclose(rate);
                } else if let Some(gap) = domain.gap(*side) {
                    return Some(
                        gap.last_annuity(&domain.family, &self.solution)
                            .at(&self.solution.constants),
                    );
                }
                let price = leaving(*side)?.at_ends[*side as usize].as_ref()?;
                return beyond(*side, setting.context.ranges.enclose(price)?);
            }
        };
        // Each formula for phi is enclosed on the part of x where it may apply.
        let (mut waiting, mut parts) = (Some(x.clone()), Vec::new());
        for side in Side::BOTH {
            let Some(trigger) = self.act(side).inner_trigger() else { continue };
            if let Some(part) = x.intersection(&from_edge(trigger, side)) {
                parts.push(beyond(side, Priced::new(setting, leaving(side)?).value(&part))?);
            }
            waiting =
                waiting.and_then(|part| part.intersection(&from_edge(trigger, side.opposite())));
        }
        parts.extend(waiting.map(|part| self.annuity_on(&part)));
        parts.into_iter().reduce(|all, part| all.hull(&part)).filter(Interval::is_finite)
    }

    /// The discounted cost from a level, or the long-run cost per unit time.
    pub fn cost(&self, start: &Level<F>) -> Option<Interval<F>> {
        match self.domain.setting.is_discounted() {
            true => self.annuity(start)?.div(&self.discount()?),
            false => Some(self.annuity_on(&Interval::point(&self.domain.family.middle))),
        }
    }
}
