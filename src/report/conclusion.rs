//! What a reader may conclude from the verdicts, and no more.

use super::findings::{Cheapest, Status};
use super::{Condition, Report};
use crate::words::Words;

/// The hypotheses of Theorem 3.16.
const HYPOTHESES: [Condition; 4] =
    [Condition::Diffusion, Condition::Holding, Condition::Ordering, Condition::Monotone];

/// What follows beside the verdict on all policies.
pub fn sentences(report: &Report) -> Vec<String> {
    let is_judged = (report.words().condition)(Condition::Minimiser).is_some();
    if report.findings.verdicts.is_none() || !is_judged {
        return Vec::new();
    }
    let mut sentences = vec![among_pairs(report)];
    sentences.extend(why_uncited(report));
    sentences.extend(citations(report));
    sentences.extend(against_reflection(report).map(str::to_owned));
    sentences
}

/// The paper's results that apply, each with the class of policies in which it gives optimality.
pub fn cited(report: &Report) -> Vec<(String, &'static str)> {
    let Some(reach) = &report.facts.reach else { return Vec::new() };
    let name = |theorem| serde_json::json!(theorem).as_str().unwrap_or_default().to_owned();
    let classes = [
        (reach.within_a1, "within the class A1 of Definition 3.11"),
        (reach.among_all, "among all admissible policies"),
    ];
    classes.into_iter().filter_map(|(theorem, class)| Some((name(theorem?), class))).collect()
}

pub fn citations(report: &Report) -> Vec<String> {
    let sentence = |(theorem, class)| {
        format!("Cited: by {theorem} of the paper, the best (s,S) policy is optimal {class}.")
    };
    cited(report).into_iter().map(sentence).collect()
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

/// Why Theorem 3.16 is not cited, though there is a minimiser.
fn why_uncited(report: &Report) -> Option<String> {
    report.facts.reach.as_ref().filter(|reach| reach.within_a1.is_none())?;
    let listed = |status: Status| {
        let has =
            |it: &Condition| report.verdict(*it).is_some_and(|verdict| verdict.status() == status);
        let keys = HYPOTHESES
            .into_iter()
            .filter(has)
            .map(|it| format!("{} is {}", it.key(), status.key()));
        keys.reduce(|all, next| format!("{all}, {next}"))
    };
    let scope = if report.model.is_family() { " to every value in the ranges" } else { "" };
    Some(match (listed(Status::Refuted), listed(Status::Undecided)) {
        (Some(refuted), _) => format!("Theorem 3.16 does not apply{scope}: {refuted}."),
        (None, Some(open)) => format!("Theorem 3.16 is not cited: {open}."),
        (None, None) => "Theorem 3.16 is not cited: its proof needs G to have a finite slope at the \
            ends of the state space, and c0 to be infinite at an end that holds the stock. That was \
            not shown."
            .to_owned(),
    })
}
