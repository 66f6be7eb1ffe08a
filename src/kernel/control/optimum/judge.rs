//! Hands a witness to the rule that its plan names.

use super::decision::{Decision, Infimum};
use super::setting::{FixedCost, Setting};
use super::witness::{OptimumWitness, Plan};
use super::{barrier, minimiser, no_minimiser, rare_orders};
use crate::expr::Side;
use crate::kernel::analysis::mesh::Mesh;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::in_floats;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::basis::span::exact;
use crate::kernel::diffusion::stretch::Marched;
use crate::number::{Big, Float, Interval};

/// The decision where the standing hypotheses were not met, given the ruling that says why.
pub(in crate::kernel) fn without_setting(ruling: Ruling) -> Decision {
    Decision::new(ruling, Infimum::Unknown)
}

/// The decision where no witness settles the infimum, for the given reason.
pub fn unsettled(setting: &Setting, reason: Reason) -> Decision {
    match setting.fixed_cost {
        FixedCost::Zero => {
            Decision::new(no_minimiser::without_fixed_cost(setting), Infimum::Unknown)
        }
        _ => Decision::undecided(reason),
    }
}

/// Checks a witness.
pub fn judge(setting: &Setting, witness: &OptimumWitness) -> Decision {
    let (options, bits) = (&setting.context.options, witness.bits);
    let result = in_floats!(options, bits, |F| judge_in::<F>(setting, witness),
        else Err(malformed(setting)));
    result.unwrap_or_else(|reason| unsettled(setting, reason))
}

/// The mean of c0 under the speed measure, from a witness whose plan is never ordering.
pub fn mean_holding_cost(setting: &Setting, witness: &OptimumWitness) -> Option<Interval<Big>> {
    let Plan::NeverOrder { mesh } = &witness.plan else { return None };
    let options = &setting.context.options;
    in_floats!(options, witness.bits, |F| {
        let march = |mesh, from| marched::<F>(setting, witness, mesh, from).ok();
        let (left, right) = (march(mesh, Side::Left)?, march(&witness.mesh, Side::Right)?);
        let mean = no_minimiser::mean_holding_cost(&left, &right)?;
        mean.is_finite().then(|| setting.restored(&mean))
    }, else None)
}

fn marched<'a, F: Float>(
    setting: &Setting<'a>,
    witness: &OptimumWitness,
    mesh: &Mesh,
    from: Side,
) -> Result<Marched<'a, F>, Reason> {
    let (loads, process) = (setting.loads(), setting.process());
    Marched::new(setting.context, process, setting.wanted(&loads), mesh, from, witness.tails)
}

fn malformed(setting: &Setting) -> Reason {
    setting.context.unshown(Clause::Attained, Cause::BadWitness)
}

fn judge_in<'a, F: Float>(
    setting: &Setting<'a>,
    witness: &OptimumWitness,
) -> Result<Decision, Reason> {
    let OptimumWitness { tails, mesh, plan, .. } = witness;
    let march = |setting: &Setting<'a>, mesh, from| marched::<F>(setting, witness, mesh, from);
    let lowered = |shift: &f64| {
        exact(shift).map(|shift| setting.lowered(&shift)).ok_or_else(|| malformed(setting))
    };
    match (plan, &setting.fixed_cost) {
        (Plan::Minimiser { y, z, shift }, FixedCost::AtLeast(_)) => {
            let setting = lowered(shift)?;
            minimiser::check(&setting, &march(&setting, mesh, Side::Right)?, *tails, [y, z])
        }
        (Plan::RarelyOrder { y, z, shift, join }, FixedCost::AtLeast(_)) => {
            rare_orders::check::<F>(setting, witness, [y, z], shift, *join)
        }
        (Plan::LeftLimit | Plan::RightLimit, FixedCost::AtLeast(_)) => {
            let side = if matches!(plan, Plan::LeftLimit) { Side::Left } else { Side::Right };
            no_minimiser::check_limit(setting, &march(setting, mesh, Side::Right)?, *tails, side)
        }
        (Plan::NeverOrder { mesh: from_left }, FixedCost::AtLeast(_)) => {
            let right = march(setting, mesh, Side::Right)?;
            no_minimiser::check_never_ordering(
                setting,
                &march(setting, from_left, Side::Left)?,
                &right,
            )
        }
        (Plan::Barrier { level, shift }, FixedCost::Zero) => {
            let shifted = lowered(shift)?;
            let infimum =
                barrier::check(&shifted, &march(&shifted, mesh, Side::Right)?, *tails, level)?;
            Ok(Decision::new(no_minimiser::without_fixed_cost(setting), infimum))
        }
        _ => Err(malformed(setting)),
    }
}
