//! What `derive` prints: a page, LaTeX, a Python script, or JSON in any of the three notations.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::formula::{self, Formula};
use super::layout::Page;
use super::reasons::Wording;
use super::tex::lines::lines;
use super::{FORMAT, pretty, understood};
use crate::derive::{
    Assumption, Derived, Entry, Format, IMPORTS, Meaning, Notation, Solution, Standing, Subject,
};
use crate::kernel::control::forms::form::Form;
use crate::model::{Model, printable};
use crate::number::Signs;
use crate::syntax::Ast;

const VERIFIED: &str = "Each formula with no note is verified: its identities hold in the symbols, \
    and its signs and limits at the file's values.";

/// The width left for a formula beside the longest label, on the 345 points of an `article`.
const LINE_POINTS: f64 = 250.0;

struct Writer<'a> {
    model: &'a Model,
    derived: &'a Derived,
    notation: Notation<'a>,
}

impl<'a> Writer<'a> {
    fn new(model: &'a Model, derived: &'a Derived, format: Format) -> Self {
        Self { model, derived, notation: Notation::new(format, model, &derived.symbols) }
    }

    /// Whether these are a band's formulas without a discount.
    fn is_average(&self) -> bool {
        self.derived.entries.iter().any(|entry| entry.subject == Subject::Solution(Solution::Scale))
    }

    /// The heading above an entry that starts a group.
    fn heading(&self, subject: Subject) -> Option<&'static str> {
        let words = &self.model.words().derivation;
        Some(match subject {
            Subject::Function(Form::ScaleDensity) => "Scale and speed",
            Subject::Function(Form::ZetaDerivative) => words.integrals,
            Subject::Cost => words.rate,
            Subject::FromBottom => words.first_order,
            Subject::Value => words.value,
            Subject::Rest => words.waiting,
            Subject::Solution(Solution::Rising) => {
                "Fundamental solutions of A f = r f, where A is the generator and r the discount rate"
            }
            Subject::Solution(Solution::Scale) => {
                "Solutions of A S = 0 and A T = 1, where A is the generator"
            }
            Subject::Solution(Solution::Particular) if self.is_average() => {
                "A solution of A p + c0 = 0, where c0 is the payment per unit time"
            }
            Subject::Solution(Solution::Particular) => {
                "A solution of A p - r p + c0 = 0, where c0 is the payment per unit time"
            }
            Subject::Waiting if self.is_average() => {
                "The relative value of a band where it waits, for two constants and its long-run average"
            }
            Subject::Waiting => "The value of a band where it waits, for two constants",
            Subject::Below => "At or below its lower trigger, where z is that side's target",
            Subject::Above => "At or above its upper trigger, where z is that side's target",
            _ => return None,
        })
    }

    /// What limits an entry that has the slope of a cost in pieces.
    fn caveat(&self, entry: &Entry) -> Option<&'static str> {
        let has_slope = entry.subject.is_at_optimum() && entry.subject != Subject::Value;
        (has_slope && self.derived.has_breaks && entry.formula.is_some())
            .then_some("only for an allowed size, away from any break")
    }

    /// The entries in the order of reading. A measure is left out unless it has its own formula.
    fn entries(&self) -> impl Iterator<Item = &'a Entry> {
        let is_measure =
            |entry: &&Entry| matches!(entry.subject, Subject::ScaleMeasure | Subject::SpeedMeasure);
        let is_named =
            |name: &str| matches!(self.derived.symbols.get(name), Some(Meaning::Named(..)));
        let is_own = move |entry: &&Entry| entry.formula.iter().any(|f| !f.names().any(is_named));
        let (scale, rest) = self.derived.entries.split_at(4);
        let measures = rest.iter().filter(is_measure).filter(is_own);
        scale.iter().chain(measures).chain(rest.iter().filter(move |entry| !is_measure(entry)))
    }

    fn formula(&self, entry: &Entry) -> Option<String> {
        Some(self.notation.formula(entry.formula.as_ref()?, entry.subject.is_at_optimum()))
    }

    fn pins(&self, notation: &Notation) -> Vec<String> {
        let pin = |(name, value): &(String, Ast)| {
            let (left, right) = (Ast::Name(name.clone()), value.clone());
            notation.assumption(&Assumption { left, signs: Signs::ZERO, right, purpose: "" })
        };
        self.derived.pins.iter().map(pin).collect()
    }

    /// What a reader must know of an entry, in plain text.
    fn note(&self, entry: &Entry) -> Option<String> {
        let why = |reason| Wording::new(self.model, 9).reason(reason);
        let standing = match &entry.standing {
            Standing::Verified => None,
            Standing::Unverified(reason) => Some(format!("unverified: {}", why(reason))),
            Standing::AtFileValues => {
                Some("unverified: it is written for the file's values only".to_owned())
            }
            Standing::Integral => Some("no closed form found".to_owned()),
            Standing::NotFound if matches!(entry.subject, Subject::Solution(_)) => Some(
                "no closed form found: the search covers Brownian and geometric motion, with powers of x as the payment".to_owned(),
            ),
            Standing::NotFound => Some("no closed form found: `tabulate` encloses it at any levels".to_owned()),
            Standing::Undefined(reason) => Some(format!("undefined: {}", why(reason))),
        };
        let plain = Notation::new(Format::Text, self.model, &self.derived.symbols);
        let pins = entry.pinned.then(|| format!("only for {}", self.pins(&plain).join(", ")));
        standing
            .into_iter()
            .chain(pins)
            .chain(self.caveat(entry).map(str::to_owned))
            .reduce(|a, b| format!("{a}; {b}"))
    }

    /// What the names mean, at the first entry that speaks of the optimum.
    fn legend(&self, entry: &Entry) -> Option<String> {
        let legend = || format!("From here on, y, z and {} are y*, z* and F*.", self.notation.cost);
        (entry.subject == Subject::FromBottom).then(legend)
    }

    /// The assumptions under each purpose.
    fn assumptions(&self) -> Vec<(&'static str, Vec<String>)> {
        let mut groups: Vec<(&str, Vec<String>)> = Vec::new();
        for assumption in &self.derived.assumptions {
            let text = self.notation.assumption(assumption);
            match groups.iter_mut().find(|(purpose, _)| *purpose == assumption.purpose) {
                Some((_, all)) => all.push(text),
                None => groups.push((assumption.purpose, vec![text])),
            }
        }
        groups
    }

    fn page(&self, colour: bool) -> String {
        let mut page = Page::new(self.model.name(), colour);
        for entry in self.entries() {
            self.heading(entry.subject).into_iter().for_each(|title| page.heading(title));
            self.legend(entry).into_iter().for_each(|legend| page.paragraph(&legend));
            let label = format!("{:8}", self.notation.label(entry.subject));
            match (self.formula(entry), self.note(entry)) {
                (Some(formula), note) => {
                    page.row(&format!("{label} = "), &formula);
                    note.into_iter()
                        .for_each(|note| page.row(&" ".repeat(11), &format!("[{note}]")));
                }
                (None, note) => page.row(&format!("{label}   "), &note.unwrap_or_default()),
            }
        }
        page.heading("Assumptions, true of the file's values");
        for (purpose, all) in self.assumptions() {
            page.list(&format!("{purpose:32}"), all.into_iter());
        }
        page.paragraph(VERIFIED);
        understood::write(&mut page, self.model);
        page.finish()
    }

    fn latex(&self) -> String {
        let mut text = comment("%", VERIFIED);
        let mut rows = Vec::new();
        for entry in self.entries() {
            let notes =
                self.heading(entry.subject).map(str::to_owned).into_iter().chain(self.note(entry));
            let row: String = notes.map(|note| comment("%", &note)).collect();
            let Some(formula) = self.formula(entry) else {
                let label = self.notation.label(entry.subject);
                let why = if entry.standing == Standing::NotFound {
                    "was not found"
                } else {
                    "is undefined"
                };
                rows.push(format!(r"{row}{label} &\text{{ {why}}}"));
                continue;
            };
            let mut remarks = Vec::new();
            if entry.subject == Subject::Rest {
                let beyond = if self.model.orientation().is_mirrored() { ">" } else { "<" };
                remarks.push(format!(r"\text{{where }} x {beyond} y_*"));
            }
            remarks.extend(match entry.subject {
                Subject::Waiting => Some(r"\text{where the band waits}".to_owned()),
                Subject::Below => Some(r"\text{below the trigger for } z".to_owned()),
                Subject::Above => Some(r"\text{above the trigger for } z".to_owned()),
                _ => None,
            });
            remarks.extend(self.caveat(entry).map(|caveat| format!(r"\text{{({caveat})}}")));
            if entry.pinned {
                remarks.push(format!(r"\text{{for }} {}", self.pins(&self.notation).join(", ")));
            }
            if matches!(entry.standing, Standing::Unverified(_) | Standing::AtFileValues) {
                remarks.push(r"\text{(unverified)}".to_owned());
            }
            let whole = [std::slice::from_ref(&formula), &remarks].concat().join(r" \quad ");
            let mut broken = lines(&whole, LINE_POINTS);
            if broken.len() > 1 {
                let pieces = std::iter::once(&formula).chain(&remarks);
                broken = pieces.flat_map(|piece| lines(piece, LINE_POINTS)).collect();
            }
            let label = self.notation.label(entry.subject);
            rows.push(format!("{row}{label} &= {}", broken.join(" \\\\\n  &\\quad ")));
        }
        text += "\\begingroup\\allowdisplaybreaks\\emergencystretch=12em\n";
        text += &format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"));
        let all = self.assumptions().into_iter().flat_map(|(_, all)| all);
        let all: Vec<String> = all.map(|assumption| format!("${assumption}$")).collect();
        if !all.is_empty() {
            text += &format!("assuming {}.\n", all.join(", "));
        }
        text + "\\par\\endgroup\n"
    }

    /// Every name in the formulas, those under integral signs too.
    fn names(&self) -> BTreeSet<&'a str> {
        let mut pending: Vec<&Ast> = self.derived.entries.iter().flat_map(|e| &e.formula).collect();
        let parameters = self.model.statement().parameters.iter().map(|(name, _)| name.as_str());
        let mut names: BTreeSet<&str> = parameters.chain(["x", "y", "z"]).collect();
        while let Some(formula) = pending.pop() {
            for name in formula.names() {
                match self.derived.symbols.get(name) {
                    Some(Meaning::Integral { body, variable, .. }) => {
                        names.insert(variable);
                        pending.push(body);
                    }
                    Some(_) => {}
                    None => drop(names.insert(name)),
                }
            }
        }
        names
    }

    fn script(&self) -> String {
        let imports = textwrap::fill(&IMPORTS.replace(' ', ", "), 90).replace('\n', "\n    ");
        let mut text = comment("#", VERIFIED);
        text += &format!("from sympy import (\n    {imports},\n)\n\n");
        for name in self.names() {
            let is_sign = |known: &&Assumption| {
                known.left == Ast::Name(name.to_owned()) && known.right == Ast::from(0)
            };
            let kind = match self.derived.assumptions.iter().find(is_sign).map(|known| known.signs)
            {
                Some(Signs::POSITIVE) => "positive",
                Some(Signs::NEGATIVE) => "negative",
                _ => "real",
            };
            let name = self.notation.identifier(name);
            text += &format!("{name} = Symbol(\"{name}\", {kind}=True)\n");
        }
        for (purpose, all) in self.assumptions() {
            text += &comment("#", &format!("Assumed, {purpose}: {}", all.join(", ")));
        }
        for entry in self.entries() {
            if let Some(title) = self.heading(entry.subject) {
                text += &format!("\n{}", comment("#", title));
            }
            let notes = self.legend(entry).into_iter().chain(self.note(entry));
            text.extend(notes.map(|note| comment("#", &note)));
            let value = match (self.formula(entry), entry.subject) {
                (Some(formula), Subject::Function(_) | Subject::Solution(_)) => {
                    format!("Lambda(x, {formula})")
                }
                (formula, _) => formula.unwrap_or_else(|| "None".to_owned()),
            };
            text += &format!("{} = {value}\n", entry.subject.key());
        }
        text
    }
}

fn comment(mark: &str, text: &str) -> String {
    textwrap::wrap(&printable(text), 96).iter().map(|line| format!("{mark} {line}\n")).collect()
}

pub fn text(model: &Model, derived: &Derived, format: Format, colour: bool) -> String {
    let writer = Writer::new(model, derived, format);
    match format {
        Format::Text => writer.page(colour),
        Format::Latex => writer.latex(),
        Format::Sympy => writer.script(),
    }
}

/// The formulas and their assumptions.
pub fn results(model: &Model, derived: &Derived, format: Format) -> (Vec<Formula>, Vec<String>) {
    let writer = Writer::new(model, derived, format);
    let result = |entry: &Entry| Formula {
        key: entry.subject.key().to_owned(),
        standing: match entry.standing {
            Standing::Verified => formula::Standing::Verified,
            Standing::Unverified(_) | Standing::AtFileValues => formula::Standing::Unverified,
            Standing::Integral => formula::Standing::Integral,
            Standing::NotFound => formula::Standing::NotFound,
            Standing::Undefined(_) => formula::Standing::Undefined,
        },
        text: writer.formula(entry),
        only_for: if entry.pinned { writer.pins(&writer.notation) } else { Vec::new() },
        note: writer.note(entry),
    };
    let assumptions = derived.assumptions.iter().map(|assumed| writer.notation.assumption(assumed));
    (derived.entries.iter().map(result).collect(), assumptions.collect())
}

pub fn json(model: &Model, formulas: &[Formula], assumptions: &[String]) -> String {
    let by_key = |part: fn(&Formula) -> Value| -> Value {
        formulas.iter().map(|formula| (&formula.key, part(formula))).collect()
    };
    pretty(&json!({
        "format": FORMAT,
        "name": model.name(),
        "closed_forms": by_key(|formula| json!(formula.general())),
        "assumptions": assumptions,
        "formulas": by_key(|formula| json!(formula)),
        "model": understood::json(model),
    }))
}

/// The formulas typeset, as one element of HTML.
pub fn html(model: &Model, derived: &Derived) -> String {
    let writer = Writer::new(model, derived, Format::Latex);
    let mut groups: Vec<(&str, Vec<[String; 2]>)> = Vec::new();
    for entry in writer.entries() {
        groups.extend(writer.heading(entry.subject).map(|title| (title, Vec::new())));
        let label = writer.notation.label(entry.subject);
        let equation =
            writer.formula(entry).map_or(label.clone(), |right| format!("{label} = {right}"));
        let row = [equation, writer.note(entry).unwrap_or_default()];
        groups.last_mut().into_iter().for_each(|(_, rows)| rows.push(row.clone()));
    }
    let assumed = |(purpose, all): (&str, Vec<String>)| [all.join(r",\quad "), purpose.to_owned()];
    let assumptions: Vec<_> = writer.assumptions().into_iter().map(assumed).collect();
    groups.extend(
        (!assumptions.is_empty())
            .then_some(("Assumptions, true of the model's values", assumptions)),
    );
    super::html::equations_fragment(model, &groups, VERIFIED)
}
