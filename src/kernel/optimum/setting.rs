//! What must hold before F is minimised, and the cases that need no witness.

use super::{Decision, limits};
use crate::expr::{Expr, Side, Var};
use crate::kernel::boundary::Feller;
use crate::kernel::conditions::{
    Clause, Diffusion, Holding, Ordering, Split, coupled_is_monotone, prove_on_pairs,
};
use crate::kernel::context::Context;
use crate::kernel::findings::Verdict;
use crate::kernel::problem::{Costs, Problem, Process};
use crate::kernel::sign::{locally_bounded, prove};
use crate::number::{Big, Float, Interval, Signs};

/// A problem whose F is finite and continuous, with a positive fixed cost, and whose coupled
/// ordering cost N is not negative, or does not fall as an order grows.
#[derive(Clone, Debug)]
pub struct Setting<'a> {
    pub problem: &'a Problem,
    pub costs: &'a Costs,
    pub ordering: &'a Ordering,
    pub ends: [Feller; 2],
    /// A positive lower bound on c1(y, z) - (Q(z) - Q(y)) at z, and on c1(y, z) - (P(z) - P(y)) at y.
    pub fixed: Expr,
    /// Whether N does not fall as y falls, and as z rises.
    pub monotone: [bool; 2],
    /// c0 - A Q on the left and c0 - A P on the right. The first is r.
    pub rest: [Expr; 2],
    /// Whether the model has ranged parameters.
    pub(super) ranged: bool,
    /// The constant taken off c0, and so off F.
    shift: Expr,
}

fn undefined(what: &str, clause: &Clause) -> Result<(), Decision> {
    match clause {
        Clause::Holds => Ok(()),
        Clause::Fails(reason, _) => Err(Decision::without(Verdict::not_applicable(format!(
            "{what} is undefined: {reason}"
        )))),
        Clause::Open(reason) => Err(Decision::undecided(reason.as_str())),
    }
}

/// Checks that g0 and zeta are finite, with derivatives that solve their equations.
pub fn check_finite(
    problem: &Problem,
    costs: &Costs,
    diffusion: &Diffusion,
    holding: &Holding,
) -> Result<(), Decision> {
    let Problem { context, process, .. } = problem;
    undefined("F", &diffusion.usable)?;
    undefined("F", &holding.defined)?;
    let speed = diffusion.ends[Side::Right as usize].speed;
    let time = Clause::known(
        speed,
        "zeta is finite",
        "M is infinite at the right end, so zeta is infinite",
    );
    let cost = || {
        Clause::known(
            holding.integrable,
            "g0 is finite",
            "c0 dM has an infinite integral at the right end, so g0 is infinite",
        )
    };
    undefined("F", &time.and(cost))?;
    let continuous = diffusion.continuous.holds() && holding.continuous.holds();
    let bounded =
        || locally_bounded(context, &process.source(&costs.holding.value), &process.domain);
    if continuous || diffusion.bounded.holds() && bounded() {
        return Ok(());
    }
    Err(Decision::undecided(
        "could not show that the coefficients are bounded near their jumps: try continuous formulas",
    ))
}

impl<'a> Setting<'a> {
    /// The setting, or the decision if it is reached already.
    pub(in crate::kernel) fn new(
        problem: &'a Problem,
        costs: &'a Costs,
        diffusion: &Diffusion,
        holding: &Holding,
        ordering: &'a Ordering,
    ) -> Result<Self, Decision> {
        let Problem { context, process, .. } = problem;
        if ordering.defined.fails() && !ordering.spoils_cost {
            check_finite(problem, costs, diffusion, holding)?;
            return Err(Decision::undecided(
                "F is minimised only where c1(x, x) is defined: try a formula that extends to y = z",
            ));
        }
        undefined("F", &ordering.defined)?;
        check_finite(problem, costs, diffusion, holding)?;
        let open = |side: Side| {
            let outside = process.domain.end(side).is_none()
                || diffusion.ends[side as usize].is_state(side) == Some(false);
            ordering.branched && !ordering.closed[side as usize] && !outside
        };
        let continuous = ordering.continuous.holds() && !Side::BOTH.into_iter().any(open);
        let Some(fixed) = ordering.fixed.clone().filter(|_| continuous) else {
            return Err(Decision::undecided(
                "F is minimised only where c1 is shown continuous for y < z: try a cost without jumps",
            ));
        };
        let rest = Side::BOTH
            .map(|side| &costs.holding.value - process.generator(ordering.split.side(side)));
        let monotone =
            Side::BOTH.map(|side| coupled_is_monotone(context, &ordering.split, process, side));
        let mut setting = Self {
            problem,
            monotone,
            costs,
            ordering,
            ends: diffusion.ends,
            fixed,
            rest,
            ranged: !context.ranges.is_empty(),
            shift: Expr::int(0),
        };
        if !prove(context, &setting.fixed, &process.domain, Signs::POSITIVE).holds() {
            return Err(limits::without_fixed_cost(&setting));
        }
        if monotone != [true; 2] {
            setting.fixed = &ordering.split.top - &ordering.split.bottom;
            let coupled = prove_on_pairs(
                context,
                &ordering.split.coupled,
                process,
                Signs::NON_NEGATIVE,
                true,
            );
            if !coupled.is_some_and(|(outcome, _)| outcome.holds())
                || !prove(context, &setting.fixed, &process.domain, Signs::POSITIVE).holds()
            {
                return Err(Decision::undecided(
                    "could not show that the part of c1 that couples y and z grows with the order, or is not negative: try writing it as z - y times a positive price",
                ));
            }
        }
        limits::plainly_unattained(&setting).map_or(Ok(setting), Err)
    }

    /// The same problem with a constant taken off c0, which lowers F by that constant.
    pub(super) fn lowered(&self, by: &Expr) -> Self {
        Self {
            rest: self.rest.each_ref().map(|rest| rest - by),
            shift: &self.shift + by,
            ..self.clone()
        }
    }

    /// A cost of this problem as a cost of the model.
    pub(super) fn restored<F: Float>(&self, cost: &Interval<F>) -> Interval<Big> {
        self.context()
            .ranges
            .enclose(&self.shift)
            .map_or_else(Interval::entire, |shift| cost.convert().add(&shift))
    }

    pub fn context(&self) -> &'a Context {
        &self.problem.context
    }

    pub fn process(&self) -> &'a Process {
        &self.problem.process
    }

    pub fn split(&self) -> &'a Split {
        &self.ordering.split
    }

    /// The f for which w_f is zeta' and g0'.
    pub fn loads(&self) -> [Expr; 2] {
        [Expr::int(1), &self.costs.holding.value - &self.shift]
    }

    /// Q' on the left, and P' on the right.
    pub fn slope(&self, side: Side) -> Expr {
        self.split().side(side).derivative(Var::X)
    }

    /// c1(y, z) - (Q(z) - Q(y)), in y, z and the size.
    pub fn remainder(&self) -> Expr {
        let split = self.split();
        let z = Expr::var(Var::Z, self.process().x.signs() == Signs::POSITIVE);
        (&split.top - &split.bottom).substitute(Var::X, &z) + &split.coupled
    }
}
