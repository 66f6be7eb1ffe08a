//! Meshes for a band whose levels are known: for its figures, and for a table of its values.

use rug::Rational;

use super::layout::{self, Effort};
use super::plan::{Mark, Plan, Rule, outward};
use super::sampler::{Sampler, with_sampler};
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::mesh::Number;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::band::best::is_tight;
use crate::kernel::band::candidate::{Act, Level};
use crate::kernel::band::family::edge;
use crate::kernel::band::given::{Given, GivenWitness, Task, level, lowest_target};
use crate::kernel::band::setting::{Setting, State};
use crate::kernel::band::valued::{Row, Valued, enclose};
use crate::kernel::band::witness::Meshes;
use crate::kernel::basis::answer::Move;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::context::{Options, in_floats};
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::exact;
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::family::Cover;
use crate::kernel::certificate::given::EvaluatedBand;
use crate::kernel::certificate::region::Region;
use crate::kernel::certificate::witness::{Branch, Proof, Witness};
use crate::kernel::control::case;
use crate::kernel::control::problem::Problem;
use crate::model::floats::inner_level;
use crate::number::{Big, Float, Interval, Signs, decimal};
use crate::statement::Statement;

/// How often the ranges are halved: always, and where the figures stay open.
const CUTS: [usize; 2] = [4, 7];

/// The distance from `x` over which the drift or the discount begins to tell.
fn natural_length(sampler: &Sampler, x: f64) -> f64 {
    let tells = |length: &f64| {
        [x - length, x + length].into_iter().filter_map(|x| sampler.at(x)).any(|at| {
            (at.rate().abs() + 2.0 * length * sampler.discount / at.variance) * length >= 1.0
        })
    };
    (-30..60).map(|power| 2_f64.powi(power)).find(tells).unwrap_or(1.0)
}

/// A level toward which the drift leads, or else any inside the domain.
fn resting_level(sampler: &Sampler) -> f64 {
    let first = inner_level(sampler.ends);
    let (mut x, mut step, mut has_turned, mut last) = (first, 1.0, false, None);
    for _ in 0..100 {
        let Some(at) = sampler.at(x) else { return first };
        let way = if at.drift > 0.0 { Side::Right } else { Side::Left };
        has_turned |= last.replace(way).is_some_and(|last| last != way);
        step = f64::min(step * if has_turned { 0.6 } else { 2.0 }, 0.5 * sampler.room(x, way));
        x += outward(way) * step;
    }
    if has_turned { x } else { first }
}

/// A plan whose core holds the band's levels, and those of `levels` at which it waits.
fn plan<F: Float>(sampler: &Sampler, acts: &[Act<Big>; 2], levels: &[Level<Big>]) -> Plan<F> {
    let mark = |level: &Level<Big>, side: Side| match level {
        Level::End(end) => Mark::End(*end),
        Level::Within(span) => Mark::Free(edge(&span.convert::<F>(), side).clone()),
    };
    let rules = Side::BOTH.map(|side| match &acts[side as usize] {
        Act::Wait => Rule::Wait,
        Act::Jump { trigger, target } => {
            Rule::Jump { trigger: mark(trigger, side), target: mark(target, side.opposite()) }
        }
        Act::Push(barrier) => Rule::Push(mark(barrier, side)),
    });
    let bounds = Side::BOTH.map(|side| match rules[side as usize].trigger() {
        Some(trigger) => Some(trigger.approx()),
        None => sampler.is_state(side).then_some(sampler.ends[side as usize]),
    });
    let all = acts.iter().filter_map(Act::levels).flatten().chain(levels);
    let inner =
        all.filter_map(|level| if let Level::Within(span) = level { Some(span) } else { None });
    let places = inner.flat_map(|span| [span.lo().approx(), span.hi().approx()]);
    let hull = places.chain(bounds.into_iter().flatten()).map(|x| [x, x]);
    let hull = hull.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    let hull = hull.unwrap_or_else(|| [resting_level(sampler); 2]);
    let [low, high] = [0, 1].map(|side| bounds[side].unwrap_or(hull[side]));
    let length = match high - low {
        length if length > 1e-9 * high.abs() => length,
        _ => natural_length(sampler, high),
    };
    let reach = Side::BOTH.map(|side| {
        let last = [low, high][side as usize];
        bounds[side as usize]
            .unwrap_or(last + outward(side) * 0.5 * length.min(sampler.room(last, side)))
    });
    Plan { rules, reach }
}

/// Tries meshes with rising effort until the kernel's enclosures are `tight`, and keeps the last
/// that it accepted.
fn solve(
    sampler: &Sampler,
    acts: &[Act<Big>; 2],
    levels: &[Level<Big>],
    tight: impl Fn(&Valued) -> bool,
) -> Result<(Valued, Meshes), Reason> {
    let setting = sampler.whole;
    let (options, is_single) = (&setting.context.options, setting.context.ranges.is_empty());
    let waits_on_tail =
        |side: &Side| matches!(acts[*side as usize], Act::Wait) && !setting.is_state(*side);
    let mut found = Err(match Side::BOTH.into_iter().find(waits_on_tail) {
        Some(side) => {
            (setting.unshown(BandClause::WaitingIsFinite, Cause::NoWitness)).at(Place::End(side))
        }
        None => setting.unshown(BandClause::SolutionsAreEnclosed, Cause::NoWitness),
    });
    for (attempt, spare) in [(0, 0), (1, 0), (1, 10), (2, 30)] {
        let effort = Effort::new(options, attempt, spare);
        let is_done = found.as_ref().is_ok_and(|(valued, _)| !is_single || tight(valued));
        if is_done || spare > 0 && !is_single || effort.bits > options.bits || options.out_of_time()
        {
            break;
        }
        let meshes = in_floats!(options, effort.bits, |F| layout::meshes(
            sampler,
            &plan::<F>(sampler, acts, levels),
            effort
        ));
        // More digits do not help where doubles find no mesh at all.
        let Some(meshes) = meshes else { if attempt > 0 { break } else { continue } };
        match enclose(setting, acts, levels, &meshes) {
            Ok(valued) => found = Ok((valued, meshes)),
            Err(reason) if reason.cause == Cause::NoRule => return Err(reason),
            Err(reason) => found = found.map_err(|_| reason),
        }
    }
    found
}

/// A band's figures for every value in the ranges, with their witness.
pub fn evaluate(
    statement: &Statement,
    given: &Given,
    facts: &Facts,
    options: &Options,
) -> (EvaluatedBand, Witness) {
    let (names, whole) = Region::whole(statement).unwrap_or_default();
    let (mut pending, mut boxes, mut branches) = (vec![(whole, 0)], Vec::new(), Vec::new());
    let mut is_hopeless = names.is_empty();
    while let Some((region, cuts)) = pending.pop() {
        let mut witness = GivenWitness::default();
        let propose = |task: &Task, purpose| {
            let tight = |valued: &Valued| {
                let cost = valued.average.as_ref().or_else(|| valued.rows.first()?[0].as_ref());
                cost.is_some_and(|cost| is_tight(cost, options.digits))
            };
            let (_, meshes) = with_sampler(&task.setting, |sampler| {
                solve(sampler, &task.acts, &task.levels, tight)
            })?;
            Ok(witness.meshes(purpose).insert(meshes).clone())
        };
        let part = region.intervals();
        let found = EvaluatedBand::on_box(statement, given, facts, &part, options, propose);
        let is_open = found.figures.is_none();
        is_hopeless |= found.is_invalid || is_open && cuts == CUTS[1] || options.out_of_time();
        if !is_hopeless && cuts < CUTS[usize::from(is_open)] {
            let parameter = cuts % names.len();
            let at = Number::of(&part[parameter].mid());
            if let Some([below, above]) = region.halves(parameter, &at) {
                branches.push(Branch::Split { parameter, at });
                pending.extend([(above, cuts + 1), (below, cuts + 1)]);
                continue;
            }
        }
        branches.push(Branch::Leaf(Box::new(Proof { given: Some(witness), ..Proof::default() })));
        boxes.push((region, found));
    }
    let joined = EvaluatedBand::joined(&Cover { names: &names, boxes: &boxes }, options.digits);
    (joined.expect("there is a box"), Witness(branches))
}

/// The best band's value function and its slope, as costs.
#[derive(Default)]
pub struct Tabulated {
    pub rows: Vec<Row>,
    /// Whether each level is an end of the domain.
    pub are_ends: Vec<bool>,
    pub is_narrow: bool,
}

/// A proved level of the best band. No box inside the domain holds an end.
fn proved_level(setting: &Setting, span: &Interval<Big>) -> Level<Big> {
    let is_end = |side: &Side| {
        let end = setting.process.domain.end(*side);
        end.and_then(|end| setting.context.precisely(end)).as_ref() == Some(span)
    };
    Side::BOTH.into_iter().find(is_end).map_or_else(|| Level::Within(span.clone()), Level::End)
}

/// Whether each value is enclosed to `digits` of itself, or of a thousandth of its column's largest.
fn are_narrow(rows: &[Row], digits: u32) -> bool {
    [0, 1].into_iter().all(|column| {
        let values = || rows.iter().filter_map(|row| row[column].as_ref());
        let largest = values().fold(Big::zero(), |size, value| size.greater(&value.magnitude()));
        let allowed = largest.times(1e-3).mul(&decimal::tolerance(digits));
        values().all(|value| is_tight(value, digits) || value.width() <= allowed)
    })
}

/// Where all is moved down at once, phi + Q is constant. `anchor` is a level, with phi there.
fn at_once(
    setting: &Setting,
    anchor: &(Interval<Big>, Interval<Big>),
    state: &State,
) -> Option<Row> {
    let (context, price) = (setting.context, &setting.moves_from(Side::Right)?.leaving);
    let at = |state: &State| match state {
        State::End(side) => setting.price_at(price, *side),
        State::Inside(x) => Some(context.ranges.at(&price.formula, Var::X, x)),
    };
    let from = match (&setting.start, proved_level(setting, &anchor.0)) {
        (Some(start), _) if setting.is_discounted() => at(start),
        (_, Level::End(side)) => at(&State::End(side)),
        (_, Level::Within(span)) if span.lo() == span.hi() => at(&State::Inside(exact(span.lo())?)),
        _ => None,
    };
    let change = from.zip(at(state)).and_then(|(from, to)| context.precisely(&(from - to)));
    let bits = 64 + 4 * context.options.digits;
    let value = change.map(|change| context.options.with_bits(bits, || anchor.1.add(&change)));
    let slope = -derivative(&price.formula);
    let slope = match state {
        State::End(side) => setting.limit_at(slope, *side),
        State::Inside(x) => {
            slope.at(&context.ranges, Var::X, x).and_then(|at| at.constant().cloned())
        }
    };
    Some([value, slope.and_then(|slope| context.precisely(&slope))])
}

/// The best band's values at `levels`. Without a discount they are zero at
/// its lowest target, or else at the first level. An error is a level outside the domain.
pub fn tabulate(
    statement: &Statement,
    facts: &Facts,
    levels: &[Rational],
    options: &Options,
) -> Result<Tabulated, Rational> {
    let mut table = Tabulated {
        rows: vec![[None, None]; levels.len()],
        are_ends: vec![false; levels.len()],
        is_narrow: true,
    };
    let (Some(band), Ok(problem)) = (statement.band(), Problem::new(statement, &[], options))
    else {
        return Ok(table);
    };
    let constants: Vec<Expr> = levels.iter().map(|level| Expr::rational(level.clone())).collect();
    for (index, constant) in constants.iter().enumerate() {
        let room = Side::BOTH
            .map(|side| problem.process.domain.room(&problem.context.ranges, constant, side));
        if room.contains(&Signs::NEGATIVE) {
            return Err(levels[index].clone());
        }
        table.are_ends[index] = room.contains(&Signs::ZERO);
    }
    let cost = facts.best_amount().map(|amount| Orientation::of(&statement.kind).amount(amount));
    let (Some((best, cost)), Ok(setting)) =
        (facts.best_band().zip(cost), Setting::new(&problem, band, case::ends(&problem)))
    else {
        return Ok(table);
    };
    let states: Vec<Option<State>> = constants.iter().map(|level| setting.state(level)).collect();
    let acts = [&best.up, &best.down].map(|side| match side {
        None => Act::Wait,
        Some(Move { y, is_barrier: true, .. }) => Act::Push(proved_level(&setting, y)),
        Some(Move { y, z, .. }) => {
            Act::Jump { trigger: proved_level(&setting, y), target: proved_level(&setting, z) }
        }
    });
    if let (Act::Push(Level::End(Side::Left)), Some(down)) = (&acts[1], &best.down) {
        let anchor =
            best.start.clone().map_or((down.z.clone(), Interval::zero()), |start| (start, cost));
        for (row, state) in table.rows.iter_mut().zip(&states) {
            *row = state
                .as_ref()
                .and_then(|state| at_once(&setting, &anchor, state))
                .unwrap_or_default();
        }
        return Ok(table);
    }

    let placed =
        |(index, state): (usize, &Option<State>)| Some((index, level(&setting, state.as_ref()?)?));
    let mut wanted: Vec<(usize, Level<Big>)> =
        states.iter().enumerate().filter_map(placed).collect();
    let lowest = lowest_target(&acts);
    let Some(origin) = lowest.or_else(|| Some(wanted.first()?.1.clone())) else { return Ok(table) };
    // Levels that are too far out for a mesh are dropped, so that the rest have values.
    let distance = |level: &Level<Big>| match (level, &origin) {
        (Level::Within(x), Level::Within(from)) => (x.mid().approx() - from.mid().approx()).abs(),
        (Level::Within(x), _) => x.magnitude().approx(),
        _ => 0.0,
    };
    wanted.sort_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)));
    while !wanted.is_empty() && !options.out_of_time() {
        let asked: Vec<_> =
            [&origin].into_iter().chain(wanted.iter().map(|it| &it.1)).cloned().collect();
        let is_whole = |valued: &Valued| valued.rows[1..].iter().all(|row| row[0].is_some());
        let tight =
            |valued: &Valued| is_whole(valued) && are_narrow(&valued.rows[1..], options.digits);
        if let Ok((valued, _)) =
            with_sampler(&setting, |sampler| solve(sampler, &acts, &asked, tight))
        {
            table.is_narrow = are_narrow(&valued.rows[1..], options.digits);
            for ((index, _), row) in wanted.iter().zip(&valued.rows[1..]) {
                table.rows[*index] = row.clone();
            }
            break;
        }
        wanted.truncate(wanted.len() / 2);
    }
    Ok(table)
}
