//! Whether the process can follow a policy at a finite cost. See `proofs/policies.md`.

use crate::expr::{Expr, Series, Side, Tail, Var};
use crate::kernel::analysis::limits::eventually;
use crate::kernel::analysis::tail_integral::{Integral, integrate};
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::index::{LEFT, Y, Z};
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::control::case::Case;
use crate::kernel::diffusion::boundary::Class;
use crate::number::Signs;

/// A policy, with its levels y and z as `L`.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Policy<L = Expr> {
    /// Order up to z on falling to y: (3.1).
    Standard([L; 2]),
    /// Fall to the left end, reflect there, and order up to z on next rising to y: section 4.1.2.
    Delayed([L; 2]),
    /// Never order, and pay for the reflection: section 4.1.3.
    JustInTime,
}

impl<L> Policy<L> {
    pub fn levels(&self) -> Option<&[L; 2]> {
        match self {
            Self::Standard(levels) | Self::Delayed(levels) => Some(levels),
            Self::JustInTime => None,
        }
    }

    pub fn reflects(&self) -> bool {
        !matches!(self, Self::Standard(_))
    }

    /// The same policy with each level converted.
    pub fn try_map<M, E>(&self, convert: impl Fn(&L) -> Result<M, E>) -> Result<Policy<M>, E> {
        Ok(match self {
            Self::Standard([y, z]) => Policy::Standard([convert(y)?, convert(z)?]),
            Self::Delayed([y, z]) => Policy::Delayed([convert(y)?, convert(z)?]),
            Self::JustInTime => Policy::JustInTime,
        })
    }
}

/// Why a policy has no figures.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// The process cannot follow it.
    Invalid(Reason),
    /// Its cost is plus infinity.
    Infinite(Reason),
    /// F is undefined, or something is undecided.
    Unsettled(Ruling),
}

impl Refusal {
    pub fn ruling(self) -> Ruling {
        match self {
            Self::Invalid(reason) | Self::Infinite(reason) => Ruling::not_applicable(reason),
            Self::Unsettled(ruling) => ruling,
        }
    }
}

fn open(case: &Case, clause: Clause, cause: Cause, place: Place) -> Refusal {
    Refusal::Unsettled(Ruling::undecided(case.context().unshown(clause, cause).at(place)))
}

fn invalid(clause: Clause, place: Place) -> Refusal {
    Refusal::Invalid(Reason::fails(clause).at(place))
}

/// That a constant has an allowed sign. The policy is invalid only if it certainly has none.
fn require(case: &Case, value: &Expr, allowed: Signs, clause: Clause) -> Result<(), Refusal> {
    match case.context().ranges.signs(value) {
        signs if signs.within(allowed) => Ok(()),
        signs if signs.meets(allowed) => Err(open(case, clause, Cause::Sign, Place::Unplaced)),
        _ => Err(invalid(clause, Place::Unplaced)),
    }
}

/// How s behaves at a reflecting end, and so how hard the end must push.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Push {
    /// s tends to infinity, or the policy does not reflect.
    Nothing,
    /// s has a finite, positive limit.
    Finite,
    /// s tends to zero, and reflection is free.
    Endless,
}

/// A policy that the process can follow at a finite cost.
#[derive(Debug)]
pub struct Task<'a> {
    pub case: &'a Case<'a>,
    pub policy: Policy,
    /// Whether y, and z, is the end of the domain.
    pub at_end: [bool; 2],
    /// The functions to be averaged: 1, c0, and then any of x and the indicator of x < 0.
    pub loads: Vec<Expr>,
    /// Where x is in `loads`, and where that indicator is.
    pub(super) mean: Option<usize>,
    pub(super) backorders: Option<usize>,
    /// c1(y, z).
    pub(super) order_cost: Expr,
    pub(super) push: Push,
}

/// An integral up to an end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Convergence {
    Converges,
    /// With the eventual sign of its integrand.
    Diverges(Signs),
}

fn convergence(tail: &Tail, rate: &Expr, integrand: &Series) -> Option<Convergence> {
    Some(match integrate(tail, rate, integrand, 0)? {
        Integral::Finite(_) => Convergence::Converges,
        Integral::Infinite => Convergence::Diverges(tail.signs(integrand)),
    })
}

/// That the left end is finite and regular.
fn check_regular(case: &Case) -> Result<(), Refusal> {
    let end = Place::End(Side::Left);
    match case.diffusion.end(Side::Left).class() {
        _ if case.process().domain.end(Side::Left).is_none() => {
            Err(invalid(Clause::EndReflects, end))
        }
        Class::Regular => Ok(()),
        Class::Undecided => Err(open(case, Clause::EndReflects, Cause::Expansion, end)),
        _ => Err(invalid(Clause::EndReflects, end)),
    }
}

/// That the left end reflects, at a stated price.
fn check_reflects(case: &Case) -> Result<(), Refusal> {
    if case.process().sticky[LEFT] {
        return Err(invalid(Clause::EndReflects, Place::End(Side::Left)));
    }
    check_regular(case)?;
    let price = case.costs.reflection.as_ref();
    price.map(drop).ok_or_else(|| invalid(Clause::ReflectionIsPriced, Place::Unplaced))
}

/// Whether each level is at its end of the domain, once both are shown to be states with y < z.
fn place(case: &Case, levels @ [y, z]: &[Expr; 2]) -> Result<[bool; 2], Refusal> {
    let is_at_end = |side: Side| {
        let room = case.process().domain.room(&case.context().ranges, &levels[side as usize], side);
        match (room, case.diffusion.end(side).is_state(side)) {
            (Signs::POSITIVE, _) => Ok(false),
            (Signs::ZERO, Some(true)) => Ok(true),
            (Signs::ZERO, Some(false)) => Err(invalid(Clause::EndIsState, Place::End(side))),
            (Signs::ZERO, None) => {
                Err(open(case, Clause::EndIsState, Cause::Expansion, Place::End(side)))
            }
            (Signs::NEGATIVE, _) => Err(invalid(Clause::LevelsAreInOrder, Place::Unplaced)),
            _ => Err(open(case, Clause::LevelsAreInOrder, Cause::Sign, Place::Unplaced)),
        }
    };
    require(case, &(z - y), Signs::POSITIVE, Clause::LevelsAreInOrder)?;
    Ok([is_at_end(Side::Left)?, is_at_end(Side::Right)?])
}

/// c1(y, z), if the model allows that order: it reaches the target, where that is fixed, and its cost
/// is defined and finite. Every rule that prices one given pair goes through here.
fn order_cost(case: &Case, [y, z]: &[Expr; 2]) -> Result<Expr, Refusal> {
    if let Some(target) = &case.costs.target {
        require(case, &(target - z), Signs::ZERO, Clause::OrderReachesTarget)?;
    }
    let (ranges, typed) = (&case.context().ranges, &case.costs.ordering_as_typed);
    let at = |formula: &Expr| ranges.at(&ranges.at(formula, Var::Y, y), Var::Z, z);
    for need in &typed.finite.requirements {
        let clause = Clause::Defined(Subject::Ordering, need.hazard);
        require(case, &at(&need.formula), need.allowed, clause).map_err(
            |refusal| match refusal {
                Refusal::Invalid(_) if !need.hazard.is_fatal() => {
                    open(case, clause, Cause::NoRule, Place::Unplaced)
                }
                refusal => refusal,
            },
        )?;
    }
    match require(case, &at(&typed.infinite), Signs::ZERO, Clause::OrderIsAllowed) {
        Err(Refusal::Invalid(reason)) => Err(Refusal::Infinite(reason)),
        allowed => allowed.map(|()| at(&typed.finite.value)),
    }
}

impl<'a> Task<'a> {
    pub fn new(case: &'a Case<'a>, policy: Policy) -> Result<Self, Refusal> {
        if policy.reflects() {
            check_reflects(case)?;
        }
        Self::followed(case, policy)
    }

    /// Never ordering, where a regular left end reflects: for free, unless the model has a price.
    pub fn never_ordering(case: &'a Case<'a>) -> Result<Self, Refusal> {
        check_regular(case)?;
        Self::followed(case, Policy::JustInTime)
    }

    fn followed(case: &'a Case<'a>, policy: Policy) -> Result<Self, Refusal> {
        let at_end = policy.levels().map_or(Ok([true, false]), |levels| place(case, levels))?;
        let order_cost =
            policy.levels().map_or(Ok(Expr::int(0)), |levels| order_cost(case, levels))?;
        case.check_finite().map_err(Refusal::Unsettled)?;
        let c0 = &case.costs.holding.value;
        let loads = vec![Expr::int(1), c0.clone()];
        let mut task = Self {
            case,
            policy,
            at_end,
            loads,
            mean: None,
            backorders: None,
            order_cost,
            push: Push::Nothing,
        };
        let clause = Clause::CycleCostIsFinite;
        match task.over_a_cycle(c0) {
            Some(Convergence::Converges) => {}
            Some(Convergence::Diverges(Signs::POSITIVE)) => {
                return Err(Refusal::Infinite(Reason::fails(clause)));
            }
            _ => return Err(open(case, clause, Cause::Expansion, Place::Unplaced)),
        }
        if task.policy.reflects() {
            task.push = task.push()?;
        }
        Ok(task)
    }

    /// The same task, with the mean level and the chance of a back-order wanted too.
    pub fn detailed(mut self) -> Self {
        let x = &self.case.process().x;
        self.mean = self.also(x.clone());
        if !self.case.problem.orientation.is_mirrored() {
            self.backorders = self.also(Expr::branch(x, Expr::int(1), Expr::int(0)));
        }
        self
    }

    /// Adds a load if it is integrable, and gives its place.
    fn also(&mut self, load: Expr) -> Option<usize> {
        (self.over_a_cycle(&load) == Some(Convergence::Converges)).then(|| {
            self.loads.push(load);
            self.loads.len() - 1
        })
    }

    /// Whether the process reaches the left end under this policy.
    pub fn visits_left(&self) -> bool {
        self.at_end[Y] || self.policy.reflects()
    }

    /// Whether f has a finite integral over one cycle.
    fn over_a_cycle(&self, f: &Expr) -> Option<Convergence> {
        let (context, process) = (self.case.context(), self.case.process());
        let (source, inward, plain) = (process.source(f), -&process.rate, Expr::int(0));
        let right = eventually(context, &process.domain, Side::Right, |tail| {
            let source = source.on(tail)?;
            match integrate(tail, &inward, &source, 0)? {
                Integral::Finite(slope) if self.at_end[Z] => convergence(tail, &plain, &slope),
                Integral::Finite(_) => Some(Convergence::Converges),
                Integral::Infinite => Some(Convergence::Diverges(tail.signs(&source))),
            }
        })?;
        if !self.visits_left() {
            return Some(right);
        }
        let left = eventually(context, &process.domain, Side::Left, |tail| {
            let source = source.on(tail)?;
            if matches!(self.policy, Policy::JustInTime) || !self.at_end[Y] {
                return convergence(tail, &inward, &source);
            }
            let scale =
                integrate(tail, &process.rate, &Series::constant(&Expr::int(1)), 0)?.finite()?;
            convergence(tail, &plain, &tail.mul(&source, &scale)?)
        })?;
        // Infinities of opposite signs leave the cost undefined.
        match (left, right) {
            (other, Convergence::Converges) | (Convergence::Converges, other) => Some(other),
            _ => Some(left).filter(|_| left == right),
        }
    }

    fn push(&self) -> Result<Push, Refusal> {
        let (context, process) = (self.case.context(), self.case.process());
        let price = context.ranges.signs(&self.case.costs.reflection_price());
        let log_of_s = |tail: &Tail| convergence(tail, &Expr::int(0), &tail.expand(&process.rate)?);
        let end = Place::End(Side::Left);
        match (eventually(context, &process.domain, Side::Left, log_of_s), price) {
            _ if self.at_end[Y] && self.policy.levels().is_some() => Ok(Push::Nothing),
            (Some(Convergence::Converges), _) => Ok(Push::Finite),
            (Some(Convergence::Diverges(Signs::NEGATIVE)), _) => Ok(Push::Nothing),
            (Some(Convergence::Diverges(Signs::POSITIVE)), Signs::ZERO) => Ok(Push::Endless),
            (Some(Convergence::Diverges(Signs::POSITIVE)), Signs::POSITIVE) => {
                Err(Refusal::Infinite(Reason::fails(Clause::ReflectionIsFinite).at(end)))
            }
            _ => Err(open(self.case, Clause::ReflectionIsFinite, Cause::Expansion, end)),
        }
    }
}
