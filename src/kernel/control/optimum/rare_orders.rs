//! A minimiser that only just beats never ordering. See `proofs/rare-orders.md`.

use std::ops::Range;

use super::decision::Decision;
use super::minimiser;
use super::setting::Setting;
use super::witness::OptimumWitness;
use crate::expr::Side;
use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::index::G0;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::span::exact;
use crate::kernel::diffusion::stretch::Marched;
use crate::number::{Float, Interval};

/// Marches across some of the witness's panels. From the right that is for zeta' and g0', and from
/// the left for the second equation alone.
fn march<'a, F: Float>(
    setting: &Setting<'a>,
    OptimumWitness { mesh, tails, .. }: &OptimumWitness,
    panels: Range<usize>,
    from: Side,
) -> Result<Marched<'a, F>, Reason> {
    let first = usize::from(from == Side::Left);
    let part = || {
        let guesses = mesh.panels.get(panels.clone())?.iter();
        Some(Mesh {
            order: mesh.order,
            panels: guesses.map(|both| Some(both.get(first..)?.to_vec())).collect::<Option<_>>()?,
            edges: mesh.edges.get(panels.start..=panels.end)?.to_vec(),
        })
    };
    let part =
        part().ok_or_else(|| setting.context.unshown(Clause::MeshIsInside, Cause::BadWitness))?;
    let loads = setting.loads();
    let wanted = setting.wanted(&loads[first..]);
    Marched::new(setting.context, setting.process(), wanted, &part, from, *tails)
}

/// Minimises F - L0, where L0 is the cost of never ordering.
///
/// M must be finite at both ends. `shift` is the K of Lemma 1, and the first `join` panels lie
/// below its level j.
pub fn check<F: Float>(
    setting: &Setting,
    witness: &OptimumWitness,
    pair: [&Option<Number>; 2],
    shift: &Number,
    join: usize,
) -> Result<Decision, Reason> {
    let unknown = || setting.context.unshown(Clause::LimitIsKnown, Cause::BadWitness);
    let shift = shift
        .read::<F>()
        .as_ref()
        .and_then(exact)
        .filter(|_| setting.end(Side::Left).is_recurrent());
    let (near, count) = (setting.lowered(&shift.ok_or_else(unknown)?), witness.mesh.panels.len());
    // Lemma 1: L0 - K lies between 0 and this quotient.
    let left = march::<F>(&near, witness, 0..join, Side::Left)?.leaving;
    let right = march::<F>(&near, witness, join..count, Side::Right)?.leaving;
    let quotient =
        right[1].sub(&left[0]).div(&right[0]).filter(Interval::is_finite).ok_or_else(unknown)?;
    let (context, excess) =
        setting.context.with("L0 - K", quotient.hull(&Interval::zero()).convert());
    let mut level = near.lowered(&excess);
    level.context = &context;
    // Lemma 2: below j, g0' is also the solution from the left, which is the stable one there.
    let mut marched = march::<F>(&level, witness, 0..count, Side::Right)?;
    let from_left = march::<F>(&level, witness, 0..join, Side::Left)?;
    marched.leaving[G0] = from_left.tail.values[0].convert();
    for (panel, mut stable) in marched.panels.iter_mut().zip(from_left.panels) {
        panel.solutions[G0] = stable.solutions.remove(0);
    }
    minimiser::check(&level, &marched, witness.tails, pair)
}
