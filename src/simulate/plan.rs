//! Turns a policy into the cycle that repeats, and refuses one that the process cannot follow.
//!
//! The tests at an end compare two tiny distances from it. They are guards, not proofs.

use super::process::{Process, resolution};
use super::{Failure, Policy};
use crate::words::Simulation;

/// A fall from `start` to `floor`, then perhaps a reflected rise, then an order.
pub struct Plan {
    pub start: f64,
    pub floor: f64,
    /// The level to rise to, with reflection at `floor`.
    pub rise_to: Option<f64>,
    pub order_cost: f64,
    pub reflection_cost: f64,
    /// Whether the right end is regular, with a finite scale density. It reflects at no cost.
    pub has_ceiling: bool,
}

pub fn refused<T>(reason: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Refused(reason.into()))
}

impl Plan {
    pub fn new(process: &Process, policy: Policy) -> Result<Self, Failure> {
        if process.is_harvest && !matches!(policy, Policy::Standard { .. }) {
            return refused("a harvest has no delayed or just-in-time policy");
        }
        let left = process.left;
        let (floor, rise_to, start, order_cost) = match policy {
            Policy::Standard { y, z } => (y, None, z, order_cost(process, y, z)?),
            Policy::Delayed { y, z } => (left, Some(y), z, order_cost(process, y, z)?),
            Policy::JustInTime => {
                let level = renewal_level(process);
                (left, Some(level), level, 0.0)
            }
        };
        let span = start - floor;
        let reflection_cost = if rise_to.is_some() { reflection_cost(process, span)? } else { 0.0 };
        if floor == left {
            check_attainable(process, span)?;
        }
        if span < 1e4 * resolution(floor, span) {
            return refused("the levels are too close together for floating point");
        }
        let start = if start == process.right { start - resolution(start, span) } else { start };
        Ok(Self {
            start,
            floor,
            rise_to: rise_to.filter(|&y| y > floor),
            order_cost,
            reflection_cost,
            has_ceiling: is_plain_end(process, span, process.right, -1.0)
                && !(process.is_harvest && process.sticky),
        })
    }
}

fn order_cost(process: &Process, y: f64, z: f64) -> Result<f64, Failure> {
    let Process { left, right, words, .. } = *process;
    let at = format!("y = {}, z = {}", process.oriented(y), process.oriented(z));
    if !(y.is_finite() && z.is_finite() && left <= y && y < z && z <= right) {
        let (order, [a, b]) = (words.order_of_levels, [left, right].map(|x| process.oriented(x)));
        let (a, b) = (a.min(b), a.max(b));
        return refused(format!(
            "the policy needs {order}, both in the domain [{a}, {b}]; it has {at}"
        ));
    }
    // Two formulas for one level may differ in their last bits.
    if let Some(target) = process.target.filter(|target| (z - target).abs() > 1e-14 * z.abs()) {
        return refused(format!(
            "every harvest must cut down to the `restart` level {}; the policy has {at}",
            process.oriented(target)
        ));
    }
    let cost = process.ordering(y, z);
    if cost == f64::INFINITY {
        return refused(format!("the {} at {at} is forbidden", words.a_move));
    } else if !cost.is_finite() {
        return refused(format!("{} is undefined at {at}", words.ordering));
    }
    Ok(cost)
}

/// Whether `size`, a function of the level and its distance from the left end, fades there.
fn fades(process: &Process, span: f64, size: impl Fn(f64, f64) -> f64) -> bool {
    fades_at(span, process.left, 1.0, size)
}

/// The same at either end, where `inward` is the sign of a step into the domain.
pub fn fades_at(span: f64, end: f64, inward: f64, size: impl Fn(f64, f64) -> f64) -> bool {
    let near = resolution(end, span);
    let [inner, outer] = [near, near * 1e6].map(|d| size(end + inward * d, d).abs());
    inner <= 0.7 * outer
}

/// Whether an end is finite and regular, with a finite and positive scale density.
pub fn is_plain_end(process: &Process, span: f64, end: f64, inward: f64) -> bool {
    end.is_finite()
        && fades_at(span, end, inward, |x, d| process.pull(x) * d)
        && fades_at(span, end, inward, |x, d| d / process.variance(x))
}

fn check_attainable(process: &Process, span: f64) -> Result<(), Failure> {
    let Simulation { end, way_to_end, .. } = process.words.simulation;
    let near = 1e3 * resolution(process.left, span);
    let repelled = process.pull(process.left + near) * near > 0.499;
    if repelled || !fades(process, span, |x, d| process.time_to_move(x, d)) {
        return refused(format!(
            "the level does not seem to reach the {end} end, so no cycle would finish"
        ));
    }
    if !fades(process, span, |x, d| process.holding(x) * process.time_to_move(x, d)) {
        return refused(format!("{way_to_end} seems to be infinite"));
    }
    Ok(())
}

fn reflection_cost(process: &Process, span: f64) -> Result<f64, Failure> {
    if process.sticky || !is_plain_end(process, span, process.left, 1.0) {
        return refused(
            "this policy needs a reflecting left end, with a finite and positive scale density",
        );
    }
    if !fades(process, span, |x, d| process.holding(x) * d / process.variance(x)) {
        return refused("the holding cost of reflecting at the left end seems to be infinite");
    }
    match process.reflection {
        Some(cost) => Ok(cost),
        None => refused("this policy needs `reflection` under [costs]; it may be 0"),
    }
}

/// A level that the reflected process passes often. Each return to it starts a new cycle.
fn renewal_level(process: &Process) -> f64 {
    let left = process.left;
    let mut distance = (left.abs() * 1e-9).max(1e-30);
    while distance < 1e30
        && left + 2.0 * distance < process.right
        && process.pull(left + distance).abs() * distance < 1.0
    {
        distance *= 1.25;
    }
    left + distance
}
