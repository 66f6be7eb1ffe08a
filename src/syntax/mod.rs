//! Formulas as typed: the tree, its parser and its printers. Nothing here simplifies.

mod ast;

pub use ast::{Ast, Function, Relation};
