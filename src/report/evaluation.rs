//! One policy's certified figures, as text and as JSON.

use serde_json::{Value, json};

use super::findings::{Enclosure, Verdict};
use super::headline::free_right_end;
use super::json::{annotate, framed};
use super::layout::{Page, interval};
use super::reasons::Wording;
use super::understood;
use crate::kernel::certificate::evaluation::Evaluated;
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::stated::{self, Display};
use crate::kernel::control::policy::task::Policy;
use crate::kernel::control::problem::bind;
use crate::model::Model;
use crate::number::decimal;
use crate::statement::Ast;

/// Each figure's JSON key and label. A report has the keys of an inventory or those of a harvest.
const ROWS: [(&str, &str); 15] = [
    ("cost", "cost per unit time"),
    ("reward", "reward per unit time"),
    ("holding_cost", "  holding"),
    ("running_reward", "  running"),
    ("ordering_cost", "  ordering"),
    ("harvest_reward", "  harvests"),
    ("reflection_cost", "  reflection"),
    ("gap", "behind the best pair by"),
    ("gap_to_best", "behind the best of all by"),
    ("cycle_length", "mean cycle length"),
    ("order_frequency", "orders per unit time"),
    ("harvest_frequency", "harvests per unit time"),
    ("reflection_rate", "reflection rate"),
    ("mean", "mean level"),
    ("backorder_probability", "chance of a back-order"),
];

/// A policy, with what was proved of it.
#[derive(Clone, Debug)]
pub struct Judged {
    pub policy: Policy<Ast>,
    pub evaluated: Evaluated,
    pub digits: u32,
}

pub struct Evaluation<'a> {
    pub model: &'a Model,
    pub judged: &'a Judged,
    /// For the gap to the best policy.
    pub facts: Option<&'a Facts>,
}

impl Evaluation<'_> {
    fn wording(&self) -> Wording {
        Wording::new(self.model, self.judged.digits)
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::new(&self.judged.evaluated.ruling, &self.wording())
    }

    fn levels(&self) -> Option<[String; 2]> {
        let scope = bind(self.model.statement(), &[]).ok().map(|(scope, _)| scope);
        let show = |level: &Ast| {
            let number = || Some(decimal::exact(scope.as_ref()?.constant(level).ok()?.number()?));
            number().unwrap_or_else(|| self.model.shown(level))
        };
        self.judged.policy.levels().map(|levels| levels.each_ref().map(show))
    }

    /// The kind of policy, and its stationary density, where T is the cycle length.
    fn kind(&self) -> (&'static str, &'static str) {
        match self.judged.policy {
            Policy::Standard(_) if self.model.statement().harvest.is_some() => {
                ("standard", "2 m(x) S[max(x, z), y] / T for x < y")
            }
            Policy::Standard(_) => ("standard", "2 m(x) S[y, min(x, z)] / T for x > y"),
            Policy::Delayed(_) => ("delayed", "2 m(x) S(a, min(max(x, y), z)] / T"),
            Policy::JustInTime => ("just_in_time", "m(x) / M(a, b)"),
        }
    }

    pub fn json(&self) -> Value {
        let show = Display {
            digits: self.judged.digits,
            is_harvest: self.model.statement().harvest.is_some(),
        };
        let mut report = stated::of_evaluation(&self.judged.evaluated, self.facts, show);
        let ([y, z], (kind, formula)) =
            (self.levels().map_or([None, None], |levels| levels.map(Some)), self.kind());
        let mut policy = json!({"kind": kind, "y": y, "z": z});
        annotate(&mut policy, self.verdict());
        annotate(&mut policy, report["policy"].take());
        policy["density"] =
            json!({"formula": formula, "points": policy["density"]["points"].take()});
        report["policy"] = policy;
        framed(self.model, report)
    }

    pub fn text(&self, colour: bool) -> String {
        let (wording, verdict, json) = (self.wording(), self.verdict(), self.json());
        let shown = |value: &Value| {
            let end = |index: usize| Some(value[index].as_str()?.to_owned());
            Some(interval(&Enclosure(end(0)?, end(1)?)))
        };
        let mut page = Page::new(self.model.name(), colour);
        page.heading(&match (self.levels(), &self.judged.policy) {
            (Some([y, z]), Policy::Delayed(_)) => {
                format!("After reflecting, order up to {z} on rising to {y}")
            }
            (Some([y, z]), _) if self.model.statement().harvest.is_some() => {
                format!("Cut down to {z} on rising to {y}")
            }
            (Some([y, z]), _) => format!("Order up to {z} on falling to {y}"),
            (None, _) => "Order just in time, by reflection alone".to_owned(),
        });
        page.verdict("", verdict.status(), verdict.reason());
        if self.judged.evaluated.figures.is_some() {
            for (key, label) in ROWS {
                let label = format!("{:26}", wording.voiced(label));
                match shown(&json["policy"][key]) {
                    _ if key.starts_with("reflection") && !self.judged.policy.reflects() => {}
                    Some(value) => page.row(&label, &value),
                    None if key == "mean" || key == "reflection_rate" => {
                        page.row(&label, "not shown to be finite")
                    }
                    None => {}
                }
            }
            let remark = self.facts.and_then(|facts| free_right_end(self.model, facts));
            remark.iter().for_each(|remark| page.paragraph(remark));
            page.heading(&format!("Stationary density {}", self.kind().1));
            for point in json["policy"]["density"]["points"].as_array().into_iter().flatten() {
                let x = point["x"].as_str().unwrap_or_default();
                page.row(&format!("x = {x:22}"), &shown(&point["value"]).unwrap_or_default());
            }
        }
        understood::write(&mut page, self.model);
        page.finish()
    }
}
