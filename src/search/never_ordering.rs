//! Witnesses where the process has a stationary law without orders, and no ordinary pair beats it.

use super::effort::DOUBLE;
use super::mesher::{Fitted, Mesher, Tolerance};
use super::optimum::{LOOSE, Proposer};
use super::pair::Pair;
use super::planner::{Planner, Start};
use super::rough_f::RoughF;
use super::survey::{Stuck, Survey};
use super::{Effort, G0, LEFT, ZETA};
use crate::expr::Side;
use crate::kernel::analysis::mesh::Number;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::Cause;
use crate::kernel::control::optimum::ends::{Expanded, TrialCost};
use crate::kernel::control::optimum::setting::Setting;
use crate::kernel::control::optimum::witness::{OptimumWitness, Plan};
use crate::number::{Float, Interval, Taylor};

/// The most by which log zeta' may grow down to y*, in doubles and in MPFR floats.
const RISE_IN_DOUBLES: f64 = 600.0;
const RISE_IN_MPFR: f64 = 4000.0;

/// The level at which the drift turns, and rough bounds on the cost of never ordering.
pub struct NeverOrdering<F> {
    join: F,
    level: TrialCost,
}

impl<F: Float> NeverOrdering<F> {
    pub fn new(proposer: &Proposer<F>, survey: &Survey<F>) -> Option<Self> {
        let turns = |edge: &&F| proposer.planner.rate(edge).is_positive();
        let join = survey.edges.iter().rev().find(turns).or(survey.edges.first())?.clone();
        let [cost, time] = survey.rough_f.rates(&survey.edge);
        let cost = cost.div(&time);
        Some(Self {
            join,
            level: TrialCost::within(&Interval::ball(&cost, &cost.abs().times(1e-3)))?,
        })
    }
}

/// Two meshes that enclose the cost of never ordering, and say nothing of any pair.
pub fn stationary<F: Float>(setting: &Setting, effort: &Effort<F>) -> Option<OptimumWitness> {
    let mut planner =
        Planner::new(setting.case.problem, &setting.loads(), &setting.price(Side::Left), effort);
    planner.centre_on_the_drift();
    // They meet where the drift turns, so that each is marched in its stable direction.
    let [below, above] = Side::BOTH.map(|side| {
        let outward = std::iter::successors(Some(planner.first_edge(side)), |x| {
            Some(planner.farther(side, x, 2.0))
        });
        let turned =
            outward.take(60).find(|x| planner.rate(x).is_positive() == (side == Side::Right));
        turned.unwrap_or_else(|| planner.first_edge(side))
    });
    let (mut below, mut join) = (below, above);
    for _ in 0..12 {
        let middle = below.add(&join).times(0.5);
        if planner.rate(&middle).is_positive() { join = middle } else { below = middle }
    }
    let [left, right] = Side::BOTH.map(|side| {
        let start = planner.start(side, &planner.farther(side, &join, 2.0), |_| true)?;
        Some(planner.inward_to(start, &join, effort)?.0.mesh())
    });
    Some(OptimumWitness {
        bits: F::bits(),
        tails: planner.tails,
        mesh: right?,
        plan: Plan::NeverOrder { mesh: left? },
    })
}

/// Why no pair was found that beats never ordering.
enum Unfound {
    NoMesh,
    TooRemote,
}

/// The cost of never ordering, from the two solutions on either side of one level.
fn cost_without_orders<F: Float>(left: &[F], right: &[F]) -> F {
    right[G0].sub(&left[G0]).div(&right[ZETA].sub(&left[ZETA]))
}

/// The polynomial of g0' - L zeta' on a panel.
fn net<F: Float>(panel: &Fitted<F>, level: &F) -> Taylor<F> {
    panel.guesses[G0].sub(&panel.guesses[ZETA].scaled(&Interval::point(level)))
}

impl<'a, 'f, F: Float> Proposer<'a, 'f, F> {
    /// A mesh from one end's tail to the join, which starts beyond `from`. The slacks multiply the fine
    /// tolerance, on the way to that start and from there on.
    fn inward(
        &self,
        never: &NeverOrdering<F>,
        side: Side,
        from: &F,
        [start_slack, slack]: [f64; 2],
    ) -> Option<(Mesher<'f, F>, Start<'a, F>)> {
        let suits = |start: &Start<F>| {
            Expanded { setting: self.setting, solutions: &start.tail }.offer(&never.level).is_some()
        };
        let inner = self.planner.start(side, from, suits)?;
        let (top, sizes) = (
            inner.edge.clone(),
            [ZETA, G0].map(|index| inner.values[index].magnitude().times(start_slack)),
        );
        let (mut mesher, start) = self.approach(inner, &top, sizes, &never.level)?;
        self.march(&mut mesher, &never.join, &self.effort.fine.times(slack))?;
        Some((mesher, start))
    }

    /// Two meshes that meet where the drift turns, each entered from the side on which it is stable.
    pub(super) fn never_order(&self, never: &NeverOrdering<F>) -> Option<OptimumWitness> {
        let mesh = |side: Side| {
            let from = self.planner.farther(side, &never.join, 1.5);
            Some(self.inward(never, side, &from, [1e7, 1.0])?.0.mesh())
        };
        let left = mesh(Side::Left)?;
        Some(self.witness(mesh(Side::Right)?, Plan::NeverOrder { mesh: left }))
    }

    /// A pair that beats never ordering, with an F whose cycle costs are those beyond never
    /// ordering. Its time is length, since zeta' is not needed for a sign.
    fn saving(
        &self,
        never: &NeverOrdering<F>,
        (right, start): &(Mesher<F>, Start<F>),
    ) -> Result<(RoughF<F>, Pair<F>), Unfound> {
        let (planner, mut edge) = (self.planner, never.join.clone());
        for round in 0..24 {
            let factor =
                if planner.ends[LEFT].is_some() { 4f64.powi(1 << round.min(6)) } else { 2.0 };
            edge = planner.farther(Side::Left, &edge, factor);
            let tail = planner.start(Side::Left, &edge, |_| true).ok_or(Unfound::NoMesh)?;
            let errors = [ZETA, G0].map(|index| tail.values[index].magnitude().times(1e-4));
            let tail = planner.damped_start(tail, &edge, &errors, |_| true);
            let mut left = planner.mesher(&tail, self.effort.order);
            self.march(&mut left, &never.join, &F::of(LOOSE)).ok_or(Unfound::NoMesh)?;
            let cost = cost_without_orders(&left.values, &right.values);
            let mut rough_f = RoughF::new(self.setting, start);
            rough_f.lower(&cost);
            let sound = left.panels.iter().rev().take_while(|panel| *panel.span.hi() > edge);
            for panel in right.panels.iter().chain(sound) {
                let guesses = vec![Taylor::exact(vec![F::of(1.0)]), net(panel, &cost)];
                rough_f.extend(&Fitted { guesses, ..panel.clone() });
                if rough_f.best.as_ref().is_some_and(|best| best.cost.is_negative()) {
                    rough_f.polish(self.setting, &self.effort.coarse);
                    let best = rough_f.best.clone().ok_or(Unfound::NoMesh)?;
                    return Ok((rough_f, best));
                }
            }
            if planner.reach(Side::Left, &never.join, &edge) > RISE_IN_MPFR {
                return Err(Unfound::TooRemote);
            }
        }
        Err(Unfound::NoMesh)
    }

    /// A minimiser so far below the join that orders are rare and F* is all but the cost of never
    /// ordering. An error means that no other plan can do better in this precision.
    pub(super) fn rarely_order(
        &self,
        never: &NeverOrdering<F>,
    ) -> Result<Option<OptimumWitness>, Stuck> {
        let from = self.planner.farther(Side::Right, &never.join, 1.5);
        let Some(right) = self.inward(never, Side::Right, &from, [1.0, 1.0]) else {
            return Ok(None);
        };
        let remote = |lacks_precision| {
            Err(Stuck::new(
                self.setting.context.unshown(Clause::RareOrdersAreInReach, Cause::NoRule),
                lacks_precision,
            ))
        };
        let (rough_f, mut pair) = match self.saving(never, &right) {
            Ok(found) => found,
            Err(Unfound::NoMesh) => return Ok(None),
            Err(Unfound::TooRemote) => return remote(false),
        };
        // The highest level from which an order saves anything. y* is just below it.
        let mut above = pair.z().clone();
        for _ in 0..200 {
            let mut trial = pair.clone();
            trial.levels[LEFT] = pair.y().add(&above).times(0.5);
            let [cost, _] = rough_f.cycle(&trial);
            match cost.is_negative() {
                true => pair = trial,
                false => above = trial.y().clone(),
            }
        }
        let rise = self.planner.reach(Side::Left, &never.join, pair.y());
        if rise > if F::bits() > DOUBLE { RISE_IN_MPFR } else { RISE_IN_DOUBLES } {
            return remote(rise <= RISE_IN_MPFR);
        }

        Ok(self.descend(never, right, pair.y()))
    }

    /// Carries the mesh past `level`, until the left tail's error has died away there.
    fn descend(
        &self,
        never: &NeverOrdering<F>,
        (mut right, start): (Mesher<F>, Start<F>),
        level: &F,
    ) -> Option<OptimumWitness> {
        let (planner, fine) = (self.planner, &self.effort.fine);
        let (above, at_join) = (right.panels.len(), right.values.clone());
        let tolerance = Tolerance::relative(fine);
        self.march(&mut right, &level.lesser(&never.join), fine)?;
        let enough = right.values[ZETA].div(fine).times(100.0);
        while right.values[ZETA] < enough {
            (right.panels.len() < self.effort.panels).then_some(())?;
            right.advance(None, |_| tolerance.clone())?;
        }
        let tail = planner.start(Side::Left, &right.edge, |_| true)?;
        self.march(&mut right, &tail.edge, &fine.greater(&F::of(LOOSE)))?;
        let mut left = planner.mesher(&tail, self.effort.order);
        for panel in right.panels[above..].iter().rev() {
            left.cross(&panel.span, &tolerance)?;
        }
        let cost = cost_without_orders(&left.values, &at_join);
        let mut rough_f = RoughF::new(self.setting, &start);
        rough_f.lower(&cost);
        for (index, panel) in right.panels.iter_mut().enumerate() {
            let steady = index.checked_sub(above).map(|below| left.panels.len() - 1 - below);
            panel.guesses[G0] = net(steady.map_or(&*panel, |index| &left.panels[index]), &cost);
            rough_f.extend(panel);
        }
        rough_f.polish(self.setting, &F::unit().times(4.0));
        let [y, z] = rough_f.best?.trial();
        let plan = Plan::RarelyOrder { y, z, shift: Number::of(&cost), join: left.panels.len() };
        Some(self.witness(right.mesh(), plan))
    }
}
