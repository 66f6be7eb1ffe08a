//! What the paper's theorems let a reader conclude from the verdicts, and no more.

use super::{Condition, Report};
use crate::kernel::findings::{Class, Status};
use crate::kernel::policy::Cheapest;

/// The hypotheses of Theorem 3.16.
const HYPOTHESES: [Condition; 4] =
    [Condition::Diffusion, Condition::Holding, Condition::Ordering, Condition::Monotone];

pub fn sentences(report: &Report) -> Vec<String> {
    let mut sentences = vec![among_ss_policies(report).to_owned()];
    if report.is_proved(Condition::Minimiser) {
        sentences.push(within_a1(report));
        let among_all = report.findings.extent.reach.as_ref().and_then(|reach| reach.among_all);
        sentences.extend(among_all.map(|result| {
            format!("Cited: the model meets the hypotheses of {result} of the paper, by which it is optimal among all admissible policies.")
        }));
    }
    sentences.extend(against_reflection(report).map(str::to_owned));
    sentences
}

fn among_ss_policies(report: &Report) -> &'static str {
    let family = report.model.is_family();
    match report.verdict(Condition::Minimiser).map(|verdict| verdict.status()) {
        Some(Status::Proved) if family => {
            "Proved: each model in the ranges has a policy that is best among (s,S) policies."
        }
        Some(Status::Proved) if report.is_proved(Condition::Unique) => {
            "Proved: this policy is the one best among (s,S) policies."
        }
        Some(Status::Proved) => {
            "Proved: some policy is best among (s,S) policies, and each such lies in the enclosures."
        }
        Some(Status::Refuted) if family => {
            "Proved: for some values in the ranges, every (s,S) policy is beaten by another."
        }
        Some(Status::Refuted) => "Proved: every (s,S) policy is beaten by another.",
        Some(Status::NotApplicable) => "The cost F of (3.15) is undefined, so nothing follows.",
        _ => "Whether a best (s,S) policy exists is undecided, so nothing follows.",
    }
}

fn against_reflection(report: &Report) -> Option<&'static str> {
    let Some(reflection) = &report.findings.extent.reflection else {
        let reflects = report.boundaries().left.class == Class::Regular
            && !report.model.statement().sticky
            && report.model.statement().domain[0].is_some();
        return (reflects && report.is_proved(Condition::Minimiser))
            .then_some("Policies that use the reflecting left end may be cheaper. Give a `reflection` cost to compare with them.");
    };
    Some(match reflection.cheapest {
        Cheapest::Standard => {
            "Proved: neither ordering just in time nor any delayed policy (sections 4.1.2 and 4.1.3) is cheaper."
        }
        Cheapest::JustInTime => {
            "Proved: ordering just in time (section 4.1.3) is cheaper than every (s,S) policy and every delayed one, so no (s,S) policy is optimal among all policies."
        }
        Cheapest::Undecided => {
            "Whether ordering just in time (section 4.1.3) is cheaper was not settled."
        }
    })
}

fn within_a1(report: &Report) -> String {
    let lacking: Vec<String> = HYPOTHESES
        .into_iter()
        .filter(|&condition| !report.is_proved(condition))
        .map(|condition| match report.verdict(condition).map(|verdict| verdict.status()) {
            Some(Status::Refuted) => format!("{} is refuted", condition.key()),
            _ => format!("{} is not proved", condition.key()),
        })
        .collect();
    if report.findings.extent.reach.as_ref().is_some_and(|reach| reach.within_a1.is_some()) {
        "Cited: by Theorem 3.16 of the paper, it is optimal within the class A1 of ordering \
         policies (Definition 3.11)."
            .to_owned()
    } else if lacking.is_empty() {
        "Theorem 3.16 is not cited: c1 was not shown to be C1 up to the ends of the state space."
            .to_owned()
    } else {
        format!("Theorem 3.16 does not apply: {}.", lacking.join(", "))
    }
}
