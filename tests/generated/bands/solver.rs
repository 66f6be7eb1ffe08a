//! The least cost of all policies for a Markov chain on a grid, by Howard's policy iteration. Each
//! node chooses for itself whether to wait or where to move, so no shape is assumed.

use super::model::{Left, Model};

/// The discount that stands in for the long-run average.
const SLIGHT: f64 = 1e-6;

struct Grid<'a> {
    model: &'a Model,
    discount: f64,
    levels: Vec<f64>,
    /// The rates of a step down and of a step up, and the cost per unit time.
    waiting: Vec<[f64; 3]>,
    prices: [Vec<f64>; 2],
    restart: Option<usize>,
}

/// Where each node moves to. One that waits names itself.
type Policy = Vec<usize>;

fn levels(model: &Model, cells: usize) -> Vec<f64> {
    let [a, b] = model.ends;
    let level = |node: usize| {
        let t = node as f64 / cells as f64;
        match (model.is_singular, a.is_finite(), b.is_finite()) {
            (true, ..) if node == 0 && model.left != Left::Unreached => 0.0,
            (true, ..) => model.unit * (2.0 * (6.4 * t - 3.4).sinh()).exp(),
            (_, true, true) => a + t * (b - a),
            (_, true, false) => a + 0.3 * model.unit * (3.0 * (2.7 * t).sinh()).sinh(),
            _ => model.centre + 0.5 * model.unit * (2.0 * (6.0 * t - 3.0).sinh()).sinh(),
        }
    };
    (0..=cells).map(level).collect()
}

impl<'a> Grid<'a> {
    fn new(model: &'a Model, cells: usize) -> Self {
        let mut levels = levels(model, cells);
        let restart = model.restart.map(|level| {
            let node = levels.partition_point(|x| *x < level).clamp(1, cells - 1);
            levels[node] = level;
            node
        });
        let discount = if model.discount > 0.0 { model.discount } else { SLIGHT };
        let waiting = |node: usize| {
            let x = levels[node];
            let (drift, variance) = (model.drift.at(x, 0.0), model.variance.at(x, 0.0));
            let holding = model.holding.at(x, 0.0);
            if node == cells {
                let down = x - levels[node - 1];
                return [variance / down / down + (-drift).max(0.0) / down, 0.0, holding];
            }
            let up = levels[node + 1] - x;
            if node == 0 {
                let rate = variance / up / up + drift.max(0.0) / up;
                return match model.left {
                    Left::Holds => [0.0, 0.0, holding],
                    Left::Stops(cost) => [0.0, 0.0, discount * cost.min(1e12)],
                    Left::Reflects(price) => {
                        [0.0, rate, holding + price / model.unit * (rate * up - drift)]
                    }
                    // Near enough to a natural end, the stock stays for as long as one likes.
                    Left::Unreached
                        if model.is_singular && model.discount > 0.0 && holding.abs() < 1e3 =>
                    {
                        [0.0, 0.0, holding]
                    }
                    Left::Unreached | Left::Entrance => [0.0, rate, holding],
                };
            }
            let down = x - levels[node - 1];
            let spread = variance.max(drift * up).max(-drift * down);
            let both = down + up;
            [(spread - drift * up) / down / both, (spread + drift * down) / up / both, holding]
        };
        let waiting = (0..=cells).map(waiting).collect();
        let prices = model.moves.each_ref().map(|tariff| {
            tariff
                .iter()
                .flat_map(|tariff| levels.iter().map(|x| tariff.price.at(*x, 0.0)))
                .collect()
        });
        Self { model, discount, levels, waiting, prices, restart }
    }

    fn cost(&self, from: usize, to: usize) -> f64 {
        let way = usize::from(to < from);
        self.model.moves[way].as_ref().unwrap().fixed
            + (self.prices[way][to] - self.prices[way][from])
    }

    /// The cost of a policy from each node.
    fn evaluate(&self, policy: &Policy) -> Vec<f64> {
        let count = policy.len();
        let mut targets: Vec<usize> = (0..count)
            .filter(|node| policy[*node].abs_diff(*node) > 1)
            .map(|node| policy[node])
            .collect();
        targets.sort_unstable();
        targets.dedup();
        // Each value is a constant plus multiples of the values at the targets of long moves.
        let (mut parts, mut onward) = (vec![vec![0.0; targets.len() + 1]; count], vec![0.0; count]);
        let mut lost = 1.0;
        for node in 0..count {
            let [down, up, source] = match policy[node] {
                to if to == node => self.waiting[node],
                to => [f64::from(to + 1 == node), f64::from(to == node + 1), self.cost(node, to)],
            };
            parts[node][0] = source;
            let mut leak = if policy[node] == node { self.discount } else { 0.0 };
            if policy[node].abs_diff(node) > 1 {
                (leak, parts[node][1 + targets.binary_search(&policy[node]).unwrap()]) = (1.0, 1.0);
            }
            let pivot = leak + down * lost + up;
            let (before, here) = parts.split_at_mut(node);
            for (index, part) in here[0].iter_mut().enumerate() {
                *part = (*part + before.last().map_or(0.0, |below| down * below[index])) / pivot;
            }
            (onward[node], lost) = (up / pivot, (leak + down * lost) / pivot);
        }
        for node in (0..count - 1).rev() {
            let [here, next] = parts.get_disjoint_mut([node, node + 1]).unwrap();
            here.iter_mut().zip(&*next).for_each(|(part, beyond)| *part += onward[node] * beyond);
        }
        let mut rows: Vec<Vec<f64>> = targets.iter().map(|target| parts[*target].clone()).collect();
        for done in 0..targets.len() {
            let scale = 1.0 - std::mem::take(&mut rows[done][1 + done]);
            let row: Vec<f64> = rows[done].iter().map(|entry| entry / scale).collect();
            for other in &mut rows {
                let factor = std::mem::take(&mut other[1 + done]);
                other.iter_mut().zip(&row).for_each(|(entry, part)| *entry += factor * part);
            }
            rows[done] = row;
        }
        let value = |parts: &Vec<f64>| {
            parts[0] + parts[1..].iter().zip(&rows).map(|(part, row)| part * row[0]).sum::<f64>()
        };
        parts.iter().map(value).collect()
    }

    /// Gives each node its best action against `values`. Whether any changed.
    fn improve(&self, policy: &mut Policy, values: &[f64]) -> bool {
        let last = values.len() - 1;
        let mut choices: Vec<(f64, usize)> = (0..=last)
            .map(|node| {
                let [down, up, cost] = self.waiting[node];
                let around =
                    down * values[node.saturating_sub(1)] + up * values[(node + 1).min(last)];
                ((around + cost) / (down + up + self.discount), node)
            })
            .collect();
        for way in (0..2).filter(|way| self.model.moves[*way].is_some()) {
            let is_free = self.model.moves[way].as_ref().unwrap().fixed == 0.0;
            let fixed = self.restart.filter(|_| way == 1);
            let mut best = if way == 0 { last } else { fixed.unwrap_or(0) };
            let nodes: Vec<usize> =
                if way == 0 { (0..last).rev().collect() } else { (best + 1..=last).collect() };
            for node in nodes {
                let value = self.cost(node, best) + values[best];
                if value < choices[node].0 {
                    choices[node] = (value, best);
                }
                let total = |at: usize| values[at] + self.prices[way][at];
                if fixed.is_none() && (is_free || total(node) < total(best)) {
                    best = node;
                }
            }
        }
        let gains =
            |node: &usize| choices[*node].0 < values[*node] - 1e-13 * values[*node].abs() - 1e-300;
        let changed: Vec<usize> =
            (0..=last).filter(gains).filter(|node| choices[*node].1 != policy[*node]).collect();
        changed.iter().for_each(|node| policy[*node] = choices[*node].1);
        !changed.is_empty()
    }

    /// A policy of the grid with half as many cells, on this one.
    fn inherited(&self, coarse: &Policy) -> Policy {
        let action = |node: usize| match (coarse.get(node / 2), coarse.get(node.div_ceil(2))) {
            (Some(&to), Some(&next)) if to > node / 2 && next > node.div_ceil(2) => {
                if self.model.moves[0].as_ref().unwrap().fixed == 0.0 { node + 1 } else { 2 * next }
            }
            (Some(&to), Some(&next)) if to < node / 2 && next < node.div_ceil(2) => {
                match self.restart {
                    Some(fixed) => fixed.min(node),
                    None if self.model.moves[1].as_ref().unwrap().fixed == 0.0 => node - 1,
                    None => 2 * to,
                }
            }
            _ => node,
        };
        (0..self.levels.len()).map(action).collect()
    }
}

/// The least cost from `start`, or per unit time, on ever finer grids.
pub fn least_costs(model: &Model, start: f64, grids: u32) -> Vec<f64> {
    let mut policy = Vec::new();
    let on_grid = |doublings: u32| {
        let grid = Grid::new(model, 64 << doublings);
        policy = grid.inherited(&policy);
        let mut values = grid.evaluate(&policy);
        for _ in 0..400 {
            if !grid.improve(&mut policy, &values) {
                break;
            }
            values = grid.evaluate(&policy);
        }
        let above = grid.levels.partition_point(|x| *x < start).clamp(1, values.len() - 1);
        let part = (start - grid.levels[above - 1]) / (grid.levels[above] - grid.levels[above - 1]);
        let value = values[above - 1] + part * (values[above] - values[above - 1]);
        if model.discount > 0.0 { value } else { SLIGHT * value }
    };
    (0..grids).map(on_grid).collect()
}
