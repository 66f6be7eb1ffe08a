//! The model file.

use crate::syntax::Ast;

/// A diffusion and its costs, read from a model file.
///
/// Every name in a formula is a parameter or one of that formula's variables (`x`; `y` and `z`
/// for the ordering cost). No parameter is called `x`, `y` or `z`.
#[derive(Clone, Debug)]
pub struct Model {
    /// The file's text, whole.
    pub(crate) text: String,
    /// The `NAME=VALUE` settings applied on top of the text, in order.
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) name: Option<String>,
    /// Each parameter comes after those that it uses.
    pub(crate) parameters: Vec<(String, Parameter)>,
    /// mu(x) in (1.1).
    pub(crate) drift: Ast,
    pub(crate) noise: Noise,
    /// The ends a and b; `None` is an infinite end.
    pub(crate) domain: [Option<Ast>; 2],
    /// Whether a regular left end is sticky; otherwise it reflects.
    pub(crate) sticky: bool,
    pub(crate) costs: Option<Costs>,
    pub(crate) claims: Vec<(Claim, Ast)>,
}

#[derive(Clone, Debug)]
pub enum Parameter {
    Value(Ast),
    /// Every value between two constants, which use no other range.
    Range(Ast, Ast),
}

#[derive(Clone, Debug)]
pub enum Noise {
    /// sigma(x).
    Diffusion(Ast),
    /// sigma(x)^2.
    Variance(Ast),
}

#[derive(Clone, Debug)]
pub struct Costs {
    /// c0(x).
    pub holding: Ast,
    /// c1(y, z).
    pub ordering: Ast,
    /// k5, the cost per unit of reflection at the left end.
    pub reflection: Option<Ast>,
}

/// What a formula under `[claims]` is said to equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    ScaleDensity,
    SpeedDensity,
    Zeta,
    G0,
    G,
    Y,
    Z,
    Cost,
}
