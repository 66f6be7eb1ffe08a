//! The rules for the densities, their integrals, zeta and g0.

use super::Form;
use super::identity::{samples, vanishes};
use crate::expr::{Expr, Formula, Limit, Side, Tail, Var};
use crate::kernel::boundary::Feller;
use crate::kernel::case::Case;
use crate::kernel::conditions::{
    Clause, Diffusion, Holding, are_bounded, is_continuous, is_defined,
};
use crate::kernel::context::{Context, Span, Spot};
use crate::kernel::integral::decays;
use crate::kernel::problem::{Problem, Process};
use crate::kernel::sign::{Outcome, prove, smooth};
use crate::number::Signs;

const NAME: &str = "the formula";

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
    pub(super) process: Clause,
    /// So is c0/sigma^2. `None` without costs.
    pub(super) holding: Option<Clause>,
    /// Whether zeta and g0 are finite.
    finite: [Option<bool>; 2],
}

impl<'a> Rules<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let right = Feller::at(&problem.context, &problem.process, Side::Right);
        let diffusion = Diffusion::new(problem, [Feller::default(), right]);
        let holding = problem.costs.as_ref().map(|costs| Holding::new(problem, costs, &diffusion));
        Self::from_parts(problem, &diffusion, holding.as_ref())
    }

    pub fn of(case: &Case<'a>) -> Self {
        Self::from_parts(case.problem, &case.diffusion, Some(&case.holding))
    }

    fn from_parts(problem: &'a Problem, diffusion: &Diffusion, holding: Option<&Holding>) -> Self {
        let Problem { context, process, .. } = problem;
        let costs = holding.zip(problem.costs.as_ref()).map(|(holding, costs)| {
            diffusion.bounded.clone().and(|| holding.defined.clone()).then(|| {
                if holding.continuous.holds() {
                    return Clause::Holds;
                }
                are_bounded(context, &[&process.source(&costs.holding.value)], &process.domain)
            })
        });
        let finite = [diffusion.ends[1].speed, holding.and_then(|holding| holding.integrable)];
        Self { problem, process: diffusion.bounded.clone(), holding: costs, finite }
    }

    /// That the function of this name exists, as far as is known without a formula for it.
    pub fn exists(&self, form: Form) -> Clause {
        let (clause, index) = match form {
            Form::Zeta | Form::ZetaDerivative => (self.process.clone(), 0),
            Form::G0 | Form::G0Derivative => {
                let missing = || Clause::Fails("the model has no [costs]".into(), Vec::new());
                (self.holding.clone().unwrap_or_else(missing), 1)
            }
            _ => return self.process.clone(),
        };
        let [name, measure] = [["zeta", "dM"], ["g0", "c0 dM"]][index];
        clause.then(|| match self.finite[index] {
            Some(false) => Clause::Fails(
                format!("{name} is infinite: the integral of {measure} diverges at the right end"),
                Vec::new(),
            ),
            _ => Clause::Holds,
        })
    }

    /// The f for which `form` is w_f or its integral.
    fn load(&self, form: Form) -> Expr {
        match (form, &self.problem.costs) {
            (Form::G0 | Form::G0Derivative, Some(costs)) => costs.holding.value.clone(),
            _ => Expr::int(1),
        }
    }

    fn stage(&self) -> Stage<'a> {
        let Problem { context, process, .. } = self.problem;
        Stage { context, process, span: &process.domain }
    }

    /// That a formula is a positive multiple of s.
    pub fn scale_density(&self, s: &Formula) -> Clause {
        let stage = self.stage();
        self.process.clone().then(|| stage.positive(s)).then(|| stage.density(&s.value, "s"))
    }

    /// That a formula is a positive multiple of m.
    pub fn speed_density(&self, m: &Formula) -> Clause {
        let stage = self.stage();
        let s = (&stage.process.variance.value * &m.value).powi(-1);
        let usable = self.process.clone().then(|| stage.positive(m));
        usable.then(|| stage.density(&s, "1/(sigma^2 m)"))
    }

    /// That `m` is 1/(sigma^2 s), between kinks.
    pub(super) fn reciprocal(&self, m: &Formula, s: &Expr) -> Clause {
        let stage = self.stage();
        let residual = &stage.process.variance.value * &m.value * s - Expr::int(1);
        stage.defined(m).then(|| stage.identity(&residual, "sigma^2 s m = 1"))
    }

    /// That `plain` and the `gammas` add up to an integral of `density`.
    pub(super) fn integral(&self, plain: &Formula, gammas: &[Gamma], density: &Expr) -> Clause {
        let stage = self.stage();
        let terms = gammas
            .iter()
            .fold(Clause::Holds, |clause, term| clause.then(|| stage.gamma(term, &Expr::int(0))));
        terms.then(|| {
            let residual = plain.value.derivative(Var::X) - fall(gammas) - density;
            stage.regular(plain, 0, || stage.identity(&residual, "derivative = density"))
        })
    }

    /// That a formula is zeta or g0, up to an added constant.
    pub fn potential(&self, form: Form, formula: &Formula) -> Clause {
        let equation = if form == Form::Zeta { "A zeta = -1" } else { "A g0 = -c0" };
        self.exists(form).then(|| self.stage().potential(formula, &self.load(form), equation))
    }

    /// That `plain` and the `gammas` add up to zeta' or g0'.
    pub(super) fn slope(&self, form: Form, plain: &Formula, gammas: &[Gamma]) -> Clause {
        let stage = self.stage();
        let terms = gammas.iter().fold(self.exists(form), |clause, term| {
            let clause = clause.then(|| stage.gamma(term, &stage.process.rate));
            clause.then(|| stage.grows(&term.argument.value))
        });
        terms.then(|| {
            let load =
                self.load(form) - &stage.process.variance.value * fall(gammas) * Expr::half();
            let equation = "sigma^2 w'/2 + mu w + f = 0";
            stage.regular(plain, 0, || stage.solves(&plain.value, &load, equation))
        })
    }
}

/// The sum of each factor times the rate at which its gamma function falls.
fn fall(gammas: &[Gamma]) -> Expr {
    Expr::sum(gammas.iter().map(|Gamma { factor, order, argument }| {
        let u = &argument.value;
        &factor.value * u.pow(&(&order.value - Expr::int(1))) * (-u).exp() * u.derivative(Var::X)
    }))
}

/// A span of the domain that reaches its right end.
pub(super) struct Stage<'a> {
    pub context: &'a Context,
    pub process: &'a Process,
    pub span: &'a Span,
}

impl Stage<'_> {
    fn defined(&self, formula: &Formula) -> Clause {
        is_defined(self.context, NAME, formula, self.span)
    }

    fn positive(&self, formula: &Formula) -> Clause {
        self.defined(formula).then(|| {
            let outcome = prove(self.context, &formula.value, self.span, Signs::POSITIVE);
            let (claim, failure) = ("the formula is positive", "the formula is not positive");
            Clause::everywhere(self.context, outcome, claim, failure)
        })
    }

    fn identity(&self, residual: &Expr, equation: &str) -> Clause {
        identity(self.context, vanishes(self.context, residual, self.span, false), equation)
    }

    /// That a formula is defined, analytic between kinks and `order` times continuously
    /// differentiable, and that it passes `rule`, which may presume the first two.
    fn regular(&self, formula: &Formula, order: usize, rule: impl FnOnce() -> Clause) -> Clause {
        let has_derivatives = |order, claim| {
            let outcome = smooth(self.context, &formula.value, self.span, order);
            Clause::everywhere(self.context, outcome, claim, "the formula's slope jumps")
        };
        let seams = || match is_continuous(self.context, NAME, formula, self.span) {
            Clause::Holds if order > 0 && formula.value.is_kinked() => {
                has_derivatives(order, "the formula's slope is continuous")
            }
            clause => clause,
        };
        (self.defined(formula))
            .then(|| has_derivatives(0, "the formula is smooth between its kinks"))
            .then(|| rule().and(seams))
    }

    /// That `s`, which is defined and positive, is a scale density.
    fn density(&self, s: &Expr, name: &str) -> Clause {
        let reciprocal = s.powi(-1);
        let slopes = s.derivative(Var::X).terms().into_iter();
        let rate = Expr::combination(slopes.map(|(term, factor)| (term * &reciprocal, factor)));
        let formula = Formula { value: s.clone(), requirements: Vec::new() };
        let equation = format!("(log {name})' = -2 mu/sigma^2");
        self.regular(&formula, 0, || self.identity(&(rate - &self.process.rate), &equation))
    }

    /// That a formula is an integral of w_f.
    pub fn potential(&self, formula: &Formula, f: &Expr, equation: &str) -> Clause {
        self.regular(formula, 1, || self.solves(&formula.value.derivative(Var::X), f, equation))
    }

    /// That `w` solves the equation of w_f between kinks, and that w/s tends to zero at b.
    fn solves(&self, w: &Expr, f: &Expr, equation: &str) -> Clause {
        let Self { context, process, span } = *self;
        let bend = &process.variance.value * w.derivative(Var::X) * Expr::half();
        let solved = self.identity(&(bend + &process.drift.value * w + f), equation);
        if solved.fails() {
            return solved;
        }
        let falls = context
            .eventually(span, Side::Right, |tail| decays(tail, &-&process.rate, &tail.expand(w)?));
        match (falls, samples(span).next().map(Spot::point)) {
            (Some(false), Some(spot)) if solved.holds() && !w.is_kinked() => Clause::Fails(
                format!(
                    "{equation} holds, but the slope over s does not tend to 0 at the right end: \
                     the slope is off by a multiple of s everywhere, as at {}",
                    context.locate("x", &spot)
                ),
                vec![context.enclosure(&spot)],
            ),
            _ => solved.and(|| {
                let failure = "the slope over s does not tend to 0 at the right end";
                Clause::known(falls, "the slope over s tends to 0 at the right end", failure)
            }),
        }
    }

    /// That a gamma function is defined and continuous, and that factor' = rate factor.
    fn gamma(&self, Gamma { factor, order, argument }: &Gamma, rate: &Expr) -> Clause {
        let residual = factor.value.derivative(Var::X) - rate * &factor.value;
        let fixed = || match order.value.is_constant() {
            true => self.defined(order),
            false => Clause::Open("the order of a gamma function is not constant".into()),
        };
        (self.positive(argument).then(|| self.regular(argument, 0, fixed)))
            .then(|| self.regular(factor, 0, || self.identity(&residual, "the factor's equation")))
    }

    /// That a gamma function's argument tends to infinity at b.
    fn grows(&self, argument: &Expr) -> Clause {
        let end = |tail: &Tail| tail.limit(&tail.expand(argument)?);
        match self.context.eventually(self.span, Side::Right, end) {
            Some(Limit::Infinite(Signs::POSITIVE)) => Clause::Holds,
            _ => Clause::Open("could not show that a gamma function tends to 0 at b".into()),
        }
    }
}

/// The clause for an equation whose residual has this outcome.
pub(super) fn identity(context: &Context, outcome: Outcome, equation: &str) -> Clause {
    match outcome {
        Outcome::Unknown(span) if !context.options.out_of_time() => Clause::Open(format!(
            "{equation} was neither shown as an identity on {} nor seen to fail there, and \
             agreement in digits is no proof; try powers, exponentials and logarithms, with \
             exact kinks",
            context.show_span(&span)
        )),
        outcome => Clause::everywhere(context, outcome, equation, &format!("{equation} fails")),
    }
}
