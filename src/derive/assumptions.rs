//! The facts about the parameters that a derivation rests on. Each holds at the file's values.

use super::factor::{exponent_of_e, slope};
use super::quotient::Quotient;
use super::search::{Run, used};
use super::symbols::is_symbol;
use super::terms::{Terms, contains, is_special, powers, replace, varies};
use super::tidy::tidy;
use super::tree::{name, negated_termwise, sum};
use crate::expr::{Coefficient, Expr, Func, Node, Requirement, Side, Var};
use crate::kernel::analysis::limits::{eventually, finite_limit};
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::problem::Problem;
use crate::model::Model;
use crate::number::Signs;
use crate::syntax::Ast;

/// That `left - right` has one of `signs`.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumption {
    pub left: Ast,
    pub signs: Signs,
    pub right: Ast,
    pub purpose: &'static str,
}

const SIGN: &str = "sign of a parameter";
const DEFINED: &str = "for the formulas to be defined";
const EVERYWHERE: &str = "on the whole domain";
const ORDER: &str = "order of the kinks and ends";
const RIGHT_END: &str = "behaviour at the right end";
const LEFT_END: &str = "behaviour at the left end";

struct Collector<'a> {
    run: &'a Run,
    found: Vec<Assumption>,
}

/// `further` has any formulas beside those that the runs have found.
pub fn assumptions(model: &Model, general: &Run, last: &Run, further: &[Ast]) -> Vec<Assumption> {
    let ranges = &general.views.solved.context.ranges;
    let signs = used(model).into_iter().filter_map(|parameter| {
        let signs = Some(ranges.get(parameter)?.signs()).filter(|signs| signs.is_strict())?;
        Some(Assumption { left: name(parameter), signs, right: 0.into(), purpose: SIGN })
    });
    let mut found: Vec<Assumption> = signs.collect();
    for run in [general, last] {
        let mut collector = Collector { run, found };
        collector.gather();
        for formula in
            further.iter().filter_map(|formula| run.views.solved.scope.formula(formula).ok())
        {
            collector.requirements(&formula.requirements);
        }
        found = collector.found;
    }
    found
}

impl Collector<'_> {
    /// The signs that follow from those of the parameters.
    fn implied(&self, expr: &Expr) -> Signs {
        let ranges = &self.run.views.solved.context.ranges;
        let marked = replace(expr, &mut |part| match part.node() {
            Node::Parameter(name, _) if ranges.get(name)?.certainly_negative() => {
                Some(-Expr::parameter(name, true))
            }
            _ => None,
        });
        marked.signs().and(marked.expand().signs())
    }

    /// Records that `expr` has one of `signs`, less the factors whose signs are implied.
    fn require(&mut self, expr: &Expr, signs: Signs, purpose: &'static str) {
        let is_opaque =
            |part: &Expr| matches!(part.node(), Node::Parameter(name, _) if is_symbol(name));
        if !expr.has_parameters() || expr.is_kinked() || contains(expr, is_opaque) {
            return;
        }
        let quotient = Quotient::of(expr);
        let mut sign = Signs::of(quotient.number.cmp0());
        let mut open = Vec::new();
        for (base, power) in &quotient.factors {
            match self.implied(base) {
                known if known.is_strict() && power % 2 != 0 => sign = sign.times(known),
                known if known.is_strict() || !base.has_parameters() && base.is_constant() => {}
                _ if power % 2 == 0 || signs == Signs::NON_ZERO => {
                    self.state(base, Signs::NON_ZERO, purpose);
                }
                _ => open.push(base.clone()),
            }
        }
        let ranges = &self.run.views.solved.context.ranges;
        for (base, power) in &quotient.factors {
            if !base.has_parameters() && base.is_constant() && !self.implied(base).is_strict() {
                sign = sign.times(ranges.signs(&base.powi(*power)));
            }
        }
        if !open.is_empty() && sign.is_strict() {
            self.state(&Expr::product(open), signs.times(sign), purpose);
        }
    }

    /// Records a sign, with the terms that are taken away on the right.
    fn state(&mut self, expr: &Expr, signs: Signs, purpose: &'static str) {
        let mut ends = self.run.views.solved.process.domain.0.iter().flatten();
        let is_plain = slope(expr).is_some()
            && ends.any(|end| expr.substitute(Var::X, end).is_identically_zero());
        if is_plain || !expr.has_parameters() || self.implied(expr).within(signs) {
            return;
        }
        let (expr, purpose) = match self.run.views.solved.orientation.is_mirrored() {
            true => {
                let stated = expr.substitute(Var::X, &-&self.run.views.stated.process.x);
                (stated, if purpose == RIGHT_END { LEFT_END } else { purpose })
            }
            false => (expr.clone(), purpose),
        };
        let terms = match tidy(&expr) {
            Ast::Sum(terms) => terms,
            other => vec![other],
        };
        let (taken, added): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|t| matches!(t, Ast::Neg(_)));
        let (mut left, mut right, mut signs) =
            (sum(added), sum(taken.into_iter().map(negated_termwise)), signs);
        if matches!(left, Ast::Number(_)) {
            (left, right, signs) = (right, left, signs.negated());
        }
        let signs_as = |known: &Assumption| match () {
            () if known.left == left && known.right == right => Some(signs),
            () => (known.left == right && known.right == left).then(|| signs.negated()),
        };
        if !self
            .found
            .iter()
            .any(|known| signs_as(known).is_some_and(|new| known.signs.within(new)))
        {
            self.found.retain(|known| !signs_as(known).is_some_and(|new| new.within(known.signs)));
            self.found.push(Assumption { left, signs, right, purpose });
        }
    }

    /// Records the sign that a constant has at the file's values.
    fn observe(&mut self, constant: &Expr, purpose: &'static str) {
        let signs = self.run.views.solved.context.ranges.signs(constant);
        if constant.is_constant() && signs.is_strict() {
            self.require(constant, signs, purpose);
        }
    }

    fn requirements(&mut self, requirements: &[Requirement]) {
        for Requirement { formula, allowed, .. } in requirements {
            // Inside a branch, a requirement is the one part that is not 1.
            let mut formula = formula;
            while let Node::If(_, a, b) = formula.node() {
                formula = if a.is_literal_one() { b } else { a };
                if !formula.is_constant() && !formula.is_kinked() {
                    break;
                }
            }
            match formula.is_constant() {
                true => self.require(formula, *allowed, DEFINED),
                false => self.constant_factors(formula),
            }
        }
    }

    /// Records that the constant factors of a divisor are not zero.
    fn constant_factors(&mut self, formula: &Expr) {
        for (base, _) in powers(formula).iter().filter(|(base, _)| base.is_constant()) {
            self.require(base, Signs::NON_ZERO, DEFINED);
        }
    }

    /// Records the sign of the leading coefficient at the right end.
    fn leading(&mut self, formula: &Expr) {
        let Problem { context, process, .. } = &self.run.views.solved;
        let leader = eventually(context, &process.domain, Side::Right, |tail| {
            match tail.expand(formula)?.leader() {
                Some((_, Coefficient::Exact(value))) => Some(Some(value.clone())),
                Some(_) => None,
                None => Some(None),
            }
        });
        leader.flatten().into_iter().for_each(|value| self.observe(&value, RIGHT_END));
    }

    /// The terms of w/s that tend to zero go on doing so, and so does each special function in it.
    fn right_end(&mut self, slope: &Expr, scale: &Expr) {
        let Problem { context, process, .. } = &self.run.views.solved;
        for function in Terms::of(slope).0.keys() {
            let special = |base: &Expr| match base.node() {
                Node::Call(Func::Erfc, argument) if varies(base) => Some(argument.clone()),
                _ if is_special(base) => self.run.symbols.call(base)?.1.last().cloned(),
                _ => None,
            };
            let ratio = function / scale;
            let logs = powers(&ratio).into_iter().map(|(base, power)| {
                let factor = base.pow(&power);
                factor.derivative(Var::X) / factor
            });
            let argument = powers(function).iter().find_map(|(base, _)| special(base));
            // A term with any other limit is cancelled by the rest, whatever the parameters.
            let end = || finite_limit(context, &ratio, &process.domain, Side::Right);
            if argument.is_none() && end().is_some_and(|value| !value.is_literal_zero()) {
                continue;
            }
            // exp(-c x^p) vanishes at infinity only while p is positive too.
            let exponent = argument.clone().unwrap_or_else(|| exponent_of_e(&ratio));
            for part in Terms::of(&exponent).0.keys() {
                let varying = powers(part).into_iter().filter(|(base, _)| varies(base));
                varying.for_each(|(_, power)| self.observe(&power, RIGHT_END));
            }
            self.leading(&argument.unwrap_or_else(|| Expr::sum(logs).expand()));
        }
    }

    fn kinks(&mut self, formula: &Expr) {
        let Problem { process, .. } = &self.run.views.solved;
        let mut conditions = Vec::new();
        formula.walk(&mut |part| conditions.extend(part.switch().map(|(condition, ..)| condition)));
        for condition in conditions {
            let slope = condition.derivative(Var::X);
            if condition.is_constant() {
                self.observe(&condition, ORDER);
            } else if slope.is_constant() && !condition.is_kinked() {
                self.observe(&slope, ORDER);
                let root = Terms::of(&(&process.x - condition / slope)).sum();
                for end in process.domain.0.iter().flatten() {
                    self.observe(&(&root - end), ORDER);
                }
            }
        }
    }

    fn gather(&mut self) {
        let run = self.run;
        let Problem { scope, process, costs, .. } = &run.views.solved;
        let holding = costs.as_ref().map(|costs| &costs.holding);
        for formula in [&process.drift, &process.variance].into_iter().chain(holding) {
            self.requirements(&formula.requirements);
            self.kinks(&formula.value);
            for need in formula.requirements.iter().filter(|need| !need.formula.is_constant()) {
                self.require(&need.formula, need.allowed, EVERYWHERE);
            }
        }
        self.require(&process.variance.value, Signs::POSITIVE, EVERYWHERE);
        let found_here =
            |form: Form| run.found.get(&form).filter(|found| found.pinned != run.pins.is_empty());
        for found in Form::ALL.into_iter().filter_map(found_here) {
            let is_opaque = |part: &Ast| matches!(part, Ast::Name(used) if is_symbol(used));
            let plain = found.formula.rewritten(&|part| is_opaque(part).then(|| name("x")));
            scope
                .formula(&plain)
                .into_iter()
                .for_each(|formula| self.requirements(&formula.requirements));
            for (span, _) in &found.proposal.pieces.0 {
                if let [Some(from), Some(to)] = &span.0 {
                    self.observe(&(to - from), ORDER);
                }
            }
        }
        let scale = run.found.get(&Form::ScaleDensity).and_then(|s| s.proposal.pieces.0.last());
        for slope in [Form::ZetaDerivative, Form::G0Derivative].into_iter().filter_map(found_here) {
            if let Some(((_, slope), (_, scale))) = slope.proposal.pieces.0.last().zip(scale) {
                self.right_end(slope, scale);
            }
        }
    }
}
