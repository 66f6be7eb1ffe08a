//! The letters that a proposition may use beside the parameters.

use super::text::formula;
use crate::model::Model;
use crate::syntax::Ast;

/// The longest constant that is written where it is used, with no letter of its own.
const INLINE: usize = 14;

/// How a constant is written, and its definition if it has a letter of its own.
pub struct Constant(pub String, pub Option<String>);

/// The letters of the setting. None is that of a parameter, and one named X or W is set in another type.
pub struct Letters<'a> {
    pub model: &'a Model,
    taken: Vec<String>,
    pub time: String,
    pub horizon: String,
}

impl<'a> Letters<'a> {
    pub fn new(model: &'a Model) -> Self {
        let names = model.statement().parameters.iter();
        let taken = names.map(|(name, _)| Ast::Name(model.spelling().name(name)).latex()).collect();
        let mut letters = Self { model, taken, time: String::new(), horizon: String::new() };
        (letters.time, letters.horizon) =
            (letters.free(&["t", r"\tau"]), letters.free(&["T", "H"]));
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

    /// A constant as it stands, if it is short, and otherwise under one of these letters.
    pub fn constant(&self, formula: &Ast, choices: &[&str]) -> Constant {
        let is_atom = match formula {
            Ast::Number(number) => !number.is_negative(),
            other => matches!(other, Ast::Name(_)),
        };
        if is_atom && formula.to_string().len() <= INLINE {
            return Constant(self.model.spelling().formula(formula).latex(), None);
        }
        let letter = self.free(choices);
        let definition = self.formula(&format!("{letter} = "), formula, "");
        Constant(letter, Some(definition))
    }

    /// A long-run average, on display: of a payment per unit time, of those for moves, and of `further` terms.
    pub fn average(&self, limit: &str, rate: Option<&str>, moves: &str, further: &str) -> String {
        let (time, horizon, level) = (&self.time, &self.horizon, self.level());
        let running = rate.map(|rate| format!(r"\int_0^{{{horizon}}} {rate}({level})\,d{time} + "));
        format!(
            "\n\\[ \\{limit}_{{{horizon} \\to \\infty}} \\frac{{1}}{{{horizon}}}\\,\\mathrm{{E}}\\Bigl[ {}\\sum_{{{time} \\le {horizon}}} \
             {moves}(X_{{{time}-}}, {level}){further} \\Bigr], \\]\n",
            running.unwrap_or_default()
        )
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
