//! The report for a reader: the policy, each condition, and what follows from them.

use super::layout::{Page, class_name, interval, rounded};
use super::summary::{self, Figure};
use super::{Condition, Report, claims, conclusion, extent, parts, understood};
use crate::report::findings::Enclosure;

fn label(condition: Condition, is_the_papers: bool) -> &'static str {
    match condition {
        Condition::Minimiser if !is_the_papers => "     best pair",
        Condition::Qvi if !is_the_papers => "     qvi",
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
    page.row(&format!("{label:23} "), &text);
}

fn write_figures(page: &mut Page, figures: &[Figure]) {
    for (meaning, symbol, value) in figures {
        write_value(page, &format!("{meaning:20} {}", symbol.replace('^', "")), value);
    }
}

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
        page.heading(&headline);
        write_figures(page, &summary::leader(self));
        page.verdict("", all.verdict.status(), all.verdict.reason());
        self.remarks().iter().for_each(|remark| page.paragraph(remark));
        for (title, figures) in summary::others(self) {
            page.heading(&title);
            write_figures(page, &figures);
        }
    }

    fn write_conditions(&self, page: &mut Page) {
        page.heading("Conditions");
        for &condition in Condition::ALL {
            let Some(verdict) = self.verdict(condition) else { continue };
            if summary::statement(self, condition).is_none() {
                continue;
            }
            let mut text = verdict.reason().to_owned();
            if !verdict.witness().is_empty() {
                let levels: Vec<String> = verdict.witness().iter().map(interval).collect();
                text += &format!(" (witness: {})", levels.join(", "));
            }
            page.verdict(
                &format!("{:16}", label(condition, self.words().is_the_papers)),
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
