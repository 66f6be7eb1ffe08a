//! Why a rule concluded what it did: a clause, a place and a cause.
//!
//! A reason explains a status and is no part of what is proved.

use rug::Rational;

use super::clause::Clause;
use super::orientation::Orientation;
use super::span::{Span, Spot};
use crate::expr::{Expr, Ranges, Side, Var};
use crate::number::{Big, Float, Interval};
use crate::statement::Ast;

/// The largest formula that is quoted.
const QUOTED_NODES: u32 = 60;

#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub clause: Clause,
    pub place: Place,
    pub cause: Cause,
    /// A value or a formula that the clause speaks of.
    pub quote: Option<Box<Quote>>,
}

/// How a clause stands, and if it is open, what stopped the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Holds,
    Fails,
    OutOfTime,
    /// Enclosures reach both sides of zero.
    Sign,
    /// The same, where ranges of parameters widen them.
    Ranges,
    /// The expansion at an end does not settle it.
    Expansion,
    /// Two values could not be told apart.
    Precision,
    /// No rule covers a formula of this shape.
    NoRule,
    NoWitness,
    BadWitness,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Unplaced,
    End(Side),
    /// Some value of a variable from one constant to another, both included.
    At(Var, Box<[Quote; 2]>),
    /// The values of a variable between two constants. `None` is infinite.
    Between(Var, Box<[Option<Quote>; 2]>),
    /// The four levels of (2.6), or the two of a round trip.
    Levels(Vec<Quote>),
    /// The true value of what was claimed.
    Value(Box<Interval<Big>>),
    /// The pairs with y and z in these intervals.
    Pairs(Box<[Interval<Big>; 2]>),
}

/// A constant or a formula, in a form that outlives its context.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Quote {
    pub number: Option<Rational>,
    /// Given only if it is short.
    pub formula: Option<Ast>,
    pub range: Option<Interval<Big>>,
}

impl Quote {
    pub fn of(ranges: &Ranges, value: &Expr) -> Self {
        Self {
            number: value.number().cloned(),
            formula: (value.size() < QUOTED_NODES).then(|| value.to_ast()),
            range: value.is_constant().then(|| ranges.value(value)).flatten(),
        }
    }

    pub fn within<F: Float>(range: &Interval<F>) -> Self {
        Self { range: Some(range.convert()), ..Self::default() }
    }

    /// Minus this. A formula that names a level is dropped, since in a mirror image that is negated too.
    pub fn negated(&self) -> Self {
        let is_level = |name: &str| ["x", "y", "z", "z*"].contains(&name);
        Self {
            number: self.number.clone().map(|number| -number),
            formula: self
                .formula
                .as_ref()
                .filter(|formula| !formula.names().any(is_level))
                .cloned()
                .map(Ast::negated),
            range: self.range.as_ref().map(Interval::neg),
        }
    }
}

impl Place {
    pub fn at(ranges: &Ranges, var: Var, spot: &Spot) -> Self {
        Self::At(var, Box::new([&spot.from, &spot.to].map(|end| Quote::of(ranges, end))))
    }

    pub fn between(ranges: &Ranges, var: Var, span: &Span) -> Self {
        if let [Some(from), Some(to)] = &span.0
            && from == to
        {
            return Self::at(ranges, var, &Spot::point(from.clone()));
        }
        let quote = |end: &Option<Expr>| end.as_ref().map(|end| Quote::of(ranges, end));
        Self::Between(var, Box::new(span.0.each_ref().map(quote)))
    }

    pub fn pairs<F: Float>(levels: &[Interval<F>; 2]) -> Self {
        Self::Pairs(Box::new(levels.each_ref().map(Interval::convert)))
    }
}

impl Reason {
    pub fn holds(clause: Clause) -> Self {
        Self { clause, place: Place::Unplaced, cause: Cause::Holds, quote: None }
    }

    pub fn fails(clause: Clause) -> Self {
        Self { cause: Cause::Fails, ..Self::holds(clause) }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place, ..self }
    }

    pub fn quoting(self, quote: Quote) -> Self {
        Self { quote: Some(Box::new(quote)), ..self }
    }

    /// This reason in the model's own terms. What it quotes is a cost, and may become a reward.
    pub fn turned(mut self, orientation: Orientation) -> Self {
        if orientation.is_reward() {
            self.quote = self.quote.map(|quote| Box::new(quote.negated()));
        }
        match &mut self.place {
            _ if !orientation.is_mirrored() => {}
            Place::At(Var::Size, _)
            | Place::Between(Var::Size, _)
            | Place::Unplaced
            | Place::Value(_) => {}
            Place::End(side) => *side = Side::opposite(*side),
            Place::At(_, ends) => **ends = [ends[1].negated(), ends[0].negated()],
            Place::Between(_, ends) => {
                **ends = [&ends[1], &ends[0]].map(|end| end.as_ref().map(Quote::negated))
            }
            Place::Levels(levels) => levels.iter_mut().for_each(|level| *level = level.negated()),
            Place::Pairs(levels) => levels.iter_mut().for_each(|level| *level = level.neg()),
        }
        self
    }
}
