//! The faces on which a sieve must run. See "Tiers and breaks" in `proofs/tariffs.md`.

use super::confine::{Confined, Trial};
use super::phi::Remainder;
use super::setting::Setting;
use crate::expr::{Expr, Side};
use crate::kernel::basis::span::exact;
use crate::kernel::control::split::Axis;
use crate::kernel::control::tariff::{Face, Sizes, Tariff};
use crate::kernel::tactics::pairs::size_bounds;
use crate::number::{Float, Interval};

/// The faces of the ordering cost, for the orders smaller than `bound` at least. `None` where the
/// tariff has too many, or an inexact break.
pub fn up_to<F: Float>(setting: &Setting, bound: &F) -> Option<Vec<Face>> {
    match &setting.tariff {
        Some(tariff) => tariff.below(setting.context, &exact(bound)?)?.faces(setting.context),
        None => Some(vec![Face::whole(&setting.split.coupled)]),
    }
}

/// Lemma 2: whether every pair in the boxes with a size of `bound` or more has Phi > 0, because there
/// is none, or because none survives a sieve with 0 in place of V.
fn rules_out_larger<F: Float>(trial: &Trial<F>, confined: &Confined<F>, bound: &F) -> bool {
    let (setting, Confined { candidates, boxes, .. }) = (trial.setting, confined);
    let is_smaller = |[y, z]: [Interval<F>; 2]| z.sub(&y).hi() < bound;
    let has_no_survivor = |sizes: Sizes| {
        let face = Face { sizes: Some(sizes), coupled: Expr::int(0), is_attained: false };
        let without_coupling = Remainder::new(setting, &face);
        trial.sieve(candidates, &without_coupling).sift(setting, boxes.clone()).survivors.is_empty()
    };
    boxes.iter().all(|pairs| is_smaller(pairs.extent(candidates)))
        || exact(bound).is_some_and(|bound| {
            let larger = Axis::of_sizes(setting.process()).span.with(Side::Left, &bound);
            has_no_survivor(Sizes::Break(bound)) && has_no_survivor(Sizes::Tier(larger))
        })
}

/// Faces that hold every pair in the boxes with Phi <= 0. `likely` is a guess at the size of one.
pub fn in_play<F: Float>(
    trial: &Trial<F>,
    confined: &Confined<F>,
    likely: &F,
) -> Option<Vec<Face>> {
    let bound = match trial.setting.tariff.as_ref().is_some_and(Tariff::has_endless_steps) {
        true => size_bounds(likely).find(|bound| rules_out_larger(trial, confined, bound))?,
        false => likely.clone(),
    };
    up_to(trial.setting, &bound)
}
