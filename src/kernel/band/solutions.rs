//! Whether a formula solves the equation of the waiting levels. Lemma 4 of `proofs/given-bands.md`.

use crate::expr::{Expr, Formula};
use crate::kernel::analysis::identity::vanishes_off_kinks;
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{continuous, is_defined, smooth};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::clause::Subject;
use crate::kernel::control::problem::Problem;
use crate::number::Signs;

/// The signs that a solution must have: of its values, and of its slope.
pub type Shape = [Signs; 2];

pub const ANY: Shape = [Signs::ANY; 2];

/// Whether f has a continuous slope and this shape, and A f - r f + `load` = 0 off its kinks.
pub fn solves(problem: &Problem, rate: &Expr, load: &Expr, f: &Formula, shape: Shape) -> bool {
    let (Problem { context, process, .. }, domain) = (problem, &problem.process.domain);
    let defect = process.generator(&f.value) - rate * &f.value + load;
    let has_signs = |(function, signs): (OffKinks, Signs)| {
        signs == Signs::ANY || prove_off_kinks(context, function, domain, signs).holds()
    };
    is_defined(context, Subject::Formula, f, domain).holds()
        && continuous(context, &f.value, domain).holds()
        && smooth(context, &f.value, domain, 1).holds()
        && vanishes_off_kinks(context, defect, domain).holds()
        && [(&f.value).into(), derivative(&f.value)].into_iter().zip(shape).all(has_signs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::basis::context::Options;
    use crate::model::Model;

    /// Here A f = f'', and r = 1.
    #[test]
    fn each_hypothesis_stops_a_near_miss() {
        let rising = [Signs::POSITIVE; 2];
        for (formula, load, shape, is_solution) in [
            ("exp(x)", "0", rising, true),
            ("exp(-x)", "0", rising, false),
            ("-exp(-x)", "0", rising, false),
            ("exp(x*(1 + 1e-30))", "0", rising, false),
            ("exp(x) + 0/x", "0", ANY, false),
            ("abs(x) + exp(-abs(x))", "abs(x)", ANY, true),
            ("abs(x)", "abs(x)", ANY, false),
            ("if(x < 0, 0, cosh(x))", "0", ANY, false),
        ] {
            let process = Model::builder().drift(0).variance(2).interval("R");
            let model = process.holding(load).ordering(1).claim("zeta", formula).build().unwrap();
            let problem = Problem::new(model.statement(), &[], &Options::default()).unwrap();
            let f = problem.scope.formula(&model.statement().claims[0].1).unwrap();
            let load = &problem.costs.as_ref().unwrap().holding.value;
            assert_eq!(solves(&problem, &Expr::int(1), load, &f, shape), is_solution, "{formula}");
        }
    }
}
