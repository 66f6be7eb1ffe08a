//! The cost of a move as P(z) - Q(y). See "The setting" in `proofs/bands.md`.

use crate::expr::{Expr, Extended, Scope, Side, Var};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::regularity::{continuous, is_defined};
use crate::kernel::analysis::sign::prove;
use crate::kernel::basis::clause::{BandClause, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::Span;
use crate::kernel::control::split::{Split, holds_on_pairs};
use crate::kernel::diffusion::process::Process;
use crate::number::Signs;
use crate::statement::Ast;

/// A function H of the level, such as P or Q, that is continuous on the states where it applies.
#[derive(Clone, Debug)]
pub struct Price {
    pub formula: Expr,
    /// c0 - A H.
    pub net_holding: OffKinks,
    /// Its value at each end that is a state.
    pub at_ends: [Option<Expr>; 2],
}

/// The moves that lead away from one side.
#[derive(Clone, Debug)]
pub struct Moves {
    /// Q.
    pub leaving: Price,
    /// P.
    pub arriving: Price,
    /// The one level that they may go to. P is then zero, and Q applies beyond that level only.
    pub target: Option<Expr>,
    /// There is no fixed cost, so that the process may also be pushed: P = Q, or with a fixed target
    /// Q vanishes there.
    pub are_proportional: bool,
}

/// What the costs of moves are read against.
pub struct Ground<'a> {
    pub context: &'a Context,
    pub process: &'a Process,
    pub scope: &'a Scope,
    /// c0.
    pub holding: &'a Expr,
    /// Whether each end is a state.
    pub states: [bool; 2],
}

/// The limit of a formula at a finite end, if its twin as `typed`, with no sign assumed of the level,
/// does not jump there. The two may differ by a constant.
pub fn value_at_end(
    context: &Context,
    [inside, typed]: [&Expr; 2],
    span: &Span,
    side: Side,
) -> Option<Expr> {
    let (ranges, end) = (&context.ranges, span.end(side)?);
    let jump = || Some(ranges.at(typed, Var::X, end) - finite_limit(context, typed, span, side)?);
    let joins = !typed.may_jump() || jump().is_some_and(|jump| ranges.signs(&jump) == Signs::ZERO);
    finite_limit(context, inside, span, side).filter(|_| joins)
}

impl Ground<'_> {
    fn unshown(&self, clause: BandClause) -> Reason {
        self.context.unshown(clause.into(), Cause::NoRule)
    }

    pub fn zero(&self) -> Price {
        let at_ends = self.states.map(|is_state| is_state.then(|| Expr::int(0)));
        Price { formula: Expr::int(0), net_holding: self.holding.into(), at_ends }
    }

    /// Checks that a formula, which is defined on `span`, is continuous there and at each of
    /// `closed` ends.
    fn price(
        &self,
        side: Side,
        [formula, typed]: [&Expr; 2],
        span: &Span,
        closed: [bool; 2],
    ) -> Result<Price, Reason> {
        let (context, clause) = (self.context, BandClause::PricesAreContinuous(side));
        continuous(context, formula, span).check(context, clause.into()).required()?;
        let mut at_ends = [None, None];
        for end in Side::BOTH.into_iter().filter(|end| closed[*end as usize]) {
            let value = value_at_end(context, [formula, typed], span, end);
            let unknown = || self.unshown(clause).at(Place::End(end));
            at_ends[end as usize] = Some(value.ok_or_else(unknown)?);
        }
        let net_holding = -self.process.generator(formula) + self.holding;
        Ok(Price { formula: formula.clone(), net_holding, at_ends })
    }

    /// A cost with these formulas for y and z, inside the domain and then as typed.
    fn lowered(
        &self,
        side: Side,
        cost: &Ast,
        levels: impl Fn(bool) -> [Expr; 2],
    ) -> Result<[Extended; 2], Reason> {
        let lower = |are_positive: bool| {
            let (mut scope, [y, z]) = (self.scope.clone(), levels(are_positive));
            scope.define("y", y);
            scope.define("z", z);
            scope.extended(cost).map_err(|_| self.unshown(BandClause::MoveIsDefined(side)))
        };
        Ok([lower(self.process.x.signs() == Signs::POSITIVE)?, lower(false)?])
    }

    /// Moves to any level. The lower level is the variable Y, whichever way they go.
    pub fn free_moves(&self, side: Side, cost: &Ast) -> Result<Moves, Reason> {
        let (context, process) = (self.context, self.process);
        let [from, to] = if side == Side::Left { [Var::Y, Var::Z] } else { [Var::Z, Var::Y] };
        let [inside, typed] =
            self.lowered(side, cost, |positive| [from, to].map(|var| Expr::var(var, positive)))?;
        for need in &inside.finite.requirements {
            if !holds_on_pairs(context, &need.formula, process, need.allowed) {
                return Err(self.unshown(BandClause::MoveIsDefined(side)));
            }
        }
        let split = Split::new(&inside, process);
        // Without a switch, a formula has no value at an end but its limit.
        let may_jump = typed.finite.value.may_jump() || typed.infinite.may_jump();
        let unsigned = Process { x: Expr::var(Var::X, false), ..process.clone() };
        let typed = if may_jump { Split::new(&typed, &unsigned) } else { split.clone() };
        if !split.is_separable() || !typed.is_separable() {
            return Err(self.unshown(BandClause::MoveIsSeparable(side)));
        }
        let fixed_cost = split.fixed_part();
        let [[leaving, arriving], [typed_leaving, typed_arriving]] =
            [split, typed].map(|Split { top, bottom, .. }| match side {
                Side::Left => [bottom, top],
                Side::Right => [-top, -bottom],
            });
        let price = |pair| self.price(side, pair, &process.domain, self.states);
        let moves = Moves {
            leaving: price([&leaving, &typed_leaving])?,
            arriving: price([&arriving, &typed_arriving])?,
            target: None,
            are_proportional: fixed_cost.is_identically_zero(),
        };
        if !moves.are_proportional {
            let outcome = prove(context, &fixed_cost, &process.domain, Signs::NON_NEGATIVE);
            outcome.check(context, BandClause::FixedCostIsNotNegative(side).into()).required()?;
        }
        Ok(moves)
    }

    /// Moves down to `target`, a state below the right end.
    pub fn moves_down_to(&self, target: &Expr, cost: &Ast) -> Result<Moves, Reason> {
        let (context, side) = (self.context, Side::Right);
        let [inside, typed] =
            self.lowered(side, cost, |positive| [Expr::var(Var::X, positive), target.clone()])?;
        if !typed.infinite.is_literal_zero() {
            return Err(self.unshown(BandClause::MoveIsSeparable(side)));
        }
        let above = self.process.domain.with(Side::Left, target);
        if !is_defined(context, Subject::Ordering, &inside.finite, &above).holds() {
            return Err(self.unshown(BandClause::MoveIsDefined(side)));
        }
        let smallest = finite_limit(context, &inside.finite.value, &above, Side::Left);
        let smallest = smallest.map_or(Signs::ANY, |cost| context.ranges.signs(&cost));
        if !smallest.within(Signs::NON_NEGATIVE) {
            return Err(self.unshown(BandClause::FixedCostIsNotNegative(side)));
        }
        let [leaving, typed] = [inside, typed].map(|cost| -cost.finite.value);
        Ok(Moves {
            leaving: self.price(side, [&leaving, &typed], &above, [false, self.states[1]])?,
            arriving: self.zero(),
            target: Some(target.clone()),
            are_proportional: smallest == Signs::ZERO,
        })
    }
}
