//! The letters that a proposition may use beside the parameters.

use super::text::formula;
use crate::model::Model;
use crate::syntax::Ast;

/// The letters of the setting. None is that of a parameter, and one named X or W is set in another type.
pub struct Letters<'a> {
    pub model: &'a Model,
    taken: Vec<String>,
    pub time: String,
}

impl<'a> Letters<'a> {
    pub fn new(model: &'a Model) -> Self {
        let names = model.statement().parameters.iter();
        let taken = names.map(|(name, _)| Ast::Name(model.spelling().name(name)).latex()).collect();
        let mut letters = Self { model, taken, time: String::new() };
        letters.time = letters.free(&["t", r"\tau"]);
        letters
    }

    /// The first choice that is free. No parameter is typeset with a check over it.
    pub fn free(&self, choices: &[&str]) -> String {
        let free = choices.iter().find(|choice| !self.taken.iter().any(|name| name == *choice));
        free.map_or_else(|| format!(r"\check{{{}}}", choices[0]), |choice| (*choice).to_owned())
    }

    /// X_t.
    pub fn level(&self) -> String {
        format!("X_{{{}}}", self.time)
    }

    pub fn formula(&self, lead: &str, ast: &Ast, tail: &str) -> String {
        formula(lead, &self.model.spelling().formula(ast), tail)
    }

    /// A coefficient at X_t, times a differential.
    pub fn term(&self, coefficient: &Ast, differential: &str) -> String {
        // No parameter is spelled with a space.
        let mark = Ast::Name("` `".to_owned());
        let is_level = |part: &Ast| *part == Ast::Name("x".to_owned());
        let spelled = self.model.spelling().formula(coefficient);
        let marked = spelled.rewritten(&|part| is_level(part).then(|| mark.clone()));
        // The mark is a long name, which is set off by dots that a single letter does not need.
        let (mark, level) = (mark.latex(), self.level());
        let latex = (marked.latex().replace(&format!(r"\cdot {mark}"), &format!(r"\,{mark}")))
            .replace(&format!(r"{mark} \cdot \left"), &format!(r"{mark} \left"));
        match (latex.replace(&mark, &level).as_str(), coefficient) {
            ("1", _) => differential.to_owned(),
            ("-1", _) => format!("-{differential}"),
            (sum, Ast::Sum(_)) => format!(r"\left({sum}\right)\,{differential}"),
            (product, _) => format!(r"{product}\,{differential}"),
        }
    }
}
