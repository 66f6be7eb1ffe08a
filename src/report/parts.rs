//! Where the answers differ across a family.

use super::Condition;
use super::layout::{Page, interval};
use crate::report::findings::{Class, Enclosure, Part, Status};
use crate::syntax::Spelling;

/// Boxes listed for one outcome, and outcomes listed in the short report. The JSON has them all.
const BOXES: usize = 4;
const OUTCOMES: usize = 4;

/// The classes of `part` that are not the same in all of `parts`, each with its side.
pub fn differing_classes(part: &Part, parts: &[Part]) -> Vec<(&'static str, Class)> {
    let differs = |&i: &usize| parts.iter().any(|other| other.classes[i] != part.classes[i]);
    (0..2).filter(differs).map(|i| (["left", "right"][i], part.classes[i])).collect()
}

/// Likewise its statuses.
pub fn differing_statuses(part: &Part, parts: &[Part]) -> Vec<(Condition, Status)> {
    let differs = |verdict: &_| parts.iter().any(|other| !other.statuses.contains(verdict));
    part.statuses.iter().copied().filter(differs).collect()
}

/// The range of one parameter in a part.
pub fn range([from, to]: &[String; 2]) -> Enclosure {
    Enclosure(from.clone(), to.clone())
}

fn outcome(part: &Part, parts: &[Part]) -> String {
    let classes = differing_classes(part, parts).into_iter();
    let classes = classes.map(|(side, class)| format!("{side} end {}", class.key()));
    let statuses = differing_statuses(part, parts).into_iter().map(|(condition, status)| {
        format!("{} {}", condition.key(), status.key().replace('_', " "))
    });
    let best = parts.iter().any(|other| other.best != part.best).then(|| match part.best {
        Some(best) => format!("best of all policies: {}", best.key().replace('_', " ")),
        None => "no policy shown best of all".to_owned(),
    });
    let differences: Vec<String> = classes.chain(statuses).chain(best).collect();
    if differences.is_empty() { "as above".to_owned() } else { differences.join(", ") }
}

/// Grows `part` by `next` if the two share a whole face.
fn absorb(part: &mut Part, next: &Part) -> bool {
    let ranges = part.parameters.iter_mut().zip(&next.parameters);
    let mut differing = ranges.filter(|(ours, theirs)| ours != theirs);
    match (differing.next(), differing.next()) {
        (Some(((_, ours), (_, theirs))), None) if ours[1] == theirs[0] => {
            ours[1].clone_from(&theirs[1]);
            true
        }
        _ => false,
    }
}

/// The boxes, gathered by their answers, with neighbours joined.
pub fn groups(parts: &[Part]) -> Vec<Vec<Part>> {
    let mut groups: Vec<Vec<Part>> = Vec::new();
    for part in parts {
        let alike = |first: &Part| {
            first.classes == part.classes
                && first.statuses == part.statuses
                && first.best == part.best
        };
        match groups.iter_mut().find(|group| alike(&group[0])) {
            None => groups.push(vec![part.clone()]),
            Some(group) => {
                if !group.last_mut().is_some_and(|last| absorb(last, part)) {
                    group.push(part.clone());
                }
            }
        }
    }
    groups
}

pub fn write(page: &mut Page, parts: &[Part], is_verbose: bool) {
    let Some(first) = parts.first() else { return };
    page.heading("Across the ranges");
    let spelling = Spelling::new(first.parameters.iter().map(|(name, _)| name.as_str()));
    let bounds = |part: &Part| {
        let ranges = part.parameters.iter();
        let ranges = ranges
            .map(|(name, ends)| format!("{} in {}", spelling.name(name), interval(&range(ends))));
        ranges.collect::<Vec<_>>().join(", ")
    };
    let groups = groups(parts);
    for group in groups.iter().take(if is_verbose { usize::MAX } else { OUTCOMES }) {
        let outcome = outcome(&group[0], parts);
        if is_verbose {
            page.paragraph(&format!("{outcome}:"));
            group.iter().take(BOXES).for_each(|part| page.row("  ", &bounds(part)));
            if group.len() > BOXES {
                page.row("  ", &format!("and {} more, which --json lists", group.len() - BOXES));
            }
        } else {
            let more = if group.len() > 1 {
                format!(" and {} more", group.len() - 1)
            } else {
                String::new()
            };
            page.row("- ", &format!("{}{more}: {outcome}", bounds(&group[0])));
        }
    }
    if !is_verbose && groups.len() > OUTCOMES {
        page.row(
            "- ",
            &format!("and {} more outcomes, which --verbose lists", groups.len() - OUTCOMES),
        );
    }
}
