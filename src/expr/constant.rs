//! Values and signs of constants.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::tape::plainly;
use super::{Expr, Func, Node, Tape, Var};
use crate::number::{Big, Float, Interval, Signs, with_precision};

/// The interval of each symbolic parameter. A statement made under it holds for every value.
#[derive(Clone, Debug, Default)]
pub struct Ranges(Vec<(Rc<str>, Interval<Big>)>, Rc<RefCell<Known>>);

/// What [`Ranges::value`] has given under the same ranges, by constant and precision.
type Known = HashMap<(Expr, u32), Option<Interval<Big>>>;

/// The most values that are remembered.
const REMEMBERED: usize = 2048;

impl Ranges {
    /// These ranges and one more, which replaces any of the same name.
    pub fn with(&self, name: &str, range: Interval<Big>) -> Self {
        let mut all = self.0.clone();
        all.retain(|(known, _)| **known != *name);
        all.push((name.into(), range));
        Self(all, Rc::default())
    }

    /// Each range's middle alone. It covers no box.
    pub fn centres(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|(name, range)| (name.clone(), Interval::point(&range.mid())))
                .collect(),
            Rc::default(),
        )
    }

    /// The sum of the widths, each as a part of its range's size. For the search.
    pub fn spread(&self) -> f64 {
        self.0.iter().map(|(_, range)| range.width().div(&range.magnitude()).approx()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, name: &str) -> Option<&Interval<Big>> {
        self.0.iter().find(|(known, _)| **known == *name).map(|(_, range)| range)
    }

    /// Encloses a constant at the precision in use; `None` where it may be undefined.
    pub fn enclose<F: Float>(&self, constant: &Expr) -> Option<Interval<F>> {
        match constant.number() {
            Some(value) => Some(Interval::from_rational(value)),
            None => Tape::new(std::slice::from_ref(constant), self).values(&[]).pop()?,
        }
    }

    /// Encloses a constant, working harder until it is plainly zero or plainly not.
    pub fn value(&self, constant: &Expr) -> Option<Interval<Big>> {
        if let Some(number) = constant.number() {
            return Some(Interval::from_rational(number));
        }
        let key = (constant.clone(), Big::bits());
        if let Some(value) = self.1.borrow().get(&key) {
            return value.clone();
        }
        let value = self.work_out(constant);
        let mut known = self.1.borrow_mut();
        if known.len() >= REMEMBERED {
            known.clear();
        }
        known.insert(key, value.clone());
        value
    }

    fn work_out(&self, constant: &Expr) -> Option<Interval<Big>> {
        let first = self.enclose::<Big>(constant);
        if first.as_ref().is_some_and(|range| range.signs().is_strict()) {
            return first;
        }
        // The normal form can be slow, and one value that is not zero makes it needless.
        let varies = constant.has_parameters()
            && self.centres().enclose::<Big>(constant).is_some_and(|at| at.signs().is_strict());
        if !varies && constant.is_identically_zero() {
            return Some(Interval::zero());
        }
        if constant.has_parameters() {
            let other = self.enclose(&constant.expand());
            return first
                .map(|first| other.map_or_else(|| first.clone(), |other| first.refined(&other)));
        }
        let finer = |factor: u32| with_precision(factor * Big::bits(), || plainly(constant, self));
        finer(4).filter(|range| range.signs().is_strict()).or_else(|| finer(32))
    }

    /// The signs that a constant may have, given that it is defined.
    pub fn signs(&self, constant: &Expr) -> Signs {
        let shape = constant.signs();
        if shape.is_strict() || shape == Signs::ZERO {
            return shape;
        }
        let both = self.value(constant).map_or(shape, |range| range.signs().and(shape));
        if both == Signs::NONE { Signs::ANY } else { both }
    }

    /// The whole number n with n <= `constant` < n + 1, if one is shown to be so.
    fn floor(&self, constant: &Expr) -> Option<Expr> {
        let top = self.value(constant)?.hi().floor().to_rational()?;
        let whole = Expr::rational(top);
        let excess = constant - &whole;
        let holds = self.signs(&excess).within(Signs::NON_NEGATIVE)
            && self.signs(&(excess - Expr::int(1))) == Signs::NEGATIVE;
        holds.then_some(whole)
    }

    /// `formula` at a point where it is defined, with its branches chosen exactly.
    pub fn at(&self, formula: &Expr, var: Var, point: &Expr) -> Expr {
        if !formula.is_kinked() || !formula.uses(var) {
            return formula.substitute(var, point);
        }
        if let Some((condition, negative, otherwise)) = formula.switch() {
            let condition = self.at(&condition, var, point);
            let signs = if condition.is_constant() { self.signs(&condition) } else { Signs::ANY };
            if signs == Signs::NEGATIVE {
                return self.at(negative, var, point);
            } else if signs.within(Signs::NON_NEGATIVE) {
                return self.at(otherwise, var, point);
            }
        }
        if let Node::Call(Func::Floor, argument) = formula.node() {
            let argument = self.at(argument, var, point);
            return self.floor(&argument).unwrap_or_else(|| Expr::call(Func::Floor, &argument));
        }
        formula.map(|child| self.at(child, var, point))
    }
}
