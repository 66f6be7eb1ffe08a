//! The diffusion (1.1), in exact form.

use crate::expr::{Expr, Formula, Side};
use crate::kernel::analysis::limits::eventually;
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::tail_integral::decays;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::Span;

#[derive(Clone, Debug)]
pub struct Process {
    pub domain: Span,
    /// The level x, marked positive where the domain is.
    pub x: Expr,
    pub drift: Formula,
    /// sigma^2.
    pub variance: Formula,
    /// rho = -2 mu / sigma^2, the logarithmic derivative of the scale density.
    pub rate: Expr,
    /// Whether each end, if it is regular, is sticky. Otherwise it reflects.
    pub sticky: [bool; 2],
}

impl Process {
    /// q_f = 2 f / sigma^2, the source in the equation w' = rho w - q_f that w_f solves.
    pub fn source(&self, f: impl Into<OffKinks>) -> OffKinks {
        f.into() * Expr::int(2) / &self.variance.value
    }

    /// A f, for the generator (2.1).
    pub fn generator(&self, f: &Expr) -> OffKinks {
        let slope = derivative(f);
        derivative(&slope) * &self.variance.value * Expr::half() + slope * &self.drift.value
    }

    /// Whether `function / s` is shown to tend to zero at an end.
    pub fn vanishes_against_s(
        &self,
        context: &Context,
        function: impl Into<OffKinks>,
        side: Side,
    ) -> bool {
        let (function, rate) = (function.into(), -&self.rate);
        eventually(context, &self.domain, side, |tail| decays(tail, &rate, &function.on(tail)?))
            == Some(true)
    }
}
