//! The report for a reader: the policy, each condition, and what follows from them.

use super::layout::{Page, class_name, interval, rounded};
use super::{Condition, Report, claims, conclusion, extent, parts, understood};
use crate::kernel::basis::clause::Clause;
use crate::kernel::certificate::facts::Barrier;
use crate::report::findings::{Best, Enclosure, Optimum, Status};

fn label(condition: Condition, is_harvest: bool) -> &'static str {
    match condition {
        Condition::Minimiser if is_harvest => "     best pair",
        Condition::Qvi if is_harvest => "     qvi",
        Condition::Diffusion => "2.1  diffusion",
        Condition::Holding => "2.3a holding",
        Condition::Ordering => "2.3b ordering",
        Condition::Minimiser => "     minimiser",
        Condition::Unique => "     unique",
        Condition::Monotone => "3.8  monotone",
        Condition::Qvi => "3.35 qvi",
    }
}

/// Seven digits of an enclosed value, if the enclosure is narrow enough to fix them.
fn approximately(Enclosure(low, high): &Enclosure) -> Option<String> {
    let (low, high) = (low.parse::<f64>().ok()?, high.parse::<f64>().ok()?);
    let narrow = low.is_normal() && high - low <= 1e-7 * low.abs();
    narrow.then(|| rounded(f64::midpoint(low, high), 7))
}

/// A labelled value: exact, to seven digits beside its enclosure, or as its enclosure alone.
fn write_value(page: &mut Page, label: &str, value: &Enclosure) {
    let text = match approximately(value) {
        _ if value.0 == value.1 => format!("= {}", value.0),
        Some(short) => format!("~ {short:12} in {}", interval(value)),
        None => format!("in {}", interval(value)),
    };
    page.row(&format!("{label:24}"), &text);
}

const LEVELS: [&str; 2] = [
    "<order on falling to  y*|harvest on rising to y*>",
    "<order up to          z*|cut down to          z*>",
];
const MONEY: &str = "<cost|reward> per unit time";

impl Report {
    pub(crate) fn text(&self, colour: bool) -> String {
        if let Some(evaluation) = self.evaluation() {
            return evaluation.text(colour);
        }
        let mut page = Page::new(self.model.name(), colour);
        let certified = self.findings.verdicts.is_some();
        if certified {
            self.write_best(&mut page);
            extent::write_reflection(&mut page, self);
            self.write_conditions(&mut page);
            extent::write_martingale(&mut page, self);
        }
        self.write_boundaries(&mut page);
        claims::write(&mut page, self);
        parts::write(&mut page, &self.facts.parts);
        if certified {
            page.heading("Conclusion");
            conclusion::sentences(self).iter().for_each(|sentence| page.paragraph(sentence));
        }
        understood::write(&mut page, &self.model);
        page.finish()
    }

    /// What is best among all policies, and then among pairs if that is something else.
    fn write_best(&self, page: &mut Page) {
        let (Some(headline), Some(all)) = (self.headline(), &self.findings.all_policies) else {
            return;
        };
        let wording = self.wording();
        page.heading(&headline);
        match (all.value(), &self.facts.barrier) {
            _ if matches!(all.best, Some(Best::Order | Best::Harvest)) => self.write_pair(page),
            (Some(_), Some(barrier)) if all.best == Some(Best::Barrier) => {
                self.write_barrier(page, barrier)
            }
            (Some(money), _) => write_value(page, &wording.voiced(MONEY), money),
            (None, _) => {}
        }
        page.verdict("", all.verdict.status(), all.verdict.reason());
        self.remarks().iter().for_each(|remark| page.paragraph(remark));
        if !matches!(all.best, Some(Best::Order | Best::Harvest)) {
            page.heading(&wording.voiced(self.heading_of_pairs()));
            self.write_pair(page);
        }
        if let Some(barrier) =
            self.facts.barrier.as_ref().filter(|_| all.best != Some(Best::Barrier))
        {
            page.heading("Best barrier");
            self.write_barrier(page, barrier);
        }
        if let Some(found) = &self.facts.best_found {
            page.heading("Best policy found, which is not shown to be the best");
            let labels = LEVELS.map(|label| wording.voiced(label).replace('*', " "));
            labels
                .iter()
                .zip([&found.y, &found.z])
                .for_each(|(label, level)| write_value(page, label, level));
            write_value(page, &wording.voiced(MONEY), found.money.amount());
        }
    }

    fn heading_of_pairs(&self) -> &'static str {
        match (self.verdict(Condition::Minimiser).map(|own| own.status()), self.model.is_family()) {
            (Some(Status::Proved), true) => {
                "Best <(s,S) policy|harvest rule>, for every value in the ranges"
            }
            (Some(Status::Proved), false) => "Best <(s,S) policy|harvest rule>",
            (Some(Status::Refuted), true) => {
                "Not every model here has a best <(s,S) policy|pair of levels>"
            }
            (Some(Status::Refuted), false) => "No <(s,S) policy|pair of levels> is best",
            (Some(Status::NotApplicable), _) => {
                "No best <(s,S) policy: the cost F|pair of levels: its reward rate> is not defined for all pairs"
            }
            _ => "No best <(s,S) policy|pair of levels> is established",
        }
    }

    fn write_pair(&self, page: &mut Page) {
        let Some(optimum @ Optimum { y, z, cycle_length, .. }) = self.optimum() else { return };
        let rows = [
            (LEVELS[0], y),
            (LEVELS[1], z),
            ("<cost per unit time   F*|reward per unit time>", optimum.money()),
            ("mean cycle length", cycle_length),
        ];
        let wording = self.wording();
        rows.into_iter()
            .for_each(|(label, value)| write_value(page, &wording.voiced(label), value));
    }

    fn write_barrier(&self, page: &mut Page, barrier: &Barrier<Enclosure>) {
        let wording = self.wording();
        write_value(
            page,
            &wording.voiced("<top the stock up at|skim the stock at>"),
            &barrier.level,
        );
        write_value(page, &wording.voiced(MONEY), barrier.money.amount());
    }

    fn write_conditions(&self, page: &mut Page) {
        page.heading("Conditions");
        for &condition in Condition::ALL {
            let Some(verdict) = self.verdict(condition) else { continue };
            if verdict.clause == Clause::IsInventory {
                continue;
            }
            let mut text = verdict.reason().to_owned();
            if !verdict.witness().is_empty() {
                let levels: Vec<String> = verdict.witness().iter().map(interval).collect();
                text += &format!(" (witness: {})", levels.join(", "));
            }
            page.verdict(
                &format!("{:16}", label(condition, self.model.is_harvest())),
                verdict.status(),
                &text,
            );
        }
    }

    fn write_boundaries(&self, page: &mut Page) {
        page.heading("Boundaries");
        for (side, end) in [("left", &self.boundaries().left), ("right", &self.boundaries().right)]
        {
            let attraction = match end.attracting {
                Some(true) => ", attracting",
                Some(false) => ", not attracting",
                None => "",
            };
            let text = format!("{}{attraction}: {}", class_name(end.class), end.reason);
            page.row(&format!("{side:7}"), text.trim_end_matches([':', ' ']));
        }
    }
}
