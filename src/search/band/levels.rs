//! Newton's method for the levels of a band, on one pair of meshes, and boxes around them.

use super::layout::margin;
use super::plan::{Mark, Plan, Rule, outward};
use super::sampler::{Sampler, prices};
use crate::expr::Side;
use crate::kernel::analysis::mesh::Number;
use crate::kernel::band::candidate::{Act, Domain, Level, Priced};
use crate::kernel::band::family::{Affine, Solution, edge};
use crate::kernel::band::sweep::Coefficients;
use crate::kernel::band::witness::{Action, Where};
use crate::number::{Float, Interval};

/// How a run of Newton's method ended.
#[derive(Debug, PartialEq)]
pub enum Progress {
    Settled,
    /// The plan has left these meshes.
    Moved,
}

/// What is remembered of a trigger's steps, from one pair of meshes to the next.
#[derive(Clone, Copy)]
pub struct Stride {
    last: f64,
    longest: f64,
    /// Whether it was pinned to its end, and found better off inside.
    was_released: bool,
}

impl Default for Stride {
    fn default() -> Self {
        Self { last: 0.0, longest: f64::INFINITY, was_released: false }
    }
}

pub struct Solver<'a, F> {
    sampler: &'a Sampler<'a>,
    domain: &'a Domain<'a, F>,
    coefficients: Coefficients<F>,
    /// Q and P on each side.
    prices: [[Priced<'a, F>; 2]; 2],
}

/// The condition on a free trigger, and its derivatives.
struct Residual<F> {
    /// Positive where the trigger should move inward.
    value: F,
    by_level: F,
    by_constants: Affine<F>,
    /// The derivative of the side's equation in the trigger.
    equation_by_level: F,
}

/// The actions of a plan, with a box of the given radius around each trigger and each target.
fn acts<F: Float>(domain: &Domain<F>, plan: &Plan<F>, radii: &[[F; 2]; 2]) -> Option<[Act<F>; 2]> {
    let setting = domain.setting;
    let act = |side: Side| {
        let level = |mark: &Mark<F>, which: usize| match mark {
            Mark::End(end) => Some(Level::End(*end)),
            Mark::Free(x) => Some(Level::Within(Interval::ball(x, &radii[side as usize][which]))),
            Mark::Fixed(_) => {
                Level::of(setting, &setting.state(setting.moves_from(side)?.target.as_ref()?)?)
            }
        };
        Some(match plan.rule(side) {
            Rule::Wait => Act::Wait,
            Rule::Jump { trigger, target } => {
                Act::Jump { trigger: level(trigger, 0)?, target: level(target, 1)? }
            }
            Rule::Push(barrier) => Act::Push(level(barrier, 0)?),
        })
    };
    Some([act(Side::Left)?, act(Side::Right)?])
}

fn no_radii<F: Float>() -> [[F; 2]; 2] {
    [(); 2].map(|()| [F::zero(), F::zero()])
}

impl<'a, F: Float> Solver<'a, F> {
    pub fn new(sampler: &'a Sampler<'a>, domain: &'a Domain<'a, F>) -> Option<Self> {
        let setting = domain.setting;
        let prices = prices(setting).map(|both| both.map(|price| Priced::new(setting, price)));
        Some(Self { sampler, domain, coefficients: Coefficients::new(setting)?, prices })
    }

    /// The slope of h + Q, or of h + P, in the direction of a side's moves.
    fn slope(&self, solution: &Solution<F>, side: Side, which: usize, x: &F) -> Interval<F> {
        let x = Interval::point(x);
        solution
            .slope
            .range(&x)
            .add(&self.prices[side as usize][which].slope(&x))
            .times(-outward(side))
    }

    /// g = c0 - A Q - u, which is positive beyond a trigger.
    fn excess(&self, solution: &Solution<F>, side: Side, x: &F) -> Interval<F> {
        let x = Interval::point(x);
        self.prices[side as usize][0].net_holding(&x).sub(&solution.annuity.range(&x))
    }

    /// The value function of the plan, and the equations that gave it.
    fn evaluate(
        &self,
        plan: &Plan<F>,
        near: &Solution<F>,
    ) -> Option<(Solution<F>, [Affine<F>; 2])> {
        let acts = acts(self.domain, plan, &no_radii())?;
        let [left, right] =
            Side::BOTH.map(|side| self.domain.equation(near, side, &acts[side as usize]));
        let equations = [left?, right?]
            .map(|Affine(parts)| Affine(parts.map(|part| Interval::point(&part.mid()))));
        let constants =
            Affine::common_root(&equations)?.map(|constant| Interval::point(&constant.mid()));
        Some((self.domain.family.at(constants), equations))
    }

    /// The nearest level downhill from `from` at which h + P is least, or the limit of the core.
    fn trough(
        &self,
        solution: &Solution<F>,
        side: Side,
        from: &F,
        [lo, hi]: &[F; 2],
    ) -> Result<F, Side> {
        let slope = |x: &F| self.slope(solution, side, 1, x).mid().times(-outward(side));
        let at_start = slope(from);
        let way = if at_start.is_negative() { Side::Right } else { Side::Left };
        let (mut near, mut step) = ((from.clone(), at_start), hi.sub(lo).times(0.01));
        let mut far = loop {
            let x = near.0.add(&step.times(outward(way))).greater(lo).lesser(hi);
            let value = slope(&x);
            if !value.times(outward(way)).is_negative() {
                break (x, value);
            } else if x == *lo || x == *hi {
                return Err(way);
            }
            (near, step) = ((x, value), step.times(3.0));
        };
        // The Illinois rule, which halves the value at an end that stays.
        for round in 0..3 * F::bits() {
            let part = near.1.div(&near.1.sub(&far.1));
            let part = if round % 8 == 7 || !part.is_finite() { F::of(0.5) } else { part };
            let x = near.0.add(&far.0.sub(&near.0).mul(&part));
            let enclosure = self.slope(solution, side, 1, &x);
            let value = enclosure.mid().times(-outward(side));
            if x == near.0 && round % 8 == 7
                || value.abs().times(16.0) <= enclosure.width()
                || near.0.sub(&far.0).abs()
                    <= x.abs().greater(&step.times(1e-3)).mul(&F::unit()).times(4.0)
            {
                return Ok(x);
            }
            if value.is_negative() == near.1.is_negative() {
                far.1 = far.1.times(0.5);
            } else {
                far = near;
            }
            near = (x, value);
        }
        Ok(near.0)
    }

    /// Moves each free target to its trough. `None` if one runs into a trigger.
    fn move_targets(&self, plan: &mut Plan<F>, solution: &Solution<F>) -> Option<Progress> {
        let core = self.domain.family.core();
        let limits =
            Side::BOTH.map(|side| plan.rule(side).trigger().unwrap_or(edge(&core, side)).clone());
        for side in Side::BOTH {
            let (far, other_waits) = (side.opposite(), *plan.rule(side.opposite()) == Rule::Wait);
            let Rule::Jump { target, .. } = &mut plan.rules[side as usize] else { continue };
            let from = match target {
                _ if self.domain.setting.moves_from(side)?.target.is_some() => continue,
                Mark::End(_) if !self.sampler.is_state(far) => continue,
                Mark::End(_) => &limits[far as usize],
                Mark::Fixed(x) | Mark::Free(x) => &*x,
            };
            match self.trough(solution, side, from, &limits) {
                Ok(x) => *target = Mark::Free(x),
                Err(way) if way == far && other_waits && self.sampler.is_state(far) => {
                    *target = Mark::End(far)
                }
                Err(way) if way == far && other_waits => {
                    *target = Mark::Free(limits[far as usize].clone());
                    widen(self.sampler, plan, far);
                    return Some(Progress::Moved);
                }
                // The triggers are still too far off for there to be a trough.
                Err(_) => {}
            }
        }
        Some(Progress::Settled)
    }

    fn residual(
        &self,
        solution: &Solution<F>,
        side: Side,
        rule: &Rule<F>,
        width: f64,
    ) -> Option<Residual<F>> {
        let Mark::Free(y) = rule.marks().first()? else { return None };
        let (family, inward) = (&self.domain.family, -outward(side));
        let [rate, source] = [0, 1].map(|index| {
            self.coefficients.tape.value(index, &Interval::point(y)).map(|value| value.mid())
        });
        let (slope, excess) =
            (self.slope(solution, side, 0, y).mid(), self.excess(solution, side, y).mid());
        let bend = rate?.mul(&slope.times(inward)).sub(&source?.mul(&excess));
        if matches!(rule, Rule::Jump { .. }) {
            let by_constants = family.slope(y).scaled(&Interval::of(inward));
            return Some(Residual {
                equation_by_level: slope.times(-inward),
                value: slope,
                by_level: bend.times(inward),
                by_constants,
            });
        }
        let nudge = F::of(1e-7 * margin(self.sampler, y.approx(), side, width))
            .greater(&y.abs().mul(&F::unit()).times(1e3));
        let by_level = self.excess(solution, side, &y.add(&nudge)).mid().sub(&excess).div(&nudge);
        let by_constants = family.annuity(y).scaled(&Interval::of(-1.0));
        Some(Residual { value: excess, by_level, by_constants, equation_by_level: bend })
    }

    /// Newton's step for each free trigger.
    fn steps(
        &self,
        residuals: &[Option<Residual<F>>; 2],
        equations: &[Affine<F>; 2],
    ) -> Option<[F; 2]> {
        // How the constants answer to each trigger.
        let answers = [0, 1].map(|moved| {
            let mut linear = equations.clone();
            for (side, equation) in linear.iter_mut().enumerate() {
                let change = residuals[side].as_ref().filter(|_| side == moved);
                equation.0[0] = change.map_or_else(Interval::zero, |residual| {
                    Interval::point(&residual.equation_by_level)
                });
            }
            Affine::common_root(&linear)
        });
        let row = |side: Side| {
            let Some(residual) = &residuals[side as usize] else {
                return Some(Affine::constant_of(side));
            };
            let mut by_constants = residual.by_constants.clone();
            by_constants.0[0] = Interval::zero();
            let mut row = [
                residual.value.clone(),
                by_constants.at(answers[0].as_ref()?).mid(),
                by_constants.at(answers[1].as_ref()?).mid(),
            ];
            row[1 + side as usize].increase(&residual.by_level);
            Some(Affine(row.map(|part| Interval::point(&part))))
        };
        Some(Affine::common_root(&[row(Side::Left)?, row(Side::Right)?])?.map(|step| step.mid()))
    }

    /// Frees a trigger that is pinned to an end although a level inside is better.
    fn release(&self, plan: &mut Plan<F>, solution: &Solution<F>, side: Side) -> bool {
        let x = edge(&self.domain.family.core(), side).clone();
        let is_better = match plan.rule(side) {
            Rule::Jump { trigger: Mark::End(_), .. } => {
                self.slope(solution, side, 0, &x).mid().is_positive()
            }
            Rule::Push(Mark::End(_)) => self.excess(solution, side, &x).mid().is_positive(),
            _ => false,
        };
        let inside = x.sub(&F::of(1e-3 * outward(side) * plan.width()));
        plan.rules[side as usize]
            .trigger_mut()
            .filter(|_| is_better)
            .map(|trigger| *trigger = Mark::Free(inside))
            .is_some()
    }

    /// Improves the levels until they settle or leave the meshes.
    pub fn settle(
        &self,
        plan: &mut Plan<F>,
        strides: &mut [Stride; 2],
        tolerance: &F,
    ) -> Option<Progress> {
        let (core, width) = (self.domain.family.core(), plan.width());
        let mut solution = self.domain.family.at([Interval::zero(), Interval::zero()]);
        let least_step =
            |x: &F| F::of(width).mul(tolerance).greater(&x.abs().mul(&F::unit()).times(16.0));
        let mut is_close = false;
        for _ in 0..20 + F::bits() {
            (!self.domain.setting.context.options.out_of_time()).then_some(())?;
            solution = self.evaluate(plan, &solution)?.0;
            let before: Vec<F> = plan.levels().cloned().collect();
            if self.move_targets(plan, &solution)? == Progress::Moved {
                return Some(Progress::Moved);
            }
            let is_still = |(old, new): (&F, &F)| old.sub(new).abs() <= least_step(old).times(1e3);
            if is_close && before.iter().zip(plan.levels()).all(is_still) {
                let released = Side::BOTH.map(|side| self.release(plan, &solution, side));
                strides
                    .iter_mut()
                    .zip(released)
                    .for_each(|(stride, now)| stride.was_released |= now);
                return Some(if released.contains(&true) {
                    Progress::Moved
                } else {
                    Progress::Settled
                });
            }
            let equations;
            (solution, equations) = self.evaluate(plan, &solution)?;
            let residuals =
                Side::BOTH.map(|side| self.residual(&solution, side, plan.rule(side), width));
            let steps = self.steps(&residuals, &equations).unwrap_or([F::zero(), F::zero()]);
            let mut has_left = false;
            is_close = true;
            for side in Side::BOTH {
                let (Some(residual), Some(y)) =
                    (&residuals[side as usize], plan.rule(side).trigger().cloned())
                else {
                    continue;
                };
                let step = self.guarded(
                    plan,
                    side,
                    &steps[side as usize],
                    &residual.value,
                    &mut strides[side as usize],
                );
                let next = y.add(&step);
                is_close &= step.abs() <= least_step(&y);
                let depth = edge(&core, side).sub(&next).approx() * outward(side);
                let margin = margin(self.sampler, next.approx(), side, width);
                let nearest = if strides[side as usize].was_released { 1e-14 } else { 1e-6 };
                let is_at_end = self.sampler.is_state(side)
                    && self.sampler.room(next.approx(), side) < nearest * width;
                has_left |= is_at_end || !(1e-3 * margin..4.0 * margin).contains(&depth);
                plan.reach[side as usize] = next.approx();
                *plan.rules[side as usize].trigger_mut()? =
                    if is_at_end { Mark::End(side) } else { Mark::Free(next) };
            }
            if has_left || plan.width() <= 0.0 {
                keep_width(self.sampler, plan, width);
                return Some(Progress::Moved);
            }
        }
        Some(Progress::Settled)
    }

    /// Newton's step, unless it goes too far or, while it is still large, the wrong way.
    fn guarded(
        &self,
        plan: &Plan<F>,
        side: Side,
        newton: &F,
        residual: &F,
        stride: &mut Stride,
    ) -> F {
        let (width, y) = (plan.width(), plan.rule(side).trigger().map_or(0.0, F::approx));
        let wanted = if residual.is_positive() { -outward(side) } else { outward(side) };
        let mut step = newton.clone();
        if newton.approx() * wanted <= 0.0 && newton.approx().abs() > 1e-4 * width
            || newton.is_zero() && !residual.is_zero()
        {
            step = F::of(wanted * 0.1 * width);
        }
        let way = if step.is_positive() { Side::Right } else { Side::Left };
        let in_the_way = plan.levels().map(|x| (x.approx() - y) * outward(way));
        let room = in_the_way.filter(|room| *room > 0.0).fold(f64::INFINITY, f64::min);
        let to_end = self.sampler.room(y, way)
            * if way == side && self.sampler.is_state(way) { 0.99 } else { 0.5 };
        let turns_back = stride.last * step.approx() < 0.0;
        stride.longest = if turns_back { 0.6 * stride.last.abs() } else { 1.5 * stride.longest };
        let longest = (0.5 * room).min(to_end).min(width).min(stride.longest);
        if step.approx().abs() > longest {
            step = F::of(longest * outward(way));
        }
        stride.last = step.approx();
        step
    }

    /// The least radius found at which `signs` is certainly positive outside a level and negative
    /// inside it.
    fn radius(
        &self,
        x: &F,
        side: Side,
        width: f64,
        signs: impl Fn(&F) -> Interval<F>,
    ) -> Option<F> {
        let mut radius = x.abs().greater(&F::of(width)).mul(&F::unit()).times(8.0);
        // Ranges blur a level so much that the box must fit closely.
        let (growth, slack) = match self.domain.setting.context.ranges.is_empty() {
            true => (3.0, 2.5),
            false => (1.3, 1.5),
        };
        while radius.approx() < 0.2 * width {
            let step = radius.times(outward(side));
            if signs(&x.add(&step)).certainly_positive()
                && signs(&x.sub(&step)).certainly_negative()
            {
                return Some(radius.times(slack));
            }
            radius = radius.times(if radius.approx() < 1e-5 * width { 3.0 } else { growth });
        }
        None
    }

    /// The plan's actions, with boxes that are wide enough for the kernel.
    pub fn actions(&self, plan: &Plan<F>) -> Option<[Action; 2]> {
        let (mut radii, width) = (no_radii(), plan.width());
        let has_kinks = self.prices.iter().flatten().any(|priced| priced.price.formula.is_kinked());
        let has_ranges = !self.domain.setting.context.ranges.is_empty();
        for _ in 0..if has_kinks || has_ranges { 3 } else { 1 } {
            let solution = self.domain.solve(&acts(self.domain, plan, &radii)?).ok()?;
            for side in Side::BOTH {
                let rule = plan.rule(side);
                for (which, mark) in rule.marks().into_iter().enumerate() {
                    let Mark::Free(x) = mark else { continue };
                    radii[side as usize][which] =
                        self.radius(x, side, width, |x| match (rule, which) {
                            (Rule::Push(_), _) => self.excess(&solution, side, x),
                            (_, 0) => self.slope(&solution, side, 0, x),
                            _ => self.slope(&solution, side, 1, x).neg(),
                        })?;
                }
            }
        }
        let place = |level: &Level<F>| match level {
            Level::End(_) => Where::Pinned,
            Level::Within(span) => Where::Between([span.lo(), span.hi()].map(Number::of)),
        };
        let acts = acts(self.domain, plan, &radii)?;
        Some(Side::BOTH.map(|side| match (&acts[side as usize], plan.rule(side)) {
            (Act::Wait, _) => Action::Wait,
            (_, Rule::Push(Mark::Fixed(_))) => Action::Push { barrier: Where::Pinned },
            (Act::Push(barrier), _) => Action::Push { barrier: place(barrier) },
            (Act::Jump { trigger, .. }, Rule::Jump { target: Mark::Fixed(_), .. }) => {
                Action::Jump { trigger: place(trigger), target: Where::Pinned }
            }
            (Act::Jump { trigger, target }, _) => {
                Action::Jump { trigger: place(trigger), target: place(target) }
            }
        }))
    }
}

/// Takes the core farther out on a side where the band waits.
pub fn widen<F: Float>(sampler: &Sampler, plan: &mut Plan<F>, side: Side) {
    let reach = plan.reach[side as usize];
    plan.reach[side as usize] +=
        outward(side) * (2.0 * plan.width()).min(0.97 * sampler.room(reach, side));
}

/// Keeps the reach around every level after a trigger has moved.
fn keep_width<F: Float>(sampler: &Sampler, plan: &mut Plan<F>, width: f64) {
    for side in Side::BOTH {
        let other = plan.reach[side.opposite() as usize];
        let length = (plan.reach[side as usize] - other) * outward(side);
        if plan.rule(side).trigger().is_none() && length < 0.5 * width {
            plan.reach[side as usize] =
                other + outward(side) * (0.5 * width).min(0.9 * sampler.room(other, side));
        }
    }
}
