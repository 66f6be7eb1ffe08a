//! The figures of a policy that moves one way, in the long run.

use serde_json::{Value, json};

use super::Evaluation;
use crate::kernel::certificate::evaluation::{Frequency, Payments, PolicyFacts, PolicyFigures};
use crate::kernel::control::policy::task::Policy;
use crate::report::findings::Enclosure;
use crate::report::headline::free_right_end;
use crate::report::json::annotate;
use crate::report::layout::{Page, interval};
use crate::statement::Ast;
use crate::words::Words;

pub struct OfPair<'a> {
    pub of: &'a Evaluation<'a>,
    pub policy: &'a Policy<Ast>,
    pub found: &'a PolicyFacts,
}

impl OfPair<'_> {
    fn levels(&self) -> Option<[String; 2]> {
        self.policy.levels().map(|levels| self.of.levels(levels))
    }

    /// The kind of policy, and its stationary density, where T is the cycle length.
    fn kind(&self) -> (&'static str, &'static str) {
        match self.policy {
            Policy::Standard(_) => ("standard", self.of.model.words().density),
            Policy::Delayed(_) => ("delayed", "2 m(x) S(a, min(max(x, y), z)] / T"),
            Policy::JustInTime => ("just_in_time", "m(x) / M(a, b)"),
        }
    }

    pub fn json(&self) -> Value {
        let mut report = json!(self.found);
        let ([y, z], (kind, formula)) =
            (self.levels().map_or([None, None], |levels| levels.map(Some)), self.kind());
        let mut policy = json!({"kind": kind, "y": y, "z": z});
        annotate(&mut policy, self.of.verdict());
        annotate(&mut policy, report["policy"].take());
        policy["density"] =
            json!({"formula": formula, "points": policy["density"]["points"].take()});
        report["policy"] = policy;
        report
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
        let (reflects, unbounded) = (self.policy.reflects(), Some("not shown to be finite"));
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

    pub fn write(&self, page: &mut Page) {
        let (verdict, figures) = (self.of.verdict(), &self.found.policy);
        page.heading(&match (self.levels(), self.policy) {
            (Some([y, z]), Policy::Delayed(_)) => {
                format!("After reflecting, order up to {z} on rising to {y}")
            }
            (Some([y, z]), _) => {
                let Words { trigger, target, .. } = self.of.model.words();
                format!("Policy: {trigger} {y}, and {target} {z}")
            }
            (None, _) => "Order just in time, by reflection alone".to_owned(),
        });
        page.verdict("", verdict.status(), verdict.reason());
        if figures.ruling.is_proved() {
            self.write_figures(page, figures);
            free_right_end(self.of.model, self.of.facts)
                .iter()
                .for_each(|remark| page.paragraph(remark));
            page.heading(&format!("Stationary density {}", self.kind().1));
            for point in &figures.density.points {
                page.row(&format!("x = {:22}", point.x), &interval(&point.value));
            }
        }
    }
}
