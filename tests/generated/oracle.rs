//! F by plain floating-point integration on a fixed grid, in the family's own units.

use crate::families::{Domain, Drawn};

const STEPS: usize = 24_000;

pub struct Oracle<'a> {
    model: &'a Drawn,
    /// Rising, with the cost and the time of falling from each level to the one before.
    levels: Vec<f64>,
    steps: Vec<[f64; 2]>,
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
    /// The grid is finest on the scale of the pair given.
    pub fn new(model: &'a Drawn, y: f64, z: f64) -> Self {
        let level = |index: usize| {
            let t = 2.0 * index as f64 / STEPS as f64 - 1.0;
            match model.domain {
                Domain::Line => (y + z) / 2.0 + (z - y) * (9.0 * t).sinh(),
                Domain::HalfLine => z * (if t < 0.0 { 3.5 * t } else { 5.5 * t }).sinh().exp(),
                Domain::Unit => 1.0 / (1.0 + (-(3.9 * t).sinh()).exp()),
            }
        };
        let levels: Vec<f64> = (0..=STEPS).map(level).collect();
        let (mut steps, mut slopes) =
            (vec![[0.0; 2]; STEPS + 1], last_slopes(model, levels[STEPS]));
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
        }
        Self { model, levels, steps }
    }

    fn between(&self, from: usize, to: usize, totals: [f64; 2]) -> f64 {
        (self.model.ordering.at(self.levels[from], self.levels[to]) + totals[0]) / totals[1]
    }

    /// F at the grid's pair nearest to (y, z), if both are well inside the grid and doubles can hold
    /// the cycle.
    pub fn cost(&self, y: f64, z: f64) -> Option<f64> {
        let [from, to] = [y, z].map(|level| self.levels.partition_point(|other| *other < level));
        let inside = STEPS / 12 < from && from + 200 < to && to < STEPS - STEPS / 12;
        let total = |which: usize| self.steps[from + 1..=to].iter().map(|step| step[which]).sum();
        let totals = inside.then(|| [0, 1].map(total))?;
        totals.iter().all(|total: &f64| total.is_finite()).then(|| self.between(from, to, totals))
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
        let blocks: Vec<[f64; 2]> = self.steps[1..]
            .chunks(100)
            .map(|block| [0, 1].map(|which| block.iter().map(|step| step[which]).sum()))
            .collect();
        for from in 0..blocks.len() {
            let mut totals = [0.0; 2];
            for (to, block) in blocks.iter().enumerate().take(blocks.len() * 11 / 12).skip(from) {
                totals = [totals[0] + block[0], totals[1] + block[1]];
                let cost = self.between(100 * from, 100 * (to + 1), totals);
                if cost < best.0 && chosen(from, to + 1) && totals[1].is_finite() {
                    best = (cost, self.levels[100 * from], self.levels[100 * (to + 1)]);
                }
            }
        }
        best
    }
}
