//! A first, coarse march: where the best pair lies, and how far the mesh must reach.

use super::mesher::{Mesher, Tolerance};
use super::pair::Pair;
use super::planner::{Planner, Start, roughly};
use super::rough_f::RoughF;
use super::{Effort, G0, LEFT, RIGHT, ZETA};
use crate::expr::{Expr, Side, Tape, Var};
use crate::kernel::analysis::off_kinks::tape;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::exact;
use crate::kernel::control::optimum::ends::{BelowMesh, Expanded, Offer, Passage, TrialCost};
use crate::kernel::control::optimum::setting::{Setting, Target};
use crate::kernel::control::tariff::Face;
use crate::number::{Float, Interval};

/// The nearest that a survey comes to a finite left end, as a part of the distance from its start.
const CLOSEST: f64 = 1e-200;
/// The places on the surveyor's tape of r = c0 - A Q, of r~ = c0 - A P and of P'.
const R: usize = 0;
const R_TILDE: usize = 1;
const P_SLOPE: usize = 2;

/// What may be cheaper than every pair.
#[derive(Clone, Debug)]
pub enum Rival {
    None,
    /// The limit of F toward an end.
    Limit(Expr),
    NeverOrder,
}

pub struct Survey<'a, F> {
    pub start: Start<'a, F>,
    /// The mesh's left edge.
    pub edge: F,
    pub rough_f: RoughF<F>,
    pub best: Pair<F>,
    /// The level at which the two ends were tested.
    pub level: TrialCost,
    /// Whether the rival beat every pair seen.
    pub beaten: bool,
    /// The edges of the panels, falling.
    pub edges: Vec<F>,
}

/// Why a search stopped, and whether more precision might help.
#[derive(Clone, Debug)]
pub struct Stuck {
    pub reason: Reason,
    pub lacks_precision: bool,
    /// Whether the kinks alone need more panels than any attempt has.
    pub is_crowded: bool,
    /// The best pair that was seen.
    pub pair: Option<[f64; 2]>,
}

impl Stuck {
    pub fn new(reason: Reason, lacks_precision: bool) -> Self {
        Self { reason, lacks_precision, is_crowded: false, pair: None }
    }

    /// The levels from `edge` out to one end could not be ruled out.
    fn beyond<F: Float>(
        setting: &Setting,
        side: Side,
        edge: &F,
        best: Option<&Pair<F>>,
        lacks_precision: bool,
    ) -> Self {
        let levels = exact(edge).map(|edge| setting.domain().with(side.opposite(), &edge));
        let place = levels.map_or(Place::End(side), |levels| {
            Place::between(&setting.context.ranges, Var::X, &levels)
        });
        let reason = setting.context.unshown(Clause::NothingCheaperBeyond, Cause::NoRule).at(place);
        Self { pair: best.map(Pair::roughly), ..Self::new(reason, lacks_precision) }
    }
}

/// The left stretch of a mesh whose solutions are taken as exact.
pub fn below_mesh<'s, 'a, F: Float>(
    setting: &'s Setting<'a>,
    planner: &Planner<F>,
    rough_f: &RoughF<F>,
    edge: &F,
) -> Option<BelowMesh<'s, 'a>> {
    let [cost, time] = rough_f.rates(edge).map(|rate| Interval::point(&rate).convert());
    BelowMesh::new(setting, &exact(edge)?, planner.tails, Passage { cost, time })
}

struct Surveyor<'a, 'f, F> {
    setting: &'a Setting<'a>,
    /// [`R`], [`R_TILDE`] and [`P_SLOPE`].
    formulas: Tape<F>,
    planner: &'f Planner<'a, F>,
    effort: &'f Effort<F>,
    rival: &'f Rival,
    /// How far the parameters' ranges move the ends of the domain.
    play: F,
}

pub fn survey<'a, F: Float>(
    setting: &'a Setting<'a>,
    planner: &Planner<'a, F>,
    effort: &Effort<F>,
    rival: &Rival,
) -> Result<Survey<'a, F>, Stuck> {
    let ends = setting.process().domain.0.iter().flatten().filter(|end| end.has_parameters());
    let ends = ends.filter_map(|end| setting.context.ranges.enclose::<F>(end));
    let play = ends.fold(F::zero(), |play, end| play.greater(&end.width()));
    let [r, r_tilde] = Side::BOTH.map(|side| setting.r(side).clone());
    let formulas = tape(&[r, r_tilde, setting.price(Side::Right)], &setting.context.ranges);
    let surveyor = Surveyor { setting, formulas, planner, effort, rival, play };
    let lost = || {
        let reason = setting.context.unshown(Clause::SlopesAreEnclosed, Cause::Expansion);
        Stuck::new(reason.at(Place::End(Side::Right)), true)
    };
    let target = match &setting.target {
        Target::Level(level) => setting.context.ranges.enclose::<F>(level),
        // The mesh must hold some allowed order.
        _ => setting.zones().and_then(|zones| {
            let lowest = |face: &Face| {
                Some(face.levels[RIGHT].as_ref()?.outer::<F>(&setting.context.ranges).lo().clone())
            };
            let lowest = zones.outline().iter().filter_map(lowest).reduce(|a, b| a.lesser(&b))?;
            let is_inside =
                lowest.is_finite() && planner.ends[RIGHT].as_ref().is_none_or(|end| lowest < *end);
            is_inside.then(|| Interval::point(&lowest))
        }),
    };
    let first = planner.first_edge(Side::Right);
    let first = target.map_or(first.clone(), |target| {
        first.greater(&planner.farther(Side::Right, target.hi(), 2.0))
    });
    let mut start = planner.start(Side::Right, &first, |_| true).ok_or_else(lost)?;
    let mut stuck = lost();
    for round in 0..12 {
        // After a leap this far, it is the right end that is at fault and not the precision.
        let remote = round > 0 && start.edge.abs() > F::of(1e30);
        let survey = match surveyor.explore(start) {
            Err(_) if remote => break,
            other => other?,
        };
        let suits = |start: &Start<F>| surveyor.is_settled(start, &survey);
        // A crude start spoils the costs seen near it.
        let [of_cost, of_time] =
            survey.rough_f.rates(survey.best.z()).map(|rate| rate.abs().times(0.02));
        let errors = [of_time.clone(), of_cost.add(&of_time.mul(&survey.best.cost.abs()))];
        // A stretch that offers a level is a candidate, and needs no fence.
        let stretch = Expanded { setting, solutions: &survey.start.tail };
        let offers_level =
            || survey.beaten && matches!(stretch.offer(&survey.level), Some(Offer::AnyLevel(..)));
        let fenced =
            surveyor.is_fenced(&survey) || surveyor.needs_candidate(&survey) || offers_level();
        let fits = fenced && suits(&survey.start);
        let sharp = surveyor.is_sharp();
        if fits
            && (survey.beaten
                || !sharp
                || planner.is_damped(&survey.start, survey.best.z(), &errors))
        {
            return Ok(survey);
        }
        let cost = survey.best.cost.clone();
        let is_finite = planner.ends[RIGHT].is_some();
        stuck =
            Stuck::beyond(setting, Side::Right, &survey.start.edge, Some(&survey.best), is_finite);
        let mut edge = planner.farther(Side::Right, &survey.start.edge, 2.0);
        // Most models need c0 - A P above the cost, which is cheap to look for.
        let mut farther_edges = std::iter::successors(Some(edge.clone()), |edge| {
            Some(planner.farther(Side::Right, edge, 2.0))
        })
        .take(40);
        edge = farther_edges
            .find(|edge| roughly(&surveyor.formulas, R_TILDE, edge) > cost)
            .filter(|_| planner.ends[RIGHT].is_none())
            .unwrap_or(edge);
        // Where no edge suits this cost, a longer mesh may find a lower one.
        let leap = || {
            let far = planner.farther(Side::Right, &edge, 4f64.powi(1 << round.min(6)));
            planner.start(Side::Right, &far, |_| true)
        };
        let hopeful = round > 0
            || roughly(&surveyor.formulas, R_TILDE, &edge) > cost
            || planner.ends[RIGHT].is_some();
        match hopeful.then(|| planner.start(Side::Right, &edge, suits)).flatten().or_else(leap) {
            Some(next) => start = next,
            None => break,
        }
    }
    Err(stuck)
}

impl<'a, F: Float> Surveyor<'a, '_, F> {
    /// Whether the ranges, if any, are too thin to hide the error of the tail.
    fn is_sharp(&self) -> bool {
        self.effort.uniform || self.setting.context.ranges.is_empty()
    }

    /// The level at which to test the ends, and whether it is the rival's.
    fn level(&self, cost: &F, blur: &F) -> Option<(TrialCost, F, bool)> {
        if let Rival::Limit(limit) = self.rival
            && let Some(value) =
                self.setting.context.ranges.enclose::<F>(limit).filter(|value| value.lo() <= cost)
        {
            return Some((TrialCost::Limit(limit.clone()), value.mid(), true));
        }
        Some((
            TrialCost::within(&Interval::ball(cost, &cost.abs().mul(blur).add(&F::tiny())))?,
            cost.clone(),
            false,
        ))
    }

    /// Whether the right stretch needs no longer mesh, and leaves the sign of v clear at its edge.
    fn is_settled(&self, start: &Start<F>, survey: &Survey<F>) -> bool {
        let stretch = Expanded { setting: self.setting, solutions: &start.tail };
        let is_small =
            |offer: Offer| self.is_small(&offer, &survey.rough_f, &survey.best, survey.beaten);
        match (&self.setting.target, stretch.offer(&survey.level)) {
            (Target::Level(_), _) => true,
            _ if self.setting.barred_at(Side::Right, &start.edge).is_some() => true,
            (Target::RightEnd, _) => stretch.any_level(&survey.level).is_some_and(is_small),
            (_, Some(Offer::Nothing)) if self.needs_candidate(survey) => {
                stretch.any_level(&survey.level).is_some_and(is_small)
            }
            (_, Some(Offer::Nothing)) => {
                let [time, cost] = [ZETA, G0].map(|index| &start.values[index]);
                let slope = cost.sub(&time.mul(&Interval::point(&survey.best.cost)));
                !self.is_sharp()
                    || survey.beaten
                    || roughly(&self.formulas, R_TILDE, &start.edge) > survey.best.cost
                    || slope.mid().add(&roughly(&self.formulas, P_SLOPE, &start.edge))
                        > slope.width().times(0.75)
            }
            (_, offer) => offer.is_some_and(is_small),
        }
    }

    fn is_fenced(&self, survey: &Survey<F>) -> bool {
        self.setting.is_monotone[RIGHT]
            || self.setting.barred_at(Side::Right, &survey.start.edge).is_some()
            || !matches!(self.setting.target, Target::Free)
            || survey.rough_f.is_fenced(Side::Right, &survey.best.cost)
    }

    /// Whether the right stretch is too short for a fence, and so must be a candidate.
    fn needs_candidate(&self, survey: &Survey<F>) -> bool {
        self.planner.ends[RIGHT].is_some()
            && self.setting.end(Side::Right).is_state(Side::Right) == Some(true)
            && !self.is_fenced(survey)
    }

    fn is_small(&self, offer: &Offer, rough_f: &RoughF<F>, best: &Pair<F>, beaten: bool) -> bool {
        let (Offer::TheEnd(passage) | Offer::AnyLevel(passage, _)) = offer else { return true };
        let Passage { cost, time } = passage.convert::<F>();
        let [spent, length] = rough_f.cycle(best);
        // With F near zero, the fixed cost sets the scale.
        let fixed = rough_f.fixed_cost_at_edges();
        let whole = length.mul(&best.cost.abs()).greater(&spent.abs().add(&fixed).times(1e-3));
        let doubt = cost.width().add(&time.width().mul(&best.cost.abs()));
        let gain = cost.sub(&time.mul(&Interval::point(&best.cost))).magnitude();
        let part = if beaten { F::of(1e-3) } else { self.effort.negligible.clone() };
        // An end that moves with a parameter leaves a doubt that no mesh removes.
        let part = part.greater(&self.play.div(&best.size()).times(8.0));
        let placed =
            matches!(offer, Offer::TheEnd(_)) || !beaten || !self.setting.split.is_separable();
        gain < fixed.times(0.9) && doubt <= whole.mul(&part) && placed
    }

    /// What the left stretch offers. One that no fence closes must be a candidate, or is no use yet.
    fn left_offer(
        &self,
        edge: &F,
        rough_f: &RoughF<F>,
        level: &TrialCost,
        trial: &F,
    ) -> Option<Offer> {
        let stretch = below_mesh(self.setting, self.planner, rough_f, edge)?;
        if self.setting.barred_at(Side::Left, edge).is_some() {
            return Some(Offer::Nothing);
        }
        match stretch.offer(level)? {
            Offer::Nothing
                if !self.setting.is_monotone[LEFT] && !rough_f.is_fenced(Side::Left, trial) =>
            {
                self.planner.ends[LEFT].as_ref().and_then(|_| stretch.any_level(level))
            }
            offer => Some(offer),
        }
    }

    /// Marches left from `start` until nothing further left can be best.
    fn explore(&self, start: Start<'a, F>) -> Result<Survey<'a, F>, Stuck> {
        let (planner, setting) = (self.planner, self.setting);
        let mut mesher = planner.mesher(&start, self.effort.coarse_order);
        let mut rough_f = RoughF::new(setting, &start);
        let tolerance = Tolerance::relative(&self.effort.coarse);
        let (mut least_time, mut was_promising, mut wait, mut pause) =
            (F::of(f64::INFINITY), false, 0, 1);
        let blur =
            self.effort.coarse.times(8.0).add(&F::of(setting.context.ranges.spread().min(0.15)));
        let attainable = setting.end(Side::Left).is_state(Side::Left) == Some(true);
        let stuck = |mesher: &Mesher<F>, rough_f: &RoughF<F>, lacks_precision: bool| {
            Stuck::beyond(setting, Side::Left, &mesher.edge, rough_f.best.as_ref(), lacks_precision)
        };
        loop {
            if mesher.panels.len() >= self.effort.panels + planner.spare_panels
                || setting.context.options.out_of_time()
            {
                return Err(stuck(&mesher, &rough_f, false));
            }
            let advanced = mesher.advance(None, |_| tolerance.clone());
            let Some(panel) = advanced.and(mesher.panels.last()) else {
                return Err(stuck(&mesher, &rough_f, true));
            };
            rough_f.extend(panel);
            // Every allowed order may start at the end.
            let is_near_end = || {
                planner.scale(Side::Left, &mesher.edge)
                    < planner.scale(Side::Left, &start.edge).times(1e-3)
            };
            if rough_f.best.is_none()
                && attainable
                && setting.zones().is_some()
                && is_near_end()
                && let Some(whole) = below_mesh(setting, planner, &rough_f, &mesher.edge)
                    .and_then(|stretch| stretch.whole())
            {
                rough_f.admit_left_end(&whole);
                rough_f.polish(setting, &self.effort.coarse);
                rough_f.ends[LEFT] = None;
            }
            let Some(best) = rough_f.best.clone() else { continue };
            if planner.ends[LEFT].is_some()
                && planner.scale(Side::Left, &mesher.edge)
                    < planner.scale(Side::Left, &start.edge).times(CLOSEST)
            {
                return Err(stuck(&mesher, &rough_f, false));
            }
            // The thin panel around a kink is too blurred to end on.
            let size = best.size();
            if panel.span.width()
                < size.lesser(&planner.scale(Side::Left, &mesher.edge)).times(1e-7)
            {
                continue;
            }
            let ([cost, time], edge) = (rough_f.rates(&mesher.edge), &mesher.edge);
            least_time = least_time.lesser(&time);
            let Some((level, trial, beaten)) = self.level(&best.cost, &blur) else { continue };
            let is_clear =
                |trial: &F| cost.sub(&trial.mul(&time)) > cost.abs().mul(&blur).times(2.0);
            let clear = is_clear(&trial);
            let never_orders =
                matches!(self.rival, Rival::NeverOrder) && !clear && time > least_time.times(1e6);
            let promising = clear && roughly(&self.formulas, R, edge) > trial;
            let near_end = planner.ends[LEFT].is_some()
                && planner.scale(Side::Left, edge)
                    < planner.scale(Side::Left, best.z()).times(0.07);
            if promising != was_promising {
                (was_promising, wait, pause) = (promising, 0, 1);
            }
            let worth = promising
                || setting.barred_at(Side::Left, edge).is_some()
                || beaten
                || attainable && near_end
                || clear && setting.end(Side::Left).speed == Some(true);
            if !never_orders && (!worth || wait > 0) {
                wait -= usize::from(wait > 0);
                continue;
            }
            (wait, pause) = (pause / 2, (pause + 1 + pause / 4).min(24));
            if !setting.context.ranges.is_empty() {
                wait *= 1 + pause / 6;
            }
            let offer = if never_orders {
                Some(Offer::Nothing)
            } else {
                self.left_offer(edge, &rough_f, &level, &trial)
            };
            let Some(offer) = offer.filter(|offer| self.is_small(offer, &rough_f, &best, beaten))
            else {
                continue;
            };
            if let Offer::TheEnd(passage) | Offer::AnyLevel(passage, _) = &offer
                && !beaten
            {
                rough_f.admit_left_end(passage);
            }
            rough_f.polish(setting, &self.effort.coarse);
            let polished = rough_f.best.clone().unwrap_or_else(|| best.clone());
            let (level, trial, beaten) =
                self.level(&polished.cost, &blur).unwrap_or((level, trial, beaten));
            // The samples may have stepped over a pair that beats never ordering.
            if never_orders && is_clear(&trial) {
                continue;
            }
            // The end may be plainly best at a rough cost, and in doubt at the true one.
            let is_small = |offer: Offer| self.is_small(&offer, &rough_f, &polished, beaten);
            if matches!(offer, Offer::TheEnd(_))
                && !self.left_offer(edge, &rough_f, &level, &trial).is_some_and(is_small)
            {
                rough_f.withdraw_left_end(best);
                continue;
            }
            let edges = mesher.panels.iter().map(|panel| panel.span.lo().clone()).collect();
            return Ok(Survey {
                edge: mesher.edge.clone(),
                start,
                rough_f,
                best: polished,
                level,
                beaten: beaten || never_orders,
                edges,
            });
        }
    }
}
