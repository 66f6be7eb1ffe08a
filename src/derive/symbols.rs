//! Symbols for what a formula's tree cannot hold: special functions, integrals and named functions.
//!
//! A symbol is a name that no parameter can have: `#n` if it varies with x, and `$n` otherwise.

use super::entry::Solution;
use super::terms::{replace, varies};
use crate::expr::{Expr, Node, Var};
use crate::kernel::control::forms::form::Form;
use crate::syntax::Ast;

/// The name of the upper incomplete gamma function, which has the order and then the argument.
pub const GAMMA: &str = "Gamma";

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Special(String, Vec<Expr>),
    /// One of the model's functions, at a variable.
    Named(Form, String),
    /// The same for a band's solutions.
    Solution(Solution, String),
    /// `None` as the upper limit is infinity.
    Integral {
        body: Ast,
        variable: String,
        from: Ast,
        to: Option<Ast>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Symbols(Vec<Meaning>);

pub fn is_symbol(name: &str) -> bool {
    name.starts_with(['#', '$'])
}

impl Symbols {
    fn name(&mut self, meaning: Meaning) -> String {
        let fixed = matches!(&meaning, Meaning::Special(_, parts) if !parts.iter().any(varies));
        let index = self.0.iter().position(|known| *known == meaning).unwrap_or_else(|| {
            self.0.push(meaning);
            self.0.len() - 1
        });
        format!("{}{index}", if fixed { '$' } else { '#' })
    }

    pub fn ast(&mut self, meaning: Meaning) -> Ast {
        Ast::Name(self.name(meaning))
    }

    pub fn special(&mut self, function: &str, arguments: Vec<Expr>) -> Expr {
        let arguments = arguments.iter().map(Expr::expand).collect();
        Expr::parameter(&self.name(Meaning::Special(function.to_owned(), arguments)), false)
    }

    pub fn get(&self, name: &str) -> Option<&Meaning> {
        self.0.get(name.strip_prefix(['#', '$'])?.parse::<usize>().ok()?)
    }

    /// The function and the arguments, if `expr` is the symbol of a special function.
    pub fn call(&self, expr: &Expr) -> Option<(&str, &[Expr])> {
        let Node::Parameter(name, _) = expr.node() else { return None };
        let Meaning::Special(function, arguments) = self.get(name)? else { return None };
        Some((function, arguments))
    }

    /// `expr` with `point` for x in the arguments of its special functions.
    pub fn inside_at(&mut self, expr: &Expr, point: &Expr) -> Expr {
        if self.0.is_empty() {
            return expr.clone();
        }
        replace(expr, &mut |part| {
            let (function, arguments) =
                self.call(part).map(|(f, all)| (f.to_owned(), all.to_vec()))?;
            let at = |part: &Expr| self.inside_at(part, point).substitute(Var::X, point);
            let arguments = arguments.iter().map(at).collect();
            Some(self.special(&function, arguments))
        })
    }
}
