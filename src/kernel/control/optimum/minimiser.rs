//! The infimum of F, whether it is attained, and where. Theorem 2 of `proofs/optimum.md`.

use super::confine::{Confined, Trial};
use super::decision::{Decision, Infimum, Minimiser, Position};
use super::ends::{Beyond, Offer, TrialCost};
use super::faces;
use super::phi::{Candidate, Candidates, Freedom, MeshSlopes, Pairs, Remainder, stretches};
use super::second_line::{self, Above, Found};
use super::setting::{Setting, Target};
use super::sieve::Sieve;
use super::unique::{self, Uniqueness};
use crate::expr::{Side, Var};
use crate::kernel::analysis::mesh::Number;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::index::{RIGHT, Y, Z};
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::control::segment::Segment;
use crate::kernel::control::tariff::Face;
use crate::kernel::diffusion::stretch::{Marched, Tails};
use crate::kernel::tactics::pairs::{MARGINS, floor_below, is_worth_lowering};
use crate::number::{Big, Float, Interval, Signs};

/// A box that survived, and the number of its face.
struct Survivor<F> {
    face: usize,
    pairs: Pairs<F>,
}

/// A pair of a face with no zones that has the y of `near`, or failing that its z.
fn pair_of_tariff<F: Float>(
    setting: &Setting,
    candidates: &Candidates<F>,
    remainder: &Remainder<F>,
    near: &Pairs<F>,
) -> Option<Pairs<F>> {
    let mut pairs = match &setting.target {
        Target::Free => near.clone(),
        Target::RightEnd => Some(near.clone()).filter(|near| near.in_stretch[Z])?,
        Target::Level(level) => {
            let levels = [near.levels[Y].clone(), setting.context.ranges.enclose(level)?];
            Pairs { levels, in_stretch: [near.in_stretch[Y], false] }
        }
    };
    let [y, z] = pairs.extent(candidates);
    match (remainder.freedom, &remainder.sizes, pairs.in_stretch) {
        (Freedom::Both | Freedom::OrderPoint, ..) => remainder.holds(&[y, z]).then_some(())?,
        (Freedom::Together, Some(size), [true, _] | [_, false]) => {
            (pairs.levels[Z], pairs.in_stretch[Z]) = (y.add(size), false);
        }
        (_, size, _) => (pairs.levels[Y], pairs.in_stretch[Y]) = (z.sub(size.as_ref()?), false),
    }
    Some(pairs)
}

/// A pair in the closure of a zone's face that has the levels of `near`, as far as they are free.
/// Each level of such a face occurs in one of its pairs.
fn pair_of_zone<F: Float>(
    setting: &Setting,
    mesh: &MeshSlopes<F>,
    (face, remainder): (&Face, &Remainder<F>),
    near: &Pairs<F>,
) -> Option<Pairs<F>> {
    let in_stretch = Side::BOTH.map(|side| setting.is_pinned_to_end(face, side));
    let level = |side: Side| {
        let (index, ranges) = (side as usize, &setting.context.ranges);
        match face.levels[index].as_ref()? {
            _ if in_stretch[index] => Some(Interval::point(&mesh.edge(side))),
            Segment::Break(level) => ranges.enclose(level),
            tier => tier
                .inner(ranges)?
                .contains(&near.levels[index])
                .then(|| near.levels[index].clone()),
        }
    };
    let y = level(Side::Left)?;
    let z = match remainder.freedom {
        Freedom::Together => y.add(remainder.sizes.as_ref()?),
        _ => level(Side::Right)?,
    };
    let pairs = Pairs { levels: [y, z], in_stretch };
    (remainder.freedom != Freedom::Both || remainder.holds(&pairs.levels)).then_some(pairs)
}

/// F at a pair of one face that is like `near`. A level in a stretch must be the end itself, where F
/// is taken as a limit. So the result is at least inf F.
fn cost_near<F: Float>(
    setting: &Setting,
    mesh: &MeshSlopes<F>,
    candidates: &Candidates<F>,
    (face, remainder): (&Face, &Remainder<F>),
    near: &Pairs<F>,
) -> Option<Interval<F>> {
    let pairs = match setting.zones() {
        Some(_) => pair_of_zone(setting, mesh, (face, remainder), near)?,
        None => pair_of_tariff(setting, candidates, remainder, near)?,
    };
    let is_exact =
        |side: Side| pairs.candidate(side, candidates).is_none_or(|beyond| beyond.is_the_end);
    let is_order = pairs.levels[Y].certainly_below(&pairs.levels[Z]);
    (is_order && Side::BOTH.into_iter().all(is_exact)).then_some(())?;
    let passage = pairs.passage(mesh, candidates);
    let cost = passage.cost.add(&remainder.value(&pairs.extent(candidates)));
    cost.div(&passage.time).filter(Interval::is_finite)
}

fn cheaper<F: Float>(best: Interval<F>, other: Interval<F>) -> Interval<F> {
    if other.hi() < best.hi() { other } else { best }
}

/// The witness's pair. A level that it does not give is the end of the domain.
fn witnessed<F: Float>(mesh: &MeshSlopes<F>, pair: [&Option<Number>; 2]) -> Option<Pairs<F>> {
    let level = |side: Side| match pair[side as usize] {
        Some(level) => level.read::<F>(),
        None => Some(mesh.edge(side)),
    };
    let levels = [level(Side::Left)?, level(Side::Right)?].each_ref().map(Interval::point);
    Some(Pairs { levels, in_stretch: pair.map(Option::is_none) })
}

/// F at the witness's pair, or at the cheapest pair like it on any face. Its top is L+.
fn witnessed_cost<F: Float>(
    setting: &Setting,
    mesh: &MeshSlopes<F>,
    stretches: &[Beyond; 2],
    faces: &[Face],
    near: &Pairs<F>,
) -> Option<Interval<F>> {
    let candidates = Side::BOTH.map(|side| {
        let has_zones = setting.zones().is_some_and(|zones| zones.has_end[side as usize]);
        let whole = (near.in_stretch[side as usize] || has_zones)
            .then(|| stretches[side as usize].whole())??;
        Candidate::of(setting, side, &mesh.edge(side), &Offer::TheEnd(whole))
    });
    let cost =
        |face| cost_near(setting, mesh, &candidates, (face, &Remainder::new(setting, face)), near);
    faces.iter().filter_map(cost).reduce(cheaper)
}

/// Theorem 2.
///
/// Given zeta' and g0' on a mesh, and a pair whose cost is at most L+, this finds an L- below it
/// such that both stretches are settled for every L between the two, and Phi at L- is positive on
/// every box that survives the sieve. Then inf F lies in (L-, L+], and is attained in a survivor,
/// at a true order or as the limit at a break.
pub fn check<'a, F: Float>(
    setting: &Setting<'a>,
    marched: &Marched<'a, F>,
    tails: Tails,
    pair: [&Option<Number>; 2],
) -> Result<Decision, Reason> {
    let context = setting.context;
    let (mesh, stretches) =
        (MeshSlopes::new(marched.panels.clone()), stretches(setting, marched, tails)?);
    let no_tiers = || context.unshown(Clause::JumpsInSizeAlone, Cause::NoRule);
    let no_cost = || context.unshown(Clause::PairHasCost, Cause::BadWitness);
    let pair = witnessed(&mesh, pair).ok_or_else(no_cost)?;
    let size = pair.levels[Z].sub(&pair.levels[Y]).magnitude();
    let nearby = faces::up_to(setting, &size.times(1.7)).ok_or_else(no_tiers)?;
    let mut best =
        witnessed_cost(setting, &mesh, &stretches, &nearby, &pair).ok_or_else(no_cost)?;
    for margin in MARGINS {
        let range = Interval::new(floor_below(&best, margin), best.hi().clone());
        let cost = TrialCost::within(&range).ok_or_else(no_cost)?;
        let trial = Trial::new(setting, &mesh, &stretches, cost, range);
        let confined = trial.confine()?;
        let faces = faces::in_play(&trial, &confined, &size).ok_or_else(no_tiers)?;
        let remainders: Vec<Remainder<F>> =
            faces.iter().map(|face| Remainder::new(setting, face)).collect();
        let round = Round::sift(&trial, &confined, &faces, &remainders);
        if round.floor_holds() {
            return round.conclude();
        }
        if !round.is_complete || !is_worth_lowering(margin, setting.has_ranges()) {
            break;
        }
        best = round.costs_at_centres().fold(best, cheaper);
    }
    let span = mesh.span();
    let levels = [span.lo(), span.hi()].map(|edge| Some(Quote::within(&Interval::point(edge))));
    Err(context
        .unshown(Clause::FloorHolds, Cause::Precision)
        .at(Place::Between(Var::X, Box::new(levels))))
}

/// The sieve's result on every face, for one trial range.
struct Round<'r, 't, 's, 'a, F> {
    trial: &'r Trial<'t, 's, 'a, F>,
    candidates: &'r Candidates<F>,
    top: &'r F,
    faces: &'r [Face],
    remainders: &'r [Remainder<F>],
    survivors: Vec<Survivor<F>>,
    is_complete: bool,
}

impl<'r, 't, 's, 'a, F: Float> Round<'r, 't, 's, 'a, F> {
    fn sift(
        trial: &'r Trial<'t, 's, 'a, F>,
        Confined { candidates, boxes, top }: &'r Confined<F>,
        faces: &'r [Face],
        remainders: &'r [Remainder<F>],
    ) -> Self {
        let (mut survivors, mut is_complete) = (Vec::new(), true);
        for (face, remainder) in remainders.iter().enumerate() {
            let sifted = trial.sieve(candidates, remainder).sift(trial.setting, boxes.clone());
            is_complete &= sifted.is_complete;
            survivors.extend(sifted.survivors.into_iter().map(|pairs| Survivor { face, pairs }));
        }
        Self { trial, candidates, top, faces, remainders, survivors, is_complete }
    }

    fn sieve(&self, face: usize) -> Sieve<'_, F> {
        self.trial.sieve(self.candidates, &self.remainders[face])
    }

    /// The hypothesis of Theorem 2: whether Phi at L- is positive on each survivor, or no part of it survives a sieve for L- alone.
    fn floor_holds(&self) -> bool {
        let (setting, floor) = (self.trial.setting, Interval::point(self.trial.range.lo()));
        let slope = std::cell::LazyCell::new(|| self.trial.mesh.slope(&floor));
        self.survivors.chunk_by(|a, b| a.face == b.face).all(|on_face| {
            let sieve = self.sieve(on_face[0].face);
            let is_doubtful =
                |pairs: &Pairs<F>| !sieve.is_positive(pairs, &sieve.gradient(pairs), &floor);
            let doubtful: Vec<_> =
                on_face.iter().map(|survivor| survivor.pairs.clone()).filter(is_doubtful).collect();
            // Only ranges leave survivors so wide that the second sieve can help.
            doubtful.is_empty()
                || setting.has_ranges()
                    && self.is_complete
                    && Sieve { trial: &floor, slope: &slope, ..sieve }
                        .sift(setting, doubtful)
                        .survivors
                        .is_empty()
        })
    }

    fn costs_at_centres(&self) -> impl Iterator<Item = Interval<F>> {
        self.survivors.iter().filter_map(|Survivor { face, pairs }| {
            let (centre, trial) = (self.sieve(*face).centre(pairs), self.trial);
            let face = (&self.faces[*face], &self.remainders[*face]);
            cost_near(trial.setting, trial.mesh, self.candidates, face, &centre)
        })
    }

    /// Where one level of a survivor lies. A level in a stretch needs an end that is a finite state
    /// at which c1 is defined.
    fn place(
        &self,
        Survivor { face, pairs }: &Survivor<F>,
        side: Side,
    ) -> Result<(Interval<Big>, Position), Reason> {
        let (setting, index) = (self.trial.setting, side as usize);
        let levels = pairs.levels[index].convert::<Big>();
        if let Some(level) = self.faces[*face].pinned(side) {
            let position = match setting.domain().room(&setting.context.ranges, level, side) {
                Signs::ZERO => Position::AtEnd,
                Signs::POSITIVE => Position::Inside,
                _ => Position::Either,
            };
            return Ok((
                setting.context.precisely(level).unwrap_or_else(Interval::entire),
                position,
            ));
        }
        let Some(candidate) = pairs.candidate(side, self.candidates) else {
            return Ok((levels, Position::Inside));
        };
        let is_state = setting.end(side).is_state(side) == Some(true)
            && (setting.case.ordering.is_closed[index] || setting.zones().is_some());
        let end = setting.domain().end(side).and_then(|end| setting.context.ranges.value(end));
        let end = end.filter(|_| is_state).ok_or_else(|| {
            setting.context.unshown(Clause::BestEndIsState, Cause::NoRule).at(Place::End(side))
        })?;
        let (sieve, toward_end) =
            (self.sieve(*face), if side == Side::Left { Signs::POSITIVE } else { Signs::NEGATIVE });
        let falls_toward_end = match sieve.remainder.freedom {
            _ if setting.zones().is_some() => false,
            Freedom::Both | Freedom::OrderPoint | Freedom::Target => {
                sieve.gradient(pairs).signs[index] == toward_end
            }
            Freedom::Together => {
                pairs.in_stretch != [true; 2] && sieve.gradient(pairs).together() == toward_end
            }
            Freedom::Fixed => false,
        };
        Ok(match candidate.is_the_end || falls_toward_end {
            true => (end, Position::AtEnd),
            false => (end.hull(&levels), Position::Either),
        })
    }

    /// Where one level lies, over all the survivors.
    fn places(&self, side: Side) -> Result<(Interval<Big>, Position), Reason> {
        let places = self.survivors.iter().map(|survivor| self.place(survivor, side));
        let joined = places
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .reduce(|a, b| (a.0.hull(&b.0), if a.1 == b.1 { a.1 } else { Position::Either }));
        joined.ok_or_else(|| {
            self.trial.setting.context.unshown(Clause::PairHasCost, Cause::BadWitness)
        })
    }

    /// The cycle length rises in z and falls in y, so the corners of the survivors bound it.
    fn cycle_length(&self) -> Option<Interval<Big>> {
        let on_box = |Survivor { pairs, .. }: &Survivor<F>| {
            let [y, z] = &pairs.levels;
            let time = |corner: [&F; 2]| {
                let corner =
                    Pairs { levels: corner.map(Interval::point), in_stretch: pairs.in_stretch };
                corner.passage(self.trial.mesh, self.candidates).time
            };
            time([y.hi(), z.lo()]).hull(&time([y.lo(), z.hi()])).non_negative_part()
        };
        let hull = self.survivors.iter().map(on_box).reduce(|a, b| a.hull(&b));
        hull.filter(Interval::is_finite).map(|hull| hull.convert())
    }

    /// A face whose closure holds every survivor's face, with the same V.
    fn common_face(&self) -> Option<usize> {
        let mut faces: Vec<usize> = self.survivors.iter().map(|survivor| survivor.face).collect();
        faces.dedup();
        let ranges = &self.trial.setting.context.ranges;
        let extends = |one: usize, other: usize| {
            one == other || self.faces[one].extends_to(ranges, &self.faces[other])
        };
        faces.iter().copied().find(|one| faces.iter().all(|other| extends(*one, *other)))
    }

    /// The conclusions of Theorem 2, with uniqueness and the second line.
    fn conclude(&self) -> Result<Decision, Reason> {
        let (setting, context) = (self.trial.setting, self.trial.setting.context);
        let cost = setting.restored(&self.trial.range);
        let is_attained = |survivor: &Survivor<F>| self.remainders[survivor.face].is_attained;
        let (y, left) = self.places(Side::Left)?;
        let (mut z, right) = self.places(Side::Right)?;
        if let Target::Level(level) = &setting.target {
            z = context.precisely(level).map_or(z.clone(), |level| level.refined(&z));
        }
        let (levels, positions) = ([y, z], [left, right]);
        if !self.survivors.iter().any(is_attained) {
            let reason = Reason::fails(Clause::BreakIsAttained).at(Place::pairs(&levels));
            return Ok(Decision::new(Ruling::refuted(reason), Infimum::AtBreak(cost)));
        } else if !self.survivors.iter().all(is_attained) {
            let reason = context
                .unshown(Clause::BreakIsAttained, Cause::Precision)
                .at(Place::pairs(&levels));
            return Ok(Decision::new(Ruling::undecided(reason), Infimum::AtBreak(cost)));
        }
        let cycle_length = self
            .cycle_length()
            .ok_or_else(|| context.unshown(Clause::PairHasCost, Cause::Precision))?;
        let only_face = Some(self.survivors[0].face)
            .filter(|face| self.survivors.iter().all(|survivor| survivor.face == *face));
        let boxes = self.survivors.iter().map(|survivor| &survivor.pairs);
        let Uniqueness { is_unique, kink_at_y } = match only_face.or_else(|| self.common_face()) {
            Some(face) => unique::check(setting, &self.sieve(face), boxes, &levels, positions),
            None => Uniqueness::default(),
        };
        let unique = match is_unique {
            true => Ruling::proved(Reason::holds(Clause::Unique)),
            false => Ruling::undecided(
                context.unshown(Clause::Unique, Cause::Precision).at(Place::pairs(&levels)),
            ),
        };
        let face = only_face.map(|face| &self.faces[face]);
        let above = self.candidates[RIGHT].as_ref().map(|candidate| Above {
            levels: candidate.levels.clone(),
            net: candidate.passage.net(&self.trial.range),
        });
        let second_line = second_line::check(&Found {
            setting,
            slope: &self.trial.slope,
            faces: self.faces,
            face,
            levels: &levels,
            positions,
            top: self.top.clone(),
            above,
        });
        let best =
            Minimiser { levels, positions, cost, cycle_length, unique, kink_at_y, second_line };
        let is_wide =
            !setting.has_ranges() && is_unique && !best.is_precise(context.options.digits);
        let reason = Reason::holds(if is_wide { Clause::AttainedWidely } else { Clause::Attained });
        let place = Side::BOTH.into_iter().find(|side| best.position(*side) == Position::AtEnd);
        let ruling = Ruling::proved(reason.at(place.map_or(Place::Unplaced, Place::End)));
        Ok(Decision::new(ruling, Infimum::Attained(Box::new(best))))
    }
}
