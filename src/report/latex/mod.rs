//! The report as a proposition for a paper.

pub mod lines;
mod ranges;
mod text;

use super::layout::class_name;
use super::summary::{self, Definition, Figure};
use super::{Report, understood};
use crate::model::printable;
use crate::report::findings::{Best, Class, Enclosure, Status, Verdict};
use crate::syntax::{Ast, Spelling};
use text::{enclosure, escaped, formula};

/// Parameters that are listed.
const PARAMETERS: usize = 100;

/// After `\begin{document}`, LaTeX gives `\documentclass` and `\usepackage` one meaning.
const OPENING: &str = r"% Written by stockproof. Compile this file alone, or paste or \input it whole
% into the body of a paper that loads amsmath.
\ifx\documentclass\usepackage
  \def\stockproofend{}
\else
  \documentclass{article}
  \usepackage{amsmath}
  \def\stockproofend{\end{document}}
  \begin{document}
\fi
\ifcsname proposition\endcsname\else\newtheorem{proposition}{Proposition}\fi

\begingroup
\emergencystretch=8em
";

const CLOSING: &str = "\\par\n\\endgroup\n\\stockproofend\n";

impl Report {
    /// The report as a LaTeX proposition, with the SHA-256 of [`Self::certificate`].
    ///
    /// The text compiles under pdflatex, alone or in the body of a paper that loads `amsmath`.
    pub fn to_latex(&self) -> String {
        crate::stack::with_room(|| {
            // The optional argument of a theorem is set in a box, where a long name cannot break.
            let name = self.model.name().filter(|name| !name.trim().is_empty());
            let title =
                name.map(|name| format!("\n\\textup{{(The model ``{}'').}}", escaped(name)));
            let (title, model) = (title.unwrap_or_default(), model(self));
            let items: String = items(self).iter().map(|item| format!("\\item {item}\n")).collect();
            let note = |note: &String| format!("% Note: {}.\n", printable(note));
            let notes: String = self.model.notes().iter().map(note).collect();
            format!(
                "{OPENING}{notes}\\begin{{proposition}}{title}\n{model}\\begin{{enumerate}}\n{items}\
                 \\end{{enumerate}}\n\\end{{proposition}}\n\n{}{CLOSING}",
                proof(self)
            )
        })
    }
}

fn definition(own: &Definition, spelling: &Spelling) -> String {
    let (symbol, value) = (&own.symbol, &spelling.formula(own.formula));
    match own.up_to {
        Some(top) => {
            let top = formula("", &spelling.formula(top), "]");
            format!("{} {top}", formula(&format!(r"{symbol} \in ["), value, ","))
        }
        None if symbol.is_empty() => formula("", value, ""),
        None => formula(&format!("{symbol} = "), value, ""),
    }
}

fn model(report: &Report) -> String {
    let model = &report.model;
    let (statement, spelling) = (model.statement(), model.spelling());
    let end = |i: usize, [lead, infinite, tail]: [&str; 3]| match &statement.domain[i] {
        Some(end) => formula(lead, &spelling.formula(end), tail),
        None => format!("${lead}{infinite}{tail}$"),
    };
    let mut out = format!(
        "Let ${}$ on {} {}{}, with\n\\begin{{itemize}}\\raggedright\\everymath{{\\displaystyle}}\n",
        summary::equation(model),
        end(0, ["(", r"-\infty", ","]),
        end(1, ["", r"\infty", ")"]),
        match report.boundaries().left.class {
            Class::Regular if statement.sticky => " (the left end is sticky)",
            Class::Regular => " (the left end reflects)",
            _ => "",
        }
    );
    for row in summary::definitions(model) {
        let role = row.role.replace(" y ", " $y$ ").replace("to z", "to $z$");
        let colon = if row.symbol.is_empty() { ":" } else { "" };
        out += &format!("\\item[] {role}{colon} {}\n", definition(&row, spelling));
    }
    out += "\\end{itemize}\n";
    if !statement.parameters.is_empty() {
        let setting = |own| definition(&summary::parameter(own, spelling), spelling);
        let mut listed: Vec<String> =
            statement.parameters.iter().take(PARAMETERS).map(setting).collect();
        if let left @ 1.. = statement.parameters.len().saturating_sub(PARAMETERS) {
            listed.push(format!("and {left} more parameters, as in the model file"));
        }
        out += &format!("and {}.\n", listed.join(",\n"));
    }
    if model.is_family() {
        out += "A statement is said to hold if it does so for all values in these ranges, and to \
                fail if it does so for some.\n";
    }
    if report.words().is_the_papers {
        let paper = escaped(summary::PAPER);
        out += &format!("Numbers of conditions and equations are those of {paper}.\n");
    }
    out
}

fn membership(symbol: &str, value: &Enclosure) -> String {
    format!("${symbol} {} {}$", if value.0 == value.1 { "=" } else { r"\in" }, enclosure(value))
}

/// Names Lemma 3.15 once after a run of its hypotheses.
fn merged(list: &str) -> String {
    match list.replace(" of Lemma 3.15;\nhypothesis", ",") {
        run if run == list => run,
        run => run.replace("hypothesis", "hypotheses"),
    }
}

/// The statements, grouped by how they stand.
fn grouped(verdicts: &[(String, &Verdict)]) -> Vec<String> {
    let group = |(status, lead): (Status, &str)| {
        let members = verdicts.iter().filter(|(_, verdict)| verdict.status() == status);
        let members: Vec<&str> = members.map(|(statement, _)| statement.as_str()).collect();
        (!members.is_empty()).then(|| format!("{lead}:\n{}.", merged(&members.join(";\n"))))
    };
    let groups = [
        (Status::Proved, "These hold"),
        (Status::Refuted, "These fail"),
        (Status::NotApplicable, "These do not apply"),
        (Status::Undecided, "These are undecided, and nothing is claimed of them"),
    ];
    groups.into_iter().filter_map(group).collect()
}

fn in_sentence(statement: &str) -> String {
    statement.replace("The ", "the ").replace("Hyp", "hyp")
}

fn verdicts(report: &Report) -> Vec<(String, &Verdict)> {
    let all = summary::conditions(report).into_iter().chain(summary::martingale(report));
    all.map(|(statement, verdict)| (in_sentence(statement), verdict)).collect()
}

fn standing(status: Status) -> &'static str {
    match status {
        Status::Proved => "holds",
        Status::Refuted => "fails",
        Status::NotApplicable => "does not apply",
        Status::Undecided => "is undecided",
    }
}

fn end_is(class: Class) -> &'static str {
    if class == Class::Undecided { "not classified" } else { class_name(class) }
}

fn figures(figures: &[Figure]) -> String {
    let row = |(meaning, symbol, value): &Figure| match *symbol {
        "" => format!("\\item[] {meaning} {}\n", membership("{}", value)),
        _ => format!("\\item[] {} \\quad ({meaning})\n", membership(symbol, value)),
    };
    let rows: String = figures.iter().map(row).collect();
    format!("\\begin{{itemize}}\\raggedright\n{rows}\\end{{itemize}}")
}

/// What is best among all policies, and then the other policies that have figures.
fn policies(report: &Report) -> Vec<String> {
    let Some((headline, all)) = report.headline().zip(report.findings.all_policies.as_ref()) else {
        return Vec::new();
    };
    let mut lead = format!("{}: {}.", escaped(&headline), escaped(all.verdict.reason()));
    let leader = summary::leader(report);
    if matches!(all.best, Some(Best::Order | Best::Harvest)) {
        lead += "\nEvery best pair $(y^*, z^*)$, with its long-run figure $F^*$, has";
    }
    if !leader.is_empty() {
        lead += &format!("\n{}", figures(&leader));
    }
    lead.extend(report.remarks().iter().map(|remark| format!("\n{}", escaped(remark))));
    let others = summary::others(report).into_iter();
    let others = others.map(|(title, own)| format!("{title}:\n{}", figures(&own)));
    std::iter::once(lead).chain(others).collect()
}

fn items(report: &Report) -> Vec<String> {
    let ends = [("left", &report.boundaries().left), ("right", &report.boundaries().right)];
    let ends = ends.map(|(side, end)| {
        format!("The {side} end is {}{}.", end_is(end.class), summary::attraction(end))
    });
    let mut items = policies(report);
    items.push(ends.join("\n"));
    items.extend(grouped(&verdicts(report)));
    items.extend(ranges::items(report));
    let spelling = report.model.spelling();
    for (claim, verdict) in summary::claims(report) {
        let standing = standing(verdict.status());
        let freedom =
            if claim.role.is_empty() { String::new() } else { format!(", {}", claim.role) };
        items.push(format!("This claim {standing}: {}{freedom}.", definition(&claim, spelling)));
    }
    items.extend(understood::legend(&report.model).map(|legend| escaped(&legend)));
    let forms = summary::closed_forms(report);
    if !forms.is_empty() {
        let row = |(_, symbol, form): &(&str, &str, Ast)| {
            format!("\\item[] {}\n", formula(&format!("{symbol} = "), &spelling.formula(form), ""))
        };
        items.push(format!(
            "In closed form, {},\n\\begin{{itemize}}\\raggedright\n{}\\end{{itemize}}",
            summary::NORMALISATION,
            forms.iter().map(row).collect::<String>()
        ));
    }
    for (meaning, value) in summary::reflection(report) {
        let verb = if value.0 == value.1 { "is" } else { "lies in" };
        items.push(format!("The {meaning} {verb} ${}$.", enclosure(value)));
    }
    items.extend(summary::conclusion(report).iter().map(|sentence| escaped(sentence)));
    items
}

fn proof(report: &Report) -> String {
    let mut out = format!(
        "\\noindent\\textit{{Proof.}} By exact and interval arithmetic in \\texttt{{stockproof}} {}, \
         but for any statement marked as cited.\n",
        env!("CARGO_PKG_VERSION")
    );
    let conditions = verdicts(report).into_iter().map(|(text, verdict)| (quoted(&text), verdict));
    let claims = summary::claims(report).into_iter();
    let claims =
        claims.map(|(claim, verdict)| (format!("the claim on ${}$", claim.symbol), verdict));
    for (statement, verdict) in conditions.chain(claims) {
        if verdict.status() == Status::Refuted {
            out += &format!("Against {statement}: {}.\n", escaped(verdict.reason()));
        }
    }
    if let Some(hash) = summary::certificate_hash(report) {
        out += &format!(
            "The command \\texttt{{stockproof check}} replays the certificate, whose SHA-256 is\n\
             \\begin{{center}}\\footnotesize\\texttt{{{hash}}}\\end{{center}}\n"
        );
    }
    out
}

/// The name of a condition, or else the whole statement in quotation marks.
fn quoted(statement: &str) -> String {
    match statement.split_once(", on ") {
        Some((name, _)) => name.to_owned(),
        None if statement.starts_with("hypothesis") => statement.to_owned(),
        None => format!("``{statement}''"),
    }
}
