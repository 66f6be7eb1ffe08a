//! Intervals with exact ends.

use rug::Rational;

use crate::expr::{Expr, Ranges, Side};
use crate::number::{Big, Float, Interval, Signs};

/// A finite float as an exact constant.
pub fn exact<F: Float>(value: &F) -> Option<Expr> {
    let value = value.to_mpfr();
    let is_short = value.get_exp().is_none_or(|exponent| exponent.abs() < 1 << 16);
    is_short.then(|| value.to_rational())?.map(Expr::rational)
}

/// An open interval with exact ends; `None` is infinite.
#[derive(Clone, Debug)]
pub struct Span(pub [Option<Expr>; 2]);

impl Span {
    pub fn between(from: &Expr, to: &Expr) -> Self {
        Self([Some(from.clone()), Some(to.clone())])
    }

    /// The inside of an interval, if that is finite.
    pub fn exactly<F: Float>(interval: &Interval<F>) -> Option<Self> {
        Some(Self::between(&exact(interval.lo())?, &exact(interval.hi())?))
    }

    pub fn end(&self, side: Side) -> Option<&Expr> {
        self.0[side as usize].as_ref()
    }

    /// The same span with one end moved.
    pub fn with(&self, side: Side, end: &Expr) -> Self {
        let mut ends = self.0.clone();
        ends[side as usize] = Some(end.clone());
        Self(ends)
    }

    /// The positive distances between two of its points.
    pub fn distances(&self) -> Self {
        let [from, to] = &self.0;
        Self([Some(Expr::int(0)), from.as_ref().zip(to.as_ref()).map(|(from, to)| to - from)])
    }

    /// The signs of the distance from `point` out to one end.
    pub fn room(&self, ranges: &Ranges, point: &Expr, side: Side) -> Signs {
        let room = |end: &Expr| ranges.signs(&((end - point) * Expr::int(side.direction())));
        self.end(side).map_or(Signs::POSITIVE, room)
    }

    /// Whether a constant lies inside for every value of the parameters.
    pub fn holds_point(&self, ranges: &Ranges, point: &Expr) -> bool {
        Side::BOTH.into_iter().all(|side| self.room(ranges, point, side) == Signs::POSITIVE)
    }

    /// A rational bound on a finite end, from inside the span.
    pub fn inner_bound(&self, ranges: &Ranges, side: Side) -> Option<Rational> {
        let end = self.end(side)?;
        if let Some(value) = end.number() {
            return Some(value.clone());
        }
        let range = ranges.value(end)?;
        if side == Side::Left { range.hi() } else { range.lo() }.to_rational()
    }

    /// A closed interval that holds the span for every value of the parameters.
    pub fn outer<F: Float>(&self, ranges: &Ranges) -> Interval<F> {
        let end = |side| self.end(side).and_then(|end| ranges.enclose::<F>(end));
        let [from, to] = Side::BOTH.map(|side| end(side).unwrap_or_else(Interval::entire));
        Interval::new(from.lo().clone(), to.hi().clone())
    }
}

/// A closed interval with exact ends, often a single point.
#[derive(Clone, Debug)]
pub struct Spot {
    pub from: Expr,
    pub to: Expr,
}

impl Spot {
    pub fn point(at: Expr) -> Self {
        Self { from: at.clone(), to: at }
    }

    pub fn as_point(&self) -> Option<&Expr> {
        (self.from == self.to).then_some(&self.from)
    }

    /// An interval that holds the spot for every value of the parameters.
    pub fn range(&self, ranges: &Ranges) -> Interval<Big> {
        let end = |end: &Expr| ranges.value(end).unwrap_or_else(Interval::entire);
        end(&self.from).hull(&end(&self.to))
    }
}
