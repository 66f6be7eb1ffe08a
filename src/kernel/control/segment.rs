//! Open intervals and single points, with exact ends. See "Zones" in `proofs/tariffs.md`.

use crate::expr::{Expr, Ranges, Side};
use crate::kernel::basis::span::Span;
use crate::number::{Float, Interval, Signs};

/// The sizes, or the levels, between two breaks; or one break.
#[derive(Clone, Debug)]
pub enum Segment {
    Tier(Span),
    Break(Expr),
}

/// What two sets have in common.
pub enum Common<T> {
    Exactly(T),
    Nothing,
}

impl Segment {
    pub fn as_break(&self) -> Option<&Expr> {
        if let Self::Break(point) = self { Some(point) } else { None }
    }

    /// `None` if it is infinite.
    pub fn end(&self, side: Side) -> Option<&Expr> {
        match self {
            Self::Tier(span) => span.end(side),
            Self::Break(point) => Some(point),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Tier(Span([from, to])) => {
                Self::Tier(Span([to, from].map(|end| end.as_ref().map(|end| -end))))
            }
            Self::Break(point) => Self::Break(-point),
        }
    }

    /// The sums of a point of each.
    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Break(this), Self::Break(other)) => Self::Break(this + other),
            _ => Self::Tier(Span(Side::BOTH.map(|side| Some(self.end(side)? + other.end(side)?)))),
        }
    }

    /// The signs of the distance by which this reaches beyond `other` on one side.
    pub fn overhang(&self, ranges: &Ranges, other: &Self, side: Side) -> Signs {
        match (self.end(side), other.end(side)) {
            (None, None) => Signs::ZERO,
            (None, Some(_)) => Signs::POSITIVE,
            (Some(_), None) => Signs::NEGATIVE,
            (Some(this), Some(other)) => {
                ranges.signs(&((this - other) * Expr::int(side.direction())))
            }
        }
    }

    /// Whether `other` is shown to lie in the closure of this.
    pub fn encloses(&self, ranges: &Ranges, other: &Self) -> bool {
        Side::BOTH
            .into_iter()
            .all(|side| self.overhang(ranges, other, side).within(Signs::NON_NEGATIVE))
    }

    /// Whether `other` is shown to lie in this.
    pub fn contains(&self, ranges: &Ranges, other: &Self) -> bool {
        match (self, other) {
            (Self::Tier(span), Self::Break(point)) => span.holds_point(ranges, point),
            _ => self.encloses(ranges, other),
        }
    }

    /// The intersection. `None` if some ends could not be put in order.
    pub fn meet(&self, ranges: &Ranges, other: &Self) -> Option<Common<Self>> {
        match (self, other) {
            (Self::Break(this), Self::Break(other)) => match ranges.signs(&(this - other)) {
                Signs::ZERO => Some(Common::Exactly(self.clone())),
                signs => (!signs.meets(Signs::ZERO)).then_some(Common::Nothing),
            },
            (Self::Break(point), Self::Tier(span)) | (Self::Tier(span), Self::Break(point)) => {
                let room = Side::BOTH.map(|side| span.room(ranges, point, side));
                match room == [Signs::POSITIVE; 2] {
                    true => Some(Common::Exactly(Self::Break(point.clone()))),
                    false => (room.iter().any(|room| room.within(Signs::NON_POSITIVE)))
                        .then_some(Common::Nothing),
                }
            }
            (Self::Tier(_), Self::Tier(_)) => {
                let [from, to] = Side::BOTH.map(|side| match self.overhang(ranges, other, side) {
                    signs if signs.within(Signs::NON_POSITIVE) => Some(self.end(side).cloned()),
                    signs => signs.within(Signs::NON_NEGATIVE).then(|| other.end(side).cloned()),
                });
                let span = Span([from?, to?]);
                let length = span.end(Side::Left).map(|from| span.room(ranges, from, Side::Right));
                match length.unwrap_or(Signs::POSITIVE) {
                    Signs::POSITIVE => Some(Common::Exactly(Self::Tier(span))),
                    signs => signs.within(Signs::NON_POSITIVE).then_some(Common::Nothing),
                }
            }
        }
    }

    /// An interval that holds it, for every value of the parameters.
    pub fn outer<F: Float>(&self, ranges: &Ranges) -> Interval<F> {
        match self {
            Self::Tier(span) => span.outer(ranges),
            Self::Break(point) => ranges.enclose(point).unwrap_or_else(Interval::entire),
        }
    }

    /// An interval within the closure of a tier, for every value of the parameters.
    pub fn inner<F: Float>(&self, ranges: &Ranges) -> Option<Interval<F>> {
        let end = |side: Side, infinity: f64| match self.end(side) {
            Some(end) => {
                let end = ranges.enclose::<F>(end)?;
                Some(if side == Side::Left { end.hi() } else { end.lo() }.clone())
            }
            None => Some(F::of(infinity)),
        };
        let (from, to) = (end(Side::Left, f64::NEG_INFINITY)?, end(Side::Right, f64::INFINITY)?);
        (from < to).then(|| Interval::new(from, to))
    }
}
