//! Derivatives, and whatever is built from them. See "Off the kinks" in `proofs/signs.md`.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::expr::{Expr, Ranges, Series, Tail, Tape, Var};
use crate::kernel::basis::reason::Quote;
use crate::number::{Float, Signs};

/// A function that is known only away from its kinks.
///
/// The derivative of a formula with a `max`, an `if` or a floor is again such a formula, but where
/// a condition is zero each switch would pick a side of its own, and the result would be neither
/// one-sided derivative. So this type has no value at a point that may be a kink. It can be
/// enclosed, with every branch that may apply, and expanded on a tail; and its sign can be asked
/// for off the kinks.
#[derive(Clone, Debug, PartialEq)]
pub struct OffKinks(Expr);

impl From<&Expr> for OffKinks {
    fn from(formula: &Expr) -> Self {
        Self(formula.clone())
    }
}

impl From<Expr> for OffKinks {
    fn from(formula: Expr) -> Self {
        Self(formula)
    }
}

impl From<&Self> for OffKinks {
    fn from(function: &Self) -> Self {
        function.clone()
    }
}

/// The derivative of a function in one variable.
pub fn derivative_in(function: impl Into<OffKinks>, var: Var) -> OffKinks {
    OffKinks(function.into().0.derivative(var))
}

/// The derivative of a function of x.
pub fn derivative(function: impl Into<OffKinks>) -> OffKinks {
    derivative_in(function, Var::X)
}

/// Functions compiled together. Each enclosure holds both one-sided values at a kink.
pub fn tape<F: Float>(functions: &[OffKinks], ranges: &Ranges) -> Tape<F> {
    let formulas: Vec<Expr> = functions.iter().map(|function| function.0.clone()).collect();
    Tape::new(&formulas, ranges)
}

/// `formula` with `value` for `var`, unless that leaves a switch at a tie or too near one to tell.
fn clear_of_ties(ranges: &Ranges, formula: &Expr, var: Var, value: &Expr) -> Option<Expr> {
    if !formula.is_kinked() || !formula.uses(var) {
        return Some(formula.substitute(var, value));
    }
    if let Some(edge) = formula.kink_test() {
        let edge = clear_of_ties(ranges, &edge, var, value)?;
        if edge.is_constant() {
            let signs = Some(ranges.signs(&edge)).filter(|signs| signs.is_strict())?;
            if let Some((_, negative, positive)) = formula.switch() {
                let branch = if signs == Signs::NEGATIVE { negative } else { positive };
                return clear_of_ties(ranges, branch, var, value);
            }
        }
    }
    let mut is_clear = true;
    let mapped = formula.map(|child| {
        let cleared = clear_of_ties(ranges, child, var, value);
        is_clear &= cleared.is_some();
        cleared.unwrap_or_else(|| child.clone())
    });
    is_clear.then_some(mapped)
}

impl OffKinks {
    /// The formula, if it has no switch and so no kink to avoid.
    pub fn without_kinks(&self) -> Option<&Expr> {
        (!self.0.is_kinked()).then_some(&self.0)
    }

    /// The value, if no variable is left in it.
    pub fn constant(&self) -> Option<&Expr> {
        self.0.is_constant().then_some(&self.0)
    }

    /// The function with a constant or another variable for `var`. `None` if that may be a kink.
    pub fn at(&self, ranges: &Ranges, var: Var, value: &Expr) -> Option<Self> {
        clear_of_ties(ranges, &self.0, var, value).map(Self)
    }

    /// The function on a tail, off its kinks.
    pub fn on(&self, tail: &Tail) -> Option<Series> {
        tail.expand(&self.0)
    }

    pub fn uses(&self, var: Var) -> bool {
        self.0.uses(var)
    }

    /// Whether the normal form shows it zero, whichever side each switch takes.
    pub fn is_identically_zero(&self) -> bool {
        self.0.is_identically_zero()
    }

    pub fn squared(&self) -> Self {
        Self(self.0.powi(2))
    }

    /// Each term times `factor`, so that like powers cancel.
    pub fn termwise_times(&self, factor: &Expr) -> Self {
        let terms = self.0.terms().into_iter();
        Self(Expr::combination(terms.map(|(term, number)| (term * factor, number))))
    }

    /// The function with a formula that is not constant for `var`, so that no point is singled out.
    pub fn renamed(&self, var: Var, variable: &Expr) -> Self {
        assert!(!variable.is_constant());
        Self(self.0.substitute(var, variable))
    }

    pub fn quote(&self, ranges: &Ranges) -> Quote {
        Quote::of(ranges, &self.0)
    }

    /// For the rules of this folder, which never evaluate a switch exactly inside a piece.
    pub(super) fn formula(&self) -> &Expr {
        &self.0
    }

    /// For code that only proposes. A test keeps the kernel from naming this.
    pub fn as_guess(&self) -> &Expr {
        &self.0
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<T: Into<OffKinks>> $name<T> for &OffKinks {
            type Output = OffKinks;
            fn $method(self, other: T) -> OffKinks {
                OffKinks((&self.0).$method(other.into().0))
            }
        }

        impl<T: Into<OffKinks>> $name<T> for OffKinks {
            type Output = OffKinks;
            fn $method(self, other: T) -> OffKinks {
                (&self).$method(other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for OffKinks {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}
