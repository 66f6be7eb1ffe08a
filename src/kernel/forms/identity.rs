//! Whether a formula vanishes on a span: proved by the normal form, and refuted at a point.

use std::collections::BTreeSet;

use super::bases::unified;
use crate::expr::{Expr, Limit, Node, Side, Tape, Var};
use crate::kernel::context::{Context, Span, Spot};
use crate::kernel::sign::{Outcome, Piece, pieces, prove};
use crate::number::{Big, Signs};

/// How far a power of a sum is raised, so that its neighbouring powers can be multiplied out.
const LIFT: i32 = 4;

/// The limit of a formula at one end of a span, if it is finite and exact.
pub fn limit(context: &Context, formula: &Expr, span: &Span, side: Side) -> Option<Expr> {
    context.eventually(span, side, |tail| match tail.limit(&tail.expand(formula)?)? {
        Limit::Exact(value) => Some(Some(value)),
        Limit::Infinite(_) => Some(None),
        Limit::Within(_) => None,
    })?
}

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

/// A few points inside a span.
pub fn samples(span: &Span) -> impl Iterator<Item = Expr> {
    [(1, 1), (1, 7), (37, 3), (1, 1009), (10007, 1)].into_iter().map(move |step| {
        let step = Expr::rational(step.into());
        match &span.0 {
            [Some(a), Some(b)] => (a + b * &step) / (step + Expr::int(1)),
            [Some(a), None] => a + step,
            [None, Some(b)] => b - step,
            [None, None] => step,
        }
    })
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
    if alike.iter().chain([formula]).any(|own| is_zero(context, own, span))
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
    let point = (samples(span).chain(searched.flatten()))
        .find(|point| span.holds_point(context, point) && is_non_zero_at(context, formula, point));
    point.map_or_else(|| Outcome::Unknown(span.clone()), |point| Outcome::Fails(Spot::point(point)))
}

/// Whether a constant is zero, as the outcome for a point.
pub(super) fn vanishes_at(context: &Context, value: &Expr, spot: &Spot) -> Outcome {
    match context.ranges.signs(value) {
        Signs::ZERO => Outcome::Holds,
        signs if !signs.meets(Signs::ZERO) => Outcome::Fails(spot.clone()),
        _ => Outcome::Unknown(Span([Some(spot.from.clone()), Some(spot.to.clone())])),
    }
}

/// Whether `formula` is zero on `span`: at every point if `at_kinks`, and otherwise off a finite
/// set. In the second case it need only be defined off a finite set, and a failure is a point
/// near which it is nowhere zero.
pub fn vanishes(context: &Context, formula: &Expr, span: &Span, at_kinks: bool) -> Outcome {
    Outcome::all(pieces(context, formula, span).iter().map(|piece| match piece {
        Piece::Open(span, part) => on_open_piece(context, part, span),
        Piece::Closed(spot, switch) => match (spot.as_point(), switch) {
            (Some(_), _) if !at_kinks => Outcome::Holds,
            (Some(point), _) => {
                vanishes_at(context, &context.ranges.at(formula, Var::X, point), spot)
            }
            (None, Some(switch))
                if !at_kinks && switch.sides.iter().all(Expr::is_identically_zero) =>
            {
                Outcome::Holds
            }
            _ => Outcome::Unknown(Span([Some(spot.from.clone()), Some(spot.to.clone())])),
        },
    }))
}
