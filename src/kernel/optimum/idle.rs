//! A minimiser that only just beats never ordering. See `proofs/rare-orders.md`.

use std::ops::Range;

use super::{Decision, Setting, minimiser};
use crate::expr::Side;
use crate::kernel::context::exact;
use crate::kernel::problem::Problem;
use crate::kernel::stretch::Marched;
use crate::kernel::witness::{Mesh, Number, OptimumWitness};
use crate::number::{Float, Interval};

/// The solutions from the `first` on, marched from one side across some of the witness's panels.
fn march<'a, F: Float>(
    setting: &Setting<'a>,
    OptimumWitness { mesh, tails, .. }: &OptimumWitness,
    panels: Range<usize>,
    first: usize,
    from: Side,
) -> Result<Marched<'a, F>, String> {
    let part = || {
        let guesses = mesh.panels.get(panels.clone())?.iter();
        Some(Mesh {
            order: mesh.order,
            panels: guesses.map(|both| Some(both.get(first..)?.to_vec())).collect::<Option<_>>()?,
            edges: mesh.edges.get(panels.start..=panels.end)?.to_vec(),
        })
    };
    let part = part().ok_or("the witness's join is malformed")?;
    let (loads, slope) = (setting.loads(), setting.slope(Side::Left));
    Marched::new(setting.problem, &loads[first..], &slope, &part, from, *tails)
}

/// Encloses g0' on the first `join` panels from the left, where that is stable. The cost of never
/// ordering must be zero in `setting`.
pub fn steady<F: Float>(
    setting: &Setting,
    witness: &OptimumWitness,
    join: usize,
    marched: &mut Marched<F>,
) -> Result<(), String> {
    let left = march::<F>(setting, witness, 0..join, 1, Side::Left)?;
    marched.leaving[1] = left.tail.values[0].convert();
    for (panel, mut steady) in marched.panels.iter_mut().zip(left.panels) {
        panel.solutions[1] = steady.solutions.remove(0);
    }
    Ok(())
}

/// Checks a minimiser with the cost of never ordering, which is near `shift`, taken off c0.
pub fn check<F: Float>(
    setting: &Setting,
    witness: &OptimumWitness,
    trial: [&Option<Number>; 2],
    shift: &Number,
    join: usize,
) -> Result<Decision, String> {
    let shift = shift.read::<F>().as_ref().and_then(exact).filter(|_| setting.can_idle());
    let near = setting.lowered(&shift.ok_or("the cost of never ordering is not known")?);
    let left = march::<F>(&near, witness, 0..join, 1, Side::Left)?.leaving;
    let right =
        march::<F>(&near, witness, join..witness.mesh.panels.len(), 0, Side::Right)?.leaving;
    let excess = right[1].sub(&left[0]).div(&right[0]).filter(Interval::is_finite);
    let excess = excess.ok_or("could not enclose the cost of never ordering")?;
    let (context, excess) =
        setting.context().with("idle excess", excess.hull(&Interval::zero()).convert());
    let problem = Problem { context, ..setting.problem.clone() };
    let mut level = near.lowered(&excess);
    level.problem = &problem;
    minimiser::check::<F>(&level, witness, trial)
}
