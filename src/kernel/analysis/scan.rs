//! The signs of a formula on a compact range, by bisection. Part of Lemma 1 of `proofs/signs.md`.

use std::cell::OnceCell;

use rug::Rational;

use crate::expr::{Expr, Tape, Var};
use crate::kernel::basis::context::Context;
use crate::kernel::tactics::{budgets, cuts};
use crate::number::{Big, Float, Interval, Signs, decimal, with_precision};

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

impl Scan {
    fn has_unknown_cell(&self) -> bool {
        matches!(self, Self::Cells(cells) if cells.iter().any(|(_, mark)| *mark == Mark::Unknown))
    }

    /// Whether ranges hide the sign in the middle of an unknown cell, which no precision cures.
    fn is_blurred(&self, context: &Context, formula: &Expr) -> bool {
        let Self::Cells(cells) = self else { return false };
        let mut unknown = cells.windows(2).filter(|pair| pair[1].1 == Mark::Unknown);
        formula.has_parameters()
            && unknown.next().is_some_and(|pair| {
                let middle = Interval::from_rational(&((pair[0].0.clone() + &pair[1].0) / 2));
                let tape = Tape::<Big>::new(std::slice::from_ref(formula), &context.ranges);
                tape.value(0, &middle).is_some_and(|value| cuts::is_blurred(&value))
            })
    }
}

/// One scan at one precision.
struct Pass {
    scan: Scan,
    /// Whether it ran out of cells or time.
    is_spent: bool,
}

/// Scans `formula` on the closed range between `ends`, raising the precision while that may help.
pub fn scan(context: &Context, formula: &Expr, ends: [&Rational; 2], allowed: Signs) -> Scan {
    let mut pass = Scanner::<f64>::new(context, formula, ends, allowed).run();
    let attempts = if formula.has_parameters() { 1 } else { budgets::SCAN_BITS.len() };
    for bits in budgets::SCAN_BITS.into_iter().take(attempts) {
        if !pass.scan.has_unknown_cell()
            || pass.is_spent
            || bits > context.options.bits
            || pass.scan.is_blurred(context, formula)
        {
            break;
        }
        pass = with_precision(bits, || Scanner::<Big>::new(context, formula, ends, allowed).run());
    }
    pass.scan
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

/// Points strictly inside a cell.
fn inner_points<F: Float>(cell: &Interval<F>) -> impl Iterator<Item = F> {
    cuts::of_cell(cell).filter(move |cut| cell.lo() < cut && cut < cell.hi())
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
        tape.forms(0..1, cell, budgets::SCAN_ORDER).0.map_or(plain, |forms| forms[0].range.signs())
    }

    fn at(&self, point: &F) -> Signs {
        self.value.value(0, &Interval::point(point)).map_or(Signs::ANY, |range| range.signs())
    }

    fn is_monotone(&self, cell: &Interval<F>) -> bool {
        let slope = || Tape::new(&[self.formula.derivative(Var::X)], &self.context.ranges);
        !self.formula.is_kinked()
            && Self::signs(self.slope.get_or_init(slope), cell, Signs::is_strict).is_strict()
    }

    /// Tests the simplest rational of a cell. A formula with a switch is only ever enclosed there,
    /// since it may be a derivative, which has no value at a kink.
    fn probe(&self, cell: &Interval<F>) -> Option<Scan> {
        let point = decimal::simplest(&cell.convert())
            .filter(|point| self.ends[0] < point && point < self.ends[1])?;
        let mut signs = self.value.value(0, &Interval::from_rational(&point))?.signs();
        if !signs.is_strict() && !self.formula.is_kinked() {
            let ranges = &self.context.ranges;
            signs = ranges.signs(&self.formula.substitute(Var::X, &Expr::rational(point.clone())));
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
        let mut probes = cuts::around(level, cell).filter_map(|part| self.probe(&part));
        probes.find(|scan| matches!(scan, Scan::Fails(_)))
    }

    /// Narrows a crossing.
    fn narrow(&self, cell: &Interval<F>) -> Interval<F> {
        let (mut root, left) = (cell.clone(), self.at(cell.lo()));
        for _ in 0..3 * F::bits() {
            let found = inner_points(&root)
                .map(|cut| (self.at(&cut), cut))
                .find(|(signs, _)| signs.is_strict());
            match found {
                _ if cuts::is_narrow(&root) => break,
                Some((signs, cut)) if signs == left => root = Interval::new(cut, root.hi().clone()),
                Some((_, cut)) => root = Interval::new(root.lo().clone(), cut),
                None => break,
            }
        }
        root
    }

    /// Takes cells from left to right. Each is marked, or else replaced by its two sides.
    fn run(&self) -> Pass {
        let whole =
            Interval::from_rational(self.ends[0]).hull(&Interval::<F>::from_rational(self.ends[1]));
        if let Some(failure) =
            [whole.hi(), whole.lo()].into_iter().find_map(|end| self.failure_near(end, &whole))
        {
            return Pass { scan: failure, is_spent: false };
        }
        let budget = budgets::scan_cells(&self.context.options, F::bits());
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
            let cut = inner_points(&cell).find(|cut| self.at(cut).is_strict());
            let probed = cut.as_ref().and_then(|cut| self.failure_near(cut, &cell));
            let probed =
                probed.or_else(|| (cut.is_none() || depth % 4 == 1).then(|| self.probe(&cell))?);
            match (probed, cut) {
                (Some(scan), _) => return Pass { scan, is_spent: false },
                (None, None) => mark(cell.hi(), Mark::Unknown),
                (None, Some(cut)) => {
                    let right = (Interval::new(cut.clone(), cell.hi().clone()), depth + 1);
                    stack.extend([right, (Interval::new(cell.lo().clone(), cut), depth + 1)]);
                }
            }
        }
        Pass { scan: Scan::Cells(self.clipped(marks)), is_spent: spent }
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
