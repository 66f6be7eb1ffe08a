//! Building formulas: sums, functions and branches. See `proofs/normal-form.md`.

use std::borrow::Borrow;
use std::cell::OnceCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Rational;

use super::{Expr, Func, Node, Var};
use crate::number::Signs;

thread_local! {
    /// The whole numbers from -16 to 16, each built once.
    static SMALL: [OnceCell<Expr>; 33] = const { [const { OnceCell::new() }; 33] };
}

fn multiple(value: &Rational, factor: &Rational) -> Rational {
    match factor {
        _ if factor == Rational::ONE => value.clone(),
        _ if factor == Rational::NEG_ONE => -value.clone(),
        _ => Rational::from(value * factor),
    }
}

impl Expr {
    pub fn int(value: i32) -> Self {
        let build = || Self::rational(value.into());
        match value {
            -16..=16 => SMALL.with(|small| small[(value + 16) as usize].get_or_init(build).clone()),
            _ => build(),
        }
    }

    pub fn half() -> Self {
        Self::rational((1, 2).into())
    }

    pub fn rational(value: Rational) -> Self {
        Self::wrap(Node::Number(value))
    }

    /// A variable. One marked positive may only ever stand for positive values.
    pub fn var(var: Var, positive: bool) -> Self {
        Self::wrap(Node::Var(var, positive))
    }

    /// A symbolic constant. One marked positive may only ever stand for positive values.
    pub fn parameter(name: &str, positive: bool) -> Self {
        Self::wrap(Node::Parameter(name.into(), positive))
    }

    pub fn pi() -> Self {
        Self::wrap(Node::Pi)
    }

    pub fn e() -> Self {
        Self::wrap(Node::E)
    }

    /// The sum of formulas times rationals.
    pub fn combination<R: Borrow<Rational>>(parts: impl IntoIterator<Item = (Self, R)>) -> Self {
        let mut terms: Vec<(Self, Rational)> = Vec::new();
        for (part, factor) in parts {
            let factor = factor.borrow();
            match part.node() {
                Node::Number(value) => terms.push((Self::int(1), multiple(value, factor))),
                Node::Sum(inner) => terms.extend(
                    inner
                        .iter()
                        .map(|(term, inner_factor)| (term.clone(), multiple(inner_factor, factor))),
                ),
                _ => terms.push((part, factor.clone())),
            }
        }
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        terms.retain(|(_, factor)| !factor.is_zero());
        match terms.as_mut_slice() {
            [] => Self::int(0),
            [(term, factor)] if term.is_literal_one() => Self::rational(std::mem::take(factor)),
            [(term, factor)] if factor == Rational::ONE => term.clone(),
            _ => Self::wrap(Node::Sum(terms)),
        }
    }

    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::combination(parts.into_iter().map(|part| (part, Rational::ONE)))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        match self.number() {
            _ if factor == Rational::ONE => self.clone(),
            Some(value) => Self::rational(multiple(factor, value)),
            None => Self::combination([(self.clone(), factor)]),
        }
    }

    pub fn call(function: Func, argument: &Self) -> Self {
        let plain = || Self::wrap(Node::Call(function, argument.clone()));
        // Of u and -u, exactly one has a negative first term.
        let flipped = argument.terms().first().is_some_and(|(_, factor)| factor.is_negative());
        match function {
            Func::Log => argument.log(),
            Func::Sin | Func::Atan if argument.is_literal_zero() => Self::int(0),
            Func::Cos | Func::Erfc if argument.is_literal_zero() => Self::int(1),
            Func::Sin | Func::Atan if flipped => -Self::call(function, &-argument),
            Func::Cos if flipped => Self::call(function, &-argument),
            Func::Sin | Func::Cos => match (argument / Self::pi()).scaled(&2.into()).integer() {
                Some(quarters) => {
                    let turn = quarters.rem_euclid(4) as usize + usize::from(function == Func::Cos);
                    Self::int([0, 1, 0, -1, 0][turn])
                }
                None => plain(),
            },
            Func::Floor => {
                argument.number().map_or_else(plain, |value| Self::rational(value.clone().floor()))
            }
            Func::Quantile if *argument == Self::half() => Self::int(0),
            Func::Atan | Func::Erfc | Func::Gamma | Func::Quantile => plain(),
        }
    }

    pub fn greater(&self, other: &Self) -> Self {
        match (self - other).signs() {
            signs if signs.within(Signs::NON_NEGATIVE) => self.clone(),
            signs if signs.within(Signs::NON_POSITIVE) => other.clone(),
            _ if self < other => Self::wrap(Node::Max(self.clone(), other.clone())),
            _ => Self::wrap(Node::Max(other.clone(), self.clone())),
        }
    }

    pub fn abs(&self) -> Self {
        self.greater(&-self)
    }

    /// `then` where `condition` is negative, and `otherwise` elsewhere.
    pub fn branch(condition: &Self, then: Self, otherwise: Self) -> Self {
        match condition.signs() {
            Signs::NEGATIVE => then,
            signs if signs.within(Signs::NON_NEGATIVE) || then == otherwise => otherwise,
            _ => Self::wrap(Node::If(condition.clone(), then, otherwise)),
        }
    }

    /// The result of an operation on two small whole numbers, unless it overflows.
    fn in_integers(&self, other: &Self, operation: fn(i32, i32) -> Option<i32>) -> Option<Self> {
        operation(self.integer()?, other.integer()?).map(Self::int)
    }

    fn plus(&self, other: &Self) -> Self {
        match (self.number(), other.number()) {
            (Some(zero), _) if zero.is_zero() => other.clone(),
            (_, Some(zero)) if zero.is_zero() => self.clone(),
            _ if let Some(sum) = self.in_integers(other, i32::checked_add) => sum,
            (Some(a), Some(b)) => Self::rational(Rational::from(a + b)),
            _ => Self::sum([self.clone(), other.clone()]),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        match (self.number(), other.number()) {
            (_, Some(zero)) if zero.is_zero() => self.clone(),
            _ if let Some(difference) = self.in_integers(other, i32::checked_sub) => difference,
            (Some(a), Some(b)) => Self::rational(Rational::from(a - b)),
            _ => Self::combination([
                (self.clone(), Rational::ONE),
                (other.clone(), Rational::NEG_ONE),
            ]),
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self.number(), other.number()) {
            _ if other.is_literal_one() => self.clone(),
            _ if let Some(product) = self.in_integers(other, i32::checked_mul) => product,
            (Some(factor), _) => other.scaled(factor),
            (_, Some(factor)) => self.scaled(factor),
            _ => Self::product([self.clone(), other.clone()]),
        }
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&other.pow(&Self::int(-1)))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $body:ident) => {
        impl<T: Borrow<Expr>> $name<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.$body(other.borrow())
            }
        }

        impl<T: Borrow<Expr>> $name<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.$body(other.borrow())
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, over);

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.times(&Expr::int(-1))
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -&self
    }
}
