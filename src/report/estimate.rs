//! The report of a simulation.

use serde_json::json;

use super::layout::{Page, rounded};
use super::{FORMAT, pretty, understood};
use crate::model::Model;
use crate::report::findings::Enclosure;
use crate::simulate::{Estimate, Policy};

pub struct Simulation<'a> {
    pub model: &'a Model,
    pub policy: Policy,
    pub seed: u64,
    pub estimate: Estimate,
    /// F*, when the policy simulated is the certified optimum.
    pub certified_cost: Option<Enclosure>,
}

impl Simulation<'_> {
    pub fn to_json(&self) -> String {
        pretty(&json!({
            "format": FORMAT,
            "name": self.model.name(),
            "note": "a Monte Carlo estimate, not a proof",
            "simulated": self.policy,
            "seed": self.seed,
            "estimate": self.estimate,
            "certified_cost": self.certified_cost,
            "model": understood::json(self.model),
        }))
    }

    pub fn text(&self, colour: bool) -> String {
        let Estimate { cost, standard_error, cycle_length, cycles, converged } = self.estimate;
        let mut page = Page::new(self.model.name(), colour);
        page.heading("Monte Carlo estimate (not a proof)");
        let mut row = |label: &str, text: &str| page.row(&format!("{label:20}"), text);
        row("policy", &describe(self.policy));
        let error = rounded(standard_error, 2);
        row("cost per unit time", &format!("{}, standard error {error}", rounded(cost, 6)));
        if let Some(length) = cycle_length {
            row("mean cycle length", &rounded(length, 4));
        }
        if let Some(certified) = self.certified_cost.as_ref().and_then(|c| c.0.parse().ok()) {
            let errors = (cost - certified) / standard_error;
            let certified = rounded(certified, 7);
            row(
                "certified cost",
                &format!("{certified}, {:.1} standard errors away", errors.abs()),
            );
        }
        row("cycles", &format!("{cycles}, from seed {}", self.seed));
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
        Policy::Standard { y, z } => format!("order up to {} on falling to {}", level(z), level(y)),
        Policy::Delayed { y, z } => format!(
            "reflect at the left end, then order up to {} on rising to {}",
            level(z),
            level(y)
        ),
        Policy::JustInTime => "just in time: never order, and reflect at the left end".to_owned(),
    }
}
