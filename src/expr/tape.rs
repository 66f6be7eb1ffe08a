//! Formulas compiled once, with shared parts, for evaluation on intervals and Taylor forms.

use std::collections::{BTreeMap, HashMap};

use rug::Rational;

use super::{Expr, Func, Node, Ranges};
use crate::number::{Big, Float, Interval, Signs, Smooth, Taylor, with_precision};

/// The steps beyond which a run keeps only the values that it has needed.
const LONG_TAPE: usize = 400;

#[derive(Debug)]
enum Step<F> {
    /// `None` for a constant that may be undefined.
    Constant(Option<Interval<F>>),
    Var(usize),
    /// Slots with their factors; `None` is a factor of one.
    Sum(Vec<(usize, Option<Interval<F>>)>),
    Product(Vec<usize>),
    Apply(Smooth<F>, usize),
    /// The floor of `argument`. The sign of `wave` changes at each of its steps.
    Floor {
        argument: usize,
        wave: usize,
    },
    /// The second slot where the first is negative, and the third elsewhere.
    Switch {
        slots: [usize; 3],
        is_max: bool,
        /// Whether it is an absolute value.
        is_size: bool,
    },
}

/// A Taylor form and an interval that both enclose one function on a panel.
#[derive(Clone, Debug)]
pub struct Form<F> {
    pub taylor: Taylor<F>,
    pub range: Interval<F>,
}

impl<F: Float> Form<F> {
    fn new(taylor: Taylor<F>, range: Interval<F>) -> Self {
        if *taylor.radius() < range.width().times(0.5) {
            Self { range: range.refined(&taylor.range()), taylor }
        } else {
            Self::flat(range)
        }
    }

    fn flat(range: Interval<F>) -> Self {
        Self { taylor: Taylor::constant(&range), range }
    }
}

/// What a tape can compute with.
trait Value<F: Float>: Clone {
    fn from_range(range: Interval<F>) -> Self;
    fn range(&self) -> &Interval<F>;
    fn plus(&self, other: &Self) -> Self;
    fn scale(&self, factor: &Interval<F>) -> Self;
    fn product(&self, other: &Self, order: usize) -> Self;
    fn apply(&self, function: &Smooth<F>, order: usize) -> Option<Self>;
    /// A function that lies in `range`, and exceeds this one by no more than `excess`.
    fn raised(&self, excess: &F, range: Interval<F>) -> Self;
}

impl<F: Float> Value<F> for Interval<F> {
    fn from_range(range: Self) -> Self {
        range
    }

    fn range(&self) -> &Self {
        self
    }

    fn plus(&self, other: &Self) -> Self {
        self.add(other)
    }

    fn scale(&self, factor: &Self) -> Self {
        self.mul(factor)
    }

    fn product(&self, other: &Self, _: usize) -> Self {
        self.mul(other)
    }

    fn apply(&self, function: &Smooth<F>, _: usize) -> Option<Self> {
        function.range(self)
    }

    fn raised(&self, _: &F, range: Self) -> Self {
        range
    }
}

impl<F: Float> Value<F> for Form<F> {
    fn from_range(range: Interval<F>) -> Self {
        Self::flat(range)
    }

    fn range(&self) -> &Interval<F> {
        &self.range
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(self.taylor.add(&other.taylor), self.range.add(&other.range))
    }

    fn scale(&self, factor: &Interval<F>) -> Self {
        Self::new(self.taylor.scaled(factor), self.range.mul(factor))
    }

    fn product(&self, other: &Self, order: usize) -> Self {
        Self::new(self.taylor.mul(&other.taylor, order), self.range.mul(&other.range))
    }

    fn apply(&self, function: &Smooth<F>, order: usize) -> Option<Self> {
        let range = function.range(&self.range)?;
        let taylor = match function {
            Smooth::IntegerPower(count @ 1..=32) => Some(
                (1..*count).fold(self.taylor.clone(), |power, _| power.mul(&self.taylor, order)),
            ),
            _ if self.taylor.coefficients().len() == 1 => None,
            _ => self.taylor.compose(function, &self.range, order),
        };
        Some(match taylor {
            Some(taylor) => Self::new(taylor, range),
            None => Self::flat(range),
        })
    }

    fn raised(&self, excess: &F, range: Interval<F>) -> Self {
        let excess = Interval::new(F::zero(), excess.clone());
        Self::new(self.taylor.add(&Taylor::constant(&excess)), range)
    }
}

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
            _ => Run::new(&self.steps, &[], 0).value(slot),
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
            },
            Node::If(condition, a, b) => Step::Switch {
                slots: [condition, a, b].map(|part| self.compile(part)),
                is_max: false,
                is_size,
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
                    sharpened(expr, self.ranges).map_or(value.clone(), |own| own.refined(&value)),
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
    })
}

/// The values of the floor on `range`, and its limit from below at the lower end.
pub(super) fn floors<F: Float>(range: &Interval<F>) -> Interval<F> {
    let ceiling = Interval::point(&range.lo().neg().floor().neg());
    Interval::new(ceiling.sub(&Interval::one()).lo().clone(), range.hi().floor())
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
        with_precision(F::bits() + extra, || plainly(constant, ranges)).map(|own| own.convert())
    };
    with(256).filter(|value| !has_cancelled(constant, value)).or_else(|| with(1024))
}

/// One evaluation. Only the branches that are needed get computed.
struct Run<'a, F, V> {
    steps: &'a [Step<F>],
    variables: &'a [V],
    order: usize,
    known: Vec<Option<Option<V>>>,
    /// In place of `known` for a long tape, of which a run may need little.
    few_known: BTreeMap<usize, Option<V>>,
    /// The conditions that could not be given a strict sign.
    open: Vec<usize>,
}

impl<'a, F: Float, V: Value<F>> Run<'a, F, V> {
    fn new(steps: &'a [Step<F>], variables: &'a [V], order: usize) -> Self {
        let is_dense = !variables.is_empty() && steps.len() <= LONG_TAPE;
        let known = if is_dense { vec![None; steps.len()] } else { Vec::new() };
        Self { steps, variables, order, known, few_known: BTreeMap::new(), open: Vec::new() }
    }

    fn value(&mut self, slot: usize) -> Option<V> {
        let is_long = self.steps.len() > LONG_TAPE && !self.variables.is_empty();
        let known = if is_long {
            self.few_known.get(&slot)
        } else {
            self.known.get(slot).and_then(Option::as_ref)
        };
        if let Some(value) = known {
            return value.clone();
        }
        let value = self.compute(slot);
        if let Some(place) = self.known.get_mut(slot) {
            *place = Some(value.clone());
        } else if is_long {
            self.few_known.insert(slot, value.clone());
        }
        value
    }

    fn compute(&mut self, slot: usize) -> Option<V> {
        match &self.steps[slot] {
            Step::Constant(value) => value.clone().map(V::from_range),
            Step::Var(index) => self.variables.get(*index).cloned(),
            Step::Sum(terms) => terms.iter().try_fold(None, |sum: Option<V>, (slot, factor)| {
                let term = self.value(*slot)?;
                let term = factor.as_ref().map(|factor| term.scale(factor)).unwrap_or(term);
                Some(Some(sum.map(|sum| sum.plus(&term)).unwrap_or(term)))
            })?,
            Step::Product(slots) => {
                let first = self.value(slots[0])?;
                slots[1..].iter().try_fold(first, |product, slot| {
                    Some(product.product(&self.value(*slot)?, self.order))
                })
            }
            Step::Apply(function, slot) => self.value(*slot)?.apply(function, self.order),
            Step::Floor { argument, wave } => {
                let values = floors(self.value(*argument)?.range());
                if values.lo() != values.hi() {
                    self.open.push(*wave);
                }
                Some(V::from_range(values))
            }
            Step::Switch { slots: [condition, negative, otherwise], is_max, is_size } => {
                match self.value(*condition)?.range().signs() {
                    Signs::NEGATIVE => self.value(*negative),
                    Signs::POSITIVE => self.value(*otherwise),
                    _ => {
                        self.open.push(*condition);
                        let (a, b) = (self.guarded(*negative)?, self.guarded(*otherwise)?);
                        let range = if *is_max { a.max(&b) } else { a.hull(&b) };
                        let range = if *is_size { range.non_negative_part() } else { range };
                        // A ranged kink may reach a little way into a long panel.
                        let gap = self.value(*condition)?.range().clone();
                        let (excess, branch) = match gap.mid().is_negative() {
                            true => (gap.hi().clone(), negative),
                            false => (gap.lo().neg(), otherwise),
                        };
                        Some(match self.value(*branch).filter(|_| *is_max && gap.is_finite()) {
                            Some(branch) => branch.raised(&excess, range),
                            None => V::from_range(range),
                        })
                    }
                }
            }
        }
    }

    /// The range of a branch over the points where it applies. The formula is defined there, so
    /// the base of a fractional power is not negative there, whatever it is elsewhere.
    fn guarded(&mut self, slot: usize) -> Option<Interval<F>> {
        if let Some(value) = self.value(slot) {
            return Some(value.range().clone());
        }
        match &self.steps[slot] {
            Step::Sum(terms) => terms.iter().try_fold(Interval::zero(), |sum, (slot, factor)| {
                Some(
                    sum.add(&self.guarded(*slot)?.mul(factor.as_ref().unwrap_or(&Interval::one()))),
                )
            }),
            Step::Product(slots) => slots.iter().try_fold(Interval::one(), |product, slot| {
                Some(product.mul(&self.guarded(*slot)?))
            }),
            Step::Apply(power @ Smooth::Power(_), slot) => power
                .range(&self.guarded(*slot)?.intersection(&Interval::between(0.0, f64::INFINITY))?),
            Step::Apply(function, slot) => function.range(&self.guarded(*slot)?),
            Step::Constant(_) | Step::Var(_) | Step::Floor { .. } | Step::Switch { .. } => None,
        }
    }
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
        (self.outputs.iter().map(|slot| run.value(*slot)).collect(), !run.open.is_empty())
    }

    /// One formula on an interval of x.
    pub fn value(&self, index: usize, x: &Interval<F>) -> Option<Interval<F>> {
        self.value_on(index, std::slice::from_ref(x))
    }

    /// One formula on a box.
    pub fn value_on(&self, index: usize, variables: &[Interval<F>]) -> Option<Interval<F>> {
        match &self.steps[self.outputs[index]] {
            Step::Constant(value) => value.clone(),
            _ => Run::new(&self.steps, variables, 0).value(self.outputs[index]),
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
        (self.outputs[wanted].iter().map(|slot| run.value(*slot)).collect(), run.open)
    }

    /// The signs on an interval of x of a condition named by [`Self::forms`].
    pub fn condition_signs(&self, condition: usize, x: &Interval<F>) -> Signs {
        let value = Run::new(&self.steps, std::slice::from_ref(x), 0).value(condition);
        value.map_or(Signs::ANY, |range| range.signs())
    }
}
