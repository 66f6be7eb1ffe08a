//! The ordering cost as c1(y, z) = P(z) - Q(y) + N(y, z - y), for y < z.

use crate::expr::{Expr, Side, Var};
use crate::kernel::context::{Context, Span};
use crate::kernel::problem::Process;
use crate::kernel::sign::{Outcome, prove, prove_between_kinks};
use crate::number::Signs;

#[derive(Clone, Debug)]
pub struct Split {
    /// P, as a formula in x.
    pub top: Expr,
    /// Q, as a formula in x.
    pub bottom: Expr,
    /// N, in y and the size z - y; zero for a separable cost.
    pub coupled: Expr,
}

/// A formula in y and z, rewritten in y and the size z - y, which is marked positive if `strict`.
fn by_size(formula: &Expr, process: &Process, strict: bool) -> Expr {
    let y = Expr::var(Var::Y, process.x.signs() == Signs::POSITIVE);
    formula.substitute(Var::Y, &y).substitute(Var::Z, &(y + Expr::var(Var::Size, strict)))
}

/// Chooses the branches that depend on the size alone and are settled by its being positive.
fn for_positive_size(formula: &Expr, process: &Process) -> Expr {
    if !(formula.is_kinked() && formula.uses(Var::Y) && formula.uses(Var::Z)) {
        return formula.clone();
    }
    match formula
        .switch()
        .map(|(condition, a, b)| (by_size(&condition, process, true).signs(), a, b))
    {
        Some((Signs::NEGATIVE, branch, _) | (Signs::POSITIVE, _, branch)) => {
            for_positive_size(branch, process)
        }
        _ => formula.map(|child| for_positive_size(child, process)),
    }
}

impl Split {
    pub fn new(ordering: &Expr, process: &Process) -> Self {
        let is_mixed = |term: &Expr| term.uses(Var::Y) && term.uses(Var::Z);
        let (mixed, mut terms): (Vec<_>, Vec<_>) = for_positive_size(ordering, process)
            .terms()
            .into_iter()
            .partition(|(term, _)| is_mixed(term));
        let mut coupled = Expr::combination(mixed);
        let expanded = coupled.expand().terms();
        if !expanded.iter().any(|(term, _)| is_mixed(term)) {
            terms.extend(expanded);
            coupled = Expr::int(0);
        }
        let (bottom, top): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|(term, _)| term.uses(Var::Y));
        Self {
            top: Expr::combination(top).substitute(Var::Z, &process.x),
            bottom: -Expr::combination(bottom).substitute(Var::Y, &process.x),
            coupled: by_size(&coupled, process, false),
        }
    }

    pub fn is_separable(&self) -> bool {
        self.coupled.is_literal_zero()
    }

    /// The function whose slope matters on one side of an order: Q on the left, P on the right.
    pub fn side(&self, side: Side) -> &Expr {
        if side == Side::Left { &self.bottom } else { &self.top }
    }

    /// N for an order from the level x up to a fixed `target`.
    pub fn coupled_toward(&self, target: &Expr, x: &Expr) -> Expr {
        self.coupled.substitute(Var::Y, x).substitute(Var::Size, &(target - x))
    }

    /// The derivative in y or in z of a formula in y, z and the size.
    pub fn partial(formula: &Expr, side: Side) -> Expr {
        let var = if side == Side::Left { Var::Y } else { Var::Z };
        formula.derivative(var) + formula.derivative(Var::Size) * Expr::int(side.direction())
    }
}

/// The sizes that an order can have.
pub fn sizes(process: &Process) -> Span {
    let length = process.domain.0[0].as_ref().zip(process.domain.0[1].as_ref()).map(|(a, b)| b - a);
    Span([Some(Expr::int(0)), length])
}

/// A formula in one of y, z and the size, as a formula in x, with that variable's span and name.
pub fn in_one_variable(formula: &Expr, process: &Process) -> Option<(Expr, Span, Var)> {
    let candidates = [
        (formula.clone(), Var::Y),
        (formula.clone(), Var::Z),
        (by_size(formula, process, false), Var::Size),
    ];
    candidates.into_iter().find_map(|(formula, var)| {
        let (x, span) = if var == Var::Size {
            (Expr::var(Var::X, true), sizes(process))
        } else {
            (process.x.clone(), process.domain.clone())
        };
        let alone = [Var::Y, Var::Z, Var::Size]
            .into_iter()
            .all(|other| other == var || !formula.uses(other));
        alone.then(|| (formula.substitute(var, &x), span, var))
    })
}

/// Whether a formula in y, z and the size, defined for y < z, has an allowed sign there.
pub fn prove_on_pairs(
    context: &Context,
    formula: &Expr,
    process: &Process,
    allowed: Signs,
    at_kinks: bool,
) -> Option<(Outcome, Var)> {
    let strict = by_size(formula, process, true).substitute(Var::Size, &Expr::var(Var::Size, true));
    if strict.signs().within(allowed) || strict.expand().signs().within(allowed) {
        return Some((Outcome::Holds, Var::Size));
    }
    let (formula, span, var) = in_one_variable(formula, process)?;
    Some((
        if at_kinks { prove } else { prove_between_kinks }(context, &formula, &span, allowed),
        var,
    ))
}

/// That the coupled part, which is continuous, does not fall as an order grows at one side.
pub fn coupled_is_monotone(
    context: &Context,
    split: &Split,
    process: &Process,
    side: Side,
) -> bool {
    let slope = Split::partial(&split.coupled, side) * Expr::int(side.direction());
    prove_on_pairs(context, &slope, process, Signs::NON_NEGATIVE, false)
        .is_some_and(|(outcome, _)| outcome.holds())
}
