//! The verdicts of a report: those that a file proves, and those that it leaves out.

use super::Refusal;
use crate::report::{Condition, Report};
use crate::{Status, Verdict};

/// A proposition of the module `Statement`, or its negation, with the tactics that prove it.
#[derive(Clone)]
pub struct Claim {
    pub name: &'static str,
    pub holds: bool,
    pub proof: String,
}

impl Claim {
    pub fn proposition(&self) -> String {
        format!("{}Statement.{}", if self.holds { "" } else { "~ " }, self.name)
    }
}

#[derive(Default)]
pub struct Verdicts {
    pub claims: Vec<Claim>,
    /// Each verdict that the report decides and the file does not, with the cause.
    pub omitted: Vec<(&'static str, Refusal)>,
}

/// What the report says of a condition, if it is proved or refuted.
pub fn decided(report: &Report, condition: Condition) -> Option<bool> {
    match report.verdict(condition).map(Verdict::status)? {
        Status::Proved => Some(true),
        Status::Refuted => Some(false),
        _ => None,
    }
}

/// A witness for what the report says. Without one, a witness for the opposite is a fault to report.
pub fn agreeing<T>(
    holds: bool,
    find: impl Fn(bool) -> Option<T>,
    failure: &'static str,
) -> Result<T, Refusal> {
    find(holds).ok_or_else(|| match find(!holds) {
        Some(_) => Refusal::Opposite,
        None => Refusal::Unshown(failure),
    })
}

impl Verdicts {
    /// Adds a verdict with its proof, if the report decides it.
    pub fn add(
        &mut self,
        name: &'static str,
        decided: Option<bool>,
        prove: impl FnOnce(bool) -> Result<String, Refusal>,
    ) {
        let Some(holds) = decided else { return };
        match prove(holds) {
            Ok(proof) => self.claims.push(Claim { name, holds, proof }),
            Err(refusal) => self.omitted.push((name, refusal)),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.claims.iter().any(|claim| claim.name == name)
    }
}
