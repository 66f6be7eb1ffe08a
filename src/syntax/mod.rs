//! Formulas as typed: their parser and their printers. Nothing here simplifies.
//!
//! Text passes through three stages: `glyphs` rewrites LaTeX and Unicode to plain notation,
//! `lexer` cuts it into tokens and resolves names, and `parser` builds the tree.

mod calls;
mod choice;
mod error;
mod glyphs;
mod greek;
mod latex;
mod lexer;
mod lost;
mod names;
mod number;
mod parser;
mod print;
#[cfg(test)]
mod tests;

use crate::limits::{CONSTANT_COPIED_NODES, COPIED_NODES};
pub use crate::statement::{Ast, Function, Relation, Role};
pub use error::{SyntaxError, near_miss};
pub use greek::spell as spell_greek;
pub use names::{Names, canonical_name};
pub use print::number_text;

/// Reads a formula whose names must be among `parameters` and `variables`.
pub fn parse(text: &str, parameters: &Names, variables: &[&str]) -> Result<Ast, SyntaxError> {
    let context = names::Context::Declared { parameters, variables };
    let room = if variables.is_empty() { CONSTANT_COPIED_NODES } else { COPIED_NODES };
    parser::parse(&lexer::tokens(text, context)?, room)
}

/// Reads a formula, taking any name other than `e` and `pi` as it stands.
pub fn parse_plain(text: &str) -> Result<Ast, SyntaxError> {
    parser::parse(&lexer::tokens(text, names::Context::Open)?, CONSTANT_COPIED_NODES)
}

/// `text` with LaTeX and Unicode rewritten to plain notation, or `None` if it is no formula.
pub fn plain_text(text: &str) -> Option<String> {
    Some(glyphs::glyphs(text).ok()?.iter().map(|glyph| glyph.char).collect())
}
