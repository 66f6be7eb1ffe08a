//! The ordering cost as c1(y, z) = P(z) - Q(y) + V(y, z - y), for y < z. See `proofs/conditions.md`.

use std::marker::PhantomData;

use crate::expr::{Expr, Extended, Node, Side, Var};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative_in};
use crate::kernel::analysis::outcome::Outcome;
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::analysis::sign::{prove, prove_off_kinks, shape_signs};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::Span;
use crate::kernel::diffusion::process::Process;
use crate::number::Signs;

/// Marks the split that [`Split::new`] makes of the model's own formula.
#[derive(Clone, Debug)]
pub enum Stated {}

/// Marks a split that a witness or a rule may have rearranged. Its parts still add up to c1 at each
/// allowed order, but no one of them says anything of the model.
#[derive(Clone, Debug)]
pub enum Rearranged {}

#[derive(Clone, Debug)]
pub struct Split<Origin> {
    /// P, as a formula in x.
    pub top: Expr,
    /// Q, as a formula in x.
    pub bottom: Expr,
    /// V, in y and the size z - y. Where an order is forbidden its value means nothing.
    pub coupled: Expr,
    /// 1 where an order is forbidden and 0 elsewhere, in y and z.
    pub forbidden: Expr,
    /// Whether the orders are cut into zones by their levels. V and the flag are then those of the
    /// pairs inside the domain, and need not hold at an end.
    is_zoned: bool,
    origin: PhantomData<Origin>,
}

/// The variable y, marked positive where the domain is.
fn order_point(process: &Process) -> Expr {
    Expr::var(Var::Y, process.x.signs() == Signs::POSITIVE)
}

/// The size z - y. It is marked positive only where the diagonal is left out.
pub fn size() -> Expr {
    Expr::var(Var::Size, false)
}

fn positive_size() -> Expr {
    Expr::var(Var::Size, true)
}

/// A function of y, z and the size, as one of y and `size`.
fn by_size(function: OffKinks, process: &Process, size: &Expr) -> OffKinks {
    let y = order_point(process);
    function.renamed(Var::Y, &y).renamed(Var::Size, size).renamed(Var::Z, &(y + size))
}

/// The same for a formula.
pub fn formula_by_size(formula: &Expr, process: &Process, size: &Expr) -> Expr {
    let y = order_point(process);
    formula.substitute(Var::Y, &y).substitute(Var::Size, size).substitute(Var::Z, &(y + size))
}

/// Chooses the branches that depend on the size alone and are settled by its being positive.
fn for_positive_size(formula: &Expr, process: &Process) -> Expr {
    if !(formula.is_kinked() && formula.uses(Var::Y) && formula.uses(Var::Z)) {
        return formula.clone();
    }
    let signs = |condition: &Expr| formula_by_size(condition, process, &positive_size()).signs();
    match formula.switch().map(|(condition, a, b)| (signs(&condition), a, b)) {
        Some((Signs::NEGATIVE, branch, _) | (Signs::POSITIVE, _, branch)) => {
            for_positive_size(branch, process)
        }
        _ => formula.map(|child| for_positive_size(child, process)),
    }
}

impl Split<Stated> {
    /// The terms in z alone make P, those in y alone make -Q, and the rest make V, unless they
    /// multiply out to such terms.
    pub fn new(ordering: &Extended, process: &Process) -> Self {
        let is_mixed = |term: &Expr| term.uses(Var::Y) && term.uses(Var::Z);
        let all = for_positive_size(&ordering.finite.value, process).terms();
        let (mixed, mut terms): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|(term, _)| is_mixed(term));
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
            coupled: formula_by_size(&coupled, process, &size()),
            forbidden: for_positive_size(&ordering.infinite, process),
            is_zoned: false,
            origin: PhantomData,
        }
    }
}

impl<Origin> Split<Origin> {
    /// The same orders allowed, with these P, Q and V.
    pub fn with_parts(&self, top: Expr, bottom: Expr, coupled: Expr) -> Split<Rearranged> {
        let (forbidden, is_zoned) = (self.forbidden.clone(), self.is_zoned);
        Split { top, bottom, coupled, forbidden, is_zoned, origin: PhantomData }
    }

    /// The same cost, to be cut into zones, with some terms of P and Q moved into V.
    pub fn zoned(
        &self,
        context: &Context,
        process: &Process,
        is_moved: impl Fn(&Expr) -> bool,
    ) -> Split<Rearranged> {
        // A switch that lies on an end has one branch inside the domain.
        let [whole_top, whole_bottom] = [&self.top, &self.bottom].map(|part| {
            let inside = |term: Expr| match pieces(context, &term, &process.domain).as_slice() {
                [Piece::Open(_, branch)] => branch.clone(),
                _ => term,
            };
            Expr::combination(part.terms().into_iter().map(|(term, factor)| (inside(term), factor)))
        });
        let [top, bottom] = [&whole_top, &whole_bottom].map(|part| {
            Expr::combination(part.terms().into_iter().filter(|(term, _)| is_moved(term)))
        });
        let y = order_point(process);
        let moved = top.substitute(Var::X, &(&y + size())) - bottom.substitute(Var::X, &y);
        let split = self.with_parts(whole_top - top, whole_bottom - bottom, &self.coupled + moved);
        Split { is_zoned: true, ..split }
    }

    /// The flag, in y and the size.
    pub fn forbidden_by_size(&self, process: &Process) -> Expr {
        formula_by_size(&self.forbidden, process, &size())
    }

    /// Whether a level, and not the size alone, may make V jump or may forbid an order.
    pub fn jumps_by_level(&self, process: &Process) -> bool {
        let mut jumps = self.forbidden_by_size(process).uses(Var::Y);
        self.coupled.walk(&mut |part| {
            jumps |= matches!(part.node(), Node::If(test, ..) if test.uses(Var::Y));
        });
        jumps
    }

    /// The same cost, with `price` (z - y) + `fixed` moved out of V and into P and Q.
    pub fn repriced(&self, process: &Process, price: &Expr, fixed: &Expr) -> Split<Rearranged> {
        self.with_parts(
            &self.top + price * &process.x + fixed,
            &self.bottom + price * &process.x,
            &self.coupled - price * size() - fixed,
        )
    }

    /// A cost that is the same for every allowed order. With a fixed `target`, P - Q is constant.
    pub fn up_to(&self, context: &Context, target: Option<&Expr>) -> Split<Rearranged> {
        let top = match target {
            Some(level) => &self.bottom + context.ranges.at(&self.fixed_part(), Var::X, level),
            None => self.top.clone(),
        };
        self.with_parts(top, self.bottom.clone(), self.coupled.clone())
    }

    /// P - Q.
    pub fn fixed_part(&self) -> Expr {
        &self.top - &self.bottom
    }

    pub fn allows_every_order(&self) -> bool {
        self.forbidden.is_literal_zero()
    }

    pub fn is_separable(&self) -> bool {
        self.coupled.is_literal_zero() && self.allows_every_order() && !self.is_zoned
    }

    /// The function whose slope matters on one side of an order: Q on the left, P on the right.
    pub fn side(&self, side: Side) -> &Expr {
        if side == Side::Left { &self.bottom } else { &self.top }
    }

    /// V for an order from the level x up to a fixed `target`.
    pub fn coupled_toward(&self, target: &Expr, x: &Expr) -> Expr {
        self.coupled.substitute(Var::Y, x).substitute(Var::Size, &(target - x))
    }

    /// Whether V, which is continuous, does not fall as an order grows at one side.
    pub fn is_monotone(&self, context: &Context, process: &Process, side: Side) -> bool {
        let slope = partial(&self.coupled, side) * Expr::int(side.direction());
        let by_shape = shape_signs(&by_size(slope.clone(), process, &positive_size()));
        by_shape.within(Signs::NON_NEGATIVE)
            || Axis::all(process).any(|axis| {
                let along = axis.function(&slope, process);
                along.is_some_and(|along| {
                    prove_off_kinks(context, along, &axis.span, Signs::NON_NEGATIVE).holds()
                })
            })
    }
}

/// The derivative in y, on the left, or in z, on the right, of a function of y, z and the size.
pub fn partial(function: impl Into<OffKinks>, side: Side) -> OffKinks {
    let (function, level) = (function.into(), if side == Side::Left { Var::Y } else { Var::Z });
    derivative_in(&function, level)
        + derivative_in(&function, Var::Size) * Expr::int(side.direction())
}

/// One of y, z and the size, with the values that it takes and the variable x that stands for it.
pub struct Axis {
    pub var: Var,
    pub span: Span,
    pub x: Expr,
}

impl Axis {
    pub fn of_sizes(process: &Process) -> Self {
        Self { var: Var::Size, span: process.domain.distances(), x: Expr::var(Var::X, true) }
    }

    fn all(process: &Process) -> impl Iterator<Item = Self> {
        let of_level = |var| Self { var, span: process.domain.clone(), x: process.x.clone() };
        [of_level(Var::Y), of_level(Var::Z), Self::of_sizes(process)].into_iter()
    }

    fn is_alone(&self, uses: impl Fn(Var) -> bool) -> bool {
        [Var::Y, Var::Z, Var::Size].into_iter().all(|other| other == self.var || !uses(other))
    }

    /// A function of pairs as one of x, if it depends on this axis alone.
    fn function(&self, function: &OffKinks, process: &Process) -> Option<OffKinks> {
        let along = match self.var {
            Var::Size => by_size(function.clone(), process, &size()),
            _ => function.clone(),
        };
        self.is_alone(|var| along.uses(var)).then(|| along.renamed(self.var, &self.x))
    }

    /// The same for a formula.
    pub fn formula(&self, formula: &Expr, process: &Process) -> Option<Expr> {
        let along = match self.var {
            Var::Size => formula_by_size(formula, process, &size()),
            _ => formula.clone(),
        };
        self.is_alone(|var| along.uses(var)).then(|| along.substitute(self.var, &self.x))
    }

    /// The first axis on which alone a formula depends, with the formula in x.
    pub fn of(formula: &Expr, process: &Process) -> Option<(Self, Expr)> {
        Self::all(process).find_map(|axis| axis.formula(formula, process).map(|in_x| (axis, in_x)))
    }
}

/// An outcome about all pairs, with the variable that its spot or span is in.
pub struct OnPairs {
    pub outcome: Outcome,
    pub var: Var,
}

/// Whether a formula in y, z and the size, which is defined for y < z, has an allowed sign there.
/// `None` unless its shape shows that, or it depends on one of the three alone.
pub fn prove_on_pairs(
    context: &Context,
    formula: &Expr,
    process: &Process,
    allowed: Signs,
) -> Option<OnPairs> {
    if shape_signs(&formula_by_size(formula, process, &positive_size()).into()).within(allowed) {
        return Some(OnPairs { outcome: Outcome::Holds, var: Var::Size });
    }
    let (axis, formula) = Axis::of(formula, process)?;
    Some(OnPairs { outcome: prove(context, &formula, &axis.span, allowed), var: axis.var })
}

/// Whether [`prove_on_pairs`] proves the sign.
pub fn holds_on_pairs(
    context: &Context,
    formula: &Expr,
    process: &Process,
    allowed: Signs,
) -> bool {
    prove_on_pairs(context, formula, process, allowed).is_some_and(|found| found.outcome.holds())
}
