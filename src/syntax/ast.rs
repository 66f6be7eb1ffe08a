//! The tree of a formula, exactly as typed.

use rug::Rational;

/// A formula before any cancellation, so that `0*log(x)` still holds its logarithm.
///
/// Sums and products are flat: the depth of a tree follows its brackets, not its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ast {
    /// An exact number.
    Number(Rational),
    /// A variable or a parameter.
    Name(String),
    Pi,
    E,
    Neg(Box<Ast>),
    /// Terms added in order. A subtracted term is a `Neg`.
    Sum(Vec<Ast>),
    /// Factors applied in order; `true` marks a divisor.
    Product(Vec<(bool, Ast)>),
    Power(Box<Ast>, Box<Ast>),
    Call(Function, Box<Ast>),
    /// The least of two or more formulas.
    Min(Vec<Ast>),
    /// The greatest of two or more formulas.
    Max(Vec<Ast>),
    /// `if(left RELATION right, then, otherwise)`, in that order.
    If(Relation, Box<[Ast; 4]>),
}

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Exp,
    Log,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tanh,
    Sinh,
    Cosh,
    Atan,
    Erf,
    Erfc,
}

/// The comparison in an `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
