//! Whether the heading of a column speaks of a parameter that it does not spell.

use crate::syntax::{canonical_name, near_miss};

/// A name of this many letters counts even inside a longer word.
const DISTINCTIVE: usize = 4;

/// The runs of letters and of digits, in lower case. A capital after a small letter starts one.
fn words(heading: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for part in heading.split(|c: char| !c.is_alphanumeric()) {
        let mut previous = '_';
        for c in canonical_name(part).as_deref().unwrap_or(part).chars() {
            let is_boundary = previous == '_'
                || previous.is_numeric() != c.is_numeric()
                || previous.is_lowercase() && c.is_uppercase();
            if c != '_' {
                words.extend(is_boundary.then(String::new));
                words.last_mut().into_iter().for_each(|word| word.extend(c.to_lowercase()));
            }
            previous = c;
        }
    }
    words
}

/// The longest of `names` that `heading` holds, as `Lead Time (days)` holds `lead_time`.
pub fn held<'a>(heading: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let parts = words(heading);
    let whole = parts.concat();
    let mut cuts = vec![0];
    parts.iter().for_each(|word| cuts.push(cuts[cuts.len() - 1] + word.len()));
    let is_cut = |at: usize| cuts.binary_search(&at).is_ok();
    let is_held = |name: &&str| {
        let name = words(name).concat();
        let is_at = |&at: &usize| whole[at..].starts_with(&name) && is_cut(at + name.len());
        name.len() >= DISTINCTIVE && whole.contains(&name)
            || !name.is_empty() && cuts.iter().any(is_at)
    };
    names.filter(is_held).max_by_key(|name| name.len())
}

/// The one of `names` that `heading` misspells, with or without a unit in brackets.
pub fn misspelt<'a>(heading: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    near_miss(heading.split(['(', '[']).next().unwrap_or(heading).trim(), names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_among_units_and_in_any_style() {
        let found = |heading| held(heading, ["k", "k_1", "mu", "time", "lead_time"].into_iter());
        for (headings, name) in [
            ("lead_time (days)|Lead Time (days)|lead_time_weeks|avgLeadTime", Some("lead_time")),
            ("LEADTIMEDAYS|Lead-time, d|lead.time2", Some("lead_time")),
            ("k1 (EUR)|k₁ [€]|K 1|oldK1", Some("k_1")),
            ("μ per day|mu2024|Mu/day", Some("mu")),
            ("municipality|sku|stock 1|lead||%", None),
        ] {
            headings.split('|').for_each(|heading| assert_eq!(found(heading), name, "{heading}"));
        }
    }
}
