//! Condition 2.3(a), and whether g0 and zeta are finite.

use super::{Clause, Diffusion, is_continuous, is_defined};
use crate::expr::{Expr, Limit, Side};
use crate::kernel::findings::Verdict;
use crate::kernel::integral::{Integral, integrate};
use crate::kernel::problem::{Costs, Problem};
use crate::kernel::sign::prove;
use crate::number::Signs;

/// What is known of the holding cost.
#[derive(Clone, Debug)]
pub struct Holding {
    pub defined: Clause,
    /// It is defined, and continuous.
    pub continuous: Clause,
    /// (2.3): c0 m is integrable toward b.
    pub integrable: Option<bool>,
    /// (2.4): g0 is unbounded toward b.
    unbounded: Option<bool>,
}

impl Holding {
    pub fn new(
        Problem { context, process, .. }: &Problem,
        costs: &Costs,
        diffusion: &Diffusion,
    ) -> Self {
        let defined = is_defined(context, "c0", &costs.holding, &process.domain);
        let continuous =
            defined.clone().then(|| is_continuous(context, "c0", &costs.holding, &process.domain));
        let integrable = std::cell::Cell::new(None);
        let source = process.source(&costs.holding.value);
        let growth = || {
            context.eventually(&process.domain, Side::Right, |tail| {
                let slope = integrate(tail, &-&process.rate, &tail.expand(&source)?, 0)?;
                integrable.set(Some(slope.is_finite()));
                let Integral::Finite(slope) = slope else { return Some(true) };
                if integrate(tail, &Expr::int(0), &slope, 0)?.is_finite() {
                    return Some(false);
                }
                let signs = tail.signs(&slope);
                signs.is_strict().then_some(signs == Signs::POSITIVE)
            })
        };
        let unbounded = (defined.holds() && diffusion.usable.holds()).then(growth).flatten();
        Self { defined, continuous, integrable: integrable.get(), unbounded }
    }

    pub(in crate::kernel) fn verdict(
        &self,
        problem: &Problem,
        costs: &Costs,
        diffusion: &Diffusion,
    ) -> Verdict {
        let Problem { context, process, .. } = problem;
        let holding = &costs.holding.value;
        let clause = self.defined.clone().then(|| {
            let mut clause = self.continuous.clone().and(|| {
                let outcome = prove(context, holding, &process.domain, Signs::NON_NEGATIVE);
                Clause::everywhere(context, outcome, "c0 is non-negative", "c0 is negative")
            });
            for side in Side::BOTH {
                clause = clause.and(|| grows(problem, holding, side));
            }
            clause.and(|| match &diffusion.usable {
                Clause::Holds => diffusion.bounded.clone().and(|| self.integrals()),
                other => Clause::Open(format!(
                    "(2.3) and (2.4) need the speed density, but {}",
                    other.reason()
                )),
            })
        });
        clause.verdict("c0 is continuous, non-negative and tends to infinity at both ends; (2.3) converges and (2.4) diverges")
    }

    fn integrals(&self) -> Clause {
        let diverges = "(2.3) fails: the integral of c0 dM diverges at the right end";
        let converges =
            "(2.4) fails: the double integral converges at the right end, so g0 is bounded above";
        Clause::known(self.integrable, "(2.3) holds at the right end", diverges)
            .then(|| Clause::known(self.unbounded, "(2.4) holds at the right end", converges))
    }
}

/// That c0 tends to infinity at an end.
fn grows(Problem { context, process, .. }: &Problem, holding: &Expr, side: Side) -> Clause {
    let end = side.name();
    let behaviour = match context
        .eventually(&process.domain, side, |tail| tail.limit(&tail.expand(holding)?))
    {
        Some(Limit::Infinite(Signs::POSITIVE)) => return Clause::Holds,
        None => return Clause::known(None, &format!("c0 tends to infinity at the {end} end"), ""),
        Some(Limit::Exact(value)) => format!("tends to {}", context.show(&value)),
        Some(_) => "stays bounded above".to_owned(),
    };
    Clause::Fails(
        format!(
            "c0 is not inf-compact, and (2.2) asks for infinity: it {behaviour} at the {end} end"
        ),
        Vec::new(),
    )
}
