//! The paper's theorems on optimality, whose hypotheses are checked here and whose conclusions are
//! cited. See `proofs/reach.md`.

use serde::Serialize;

use super::case::Case;
use super::optimum::decision::{Minimiser, Position};
use super::split::{Split, Stated};
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::analysis::limits::{eventually, finite_limit};
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::sign::prove;
use crate::kernel::analysis::tail_integral::{Integral, integrate};
use crate::kernel::basis::index::LEFT;
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::basis::verdicts::Verdicts;
use crate::kernel::diffusion::boundary::Class;
use crate::number::Signs;

/// A result of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Theorem {
    #[serde(rename = "Theorem 3.16")]
    General,
    #[serde(rename = "Theorem 4.8")]
    Brownian,
    #[serde(rename = "Theorem 4.15")]
    Geometric,
    #[serde(rename = "Proposition 4.17")]
    GeometricWithoutLinearCost,
}

/// The classes in which the paper shows the best (s,S) policy optimal. `None` claims nothing.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// The result cited for the class A1 of Definition 3.11.
    pub within_a1: Option<Theorem>,
    /// The result cited for all admissible policies.
    pub among_all: Option<Theorem>,
}

impl Reach {
    pub(in crate::kernel) fn new(
        case: &Case,
        best: &Minimiser,
        verdicts: &Verdicts<Ruling>,
    ) -> Self {
        let Verdicts { diffusion, holding, ordering, monotone, qvi, .. } = verdicts;
        let are_proved = |all: &[&Ruling]| all.iter().all(|ruling| ruling.is_proved());
        let general = are_proved(&[diffusion, holding, ordering, monotone])
            && g_has_slope_at_ends(case, best)
            && staying_at_left_end_is_ruinous(case);
        let shape = are_proved(&[diffusion, ordering, monotone, qvi])
            .then_some(Shape { case, split: &case.ordering.split });
        Self {
            within_a1: general.then_some(Theorem::General),
            among_all: shape.and_then(|shape| shape.brownian().or_else(|| shape.geometric())),
        }
    }

    /// What holds on both of two boxes of parameters.
    pub fn join(self, other: Self) -> Self {
        let both = |a: Option<Theorem>, b| a.filter(|_| a == b);
        Self {
            within_a1: both(self.within_a1, other.within_a1),
            among_all: both(self.among_all, other.among_all),
        }
    }
}

/// The paper takes c0 to be infinite at an end that can hold the stock, as its limit there is. A
/// formula may give it a finite value all the same.
fn staying_at_left_end_is_ruinous(case: &Case) -> bool {
    let can_hold = match case.diffusion.end(Side::Left).class() {
        Class::Natural | Class::Entrance => false,
        Class::Regular => case.process().sticky[LEFT],
        Class::Exit | Class::Undecided => true,
    };
    !can_hold || matches!(case.holding_at(Side::Left), Some(Limit::Infinite(Signs::POSITIVE)))
}

/// What the proof of Theorem 3.16 needs beyond its stated hypotheses: c1 is C1 up to each end that
/// is a state, and G'(a) is finite at a regular end.
fn g_has_slope_at_ends(case: &Case, best: &Minimiser) -> bool {
    let price_has_limit = |side: Side| {
        let price = derivative(case.ordering.split.side(side));
        case.diffusion.end(side).is_in_papers_state_space(side) == Some(false)
            || finite_limit(case.context(), price, &case.process().domain, side).is_some()
    };
    let if_y_is_inside = || Side::BOTH.into_iter().all(price_has_limit);
    let if_y_is_at_end = || {
        case.diffusion.end(Side::Left).class() != Class::Regular || u_has_slope_at_left_end(case)
    };
    match best.position(Side::Left) {
        Position::Inside => if_y_is_inside(),
        Position::AtEnd => if_y_is_at_end(),
        Position::Either => if_y_is_inside() && if_y_is_at_end(),
    }
}

/// Whether U' = 2 s int (c0 - F*) m is finite at a regular left end: s has a finite limit there,
/// and c0 m is integrable.
fn u_has_slope_at_left_end(case: &Case) -> bool {
    let process = case.process();
    let holds = eventually(case.context(), &process.domain, Side::Left, |tail| {
        let (rate, source) =
            (tail.expand(&process.rate)?, process.source(&case.costs.holding.value));
        let s_has_limit = match integrate(tail, &Expr::int(0), &rate, 0)? {
            Integral::Finite(_) => true,
            Integral::Infinite => tail.signs(&rate) == Signs::POSITIVE,
        };
        Some(s_has_limit && integrate(tail, &-&process.rate, &source.on(tail)?, 0)?.is_finite())
    });
    holds == Some(true)
}

/// Matches a model against the two that the paper works out, by exact identities.
struct Shape<'a> {
    case: &'a Case<'a>,
    /// Condition 2.3(b) holds, so this has no coupled part.
    split: &'a Split<Stated>,
}

impl Shape<'_> {
    fn at(&self, formula: &Expr, level: i32) -> Expr {
        self.case.context().ranges.at(formula, Var::X, &Expr::int(level))
    }

    fn is(&self, constant: &Expr, allowed: Signs) -> Option<()> {
        self.case.context().ranges.signs(constant).within(allowed).then_some(())
    }

    fn same(&self, a: &Expr, b: &Expr) -> Option<()> {
        let difference = a - b;
        let holds = match difference.is_kinked() {
            true => {
                prove(self.case.context(), &difference, &self.case.process().domain, Signs::ZERO)
                    .holds()
            }
            false => difference.is_identically_zero(),
        };
        holds.then_some(())
    }

    /// The c for which `formula` is c x^power.
    fn multiple(&self, formula: &Expr, power: &Expr) -> Option<Expr> {
        let factor = self.at(formula, 1);
        self.same(formula, &(&factor * self.case.process().x.pow(power))).map(|()| factor)
    }

    /// Checks for the drift -mu x^power and the variance sigma^2 x^(2 power), and a constant fixed cost.
    fn has_process(&self, power: i32) -> Option<()> {
        let process = self.case.process();
        self.is(&self.multiple(&process.drift.value, &Expr::int(power))?, Signs::NEGATIVE)?;
        self.multiple(&process.variance.value, &Expr::int(2 * power))?;
        self.multiple(&self.split.fixed_part(), &Expr::int(0)).map(drop)
    }

    fn brownian(&self) -> Option<Theorem> {
        let (process, holding) = (self.case.process(), &self.case.costs.holding.value);
        (process.domain.0 == [None, None] && holding.is_kinked()).then_some(())?;
        self.has_process(0)?;
        self.multiple(derivative(&self.split.bottom).without_kinks()?, &Expr::int(0))?;
        let [back_order, stock] = [-1, 1].map(|level| self.at(holding, level));
        self.is(&back_order, Signs::POSITIVE).and(self.is(&stock, Signs::POSITIVE))?;
        self.same(holding, &(-back_order * &process.x).greater(&(stock * &process.x)))
            .map(|()| Theorem::Brownian)
    }

    /// The p for which `formula` is c x^p with a positive c.
    fn power_law(&self, formula: &Expr) -> Option<Expr> {
        let factor = self.at(formula, 1);
        self.is(&factor, Signs::POSITIVE)?;
        let power = (self.at(derivative(formula).without_kinks()?, 1) / factor).expand();
        self.multiple(formula, &power).map(|_| power)
    }

    fn geometric(&self) -> Option<Theorem> {
        let (process, one) = (self.case.process(), Expr::int(1));
        (process.domain.0 == [Some(Expr::int(0)), None]).then_some(())?;
        self.has_process(1)?;
        // Q' = k2 eta x^(eta - 1), with k2 > 0 and 0 < eta <= 1.
        let bend = self.power_law(derivative(&self.split.bottom).without_kinks()?)?;
        self.is(&bend, Signs::NON_POSITIVE).and(self.is(&(bend + &one), Signs::POSITIVE))?;
        let holding = self.case.costs.holding.value.expand();
        let linear = Expr::combination(
            holding.terms().into_iter().filter(|(term, _)| (term / &process.x).is_constant()),
        );
        self.is(&self.power_law(&(holding - &linear))?, Signs::NEGATIVE)?;
        match linear.is_literal_zero() {
            true => Some(Theorem::GeometricWithoutLinearCost),
            false => self.is(&self.at(&linear, 1), Signs::POSITIVE).map(|()| Theorem::Geometric),
        }
    }
}
