//! Witnesses for the figures of one policy.

use rug::Rational;

use super::effort::{DOUBLE, Effort, Stage};
use super::mesher::{Mesher, Nominal, Tolerance, rounded};
use super::planner::Planner;
use super::{LEFT, RIGHT};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::{Options, in_floats};
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Status;
use crate::kernel::basis::span::exact;
use crate::kernel::certificate::evaluation::Evaluated;
use crate::kernel::certificate::family::Cover;
use crate::kernel::certificate::region::Region;
use crate::kernel::certificate::witness::{Branch, Proof, Witness};
use crate::kernel::control::policy::figures::{Figures, PolicyWitness, enclose};
use crate::kernel::control::policy::task::{Policy, Task};
use crate::kernel::control::problem::Problem;
use crate::kernel::diffusion::stretch::Stretch;
use crate::number::{Float, Interval, decimal};
use crate::statement::{Ast, Statement};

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
pub(super) fn occupation<F: Float>(
    from_end: bool,
    planner: &Planner<F>,
    effort: &Effort<F>,
    edge: &F,
    top: &F,
) -> Option<Mesh> {
    let Problem { context, process, .. } = planner.problem;
    let mut start = Interval::zero();
    if from_end {
        let left = Stretch::new(context, process, Side::Left, &exact(edge)?, planner.tails)?;
        start = left.tail.at_start(&left.scale_to_end()?)?.convert();
    }
    let nominal = Nominal::new(&context.ranges, &-&process.rate, &[Expr::int(-1).into()], &[]);
    let (end, step) = (planner.ends[RIGHT].clone(), top.sub(edge).times(0.1));
    let mut mesher = Mesher::new(&nominal, effort.order, Side::Left, end, edge, &[start], step);
    planner.march_to(&mut mesher, top, |_| Tolerance::relative(&effort.fine), effort.panels)?;
    Some(mesher.mesh())
}

/// `closeness` is the part of the policy's range that is left between the mesh and an end that it visits.
fn propose<F: Float>(
    task: &Task,
    planner: &Planner<F>,
    effort: &Effort<F>,
    closeness: f64,
    detailed: bool,
) -> Option<PolicyWitness> {
    let problem = task.case.problem;
    let [y, z] = match task.policy.levels() {
        Some([y, z]) => {
            [problem.context.ranges.enclose::<F>(y)?, problem.context.ranges.enclose(z)?]
        }
        None => [planner.ends[LEFT].clone()?, planner.first_edge(Side::Right)]
            .map(|level| Interval::point(&level)),
    };
    let (low, high) = (y.lo(), z.hi());
    let length = high.sub(low);
    let top = match &planner.ends[RIGHT] {
        Some(end) if task.at_end[RIGHT] => end.sub(&length.times(closeness)),
        end => end
            .iter()
            .fold(high.add(&length.times(0.5)), |top, end| top.lesser(&high.add(end).times(0.5))),
    };
    let bottom = match &planner.ends[LEFT] {
        Some(end) if task.visits_left() => {
            let room =
                if task.at_end[LEFT] { length.clone() } else { low.sub(end) }.times(closeness);
            rounded(&end.add(&room), &room)
        }
        _ => low.clone(),
    };
    let start = planner.start(Side::Right, &top, |_| true)?;
    let (mut mesher, first_edge) = planner.inward_to(start, &top, effort)?;
    planner.march_to(&mut mesher, &bottom, |_| Tolerance::relative(&effort.fine), effort.panels)?;
    let (mut scale, mut levels) = (None, Vec::new());
    if detailed {
        let shown_from = if matches!(task.policy, Policy::Delayed(_)) {
            planner.ends[LEFT].as_ref()?
        } else {
            low
        };
        let up_to = if task.at_end[RIGHT] { &first_edge } else { high };
        scale = task
            .policy
            .levels()
            .and_then(|_| occupation(task.visits_left(), planner, effort, &bottom, up_to));
        levels = showcase(shown_from, &top).iter().flatten().map(decimal::exact).collect();
    }
    Some(PolicyWitness {
        bits: F::bits(),
        tails: planner.tails,
        mesh: mesher.mesh(),
        scale,
        levels,
    })
}

/// The tightest figures found, with their witness. With `detailed`, they include the density.
pub fn figures(task: &Task, detailed: bool) -> Option<(Figures, PolicyWitness)> {
    let context = &task.case.problem.context;
    let touches = task.visits_left() || task.at_end[RIGHT];
    let mut best: Option<(Figures, PolicyWitness)> = None;
    // As the first attempt finds it, since every later one has at least as far to go.
    let mut is_crowded = None;
    for stage in Stage::all(context) {
        if is_crowded == Some(true) && stage.bits > DOUBLE {
            break;
        }
        let before = best.as_ref().map(|(figures, _)| figures.relative_width());
        for closeness in [1e-3, 1e-7, 1e-24, 1e-80].into_iter().take(if touches { 4 } else { 1 }) {
            if context.options.out_of_time() {
                return best;
            }
            let (proposal, crowded) = in_floats!(context.options, stage.bits, |F| {
                let (problem, effort) = (task.case.problem, &stage.effort::<F>(context));
                let planner =
                    Planner::new(problem, &task.loads, &(&problem.process.rate).into(), effort);
                (propose(task, &planner, effort, closeness, detailed), planner.is_crowded.get())
            });
            is_crowded.get_or_insert(crowded);
            // Coming closer to the left end would only lengthen the march that failed.
            if proposal.is_none() && !task.at_end[RIGHT] {
                break;
            }
            let Some(found) =
                proposal.and_then(|witness| Some((enclose(task, &witness)?, witness)))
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
        if stage.bits > DOUBLE
            && before == best.as_ref().map(|(figures, _)| figures.relative_width())
        {
            break;
        }
    }
    best
}

/// One box of parameters, with the policy judged on it.
struct Judged {
    /// The splits that come just before this leaf in the witness's tree.
    splits: Vec<Branch>,
    witness: Option<PolicyWitness>,
}

/// A policy's figures for every value in the ranges, with their witness. The box that is open, or
/// else has the widest cost, is halved until that is a small part of the whole spread.
pub fn evaluate(
    statement: &Statement,
    policy: &Policy<Ast>,
    options: &Options,
) -> (Evaluated, Witness) {
    let (names, whole) = Region::whole(statement).unwrap_or_default();
    let solve = |region: &Region| {
        let mut witness = None;
        let evaluated =
            <Evaluated>::on_box(statement, policy, &region.intervals(), options, |task| {
                let (found, proposed) = figures(task, true)?;
                witness = Some(proposed);
                Some(found)
            });
        (evaluated, Judged { splits: Vec::new(), witness })
    };
    let width = |evaluated: &Evaluated| {
        evaluated.figures.as_ref().map_or(f64::INFINITY, |figures| figures.cost.width().approx())
    };
    let (first, judged) = solve(&whole);
    let (mut boxes, mut leaves, mut joined) =
        (vec![(whole.clone(), first.clone())], vec![judged], first);
    let can_improve = |evaluated: &Evaluated| {
        let reason = &evaluated.ruling.reason;
        evaluated.figures.is_some()
            || evaluated.ruling.status() == Status::Undecided
                && (reason.cause != Cause::NoRule || reason.clause == Clause::FiguresAreEnclosed)
    };
    while !names.is_empty() && boxes.len() < BOXES && !options.out_of_time() && can_improve(&joined)
    {
        let share = |region: &Region, index: usize| {
            let length =
                |region: &Region| (region.0[index][1].clone() - &region.0[index][0]).to_f64();
            length(region) / length(&whole)
        };
        let volume =
            |region: &Region| (0..names.len()).map(|index| share(region, index)).product::<f64>();
        let widest = (0..boxes.len()).max_by(|a, b| {
            let (a, b) = (&boxes[*a], &boxes[*b]);
            width(&a.1).total_cmp(&width(&b.1)).then(volume(&a.0).total_cmp(&volume(&b.0)))
        });
        let Some(index) = widest.filter(|index| 8.0 * width(&boxes[*index].1) >= width(&joined))
        else {
            break;
        };
        let region = &boxes[index].0;
        let parameter = (0..names.len())
            .max_by(|a, b| share(region, *a).total_cmp(&share(region, *b)))
            .unwrap_or(0);
        let at = Number::of(&region.intervals()[parameter].mid());
        let Some(halves) = region.halves(parameter, &at) else { break };
        let [(below, mut lower), (above, upper)] = halves.each_ref().map(solve);
        lower.splits = std::mem::take(&mut leaves[index].splits);
        lower.splits.push(Branch::Split { parameter, at });
        leaves.splice(index..=index, [lower, upper]);
        boxes.splice(index..=index, halves.into_iter().zip([below, above]));
        joined = Evaluated::joined(&Cover { names: &names, boxes: &boxes }, options.digits)
            .unwrap_or(joined);
    }
    let branches = leaves.into_iter().flat_map(|Judged { splits, witness }| {
        splits
            .into_iter()
            .chain([Branch::Leaf(Box::new(Proof { policy: witness, ..Proof::default() }))])
    });
    (joined, Witness(branches.collect()))
}
