//! Where the answers differ across a family.

use super::layout::{Page, class_name, interval, status_key};
use crate::kernel::findings::{Part, Verdicts};

/// Boxes listed for one outcome. The JSON report has them all.
const SHOWN: usize = 4;

/// The answers of `part` that are not the same in all of `parts`.
fn outcome(part: &Part, parts: &[Part]) -> String {
    let classes = ["left", "right"].into_iter().zip(part.classes).enumerate();
    let classes = classes
        .filter(|&(i, (_, class))| parts.iter().any(|other| other.classes[i] != class))
        .map(|(_, (side, class))| format!("{side} end {}", class_name(class)));
    let statuses = Verdicts::KEYS.into_iter().zip(&part.statuses).enumerate();
    let statuses = statuses
        .filter(|&(i, (_, status))| parts.iter().any(|other| other.statuses.get(i) != Some(status)))
        .map(|(_, (key, status))| format!("{key} {}", status_key(*status).replace('_', " ")));
    let differences: Vec<String> = classes.chain(statuses).collect();
    if differences.is_empty() { "as above".to_owned() } else { differences.join(", ") }
}

/// Grows `part` by `next` if the two share a whole face.
fn absorb(part: &mut Part, next: &Part) -> bool {
    let ranges = part.parameters.iter_mut().zip(&next.parameters);
    let mut differing = ranges.filter(|(ours, theirs)| ours != theirs);
    match (differing.next(), differing.next()) {
        (Some(((_, ours), (_, theirs))), None) if ours.1 == theirs.0 => {
            ours.1.clone_from(&theirs.1);
            true
        }
        _ => false,
    }
}

pub fn write(page: &mut Page, parts: &[Part]) {
    if parts.is_empty() {
        return;
    }
    let mut groups: Vec<Vec<Part>> = Vec::new();
    for part in parts {
        let alike = |first: &Part| first.classes == part.classes && first.statuses == part.statuses;
        match groups.iter_mut().find(|group| alike(&group[0])) {
            None => groups.push(vec![part.clone()]),
            Some(group) => {
                if !group.last_mut().is_some_and(|last| absorb(last, part)) {
                    group.push(part.clone());
                }
            }
        }
    }
    page.heading("Across the ranges");
    for group in groups {
        page.paragraph(&format!("{}:", outcome(&group[0], parts)));
        for part in group.iter().take(SHOWN) {
            let ranges = part.parameters.iter();
            page.list("  ", ranges.map(|(name, range)| format!("{name} in {}", interval(range))));
        }
        if group.len() > SHOWN {
            page.row("  ", &format!("and {} more, which --json lists", group.len() - SHOWN));
        }
    }
}
