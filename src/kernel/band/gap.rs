//! The levels between the core and an end that is a state. Lemma 8 of `proofs/bands.md`.

use super::family::{Affine, Family, Solution, edge};
use super::price::Price;
use super::setting::{End, Setting};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{non_increasing_off_kinks, smooth};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::analysis::tail_integral::majorant;
use crate::kernel::basis::span::exact;
use crate::kernel::diffusion::stretch::{Stretch, Tails};
use crate::number::{Big, Float, Interval, Signs};

/// h(end) - h(edge) = `scale` o + `cost` + `time` u, for the outward slope o at the edge and some
/// value u of the annuity on the gap.
pub struct Gap<'a, F> {
    setting: &'a Setting<'a>,
    side: Side,
    pub edge: F,
    stretch: Stretch<'a>,
    scale: Interval<F>,
    cost: Interval<F>,
    time: Interval<F>,
    /// Holds what `cost` would be for any level of the gap in place of the end.
    partial_cost: Interval<F>,
    discount: Interval<F>,
}

impl<'a, F: Float> Gap<'a, F> {
    pub fn new(
        setting: &'a Setting<'a>,
        side: Side,
        core: &Interval<F>,
        terms: usize,
    ) -> Option<Self> {
        let (context, edge) = (setting.context, edge(core, side).clone());
        let tails = Tails { terms, origin: None };
        let stretch = Stretch::new(context, setting.process, side, &exact(&edge)?, tails)?;
        let (holding, one) = (OffKinks::from(&setting.holding), OffKinks::from(Expr::int(1)));
        let zero = Interval::zero();
        let parts: [Interval<Big>; 4] = if matches!(setting.end(side), End::Entrance) {
            let size = majorant(&stretch.tail, &stretch.mass(&holding)?)?;
            let [cost, time] = [&holding, &one].map(|load| stretch.integral(&stretch.mass(load)?));
            [zero, cost?, time?.neg(), stretch.integral(&size)?.symmetric()]
        } else {
            [
                stretch.tail.at_start(&stretch.scale_to_end()?)?,
                stretch.solution_integral(&holding, &zero)?.neg(),
                stretch.solution_integral(&one, &zero)?,
                stretch.solution_integral_over_any_part(&holding, &zero)?,
            ]
        };
        let [scale, cost, time, partial_cost] = parts.map(|part| part.convert());
        let discount = context.ranges.enclose(&setting.discount)?;
        Some(Self { setting, side, edge, stretch, scale, cost, time, partial_cost, discount })
    }

    fn outward(&self) -> Interval<F> {
        Interval::of(f64::from(self.side.direction()))
    }

    fn at_edge(&self, solution: &Solution<F>) -> [Interval<F>; 2] {
        let edge = Interval::point(&self.edge);
        [solution.slope.range(&edge).mul(&self.outward()), solution.annuity.range(&edge)]
    }

    /// Holds h(x) - h(edge) for every x in the gap, the end included.
    pub fn swing(&self, solution: &Solution<F>) -> Interval<F> {
        let [slope, annuity] = self.at_edge(solution);
        let direct = self.scale.mul(&slope).abs().add(&self.partial_cost.abs());
        let bound = direct.add(&self.time.mul(&annuity).abs());
        let room = Interval::one().sub(&self.discount.mul(&self.time.abs()));
        let swing = bound.div(&room).filter(|_| room.certainly_positive());
        swing.map_or_else(Interval::entire, |swing| swing.symmetric())
    }

    /// Some value of u on the gap.
    fn annuity(&self, family: &Family<F>, solution: &Solution<F>) -> Affine<F> {
        family.annuity(&self.edge).plus(&self.discount.mul(&self.swing(solution)))
    }

    /// h(end) - h(edge).
    pub fn rise(&self, family: &Family<F>, solution: &Solution<F>) -> Affine<F> {
        let by_slope = family.slope(&self.edge).scaled(&self.scale.mul(&self.outward()));
        by_slope.add(&self.annuity(family, solution).scaled(&self.time)).plus(&self.cost)
    }

    /// u at the end.
    pub fn last_annuity(&self, family: &Family<F>, solution: &Solution<F>) -> Affine<F> {
        family.annuity(&self.edge).add(&self.rise(family, solution).scaled(&self.discount))
    }

    /// s(edge) / s(end), if s has a finite and positive limit.
    pub fn density_ratio(&self) -> Option<Interval<F>> {
        let exponent =
            self.stretch.integral(&self.stretch.tail.expand(&self.setting.process.rate)?)?;
        Some(exponent.convert().mul(&self.outward()).neg().exp())
    }

    /// The limit at the end of (the outward slope, less `price`) s(edge) / s.
    pub fn flux(
        &self,
        family: &Family<F>,
        solution: &Solution<F>,
        price: &Expr,
    ) -> Option<Affine<F>> {
        let Setting { context, process, holding, .. } = self.setting;
        let mass = |load: &Expr| {
            Some(self.stretch.tail.at_start(&self.stretch.mass(&load.into())?)?.convert::<F>())
        };
        let paid = match self.density_ratio() {
            _ if price.is_literal_zero() => Interval::zero(),
            Some(ratio) => ratio.mul(&context.ranges.enclose(price)?),
            None => process.vanishes_against_s(context, price, self.side).then(Interval::zero)?,
        };
        let waiting = self.annuity(family, solution).scaled(&mass(&Expr::int(1))?);
        let slope = family.slope(&self.edge).scaled(&self.outward());
        Some(slope.add(&waiting).plus(&mass(holding)?.add(&paid).neg()))
    }

    /// The signs on the gap of the outward slope of h + H, which at the edge lies in `at_edge`.
    /// `balanced` is a price at which the flux is known to vanish, and `held` the known u at the end.
    pub fn slope_signs(
        &self,
        solution: &Solution<F>,
        price: &Price,
        at_edge: &Interval<F>,
        balanced: Option<&Expr>,
        held: Option<&Expr>,
    ) -> Signs {
        let (Setting { context, process, .. }, span) = (self.setting, self.stretch.span());
        if !smooth(context, &price.formula, &span, 1).holds() {
            return Signs::ANY;
        }
        let annuity = self.at_edge(solution)[1].add(&self.discount.mul(&self.swing(solution)));
        let mass = |load: &OffKinks| Some(self.stretch.mass_of_any_part(load)?.convert::<F>());
        let change = mass(&price.net_holding).zip(mass(&Expr::int(1).into()));
        let slope = change.map(|(cost, time)| at_edge.add(&cost).add(&time.mul(&annuity)));
        if let Some(signs) = slope.map(|slope| slope.signs()).filter(|signs| signs.is_strict()) {
            return signs;
        }
        // As on a tail, a slope that turned would leave g with a strict sign at the end.
        let last_g = held
            .and_then(|rate| Some(self.setting.limit_at(&price.net_holding, self.side)? - rate));
        if at_edge.signs().is_strict()
            && last_g.is_some_and(|g| context.ranges.signs(&g) == Signs::ZERO)
        {
            let way = if at_edge.certainly_positive() { -1 } else { 1 } * self.side.direction();
            let falling = self.setting.carrying_cost(price) * Expr::int(way);
            if non_increasing_off_kinks(context, falling, &span).holds() {
                return at_edge.signs().or(Signs::ZERO);
            }
        }
        // The slope over s falls outward where g = c0 - A H - u is positive.
        let g_has = |bound: &F, allowed: Signs| {
            let g = exact(bound).map(|bound| &price.net_holding - bound);
            g.is_some_and(|g| prove_off_kinks(context, g, &span, allowed).holds())
        };
        let g = match () {
            () if g_has(annuity.hi(), Signs::NON_NEGATIVE) => Signs::NON_NEGATIVE,
            () if g_has(annuity.lo(), Signs::NON_POSITIVE) => Signs::NON_POSITIVE,
            () => return Signs::ANY,
        };
        let vanishes_at_end = balanced.is_some_and(|paid| {
            let limit = derivative(&price.formula) * Expr::int(self.side.direction()) + paid;
            process.vanishes_against_s(context, limit, self.side)
        });
        if vanishes_at_end { g } else { at_edge.signs().plus(g.negated()) }
    }
}
