//! Witnesses where the process has a stationary law without orders, and no ordinary pair beats it.

use super::frame::Start;
use super::mesher::{Fitted, Mesher, Tolerance};
use super::optimum::{LOOSE, Proposer};
use super::survey::{Stuck, Survey};
use super::terrain::{Pair, Terrain};
use crate::expr::Side;
use crate::kernel::analysis::mesh::Number;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::Cause;
use crate::kernel::control::optimum::ends::{Expanded, TrialCost};
use crate::kernel::control::optimum::witness::{OptimumWitness, Plan};
use crate::number::{Float, Interval, Taylor};

/// The most by which log zeta' may grow down to y*, in doubles and in MPFR floats.
const RISE: [f64; 2] = [600.0, 4000.0];

/// The level at which the drift turns, and rough bounds on the cost of never ordering.
pub struct Idle<F> {
    join: F,
    level: TrialCost,
}

impl<F: Float> Idle<F> {
    pub fn new(proposer: &Proposer<F>, survey: &Survey<F>) -> Option<Self> {
        let turns = |edge: &&F| proposer.frame.rate(edge).is_positive();
        let join = survey.edges.iter().rev().find(turns).or(survey.edges.first())?.clone();
        let [cost, time] = survey.terrain.rates(&survey.edge);
        let cost = cost.div(&time);
        Some(Self {
            join,
            level: TrialCost::within(&Interval::ball(&cost, &cost.abs().times(1e-3)))?,
        })
    }
}

/// Why no pair was found that beats never ordering.
enum Unfound {
    NoMesh,
    TooRemote,
}

/// The cost of never ordering, from the two solutions on either side of one level.
fn idle_cost<F: Float>(left: &[F], right: &[F]) -> F {
    right[1].sub(&left[1]).div(&right[0].sub(&left[0]))
}

/// The polynomial of g0' - L zeta' on a panel.
fn net<F: Float>(panel: &Fitted<F>, level: &F) -> Taylor<F> {
    panel.guesses[1].sub(&panel.guesses[0].scaled(&Interval::point(level)))
}

impl<'a, 'f, F: Float> Proposer<'a, 'f, F> {
    /// A mesh from one end's tail to the join, with `slack` times the fine tolerance from `from` on.
    fn inward(
        &self,
        idle: &Idle<F>,
        side: Side,
        from: &F,
        slack: [f64; 2],
    ) -> Option<(Mesher<'f, F>, Start<'a, F>)> {
        let suits = |start: &Start<F>| {
            Expanded { setting: self.setting, solutions: &start.tail }.offer(&idle.level).is_some()
        };
        let inner = self.frame.start(side, from, suits)?;
        let (top, sizes) = (
            inner.edge.clone(),
            [0, 1].map(|index| inner.values[index].magnitude().times(slack[0])),
        );
        let (mut mesher, start) = self.approach(inner, &top, sizes, &idle.level)?;
        self.march(&mut mesher, &idle.join, &self.effort.fine.times(slack[1]))?;
        Some((mesher, start))
    }

    /// Two meshes that meet where the drift turns, each entered from the side on which it is stable.
    pub(super) fn never_order(&self, idle: &Idle<F>) -> Option<OptimumWitness> {
        let mesh = |side: Side| {
            let from = self.frame.farther(side, &idle.join, 1.5);
            Some(self.inward(idle, side, &from, [1e7, 1.0])?.0.mesh())
        };
        let left = mesh(Side::Left)?;
        Some(self.witness(mesh(Side::Right)?, Plan::NeverOrder { mesh: left }))
    }

    /// A pair that beats never ordering, on a terrain whose cycle costs are those beyond never
    /// ordering. Its time is length, since zeta' is not needed for a sign.
    fn saving(
        &self,
        idle: &Idle<F>,
        (right, start): &(Mesher<F>, Start<F>),
    ) -> Result<(Terrain<F>, Pair<F>), Unfound> {
        let (frame, mut edge) = (self.frame, idle.join.clone());
        for round in 0..24 {
            let factor = if frame.ends[0].is_some() { 4f64.powi(1 << round.min(6)) } else { 2.0 };
            edge = frame.farther(Side::Left, &edge, factor);
            let tail = frame.start(Side::Left, &edge, |_| true).ok_or(Unfound::NoMesh)?;
            let errors = [0, 1].map(|index| tail.values[index].magnitude().times(1e-4));
            let tail = frame.damped_start(tail, &edge, &errors, |_| true);
            let mut left = frame.mesher(&tail, self.effort.order);
            self.march(&mut left, &idle.join, &F::of(LOOSE)).ok_or(Unfound::NoMesh)?;
            let cost = idle_cost(&left.values, &right.values);
            let mut terrain = Terrain::new(self.setting, start);
            terrain.lower(&cost);
            let sound = left.panels.iter().rev().take_while(|panel| *panel.span.hi() > edge);
            for panel in right.panels.iter().chain(sound) {
                let guesses = vec![Taylor::exact(vec![F::of(1.0)]), net(panel, &cost)];
                terrain.extend(&Fitted { guesses, ..panel.clone() });
                if terrain.best.as_ref().is_some_and(|best| best.cost.is_negative()) {
                    terrain.polish(self.setting, &self.effort.coarse);
                    let best = terrain.best.clone().ok_or(Unfound::NoMesh)?;
                    return Ok((terrain, best));
                }
            }
            if frame.reach(Side::Left, &idle.join, &edge) > RISE[1] {
                return Err(Unfound::TooRemote);
            }
        }
        Err(Unfound::NoMesh)
    }

    /// A minimiser so far below the join that orders are rare and F* is all but the cost of never
    /// ordering. An error means that no other plan can do better in this precision.
    pub(super) fn rarely_order(&self, idle: &Idle<F>) -> Result<Option<OptimumWitness>, Stuck> {
        let from = self.frame.farther(Side::Right, &idle.join, 1.5);
        let Some(right) = self.inward(idle, Side::Right, &from, [1.0, 1.0]) else {
            return Ok(None);
        };
        let remote = |lacks_precision| {
            Err(Stuck::new(
                self.setting.context.unshown(Clause::RareOrdersAreInReach, Cause::NoRule),
                lacks_precision,
            ))
        };
        let (terrain, mut pair) = match self.saving(idle, &right) {
            Ok(found) => found,
            Err(Unfound::NoMesh) => return Ok(None),
            Err(Unfound::TooRemote) => return remote(false),
        };
        // The highest level from which an order saves anything. y* is just below it.
        let mut above = pair.levels[1].clone();
        for _ in 0..200 {
            let mut trial = pair.clone();
            trial.levels[0] = pair.levels[0].add(&above).times(0.5);
            match terrain.cycle(&trial)[0].is_negative() {
                true => pair = trial,
                false => above = trial.levels[0].clone(),
            }
        }
        let rise = self.frame.reach(Side::Left, &idle.join, &pair.levels[0]);
        if rise > RISE[usize::from(F::bits() > 53)] {
            return remote(rise <= RISE[1]);
        }

        Ok(self.descend(idle, right, &pair.levels[0]))
    }

    /// Carries the mesh past `level`, until the left tail's error has died away there.
    fn descend(
        &self,
        idle: &Idle<F>,
        (mut right, start): (Mesher<F>, Start<F>),
        level: &F,
    ) -> Option<OptimumWitness> {
        let (frame, fine) = (self.frame, &self.effort.fine);
        let (above, at_join) = (right.panels.len(), right.values.clone());
        let tolerance = Tolerance::relative(fine);
        self.march(&mut right, &level.lesser(&idle.join), fine)?;
        let enough = right.values[0].div(fine).times(100.0);
        while right.values[0] < enough {
            (right.panels.len() < self.effort.panels).then_some(())?;
            right.advance(None, |_| tolerance.clone())?;
        }
        let tail = frame.start(Side::Left, &right.edge, |_| true)?;
        self.march(&mut right, &tail.edge, &fine.greater(&F::of(LOOSE)))?;
        let mut left = frame.mesher(&tail, self.effort.order);
        for panel in right.panels[above..].iter().rev() {
            left.cross(&panel.span, &tolerance)?;
        }
        let cost = idle_cost(&left.values, &at_join);
        let mut terrain = Terrain::new(self.setting, &start);
        terrain.lower(&cost);
        for (index, panel) in right.panels.iter_mut().enumerate() {
            let steady = index.checked_sub(above).map(|below| left.panels.len() - 1 - below);
            panel.guesses[1] = net(steady.map_or(&*panel, |index| &left.panels[index]), &cost);
            terrain.extend(panel);
        }
        terrain.polish(self.setting, &F::unit().times(4.0));
        let [y, z] = terrain.best?.trial();
        let plan = Plan::RarelyOrder { y, z, shift: Number::of(&cost), join: left.panels.len() };
        Some(self.witness(right.mesh(), plan))
    }
}
