//! Levels at which to look for a counterexample, or from which to try an argument.

use crate::expr::{Expr, Ranges};
use crate::kernel::basis::span::Span;
use crate::number::{Big, Float, Interval, decimal};

/// A few points inside a span.
pub fn samples(span: &Span) -> impl Iterator<Item = Expr> {
    [(1, 1), (1, 7), (37, 3), (1, 1009), (10007, 1)].into_iter().map(move |step| {
        let step = Expr::rational(step.into());
        match &span.0 {
            [Some(a), Some(b)] => (a + b * &step) / (step + Expr::int(1)),
            [Some(a), None] => a + step,
            [None, Some(b)] => b - step,
            [None, None] => step,
        }
    })
}

/// Rising levels w < x <= y < z at which (2.6) may fail.
pub fn quadruples(domain: &Span) -> Vec<[Expr; 4]> {
    let parts = [(1, 64), (1, 8), (1, 4), (1, 2), (3, 4), (7, 8), (63, 64), (4095, 4096)];
    let level = |part: (i64, i64)| {
        let part = Expr::rational(part.into());
        let odds = &part / (Expr::int(1) - &part);
        match &domain.0 {
            [Some(a), Some(b)] => a + (b - a) * part,
            [Some(a), None] => a + odds,
            [None, Some(b)] => b - odds.powi(-1),
            [None, None] => &odds - odds.powi(-1),
        }
    };
    let (last, first) = ([((1 << 60) - 1, 1 << 60)], (1, 1 << 60));
    let levels: Vec<Expr> = parts.into_iter().chain(last).map(level).collect();
    let ends = (0..levels.len()).flat_map(|w| (w + 2..levels.len()).map(move |z| (w, z)));
    let indices = ends.flat_map(|(w, z)| [[w, w + 1, z - 1, z], [w, w + 1, w + 1, z]]);
    // A break at a tiny size shows only between close levels.
    let close = [level(first), level((2, 1 << 60)), level((2, 1 << 60)), level((1, 2))];
    indices.map(|indices| indices.map(|index| levels[index].clone())).chain([close]).collect()
}

/// Two levels a little below y*, the lower first, for Lemma 1 of `proofs/qvi.md`.
pub fn just_below([y, z]: &[Interval<Big>; 2]) -> impl Iterator<Item = [Big; 2]> {
    [0.1, 1e-3, 1e-6].into_iter().map(move |part| {
        let gap = z.hi().sub(y.lo()).times(part);
        [2.0, 1.0].map(|count| y.lo().sub(&gap.times(count)))
    })
}

/// Simple levels below y* from which z* may not be the best target. Some are chosen so that the
/// order up to z* has a size in one of `tiers`.
pub fn order_points(
    ranges: &Ranges,
    domain: &Span,
    [y, z]: &[Interval<Big>; 2],
    tiers: &[Span],
) -> Vec<Expr> {
    let room = y.lo().sub(domain.outer::<Big>(ranges).lo()).times(0.9);
    let length = z.hi().sub(y.lo()).lesser(&room);
    let near = [1.0, 0.1, 1e-3, 30.0].map(|part| {
        Interval::new(y.lo().sub(&length.times(part)), y.lo().sub(&length.times(part * 0.5)))
    });
    let in_tiers = tiers.iter().filter_map(|sizes| {
        let sizes = sizes.outer::<Big>(ranges);
        let top = z.lo().sub(sizes.lo()).lesser(y.lo());
        let bottom = z.hi().sub(sizes.hi()).greater(&y.lo().sub(&room)).greater(&top.sub(&length));
        let third = top.sub(&bottom).times(0.3);
        third.is_positive().then(|| Interval::new(bottom.add(&third), top.sub(&third)))
    });
    let windows = near.into_iter().chain(in_tiers);
    windows.filter_map(|window| decimal::simplest(&window)).map(Expr::rational).collect()
}

/// Points near both ends of a range and between them.
pub fn spread_over<F: Float>(range: &Interval<F>) -> [F; 4] {
    let length = range.width().lesser(&range.lo().abs().times(4.0).add(&F::of(1.0)));
    [1e-3, 0.1, 0.5, 0.999].map(|part| range.lo().add(&length.times(part)))
}
