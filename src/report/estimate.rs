//! The report of a simulation.

use serde_json::json;

use super::json::annotate;
use super::kinds::band::{activity_labels, in_words};
use super::layout::{Page, rounded};
use super::{FORMAT, pretty, understood};
use crate::model::Model;
use crate::report::findings::Enclosure;
use crate::simulate::band::{Activity, Levels};
use crate::simulate::{Estimate, Policy};

#[derive(Clone, Copy)]
pub enum Simulated {
    /// For a harvest, this is the policy of its mirror image.
    Pair(Policy),
    Band(Levels, Activity),
}

pub struct Simulation<'a> {
    pub model: &'a Model,
    pub policy: Simulated,
    /// A reward is a negative cost in it.
    pub estimate: Estimate,
    pub seed: u64,
    /// F* or the best reward, when the policy simulated is the certified optimum.
    pub certified_cost: Option<Enclosure>,
}

impl Simulation<'_> {
    /// The name of the figure, and the estimate and the policy in the model's own terms.
    fn as_stated(&self) -> (&'static str, f64, Simulated) {
        let (orientation, cost) = (self.model.orientation(), self.estimate.cost);
        let policy = match self.policy {
            Simulated::Pair(Policy::Standard { y, z }) if orientation.is_mirrored() => {
                Simulated::Pair(Policy::Standard { y: 0.0 - y, z: 0.0 - z })
            }
            policy => policy,
        };
        (orientation.money_key(), if orientation.is_reward() { 0.0 - cost } else { cost }, policy)
    }

    pub fn to_json(&self) -> String {
        let (money, value, policy) = self.as_stated();
        let Estimate { standard_error, cycle_length, cycles, converged, .. } = self.estimate;
        let (simulated, further) = match policy {
            Simulated::Pair(policy) => (json!(policy), json!({})),
            Simulated::Band(levels, Activity { start, frequencies, rates }) => {
                let [up, down] = levels.map(|side| side.map(|[y, z]| json!({"y": y, "z": z})));
                let further = json!({
                    "start": start,
                    "up_frequency": frequencies[0],
                    "down_frequency": frequencies[1],
                    "up_rate": rates[0],
                    "down_rate": rates[1],
                });
                (json!({"kind": "band", "up": up, "down": down}), further)
            }
        };
        let mut report = json!({
            "format": FORMAT,
            "name": self.model.name(),
            "note": "a Monte Carlo estimate, not a proof",
            "simulated": simulated,
            "seed": self.seed,
            "estimate": {
                money: value,
                "standard_error": standard_error,
                "cycle_length": cycle_length,
                "cycles": cycles,
                "converged": converged,
            },
            format!("certified_{money}"): self.certified_cost,
            "model": understood::json(self.model),
        });
        annotate(&mut report["estimate"], further);
        pretty(&report)
    }

    pub fn text(&self, colour: bool) -> String {
        let Estimate { standard_error, cycle_length, cycles, converged, .. } = self.estimate;
        let (money, cost, policy) = self.as_stated();
        let mut page = Page::new(self.model.name(), colour);
        page.heading("Monte Carlo estimate (not a proof)");
        let (described, mut label, mut further) =
            (describe(self.model, policy), format!("{money} per unit time"), Vec::new());
        if let Simulated::Band(levels, Activity { start, frequencies, rates }) = policy {
            label = if start.is_some() { format!("discounted {money}") } else { label };
            further.extend(start.map(|start| ("counted from", rounded(start, 7))));
            for (side, labels) in activity_labels(self.model).into_iter().enumerate() {
                let figures = labels.into_iter().zip([frequencies[side], rates[side]]);
                let figures = figures.filter(|_| levels[side].is_some());
                further
                    .extend(figures.filter_map(|(label, value)| Some((label, rounded(value?, 3)))));
            }
        }
        let width = further.iter().map(|(label, _)| label.len()).fold(label.len(), usize::max) + 2;
        let mut row = |label: &str, text: &str| page.row(&format!("{label:width$}"), text);
        row("policy", &described);
        let error = rounded(standard_error, 2);
        let figure = format!("{}, standard error {error}", rounded(cost, 6));
        row(&label, &figure);
        further.iter().for_each(|(label, figure)| row(label, figure));
        if let Some(length) = cycle_length {
            row("mean cycle length", &rounded(length, 4));
        }
        if let Some(certified) = self.certified_cost.as_ref().and_then(|c| c.0.parse().ok()) {
            let errors = (cost - certified) / standard_error.max(1e-9 * cost.abs()).max(1e-300);
            let certified = rounded(certified, 7);
            row(
                &format!("certified {money}"),
                &format!("{certified}, {:.1} standard errors away", errors.abs()),
            );
        }
        row("cycles", &format!("{cycles}, from seed {}", self.seed));
        if self.estimate.has_ceiling {
            page.paragraph(match self.model.orientation().is_mirrored() {
                true => {
                    "The stock can reach its left end, and is taken to reflect there at no cost."
                }
                false => super::headline::FREE_RIGHT_END,
            });
        }
        if !converged {
            page.paragraph("The run ended short of the precision asked for.");
        }
        understood::write(&mut page, self.model);
        page.finish()
    }
}

/// The part that ends every report, by itself.
pub fn model_text(model: &Model) -> String {
    let mut page = Page::new(model.name(), false);
    understood::write(&mut page, model);
    page.finish()
}

fn describe(model: &Model, policy: Simulated) -> String {
    let level = |level| rounded(level, 7);
    let policy = match policy {
        Simulated::Pair(policy) => policy,
        Simulated::Band(levels, _) => {
            return in_words(
                model,
                levels.map(|side| side.map(|[y, z]| (y == z, [y, z].map(level)))),
            );
        }
    };
    match policy {
        Policy::Standard { y, z } if z < y => {
            format!("cut down to {} on rising to {}", level(z), level(y))
        }
        Policy::Standard { y, z } => format!("order up to {} on falling to {}", level(z), level(y)),
        Policy::Delayed { y, z } => format!(
            "reflect at the left end, then order up to {} on rising to {}",
            level(z),
            level(y)
        ),
        Policy::JustInTime => "just in time: never order, and reflect at the left end".to_owned(),
    }
}
