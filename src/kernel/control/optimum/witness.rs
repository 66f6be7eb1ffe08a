//! What the search proposes about the infimum of F. `docs/certificate.md` specifies it.

use serde::{Deserialize, Serialize};

use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::kernel::diffusion::stretch::Tails;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OptimumWitness {
    /// 53 for doubles, and otherwise the precision of MPFR floats.
    pub bits: u32,
    pub tails: Tails,
    /// zeta' and g0'.
    pub mesh: Mesh,
    pub plan: Plan,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Plan {
    /// This pair nearly attains the infimum of F. `None` is the end of the domain. The mesh is for
    /// the holding cost c0 - `shift`.
    Minimiser { y: Option<Number>, z: Option<Number>, shift: f64 },
    /// F stays above its limit toward the left end.
    LeftLimit,
    /// F stays above its limit toward the right end.
    RightLimit,
    /// F stays above the cost of never ordering. The mesh carries the solutions that vanish
    /// against s at the left end, and stops where the main mesh begins.
    NeverOrder { mesh: Mesh },
    /// As `Minimiser`, where `shift` is nearly the cost of never ordering. On the first `join`
    /// panels the second equation is solved from the left.
    RarelyOrder { y: Option<Number>, z: Option<Number>, shift: Number, join: usize },
    /// There is no fixed cost, and ever smaller orders near this level nearly attain the infimum.
    /// The mesh is for c0 - `shift`.
    Barrier { level: Number, shift: f64 },
}
