//! Expanding a formula at an end of its range. See `proofs/tails.md`.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::HashMap;

use super::run::floors;
use super::tape::smooth;
use super::{Coefficient, Deadline, Expr, Func, Monomial, Node, Ranges, Series, Var};
use crate::number::{Big, Interval, Signs, Smooth};

/// The most operations on series that one tail may do.
const WORK: u32 = 20_000;

/// Which end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// 1 where x rises toward this end, and -1 where it falls.
    pub fn direction(self) -> i32 {
        if self == Self::Right { 1 } else { -1 }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Right { Self::Left } else { Self::Right }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Right { "right" } else { "left" }
    }
}

/// The last stretch before an end, in a coordinate t that tends to infinity there:
/// x = end -+ 1/t at a finite end, and x = origin +- t at an infinite one.
///
/// With a start T, all that is derived here holds for every t >= T. Without one, it holds for all
/// t beyond some point, which is not named.
pub struct Tail<'a> {
    pub(super) ranges: &'a Ranges,
    /// The number of exact terms kept.
    depth: usize,
    side: Side,
    finite: bool,
    /// The end if it is finite, and otherwise the origin.
    anchor: Expr,
    start: Option<Interval<Big>>,
    known: RefCell<HashMap<Expr, Option<Series>>>,
    /// Whether a sign was left open by the parameters' ranges, which more terms cannot cure.
    pub(super) torn: Cell<bool>,
    work: Cell<u32>,
    deadline: Deadline,
}

impl<'a> Tail<'a> {
    /// The eventual behaviour at `end`, where `None` is infinite.
    pub fn eventual(ranges: &'a Ranges, side: Side, end: Option<&Expr>, depth: usize) -> Self {
        let anchor = end.cloned().unwrap_or_else(|| Expr::int(0));
        let (start, known, torn, work, deadline) = Default::default();
        let finite = end.is_some();
        Self { ranges, depth, side, finite, anchor, start, known, torn, work, deadline }
    }

    /// The same tail, on which nothing more is derived after `deadline`.
    pub fn until(self, deadline: &Deadline) -> Self {
        Self { deadline: deadline.clone(), ..self }
    }

    /// The tail at the same end from the level `edge` on, the edge included. At an infinite end t
    /// counts from `origin`. `None` unless the edge lies between the two.
    pub fn beyond(&self, edge: &Expr, origin: &Expr) -> Option<Self> {
        let anchor = if self.finite { &self.anchor } else { origin };
        let distance = self.ranges.value(&((edge - anchor) * Expr::int(self.side.direction())))?;
        let start = if self.finite { distance.neg().recip()? } else { distance };
        let fresh = Self::eventual(self.ranges, self.side, None, self.depth).until(&self.deadline);
        let tail = Self {
            finite: self.finite,
            anchor: anchor.clone(),
            start: Some(start.clone()),
            ..fresh
        };
        (start.certainly_positive() && start.is_finite()).then_some(tail)
    }

    pub fn side(&self) -> Side {
        self.side
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn is_torn(&self) -> bool {
        self.torn.get()
    }

    pub fn is_finite(&self) -> bool {
        self.finite
    }

    pub(super) fn start(&self) -> Option<&Interval<Big>> {
        self.start.as_ref()
    }

    pub(super) fn spend(&self) -> Option<()> {
        let late = self.deadline.passed();
        (self.work.replace(self.work.get().saturating_add(1)) < WORK && !late).then_some(())
    }

    /// |dx/dt|.
    pub fn jacobian(&self) -> Monomial {
        Monomial::power(if self.finite { -2 } else { 0 })
    }

    /// log log ... t with `depth` logarithms, where that is positive on the tail.
    pub fn iterated_log(&self, depth: usize) -> Option<Monomial> {
        let level =
            |start: &Interval<Big>| (0..depth).try_fold(start.clone(), |level, _| level.log());
        let positive = self
            .start()
            .is_none_or(|start| level(start).is_some_and(|level| level.certainly_positive()));
        positive.then(|| Monomial::iterated_log(depth))
    }

    /// A formula in x on the tail; `None` where it may be undefined, or is beyond these rules.
    pub fn expand(&self, formula: &Expr) -> Option<Series> {
        if formula.is_constant() {
            return Some(Series::constant(formula));
        }
        if let Some(series) = self.known.borrow().get(formula) {
            return series.clone();
        }
        let mut series = self.compute(formula);
        // The shape of a formula can show a sign that its parts' bounds have lost.
        if let Some(Series(terms)) = &mut series
            && let [(_, Coefficient::Bounded(range))] = terms.as_mut_slice()
            && formula.signs().within(Signs::NON_NEGATIVE)
        {
            *range = range.non_negative_part();
        }
        self.known.borrow_mut().insert(formula.clone(), series.clone());
        series
    }

    fn compute(&self, formula: &Expr) -> Option<Series> {
        match formula.node() {
            Node::Var(Var::X, _) => {
                let sign = if self.finite { -1 } else { 1 };
                let step = Coefficient::Exact(Expr::int(sign * self.side.direction()));
                self.add(
                    &Series::constant(&self.anchor),
                    &Series::term(Monomial::power(sign), step),
                )
            }
            Node::Sum(terms) => {
                let mut all = Vec::new();
                for (term, factor) in terms {
                    let mut series = self.expand(term)?;
                    if *factor != 1 {
                        series =
                            self.mul(&series, &Series::constant(&Expr::rational(factor.clone())))?;
                    }
                    all.extend(series.0);
                }
                self.collect(all)
            }
            Node::Product(factors) => {
                let mut powers = factors.iter().map(|(base, exponent)| match base.node() {
                    Node::E => self.exp(&self.expand(exponent)?),
                    _ => self.pow(&self.expand(base)?, exponent),
                });
                let first = powers.next()??;
                powers.try_fold(first, |product, power| self.mul(&product, &power?))
            }
            Node::Call(function, argument) => self.call(*function, &self.expand(argument)?),
            Node::Max(..) | Node::If(..) => {
                let (condition, negative, otherwise) = formula.switch()?;
                match self.signs(&self.expand(&condition)?) {
                    Signs::NEGATIVE => self.expand(negative),
                    signs if signs.within(Signs::NON_NEGATIVE) => self.expand(otherwise),
                    _ => {
                        let (a, b) = (self.expand(negative)?, self.expand(otherwise)?);
                        let leaders = [&a, &b]
                            .into_iter()
                            .filter_map(|series| Some(series.leader()?.0.clone()));
                        let scale =
                            self.add_all(leaders.map(Series::monomial))?.leader()?.0.clone();
                        let (a, b) = (self.ratio(&a, &scale)?, self.ratio(&b, &scale)?);
                        Series::bounded(
                            scale,
                            if matches!(formula.node(), Node::Max(..)) {
                                a.max(&b)
                            } else {
                                a.hull(&b)
                            },
                        )
                    }
                }
            }
            _ => None,
        }
    }

    fn add_all(&self, parts: impl IntoIterator<Item = Series>) -> Option<Series> {
        self.collect(parts.into_iter().flat_map(|part| part.0))
    }

    /// The terms that grow, and the rest.
    fn split(&self, series: &Series) -> Option<(Series, Series)> {
        let mut count = 0;
        while count < series.0.len() && self.compare(&series.0[count].0, &Monomial::one())?.is_gt()
        {
            count += 1;
        }
        Some((Series(series.0[..count].to_vec()), Series(series.0[count..].to_vec())))
    }

    /// Taylor's formula for `function` of a series with no growing term. `shape` is the same
    /// function as a formula, applied to the argument that it is given.
    fn analytic(
        &self,
        function: &Smooth<Big>,
        shape: impl Fn(&Expr) -> Expr,
        series: &Series,
    ) -> Option<Series> {
        let range = self.ratio(series, &Monomial::one())?;
        let (centre, small) = match series.leader() {
            Some((monomial, coefficient))
                if self.compare(monomial, &Monomial::one())? == Ordering::Equal =>
            {
                let Coefficient::Exact(centre) = coefficient else {
                    return Series::bounded(Monomial::one(), function.range(&range)?);
                };
                (centre.clone(), Series(series.0[1..].to_vec()))
            }
            _ => (Expr::int(0), series.clone()),
        };
        // The range holds the centre, since every smaller term's range holds zero.
        let order = if small.0.is_empty() { 0 } else { self.depth };
        let remainder = function.coefficients(&range, &Interval::one(), order)?.pop()?;
        if order == 0 {
            return Some(Series::constant(&shape(&centre)));
        }
        let mut derivative = shape(&Expr::var(Var::X, false));
        let mut coefficients = Vec::new();
        for k in 1..=order {
            coefficients.push(Series::constant(&derivative.substitute(Var::X, &centre)));
            if k < order {
                derivative = derivative.derivative(Var::X).expand().scaled(&(1, k).into());
            }
        }
        let last = Series::bounded(Monomial::one(), remainder)?;
        coefficients
            .iter()
            .rev()
            .try_fold(last, |sum, coefficient| self.add(coefficient, &self.mul(&sum, &small)?))
    }

    fn exp(&self, series: &Series) -> Option<Series> {
        let (large, rest) = self.split(series)?;
        let mut result = self.analytic(&Smooth::Exp, Expr::exp, &rest)?;
        for (monomial, coefficient) in &large.0 {
            let factor = match coefficient {
                Coefficient::Exact(factor) => factor.clone(),
                Coefficient::Bounded(range) => {
                    result = self.mul(
                        &result,
                        &Series::bounded(Monomial::one(), Interval::between(0.0, 1.0))?,
                    )?;
                    Expr::rational(range.hi().to_rational()?)
                }
            };
            result = result.shifted(&Monomial::exp(monomial, &factor));
        }
        Some(result)
    }

    /// A series to a constant power.
    pub fn pow(&self, series: &Series, exponent: &Expr) -> Option<Series> {
        let function = match exponent.integer() {
            Some(1) => return Some(series.clone()),
            Some(count @ 2..=16)
                if matches!(series.0.as_slice(), [(_, Coefficient::Exact(_)), _, ..]) =>
            {
                return (1..count).try_fold(series.clone(), |power, _| self.mul(&power, series));
            }
            Some(count) => Smooth::IntegerPower(count),
            None => Smooth::Power(self.ranges.value(exponent)?),
        };
        let Some((scale, _)) = series.leader() else {
            return (self.ranges.signs(exponent) == Signs::POSITIVE).then(Series::default);
        };
        let scale_power = scale.pow(exponent);
        if let [(_, Coefficient::Exact(value))] = series.0.as_slice() {
            let defined = match function {
                Smooth::IntegerPower(count) => count > 0 || self.ranges.signs(value).is_strict(),
                _ => self.ranges.signs(value) == Signs::POSITIVE,
            };
            return defined.then(|| Series::constant(&value.pow(exponent)).shifted(&scale_power));
        }
        let unit = series.shifted(&Monomial::one().div(scale));
        Some(self.analytic(&function, |u| u.pow(exponent), &unit)?.shifted(&scale_power))
    }

    fn log(&self, series: &Series) -> Option<Series> {
        let scale = &series.leader()?.0;
        self.iterated_log(scale.powers().count())?;
        let mut parts = vec![self.analytic(
            &Smooth::Log,
            Expr::log,
            &series.shifted(&Monomial::one().div(scale)),
        )?];
        parts.extend(
            scale
                .log_terms()
                .map(|(large, factor)| Series::term(large, Coefficient::Exact(factor.clone()))),
        );
        self.add_all(parts)
    }

    /// The floor is n where n <= u < n + 1, and is always u less a part of 1.
    fn floor(&self, u: &Series) -> Option<Series> {
        let Some(range) = self.ratio(u, &Monomial::one()) else {
            return self.add(u, &Series::bounded(Monomial::one(), Interval::between(-1.0, 0.0))?);
        };
        let values = floors(&range);
        let exactly = |whole: &Big| {
            let whole = Series::constant(&Expr::rational(whole.to_rational()?));
            let excess = self.sub(u, &whole)?;
            let shortfall = self.sub(&excess, &Series::constant(&Expr::int(1)))?;
            let holds = self.signs(&excess).within(Signs::NON_NEGATIVE)
                && self.signs(&shortfall) == Signs::NEGATIVE;
            holds.then_some(whole)
        };
        let exact = exactly(values.lo()).or_else(|| exactly(values.hi()));
        exact.or_else(|| Series::bounded(Monomial::one(), values))
    }

    fn call(&self, function: Func, u: &Series) -> Option<Series> {
        let Some(analytic) = smooth(function) else { return self.floor(u) };
        if function == Func::Log {
            return self.log(u);
        }
        if self.split(u)?.0.0.is_empty() {
            return self.analytic(&analytic, |v| Expr::call(function, v), u);
        }
        let recip = || self.pow(u, &Expr::int(-1));
        match (function, self.signs(u)) {
            (Func::Atan, Signs::NEGATIVE) => Some(self.call(function, &u.neg())?.neg()),
            (Func::Erfc, Signs::NEGATIVE) => {
                self.sub(&Series::constant(&Expr::int(2)), &self.call(function, &u.neg())?)
            }
            (Func::Atan, Signs::POSITIVE) => {
                let small = self.analytic(&Smooth::Atan, |v| Expr::call(function, v), &recip()?)?;
                self.sub(&Series::constant(&(Expr::pi() * Expr::half())), &small)
            }
            // For u > 0, erfc u = exp(-u^2) (1/u - 1/(2 u^3) + c/u^5) / sqrt(pi) with c in [0, 3/4].
            (Func::Erfc, Signs::POSITIVE) => {
                let recip = recip()?;
                let square = self.mul(&recip, &recip)?;
                let mut sum = Series::bounded(Monomial::one(), Interval::between(0.0, 0.75))?;
                for coefficient in [-Expr::half(), Expr::int(1)] {
                    sum = self.add(&self.mul(&sum, &square)?, &Series::constant(&coefficient))?;
                }
                let bell = self.exp(&self.mul(u, u)?.neg())?;
                let scale = self.mul(&recip, &Series::constant(&Expr::pi().sqrt().powi(-1)))?;
                self.mul(&self.mul(&sum, &scale)?, &bell)
            }
            _ => Series::bounded(Monomial::one(), analytic.range(&Interval::entire())?),
        }
    }
}
