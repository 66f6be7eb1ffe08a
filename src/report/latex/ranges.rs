//! Where the answers differ across a family.

use super::{end_is, membership, quoted, standing, verdicts};
use crate::report::findings::Part;
use crate::report::{Report, parts};
use crate::syntax::Ast;

/// Boxes listed for one outcome.
const SHOWN: usize = 8;

/// One item for each outcome, with the boxes on which it is the outcome.
pub fn items(report: &Report) -> Vec<String> {
    let (all, spelling, statements) =
        (&report.findings.parts, report.model.spelling(), verdicts(report));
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
            Some(format!("{} {}", quoted(&statements.get(i)?.0), standing(status)))
        });
        let outcome = classes.chain(statuses).collect::<Vec<_>>().join(";\n");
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
