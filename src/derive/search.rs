//! Derives the forms with the parameters as symbols, and has the kernel check each.

use std::collections::{BTreeMap, BTreeSet};

use super::mirror::Views;
use super::propose::{Engine, Proposal, Proposer};
use super::symbols::{GAMMA, Symbols, is_symbol};
use super::terms::{Terms, is_special, powers};
use super::tidy::{compact, tidy};
use super::tree::{product, sum};
use crate::expr::{Expr, Fault, Scope};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Check;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::forms::functions::Rules;
use crate::kernel::control::forms::verified::Verified;
use crate::kernel::control::problem::bind;
use crate::model::{Claim, Model, Parameter};
use crate::number::{Big, Float, Interval, with_precision};
use crate::syntax::Ast;

/// A symbol stands for every value within 2 to this power of the file's, relatively. So an
/// identity that holds at the file's value alone is not taken for one in the symbol.
const NEIGHBOURHOOD: i32 = -40;
/// The most parameters that are tried one by one as symbols.
const TRIALS: usize = 24;

#[derive(Clone, Debug)]
pub struct Found {
    pub formula: Ast,
    /// Why the kernel did not verify it.
    pub doubt: Option<Reason>,
    /// Whether it needs the pinned parameters at their values.
    pub pinned: bool,
    /// For the solved problem.
    pub proposal: Proposal,
}

/// The forms that one binding of the parameters gave.
pub struct Run {
    pub views: Views,
    /// The parameters that are replaced by their definitions.
    pub pins: BTreeSet<String>,
    pub found: BTreeMap<Form, Found>,
    pub symbols: Symbols,
}

/// The parameters that the model's process and costs name, in the order of the model.
pub fn used(model: &Model) -> Vec<&str> {
    let statement = model.statement();
    let is_used =
        |key: &str| key != "reflection" && Claim::ALL.iter().all(|(_, claimed)| *claimed != key);
    let formulas = statement.formulas().into_iter().filter(|(key, ..)| is_used(key));
    let names: BTreeSet<&str> = formulas.flat_map(|(_, formula, _)| formula.names()).collect();
    let parameters = statement.parameters.iter().map(|(name, _)| name.as_str());
    parameters.filter(|name| names.contains(name)).collect()
}

pub fn views(model: &Model, pins: &BTreeSet<String>, options: &Options) -> Result<Views, Fault> {
    let (values, mut scope) = (bind(model.statement(), &[])?.0, Scope::new());
    for (name, parameter) in &model.statement().parameters {
        let value = values.constant(&Ast::Name(name.clone()))?;
        let near = with_precision(128, || {
            let range = values.ranges.value(&value)?;
            let size = if range.magnitude().is_zero() { Big::of(1.0) } else { range.magnitude() };
            let reach = size.mul(&Big::power_of_two(NEIGHBOURHOOD));
            Some(range.add(&Interval::ball(&Big::zero(), &reach))).filter(Interval::is_finite)
        });
        match (parameter, values.ranges.get(name), near) {
            (_, Some(range), _) => scope.bind_interval(name, range.clone()),
            (.., Some(near)) if !pins.contains(name) => scope.bind_interval(name, near),
            (Parameter::Value(value) | Parameter::Range(value, _), ..) => {
                scope.bind(name, value)?
            }
        }
    }
    Views::new(model.statement(), scope, options)
}

/// A factor, an order and an argument, with the symbol of that gamma function.
type GammaTerm = ([Ast; 3], Ast);

/// A formula with gamma functions, as its plain part and those terms.
fn split(proposal: &Proposal, symbols: &Symbols) -> Option<(Ast, Vec<GammaTerm>)> {
    let [(_, whole)] = &proposal.pieces.0[..] else { return None };
    let (mut plain, mut factors) = (Vec::new(), BTreeMap::<Expr, Vec<Expr>>::new());
    for (function, coefficient) in Terms::of(whole).0 {
        match powers(&function).into_iter().find(|(base, _)| is_special(base)) {
            Some((symbol, _)) => {
                let factor = function * coefficient / &symbol;
                factors.entry(symbol).or_default().push(factor);
            }
            None => plain.push(function * coefficient),
        }
    }
    let gammas = factors.into_iter().map(|(symbol, parts)| {
        let (GAMMA, [order, argument]) = symbols.call(&symbol)? else { return None };
        Some(([compact(&Expr::sum(parts)), tidy(order), tidy(argument)], symbol.to_ast()))
    });
    let mut gammas: Vec<_> = gammas.collect::<Option<_>>()?;
    gammas.sort_by_key(|(parts, _)| parts[1].to_string());
    Some((compact(&Expr::sum(plain)), gammas))
}

/// The formula to show, and the kernel's decision on exactly that formula.
fn judge(
    views: &Views,
    rules: &Rules,
    verified: &mut Verified,
    form: Form,
    proposal: &Proposal,
    symbols: &Symbols,
) -> (Ast, Check) {
    let is_plain = |formula: &Ast| !formula.names().any(is_symbol);
    if let Some((plain, gammas)) =
        proposal.has_special().then(|| split(proposal, symbols)).flatten()
        && is_plain(&plain)
        && gammas.iter().flat_map(|(parts, _)| parts).all(is_plain)
    {
        let parts: Vec<[Ast; 3]> = gammas
            .iter()
            .map(|([factor, order, argument], _)| {
                [views.to_solved(form, factor), order.clone(), views.at_solved_level(argument)]
            })
            .collect();
        let clause =
            verified.admit_with_gammas(rules, form, &views.to_solved(form, &plain), &parts);
        let terms = gammas.into_iter().map(|([factor, ..], symbol)| product([factor, symbol]));
        return (sum(std::iter::once(plain).chain(terms)), clause);
    }
    let formula = proposal.ast();
    let clause = match is_plain(&formula) {
        true => verified.admit(rules, form, &views.to_solved(form, &formula)),
        false => {
            Check::Open(rules.problem.context.unshown(Clause::SpecialFunctionFits, Cause::NoRule))
        }
    };
    (formula, clause)
}

impl Run {
    /// Adds to what `earlier` verified, which holds under any pins.
    fn new(
        model: &Model,
        pins: BTreeSet<String>,
        options: &Options,
        engine: Option<&mut dyn Engine>,
        earlier: Option<&Self>,
    ) -> Result<Self, Fault> {
        let views = views(model, &pins, options)?;
        let rules = Rules::new(&views.solved);
        let symbols = earlier.map(|run| run.symbols.clone()).unwrap_or_default();
        let mut proposer = Proposer::new(&views.solved, engine.map(|engine| engine as _), symbols);
        let mut found = earlier.map(|run| run.found.clone()).unwrap_or_default();
        let mut verified = Verified::default();
        for form in Form::ALL {
            let exists = rules.exists(form);
            if let Some(known) = found.get(&form).filter(|known| known.doubt.is_none()) {
                if form <= Form::SpeedDensity {
                    verified.admit(&rules, form, &views.to_solved(form, &known.formula));
                }
                continue;
            }
            let Some(proposal) = exists.holds().then(|| proposer.propose(form)).flatten() else {
                continue;
            };
            let stated = views.to_stated(form, &proposal, &mut proposer.symbols);
            let (formula, clause) =
                judge(&views, &rules, &mut verified, form, &stated, &proposer.symbols);
            // Special functions and wide ranges are beyond the kernel. Any other doubt is a fault.
            let excused = model.is_family() || proposal.has_special();
            if clause.holds() || excused && !clause.fails() && !found.contains_key(&form) {
                let doubt = clause.required().err();
                found.insert(form, Found { formula, doubt, pinned: earlier.is_some(), proposal });
            }
        }
        let symbols = proposer.symbols;
        Ok(Self { views, pins, found, symbols })
    }

    fn score(&self) -> usize {
        self.found.values().filter(|found| found.doubt.is_none()).count()
    }

    /// With every parameter as a symbol.
    pub fn general(
        model: &Model,
        options: &Options,
        engine: &mut dyn Engine,
    ) -> Result<Self, Fault> {
        Self::new(model, BTreeSet::new(), options, Some(engine), None)
    }

    /// More forms than this run has, with few parameters at their values, if that gives any.
    pub fn pinned(&self, model: &Model, options: &Options) -> Option<Self> {
        let parameters = &model.statement().parameters;
        let values = parameters.iter().filter(|(_, value)| matches!(value, Parameter::Value(_)));
        let all: BTreeSet<String> = values.clone().map(|(name, _)| name.clone()).collect();
        (self.score() < Form::ALL.len() && !all.is_empty()).then_some(())?;
        let run = |pins| Self::new(model, pins, options, None, Some(self)).ok();
        let mut best = run(all.clone()).filter(|run| run.score() > self.score())?;
        // Those that others are defined by come first, so that a relation is kept as such.
        for (name, _) in values.take(TRIALS) {
            let mut fewer = best.pins.clone();
            fewer.remove(name);
            if !options.out_of_time()
                && let Some(freer) = run(fewer).filter(|run| run.score() >= best.score())
            {
                best = freer;
            }
        }
        Some(best)
    }
}
