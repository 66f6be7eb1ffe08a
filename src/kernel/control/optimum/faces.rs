//! The faces on which a sieve must run. See "Tiers and breaks" in `proofs/tariffs.md`.

use super::confine::{Confined, Trial};
use super::setting::{Pieces, Setting};
use crate::expr::Side;
use crate::kernel::basis::span::exact;
use crate::kernel::control::segment::Segment;
use crate::kernel::control::split::Axis;
use crate::kernel::control::tariff::Face;
use crate::kernel::tactics::pairs::size_bounds;
use crate::number::{Float, Interval};

/// The faces of the ordering cost, for the orders smaller than `bound` at least. `None` where the
/// tariff has too many, or an inexact break.
pub fn up_to<F: Float>(setting: &Setting, bound: &F) -> Option<Vec<Face>> {
    match &setting.pieces {
        Pieces::Whole => Some(vec![Face::whole(&setting.split.coupled)]),
        Pieces::Tariff(tariff) => {
            tariff.below(setting.context, &exact(bound)?)?.faces(setting.context)
        }
        Pieces::Zones(zones) => zones.faces(setting.context, &exact(bound)?),
    }
}

/// Lemma 2: whether every pair in the boxes with a size of `bound` or more has Phi > 0, because there
/// is none, or because none survives a sieve with 0 in place of V.
fn rules_out_larger<F: Float>(trial: &Trial<F>, confined: &Confined<F>, bound: &F) -> bool {
    let (setting, Confined { candidates, boxes, .. }) = (trial.setting, confined);
    let is_smaller = |[y, z]: [Interval<F>; 2]| z.sub(&y).hi() < bound;
    let has_no_survivor =
        |sizes: Segment| trial.is_positive_without_v(candidates, Some(sizes), boxes);
    boxes.iter().all(|pairs| is_smaller(pairs.extent(candidates)))
        || exact(bound).is_some_and(|bound| {
            let larger = Axis::of_sizes(setting.process()).span.with(Side::Left, &bound);
            has_no_survivor(Segment::Break(bound)) && has_no_survivor(Segment::Tier(larger))
        })
}

/// Faces that hold every pair in the boxes with Phi <= 0. `likely` is a guess at the size of one.
pub fn in_play<F: Float>(
    trial: &Trial<F>,
    confined: &Confined<F>,
    likely: &F,
) -> Option<Vec<Face>> {
    let bound = match trial.setting.has_endless_steps() {
        true => size_bounds(likely).find(|bound| rules_out_larger(trial, confined, bound))?,
        false => likely.clone(),
    };
    up_to(trial.setting, &bound)
}
