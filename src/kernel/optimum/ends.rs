//! The stretches between the mesh and the two ends. See `proofs/ends.md`.

use super::Setting;
use crate::expr::{Expr, Series, Side};
use crate::kernel::context::{Context, Span, exact};
use crate::kernel::sign::{prove_between_kinks, smooth};
use crate::kernel::stretch::{Recessive, Stretch};
use crate::kernel::witness::Tails;
use crate::number::{Big, Float, Interval, Signs};

/// Bounds on the trial cost L. They are the same formula where L is known exactly.
#[derive(Clone, Debug)]
pub struct Level {
    pub lo: Expr,
    pub hi: Expr,
}

impl Level {
    pub fn exact(value: Expr) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    pub fn range(&self, context: &Context) -> Option<Interval<Big>> {
        Some(context.ranges.value(&self.lo)?.hull(&context.ranges.value(&self.hi)?))
    }

    fn value(&self) -> Option<&Expr> {
        (self.lo == self.hi).then_some(&self.lo)
    }

    pub fn between<F: Float>(range: &Interval<F>) -> Option<Self> {
        Some(Self { lo: exact(range.lo())?, hi: exact(range.hi())? })
    }
}

/// What an end's stretch can offer a minimiser, for every L between the bounds.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a proof has two")]
pub enum Cell {
    /// A pair with a level here is strictly worse than the pair that stops at the mesh.
    Excluded,
    Candidate {
        /// The end itself is strictly best. Otherwise any level of the stretch may be.
        at_end: bool,
        /// Going from the mesh to that level adds `cost - L time` to c1 + U(z) - U(y), apart from N.
        cost: Interval<Big>,
        time: Interval<Big>,
        /// The range of v on the stretch, where it is known.
        slope: Option<Interval<Big>>,
    },
}

impl Setting<'_> {
    /// Whether every pair inside an end's stretch costs more than L, when crossing it gains at most `gain`.
    pub(super) fn outweighs(&self, side: Side, edge: &Expr, gain: &Interval<Big>) -> bool {
        let inner = if side == Side::Left { Side::Right } else { Side::Left };
        let stretch = self.process().domain.with(inner, edge);
        exact(&gain.magnitude().times(1.001)).is_some_and(|gain| {
            prove_between_kinks(self.context(), &(&self.fixed - gain), &stretch, Signs::POSITIVE)
                .holds()
        })
    }

    /// Q' + g0' - L zeta' on the left, and the same with P' on the right.
    fn slope_on(
        &self,
        Recessive { stretch: Stretch { tail, .. }, series, .. }: &Recessive,
        level: &Expr,
    ) -> Option<Series> {
        let cost = tail.add(&tail.expand(&self.slope(tail.side()))?, &series[1])?;
        tail.sub(&cost, &tail.mul(&Series::constant(level), &series[0])?)
    }

    /// The cost and the time of a whole stretch; with an exact level, `cost - L time` and zero.
    pub fn totals(
        &self,
        solutions: &Recessive,
        exact: Option<&Expr>,
    ) -> Option<[Interval<Big>; 2]> {
        let cost =
            solutions.stretch.total(&self.slope_on(solutions, exact.unwrap_or(&Expr::int(0)))?)?;
        Some([
            cost,
            if exact.is_some() {
                Interval::zero()
            } else {
                solutions.stretch.total(&solutions.series[0])?
            },
        ])
    }

    /// Whether P is smooth and c0 - A P exceeds `level` on all of `span`. Then (P' + U')/s falls there.
    pub(super) fn is_dear(&self, span: &Span, level: &Expr) -> bool {
        prove_between_kinks(self.context(), &(&self.rest[1] - level), span, Signs::POSITIVE).holds()
            && self.is_smooth(Side::Right)
    }

    /// What a stretch offers, where the solutions for [`Self::loads`] are known on it.
    pub fn cell(&self, solutions: &Recessive, level: &Level) -> Option<Cell> {
        let tail = &solutions.stretch.tail;
        let signs = |level: &Expr| self.slope_on(solutions, level).map(|slope| tail.signs(&slope));
        // On the right v falls as L rises, so one bound settles each sign.
        let right = tail.side() == Side::Right;
        if signs(&level.hi)? == Signs::POSITIVE && (right || signs(&level.lo)? == Signs::POSITIVE) {
            return Some(Cell::Excluded);
        }
        // An exact level is only ever shown to be too low, for which a tie with the edge will do.
        if level.value().and_then(signs) == Some(Signs::ZERO) {
            return Some(Cell::Excluded);
        }
        if right
            && self.is_dear(
                &self.process().domain.with(Side::Left, &solutions.stretch.edge),
                &level.hi,
            )
            && self.decays(&self.slope(Side::Right), Side::Right)
        {
            return Some(Cell::Excluded);
        }
        let falls =
            signs(&level.lo)? == Signs::NEGATIVE && (right || signs(&level.hi)? == Signs::NEGATIVE);
        let at_end = self.split().is_separable();
        (falls && (at_end || !right)).then_some(())?;
        // With a coupled cost any part of the stretch may be best.
        let [cost, time] = self.totals(solutions, level.value())?;
        let [cost, time] = match at_end {
            true => [cost, time],
            false => [
                cost.sub(&time.mul(&level.range(self.context())?)).hull(&Interval::zero()),
                Interval::zero(),
            ],
        };
        Some(Cell::Candidate { at_end, cost, time, slope: None })
    }
}

/// The stretch (a, l], seen from the values of Q' + g0' and of zeta' at l.
pub struct LeftEnd<'s, 'a> {
    setting: &'s Setting<'a>,
    span: Span,
    stretch: Option<Stretch<'a>>,
    cost: Interval<Big>,
    time: Interval<Big>,
}

impl<'a> Setting<'a> {
    /// `None` unless Q' is continuous on the stretch.
    pub fn left_end(
        &self,
        edge: &Expr,
        tails: Tails,
        [cost, time]: [Interval<Big>; 2],
    ) -> Option<LeftEnd<'_, 'a>> {
        let span = self.process().domain.with(Side::Right, edge);
        let inside = self.process().domain.holds_point(self.context(), edge);
        let stretch = Stretch::new(self.problem, Side::Left, edge, tails);
        (inside && smooth(self.context(), &self.split().bottom, &span, 1).holds())
            .then_some(LeftEnd { setting: self, span, stretch, cost, time })
    }
}

impl LeftEnd<'_, '_> {
    fn slope_at_edge(&self, level: &Expr) -> Option<Interval<Big>> {
        Some(self.cost.sub(&self.time.mul(&self.setting.context().ranges.value(level)?)))
    }

    /// The cost and the time of the whole stretch; with an exact level, `cost - L time` and zero.
    /// With `bound`, intervals that hold those of any part.
    pub fn totals(&self, exact: Option<&Expr>, bound: bool) -> Option<[Interval<Big>; 2]> {
        let (rest, stretch) = (&self.setting.rest[0], self.stretch.as_ref()?);
        Some(match exact {
            Some(level) => [
                stretch.carried(&(rest - level), &self.slope_at_edge(level)?, bound)?,
                Interval::zero(),
            ],
            None => [
                stretch.carried(rest, &self.cost, bound)?,
                stretch.carried(&Expr::int(1), &self.time, bound)?,
            ],
        })
    }

    /// Whether r - L keeps an allowed sign on the stretch.
    fn rest_is(&self, level: &Expr, allowed: Signs) -> bool {
        prove_between_kinks(
            self.setting.context(),
            &(&self.setting.rest[0] - level),
            &self.span,
            allowed,
        )
        .holds()
    }

    /// The range of v(x) s(l) / s(x) on the stretch, where M is finite at the end.
    fn damped_slope(&self, level: &Expr) -> Option<Interval<Big>> {
        self.setting.ends[0].speed.filter(|finite| *finite)?;
        let stretch = self.stretch.as_ref()?;
        let change =
            stretch.tail.at_start(&stretch.mass(&(&self.setting.rest[0] - level), true)?)?;
        Some(self.slope_at_edge(level)?.add(&change.symmetric()))
    }

    fn keeps_sign(&self, level: &Expr, sign: Signs) -> bool {
        self.slope_at_edge(level).is_some_and(|slope| slope.signs() == sign)
            && (self.rest_is(level, sign.or(Signs::ZERO))
                || self.damped_slope(level).is_some_and(|slope| slope.signs() == sign))
    }

    /// The range of v on the stretch, where s is bounded away from zero.
    fn slope(&self, level: &Level) -> Option<Interval<Big>> {
        let stretch = self.stretch.as_ref()?;
        let swing = stretch.swing(true).or_else(|| {
            let rate = stretch.tail.signs(&stretch.tail.expand(&self.setting.process().rate)?);
            rate.within(Signs::NON_POSITIVE).then(|| Interval::between(0.0, f64::INFINITY))
        })?;
        Some(self.damped_slope(&level.lo)?.hull(&self.damped_slope(&level.hi)?).mul(&swing.exp()))
    }

    /// A bound above on v, a little above its value at the edge. It needs nothing of s or M.
    fn capped_slope(&self, level: &Level) -> Option<Interval<Big>> {
        let at_edge = self.slope_at_edge(&level.lo)?;
        let cap = at_edge.hi().add(&at_edge.magnitude().times(1.0 / 256.0));
        let raised = &level.lo - exact(&cap)? * &self.setting.process().drift.value;
        (*at_edge.hi() <= cap && self.rest_is(&raised, Signs::NON_POSITIVE))
            .then(|| Interval::new(Big::of(f64::NEG_INFINITY), cap))
    }

    pub fn cell(&self, level: &Level) -> Option<Cell> {
        if self.keeps_sign(&level.hi, Signs::POSITIVE) {
            return Some(Cell::Excluded);
        }
        let at_end =
            self.setting.split().is_separable() && self.keeps_sign(&level.lo, Signs::NEGATIVE);
        let [cost, time] = self.totals(level.value(), !at_end)?;
        let slope = (!at_end).then(|| self.slope(level).or_else(|| self.capped_slope(level)));
        Some(Cell::Candidate { at_end, cost, time, slope: slope.flatten() })
    }
}
