//! Jumps that are tiny beside the band. Newton's method moves a trigger by about one jump at a
//! time, so such a jump is first placed as if it were a barrier.

use super::layout::{self, Effort};
use super::levels::{Progress, Solver};
use super::plan::{Mark, Plan, Rule, outward};
use super::sampler::{Sampler, compiled};
use crate::expr::Side;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::band::candidate::Domain;

/// A jump is tiny below this part of the band's width.
const TINY: f64 = 0.01;
const MESHES: usize = 16;

/// The best size of a small jump near a level: by the noise alone, or by a drift that leads outward.
fn size(sampler: &Sampler, side: Side, level: f64) -> Option<f64> {
    let (setting, at) = (sampler.setting, sampler.at(level)?);
    let cost = setting.carrying_cost(&setting.moves_from(side)?.leaving);
    let [leaving, arriving] = at.prices[side as usize];
    let ratio = (arriving - leaving) / compiled(setting, derivative(cost))(level).abs();
    let by_drift = (2.0 * ratio * (at.drift * outward(side)).max(0.0)).sqrt();
    Some((6.0 * ratio * at.variance).cbrt().max(by_drift)).filter(|size| *size > 0.0)
}

/// The plan with each tiny jump placed around its best barrier. `None` if it has no such jump.
pub fn recentred(sampler: &Sampler, rough: &Plan<f64>, effort: Effort) -> Option<Plan<f64>> {
    let (mut plan, mut tiny) = (rough.clone(), Vec::new());
    for side in Side::BOTH {
        let Rule::Jump { trigger: Mark::Free(y), target: Mark::Free(z) } = *rough.rule(side) else {
            continue;
        };
        let far = side.opposite();
        let is_walled = *rough.rule(far) == Rule::Wait && sampler.is_state(far);
        let width = if is_walled { 0.5 * sampler.room(y, far) } else { rough.width() };
        if (y - z).abs() < 20.0 * TINY * width
            && size(sampler, side, y)
                .is_some_and(|size| size < TINY * width.min(sampler.room(y, side)))
        {
            plan.rules[side as usize] = Rule::Push(Mark::Free(y));
            plan.reach[far as usize] = plan.reach[side as usize] + outward(far) * width;
            tiny.push(side);
        }
    }
    (!tiny.is_empty()).then_some(())?;
    let mut strides = Default::default();
    for _ in 0..MESHES {
        let meshes = layout::meshes(sampler, &plan, effort)?;
        let domain = Domain::<f64>::new(sampler.setting, &meshes, plan.triggered()).ok()?;
        if Solver::new(sampler, &domain)?.settle(&mut plan, &mut strides, &1e-7)?
            == Progress::Settled
        {
            break;
        }
    }
    for side in tiny {
        let barrier = *plan.rule(side).trigger()?;
        let half = 0.5 * outward(side) * size(sampler, side, barrier)?;
        let [trigger, target] = [barrier + half, barrier - half].map(Mark::Free);
        plan.rules[side as usize] = Rule::Jump { trigger, target };
    }
    Some(plan)
}
