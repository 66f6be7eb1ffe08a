//! The long-run figures of one policy. See `proofs/policies.md`.

mod cover;
mod figures;
mod reflection;

pub use cover::Cover;
pub use figures::{Figures, Occupation};
pub use reflection::{Cheapest, Reflection, compare};

use super::case::Case;
use super::findings::{Class, Verdict};
use super::integral::{Integral, integrate};
use super::optimum::check_finite;
use crate::expr::{Expr, Series, Side, Tail, Var};
use crate::number::Signs;

#[derive(Clone, Debug)]
pub enum Policy {
    /// Order up to z on falling to y: (3.1).
    Standard([Expr; 2]),
    /// Fall to the left end, reflect there, and order up to z on next rising to y: section 4.1.2.
    Delayed([Expr; 2]),
    /// Never order, and pay for the reflection: section 4.1.3.
    JustInTime,
}

impl Policy {
    pub fn levels(&self) -> Option<&[Expr; 2]> {
        match self {
            Self::Standard(levels) | Self::Delayed(levels) => Some(levels),
            Self::JustInTime => None,
        }
    }

    pub fn reflects(&self) -> bool {
        !matches!(self, Self::Standard(_))
    }
}

/// Why a policy has no figures.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// The process cannot follow it.
    Invalid(String),
    /// Its cost is plus infinity.
    Infinite(String),
    /// F is undefined, or something is undecided.
    Unsettled(Verdict),
}

impl Refusal {
    fn open(reason: impl Into<String>) -> Self {
        Self::Unsettled(Verdict::undecided(reason))
    }

    pub fn verdict(self) -> Verdict {
        match self {
            Self::Invalid(reason) => Verdict::not_applicable(reason),
            Self::Infinite(reason) => {
                Verdict::not_applicable(format!("the cost is infinite: {reason}"))
            }
            Self::Unsettled(verdict) => verdict,
        }
    }
}

/// How s behaves at a reflecting end, and so how hard the end must push.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Push {
    /// s tends to infinity, or the policy does not reflect.
    Nothing,
    /// s has a finite, positive limit.
    Finite,
    /// s tends to zero, and reflection is free.
    Endless,
}

/// A policy that the process can follow at a finite cost.
#[derive(Debug)]
#[non_exhaustive]
pub struct Task<'a> {
    pub case: &'a Case<'a>,
    pub policy: Policy,
    /// Whether y, and z, is the end of the domain.
    pub at_end: [bool; 2],
    /// The functions to be averaged: 1, c0, and then any of x and the indicator of x < 0.
    pub loads: Vec<Expr>,
    /// Where x and that indicator are in `loads`.
    extras: [Option<usize>; 2],
    /// c1(y, z).
    order_cost: Expr,
    push: Push,
}

/// Whether an integral converges; `Err` with the eventual sign of its integrand if it diverges.
fn converges(tail: &Tail, rate: &Expr, integrand: &Series) -> Option<Result<(), Signs>> {
    Some(match integrate(tail, rate, integrand, 0)? {
        Integral::Finite(_) => Ok(()),
        Integral::Infinite => Err(tail.signs(integrand)),
    })
}

fn check_reflects(case: &Case) -> Result<(), Refusal> {
    let invalid = |cause: &str| {
        Err(Refusal::Invalid(format!(
            "this policy needs a finite, reflecting left end, but {cause}"
        )))
    };
    match case.diffusion.ends[0].class() {
        _ if case.problem.process.domain.end(Side::Left).is_none() => {
            invalid("the end is infinite")
        }
        _ if case.problem.process.sticky => invalid("the end is sticky"),
        Class::Undecided => Err(Refusal::open("the class of the left end is undecided")),
        Class::Regular if case.costs.reflection.is_some() => Ok(()),
        Class::Regular => Err(Refusal::Invalid(
            "this policy needs `reflection` under [costs]; it may be 0".into(),
        )),
        class => invalid(&format!("the end is {}", format!("{class:?}").to_lowercase())),
    }
}

/// Whether each level is at its end of the domain, once both are shown to be states with y < z.
fn place(case: &Case, levels: &[Expr; 2]) -> Result<[bool; 2], Refusal> {
    let (context, domain) = (&case.problem.context, &case.problem.process.domain);
    let invalid = || {
        Refusal::Invalid(format!(
            "the policy needs y < z, both in the domain {}",
            context.show_span(domain)
        ))
    };
    let mut at_end = [false; 2];
    for side in Side::BOTH {
        let index = side as usize;
        let gap = |end: &Expr| {
            context.ranges.signs(&((end - &levels[index]) * Expr::int(side.direction())))
        };
        match (
            domain.end(side).map_or(Signs::POSITIVE, gap),
            case.diffusion.ends[index].is_state(side),
        ) {
            (Signs::POSITIVE, _) => {}
            (Signs::ZERO, Some(true)) => at_end[index] = true,
            (Signs::ZERO, None) => {
                return Err(Refusal::open(format!(
                    "the class of the {} end is undecided",
                    side.name()
                )));
            }
            (Signs::ZERO, _) => {
                return Err(Refusal::Invalid(format!(
                    "the {} end is not in the paper's state space, so no order can start or end there",
                    side.name()
                )));
            }
            _ => return Err(invalid()),
        }
    }
    (context.ranges.signs(&(&levels[1] - &levels[0])) == Signs::POSITIVE)
        .then_some(at_end)
        .ok_or_else(invalid)
}

fn order_cost(case: &Case, [y, z]: &[Expr; 2]) -> Result<Expr, Refusal> {
    let (ranges, typed) = (&case.problem.context.ranges, &case.costs.ordering_as_typed);
    let at = |formula: &Expr| ranges.at(&ranges.at(formula, Var::Y, y), Var::Z, z);
    match typed
        .requirements
        .iter()
        .find(|need| !ranges.signs(&at(&need.formula)).within(need.allowed))
    {
        Some(need) => {
            Err(Refusal::Invalid(format!("c1 is not defined at this pair: {}", need.failure)))
        }
        None => Ok(at(&typed.value)),
    }
}

impl<'a> Task<'a> {
    /// With `detailed`, the mean level and the chance of a back-order are wanted too.
    pub fn new(case: &'a Case<'a>, policy: Policy, detailed: bool) -> Result<Self, Refusal> {
        if policy.reflects() {
            check_reflects(case)?;
        }
        let at_end = policy.levels().map_or(Ok([true, false]), |levels| place(case, levels))?;
        let order_cost =
            policy.levels().map_or(Ok(Expr::int(0)), |levels| order_cost(case, levels))?;
        check_finite(case.problem, case.costs, &case.diffusion, &case.holding)
            .map_err(|decision| Refusal::Unsettled(decision.verdict().clone()))?;
        let holding = case.costs.holding.value.clone();
        let mut task = Self {
            case,
            policy,
            at_end,
            loads: vec![Expr::int(1), holding.clone()],
            extras: [None; 2],
            order_cost,
            push: Push::Nothing,
        };
        match task.is_integrable(&holding) {
            Some(Ok(())) => {}
            Some(Err(Signs::POSITIVE)) => {
                return Err(Refusal::Infinite(
                    "c0 grows too fast at the end that this policy visits".into(),
                ));
            }
            _ => {
                return Err(Refusal::open(
                    "could not settle whether c0 is integrable at the end that this policy visits",
                ));
            }
        }
        if task.policy.reflects() {
            task.push = task.push()?;
        }
        let x = &case.problem.process.x;
        for (index, load) in
            [x.clone(), Expr::branch(x, Expr::int(1), Expr::int(0))].into_iter().enumerate()
        {
            if detailed && task.is_integrable(&load) == Some(Ok(())) {
                task.extras[index] = Some(task.loads.len());
                task.loads.push(load);
            }
        }
        Ok(task)
    }

    /// Whether the process reaches the left end under this policy.
    pub fn visits_left(&self) -> bool {
        self.at_end[0] || self.policy.reflects()
    }

    /// Whether f has a finite integral over one cycle.
    fn is_integrable(&self, f: &Expr) -> Option<Result<(), Signs>> {
        let (context, process) = (&self.case.problem.context, &self.case.problem.process);
        let (source, inward, none) = (process.source(f), -&process.rate, Expr::int(0));
        let right = context.eventually(&process.domain, Side::Right, |tail| {
            let source = tail.expand(&source)?;
            match integrate(tail, &inward, &source, 0)? {
                Integral::Finite(slope) if self.at_end[1] => converges(tail, &none, &slope),
                Integral::Finite(_) => Some(Ok(())),
                Integral::Infinite => Some(Err(tail.signs(&source))),
            }
        })?;
        if right.is_err() || !self.visits_left() {
            return Some(right);
        }
        context.eventually(&process.domain, Side::Left, |tail| {
            let source = tail.expand(&source)?;
            let dwells = matches!(self.policy, Policy::JustInTime) || !self.at_end[0];
            let reach =
                || integrate(tail, &process.rate, &Series::constant(&Expr::int(1)), 0)?.finite();
            if dwells {
                converges(tail, &inward, &source)
            } else {
                converges(tail, &none, &tail.mul(&source, &reach()?)?)
            }
        })
    }

    fn push(&self) -> Result<Push, Refusal> {
        let (context, process) = (&self.case.problem.context, &self.case.problem.process);
        let price = self
            .case
            .costs
            .reflection
            .as_ref()
            .map_or(Signs::ZERO, |price| context.ranges.signs(price));
        match context.eventually(&process.domain, Side::Left, |tail| {
            converges(tail, &Expr::int(0), &tail.expand(&process.rate)?)
        }) {
            _ if self.at_end[0] && self.policy.levels().is_some() => Ok(Push::Nothing),
            Some(Ok(())) => Ok(Push::Finite),
            Some(Err(Signs::NEGATIVE)) => Ok(Push::Nothing),
            Some(Err(Signs::POSITIVE)) if price == Signs::ZERO => Ok(Push::Endless),
            Some(Err(Signs::POSITIVE)) if price == Signs::POSITIVE => Err(Refusal::Infinite(
                "s vanishes at the left end, so the amount of reflection is infinite".into(),
            )),
            _ => Err(Refusal::open("could not settle the limit of s at the left end")),
        }
    }
}
