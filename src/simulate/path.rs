//! Draws one ordering cycle.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::Failure;
use super::plan::Plan;
use super::process::{Process, resolution};
use super::step::{CLOCK_STEPS, CYCLE_STEPS, NO_STEP, Step, overshoot};
use super::zones::Zones;
use crate::expr::Deadline;

/// The totals of one cycle.
#[derive(Clone, Copy, Default)]
pub struct Cycle {
    pub cost: f64,
    pub time: f64,
    pub steps: u64,
}

/// What a path meets on its way.
#[derive(Clone, Copy)]
enum Leg {
    /// It ends at the floor.
    Fall,
    /// It reflects at the floor and ends at this level.
    Rise(f64),
}

pub struct Walker<'a> {
    pub process: &'a Process,
    pub plan: &'a Plan,
    pub zones: &'a Zones<'a>,
    /// The time and cost against which a path's prospects are judged. `None` turns splitting off.
    pub typical: Option<Cycle>,
    pub deadline: &'a Deadline,
    pub random: ChaCha8Rng,
    pub cycle: Cycle,
}

impl Walker<'_> {
    pub fn cycle(&mut self) -> Result<Cycle, Failure> {
        self.cycle = Cycle { cost: self.plan.order_cost, ..Cycle::default() };
        self.fall()?;
        if let Some(level) = self.plan.rise_to {
            let mut path = Some(self.plan.floor);
            while let Some(x) = path {
                let reach = self.zones.at(x.max(self.lowest())).reach;
                let reach = reach.min((level - self.plan.floor) / 5.0);
                path = self.step(x, reach, 1.0, Leg::Rise(level))?;
            }
        }
        Ok(self.cycle)
    }

    /// The level that counts as the floor.
    fn lowest(&self) -> f64 {
        self.plan.floor + resolution(self.plan.floor, self.plan.start - self.plan.floor)
    }

    /// Follows the level down to the floor.
    ///
    /// Rare and costly excursions can carry much of the mean and give it an infinite variance.
    /// So a path with much ahead of it splits in two of half the weight, and a light path with
    /// little ahead is dropped or doubled on the toss of a coin. Neither changes the mean.
    fn fall(&mut self) -> Result<(), Failure> {
        let lowest = self.lowest();
        let mut waiting = vec![(self.plan.start, 1.0)];
        while let Some((mut x, mut weight)) = waiting.pop() {
            while x > lowest {
                let zone = self.zones.at(x);
                if let Some(typical) = self.typical {
                    let ahead = (zone.time / typical.time).max(zone.cost / typical.cost);
                    let stake = weight * ahead.max(1.0);
                    if stake > 2.0 && stake.is_finite() {
                        weight /= 2.0;
                        waiting.push((x, weight));
                    } else if stake < 0.4 {
                        if self.random.random() {
                            break;
                        }
                        weight *= 2.0;
                    }
                }
                let Some(next) = self.step(x, zone.reach, weight, Leg::Fall)? else { break };
                x = next;
            }
        }
        Ok(())
    }

    /// One step from `x`. `None` if the leg ends within it.
    fn step(&mut self, x: f64, reach: f64, weight: f64, leg: Leg) -> Result<Option<f64>, Failure> {
        self.count_step(x)?;
        let (floor, right) = (self.plan.floor, self.process.right);
        let inside = |level: f64| {
            (floor + (level - floor).abs().max(reach / 16.0)).min(x + 0.9 * (right - x))
        };
        let step = Step::draw(self.process, &mut self.random, x, reach, inside);
        let Step { clock, change, share, first } =
            step.ok_or_else(|| self.undefined(NO_STEP, x))?;
        let Some(middle) = self.travel(x, first, share * clock, leg)? else { return Ok(None) };
        let time = weight * clock / self.process.variance(middle);
        let cost = time * self.process.holding(middle);
        if !cost.is_finite() {
            let what = self.process.words.holding;
            return Err(self.undefined(&format!("{what} or the variance is undefined"), middle));
        }
        self.cycle.time += time;
        self.cycle.cost += cost;
        self.travel(middle, change - first, (1.0 - share) * clock, leg)
    }

    /// Moves from `x` by `change` along a Brownian bridge, which may touch a level between its
    /// ends. `None` if that ends the leg.
    fn travel(
        &mut self,
        x: f64,
        change: f64,
        clock: f64,
        leg: Leg,
    ) -> Result<Option<f64>, Failure> {
        let mut end = x + change;
        let dip = overshoot(&mut self.random, x - self.plan.floor, change, clock);
        match leg {
            Leg::Fall if dip > 0.0 || end <= self.plan.floor => return Ok(None),
            Leg::Fall => {}
            Leg::Rise(level) => {
                self.cycle.cost += self.plan.reflection_cost * dip;
                end = (end + dip).max(self.lowest());
                if overshoot(&mut self.random, level - x, x - end, clock) > 0.0 {
                    return Ok(None);
                }
            }
        }
        if self.plan.has_ceiling {
            let right = self.process.right;
            end -= overshoot(&mut self.random, right - x, x - end, clock);
            return Ok(Some(end.min(right - resolution(right, right - self.plan.floor))));
        }
        self.below_right_end(x, end).map(Some)
    }

    /// Keeps a move from `x` to `end` off a right end that the process cannot reach.
    fn below_right_end(&self, x: f64, end: f64) -> Result<f64, Failure> {
        let right = self.process.right;
        if right.is_infinite() {
            return if end < 1e150 { Ok(end) } else { Err(self.endless(end)) };
        }
        let gap = resolution(right, self.plan.start - self.plan.floor);
        if end < right - gap {
            Ok(end)
        } else if self.process.pull(right - 1e3 * gap) * 1e3 * gap < -0.49 {
            Ok(x)
        } else {
            Err(Failure::Unfinished(self.process.words.simulation.escape.into()))
        }
    }

    fn count_step(&mut self, x: f64) -> Result<(), Failure> {
        let due = self.cycle.steps.is_multiple_of(CLOCK_STEPS);
        if due && self.deadline.passed() {
            return Err(Failure::OutOfTime);
        }
        self.cycle.steps += 1;
        if self.cycle.steps > CYCLE_STEPS { Err(self.endless(x)) } else { Ok(()) }
    }

    fn undefined(&self, what: &str, x: f64) -> Failure {
        let x = self.process.oriented(x);
        Failure::Unfinished(format!("{what} near x = {x:.6e}, in floating point"))
    }

    fn endless(&self, x: f64) -> Failure {
        let (x, money) = (self.process.oriented(x), self.process.words.money);
        Failure::Unfinished(format!(
            "a cycle did not end (the level was {x:.3e}); its mean length or {money} may be infinite"
        ))
    }
}
