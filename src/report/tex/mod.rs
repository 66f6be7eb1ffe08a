//! Text and formulas as LaTeX.

pub mod letters;
pub mod lines;
pub mod text;
