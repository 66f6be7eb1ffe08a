//! Attempts of rising effort and precision on one box, until everything is decided.

use super::effort::{DOUBLE, Stage};
use super::plans::{Attempt, attempt};
use super::survey::Stuck;
use super::{ON_G, STANDING, ZETA, minorant, never_ordering, policy};
use crate::expr::{Expr, Side};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::in_floats;
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Status;
use crate::kernel::certificate::leaf::{Leaf, Prepared};
use crate::kernel::certificate::witness::{GoodPair, Proof};
use crate::kernel::control::case::Case;
use crate::kernel::control::optimum::decision::{Decision, Infimum};
use crate::kernel::control::optimum::judge::unsettled;
use crate::kernel::control::optimum::setting::{FixedCost, Setting};
use crate::kernel::control::optimum::witness::OptimumWitness;
use crate::kernel::control::policy::task::{Policy, Task};
use crate::number::{Big, Float, Interval, decimal};

/// The most digits that are added to make up for a long cycle.
const MOST_LOST: f64 = 100.0;

/// A judged witness, with all that follows from it.
struct Concluded {
    attempt: Attempt,
    leaf: Leaf,
}

impl Concluded {
    /// The verdicts that depend on the witness and are still open, and the infimum if that is.
    fn open(&self) -> usize {
        let verdicts = self.leaf.facts().rulings(|condition| !STANDING.contains(&condition));
        let is_unknown = matches!(self.attempt.decision.infimum(), Infimum::Unknown);
        verdicts.filter(|ruling| ruling.status() == Status::Undecided).count()
            + usize::from(is_unknown)
    }

    /// The greatest relative width of what the decision encloses.
    fn width(&self) -> Big {
        let relative =
            |range: &Interval<Big>| range.width().div(&range.magnitude().add(&Big::tiny()));
        match self.attempt.decision.infimum() {
            Infimum::Attained(best) => best.relative_width(),
            Infimum::AtBreak(cost) | Infimum::NeverOrdering(cost) => relative(cost),
            // A level at zero has no relative width.
            Infimum::Barrier { level, cost } if level.signs().is_strict() => {
                relative(cost).greater(&relative(level))
            }
            Infimum::Barrier { cost, .. } => relative(cost),
            Infimum::Limit(_) | Infimum::MinusInfinity | Infimum::Unknown => Big::zero(),
        }
    }

    fn is_done(&self, setting: &Setting) -> bool {
        let is_narrow = setting.has_ranges()
            || self.width() <= decimal::tolerance(setting.context.options.digits);
        // No precision supplies a missing rule for Condition 3.8 or the QVI.
        let lacks_only_rules = || {
            let open = self
                .leaf
                .facts()
                .rulings(|condition| ON_G.contains(&condition))
                .filter(|ruling| ruling.status() == Status::Undecided);
            let is_plain = setting.split.is_separable() && !setting.split.bottom.is_kinked();
            self.attempt.decision.minimiser().is_some_and(|best| best.unique.is_proved())
                && open.into_iter().all(|ruling| ruling.reason.cause == Cause::NoRule || !is_plain)
        };
        is_narrow && (self.open() == 0 || lacks_only_rules())
    }
}

/// The digits that are lost where the drift points away from an attainable left end, so that a
/// cycle from there is vastly longer than one among the usual levels. `None` if they are few.
fn lost_digits(setting: &Setting, OptimumWitness { mesh, .. }: &OptimumWitness) -> Option<u32> {
    setting.end(Side::Left).is_state(Side::Left).filter(|is_state| *is_state)?;
    let edges = mesh.rising_edges::<f64>().filter(|_| !setting.has_ranges())?;
    let time_above = |level: f64| -> Option<f64> {
        let panels = edges.windows(2).zip(&mesh.panels).filter(|(span, _)| span[1] > level);
        panels.map(|(span, both)| Some((span[1] - span[0]) * both[ZETA][0].read::<f64>()?)).sum()
    };
    let middle = f64::midpoint(edges[0], edges[edges.len() - 1]);
    let lost = (time_above(edges[0])? / time_above(middle)?).log10();
    (6.0..MOST_LOST).contains(&lost).then_some(lost as u32)
}

/// The best of the attempts, or why there was none.
fn best_attempt(prepared: &Prepared, setting: &Setting) -> Result<Concluded, Option<Stuck>> {
    let options = &setting.context.options;
    let (mut best, mut stuck): (Option<Concluded>, Option<Stuck>) = (None, None);
    let (mut stages, mut raised) = (Stage::all(setting.context).into_iter(), false);
    while let Some(stage) = stages.next() {
        let hint = best.as_ref().and_then(|best| best.attempt.decision.minimiser());
        let hopeless = best.is_none() && stuck.as_ref().is_some_and(|stuck| !stuck.lacks_precision);
        // Doubles that gave an answer were not short of resolution.
        let needless = best.is_some() && stage.only_adds_range();
        let is_crowded = best.is_none() && stuck.as_ref().is_some_and(|stuck| stuck.is_crowded);
        if is_crowded && stage.bits > DOUBLE {
            break;
        }
        if options.out_of_time() || needless || !stage.changes_units() && hopeless {
            continue;
        }
        let made = in_floats!(options, stage.bits, |F| attempt::<F>(
            setting,
            &stage.effort(setting.context),
            hint
        ));
        let attempt = match made {
            Ok(attempt) => attempt,
            Err(reason) => {
                stuck.get_or_insert(reason);
                if stage.bits > DOUBLE {
                    break;
                }
                continue;
            }
        };
        if !raised && let Some(lost) = lost_digits(setting, &attempt.witness) {
            stages = Stage::for_digits(setting.context, options.digits + lost).into_iter();
            raised = true;
        }
        let next = Concluded { leaf: prepared.conclude(&attempt.decision), attempt };
        let (fewer, narrower) = best.as_ref().map_or((true, true), |best| {
            (
                next.open() < best.open(),
                next.open() == best.open() && next.width() < best.width().times(0.5),
            )
        });
        // What more precision did not cure once, it is not asked to cure again.
        let precise = next
            .attempt
            .decision
            .minimiser()
            .is_some_and(|best| best.is_precise(options.digits + 6));
        let stalled = stage.bits > DOUBLE && !fewer && (!narrower || precise);
        if fewer || narrower {
            best = Some(next);
        }
        if stalled || best.as_ref().is_some_and(|best| best.is_done(setting)) {
            break;
        }
    }
    best.ok_or(stuck)
}

/// A witness for the cost of a pair that the search came upon, with its levels rounded.
fn good_pair(case: &Case, [y, z]: &[f64; 2]) -> Option<GoodPair> {
    // A search that ran into an end leaves a pair of no interest.
    let gap = Some((z - y) * 1e-7).filter(|gap| *gap > 1e-100)?;
    let short = |level: &f64| {
        let near = Interval::<Big>::ball(&Big::of(*level), &Big::of(gap.min(level.abs() * 1e-7)));
        decimal::simplest(&near).map(Expr::rational)
    };
    let levels = [short(y)?, case.costs.target.clone().or_else(|| short(z))?];
    let task = Task::new(case, Policy::Standard(levels.clone())).ok()?;
    Some(GoodPair {
        levels: levels.each_ref().map(Expr::to_ast),
        witness: policy::figures(&task, false)?.1,
    })
}

/// A witness for the cost of never ordering, if `all_policies` lacks only that.
fn stationary(setting: &Setting, leaf: &Leaf) -> Option<OptimumWitness> {
    let (context, all) = (setting.context, leaf.facts().all_policies.as_ref()?);
    (all.ruling.reason.clause == Clause::NeverOrderingHasCost
        && setting.end(Side::Left).is_recurrent())
    .then_some(())?;
    let stage = *Stage::all(context).first()?;
    in_floats!(context.options, stage.bits, |F| never_ordering::stationary::<F>(
        setting,
        &stage.effort(context)
    ))
}

/// The facts for one box, with the proof that replays them.
pub fn solve(case: &Case) -> (Leaf, Proof) {
    let never_ordering =
        Task::never_ordering(case).ok().and_then(|task| policy::figures(&task, false));
    let mut proof = Proof {
        minorant: minorant::propose(case),
        reflection: never_ordering.map(|(_, witness)| witness),
        ..Proof::default()
    };
    let mut prepared = Prepared::new(case, proof.minorant.as_ref(), proof.reflection.as_ref());
    let setting = match prepared.open_setting() {
        Ok(setting) => setting,
        Err(decision) => return (prepared.conclude(&decision), proof),
    };
    let has_pairs = !setting.has_ranges() && !matches!(setting.fixed_cost, FixedCost::Zero);
    let (mut leaf, seen) = match best_attempt(&prepared, setting) {
        Ok(Concluded { leaf, attempt }) => {
            proof.optimum = Some(attempt.witness);
            proof.stationary = stationary(setting, &leaf);
            let leaf = match &proof.stationary {
                Some(witness) => {
                    prepared.add_stationary(witness);
                    prepared.conclude(&attempt.decision)
                }
                None => leaf,
            };
            (leaf, attempt.pair.filter(|_| attempt.decision.ruling().status() == Status::Undecided))
        }
        Err(stuck) => {
            let late = || setting.context.unshown(Clause::Attained, Cause::NoWitness);
            let stuck = stuck.filter(|_| !setting.context.options.out_of_time());
            let (reason, pair) =
                stuck.map_or_else(|| (late(), None), |stuck| (stuck.reason, stuck.pair));
            let decision: Decision = unsettled(setting, reason);
            (prepared.conclude(&decision), pair)
        }
    };
    if has_pairs {
        proof.best_found = seen.and_then(|pair| good_pair(case, &pair));
        proof.best_found.iter().for_each(|pair| leaf.add_best_found(case, pair));
    }
    (leaf, proof)
}
