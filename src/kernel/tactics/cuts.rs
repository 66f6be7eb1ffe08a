//! Where to cut a span: cells, the edges of tails, guessed roots and the steps of a floor.

use rug::Rational;

use super::budgets;
use crate::expr::{Expr, Func, Node, Ranges, Side, Tape, Var, solve};
use crate::kernel::basis::span::Span;
use crate::number::{Big, Float, Interval, decimal};

/// The tails tried, as powers of two beyond the first one.
const RUNGS: [i32; 14] = [0, 1, 3, 6, 10, 15, 22, 32, 45, 64, 110, 220, 900, 4000];

/// Points at which to cut a cell, on a logarithmic scale where it spans many magnitudes.
pub fn of_cell<F: Float>(cell: &Interval<F>) -> impl Iterator<Item = F> {
    let (near, far) = (cell.abs().lo().clone(), cell.magnitude());
    let wide = cell.signs().is_strict() && far > near.times(16.0);
    let root = |value: &F| Interval::point(value).sqrt().map_or_else(F::zero, |root| root.mid());
    let mean = wide.then(|| {
        root(&near).mul(&root(&far)).times(if cell.certainly_negative() { -1.03 } else { 1.03 })
    });
    // Off-centre fractions keep clear of roots at round numbers.
    let fractions = [0.484375, 0.296875, 0.703125]
        .map(|part| cell.lo().times(1.0 - part).add(&cell.hi().times(part)));
    mean.into_iter().chain(fractions)
}

/// Whether the enclosure of a root is as narrow as is useful.
pub fn is_narrow<F: Float>(root: &Interval<F>) -> bool {
    root.width() <= root.magnitude().mul(&F::unit().times(131_072.0))
}

/// Ever smaller parts of `cell` around `level`, in which to look for a simple point.
pub fn around<F: Float>(level: &F, cell: &Interval<F>) -> impl Iterator<Item = Interval<F>> {
    let radii =
        std::iter::successors(Some(cell.width().times(0.4)), |radius| Some(radius.times(0.125)));
    let parts =
        radii.take(20).filter_map(|radius| Interval::ball(level, &radius).intersection(cell));
    parts.flat_map(|part| [part.clone(), Interval::ball(&part.mid(), &part.width().times(0.25))])
}

/// The level at which the tail on a given rung begins.
fn edge(ranges: &Ranges, span: &Span, side: Side, rung: i32) -> Option<Rational> {
    let size = |value: Rational| Big::from_rational(&value, true).exponent().unwrap_or(0);
    let power = |exponent: i32| Rational::from(side.direction()) << exponent;
    let far = match span.end(side.opposite()) {
        Some(_) => Some(span.inner_bound(ranges, side.opposite())?),
        None => None,
    };
    if span.end(side).is_none() {
        return Some(power(far.map_or(0, |far| size(far).max(0)) + rung));
    }
    let end = span.inner_bound(ranges, side)?;
    Some(&end - power(far.map_or(0, |far| (size(far - &end) - 3).min(0)) - rung))
}

/// Levels ever nearer to one end, from which to try a tail.
pub fn tail_edges(ranges: &Ranges, span: &Span, side: Side) -> impl Iterator<Item = Rational> {
    RUNGS.into_iter().filter_map(move |rung| edge(ranges, span, side, rung))
}

/// A level from which to measure a tail: the middle of a normal law in `formula`, if that is many
/// standard deviations from zero.
pub fn centre(ranges: &Ranges, formula: &Expr) -> Option<Rational> {
    let mut found = None;
    formula.walk(&mut |part| {
        if let Node::Call(Func::Erfc, argument) = part.node()
            && argument.derivative(Var::X).is_constant()
        {
            let at_zero = ranges.enclose::<f64>(&argument.substitute(Var::X, &Expr::int(0)));
            let root = solve::candidates(argument, Var::X)
                .pop()
                .filter(|_| at_zero.is_some_and(|at| at.magnitude() > 2.0));
            found = found.take().or_else(|| decimal::simplest(&ranges.enclose(&root?)?));
        }
    });
    found
}

/// The edge of a tail on which no sign is known.
pub fn unknown_tail_edge(ranges: &Ranges, span: &Span, side: Side) -> Option<Rational> {
    edge(ranges, span, side, 5)
}

/// Uneven levels on such a tail, at which an oscillating formula may be caught with a wrong sign.
pub fn stray_levels(ranges: &Ranges, span: &Span, side: Side) -> impl Iterator<Item = Rational> {
    let at = move |rung| edge(ranges, span, side, rung);
    (5..45).filter_map(move |rung| at(rung).zip(at(rung + 1))).flat_map(|(near, far)| {
        (0..23).map(move |part| (far.clone() - &near) * Rational::from((part * part, 512)) + &near)
    })
}

/// Constants that may be a root of `formula` in `cell`.
pub fn root_guesses(
    ranges: &Ranges,
    formula: &Expr,
    cell: Interval<Big>,
) -> impl Iterator<Item = Expr> {
    let simplest = move |unit: Expr| {
        Some(Expr::rational(decimal::simplest(&cell.div(&ranges.value(&unit)?)?)?) * unit)
    };
    let solved = (0..2).flat_map(|order| match order {
        0 => solve::candidates(formula, Var::X),
        _ => solve::candidates(&formula.derivative(Var::X), Var::X),
    });
    [Expr::int(1), Expr::pi()].into_iter().filter_map(simplest).chain(solved)
}

/// A value of a floor at which to locate its steps.
pub struct Step {
    pub value: Expr,
    /// Whether the floor has so few steps on the span that all of them should be located.
    pub is_among_few: bool,
}

/// A value that the floor of `argument` may take on `span`.
pub fn step(ranges: &Ranges, argument: &Expr, span: &Span) -> Option<Step> {
    let tape = Tape::<f64>::new(std::slice::from_ref(argument), ranges);
    let whole = span.outer::<f64>(ranges);
    let few = tape.value(0, &whole).filter(|range| range.width() < budgets::STEPS);
    let level = match [whole.lo(), whole.hi()].map(|end| end.is_finite()) {
        [true, true] => whole.lo().midpoint(*whole.hi()),
        [true, false] => whole.lo() + 1e-9 * whole.lo().abs() + 1e-30,
        [false, true] => whole.hi() - 1e-9 * whole.hi().abs() - 1e-30,
        [false, false] => 0.5,
    };
    let value = Rational::from_f64(tape.value(0, &Interval::of(level))?.mid().floor())?;
    Some(Step { value: Expr::rational(value), is_among_few: few.is_some() })
}

/// Whether a value at a point straddles zero by more than rounding would explain.
pub fn is_blurred(value: &Interval<Big>) -> bool {
    value.is_finite() && value.lo().approx() < -1e-15 && value.hi().approx() > 1e-15
}
