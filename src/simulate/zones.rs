//! How far a step may go from each level, and how much a path there matters.

use std::sync::OnceLock;

use super::plan::Plan;
use super::process::{Process, resolution};
use super::step::{ZONE_SHIFT, ZONES, is_even};

/// What holds across one narrow zone of levels.
#[derive(Clone, Copy)]
pub struct Zone {
    /// The length of a step.
    pub reach: f64,
    /// Roughly the time that a path here has ahead of it.
    pub time: f64,
    /// Roughly the holding cost that a path here has ahead of it.
    pub cost: f64,
}

/// Zones by distance from the floor and from the right end, each worked out on its first visit.
pub struct Zones<'a> {
    process: &'a Process,
    floor: f64,
    span: f64,
    /// Whether paths end at a floor where time or cost piles up without bound.
    singular: bool,
    has_ceiling: bool,
    zones: Vec<[OnceLock<Zone>; 2]>,
}

impl<'a> Zones<'a> {
    pub fn new(process: &'a Process, plan: &Plan) -> Self {
        let zones = vec![Default::default(); ZONES];
        let (floor, span) = (plan.floor, plan.start - plan.floor);
        let [near, far] = [1e-6, 1e-2].map(|share| {
            let x = floor + share * span;
            [1.0, process.holding(x).abs()].map(|rate| rate / process.variance(x))
        });
        let singular =
            plan.rise_to.is_none() && near.iter().zip(far).any(|(near, far)| *near > 10.0 * far);
        Self { process, floor, span, singular, has_ceiling: plan.has_ceiling, zones }
    }

    pub fn at(&self, x: f64) -> Zone {
        let (above, below) = (x - self.floor, self.process.right - x);
        let index = above.min(below).abs().to_bits() >> ZONE_SHIFT;
        *self.zones[index as usize][usize::from(below < above)].get_or_init(|| {
            let [near, far] = [index, index + 1].map(|i| f64::from_bits(i << ZONE_SHIFT));
            let level =
                |d: f64| if below < above { self.process.right - d } else { self.floor + d };
            let middle = (near + far) / 2.0;
            let reaches = [near, middle, far].map(|d| self.reach(level(d)));
            let time = self.process.time_to_move(level(middle), middle);
            let cost = time * self.process.holding(level(middle)).abs();
            Zone { reach: reaches.into_iter().fold(f64::INFINITY, f64::min), time, cost }
        })
    }

    /// The longest step from `x` over which the drift is nearly constant.
    fn reach(&self, x: f64) -> f64 {
        let (above, below) = (x - self.floor, self.process.right - x);
        let least = resolution(x, self.span) / 8.0;
        let room = if self.has_ceiling { below.max(self.span / 5.0) } else { below };
        let mut reach = (self.span.max(above) / 8.0).min(room / 5.0);
        // A long step would sample a singular floor so seldom that the variance is infinite.
        reach = reach.min(match self.singular {
            true if above > 1e-4 * self.span => above / 4.0,
            true => above,
            false => (above / 2.0).max(self.span / 24.0),
        });
        while reach > least && !is_even(self.process, [self.floor, self.process.right], x, reach) {
            reach *= 0.85;
        }
        reach.max(least)
    }
}
