//! The best barrier, where there is no fixed cost. Lemma 8 of `proofs/no-minimiser.md`.

use super::confine::Trial;
use super::decision::Infimum;
use super::ends::{Offer, TrialCost};
use super::phi::{MeshSlopes, stretches};
use super::setting::Setting;
use crate::expr::Side;
use crate::kernel::analysis::mesh::Number;
use crate::kernel::analysis::off_kinks::tape;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::diffusion::stretch::{Marched, Tails};
use crate::kernel::tactics::budgets;
use crate::kernel::tactics::pairs::{MARGINS, floor_below, need};
use crate::number::{Float, Interval};

/// The parts of `span` that may hold a level at which v/s is least and not positive, for some trial cost.
fn survivors<F: Float>(trial: &Trial<F>, span: Interval<F>) -> Vec<Interval<F>> {
    let (setting, options) = (trial.setting, &trial.setting.context.options);
    let [price, r] = [setting.price(Side::Left), setting.r(Side::Left).clone()]
        .map(|function| tape::<F>(&[function], &setting.context.ranges));
    // r - L, where Q' has no kink. It has the sign of -(v/s)'.
    let excess = |levels: &Interval<F>| {
        price.smooth_value(levels)?;
        Some(r.value(0, levels)?.sub(&trial.range))
    };
    let (mut waiting, mut survivors) = (vec![span], Vec::new());
    for _ in 0..budgets::sieve_boxes(options, setting.has_ranges()) {
        let Some(levels) = waiting.pop_if(|_| !options.out_of_time()) else { break };
        let across = excess(&levels).unwrap_or_else(Interval::entire);
        if trial.slope.range(&levels).certainly_positive() || across.signs().is_strict() {
            continue;
        }
        let middle = levels.mid();
        let at_middle = excess(&Interval::point(&middle)).unwrap_or_else(Interval::zero);
        match *levels.lo() < middle
            && middle < *levels.hi()
            && !need(&levels, &across, &at_middle).is_zero()
        {
            true => waiting.extend(
                [levels.lo(), levels.hi()]
                    .map(|end| Interval::point(end).hull(&Interval::point(&middle))),
            ),
            false => survivors.push(levels),
        }
    }
    [survivors, waiting].concat()
}

/// Lemma 8.
///
/// Given c1 = Q(z) - Q(y), and a level at which h = (Q' + g0')/zeta' is at most L+, this finds an
/// L- below it such that v > 0 on both stretches for every L between the two, and v at L- is
/// positive on every survivor. Then inf F = min h lies in (L-, L+], and h is least only in survivors.
pub fn check<'a, F: Float>(
    setting: &Setting<'a>,
    marched: &Marched<'a, F>,
    tails: Tails,
    level: &Number,
) -> Result<Infimum, Reason> {
    let (mesh, stretches) =
        (MeshSlopes::new(marched.panels.clone()), stretches(setting, marched, tails)?);
    let no_cost = || setting.context.unshown(Clause::PairHasCost, Cause::BadWitness);
    let level = Interval::point(&level.read::<F>().ok_or_else(no_cost)?);
    let best = mesh
        .cost
        .range(&level)
        .div(&mesh.time.range(&level))
        .filter(Interval::is_finite)
        .ok_or_else(no_cost)?;
    for margin in MARGINS {
        let range = Interval::new(floor_below(&best, margin), best.hi().clone());
        let cost = TrialCost::within(&range).ok_or_else(no_cost)?;
        let trial = Trial::new(setting, &mesh, &stretches, cost, range);
        for side in Side::BOTH {
            let is_excluded =
                matches!(stretches[side as usize].offer(&trial.cost), Some(Offer::Nothing));
            is_excluded.then_some(()).ok_or_else(|| trial.loose(side))?;
        }
        let survivors = survivors(&trial, trial.sharp_span());
        let at_floor = mesh.slope(&Interval::point(trial.range.lo()));
        if survivors.iter().all(|levels| at_floor.range(levels).certainly_positive()) {
            let level = survivors.into_iter().reduce(|a, b| a.hull(&b)).ok_or_else(no_cost)?;
            return Ok(Infimum::Barrier {
                level: level.convert(),
                cost: setting.restored(&trial.range),
            });
        }
    }
    Err(setting.context.unshown(Clause::FloorHolds, Cause::Precision))
}
