//! Proving or refuting that a formula keeps a sign.

use super::chart::{Item, chart, on_spot};
use super::pieces::{Piece, pieces};
use crate::expr::{Expr, Side, Var};
use crate::kernel::context::{Context, Span, Spot};
use crate::number::Signs;

#[derive(Clone, Debug)]
pub enum Outcome {
    Holds,
    /// It is false somewhere in this spot.
    Fails(Spot),
    /// It is open on this span.
    Unknown(Span),
}

impl Outcome {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    /// All the outcomes together: the first failure, or else the first gap.
    pub fn all(outcomes: impl IntoIterator<Item = Self>) -> Self {
        let mut result = Self::Holds;
        for outcome in outcomes {
            match outcome {
                Self::Fails(_) => return outcome,
                Self::Unknown(_) if result.holds() => result = outcome,
                _ => {}
            }
        }
        result
    }

    pub(super) fn unknown_at(spot: &Spot) -> Self {
        Self::Unknown(Span([Some(spot.from.clone()), Some(spot.to.clone())]))
    }
}

/// Whether `formula`, which is defined on `span`, has an allowed sign at every point of it.
pub fn prove(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> Outcome {
    prove_pieces(context, formula, span, allowed, true)
}

/// Like [`prove`], but says nothing of the isolated points at which branches switch.
pub fn prove_between_kinks(
    context: &Context,
    formula: &Expr,
    span: &Span,
    allowed: Signs,
) -> Outcome {
    prove_pieces(context, formula, span, allowed, false)
}

fn prove_pieces(
    context: &Context,
    formula: &Expr,
    span: &Span,
    allowed: Signs,
    at_kinks: bool,
) -> Outcome {
    if formula.signs().within(allowed) {
        return Outcome::Holds;
    }
    Outcome::all(pieces(context, formula, span).iter().map(|piece| match piece {
        Piece::Open(span, part) => prove_smooth(context, part, span, allowed),
        Piece::Closed(spot, _) if !at_kinks && spot.as_point().is_some() => Outcome::Holds,
        Piece::Closed(spot, _) => prove_on_spot(context, formula, spot, allowed),
    }))
}

pub(super) fn prove_on_spot(
    context: &Context,
    formula: &Expr,
    spot: &Spot,
    allowed: Signs,
) -> Outcome {
    let signs = match spot.as_point() {
        Some(point) => context.ranges.signs(&context.ranges.at(formula, Var::X, point)),
        None => on_spot(context, formula, spot).0.map_or(Signs::ANY, |range| range.signs()),
    };
    match signs {
        _ if signs.within(allowed) => Outcome::Holds,
        _ if signs.meets(allowed) => Outcome::unknown_at(spot),
        _ => Outcome::Fails(spot.clone()),
    }
}

/// Reads a product's sign off its factors, which finds and steps over their irrational roots.
fn prove_by_factors(
    context: &Context,
    formula: &Expr,
    span: &Span,
    allowed: Signs,
) -> Option<Outcome> {
    let (number, factors) = formula.factors();
    if factors.len() < 2 && factors.iter().all(|(_, exponent)| exponent.is_literal_one()) {
        return None;
    }
    if !allowed.meets(Signs::ZERO) && formula.signs().within(allowed.or(Signs::ZERO)) {
        let zeros =
            factors.iter().filter(|(base, exponent)| base.pow(exponent).signs().meets(Signs::ZERO));
        return Some(Outcome::all(zeros.map(|(base, exponent)| {
            match prove_smooth(context, base, span, Signs::NON_ZERO) {
                Outcome::Fails(spot) if context.ranges.signs(exponent) != Signs::POSITIVE => {
                    Outcome::unknown_at(&spot)
                }
                outcome => outcome,
            }
        })));
    }
    let kept = if allowed.meets(Signs::ZERO) { Signs::NON_NEGATIVE } else { Signs::POSITIVE };
    let powers = factors.iter().map(|(base, exponent)| base.pow(exponent));
    let rest = Expr::product(powers.filter(|power| !power.signs().within(kept))).scaled(&number);
    (rest != *formula).then(|| prove_smooth(context, &rest, span, allowed)).filter(Outcome::holds)
}

fn prove_smooth(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> Outcome {
    if formula.signs().within(allowed) {
        return Outcome::Holds;
    }
    if let Some(outcome) = prove_by_factors(context, formula, span, allowed) {
        return outcome;
    }
    let items = match chart(context, formula, span, allowed) {
        Ok(items) => items,
        Err(spot) => return Outcome::Fails(spot),
    };
    Outcome::all(items.into_iter().map(|item| match item {
        Item::Open(_, signs) if signs.within(allowed) => Outcome::Holds,
        Item::Open(span, _) => Outcome::Unknown(span),
        Item::Closed(spot, true) if !allowed.meets(Signs::ZERO) => Outcome::Fails(spot),
        Item::Closed(spot, true) if spot.as_point().is_some() => Outcome::Holds,
        Item::Closed(spot, _) => prove_on_spot(context, formula, &spot, allowed),
    }))
}

impl Span {
    /// Whether a constant lies inside for every value of the parameters.
    pub fn holds_point(&self, context: &Context, point: &Expr) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let gap =
                |end: &Expr| context.ranges.signs(&((end - point) * Expr::int(side.direction())));
            self.end(side).is_none_or(|end| gap(end) == Signs::POSITIVE)
        })
    }
}
