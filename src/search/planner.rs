//! Where a mesh should begin: far enough out that the tail is tame and its error dies away.

use std::cell::Cell;

use super::effort::DOUBLE;
use super::mesher::{Mesher, Nominal, RATE, Tolerance, rounded};
use super::{Effort, ZETA};
use crate::expr::{Expr, Func, Node, Side, Tape};
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::span::exact;
use crate::kernel::control::problem::Problem;
use crate::kernel::diffusion::stretch::{Recessive, Stretch, Tails};
use crate::number::{Float, Interval};

/// The most edges tried on the way to an end.
const EDGES: usize = 48;

/// Says where a mesh should begin and how far it should go, from a problem's formulas in floats.
pub struct Planner<'a, F> {
    pub problem: &'a Problem,
    /// The f of each solution w_f. The first is 1.
    loads: Vec<Expr>,
    nominal: Nominal<F>,
    /// The finite ends, rounded inward.
    pub ends: [Option<F>; 2],
    pub tails: Tails,
    /// The first distance tried from the origin.
    unit: f64,
    /// The panels that the kinks of a table take, beyond any budget.
    pub spare_panels: usize,
    /// Whether the kinks on a march alone need too many panels, which no precision would cure.
    pub is_crowded: Cell<bool>,
}

/// An edge, with the solutions on the tail beyond it.
pub struct Start<'a, F> {
    pub side: Side,
    pub edge: F,
    pub tail: Recessive<'a>,
    pub values: Vec<Interval<F>>,
}

/// A rough minimiser of c0 on the whole line, if it is many units from zero.
fn far_centre(problem: &Problem, unit: f64) -> Option<f64> {
    let tape = Tape::<f64>::new(
        std::slice::from_ref(&problem.costs.as_ref()?.holding.value),
        &problem.context.ranges,
    );
    let cost =
        |x: f64| tape.value(0, &Interval::of(x * unit)).map_or(f64::INFINITY, |cost| cost.mid());
    let mut x = [-8.0, 8.0].into_iter().find(|x| cost(*x) < cost(0.0))?;
    while cost(2.0 * x) < cost(x) {
        x = Some(2.0 * x).filter(|x| x.abs() < 1e15)?;
    }
    let (mut near, mut far) = (0.0, 2.0 * x);
    for _ in 0..60 {
        let (a, b) = (near + 0.4 * (far - near), near + 0.6 * (far - near));
        if cost(a) < cost(b) { far = b } else { near = a }
    }
    Some(near.round() * unit)
}

fn is_transcendental(formula: &Expr) -> bool {
    let mut found = false;
    formula.walk(&mut |part| {
        found |= matches!(
            part.node(),
            Node::E | Node::Call(Func::Sin | Func::Cos | Func::Atan | Func::Erfc, _)
        )
    });
    found
}

/// Whether the kinks up to `goal` take more than `budget` panels: one around each, and one between
/// each two. A march in doubles that has met many goes on, just to count them.
fn has_too_many_kinks<F: Float>(
    mesher: &mut Mesher<F>,
    goal: &F,
    tolerance: impl Fn(&F) -> Tolerance<F>,
    budget: usize,
    options: &Options,
) -> bool {
    while 2 * mesher.kinks_passed <= budget {
        let is_worth_counting = F::bits() == DOUBLE
            && 8 * mesher.kinks_passed >= mesher.panels.len()
            && !options.out_of_time();
        let has_arrived = !mesher.distance_to(goal).is_positive();
        if !is_worth_counting || has_arrived || mesher.advance(Some(goal), &tolerance).is_none() {
            return false;
        }
    }
    true
}

/// One formula of a tape at a point; NaN where it is undefined.
pub fn roughly<F: Float>(tape: &Tape<F>, index: usize, x: &F) -> F {
    tape.value(index, &Interval::point(x)).map_or_else(|| F::of(f64::NAN), |value| value.mid())
}

impl<'a, F: Float> Planner<'a, F> {
    pub fn new(
        problem: &'a Problem,
        loads: &[Expr],
        further: &OffKinks,
        effort: &Effort<F>,
    ) -> Self {
        let Effort { terms, unit, .. } = *effort;
        let (ranges, process) = (&problem.context.ranges, &problem.process);
        let ends = Side::BOTH.map(|side| {
            let end = ranges.enclose::<F>(process.domain.end(side)?)?;
            Some(if side == Side::Left { end.hi() } else { end.lo() }.clone())
        });
        // At an end other than zero, the exact terms of a transcendental formula swell.
        let is_awkward = process.domain.0.iter().flatten().any(|end| !end.is_literal_zero())
            && loads.iter().chain([&process.rate]).any(is_transcendental);
        let terms = if is_awkward && F::bits() == DOUBLE { terms.min(1) } else { terms };
        let origin = if ends == [None, None] { far_centre(problem, unit) } else { None };
        let sources: Vec<OffKinks> = loads.iter().map(|f| process.source(f)).collect();
        let nominal = Nominal::new(ranges, &process.rate, &sources, std::slice::from_ref(further));
        let mut spare_panels = 0;
        for formula in loads.iter().chain([&process.rate, further.as_guess()]) {
            formula.walk(&mut |part| {
                spare_panels += 3 * usize::from(matches!(part.node(), Node::If(..) | Node::Max(..)))
            });
        }
        let (loads, tails) = (loads.to_vec(), Tails { terms, origin });
        Self {
            problem,
            loads,
            nominal,
            ends,
            tails,
            unit,
            spare_panels,
            is_crowded: Cell::new(false),
        }
    }

    pub fn rate(&self, x: &F) -> F {
        roughly(&self.nominal.equations.tape, RATE, x)
    }

    /// On the whole line: measures distances from where the drift turns, in units of the spread there.
    pub fn centre_on_the_drift(&mut self) {
        let rate = |x: f64| self.rate(&F::of(x)).approx();
        let doubling = |from: f64| std::iter::successors(Some(from), |x| Some(2.0 * x)).take(120);
        let turn = || {
            let mut below = doubling(-1.0).find(|x| rate(*x) < 0.0)?;
            let mut above = doubling(1.0).find(|x| rate(*x) > 0.0)?;
            for _ in 0..60 {
                let middle = f64::midpoint(below, above);
                if rate(middle) < 0.0 { below = middle } else { above = middle }
            }
            let spread = doubling(2f64.powi(-40)).find(|step| rate(above + step) * step > 1.0)?;
            Some(((above / spread).round() * spread, spread))
        };
        if self.ends == [None, None]
            && let Some((origin, spread)) = turn()
        {
            (self.tails.origin, self.unit) = (Some(origin), self.unit * spread);
        }
    }

    /// The level that distances are measured from on one side: the end if it is finite.
    fn anchor(&self, side: Side) -> F {
        let fallback = || F::of(self.tails.origin.unwrap_or(0.0));
        self.ends[side as usize]
            .clone()
            .or_else(|| self.ends[1 - side as usize].clone())
            .unwrap_or_else(fallback)
    }

    /// The distance from the anchor.
    pub fn scale(&self, side: Side, x: &F) -> F {
        x.sub(&self.anchor(side)).abs()
    }

    fn placed(&self, side: Side, distance: &F) -> F {
        let inward = if self.ends[side as usize].is_some() { -1 } else { 1 };
        rounded(
            &self.anchor(side).add(&distance.times(f64::from(inward * side.direction()))),
            distance,
        )
    }

    /// A level nearer to the end than `x`, by about a factor.
    pub fn farther(&self, side: Side, x: &F, factor: f64) -> F {
        let behind = x.sub(&self.anchor(side)).times(f64::from(side.direction()));
        match self.ends[side as usize] {
            Some(_) => self.placed(side, &self.scale(side, x).times(1.0 / factor)),
            None if behind.is_positive() => self.placed(side, &behind.times(factor)),
            None => self.first_edge(side),
        }
    }

    pub fn first_edge(&self, side: Side) -> F {
        match &self.ends {
            [Some(a), Some(b)] => self.placed(side, &b.sub(a).times(0.125)),
            _ => self.placed(
                side,
                &F::of(self.unit * if self.ends[side as usize].is_some() { 0.25 } else { 4.0 }),
            ),
        }
    }

    /// The first start from `edge` outward whose solutions are known to within their own size, and that `suits`.
    pub fn start(
        &self,
        side: Side,
        edge: &F,
        suits: impl Fn(&Start<'a, F>) -> bool,
    ) -> Option<Start<'a, F>> {
        let mut edge = edge.clone();
        for tried in 0..EDGES {
            if self.problem.context.options.out_of_time() {
                break;
            }
            let Problem { context, process, .. } = self.problem;
            let stretch = Stretch::new(context, process, side, &exact(&edge)?, self.tails);
            if let Some(tail) = stretch.and_then(|stretch| Recessive::new(stretch, &self.loads))
                && let values = tail.values.iter().map(Interval::convert).collect::<Vec<_>>()
                && values[ZETA].signs().is_strict()
                && values.iter().all(Interval::is_finite)
            {
                let start = Start { side, edge: edge.clone(), tail, values };
                if suits(&start) {
                    return Some(start);
                }
            }
            let next = self.farther(side, &edge, 2f64.powi(1 + tried as i32 / 3));
            edge = Some(next)
                .filter(|next| *next != edge && Some(next) != self.ends[side as usize].as_ref())?;
        }
        None
    }

    /// Levels from `from` outward to `to`, each with the logarithm of the factor by which an error
    /// there has shrunk when it reaches `from`.
    fn damping(&self, side: Side, from: &F, to: &F) -> Vec<(F, f64)> {
        let mut table = vec![(from.clone(), 0.0)];
        let length = self.scale(side, from).greater(&F::of(self.unit));
        let mut step = to.sub(from).abs().lesser(&length).times(1.0 / 16.0);
        while let Some((x, total)) = table.last().filter(|(x, _)| x != to && table.len() < 4000) {
            let room = self.ends[side as usize]
                .as_ref()
                .map_or(step.clone(), |_| step.lesser(&self.scale(side, x).times(0.25)));
            let next = if to.sub(x).abs() <= room {
                to.clone()
            } else {
                x.add(&room.times(f64::from(side.direction())))
            };
            // The floats have run out, next to a finite end.
            if next == *x && room < step {
                break;
            }
            let gain = self.rate(&x.add(&next).times(0.5)).mul(&next.sub(x)).approx();
            step = step.times(1.3);
            table.push((next, total + if gain.is_nan() { 0.0 } else { gain }));
        }
        table
    }

    /// The logarithm of the factor by which an error at `edge` has shrunk when it reaches `goal`.
    pub fn reach(&self, side: Side, goal: &F, edge: &F) -> f64 {
        let beyond = edge.sub(goal).times(f64::from(side.direction())).is_positive();
        if beyond {
            self.damping(side, goal, edge).last().map_or(0.0, |(_, total)| *total)
        } else {
            0.0
        }
    }

    /// The logarithm of the factor by which a start's error exceeds `errors`.
    fn excess(start: &Start<F>, errors: &[F]) -> f64 {
        let excesses =
            start.values.iter().zip(errors).map(|(value, error)| value.width().div(error));
        let excess = excesses.fold(F::zero(), |a, b| a.greater(&b));
        Interval::point(&excess).log().map_or(f64::NEG_INFINITY, |log| log.hi().approx())
    }

    pub fn is_damped(&self, start: &Start<F>, goal: &F, errors: &[F]) -> bool {
        Self::excess(start, errors) <= self.reach(start.side, goal, &start.edge)
    }

    /// The first start from `start` outward whose error, on reaching `goal`, is below `errors`, and that `suits`.
    pub fn damped_start(
        &self,
        mut start: Start<'a, F>,
        goal: &F,
        errors: &[F],
        suits: impl Fn(&Start<'a, F>) -> bool,
    ) -> Start<'a, F> {
        let side = start.side;
        let reach = |edge: &F| self.reach(side, goal, edge);
        let mut last_gap = f64::INFINITY;
        for round in 0..24 {
            let (need, mut edge) = (Self::excess(&start, errors), start.edge.clone());
            let gap = need - reach(&edge);
            // Ranged parameters leave an error that no distance removes.
            if gap <= 0.0 || gap >= last_gap && round > 2 {
                break;
            }
            last_gap = gap;
            for _ in 0..8 << round.min(5) {
                let before = edge;
                edge = self.farther(side, &before, 1.4);
                if edge == before || reach(&edge) >= need {
                    break;
                }
            }
            match self.start(side, &edge, &suits) {
                Some(next) => start = next,
                None => break,
            }
        }
        start
    }

    pub fn mesher(&self, start: &Start<F>, order: usize) -> Mesher<'_, F> {
        let step = self.scale(start.side, &start.edge).times(0.25);
        let end = self.ends[start.side.opposite() as usize].clone();
        Mesher::new(&self.nominal, order, start.side, end, &start.edge, &start.values, step)
    }

    /// Marches from a start to `goal`, only as accurately as keeps the errors at the goal below `errors`.
    pub fn approach(
        &self,
        mesher: &mut Mesher<F>,
        side: Side,
        goal: &F,
        errors: &[F],
        relative: &F,
        budget: usize,
    ) -> Option<()> {
        if !mesher.distance_to(goal).is_positive() {
            return Some(());
        }
        let table = self.damping(side, goal, &mesher.edge);
        let tolerance = |x: &F| {
            let inner = table.iter().take_while(|(level, _)| {
                !level.sub(x).times(f64::from(side.direction())).is_positive()
            });
            let slack = Interval::<F>::of(
                inner
                    .last()
                    .map_or(0.0, |(_, total)| total.min(600.0 + f64::from(F::bits() - DOUBLE))),
            )
            .exp()
            .mid();
            Tolerance {
                relative: relative.clone(),
                absolute: errors.iter().map(|error| error.mul(&slack).times(0.25)).collect(),
            }
        };
        self.march_to(mesher, goal, tolerance, budget)
    }

    /// A mesh from `start`, or from further out, inward to `goal`; and the level where it starts.
    pub fn inward_to(
        &self,
        start: Start<'a, F>,
        goal: &F,
        effort: &Effort<F>,
    ) -> Option<(Mesher<'_, F>, F)> {
        let error = |value: &Interval<F>| value.magnitude().mul(&effort.fine).add(&F::tiny());
        let errors: Vec<F> = start.values.iter().map(error).collect();
        let start = self.damped_start(start, goal, &errors, |_| true);
        let mut mesher = self.mesher(&start, effort.order);
        self.approach(&mut mesher, start.side, goal, &errors, &effort.fine, effort.panels)?;
        Some((mesher, start.edge))
    }

    pub fn march_to(
        &self,
        mesher: &mut Mesher<F>,
        goal: &F,
        tolerance: impl Fn(&F) -> Tolerance<F>,
        budget: usize,
    ) -> Option<()> {
        while mesher.distance_to(goal).is_positive() {
            self.step_toward(mesher, goal, &tolerance, budget)?;
        }
        Some(())
    }

    pub fn step_toward(
        &self,
        mesher: &mut Mesher<F>,
        goal: &F,
        tolerance: impl Fn(&F) -> Tolerance<F>,
        budget: usize,
    ) -> Option<()> {
        let (options, budget) = (&self.problem.context.options, budget + self.spare_panels);
        if mesher.panels.len() >= budget {
            self.is_crowded.set(has_too_many_kinks(mesher, goal, tolerance, budget, options));
            return None;
        }
        (!options.out_of_time()).then_some(())?;
        mesher.advance(Some(goal), tolerance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::{Ranges, Var};

    #[test]
    fn only_the_kinks_themselves_can_crowd_a_march() {
        // There is a kink at each whole level, so 100 of them, and several panels between each two.
        let wave = Expr::call(Func::Sin, &(Expr::pi() * Expr::var(Var::X, false)));
        let source = (wave.abs() + Expr::int(1)).into();
        let nominal = Nominal::<f64>::new(&Ranges::default(), &Expr::int(2), &[source], &[]);
        let tolerance = |_: &f64| Tolerance::relative(&1e-9);
        let is_crowded = |budget: usize, options: &Options| {
            let start = [Interval::of(0.9)];
            let mut mesher = Mesher::new(&nominal, 11, Side::Right, None, &100.5, &start, 0.25);
            while mesher.panels.len() < budget {
                mesher.advance(Some(&0.5), tolerance).unwrap();
            }
            assert!(mesher.edge > 0.5);
            has_too_many_kinks(&mut mesher, &0.5, tolerance, budget, options)
        };
        assert_eq!([190, 210].map(|budget| is_crowded(budget, &Options::default())), [true, false]);
        let deadline = Some(std::time::Instant::now()).into();
        assert!(!is_crowded(190, &Options { deadline, ..Options::default() }));
    }
}
