//! The stretches between the mesh and the two ends. See `proofs/ends.md`.

use super::Setting;
use crate::expr::{Expr, Series, Side, Tail};
use crate::kernel::context::Span;
use crate::kernel::integral::{integrate, majorant};
use crate::kernel::sign::{prove_between_kinks, smooth};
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

    pub fn between<F: Float>(range: &Interval<F>) -> Option<Self> {
        Some(Self { lo: exact(range.lo())?, hi: exact(range.hi())? })
    }
}

pub fn exact<F: Float>(value: &F) -> Option<Expr> {
    Big::from_mpfr(&value.to_mpfr(), true)
        .to_rational()
        .filter(|_| F::bits() <= Big::bits())
        .map(Expr::rational)
}

/// What an end's stretch can offer a minimiser, for every L between the bounds.
#[derive(Clone, Debug)]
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

/// The solutions on a tail that vanish against s at its end: zeta' and g0' on the right.
pub struct Recessive<'a> {
    pub tail: Tail<'a>,
    pub series: [Series; 2],
    terms: usize,
}

impl<'a> Setting<'a> {
    pub fn tail(
        &self,
        side: Side,
        edge: &Expr,
        origin: Option<f64>,
        terms: usize,
    ) -> Option<Tail<'a>> {
        let (context, domain) = (self.context(), &self.process().domain);
        domain.holds_point(context, edge).then_some(())?;
        let default = || domain.0.iter().flatten().next().cloned().unwrap_or_else(|| Expr::int(0));
        let origin = origin.as_ref().and_then(exact).unwrap_or_else(default);
        Tail::eventual(&context.ranges, side, domain.end(side), terms + 2).beyond(edge, &origin)
    }

    pub fn recessive(
        &self,
        side: Side,
        edge: &Expr,
        origin: Option<f64>,
        terms: usize,
    ) -> Option<Recessive<'a>> {
        let tail = self.tail(side, edge, origin, terms)?;
        let solve = |source: Expr| {
            let series = integrate(&tail, &-&self.process().rate, &tail.expand(&source)?, terms)?
                .finite()?;
            Some(if side == Side::Right { series } else { series.neg() })
        };
        let [time, cost] = self.sources();
        let series = [solve(time)?, solve(cost)?];
        Some(Recessive { tail, series, terms })
    }

    /// Whether every pair inside an end's stretch costs more than L, when crossing it gains at most `gain`.
    pub(super) fn outweighs(&self, side: Side, edge: &Expr, gain: &Interval<Big>) -> bool {
        let inner = if side == Side::Left { Side::Right } else { Side::Left };
        let stretch = self.process().domain.with(inner, edge);
        exact(&gain.magnitude().times(1.001)).is_some_and(|gain| {
            prove_between_kinks(self.context(), &(&self.fixed - gain), &stretch, Signs::POSITIVE)
                .holds()
        })
    }
}

impl Recessive<'_> {
    pub fn values(&self) -> Option<[Interval<Big>; 2]> {
        Some([self.tail.at_start(&self.series[0])?, self.tail.at_start(&self.series[1])?])
    }

    /// Q' + g0' - L zeta' on the left, and the same with P' on the right.
    pub fn slope(&self, setting: &Setting, level: &Expr) -> Option<Series> {
        let tail = &self.tail;
        let cost = tail.add(&tail.expand(&setting.slope(tail.side()))?, &self.series[1])?;
        tail.sub(&cost, &tail.mul(&Series::constant(level), &self.series[0])?)
    }

    fn total(&self, series: &Series) -> Option<Interval<Big>> {
        self.tail.at_start(&integrate(&self.tail, &Expr::int(0), series, self.terms)?.finite()?)
    }

    /// The cost and the time of the whole stretch; with an exact level, `cost - L time` and zero.
    pub fn totals(&self, setting: &Setting, exact: Option<&Expr>) -> Option<[Interval<Big>; 2]> {
        let cost = self.total(&self.slope(setting, exact.unwrap_or(&Expr::int(0)))?)?;
        Some([cost, if exact.is_some() { Interval::zero() } else { self.total(&self.series[0])? }])
    }

    pub fn cell(&self, setting: &Setting, level: &Level) -> Option<Cell> {
        let signs = |level: &Expr| self.slope(setting, level).map(|slope| self.tail.signs(&slope));
        // The time is positive on the right and negative on the left, so try both bounds there.
        let right = self.tail.side() == Side::Right;
        if signs(&level.hi)? == Signs::POSITIVE && (right || signs(&level.lo)? == Signs::POSITIVE) {
            return Some(Cell::Excluded);
        }
        let falls =
            signs(&level.lo)? == Signs::NEGATIVE && (right || signs(&level.hi)? == Signs::NEGATIVE);
        (falls && setting.split().is_separable()).then_some(())?;
        let [cost, time] =
            self.totals(setting, Some(&level.lo).filter(|_| level.lo == level.hi))?;
        Some(Cell::Candidate { at_end: true, cost, time, slope: None })
    }
}

/// The stretch (a, l], seen from the values of Q' + g0' and of zeta' at l.
pub struct LeftEnd<'s, 'a> {
    setting: &'s Setting<'a>,
    span: Span,
    tail: Option<Tail<'a>>,
    terms: usize,
    cost: Interval<Big>,
    time: Interval<Big>,
}

impl<'a> Setting<'a> {
    /// `None` unless Q' is continuous on the stretch.
    pub fn left_end(
        &self,
        edge: &Expr,
        origin: Option<f64>,
        terms: usize,
        [cost, time]: [Interval<Big>; 2],
    ) -> Option<LeftEnd<'_, 'a>> {
        let span = self.process().domain.with(Side::Right, edge);
        let inside = self.process().domain.holds_point(self.context(), edge);
        let tail = self.tail(Side::Left, edge, origin, terms);
        (inside && smooth(self.context(), &self.split().bottom, &span, 1).holds())
            .then_some(LeftEnd { setting: self, span, tail, terms, cost, time })
    }
}

impl LeftEnd<'_, '_> {
    fn slope_at_edge(&self, level: &Expr) -> Option<Interval<Big>> {
        Some(self.cost.sub(&self.time.mul(&self.setting.context().ranges.value(level)?)))
    }

    /// 2 f / sigma^2 on the stretch, or a bound on its size.
    fn source(&self, f: &Expr, bound: bool) -> Option<Series> {
        let tail = self.tail.as_ref()?;
        let series = tail.expand(&self.setting.process().source(f))?;
        if bound { majorant(tail, &series) } else { Some(series) }
    }

    fn at_edge(&self, rate: &Expr, integrand: &Series) -> Option<Interval<Big>> {
        let tail = self.tail.as_ref()?;
        tail.at_start(&integrate(tail, rate, integrand, self.terms)?.finite()?)
    }

    /// The integral over the stretch of the solution with source f and the given value at l; or,
    /// with `bound`, a bound on the integral of its size.
    fn total(&self, f: &Expr, value: &Interval<Big>, bound: bool) -> Option<Interval<Big>> {
        let tail = self.tail.as_ref()?;
        let reach = integrate(
            tail,
            &self.setting.process().rate,
            &Series::constant(&Expr::int(1)),
            self.terms,
        )?
        .finite()?;
        let inner = self.at_edge(&Expr::int(0), &tail.mul(&self.source(f, bound)?, &reach)?)?;
        let total = tail
            .at_start(&reach)?
            .mul(&if bound { value.abs() } else { value.clone() })
            .add(&inner);
        Some(if bound { total.hull(&total.neg()) } else { total })
    }

    /// The cost and the time of the whole stretch; with an exact level, `cost - L time` and zero.
    pub fn totals(&self, exact: Option<&Expr>, bound: bool) -> Option<[Interval<Big>; 2]> {
        let rest = &self.setting.rest[0];
        Some(match exact {
            Some(level) => {
                [self.total(&(rest - level), &self.slope_at_edge(level)?, bound)?, Interval::zero()]
            }
            None => [
                self.total(rest, &self.cost, bound)?,
                self.total(&Expr::int(1), &self.time, bound)?,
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
        let drift = self.at_edge(
            &-&self.setting.process().rate,
            &self.source(&(&self.setting.rest[0] - level), true)?,
        )?;
        Some(self.slope_at_edge(level)?.add(&drift.hull(&drift.neg())))
    }

    fn keeps_sign(&self, level: &Expr, sign: Signs) -> bool {
        self.slope_at_edge(level).is_some_and(|slope| slope.signs() == sign)
            && (self.rest_is(level, sign.or(Signs::ZERO))
                || self.damped_slope(level).is_some_and(|slope| slope.signs() == sign))
    }

    /// The range of v on the stretch, where s is bounded above and below.
    fn slope(&self, level: &Level) -> Option<Interval<Big>> {
        let tail = self.tail.as_ref()?;
        let swing = self.at_edge(
            &Expr::int(0),
            &majorant(tail, &tail.expand(&self.setting.process().rate)?)?,
        )?;
        Some(
            self.damped_slope(&level.lo)?
                .hull(&self.damped_slope(&level.hi)?)
                .mul(&swing.hull(&swing.neg()).exp()),
        )
    }

    pub fn cell(&self, level: &Level) -> Option<Cell> {
        if self.keeps_sign(&level.hi, Signs::POSITIVE) {
            return Some(Cell::Excluded);
        }
        let at_end =
            self.setting.split().is_separable() && self.keeps_sign(&level.lo, Signs::NEGATIVE);
        let [cost, time] =
            self.totals(Some(&level.lo).filter(|_| level.lo == level.hi), !at_end)?;
        Some(Cell::Candidate {
            at_end,
            cost,
            time,
            slope: if at_end { None } else { self.slope(level) },
        })
    }
}
