//! zeta, g0 and the stationary density, by an exponential integrator.
//!
//! zeta' and g0' solve w' = rho w - 2 f / sigma^2 for f = 1 and f = c0. With the coefficients
//! frozen at the middle of a cell, w and its integral over the cell have closed forms. The
//! integrals are then of second order however stiff the equation is, and s is never formed.

use std::f64::consts::PI;

use super::Axis;
use super::floats::Floats;

const CELLS: usize = 4000;
/// The length of a step toward the right end, as a share of the distance gone or still to go.
const STRIDE: f64 = 0.004;
const TAIL_STEPS: usize = 30_000;

/// The equation across one cell, for a march in either direction.
struct Cell {
    width: f64,
    /// What is left of the starting value at the far edge.
    decay: f64,
    /// What a unit source gives at the far edge. Also the integral of a unit starting value.
    gain: f64,
    /// The integral of what a unit source gives.
    area: f64,
    /// 2 f / sigma^2, for f = 1 and f = c0.
    sources: [f64; 2],
}

impl Cell {
    fn new(floats: &Floats, from: f64, to: f64) -> Self {
        let (x, width) = (from.midpoint(to), to - from);
        let rate = Some(2.0 / floats.variance.at(x)).filter(|rate| *rate > 0.0).unwrap_or(f64::NAN);
        let k = -floats.drift.at(x) * rate * width;
        let (gain, area) = if k.abs() < 1e-4 {
            (1.0 - k / 2.0 + k * k / 6.0, 0.5 - k / 6.0)
        } else {
            let gain = -(-k).exp_m1() / k;
            (gain, (1.0 - gain) / k)
        };
        let (gain, area) = (gain * width, area * width * width);
        Self { width, decay: (-k).exp(), gain, area, sources: [rate, rate * floats.holding.at(x)] }
    }

    /// Carries `value` across, and gives its integral.
    fn cross(&self, value: &mut f64, source: f64) -> f64 {
        let integral = *value * self.gain + source * self.area;
        *value = *value * self.decay + source * self.gain;
        integral
    }
}

/// zeta' and g0' at `start`, as integrals out to the right end.
fn slopes(floats: &Floats, start: f64, first_step: f64) -> [f64; 2] {
    let end = floats.domain[1];
    let (mut x, mut weight) = (start, 1.0);
    let (mut sums, mut last, mut before) = ([0.0; 2], [0.0; 2], [0.0; 2]);
    for _ in 0..TAIL_STEPS {
        let next = x + first_step.max(STRIDE * (x - start)).min(STRIDE * (end - x));
        let cell = Cell::new(floats, x, next);
        let terms = cell.sources.map(|source| weight * source * cell.gain);
        if end - x < 1e-9 * end.abs() || !terms.iter().all(|term| term.is_finite()) {
            break;
        }
        (before, last, x, weight) = (last, terms, next, weight * cell.decay);
        sums = [0, 1].map(|i| sums[i] + terms[i]);
        if weight < 1e-200 {
            return sums;
        }
    }
    // The steps are geometric, so a power law leaves a geometric series.
    [0, 1].map(|i| match last[i] / before[i] {
        _ if last[i].abs() < 1e-12 * sums[i].abs() || (last[i] == 0.0 && x > start) => sums[i],
        ratio if ratio < 1.0 => sums[i] + last[i] * ratio / (1.0 - ratio),
        _ => f64::NAN,
    })
}

/// Nodes that crowd toward the edges of `window`, where the equation may be singular.
fn mesh(window: Axis, extra: &[f64]) -> Vec<f64> {
    let node = |i| window.at((1.0 - (PI * i as f64 / CELLS as f64).cos()) / 2.0);
    let mut nodes: Vec<f64> = (1..CELLS).map(node).chain([window.low, window.high]).collect();
    nodes.extend(extra.iter().copied().filter(|x| (window.low..=window.high).contains(x)));
    nodes.sort_by(f64::total_cmp);
    nodes.dedup();
    nodes
}

/// zeta and g0 across a window, each up to a constant.
pub struct Potentials {
    nodes: Vec<f64>,
    values: Vec<[f64; 2]>,
}

impl Potentials {
    pub fn new(floats: &Floats, window: Axis) -> Self {
        let nodes = mesh(window, &[]);
        let mut slopes = slopes(floats, window.high, window.high - window.at(0.999));
        let mut values = vec![[0.0; 2]; nodes.len()];
        for i in (1..nodes.len()).rev() {
            let cell = Cell::new(floats, nodes[i - 1], nodes[i]);
            values[i - 1] =
                [0, 1].map(|f| values[i][f] - cell.cross(&mut slopes[f], cell.sources[f]));
        }
        Self { nodes, values }
    }

    /// zeta and g0 at `x`, or at the nearer edge of the window.
    fn at(&self, x: f64) -> [f64; 2] {
        let i = self.nodes.partition_point(|node| *node < x).clamp(1, self.nodes.len() - 1);
        let share = ((x - self.nodes[i - 1]) / (self.nodes[i] - self.nodes[i - 1])).clamp(0.0, 1.0);
        [0, 1].map(|f| self.values[i - 1][f] + share * (self.values[i][f] - self.values[i - 1][f]))
    }

    /// The mean time and holding cost of the fall from `z` to `y`.
    pub fn fall(&self, y: f64, z: f64) -> [f64; 2] {
        let (bottom, top) = (self.at(y), self.at(z));
        [top[0] - bottom[0], top[1] - bottom[1]]
    }

    /// F(y, z) of (3.15).
    pub fn cost(&self, floats: &Floats, y: f64, z: f64) -> f64 {
        let [time, holding] = self.fall(y, z);
        (floats.ordering(y, z) + holding) / time
    }
}

/// The density (3.2) across `window`, and the probability that lies in the window.
///
/// It is 2 u / (sigma^2 `cycle_length`), where u = S[y, min(x, z)] / s solves u' = 1 - rho u below
/// z, and u' = -rho u above.
pub fn density(
    floats: &Floats,
    window: Axis,
    [y, z]: [f64; 2],
    cycle_length: f64,
) -> (Vec<[f64; 2]>, f64) {
    let (mut points, mut mass, mut u) = (Vec::new(), 0.0, 0.0);
    if window.low < y {
        points.extend([[window.low, 0.0], [y, 0.0]]);
    }
    for edges in mesh(window.within([y, window.high]), &[z]).windows(2) {
        let cell = Cell::new(floats, edges[0], edges[1]);
        let source = if edges[0] < z { 1.0 } else { 0.0 };
        let share = cell.cross(&mut u, source) * cell.sources[0] / cycle_length;
        mass += share;
        points.push([edges[0].midpoint(edges[1]), share / cell.width]);
    }
    (points, mass)
}
