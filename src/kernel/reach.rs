//! How far optimality reaches by the paper's theorems, whose hypotheses are checked here and whose
//! conclusions are cited. See `proofs/reach.md`.

use serde::Serialize;

use super::findings::{Status, Verdict, Verdicts};
use super::optimum::{Minimiser, Position, Setting};
use super::sign::prove;
use crate::expr::{Expr, Limit, Side, Tail, Var};
use crate::number::Signs;

/// The classes in which the best (s,S) policy is optimal. `None` claims nothing.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// The result cited for the class A1 of Definition 3.11.
    pub within_a1: Option<&'static str>,
    /// The result cited for all admissible policies.
    pub among_all: Option<&'static str>,
}

impl Reach {
    pub(super) fn new(setting: &Setting, best: &Minimiser, verdicts: &Verdicts) -> Self {
        let proved =
            |all: &[&Verdict]| all.iter().all(|verdict| verdict.status() == Status::Proved);
        let Verdicts { diffusion, holding, ordering, monotone, qvi, .. } = verdicts;
        let settled = proved(&[diffusion, ordering, monotone, qvi]);
        let shape = Shape { setting };
        let standard = proved(&[diffusion, holding, ordering, monotone])
            && (best.positions[0] == Position::AtEnd
                || Side::BOTH.into_iter().all(|side| is_smooth_at(setting, side)));
        Self {
            within_a1: standard.then_some("Theorem 3.16"),
            among_all: settled.then(|| shape.brownian().or_else(|| shape.geometric())).flatten(),
        }
    }

    /// What holds on both of two boxes of parameters.
    pub fn join(self, other: Self) -> Self {
        let both = |a: Option<&'static str>, b| a.filter(|_| a == b);
        Self {
            within_a1: both(self.within_a1, other.within_a1),
            among_all: both(self.among_all, other.among_all),
        }
    }
}

/// Whether a separable c1 is C1 up to an end, or that end is no state. The verdict `3.8` speaks of
/// the open region only, and the proof of Theorem 3.16 uses G'(a).
fn is_smooth_at(setting: &Setting, side: Side) -> bool {
    let limit = |tail: &Tail| match tail.limit(&tail.expand(&setting.slope(side))?)? {
        Limit::Exact(_) => Some(()),
        _ => None,
    };
    setting.ends[side as usize].is_state(side) == Some(false)
        || setting.context().eventually(&setting.process().domain, side, limit).is_some()
}

/// Matches a model against the two that the paper works out, by exact identities.
struct Shape<'a> {
    setting: &'a Setting<'a>,
}

impl Shape<'_> {
    fn at(&self, formula: &Expr, level: i32) -> Expr {
        self.setting.context().ranges.at(formula, Var::X, &Expr::int(level))
    }

    fn is(&self, constant: &Expr, allowed: Signs) -> Option<()> {
        self.setting.context().ranges.signs(constant).within(allowed).then_some(())
    }

    fn same(&self, a: &Expr, b: &Expr) -> Option<()> {
        let difference = a - b;
        let holds = match difference.is_kinked() {
            true => prove(
                self.setting.context(),
                &difference,
                &self.setting.process().domain,
                Signs::ZERO,
            )
            .holds(),
            false => difference.is_identically_zero(),
        };
        holds.then_some(())
    }

    /// The c for which `formula` is c x^power.
    fn multiple(&self, formula: &Expr, power: &Expr) -> Option<Expr> {
        let factor = self.at(formula, 1);
        self.same(formula, &(&factor * self.setting.process().x.pow(power))).map(|()| factor)
    }

    /// Checks for the drift -mu x^power and the variance sigma^2 x^(2 power), and a constant fixed cost.
    fn has_process(&self, power: i32) -> Option<()> {
        let process = self.setting.process();
        self.is(&self.multiple(&process.drift.value, &Expr::int(power))?, Signs::NEGATIVE)?;
        self.multiple(&process.variance.value, &Expr::int(2 * power))?;
        self.multiple(&self.setting.fixed, &Expr::int(0)).map(drop)
    }

    fn brownian(&self) -> Option<&'static str> {
        let (process, holding) = (self.setting.process(), &self.setting.costs.holding.value);
        (process.domain.0 == [None, None] && holding.is_kinked()).then_some(())?;
        self.has_process(0)?;
        self.multiple(&self.setting.split().bottom.derivative(Var::X), &Expr::int(0))?;
        let [back_order, stock] = [-1, 1].map(|level| self.at(holding, level));
        self.is(&back_order, Signs::POSITIVE).and(self.is(&stock, Signs::POSITIVE))?;
        self.same(holding, &(-back_order * &process.x).greater(&(stock * &process.x)))
            .map(|()| "Theorem 4.8")
    }

    /// The p for which `formula` is c x^p with a positive c.
    fn power_law(&self, formula: &Expr) -> Option<Expr> {
        let factor = self.at(formula, 1);
        self.is(&factor, Signs::POSITIVE)?;
        let power = (self.at(&formula.derivative(Var::X), 1) / factor).expand();
        self.multiple(formula, &power).map(|_| power)
    }

    fn geometric(&self) -> Option<&'static str> {
        let (process, one) = (self.setting.process(), Expr::int(1));
        (process.domain.0 == [Some(Expr::int(0)), None]).then_some(())?;
        self.has_process(1)?;
        // Q' = k2 eta x^(eta - 1), with k2 > 0 and 0 < eta <= 1.
        let bend = self.power_law(&self.setting.split().bottom.derivative(Var::X))?;
        self.is(&bend, Signs::NON_POSITIVE).and(self.is(&(bend + &one), Signs::POSITIVE))?;
        let holding = self.setting.costs.holding.value.expand();
        let linear = Expr::combination(
            holding.terms().into_iter().filter(|(term, _)| (term / &process.x).is_constant()),
        );
        self.is(&self.power_law(&(holding - &linear))?, Signs::NEGATIVE)?;
        match linear.is_literal_zero() {
            true => Some("Proposition 4.17"),
            false => self.is(&self.at(&linear, 1), Signs::POSITIVE).map(|()| "Theorem 4.15"),
        }
    }
}
