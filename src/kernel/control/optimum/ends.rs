//! What the stretches between a mesh and the two ends offer a minimiser. See `proofs/ends.md`.

use super::setting::{FixedCost, Setting};
use crate::expr::{Expr, Monomial, Series, Side};
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::index::ZETA;
use crate::kernel::basis::span::{Span, exact};
use crate::kernel::diffusion::stretch::{Recessive, Stretch, Tails};
use crate::kernel::tactics::pairs;
use crate::number::{Big, Float, Interval, Signs};

/// The trial cost L.
#[derive(Clone, Debug)]
pub enum TrialCost {
    /// Every L from the first constant to the second.
    Between(Expr, Expr),
    /// A limit of F, known exactly. Only F > L is to be shown, so a stretch may tie with its edge.
    Limit(Expr),
}

impl TrialCost {
    pub fn within<F: Float>(range: &Interval<F>) -> Option<Self> {
        Some(Self::Between(exact(range.lo())?, exact(range.hi())?))
    }

    pub fn lo(&self) -> &Expr {
        let (Self::Between(lo, _) | Self::Limit(lo)) = self;
        lo
    }

    pub fn hi(&self) -> &Expr {
        let (Self::Between(_, hi) | Self::Limit(hi)) = self;
        hi
    }

    pub fn range(&self, context: &Context) -> Option<Interval<Big>> {
        Some(context.ranges.value(self.lo())?.hull(&context.ranges.value(self.hi())?))
    }
}

/// What some levels add to a cycle: they add `cost - L time` to Phi_L, apart from E. For a stretch,
/// that is the I of Lemma 6.
#[derive(Clone, Debug)]
pub struct Passage<F> {
    pub cost: Interval<F>,
    pub time: Interval<F>,
}

impl<F: Float> Passage<F> {
    /// A passage of which only `cost - L time` is known, for the L at hand.
    pub fn netting(net: Interval<F>) -> Self {
        Self { cost: net, time: Interval::zero() }
    }

    pub fn net(&self, trial: &Interval<F>) -> Interval<F> {
        self.cost.sub(&self.time.mul(trial))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self { cost: self.cost.add(&other.cost), time: self.time.add(&other.time) }
    }

    pub fn convert<G: Float>(&self) -> Passage<G> {
        Passage { cost: self.cost.convert(), time: self.time.convert() }
    }
}

/// What is known of v on a stretch.
#[derive(Clone, Debug)]
pub struct SlopeBound<F> {
    pub range: Interval<F>,
    pub signs: Signs,
}

impl<F: Float> SlopeBound<F> {
    pub fn within(range: Interval<F>) -> Self {
        Self { signs: range.signs(), range }
    }

    pub fn unknown() -> Self {
        Self::within(Interval::entire())
    }
}

/// What a stretch offers a minimiser of Phi_L, for every trial cost L.
#[derive(Clone, Debug)]
pub enum Offer {
    /// Lemma 4: v, or v~, is positive on it, so going into it only adds to Phi - V.
    Nothing,
    /// Lemma 6: the end itself, which is strictly better than the rest of the stretch.
    TheEnd(Passage<Big>),
    /// Lemma 6: any of its levels. The passage holds that from the edge to each.
    AnyLevel(Passage<Big>, SlopeBound<Big>),
}

/// The hypothesis of Lemma 6: that every pair inside the stretch beyond `edge` has Phi_L > 0,
/// because its fixed cost exceeds the size of `net`, the most that it can gain.
///
/// `net` is a passage from the edge. It bounds the gain over any part of the stretch, since it comes
/// from a bound on |v|, or else v has one sign. The factor above 1 covers the rounding of its size.
pub fn fixed_cost_outweighs(
    setting: &Setting,
    side: Side,
    edge: &Expr,
    net: &Interval<Big>,
) -> bool {
    let FixedCost::AtLeast(fixed_cost) = &setting.fixed_cost else { return false };
    let stretch = setting.domain().with(side.opposite(), edge);
    exact(&net.magnitude().times(1.001)).is_some_and(|gain| {
        prove_off_kinks(setting.context, fixed_cost - gain, &stretch, Signs::POSITIVE).holds()
    })
}

/// The hypotheses of Lemma 3 under which v~/s falls on `span`: r~ > L, and P' is continuous on it
/// and on to the right end.
pub fn right_slope_falls(setting: &Setting, span: &Span, trial: &TrialCost) -> bool {
    let excess = setting.r(Side::Right) - trial.hi();
    prove_off_kinks(setting.context, excess, span, Signs::POSITIVE).holds()
        && setting.has_continuous_price(Side::Right, &reaching_below(setting, span))
}

/// The levels from a little below the start of `span` to the right end, or else the whole domain.
fn reaching_below(setting: &Setting, span: &Span) -> Span {
    let (domain, ranges) = (setting.domain(), &setting.context.ranges);
    let start = span.end(Side::Left).and_then(|start| ranges.value(start));
    let below = start.and_then(|start| exact(&start.lo().sub(&start.magnitude().times(1e-9))));
    let is_below = |level: &Expr| {
        domain.holds_point(ranges, level) && span.room(ranges, level, Side::Left) == Signs::NEGATIVE
    };
    below.filter(is_below).map_or_else(|| domain.clone(), |level| domain.with(Side::Left, &level))
}

/// A stretch on which zeta' and g0' have series: the right one, or the left one where the trial
/// cost is that of never ordering.
pub struct Expanded<'s, 'a> {
    pub setting: &'s Setting<'a>,
    pub solutions: &'s Recessive<'a>,
}

impl Expanded<'_, '_> {
    fn side(&self) -> Side {
        self.solutions.stretch.tail.side()
    }

    /// v, with the `price` of the left, or v~, with that of the right.
    fn slope(&self, price: Side, trial: &Expr) -> Option<Series> {
        let (tail, [time, cost]) = (&self.solutions.stretch.tail, &self.solutions.series[..])
        else {
            return None;
        };
        let cost = tail.add(&self.setting.price(price).on(tail)?, cost)?;
        tail.sub(&cost, &tail.mul(&Series::constant(trial), time)?)
    }

    /// Whose price a passage carries. With that of the right, E is taken at the edge.
    fn price_in_passage(&self) -> Side {
        if self.setting.split.is_separable() { self.side() } else { Side::Left }
    }

    /// The passage from the edge to the end.
    pub fn whole(&self) -> Option<Passage<Big>> {
        let stretch = &self.solutions.stretch;
        let cost = stretch.integral(&self.slope(self.price_in_passage(), &Expr::int(0))?)?;
        Some(Passage { cost, time: stretch.integral(&self.solutions.series[ZETA])? })
    }

    fn whole_at(&self, trial: &TrialCost) -> Option<Passage<Big>> {
        let TrialCost::Limit(limit) = trial else { return self.whole() };
        let slope = self.slope(self.price_in_passage(), limit)?;
        self.solutions.stretch.integral(&slope).map(Passage::netting)
    }

    /// Whether a slope has one strict `sign` on the stretch for every trial cost: v with the `price`
    /// of the left, and v~ with that of the right.
    fn keeps_sign(&self, price: Side, trial: &TrialCost, sign: Signs) -> bool {
        let has_sign = |trial: &Expr| {
            let slope = self.slope(price, trial);
            slope.is_some_and(|slope| self.solutions.stretch.tail.signs(&slope) == sign)
        };
        // The slope is linear in L. On the right it falls as L rises, so one bound settles it.
        match (self.side(), sign) {
            (Side::Right, Signs::POSITIVE) => has_sign(trial.hi()),
            (Side::Right, Signs::NEGATIVE) => has_sign(trial.lo()),
            _ => has_sign(trial.hi()) && has_sign(trial.lo()),
        }
    }

    /// Lemmas 3 and 4.
    fn offers_nothing(&self, trial: &TrialCost) -> bool {
        self.keeps_sign(self.side(), trial, Signs::POSITIVE)
            || matches!(trial, TrialCost::Limit(_))
                && self.keeps_sign(self.side(), trial, Signs::ZERO)
            || self.side() == Side::Right
                && right_slope_falls(self.setting, &self.solutions.stretch.span(), trial)
                && self.setting.price_vanishes_against_s(Side::Right)
    }

    pub fn offer(&self, trial: &TrialCost) -> Option<Offer> {
        if self.offers_nothing(trial) {
            return Some(Offer::Nothing);
        }
        match (self.setting.split.is_separable(), self.side()) {
            (true, _) if self.keeps_sign(self.side(), trial, Signs::NEGATIVE) => {
                self.whole_at(trial).map(Offer::TheEnd)
            }
            (true, _) => self.any_level(trial),
            (false, _) => self.any_level(trial).or_else(|| {
                // v has one sign, so the passage to any level lies between 0 and the whole.
                self.keeps_sign(Side::Left, trial, Signs::NEGATIVE).then_some(())?;
                let net = self.whole_at(trial)?.net(&trial.range(self.setting.context)?);
                Some(Offer::AnyLevel(
                    Passage::netting(net.hull(&Interval::zero())),
                    SlopeBound::unknown(),
                ))
            }),
        }
    }

    /// Lemma 6 on the right, with no sign asked of v.
    pub fn any_level(&self, trial: &TrialCost) -> Option<Offer> {
        let stretch = Some(&self.solutions.stretch).filter(|_| self.side() == Side::Right)?;
        let time = stretch.integral_over_any_part(&self.solutions.series[ZETA])?;
        let cost = stretch.integral_over_any_part(&self.slope(Side::Left, &Expr::int(0))?)?;
        let slopes = [self.slope(Side::Left, trial.lo())?, self.slope(Side::Left, trial.hi())?];
        let [signs, other_signs] = slopes.each_ref().map(|slope| stretch.tail.signs(slope));
        let ranges = slopes.each_ref().map(|slope| stretch.tail.ratio(slope, &Monomial::one()));
        let range = match ranges {
            [Some(first), Some(second)] => first.hull(&second),
            _ => Interval::entire(),
        };
        let signs = if signs == other_signs && signs.is_strict() { signs } else { range.signs() };
        Some(Offer::AnyLevel(Passage { cost, time }, SlopeBound { range, signs }))
    }
}

/// The stretch (a, l], seen from Q' + g0' and zeta' at l. On it Q' is continuous, so v solves the
/// equation of Lemma 1 with f = r - L.
pub struct BelowMesh<'s, 'a> {
    setting: &'s Setting<'a>,
    span: Span,
    stretch: Option<Stretch<'a>>,
    /// Q' + g0' as the cost, and zeta' as the time.
    at_edge: Passage<Big>,
}

impl<'s, 'a> BelowMesh<'s, 'a> {
    /// `None` unless Q' is continuous on the stretch.
    pub fn new(
        setting: &'s Setting<'a>,
        edge: &Expr,
        tails: Tails,
        at_edge: Passage<Big>,
    ) -> Option<Self> {
        let span = setting.domain().with(Side::Right, edge);
        let stretch = Stretch::new(setting.context, setting.process(), Side::Left, edge, tails);
        let is_sound = setting.domain().holds_point(&setting.context.ranges, edge)
            && setting.has_continuous_price(Side::Left, &span);
        is_sound.then_some(Self { setting, span, stretch, at_edge })
    }

    /// v(l).
    fn slope_at_edge(&self, trial: &Expr) -> Option<Interval<Big>> {
        Some(self.at_edge.net(&self.setting.context.ranges.value(trial)?))
    }

    /// The passage from the edge to the end.
    pub fn whole(&self) -> Option<Passage<Big>> {
        self.passage(None, Stretch::solution_integral)
    }

    /// A passage by Lemma 1. For a `limit` of F it is netted first, so that exact terms cancel.
    fn passage(
        &self,
        limit: Option<&Expr>,
        integral: impl Fn(&Stretch<'a>, &OffKinks, &Interval<Big>) -> Option<Interval<Big>>,
    ) -> Option<Passage<Big>> {
        let (r, stretch) = (self.setting.r(Side::Left), self.stretch.as_ref()?);
        Some(match limit {
            Some(limit) => {
                Passage::netting(integral(stretch, &(r - limit), &self.slope_at_edge(limit)?)?)
            }
            None => Passage {
                cost: integral(stretch, r, &self.at_edge.cost)?,
                time: integral(stretch, &Expr::int(1).into(), &self.at_edge.time)?,
            },
        })
    }

    /// Whether r - `trial` has an allowed sign on the stretch.
    fn excess_is(&self, trial: &Expr, allowed: Signs) -> bool {
        let excess = self.setting.r(Side::Left) - trial;
        prove_off_kinks(self.setting.context, excess, &self.span, allowed).holds()
    }

    /// The range of v(x) s(l) / s(x) on the stretch, where M is finite at the end.
    fn slope_against_s(&self, trial: &Expr) -> Option<Interval<Big>> {
        self.setting.end(Side::Left).speed.filter(|is_finite| *is_finite)?;
        let change =
            self.stretch.as_ref()?.mass_of_any_part(&(self.setting.r(Side::Left) - trial))?;
        Some(self.slope_at_edge(trial)?.add(&change))
    }

    /// Lemma 2: whether v has one strict `sign` on the whole stretch.
    fn keeps_sign(&self, trial: &Expr, sign: Signs) -> bool {
        self.slope_at_edge(trial).is_some_and(|slope| slope.signs() == sign)
            && (self.excess_is(trial, sign.or(Signs::ZERO))
                || self.slope_against_s(trial).is_some_and(|slope| slope.signs() == sign))
    }

    /// The range of v on the stretch, where s(x)/s(l) is bounded, or at least 1.
    fn slope_range(&self, trial: &TrialCost) -> Option<Interval<Big>> {
        let stretch = self.stretch.as_ref()?;
        let rate = stretch.tail.expand(&self.setting.process().rate)?;
        let log_ratio = stretch.integral_over_any_part(&rate).or_else(|| {
            let s_rises = stretch.tail.signs(&rate).within(Signs::NON_POSITIVE);
            s_rises.then(|| Interval::between(0.0, f64::INFINITY))
        })?;
        let against_s = self.slope_against_s(trial.lo())?.hull(&self.slope_against_s(trial.hi())?);
        Some(against_s.mul(&log_ratio.exp()))
    }

    /// Lemma 7: a bound above on v, a little above its value at the edge.
    fn capped_slope(&self, trial: &TrialCost) -> Option<Interval<Big>> {
        let at_edge = self.slope_at_edge(trial.lo())?;
        let cap = pairs::cap(&at_edge);
        let raised = trial.lo() - exact(&cap)? * &self.setting.process().drift.value;
        (*at_edge.hi() <= cap && self.excess_is(&raised, Signs::NON_POSITIVE))
            .then(|| Interval::new(Big::of(f64::NEG_INFINITY), cap))
    }

    pub fn offer(&self, trial: &TrialCost) -> Option<Offer> {
        if self.keeps_sign(trial.hi(), Signs::POSITIVE) {
            Some(Offer::Nothing)
        } else if self.setting.split.is_separable() && self.keeps_sign(trial.lo(), Signs::NEGATIVE)
        {
            self.passage(limit(trial), Stretch::solution_integral).map(Offer::TheEnd)
        } else {
            self.any_level(trial)
        }
    }

    /// Lemma 6, with no sign asked of v.
    pub fn any_level(&self, trial: &TrialCost) -> Option<Offer> {
        let passage = self.passage(limit(trial), Stretch::solution_integral_over_any_part)?;
        let range = self.slope_range(trial).or_else(|| self.capped_slope(trial));
        Some(Offer::AnyLevel(passage, range.map_or_else(SlopeBound::unknown, SlopeBound::within)))
    }
}

fn limit(trial: &TrialCost) -> Option<&Expr> {
    if let TrialCost::Limit(limit) = trial { Some(limit) } else { None }
}

/// The stretch beyond one edge of a mesh.
pub enum Beyond<'s, 'a> {
    Expanded(Expanded<'s, 'a>),
    BelowMesh(Box<BelowMesh<'s, 'a>>),
}

impl Beyond<'_, '_> {
    pub fn whole(&self) -> Option<Passage<Big>> {
        match self {
            Self::Expanded(stretch) => stretch.whole(),
            Self::BelowMesh(stretch) => stretch.whole(),
        }
    }

    pub fn offer(&self, trial: &TrialCost) -> Option<Offer> {
        match self {
            Self::Expanded(stretch) => stretch.offer(trial),
            Self::BelowMesh(stretch) => stretch.offer(trial),
        }
    }

    pub fn any_level(&self, trial: &TrialCost) -> Option<Offer> {
        match self {
            Self::Expanded(stretch) => stretch.any_level(trial),
            Self::BelowMesh(stretch) => stretch.any_level(trial),
        }
    }
}
