//! The tree of a formula, exactly as typed.

use std::convert::Infallible;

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
    /// The cost of a forbidden order. [`super::Slot`] says where it may stand.
    Infinity,
    Neg(Box<Ast>),
    /// Terms added in order. A subtracted term is a `Neg`.
    Sum(Vec<Ast>),
    /// One, multiplied or divided by each operand in order.
    Product(Vec<(Role, Ast)>),
    Power(Box<Ast>, Box<Ast>),
    Call(Function, Box<Ast>),
    /// The least of two or more formulas.
    Min(Vec<Ast>),
    /// The greatest of two or more formulas.
    Max(Vec<Ast>),
    /// `if(left RELATION right, then, otherwise)`, in that order.
    If(Relation, Box<[Ast; 4]>),
}

/// What an operand does to a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Factor,
    Divisor,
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
    /// The greatest whole number that is not above the argument.
    Floor,
    /// The least whole number that is not below it.
    Ceil,
    /// Euler's gamma function, of a positive constant only.
    Gamma,
    /// The quantile of the standard normal law, of a constant between 0 and 1 only.
    Quantile,
}

/// The comparison in an `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Function {
    pub const ALL: [Self; 16] = [
        Self::Exp,
        Self::Log,
        Self::Sqrt,
        Self::Abs,
        Self::Sin,
        Self::Cos,
        Self::Tanh,
        Self::Sinh,
        Self::Cosh,
        Self::Atan,
        Self::Erf,
        Self::Erfc,
        Self::Floor,
        Self::Ceil,
        Self::Gamma,
        Self::Quantile,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sqrt => "sqrt",
            Self::Abs => "abs",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tanh => "tanh",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Atan => "atan",
            Self::Erf => "erf",
            Self::Erfc => "erfc",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Gamma => "gamma",
            Self::Quantile => "qnorm",
        }
    }
}

impl Relation {
    pub const ALL: [Self; 4] = [Self::Less, Self::LessOrEqual, Self::Greater, Self::GreaterOrEqual];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

impl From<u32> for Ast {
    fn from(value: u32) -> Self {
        Self::Number(value.into())
    }
}

/// The formula with a minus sign in front, as typed: two signs do not cancel.
impl std::ops::Neg for Ast {
    type Output = Self;

    fn neg(self) -> Self {
        Self::Neg(Box::new(self))
    }
}

impl Ast {
    /// Minus this formula. A sign that it has in front is dropped.
    pub fn negated(self) -> Self {
        match self {
            Self::Neg(inner) => *inner,
            _ => -self,
        }
    }

    /// This node with each formula directly inside it changed, unless a change fails.
    pub fn try_map<E>(&self, mut change: impl FnMut(&Ast) -> Result<Ast, E>) -> Result<Ast, E> {
        let mut all = |parts: &[Ast]| parts.iter().map(&mut change).collect::<Result<_, E>>();
        Ok(match self {
            Self::Number(_) | Self::Name(_) | Self::Pi | Self::E | Self::Infinity => self.clone(),
            Self::Sum(terms) => Self::Sum(all(terms)?),
            Self::Min(parts) => Self::Min(all(parts)?),
            Self::Max(parts) => Self::Max(all(parts)?),
            Self::Neg(inner) => -change(inner)?,
            Self::Call(function, argument) => Self::Call(*function, change(argument)?.into()),
            Self::Power(base, power) => Self::Power(change(base)?.into(), change(power)?.into()),
            Self::Product(factors) => {
                let factors = factors.iter().map(|(role, factor)| Ok((*role, change(factor)?)));
                Self::Product(factors.collect::<Result<_, E>>()?)
            }
            Self::If(relation, parts) => {
                let [left, right, then, otherwise] = parts.each_ref().map(change);
                Self::If(*relation, Box::new([left?, right?, then?, otherwise?]))
            }
        })
    }

    /// This formula with each outermost part for which `change` has a value replaced.
    pub fn rewritten(&self, change: &dyn Fn(&Ast) -> Option<Ast>) -> Ast {
        change(self).unwrap_or_else(|| {
            let Ok(rebuilt) = self.try_map(|part| Ok::<_, Infallible>(part.rewritten(change)));
            rebuilt
        })
    }

    /// The formulas directly inside this one.
    pub fn children(&self) -> Vec<&Ast> {
        match self {
            Self::Number(_) | Self::Name(_) | Self::Pi | Self::E | Self::Infinity => Vec::new(),
            Self::Neg(inner) | Self::Call(_, inner) => vec![inner],
            Self::Sum(items) | Self::Min(items) | Self::Max(items) => items.iter().collect(),
            Self::Product(factors) => factors.iter().map(|(_, factor)| factor).collect(),
            Self::Power(base, exponent) => vec![base, exponent],
            Self::If(_, parts) => parts.iter().collect(),
        }
    }

    /// Every node with its depth, counting this one as 1.
    pub fn nodes(&self) -> impl Iterator<Item = (&Ast, usize)> {
        let mut pending = vec![(self, 1)];
        std::iter::from_fn(move || {
            let (node, depth) = pending.pop()?;
            pending.extend(node.children().into_iter().rev().map(|child| (child, depth + 1)));
            Some((node, depth))
        })
    }

    /// The size of this node alone. A long number counts once for each 64 bits.
    pub fn weight(&self) -> usize {
        let Self::Number(n) = self else { return 1 };
        1 + (n.numer().significant_bits() + n.denom().significant_bits()) as usize / 64
    }

    pub fn depth(&self) -> usize {
        self.nodes().map(|(_, depth)| depth).max().unwrap_or(1)
    }

    /// The names used, in order and with repeats.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes().filter_map(|(node, _)| match node {
            Self::Name(name) => Some(name.as_str()),
            _ => None,
        })
    }
}
