//! Lemma 3.15 and the comparison with ordering just in time, for a reader.

use super::Report;
use super::layout::{Page, interval};
use crate::report::findings::Cheapest;

/// Comes right after the policy, since it can overturn it.
pub fn write_reflection(page: &mut Page, report: &Report) {
    let Some(reflection) = &report.facts.reflection else { return };
    page.heading(match reflection.cheapest {
        Cheapest::Standard => "Using the reflecting end is dearer",
        Cheapest::JustInTime => "Ordering just in time is cheaper than every (s,S) policy",
        Cheapest::Undecided => "Using the reflecting end may be cheaper",
    });
    let rows = [
        ("just-in-time cost       ", &reflection.just_in_time_cost),
        ("break-even reflection   ", &reflection.break_even),
    ];
    for (label, value) in rows {
        value.iter().for_each(|value| page.row(label, &format!("in {}", interval(value))));
    }
    if reflection.cheapest == Cheapest::Undecided || reflection.just_in_time_cost.is_none() {
        page.paragraph(&report.wording().reason(&reflection.reason));
    }
}

pub fn write_martingale(page: &mut Page, report: &Report) {
    let Some(martingale) = &report.findings.martingale else { return };
    page.heading("Hypotheses of Lemma 3.15");
    for (label, verdict) in
        ["(a)  ", "(b)  ", "(c)  "].into_iter().zip([&martingale.a, &martingale.b, &martingale.c])
    {
        page.verdict(label, verdict.status(), verdict.reason());
    }
}
