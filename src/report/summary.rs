//! What the text, the HTML page and the LaTeX proposition have in common.
//!
//! A `&'static str` here is our own prose, with LaTeX between dollar signs. A `String` may hold
//! the user's text.

use sha2::{Digest, Sha256};

use super::{Condition, Report, kinds};
use crate::kernel::control::forms::form::Form;
use crate::model::{Claim, Model, Noise, Parameter};
use crate::report::findings::{Best, Boundary, Enclosure, Figure, Verdict};
use crate::syntax::{Ast, Spelling};

pub const PAPER: &str = "“the paper”: the preprint of Helmes, Stockbridge and Zhu, Continuous \
                         Inventory Models of Diffusion Type: Long-term Average Cost Criterion, \
                         arXiv:1510.06656; published in Annals of Applied Probability 27(3), 2017, \
                         1831–1885";

/// `symbol` = a formula, or `symbol` in an interval.
pub struct Definition<'a> {
    pub role: &'static str,
    /// LaTeX.
    pub symbol: String,
    pub formula: &'a Ast,
    /// The top of a range, of which `formula` is the bottom.
    pub up_to: Option<&'a Ast>,
}

/// The equation of the stock, as LaTeX. It has no letter that a parameter is likely to have.
pub fn equation(model: &Model) -> &'static str {
    match model.statement().noise {
        Noise::Diffusion(_) => r"dX = \text{drift} \cdot dt + \text{diffusion} \cdot dW",
        Noise::Variance(_) => r"dX = \text{drift} \cdot dt + \sqrt{\text{variance}} \cdot dW",
    }
}

/// The coefficients, by their names in [`equation`], and the costs or rewards.
pub fn definitions(model: &Model) -> Vec<Definition<'_>> {
    let define = |(key, formula, _)| {
        let (role, symbol) = match key {
            "holding" => ("holding cost", "c_0(x)"),
            "ordering" => ("ordering cost", "c_1(y,z)"),
            "reflection" => ("cost per unit of reflection", ""),
            "reward" => ("reward for cutting the stock from y down to z", ""),
            "running" => ("running reward per unit time", ""),
            "restart" => ("level after each harvest", "z"),
            "disposal" => ("cost of moving the stock from y down to z", ""),
            "discount_rate" => ("discount rate", "r"),
            "start" => ("first level", "X(0)"),
            "ruin" => ("cost of ruin", ""),
            "salvage" => ("reward on ruin", ""),
            _ => (key, ""),
        };
        Definition { role, symbol: symbol.to_owned(), formula, up_to: None }
    };
    let statement = model.statement();
    let coefficients = statement.formulas().into_iter().take(2);
    coefficients.chain(statement.kind.formulas()).map(define).collect()
}

pub fn parameter<'a>(
    (name, given): &'a (String, Parameter),
    spelling: &Spelling,
) -> Definition<'a> {
    let (formula, up_to) = match given {
        Parameter::Value(value) => (value, None),
        Parameter::Range(low, high) => (low, Some(high)),
    };
    Definition { role: "parameter", symbol: Ast::Name(spelling.name(name)).latex(), formula, up_to }
}

fn levels<'a>(
    report: &Report,
    symbols: [&'static str; 2],
    [y, z]: [&'a Enclosure; 2],
) -> [Figure<'a>; 2] {
    let words = report.words();
    [(words.trigger.into(), symbols[0], y), (words.target.into(), symbols[1], z)]
}

fn money<'a>(report: &Report, symbol: &'static str, value: &'a Enclosure) -> Figure<'a> {
    (format!("{} per unit time", report.words().money), symbol, value)
}

/// The best pair of levels, if one is proved.
pub fn policy(report: &Report) -> Vec<Figure<'_>> {
    let Some(best) = report.optimum() else { return Vec::new() };
    let rest =
        [money(report, "F^*", best.money()), ("mean cycle length".into(), "", &best.cycle_length)];
    [levels(report, ["y^*", "z^*"], [&best.y, &best.z]), rest].concat()
}

pub fn barrier(report: &Report) -> Vec<Figure<'_>> {
    let Some(best) = &report.facts.barrier else { return Vec::new() };
    vec![(report.words().barrier.into(), "", &best.level), money(report, "", best.money.amount())]
}

/// A policy that is not shown to be the best.
pub fn best_found(report: &Report) -> Vec<Figure<'_>> {
    let Some(found) = &report.facts.best_found else { return Vec::new() };
    let levels = levels(report, ["y", "z"], [&found.y, &found.z]);
    levels.into_iter().chain([money(report, "", found.money.amount())]).collect()
}

/// The figures of what is best among all policies.
pub fn leader(report: &Report) -> Vec<Figure<'_>> {
    let Some(all) = &report.findings.all_policies else { return Vec::new() };
    let figures = match all.best {
        Some(Best::Order | Best::Harvest) => policy(report),
        Some(Best::Barrier) => barrier(report),
        _ => kinds::of(&report.model)
            .and_then(|kind| kind.answer_figures(report))
            .unwrap_or_default(),
    };
    match all.value() {
        Some(value) if figures.is_empty() => {
            vec![(format!("{} per unit time", report.words().best_money), "", value)]
        }
        _ => figures,
    }
}

/// The other policies that have figures, each under its title.
pub fn others(report: &Report) -> Vec<(String, Vec<Figure<'_>>)> {
    let best = report.findings.all_policies.as_ref().and_then(|all| all.best);
    let scope = if report.model.is_family() { ", for every value in the ranges" } else { "" };
    let all = [
        (
            format!("Best {}{scope}", report.words().rule),
            policy(report),
            !matches!(best, Some(Best::Order | Best::Harvest)),
        ),
        (format!("Best barrier{scope}"), barrier(report), best != Some(Best::Barrier)),
        ("Best policy found, which is not shown to be the best".into(), best_found(report), true),
    ];
    let shown = all.into_iter().filter(|(_, figures, is_other)| *is_other && !figures.is_empty());
    shown.map(|(title, figures, _)| (title, figures)).collect()
}

/// The enclosed values of the comparison with ordering just in time.
pub fn reflection(report: &Report) -> Vec<(&'static str, &Enclosure)> {
    let Some(reflection) = &report.facts.reflection else { return Vec::new() };
    let rows = [
        ("cost per unit time of ordering just in time", &reflection.just_in_time_cost),
        ("break-even cost per unit of reflection", &reflection.break_even),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value.as_ref()?))).collect()
}

pub fn conditions(report: &Report) -> Vec<(&'static str, &Verdict)> {
    let stated = |&it: &Condition| (report.words().condition)(it).zip(report.verdict(it));
    Condition::ALL.iter().filter_map(stated).collect()
}

pub fn martingale(report: &Report) -> Vec<(&'static str, &Verdict)> {
    let labels = [
        "Hypothesis (a) of Lemma 3.15",
        "Hypothesis (b) of Lemma 3.15",
        "Hypothesis (c) of Lemma 3.15",
    ];
    let verdicts = report.findings.martingale.iter().flat_map(|all| [&all.a, &all.b, &all.c]);
    labels.into_iter().zip(verdicts).collect()
}

/// Each claim as an equation, whose role says what it leaves free, with its verdict.
pub fn claims(report: &Report) -> Vec<(Definition<'_>, &Verdict)> {
    const FACTOR: &str = "up to a positive factor";
    const CONSTANT: &str = "up to an added constant";
    let band = report.model.statement().band();
    let decided = report.model.statement().claims.iter().filter_map(|(claim, formula)| {
        let (symbol, role) = match claim {
            Claim::ScaleDensity => ("s(x)", FACTOR),
            Claim::SpeedDensity => ("m(x)", FACTOR),
            Claim::Zeta => (r"\zeta(x)", CONSTANT),
            Claim::G0 => ("g_0(x)", CONSTANT),
            Claim::G => ("G(x)", CONSTANT),
            _ if let Some([side, which]) = band.and_then(|band| band.level_of(*claim)) => {
                ([["y_{+}", "z_{+}"], ["y_{-}", "z_{-}"]][side][which], "")
            }
            Claim::Y | Claim::UpY | Claim::DownY => ("y^*", ""),
            Claim::Z | Claim::UpZ | Claim::DownZ => ("z^*", ""),
            Claim::Cost | Claim::Reward if report.facts.answer.is_some() => ("V^*", ""),
            Claim::Cost | Claim::Reward => ("F^*", ""),
        };
        let role = report.model.statement().tolerance(*claim).map_or(role, |_| "as rounded");
        let definition = Definition { role, symbol: symbol.to_owned(), formula, up_to: None };
        Some((definition, report.findings.claims.get(claim)?))
    });
    decided.collect()
}

/// What the closed forms leave free.
pub const NORMALISATION: &str =
    "up to a positive factor in $s$ and an added constant in each integral";

/// The verified closed forms: each one's meaning, symbol and formula.
pub fn closed_forms(report: &Report) -> Vec<(&'static str, &'static str, Ast)> {
    let read = |(form, formula): (&Form, &Ast)| {
        let (role, symbol) = match form {
            Form::ScaleDensity => ("scale density", "s(x)"),
            Form::SpeedDensity => ("speed density", "m(x)"),
            Form::Scale => ("scale function", "S(x)"),
            Form::Speed => ("speed measure", "M(x)"),
            Form::ZetaDerivative => ("mean time per unit fall", r"\zeta'(x)"),
            Form::Zeta => ("mean time to fall", r"\zeta(x)"),
            Form::G0Derivative => ("mean cost per unit fall", "g_0'(x)"),
            Form::G0 => ("mean cost of falling", "g_0(x)"),
        };
        (role, symbol, formula.clone())
    };
    report.closed_forms().formulas.iter().map(read).collect()
}

pub fn attraction(end: &Boundary) -> &'static str {
    match end.attracting {
        Some(true) => ", attracting",
        Some(false) => ", not attracting",
        None => "",
    }
}

/// The SHA-256 of the certificate's file.
pub fn certificate_hash(report: &Report) -> Option<String> {
    Some(Sha256::digest(report.certificate()?).iter().map(|byte| format!("{byte:02x}")).collect())
}
