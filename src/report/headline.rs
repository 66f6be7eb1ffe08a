//! What is best among all policies: the first thing that a report says.

use super::findings::{AllPolicies, Best, Class, Enclosure, Status};
use super::reasons::Wording;
use super::words::Words;
use super::{Condition, Report};
use crate::kernel::certificate::facts::Facts;
use crate::model::Model;

fn title(all: &AllPolicies, words: &Words, is_family: bool) -> String {
    let Words { rule, acting, best_money, .. } = words;
    let best = match (all.verdict.status(), all.best) {
        (Status::Proved, Some(Best::Order | Best::Harvest)) if is_family => {
            format!("the best {rule}")
        }
        (Status::Proved, Some(Best::Order | Best::Harvest)) => format!("this {rule}"),
        (Status::Proved, Some(Best::NeverOrder | Best::NeverHarvest)) => format!("never {acting}"),
        (Status::Proved, Some(Best::Barrier)) => "a barrier".to_owned(),
        (Status::Proved, None) => return format!("The {best_money} of any policy"),
        (Status::Refuted, _) => return words.unbounded.to_owned(),
        (Status::NotApplicable, _) => {
            return "Policies are not compared: the model breaks down inside its domain".to_owned();
        }
        (Status::Undecided, _) => return "Which policy is best among all is undecided".to_owned(),
    };
    format!("No policy does better than {best}")
}

/// What is assumed of a regular right end, if the model has one for any values in its ranges.
pub(super) fn free_right_end(model: &Model, facts: &Facts<Enclosure>) -> Option<&'static str> {
    let in_parts = facts.parts.iter().map(|part| part.classes[1]);
    let is_regular = in_parts.chain([facts.ends[1].class]).any(|class| class == Class::Regular);
    (is_regular && model.statement().domain[1].is_some()).then_some(FREE_RIGHT_END)
}

pub(super) const FREE_RIGHT_END: &str = "The stock can reach its right end, and is taken to reflect there: what overflows is lost, and costs and earns nothing.";

impl Report {
    /// What limits the result on all policies to some starting levels, if anything does.
    pub(crate) fn caveat(&self) -> Option<&'static str> {
        self.facts.all_policies.as_ref()?.may_strand.then_some(
            "a start too far from the restart level may be unable to do as well, since some sizes are forbidden",
        )
    }

    pub(crate) fn wording(&self) -> Wording {
        Wording::new(&self.model, self.facts.digits)
    }

    /// The heading of what holds among all policies. `None` for the boundaries alone.
    pub(crate) fn headline(&self) -> Option<String> {
        let all = self.findings.all_policies.as_ref()?;
        let scope = match all.verdict.status() {
            Status::Proved if self.model.is_family() => ", for every value in the ranges",
            Status::Refuted if self.model.is_family() => ", for some values in the ranges",
            _ => "",
        };
        Some(title(all, self.words(), self.model.is_family()) + scope)
    }

    /// What a reader of the headline should know beside it, as whole sentences.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let Some(all) = &self.findings.all_policies else { return Vec::new() };
        let (statement, left) = (self.model.statement(), self.boundaries().left.class);
        let is_reached = left == Class::Regular && statement.domain[0].is_some();
        let mut remarks = Vec::new();
        if statement.harvest().is_some() && is_reached && !statement.sticky {
            let afterwards = match statement.harvest().is_some_and(|own| own.running.is_some()) {
                true => "the running reward at that end",
                false => "0",
            };
            remarks.push(format!(
                "The stock can reach its left end, and these figures take it to reflect there at no cost. If that end is ruin, \
                 every rule that keeps the stock below some level is ruined in the end, and its long-run reward is {afterwards}."
            ));
        }
        remarks.extend(free_right_end(&self.model, &self.facts).map(str::to_owned));
        // A proved verdict says so itself.
        remarks.extend(
            self.caveat()
                .filter(|_| all.verdict.status() != Status::Proved)
                .map(|text| format!("Where a best rule is named, {text}.")),
        );
        let is_free = statement.costs().is_some_and(|costs| costs.reflection.is_none());
        if all.best == Some(Best::NeverOrder) && is_reached && is_free {
            remarks.push("The left end reflects at no cost here. Give a `reflection` cost if unmet demand is not free.".to_owned());
        }
        let is_refuted = |own: &&Condition| {
            self.verdict(**own).is_some_and(|verdict| verdict.status() == Status::Refuted)
        };
        let papers = [
            Condition::Diffusion,
            Condition::Holding,
            Condition::Ordering,
            Condition::Monotone,
            Condition::Qvi,
        ];
        let refuted: Vec<&str> = papers.iter().filter(is_refuted).map(|own| own.key()).collect();
        if all.verdict.status() == Status::Proved && !refuted.is_empty() {
            let that = if refuted.len() == 1 { "that" } else { "those" };
            let scope = if self.model.is_family() { " for some values" } else { "" };
            remarks.push(format!(
                "Remark: the model fails {}{scope}, and this result does not need {that}.",
                refuted.join(", ")
            ));
        }
        remarks
    }
}
