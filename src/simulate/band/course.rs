//! What a path meets on each side under a band, and how far a step may go.
//!
//! The tests at an end compare two tiny distances from it. They are guards, not proofs.

use std::sync::OnceLock;

use super::Levels;
use crate::model::Model;
use crate::model::floats::inner_level;
use crate::simulate::plan::{fades_at, is_plain_end, refused};
use crate::simulate::process::resolution;
use crate::simulate::step::{ZONE_SHIFT, ZONES, is_even};
use crate::simulate::{Failure, Process};
use crate::statement::{Ast, Band, Ruin};

/// The most that one step may take off the discount factor.
const DECAY: f64 = 0.01;
/// The sign of a step into the domain, from each side.
pub const INWARD: [f64; 2] = [1.0, -1.0];

/// What happens to a path at the limit of the levels where it waits.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    /// The band moves it to this level.
    Jump(f64),
    /// The band pushes it back, at this cost per unit.
    Push(f64),
    /// The end does.
    Reflect(f64),
    /// It ends, at this cost in all.
    Stop(f64),
    /// It is never there.
    None,
}

#[derive(Clone, Copy)]
pub struct Limit {
    pub level: f64,
    pub event: Event,
    /// Whether steps must shorten toward it.
    pub is_singular: bool,
}

pub struct Course<'a> {
    pub process: &'a Process,
    pub limits: [Limit; 2],
    pub discount: f64,
    pub start: f64,
    /// The band's own length.
    pub span: f64,
    /// The cost of a move up, and of one down.
    costs: [Option<Ast>; 2],
    /// The reach of each zone, by its distance from either limit, or below or above the start.
    zones: Vec<[OnceLock<f64>; 4]>,
}

fn check_levels(process: &Process, band: &Band, levels: Levels) -> Result<(), Failure> {
    for (side, (name, cost)) in [("up", &band.up), ("down", &band.down)].into_iter().enumerate() {
        let Some([y, z]) = levels[side] else { continue };
        let (ends, inward) = ([process.left, process.right], INWARD[side]);
        let far = levels[1 - side].map(|[trigger, _]| trigger);
        let is_in_order = [y, z].iter().all(|x| x.is_finite() && (ends[0]..=ends[1]).contains(x))
            && (z - y) * inward >= 0.0
            && y != ends[1 - side]
            && far.is_none_or(|far| (far - z) * inward > 0.0);
        if cost.is_none() {
            return refused(format!("the model has no moves {name}"));
        } else if !is_in_order {
            return refused(format!(
                "each move must lead inward, within the domain, and stop short of the other trigger; the move {name} has y = {y}, z = {z}"
            ));
        }
    }
    // Two formulas for one level may differ in their last bits.
    match band.restart.as_ref().map(|level| process.constant(level)).zip(levels[1]) {
        Some((target, [_, z])) if (z - target).abs() > 1e-14 * z.abs() => refused(format!(
            "every move down must end at the `restart` level {target}, and not at {z}"
        )),
        _ => Ok(()),
    }
}

/// The distance from `x` over which the drift or the discount begins to tell.
fn natural_length(process: &Process, discount: f64, x: f64) -> f64 {
    let tells = |length: &f64| {
        [x - length, x + length].into_iter().any(|x| {
            let pace = process.pull(x).abs() + length * discount / process.variance(x);
            process.left < x && x < process.right && pace * length >= 1.0
        })
    };
    let length = (-30..60).map(|power| 2_f64.powi(power)).find(tells).unwrap_or(1.0);
    length.min(process.right - process.left)
}

impl<'a> Course<'a> {
    pub fn new(
        model: &Model,
        process: &'a Process,
        levels: Levels,
        start: Option<f64>,
    ) -> Result<Self, Failure> {
        let Some(band) = model.statement().band() else { return refused("the model has no bands") };
        check_levels(process, band, levels)?;
        let constant = |formula: &Option<Ast>| formula.as_ref().map(|it| process.constant(it));
        let discount = constant(&band.discount_rate).unwrap_or(0.0);
        let lowest = levels.iter().flatten().map(|[_, z]| *z).reduce(f64::min);
        let start = match constant(&band.start).filter(|_| discount > 0.0).or(start).or(lowest) {
            Some(start) => start,
            None if discount > 0.0 => {
                return refused("a discounted total needs a `start` under [process]");
            }
            None => inner_level([process.left, process.right]),
        };
        let sizes = levels.iter().flatten().map(|[y, z]| (z - y).abs()).filter(|size| *size > 0.0);
        let width = levels[0].zip(levels[1]).map(|([low, _], [high, _])| high - low);
        let span = (width.or(sizes.reduce(f64::min)))
            .unwrap_or_else(|| natural_length(process, discount, lowest.unwrap_or(start)));
        if levels.iter().flatten().any(|[y, _]| span < 1e4 * resolution(*y, span)) {
            return refused("the levels are too close together for floating point");
        }
        let costs = [band.up.clone(), band.down.as_ref().map(|cost| band.as_cost(cost))];
        let open = Limit { level: 0.0, event: Event::None, is_singular: false };
        let zones = vec![Default::default(); ZONES];
        let mut course = Self { process, limits: [open; 2], discount, start, span, costs, zones };
        course.limits = [course.limit(band, 0, levels[0])?, course.limit(band, 1, levels[1])?];
        Ok(course)
    }

    /// The cost of one move away from a side.
    pub fn cost(&self, side: usize, y: f64, z: f64) -> f64 {
        self.costs[side].as_ref().map_or(f64::NAN, |cost| self.process.payment(cost, y, z))
    }

    fn action(&self, side: usize, [y, z]: [f64; 2]) -> Result<Event, Failure> {
        if y != z {
            return match self.cost(side, y, z).is_finite() {
                true => Ok(Event::Jump(z)),
                false => refused(format!("the move from {y} to {z} is forbidden, or has no cost")),
            };
        }
        // A small push starts beyond the barrier, unless that is an end.
        let is_end = y == [self.process.left, self.process.right][side];
        let per_unit = |size: f64| {
            let step = INWARD[side] * size * self.span;
            let [from, to] = if is_end { [y, y + step] } else { [y - step, y] };
            self.cost(side, from, to) / (size * self.span)
        };
        match [1e-6, 1e-7].map(per_unit) {
            [price, nearer] if nearer.abs() <= 1.5 * price.abs() + 1e-7 => Ok(Event::Push(price)),
            _ => refused("a barrier needs moves with no fixed cost"),
        }
    }

    fn limit(&self, band: &Band, side: usize, levels: Option<[f64; 2]>) -> Result<Limit, Failure> {
        let (process, span, inward) = (self.process, self.span, INWARD[side]);
        let (end, name) = ([process.left, process.right][side], ["left", "right"][side]);
        let action = levels.map(|levels| self.action(side, levels)).transpose()?;
        if let Some(([level, _], event)) = levels.zip(action).filter(|([y, _], _)| *y != end) {
            return Ok(Limit { level, event, is_singular: false });
        } else if end.is_infinite() {
            return Ok(Limit { level: end, event: Event::None, is_singular: false });
        }
        let near = 1e3 * resolution(end, span);
        let power = 2.0 * inward * process.pull(end + inward * near) * near;
        let is_plain = is_plain_end(process, span, end, inward);
        let is_reached = is_plain
            || power < 0.998 && fades_at(span, end, inward, |x, d| process.time_to_move(x, d));
        let is_regular = is_plain
            || fades_at(span, end, inward, |x, d| d.powf(1.0 + power) / process.variance(x));
        let gap = if is_reached { near.max(1e-12 * span) } else { resolution(end, span) };
        let level = if is_plain { end } else { end + inward * gap };
        let event = match (action, band.ruin.as_ref().filter(|_| side == 0)) {
            (None, _) if !is_reached => Event::None,
            _ if !is_reached => {
                return refused(format!(
                    "the level does not seem to reach the {name} end, so nothing is triggered there"
                ));
            }
            (Some(Event::Push(_)), _) if !is_plain => {
                return refused(format!(
                    "a barrier at the {name} end needs a finite and positive scale density there"
                ));
            }
            (Some(action), _) => action,
            (None, Some(Ruin::Forbidden)) => {
                return refused("ruin is forbidden, and this band does not prevent it");
            }
            (None, Some(Ruin::Finite(payment))) => {
                Event::Stop(process.constant(&band.as_cost(payment)))
            }
            (None, None) if !is_regular => Event::Stop(process.holding(level) / self.discount),
            (None, None) if !is_plain || side == 0 && process.sticky => {
                return refused(format!(
                    "a path that reflects at the {name} end is drawn only where that is not sticky, and has a finite and positive scale density"
                ));
            }
            (None, None) => Event::Reflect(process.reflection.filter(|_| side == 0).unwrap_or(0.0)),
        };
        if matches!(event, Event::Stop(_)) && self.discount == 0.0 {
            return refused(format!(
                "the stock comes to rest at the {name} end, so the band has no long-run cycles"
            ));
        }
        Ok(Limit { level, event, is_singular: !is_plain })
    }

    pub fn has_ceiling(&self) -> bool {
        matches!(self.limits[1].event, Event::Reflect(_))
    }

    /// The length of a step from `x`.
    pub fn reach(&self, x: f64) -> f64 {
        let anchors = [
            (self.limits[0].level, 1.0),
            (self.limits[1].level, -1.0),
            (self.start, -1.0),
            (self.start, 1.0),
        ];
        let distance =
            |index: usize| Some((x - anchors[index].0) * anchors[index].1).filter(|d| *d >= 0.0);
        let (index, distance) = (0..4)
            .filter_map(|index| Some((index, distance(index)?)))
            .fold((0, f64::MAX), |best, other| if other.1 < best.1 { other } else { best });
        let zone = distance.abs().to_bits() >> ZONE_SHIFT;
        *self.zones[zone as usize][index].get_or_init(|| {
            let (anchor, way) = anchors[index];
            let edges = [zone, zone + 1].map(|i| anchor + way * f64::from_bits(i << ZONE_SHIFT));
            self.longest(edges[0]).min(self.longest(edges[1]))
        })
    }

    /// The longest step from `x` over which the drift is nearly constant, and little is discounted.
    fn longest(&self, x: f64) -> f64 {
        let limits = self.limits.map(|limit| limit.level);
        let distances = limits.map(|level| (x - level).abs());
        let nearest = distances[0].min(distances[1]).min((x - self.start).abs());
        let mut reach = self.span.max(nearest) / 6.0;
        for (limit, distance) in self.limits.iter().zip(distances) {
            reach = if limit.is_singular { reach.min(distance / 4.0) } else { reach };
        }
        let least = resolution(x, self.span) * 16.0;
        let is_slow = |reach| self.discount * self.process.time_to_move(x, reach) > DECAY;
        while reach > least && (is_slow(reach) || !is_even(self.process, limits, x, reach)) {
            reach *= 0.85;
        }
        reach.max(least)
    }
}
