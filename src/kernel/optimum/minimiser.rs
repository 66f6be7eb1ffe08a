//! The proof that F attains its infimum, and the enclosures.

use super::ends::Level;
use super::fence::fence;
use super::landscape::{End, Landscape, Pairs};
use super::pairs::Sieve;
use super::{Decision, Setting, unique};
use crate::expr::Side;
use crate::kernel::findings::{Enclosure, Status, Verdict};
use crate::kernel::witness::{Number, OptimumWitness};
use crate::number::{Big, Float, Interval, decimal};

/// Where the minimisers' levels on one side lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Inside,
    AtEnd,
    /// At the end or near it.
    Either,
}

/// Enclosures that hold every minimiser of F.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimiser {
    /// y* and z*.
    pub levels: [Interval<Big>; 2],
    pub positions: [Position; 2],
    /// F*.
    pub cost: Interval<Big>,
    pub cycle_length: Interval<Big>,
    pub unique: Verdict,
}

impl Minimiser {
    /// The greatest width, relative to the size of what it encloses.
    pub fn relative_width(&self) -> Big {
        let size = self.levels[0].magnitude().greater(&self.levels[1].magnitude());
        let others =
            [&self.cost, &self.cycle_length].map(|range| range.width().div(&range.magnitude()));
        self.levels
            .iter()
            .map(|range| range.width().div(&size))
            .chain(others)
            .fold(Big::zero(), |a, b| a.greater(&b))
    }

    /// Whether the enclosures are narrow enough to print to `digits` digits.
    pub fn is_precise(&self, digits: u32) -> bool {
        self.relative_width() <= decimal::tolerance(digits)
    }
}

/// How far below the best cost seen the floor is tried, as multiples of that cost's uncertainty.
const MARGINS: [f64; 6] = [0.125, 1.0, 8.0, 256.0, 1e5, 1e9];

pub fn check<F: Float>(
    setting: &Setting,
    witness: &OptimumWitness,
    trial: [&Option<Number>; 2],
) -> Result<Decision, String> {
    let marched = setting.march::<F>(witness, &witness.mesh, Side::Right)?;
    let mut land = Landscape::new(setting, marched.panels, true);
    let left = setting.left_end(
        &land.edge(Side::Left)?,
        witness.tails,
        land.at_left_edge(&marched.leaving),
    );
    let left = left.ok_or("could not show that c1 is smooth in y below the mesh")?;
    let span = land.time.span();
    let mut levels = [span.lo().clone(), span.hi().clone()];
    for (side, level) in trial.iter().enumerate() {
        if let Some(level) = level {
            levels[side] = level.read().ok_or("the witness's pair is malformed")?;
            continue;
        }
        // E covers N on the left stretch only.
        let totals = match side {
            0 => left.totals(None, false),
            _ => setting.totals(&marched.tail, None).filter(|_| setting.split().is_separable()),
        };
        land.ends[side] = totals.map(|[cost, time]| End {
            at_end: true,
            cost: cost.convert(),
            time: time.convert(),
            slope: None,
        });
    }
    let mut best = land
        .average(levels.each_ref(), trial.map(Option::is_none))
        .ok_or("could not enclose F at the witness's pair")?;
    for margin in MARGINS {
        let slack = best
            .width()
            .add(&best.magnitude().mul(&F::unit()).times(16.0))
            .add(&F::tiny())
            .times(margin);
        let range = Interval::new(best.lo().sub(&slack), best.hi().clone());
        let level = Level::between(&range)
            .filter(|level| level.lo != level.hi)
            .ok_or("F is out of range")?;
        land.admit(setting, Side::Left, left.cell(&level), &level)?;
        land.admit(setting, Side::Right, setting.cell(&marched.tail, &level), &level)?;
        let sieve = Sieve::new(&land, &range);
        let (survivors, complete) =
            sieve.survivors(setting, fence(setting, &land, &level, &range)?);
        let floor = Interval::point(range.lo());
        let mut doubtful = survivors.clone();
        doubtful.retain(|pairs| !sieve.is_positive(pairs, &sieve.gradient(pairs), &floor));
        // Ranges leave wide survivors, which a sieve for the floor alone can cut further.
        if setting.ranged && complete && !doubtful.is_empty() {
            doubtful = Sieve::new(&land, &floor).survivors(setting, doubtful).0;
        }
        if doubtful.is_empty() {
            return conclude(setting, &sieve, &survivors, &range);
        }
        if !complete || setting.ranged && margin >= 1.0 {
            break;
        }
        let exact = |pairs: &&Pairs<F>| {
            (0..2).all(|side| {
                !pairs.ends[side] || land.ends[side].as_ref().is_some_and(|end| end.at_end)
            })
        };
        let averages = survivors
            .iter()
            .filter(exact)
            .filter_map(|pairs| land.average(sieve.centre(pairs).each_ref(), pairs.ends));
        best = averages.fold(best, |best, other| if other.hi() < best.hi() { other } else { best });
    }
    let [lo, hi] = [span.lo(), span.hi()].map(decimal::rough);
    Err(format!(
        "the best cost reached is {}, but no floor near it could be proved for levels in [{lo}, {hi}], where F is very flat; try more --digits",
        decimal::rough(setting.restored(&best).hi())
    ))
}

/// Where one side's levels lie, over all the survivors.
fn place<F: Float>(
    setting: &Setting,
    sieve: &Sieve<F>,
    survivors: &[Pairs<F>],
    side: Side,
) -> Result<(Interval<Big>, Position), String> {
    let index = side as usize;
    let end =
        setting.process().domain.end(side).and_then(|end| setting.context().ranges.value(end));
    let is_state =
        setting.ends[index].is_state(side) == Some(true) && setting.ordering.closed[index];
    let places = survivors.iter().map(|pairs| {
        let levels = pairs.levels[index].convert::<Big>();
        let Some(cell) = sieve.land.ends[index].as_ref().filter(|_| pairs.ends[index]) else {
            return Ok((levels, Position::Inside));
        };
        let end = end.clone().filter(|_| is_state).ok_or_else(|| {
            format!("F is least toward the {} end, which was not shown to be a finite level of the state space where c1 is defined", side.name())
        })?;
        let pinned = cell.at_end || sieve.gradient(pairs).partials[index].certainly_positive();
        Ok::<_, String>(if pinned { (end, Position::AtEnd) } else { (end.hull(&levels), Position::Either) })
    });
    let joined = places.reduce(|a, b| {
        let (a, b) = (a?, b?);
        Ok((a.0.hull(&b.0), if a.1 == b.1 { a.1 } else { Position::Either }))
    });
    joined.unwrap_or_else(|| Err("the witness's pair lies outside the mesh".into()))
}

fn conclude<F: Float>(
    setting: &Setting,
    sieve: &Sieve<F>,
    survivors: &[Pairs<F>],
    cost: &Interval<F>,
) -> Result<Decision, String> {
    let (y, left) = place(setting, sieve, survivors, Side::Left)?;
    let (z, right) = place(setting, sieve, survivors, Side::Right)?;
    let cycle = |pairs: &Pairs<F>| {
        let [y, z] = &pairs.levels;
        let time = |from: &F, to: &F| sieve.land.totals([from, to], pairs.ends)[1].clone();
        time(y.hi(), z.lo()).hull(&time(y.lo(), z.hi())).non_negative_part()
    };
    let cycle_length =
        survivors.iter().map(cycle).reduce(|a, b| a.hull(&b)).filter(Interval::is_finite);
    let cycle_length = cycle_length.ok_or("could not enclose the cycle length")?.convert();
    let (levels, positions) = ([y, z], [left, right]);
    let unique = unique::verdict(setting, sieve, survivors, cost, positions);
    let minimiser =
        Minimiser { levels, positions, cost: setting.restored(cost), cycle_length, unique };
    let Enclosure(lo, hi) = Enclosure::of(&sieve.land.time.span(), 3);
    let mut reason = match positions {
        [Position::Inside, Position::Inside] => {
            format!("F attains its minimum, and no level outside [{lo}, {hi}] can be best")
        }
        [Position::AtEnd, _] => {
            "F attains its minimum by ordering at the left end itself".to_owned()
        }
        [_, Position::AtEnd] => {
            "F attains its minimum by ordering up to the right end itself".to_owned()
        }
        _ => "F attains its minimum at or near an end of the state space".to_owned(),
    };
    let context = setting.context();
    if !setting.ranged
        && minimiser.unique.status() == Status::Proved
        && !minimiser.is_precise(context.options.digits)
    {
        reason += "; the enclosures are wider than was asked";
    }
    Ok(Decision { verdict: Verdict::proved(reason), minimiser: Some(Box::new(minimiser)) })
}
