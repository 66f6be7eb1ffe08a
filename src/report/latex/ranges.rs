//! Where the answers differ across a family.

use super::{end_is, in_sentence, membership, quoted, standing};
use crate::report::findings::{Best, Part};
use crate::report::{Report, parts, summary};
use crate::syntax::Ast;

/// Boxes listed for one outcome.
const SHOWN: usize = 8;

fn best_of_all(best: Option<Best>) -> &'static str {
    match best {
        Some(Best::Order) => "an (s,S) policy is best among all policies",
        Some(Best::Harvest) => "a rule with two levels is best among all policies",
        Some(Best::NeverOrder) => "never ordering is best among all policies",
        Some(Best::NeverHarvest) => "never harvesting is best among all policies",
        Some(Best::Barrier) => "a barrier is best among all policies",
        None => "no policy is shown to be best among all",
    }
}

/// One item for each outcome, with the boxes on which it is the outcome.
pub fn items(report: &Report) -> Vec<String> {
    let (all, spelling) = (&report.facts.parts, report.model.spelling());
    let row = |part: &Part| {
        let ranges = part.parameters.iter();
        let ranges = ranges.map(|(name, range)| {
            membership(&Ast::Name(spelling.name(name)).latex(), &parts::range(range))
        });
        format!("\\item[] {}\n", ranges.collect::<Vec<_>>().join(",\n"))
    };
    let item = |group: Vec<Part>| {
        let classes = parts::own_classes(&group[0], all).into_iter();
        let classes = classes.map(|(side, class)| format!("the {side} end is {}", end_is(class)));
        let statuses =
            parts::own_statuses(&group[0], all).into_iter().filter_map(|(condition, status)| {
                let statement = in_sentence(summary::statement(report, condition)?);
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
