//! Whether a formula vanishes on a span: proved by the normal form, and refuted at a point.
//! Lemmas 1 and 2 of `proofs/closed-forms.md`.

use std::collections::BTreeSet;

use super::bases::unified;
use super::off_kinks::OffKinks;
use super::outcome::Outcome;
use super::pieces::{Piece, pieces};
use super::sign::prove;
use crate::expr::{Expr, Node, Side, Tape, Var};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::{Span, Spot};
use crate::kernel::tactics::levels::samples;
use crate::number::{Big, Signs};

/// How far a power of a sum is raised, so that its neighbouring powers can be multiplied out.
const LIFT: i32 = 4;

/// The normal form's test, and then the same test after a product with bases that do not vanish.
fn is_zero(context: &Context, formula: &Expr, span: &Span) -> bool {
    let numerator = formula.numerator();
    if numerator.cancels() {
        return true;
    }
    let terms = numerator.terms();
    let bases: BTreeSet<Expr> = (terms.iter().flat_map(|(term, _)| term.factors().1))
        .filter(|(base, power)| matches!(base.node(), Node::Sum(_)) && power.number().is_none())
        .map(|(base, _)| base)
        .filter(|base| !base.is_kinked() && prove(context, base, span, Signs::NON_ZERO).holds())
        .collect();
    let lift = Expr::product(bases.iter().map(|base| base.powi(LIFT)));
    !bases.is_empty()
        && Expr::combination(terms.into_iter().map(|(term, factor)| (term * &lift, factor)))
            .is_identically_zero()
}

/// Whether a formula with no kink is defined at a point, and is not zero there.
fn is_non_zero_at(context: &Context, formula: &Expr, point: &Expr) -> bool {
    let tape = Tape::<Big>::new(std::slice::from_ref(formula), &context.ranges);
    let value = || context.ranges.value(&formula.numerator().substitute(Var::X, point));
    context.ranges.enclose(point).and_then(|x| tape.value(0, &x)).is_some()
        && value().is_some_and(|value| value.signs().is_strict())
}

fn on_open_piece(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let alike = (!formula.is_kinked()).then(|| unified(formula)).flatten();
    // Below zero, powers of x and of -x are alike as powers of t = -x.
    let is_negative = |end: &Expr| context.ranges.signs(end).within(Signs::NON_POSITIVE);
    let mirrored = || formula.substitute(Var::X, &-Expr::var(Var::X, true)).is_identically_zero();
    if alike.iter().chain([formula]).any(|form| is_zero(context, form, span))
        || span.end(Side::Right).is_some_and(is_negative) && mirrored()
    {
        return Outcome::Holds;
    }
    if formula.is_kinked() || context.options.out_of_time() {
        return Outcome::Unknown(span.clone());
    }
    let searched =
        std::iter::once_with(|| match prove(context, &formula.numerator(), span, Signs::ZERO) {
            Outcome::Fails(spot) => Some(spot.from),
            _ => None,
        });
    let point = (samples(span).chain(searched.flatten())).find(|point| {
        span.holds_point(&context.ranges, point) && is_non_zero_at(context, formula, point)
    });
    point.map_or_else(|| Outcome::Unknown(span.clone()), |point| Outcome::Fails(Spot::point(point)))
}

/// Whether a constant is zero, as the outcome for a point.
pub fn vanishes_at(context: &Context, value: &Expr, spot: &Spot) -> Outcome {
    match context.ranges.signs(value) {
        Signs::ZERO => Outcome::Holds,
        signs if !signs.meets(Signs::ZERO) => Outcome::Fails(spot.clone()),
        _ => Outcome::unknown_at(spot),
    }
}

/// Whether `formula`, which is defined on `span`, is zero at every point of it.
pub fn vanishes(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    Outcome::all(pieces(context, formula, span).iter().map(|piece| match piece {
        Piece::Open(span, part) => on_open_piece(context, part, span),
        Piece::Closed(spot, _) => match spot.as_point() {
            Some(point) => vanishes_at(context, &context.ranges.at(formula, Var::X, point), spot),
            None => Outcome::unknown_at(spot),
        },
    }))
}

/// Whether `function` is zero on `span` off a finite set. It need only be defined off a finite set.
/// A failure is a point near which it is nowhere zero.
pub fn vanishes_off_kinks(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
) -> Outcome {
    Outcome::all(pieces(context, function.into().formula(), span).iter().map(|piece| match piece {
        Piece::Open(span, part) => on_open_piece(context, part, span),
        Piece::Closed(spot, _) if spot.as_point().is_some() => Outcome::Holds,
        Piece::Closed(_, Some(switch)) if switch.sides.iter().all(Expr::is_identically_zero) => {
            Outcome::Holds
        }
        Piece::Closed(spot, _) => Outcome::unknown_at(spot),
    }))
}
