//! Text and formulas as HTML.

use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use crate::model::{Model, printable};
use crate::report::summary::{self, Definition};
use crate::statement::Ruin;
use crate::syntax::{Ast, Spelling};

/// The nodes and depth of a formula that is typeset. Browsers limit the nesting of elements.
const NODES: usize = 2_000;
const DEPTH: usize = 40;
/// The length, as typed, of a term that still fits across a phone when it is typeset.
const PHONE: usize = 36;

pub fn escaped(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('<', "&lt;");
    text.replace('>', "&gt;").replace('"', "&quot;")
}

/// LaTeX as MathML.
pub fn math(latex: &str) -> String {
    // Browsers leave wide gaps around brackets that can stretch.
    let tall = latex.contains(r"\frac") || latex.contains(r"\begin");
    let latex = &if tall {
        latex.to_owned()
    } else {
        latex.replace(r"\left(", "{(").replace(r"\right)", ")}")
    };
    let (storage, mut out) = (Storage::new(), String::new());
    let events: Vec<_> = Parser::new(latex, &storage).collect();
    let typeset = events.iter().all(Result::is_ok)
        && push_mathml(&mut out, events.into_iter(), RenderConfig::default()).is_ok();
    if !typeset {
        return format!("<code>{}</code>", escaped(latex));
    }
    // The converter gives the micro sign, which browsers set upright.
    out.replace('\u{b5}', "\u{3bc}")
}

/// Our own words, with LaTeX between dollar signs.
pub fn prose(text: &str) -> String {
    let piece = |(i, piece)| if i % 2 == 1 { math(piece) } else { escaped(piece) };
    text.split('$').enumerate().map(piece).collect()
}

/// The terms of a sum in LaTeX, each with its sign. A browser breaks a line only between two formulas.
fn terms(formula: &Ast) -> Vec<String> {
    let Ast::Sum(terms) = formula else { return vec![format!("{{{}}}", formula.latex())] };
    let after_zero =
        |term: &Ast| Ast::Sum(vec![0.into(), term.clone()]).latex().replacen('0', "{}", 1);
    let first = terms.first().map(|term| format!("{{{}}}", Ast::Sum(vec![term.clone()]).latex()));
    first.into_iter().chain(terms.iter().skip(1).map(after_zero)).collect()
}

fn fits_a_phone(formula: &Ast) -> bool {
    let terms = if let Ast::Sum(terms) = formula { terms } else { std::slice::from_ref(formula) };
    terms.iter().all(|term| term.to_string().len() <= PHONE)
}

/// `formulas` between `pieces` of LaTeX. They are given as typed where they are too large to typeset,
/// or too wide for the screen.
pub fn interleaved(pieces: &[&str], formulas: &[&Ast], spelling: &Spelling) -> String {
    let formulas: Vec<Ast> = formulas.iter().map(|formula| spelling.formula(formula)).collect();
    let parts = || pieces.iter().enumerate().map(|(i, piece)| (*piece, formulas.get(i)));
    let as_typed = || {
        let code = |ast: &Ast| format!(" <code>{}</code>", escaped(&ast.to_string()));
        parts().map(|(piece, ast)| math(piece) + &*ast.map(code).unwrap_or_default()).collect()
    };
    if formulas.iter().any(|ast| ast.nodes().nth(NODES).is_some() || ast.depth() > DEPTH) {
        return as_typed();
    }
    let typeset: String = match (pieces, &formulas[..]) {
        ([symbol], [formula]) if formula.to_string().len() > PHONE / 2 => {
            let symbol = Some(format!("{symbol} {{}}")).filter(|_| !symbol.is_empty());
            let lines: Vec<String> = symbol.into_iter().chain(terms(formula)).collect();
            lines.iter().map(|line| math(line)).collect::<Vec<_>>().join("<wbr>")
        }
        _ => {
            let latex = |(piece, ast): (&str, Option<&Ast>)| {
                format!("{piece} {{{}}}", ast.map(Ast::latex).unwrap_or_default())
            };
            math(&parts().map(latex).collect::<String>())
        }
    };
    if formulas.iter().all(fits_a_phone) {
        return typeset;
    }
    let as_typed: String = as_typed();
    format!("<span class=\"wide\">{typeset}</span><span class=\"narrow\">{as_typed}</span>")
}

pub fn definition(
    Definition { symbol, formula, up_to, .. }: &Definition,
    spelling: &Spelling,
) -> String {
    match up_to {
        Some(top) => {
            interleaved(&[&format!(r"{symbol} \in ["), ",", "]"], &[formula, top], spelling)
        }
        None if symbol.is_empty() => interleaved(&[""], &[formula], spelling),
        None => interleaved(&[&format!("{symbol} =")], &[formula], spelling),
    }
}

pub fn row(role: &str, formula: &str) -> String {
    format!("<tr><th>{role}</th><td><div class=\"formula\">{formula}</div></td></tr>\n")
}

/// The model as a table, without the parameters in `varied`.
pub fn model(model: &Model, varied: &[&str]) -> String {
    let (statement, spelling) = (model.statement(), model.spelling());
    let end = |i: usize, infinite: &str| match &statement.domain[i] {
        Some(end) => interleaved(&[""], &[end], spelling),
        None => math(&format!("{{{infinite}}}")),
    };
    let process = math(summary::equation(model));
    let sticky = match statement.band().and_then(|band| band.ruin.as_ref()) {
        Some(Ruin::Finite(_)) => "; reaching the left end is ruin",
        Some(Ruin::Forbidden) => "; the stock must be moved on reaching the left end",
        None if statement.sticky => "; a regular left end is sticky",
        None => "",
    };
    let (left, right) = (end(0, r"-\infty"), end(1, r"\infty"));
    let mut rows = row("stock level", &format!("{process} on ({left}, {right}){sticky}"));
    let defined = |entry: &Definition| definition(entry, spelling);
    rows.extend(summary::definitions(model).iter().map(|entry| row(entry.role, &defined(entry))));
    let fixed = statement.parameters.iter().filter(|(name, _)| !varied.contains(&name.as_str()));
    let listed: Vec<String> =
        fixed.map(|entry| defined(&summary::parameter(entry, spelling))).collect();
    if !listed.is_empty() {
        rows += &row("parameters", &listed.join("&emsp; "));
    }
    format!("<h2>Model, as understood</h2>\n<table class=\"model\">\n{rows}</table>\n")
}
