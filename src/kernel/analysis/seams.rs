//! What a formula does where its pieces meet. See "Continuity, monotony and smoothness" in
//! `proofs/signs.md`.

use super::limits::sharp_limit;
use super::pieces::{OnSpot, Piece, Switch, on_spot};
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::{Span, Spot};
use crate::number::Signs;

/// A spot where branches switch, with the open pieces on either side.
pub struct Seam<'a> {
    pub spot: &'a Spot,
    switch: Option<&'a Switch>,
    sides: [(&'a Span, &'a Expr); 2],
}

pub fn seams(pieces: &[Piece]) -> impl Iterator<Item = Seam<'_>> {
    pieces.windows(3).filter_map(|window| match window {
        [Piece::Open(below, left), Piece::Closed(spot, switch), Piece::Open(above, right)] => {
            Some(Seam { spot, switch: switch.as_ref(), sides: [(below, left), (above, right)] })
        }
        _ => None,
    })
}

/// Whether a formula is plainly continuous in x wherever the signs of its variables allow.
fn is_plainly_continuous(formula: &Expr, at: &Expr) -> bool {
    let is_safe = |base: &Expr| {
        !base.uses(Var::X)
            || base.signs() == Signs::POSITIVE && at.signs() == Signs::POSITIVE && !base.is_kinked()
    };
    !formula.is_kinked() && formula.restricted_parts().iter().all(is_safe)
}

/// The limit of a piece's formula, which has no jump on `span`, at one of its ends: an infinity, or a
/// formula without x. It may have y in it.
pub fn limit_of_piece(context: &Context, span: &Span, formula: &Expr, side: Side) -> Option<Limit> {
    match span.end(side) {
        Some(end) if is_plainly_continuous(formula, end) => {
            Some(Limit::Exact(formula.substitute(Var::X, end)))
        }
        _ => sharp_limit(context, formula, span, side),
    }
}

/// The signs of `a - b`.
fn difference(context: &Context, a: &Option<Limit>, b: &Option<Limit>) -> Signs {
    match (a, b) {
        (Some(Limit::Exact(a)), Some(Limit::Exact(b))) => context.ranges.signs(&(a - b)),
        (Some(Limit::Infinite(signs)), Some(Limit::Exact(_))) => *signs,
        (Some(Limit::Exact(_)), Some(Limit::Infinite(signs))) => signs.negated(),
        (Some(Limit::Infinite(a)), Some(Limit::Infinite(b))) => a.plus(b.negated()),
        _ => Signs::ANY,
    }
}

impl Seam<'_> {
    /// The limits from the left and from the right, at a seam that is a single point.
    pub fn limits(&self, context: &Context) -> [Option<Limit>; 2] {
        Side::BOTH.map(|side| {
            let (span, formula) = self.sides[side as usize];
            limit_of_piece(context, span, formula, side.opposite())
        })
    }

    /// The signs of `after - before` at a root of the condition, whose exact place is not known.
    fn gap_at_crossing(
        &self,
        context: &Context,
        condition: &Expr,
        [before, after]: [&Expr; 2],
    ) -> Signs {
        let is_plain = |side: &Expr| {
            matches!(
                on_spot(context, side, self.spot),
                OnSpot { range: Some(_), may_switch: false }
            )
        };
        let gap = after - before;
        let is_condition = |factor| (&gap + condition * Expr::int(factor)).is_identically_zero();
        match on_spot(context, &gap, self.spot).range {
            _ if !is_plain(before) || !is_plain(after) => Signs::ANY,
            Some(_) if [-1, 0, 1].into_iter().any(is_condition) => Signs::ZERO,
            range => range.map_or(Signs::ANY, |range| range.signs()),
        }
    }

    /// The signs of the limit from the right less the limit from the left.
    pub fn jump(&self, context: &Context) -> Signs {
        match (self.spot.as_point(), self.switch) {
            (Some(_), _) => {
                let [left, right] = self.limits(context);
                difference(context, &right, &left)
            }
            (None, Some(Switch { condition, sides, .. })) => {
                self.gap_at_crossing(context, condition, sides.each_ref())
            }
            (None, None) => Signs::ANY,
        }
    }

    /// For the `formula` that was cut: the signs of its value less its left limit, and of its right
    /// limit less its value.
    pub fn steps(&self, context: &Context, formula: &Expr) -> [Signs; 2] {
        match (self.spot.as_point(), self.switch) {
            (Some(point), _) => {
                let [left, right] = self.limits(context);
                let value = Some(Limit::Exact(context.ranges.at(formula, Var::X, point)));
                [difference(context, &value, &left), difference(context, &right, &value)]
            }
            (None, Some(Switch { condition, sides: [left, right], tie })) => {
                [[left, tie], [tie, right]]
                    .map(|pair| self.gap_at_crossing(context, condition, pair))
            }
            (None, None) => [Signs::ANY; 2],
        }
    }
}
