//! What is best among all policies: the first thing that a report says.

use super::findings::{AllPolicies, Best, Class, Enclosure, Status};
use super::reasons::Wording;
use super::{Report, advice, kinds};
use crate::kernel::basis::clause::Clause;
use crate::kernel::certificate::facts::Facts;
use crate::model::Model;
use crate::number::decimal;
use crate::words::Words;

fn title(all: &AllPolicies, words: &Words, is_family: bool, policy: Option<String>) -> String {
    let Words { rule, acting, best_money, .. } = words;
    let best = match (all.verdict.status(), all.best) {
        (Status::Proved, Some(Best::Order | Best::Harvest)) if is_family => {
            format!("the best {rule}")
        }
        (Status::Proved, Some(Best::Order | Best::Harvest)) => format!("this {rule}"),
        (Status::Proved, Some(Best::NeverOrder | Best::NeverHarvest)) => format!("never {acting}"),
        (Status::Proved, Some(Best::Barrier)) => "a barrier".to_owned(),
        (Status::Proved, Some(_)) => match policy.filter(|_| !is_family) {
            Some(policy) => format!("this: {policy}"),
            None => format!("the best {rule}"),
        },
        (Status::Proved, None) => return format!("The {best_money} of any policy"),
        (Status::Refuted, _) => return words.unbounded.to_owned(),
        (Status::NotApplicable, _) => {
            return "Policies are not compared: the model breaks down inside its domain".to_owned();
        }
        (Status::Undecided, _) => return "Which policy is best among all is undecided".to_owned(),
    };
    format!("No policy does better than {best}")
}

/// What is assumed of the left end and of the right.
pub(super) fn remarks_on_ends(model: &Model, facts: &Facts<Enclosure>) -> [Option<String>; 2] {
    let class = facts.ends[0].class;
    let left = kinds::of(model).and_then(|kind| kind.remark_on_left_end(model.statement(), class));
    [left, free_right_end(model, facts).map(str::to_owned)]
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
        let all = self.facts.all_policies.as_ref()?;
        if all.ruling.reason.clause == Clause::BestOfSteadyPayers {
            return Some(
                "only those policies are admitted whose outlays grow at most in proportion to time",
            );
        }
        all.may_strand.then_some("a start too far from the best levels may be unable to do as well, since the moves from there may be forbidden")
    }

    pub(crate) fn wording(&self) -> Wording<'_> {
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
        let policy = kinds::of(&self.model)?.answer_in_words(self);
        Some(title(all, self.words(), self.model.is_family(), policy) + scope)
    }

    /// What a reader of the headline should know beside it, as whole sentences.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let Some(all) = &self.findings.all_policies else { return Vec::new() };
        let mut remarks =
            Vec::from_iter(remarks_on_ends(&self.model, &self.facts).into_iter().flatten());
        // A proved verdict says so itself.
        remarks.extend(
            self.caveat()
                .filter(|_| all.verdict.status() != Status::Proved)
                .map(|text| format!("Where a best rule is named, {text}.")),
        );
        remarks.extend(self.on_free_shortage());
        if all.verdict.status() == Status::NotApplicable {
            remarks.push(advice::on_breakdown(all.verdict.clause, &self.model).to_owned());
        }
        remarks
    }

    /// Where never ordering wins only because shortage is free: how to price it, or to avoid it.
    fn on_free_shortage(&self) -> Option<String> {
        let all =
            self.facts.all_policies.as_ref().filter(|all| all.best == Some(Best::NeverOrder))?;
        let (_, price) = decimal::outward(all.ruling.reason.quote.as_ref()?.range.as_ref()?, 3);
        let effect = match self.model.is_family() {
            true => String::new(),
            false => format!("; above {price}, never ordering loses"),
        };
        Some(format!(
            "That is because demand which finds no stock is lost for free. To price it, add `reflection = COST` \
             under [costs]{effect}. To forbid it, add left = \"absorbing\" under [process] and ruin = \"inf\" under [costs]."
        ))
    }

    /// That the answer holds though some condition is not proved, if that is so.
    pub(crate) fn standing(&self) -> Option<&'static str> {
        let is_proved = self.findings.all_policies.as_ref()?.verdict.status() == Status::Proved;
        let mut verdicts =
            self.findings.verdicts.as_ref()?.iter().map(|(_, verdict)| verdict.status());
        (is_proved && verdicts.any(|status| matches!(status, Status::Refuted | Status::Undecided)))
            .then_some(
                "The answer stands: its proof needs none of the conditions that are not proved.",
            )
    }
}
