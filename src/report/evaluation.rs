//! One policy's certified figures, as text and as JSON.

use serde_json::{Value, json};

use super::layout::{Page, interval};
use super::{FORMAT, understood};
use crate::expr::Expr;
use crate::kernel::findings::{Enclosure, Optimum, Verdict};
use crate::kernel::policy::{Figures, Policy};
use crate::model::Model;
use crate::number::{Big, Interval, decimal, with_precision};

pub struct Evaluation<'a> {
    pub model: &'a Model,
    pub policy: Policy,
    pub verdict: Verdict,
    pub figures: Option<Figures>,
    pub optimum: Option<Optimum>,
    pub digits: u32,
}

impl Evaluation<'_> {
    fn print(&self, range: &Interval<Big>) -> Enclosure {
        Enclosure::of(range, self.digits as usize + 3)
    }

    /// Each figure's JSON key, its label and its enclosure.
    fn rows(&self) -> Vec<(&'static str, &'static str, Option<Enclosure>)> {
        let of = |pick: &dyn Fn(&Figures) -> Option<Interval<Big>>| {
            with_precision(64 + 4 * self.digits, || self.figures.as_ref().and_then(pick))
                .map(|range| self.print(&range))
        };
        let least = || self.optimum.as_ref()?.cost.range();
        vec![
            ("cost", "cost per unit time", of(&|figures| Some(figures.cost.clone()))),
            ("holding_cost", "  holding", of(&|figures| Some(figures.holding.clone()))),
            ("ordering_cost", "  ordering", of(&|figures| Some(figures.ordering.clone()))),
            ("reflection_cost", "  reflection", of(&|figures| Some(figures.reflecting.clone()))),
            ("gap", "cost less F*", of(&|figures| Some(figures.cost.sub(&least()?)))),
            ("cycle_length", "mean cycle length", of(&|figures| figures.cycle_length.clone())),
            (
                "order_frequency",
                "orders per unit time",
                of(&|figures| {
                    figures.cycle_length.as_ref().map_or(Some(Interval::zero()), Interval::recip)
                }),
            ),
            ("reflection_rate", "reflection rate", of(&|figures| figures.reflection_rate.clone())),
            ("mean", "mean level", of(&|figures| figures.mean.clone())),
            (
                "backorder_probability",
                "chance of a back-order",
                of(&|figures| figures.backorder_probability.clone()),
            ),
        ]
    }

    fn density(&self) -> impl Iterator<Item = (String, Enclosure)> {
        self.figures
            .iter()
            .flat_map(|figures| &figures.density)
            .map(|(x, value)| (decimal::exact(x), self.print(value)))
    }

    fn levels(&self) -> Option<[String; 2]> {
        let show = |level: &Expr| level.number().map_or_else(|| level.to_string(), decimal::exact);
        self.policy.levels().map(|levels| levels.each_ref().map(show))
    }

    /// The kind of policy, and its stationary density, where T is the cycle length.
    fn kind(&self) -> (&'static str, &'static str) {
        match self.policy {
            Policy::Standard(_) => ("standard", "2 m(x) S[y, min(x, z)] / T for x > y"),
            Policy::Delayed(_) => ("delayed", "2 m(x) S(a, min(max(x, y), z)] / T"),
            Policy::JustInTime => ("just_in_time", "m(x) / M(a, b)"),
        }
    }

    pub fn json(&self) -> Value {
        let ([y, z], (kind, formula)) =
            (self.levels().map_or([None, None], |levels| levels.map(Some)), self.kind());
        let mut policy = json!({"kind": kind, "y": y, "z": z, "status": self.verdict.status(), "reason": self.verdict.reason()});
        for (key, _, value) in self.rows() {
            policy[key] = json!(value);
        }
        let points: Vec<Value> =
            self.density().map(|(x, value)| json!({"x": x, "value": value})).collect();
        policy["density"] = json!({"formula": formula, "points": points});
        json!({"format": FORMAT, "name": self.model.name(), "policy": policy, "optimum": self.optimum, "model": understood::json(self.model)})
    }

    pub fn text(&self, colour: bool) -> String {
        let mut page = Page::new(self.model.name(), colour);
        page.heading(&match (self.levels(), &self.policy) {
            (Some([y, z]), Policy::Delayed(_)) => {
                format!("After reflecting, order up to {z} on rising to {y}")
            }
            (Some([y, z]), _) => format!("Order up to {z} on falling to {y}"),
            (None, _) => "Order just in time, by reflection alone".to_owned(),
        });
        page.verdict("", self.verdict.status(), self.verdict.reason());
        for (key, label, value) in self.rows() {
            match value {
                _ if self.figures.is_none()
                    || key.starts_with("reflection") && !self.policy.reflects() => {}
                Some(value) => page.row(&format!("{label:25}"), &interval(&value)),
                None if key == "mean" || key == "reflection_rate" => {
                    page.row(&format!("{label:25}"), "not shown to be finite")
                }
                None => {}
            }
        }
        if self.figures.is_some() {
            page.heading(&format!("Stationary density {}", self.kind().1));
            self.density()
                .for_each(|(x, value)| page.row(&format!("x = {x:21}"), &interval(&value)));
        }
        understood::write(&mut page, self.model);
        page.finish()
    }
}
