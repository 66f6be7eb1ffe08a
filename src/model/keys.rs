//! Sorts the entries of a file under the keys that a model has.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::document::{Entry, SEVERAL_LINES, Value, is_part_of_a_formula};
use super::snippet::Snippet;
use super::{Error, scope};
use crate::syntax::{canonical_name, near_miss};

/// Words that people use for a key, and the key.
const SYNONYMS: [(&str, &str); 12] = [
    ("mu", "drift"),
    ("sigma", "diffusion"),
    ("volatility", "diffusion"),
    ("noise", "diffusion"),
    ("interval", "domain"),
    ("c0", "holding"),
    ("holding_cost", "holding"),
    ("c1", "ordering"),
    ("order", "ordering"),
    ("ordering_cost", "ordering"),
    ("params", "parameters"),
    ("title", "name"),
];

/// The keys of a section. Those of "" are `name` and the sections.
pub type Vocabulary = fn(&str) -> Vec<&'static str>;

/// A key as typed, and its value.
pub struct Field<'a> {
    pub key: Snippet<'a>,
    pub value: Value<'a>,
}

impl<'a> Field<'a> {
    /// The value, which must not be a list. `name` is the key's full name.
    pub fn text(&self, name: &str) -> Result<&Snippet<'a>, Error> {
        match &self.value {
            Value::Text(text) => Ok(text),
            Value::List(_, list) => Err(list
                .fault(name, "expected one value, not a list")
                .help("put a formula in quotes; give a range to a parameter under [parameters]")),
            Value::Table => Err(self.key.fault(name, "expected a value, not a section")),
        }
    }
}

pub struct Fields<'a> {
    keys_of: Vocabulary,
    /// By full name, such as `process.drift`. A section's header is under the section's name.
    named: BTreeMap<String, Field<'a>>,
    /// In the order of the file.
    pub parameters: Vec<Field<'a>>,
}

impl<'a> Fields<'a> {
    pub fn sort(entries: Vec<Entry<'a>>, keys_of: Vocabulary) -> Result<Self, Error> {
        let mut fields = Self { keys_of, named: BTreeMap::new(), parameters: Vec::new() };
        for Entry { mut path, value } in entries {
            let Some(key) = path.pop() else { continue };
            let section = path.first().map_or(Ok(""), |section| recognise(section, "", keys_of))?;
            if section == "parameters" {
                fields.parameters.push(Field { key, value });
                continue;
            }
            let known = recognise(&key, section, keys_of)?;
            let is_section = section.is_empty() && known != "name";
            if is_section && !matches!(value, Value::Table) {
                return Err(key.error(format!("`{known}` is a section: write [{known}]")));
            }
            let name =
                if section.is_empty() { known.to_owned() } else { format!("{section}.{known}") };
            if fields.named.contains_key(&name) && !is_section {
                return Err(key.error(format!("{name} is given twice")));
            }
            fields.named.insert(name, Field { key, value });
        }
        Ok(fields)
    }

    pub fn get(&self, name: &str) -> Option<&Field<'a>> {
        self.named.get(name)
    }

    /// Whether any key is given in `section`.
    pub fn has_keys_in(&self, section: &str) -> bool {
        self.first_in(section).is_some()
    }

    pub fn first_in(&self, section: &str) -> Option<&Field<'a>> {
        (self.keys_of)(section).iter().find_map(|key| self.get(&format!("{section}.{key}")))
    }

    /// The error for a key that `section` lacks.
    pub fn missing(&self, section: &str, what: &str, example: &str) -> Error {
        let message = format!("[{section}] needs {what}");
        let error = match self.get(section) {
            Some(header) => header.key.error(message),
            None => Error::new(message),
        };
        error.help(format!("add a line such as {example}"))
    }
}

/// A key or keyword without regard to case, ligatures or the choice of separator.
pub fn folded(text: &str) -> String {
    let text = text.trim().nfkc().collect::<String>().replace([' ', '-'], "_");
    canonical_name(&text).unwrap_or(text).to_lowercase()
}

/// The key of `section` that `typed` spells.
fn recognise(
    typed: &Snippet<'_>,
    section: &str,
    keys_of: Vocabulary,
) -> Result<&'static str, Error> {
    let keys = keys_of(section);
    if let Some(key) = keys.iter().find(|key| **key == typed.text) {
        return Ok(key);
    }
    let word = folded(&typed.text);
    let spells = |key: &&str| key.to_lowercase().replace('_', "") == word.replace('_', "");
    if let Some(key) = keys.iter().copied().find(spells) {
        return Ok(key);
    }
    let synonym = SYNONYMS.iter().find(|(other, key)| *other == word && keys.contains(key));
    let near = synonym.map(|(_, key)| *key).or_else(|| near_miss(&word, keys.iter().copied()));
    let home = keys_of("").into_iter().find(|other| keys_of(other).iter().any(spells));
    let help = match (near, home) {
        _ if is_part_of_a_formula(&typed.text) => SEVERAL_LINES.to_owned(),
        _ if let Some(advice) = scope::advice(&word) => advice.to_owned(),
        (Some(near), _) => format!("did you mean `{near}`?"),
        (None, Some(home)) => format!("it belongs under [{home}]"),
        (None, None) if word == "name" => "it belongs above the first section".to_owned(),
        (None, None) => format!("expected {}; constants go under [parameters]", keys.join(", ")),
    };
    let place = if section.is_empty() { String::new() } else { format!(" in [{section}]") };
    Err(typed.error(format!("unknown key `{}`{place}", typed.brief())).help(help))
}
