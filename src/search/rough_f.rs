//! F in plain floats on a mesh made from the right: the best pair, roughly and then closely.

use std::rc::Rc;

use super::mesher::Fitted;
use super::pair::{Break, Pair, Part, Remainder, cheaper, first_breaks};
use super::planner::Start;
use super::rough_panel::RoughPanel;
use super::zones::{Line, Prices};
use super::{LEFT, RIGHT};
use crate::expr::Side;
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::basis::span::Span;
use crate::kernel::control::optimum::ends::{Expanded, Passage};
use crate::kernel::control::optimum::setting::{self, FixedCost, Setting};
use crate::number::{Big, Float, Interval};

/// The levels looked at in each panel.
const SAMPLES: i32 = 4;
/// The most targets kept, and the most at which a coupled cost is priced from one level.
const TARGETS: usize = 1024;
const PRICED: usize = 48;
/// The most kinks that are looked at, and the halvings of the distance below each.
const MARKS: usize = 16;
const HALVINGS: i32 = 16;

/// A target z, with its fixed cost, and the cost and time from the mesh's left edge up to it.
struct Target<F> {
    level: F,
    at_end: bool,
    is_allowed: bool,
    fixed_cost: F,
    totals: [F; 2],
}

/// F on the mesh made so far, at a few levels of each panel.
pub struct RoughF<F> {
    /// From right to left.
    panels: Vec<RoughPanel<F>>,
    /// Every level looked at, falling.
    pub levels: Vec<F>,
    targets: Vec<Target<F>>,
    remainder: Rc<Remainder<F>>,
    is_separable: bool,
    /// Whether V is least on the diagonal. Otherwise it is only known not to be negative.
    is_monotone: bool,
    /// The first breaks of a tariff, which the samples would miss.
    breaks: Vec<Break<F>>,
    /// The kinks of P - Q, where a cheap target or a short order may hide between two samples.
    marks: Vec<F>,
    /// The edges of zones, which the samples would miss as well.
    lines: Vec<Line<F>>,
    /// The lowest y and the highest z of any allowed order.
    limits: Interval<F>,
    /// The one level up to which an order may go, where that is not free. Infinite for the right end.
    pub only_target: Option<F>,
    /// The cost and time of each end's stretch, where the end is a candidate.
    pub ends: [Option<[F; 2]>; 2],
    pub best: Option<Pair<F>>,
}

fn marks<F: Float>(setting: &Setting) -> Vec<F> {
    let all = pieces(setting.context, &setting.split.fixed_part(), setting.domain());
    let kinks = all.iter().filter_map(|piece| match piece {
        Piece::Closed(spot, _) => Some(spot.range(&setting.context.ranges).convert::<F>().mid()),
        Piece::Open(..) => None,
    });
    kinks.take(MARKS).collect()
}

/// The cost and the time of a passage.
fn totals<F: Float>(Passage { cost, time }: &Passage<Big>) -> [F; 2] {
    [cost, time].map(|total| total.convert::<F>().mid())
}

fn plus<F: Float>(a: &[F; 2], b: &[F; 2]) -> [F; 2] {
    [a[0].add(&b[0]), a[1].add(&b[1])]
}

impl<F: Float> RoughF<F> {
    pub fn new(setting: &Setting, Start { edge, tail, .. }: &Start<F>) -> Self {
        let only_target = match &setting.target {
            setting::Target::Free => None,
            setting::Target::Level(level) => {
                setting.context.ranges.enclose::<F>(level).map(|level| level.mid())
            }
            setting::Target::RightEnd => Some(F::of(f64::INFINITY)),
        };
        let enters = setting.end(Side::Right).is_state(Side::Right) == Some(true)
            && (setting.split.is_separable() || setting.domain().end(Side::Right).is_some())
            && !matches!(setting.fixed_cost, FixedCost::Zero);
        let right_end = enters.then(|| Expanded { setting, solutions: tail }.whole()).flatten();
        let right_end = right_end.as_ref().map(totals);
        let limit = |side| setting.zones()?.limit(&setting.context.ranges, side).cloned();
        let limits = Span(Side::BOTH.map(limit)).outer(&setting.context.ranges);
        let mut rough_f = Self {
            panels: Vec::new(),
            levels: Vec::new(),
            targets: Vec::new(),
            remainder: Remainder::new(setting, &setting.split.coupled, &setting.split.forbidden),
            is_separable: setting.split.is_separable(),
            is_monotone: setting.tariff().is_none() && setting.is_monotone == [true; 2],
            breaks: first_breaks(setting),
            marks: marks(setting),
            lines: Line::watched(setting),
            limits,
            only_target,
            ends: [None, right_end.clone()],
            best: None,
        };
        rough_f.add_target(edge, None);
        if right_end.is_some() {
            rough_f.add_target(edge, right_end);
        }
        rough_f
    }

    /// Takes `shift` times the time off the costs so far, as the panels to come will have it.
    pub fn lower(&mut self, shift: &F) {
        let targets = self.targets.iter_mut().map(|target| &mut target.totals);
        for [cost, time] in targets.chain(self.ends.iter_mut().flatten()) {
            *cost = cost.sub(&time.mul(shift));
        }
    }

    /// The levels of the mesh so far.
    pub fn span(&self) -> Interval<F> {
        self.panels[0].span.hull(&self.panels[self.panels.len() - 1].span)
    }

    fn highest_target(&self) -> &Target<F> {
        &self.targets[0]
    }

    /// The least that E adds to any order up to `z`.
    fn fixed_cost(&self, z: &F) -> F {
        self.remainder.at(if self.is_monotone { Part::Value } else { Part::Uncoupled }, z, z)
    }

    fn add_target(&mut self, level: &F, end: Option<[F; 2]>) {
        let (fixed_cost, at_end) = (self.fixed_cost(level), end.is_some());
        let is_here = |only: &F| if at_end { !only.is_finite() } else { only == level };
        let is_allowed = self.only_target.as_ref().map_or(level <= self.limits.hi(), is_here);
        self.levels.extend((!at_end).then(|| level.clone()));
        if self.targets.len() >= TARGETS {
            let mut places = 0..;
            let is_rare = self.only_target.is_some();
            // Thin the targets by a quarter, but keep the two at the right edge.
            self.targets.retain(|target| {
                places.next().is_some_and(|place| place < 2 || place % 4 != 0)
                    || is_rare && target.is_allowed
            });
        }
        let totals = end.unwrap_or_else(|| [F::zero(), F::zero()]);
        self.targets.push(Target { level: level.clone(), at_end, is_allowed, fixed_cost, totals });
    }

    /// Tries every target from the mesh's left edge `y`, or from the end beyond it.
    fn offer(&mut self, y: &F, end: Option<&[F; 2]>) {
        let stride = if self.is_separable || self.only_target.is_some() {
            1
        } else {
            self.targets.len().div_ceil(PRICED)
        };
        for target in self.targets.iter().skip(self.levels.len() % stride).step_by(stride) {
            let from_end = end.map(|end| plus(end, &target.totals));
            let [cost, time] = from_end.as_ref().unwrap_or(&target.totals);
            // A coupled cost only adds to the fixed cost.
            let floor = cost.add(&target.fixed_cost);
            if !target.is_allowed
                || self.best.as_ref().is_some_and(|best| floor >= best.cost.mul(time))
            {
                continue;
            }
            let coupled = || cost.add(&self.remainder.cost(y, &target.level));
            let cost = if self.is_separable { floor } else { coupled() }.div(time);
            if cost.is_finite()
                && time.is_positive()
                && self.best.as_ref().is_none_or(|best| cost < best.cost)
            {
                self.best = Some(Pair {
                    levels: [y.clone(), target.level.clone()],
                    ends: [end.is_some(), target.at_end],
                    cost,
                    remainder: self.remainder.clone(),
                });
            }
        }
    }

    /// Takes in the next panel to the left.
    pub fn extend(&mut self, panel: &Fitted<F>) {
        let rough = RoughPanel::new(panel);
        let mut previous = panel.span.hi().clone();
        let sample = |part| {
            panel.span.lo().add(&panel.span.width().times(f64::from(part) / f64::from(SAMPLES)))
        };
        let mut levels: Vec<F> = (0..SAMPLES).rev().map(sample).collect();
        let is_inside = |level: &&F| panel.span.lo() < *level && *level < panel.span.hi();
        let below = |mark: &F| {
            let (mark, room) = (mark.clone(), mark.sub(panel.span.lo()));
            (1..=HALVINGS)
                .map(|count| 0.5f64.powi(count))
                .chain([0.0])
                .map(move |part| mark.sub(&room.times(part)))
        };
        let is_met = |mark: &&F| panel.span.lo() < *mark && *mark <= panel.span.hi();
        let marked: Vec<F> = self.marks.iter().filter(is_met).flat_map(below).collect();
        for level in self.only_target.iter().chain(&marked).filter(is_inside) {
            levels.insert(levels.partition_point(|other| other > level), level.clone());
        }
        levels.dedup();
        for level in levels.iter().cloned() {
            let step = rough.between(&level, &previous);
            for target in &mut self.targets {
                target.totals.iter_mut().zip(&step).for_each(|(total, step)| total.increase(step));
            }
            self.offer(&level, None);
            self.add_target(&level, None);
            previous = level;
        }
        self.panels.push(rough);
        let on_breaks: Vec<_> =
            self.breaks.iter().filter_map(|on_break| on_break.best_from(self, &levels)).collect();
        let on_lines: Vec<_> = self
            .lines
            .iter()
            .filter_map(|line| {
                line.best_from(
                    self,
                    if line.starts_in(&panel.span) { &self.levels } else { &levels },
                )
            })
            .collect();
        on_breaks.into_iter().chain(on_lines).for_each(|pair| self.keep_if_better(pair));
    }

    pub fn keep_if_better(&mut self, pair: Pair<F>) {
        if pair.cost.is_finite() && self.best.as_ref().is_none_or(|best| pair.cost < best.cost) {
            self.best = Some(pair);
        }
    }

    /// Makes the left end a candidate.
    pub fn admit_left_end(&mut self, stretch: &Passage<Big>) {
        let totals = totals(stretch);
        if let Some(edge) = self.panels.last().map(|panel| panel.span.lo().clone()) {
            self.offer(&edge, Some(&totals));
        }
        self.ends[LEFT] = Some(totals);
    }

    /// Undoes [`Self::admit_left_end`], before which `best` was the best pair.
    pub fn withdraw_left_end(&mut self, best: Pair<F>) {
        (self.ends[LEFT], self.best) = (None, Some(best));
    }

    /// The cost and time rates at a level of the mesh.
    pub fn rates(&self, x: &F) -> [F; 2] {
        let index =
            self.panels.partition_point(|panel| panel.span.lo() > x).min(self.panels.len() - 1);
        let t = self.panels[index].local(x);
        self.panels[index].rates.each_ref().map(|rate| rate.value_at(&t))
    }

    /// The lesser of the fixed costs at the mesh's two edges.
    pub fn fixed_cost_at_edges(&self) -> F {
        self.highest_target().fixed_cost.lesser(&self.targets[self.targets.len() - 1].fixed_cost)
    }

    /// Whether, without the coupled cost, every pair with a level at one edge of the mesh costs
    /// clearly more than `cost`.
    pub fn is_fenced(&self, side: Side, cost: &F) -> bool {
        let net = |[spent, time]: &[F; 2]| spent.sub(&cost.mul(time));
        let whole = net(&self.highest_target().totals);
        let is_dear = |fixed_cost: &F, from_edge: F| {
            let (fixed, gain) = match side {
                Side::Left => (fixed_cost, from_edge),
                Side::Right => (&self.highest_target().fixed_cost, whole.sub(&from_edge)),
            };
            fixed.times(0.5).add(&gain).is_positive()
        };
        // The samples may step over the well around the best pair.
        let around_best =
            self.best.iter().filter(|_| self.only_target.is_none()).flat_map(|best| {
                let [y, z] = &best.levels;
                (-8..=16).map(move |step| y.add(&z.sub(y).times(f64::from(step) / 8.0)))
            });
        let span = self.span();
        let is_in_play = |level: &F| match side {
            Side::Left => level <= self.limits.hi(),
            Side::Right => self.limits.lo() <= level,
        };
        let mut allowed = self.targets.iter().filter(|target| {
            (target.is_allowed || side == Side::Right) && is_in_play(&target.level)
        });
        let limit = if side == Side::Left { self.limits.hi() } else { self.limits.lo() };
        let around_best = around_best.filter(is_in_play).chain([limit.clone()]);
        allowed.all(|target| is_dear(&target.fixed_cost, net(&target.totals)))
            && around_best.filter(|level| span.lo() < level && level < span.hi()).all(|level| {
                is_dear(&self.fixed_cost(&level), net(&self.between(span.lo(), &level)))
            })
    }

    /// The cost and the time of one cycle.
    pub fn cycle(&self, Pair { levels: [y, z], ends, remainder, .. }: &Pair<F>) -> [F; 2] {
        let beyond =
            (LEFT..=RIGHT).filter(|side| ends[*side]).filter_map(|side| self.ends[side].clone());
        let parts = beyond.chain([self.between(y, z)]);
        parts.fold([remainder.cost(y, z), F::zero()], |sum, part| plus(&sum, &part))
    }

    /// The cost and the time from one level of the mesh to a higher one.
    fn between(&self, y: &F, z: &F) -> [F; 2] {
        let first = self.panels.partition_point(|panel| panel.span.lo() >= z);
        let crossed = self.panels[first..].iter().take_while(|panel| y < panel.span.hi());
        crossed.fold([F::zero(), F::zero()], |sum, panel| plus(&sum, &panel.between(y, z)))
    }

    pub fn priced(&self, mut pair: Pair<F>) -> Pair<F> {
        let [cost, time] = self.cycle(&pair);
        pair.cost = cost.div(&time);
        pair
    }

    /// Takes a pair found elsewhere, if it is better than the best sampled here.
    pub fn consider(&mut self, pair: &Pair<F>) {
        let pair = self.priced(pair.clone());
        if pair.ends == [false; 2] {
            self.keep_if_better(pair);
        }
    }

    /// Moves one level downhill to a stationary point of Phi, or to the mesh's edge. Without
    /// `whole`, the slope of E is left out.
    fn descend(&self, pair: &Pair<F>, side: usize, reach: &F, whole: bool) -> F {
        let gradient = |x: &F| {
            let ([cost, time], [y, z]) = (self.rates(x), &pair.levels);
            let slope = cost.sub(&pair.cost.mul(&time));
            let of_remainder = match side {
                _ if !whole => F::zero(),
                LEFT => pair.remainder.at(Part::SlopeInY, x, z),
                _ => pair.remainder.at(Part::SlopeInZ, y, x),
            };
            if side == LEFT { of_remainder.sub(&slope) } else { of_remainder.add(&slope) }
        };
        let span = self.span();
        let mut near = (pair.levels[side].clone(), gradient(&pair.levels[side]));
        let rising = near.1.is_positive();
        let wall = match (side, rising) {
            (LEFT, true) => span.lo().clone(),
            (RIGHT, false) => span.hi().clone(),
            _ => pair.levels[side].times(0.125).add(&pair.levels[1 - side].times(0.875)),
        };
        let mut step = reach.times(if rising { -1.0 } else { 1.0 });
        let mut steps = 0..200 + F::bits();
        let mut far = loop {
            let next = near.0.add(&step);
            let next = if rising { next.greater(&wall) } else { next.lesser(&wall) };
            let slope = gradient(&next);
            if slope.is_positive() != rising {
                break (next, slope);
            } else if next == wall || !slope.is_finite() || step.is_zero() || steps.next().is_none()
            {
                return next;
            }
            // Long steps toward the other level could jump the whole well.
            let short = rising == (side == RIGHT) && step.abs() > pair.size().times(0.04);
            (near, step) = ((next, slope), step.times(if short { 1.0 } else { 3.0 }));
        };
        // The Illinois variant of false position.
        for _ in 0..20 + F::bits() {
            let next = far.0.sub(&far.1.mul(&far.0.sub(&near.0)).div(&far.1.sub(&near.1)));
            let settled = next.sub(&far.0).abs() <= pair.size().mul(&F::unit()).times(64.0);
            if settled || !next.is_finite() {
                break;
            }
            let slope = gradient(&next);
            near = if slope.is_positive() == far.1.is_positive() {
                (near.0, near.1.times(0.5))
            } else {
                far
            };
            far = (next, slope);
        }
        far.0
    }

    /// The dips of v at this cost that the samples show, and that reach zero or fall steeply toward it.
    pub fn dips(&self, cost: &F) -> Vec<F> {
        let slope = |x: &F| {
            let [rate, time] = self.rates(x);
            rate.div(&time).sub(cost)
        };
        let samples: Vec<(&F, F)> = self.levels.iter().map(|level| (level, slope(level))).collect();
        let lowest = |[above, _, below]: &[(&F, F); 3]| {
            let (mut hi, mut lo) = (above.0.clone(), below.0.clone());
            for _ in 0..48 {
                let [a, b] = [0.45, 0.55].map(|part| lo.add(&hi.sub(&lo).times(part)));
                match [slope(&a), slope(&b)] {
                    [first, _] if first.is_negative() => return Some(a),
                    [first, second] if first < second => hi = b,
                    _ => lo = a,
                }
            }
            Some(lo).filter(|lowest| slope(lowest) < above.1.greater(&below.1).times(1e-6))
        };
        samples
            .array_windows()
            .filter(|[(_, above), (_, here), (_, below)]| here <= above && here < below)
            .filter_map(lowest)
            .take(64)
            .collect()
    }

    /// The level in `window` at which the cost per unit time of the smallest orders is least.
    pub fn barrier(&self, window: &Interval<F>) -> F {
        let rate = |x: &F| {
            let [cost, time] = self.rates(x);
            cost.div(&time)
        };
        let mut window = window.refined(&self.span());
        for _ in 0..2 * F::bits() {
            let [a, b] = [0.45, 0.55].map(|part| window.lo().add(&window.width().times(part)));
            window = match rate(&a) < rate(&b) {
                true => Interval::new(window.lo().clone(), b.greater(window.lo())),
                false => Interval::new(a.lesser(window.hi()), window.hi().clone()),
            };
        }
        window.mid()
    }

    /// Improves the best pair, and tries each well that the samples may have stepped over.
    pub fn polish_without_tariff(&mut self, tolerance: &F) {
        let Some(mut best) = self.best.take().map(|pair| self.settled(pair, tolerance)) else {
            return;
        };
        for dip in self.dips(&best.cost).into_iter().filter(|_| self.only_target.is_none()) {
            if *best.y() <= dip && dip <= *best.z() {
                continue;
            }
            let reach = best.size().times(1e-3);
            let mut pair = Pair { levels: [dip.clone(), dip], ends: [false; 2], ..best.clone() };
            pair.levels = [LEFT, RIGHT].map(|side| self.descend(&pair, side, &reach, false));
            let pair = self.priced(pair);
            if pair.y() < pair.z() && pair.cost < best.cost {
                best = self.settled(pair, tolerance);
            }
        }
        self.best = Some(best);
        if let Some(pair) = self.toward_the_cheapest_target() {
            self.keep_if_better(self.settled(pair, tolerance));
        }
    }

    /// Where the fixed cost varies, the best of ever smaller orders up to the level where it is least.
    fn toward_the_cheapest_target(&self) -> Option<Pair<F>> {
        let inside = || self.targets.iter().filter(|target| target.is_allowed && !target.at_end);
        let cheapest = inside().reduce(|a, b| if b.fixed_cost < a.fixed_cost { b } else { a })?;
        inside().find(|target| target.fixed_cost > cheapest.fixed_cost.times(2.0))?;
        let room = cheapest.level.sub(self.span().lo());
        let orders = (0..24).map(|halvings| {
            let y = cheapest.level.sub(&room.times(0.5f64.powi(halvings)));
            let (levels, remainder) = ([y, cheapest.level.clone()], self.remainder.clone());
            self.priced(Pair { levels, ends: [false; 2], cost: F::zero(), remainder })
        });
        orders.filter(|pair| pair.cost.is_finite()).reduce(cheaper)
    }

    /// Improves a pair until its cost stops falling by more than a part `tolerance`.
    pub fn settled(&self, mut pair: Pair<F>, tolerance: &F) -> Pair<F> {
        let mut reach = pair.size().times(0.0625);
        for _ in 0..40 + F::bits() {
            let mut next = pair.clone();
            for side in (LEFT..=if self.only_target.is_some() { LEFT } else { RIGHT })
                .filter(|side| !pair.ends[*side])
            {
                next.levels[side] = self.descend(&next, side, &reach, true);
            }
            let mut next = self.priced(next);
            // A cost in the size makes a narrow valley, along which neither level can move far alone.
            if !self.is_separable && next.ends == [false; 2] && next.cost.is_finite() {
                let valley = Break { size: next.size(), remainder: next.remainder.clone() };
                next = valley.settled(self, next, &F::of(1.0));
            }
            let gain = pair.cost.sub(&next.cost);
            reach = next.size().times(0.01);
            if gain.is_positive() {
                pair = next;
            }
            if !gain.is_positive() || gain <= pair.cost.abs().mul(tolerance) {
                break;
            }
        }
        pair
    }
}

impl<F: Float> Prices<F> for RoughF<F> {
    fn span(&self) -> Interval<F> {
        self.span()
    }

    fn price(&self, pair: Pair<F>) -> Option<Pair<F>> {
        (LEFT..=RIGHT)
            .all(|side| !pair.ends[side] || self.ends[side].is_some())
            .then(|| self.priced(pair))
    }
}

impl<F: Float> Break<F> {
    /// Slides a pair along the break to where Phi is stationary, until its cost stops falling.
    pub fn settled(&self, rough_f: &RoughF<F>, mut pair: Pair<F>, tolerance: &F) -> Pair<F> {
        if rough_f.only_target.is_some() {
            return pair;
        }
        let span = rough_f.span();
        let (lowest, highest) = (span.lo().clone(), span.hi().sub(&self.size));
        for _ in 0..20 + F::bits() / 8 {
            let slope = |y: &F| {
                let z = y.add(&self.size);
                let [v_y, v_z] = [y, &z].map(|x| {
                    let [cost, time] = rough_f.rates(x);
                    cost.sub(&pair.cost.mul(&time))
                });
                self.remainder
                    .at(Part::SlopeInY, y, &z)
                    .add(&self.remainder.at(Part::SlopeInZ, y, &z))
                    .add(&v_z)
                    .sub(&v_y)
            };
            let mut near = pair.y().greater(&lowest).lesser(&highest);
            let rises = slope(&near).is_positive();
            let (mut step, mut far) =
                (self.size.times(if rises { -1e-3 } else { 1e-3 }), near.clone());
            for _ in 0..200 {
                far = near.add(&step).greater(&lowest).lesser(&highest);
                if far == near || slope(&far).is_positive() != rises {
                    break;
                }
                (near, step) = (far.clone(), step.times(2.0));
            }
            for _ in 0..F::bits() * 2 / 3 {
                let middle = near.add(&far).times(0.5);
                if slope(&middle).is_positive() == rises { near = middle } else { far = middle }
            }
            let Some(next) =
                self.order_from(rough_f, &near, [false; 2]).filter(|next| next.cost < pair.cost)
            else {
                break;
            };
            let is_settled = pair.cost.sub(&next.cost) <= pair.cost.abs().mul(tolerance);
            pair = next;
            if is_settled {
                break;
            }
        }
        pair
    }

    /// The order from `y`, if it ends in the mesh.
    pub fn order_from(&self, rough_f: &RoughF<F>, y: &F, ends: [bool; 2]) -> Option<Pair<F>> {
        let (span, z) = (rough_f.span(), y.add(&self.size));
        let z = if ends[RIGHT] { span.hi().clone() } else { z };
        let pair = Pair {
            levels: [y.clone(), z.clone()],
            ends,
            cost: F::zero(),
            remainder: self.remainder.clone(),
        };
        (span.lo() <= y && *y < z && z <= *span.hi())
            .then(|| rough_f.priced(pair))
            .filter(|pair| pair.cost.is_finite())
    }

    /// The cheapest order that starts at one of `levels`, or touches an end that is a candidate.
    pub fn best_from(&self, rough_f: &RoughF<F>, levels: &[F]) -> Option<Pair<F>> {
        let span = rough_f.span();
        let to_end = || {
            rough_f.ends[RIGHT]
                .as_ref()
                .and_then(|_| self.order_from(rough_f, &span.hi().sub(&self.size), [false, true]))
        };
        match &rough_f.only_target {
            Some(target) if target.is_finite() => {
                return self.order_from(rough_f, &target.sub(&self.size), [false; 2]);
            }
            Some(_) => return to_end(),
            None => {}
        }
        let inside = levels.iter().filter_map(|y| self.order_from(rough_f, y, [false; 2]));
        let from_end = rough_f.ends[LEFT]
            .as_ref()
            .and_then(|_| self.order_from(rough_f, span.lo(), [true, false]));
        // At a tie an end wins, since the mesh stops just short of it.
        from_end.into_iter().chain(to_end()).chain(inside).reduce(cheaper)
    }
}
