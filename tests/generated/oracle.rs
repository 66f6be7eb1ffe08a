//! F by plain floating-point integration on a fixed grid, in the family's own units.

use crate::draw::{Domain, Drawn};

const STEPS: usize = 24_000;

pub struct Oracle<'a> {
    model: &'a Drawn,
    /// Rising, with the cost and the time of falling from each level to the one before.
    levels: Vec<f64>,
    steps: Vec<[f64; 2]>,
    /// g0' and zeta' at each level.
    slopes: Vec<[f64; 2]>,
}

/// g0' and zeta' at the top of the grid. Doubles cannot get near enough to a finite end to ignore
/// what lies beyond, so each is taken there to be a power of the distance.
fn last_slopes(model: &Drawn, top: f64) -> [f64; 2] {
    if model.domain != Domain::Unit {
        return [0.0; 2];
    }
    let (gap, weight) = (1.0 - top, |x: f64| 2.0 / model.variance.at(x, 0.0));
    let sources = |x: f64| [model.holding.at(x, 0.0) * weight(x), weight(x)];
    let (near, far) = (sources(top), sources(top - gap));
    [0, 1].map(|which| {
        let power = 1.0 + (far[which] / near[which]).log2();
        near[which] / (power / gap - model.drift.at(top, 0.0) * weight(top))
    })
}

impl<'a> Oracle<'a> {
    /// For a model with no best pair to go by.
    pub fn around_one(model: &'a Drawn) -> Self {
        match model.domain {
            Domain::Negative => Self::new(model, -1.0, 0.0),
            _ => Self::new(model, 0.0, 1.0),
        }
    }

    /// The grid is finest on the scale of the pair given.
    pub fn new(model: &'a Drawn, y: f64, z: f64) -> Self {
        let level = |index: usize| {
            let t = 2.0 * index as f64 / STEPS as f64 - 1.0;
            match model.domain {
                Domain::Line => (y + z) / 2.0 + (z - y) * (9.0 * t).sinh(),
                Domain::HalfLine => z * (if t < 0.0 { 3.5 * t } else { 5.5 * t }).sinh().exp(),
                Domain::Negative => y * (if t > 0.0 { -3.5 * t } else { -3.0 * t }).sinh().exp(),
                Domain::Unit => 1.0 / (1.0 + (-(3.9 * t).sinh()).exp()),
            }
        };
        let levels: Vec<f64> = (0..=STEPS).map(level).collect();
        let (mut steps, mut slopes) =
            (vec![[0.0; 2]; STEPS + 1], last_slopes(model, levels[STEPS]));
        let mut all = vec![slopes; STEPS + 1];
        for index in (1..=STEPS).rev() {
            let (length, x) = (
                levels[index] - levels[index - 1],
                f64::midpoint(levels[index], levels[index - 1]),
            );
            let weight = 2.0 / model.variance.at(x, 0.0);
            let decay = -model.drift.at(x, 0.0) * weight * length;
            // With frozen coefficients: the means over the step of the two parts of the solution.
            let (first, second) = match decay.abs() < 1e-4 {
                true => (1.0 - decay / 2.0, 0.5 - decay / 6.0),
                false => (-(-decay).exp_m1() / decay, (1.0 + (-decay).exp_m1() / decay) / decay),
            };
            for (which, load) in [model.holding.at(x, 0.0), 1.0].into_iter().enumerate() {
                let source = load * weight * length;
                steps[index][which] = (slopes[which] * first + source * second) * length;
                slopes[which] = slopes[which] * (-decay).exp() + source * first;
            }
            all[index - 1] = slopes;
        }
        Self { model, levels, steps, slopes: all }
    }

    fn between(&self, from: usize, to: usize, totals: [f64; 2]) -> f64 {
        (self.model.ordering.at(self.levels[from], self.levels[to]) + totals[0]) / totals[1]
    }

    /// The mean holding cost and time of the fall from z to y, if both are well inside the grid and
    /// doubles can hold it.
    pub fn fall(&self, y: f64, z: f64) -> Option<[f64; 2]> {
        let [from, to] = [y, z].map(|level| self.levels.partition_point(|other| *other < level));
        (STEPS / 12 < from && from <= to && to < STEPS - STEPS / 12).then_some(())?;
        let totals = [0, 1].map(|which| {
            let up_to_node = |node: usize, level: f64| {
                let width = self.levels[node] - self.levels[node - 1];
                self.steps[node][which] * (self.levels[node] - level) / width
            };
            let between: f64 = self.steps[from + 1..=to].iter().map(|step| step[which]).sum();
            between + up_to_node(from, y) - up_to_node(to, z)
        });
        totals.iter().all(|total| total.is_finite()).then_some(totals)
    }

    /// F(y, z). On a break of a tariff it takes the better side.
    pub fn cost(&self, y: f64, z: f64) -> Option<f64> {
        let [holding, time] = self.fall(y, z).filter(|_| self.nodes_between(y, z) > 200)?;
        let order = [-1e-8, 1e-8].map(|share| self.model.ordering.at(y + share * (z - y), z));
        Some((order[0].min(order[1]) + holding) / time)
    }

    fn nodes_between(&self, y: f64, z: f64) -> usize {
        self.levels.partition_point(|own| *own < z) - self.levels.partition_point(|own| *own < y)
    }

    /// g0' and zeta' at the first node from `level` up.
    pub fn slopes(&self, level: f64) -> [f64; 2] {
        self.slopes[self.levels.partition_point(|own| *own < level).min(STEPS)]
    }

    /// The cost of never ordering, as the limit of (g0' + k5)/zeta' at the left end, if that has
    /// settled on the grid.
    pub fn never_ordering(&self, reflects: bool) -> Option<f64> {
        let price = if reflects { self.model.reflection } else { 0.0 };
        let held = self.slopes.iter().position(|[cost, time]| (cost * time).is_finite())?;
        let [last, before] = [held, held + STEPS / 40].map(|node| {
            self.slopes.get(node).map_or(f64::NAN, |[cost, time]| (cost + price) / time)
        });
        ((last - before).abs() <= 1e-5 * last.abs()).then_some(last)
    }

    /// The levels that are well inside the grid.
    pub fn levels(&self) -> &[f64] {
        &self.levels[STEPS / 12..STEPS - STEPS / 12]
    }

    /// The mean time of falling from z to y.
    pub fn time(&self, y: f64, z: f64) -> f64 {
        let steps = self.levels.iter().zip(&self.steps);
        steps.filter(|(level, _)| y < **level && **level <= z).map(|(_, step)| step[1]).sum()
    }

    /// The least F, with its pair, among the pairs of every hundredth level whose places in that
    /// list are `chosen`. The places run from 0 to 220.
    pub fn least(&self, chosen: impl Fn(usize, usize) -> bool) -> (f64, f64, f64) {
        let mut best = (f64::INFINITY, 0.0, 0.0);
        if let Some(z) = self.model.target {
            let starts = self.levels.iter().step_by(100).take_while(|y| **y < z);
            let costs = starts.filter_map(|y| Some((self.cost(*y, z)?, *y, z)));
            return costs.fold(best, |best, own| if own.0 < best.0 { own } else { best });
        }
        let blocks: Vec<[f64; 2]> = self.steps[1..]
            .chunks(100)
            .map(|block| [0, 1].map(|which| block.iter().map(|step| step[which]).sum()))
            .collect();
        for from in 0..blocks.len() {
            let mut totals = [0.0; 2];
            for (to, block) in blocks.iter().enumerate().take(blocks.len() * 11 / 12).skip(from) {
                totals = [totals[0] + block[0], totals[1] + block[1]];
                let cost = self.between(100 * from, 100 * (to + 1), totals);
                if cost < best.0 && chosen(from, to + 1) && totals.iter().all(|own| own.is_finite())
                {
                    best = (cost, self.levels[100 * from], self.levels[100 * (to + 1)]);
                }
            }
        }
        best
    }
}
