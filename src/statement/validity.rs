//! What every statement satisfies, and so what the kernel may assume of one.

use std::collections::BTreeMap;

use super::{Ast, Claim, Parameter, Statement};
use crate::limits;

pub const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// Whether `text` is a letter or an underscore, followed by more of them and by digits.
pub fn is_name(text: &str) -> bool {
    let starts = |c: char| c.is_alphabetic() || c == '_';
    text.starts_with(starts)
        && text.chars().all(|c| starts(c) || c.is_ascii_digit())
        && text.chars().count() <= limits::NAME_LENGTH
}

/// The kind of place that a formula fills, which settles what it may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot<'a> {
    Constant,
    /// A function of x.
    OfLevel,
    /// A function of y and z, which may be infinite on a branch.
    OrderingCost,
    /// A function of y and z, which may be minus infinity on a branch.
    HarvestReward,
    /// A claim for G: a function of x, in which y, z and `cost_name` stand for y*, z* and F*.
    ValueFunction {
        cost_name: &'a str,
    },
}

impl<'a> Slot<'a> {
    pub fn of_claim(claim: Claim, cost_name: &'a str) -> Self {
        match claim {
            Claim::ScaleDensity | Claim::SpeedDensity | Claim::Zeta | Claim::G0 => Self::OfLevel,
            Claim::G => Self::ValueFunction { cost_name },
            Claim::Y | Claim::Z | Claim::Cost | Claim::Reward => Self::Constant,
            Claim::UpY | Claim::UpZ | Claim::DownY | Claim::DownZ => Self::Constant,
        }
    }

    pub fn variables(self) -> Vec<&'a str> {
        match self {
            Self::Constant => vec![],
            Self::OfLevel => vec!["x"],
            Self::OrderingCost | Self::HarvestReward => vec!["y", "z"],
            Self::ValueFunction { cost_name } => vec!["x", "y", "z", cost_name],
        }
    }

    /// Whether `branch` is the infinity that forbids an action here.
    fn forbids(self, branch: &Ast) -> bool {
        match (self, branch) {
            (Self::OrderingCost, Ast::Infinity) => true,
            (Self::HarvestReward, Ast::Neg(inner)) => **inner == Ast::Infinity,
            _ => false,
        }
    }

    /// Whether each infinity forbids an action, as a whole branch of an `if` that is reached
    /// through branches, sums, minima and maxima alone. Then no arithmetic on it is undefined.
    fn places_infinities(self, formula: &Ast) -> bool {
        let is_finite = |part: &Ast| part.nodes().all(|(node, _)| *node != Ast::Infinity);
        match formula {
            Ast::If(_, parts) => {
                let (compared, branches) = parts.split_at(2);
                compared.iter().all(is_finite)
                    && branches.iter().all(|b| self.forbids(b) || self.places_infinities(b))
            }
            Ast::Sum(parts) | Ast::Min(parts) | Ast::Max(parts) => {
                parts.iter().all(|part| self.places_infinities(part))
            }
            _ => is_finite(formula),
        }
    }
}

/// A formula's measures once every parameter is replaced by its definition.
#[derive(Clone, Copy, Default)]
struct Expansion {
    nodes: usize,
    depth: usize,
    uses_range: bool,
}

/// The parameters declared so far.
#[derive(Default)]
pub struct Declarations(BTreeMap<String, Expansion>);

impl Declarations {
    /// Adds a parameter, which may use the earlier ones.
    pub fn declare(&mut self, name: &str, parameter: &Parameter) -> Result<(), String> {
        self.check_new(name)?;
        if self.0.len() == limits::PARAMETERS {
            return Err(format!("this is past the limit of {} parameters", limits::PARAMETERS));
        }
        let expansion = match parameter {
            Parameter::Value(value) => self.expansion(value, Slot::Constant)?,
            Parameter::Range(low, high) => {
                for end in [low, high] {
                    if self.expansion(end, Slot::Constant)?.uses_range {
                        return Err("the ends of a range cannot use another range".to_owned());
                    }
                }
                Expansion { nodes: 1, depth: 1, uses_range: true }
            }
        };
        self.0.insert(name.to_owned(), expansion);
        Ok(())
    }

    /// Checks that `formula` may fill `slot`.
    pub fn admit(&self, formula: &Ast, slot: Slot<'_>) -> Result<(), String> {
        self.expansion(formula, slot).map(drop)
    }

    fn check_new(&self, name: &str) -> Result<(), String> {
        if is_name(name) && !VARIABLES.contains(&name) && !self.0.contains_key(name) {
            Ok(())
        } else {
            Err(format!("`{}` is taken, or is no name", name.escape_default()))
        }
    }

    fn expansion(&self, formula: &Ast, slot: Slot<'_>) -> Result<Expansion, String> {
        let (variables, mut whole) = (slot.variables(), Expansion::default());
        for (node, depth) in formula.nodes() {
            let inside = match node {
                Ast::Name(name) if !variables.contains(&name.as_str()) => {
                    let unknown = || format!("`{}` cannot be used here", name.escape_default());
                    *self.0.get(name).ok_or_else(unknown)?
                }
                _ => Expansion::default(),
            };
            whole.nodes = whole.nodes.saturating_add(inside.nodes + node.weight());
            whole.depth = whole.depth.max(depth + inside.depth);
            whole.uses_range |= inside.uses_range;
        }
        let past = |limit: usize, unit: &str| {
            format!("with its parameters written out, this is past the limit of {limit} {unit}")
        };
        if whole.nodes > limits::EXPANDED_NODES {
            Err(past(limits::EXPANDED_NODES, "terms"))
        } else if whole.depth > limits::EXPANDED_DEPTH {
            Err(past(limits::EXPANDED_DEPTH, "levels"))
        } else if !slot.places_infinities(formula) {
            Err("`inf` may only be a whole branch of an `if` in the ordering cost, and `-inf` \
                 one in the reward of a harvest, with nothing around it but sums, `min`, `max` \
                 and other `if`s"
                .to_owned())
        } else {
            Ok(whole)
        }
    }
}

impl Statement {
    /// Checks the rules of `docs/statement.md`, for trees such as [`Ast::from_canonical`] gives.
    pub fn validate(&self) -> Result<(), String> {
        let mut declared = Declarations::default();
        for (name, parameter) in &self.parameters {
            let at = |fault| format!("parameter {}: {fault}", name.escape_default());
            declared.declare(name, parameter).map_err(at)?;
        }
        declared.check_new(&self.cost_name)?;
        for (claim, _) in &self.claims {
            let is_rounded = self.tolerance(*claim).is_some();
            self.kind
                .admit(*claim, is_rounded)
                .map_err(|fault| format!("{}: {fault}", claim.key()))?;
        }
        let is_claimed =
            |(claim, _): &(Claim, Ast)| self.claims.iter().any(|(which, _)| which == claim);
        if !self.tolerances.iter().all(is_claimed)
            || !self.tolerances.is_sorted_by(|(a, _), (b, _)| a < b)
        {
            return Err("each tolerance needs a claim of its own".to_owned());
        }
        self.kind.check(self.sticky)?;
        if !self.claims.is_sorted_by(|(earlier, _), (later, _)| earlier < later) {
            return Err("the claims are repeated or out of order".to_owned());
        }
        for (key, formula, slot) in self.formulas() {
            declared.admit(formula, slot).map_err(|fault| format!("{key}: {fault}"))?;
        }
        Ok(())
    }
}
