//! Puts the closed forms, or else integrals, into the definitions of F, (3.17), G and AG + c0.

use super::entry::{Entry, Standing, Subject};
use super::factor::Site;
use super::mirror::{Views, payments};
use super::piecewise::Piecewise;
use super::search::Run;
use super::symbols::{Meaning, Symbols, is_symbol};
use super::tariff::{by_size, is_plain};
use super::tidy::{bracketed, compact, tidy};
use super::tree::{call, name, negated_termwise, over, product, renamed, sum};
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::identity::vanishes_off_kinks;
use crate::kernel::basis::ruling::Check;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::forms::functions::Rules;
use crate::kernel::control::ordering::Ordering;
use crate::kernel::control::problem::Problem;
use crate::kernel::tactics::levels::samples;
use crate::model::{Costs, Model};
use crate::syntax::{Ast, Function, Relation};

pub struct Assembler<'a> {
    model: &'a Model,
    /// For the file's own values.
    actual: &'a Views,
    rules: &'a Rules<'a>,
    general: &'a Run,
    last: &'a Run,
    symbols: Symbols,
    entries: Vec<Entry>,
}

/// `printed` if the kernel finds it equal to `value`, and otherwise `value` as it stands.
fn checked(problem: &Problem, printed: Ast, value: &Expr) -> Ast {
    let Problem { context, scope, process, .. } = problem;
    let agrees = scope.formula(&printed).is_ok_and(|formula| {
        let gap = formula.value - value;
        let in_x = !gap.uses(Var::Y) && !gap.uses(Var::Z);
        gap.is_identically_zero()
            || in_x && vanishes_off_kinks(context, &gap, &process.domain).holds()
    });
    if agrees { printed } else { value.to_ast() }
}

/// A formula in x and perhaps one level, piece by piece where it can be.
fn in_pieces(problem: &Problem, value: &Expr, print: fn(&Expr) -> Ast) -> Ast {
    let in_x = !value.uses(Var::Y) && !value.uses(Var::Z);
    let pieces = in_x.then(|| Piecewise::of(&problem.context, value, &problem.process.domain));
    let printed =
        pieces.flatten().map_or_else(|| print(value), |all| all.ast(|_, part| print(part)));
    checked(problem, printed, value)
}

/// `ast` plus `term`, in each branch.
fn plus(ast: Ast, term: &Ast) -> Ast {
    match ast {
        Ast::If(relation, parts) if !matches!(term, Ast::If(..)) => {
            let [left, right, then, otherwise] = *parts;
            Ast::If(relation, Box::new([left, right, plus(then, term), plus(otherwise, term)]))
        }
        _ => sum([ast, term.clone()]),
    }
}

impl<'a> Assembler<'a> {
    pub fn new(
        model: &'a Model,
        actual: &'a Views,
        rules: &'a Rules<'a>,
        general: &'a Run,
        last: &'a Run,
    ) -> Self {
        let symbols = last.symbols.clone();
        Self { model, actual, rules, general, last, symbols, entries: Vec::new() }
    }

    pub fn finish(mut self) -> (Vec<Entry>, Symbols) {
        Form::ALL.into_iter().for_each(|form| self.function(form));
        for (subject, form) in
            [(Subject::ScaleMeasure, Form::Scale), (Subject::SpeedMeasure, Form::Speed)]
        {
            self.add(subject, &[form], |this| this.increment(form));
        }
        if let Some(costs) = payments(self.model.statement()) {
            self.optimisation(&costs);
        }
        (self.entries, self.symbols)
    }

    /// A name for a variable of integration, which no parameter has.
    fn variable(&self, stem: &str) -> String {
        let names = self.model.parameter_names();
        let mut choices =
            (0..).map(|n| if n == 0 { stem.to_owned() } else { format!("{stem}{n}") });
        choices.find(|name| names.resolve(name).is_none()).unwrap_or_default()
    }

    /// The closed form, if it has no special function.
    fn elementary(&self, form: Form) -> Option<&'a Ast> {
        let formula = &self.last.found.get(&form)?.formula;
        (!formula.names().any(is_symbol)).then_some(formula)
    }

    /// The function at a variable: written out if it is elementary, and otherwise by its name.
    fn at(&mut self, form: Form, variable: &str) -> Ast {
        match self.elementary(form) {
            Some(formula) if variable == "x" || !matches!(formula, Ast::If(..)) => {
                renamed(formula, "x", variable)
            }
            _ => self.symbols.ast(Meaning::Named(form, variable.to_owned())),
        }
    }

    /// The integral up to x, from a level inside the domain.
    fn up_to_x(&mut self, body: Ast, variable: String) -> Ast {
        let Problem { context, process, .. } = &self.general.views.stated;
        let levels = [Expr::int(0), Expr::int(1)].into_iter().chain(samples(&process.domain));
        let start =
            levels.into_iter().find(|level| process.domain.holds_point(&context.ranges, level));
        let from = start.map_or_else(|| name("x"), |level| tidy(&level));
        self.symbols.ast(Meaning::Integral { body, variable, from, to: Some(name("x")) })
    }

    fn definition(&mut self, form: Form) -> Ast {
        let variance = self.model.statement().noise.variance();
        let [t, u, v] = ["t", "u", "v"].map(|stem| self.variable(stem));
        let (integrand, variable) = match form {
            Form::ScaleDensity => {
                let rate = match product([2.into(), self.model.statement().drift.clone()]) {
                    Ast::Neg(demand) => over(*demand, variance),
                    growth => negated_termwise(over(growth, variance)),
                };
                return call(Function::Exp, self.up_to_x(renamed(&rate, "x", &t), t));
            }
            Form::SpeedDensity => {
                return over(1.into(), product([variance, self.at(Form::ScaleDensity, "x")]));
            }
            Form::ZetaDerivative | Form::G0Derivative => {
                let costs = payments(self.model.statement()).filter(|_| form == Form::G0Derivative);
                let load = costs.map(|costs| renamed(&costs.holding, "x", &u));
                let body = product(load.into_iter().chain([self.at(Form::SpeedDensity, &u)]));
                let (from, to) = match self.model.statement().domain.clone() {
                    [left, _] if self.model.orientation().is_mirrored() => {
                        (left.unwrap_or(negated_termwise(Ast::Infinity)), Some(name("x")))
                    }
                    [_, right] => (name("x"), right),
                };
                let tail = self.symbols.ast(Meaning::Integral { body, variable: u, from, to });
                return product([2.into(), self.at(Form::ScaleDensity, "x"), tail]);
            }
            Form::Scale => (Form::ScaleDensity, u),
            Form::Speed => (Form::SpeedDensity, u),
            Form::Zeta => (Form::ZetaDerivative, v),
            Form::G0 => (Form::G0Derivative, v),
        };
        let body = self.at(integrand, &variable);
        self.up_to_x(body, variable)
    }

    fn function(&mut self, form: Form) {
        let (subject, exists) = (Subject::Function(form), self.rules.exists(form));
        let entry = match self.last.found.get(&form) {
            _ if let Check::Fails(reason) = exists => Entry {
                subject,
                standing: Standing::Undefined(reason),
                formula: None,
                pinned: false,
            },
            Some(found) => Entry {
                subject,
                standing: found.doubt.clone().map_or(Standing::Verified, Standing::Unverified),
                formula: Some(found.formula.clone()),
                pinned: found.pinned,
            },
            None => {
                // What is written out in the integral brings its own standing with it.
                let is_part = |other: &Form| match form {
                    Form::Zeta | Form::G0 => *other as usize + 1 == form as usize,
                    _ => *other <= Form::SpeedDensity,
                };
                let parts = self.last.found.iter().filter(|(other, _)| is_part(other));
                let pinned = parts.into_iter().any(|(_, found)| found.pinned);
                let formula = Some(self.definition(form));
                Entry { subject, standing: Standing::Integral, formula, pinned }
            }
        };
        self.entries.push(entry);
    }

    /// Adds an entry that stands no better than the functions in it.
    fn add(&mut self, subject: Subject, parts: &[Form], formula: impl FnOnce(&mut Self) -> Ast) {
        let parts = || parts.iter().map(|form| &self.entries[*form as usize]);
        let standing = parts()
            .map(|part| part.standing.clone())
            .max_by_key(Standing::rank)
            .unwrap_or(Standing::Verified);
        let pinned = parts().any(|part| part.pinned);
        let formula = (!matches!(standing, Standing::Undefined(_))).then(|| formula(self));
        self.entries.push(Entry { subject, standing, formula, pinned });
    }

    /// The run whose symbols the closed forms of `parts` are in.
    fn run_of(&self, parts: &[Form]) -> &'a Problem {
        let pinned = parts.iter().any(|form| self.entries[*form as usize].pinned);
        if pinned { &self.last.views.stated } else { &self.general.views.stated }
    }

    fn value(&self, problem: &Problem, form: Form) -> Option<Expr> {
        Some(problem.scope.formula(self.elementary(form)?).ok()?.value)
    }

    /// The level at the top of a cycle, and the one at its bottom.
    fn levels(&self) -> [&'static str; 2] {
        self.model.orientation().ends(["z", "y"])
    }

    /// f at the top of a cycle, less f at its bottom.
    fn increment(&mut self, form: Form) -> Ast {
        let [top, bottom] = self.levels();
        let problem = self.run_of(&[form]);
        let Some(value) = self.value(problem, form).filter(|value| !value.is_kinked()) else {
            return sum([self.at(form, top), negated_termwise(self.at(form, bottom))]);
        };
        let site = Site::new(problem, &problem.process.domain);
        let difference = |value: &Expr, levels: [&str; 2]| {
            bracketed(&site.factored(value), |function| {
                let [to, from] = levels.map(|level| renamed(&tidy(function), "x", level));
                Some(sum([to, negated_termwise(from)]))
            })
        };
        let printed = match difference(&value, [top, bottom]) {
            Ast::Neg(_) => difference(&-&value, [bottom, top]),
            printed => printed,
        };
        let at = |level| {
            Some(value.substitute(Var::X, &problem.scope.formula(&name(level)).ok()?.value))
        };
        match at(top).zip(at(bottom)) {
            Some((high, low)) => checked(problem, printed, &(high - low)),
            None => sum([self.at(form, top), negated_termwise(self.at(form, bottom))]),
        }
    }

    /// One side of (3.17).
    fn first_order(&mut self, side: Side) -> Ast {
        let slopes = [Form::ZetaDerivative, Form::G0Derivative];
        let problem = self.run_of(&slopes);
        let (var, level) = [(Var::Y, "y"), (Var::Z, "z")][side as usize];
        let ordering =
            problem.costs.iter().map(|costs| costs.ordering.finite.value.derivative(var));
        let outward = Expr::int(if level == self.levels()[0] { 1 } else { -1 });
        let margin = Expr::sum(ordering).substitute(var, &problem.process.x) * outward;
        let [pace, slope] = slopes.map(|form| self.value(problem, form));
        let levels = self.levels();
        let printed = |value: &Expr| {
            let formula = renamed(&in_pieces(problem, value, tidy), "x", level);
            by_size(&formula, &problem.scope, levels)
        };
        match pace.zip(slope) {
            Some((pace, slope)) if pace.terms().len() == 1 => printed(&((margin + slope) / pace)),
            _ => {
                let top = sum([printed(&margin), self.at(Form::G0Derivative, level)]);
                over(top, self.at(Form::ZetaDerivative, level))
            }
        }
    }

    fn optimisation(&mut self, costs: &Costs) {
        let potentials = [Form::Zeta, Form::G0];
        let first = self.entries.len();
        self.add(Subject::Cost, &potentials, |this| {
            over(
                sum([costs.ordering.clone(), this.increment(Form::G0)]),
                this.increment(Form::Zeta),
            )
        });
        // A level that is fixed has no first-order condition.
        let is_fixed =
            self.model.statement().harvest().iter().any(|harvest| harvest.restart.is_some());
        let sides = [(Subject::FromBottom, Side::Left), (Subject::FromTop, Side::Right)];
        for (subject, side) in sides.into_iter().take(if is_fixed { 1 } else { 2 }) {
            self.add(subject, &[Form::ZetaDerivative, Form::G0Derivative], |this| {
                this.first_order(side)
            });
        }
        let cost = self.model.cost_name();
        self.add(Subject::Value, &potentials, |this| {
            let [top, running] = ["z", "x"].map(|level| {
                let (money, time) =
                    (this.at(Form::G0, level), product([name(&cost), this.at(Form::Zeta, level)]));
                if this.model.orientation().is_mirrored() {
                    plus(time, &negated_termwise(money))
                } else {
                    plus(money, &negated_termwise(time))
                }
            });
            let ordering = sum([renamed(&costs.ordering, "y", "x"), top]);
            let acts = if this.model.orientation().is_mirrored() {
                Relation::GreaterOrEqual
            } else {
                Relation::LessOrEqual
            };
            Ast::If(acts, Box::new([name("x"), name("y"), ordering, running]))
        });
        self.rest();
        if !is_plain(&costs.ordering) {
            // Their slopes would be those of another cost.
            let has_slope = |subject: Subject| subject.is_at_optimum() && subject != Subject::Value;
            self.entries.retain(|entry| !has_slope(entry.subject));
        }
        let general = &self.general.views.solved;
        let actual = self.rules.problem;
        let defined =
            |problem: &Problem| Some(Ordering::new(problem, problem.costs.as_ref()?).defined);
        let standing = match defined(general) {
            None | Some(Check::Holds) => return,
            _ if let Some(Check::Fails(reason)) = defined(actual) => Standing::Undefined(reason),
            Some(Check::Open(reason) | Check::Fails(reason)) => Standing::Unverified(reason),
        };
        for entry in &mut self.entries[first..] {
            if standing.rank() >= entry.standing.rank() {
                entry.standing = standing.clone();
            }
            entry.formula.take_if(|_| matches!(standing, Standing::Undefined(_)));
        }
    }

    /// AG + c0 beyond y*, which needs no integral.
    fn rest(&mut self) {
        let usable = |run: &&Run| Rules::new(&run.views.solved).exists(Form::G0).holds();
        let run = [self.general, self.last].into_iter().find(usable);
        let problem = &run.map_or(self.actual, |run| &run.views).stated;
        let (process, exists) = (&problem.process, self.rules.exists(Form::G0));
        let value = problem.costs.as_ref().filter(|_| !exists.fails()).map(|costs| {
            let ordering = costs.ordering.finite.value.substitute(Var::Y, &process.x);
            let value = &costs.holding.value + process.generator(&ordering).as_guess();
            let levels = self.levels().map(|level| if level == "y" { "x" } else { level });
            by_size(&in_pieces(problem, &value, compact), &problem.scope, levels)
        });
        let standing = match run {
            _ if let Check::Fails(reason) = &exists => Standing::Undefined(reason.clone()),
            Some(_) => Standing::Verified,
            None => Standing::AtFileValues,
        };
        let pinned = run.is_some_and(|run| !run.pins.is_empty());
        self.entries.push(Entry { subject: Subject::Rest, standing, formula: value, pinned });
    }
}
