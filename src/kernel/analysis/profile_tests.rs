//! A profile speaks only of the panels that it has.

use super::panels::Panel;
use super::profile::Profile;
use crate::number::{Interval, Taylor};

/// |x| on the panels [-2, 0] and [0, 2].
fn size() -> Profile<f64> {
    let panel = |(low, slope): (f64, f64)| Panel {
        span: Interval::between(low, low + 2.0),
        solutions: vec![Taylor::exact(vec![1.0, slope])],
        further: Vec::new(),
    };
    Profile::of(&[(-2.0, -1.0), (0.0, 1.0)].map(panel), |panel| panel.solutions[0].clone())
}

#[track_caller]
fn assert_is(found: Interval<f64>, [low, high]: [f64; 2]) {
    let around = Interval::between(low - 1e-9, high + 1e-9);
    assert!(found.contains(&Interval::between(low, high)) && around.contains(&found), "{found:?}");
}

#[test]
fn a_slope_is_given_only_within_one_panel() {
    let slope = |low, high| size().slope(&Interval::between(low, high));
    assert_is(slope(-1.5, -0.5).unwrap(), [-1.0, -1.0]);
    assert_is(slope(0.0, 2.0).unwrap(), [1.0, 1.0]);
    assert_eq!([slope(-1.0, 1.0), slope(1.0, 3.0), slope(-3.0, -1.0)], [None, None, None]);
}

#[test]
fn ranges_and_integrals_cross_panels() {
    assert_is(size().range(&Interval::between(-0.5, 1.5)), [0.0, 1.5]);
    for (from, to, area) in [(-1.0, 1.5, 1.625), (1.5, -1.0, -1.625), (0.5, 1.0, 0.375)] {
        assert_is(size().integral_between(&Interval::of(from), &Interval::of(to)), [area; 2]);
    }
    assert!(size().range(&Interval::between(1.0, 3.0)).contains(&Interval::of(3.0)));
}
