//! Witnesses for the minimum of F, or for there being none.

use super::mesher::{Mesher, Tolerance, rounded};
use super::planner::{Planner, Start};
use super::rough_f::RoughF;
use super::survey::{Survey, below_mesh};
use super::{Effort, LEFT, ZETA};
use crate::expr::Side;
use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::kernel::control::optimum::decision::Minimiser;
use crate::kernel::control::optimum::ends::{Expanded, TrialCost};
use crate::kernel::control::optimum::setting::{FixedCost, Setting, Target};
use crate::kernel::control::optimum::witness::{OptimumWitness, Plan};
use crate::number::{Float, Interval};

/// The tolerance where only signs matter.
pub(super) const LOOSE: f64 = 1e-7;

pub(super) struct Proposer<'a, 'f, F> {
    pub setting: &'a Setting<'a>,
    pub planner: &'f Planner<'a, F>,
    pub effort: &'f Effort<F>,
}

impl<'a, 'f, F: Float> Proposer<'a, 'f, F> {
    pub(super) fn witness(&self, mesh: Mesh, plan: Plan) -> OptimumWitness {
        OptimumWitness { bits: F::bits(), tails: self.planner.tails, mesh, plan }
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
        let (planner, fine) = (self.planner, &self.effort.fine);
        let errors = sizes.map(|size| size.mul(fine).add(&F::tiny()));
        let suits = |start: &Start<F>| {
            start.side == Side::Right && !matches!(self.setting.target, Target::Free)
                || self.setting.barred_at(start.side, &start.edge).is_some()
                || Expanded { setting: self.setting, solutions: &start.tail }.offer(level).is_some()
        };
        let start = planner.damped_start(start, goal, &errors, suits);
        let mut mesher = planner.mesher(&start, self.effort.order);
        planner.approach(&mut mesher, start.side, goal, &errors, fine, self.effort.panels)?;
        Some((mesher, start))
    }

    /// The sizes against which the errors of zeta' and g0' at a level are measured.
    fn sizes(survey: &Survey<F>, level: &F) -> [F; 2] {
        let [_, time] = survey.rough_f.rates(level).map(|rate| rate.abs());
        [time.clone(), time.mul(&survey.best.cost.abs())]
    }

    pub(super) fn march(&self, mesher: &mut Mesher<F>, goal: &F, relative: &F) -> Option<()> {
        self.planner.march_to(mesher, goal, |_| Tolerance::relative(relative), self.effort.panels)
    }

    pub(super) fn minimiser(
        &self,
        survey: Survey<'a, F>,
        hint: Option<&Minimiser>,
    ) -> Option<OptimumWitness> {
        let (planner, effort) = (self.planner, self.effort);
        let [y, z] = survey.best.levels.each_ref().map(Interval::point);
        let window = hint
            .iter()
            .flat_map(|hint| &hint.levels)
            .fold(y.hull(&z), |window, levels| window.hull(&levels.convert()));
        let is_barrier = matches!(self.setting.fixed_cost, FixedCost::Zero);
        let margin = window.width().times(if is_barrier { 2.0 } else { effort.margin });
        let top = rounded(&window.hi().add(&margin), &margin)
            .lesser(&planner.farther(Side::Right, window.hi(), 1.5).greater(&survey.start.edge));
        let bottom = rounded(&window.lo().sub(&margin), &margin).greater(&survey.edge);
        // A retry keeps every well that the survey saw inside the fine panels.
        let top =
            if effort.uniform && hint.is_none() { top.greater(&survey.start.edge) } else { top };
        let sizes = Self::sizes(&survey, survey.best.z());
        let lower = Self::sizes(&survey, survey.best.y());
        let absolute: Vec<F> =
            sizes.iter().zip(&lower).map(|(a, b)| a.lesser(b).mul(&effort.fine)).collect();
        // A far well needs short panels, or the costs around it drown it in rounding errors.
        let around =
            |dip: F| [1e8, 1e4, 2.0, -2.0].map(|widths| dip.add(&window.width().times(widths)));
        let mut stops: Vec<F> = survey
            .rough_f
            .dips(&survey.best.cost)
            .into_iter()
            .filter(|dip| *dip < bottom)
            .flat_map(around)
            .collect();
        stops.sort_by(|a, b| b.approx().total_cmp(&a.approx()));
        let [_, cycle] = survey.rough_f.cycle(&survey.best);
        let (mut mesher, start) = self.approach(survey.start, &top, sizes, &survey.level)?;
        let ranged = !self.setting.context.ranges.is_empty();
        if ranged {
            // A panel's error is that of its worst point, and ranges make that error large.
            mesher.longest = top.sub(&bottom).times(0.125);
        }
        while mesher.distance_to(&bottom).is_positive() {
            // Close to an attainable end, a panel holds too little of the cycle to need every digit.
            let share = mesher.values[ZETA]
                .mul(&planner.scale(Side::Left, &mesher.edge))
                .div(&cycle)
                .times(1e3);
            let slack =
                if planner.ends[LEFT].is_some() { share.lesser(&F::of(1.0)) } else { F::of(1.0) };
            let relative = effort.fine.div(&slack).lesser(&effort.fine.greater(&F::of(LOOSE)));
            let tolerance = Tolerance { relative, absolute: absolute.clone() };
            planner.step_toward(&mut mesher, &bottom, |_| tolerance.clone(), effort.panels)?;
        }
        mesher.longest = F::of(f64::INFINITY);
        let loose =
            if effort.uniform { effort.fine.clone() } else { effort.fine.greater(&F::of(LOOSE)) };
        for stop in stops.iter().chain([&survey.edge]) {
            self.march(&mut mesher, &stop.greater(&survey.edge), &loose)?;
        }
        let mut rough_f = RoughF::new(self.setting, &start);
        mesher.panels.iter().for_each(|panel| rough_f.extend(panel));
        if survey.best.ends[LEFT] {
            let whole = below_mesh(self.setting, planner, &rough_f, &mesher.edge)?.whole()?;
            rough_f.admit_left_end(&whole);
        }
        rough_f.consider(&survey.best);
        rough_f.polish(self.setting, &F::unit().times(4.0));
        let barrier = is_barrier.then(|| rough_f.barrier(&Interval::new(bottom, top)));
        let best = rough_f.best?;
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

    pub(super) fn limit(&self, survey: Survey<'a, F>, side: Side) -> Option<OptimumWitness> {
        let top = survey.start.edge.clone();
        let sizes = Self::sizes(&survey, &top).map(|size| size.times(1e4));
        let (mut mesher, _) = self.approach(survey.start, &top, sizes, &survey.level)?;
        self.march(&mut mesher, &survey.edge, &self.effort.fine.times(1e3))?;
        let plan = if side == Side::Left { Plan::LeftLimit } else { Plan::RightLimit };
        Some(self.witness(mesher.mesh(), plan))
    }
}
