//! The rules for the densities, their integrals, zeta and g0. Lemmas 3 to 7 of
//! `proofs/closed-forms.md`.

use super::form::Form;
use crate::expr::{Expr, Formula, Limit, Side, Var};
use crate::kernel::analysis::identity::vanishes_off_kinks;
use crate::kernel::analysis::limits::{eventually, limit};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::outcome::Outcome;
use crate::kernel::analysis::regularity::{
    continuous, is_defined, is_one_sided, limits_agree, smooth,
};
use crate::kernel::analysis::sign::prove;
use crate::kernel::analysis::tail_integral::decays;
use crate::kernel::basis::clause::{Clause, Equation, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::{Span, Spot};
use crate::kernel::control::case::Case;
use crate::kernel::control::holding::Holding;
use crate::kernel::control::problem::Problem;
use crate::kernel::diffusion::boundary::Feller;
use crate::kernel::diffusion::condition::Diffusion;
use crate::kernel::diffusion::process::Process;
use crate::kernel::tactics::levels::samples;
use crate::number::Signs;

/// A term `factor(x) Gamma(order, argument(x))`, with the upper incomplete gamma function.
#[derive(Clone, Debug)]
pub struct Gamma {
    pub factor: Formula,
    pub order: Formula,
    pub argument: Formula,
}

/// A problem, and what is known of the existence of its functions.
#[derive(Clone, Debug)]
pub struct Rules<'a> {
    pub problem: &'a Problem,
    /// rho and 1/sigma^2 are defined and locally bounded.
    pub(super) process: Check,
    /// So is c0/sigma^2.
    pub(super) holding: Check,
    zeta_is_finite: Option<bool>,
    g0_is_finite: Option<bool>,
}

impl<'a> Rules<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let Problem { context, process, .. } = problem;
        let right = Feller::at(context, process, Side::Right);
        let diffusion = Diffusion::new(context, process, [Feller::default(), right]);
        let holding = problem.costs.as_ref().map(|costs| Holding::new(problem, costs, &diffusion));
        Self::from_parts(problem, &diffusion, holding.as_ref())
    }

    pub fn of(case: &Case<'a>) -> Self {
        Self::from_parts(case.problem, &case.diffusion, Some(&case.holding))
    }

    fn from_parts(problem: &'a Problem, diffusion: &Diffusion, holding: Option<&Holding>) -> Self {
        Self {
            problem,
            process: diffusion.bounded.clone(),
            holding: holding.map_or(Check::Fails(Reason::fails(Clause::HasCosts)), |holding| {
                holding.bounded.clone()
            }),
            zeta_is_finite: diffusion.end(Side::Right).speed,
            g0_is_finite: holding.and_then(|holding| holding.integrable),
        }
    }

    /// That the function of this name exists, as far as is known without a formula for it.
    pub fn exists(&self, form: Form) -> Check {
        let (bounded, is_finite, clause) = match form {
            Form::Zeta | Form::ZetaDerivative => {
                (&self.process, self.zeta_is_finite, Clause::ZetaFinite)
            }
            Form::G0 | Form::G0Derivative => (&self.holding, self.g0_is_finite, Clause::G0Finite),
            _ => return self.process.clone(),
        };
        bounded
            .clone()
            .then(|| self.problem.context.at_end(Side::Right, clause, is_finite.or(Some(true))))
    }

    /// The f for which `form` is w_f or its integral.
    fn load(&self, form: Form) -> Expr {
        match (form, &self.problem.costs) {
            (Form::G0 | Form::G0Derivative, Some(costs)) => costs.holding.value.clone(),
            _ => Expr::int(1),
        }
    }

    fn on_domain(&self) -> UpToRightEnd<'a> {
        let Problem { context, process, .. } = self.problem;
        UpToRightEnd { context, process, span: &process.domain }
    }

    /// Lemma 3: that a formula is a positive multiple of s.
    pub fn scale_density(&self, s: &Formula) -> Check {
        let domain = self.on_domain();
        self.process
            .clone()
            .then(|| domain.is_positive(s))
            .then(|| domain.regular(s, 0, || domain.has_rate_of_s(&s.value)))
    }

    /// Lemma 3a: that a formula is a positive multiple of m. Where the variance jumps so does m, and
    /// the formula may take the value of either side.
    pub fn speed_density(&self, m: &Formula) -> Check {
        let domain = self.on_domain();
        let (context, span, variance) =
            (domain.context, domain.span, &domain.process.variance.value);
        let s = (variance * &m.value).powi(-1);
        let joins = || match continuous(context, &s, span) {
            outcome if outcome.holds() || continuous(context, variance, span).holds() => {
                outcome.check(context, Clause::Continuous(Subject::Formula))
            }
            _ => limits_agree(context, &s, span)
                .check(context, Clause::Continuous(Subject::VarianceTimesFormula))
                .and(|| domain.has_no_stray_value(m)),
        };
        (self.process.clone().then(|| domain.is_positive(m)))
            .then(|| domain.is_smooth_between_kinks(&s))
            .then(|| domain.has_rate_of_s(&s).and(joins))
    }

    /// That `m` is 1/(sigma^2 s) between kinks, and at each kink is its limit from one side. It is
    /// continuous wherever sigma is.
    pub(super) fn reciprocal(&self, m: &Formula, s: &Expr) -> Check {
        let domain = self.on_domain();
        let residual = &domain.process.variance.value * &m.value * s - Expr::int(1);
        domain
            .is_defined(m)
            .then(|| domain.identity(residual, Equation::SpeedDensity))
            .then(|| domain.has_no_stray_value(m))
    }

    /// Lemmas 4 and 7: that `plain` and the `gammas` add up to an integral of `density`.
    pub(super) fn integral(&self, plain: &Formula, gammas: &[Gamma], density: &Expr) -> Check {
        let domain = self.on_domain();
        let terms = gammas
            .iter()
            .fold(Check::Holds, |so_far, term| so_far.then(|| domain.gamma(term, &Expr::int(0))));
        terms.then(|| {
            let residual = derivative(&plain.value) - fall(gammas) - density;
            domain.regular(plain, 0, || domain.identity(residual, Equation::Integral))
        })
    }

    /// Lemma 6: that a formula is zeta or g0, up to an added constant.
    pub fn potential(&self, form: Form, formula: &Formula) -> Check {
        let equation = if form == Form::Zeta { Equation::Zeta } else { Equation::G0 };
        self.exists(form).then(|| self.on_domain().potential(formula, &self.load(form), equation))
    }

    /// Lemmas 5 and 7: that `plain` and the `gammas` add up to zeta' or g0'.
    pub(super) fn slope(&self, form: Form, plain: &Formula, gammas: &[Gamma]) -> Check {
        let domain = self.on_domain();
        let terms = gammas.iter().fold(self.exists(form), |so_far, term| {
            so_far
                .then(|| domain.gamma(term, &domain.process.rate))
                .then(|| domain.grows(&term.argument.value))
        });
        terms.then(|| {
            let load =
                -(fall(gammas) * &domain.process.variance.value * Expr::half()) + self.load(form);
            domain
                .regular(plain, 0, || domain.solves(&(&plain.value).into(), &load, Equation::Slope))
        })
    }
}

/// D of Lemma 7: the sum of each factor times the rate at which its gamma function falls.
fn fall(gammas: &[Gamma]) -> OffKinks {
    gammas.iter().fold(Expr::int(0).into(), |sum: OffKinks, Gamma { factor, order, argument }| {
        let u = &argument.value;
        sum + derivative(u) * (&factor.value * u.pow(&(&order.value - Expr::int(1))) * (-u).exp())
    })
}

/// A span of the domain that reaches its right end.
pub(super) struct UpToRightEnd<'a> {
    pub context: &'a Context,
    pub process: &'a Process,
    pub span: &'a Span,
}

impl UpToRightEnd<'_> {
    fn is_defined(&self, formula: &Formula) -> Check {
        is_defined(self.context, Subject::Formula, formula, self.span)
    }

    fn is_positive(&self, formula: &Formula) -> Check {
        self.is_defined(formula).then(|| {
            prove(self.context, &formula.value, self.span, Signs::POSITIVE)
                .check(self.context, Clause::FormulaPositive)
        })
    }

    fn identity(&self, residual: impl Into<OffKinks>, equation: Equation) -> Check {
        identity(self.context, vanishes_off_kinks(self.context, residual, self.span), equation)
    }

    /// That a formula is regular, with `order` continuous derivatives, and passes `rule`. The rule
    /// may presume that it is defined, and analytic between kinks.
    fn regular(&self, formula: &Formula, order: usize, rule: impl FnOnce() -> Check) -> Check {
        let (context, value) = (self.context, &formula.value);
        let joins = || {
            continuous(context, value, self.span)
                .check(context, Clause::Continuous(Subject::Formula))
                .then(|| match order > 0 && value.is_kinked() {
                    true => smooth(context, value, self.span, order)
                        .check(context, Clause::SlopeIsContinuous),
                    false => Check::Holds,
                })
        };
        (self.is_defined(formula))
            .then(|| self.is_smooth_between_kinks(value))
            .then(|| rule().and(joins))
    }

    fn is_smooth_between_kinks(&self, formula: &Expr) -> Check {
        smooth(self.context, formula, self.span, 0).check(self.context, Clause::SmoothBetweenKinks)
    }

    /// That a formula equals one of its one-sided limits at each point.
    fn has_no_stray_value(&self, formula: &Formula) -> Check {
        is_one_sided(self.context, &formula.value, self.span)
            .check(self.context, Clause::Continuous(Subject::Formula))
    }

    /// That `s`, which is defined and positive, has the logarithmic derivative rho between kinks.
    fn has_rate_of_s(&self, s: &Expr) -> Check {
        let rate = derivative(s).termwise_times(&s.powi(-1));
        self.identity(rate - &self.process.rate, Equation::ScaleDensity)
    }

    /// That a formula is an integral of w_f.
    pub fn potential(&self, formula: &Formula, f: &Expr, equation: Equation) -> Check {
        self.regular(formula, 1, || self.solves(&derivative(&formula.value), &f.into(), equation))
    }

    /// Lemma 5: that `w` solves the equation of w_f between kinks, and that w/s tends to zero at b.
    fn solves(&self, w: &OffKinks, f: &OffKinks, equation: Equation) -> Check {
        let Self { context, process, span } = *self;
        let bend = derivative(w) * &process.variance.value * Expr::half();
        let solved = self.identity(bend + w * &process.drift.value + f, equation);
        if solved.fails() {
            return solved;
        }
        let vanishes = eventually(context, span, Side::Right, |tail| {
            decays(tail, &-&process.rate, &w.on(tail)?)
        });
        match (vanishes, samples(span).find(|level| span.holds_point(&context.ranges, level))) {
            // Such a w is off by a multiple of s at every level, so any level is a witness.
            (Some(false), Some(level)) if solved.holds() && w.without_kinks().is_some() => {
                let place = Place::at(&context.ranges, Var::X, &Spot::point(level));
                Check::Fails(Reason::fails(Clause::SlopeVanishesAgainstS).at(place))
            }
            _ => {
                solved.and(|| context.at_end(Side::Right, Clause::SlopeVanishesAgainstS, vanishes))
            }
        }
    }

    /// That a gamma function is defined and continuous, and that factor' = rate factor.
    fn gamma(&self, Gamma { factor, order, argument }: &Gamma, rate: &Expr) -> Check {
        let residual = derivative(&factor.value) - rate * &factor.value;
        let has_constant_order = || match order.value.is_constant() {
            true => self.is_defined(order),
            false => Check::Open(self.context.unshown(Clause::SpecialFunctionFits, Cause::NoRule)),
        };
        (self.is_positive(argument).then(|| self.regular(argument, 0, has_constant_order)))
            .then(|| self.regular(factor, 0, || self.identity(residual, Equation::GammaFactor)))
    }

    /// That a gamma function's argument tends to infinity at b.
    fn grows(&self, argument: &Expr) -> Check {
        match limit(self.context, argument, self.span, Side::Right) {
            Some(Limit::Infinite(Signs::POSITIVE)) => Check::Holds,
            _ => self.context.at_end(Side::Right, Clause::SpecialFunctionFits, None),
        }
    }
}

/// The check of an equation whose residual has this outcome.
pub(super) fn identity(context: &Context, outcome: Outcome, equation: Equation) -> Check {
    match outcome.check(context, Clause::Identity(equation)) {
        Check::Open(reason) => {
            Check::Open(context.unshown(reason.clause, Cause::NoRule).at(reason.place))
        }
        check => check,
    }
}
