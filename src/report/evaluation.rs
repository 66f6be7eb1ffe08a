//! One policy's certified figures, as text and as JSON.

use serde_json::{Value, json};

use super::findings::{Enclosure, Verdict};
use super::headline::free_right_end;
use super::json::{annotate, framed};
use super::layout::{Page, interval};
use super::reasons::Wording;
use super::understood;
use super::words::Words;
use crate::kernel::certificate::evaluation::{Frequency, Payments, PolicyFacts, PolicyFigures};
use crate::kernel::certificate::facts::Facts;
use crate::kernel::control::policy::task::Policy;
use crate::kernel::control::problem::bind;
use crate::model::Model;
use crate::number::decimal;
use crate::statement::Ast;

/// A policy, with what was proved of it.
#[derive(Clone, Debug)]
pub struct Judged {
    pub policy: Policy<Ast>,
    pub found: PolicyFacts,
    pub digits: u32,
}

pub struct Evaluation<'a> {
    pub model: &'a Model,
    pub judged: &'a Judged,
    pub facts: &'a Facts<Enclosure>,
}

impl Evaluation<'_> {
    fn wording(&self) -> Wording<'_> {
        Wording::new(self.model, self.judged.digits)
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::new(&self.judged.found.policy.ruling, &self.wording())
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
            Policy::Standard(_) => ("standard", Words::of(&self.model.statement().kind).density),
            Policy::Delayed(_) => ("delayed", "2 m(x) S(a, min(max(x, y), z)] / T"),
            Policy::JustInTime => ("just_in_time", "m(x) / M(a, b)"),
        }
    }

    pub fn json(&self) -> Value {
        let mut report = json!(self.judged.found);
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

    fn write_figures(&self, page: &mut Page, figures: &PolicyFigures) {
        let mut row = |label: &str, figure: &Option<Enclosure>, otherwise: Option<&str>| {
            let text = figure.as_ref().map(interval).or(otherwise.map(str::to_owned));
            text.iter().for_each(|text| page.row(&format!("{label:26}"), text));
        };
        let payments = match &figures.payments {
            Payments::Costs { cost, holding_cost, ordering_cost } => [
                ("cost per unit time", cost),
                ("  holding", holding_cost),
                ("  ordering", ordering_cost),
            ],
            Payments::Rewards { reward, running_reward, harvest_reward } => [
                ("reward per unit time", reward),
                ("  running", running_reward),
                ("  harvests", harvest_reward),
            ],
        };
        payments.into_iter().for_each(|(label, figure)| row(label, figure, None));
        let (reflects, unbounded) = (self.judged.policy.reflects(), Some("not shown to be finite"));
        if reflects {
            row("  reflection", &figures.reflection_cost, None);
        }
        row("behind the best pair by", &figures.gap, None);
        row("behind the best of all by", &figures.gap_to_best, None);
        row("mean cycle length", &figures.cycle_length, None);
        match &figures.frequency {
            Frequency::Orders(frequency) => row("orders per unit time", frequency, None),
            Frequency::Harvests(frequency) => row("harvests per unit time", frequency, None),
        }
        if reflects {
            row("reflection rate", &figures.reflection_rate, unbounded);
        }
        row("mean level", &figures.mean, unbounded);
        row("chance of a back-order", &figures.backorder_probability, None);
    }

    pub fn text(&self, colour: bool) -> String {
        let (verdict, figures) = (self.verdict(), &self.judged.found.policy);
        let mut page = Page::new(self.model.name(), colour);
        page.heading(&match (self.levels(), &self.judged.policy) {
            (Some([y, z]), Policy::Delayed(_)) => {
                format!("After reflecting, order up to {z} on rising to {y}")
            }
            (Some([y, z]), _) => {
                let Words { trigger, target, .. } = Words::of(&self.model.statement().kind);
                format!("Policy: {trigger} {y}, and {target} {z}")
            }
            (None, _) => "Order just in time, by reflection alone".to_owned(),
        });
        page.verdict("", verdict.status(), verdict.reason());
        if figures.ruling.is_proved() {
            self.write_figures(&mut page, figures);
            free_right_end(self.model, self.facts).iter().for_each(|remark| page.paragraph(remark));
            page.heading(&format!("Stationary density {}", self.kind().1));
            for point in &figures.density.points {
                page.row(&format!("x = {:22}", point.x), &interval(&point.value));
            }
        }
        understood::write(&mut page, self.model);
        page.finish()
    }
}
