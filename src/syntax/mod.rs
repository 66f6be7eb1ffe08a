//! Formulas as typed: their parser and their printers. Nothing here simplifies.
//!
//! Text passes through three stages: `glyphs` rewrites LaTeX and Unicode to plain notation,
//! `lexer` cuts it into tokens and resolves names, and `parser` builds the tree.

mod advice;
mod argument;
mod calls;
mod catalogue;
mod choice;
mod dialect;
mod error;
mod glyphs;
mod greek;
mod latex;
mod lexer;
mod lists;
mod lost;
mod names;
mod number;
mod parser;
mod print;
mod special;
mod spelling;
#[cfg(test)]
mod tests;
mod wrappers;

use crate::limits::{CONSTANT_COPIED_NODES, COPIED_NODES};
pub use crate::statement::{Ast, Function, Relation, Role};
pub use advice::speaks_of_an_order;
pub use dialect::Edition;
pub use error::{SyntaxError, near_miss};
pub use greek::spell as spell_greek;
pub use latex::greek_latex;
pub use names::{Names, canonical_name};
pub use print::number_text;
pub use special::Premise;
pub use spelling::Spelling;

/// A formula, with what its reader could not settle alone.
pub struct Reading {
    pub formula: Ast,
    /// The formula means what was typed only if these constants are positive.
    pub premises: Vec<Premise>,
    /// The parameters that stood before a bracket, and have the name of a function.
    pub shadowed: Vec<String>,
}

/// Reads a formula whose names must be among `parameters` and `variables`.
pub fn read(
    text: &str,
    parameters: &Names,
    variables: &[&str],
    edition: Edition,
) -> Result<Reading, SyntaxError> {
    let context = names::Context::Declared { parameters, variables };
    let room = if variables.is_empty() { CONSTANT_COPIED_NODES } else { COPIED_NODES };
    let lexed = lexer::tokens(text, context, edition)?;
    let (mut formula, premises) = parser::parse(&lexed, room, edition)?;
    if parameters.resolve("pi").is_some() {
        formula = formula.rewritten(&|part| (*part == Ast::Pi).then(spelling::pi_by_another_name));
    }
    parser::check_depth(&formula, 0..text.len())?;
    Ok(Reading { formula, premises, shadowed: lexed.shadowed })
}

/// The tree that [`read`] gives.
pub fn parse(text: &str, parameters: &Names, variables: &[&str]) -> Result<Ast, SyntaxError> {
    read(text, parameters, variables, Edition::Current).map(|reading| reading.formula)
}

/// Reads a formula, taking any name other than `e` and `pi` as it stands.
pub fn parse_plain(text: &str) -> Result<Ast, SyntaxError> {
    let lexed = lexer::tokens(text, names::Context::Open, Edition::Current)?;
    parser::parse(&lexed, CONSTANT_COPIED_NODES, Edition::Current).map(|(formula, _)| formula)
}

/// `text` with LaTeX and Unicode rewritten to plain notation, or `None` if it is no formula.
pub fn plain_text(text: &str) -> Option<String> {
    Some(glyphs::glyphs(text).ok()?.iter().map(|glyph| glyph.char).collect())
}
