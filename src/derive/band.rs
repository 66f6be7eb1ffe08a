//! The fundamental solutions and the form of the value function, for a problem with bands.

use std::collections::BTreeSet;

use super::assumptions::Assumption;
use super::assumptions::assumptions;
use super::entry::{Entry, Solution, Standing, Subject};
use super::motion::Motion;
use super::piecewise::Piecewise;
use super::search::{Run, used, views};
use super::symbols::{Meaning, Symbols};
use super::tidy::{compact, tidy};
use super::tree::{call, name, negated_termwise, product, renamed, sum};
use crate::expr::{Expr, Fault, Side, Var};
use crate::kernel::band::solutions::{ANY, Shape, solves};
use crate::kernel::basis::context::Options;
use crate::kernel::control::problem::{Problem, bind};
use crate::model::Model;
use crate::number::Signs;
use crate::statement::{Ast, Band, Function, Terms};

/// The most parameters that are tried one by one at their values.
const TRIALS: usize = 12;

/// What one binding of the parameters gave. Each formula is one that the kernel has checked.
struct Solved {
    run: Run,
    /// In the order of [`Solution::all`].
    formulas: [Option<Ast>; 3],
}

impl Solved {
    fn count(&self) -> usize {
        self.formulas.iter().flatten().count()
    }
}

/// exp(k x), or x^k.
fn exponential(motion: &Motion, exponent: &Expr) -> Ast {
    match motion.is_geometric {
        true => Ast::Power(Box::new(name("x")), Box::new(compact(exponent))),
        false => call(Function::Exp, product([compact(exponent), name("x")])),
    }
}

/// A solution on each piece of the load, with multiples of the two `homogeneous` ones that join
/// each piece smoothly to the one before.
fn particular(
    problem: &Problem,
    motion: &Motion,
    load: &Expr,
    homogeneous: &[Ast; 2],
) -> Option<Ast> {
    let loads = Piecewise::of(&problem.context, load, &problem.process.domain)?;
    let [u, v] = homogeneous.each_ref().map(|formula| problem.scope.formula(formula).ok());
    let (u, v) = (u?.value, v?.value);
    let (mut parts, mut factors) = (Vec::<(Expr, [Expr; 2])>::new(), [Expr::int(0), Expr::int(0)]);
    for (span, load) in &loads.0 {
        let particular = motion.particular(load)?;
        if let Some(((before, _), kink)) = parts.last().zip(span.end(Side::Left)) {
            let wronskian = |f: &Expr, g: &Expr| {
                (f * g.derivative(Var::X) - g * f.derivative(Var::X))
                    .substitute(Var::X, kink)
                    .expand()
            };
            let (jump, whole) = (before - &particular, wronskian(&u, &v));
            let [a, b] = factors;
            factors = [a + wronskian(&jump, &v) / &whole, b + wronskian(&u, &jump) / &whole];
        }
        parts.push((particular, factors.clone()));
    }
    let whole = loads
        .0
        .iter()
        .zip(&parts)
        .map(|((span, _), (particular, [a, b]))| (span.clone(), particular + a * &u + b * &v));
    Some(Piecewise(whole.collect()).ast(|index, _| {
        let (particular, factors) = &parts[index];
        let terms =
            factors.iter().zip(homogeneous).filter(|(factor, _)| !factor.is_identically_zero());
        sum([tidy(particular)]
            .into_iter()
            .chain(terms.map(|(factor, formula)| product([compact(factor), formula.clone()]))))
    }))
}

fn solve(
    model: &Model,
    rate: Option<&Ast>,
    pins: BTreeSet<String>,
    options: &Options,
) -> Result<Solved, Fault> {
    let views = views(model, &pins, options)?;
    let (problem, zero) = (&views.stated, Expr::int(0));
    let rate = rate.map_or(Ok(zero.clone()), |rate| problem.scope.constant(rate))?;
    let load = problem.costs.as_ref().map_or(zero.clone(), |costs| costs.holding.value.clone());
    let checked = |formula: Option<Ast>, load: &Expr, shape: Shape| {
        formula.filter(|formula| {
            problem.scope.formula(formula).is_ok_and(|f| solves(problem, &rate, load, &f, shape))
        })
    };
    let found = Motion::of(&problem.process, &problem.context.ranges, &rate).map(|motion| {
        let (first, second, homogeneous);
        if rate.is_literal_zero() {
            let (exponent, minus_one) = (motion.scale_exponent(), Expr::int(-1));
            let (factor, function) = match exponent.is_identically_zero() {
                true => {
                    (1.into(), tidy(&motion.coordinate(&Expr::int(motion.is_geometric.into()))))
                }
                false => (compact(&(Expr::int(1) / &exponent)), exponential(&motion, &exponent)),
            };
            let scale = product([factor, function.clone()]);
            first = checked(Some(scale), &zero, [Signs::ANY, Signs::POSITIVE]);
            second = checked(motion.particular(&minus_one).as_ref().map(tidy), &minus_one, ANY);
            homogeneous = [function, 1.into()];
        } else {
            let [falling, rising] =
                motion.exponents().map(|exponent| exponential(&motion, &exponent));
            first = checked(Some(rising.clone()), &zero, [Signs::POSITIVE; 2]);
            second = checked(Some(falling.clone()), &zero, [Signs::POSITIVE, Signs::NEGATIVE]);
            homogeneous = [rising, falling];
        }
        [first, second, checked(particular(problem, &motion, &load, &homogeneous), &load, ANY)]
    });
    let mut formulas = found.unwrap_or_default();
    if load.is_literal_zero() {
        formulas[2] = Some(0.into());
    }
    let run = Run { views, pins, found: Default::default(), symbols: Symbols::default() };
    Ok(Solved { run, formulas })
}

/// The formulas of a problem with bands.
pub struct Forms {
    pub entries: Vec<Entry>,
    pub assumptions: Vec<Assumption>,
    pub symbols: Symbols,
    /// The parameters that some entries need at their values.
    pub pins: BTreeSet<String>,
}

pub fn forms(model: &Model, band: &Band, options: &Options) -> Result<Forms, Fault> {
    let scope = bind(model.statement(), &[])?.0;
    let is_zero = |rate: &Ast| {
        scope.constant(rate).is_ok_and(|rate| scope.ranges.signs(&rate) == Signs::ZERO)
    };
    let (rate, vanishing) = match &band.discount_rate {
        Some(rate) if is_zero(rate) => {
            (None, Some(rate).filter(|rate| rate.names().next().is_some()))
        }
        rate => (rate.as_ref(), None),
    };
    // A formula may have another shape at the file's values, as where a drift is zero.
    let (general, names) = (solve(model, rate, BTreeSet::new(), options)?, used(model));
    let singles = names.iter().take(TRIALS).map(|name| BTreeSet::from([name.to_string()]));
    let all = model.statement().parameters.iter().map(|(name, _)| name.clone()).collect();
    let mut pinned: Option<Solved> = None;
    for pins in singles.chain([all]) {
        let count = pinned.as_ref().unwrap_or(&general).count();
        if count == 3 || options.out_of_time() {
            break;
        }
        pinned = solve(model, rate, pins, options).ok().filter(|it| it.count() > count).or(pinned);
    }
    let (last, solutions) = (pinned.as_ref().unwrap_or(&general), Solution::all(rate.is_some()));
    let mut entries: Vec<Entry> = (0..3)
        .map(|index| {
            let (unpinned, pinned) = (&general.formulas[index], &last.formulas[index]);
            let formula = unpinned.as_ref().or(pinned.as_ref()).cloned();
            let standing = if formula.is_some() { Standing::Verified } else { Standing::NotFound };
            Entry {
                subject: Subject::Solution(solutions[index]),
                standing,
                pinned: unpinned.is_none() && pinned.is_some(),
                formula,
            }
        })
        .collect();
    let formulas: Vec<Ast> = entries.iter().filter_map(|entry| entry.formula.clone()).collect();
    let mut assumptions = assumptions(model, &general.run, &last.run, &formulas);
    assumptions.extend(vanishing.map(|rate| Assumption {
        left: rate.clone(),
        signs: Signs::ZERO,
        right: 0.into(),
        purpose: "for a long-run average",
    }));
    let mut symbols = Symbols::default();
    entries.extend(value(model, band, &entries, &mut symbols));
    Ok(Forms { entries, assumptions, symbols, pins: last.run.pins.clone() })
}

/// The value function where a band waits, and beyond each trigger, in terms of the `solutions`.
fn value(model: &Model, band: &Band, solutions: &[Entry], symbols: &mut Symbols) -> Vec<Entry> {
    let names = model.parameter_names();
    let stems = (0..).map(|length| "C".repeat(length + 1));
    let mut pairs = stems.map(|stem| [1, 2].map(|index| format!("{stem}{index}")));
    let constants = pairs.find(|pair| pair.iter().all(|name| names.resolve(name).is_none()));
    let [first, second] = constants.unwrap_or_default().map(Ast::Name);
    let mut waiting = |level: &str| {
        let mut terms = Vec::new();
        for entry in solutions.iter().filter(|entry| entry.formula != Some(0.into())) {
            let Subject::Solution(solution) = entry.subject else { continue };
            let function = symbols.ast(Meaning::Solution(solution, level.to_owned()));
            terms.push(match solution {
                Solution::Rising | Solution::Scale => product([first.clone(), function]),
                Solution::Falling => product([second.clone(), function]),
                Solution::Time => {
                    sum([second.clone(), product([name(&model.cost_name()), function])])
                }
                Solution::Particular => function,
            });
        }
        sum(terms)
    };
    let is_known = solutions.iter().all(|entry| entry.formula.is_some());
    let pinned = is_known && solutions.iter().any(|entry| entry.pinned);
    let entry = |subject, formula: Ast| Entry {
        subject,
        standing: if is_known { Standing::Verified } else { Standing::NotFound },
        formula: is_known.then_some(formula),
        pinned,
    };
    let paid = |cost: &Ast| {
        if band.terms == Terms::Rewards { negated_termwise(cost.clone()) } else { cost.clone() }
    };
    let moves = [(Subject::Below, band.up.as_ref().map(paid)), (Subject::Above, band.down.clone())];
    let mut entries = vec![entry(Subject::Waiting, waiting("x"))];
    for (subject, payment) in moves {
        entries.extend(
            payment.map(|payment| entry(subject, sum([waiting("z"), renamed(&payment, "y", "x")]))),
        );
    }
    entries
}
