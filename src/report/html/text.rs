//! Text and formulas as HTML.

use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use crate::model::{Model, printable};
use crate::report::summary::{self, Definition};
use crate::syntax::{Ast, Spelling};

/// The nodes and depth of a formula that is typeset. Browsers limit the nesting of elements.
const NODES: usize = 2_000;
const DEPTH: usize = 40;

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

/// `formulas` between `pieces` of LaTeX, or as typed if they are too large to typeset.
pub fn interleaved(pieces: &[&str], formulas: &[&Ast], spelling: &Spelling) -> String {
    let formulas: Vec<Ast> = formulas.iter().map(|formula| spelling.formula(formula)).collect();
    let modest = |ast: &Ast| ast.nodes().nth(NODES).is_none() && ast.depth() <= DEPTH;
    let parts = pieces.iter().enumerate().map(|(i, piece)| (*piece, formulas.get(i)));
    if formulas.iter().all(modest) {
        let latex = |(piece, ast): (&str, Option<&Ast>)| {
            format!("{piece} {{{}}}", ast.map(|ast| ast.latex()).unwrap_or_default())
        };
        return math(&parts.map(latex).collect::<String>());
    }
    let typed = |ast: &Ast| format!(" <code>{}</code>", escaped(&ast.to_string()));
    parts.map(|(piece, ast)| math(piece) + &*ast.map(typed).unwrap_or_default()).collect()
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
    let sticky = if statement.sticky { "; a regular left end is sticky" } else { "" };
    let (left, right) = (end(0, r"-\infty"), end(1, r"\infty"));
    let mut rows = row("stock level", &format!("{process} on ({left}, {right}){sticky}"));
    let defined = |own: &Definition| definition(own, spelling);
    rows.extend(summary::definitions(model).iter().map(|own| row(own.role, &defined(own))));
    let fixed = statement.parameters.iter().filter(|(name, _)| !varied.contains(&name.as_str()));
    let listed: Vec<String> =
        fixed.map(|own| defined(&summary::parameter(own, spelling))).collect();
    if !listed.is_empty() {
        rows += &row("parameters", &listed.join(",&emsp;"));
    }
    format!("<h2>Model, as understood</h2>\n<table class=\"model\">\n{rows}</table>\n")
}
