//! The report for a reader: the policy, each condition, and what follows from them.

use super::layout::{Page, class_name, interval, rounded};
use super::{Condition, Report, claims, conclusion, extent, parts, understood};
use crate::kernel::findings::{Enclosure, Optimum, Status};

fn label(condition: Condition) -> &'static str {
    match condition {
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

impl Report {
    pub(crate) fn text(&self, colour: bool) -> String {
        let mut page = Page::new(self.model.name(), colour);
        let certified = self.findings.verdicts.is_some();
        if certified {
            self.write_policy(&mut page);
            extent::write_reflection(&mut page, &self.findings.extent);
            self.write_conditions(&mut page);
            extent::write_martingale(&mut page, &self.findings.extent);
        }
        self.write_boundaries(&mut page);
        claims::write(&mut page, &self.findings);
        parts::write(&mut page, &self.findings.parts);
        if certified {
            page.heading("Conclusion");
            conclusion::sentences(self).iter().for_each(|sentence| page.paragraph(sentence));
        }
        understood::write(&mut page, &self.model);
        page.finish()
    }

    fn write_policy(&self, page: &mut Page) {
        let Some(Optimum { y, z, cost, cycle_length }) = self.optimum() else {
            let family = self.model.is_family();
            return page.heading(match self.verdict(Condition::Minimiser).map(|v| v.status()) {
                Some(Status::Refuted) if family => "Not every model here has a best (s,S) policy",
                Some(Status::Refuted) => "No (s,S) policy is best",
                Some(Status::NotApplicable) => "No best (s,S) policy: the cost F is undefined",
                _ => "No best (s,S) policy is established",
            });
        };
        page.heading(if self.model.is_family() {
            "Best (s,S) policy, for every value in the ranges"
        } else {
            "Best (s,S) policy"
        });
        let rows = [
            ("order on falling to  y* ", y),
            ("order up to          z* ", z),
            ("cost per unit time   F* ", cost),
            ("mean cycle length       ", cycle_length),
        ];
        for (label, value) in rows {
            let text = match approximately(value) {
                _ if value.0 == value.1 => format!("= {}", value.0),
                Some(short) => format!("~ {short:12} in {}", interval(value)),
                None => format!("in {}", interval(value)),
            };
            page.row(label, &text);
        }
    }

    fn write_conditions(&self, page: &mut Page) {
        page.heading("Conditions");
        for &condition in Condition::ALL {
            let Some(verdict) = self.verdict(condition) else { continue };
            let mut text = verdict.reason().to_owned();
            if !verdict.witness().is_empty() {
                let levels: Vec<String> = verdict.witness().iter().map(interval).collect();
                text += &format!(" (witness: {})", levels.join(", "));
            }
            page.verdict(&format!("{:16}", label(condition)), verdict.status(), &text);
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
