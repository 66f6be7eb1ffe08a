//! Proving or refuting that a formula keeps a sign. Lemma 2 of `proofs/signs.md`.

use super::chart::{Item, chart};
use super::off_kinks::OffKinks;
use super::outcome::Outcome;
use super::pieces::{Piece, on_spot, pieces};
use crate::expr::{Expr, Func, Node, Var};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::{Span, Spot};
use crate::kernel::tactics::budgets;
use crate::number::{Interval, Signs};

/// Whether `formula`, which is defined on `span`, has an allowed sign at every point of it.
pub fn prove(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> Outcome {
    on_pieces(context, formula, span, allowed, |point| {
        let value = context.ranges.at(formula, Var::X, point);
        judged(context.ranges.signs(&value), allowed, &Spot::point(point.clone()))
    })
}

/// Whether `function` has an allowed sign on `span`, off the isolated points where branches switch.
/// If zero is allowed, a failure is a spot that holds a whole interval of wrong signs or borders one.
pub fn prove_off_kinks(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
    allowed: Signs,
) -> Outcome {
    on_pieces(context, function.into().formula(), span, allowed, |_| Outcome::Holds)
}

/// The signs that a function may have by its shape alone, once multiplied out or not.
pub fn shape_signs(function: &OffKinks) -> Signs {
    function.formula().signs().and(function.formula().expand().signs())
}

fn on_pieces(
    context: &Context,
    formula: &Expr,
    span: &Span,
    allowed: Signs,
    at_exact_kink: impl Fn(&Expr) -> Outcome,
) -> Outcome {
    if formula.signs().within(allowed) {
        return Outcome::Holds;
    }
    if let Some(options) = budgets::before_cutting(&context.options, formula) {
        let brief = Context { options, ..context.clone() };
        if on_open_piece(&brief, formula, span, allowed).holds() {
            return Outcome::Holds;
        }
    }
    Outcome::all(pieces(context, formula, span).iter().map(|piece| match piece {
        Piece::Open(span, part) if holds_for_any_fraction(context, part, span, allowed) => {
            Outcome::Holds
        }
        Piece::Open(span, part) => on_open_piece(context, part, span, allowed),
        Piece::Closed(spot, _) => match spot.as_point() {
            Some(point) => at_exact_kink(point),
            None => by_enclosure(context, formula, spot, allowed),
        },
    }))
}

fn judged(signs: Signs, allowed: Signs, spot: &Spot) -> Outcome {
    match signs {
        _ if signs.within(allowed) => Outcome::Holds,
        _ if signs.meets(allowed) => Outcome::unknown_at(spot),
        _ => Outcome::Fails(spot.clone()),
    }
}

/// The sign on a spot, from an enclosure of every branch that may apply there.
pub(super) fn by_enclosure(
    context: &Context,
    formula: &Expr,
    spot: &Spot,
    allowed: Signs,
) -> Outcome {
    let range = on_spot(context, formula, spot).range;
    judged(range.map_or(Signs::ANY, |range| range.signs()), allowed, spot)
}

/// `formula` with each floor of u written as u less a symbol in [0, 1], and the context that has
/// those symbols. At each point, the formula's value is that of the result for some such symbols.
pub fn without_floors(context: &Context, formula: &Expr) -> (Context, Expr) {
    fn rewrite(formula: &Expr, context: &mut Context, floors: &mut Vec<Expr>) -> Expr {
        let Node::Call(Func::Floor, argument) = formula.node() else {
            let inner = |child: &Expr| rewrite(child, context, floors);
            return if formula.may_jump() { formula.map(inner) } else { formula.clone() };
        };
        if !floors.contains(formula) {
            floors.push(formula.clone());
        }
        let index = floors.iter().position(|floor| floor == formula).unwrap_or_default();
        let fraction;
        (*context, fraction) =
            context.with(&format!("fraction {index}"), Interval::between(0.0, 1.0));
        rewrite(argument, context, floors) - fraction
    }
    let mut context = context.clone();
    let formula = rewrite(formula, &mut context, &mut Vec::new());
    (context, formula)
}

/// Whether a formula with floors has an allowed sign whatever their fractional parts are. Only
/// floors that are added up are treated so: elsewhere another fraction could leave a domain.
fn holds_for_any_fraction(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> bool {
    let is_plain_floor = |term: &Expr| {
        let (_, factors) = term.factors();
        factors.iter().filter(|(base, power)| base.may_jump() || power.may_jump()).all(|factor| {
            matches!(factor, (base, power) if power.is_literal_one()
                && matches!(base.node(), Node::Call(Func::Floor, argument) if !argument.may_jump()))
        })
    };
    if !formula.may_jump() || !formula.terms().iter().all(|(term, _)| is_plain_floor(term)) {
        return false;
    }
    let (context, formula) = without_floors(context, formula);
    prove(&context, &formula.expand(), span, allowed).holds()
}

/// Reads a product's sign off its factors, which finds and steps over their irrational roots.
fn by_factors(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> Option<Outcome> {
    let (number, factors) = formula.factors();
    if factors.len() < 2 && factors.iter().all(|(_, exponent)| exponent.is_literal_one()) {
        return None;
    }
    if !allowed.meets(Signs::ZERO) && formula.signs().within(allowed.or(Signs::ZERO)) {
        let may_vanish =
            factors.iter().filter(|(base, exponent)| base.pow(exponent).signs().meets(Signs::ZERO));
        return Some(Outcome::all(may_vanish.map(|(base, exponent)| {
            match on_open_piece(context, base, span, Signs::NON_ZERO) {
                Outcome::Fails(spot) if context.ranges.signs(exponent) != Signs::POSITIVE => {
                    Outcome::unknown_at(&spot)
                }
                outcome => outcome,
            }
        })));
    }
    let harmless = if allowed.meets(Signs::ZERO) { Signs::NON_NEGATIVE } else { Signs::POSITIVE };
    let powers = factors.iter().map(|(base, exponent)| base.pow(exponent));
    let others =
        Expr::product(powers.filter(|power| !power.signs().within(harmless))).scaled(&number);
    (others != *formula)
        .then(|| on_open_piece(context, &others, span, allowed))
        .filter(Outcome::holds)
}

/// The sign at every point of an open piece. A switch that is left in it is only ever enclosed.
fn on_open_piece(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> Outcome {
    if formula.signs().within(allowed) {
        return Outcome::Holds;
    }
    if let Some(outcome) = by_factors(context, formula, span, allowed) {
        return outcome;
    }
    let items = match chart(context, formula, span, allowed) {
        Ok(items) => items,
        Err(spot) => return Outcome::Fails(spot),
    };
    Outcome::all(items.into_iter().map(|item| match item {
        Item::Open(_, signs) if signs.within(allowed) => Outcome::Holds,
        Item::Open(span, _) => Outcome::Unknown(span),
        Item::Root(spot) if !allowed.meets(Signs::ZERO) => Outcome::Fails(spot),
        Item::Root(spot) if spot.as_point().is_some() => Outcome::Holds,
        Item::Root(spot) | Item::Unsigned(spot) => match spot.as_point() {
            Some(point) if !formula.is_kinked() => {
                judged(context.ranges.signs(&formula.substitute(Var::X, point)), allowed, &spot)
            }
            _ => by_enclosure(context, formula, &spot, allowed),
        },
    }))
}
