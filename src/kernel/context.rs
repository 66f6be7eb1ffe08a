//! What a run may spend, and the parameter values that its statements cover.

use std::time::Instant;

use super::findings::Enclosure;
use crate::expr::{Expr, Ranges, Side, Tail};
use crate::number::{Big, Float, Interval, decimal};

/// The most bits that a witness may ask for.
pub const MAX_BITS: u32 = 8192;

/// The limits of a run. Running out gives "undecided", never a wrong answer.
#[derive(Clone, Debug)]
pub struct Options {
    /// Enclosures should be no wider than 10^-digits of their values.
    pub digits: u32,
    pub deadline: Option<Instant>,
    /// The threads that a family of models may use.
    pub threads: usize,
    /// The most cells in one subdivision.
    pub cells: usize,
    /// The most bits that the search may use.
    pub bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { digits: 9, deadline: None, threads: 1, cells: 4000, bits: MAX_BITS }
    }
}

impl Options {
    pub fn out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

#[derive(Clone, Debug)]
pub struct Context {
    pub ranges: Ranges,
    pub options: Options,
}

/// A finite float as an exact constant.
pub fn exact<F: Float>(value: &F) -> Option<Expr> {
    let value = value.to_mpfr();
    value
        .get_exp()
        .is_none_or(|exponent| exponent.abs() < 1 << 16)
        .then(|| value.to_rational())?
        .map(Expr::rational)
}

/// An open interval with exact ends; `None` is infinite.
#[derive(Clone, Debug)]
pub struct Span(pub [Option<Expr>; 2]);

impl Span {
    pub fn end(&self, side: Side) -> Option<&Expr> {
        self.0[side as usize].as_ref()
    }

    /// The same span with one end moved.
    pub fn with(&self, side: Side, end: &Expr) -> Self {
        let mut ends = self.0.clone();
        ends[side as usize] = Some(end.clone());
        Self(ends)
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
}

impl Context {
    /// The same context with one more symbol.
    pub fn with(&self, name: &str, range: Interval<Big>) -> (Self, Expr) {
        let symbol = Expr::parameter(name, range.certainly_positive());
        (Self { ranges: self.ranges.with(name, range), options: self.options.clone() }, symbol)
    }

    /// Tries `rule` on the eventual behaviour at one end of `span`, with few terms and then more.
    pub fn eventually<T>(
        &self,
        span: &Span,
        side: Side,
        rule: impl Fn(&Tail) -> Option<T>,
    ) -> Option<T> {
        for depth in [2, 6, 14].into_iter().take_while(|_| !self.options.out_of_time()) {
            let tail = Tail::eventual(&self.ranges, side, span.end(side), depth);
            let tail = tail.until(self.options.deadline);
            let found = rule(&tail);
            if found.is_some() || tail.is_torn() {
                return found;
            }
        }
        None
    }

    pub fn range(&self, spot: &Spot) -> Interval<Big> {
        let end = |end: &Expr| self.ranges.value(end).unwrap_or_else(Interval::entire);
        end(&spot.from).hull(&end(&spot.to))
    }

    pub fn enclosure(&self, spot: &Spot) -> Enclosure {
        if let Some(value) = spot.as_point().and_then(Expr::number) {
            let text = decimal::exact(value);
            if !text.contains('/') {
                return Enclosure(text.clone(), text);
            }
        }
        Enclosure::of(&self.range(spot), 15)
    }

    /// A constant, for a message.
    pub fn show(&self, constant: &Expr) -> String {
        let text = constant.number().map_or_else(|| constant.brief(""), decimal::exact);
        match self.ranges.value(constant) {
            Some(range) if text.is_empty() || text.len() > 24 => {
                format!("about {}", decimal::rough(&range.mid()))
            }
            _ => text,
        }
    }

    /// Where a spot is, for a message: "x = 1/3", or "a point in [1.41421, 1.41422]".
    pub fn locate(&self, name: &str, spot: &Spot) -> String {
        match spot.as_point() {
            Some(point) => format!("{name} = {}", self.show(point)),
            None => {
                let Enclosure(lo, hi) = Enclosure::of(&self.range(spot), 7);
                format!("some {name} in [{lo}, {hi}]")
            }
        }
    }

    /// A span, for a message.
    pub fn show_span(&self, span: &Span) -> String {
        let end = |side, infinite: &str| {
            span.end(side).map_or_else(|| infinite.to_owned(), |end| self.show(end))
        };
        format!("({}, {})", end(Side::Left, "-inf"), end(Side::Right, "inf"))
    }
}
