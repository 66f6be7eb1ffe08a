//! The best band for a Markov chain on a grid, by policy iteration.
//!
//! The unknowns are the differences of h between neighbours. They solve one tridiagonal system
//! whatever the discount, with the first and the last of them as the two constants.

use super::sampler::{Sample, Sampler, Wall};
use crate::expr::Side;

/// A side's trigger and target, as nodes counted from that side. `None` waits.
pub type Choice = Option<[usize; 2]>;

pub struct Chain<'a> {
    sampler: &'a Sampler<'a>,
    pub nodes: Vec<Sample>,
    /// At each node, the rates of a step to the left and of one to the right.
    rates: Vec<[f64; 2]>,
    /// The node of `restart`, counted from the right.
    restart: Option<usize>,
}

/// h and u = r h + L at the nodes where a band waits.
#[derive(Clone, Default)]
pub struct Values {
    /// h at the next node, less h at this one.
    pub steps: Vec<f64>,
    pub annuities: Vec<f64>,
    heights: Vec<f64>,
}

type Affine = [f64; 3];

fn combined(terms: &[(f64, &Affine)], constant: f64) -> Affine {
    let mut sum =
        [0, 1, 2].map(|part| terms.iter().map(|(factor, term)| factor * term[part]).sum());
    sum[0] += constant;
    sum
}

impl<'a> Chain<'a> {
    pub fn new(sampler: &'a Sampler<'a>, nodes: Vec<Sample>) -> Self {
        let mut rates = vec![[0.0; 2]; nodes.len()];
        for (index, three) in nodes.windows(3).enumerate() {
            let (Sample { x, drift, variance, .. }, below, above) =
                (three[1], three[0].x, three[2].x);
            let (down, up) = (x - below, above - x);
            // The mean is matched exactly, and the variance as far as positive rates allow.
            let least = (drift * up).max(-drift * down);
            let spread = variance.max(least + 0.01 * variance);
            rates[index + 1] = [(spread - drift * up) / down, (spread + drift * down) / up]
                .map(|rate| rate.max(0.0) / (down + up));
        }
        let restart =
            sampler.restart.and_then(|level| nodes.iter().rev().position(|node| node.x <= level));
        Self { sampler, nodes, rates, restart }
    }

    pub fn last(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The index of a node that is counted from `side`, and the other way round.
    pub fn index(&self, side: Side, count: usize) -> usize {
        if side == Side::Left { count } else { self.last() - count }
    }

    pub fn is_proportional(&self, side: Side) -> bool {
        self.sampler
            .setting
            .moves_from(side)
            .is_some_and(|moves| moves.are_proportional && moves.target.is_none())
    }

    /// Q and P at a node counted from `side`.
    fn prices(&self, side: Side, count: usize) -> [f64; 2] {
        self.nodes[self.index(side, count)].prices[side as usize]
    }

    /// The three solutions for the differences on the cells from `first` to `last - 1`.
    fn differences(&self, first: usize, last: usize) -> Vec<Affine> {
        let (mut steps, mut weights) =
            (vec![[0.0; 3]; self.nodes.len()], vec![0.0; self.nodes.len()]);
        (steps[first], steps[last - 1]) = ([0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
        // The pivot is built from what each row has to spare, so that nothing is subtracted.
        let mut spare = self.rates[first + 1][1];
        for cell in first + 1..last - 1 {
            let ([back, _], [down, up]) = (self.rates[cell], self.rates[cell + 1]);
            let kept = spare + self.sampler.discount;
            let pivot = kept + down;
            let rise = self.nodes[cell + 1].holding - self.nodes[cell].holding;
            steps[cell] = combined(&[(back / pivot, &steps[cell - 1])], rise / pivot);
            weights[cell] = up / pivot;
            spare = up * kept / pivot;
        }
        for cell in (first + 1..last - 1).rev() {
            steps[cell] = combined(&[(1.0, &steps[cell]), (weights[cell], &steps[cell + 1])], 0.0);
        }
        steps
    }

    fn annuity(&self, steps: &[Affine], node: usize) -> Affine {
        let [down, up] = self.rates[node];
        combined(&[(up, &steps[node]), (-down, &steps[node - 1])], self.nodes[node].holding)
    }

    fn equation(&self, steps: &[Affine], side: Side, choice: Choice) -> Affine {
        let inward = -f64::from(side.direction());
        let step = |count: usize| &steps[self.index(side, count).min(self.index(side, count + 1))];
        let length = (self.nodes[self.index(side, 1)].x - self.nodes[self.index(side, 0)].x).abs();
        match (choice, self.sampler.walls[side as usize]) {
            (Some([trigger, target]), _) => {
                let terms: Vec<_> = (trigger..target).map(|count| (inward, step(count))).collect();
                combined(&terms, self.prices(side, target)[1] - self.prices(side, trigger)[0])
            }
            (None, Wall::Absorbs(rate)) => {
                let next = self.annuity(steps, self.index(side, 1));
                combined(&[(1.0, &next), (-inward * self.sampler.discount, step(0))], -rate)
            }
            (None, Wall::Reflects(price)) => combined(&[(inward, step(0))], price * length),
            (None, _) => *step(0),
        }
    }

    /// The first and the last node at which a band waits or triggers.
    pub fn limits(&self, choices: &[Choice; 2]) -> [usize; 2] {
        Side::BOTH
            .map(|side| self.index(side, choices[side as usize].map_or(0, |[trigger, _]| trigger)))
    }

    fn evaluate(&self, choices: &[Choice; 2]) -> Option<Values> {
        let [first, last] = self.limits(choices);
        (first + 2 <= last).then_some(())?;
        let parts = self.differences(first, last);
        let [[a, b, c], [d, e, f]] = Side::BOTH.map(|side| {
            let equation = self.equation(&parts, side, choices[side as usize]);
            equation.map(|part| part / equation[1].abs().max(equation[2].abs()))
        });
        let determinant = b * f - c * e;
        let (left, right) = ((c * d - a * f) / determinant, (a * e - b * d) / determinant);
        let steps: Vec<f64> =
            parts.iter().map(|part| part[0] + left * part[1] + right * part[2]).collect();
        steps[first..last].iter().all(|step| step.is_finite()).then_some(())?;
        // u is read where its terms are smallest, and carried from there.
        let terms = |node: usize| {
            [
                self.rates[node][1] * steps[node],
                -self.rates[node][0] * steps[node - 1],
                self.nodes[node].holding,
            ]
        };
        let size = |node: usize| terms(node).iter().map(|term| term.abs()).sum::<f64>();
        let origin = (first + 1..last).min_by(|a, b| size(*a).total_cmp(&size(*b)))?;
        let mut heights = vec![0.0; self.nodes.len()];
        (origin..last).for_each(|node| heights[node + 1] = heights[node] + steps[node]);
        (first..origin).rev().for_each(|node| heights[node] = heights[node + 1] - steps[node]);
        let at_origin: f64 = terms(origin).iter().sum();
        let annuities =
            heights.iter().map(|height| at_origin + self.sampler.discount * height).collect();
        Some(Values { steps, annuities, heights })
    }

    /// The move from among the waiting nodes that gains most, if any gains.
    fn best_move(&self, values: &Values, side: Side, choices: &[Choice; 2]) -> Choice {
        let (first, other) =
            (choices[side as usize].map_or(0, |[trigger, _]| trigger), choices[1 - side as usize]);
        let farthest = self.last() - other.map_or(0, |[trigger, _]| trigger + 1);
        let fixed = self.restart.filter(|_| side == Side::Right);
        // The other side's target must stay among the waiting nodes, as must a fixed one.
        let kept = other
            .map(|[_, target]| target)
            .into_iter()
            .chain(self.restart.filter(|_| side == Side::Left));
        let innermost = kept.map(|target| self.last() - target).min().unwrap_or(self.last() - 1);
        let total = |count: usize, which: usize| {
            values.heights[self.index(side, count)] + self.prices(side, count)[which]
        };
        let gains = |trigger: usize, target: usize, least: f64| {
            let (peak, trough) = (total(trigger, 0), total(target, 1));
            let noise = 1e-11 * (peak.abs() + trough.abs() + self.prices(side, trigger)[0].abs());
            (peak - trough > noise.max(least)).then_some(peak - trough)
        };
        if self.is_proportional(side) && choices[side as usize].is_some() {
            let run = (first + 1..innermost.min(farthest.saturating_sub(1)))
                .take_while(|count| gains(*count, count + 1, 0.0).is_some());
            return run.last().map(|trigger| [trigger, trigger + 1]);
        }
        let (mut best, mut greatest_gain, mut target) = (None, 0.0, fixed.unwrap_or(farthest));
        for trigger in (first..target).rev() {
            let is_possible = trigger > 0 || self.sampler.walls[side as usize] != Wall::Entrance;
            if let Some(gain) =
                gains(trigger, target, greatest_gain).filter(|_| trigger < innermost && is_possible)
            {
                (best, greatest_gain) = (Some([trigger, target]), gain);
            }
            if fixed.is_none() && total(trigger, 1) < total(target, 1) {
                target = trigger;
            }
        }
        match best {
            Some([_, target]) if self.is_proportional(side) => {
                let target = target.min(innermost).min(farthest.saturating_sub(1)).max(first + 1);
                Some([target - 1, target])
            }
            best => best,
        }
    }

    /// Whether it is better to wait at the trigger than to move.
    fn waiting_wins(&self, values: &Values, side: Side, trigger: usize) -> bool {
        let (node, next) = (self.index(side, trigger), self.index(side, trigger + 1));
        let rise_inward = values.heights[next] - values.heights[node];
        if trigger == 0 {
            return match self.sampler.walls[side as usize] {
                Wall::Absorbs(rate) => values.annuities[node] > rate,
                Wall::Reflects(price) => {
                    -rise_inward
                        > (price * (self.nodes[next].x - self.nodes[node].x).abs()) * (1.0 + 1e-9)
                }
                Wall::Unreached | Wall::Entrance => true,
            };
        }
        let rise_outward = self.prices(side, trigger)[0] - self.prices(side, trigger - 1)[0];
        let [outward, inward] = [side, side.opposite()].map(|way| self.rates[node][way as usize]);
        let terms = [
            inward * rise_inward,
            outward * rise_outward,
            self.nodes[node].holding,
            -values.annuities[node],
        ];
        terms.iter().sum::<f64>() < -1e-11 * terms.iter().map(|term| term.abs()).sum::<f64>()
    }

    /// A band to start from, with levels near those given.
    pub fn feasible(&self, levels: [Option<[f64; 2]>; 2]) -> [Choice; 2] {
        let mut choices = Side::BOTH.map(|side| {
            let count = |x: f64| {
                self.index(side, self.nodes.partition_point(|node| node.x < x).min(self.last()))
            };
            let is_forced = self.sampler.walls[side as usize] == Wall::Absorbs(f64::INFINITY);
            self.sampler.setting.moves_from(side)?;
            let [trigger, target] =
                levels[side as usize].map(|pair| pair.map(count)).or(is_forced.then_some([0, 1]))?;
            let target = match self.restart.filter(|_| side == Side::Right) {
                Some(fixed) => fixed,
                None if self.is_proportional(side) => trigger + 1,
                None => target.max(trigger + 1),
            };
            (trigger < target && target <= self.last()).then_some([trigger, target])
        });
        if let [Some([up, to]), Some([down, back])] = choices
            && (to + down >= self.last() || back + up >= self.last())
        {
            choices = self.feasible([None, None]);
        }
        choices
    }

    /// Improves a band until no single side can be improved.
    pub fn improve(&self, mut choices: [Choice; 2]) -> Option<([Choice; 2], Values)> {
        let mut values = self.evaluate(&choices)?;
        // A trigger strides outward ever faster, and less far after each time that it comes back.
        let (mut strides, mut longest) = ([1; 2], [self.nodes.len() / 4; 2]);
        let mut unchanged = 0;
        for side in Side::BOTH.into_iter().cycle().take(4 * self.nodes.len()) {
            let (at, mut trial) = (side as usize, choices);
            let has_moves = self.sampler.setting.moves_from(side).is_some();
            let better = has_moves.then(|| self.best_move(&values, side, &choices)).flatten();
            match (better.filter(|better| Some(*better) != choices[at]), choices[at]) {
                (Some(better), present) => {
                    if strides[at] > 1 && present.is_none_or(|[trigger, _]| trigger < better[0]) {
                        (longest[at], strides[at]) = ((strides[at] / 4).max(1), 1);
                    }
                    trial[at] = Some(better);
                }
                (None, Some([trigger, target])) if self.waiting_wins(&values, side, trigger) => {
                    let next = trigger.saturating_sub(strides[at].min(longest[at]));
                    strides[at] = (2 * strides[at]).min(2 * longest[at]);
                    let target = if self.is_proportional(side) { next + 1 } else { target };
                    let is_possible = next > 0 || self.sampler.walls[at] != Wall::Entrance;
                    trial[at] = (trigger > 0 && is_possible).then_some([next, target]);
                }
                (None, _) => {}
            }
            match (trial != choices).then(|| self.evaluate(&trial)).flatten() {
                Some(found) => (choices, values, unchanged) = (trial, found, 0),
                None if unchanged == 1 => break,
                None => unchanged += 1,
            }
        }
        Some(self.pushing_at_restart(choices).unwrap_or((choices, values)))
    }

    /// The band with a barrier at `restart`, if that is allowed and waiting there does not beat it.
    /// Its gain over a trigger close by is too small for [`Self::best_move`] to see.
    fn pushing_at_restart(&self, [left, right]: [Choice; 2]) -> Option<([Choice; 2], Values)> {
        let [_, target] = right.filter(|_| self.restart.is_some())?;
        self.sampler.setting.moves_from(Side::Right).filter(|moves| moves.are_proportional)?;
        let choices = [left, Some([target - 1, target])];
        let values = self.evaluate(&choices)?;
        (!self.waiting_wins(&values, Side::Right, target - 1)).then_some((choices, values))
    }
}
