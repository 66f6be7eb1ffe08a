//! A problem with costs, and what is known of it before F is minimised.

use super::holding::Holding;
use super::ordering::Ordering;
use super::problem::{Costs, Problem};
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::analysis::limits::sharp_limit;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::index::RIGHT;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::{Check, Ruling};
use crate::kernel::diffusion::boundary::{Class, Feller};
use crate::kernel::diffusion::condition::Diffusion;
use crate::kernel::diffusion::process::Process;

#[derive(Debug)]
#[non_exhaustive]
pub struct Case<'a> {
    pub problem: &'a Problem,
    pub costs: &'a Costs,
    pub diffusion: Diffusion,
    pub holding: Holding,
    pub ordering: Ordering,
}

/// Feller's integrals at the two ends.
pub fn ends(problem: &Problem) -> [Feller; 2] {
    Side::BOTH.map(|side| Feller::at(&problem.context, &problem.process, side))
}

/// The ruling on a condition of the inventory paper, for a problem of another kind.
pub(in crate::kernel) fn not_an_inventory() -> Ruling {
    Ruling::not_applicable(Reason::fails(Clause::IsInventory))
}

/// Goes on if `check` holds. If it fails, F is undefined, and no statement about F applies.
pub fn needed_for_f(check: &Check) -> Result<(), Ruling> {
    match check.clone() {
        Check::Holds => Ok(()),
        Check::Fails(reason) => Err(Ruling::not_applicable(reason)),
        Check::Open(reason) => Err(Ruling::undecided(reason)),
    }
}

impl<'a> Case<'a> {
    /// `None` for a problem without costs.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let costs = problem.costs.as_ref()?;
        let diffusion = Diffusion::new(&problem.context, &problem.process, ends(problem));
        let holding = Holding::new(problem, costs, &diffusion);
        Some(Self { problem, costs, diffusion, holding, ordering: Ordering::new(problem, costs) })
    }

    pub fn context(&self) -> &'a Context {
        &self.problem.context
    }

    pub fn process(&self) -> &'a Process {
        &self.problem.process
    }

    /// c0 at an end that is a state: its value as typed, or its limit where that is undefined.
    pub fn holding_at(&self, side: Side) -> Option<Limit> {
        let (context, typed, domain) =
            (self.context(), &self.costs.holding_as_typed, &self.process().domain);
        let at_end = |formula: &Expr| Some(context.ranges.at(formula, Var::X, domain.end(side)?));
        for need in &typed.requirements {
            match context.ranges.signs(&at_end(&need.formula)?) {
                signs if signs.within(need.allowed) => {}
                signs if signs.meets(need.allowed) => return None,
                // The formula may be defined all the same, and then a jump would matter.
                _ if !need.hazard.is_fatal() && typed.value.may_jump() => return None,
                _ => return sharp_limit(context, &self.costs.holding.value, domain, side),
            }
        }
        at_end(&typed.value).map(Limit::Exact)
    }

    /// Conditions 2.1, 2.3(a) and 2.3(b). They are the inventory paper's, and say nothing of a harvest.
    pub(in crate::kernel) fn conditions(&self) -> [Ruling; 3] {
        if self.problem.orientation.is_mirrored() {
            return [(); 3].map(|()| not_an_inventory());
        }
        [
            self.diffusion.condition(self.context(), self.process()),
            self.holding.condition(self.problem, self.costs, &self.diffusion),
            self.ordering.condition(self.problem, self.costs, &self.diffusion),
        ]
    }

    /// That g0 and zeta are finite, with derivatives that solve their equations, and that they are
    /// the cost and the time of a fall. See "When F is defined" in `proofs/conditions.md`.
    pub fn check_finite(&self) -> Result<(), Ruling> {
        let (context, right) = (self.context(), self.diffusion.end(Side::Right));
        needed_for_f(&self.diffusion.usable)?;
        needed_for_f(&self.holding.defined)?;
        let cost = || context.at_end(Side::Right, Clause::G0Finite, self.holding.integrable);
        needed_for_f(&context.at_end(Side::Right, Clause::ZetaFinite, right.speed).and(cost))?;
        self.holding.bounded.required().map_err(Ruling::undecided)?;
        if self.process().sticky[RIGHT]
            && !matches!(right.class(), Class::Entrance | Class::Natural)
        {
            let reason = context.unshown(Clause::EndReflects, Cause::NoRule);
            return Err(Ruling::undecided(reason.at(Place::End(Side::Right))));
        }
        Ok(())
    }
}
