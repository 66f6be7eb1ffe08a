//! Waiting near an end that the process never reaches. Lemmas 6 and 7 of `proofs/bands.md`.

use super::price::Price;
use super::setting::Setting;
use super::sweep::Coefficients;
use crate::expr::{Expr, Formula, Monomial, Side};
use crate::kernel::analysis::limits::{finite_limit, is_bounded_at};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative, tape};
use crate::kernel::analysis::regularity::{is_defined, non_increasing_off_kinks, smooth};
use crate::kernel::analysis::sign::{prove, prove_off_kinks};
use crate::kernel::basis::clause::Subject;
use crate::kernel::basis::span::{Span, exact};
use crate::kernel::diffusion::stretch::{Stretch, Tails};
use crate::number::{Float, Interval, Signs};
use crate::statement::Ast;

/// A formula V, and a formula W that bounds how far the cost of waiting on a tail is from V.
#[derive(Clone, Debug)]
pub struct Majorant {
    side: Side,
    estimate: Formula,
    formula: Formula,
}

/// The levels from `edge` out to one end.
pub fn outside<F: Float>(setting: &Setting, side: Side, edge: &F) -> Option<Span> {
    Some(setting.process.domain.with(side.opposite(), &exact(edge)?))
}

impl Majorant {
    /// Nothing is checked of it yet. [`Self::mean`] does that, and every sweep calls it.
    pub fn proposed(setting: &Setting, side: Side, formulas: &[Ast; 2]) -> Option<Self> {
        let read =
            |formula: &Ast| setting.in_level(formula).filter(|formula| !formula.value.is_kinked());
        Some(Self { side, estimate: read(&formulas[0])?, formula: read(&formulas[1])? })
    }

    /// V and W are smooth on `span`, W >= 0, and r W - A W is at least |A V - r V + c0| there.
    /// If r = 0, -A W >= 1 and V = 0. Any other V is bounded or small against W, and c0 is then
    /// bounded above or below.
    fn holds_on(&self, setting: &Setting, span: &Span) -> bool {
        let (context, [v, w]) = (setting.context, [&self.estimate.value, &self.formula.value]);
        let decay =
            |formula: &Expr| -setting.process.generator(formula) + &setting.discount * formula;
        let (margin, defect) = (decay(w), -decay(v) + &setting.holding);
        let exceeds = |load: OffKinks| {
            prove_off_kinks(context, &margin - load, span, Signs::NON_NEGATIVE).holds()
        };
        let is_smooth = |formula: &Formula| {
            is_defined(context, Subject::Formula, formula, span).holds()
                && smooth(context, &formula.value, span, 0).holds()
        };
        let is_one_sided = || {
            [setting.holding.clone(), -&setting.holding]
                .iter()
                .any(|cost| setting.is_bounded_above(cost, self.side))
        };
        let is_estimate = v.is_literal_zero()
            || setting.is_discounted()
                && is_smooth(&self.estimate)
                && self.outgrows(setting, v)
                && is_one_sided();
        is_estimate
            && is_smooth(&self.formula)
            && prove(context, w, span, Signs::NON_NEGATIVE).holds()
            && exceeds(defect.clone())
            && exceeds(-defect)
            && (setting.is_discounted() || exceeds(Expr::int(1).into()))
    }

    /// V and W at a level, each with its outward slope.
    pub fn at<F: Float>(&self, setting: &Setting, level: &F) -> Option<[[Interval<F>; 2]; 2]> {
        let enclosed = |formula: &Formula| {
            let both = [
                (&formula.value).into(),
                derivative(&formula.value) * Expr::int(self.side.direction()),
            ];
            let tape = tape::<F>(&both, &setting.context.ranges);
            let [value, slope] = [0, 1].map(|index| tape.value(index, &Interval::point(level)));
            Some([value?, slope?])
        };
        Some([enclosed(&self.estimate)?, enclosed(&self.formula)?])
    }

    /// Encloses w at the inner edge of `panel`, which lies where W is a majorant.
    pub fn time<F: Float>(
        &self,
        setting: &Setting,
        coefficients: &Coefficients<F>,
        panel: &Interval<F>,
    ) -> Option<Interval<F>> {
        let inner = if self.side == Side::Left { panel.hi() } else { panel.lo() };
        let bound = match setting.is_discounted() {
            true => coefficients.greatest_time(panel)?,
            false => self.at(setting, inner)?[1][1].clone(),
        };
        Some(bound.hull(&Interval::zero()))
    }

    /// Checks that W is a majorant from `edge` on, and encloses n there, given w there.
    pub fn mean<F: Float>(
        &self,
        setting: &Setting,
        edge: &F,
        time: &Interval<F>,
    ) -> Option<Interval<F>> {
        self.holds_on(setting, &outside(setting, self.side, edge)?).then_some(())?;
        self.mean_if_it_holds(setting, edge, time)
    }

    pub fn mean_if_it_holds<F: Float>(
        &self,
        setting: &Setting,
        edge: &F,
        time: &Interval<F>,
    ) -> Option<Interval<F>> {
        let discount = setting.context.ranges.enclose::<F>(&setting.discount)?;
        let [centre, radius] = self
            .at(setting, edge)?
            .map(|[value, slope]| Some(slope.div(time)?.add(&discount.mul(&value))));
        Some(centre?.add(&radius?.symmetric()))
    }

    /// Whether H is bounded near the end, or small against W.
    pub(super) fn outgrows(&self, setting: &Setting, price: &Expr) -> bool {
        let (context, domain, w) = (setting.context, &setting.process.domain, &self.formula.value);
        let vanishes = |limit: Expr| limit.is_literal_zero();
        is_bounded_at(context, price, domain, self.side)
            || !w.is_literal_zero()
                && finite_limit(context, price / w, domain, self.side).is_some_and(vanishes)
    }

    /// Lemma 7(b): an interval that holds r (h + H) at each peak and each trough on the tail from
    /// `edge` on, and in the limit.
    pub fn range_of_turns<F: Float>(
        &self,
        setting: &Setting,
        edge: &F,
        price: &Price,
    ) -> Option<Interval<F>> {
        let (context, tails) = (setting.context, Tails { terms: 0, origin: None });
        let stretch = Stretch::new(context, setting.process, self.side, &exact(edge)?, tails)?;
        let is_fit = smooth(context, &price.formula, &stretch.span(), 1).holds()
            && self.outgrows(setting, &price.formula);
        let cost = setting.carrying_cost(price).on(&stretch.tail).filter(|_| is_fit)?;
        Some(stretch.tail.ratio(&cost, &Monomial::one())?.convert())
    }

    /// Lemma 7(a): whether h + H only rises toward the end on `span`, or only falls, given that its
    /// outward slope at the inner edge has the strict sign `signs`. `annuity` encloses u there.
    pub fn keeps_its_slope<F: Float>(
        &self,
        setting: &Setting,
        span: &Span,
        price: &Price,
        signs: Signs,
        annuity: &Interval<F>,
    ) -> bool {
        let (context, rises) = (setting.context, signs == Signs::POSITIVE);
        let cost = setting.carrying_cost(price) * Expr::int(if rises { 1 } else { -1 });
        let is_monotone = || {
            let falling = &cost * Expr::int(-self.side.direction());
            non_increasing_off_kinks(context, falling, span).holds()
        };
        let stays_beyond_the_average = || {
            let bound = exact(&if rises { annuity.hi().clone() } else { annuity.lo().neg() });
            bound.is_some_and(|bound| {
                prove_off_kinks(context, &cost - bound, span, Signs::NON_NEGATIVE).holds()
            })
        };
        signs.is_strict()
            && smooth(context, &price.formula, span, 1).holds()
            && self.outgrows(setting, &price.formula)
            && (!setting.is_discounted() && stays_beyond_the_average() || is_monotone())
    }
}
