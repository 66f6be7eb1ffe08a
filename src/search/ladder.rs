//! Attempts of rising effort and precision on one box, until everything is decided.

use super::optimum::attempt;
use super::policy;
use super::survey::Stuck;
use crate::expr::Side;
use crate::kernel::case::{Case, Leaf};
use crate::kernel::context::Context;
use crate::kernel::findings::{Status, Verdicts};
use crate::kernel::optimum::{Decision, Minimiser, OUT_OF_TIME, Setting};
use crate::kernel::panels::{MAX_ORDER, edges};
use crate::kernel::policy::{Policy, Task};
use crate::kernel::witness::{OptimumWitness, Proof};
use crate::number::{Big, Float, decimal, with_precision};

/// The spread of the ranges below which a box gets a second attempt.
const THIN: f64 = 0.004;

/// The most digits that are added to make up for a long cycle.
const MOST_LOST: f64 = 100.0;

/// How hard one attempt works.
#[derive(Clone, Debug)]
pub struct Effort<F> {
    /// The relative tolerance and the order of the panels near the optimum, and of the survey.
    pub fine: F,
    pub order: usize,
    /// The part of a cycle's cost that may stay unknown at an end.
    pub negligible: F,
    pub coarse: F,
    pub coarse_order: usize,
    /// Whether the fine tolerance is kept all the way to the left.
    pub uniform: bool,
    /// The part of z - y by which the fine panels reach beyond the best pair.
    pub margin: f64,
    pub panels: usize,
    pub terms: usize,
    pub unit: f64,
}

/// An effort, in a form that does not depend on the float type.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub bits: u32,
    /// The decimal digits of the fine and the coarse tolerance.
    digits: [u32; 2],
    retry: bool,
    unit: f64,
}

impl Rung {
    pub fn effort<F: Float>(self, context: &Context) -> Effort<F> {
        let tolerance = |digits: u32| F::from_mpfr(&decimal::tolerance(digits).to_mpfr(), true);
        let order = |digits: u32| {
            (if digits <= 14 { 4 + digits } else { 6 + digits * 4 / 5 } as usize).min(MAX_ORDER)
        };
        let [fine, coarse] = self.digits;
        Effort {
            fine: tolerance(fine),
            order: order(fine),
            negligible: tolerance(
                fine.min(context.options.digits + if self.retry { 5 } else { 2 }),
            ),
            coarse: tolerance(coarse),
            coarse_order: order(coarse),
            uniform: self.retry,
            margin: if context.ranges.is_empty() { 0.03 } else { 0.25 },
            panels: context.options.cells
                / if context.ranges.is_empty() && (self.bits == 53 || !self.retry) {
                    2
                } else {
                    10
                },
            terms: (2 + fine as usize / 6).min(24),
            unit: self.unit,
        }
    }

    fn run(
        self,
        setting: &Setting,
        hint: Option<&Minimiser>,
    ) -> Result<(OptimumWitness, Decision), Stuck> {
        match self.bits {
            53 => attempt(setting, &self.effort::<f64>(setting.context()), hint),
            bits => with_precision(bits, || {
                attempt(setting, &self.effort::<Big>(setting.context()), hint)
            }),
        }
    }

    /// The attempts to make, in order.
    pub fn ladder(context: &Context) -> Vec<Self> {
        Self::for_digits(context, context.options.digits)
    }

    fn for_digits(context: &Context, digits: u32) -> Vec<Self> {
        let double = |digits: [u32; 2], retry, unit| Rung { bits: 53, digits, retry, unit };
        let big = |fine: u32, coarse, retry| Rung {
            bits: (fine * 10 / 3 + 40).next_multiple_of(64) + if coarse == 5 { 64 } else { 0 },
            digits: [fine, coarse],
            retry,
            unit: 1.0,
        };
        let mut rungs = match digits {
            // The panels need only be well inside the blur that the ranges cause.
            _ if !context.ranges.is_empty() => {
                let spread = context.ranges.spread();
                let fine = (3.0 - spread.log10()).clamp(5.0, 12.0) as u32;
                let first = double([fine, (fine - 1).min(5)], false, 1.0);
                // In a thin box the mesh, and not the ranges, may be at fault.
                let second = (spread < THIN).then(|| double([(fine + 3).min(13), 7], true, 1.0));
                std::iter::once(first).chain(second).collect()
            }
            0..=10 => {
                let first = double([digits.max(6) + 3, 5], false, 1.0);
                vec![
                    first,
                    double([14, 9], true, 1.0),
                    double([14, 9], true, 1e-5),
                    double([14, 9], true, 1e5),
                    big(13, 5, false),
                    big(22, 12, true),
                    big(40, 24, true),
                ]
            }
            _ => {
                vec![
                    big(digits + 5, 6, false),
                    big(digits + 14, 12, true),
                    big(digits + 36, 24, true),
                ]
            }
        };
        rungs.retain(|rung| rung.bits <= context.options.bits);
        rungs
    }
}

/// The verdicts that depend on the witness and are still open.
fn open_verdicts(leaf: &Leaf) -> usize {
    let verdicts = leaf.findings.verdicts.iter().flat_map(Verdicts::all).skip(3);
    verdicts.filter(|verdict| verdict.status() == Status::Undecided).count()
}

struct Climb {
    witness: OptimumWitness,
    decision: Decision,
    leaf: Leaf,
}

impl Climb {
    fn width(&self) -> Big {
        self.decision.minimiser().map_or_else(Big::zero, Minimiser::relative_width)
    }

    fn is_done(&self, setting: &Setting, case: &Case) -> bool {
        let Some(best) = self.decision.minimiser() else { return open_verdicts(&self.leaf) == 0 };
        // Jumps, kinks and coupling can leave 3.8 and the QVI open at any precision.
        let split = setting.split();
        let plain = case.diffusion.continuous.holds()
            && case.holding.continuous.holds()
            && split.is_separable()
            && !split.bottom.is_kinked();
        let context = setting.context();
        (best.is_precise(context.options.digits) || !context.ranges.is_empty())
            && (open_verdicts(&self.leaf) == 0 || !plain && best.unique.status() == Status::Proved)
    }
}

/// The digits that are lost where the drift points away from an attainable left end, so that a
/// cycle from there is vastly longer than one among the usual levels. `None` if they are few.
fn lost_digits(setting: &Setting, OptimumWitness { mesh, .. }: &OptimumWitness) -> Option<u32> {
    setting.ends[0].is_state(Side::Left).filter(|is_state| *is_state)?;
    let edges = edges::<f64>(mesh).filter(|_| setting.context().ranges.is_empty())?;
    let time_above = |level: f64| -> Option<f64> {
        let panels = edges.windows(2).zip(&mesh.panels).filter(|(span, _)| span[1] > level);
        panels.map(|(span, both)| Some((span[1] - span[0]) * both[0][0].read::<f64>()?)).sum()
    };
    let middle = f64::midpoint(edges[0], edges[edges.len() - 1]);
    let lost = (time_above(edges[0])? / time_above(middle)?).log10();
    (6.0..MOST_LOST).contains(&lost).then_some(lost as u32)
}

/// The findings for one box, with the proof that replays them.
pub fn climb(case: &Case) -> (Leaf, Proof) {
    let just_in_time = case
        .costs
        .reflection
        .as_ref()
        .and_then(|_| Task::new(case, Policy::JustInTime, false).ok());
    let reflection =
        just_in_time.and_then(|task| policy::figures(&task, false)).map(|(_, witness)| witness);
    let conclude = |setting: Option<&Setting>, decision: &Decision| {
        case.conclude(setting, decision, reflection.as_ref())
    };
    let proof = |optimum| Proof { optimum, reflection: reflection.clone(), ..Proof::default() };
    let setting = match case.setting() {
        Ok(setting) => setting,
        Err(decision) => return (conclude(None, &decision), proof(None)),
    };
    let options = &setting.context().options;
    let mut best: Option<Climb> = None;
    let mut stuck: Option<Stuck> = None;
    let (mut rungs, mut raised) = (Rung::ladder(setting.context()).into_iter(), false);
    while let Some(rung) = rungs.next() {
        let hint = best.as_ref().and_then(|best| best.decision.minimiser());
        let hopeless = best.is_none() && stuck.as_ref().is_some_and(|stuck| !stuck.lacks_precision);
        // Doubles that gave an answer were not short of resolution.
        let needless =
            best.is_some() && (rung.unit != 1.0 || rung.bits > 53 && rung.digits[1] == 5);
        if options.out_of_time() || needless || rung.unit == 1.0 && hopeless {
            continue;
        }
        let (witness, decision) = match rung.run(&setting, hint) {
            Ok(judged) => judged,
            Err(reason) => {
                stuck.get_or_insert(reason);
                if rung.bits > 53 {
                    break;
                }
                continue;
            }
        };
        if !raised && let Some(lost) = lost_digits(&setting, &witness) {
            rungs = Rung::for_digits(setting.context(), options.digits + lost).into_iter();
            raised = true;
        }
        let next = Climb { leaf: conclude(Some(&setting), &decision), witness, decision };
        let (open, width) = (open_verdicts(&next.leaf), next.width());
        let (fewer, narrower) = best.as_ref().map_or((true, true), |best| {
            (
                open < open_verdicts(&best.leaf),
                open == open_verdicts(&best.leaf) && width < best.width().times(0.5),
            )
        });
        // What more precision did not cure once, it is not asked to cure again.
        let precise =
            next.decision.minimiser().is_some_and(|best| best.is_precise(options.digits + 6));
        let stalled = rung.bits > 53 && !fewer && (!narrower || precise);
        if fewer || narrower {
            best = Some(next);
        }
        if stalled || best.as_ref().is_some_and(|best| best.is_done(&setting, case)) {
            break;
        }
    }
    match best {
        Some(best) => (best.leaf, proof(Some(best.witness))),
        None => {
            let reason = stuck
                .filter(|_| !options.out_of_time())
                .map_or_else(|| OUT_OF_TIME.to_owned(), |stuck| stuck.reason);
            (conclude(Some(&setting), &Decision::undecided(reason)), proof(None))
        }
    }
}
