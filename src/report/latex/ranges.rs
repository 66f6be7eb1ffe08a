//! Where the answers differ across a family.

use super::{end_is, in_sentence, membership, quoted, standing};
use crate::report::findings::Part;
use crate::report::{Condition, Report, parts, summary};
use crate::syntax::Ast;

/// Boxes listed for one outcome.
const SHOWN: usize = 8;

fn best_of_all(key: Option<&str>) -> &'static str {
    match key {
        Some("order") => "an (s,S) policy is best among all policies",
        Some("harvest") => "a rule with two levels is best among all policies",
        Some("never_order") => "never ordering is best among all policies",
        Some("never_harvest") => "never harvesting is best among all policies",
        Some("barrier") => "a barrier is best among all policies",
        _ => "no policy is shown to be best among all",
    }
}

/// One item for each outcome, with the boxes on which it is the outcome.
pub fn items(report: &Report) -> Vec<String> {
    let (all, spelling) = (&report.findings.parts, report.model.spelling());
    let row = |part: &Part| {
        let ranges = part.parameters.iter();
        let ranges =
            ranges.map(|(name, range)| membership(&Ast::Name(spelling.name(name)).latex(), range));
        format!("\\item[] {}\n", ranges.collect::<Vec<_>>().join(",\n"))
    };
    let item = |group: Vec<Part>| {
        let classes = parts::own_classes(&group[0], all).into_iter();
        let classes = classes.map(|(side, class)| format!("the {side} end is {}", end_is(class)));
        let statuses = parts::own_statuses(&group[0], all).into_iter().filter_map(|(i, status)| {
            let statement = in_sentence(summary::statement(report, Condition::ALL[i])?);
            Some(format!("{} {}", quoted(&statement), standing(status)))
        });
        let differs = all.iter().any(|other| other.best != group[0].best);
        let best = differs.then(|| best_of_all(group[0].best).to_owned());
        let outcome =
            best.into_iter().chain(classes).chain(statuses).collect::<Vec<_>>().join(";\n");
        let mut rows: String = group.iter().take(SHOWN).map(row).collect();
        if let left @ 1.. = group.len().saturating_sub(SHOWN) {
            rows += &format!("\\item[] and {left} more boxes, which the certificate lists\n");
        }
        format!(
            "For all values in\n\\begin{{itemize}}\\raggedright\n{rows}\\end{{itemize}}\n{outcome}."
        )
    };
    parts::groups(all).into_iter().map(item).collect()
}
