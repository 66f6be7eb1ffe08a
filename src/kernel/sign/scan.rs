//! Bisection of a compact range with intervals and Taylor forms.

use std::cell::OnceCell;

use rug::Rational;

use crate::expr::{Expr, Tape, Var};
use crate::kernel::context::Context;
use crate::number::{Big, Float, Interval, Signs, decimal, with_precision};

const ORDER: usize = 8;

/// What is known on one closed cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Signed(Signs),
    /// Strictly monotone, with opposite strict signs at the ends: exactly one root.
    Crossing,
    Unknown,
}

pub enum Scan {
    /// Adjacent cells that cover the range, each with its right end.
    Cells(Vec<(Rational, Mark)>),
    /// The formula is exactly zero at this inner point.
    Zero(Rational),
    /// The formula's sign at this inner point is not allowed.
    Fails(Rational),
}

/// Whether a cell with these signs needs no more work. `Signs::ANY` asks for a full chart.
pub fn settles(signs: Signs, allowed: Signs) -> bool {
    signs.within(allowed) && (signs.is_strict() || signs == Signs::ZERO || allowed != Signs::ANY)
}

/// Scans `formula` on [lo, hi], raising the precision while that may help.
pub fn scan(context: &Context, formula: &Expr, ends: [&Rational; 2], allowed: Signs) -> Scan {
    let (mut result, mut spent) = Scanner::<f64>::new(context, formula, ends, allowed).run();
    for bits in [160, 640] {
        let blurred = matches!(&result, Scan::Cells(cells) if cells.iter().any(|(_, mark)| *mark == Mark::Unknown));
        if !blurred
            || spent
            || formula.has_parameters() && bits > 160
            || bits > context.options.bits
        {
            break;
        }
        (result, spent) =
            with_precision(bits, || Scanner::<Big>::new(context, formula, ends, allowed).run());
    }
    result
}

struct Scanner<'a, F> {
    context: &'a Context,
    formula: &'a Expr,
    ends: [&'a Rational; 2],
    allowed: Signs,
    value: Tape<F>,
    slope: OnceCell<Tape<F>>,
}

fn exact<F: Float>(value: &F) -> Option<Rational> {
    value.to_mpfr().to_rational()
}

/// Inner points at which to cut a cell, on a logarithmic scale where it spans many magnitudes.
fn cuts<F: Float>(cell: &Interval<F>) -> impl Iterator<Item = F> {
    let (near, far) = (cell.abs().lo().clone(), cell.magnitude());
    let wide = cell.signs().is_strict() && far > near.times(16.0);
    let root = |value: &F| Interval::point(value).sqrt().map_or_else(F::zero, |root| root.mid());
    let mean = wide.then(|| {
        root(&near).mul(&root(&far)).times(if cell.certainly_negative() { -1.03 } else { 1.03 })
    });
    // Off-centre fractions keep clear of roots at round numbers.
    let fractions = [0.484375, 0.296875, 0.703125]
        .map(|part| cell.lo().times(1.0 - part).add(&cell.hi().times(part)));
    mean.into_iter().chain(fractions).filter(move |cut| cell.lo() < cut && cut < cell.hi())
}

impl<'a, F: Float> Scanner<'a, F> {
    fn new(
        context: &'a Context,
        formula: &'a Expr,
        ends: [&'a Rational; 2],
        allowed: Signs,
    ) -> Self {
        let value = Tape::new(std::slice::from_ref(formula), &context.ranges);
        Self { context, formula, ends, allowed, value, slope: OnceCell::new() }
    }

    fn signs(tape: &Tape<F>, cell: &Interval<F>, enough: impl Fn(Signs) -> bool) -> Signs {
        let plain = tape.value(0, cell).map_or(Signs::ANY, |range| range.signs());
        if enough(plain) || plain.is_strict() {
            return plain;
        }
        tape.forms(0..1, cell, ORDER).0.map_or(plain, |forms| forms[0].range.signs())
    }

    fn at(&self, point: &F) -> Signs {
        self.value.value(0, &Interval::point(point)).map_or(Signs::ANY, |range| range.signs())
    }

    fn is_monotone(&self, cell: &Interval<F>) -> bool {
        let slope = || Tape::new(&[self.formula.derivative(Var::X)], &self.context.ranges);
        !self.formula.is_kinked()
            && Self::signs(self.slope.get_or_init(slope), cell, Signs::is_strict).is_strict()
    }

    /// Tests the simplest rational of a cell exactly.
    fn probe(&self, cell: &Interval<F>) -> Option<Scan> {
        let point = decimal::simplest(&cell.convert())
            .filter(|point| self.ends[0] < point && point < self.ends[1])?;
        let mut signs = self.value.value(0, &Interval::from_rational(&point))?.signs();
        if !signs.is_strict() {
            let ranges = &self.context.ranges;
            signs = ranges.signs(&ranges.at(self.formula, Var::X, &Expr::rational(point.clone())));
        }
        match signs {
            _ if !signs.meets(self.allowed) => Some(Scan::Fails(point)),
            Signs::ZERO => Some(Scan::Zero(point)),
            _ => None,
        }
    }

    /// A simple point of failure in `cell` near a level at which the sign is not allowed.
    fn failure_near(&self, level: &F, cell: &Interval<F>) -> Option<Scan> {
        (!self.at(level).meets(self.allowed)).then_some(())?;
        let mut radii = std::iter::successors(Some(cell.width().times(0.4)), |radius| {
            Some(radius.times(0.125))
        })
        .take(20);
        radii.find_map(|radius| {
            let near = Interval::ball(level, &radius).intersection(cell)?;
            self.probe(&near)
                .or_else(|| self.probe(&Interval::ball(&near.mid(), &near.width().times(0.25))))
                .filter(|scan| matches!(scan, Scan::Fails(_)))
        })
    }

    /// Narrows a crossing.
    fn narrow(&self, cell: &Interval<F>) -> Interval<F> {
        let (mut root, left) = (cell.clone(), self.at(cell.lo()));
        let tolerance = F::unit().times(131_072.0);
        for _ in 0..3 * F::bits() {
            let found =
                cuts(&root).map(|cut| (self.at(&cut), cut)).find(|(signs, _)| signs.is_strict());
            match found {
                _ if root.width() <= root.magnitude().mul(&tolerance) => break,
                Some((signs, cut)) if signs == left => root = Interval::new(cut, root.hi().clone()),
                Some((_, cut)) => root = Interval::new(root.lo().clone(), cut),
                None => break,
            }
        }
        root
    }

    /// The scan, and whether it ran out of cells or time.
    fn run(&self) -> (Scan, bool) {
        let whole =
            Interval::from_rational(self.ends[0]).hull(&Interval::<F>::from_rational(self.ends[1]));
        if let Some(failure) =
            [whole.hi(), whole.lo()].into_iter().find_map(|end| self.failure_near(end, &whole))
        {
            return (failure, false);
        }
        let budget = self.context.options.cells / if F::bits() > 53 { 4 } else { 1 };
        let mut marks: Vec<(F, Mark)> = Vec::new();
        let (mut stack, mut visited, mut spent) = (vec![(whole.clone(), 0u32)], 0, false);
        while let Some((cell, depth)) = stack.pop() {
            visited += 1;
            spent |= visited > budget || self.context.options.out_of_time();
            let mut mark = |end: &F, mark: Mark| marks.push((end.clone(), mark));
            if spent || !cell.is_finite() {
                mark(cell.hi(), Mark::Unknown);
                continue;
            }
            let mut signs = Self::signs(&self.value, &cell, |signs| settles(signs, self.allowed));
            if !settles(signs, self.allowed) && !signs.is_strict() && self.is_monotone(&cell) {
                let (left, right) = (self.at(cell.lo()), self.at(cell.hi()));
                if !left.is_strict() || right != left.negated() {
                    // A monotone function lies between its values at the ends.
                    signs = signs.and(left.or(right).or(left.plus(right)));
                } else if left.or(right).within(self.allowed) {
                    let root = self.narrow(&cell);
                    mark(root.lo(), Mark::Signed(left));
                    mark(root.hi(), Mark::Crossing);
                    mark(cell.hi(), Mark::Signed(right));
                    continue;
                }
            }
            if settles(signs, self.allowed) {
                mark(cell.hi(), Mark::Signed(signs));
                continue;
            }
            let cut = cuts(&cell).find(|cut| self.at(cut).is_strict());
            let probed = cut.as_ref().and_then(|cut| self.failure_near(cut, &cell));
            let probed =
                probed.or_else(|| (cut.is_none() || depth % 4 == 1).then(|| self.probe(&cell))?);
            match (probed, cut) {
                (Some(scan), _) => return (scan, false),
                (None, None) => mark(cell.hi(), Mark::Unknown),
                (None, Some(cut)) => {
                    let right = (Interval::new(cut.clone(), cell.hi().clone()), depth + 1);
                    stack.extend([right, (Interval::new(cell.lo().clone(), cut), depth + 1)]);
                }
            }
        }
        (Scan::Cells(self.clipped(marks)), spent)
    }

    /// Joins like cells, and trims the first and last to the exact ends.
    fn clipped(&self, mut marks: Vec<(F, Mark)>) -> Vec<(Rational, Mark)> {
        marks.dedup_by(|next, kept| {
            let same = next.1 == kept.1 && next.1 != Mark::Crossing;
            if same {
                kept.0 = next.0.clone();
            }
            same
        });
        let mut cells: Vec<(Rational, Mark)> = Vec::new();
        for (end, mark) in marks {
            let end = exact(&end).unwrap_or_else(|| self.ends[1].clone());
            let inside = self.ends[0] <= &end && &end <= self.ends[1];
            // A trimmed crossing may have lost its root.
            let mark = if mark == Mark::Crossing && (!inside || cells.is_empty()) {
                Mark::Unknown
            } else {
                mark
            };
            if &end >= self.ends[1] {
                cells.push((self.ends[1].clone(), mark));
                break;
            } else if inside {
                cells.push((end, mark));
            }
        }
        cells
    }
}
