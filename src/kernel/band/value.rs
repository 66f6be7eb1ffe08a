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

    /// The centre c of a trigger inside the domain, and h + Q at the trigger less h(c), by the mean
    /// value theorem.
    pub fn at_trigger(&self, side: Side) -> Option<[Interval<F>; 2]> {
        let (trigger, priced) = (self.act(side).inner_trigger()?, self.leaving(side)?);
        let centre = Interval::point(&trigger.mid());
        let change = self.slope_toward(Side::Right, priced, trigger).mul(&trigger.sub(&centre));
        let rest = priced.value(&centre).add(&change);
        Some([centre, rest])
    }

    /// The constant u + r Q beyond the trigger on one side, if that lies inside the domain.
    pub fn level_beyond(&self, side: Side) -> Option<Interval<F>> {
        let [centre, rest] = self.at_trigger(side)?;
        Some(self.annuity_on(&centre).add(&self.discount()?.mul(&rest)))
    }

    /// The hull of one formula between the triggers and another, given Q, beyond each, on the parts
    /// of `x` where they may apply.
    pub fn piecewise(
        &self,
        x: &Interval<F>,
        between: impl Fn(&Interval<F>) -> Interval<F>,
        beyond: impl Fn(Side, &Priced<F>, &Interval<F>) -> Option<Interval<F>>,
    ) -> Option<Interval<F>> {
        let (mut waiting, mut parts) = (Some(x.clone()), Vec::new());
        for side in Side::BOTH {
            let Some(trigger) = self.act(side).inner_trigger() else { continue };
            if let Some(part) = x.intersection(&from_edge(trigger, side)) {
                parts.push(beyond(side, self.leaving(side)?, &part)?);
            }
            waiting =
                waiting.and_then(|part| part.intersection(&from_edge(trigger, side.opposite())));
        }
        parts.extend(waiting.as_ref().map(between));
        parts.into_iter().reduce(|all, part| all.hull(&part))
    }

    /// r phi + L at a level.
    pub fn annuity(&self, level: &Level<F>) -> Option<Interval<F>> {
        let (domain, setting) = (self.domain, self.domain.setting);
        let beyond = |side: Side, price: Interval<F>| {
            Some(self.level_beyond(side)?.sub(&self.discount()?.mul(&price)))
        };
        match level {
            Level::Within(x) => {
                let beyond = |side, priced: &Priced<F>, part: &_| beyond(side, priced.value(part));
                self.piecewise(x, |part| self.annuity_on(part), beyond).filter(Interval::is_finite)
            }
            Level::End(side) => {
                match (domain.rate_at_end(*side, self.act(*side)), domain.gap(*side)) {
                    (Some(rate), _) => setting.context.ranges.enclose(rate),
                    (None, Some(gap)) => Some(
                        gap.last_annuity(&domain.family, &self.solution)
                            .at(&self.solution.constants),
                    ),
                    (None, None) => beyond(*side, self.leaving_price_at(*side)?),
                }
            }
        }
    }

    /// Q at the end on its own side.
    pub fn leaving_price_at(&self, side: Side) -> Option<Interval<F>> {
        let setting = self.domain.setting;
        let price = setting.moves_from(side)?.leaving.at_ends[side as usize].as_ref()?;
        setting.context.ranges.enclose(price)
    }

    /// The discounted cost from a level, or the long-run cost per unit time.
    pub fn cost(&self, start: &Level<F>) -> Option<Interval<F>> {
        match self.domain.setting.is_discounted() {
            true => self.annuity(start)?.div(&self.discount()?),
            false => Some(self.annuity_on(&Interval::point(&self.domain.family.middle))),
        }
    }
}
