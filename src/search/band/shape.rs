//! The shape of the best band and its rough levels, from grids that close in on them.

use super::chain::{Chain, Choice, Values};
use super::plan::{Mark, Plan, Rule, outward};
use super::sampler::{Sample, Sampler, Wall, compiled};
use crate::expr::Side;
use crate::kernel::band::price::Price;
use crate::model::floats::inner_level;

/// The most nodes on either side of a grid's first focus.
const NODES: usize = 700;

/// A level near which a grid is fine, and the spacing there.
#[derive(Clone, Copy, Debug)]
struct Focus {
    level: f64,
    spacing: f64,
}

struct Grid {
    foci: Vec<Focus>,
    /// The spacing grows by this part of the distance from the nearest focus.
    growth: f64,
    /// How far the grid goes toward an infinite end, and how near to a finite one that is not a
    /// state, as a factor on the distance of the foci.
    depth: f64,
    extent: f64,
}

impl Grid {
    fn nodes(&self, sampler: &Sampler) -> Option<Vec<Sample>> {
        let is_inside = |x: &f64| sampler.ends[0] < *x && *x < sampler.ends[1];
        let first = sampler.restart.filter(is_inside).unwrap_or(self.foci[0].level);
        let mut halves = Side::BOTH.map(|side| self.half(sampler, first, side));
        halves[0].reverse();
        let nodes = [&halves[0][..], &[sampler.at(first)?], &halves[1]].concat();
        (nodes.len() >= 8).then_some(nodes)
    }

    fn half(&self, sampler: &Sampler, from: f64, side: Side) -> Vec<Sample> {
        let least_room = self
            .foci
            .iter()
            .map(|focus| sampler.room(focus.level, side))
            .fold(f64::INFINITY, f64::min);
        let nearest = if sampler.is_state(side) {
            least_room.min(self.extent) / self.depth.sqrt()
        } else {
            least_room / self.depth
        };
        let (mut x, mut nodes) = (from, Vec::new());
        while nodes.len() < NODES {
            let spacing = |focus: &Focus| focus.spacing + self.growth * (x - focus.level).abs();
            let step = self.foci.iter().map(spacing).fold(f64::INFINITY, f64::min);
            let room = sampler.room(x, side);
            let part = if sampler.is_state(side) { 0.5 } else { self.growth / (1.0 + self.growth) };
            let next = x + outward(side) * step.min(room * part);
            let is_far = if room.is_finite() {
                room < nearest
            } else {
                (x - from).abs() > self.extent * self.depth
            };
            match sampler.at(next).filter(|_| next != x && !is_far) {
                Some(sample) => nodes.push(sample),
                None => break,
            }
            x = next;
        }
        if let Some(near) = nodes.last().copied().filter(|_| sampler.is_state(side)) {
            nodes.push(sampler.at_end(side, &near));
        }
        nodes
    }
}

/// A first grid, which spans many orders of magnitude around the level where c0 is least.
fn widest(sampler: &Sampler) -> Grid {
    let [a, b] = sampler.ends;
    let is_inside = |x: &f64| a < *x && *x < b;
    let named = sampler.restart.filter(is_inside).or(sampler.start.filter(is_inside));
    let level = cheapest(sampler, named.unwrap_or(inner_level(sampler.ends)));
    let spacing = if level == 0.0 {
        1e-7
    } else {
        1e-6 * level
            .abs()
            .min(sampler.room(level, Side::Left))
            .min(sampler.room(level, Side::Right))
    };
    let extent = level.abs().max(1.0);
    Grid {
        foci: vec![Focus { level, spacing: spacing.max(level.abs() * 1e-13) }],
        growth: 0.6,
        depth: 1e9,
        extent,
    }
}

/// A level inside the domain where c0 has a local minimum; `from` if c0 falls all the way to an end.
fn cheapest(sampler: &Sampler, from: f64) -> f64 {
    let holding = compiled(sampler.setting, (&sampler.setting.holding).into());
    let cost = |x: f64| Some(holding(x)).filter(|cost| !cost.is_nan()).unwrap_or(f64::INFINITY);
    for side in Side::BOTH {
        let (mut behind, mut here, mut step) = (from, from, 1e-3 * from.abs().max(1e-3));
        for _ in 0..24 {
            let ahead = here + outward(side) * step.min(0.75 * sampler.room(here, side));
            if cost(ahead) >= cost(here) {
                if here == from {
                    break;
                }
                return ternary(&cost, behind, ahead);
            }
            (behind, here, step) = (here, ahead, 4.0 * step);
        }
    }
    from
}

fn ternary(cost: &impl Fn(f64) -> f64, mut from: f64, mut to: f64) -> f64 {
    for _ in 0..24 {
        let [near, far] = [0.49, 0.51].map(|part| from + part * (to - from));
        if cost(near) < cost(far) { to = far } else { from = near }
    }
    (from + to) / 2.0
}

/// The best band on one grid.
struct Solved<'a> {
    sampler: &'a Sampler<'a>,
    chain: Chain<'a>,
    choices: [Choice; 2],
    values: Values,
}

impl Solved<'_> {
    fn x(&self, side: Side, count: usize) -> f64 {
        self.chain.nodes[self.chain.index(side, count)].x
    }

    /// The length of the two cells around a node.
    fn blur(&self, side: Side, count: usize) -> f64 {
        (self.x(side, (count + 1).min(self.chain.last())) - self.x(side, count.saturating_sub(1)))
            .abs()
    }

    /// A side's choice, unless its trigger only answers to where the grid stops.
    fn choice(&self, side: Side) -> Choice {
        self.choices[side as usize]
            .filter(|[trigger, _]| self.sampler.is_state(side) || *trigger > 4)
    }

    /// Whether a side's moves go as far as the grid does, toward an end that is not a state.
    fn overshoots(&self, side: Side) -> bool {
        !self.sampler.is_state(side.opposite())
            && self.choice(side).is_some_and(|[_, target]| target + 4 > self.chain.last())
    }

    /// Whether a side pushes, at a free level or at `restart`.
    fn pushes(&self, side: Side) -> bool {
        let is_free =
            self.sampler.setting.moves_from(side).is_some_and(|moves| moves.are_proportional);
        let is_least = |[trigger, target]: [usize; 2]| {
            let [y, z] = [trigger, target].map(|count| self.x(side, count));
            target == trigger + 1 || (y - z).abs() < 1e-6 * z.abs()
        };
        is_free && self.choice(side).is_some_and(is_least)
    }

    fn levels(&self) -> [Option<[f64; 2]>; 2] {
        Side::BOTH
            .map(|side| self.choice(side).map(|counts| counts.map(|count| self.x(side, count))))
    }

    /// A length over which h bends near a level, as a scale for a band that has no width.
    fn natural_length(&self, level: f64) -> f64 {
        let Values { steps, .. } = &self.values;
        let (nodes, [first, last]) = (&self.chain.nodes, self.chain.limits(&self.choices));
        let here = nodes.partition_point(|node| node.x < level).clamp(first + 1, last - 1);
        let slope = |cell: usize| steps[cell] / (nodes[cell + 1].x - nodes[cell].x);
        let Sample { drift, variance, .. } = nodes[here];
        let by_noise = (variance / self.sampler.discount).sqrt().min(variance / drift.abs());
        let differs = |cell: &usize| (slope(*cell) - slope(here)).abs() > 0.3 * slope(here).abs();
        let beside = [(here..last).find(differs), (first..here).rev().find(differs)];
        let by_slope = beside.into_iter().flatten().map(|cell| (nodes[cell].x - level).abs());
        let length = by_slope.fold(f64::INFINITY, f64::min).max(by_noise.min(1e300));
        let room = Side::BOTH
            .map(|side| self.sampler.room(level, side))
            .into_iter()
            .filter(|room| *room > 0.0);
        let length = room.fold(length, f64::min);
        if length < 1e200 { length } else { level.abs().max(1.0) }
    }

    /// The least and the greatest level of interest, leaving `start` aside.
    fn reach(&self, centre: f64) -> [f64; 2] {
        let mut all: Vec<f64> = self.levels().into_iter().flatten().flatten().collect();
        if all.is_empty() {
            all.push(centre);
        }
        let [lo, hi] =
            [f64::min, f64::max].map(|pick| all.iter().copied().reduce(pick).unwrap_or(centre));
        let acting: Vec<Side> =
            Side::BOTH.into_iter().filter(|side| self.choice(*side).is_some()).collect();
        match acting[..] {
            [Side::Left] if self.overshoots(Side::Left) => return [lo, (lo + hi) / 2.0],
            [Side::Right] if self.overshoots(Side::Right) => return [(lo + hi) / 2.0, hi],
            [side] if !self.pushes(side) => return [lo, hi],
            [_, _] => return [lo, hi],
            _ => {}
        }
        let level = if hi == self.sampler.ends[1] { hi } else { lo };
        let length = self.natural_length(level);
        Side::BOTH
            .map(|side| level + outward(side) * 0.5 * length.min(self.sampler.room(level, side)))
    }

    /// A finer grid around this band, and whether this one is fine enough.
    fn finer(&self, centre: f64, fineness: f64) -> (Grid, bool) {
        let [lo, hi] = self.reach(centre);
        let (mut foci, mut is_fine) = (Vec::new(), true);
        for side in Side::BOTH {
            let Some(counts) = self.choice(side) else { continue };
            let size = match self.pushes(side) {
                true => hi - lo,
                false => (self.x(side, counts[1]) - self.x(side, counts[0])).abs(),
            };
            for count in counts.into_iter().take(if self.overshoots(side) { 1 } else { 2 }) {
                let spacing = size.max(self.blur(side, count) / 4.0) / (12.0 * fineness);
                is_fine &= self.blur(side, count) <= 5.0 * spacing;
                let inside = count.clamp(1, self.chain.last() - 1);
                let level = match self.x(side, count) {
                    end if inside != count && self.sampler.ends.contains(&end) => {
                        end + (self.x(side, inside) - end).signum() * spacing
                    }
                    level => level,
                };
                foci.push(Focus { level, spacing });
            }
        }
        if foci.is_empty() {
            foci.push(Focus { level: (lo + hi) / 2.0, spacing: (hi - lo) / (4.0 * fineness) });
        }
        // A band that lies far out still answers to the costs near the centre.
        let distance = (lo - centre).max(centre - hi);
        if distance > 20.0 * (hi - lo) && self.sampler.ends.iter().any(|end| end.is_infinite()) {
            foci.push(Focus { level: centre, spacing: distance / 300.0 });
        }
        let extent = (hi - lo).max(if foci.len() > 1 { distance / 100.0 } else { 0.0 });
        let grid = Grid { foci, growth: 0.25 / fineness, depth: 1e4 * fineness.powi(3), extent };
        (grid, is_fine)
    }

    /// The prices H for which the kernel must know the outward slope of h + H on a tail, with the
    /// sign that it needs.
    fn needed_slopes(&self, side: Side) -> Vec<(&Price, f64)> {
        let setting = self.sampler.setting;
        let mut needed: Vec<_> =
            setting.moves_from(side).map(|moves| (&moves.leaving, -1.0)).into_iter().collect();
        match setting.price_toward(side) {
            Some(price) => {
                needed.push((price, if self.overshoots(side.opposite()) { -1.0 } else { 1.0 }))
            }
            None if !setting.is_bounded_above(&setting.holding, side) => {
                needed.push((&setting.no_price, 1.0))
            }
            None => {}
        }
        needed
    }

    /// A level beyond `from` from which those slopes and their carrying costs keep their directions.
    fn settled(&self, side: Side, from: f64) -> f64 {
        let (setting, values) = (self.sampler.setting, &self.values);
        let is_beyond = |count: &usize| (self.x(side, *count) - from) * outward(side) > 0.0;
        let tail: Vec<usize> = (0..self.chain.last()).take_while(is_beyond).collect();
        let mut edge = from;
        for (price, sign) in self.needed_slopes(side) {
            let (cost, value) = (
                compiled(setting, setting.carrying_cost(price)),
                compiled(setting, (&price.formula).into()),
            );
            let costs: Vec<f64> =
                (0..=tail.len()).map(|count| sign * cost(self.x(side, count))).collect();
            let turns = |count: &usize| {
                let (outer, inner) = (costs[*count], costs[count + 1]);
                let average = sign * values.annuities[self.chain.index(side, count + 1)];
                outer < inner - 1e-12 * inner.abs()
                    && (setting.is_discounted() || outer.min(inner) < average)
            };
            let first = tail
                .iter()
                .copied()
                .find(turns)
                .map_or(tail.len(), |count| count.saturating_sub(1));
            let slopes_well = |count: &usize| {
                let cell = self.chain.index(side, *count).min(self.chain.index(side, count + 1));
                let change = value(self.x(side, *count)) - value(self.x(side, count + 1));
                sign * (outward(side) * values.steps[cell] + change) > 0.0
            };
            let count = (1..first.max(1)).rev().find(slopes_well);
            let level = count.map_or(from, |count| self.x(side, count));
            edge = if (level - edge) * outward(side) > 0.0 { level } else { edge };
        }
        edge
    }

    fn plan(&self, centre: f64) -> Option<Plan<f64>> {
        let rule = |side: Side| {
            let Some([trigger, target]) = self.choice(side) else {
                return (self.sampler.walls[side as usize] != Wall::Absorbs(f64::INFINITY))
                    .then_some(Rule::Wait);
            };
            let first =
                if trigger == 0 { Mark::End(side) } else { Mark::Free(self.x(side, trigger)) };
            if let Some(level) =
                self.sampler.restart.filter(|_| side == Side::Right && self.pushes(side))
            {
                return Some(Rule::Push(Mark::Fixed(level)));
            } else if self.pushes(side) {
                let between = (self.x(side, trigger) + self.x(side, target)) / 2.0;
                return Some(Rule::Push(if trigger == 0 { first } else { Mark::Free(between) }));
            }
            let target = match self.sampler.restart.filter(|_| side == Side::Right) {
                _ if target == self.chain.last() || self.overshoots(side) => {
                    Mark::End(side.opposite())
                }
                Some(level) => Mark::Fixed(level),
                None => Mark::Free(self.x(side, target)),
            };
            Some(Rule::Jump { trigger: first, target })
        };
        let rules = [rule(Side::Left)?, rule(Side::Right)?];
        let [lo, hi] = self.reach(centre);
        let reach = Side::BOTH.map(|side| {
            let edge = if side == Side::Left { lo } else { hi };
            if rules[side as usize] != Rule::Wait || self.sampler.is_state(side) {
                return edge;
            }
            let named = [self.sampler.start, self.sampler.restart].into_iter().flatten();
            let farthest =
                named.fold(edge, |far, x| if (x - far) * outward(side) > 0.0 { x } else { far });
            self.settled(
                side,
                farthest
                    + outward(side)
                        * (0.15 * (hi - lo)).min(0.2 * self.sampler.room(farthest, side)),
            )
        });
        Some(Plan { rules, reach })
    }
}

/// The best band that the grids show. A greater `fineness` makes them finer and wider.
pub fn rough_plan(sampler: &Sampler, fineness: f64) -> Option<Plan<f64>> {
    let mut grid = widest(sampler);
    grid.growth /= fineness;
    let (centre, mut levels) = (grid.foci[0].level, [None, None]);
    for round in 0.. {
        (!sampler.setting.context.options.out_of_time()).then_some(())?;
        let chain = Chain::new(sampler, grid.nodes(sampler)?);
        let (choices, values) = chain.improve(chain.feasible(levels))?;
        let solved = Solved { sampler, chain, choices, values };
        let has_no_limit = |side: Side| {
            solved.pushes(side)
                || sampler.discount == 0.0
                || sampler.ends[1 - side as usize].is_infinite()
        };
        if round > 0
            && Side::BOTH.into_iter().any(|side| solved.overshoots(side) && has_no_limit(side))
        {
            return None;
        }
        // A barrier that follows the grid all the way to the opposite end is no band.
        let is_cornered = |side: Side| {
            let is_last =
                solved.choice(side).is_some_and(|[_, target]| target + 2 >= solved.chain.last());
            solved.pushes(side) && sampler.restart.is_none() && is_last
        };
        if round > 1 && Side::BOTH.into_iter().any(is_cornered) {
            return None;
        }
        let (next, is_fine) = solved.finer(centre, fineness);
        if round > 0 && is_fine || round == 8 {
            return solved.plan(centre);
        }
        (grid, levels) = (next, solved.levels());
    }
    None
}
