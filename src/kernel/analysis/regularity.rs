//! Definedness, continuity, monotony and smoothness. Lemmas 3 and 4 of `proofs/signs.md`.

use super::limits::finite_limit;
use super::off_kinks::{OffKinks, derivative};
use super::outcome::Outcome;
use super::pieces::{Piece, Switch, on_spot, pieces};
use super::seams::{Seam, seams};
use super::sign::{by_enclosure, prove, prove_off_kinks};
use crate::expr::{Expr, Formula, Func, Hazard, Limit, Node, Side, Var};
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Quote};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::Span;
use crate::number::Signs;

/// The finite limit of a formula at a point of `span`, if it is the same from both sides.
fn limit_at(context: &Context, formula: &Expr, span: &Span, point: &Expr) -> Option<Expr> {
    let [above, below] =
        Side::BOTH.map(|side| finite_limit(context, formula, &span.with(side, point), side));
    above.filter(|above| below.is_some_and(|below| (above - below).is_identically_zero()))
}

/// That a formula in x, as it was typed, is defined on `span`.
pub fn is_defined(context: &Context, subject: Subject, formula: &Formula, span: &Span) -> Check {
    formula.requirements.iter().fold(Check::Holds, |so_far, need| {
        so_far.then(|| {
            let outcome = prove(context, &need.formula, span, need.allowed);
            let gap = match &outcome {
                Outcome::Fails(spot) if need.hazard == Hazard::Division => spot.as_point().cloned(),
                _ => None,
            };
            match outcome.check(context, Clause::Defined(subject, need.hazard)) {
                Check::Fails(reason)
                    if let Some(value) =
                        gap.and_then(|at| limit_at(context, &formula.value, span, &at)) =>
                {
                    Check::Fails(reason.quoting(Quote::of(&context.ranges, &value)))
                }
                Check::Fails(reason) if !need.hazard.is_fatal() => {
                    Check::Open(context.unshown(reason.clause, Cause::NoRule).at(reason.place))
                }
                check => check,
            }
        })
    })
}

/// Whether each of `gaps` at a seam has an allowed sign.
fn judged(seam: &Seam, gaps: &[Signs], allowed: Signs) -> Outcome {
    if gaps.iter().all(|gap| gap.within(allowed)) {
        Outcome::Holds
    } else if gaps.iter().any(|gap| !gap.meets(allowed)) {
        Outcome::Fails(seam.spot.clone())
    } else {
        Outcome::unknown_at(seam.spot)
    }
}

/// An unknown outcome for each open piece in which a jump may hide.
fn unlocated_jumps(pieces: &[Piece]) -> impl Iterator<Item = Outcome> {
    pieces.iter().filter_map(|piece| match piece {
        Piece::Open(span, part) if part.may_jump() => Some(Outcome::Unknown(span.clone())),
        _ => None,
    })
}

/// Whether `formula`, which is defined on `span`, is continuous there.
pub fn continuous(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    if !formula.may_jump() {
        return Outcome::Holds;
    }
    let all = pieces(context, formula, span);
    let at_seams = seams(&all).map(|seam| match seam.steps(context, formula) {
        [Signs::ZERO, Signs::ZERO] => Outcome::Holds,
        [up, on] => judged(&seam, &[up, on, seam.jump(context)], Signs::ZERO),
    });
    Outcome::all(at_seams.chain(unlocated_jumps(&all)))
}

/// Whether the two one-sided limits of `formula`, which is defined on `span`, agree at each point.
/// Its value there may differ from them.
pub fn limits_agree(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let all = if formula.may_jump() { pieces(context, formula, span) } else { Vec::new() };
    let at_seams = seams(&all).map(|seam| judged(&seam, &[seam.jump(context)], Signs::ZERO));
    Outcome::all(at_seams.chain(unlocated_jumps(&all)))
}

/// Whether `formula`, which is defined on `span`, is continuous from at least one side at each point.
pub fn is_one_sided(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let all = if formula.may_jump() { pieces(context, formula, span) } else { Vec::new() };
    let at_seams = seams(&all).map(|seam| match seam.steps(context, formula) {
        [Signs::ZERO, _] | [_, Signs::ZERO] => Outcome::Holds,
        _ => Outcome::unknown_at(seam.spot),
    });
    Outcome::all(at_seams.chain(unlocated_jumps(&all)))
}

/// Whether each switch that is left in a formula stands only in sums and products, with no
/// restricted operation in its branches. Then it is bounded on compact sets, wherever it switches.
fn has_tame_switches(formula: &Expr) -> bool {
    let is_total = |formula: &Expr| formula.restricted_parts().is_empty();
    match formula.node() {
        _ if !formula.may_jump() => true,
        Node::Sum(terms) => terms.iter().all(|(term, _)| has_tame_switches(term)),
        Node::Product(factors) => {
            factors.iter().all(|(base, power)| match power.is_literal_one() {
                true => has_tame_switches(base),
                false => !base.pow(power).may_jump() || is_total(&base.pow(power)),
            })
        }
        Node::Call(Func::Floor, argument) => has_tame_switches(argument),
        _ => is_total(formula),
    }
}

/// Whether `function`, which is defined on `span` off its kinks, is bounded on each compact part.
pub fn locally_bounded(context: &Context, function: impl Into<OffKinks>, span: &Span) -> bool {
    let function = function.into();
    let all = pieces(context, function.formula(), span);
    let is_finite = |limit: &Option<Limit>| matches!(limit, Some(Limit::Exact(_)));
    let is_bounded_across = |seam: Seam| match seam.spot.as_point() {
        Some(_) if seam.limits(context).iter().all(is_finite) => true,
        _ => on_spot(context, function.formula(), seam.spot)
            .range
            .is_some_and(|range| range.is_finite()),
    };
    let is_tame =
        |piece: &Piece| !matches!(piece, Piece::Open(_, part) if !has_tame_switches(part));
    all.iter().all(is_tame) && seams(&all).all(is_bounded_across)
}

/// Lemma 3: whether `function`, which is defined on `span`, never rises there off its kinks.
/// A failure is a spot where its slope is positive, or where it jumps up.
///
/// A derivative can jump without a switch, as that of sqrt(x^2 - 2x + 1) does. So to rely on a
/// success for one, the caller must also show its primitive [`smooth`].
pub fn non_increasing_off_kinks(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
) -> Outcome {
    let function = function.into();
    let all = pieces(context, function.formula(), span);
    let slopes = all.iter().map(|piece| match piece {
        Piece::Open(span, part) if part.may_jump() => Outcome::Unknown(span.clone()),
        Piece::Open(span, part) => {
            prove_off_kinks(context, derivative(part), span, Signs::NON_POSITIVE)
        }
        Piece::Closed(spot, _) if spot.as_point().is_some() => Outcome::Holds,
        Piece::Closed(spot, _) => {
            by_enclosure(context, derivative(&function).formula(), spot, Signs::NON_POSITIVE)
        }
    });
    let jumps = seams(&all).filter(|_| function.formula().may_jump());
    Outcome::all(
        slopes.chain(jumps.map(|seam| judged(&seam, &[seam.jump(context)], Signs::NON_POSITIVE))),
    )
}

/// The rest of Lemma 3: whether `formula`, which is defined on `span`, lies between its one-sided limits at each seam
/// in falling order. With [`non_increasing_off_kinks`], it then never rises.
pub fn steps_down(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let all = if formula.may_jump() { pieces(context, formula, span) } else { Vec::new() };
    let at_seams =
        seams(&all).map(|seam| judged(&seam, &seam.steps(context, formula), Signs::NON_POSITIVE));
    Outcome::all(at_seams.chain(unlocated_jumps(&all)))
}

/// The bases of the fractional powers in a formula, where they are not constant.
pub fn fractional_bases(formula: &Expr) -> Vec<Expr> {
    let mut bases = Vec::new();
    formula.walk(&mut |part| {
        if let Node::Product(factors) = part.node() {
            let is_root =
                |(base, power): &&(Expr, Expr)| !base.is_constant() && power.integer().is_none();
            bases.extend(factors.iter().filter(is_root).map(|(base, _)| base.clone()));
        }
    });
    bases
}

/// An outcome for each open piece: it is analytic if it has no switch and no base of a fractional
/// power vanishes on it.
fn analytic(context: &Context, pieces: &[Piece]) -> Outcome {
    Outcome::all(pieces.iter().filter_map(|piece| {
        let Piece::Open(span, part) = piece else { return None };
        let is_clear = |base: &Expr| prove(context, base, span, Signs::NON_ZERO).holds();
        let is_analytic = !part.is_kinked() && fractional_bases(part).iter().all(is_clear);
        (!is_analytic).then(|| Outcome::Unknown(span.clone()))
    }))
}

/// The pieces of the derivative. Its value at a seam is never asked for.
fn differentiated(pieces: &[Piece]) -> Vec<Piece> {
    let piece = |piece: &Piece| match piece {
        Piece::Open(span, part) => Piece::Open(span.clone(), part.derivative(Var::X)),
        Piece::Closed(spot, switch) => {
            let switch = switch.clone().map(|switch| Switch {
                sides: switch.sides.map(|side| side.derivative(Var::X)),
                ..switch
            });
            Piece::Closed(spot.clone(), switch)
        }
    };
    pieces.iter().map(piece).collect()
}

/// Lemma 4: whether `formula`, which is continuous on `span`, is analytic between its kinks and has
/// `order` continuous derivatives.
pub fn smooth(context: &Context, formula: &Expr, span: &Span, order: usize) -> Outcome {
    let mut current = pieces(context, formula, span);
    let mut outcomes = vec![analytic(context, &current)];
    for _ in 0..order {
        current = differentiated(&current);
        outcomes
            .extend(seams(&current).map(|seam| judged(&seam, &[seam.jump(context)], Signs::ZERO)));
    }
    Outcome::all(outcomes)
}

/// Whether `formula`, which is continuous on `span`, is analytic between its kinks, with a slope
/// that never jumps down. A failure is a concave kink.
pub fn has_convex_kinks(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let all = pieces(context, formula, span);
    let slopes = differentiated(&all);
    let kinks = seams(&slopes).map(|seam| match seam.jump(context) {
        // An infinite slope on one side may hide an infinite curvature of the other sign.
        _ if seam.spot.as_point().is_some()
            && !seam.limits(context).iter().all(|limit| matches!(limit, Some(Limit::Exact(_)))) =>
        {
            Outcome::unknown_at(seam.spot)
        }
        jump => judged(&seam, &[jump], Signs::NON_NEGATIVE),
    });
    Outcome::all(kinks.chain([analytic(context, &all)]))
}

/// Whether a formula, which is continuous on `span`, has no kink near one end and is analytic there.
pub fn is_smooth_near(context: &Context, formula: &Expr, span: &Span, side: Side) -> bool {
    let all = pieces(context, formula, span);
    let outermost = if side == Side::Left { &all[..1] } else { &all[all.len() - 1..] };
    analytic(context, outermost).holds()
}

/// Whether `function` is constant on no interval of `span`.
///
/// On an analytic piece one point with a slope shows that. Around a kink that is only enclosed, the
/// slope must have a strict sign on both sides.
pub fn is_nowhere_constant(context: &Context, function: &OffKinks, span: &Span) -> bool {
    let all = pieces(context, function.formula(), span);
    let moves = |piece: &Piece| match piece {
        Piece::Open(span, part) => {
            matches!(
                prove_off_kinks(context, derivative(part), span, Signs::ZERO),
                Outcome::Fails(_)
            )
        }
        Piece::Closed(spot, _) if spot.as_point().is_some() => true,
        Piece::Closed(spot, switch) => switch.as_ref().is_some_and(|switch| {
            let has_slope = |side: &Expr| {
                by_enclosure(context, &side.derivative(Var::X), spot, Signs::NON_ZERO)
            };
            switch.sides.iter().all(|side| !side.is_kinked() && has_slope(side).holds())
        }),
    };
    analytic(context, &all).holds() && all.iter().all(moves)
}
