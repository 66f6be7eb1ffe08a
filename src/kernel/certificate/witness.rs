//! What the search proposes. Nothing in it is believed; `docs/certificate.md` specifies it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::kernel::analysis::mesh::Number;
use crate::kernel::band::given::GivenWitness;
use crate::kernel::band::witness::BandWitness;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::optimum::witness::OptimumWitness;
use crate::kernel::control::policy::figures::PolicyWitness;
use crate::kernel::control::tariff::Minorant;
use crate::statement::Ast;

/// The format of certificates, which rises with each new witness.
/// Format 2 is format 3 without bands, so a certificate of either is read alike.
pub const FORMAT: u32 = 3;

/// A binary tree over the box of ranged parameters, in preorder. A single model has one leaf.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Witness(pub Vec<Branch>);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Branch {
    /// The values of a ranged parameter below a cut, and then those above it.
    Split {
        parameter: usize,
        at: Number,
    },
    Leaf(Box<Proof>),
}

/// The witnesses for one box. Whatever lacks its witness stays undecided.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Proof {
    /// Asks for the ordering cost to be cut into tiers, above this line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minorant: Option<Minorant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<OptimumWitness>,
    /// For a problem with a discount, with moves both ways or with ruin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub band: Option<BandWitness>,
    /// For the cost of never ordering, where the left end reflects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reflection: Option<PolicyWitness>,
    /// For the same cost, where the process has a stationary law and no allowed orders come near that cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stationary: Option<OptimumWitness>,
    /// A good pair, for its cost alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_found: Option<GoodPair>,
    /// For the figures of the policy that the certificate names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<PolicyWitness>,
    /// The same for a band.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub given: Option<GivenWitness>,
    /// Closed forms, as formulas in x and the parameters.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub forms: BTreeMap<Form, Ast>,
    /// y* and z*, as exact constants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<[Ast; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GoodPair {
    /// y and z, as constants.
    pub levels: [Ast; 2],
    pub witness: PolicyWitness,
}
