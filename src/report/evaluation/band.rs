//! The figures of a band.

use serde_json::{Value, json};

use super::Evaluation;
use crate::kernel::band::given::Given;
use crate::kernel::certificate::given::BandFacts;
use crate::report::findings::Enclosure;
use crate::report::headline::remarks_on_ends;
use crate::report::json::annotate;
use crate::report::kinds::band::{activity_labels, in_words};
use crate::report::layout::{Page, interval};

pub struct OfBand<'a> {
    pub of: &'a Evaluation<'a>,
    pub given: &'a Given,
    pub found: &'a BandFacts,
}

impl OfBand<'_> {
    fn sides(&self) -> [Option<[String; 2]>; 2] {
        [&self.given.up, &self.given.down].map(|side| Some(self.of.levels(side.as_ref()?)))
    }

    pub fn json(&self) -> Value {
        let mut report = json!(self.found);
        let [up, down] = self.sides().map(|side| side.map(|[y, z]| json!({"y": y, "z": z})));
        let mut policy = json!({"kind": "band", "up": up, "down": down});
        annotate(&mut policy, self.of.verdict());
        annotate(&mut policy, report["policy"].take());
        report["policy"] = policy;
        report
    }

    pub fn write(&self, page: &mut Page) {
        let (Evaluation { model, facts, .. }, figures) = (self.of, &self.found.policy);
        let (verdict, sides) = (self.of.verdict(), self.sides());
        let moves = sides.clone().map(|side| side.map(|[y, z]| (y == z, [y, z])));
        page.heading(&format!("Policy: {}", in_words(model, moves)));
        page.verdict("", verdict.status(), verdict.reason());
        if !figures.ruling.is_proved() {
            return;
        }
        let mut row = |label: &str, figure: &Option<Enclosure>, otherwise: Option<&str>| {
            let text = figure.as_ref().map(interval).or(otherwise.map(str::to_owned));
            text.iter().for_each(|text| page.row(&format!("{label:30}"), text));
        };
        let money = model.words().money;
        let label = match figures.start {
            Some(_) => format!("discounted {money}"),
            None => format!("{money} per unit time"),
        };
        row(&label, figures.money.amount(), None);
        row("counted from", &figures.start, None);
        row("behind the best of all by", &figures.gap_to_best, Some("not known: see `certify`"));
        let activities = [
            [&figures.up_frequency, &figures.up_rate],
            [&figures.down_frequency, &figures.down_rate],
        ];
        for ((side, [frequency, rate]), [moves, stock]) in
            sides.iter().zip(activities).zip(activity_labels(model))
        {
            if side.is_some() && figures.start.is_none() {
                row(moves, frequency, None);
                row(stock, rate, Some("not enclosed"));
            }
        }
        // What an end does matters only on a side that waits.
        let remarks = remarks_on_ends(model, facts)
            .into_iter()
            .zip(&sides)
            .filter(|(_, side)| side.is_none());
        remarks.filter_map(|(remark, _)| remark).for_each(|remark| page.paragraph(&remark));
    }
}
