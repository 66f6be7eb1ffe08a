//! What the HTML page and the LaTeX proposition both say.
//!
//! A `&'static str` here is our own prose, with LaTeX between dollar signs. A `String` may hold
//! the user's text.

use sha2::{Digest, Sha256};

use super::{Condition, Report};
use crate::kernel::control::forms::form::Form;
use crate::model::{Claim, Model, Noise, Parameter};
use crate::report::findings::{Boundary, Enclosure, Verdict};
use crate::syntax::{self, Ast};

pub const PAPER: &str = "“the paper”: the preprint of Helmes, Stockbridge and Zhu, Continuous \
                         Inventory Models of Diffusion Type: Long-term Average Cost Criterion";

/// `symbol` = a formula, or `symbol` in an interval.
pub struct Definition<'a> {
    pub role: &'static str,
    /// LaTeX.
    pub symbol: String,
    pub formula: &'a Ast,
    /// The top of a range, of which `formula` is the bottom.
    pub up_to: Option<&'a Ast>,
}

/// The coefficients and the costs.
pub fn definitions(model: &Model) -> Vec<Definition<'_>> {
    let mut all = vec![
        ("drift", r"\mu(x)", &model.statement().drift),
        match &model.statement().noise {
            Noise::Diffusion(sigma) => ("diffusion", r"\sigma(x)", sigma),
            Noise::Variance(variance) => ("variance", r"\sigma^2(x)", variance),
        },
    ];
    if let Some(costs) = &model.statement().costs {
        all.push(("holding cost", "c_0(x)", &costs.holding));
        all.push(("ordering cost", "c_1(y,z)", &costs.ordering));
        all.extend(costs.reflection.iter().map(|cost| ("cost per unit of reflection", "", cost)));
    }
    let define = |(role, symbol, formula): (_, &str, _)| Definition {
        role,
        symbol: symbol.to_owned(),
        formula,
        up_to: None,
    };
    all.into_iter().map(define).collect()
}

pub fn parameter<'a>((name, parameter): &'a (String, Parameter)) -> Definition<'a> {
    let (formula, up_to) = match parameter {
        Parameter::Value(value) => (value, None),
        Parameter::Range(low, high) => (low, Some(high)),
    };
    Definition { role: "parameter", symbol: Ast::Name(name.clone()).latex(), formula, up_to }
}

/// The enclosed values of the best policy: each one's meaning, symbol and enclosure.
pub fn policy(report: &Report) -> Vec<(&'static str, &'static str, &Enclosure)> {
    let Some(optimum) = report.optimum() else { return Vec::new() };
    vec![
        ("order on falling to", "y^*", &optimum.y),
        ("order up to", "z^*", &optimum.z),
        ("cost per unit time", "F^*", &optimum.cost),
        ("mean cycle length", r"\zeta(z^*)-\zeta(y^*)", &optimum.cycle_length),
    ]
}

/// The enclosed values of the comparison with ordering just in time.
pub fn reflection(report: &Report) -> Vec<(&'static str, &Enclosure)> {
    let Some(reflection) = &report.findings.extent.reflection else { return Vec::new() };
    let rows = [
        ("cost per unit time of ordering just in time", &reflection.just_in_time_cost),
        ("break-even cost per unit of reflection", &reflection.break_even),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value.as_ref()?))).collect()
}

fn statement(condition: Condition) -> &'static str {
    match condition {
        Condition::Diffusion => "Condition 2.1, on the diffusion",
        Condition::Holding => "Condition 2.3(a), on $c_0$",
        Condition::Ordering => "Condition 2.3(b), on $c_1$",
        Condition::Minimiser => "$F$ of (3.15) has a minimiser",
        Condition::Unique => "The minimiser is unique",
        Condition::Monotone => "Condition 3.8, on $AG + c_0$",
        Condition::Qvi => "$G$ and $F^*$ satisfy (3.35)",
    }
}

pub fn conditions(report: &Report) -> Vec<(&'static str, &Verdict)> {
    Condition::ALL.iter().filter_map(|&c| Some((statement(c), report.verdict(c)?))).collect()
}

pub fn martingale(report: &Report) -> Vec<(&'static str, &Verdict)> {
    let labels = [
        "Hypothesis (a) of Lemma 3.15",
        "Hypothesis (b) of Lemma 3.15",
        "Hypothesis (c) of Lemma 3.15",
    ];
    let verdicts = report.findings.extent.martingale.iter().flat_map(|lemma| lemma.all());
    labels.into_iter().zip(verdicts).collect()
}

/// Each claim as an equation, whose role says what it leaves free, with its verdict.
pub fn claims(report: &Report) -> Vec<(Definition<'_>, &Verdict)> {
    const FACTOR: &str = "up to a positive factor";
    const CONSTANT: &str = "up to an added constant";
    let decided = report.model.statement().claims.iter().filter_map(|(claim, formula)| {
        let (symbol, role) = match claim {
            Claim::ScaleDensity => ("s(x)", FACTOR),
            Claim::SpeedDensity => ("m(x)", FACTOR),
            Claim::Zeta => (r"\zeta(x)", CONSTANT),
            Claim::G0 => ("g_0(x)", CONSTANT),
            Claim::G => ("G(x)", CONSTANT),
            Claim::Y => ("y^*", ""),
            Claim::Z => ("z^*", ""),
            Claim::Cost => ("F^*", ""),
        };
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
    let names = report.model.parameter_names();
    let read = |(form, text): (&Form, &String)| {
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
        Some((role, symbol, syntax::parse(text, &names, &["x"]).ok()?))
    };
    report.findings.closed_forms.iter().filter_map(read).collect()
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
