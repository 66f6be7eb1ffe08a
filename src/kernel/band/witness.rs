//! What the search proposes. Nothing in it is believed; `docs/certificate.md` specifies it.

use serde::{Deserialize, Serialize};

use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::statement::Ast;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum BandWitness {
    /// This band is best.
    Best(Box<Proposal>),
    /// It is best to move down at once to the left end, or as near to it as can be. The constant
    /// is the level to count from, if the model names none.
    AllAtOnce(Ast),
    /// It pays to move up from the first of these constants to the second, and back.
    RoundTrip([Ast; 2]),
    /// It pays to push the process into an end that reflects it.
    Pump,
    /// A formula w with A w >= r w, which the reward outgrows at the left or the right end.
    Growth([Option<Ast>; 2]),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proposal {
    pub meshes: Meshes,
    pub policy: Proposed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proposed {
    /// On the left, and on the right.
    pub actions: [Action; 2],
    /// On a side where the band's own value function fails beyond the trigger: a formula k to take
    /// off it there.
    pub reliefs: [Option<Ast>; 2],
    /// For claims on the band.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<ClosedForm>,
    /// The level to count from, if the model names none and the band has no target.
    pub start: Option<Number>,
}

/// The band in closed form.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClosedForm {
    /// h, as a formula in x.
    pub solution: Ast,
    /// L, which is not read under a discount.
    pub average: Ast,
    /// The trigger and the target on each side, as constants. A level that is pinned needs none.
    pub levels: [[Option<Ast>; 2]; 2],
}

/// Two meshes that share an edge.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Meshes {
    /// 53 for doubles.
    pub bits: u32,
    /// The left one, and the right one. On each panel, t rises away from the shared edge.
    pub halves: [Mesh; 2],
    /// On a side where the process may wait near an end that it never reaches: a formula that
    /// is near the cost of waiting, and a formula W that bounds the rest.
    pub majorants: [Option<[Ast; 2]>; 2],
    /// The exact terms taken of each integral over a gap.
    pub terms: usize,
}

/// What a band does on one side.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Action {
    Wait,
    Jump { trigger: Where, target: Where },
    Push { barrier: Where },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Where {
    /// A target or a barrier is at `restart`, if that applies. Otherwise a trigger or a barrier is
    /// at the end on its side, and a target at the opposite end.
    Pinned,
    Between([Number; 2]),
}
