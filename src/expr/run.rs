//! One evaluation of a tape.

use std::collections::BTreeMap;

use super::patch::Patch;
use super::value::Value;
use crate::number::{Float, Interval, Signs, Smooth};

/// The steps beyond which a run keeps only the values that it has needed.
const LONG_TAPE: usize = 400;

/// A slot is the number of an earlier step.
#[derive(Debug)]
pub(super) enum Step<F> {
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
        /// For where a branch cannot be enclosed.
        patch: Option<Box<Patch>>,
    },
}

/// The values of the floor on `range`, and its limit from below at the lower end.
pub(super) fn floors<F: Float>(range: &Interval<F>) -> Interval<F> {
    let ceiling = Interval::point(&range.lo().neg().floor().neg());
    Interval::new(ceiling.sub(&Interval::one()).lo().clone(), range.hi().floor())
}

/// What has been computed, by slot.
enum Known<T> {
    Dense(Vec<Option<T>>),
    /// For a run that may need few of the steps.
    Sparse(BTreeMap<usize, T>),
}

impl<T> Known<T> {
    fn get(&self, slot: usize) -> Option<&T> {
        match self {
            Self::Dense(all) => all[slot].as_ref(),
            Self::Sparse(some) => some.get(&slot),
        }
    }

    fn insert(&mut self, slot: usize, value: T) {
        match self {
            Self::Dense(all) => all[slot] = Some(value),
            Self::Sparse(some) => drop(some.insert(slot, value)),
        }
    }
}

/// Only the branches that are needed get computed, and each step at most once.
pub(super) struct Run<'a, F, V> {
    steps: &'a [Step<F>],
    variables: &'a [V],
    order: usize,
    known: Known<Option<V>>,
    /// The conditions that could not be given a strict sign.
    pub open: Vec<usize>,
}

impl<'a, F: Float, V: Value<F>> Run<'a, F, V> {
    pub fn new(steps: &'a [Step<F>], variables: &'a [V], order: usize) -> Self {
        let known = match steps.len() <= LONG_TAPE && !variables.is_empty() {
            true => Known::Dense(steps.iter().map(|_| None).collect()),
            false => Known::Sparse(BTreeMap::new()),
        };
        Self { steps, variables, order, known, open: Vec::new() }
    }

    /// `None` where the step may be undefined.
    pub fn value(&mut self, slot: usize) -> Option<&V> {
        if self.known.get(slot).is_none() {
            let value = self.compute(slot);
            self.known.insert(slot, value);
        }
        self.known.get(slot)?.as_ref()
    }

    fn compute(&mut self, slot: usize) -> Option<V> {
        let order = self.order;
        match &self.steps[slot] {
            Step::Constant(value) => value.clone().map(V::from_range),
            Step::Var(index) => self.variables.get(*index).cloned(),
            Step::Sum(terms) => terms.iter().try_fold(None, |sum: Option<V>, (slot, factor)| {
                let term = self.value(*slot)?;
                let scaled = factor.as_ref().map(|factor| term.scale(factor));
                Some(Some(match sum {
                    Some(sum) => sum.plus(scaled.as_ref().unwrap_or(term)),
                    None => scaled.unwrap_or_else(|| term.clone()),
                }))
            })?,
            Step::Product(slots) => {
                let first = self.value(slots[0])?.clone();
                slots[1..].iter().try_fold(first, |product, slot| {
                    Some(product.product(self.value(*slot)?, order))
                })
            }
            Step::Apply(function, slot) => self.value(*slot)?.apply(function, order),
            Step::Floor { argument, wave } => {
                let values = floors(self.value(*argument)?.range());
                if values.lo() != values.hi() {
                    self.open.push(*wave);
                }
                Some(V::from_range(values))
            }
            Step::Switch { slots: [condition, negative, otherwise], is_max, is_size, patch } => {
                let patched = |run: &Self| patch.as_ref()?.on(run.variables.first()?.range());
                match self.value(*condition)?.range().signs() {
                    signs @ (Signs::NEGATIVE | Signs::POSITIVE) => {
                        let value = self
                            .value(if signs == Signs::NEGATIVE { *negative } else { *otherwise })
                            .cloned();
                        // Next to the switch, the terms of a branch may cancel.
                        let is_blurred = patch.is_some()
                            && value.as_ref().is_none_or(|value| {
                                value.doubt() > value.range().magnitude().mul(&F::unit()).times(1e4)
                            });
                        let is_sharper = |range: &Interval<F>| {
                            value.as_ref().is_none_or(|value| range.width() < value.doubt())
                        };
                        is_blurred
                            .then(|| patched(self))
                            .flatten()
                            .filter(is_sharper)
                            .map(V::from_range)
                            .or(value)
                    }
                    _ => {
                        self.open.push(*condition);
                        let both = self.guarded(*negative).zip(self.guarded(*otherwise));
                        let is_bounded =
                            both.as_ref().is_some_and(|(a, b)| a.is_finite() && b.is_finite());
                        if !is_bounded && let Some(range) = patched(self) {
                            return Some(V::from_range(range));
                        }
                        let (a, b) = both?;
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
