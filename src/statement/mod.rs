//! The model that a proof is about, and its one canonical text. `docs/statement.md` specifies both.
//!
//! This module is trusted: a certificate's model reaches the kernel through it alone. It decides
//! what needs no arithmetic. That constants are defined and that ends are in order is left to
//! whoever evaluates them.

mod ast;
mod canonical;
mod kind;
#[cfg(test)]
mod tests;
mod validity;
mod written;

use serde::{Deserialize, Serialize};

pub use ast::{Ast, Function, Relation, Role};
pub use kind::*;
pub use validity::{Declarations, Slot};

/// A diffusion, its costs or rewards, and the formulas claimed of them.
///
/// One that was deserialised has passed [`Statement::validate`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "written::Written", into = "written::Written")]
pub struct Statement {
    /// Each parameter comes after those that it uses.
    pub parameters: Vec<(String, Parameter)>,
    /// mu(x) in (1.1).
    pub drift: Ast,
    pub noise: Noise,
    /// The ends a and b; `None` is an infinite end.
    pub domain: [Option<Ast>; 2],
    /// Whether a regular left end is sticky; otherwise it reflects.
    pub sticky: bool,
    pub kind: Kind,
    /// In the order of [`Claim::ALL`], each at most once.
    pub claims: Vec<(Claim, Ast)>,
    /// For each claimed constant that is a rounded figure: how far it may be from the truth.
    pub tolerances: Vec<(Claim, Ast)>,
    /// The name of F* in a claim for G. No parameter has it.
    pub cost_name: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Parameter {
    Value(Ast),
    /// Every value between two constants, which use no other range.
    Range(Ast, Ast),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Noise {
    /// sigma(x).
    Diffusion(Ast),
    /// sigma(x)^2.
    Variance(Ast),
}

/// What a claimed formula is said to equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Claim {
    ScaleDensity,
    SpeedDensity,
    Zeta,
    G0,
    #[serde(rename = "G")]
    G,
    Y,
    Z,
    Cost,
    /// What a harvest earns.
    Reward,
    /// The trigger and the target of a band's moves up, and of those down.
    UpY,
    UpZ,
    DownY,
    DownZ,
}

impl Claim {
    /// Each claim with its key.
    pub const ALL: [(Self, &str); 13] = [
        (Self::ScaleDensity, "scale_density"),
        (Self::SpeedDensity, "speed_density"),
        (Self::Zeta, "zeta"),
        (Self::G0, "g0"),
        (Self::G, "G"),
        (Self::Y, "y"),
        (Self::Z, "z"),
        (Self::Cost, "cost"),
        (Self::Reward, "reward"),
        (Self::UpY, "up_y"),
        (Self::UpZ, "up_z"),
        (Self::DownY, "down_y"),
        (Self::DownZ, "down_z"),
    ];

    /// Whether it speaks of the best policy.
    pub fn is_on_optimum(self) -> bool {
        !matches!(self, Self::ScaleDensity | Self::SpeedDensity | Self::Zeta | Self::G0)
    }

    /// Its key in the model file and in the report.
    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

impl Statement {
    /// Whether any parameter is a range.
    pub fn is_family(&self) -> bool {
        self.parameters.iter().any(|(_, parameter)| matches!(parameter, Parameter::Range(..)))
    }

    /// The costs, if the kind is an inventory.
    pub fn costs(&self) -> Option<&Costs> {
        if let Kind::Inventory(costs) = &self.kind { Some(costs) } else { None }
    }

    /// The rewards, if the kind is a harvest.
    pub fn harvest(&self) -> Option<&Harvest> {
        if let Kind::Harvest(harvest) = &self.kind { Some(harvest) } else { None }
    }

    /// The formulas, if the kind is a band.
    pub fn band(&self) -> Option<&Band> {
        if let Kind::Band(band) = &self.kind { Some(band) } else { None }
    }

    /// `None` for a claim that is exact.
    pub fn tolerance(&self, claim: Claim) -> Option<&Ast> {
        self.tolerances.iter().find(|(which, _)| *which == claim).map(|(_, tolerance)| tolerance)
    }

    /// Every formula but the parameters' own, with its key and the kind of place that it fills.
    pub fn formulas(&self) -> Vec<(&'static str, &Ast, Slot<'_>)> {
        let mut all = vec![("drift", &self.drift, Slot::OfLevel)];
        all.push(match &self.noise {
            Noise::Diffusion(sigma) => ("diffusion", sigma, Slot::OfLevel),
            Noise::Variance(variance) => ("variance", variance, Slot::OfLevel),
        });
        all.extend(self.domain.iter().flatten().map(|end| ("domain", end, Slot::Constant)));
        all.extend(self.kind.formulas());
        for (claim, formula) in &self.claims {
            all.push((claim.key(), formula, Slot::of_claim(*claim, &self.cost_name)));
        }
        all.extend(
            self.tolerances
                .iter()
                .map(|(claim, tolerance)| (claim.key(), tolerance, Slot::Constant)),
        );
        all
    }
}
