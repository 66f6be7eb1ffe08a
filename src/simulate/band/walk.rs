//! Draws paths under a band.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::course::{Course, Event, INWARD, Limit};
use crate::expr::Deadline;
use crate::simulate::Failure;
use crate::simulate::process::resolution;
use crate::simulate::step::{CLOCK_STEPS, CYCLE_STEPS, NO_STEP, Step, overshoot};

/// Below this discount factor a path is dropped, or doubled, on the toss of a coin.
const FAINT: f64 = 0.01;
/// The steps from which `home` is chosen, and those of a path for a picture.
const PILOT_STEPS: usize = 20_000;
const TRACE_STEPS: usize = 4_000;
/// The jumps after which a path for a picture ends.
const TRACE_JUMPS: usize = 6;

/// A cycle starts at `level`, goes at least `away` from it or jumps, and ends on its return.
#[derive(Clone, Copy)]
pub struct Home {
    level: f64,
    away: f64,
}

/// The totals of a part of a path.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub cost: f64,
    /// Its time; or under a discount, what it takes off the discount factor.
    pub length: f64,
    /// The discount factor at its end, which is 0 if the path has ended.
    pub factor: f64,
    /// The stock that the band has moved up, and down.
    pub moved: [f64; 2],
    pub steps: u64,
}

/// How a part of a step ended.
#[derive(PartialEq)]
enum Outcome {
    Waiting,
    Jumped,
    /// The path has come home, or has ended.
    Done,
}

pub struct Walker<'a> {
    course: &'a Course<'a>,
    deadline: &'a Deadline,
    random: ChaCha8Rng,
    /// The cost of the jump on each side.
    jumps: [f64; 2],
    x: f64,
    time: f64,
    /// The level at which the path is done, if it is looking for one.
    goal: Option<f64>,
    totals: Totals,
}

impl<'a> Walker<'a> {
    pub fn new(course: &'a Course<'a>, deadline: &'a Deadline, random: ChaCha8Rng) -> Self {
        let ends = [course.process.left, course.process.right];
        let jumps = [0, 1].map(|side| match course.limits[side] {
            limit @ Limit { event: Event::Jump(target), .. } => {
                course.cost(side, if limit.is_singular { ends[side] } else { limit.level }, target)
            }
            _ => 0.0,
        });
        Self {
            course,
            deadline,
            random,
            jumps,
            x: 0.0,
            time: 0.0,
            goal: None,
            totals: Totals::default(),
        }
    }

    fn reset(&mut self, x: f64, goal: Option<f64>) {
        (self.x, self.time, self.goal) = (x, 0.0, goal);
        self.totals = Totals { factor: 1.0, ..Totals::default() };
    }

    /// Starts a path at `start`, and makes any move that is due there.
    fn begin(&mut self, goal: Option<f64>) -> Outcome {
        let (course, start) = (self.course, self.course.start);
        self.reset(start, goal);
        let is_beyond = |side: &usize| (course.limits[*side].level - start) * INWARD[*side] > 0.0;
        let Some(side) = (0..2).find(is_beyond) else { return Outcome::Waiting };
        self.x = course.limits[side].level;
        match course.limits[side].event {
            Event::Jump(target) => self.x = target,
            Event::Push(_) => {}
            Event::Stop(cost) => return self.stop(cost),
            Event::Reflect(_) | Event::None => return Outcome::Waiting,
        }
        self.totals.cost = course.cost(side, start, self.x);
        Outcome::Waiting
    }

    fn stop(&mut self, cost: f64) -> Outcome {
        let Totals { cost: total, length, factor, .. } = &mut self.totals;
        (*total, *length, *factor) = (*total + *factor * cost, *length + *factor, 0.0);
        Outcome::Done
    }

    /// The middle of the levels at which paths spend their time. `None` if they end at once.
    pub fn find_home(&mut self) -> Result<Option<Home>, Failure> {
        let mut visits: Vec<[f64; 2]> = Vec::new();
        let mut outcome = Outcome::Done;
        for _ in 0..PILOT_STEPS {
            if outcome == Outcome::Done && self.begin(None) == Outcome::Done {
                return Ok(None);
            }
            let (x, before) = (self.x, self.time);
            outcome = self.step(1.0)?;
            visits.push([x, (self.time - before) * self.totals.factor]);
        }
        visits.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let total: f64 = visits.iter().map(|[_, weight]| weight).sum();
        let quantile = |share: f64| {
            let mut sum = 0.0;
            let reached = visits.iter().find(|[_, weight]| {
                sum += weight;
                sum >= share * total
            });
            reached.unwrap_or(&visits[0])[0]
        };
        let (level, away) = (quantile(0.5), (quantile(0.75) - quantile(0.25)) / 2.0);
        let is_inside = self.course.limits[0].level < level && level < self.course.limits[1].level;
        Ok(is_inside.then_some(Home { level, away: away.max(self.course.reach(level)) }))
    }

    /// From `start` to home, which only a discounted total counts.
    pub fn way_home(&mut self, home: Option<Home>) -> Result<Totals, Failure> {
        if self.course.discount == 0.0 {
            return Ok(Totals { factor: 1.0, ..Totals::default() });
        }
        let mut outcome = self.begin(home.map(|home| home.level));
        while outcome != Outcome::Done {
            outcome = self.step(1.0)?;
        }
        Ok(self.totals)
    }

    pub fn cycle(&mut self, home: Option<Home>) -> Result<Totals, Failure> {
        let Some(Home { level, away }) = home else {
            return match self.course.discount > 0.0 {
                true => Ok(Totals { length: 1.0, ..Totals::default() }),
                false => Err(Failure::Unfinished("the paths return to no level".into())),
            };
        };
        self.reset(level, None);
        loop {
            match self.step(1.0)? {
                Outcome::Done => return Ok(self.totals),
                Outcome::Waiting if (self.x - level).abs() < away => {}
                _ => self.goal = Some(level),
            }
        }
    }

    /// The times and levels of a path, in short steps.
    pub fn trace(&mut self) -> Result<Vec<[f64; 2]>, Failure> {
        let (mut outcome, mut jumps) = (self.begin(None), 0);
        let can_jump = self.course.limits.iter().any(|limit| matches!(limit.event, Event::Jump(_)));
        let steps = if can_jump { TRACE_STEPS } else { TRACE_STEPS / 5 };
        let mut points = vec![[0.0, self.course.start], [0.0, self.x]];
        while outcome != Outcome::Done && points.len() < steps && jumps < TRACE_JUMPS {
            let (from, moved) = (self.x, self.totals.moved);
            self.totals.factor = 1.0;
            outcome = self.step(0.4)?;
            if outcome != Outcome::Waiting {
                let distance = |level: usize| (from - self.course.limits[level].level).abs();
                let side = if outcome == Outcome::Jumped {
                    self.totals.moved[0] == moved[0]
                } else {
                    distance(1) < distance(0)
                };
                points.push([self.time, self.course.limits[usize::from(side)].level]);
                jumps += 1;
            }
            points.extend((outcome != Outcome::Done).then_some([self.time, self.x]));
        }
        Ok(points)
    }

    /// The least and the greatest level that the path can reach before something happens.
    fn bounds(&self) -> [f64; 2] {
        let mut bounds = self.course.limits.map(|limit| limit.level);
        if let Some(goal) = self.goal {
            bounds[usize::from(self.x < goal)] = goal;
        }
        bounds
    }

    /// One step, of this share of the usual length.
    fn step(&mut self, share: f64) -> Result<Outcome, Failure> {
        let (Course { process, discount, limits, .. }, x) = (self.course, self.x);
        if self.totals.steps.is_multiple_of(CLOCK_STEPS) && self.deadline.passed() {
            return Err(Failure::OutOfTime);
        }
        self.totals.steps += 1;
        if self.totals.steps > CYCLE_STEPS || x.abs() > 1e150 {
            return Err(Failure::Unfinished(format!(
                "a cycle did not end (the level was {x:.3e}); its mean length or cost may be infinite"
            )));
        }
        let [low, high] = self.bounds();
        let reach = share * self.course.reach(x).min((high - low) / 5.0);
        let margin = |side: usize| reach / 16.0 * f64::from(!limits[side].is_singular);
        let inside = |level: f64| {
            let [low, high] = [0, 1].map(|side| match limits[side].is_singular {
                true => x + 0.9 * (limits[side].level - x),
                false => limits[side].level + INWARD[side] * margin(side),
            });
            level.max(low).min(high)
        };
        let step = Step::draw(process, &mut self.random, x, reach, inside);
        let Step { clock, change, share: instant, first } =
            step.ok_or_else(|| undefined(NO_STEP, x))?;
        let outcome = self.travel(first, instant * clock);
        if outcome != Outcome::Waiting {
            return Ok(outcome);
        }
        let (time, rate) = (clock / process.variance(self.x), process.holding(self.x));
        if !(time * rate).is_finite() {
            return Err(undefined(
                "the payment per unit time or the variance is undefined",
                self.x,
            ));
        }
        let totals = &mut self.totals;
        self.time += time;
        if *discount == 0.0 {
            (totals.cost, totals.length) = (totals.cost + rate * time, totals.length + time);
        } else {
            let used = -totals.factor * (-discount * time).exp_m1();
            totals.cost += rate * used / discount;
            (totals.length, totals.factor) = (totals.length + used, totals.factor - used);
            if totals.factor < FAINT {
                totals.factor *= if self.random.random() { 2.0 } else { 0.0 };
                if totals.factor == 0.0 {
                    return Ok(Outcome::Done);
                }
            }
        }
        Ok(self.travel(change - first, (1.0 - instant) * clock))
    }

    /// Moves by `change` along a Brownian bridge, which may touch a level between its ends.
    fn travel(&mut self, change: f64, clock: f64) -> Outcome {
        let (from, bounds) = (self.x, self.bounds());
        self.x += change;
        for (side, (bound, inward)) in bounds.into_iter().zip(INWARD).enumerate() {
            let gap = (from - bound) * inward;
            let excess = match bound.is_finite() {
                true => overshoot(&mut self.random, gap, change * inward, clock),
                false => 0.0,
            };
            if excess == 0.0 {
                continue;
            } else if self.goal == Some(bound) {
                return Outcome::Done;
            }
            let Totals { cost, factor, moved, .. } = &mut self.totals;
            match self.course.limits[side].event {
                Event::Jump(target) => {
                    *cost += *factor * self.jumps[side];
                    moved[side] += (target - bound).abs();
                    return self.land(target);
                }
                event @ (Event::Push(price) | Event::Reflect(price)) => {
                    *cost += *factor * price * excess;
                    moved[side] += if event == Event::Push(price) { excess } else { 0.0 };
                    self.x += inward * excess;
                    let least = resolution(bound, self.course.span);
                    self.x = bound + inward * ((self.x - bound) * inward).max(least);
                }
                Event::Stop(cost) => return self.stop(cost),
                Event::None => self.x = from,
            }
        }
        Outcome::Waiting
    }

    /// Ends a jump, whose target may be an end.
    fn land(&mut self, target: f64) -> Outcome {
        let [left, right] = self.course.limits;
        self.x = target.max(left.level).min(right.level);
        match [left, right].into_iter().find(|limit| limit.level == self.x).map(|limit| limit.event)
        {
            Some(Event::Stop(cost)) => self.stop(cost),
            _ => Outcome::Jumped,
        }
    }
}

fn undefined(what: &str, x: f64) -> Failure {
    Failure::Unfinished(format!("{what} near x = {x:.6e}, in floating point"))
}
