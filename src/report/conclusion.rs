//! What a reader may conclude from the verdicts, and no more.

use super::findings::{Cheapest, Status};
use super::words::Words;
use super::{Condition, Report};

/// The hypotheses of Theorem 3.16.
const HYPOTHESES: [Condition; 4] =
    [Condition::Diffusion, Condition::Holding, Condition::Ordering, Condition::Monotone];

pub fn sentences(report: &Report) -> Vec<String> {
    let mut sentences = vec![among_pairs(report)];
    let all_policies = report.findings.all_policies.as_ref().map(|all| &all.verdict);
    let proved = all_policies.filter(|verdict| verdict.status() == Status::Proved);
    sentences.extend(proved.map(|verdict| format!("Proved: {}.", verdict.reason())));
    if report.is_proved(Condition::Minimiser) && report.words().is_the_papers {
        sentences.push(within_a1(report));
        let among_all = report.facts.reach.as_ref().and_then(|reach| reach.among_all);
        sentences.extend(among_all.map(|result| {
            let result = serde_json::json!(result);
            format!("Cited: the model meets the hypotheses of {} of the paper, by which it is optimal among all admissible policies.", result.as_str().unwrap_or_default())
        }));
    }
    sentences.extend(against_reflection(report).map(str::to_owned));
    sentences
}

fn among_pairs(report: &Report) -> String {
    let Words { rule, rules, money, .. } = report.words();
    let family = report.model.is_family();
    match report.verdict(Condition::Minimiser).map(|verdict| verdict.status()) {
        Some(Status::Proved) if family => {
            format!("Proved: each model in the ranges has a policy that is best among {rules}.")
        }
        Some(Status::Proved) if report.is_proved(Condition::Unique) => {
            format!("Proved: this policy is the one best among {rules}.")
        }
        Some(Status::Proved) => {
            format!(
                "Proved: some policy is best among {rules}, and each such lies in the enclosures."
            )
        }
        Some(Status::Refuted) if family => {
            format!("Proved: for some values in the ranges, every {rule} is beaten by another.")
        }
        Some(Status::Refuted) => {
            format!("Proved: every {rule} is beaten by another.")
        }
        Some(Status::NotApplicable) => {
            format!("The long-run {money} is not defined for all pairs of levels.")
        }
        _ => format!("Whether a best {rule} exists is undecided."),
    }
}

fn against_reflection(report: &Report) -> Option<&'static str> {
    Some(match report.facts.reflection.as_ref()?.cheapest {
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
    let with = |status: Status| -> Vec<&str> {
        let has = |own: &Condition| {
            report.verdict(*own).is_some_and(|verdict| verdict.status() == status)
        };
        HYPOTHESES.into_iter().filter(has).map(Condition::key).collect()
    };
    let listed = |keys: Vec<&str>, word: &str| {
        keys.iter().map(|key| format!("{key} is {word}")).collect::<Vec<_>>().join(", ")
    };
    let scope = if report.model.is_family() { " to every value in the ranges" } else { "" };
    if report.facts.reach.as_ref().is_some_and(|reach| reach.within_a1.is_some()) {
        "Cited: by Theorem 3.16 of the paper, it is optimal within the class A1 of ordering \
         policies (Definition 3.11)."
            .to_owned()
    } else if !with(Status::Refuted).is_empty() {
        format!("Theorem 3.16 does not apply{scope}: {}.", listed(with(Status::Refuted), "refuted"))
    } else if !with(Status::Undecided).is_empty() {
        format!("Theorem 3.16 is not cited: {}.", listed(with(Status::Undecided), "undecided"))
    } else {
        "Theorem 3.16 is not cited: its proof needs G to have a finite slope at the ends of the \
         state space, and c0 to be infinite at an end that holds the stock. That was not shown."
            .to_owned()
    }
}
