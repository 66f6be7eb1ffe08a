//! Witnesses for the figures of one policy.

use rug::Rational;

use super::frame::Frame;
use super::ladder::{Effort, Rung};
use super::mesher::{Mesher, Nominal, Tolerance, rounded};
use crate::expr::{Expr, Side};
use crate::kernel::context::exact;
use crate::kernel::policy::{Cover, Figures, Occupation, Policy, Task};
use crate::kernel::stretch::Stretch;
use crate::kernel::witness::{Mesh, Number, PolicyWitness};
use crate::model::Model;
use crate::number::{Big, Float, Interval, decimal, with_precision};

/// The most boxes into which the ranges are cut.
const BOXES: usize = 128;

/// Round levels from y to a little above z, at which to show the density.
fn showcase<F: Float>(bottom: &F, top: &F) -> Option<Vec<Rational>> {
    let exponent =
        Some((top.sub(bottom).approx() / 9.0).log10()).filter(|exponent| exponent.is_finite())?;
    let lead =
        [5, 2].into_iter().find(|lead| f64::from(*lead).log10() <= exponent - exponent.floor());
    let step = decimal::parse(&format!("{}e{}", lead.unwrap_or(1), exponent.floor()))?;
    let [bottom, top] = [bottom.to_mpfr().to_rational()?, top.to_mpfr().to_rational()?];
    let first = ((bottom / &step).floor() + 1) * &step;
    Some(
        std::iter::successors(Some(first), |level| Some(step.clone() + level))
            .take_while(|level| *level < top)
            .collect(),
    )
}

/// The solution of p' = 1 - rho p from `edge` up to `top`.
fn occupation<F: Float>(
    task: &Task,
    frame: &Frame<F>,
    effort: &Effort<F>,
    edge: &F,
    top: &F,
) -> Option<Mesh> {
    let problem = frame.problem;
    let mut start = Interval::zero();
    if task.visits_left() {
        let left = Stretch::new(problem, Side::Left, &exact(edge)?, frame.tails)?;
        start = left.tail.at_start(&left.reach()?)?.convert();
    }
    let nominal =
        Nominal::new(&problem.context.ranges, &-&problem.process.rate, &[Expr::int(-1)], &[]);
    let mut mesher = Mesher::new(
        &nominal,
        effort.order,
        Side::Left,
        frame.ends[1].clone(),
        edge,
        &[start],
        top.sub(edge).times(0.1),
    );
    frame.march_to(&mut mesher, top, |_| Tolerance::relative(&effort.fine), effort.panels)?;
    Some(mesher.mesh())
}

/// `closeness` is the part of the policy's range that is left between the mesh and an end that it visits.
fn propose<F: Float>(
    task: &Task,
    effort: &Effort<F>,
    closeness: f64,
    detailed: bool,
) -> Option<(PolicyWitness, Occupation)> {
    let problem = task.case.problem;
    let frame =
        Frame::<F>::new(problem, &task.loads, &problem.process.rate, effort.terms, effort.unit);
    let levels = match task.policy.levels() {
        Some([y, z]) => {
            [problem.context.ranges.enclose::<F>(y)?, problem.context.ranges.enclose(z)?]
        }
        None => [frame.ends[0].clone()?, frame.first_edge(Side::Right)]
            .map(|level| Interval::point(&level)),
    };
    let (low, high) = (levels[0].lo(), levels[1].hi());
    let length = high.sub(low);
    let top = match &frame.ends[1] {
        Some(end) if task.at_end[1] => end.sub(&length.times(closeness)),
        end => end
            .iter()
            .fold(high.add(&length.times(0.5)), |top, end| top.lesser(&high.add(end).times(0.5))),
    };
    let bottom = match &frame.ends[0] {
        Some(end) if task.visits_left() => {
            let room = if task.at_end[0] { length.clone() } else { low.sub(end) }.times(closeness);
            rounded(&end.add(&room), &room)
        }
        _ => low.clone(),
    };
    let start = frame.start(Side::Right, &top, |_| true)?;
    let errors: Vec<F> = start
        .values
        .iter()
        .map(|value| value.magnitude().mul(&effort.fine).add(&F::tiny()))
        .collect();
    let start = frame.damped_start(start, &top, &errors, |_| true);
    let mut mesher = frame.mesher(&start, effort.order);
    frame.approach(&mut mesher, Side::Right, &top, &errors, &effort.fine, effort.panels)?;
    frame.march_to(&mut mesher, &bottom, |_| Tolerance::relative(&effort.fine), effort.panels)?;
    let mut extra = Occupation::default();
    if detailed {
        let shown_from =
            if matches!(task.policy, Policy::Delayed(_)) { frame.ends[0].as_ref()? } else { low };
        let up_to = if task.at_end[1] { &start.edge } else { high };
        extra = Occupation {
            mesh: task
                .policy
                .levels()
                .and_then(|_| occupation(task, &frame, effort, &bottom, up_to)),
            levels: showcase(shown_from, &top).unwrap_or_default(),
        };
    }
    Some((PolicyWitness { bits: F::bits(), tails: frame.tails, mesh: mesher.mesh() }, extra))
}

/// The tightest figures found, with their witness. With `detailed`, they include the density.
pub fn figures(task: &Task, detailed: bool) -> Option<(Figures, PolicyWitness)> {
    let context = &task.case.problem.context;
    let touches = task.visits_left() || task.at_end[1];
    let mut best: Option<(Figures, PolicyWitness)> = None;
    for rung in Rung::ladder(context) {
        let before = best.as_ref().map(|(figures, _)| figures.relative_width());
        for closeness in [1e-3, 1e-7, 1e-24, 1e-80].into_iter().take(if touches { 4 } else { 1 }) {
            let proposal = match rung.bits {
                _ if context.options.out_of_time() => return best,
                53 => propose::<f64>(task, &rung.effort(context), closeness, detailed),
                bits => with_precision(bits, || {
                    propose::<Big>(task, &rung.effort(context), closeness, detailed)
                }),
            };
            let Some(found) = proposal
                .and_then(|(witness, extra)| Some((task.figures(&witness, &extra)?, witness)))
            else {
                continue;
            };
            if found.0.relative_width() <= decimal::tolerance(context.options.digits) {
                return Some(found);
            } else if best.as_ref().is_some_and(|(figures, _)| {
                figures.relative_width() <= found.0.relative_width().times(2.0)
            }) {
                break;
            }
            best = Some(found);
        }
        if rung.bits > 53 && before == best.as_ref().map(|(figures, _)| figures.relative_width()) {
            break;
        }
    }
    best
}

/// Figures that hold for every value in the model's ranges, where `task` is for the whole box.
/// The box with the widest cost is halved until that is a small part of the whole spread.
pub fn over_ranges(model: &Model, task: &Task) -> Option<Figures> {
    let mut cover = Cover::new(model, task, |task| Some(figures(task, true)?.0));
    let (options, whole) = (&task.case.problem.context.options, cover.boxes()[0].0.clone());
    let width = |found: &Option<Figures>| {
        found.as_ref().map_or(f64::INFINITY, |found| found.cost.width().approx())
    };
    let mut best = cover.figures();
    let refine = |cover: &mut Cover, spread: f64| {
        let boxes = cover.boxes().iter().enumerate();
        let (index, (region, _)) = boxes
            .max_by(|a, b| width(&a.1.1).total_cmp(&width(&b.1.1)))
            .filter(|(_, (_, found))| 8.0 * width(found) >= spread)?;
        let share = |i: &usize| region[*i].width().approx() / whole[*i].width().approx();
        let parameter = (0..whole.len())
            .filter(|i| share(i) > 0.0)
            .max_by(|a, b| share(a).total_cmp(&share(b)))?;
        cover.cut(index, parameter, &Number::of(&region[parameter].mid()))
    };
    while cover.boxes().len() < BOXES
        && !options.out_of_time()
        && refine(&mut cover, width(&best)).is_some()
    {
        best = cover.figures().or(best);
    }
    best
}
