//! Which levels to show, and the policy that the plots are drawn for.

use super::floats::Floats;
use super::march::Potentials;
use super::{Axis, Mark};
use crate::model::floats::inner_level;
use crate::report::findings::{Class, Enclosure, Findings, Optimum};

/// The margin beside the policy, as a share of z* - y*.
const MARGIN: f64 = 0.7;
/// How far the floating-point cost may stray from the certified one, as a share of it.
const AGREEMENT: f64 = 2e-3;

#[derive(Clone, Copy)]
pub struct Policy {
    pub y: f64,
    pub z: f64,
    pub cost: f64,
}

pub struct Scene<'a> {
    pub floats: Floats<'a>,
    pub window: Axis,
    pub potentials: Potentials,
    /// `None` if no minimiser is proved, or if floats do not reproduce its cost.
    pub policy: Option<Policy>,
    /// The certified enclosures of y* and z* in the model's own levels, if they are wide enough to see.
    pub enclosures: Option<[[f64; 2]; 2]>,
}

impl<'a> Scene<'a> {
    /// `None` if floats cannot resolve the domain.
    pub fn new(floats: Floats<'a>, findings: &Findings) -> Option<Self> {
        let found = findings.optimum.as_ref().and_then(|optimum| locate(&floats, optimum));
        let (window, potentials, policy) = match found {
            Some((window, potentials, policy)) => (window, potentials, Some(policy)),
            None => {
                let natural = findings.boundaries.left.class == Class::Natural;
                let window = inside(&floats, typical_levels(&floats, natural))?;
                (window, Potentials::new(&floats, window), None)
            }
        };
        let is_visible = |both: &[[f64; 2]; 2]| {
            both.iter().any(|[low, high]| high - low > 1e-3 * (window.high - window.low))
        };
        let enclosures =
            findings.optimum.as_ref().map(|best| [&best.y, &best.z].map(Enclosure::nearest));
        Some(Self { floats, window, potentials, policy, enclosures: enclosures.filter(is_visible) })
    }

    /// Marks for y* and z*, which are given in the model's own levels.
    pub fn marks(&self, levels: [f64; 2]) -> Vec<Mark> {
        let mark = |(index, label): (usize, &str)| Mark {
            enclosure: self.enclosures.map(|both| both[index]),
            ..Mark::level(levels[index], label)
        };
        ["y*", "z*"].into_iter().enumerate().map(mark).collect()
    }

    /// G(x) - G(z*), from (3.33).
    pub fn value(&self, Policy { y, z, cost }: Policy, x: f64) -> f64 {
        if x == y {
            return self.floats.ordering_at_best(y, z);
        } else if x < y {
            return self.floats.ordering(x, z);
        }
        let [time, holding] = self.potentials.fall(z, x);
        holding - cost * time
    }
}

/// The part of `window` in the domain, short of a finite right end, where the march starts.
fn inside(floats: &Floats, window: Axis) -> Option<Axis> {
    let [a, b] = floats.domain;
    let window = window.within([a, b]);
    let gap = (1e-6 * (window.high - window.low)).max(1e-8 * window.high.abs());
    Some(window.within([a, b - gap])).filter(Axis::is_drawable)
}

pub(super) fn beside(floats: &Floats, y: f64, z: f64) -> Option<Axis> {
    let log = floats.domain[0] == 0.0 && y > 0.0 && z > 12.0 * y;
    let margin = if log { MARGIN / 2.0 } else { MARGIN };
    inside(floats, Axis { low: y, high: z, log }.part(-margin, 1.0 + margin))
}

fn locate(floats: &Floats, optimum: &Optimum) -> Option<(Axis, Potentials, Policy)> {
    let solved = |level: &Enclosure| match (level.nearest(), &optimum.reward) {
        ([low, high], Some(_)) => [-high, -low],
        (ends, None) => ends,
    };
    let (ys, zs, costs) = (solved(&optimum.y), solved(&optimum.z), optimum.cost.nearest());
    let [mut y, mut z] = [ys, zs].map(|[low, high]| low.midpoint(high));
    if (ys[1] - ys[0]).max(zs[1] - zs[0]) > 1e-5 * (z - y) {
        // The middle of a wide enclosure need not be near any minimiser.
        let potentials = Potentials::new(floats, beside(floats, ys[0], zs[1])?);
        [y, z] = least(|y, z| potentials.cost(floats, y, z), [ys, zs])?;
    }
    let window = beside(floats, y, z)?;
    let potentials = Potentials::new(floats, window);
    let ([time, holding], order) = (potentials.fall(y, z), floats.ordering_at_best(y, z));
    let cost = (order + holding) / time;
    let certified = cost.max(costs[0]).min(costs[1]);
    let size = cost.abs().max(order.abs() / time);
    let agrees = cost.is_finite() && (cost - certified).abs() <= AGREEMENT * size;
    agrees.then_some((window, potentials, Policy { y, z, cost: certified }))
}

/// The pair y < z in a box at which `cost` is least, by ever finer grids.
fn least(cost: impl Fn(f64, f64) -> f64, mut sides: [[f64; 2]; 2]) -> Option<[f64; 2]> {
    let mut best = None;
    for count in [64, 16, 16, 16, 16] {
        let steps = sides.map(|[low, high]| (high - low) / f64::from(count));
        let level = |side: usize, i: u32| sides[side][0] + steps[side] * f64::from(i);
        let pairs = (0..=count).flat_map(|i| (0..=count).map(move |j| [level(0, i), level(1, j)]));
        let costs = pairs.filter(|[y, z]| y < z).map(|[y, z]| (cost(y, z), [y, z]));
        let (_, pair) = costs.filter(|c| c.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;
        sides = [0, 1].map(|i| {
            let reach = 2.0 * steps[i];
            [sides[i][0].max(pair[i] - reach), sides[i][1].min(pair[i] + reach)]
        });
        best = Some(pair);
    }
    best
}

/// With no policy to go by: the levels over which holding costs about as much as an order.
fn typical_levels(floats: &Floats, natural_left: bool) -> Axis {
    let [a, b] = floats.domain;
    if a.is_finite() && b.is_finite() {
        return Axis::linear(a, b);
    }
    let x = inner_level(floats.domain);
    let fixed = floats.ordering(x, x);
    let balances = |length: &f64| {
        let other = if b.is_finite() { x - length } else { x + length };
        let time = length * (length / floats.variance.at(x)).min(1.0 / floats.drift.at(x).abs());
        fixed > 0.0 && (floats.holding.at(other) - floats.holding.at(x)).abs() * time >= fixed
    };
    let length = (-20..60).map(|k| 2_f64.powi(k)).find(balances).unwrap_or(1.0);
    if a == 0.0 && natural_left {
        return Axis::logarithmic((x + length) / 100.0, (x + length) * 30.0);
    }
    let length = 3.0 * length.max(1e-3 * x.abs());
    Axis::linear(
        if a.is_finite() { a } else { x - length },
        if b.is_finite() { b } else { x + length },
    )
}
