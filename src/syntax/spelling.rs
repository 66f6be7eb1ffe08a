//! Names for a reader, who must not take one for another, for a constant or for an operator.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::argument::call;
use super::catalogue::is_infinity;
use super::{Ast, Function, Role, latex};

/// How the names of one model are shown.
#[derive(Clone, Debug)]
pub struct Spelling(BTreeMap<String, String>);

/// Pi, for a formula in which a parameter has that name.
pub(super) fn pi_by_another_name() -> Ast {
    Ast::Product(vec![(Role::Factor, 4.into()), (Role::Factor, call(Function::Atan, 1.into()))])
}

/// ASCII, or a Latin letter with an accent or a stroke.
fn is_latin(c: char) -> bool {
    let accented = ('À'..='ſ').contains(&c) && c.nfd().next().is_some_and(|base| base.is_ascii());
    c.is_ascii() || accented || "ßæÆøØłŁ".contains(c)
}

/// Cyrillic, hiragana, Chinese and Korean letters: visible, and written from left to right.
fn is_legible(c: char) -> bool {
    matches!(c, 'а'..='я' | 'А'..='Я' | 'ё' | 'ぁ'..='ゖ' | '\u{4e00}'..='\u{9fff}' | '가'..='힣')
}

/// A Latin name as it is, and one in another script between backquotes. Where scripts mix, or a
/// letter may be invisible, code points stand for all that is not Latin.
fn legible(name: &str) -> String {
    let foreign = |c: char| is_legible(c) || c.is_ascii_digit() || c == '_';
    if name.chars().all(is_latin) && !is_infinity(name) {
        return name.to_owned();
    }
    let plain = name.chars().all(foreign);
    let letter = |c: char| match plain || is_latin(c) {
        true => c.to_string(),
        false => format!("[U+{:04X}]", u32::from(c)),
    };
    format!("`{}`", name.chars().map(letter).collect::<String>())
}

impl Spelling {
    /// `names` are all that the model has, apart from x, y and z.
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut alike: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        names.for_each(|name| alike.entry(latex::name(name)).or_default().push(name));
        let mut shown = BTreeMap::new();
        for group in alike.into_values() {
            for &name in &group {
                // `k1` and `k_1` are typeset alike, unless they are quoted.
                let text = legible(name);
                let quote = group.len() > 1 && text == name;
                shown.insert(name.to_owned(), if quote { format!("`{name}`") } else { text });
            }
        }
        Self(shown)
    }

    pub fn name(&self, name: &str) -> String {
        self.0.get(name).cloned().unwrap_or_else(|| legible(name))
    }

    /// A tree whose text and LaTeX read as `formula`. It serves for printing only.
    pub fn formula(&self, formula: &Ast) -> Ast {
        self.constants(formula).rewritten(&|part| match part {
            Ast::Name(name) => Some(Ast::Name(self.name(name))),
            _ => None,
        })
    }

    /// The same formula, with another form for a constant whose name a parameter has.
    pub fn constants(&self, formula: &Ast) -> Ast {
        formula.rewritten(&|part| match part {
            Ast::E if self.0.contains_key("e") => Some(call(Function::Exp, 1.into())),
            Ast::Pi if self.0.contains_key("pi") => Some(pi_by_another_name()),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_passes_for_another_or_for_a_constant() {
        let table = [
            ("coût", "coût"),
            ("\u{445}", "`\u{445}`"),
            ("库存", "`库存`"),
            ("k", "k"),
            ("k\u{3164}", "`k[U+3164]`"),
            ("\u{3164}", "`[U+3164]`"),
            ("\u{441}h", "`[U+0441]h`"),
            ("\u{5d0}", "`[U+05D0]`"),
            ("μ", "`[U+03BC]`"),
            ("mu", "mu"),
            ("inf", "`inf`"),
            ("k1", "`k1`"),
            ("k_1", "`k_1`"),
            ("ch", "`ch`"),
            ("c_h", "`c_h`"),
            ("e", "e"),
            ("pi", "pi"),
        ];
        let spelling = Spelling::new(table.iter().map(|(name, _)| *name));
        let named = table.map(|(name, shown)| (Ast::Name(name.to_owned()), shown));
        let others = [(Ast::E, "exp(1)"), (Ast::Pi, "4*atan(1)"), (Ast::Infinity, "inf")];
        let mut typeset = vec!["e".to_owned(), r"\pi".to_owned(), "x".to_owned()];
        for (formula, shown) in named.into_iter().chain(others) {
            let formula = spelling.formula(&formula);
            assert_eq!(formula.to_string(), shown);
            assert!(!typeset.contains(&formula.latex()), "{shown}");
            typeset.push(formula.latex());
        }
    }
}
