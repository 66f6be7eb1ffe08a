//! The text of the file: the statement, the library, the witness, and the proof that joins them.

use std::fmt::Write;

use super::domain::Side;
use super::ends::Diffusion;
use super::formula::Q;
use super::phrases::{Part, fill};
use super::problem::{with_level, with_pair};
use super::rim::Rim;
use super::spelling::{Speller, number};
use super::split::Guarded;
use super::verdict::{Claim, Verdicts};
use super::{Refusal, left_out};
use crate::statement::{Ast, Statement};

macro_rules! texts {
    ($folder:literal, $extension:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!($folder, $name, $extension)))),*]
    };
}

type Texts = &'static [(&'static str, &'static str)];

/// Each file comes after those that it needs.
const LIBRARY: Texts = texts!("../../proofs/coq/", ".v":
    "Calculus", "Steps", "Diffusion", "Formula", "Reify", "Rates", "Enclosure", "Range", "Branches", "Coefficients",
    "Spline", "Pairs", "Bounds", "Mirror", "Bands", "Ends", "Limits", "Conditions", "Minimiser", "Qvi");

/// The definitions of verdicts, by their names.
const CONDITIONS: Texts =
    texts!("text/", ".v.in": "condition_2_1", "condition_2_3a", "condition_2_3b");
const AT_MINIMISERS: Texts = texts!("text/", ".v.in": "condition_3_8", "qvi");
const ENDS: &str = include_str!("text/ends.v.in");
const MINIMISER: &str = include_str!("text/minimiser.v.in");
const VALUE: &str = include_str!("text/value.v.in");

const COEFFICIENTS: &str = include_str!("text/coefficients.v.in");
const BARE: &str = include_str!("text/bare.v.in");
const PREAMBLE: &str = include_str!("text/preamble.v.in");
const THEOREM: &str = include_str!("text/theorem.v.in");
const DIFFUSION: &str = include_str!("text/diffusion.v.in");

/// Functions that Coq lacks. The statement defines those that it uses.
const FUNCTIONS: [(&str, &str); 3] = [
    ("power", "Definition power x p := if Rlt_dec 0 x then Rpower x p else 0.\n"),
    ("floor", "Definition floor x := IZR (Int_part x).\n"),
    ("ceil", "Definition ceil x := - IZR (Int_part (- x)).\n"),
];

/// All that goes into one file. It has a cost, a diffusion, or both.
pub struct Contents<'a> {
    pub statement: &'a Statement,
    pub cost: Option<Part>,
    pub diffusion: Option<&'a Diffusion>,
    pub ordering: Option<&'a Guarded>,
    pub rim: Option<&'a Rim>,
    /// The name of each end's class.
    pub classes: [&'static str; 2],
    pub verdicts: &'a Verdicts,
}

impl Contents<'_> {
    /// The library as one text. Its files become modules, so that each sees the names that it imports.
    fn library(&self, part: &Part) -> String {
        let mut needed = [part.library, &["Diffusion", "Reify", "Branches"]].concat();
        needed.extend(self.diffusion.map(|_| "Conditions"));
        needed.extend(self.rim.map(|_| "Qvi"));
        for (name, text) in LIBRARY.iter().rev() {
            let imports = text
                .lines()
                .filter_map(|line| line.strip_prefix("From Stockproof Require Import "));
            if needed.contains(name) {
                needed.extend(imports.flat_map(|line| line.split([' ', '.'])));
            }
        }
        let modules =
            LIBRARY.iter().filter(|(name, _)| needed.contains(name)).map(|(name, text)| {
                let text = text.replace("From Stockproof Require Import", "Import");
                format!("Module {name}.\n{text}End {name}.\n")
            });
        modules.collect::<Vec<_>>().join("\n")
    }

    /// The definitions of the verdicts that the file decides, and a comment on each of the others.
    fn verdict_definitions(&self) -> String {
        let stated = |texts: Texts| -> String {
            texts
                .iter()
                .filter(|(name, _)| self.verdicts.has(name))
                .map(|(_, text)| *text)
                .collect()
        };
        let mut text = String::new();
        if let Some(diffusion) = self.diffusion {
            text += ENDS;
            for (side, name) in [(Side::Left, "left_end"), (Side::Right, "right_end")] {
                if let (true, Ok([claim, _])) = (self.verdicts.has(name), diffusion.end(side)) {
                    let class = self.classes[side as usize];
                    let _ = writeln!(text, "Definition {name} := (* {class} *)\n  {claim}.");
                }
            }
            text += &stated(CONDITIONS);
        }
        if let Some(Rim { y, z, .. }) = self.rim {
            let bounds = [("Y_LOW", &y[0]), ("Y_HIGH", &y[1]), ("Z_LOW", &z[0]), ("Z_HIGH", &z[1])];
            text += &fill(MINIMISER, &bounds.map(|(name, level)| (name, number(level))));
            let at_minimisers = stated(AT_MINIMISERS);
            text += if at_minimisers.is_empty() { "" } else { VALUE };
            text += &at_minimisers;
        }
        text += if self.verdicts.omitted.is_empty() { "" } else { "\n" };
        for (name, refusal) in &self.verdicts.omitted {
            let _ = writeln!(text, "(** {} *)", left_out(name, refusal).replace("*)", "* )"));
        }
        text
    }

    /// Without an optimum, a file has only the costs that a verdict speaks of.
    fn bare(&self, speller: &Speller) -> Result<Part, Refusal> {
        let mut costs = Vec::new();
        if let Some(stated) = self.statement.costs().filter(|_| self.verdicts.has("condition_2_3a"))
        {
            costs.push(("holding", "(x : R)", speller.spell(&stated.holding)?.text));
        }
        if let Some(ordering) = self.ordering.filter(|_| self.verdicts.has("condition_2_3b")) {
            costs.push(("ordering", "(y z : R)", speller.spell(&ordering.finite)?.text));
            costs.push(("allowed", "(y z : R)", ordering.allowed.clone().unwrap_or("True".into())));
        }
        let lines =
            costs.iter().map(|(name, head, body)| format!("Definition {name} {head} := {body}.\n"));
        Ok(Part {
            template: BARE,
            values: vec![("COSTS", lines.collect())],
            names: costs.iter().map(|cost| cost.0.into()).collect(),
            base: self.diffusion.ok_or(Refusal::NoOptimum)?.domain.centre.clone(),
            ..Part::default()
        })
    }

    /// The module that a person reads, and the names that it gives to functions.
    fn statement(
        &self,
        part: &Part,
        speller: &Speller,
        parameters: &[[String; 2]],
    ) -> Result<(String, Vec<&str>), Refusal> {
        let text = |ast: &Ast| speller.spell(ast).map(|spelt| spelt.text);
        let end = |k: usize, infinite: &str| match &self.statement.domain[k] {
            Some(end) => speller.spell(end).map(|end| format!("Finite {}", end.bracketed())),
            None => Ok(infinite.to_owned()),
        };
        let rate =
            if part.names.iter().any(|name| name == "running") { "running" } else { "holding" };
        let mut values = part.values.clone();
        values.extend([
            (
                "PARAMETERS",
                parameters.iter().map(|[n, v]| format!("Definition {n} := {v}.\n")).collect(),
            ),
            ("A", end(0, "m_infty")?),
            ("B", end(1, "p_infty")?),
            ("DRIFT", text(&self.statement.drift)?),
            ("VARIANCE", text(&self.statement.noise.variance())?),
            ("Y", number(&part.base)),
            ("COEFFICIENTS", fill(COEFFICIENTS, &[("RATE_NAME", rate.into())])),
        ]);
        let is_used = |(name, _): &&(&str, &str)| {
            values.iter().any(|(_, text)| text.split([' ', '(']).any(|word| word == *name))
        };
        let (functions, definitions): (Vec<&str>, String) =
            FUNCTIONS.iter().filter(is_used).copied().unzip();
        values.extend([("FUNCTIONS", definitions), ("VERDICTS", self.verdict_definitions())]);
        Ok((fill(part.template, &values), functions))
    }

    pub fn write(mut self) -> Result<String, Refusal> {
        let (constants, parameters) = Speller::new(&self.statement.parameters, "")?;
        let speller = with_pair(&with_level(&constants, &["x"], "x", false), false);
        let part = self.cost.take().map_or_else(|| self.bare(&speller), Ok)?;
        let (statement, functions) = self.statement(&part, &speller, &parameters)?;
        let mut steps = part.steps.clone();
        if let Some(diffusion) = self.diffusion {
            let values =
                [("DOMAIN", diffusion.domain.to_string()), ("BASE", Q(&part.base).to_string())];
            steps.extend([fill(DIFFUSION, &values), diffusion.facts()]);
        }
        let claims: Vec<&Claim> = part.claims.iter().chain(&self.verdicts.claims).collect();
        for claim @ Claim { name, proof, .. } in &claims {
            let _ =
                writeln!(steps, "  assert (of_{name} : {}).\n  {{ {proof} }}", claim.proposition());
        }
        let proofs = claims.iter().rev().map(|claim| format!("of_{}", claim.name));
        let conclusion = proofs.reduce(|rest, first| format!("(conj {first} {rest})"));
        let propositions: Vec<String> = claims.iter().map(|claim| claim.proposition()).collect();
        let qualified = |names: Vec<&str>| {
            names.iter().map(|name| format!("Statement.{name}")).collect::<Vec<_>>().join(" ")
        };
        let process = parameters.iter().map(|[name, _]| name.as_str()).chain(functions);
        let process = qualified(process.chain(["a", "b", "drift", "variance", "y0"]).collect());
        let values = [
            (
                "NAMES",
                format!("{process} {}", qualified(part.names.iter().map(String::as_str).collect())),
            ),
            ("WITNESS", fill(&part.witness, &[("PROCESS", process)])),
            (
                "CLAIMS",
                propositions
                    .chunks(3)
                    .map(|row| format!("\n  {}", row.join(" /\\ ")))
                    .collect::<Vec<_>>()
                    .join(" /\\"),
            ),
            ("STEPS", steps),
            ("CONCLUSION", conclusion.ok_or(Refusal::NoOptimum)?),
        ];
        Ok([
            statement,
            PREAMBLE.into(),
            part.prelude.clone(),
            self.library(&part),
            fill(THEOREM, &values),
        ]
        .join("\n"))
    }
}
