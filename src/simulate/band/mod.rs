//! A band's cost, with or without a discount.
//!
//! Paths are cut into independent cycles at one level, `home`. From there the cost is the ratio of a
//! cycle's mean cost to its mean length, where under a discount the length is the share of the
//! discount factor that the cycle uses up. A discounted total adds the way from `start` to `home`.

mod course;
mod walk;

use super::sampling::{BATCH_STEPS, Sums, Tally, random, sample};
use super::{Estimate, Failure, Process, Settings};
use crate::expr::Deadline;
use crate::model::Model;
use course::Course;
use walk::{Home, Totals, Walker};

/// The trigger and the target of the moves up, and of those down. They are equal for a barrier.
pub type Levels = [Option<[f64; 2]>; 2];

/// What is estimated of a band besides its cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Activity {
    /// The level from which a discounted total is counted.
    pub start: Option<f64>,
    /// Without a discount, for each side: its jumps per unit time, unless it is a barrier, and the
    /// stock that it moves per unit time.
    pub frequencies: [Option<f64>; 2],
    pub rates: [Option<f64>; 2],
}

/// Sums over samples. Each has the cost of the way home and the discount factor on arrival, and then
/// a cycle's cost and length.
#[derive(Default)]
struct Moments {
    sums: [f64; 4],
    products: [[f64; 4]; 4],
    moved: [f64; 2],
}

impl Sums for Moments {
    fn add(&mut self, other: Self) {
        let totals = self.sums.iter_mut().chain(self.products.iter_mut().flatten());
        let others = other.sums.iter().chain(other.products.iter().flatten());
        totals.chain(&mut self.moved).zip(others.chain(&other.moved)).for_each(|(a, b)| *a += b);
    }
}

impl Moments {
    fn of(way: Totals, cycle: Totals) -> Tally<Self> {
        let sums = [way.cost, way.factor, cycle.cost, cycle.length];
        let sums = Self { sums, products: sums.map(|a| sums.map(|b| a * b)), moved: cycle.moved };
        Tally { samples: 1, steps: way.steps + cycle.steps, sums }
    }

    /// The cost and its standard error, by the delta method.
    fn cost(&self, count: f64) -> (f64, f64) {
        let means @ [way, factor, cost, length] = self.sums.map(|sum| sum / count);
        let (ratio, share) = (cost / length, factor / length);
        let gradient = [1.0, ratio, share, -share * ratio];
        let covariance = |i: usize, j: usize| self.products[i][j] / count - means[i] * means[j];
        let terms = (0..16).map(|k| gradient[k / 4] * gradient[k % 4] * covariance(k / 4, k % 4));
        (way + factor * ratio, (terms.sum::<f64>().abs() / count).sqrt())
    }
}

/// Estimates the cost of a band. `start` stands in for the model's own, if that has none.
pub fn estimate(
    model: &Model,
    levels: Levels,
    start: Option<f64>,
    settings: &Settings,
    progress: &dyn Fn(f64),
) -> Result<(Estimate, Activity), Failure> {
    let process = Process::new(model)?;
    let course = &Course::new(model, &process, levels, start)?;
    let walker = |stream| Walker::new(course, &settings.deadline, random(settings.seed, stream));
    let home: Option<Home> = walker(0).find_home()?;
    let batch = |stream| {
        let (mut walker, mut tally) = (walker(stream), Tally::default());
        // The count of samples is a stopping time, so by Wald's identity the sums keep their ratios.
        while tally.steps + tally.samples < BATCH_STEPS {
            tally.add(Moments::of(walker.way_home(home)?, walker.cycle(home)?));
        }
        Ok(tally)
    };
    let cost = |tally: &Tally<Moments>| tally.sums.cost(tally.samples as f64);
    let (estimate, moments) = sample(settings, progress, batch, cost)?;
    let is_discounted = course.discount > 0.0;
    let rates = moments.moved.map(|moved| (!is_discounted).then_some(moved / moments.sums[3]));
    let frequency = |side: usize| match levels[side] {
        Some([y, z]) => rates[side].filter(|_| y != z).map(|rate| rate / (z - y).abs()),
        None => rates[side],
    };
    let estimate = Estimate { has_ceiling: course.has_ceiling(), ..estimate };
    let start = is_discounted.then_some(course.start);
    Ok((estimate, Activity { start, frequencies: [0, 1].map(frequency), rates }))
}

/// The times and levels of one path under a band, for a picture.
pub fn path(model: &Model, levels: Levels, start: Option<f64>) -> Result<Vec<[f64; 2]>, Failure> {
    let process = Process::new(model)?;
    let course = Course::new(model, &process, levels, start)?;
    Walker::new(&course, &Deadline::default(), random(1, 0)).trace()
}
