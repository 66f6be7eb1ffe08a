//! Which parameter, variable or product of them a typed word means.

use std::collections::{BTreeMap, BTreeSet};

use super::{advice, greek, plain_text};
use crate::limits;

/// The one spelling of a name: `μ`, `\mu` and `mu` give `mu`; `k₁` and `k_{1}` give `k_1`.
///
/// `None` if `text` is not a name.
pub fn canonical_name(text: &str) -> Option<String> {
    let word: Vec<char> = plain_text(text)?.trim().chars().collect();
    let valid = word.first().is_some_and(|&c| starts_word(c)) && word.iter().all(|&c| in_word(c));
    valid.then(|| greek::spell(&word))
}

pub(super) fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn in_word(c: char) -> bool {
    starts_word(c) || c.is_ascii_digit()
}

/// The parameters that a formula may use.
#[derive(Clone, Debug, Default)]
pub struct Names {
    exact: BTreeSet<String>,
    /// By [`loose`] spelling; `None` where two names share it.
    loose: BTreeMap<String, Option<String>>,
}

/// A spelling in which `k_1` is `k1` and `varphi` is `phi`.
fn loose(name: &str) -> String {
    let variant = name.strip_prefix("var").filter(|letter| greek::letter(letter).is_some());
    variant.unwrap_or(name).replace('_', "")
}

impl Names {
    /// Adds a name in its canonical spelling. False if it is there already.
    pub fn insert(&mut self, name: &str) -> bool {
        let new = self.exact.insert(name.to_owned());
        if new {
            let entry = self.loose.entry(loose(name));
            entry.and_modify(|shared| *shared = None).or_insert_with(|| Some(name.to_owned()));
        }
        new
    }

    /// The declared name that `name` spells.
    pub fn resolve(&self, name: &str) -> Option<&str> {
        let exact = self.exact.get(name).map(String::as_str);
        exact.or_else(|| self.loose.get(&loose(name))?.as_deref())
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.exact.iter().map(String::as_str)
    }
}

/// The names in force while a formula is read.
#[derive(Clone, Copy)]
pub(super) enum Context<'a> {
    /// Any name stands.
    Open,
    Declared {
        parameters: &'a Names,
        variables: &'a [&'a str],
    },
}

impl<'a> Context<'a> {
    /// The parameter or variable that `name` spells.
    pub fn declared(self, name: &str) -> Option<&'a str> {
        let Self::Declared { parameters, variables } = self else { return None };
        variables.iter().copied().find(|v| *v == name).or_else(|| parameters.resolve(name))
    }

    /// Whether the formula is the cost of an order or the reward of a harvest.
    pub fn prices_an_action(self) -> bool {
        matches!(self, Self::Declared { variables: ["y", "z"], .. })
    }

    fn starts_a_parameter(self, piece: &[char]) -> bool {
        let Self::Declared { parameters, .. } = self else { return false };
        let mut start = greek::spell(piece);
        start.retain(|c| c != '_');
        let mut from_here = parameters.loose.range::<String, _>(&start..);
        from_here.next().is_some_and(|(name, _)| name.starts_with(&start))
    }

    /// Reads `word` as names written side by side, such as `σx` or `k_3x`, and gives where each
    /// ends. `raised` says that a power follows, so that the last may be `e`.
    ///
    /// Plain letters are split only around a variable: `cb` is more likely a parameter that
    /// was never defined than `c*b`.
    pub fn split(self, word: &[char], raised: bool) -> Split {
        let is_name = |from: usize, to: usize| match &word[from..to] {
            ['e'] if raised && to == word.len() => true,
            ['π'] => true,
            piece => {
                piece[0] != '_'
                    && piece[piece.len() - 1] != '_'
                    && self.declared(&greek::spell(piece)).is_some()
            }
        };
        // For each position: the number of ways to split the rest (up to two), and one next cut.
        let mut ways = [(0, 0); limits::NAME_LENGTH + 1];
        ways[word.len()].0 = 1;
        for from in (0..word.len()).rev() {
            for to in from + 1..=word.len() {
                if to > from + 1 && !self.starts_a_parameter(&word[from..to]) {
                    break;
                }
                if ways[to].0 > 0 && ways[from].0 < 2 && is_name(from, to) {
                    ways[from] = (ways[from].0 + ways[to].0, to);
                }
            }
        }
        match ways[0].0 {
            0 => return Split::None,
            1 => {}
            _ => return Split::Several,
        }
        let next = |&cut: &usize| (cut < word.len()).then(|| ways[cut].1);
        let cuts: Vec<usize> = std::iter::successors(Some(0), next).collect();
        let mut pieces = cuts.windows(2).map(|cut| &word[cut[0]..cut[1]]);
        let doubled =
            word.windows(2).any(|pair| matches!(pair, ['x', 'x'] | ['y', 'y'] | ['z', 'z']));
        let marked = word.iter().any(|c| !c.is_ascii_alphabetic())
            || pieces.any(|piece| matches!(piece, ['x' | 'y' | 'z' | 'e']));
        if marked && !doubled { Split::One(cuts) } else { Split::None }
    }

    /// The message and help for a name that means nothing here.
    pub fn unknown(self, name: &str, called: bool) -> (String, String) {
        let (parameters, variables) = match self {
            Self::Open => (Vec::new(), &[][..]),
            Self::Declared { parameters, variables } => (parameters.iter().collect(), variables),
        };
        advice::unknown(name, called, &parameters, variables)
    }
}

/// The ways to read a word as a product.
pub(super) enum Split {
    None,
    /// The cuts, from 0 to the word's length.
    One(Vec<usize>),
    Several,
}
