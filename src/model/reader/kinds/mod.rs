//! The sections and keys of a model file, and the kind of problem that they pose.

mod band;

use super::Reader;
use crate::model::Error;
use crate::statement::{Claim, Costs, Harvest, Kind, Slot};

/// The keys of a section, or of the top of the file.
pub fn keys_of(section: &str) -> Vec<&'static str> {
    match section {
        "process" => vec!["drift", "diffusion", "variance", "domain", "left", "start"],
        "costs" => vec!["holding", "ordering", "reflection", "disposal", "discount_rate", "ruin"],
        "harvest" => vec![
            "reward",
            "running",
            "restart",
            "ordering",
            "reflection",
            "discount_rate",
            "salvage",
        ],
        "claims" => Claim::ALL.iter().map(|(_, key)| *key).collect(),
        "" => vec!["name", "parameters", "process", "costs", "harvest", "claims"],
        _ => Vec::new(),
    }
}

impl Reader<'_> {
    pub(super) fn kind(&self) -> Result<Kind, Error> {
        Ok(if let Some(band) = self.band()? {
            Kind::Band(Box::new(band))
        } else if self.fields.has_keys_in("harvest") {
            Kind::Harvest(self.harvest()?)
        } else if self.fields.has_keys_in("costs") {
            Kind::Inventory(self.costs()?)
        } else {
            Kind::Process
        })
    }

    fn costs(&self) -> Result<Costs, Error> {
        Ok(Costs {
            holding: self.required("costs", "holding", Slot::OfLevel, "max(-4*x, x)")?,
            ordering: self.required("costs", "ordering", Slot::OrderingCost, "2 + (z - y)")?,
            reflection: self.optional("costs.reflection", Slot::Constant)?,
        })
    }

    fn check_harvest_is_alone(&self) -> Result<(), Error> {
        let Some(field) = self.fields.first_in("costs") else { return Ok(()) };
        let help = "keep one: a holding cost is a negative `running` reward under [harvest]";
        Err(field.key.error("the model has both [harvest] and [costs]").help(help))
    }

    fn harvest(&self) -> Result<Harvest, Error> {
        self.check_harvest_is_alone()?;
        Ok(Harvest {
            reward: self.required("harvest", "reward", Slot::HarvestReward, "3*(y - z) - 1")?,
            running: self.optional("harvest.running", Slot::OfLevel)?,
            restart: self.optional("harvest.restart", Slot::Constant)?,
        })
    }
}
