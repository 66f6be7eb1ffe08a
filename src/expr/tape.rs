//! Formulas compiled once, with shared parts, for evaluation on intervals and Taylor forms.

use std::collections::HashMap;

use rug::Rational;

use super::patch::Patch;
use super::run::{Run, Step};
use super::value::Form;
use super::{Expr, Func, Node, Ranges};
use crate::number::{Big, Float, Interval, Signs, Smooth, Taylor, with_precision};

/// Several formulas compiled together.
///
/// A result encloses the formula's values, and is `None` where they may not all be defined.
/// A branch is chosen only where its condition has a strict sign throughout; otherwise both are
/// enclosed, so that a derivative's enclosure holds both one-sided values at a kink.
#[derive(Debug)]
pub struct Tape<F> {
    steps: Vec<Step<F>>,
    outputs: Vec<usize>,
}

struct Compiler<'a, F> {
    steps: Vec<Step<F>>,
    slots: HashMap<Expr, usize>,
    ranges: &'a Ranges,
    /// Whether constants whose terms cancel are enclosed again with more bits.
    sharpens: bool,
}

impl<'a, F: Float> Compiler<'a, F> {
    fn new(ranges: &'a Ranges) -> Self {
        Self { steps: Vec::new(), slots: HashMap::new(), ranges, sharpens: true }
    }

    /// A sum as its constant part and the rest, if the terms of that part cancel.
    fn cancelling_part(&mut self, terms: &[(Expr, Rational)]) -> Option<[Expr; 2]> {
        let is_fixed = |(term, _): &&(Expr, Rational)| term.is_constant() && !term.has_parameters();
        let count = terms.iter().filter(is_fixed).count();
        (self.sharpens && 1 < count && count < terms.len()).then_some(())?;
        let fixed = Expr::combination(terms.iter().filter(is_fixed).cloned());
        let step = self.step(&fixed);
        let slot = self.push(step);
        let rest = || Expr::combination(terms.iter().filter(|term| !is_fixed(term)).cloned());
        has_cancelled(&fixed, &self.constant(slot)?).then(|| [fixed, rest()])
    }

    fn push(&mut self, step: Step<F>) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn constant(&self, slot: usize) -> Option<Interval<F>> {
        match &self.steps[slot] {
            Step::Constant(value) => value.clone(),
            _ => Run::new(&self.steps, &[], 0).value(slot).cloned(),
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> usize {
        if matches!(base.node(), Node::E) {
            let exponent = self.compile(exponent);
            return self.push(Step::Apply(Smooth::Exp, exponent));
        }
        let base = self.compile(base);
        let function = match exponent.integer() {
            Some(1) => return base,
            Some(count) => Some(Smooth::IntegerPower(count)),
            // A whole power allows a negative base, which `guarded` would cut from a real one.
            None if exponent.is_whole() => None,
            None => {
                let exponent = self.compile(exponent);
                self.constant(exponent).map(Smooth::Power)
            }
        };
        self.push(function.map_or(Step::Constant(None), |function| Step::Apply(function, base)))
    }

    fn step(&mut self, expr: &Expr) -> Step<F> {
        let is_size = matches!(expr.node(), Node::Max(a, b) if *a == -b);
        match expr.node() {
            Node::Number(value) => Step::Constant(Some(Interval::from_rational(value))),
            Node::Var(var, _) => Step::Var(*var as usize),
            Node::Parameter(name, _) => {
                Step::Constant(self.ranges.get(name).map(Interval::convert))
            }
            Node::Pi => Step::Constant(Some(F::pi())),
            Node::E => Step::Constant(Some(Interval::one().exp())),
            Node::Sum(terms) if let Some(parts) = self.cancelling_part(terms) => {
                Step::Sum(parts.iter().map(|part| (self.compile(part), None)).collect())
            }
            Node::Sum(terms) => match terms.as_slice() {
                // k x + c is computed as k (x + c/k), which keeps its digits near the root.
                [(one, _), (term, factor)] | [(term, factor), (one, _)]
                    if one.is_literal_one()
                        && matches!(term.node(), Node::Var(..))
                        && *factor != 1 =>
                {
                    let monic = self.compile(&expr.scaled(&factor.clone().recip()));
                    Step::Sum(vec![(monic, Some(Interval::from_rational(factor)))])
                }
                _ => Step::Sum(
                    terms
                        .iter()
                        .map(|(term, factor)| match term.is_literal_one() {
                            true => (
                                self.push(Step::Constant(Some(Interval::from_rational(factor)))),
                                None,
                            ),
                            false => (
                                self.compile(term),
                                (*factor != 1).then(|| Interval::from_rational(factor)),
                            ),
                        })
                        .collect(),
                ),
            },
            Node::Product(factors) => Step::Product(
                factors.iter().map(|(base, exponent)| self.power(base, exponent)).collect(),
            ),
            Node::Call(function, argument) => match smooth(*function) {
                Some(function) => Step::Apply(function, self.compile(argument)),
                None => Step::Floor {
                    argument: self.compile(argument),
                    wave: self.compile(&Expr::call(Func::Sin, &(argument * Expr::pi()))),
                },
            },
            Node::Max(a, b) => Step::Switch {
                slots: [&(a - b), b, a].map(|part| self.compile(part)),
                is_max: true,
                is_size,
                patch: None,
            },
            Node::If(condition, a, b) => Step::Switch {
                slots: [condition, a, b].map(|part| self.compile(part)),
                is_max: false,
                is_size,
                patch: Patch::of(expr, self.ranges),
            },
        }
    }

    fn compile(&mut self, expr: &Expr) -> usize {
        if let Some(slot) = self.slots.get(expr) {
            return *slot;
        }
        let step = self.step(expr);
        let slot = self.push(step);
        if expr.is_constant() {
            let value = match self.constant(slot) {
                Some(value) if self.sharpens && has_cancelled(expr, &value) => Some(
                    sharpened(expr, self.ranges)
                        .map_or(value.clone(), |sharper| sharper.refined(&value)),
                ),
                value => value,
            };
            self.steps[slot] = Step::Constant(value);
        }
        self.slots.insert(expr.clone(), slot);
        slot
    }
}

/// `None` for the floor.
pub(super) fn smooth<F>(function: Func) -> Option<Smooth<F>> {
    Some(match function {
        Func::Floor => return None,
        Func::Log => Smooth::Log,
        Func::Sin => Smooth::Sin,
        Func::Cos => Smooth::Cos,
        Func::Atan => Smooth::Atan,
        Func::Erfc => Smooth::Erfc,
        Func::Gamma => Smooth::Gamma,
        Func::Quantile => Smooth::Quantile,
    })
}

/// Whether the terms of a constant cancel so far that `value` has lost seven digits or more.
/// A ranged constant is wide for another reason.
fn has_cancelled<F: Float>(constant: &Expr, value: &Interval<F>) -> bool {
    !constant.has_parameters() && value.width() > value.magnitude().mul(&F::unit()).times(1e7)
}

/// A constant enclosed at the precision in use, however its terms cancel.
pub(super) fn plainly(constant: &Expr, ranges: &Ranges) -> Option<Interval<Big>> {
    let mut compiler = Compiler { sharpens: false, ..Compiler::new(ranges) };
    let slot = compiler.compile(constant);
    compiler.constant(slot)
}

/// A constant enclosed with more bits, and more again while its terms cancel.
fn sharpened<F: Float>(constant: &Expr, ranges: &Ranges) -> Option<Interval<F>> {
    let with = |extra: u32| {
        with_precision(F::bits() + extra, || plainly(constant, ranges)).map(|value| value.convert())
    };
    with(256).filter(|value| !has_cancelled(constant, value)).or_else(|| with(1024))
}

impl<F: Float> Tape<F> {
    pub fn new(formulas: &[Expr], ranges: &Ranges) -> Self {
        let mut compiler = Compiler::new(ranges);
        let outputs = formulas.iter().map(|formula| compiler.compile(formula)).collect();
        Self { steps: compiler.steps, outputs }
    }

    /// Every formula on a box, which lists the variables in the order of [`super::Var`].
    pub fn values(&self, variables: &[Interval<F>]) -> Vec<Option<Interval<F>>> {
        self.values_and_kinks(variables).0
    }

    /// Like [`Self::values`], and whether a branch may switch in the box.
    pub fn values_and_kinks(&self, variables: &[Interval<F>]) -> (Vec<Option<Interval<F>>>, bool) {
        let mut run = Run::new(&self.steps, variables, 0);
        (self.outputs.iter().map(|slot| run.value(*slot).cloned()).collect(), !run.open.is_empty())
    }

    /// The first formula on an interval of x, unless a branch may switch there.
    pub fn smooth_value(&self, x: &Interval<F>) -> Option<Interval<F>> {
        let (values, may_switch) = self.values_and_kinks(std::slice::from_ref(x));
        values.into_iter().next().flatten().filter(|_| !may_switch)
    }

    /// One formula on an interval of x.
    pub fn value(&self, index: usize, x: &Interval<F>) -> Option<Interval<F>> {
        self.value_on(index, std::slice::from_ref(x))
    }

    /// One formula on a box.
    pub fn value_on(&self, index: usize, variables: &[Interval<F>]) -> Option<Interval<F>> {
        match &self.steps[self.outputs[index]] {
            Step::Constant(value) => value.clone(),
            _ => Run::new(&self.steps, variables, 0).value(self.outputs[index]).cloned(),
        }
    }

    /// The formulas numbered `wanted`, as functions of t in [-1, 1], where x runs linearly over
    /// `panel`; and the numbers of the conditions that may switch there.
    pub fn forms(
        &self,
        wanted: std::ops::Range<usize>,
        panel: &Interval<F>,
        order: usize,
    ) -> (Option<Vec<Form<F>>>, Vec<usize>) {
        let (lo, hi) = (Interval::point(panel.lo()), Interval::point(panel.hi()));
        let x = [Form {
            taylor: Taylor::line(&lo.add(&hi).over(2), &hi.sub(&lo).over(2)),
            range: panel.clone(),
        }];
        let mut run = Run::new(&self.steps, &x, order);
        (self.outputs[wanted].iter().map(|slot| run.value(*slot).cloned()).collect(), run.open)
    }

    /// The signs on an interval of x of a condition named by [`Self::forms`].
    pub fn condition_signs(&self, condition: usize, x: &Interval<F>) -> Signs {
        let mut run = Run::new(&self.steps, std::slice::from_ref(x), 0);
        run.value(condition).map_or(Signs::ANY, Interval::signs)
    }
}
