//! Confining the pairs that matter to the part of the mesh that is sharp enough to sift.

use super::landscape::{End, Landscape, Pairs};
use super::pairs::Sieve;
use super::{Level, Setting};
use crate::expr::Side;
use crate::kernel::context::{Span, exact};
use crate::kernel::panels::Panel;
use crate::number::{Float, Interval, decimal};

/// A level from which P' + U' is positive all the way to the right end. The first panels carry the
/// crude start of the tail, so the sign is taken across them from that of c0 - A P - L instead.
fn ceiling<F: Float>(setting: &Setting, land: &Landscape<F>, level: &Level) -> Option<F> {
    let is_crude = |panel: &&Panel<F>| {
        // In the first panel g0' may be crude where zeta' is not.
        let count = if panel.span.hi() == land.time.span().hi() { 2 } else { 1 };
        panel.solutions.iter().take(count).any(|form| *form.radius() > form.magnitude().times(0.02))
    };
    let top = land.panels[1..]
        .iter()
        .rev()
        .take_while(is_crude)
        .last()
        .filter(|_| land.ends[1].is_none())?
        .span
        .lo();
    let crude = Span([Some(exact(top)?), Some(land.edge(Side::Right).ok()?)]);
    setting.is_dear(&crude, &level.hi).then(|| top.clone())
}

/// The boxes that cover every pair with its levels in `span` or in an admitted stretch.
fn cover<F: Float>(land: &Landscape<F>, span: &Interval<F>) -> Vec<Pairs<F>> {
    let choices = |side: usize, edge: &F| {
        let end = land.ends[side].as_ref().map(|_| (Interval::point(edge), true));
        end.into_iter().chain([(span.clone(), false)])
    };
    let boxes = |(y, at_left): (Interval<F>, bool)| {
        choices(1, span.hi())
            .map(move |(z, at_right)| Pairs { levels: [y.clone(), z], ends: [at_left, at_right] })
    };
    choices(0, span.lo()).flat_map(boxes).collect()
}

/// Whether every pair with one level at the edge of `span` costs more than L even without N.
fn is_fenced<F: Float>(
    setting: &Setting,
    land: &Landscape<F>,
    span: &Interval<F>,
    range: &Interval<F>,
    side: Side,
) -> bool {
    let mut plain = Landscape::new(setting, land.panels.clone(), false);
    plain.ends = land.ends.clone();
    plain.ends[side as usize] =
        Some(End { at_end: true, cost: Interval::zero(), time: Interval::zero(), slope: None });
    let boxes = cover(&plain, span).into_iter().filter(|pairs| pairs.ends[side as usize]).collect();
    Sieve::new(&plain, range).survivors(setting, boxes).0.is_empty()
}

/// Boxes outside which Phi_L has no minimum that is not positive, for every L in `range`. Both
/// ends must have been admitted at `level`, which holds every such L that matters.
pub fn fence<F: Float>(
    setting: &Setting,
    land: &Landscape<F>,
    level: &Level,
    range: &Interval<F>,
) -> Result<Vec<Pairs<F>>, String> {
    let whole = land.time.span();
    let span = ceiling(setting, land, level)
        .map_or(whole.clone(), |top| Interval::new(whole.lo().clone(), top));
    let is_loose = |side: &Side| {
        !setting.monotone[*side as usize]
            && land.ends[*side as usize].is_none()
            && !is_fenced(setting, land, &span, range, *side)
    };
    match Side::BOTH.into_iter().find(is_loose) {
        Some(side) => Err(format!(
            "the best cost reached is {}, but with this coupled c1 cheaper policies toward the {} end could not be ruled out; try a c1 that grows with the order",
            decimal::rough(setting.restored(range).hi()),
            side.name()
        )),
        None => Ok(cover(land, &span)),
    }
}
