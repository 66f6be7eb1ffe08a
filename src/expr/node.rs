//! The shape of a simplified formula.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rug::Rational;

use crate::number::Signs;

/// A variable: the level x, an order's levels y and z, or its size z - y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Var {
    X,
    Y,
    Z,
    Size,
}

/// The functions that are not written through powers and exponentials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Func {
    Log,
    Sin,
    Cos,
    Atan,
    Erfc,
    /// The greatest whole number that is not above the argument.
    Floor,
    /// Its argument is always a positive constant.
    Gamma,
    /// Of the standard normal law. Its argument is always a constant between 0 and 1.
    Quantile,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    Number(Rational),
    /// A variable, and whether it is known to be positive.
    Var(Var, bool),
    /// A constant left as a symbol, and whether it is known to be positive.
    Parameter(Rc<str>, bool),
    Pi,
    E,
    /// Distinct terms with their rational factors. No term is a sum, and the only number is 1.
    Sum(Vec<(Expr, Rational)>),
    /// Distinct bases with their exponents. Only the base e has an exponent with a variable in it.
    Product(Vec<(Expr, Expr)>),
    Call(Func, Expr),
    Max(Expr, Expr),
    /// The second formula where the first is negative, and the third elsewhere.
    If(Expr, Expr, Expr),
}

#[derive(Debug)]
struct Inner {
    node: Node,
    hash: u64,
    /// A bit for each [`Var`], then `KINKED`, `PARAMETRIC` and `JUMPS`.
    marks: u8,
    size: u32,
    signs: Signs,
    /// The value, if the node is a small whole number.
    integer: Option<i32>,
}

const VARIABLES: u8 = 0b1111;
const KINKED: u8 = 1 << 4;
const PARAMETRIC: u8 = 1 << 5;
const JUMPS: u8 = 1 << 6;

/// A formula, simplified as it is built.
///
/// Wherever the formula that was asked for is defined, this one is defined and has the same value.
/// It may be defined in more places, so definedness is checked on [`super::Requirement`]s.
#[derive(Clone, Debug)]
pub struct Expr(Rc<Inner>);

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn rational_hash(value: &Rational) -> u64 {
    mix(mix(1, value.numer().to_u64_wrapping()), value.denom().to_u64_wrapping())
}

impl Node {
    pub fn for_each_child(&self, mut visit: impl FnMut(&Expr)) {
        match self {
            Self::Number(_) | Self::Var(..) | Self::Parameter(..) | Self::Pi | Self::E => {}
            Self::Sum(terms) => terms.iter().for_each(|(term, _)| visit(term)),
            Self::Product(factors) => {
                factors.iter().flat_map(|(base, exponent)| [base, exponent]).for_each(visit)
            }
            Self::Call(_, argument) => visit(argument),
            Self::Max(a, b) => [a, b].into_iter().for_each(visit),
            Self::If(condition, a, b) => [condition, a, b].into_iter().for_each(visit),
        }
    }

    /// The signs that follow from the shape alone, wherever the formula is defined.
    fn signs(&self) -> Signs {
        match self {
            Self::Number(value) => Signs::of(value.cmp0()),
            Self::Var(_, true)
            | Self::Parameter(_, true)
            | Self::Pi
            | Self::E
            | Self::Call(Func::Erfc | Func::Gamma, _) => Signs::POSITIVE,
            Self::Call(Func::Atan, argument) => argument.signs(),
            Self::Call(Func::Floor, argument) if argument.signs().meets(Signs::POSITIVE) => {
                argument.signs().or(Signs::ZERO)
            }
            Self::Call(Func::Floor, argument) => argument.signs(),
            Self::Var(..) | Self::Parameter(..) | Self::Call(..) => Signs::ANY,
            Self::Sum(terms) => terms.iter().fold(Signs::ZERO, |sum, (term, factor)| {
                sum.plus(term.signs().times(Signs::of(factor.cmp0())))
            }),
            Self::Product(factors) => {
                factors.iter().fold(Signs::POSITIVE, |product, (base, exponent)| {
                    product.times(power_signs(base, exponent))
                })
            }
            Self::Max(a, b) if (a + b).is_literal_zero() => Signs::NON_NEGATIVE,
            Self::Max(a, b) => a.signs().greater(b.signs()),
            Self::If(_, a, b) => a.signs().or(b.signs()),
        }
    }
}

fn power_signs(base: &Expr, exponent: &Expr) -> Signs {
    let odd = exponent.number().is_some_and(|n| n.is_integer() && n.numer().is_odd());
    let vanishes = base.signs().meets(Signs::ZERO) && exponent.signs() != Signs::NEGATIVE;
    let nonzero = if odd && base.signs() != Signs::ZERO {
        base.signs().and(Signs::NON_ZERO)
    } else {
        Signs::POSITIVE
    };
    if vanishes { nonzero.or(Signs::ZERO) } else { nonzero }
}

impl Expr {
    /// Wraps a node that is already simplified.
    pub(super) fn wrap(node: Node) -> Self {
        let (mut hash, mut marks) = match &node {
            Node::Number(value) => (rational_hash(value), 0),
            Node::Var(var, _) => (mix(2, *var as u64), 1 << *var as u8),
            Node::Parameter(name, _) => {
                (name.bytes().fold(3, |hash, byte| mix(hash, byte.into())), PARAMETRIC)
            }
            Node::Pi => (4, 0),
            Node::E => (5, 0),
            Node::Sum(terms) => {
                (terms.iter().fold(6, |hash, (_, factor)| mix(hash, rational_hash(factor))), 0)
            }
            Node::Product(_) => (7, 0),
            Node::Call(Func::Floor, _) => (11, KINKED | JUMPS),
            Node::Call(function, _) => (mix(8, *function as u64), 0),
            Node::Max(..) => (9, KINKED),
            Node::If(..) => (10, KINKED | JUMPS),
        };
        let mut size = 1u32;
        node.for_each_child(|child| {
            hash = mix(hash, child.0.hash);
            marks |= child.0.marks;
            size = size.saturating_add(child.0.size);
        });
        let signs = node.signs();
        let integer = match &node {
            Node::Number(value) if value.is_integer() => value.numer().to_i32(),
            _ => None,
        };
        Self(Rc::new(Inner { node, hash, marks, size, signs, integer }))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// The signs that follow from the shape alone, wherever the formula is defined.
    pub fn signs(&self) -> Signs {
        self.0.signs
    }

    /// The number of nodes, written out as a tree.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn number(&self) -> Option<&Rational> {
        if let Node::Number(value) = self.node() { Some(value) } else { None }
    }

    pub fn integer(&self) -> Option<i32> {
        self.0.integer
    }

    pub fn is_literal_zero(&self) -> bool {
        self.integer() == Some(0)
    }

    pub fn is_literal_one(&self) -> bool {
        self.integer() == Some(1)
    }

    pub fn uses(&self, var: Var) -> bool {
        self.0.marks & 1 << var as u8 != 0
    }

    /// Whether no variable occurs. Parameters may.
    pub fn is_constant(&self) -> bool {
        self.0.marks & VARIABLES == 0
    }

    pub fn has_parameters(&self) -> bool {
        self.0.marks & PARAMETRIC != 0
    }

    /// Whether a `Max`, an `If` or a floor occurs.
    pub fn is_kinked(&self) -> bool {
        self.0.marks & KINKED != 0
    }

    /// Whether an `If` or a floor occurs. Every other formula is continuous where it is defined.
    pub fn may_jump(&self) -> bool {
        self.0.marks & JUMPS != 0
    }

    /// Calls `visit` on this formula and on everything inside it, inner parts first.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        self.node().for_each_child(|child| child.walk(visit));
        visit(self);
    }

    /// The terms, each with its rational factor. A formula that is no sum is its only term.
    pub fn terms(&self) -> Vec<(Self, Rational)> {
        match self.node() {
            Node::Sum(terms) => terms.clone(),
            Node::Number(value) if value.is_zero() => Vec::new(),
            Node::Number(value) => vec![(Self::int(1), value.clone())],
            _ => vec![(self.clone(), Rational::from(1))],
        }
    }

    /// The rational factor, and the bases with their exponents.
    pub fn factors(&self) -> (Rational, Vec<(Self, Self)>) {
        let mut powers = Vec::new();
        (self.add_powers_to(&mut powers).unwrap_or(Rational::ONE).clone(), powers)
    }

    /// Appends the bases with their exponents, and gives the rational factor if there is one.
    pub(super) fn add_powers_to(&self, powers: &mut Vec<(Self, Self)>) -> Option<&Rational> {
        match self.node() {
            Node::Number(value) => return Some(value),
            Node::Sum(terms) if let [(term, factor)] = terms.as_slice() => {
                term.add_powers_to(powers);
                return Some(factor);
            }
            Node::Product(factors) => powers.extend_from_slice(factors),
            _ => powers.push((self.clone(), Self::int(1))),
        }
        None
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Expr {}

/// An arbitrary but fixed order on shapes. It says nothing of values.
impl Ord for Expr {
    fn cmp(&self, other: &Self) -> Ordering {
        if Rc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.hash.cmp(&other.0.hash).then_with(|| self.node().cmp(other.node()))
    }
}

impl PartialOrd for Expr {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
