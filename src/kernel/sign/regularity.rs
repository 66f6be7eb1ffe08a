//! Definedness, continuity and smoothness.

use super::chart::on_spot;
use super::pieces::{Piece, Switch, pieces};
use super::prove::{Outcome, prove, prove_between_kinks, prove_on_spot};
use crate::expr::{Expr, Func, Limit, Node, Requirement, Side, Var};
use crate::kernel::context::{Context, Span, Spot};
use crate::number::Signs;

/// Whether a formula with these requirements is defined on `span`, and what goes wrong if not.
pub fn defined(
    context: &Context,
    requirements: &[Requirement],
    span: &Span,
) -> (Outcome, &'static str) {
    for need in requirements {
        match prove(context, &need.formula, span, need.allowed) {
            Outcome::Holds => {}
            Outcome::Fails(spot) if !need.necessary => {
                return (Outcome::unknown_at(&spot), need.failure);
            }
            outcome => return (outcome, need.failure),
        }
    }
    (Outcome::Holds, "")
}

/// What a formula does across a spot where its branches switch.
#[derive(Clone, Debug)]
pub struct Seam {
    pub spot: Spot,
    /// The signs of the limit from the right less the limit from the left.
    pub jump: Signs,
    /// The signs of the value less the left limit, and of the right limit less the value.
    pub steps: [Signs; 2],
}

/// Whether a formula is plainly continuous on the whole line.
fn is_entire(formula: &Expr) -> bool {
    let mut entire = !formula.is_kinked();
    formula.walk(&mut |part| match part.node() {
        Node::Call(Func::Log, argument) => entire &= argument.is_constant(),
        Node::Product(factors) => {
            let is_whole = |power: &Expr| power.integer().is_some_and(|n| n > 0);
            entire &= factors.iter().all(|(base, power)| base.is_constant() || is_whole(power));
        }
        _ => {}
    });
    entire
}

/// The limit of a piece at one of its ends: a constant, or an infinity of some sign.
fn limit(context: &Context, piece: &Piece, side: Side) -> Option<Result<Expr, Signs>> {
    let Piece::Open(span, formula) = piece else { return None };
    if let Some(end) = span.end(side).filter(|_| is_entire(formula)) {
        return Some(Ok(formula.substitute(Var::X, end)));
    }
    context.eventually(span, side, |tail| match tail.limit(&tail.expand(formula)?)? {
        Limit::Exact(value) => Some(Ok(value)),
        Limit::Infinite(signs) => Some(Err(signs)),
        Limit::Within(_) => None,
    })
}

fn difference(
    context: &Context,
    a: &Option<Result<Expr, Signs>>,
    b: &Option<Result<Expr, Signs>>,
) -> Signs {
    match (a, b) {
        (Some(Ok(a)), Some(Ok(b))) => context.ranges.signs(&(a - b)),
        (Some(Err(signs)), Some(Ok(_))) => *signs,
        (Some(Ok(_)), Some(Err(signs))) => signs.negated(),
        (Some(Err(a)), Some(Err(b))) => a.plus(b.negated()),
        _ => Signs::ANY,
    }
}

/// The signs of `right - left` at a root of `condition` whose exact place in `spot` is not known.
fn gap_at_crossing(
    context: &Context,
    spot: &Spot,
    condition: &Expr,
    [left, right]: [&Expr; 2],
) -> Signs {
    let gap = right - left;
    let is_plain = |side: &Expr| matches!(on_spot(context, side, spot), (Some(_), false));
    let vanishes = [-1, 0, 1]
        .into_iter()
        .any(|factor| (&gap + condition * Expr::int(factor)).is_identically_zero());
    match on_spot(context, &gap, spot).0 {
        Some(_) if is_plain(left) && is_plain(right) && vanishes => Signs::ZERO,
        Some(range) if is_plain(left) && is_plain(right) => range.signs(),
        _ => Signs::ANY,
    }
}

/// The seams between the pieces of `formula`.
pub fn seams(context: &Context, formula: &Expr, pieces: &[Piece]) -> Vec<Seam> {
    let seam = |window: &[Piece]| {
        let [before, Piece::Closed(spot, switch), after] = window else { return None };
        let Some(point) = spot.as_point() else {
            let [jump, first, second] = match switch {
                Some(Switch { condition, sides: [left, right], tie }) => {
                    [[left, right], [left, tie], [tie, right]]
                        .map(|pair| gap_at_crossing(context, spot, condition, pair))
                }
                None => [Signs::ANY; 3],
            };
            return Some(Seam { spot: spot.clone(), jump, steps: [first, second] });
        };
        let (left, right) =
            (limit(context, before, Side::Right), limit(context, after, Side::Left));
        let value = Some(Ok(context.ranges.at(formula, Var::X, point)));
        let steps = [difference(context, &value, &left), difference(context, &right, &value)];
        Some(Seam { spot: spot.clone(), jump: difference(context, &right, &left), steps })
    };
    pieces.windows(3).filter_map(seam).collect()
}

fn has_branch(formula: &Expr) -> bool {
    let mut found = false;
    if formula.is_kinked() {
        formula.walk(&mut |part| found |= matches!(part.node(), Node::If(..)));
    }
    found
}

/// Continuity from the seams. Without `with_values`, only the one-sided limits are compared.
fn joined(context: &Context, formula: &Expr, pieces: &[Piece], with_values: bool) -> Outcome {
    let unresolved = pieces.iter().filter_map(|piece| match piece {
        Piece::Open(span, part) if has_branch(part) => Some(Outcome::Unknown(span.clone())),
        _ => None,
    });
    let judge = |Seam { spot, jump, steps }: Seam| {
        let mut gaps = [jump].into_iter().chain(steps.into_iter().filter(|_| with_values));
        match () {
            () if gaps.clone().all(|gap| gap == Signs::ZERO) => Outcome::Holds,
            () if gaps.any(|gap| !gap.meets(Signs::ZERO)) => Outcome::Fails(spot),
            () => Outcome::unknown_at(&spot),
        }
    };
    Outcome::all(seams(context, formula, pieces).into_iter().map(judge).chain(unresolved))
}

/// Whether `formula`, which is defined on `span`, is continuous there.
pub fn continuous(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    if has_branch(formula) {
        joined(context, formula, &pieces(context, formula, span), true)
    } else {
        Outcome::Holds
    }
}

/// Whether `formula`, which is defined on `span`, is bounded on each compact part of it.
pub fn locally_bounded(context: &Context, formula: &Expr, span: &Span) -> bool {
    let all = pieces(context, formula, span);
    let finite = |piece: &Piece, side| matches!(limit(context, piece, side), Some(Ok(_)));
    all.iter().enumerate().all(|(index, piece)| match piece {
        Piece::Open(_, part) => !has_branch(part),
        Piece::Closed(spot, _) if spot.as_point().is_some() => {
            finite(&all[index - 1], Side::Right) && finite(&all[index + 1], Side::Left)
        }
        Piece::Closed(spot, _) => {
            on_spot(context, formula, spot).0.is_some_and(|range| range.is_finite())
        }
    })
}

/// Whether `formula`, which is defined on `span`, never rises there. A failure is a spot where its
/// slope is positive or where it jumps up.
pub fn non_increasing(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let all = pieces(context, formula, span);
    let slopes = all.iter().map(|piece| match piece {
        Piece::Open(span, part) if has_branch(part) => Outcome::Unknown(span.clone()),
        Piece::Open(span, part) => {
            prove_between_kinks(context, &part.derivative(Var::X), span, Signs::NON_POSITIVE)
        }
        Piece::Closed(spot, _) if spot.as_point().is_some() => Outcome::Holds,
        Piece::Closed(spot, _) => {
            prove_on_spot(context, &formula.derivative(Var::X), spot, Signs::NON_POSITIVE)
        }
    });
    let jumps = if has_branch(formula) { seams(context, formula, &all) } else { Vec::new() };
    Outcome::all(slopes.chain(jumps.into_iter().map(|Seam { spot, jump, steps }| match jump {
        Signs::POSITIVE => Outcome::Fails(spot),
        _ if steps.iter().all(|step| step.within(Signs::NON_POSITIVE)) => Outcome::Holds,
        _ => Outcome::unknown_at(&spot),
    })))
}

/// Whether a formula with no kink is analytic on `span`: no base of a fractional power vanishes.
fn analytic(context: &Context, formula: &Expr, span: &Span) -> Outcome {
    let mut bases = Vec::new();
    formula.walk(&mut |part| {
        if let Node::Product(factors) = part.node() {
            let roots = factors
                .iter()
                .filter(|(base, exponent)| !base.is_constant() && exponent.integer().is_none());
            bases.extend(roots.map(|(base, _)| base.clone()));
        }
    });
    let settled = !formula.is_kinked()
        && bases.iter().all(|base| prove(context, base, span, Signs::NON_ZERO).holds());
    if settled { Outcome::Holds } else { Outcome::Unknown(span.clone()) }
}

/// Whether `formula`, which is continuous on `span`, has `order` continuous derivatives there.
pub fn smooth(context: &Context, formula: &Expr, span: &Span, order: usize) -> Outcome {
    let mut current = pieces(context, formula, span);
    let mut outcomes = Vec::new();
    for piece in &current {
        if let Piece::Open(span, part) = piece {
            outcomes.push(analytic(context, part, span));
        }
    }
    for _ in 0..order {
        for piece in &mut current {
            match piece {
                Piece::Open(_, part) => *part = part.derivative(Var::X),
                Piece::Closed(_, Some(switch)) => {
                    switch.sides = switch.sides.each_ref().map(|side| side.derivative(Var::X))
                }
                Piece::Closed(_, None) => {}
            }
        }
        outcomes.push(joined(context, &Expr::int(0), &current, false));
    }
    Outcome::all(outcomes)
}
