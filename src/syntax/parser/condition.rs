//! Comparisons, their conjunctions, and the choices that are written with keywords.

use super::{Parsed, Parser, fault};
use crate::syntax::argument::Argument;
use crate::syntax::calls::Builtin;
use crate::syntax::choice::Condition;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::{Ast, SyntaxError};

/// Whether `0 < x < 1` means what it does in print. In MATLAB and C it always holds, so the
/// formula must show Python's `else`, Mathematica's brackets or a list of cases.
pub(super) fn allows_chains(tokens: &[Token]) -> bool {
    tokens.windows(2).any(|pair| {
        matches!(
            (&pair[0].kind, &pair[1].kind),
            (Kind::Else | Kind::Function(Builtin::Piecewise | Builtin::Indicator), _)
                | (Kind::Function(_), Kind::Open(']'))
        )
    })
}

impl Parser<'_> {
    /// A formula that is no bare condition.
    pub(super) fn value(&mut self) -> Parsed {
        let start = self.at;
        match self.clause()? {
            Argument::Value(ast) => Ok(ast),
            _ => Err(fault(
                "a comparison is not a value",
                self.span_until(start),
                "write if(x < c, this, that)",
            )),
        }
    }

    /// A formula or a condition, with Python's `a if c else b` and C's `c ? a : b`.
    pub(super) fn clause(&mut self) -> Parsed<Argument> {
        let start = self.at;
        let (test, then) = match (self.disjunction()?, self.peek(0)) {
            (Argument::Value(then), Kind::Function(Builtin::If)) => {
                self.at += 1;
                (self.nested(Self::disjunction)?, then)
            }
            (test, Kind::Question) => {
                self.at += 1;
                (test, self.nested(Self::value)?)
            }
            (other, _) => return Ok(other),
        };
        self.otherwise(test, then, start).map(Argument::Value)
    }

    /// R's `if (c) a else b`, or `if c then a else b`.
    pub(super) fn leading_if(&mut self) -> Parsed {
        let start = self.at;
        self.at += 1;
        let test = match self.peek(0) {
            Kind::Open(')') => Argument::Value(self.group()?),
            _ => self.disjunction()?,
        };
        self.eat(&Kind::Then);
        let then = self.value()?;
        self.otherwise(test, then, start)
    }

    /// The rest of the choice that begins at `start`.
    fn otherwise(&mut self, test: Argument, then: Ast, start: usize) -> Parsed {
        match test.condition() {
            Some(test) if self.eat(&Kind::Else) || self.eat(&Kind::Colon) => {
                let otherwise = self.nested(Self::value)?;
                let chosen = self.chooser.first_of(vec![(test, then)], Some(otherwise));
                chosen.map_err(|message| self.since(start, message))
            }
            _ => Err(fault(
                "a choice needs a comparison and two values",
                self.span_from(start),
                "write if(x < c, this, that)",
            )),
        }
    }

    fn disjunction(&mut self) -> Parsed<Argument> {
        self.joined(&Kind::Or, |parser| parser.joined(&Kind::And, Self::comparison))
    }

    fn joined(
        &mut self,
        joint: &Kind,
        part: fn(&mut Self) -> Parsed<Argument>,
    ) -> Parsed<Argument> {
        let start = self.at;
        let mut whole = part(self)?;
        while self.eat(joint) {
            let Some((first, second)) = whole.condition().zip(part(self)?.condition()) else {
                return Err(self.since(start, "each side of `and` or `or` must be a comparison"));
            };
            let joined = match joint {
                Kind::And => self.chooser.both(first, second),
                _ => self.chooser.either(first, second),
            };
            whole = Argument::Condition(joined.map_err(|message| self.since(start, message))?);
        }
        Ok(whole)
    }

    fn comparison(&mut self) -> Parsed<Argument> {
        let start = self.at;
        let left = self.sum()?;
        if let &Kind::Equal(is_equal) = self.peek(0) {
            self.at += 1;
            let right = self.sum()?;
            let test = self.chooser.equality(is_equal, left, right);
            return test.map(Argument::Condition).map_err(|message| self.since(start, message));
        }
        let &Kind::Compare(relation) = self.peek(0) else { return Ok(Argument::Value(left)) };
        self.at += 1;
        let middle = self.sum()?;
        let &Kind::Compare(next) = self.peek(0) else {
            return Ok(Argument::Condition(Condition::comparison(relation, left, middle)));
        };
        if !self.chains {
            let help = "write 0 < x and x < 1";
            return Err(fault("a chain of comparisons is ambiguous", self.span_from(start), help));
        }
        self.at += 1;
        let right = self.sum()?;
        let both = self.chooser.copy(&middle).and_then(|copy| {
            let first = Condition::comparison(relation, left, copy);
            self.chooser.both(first, Condition::comparison(next, middle, right))
        });
        both.map(Argument::Condition).map_err(|message| self.since(start, message))
    }

    /// A fault in the tokens from `start` that have been read.
    pub(super) fn since(&self, start: usize, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError::new(message, self.span_until(start)))
    }
}
