//! A band with given levels: whether it can be followed, what it costs, and how often it acts.
//! Lemmas 1 and 3 of `proofs/given-bands.md`.

use serde::{Deserialize, Serialize};

use super::candidate::{Act, Level};
use super::setting::{End, Setting, State};
use super::valued::{Valued, enclose};
use super::witness::Meshes;
use crate::expr::{Expr, Side};
use crate::kernel::basis::clause::{BandClause, Clause};
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::exact;
use crate::kernel::control::case;
use crate::kernel::control::problem::Problem;
use crate::number::{Big, Interval, Signs};
use crate::statement::{Ast, Band, Terms};

/// The trigger and the target of each side that acts, as constants. They are equal for a barrier.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Given {
    pub up: Option<[Ast; 2]>,
    pub down: Option<[Ast; 2]>,
}

/// Why a band has no figures.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// The process cannot follow it.
    Invalid(Reason),
    Open(Reason),
}

/// What a side does per unit time, in the long run.
#[derive(Clone, Debug)]
pub struct Activity {
    /// The number of its moves. `None` for a barrier.
    pub frequency: Option<Interval<Big>>,
    /// The stock that it moves.
    pub rate: Interval<Big>,
}

#[derive(Clone, Debug)]
pub struct Figures {
    /// The discounted total from `start`, or the long-run cost per unit time.
    pub cost: Interval<Big>,
    /// Given under a discount.
    pub start: Option<Interval<Big>>,
    /// Without a discount, for each side on which that was enclosed.
    pub activities: [Option<Activity>; 2],
}

/// What meshes are needed for.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Cost,
    Activity(Side),
}

/// The meshes for each purpose.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GivenWitness {
    pub cost: Option<Meshes>,
    pub activities: [Option<Meshes>; 2],
}

impl GivenWitness {
    pub fn meshes(&mut self, purpose: Purpose) -> &mut Option<Meshes> {
        match purpose {
            Purpose::Cost => &mut self.cost,
            Purpose::Activity(side) => &mut self.activities[side as usize],
        }
    }
}

/// A band that the process can follow, and the levels from which its cost is asked for.
#[non_exhaustive]
pub struct Task<'a> {
    pub setting: Setting<'a>,
    pub acts: [Act<Big>; 2],
    pub levels: Vec<Level<Big>>,
}

/// A state as a level of a band.
pub fn level(setting: &Setting, state: &State) -> Option<Level<Big>> {
    Some(match state {
        State::End(side) => Level::End(*side),
        State::Inside(level) => Level::Within(setting.context.precisely(level)?),
    })
}

/// The lower of a band's targets.
pub fn lowest_target(acts: &[Act<Big>; 2]) -> Option<Level<Big>> {
    let targets = acts.iter().filter_map(|act| Some(act.levels()?[1].clone()));
    targets.reduce(|a, b| if b.is_outside(&a, Side::Left) { b } else { a })
}

fn enclosure(setting: &Setting, level: &Level<Big>) -> Option<Interval<Big>> {
    match level {
        Level::End(side) => setting.context.precisely(setting.process.domain.end(*side)?),
        Level::Within(span) => Some(span.clone()),
    }
}

/// Refuses a band unless a constant has one of the `allowed` signs.
fn require(setting: &Setting, value: &Expr, allowed: Signs, clause: Clause) -> Result<(), Refusal> {
    match setting.context.ranges.signs(value) {
        signs if signs.within(allowed) => Ok(()),
        signs if signs.meets(allowed) => {
            Err(Refusal::Open(setting.context.unshown(clause, Cause::Sign)))
        }
        _ => Err(Refusal::Invalid(Reason::fails(clause))),
    }
}

fn invalid<T>(clause: impl Into<Clause>, place: Place) -> Result<T, Refusal> {
    Err(Refusal::Invalid(Reason::fails(clause.into()).at(place)))
}

/// A constant that must be a state.
fn placed(setting: &Setting, constant: &Expr) -> Result<Level<Big>, Refusal> {
    let (clause, domain) = (BandClause::GivenLevelsAreInOrder, &setting.process.domain);
    for side in Side::BOTH {
        let Some(end) = domain.end(side) else { continue };
        let room = (end - constant) * Expr::int(side.direction());
        require(setting, &room, Signs::NON_NEGATIVE, clause.into())?;
        if setting.context.ranges.signs(&room) == Signs::ZERO && !setting.is_state(side) {
            return invalid(Clause::EndIsState, Place::End(side));
        }
    }
    let level = setting.state(constant).and_then(|state| level(setting, &state));
    level.ok_or_else(|| Refusal::Open(setting.unshown(clause, Cause::Sign)))
}

/// One side's action. `other` is the trigger of the other side.
fn act(
    setting: &Setting,
    side: Side,
    levels: Option<&[Expr; 2]>,
    other: Option<&Expr>,
) -> Result<Act<Big>, Refusal> {
    let Some([y, z]) = levels else {
        return match setting.end(side) {
            End::Absorbs(None) => invalid(BandClause::ForbiddenEndIsAvoided, Place::End(side)),
            _ => Ok(Act::Wait),
        };
    };
    let Some(moves) = setting.moves_from(side) else {
        return invalid(BandClause::MovesAreOffered(side), Place::Unplaced);
    };
    let (inward, in_order) = (Expr::int(-side.direction()), BandClause::GivenLevelsAreInOrder);
    let (trigger, target, size) = (placed(setting, y)?, placed(setting, z)?, (z - y) * &inward);
    if let Some(other) = other {
        require(setting, &((other - z) * &inward), Signs::POSITIVE, in_order.into())?;
    }
    if let Some(fixed) = &moves.target {
        require(setting, &(z - fixed), Signs::ZERO, Clause::OrderReachesTarget)?;
    }
    match (&trigger, setting.end(side)) {
        (Level::End(end), End::Entrance) if *end == side => {
            invalid(BandClause::TriggerIsReached, Place::End(side))
        }
        (Level::End(end), _) if *end != side => match setting.end(*end) {
            // A move to that end at once can be followed, but has no levels to wait at.
            End::Absorbs(_) if y == z => {
                Err(Refusal::Open(setting.unshown(BandClause::SolutionsAreEnclosed, Cause::NoRule)))
            }
            _ => invalid(in_order, Place::Unplaced),
        },
        _ if setting.context.ranges.signs(&size) != Signs::ZERO => {
            // A size that may be zero may be a barrier's, and is not refused.
            require(setting, &size, Signs::NON_NEGATIVE, in_order.into())?;
            require(setting, &size, Signs::POSITIVE, in_order.into())?;
            Ok(Act::Jump { trigger, target })
        }
        _ if moves.are_proportional => Ok(Act::Push(trigger)),
        _ => invalid(BandClause::BarrierHasNoFixedCost(side), Place::Unplaced),
    }
}

impl<'a> Task<'a> {
    fn new(problem: &'a Problem, band: &'a Band, given: &Given) -> Result<Self, Refusal> {
        let mut setting =
            Setting::new(problem, band, case::ends(problem)).map_err(Refusal::Open)?;
        let constant = |level: &Ast| {
            let unread = || problem.context.unshown(Clause::FormulaIsReadable, Cause::Ranges);
            problem.scope.constant(level).map_err(|_| Refusal::Open(unread()))
        };
        let read = |levels: &Option<[Ast; 2]>| match levels {
            Some([y, z]) => Ok(Some([constant(y)?, constant(z)?])),
            None => Ok::<_, Refusal>(None),
        };
        let levels = [read(&given.up)?, read(&given.down)?];
        let on = |side: Side| {
            let other = levels[side.opposite() as usize].as_ref().map(|[trigger, _]| trigger);
            act(&setting, side, levels[side as usize].as_ref(), other)
        };
        let acts = [on(Side::Left)?, on(Side::Right)?];
        // A jump is never the best move where there is no fixed cost, but it is allowed.
        for (moves, act) in setting.moves.iter_mut().zip(&acts) {
            if let (Some(moves), Act::Jump { .. }) = (moves, act) {
                moves.are_proportional = false;
            }
        }
        Ok(Self { setting, acts, levels: Vec::new() })
    }

    /// `start`; or else the level from which the best band is counted; or else the lowest target.
    fn start(&self, of_best: Option<&Interval<Big>>) -> Option<Level<Big>> {
        let setting = &self.setting;
        match (&setting.start, of_best) {
            (Some(state), _) => level(setting, state),
            (None, Some(span)) if span.lo() == span.hi() => {
                level(setting, &setting.state(&exact(span.lo())?)?)
            }
            (None, Some(span)) => {
                let is_inside = |edge: &Big| {
                    let domain = &setting.process.domain;
                    exact(edge)
                        .is_some_and(|edge| domain.holds_point(&setting.context.ranges, &edge))
                };
                (is_inside(span.lo()) && is_inside(span.hi())).then(|| Level::Within(span.clone()))
            }
            (None, None) => lowest_target(&self.acts),
        }
    }

    pub fn enclose(&self, meshes: &Meshes) -> Result<Valued, Reason> {
        enclose(&self.setting, &self.acts, &self.levels, meshes)
    }
}

/// Lemma 3: the problem in which nothing is paid but 1 for each jump on one side, or for each unit
/// that its barrier pushes.
fn counting(band: &Band, side: Side, act: &Act<Big>) -> Band {
    let [y, z] = ["y", "z"].map(|name| Ast::Name(name.to_owned()));
    let unit = match (act, side) {
        (Act::Push(_), Side::Left) => Ast::Sum(vec![z, -y]),
        (Act::Push(_), Side::Right) => Ast::Sum(vec![y, -z]),
        _ => Ast::from(1),
    };
    let cost = |from: Side| if from == side { unit.clone() } else { Ast::from(0) };
    Band {
        terms: Terms::Costs,
        running: None,
        up: band.up.as_ref().map(|_| cost(Side::Left)),
        down: band.down.as_ref().map(|_| cost(Side::Right)),
        reflection: None,
        ..band.clone()
    }
}

/// The figures of a band. `of_best` is the level from which the best band is counted. `propose`
/// gives meshes for a task, or why it has none.
pub fn figures(
    problem: &Problem,
    band: &Band,
    given: &Given,
    of_best: Option<&Interval<Big>>,
    mut propose: impl FnMut(&Task, Purpose) -> Result<Meshes, Reason>,
) -> Result<Figures, Refusal> {
    let mut task = Task::new(problem, band, given)?;
    if task.setting.is_discounted() {
        let unnamed = || Refusal::Open(Reason::fails(BandClause::StartIsNamed.into()));
        task.levels = vec![task.start(of_best).ok_or_else(unnamed)?];
    }
    let mut solved = |task: &Task, purpose| task.enclose(&propose(task, purpose)?);
    let (valued, setting) = (solved(&task, Purpose::Cost).map_err(Refusal::Open)?, &task.setting);
    let cost = valued.average.or_else(|| valued.rows.first()?[0].clone());
    let wide =
        || Refusal::Open(setting.unshown(BandClause::SolutionsAreEnclosed, Cause::Precision));
    let start = task.levels.first().map(|start| enclosure(setting, start).ok_or_else(wide));
    let (cost, start) = (cost.ok_or_else(wide)?, start.transpose()?);
    let activity = |side: Side| {
        let act = Some(&task.acts[side as usize]).filter(|_| !setting.is_discounted())?;
        let Some([trigger, target]) = act.levels() else {
            return Some(Activity { frequency: Some(Interval::zero()), rate: Interval::zero() });
        };
        let counting = counting(band, side, act);
        let counted = solved(&Task::new(problem, &counting, given).ok()?, Purpose::Activity(side));
        let count = counted.ok()?.average?.non_negative_part();
        if matches!(act, Act::Push(_)) {
            return Some(Activity { frequency: None, rate: count });
        }
        let [from, to] = [enclosure(setting, trigger)?, enclosure(setting, target)?];
        let bits = 64 + 4 * setting.context.options.digits;
        let rate = setting.context.options.with_bits(bits, || count.mul(&to.sub(&from).abs()));
        Some(Activity { frequency: Some(count), rate })
    };
    let activities = Side::BOTH.map(activity);
    Ok(Figures { cost, start, activities })
}
