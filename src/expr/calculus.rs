//! Substitution and differentiation.

use super::{Expr, Func, Node, Var};

impl Expr {
    /// Rebuilds the top node from `change` of each child.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self.node() {
            Node::Number(_) | Node::Var(..) | Node::Parameter(..) | Node::Pi | Node::E => {
                self.clone()
            }
            Node::Sum(terms) => {
                Self::combination(terms.iter().map(|(term, factor)| (change(term), factor)))
            }
            Node::Product(factors) => Self::product(
                factors.iter().map(|(base, exponent)| change(base).pow(&change(exponent))),
            ),
            Node::Call(function, argument) => Self::call(*function, &change(argument)),
            Node::Max(a, b) => change(a).greater(&change(b)),
            Node::If(condition, a, b) => Self::branch(&change(condition), change(a), change(b)),
        }
    }

    /// Puts `value` for `var`. The value must be positive if the variable is marked so.
    pub fn substitute(&self, var: Var, value: &Self) -> Self {
        match self.node() {
            _ if !self.uses(var) => self.clone(),
            Node::Var(..) => value.clone(),
            _ => self.map(|child| child.substitute(var, value)),
        }
    }

    /// The derivative, away from the points where a branch switches or a power's base vanishes.
    /// At such a point its value means nothing, so the kernel's rules use `OffKinks` instead.
    pub fn derivative(&self, var: Var) -> Self {
        if !self.uses(var) {
            return Self::int(0);
        }
        match self.node() {
            Node::Number(_) | Node::Parameter(..) | Node::Pi | Node::E => Self::int(0),
            Node::Var(..) => Self::int(1),
            Node::Sum(terms) => {
                Self::combination(terms.iter().map(|(term, factor)| (term.derivative(var), factor)))
            }
            Node::Product(factors) => {
                Self::sum(factors.iter().map(|(base, exponent)| match base.node() {
                    Node::E => self * exponent.derivative(var),
                    _ if !base.uses(var) => Self::int(0),
                    _ => {
                        let lowered = |(other, power): &(Self, Self)| {
                            if other == base {
                                other.pow(&(power - Self::int(1)))
                            } else {
                                other.pow(power)
                            }
                        };
                        Self::product(
                            factors
                                .iter()
                                .map(lowered)
                                .chain([exponent.clone(), base.derivative(var)]),
                        )
                    }
                }))
            }
            Node::Call(function, u) => {
                let outer = match function {
                    Func::Floor => return Self::int(0),
                    Func::Gamma | Func::Quantile => unreachable!("its argument is a constant"),
                    Func::Log => u.powi(-1),
                    Func::Sin => Self::call(Func::Cos, u),
                    Func::Cos => -Self::call(Func::Sin, u),
                    Func::Atan => (u.powi(2) + Self::int(1)).powi(-1),
                    Func::Erfc => Self::int(-2) * (-u.powi(2)).exp() / Self::pi().sqrt(),
                };
                outer * u.derivative(var)
            }
            Node::Max(a, b) => Self::branch(&(a - b), b.derivative(var), a.derivative(var)),
            Node::If(condition, a, b) => {
                Self::branch(condition, a.derivative(var), b.derivative(var))
            }
        }
    }

    /// The parts that are not constant, and stand under a logarithm, a root or a division.
    /// A formula with none, and with no jump, is continuous everywhere.
    pub fn restricted_parts(&self) -> Vec<Self> {
        let mut parts = Vec::new();
        self.walk(&mut |part| match part.node() {
            Node::Call(Func::Log, argument) => parts.push(argument.clone()),
            Node::Product(factors) => {
                let is_whole = |power: &Expr| power.integer().is_some_and(|n| n > 0);
                let others = factors.iter().filter(|(_, power)| !is_whole(power));
                parts.extend(others.map(|(base, _)| base.clone()));
            }
            _ => {}
        });
        parts.retain(|part| !part.is_constant());
        parts
    }

    /// For a `Max`, an `If` or a floor: a formula that is zero wherever it may switch.
    pub fn kink_test(&self) -> Option<Self> {
        match self.node() {
            Node::Call(Func::Floor, u) => Some(Self::call(Func::Sin, &(u * Self::pi()))),
            _ => self.switch().map(|(condition, ..)| condition),
        }
    }

    /// For a `Max` or an `If`: its condition, its value where that is negative, and its value elsewhere.
    pub fn switch(&self) -> Option<(Self, &Self, &Self)> {
        match self.node() {
            Node::Max(a, b) => Some((a - b, b, a)),
            Node::If(condition, a, b) => Some((condition.clone(), a, b)),
            _ => None,
        }
    }
}
