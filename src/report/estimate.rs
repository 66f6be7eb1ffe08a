//! The report of a simulation.

use serde_json::json;

use super::layout::{Page, rounded};
use super::{FORMAT, pretty, understood};
use crate::model::Model;
use crate::report::findings::Enclosure;
use crate::simulate::{Estimate, Policy};

pub struct Simulation<'a> {
    pub model: &'a Model,
    /// For a harvest, these two are those of its mirror image.
    pub policy: Policy,
    pub estimate: Estimate,
    pub seed: u64,
    /// F* or the best reward, when the policy simulated is the certified optimum.
    pub certified_cost: Option<Enclosure>,
}

impl Simulation<'_> {
    /// The name of the figure, and the estimate and the policy in the model's own terms.
    fn as_stated(&self) -> (&'static str, f64, Policy) {
        match (self.model.statement().harvest().is_some(), self.policy) {
            (true, Policy::Standard { y, z }) => {
                ("reward", -self.estimate.cost, Policy::Standard { y: 0.0 - y, z: 0.0 - z })
            }
            _ => ("cost", self.estimate.cost, self.policy),
        }
    }

    pub fn to_json(&self) -> String {
        let (money, value, policy) = self.as_stated();
        let Estimate { standard_error, cycle_length, cycles, converged, .. } = self.estimate;
        pretty(&json!({
            "format": FORMAT,
            "name": self.model.name(),
            "note": "a Monte Carlo estimate, not a proof",
            "simulated": policy,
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
        }))
    }

    pub fn text(&self, colour: bool) -> String {
        let Estimate { standard_error, cycle_length, cycles, converged, .. } = self.estimate;
        let (money, cost, policy) = self.as_stated();
        let mut page = Page::new(self.model.name(), colour);
        page.heading("Monte Carlo estimate (not a proof)");
        let width = format!("{money} per unit time  ").len();
        let mut row = |label: &str, text: &str| page.row(&format!("{label:width$}"), text);
        row("policy", &describe(policy));
        let error = rounded(standard_error, 2);
        let figure = format!("{}, standard error {error}", rounded(cost, 6));
        row(&format!("{money} per unit time"), &figure);
        if let Some(length) = cycle_length {
            row("mean cycle length", &rounded(length, 4));
        }
        if let Some(certified) = self.certified_cost.as_ref().and_then(|c| c.0.parse().ok()) {
            let errors = (cost - certified) / standard_error;
            let certified = rounded(certified, 7);
            row(
                &format!("certified {money}"),
                &format!("{certified}, {:.1} standard errors away", errors.abs()),
            );
        }
        row("cycles", &format!("{cycles}, from seed {}", self.seed));
        if self.estimate.has_ceiling {
            page.paragraph(match self.model.statement().harvest() {
                Some(_) => {
                    "The stock can reach its left end, and is taken to reflect there at no cost."
                }
                None => super::headline::FREE_RIGHT_END,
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

fn describe(policy: Policy) -> String {
    let level = |level| rounded(level, 7);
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
