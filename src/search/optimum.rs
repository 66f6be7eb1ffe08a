//! Witnesses for the minimum of F, or for there being none.

use super::Effort;
use super::frame::{Frame, Start};
use super::idle::Idle;
use super::mesher::{Mesher, Tolerance, rounded};
use super::survey::{Rival, Stuck, Survey, below_mesh, survey};
use super::terrain::Terrain;
use crate::expr::{Limit, Side};
use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Status;
use crate::kernel::control::optimum::decision::{Decision, Minimiser};
use crate::kernel::control::optimum::ends::{Expanded, TrialCost};
use crate::kernel::control::optimum::judge::judge;
use crate::kernel::control::optimum::no_minimiser::limit_of_f;
use crate::kernel::control::optimum::setting::{FixedCost, Setting, Target};
use crate::kernel::control::optimum::witness::{OptimumWitness, Plan};
use crate::number::{Float, Interval};

/// The tolerance where only signs matter.
pub(super) const LOOSE: f64 = 1e-7;

pub(super) struct Proposer<'a, 'f, F> {
    pub setting: &'a Setting<'a>,
    pub frame: &'f Frame<'a, F>,
    pub effort: &'f Effort<F>,
}

/// A witness, with the kernel's decision on it.
pub struct Attempt {
    pub witness: OptimumWitness,
    pub decision: Decision,
    /// The best pair that was seen.
    pub pair: Option<[f64; 2]>,
}

/// Proposes a witness and has it judged. `hint` is the result of an earlier, rougher attempt.
pub fn attempt<F: Float>(
    setting: &Setting,
    effort: &Effort<F>,
    hint: Option<&Minimiser>,
) -> Result<Attempt, Stuck> {
    let mut frame = Frame::<F>::new(
        setting.case.problem,
        &setting.loads(),
        &setting.price(Side::Left),
        effort.terms,
        effort.unit,
    );
    let can_idle = setting.end(Side::Left).is_recurrent();
    let is_free_of_charge = matches!(setting.fixed_cost, FixedCost::Zero);
    if can_idle {
        frame.centre_on_the_drift();
    }
    let proposer = Proposer { setting, frame: &frame, effort };
    let judged = |witness: OptimumWitness| Attempt {
        decision: judge(setting, &witness),
        witness,
        pair: None,
    };
    let limits =
        Side::BOTH.into_iter().filter(|_| !is_free_of_charge).filter_map(|side| match limit_of_f(
            setting, side,
        )? {
            Limit::Exact(limit) => {
                Some((setting.context.ranges.enclose::<F>(&limit)?.mid(), side, limit))
            }
            _ => None,
        });
    let lowest = limits.reduce(|a, b| if b.0 < a.0 { b } else { a });
    let mut rivals: Vec<(Rival, Side)> =
        lowest.map(|(_, side, limit)| (Rival::Limit(limit), side)).into_iter().collect();
    rivals.extend((can_idle && !is_free_of_charge).then_some((Rival::NeverOrder, Side::Left)));
    let mut found = None;
    let refuting = |witness: Option<OptimumWitness>| {
        witness.map(judged).filter(|attempt| attempt.decision.ruling().status() == Status::Refuted)
    };
    for (rival, side) in &rivals {
        if hint.is_some() && !matches!(rival, Rival::NeverOrder) {
            continue;
        }
        let Ok(survey) = survey(setting, &frame, effort, rival) else { continue };
        if !survey.beaten {
            found = Some(survey);
            break;
        }
        let decided = match rival {
            Rival::NeverOrder => {
                let Some(idle) = Idle::new(&proposer, &survey) else { continue };
                let never = hint.is_none().then(|| proposer.never_order(&idle)).flatten();
                match refuting(never) {
                    None => proposer.rarely_order(&idle)?.map(judged),
                    refuted => refuted,
                }
            }
            _ => refuting(proposer.limit(survey, *side)),
        };
        if let Some(decided) = decided {
            return Ok(decided);
        }
    }
    let survey = found.map_or_else(|| survey(setting, &frame, effort, &Rival::None), Ok)?;
    let pair = Some(survey.best.roughly());
    let failed = || {
        let reason = setting.context.unshown(Clause::SlopesAreEnclosed, Cause::NoRule);
        Stuck { pair, is_crowded: frame.is_crowded.get(), ..Stuck::new(reason, true) }
    };
    proposer
        .minimiser(survey, hint)
        .map(|witness| Attempt { pair, ..judged(witness) })
        .ok_or_else(failed)
}

impl<'a, 'f, F: Float> Proposer<'a, 'f, F> {
    pub(super) fn witness(&self, mesh: Mesh, plan: Plan) -> OptimumWitness {
        OptimumWitness { bits: F::bits(), tails: self.frame.tails, mesh, plan }
    }

    /// A mesh from one tail to `goal`, where the solutions, of the given sizes, are wanted to the
    /// fine tolerance. The tail must be settled at `level`.
    pub(super) fn approach(
        &self,
        start: Start<'a, F>,
        goal: &F,
        sizes: [F; 2],
        level: &TrialCost,
    ) -> Option<(Mesher<'f, F>, Start<'a, F>)> {
        let (frame, fine) = (self.frame, &self.effort.fine);
        let errors = sizes.map(|size| size.mul(fine).add(&F::tiny()));
        let suits = |start: &Start<F>| {
            start.side == Side::Right && !matches!(self.setting.target, Target::Free)
                || Expanded { setting: self.setting, solutions: &start.tail }.offer(level).is_some()
        };
        let start = frame.damped_start(start, goal, &errors, suits);
        let mut mesher = frame.mesher(&start, self.effort.order);
        frame.approach(&mut mesher, start.side, goal, &errors, fine, self.effort.panels)?;
        Some((mesher, start))
    }

    /// The sizes against which the errors of zeta' and g0' at a level are measured.
    fn sizes(survey: &Survey<F>, level: &F) -> [F; 2] {
        let time = survey.terrain.rates(level)[1].abs();
        [time.clone(), time.mul(&survey.best.cost.abs())]
    }

    pub(super) fn march(&self, mesher: &mut Mesher<F>, goal: &F, relative: &F) -> Option<()> {
        self.frame.march_to(mesher, goal, |_| Tolerance::relative(relative), self.effort.panels)
    }

    fn minimiser(&self, survey: Survey<'a, F>, hint: Option<&Minimiser>) -> Option<OptimumWitness> {
        let (frame, effort) = (self.frame, self.effort);
        let [y, z] = survey.best.levels.each_ref().map(Interval::point);
        let window = hint
            .iter()
            .flat_map(|hint| &hint.levels)
            .fold(y.hull(&z), |window, levels| window.hull(&levels.convert()));
        let is_barrier = matches!(self.setting.fixed_cost, FixedCost::Zero);
        let margin = window.width().times(if is_barrier { 2.0 } else { effort.margin });
        let top = rounded(&window.hi().add(&margin), &margin)
            .lesser(&frame.farther(Side::Right, window.hi(), 1.5).greater(&survey.start.edge));
        let bottom = rounded(&window.lo().sub(&margin), &margin).greater(&survey.edge);
        // A retry keeps every well that the survey saw inside the fine panels.
        let top =
            if effort.uniform && hint.is_none() { top.greater(&survey.start.edge) } else { top };
        let sizes = Self::sizes(&survey, &survey.best.levels[1]);
        let lower = Self::sizes(&survey, &survey.best.levels[0]);
        let absolute: Vec<F> =
            sizes.iter().zip(&lower).map(|(a, b)| a.lesser(b).mul(&effort.fine)).collect();
        // A far well needs short panels, or the costs around it drown it in rounding errors.
        let around =
            |dip: F| [1e8, 1e4, 2.0, -2.0].map(|widths| dip.add(&window.width().times(widths)));
        let mut stops: Vec<F> = survey
            .terrain
            .dips(&survey.best.cost)
            .into_iter()
            .filter(|dip| *dip < bottom)
            .flat_map(around)
            .collect();
        stops.sort_by(|a, b| b.approx().total_cmp(&a.approx()));
        let cycle = survey.terrain.cycle(&survey.best)[1].clone();
        let (mut mesher, start) = self.approach(survey.start, &top, sizes, &survey.level)?;
        let ranged = !self.setting.context.ranges.is_empty();
        if ranged {
            // A panel's error is that of its worst point, and ranges make that error large.
            mesher.longest = top.sub(&bottom).times(0.125);
        }
        while mesher.distance_to(&bottom).is_positive() {
            // Close to an attainable end, a panel holds too little of the cycle to need every digit.
            let share =
                mesher.values[0].mul(&frame.scale(Side::Left, &mesher.edge)).div(&cycle).times(1e3);
            let slack =
                if frame.ends[0].is_some() { share.lesser(&F::of(1.0)) } else { F::of(1.0) };
            let relative = effort.fine.div(&slack).lesser(&effort.fine.greater(&F::of(LOOSE)));
            let tolerance = Tolerance { relative, absolute: absolute.clone() };
            frame.step_toward(&mut mesher, &bottom, |_| tolerance.clone(), effort.panels)?;
        }
        mesher.longest = F::of(f64::INFINITY);
        let loose =
            if effort.uniform { effort.fine.clone() } else { effort.fine.greater(&F::of(LOOSE)) };
        for stop in stops.iter().chain([&survey.edge]) {
            self.march(&mut mesher, &stop.greater(&survey.edge), &loose)?;
        }
        let mut terrain = Terrain::new(self.setting, &start);
        mesher.panels.iter().for_each(|panel| terrain.extend(panel));
        if survey.best.ends[0] {
            let whole = below_mesh(self.setting, frame, &terrain, &mesher.edge)?.whole()?;
            terrain.close([whole.cost, whole.time].map(|total| total.convert::<F>().mid()));
        }
        terrain.consider(&survey.best);
        terrain.polish(self.setting, &F::unit().times(4.0));
        let barrier = is_barrier.then(|| terrain.barrier(&Interval::new(bottom, top)));
        let best = terrain.best?;
        let [y, z] = best.trial();
        // With F near zero, a ranged drift or noise moves g0 - F zeta far less than either term.
        let shift = if ranged { best.cost.approx() } else { 0.0 };
        if ranged {
            mesher.lower(shift, effort.fine.approx());
        }
        let plan = match barrier {
            Some(level) => Plan::Barrier { level: Number::of(&level), shift },
            None => Plan::Minimiser { y, z, shift },
        };
        Some(self.witness(mesher.mesh(), plan))
    }

    fn limit(&self, survey: Survey<'a, F>, side: Side) -> Option<OptimumWitness> {
        let top = survey.start.edge.clone();
        let sizes = Self::sizes(&survey, &top).map(|size| size.times(1e4));
        let (mut mesher, _) = self.approach(survey.start, &top, sizes, &survey.level)?;
        self.march(&mut mesher, &survey.edge, &self.effort.fine.times(1e3))?;
        Some(self.witness(
            mesher.mesh(),
            if side == Side::Left { Plan::LeftLimit } else { Plan::RightLimit },
        ))
    }
}
