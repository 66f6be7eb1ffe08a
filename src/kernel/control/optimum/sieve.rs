//! Branch and bound over pairs. Lemma 1 of `proofs/optimum.md`.
//!
//! A box is dropped only if it holds no pair at which Phi_L is least on its face and not positive,
//! for any L in the trial range.

use super::ends::SlopeBound;
use super::phi::{Candidate, Candidates, Freedom, MeshSlopes, Pairs, Remainder};
use super::setting::Setting;
use crate::expr::Side;
use crate::kernel::analysis::profile::Profile;
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::tactics::budgets;
use crate::kernel::tactics::pairs::{self as tactics, Move};
use crate::number::{Float, Interval, Signs};

/// v enters Phi_y with a minus sign and Phi_z with a plus.
pub fn signed<F: Float>(side: Side, value: &Interval<F>) -> Interval<F> {
    if side == Side::Left { value.neg() } else { value.clone() }
}

/// Phi's derivatives in y and z on a box.
pub struct Gradient<F> {
    pub partials: [Interval<F>; 2],
    /// Their signs, which may be strict where the enclosures touch zero.
    pub signs: [Signs; 2],
    /// v at y and at z.
    slopes: [Interval<F>; 2],
}

impl<F: Float> Gradient<F> {
    /// The signs of the derivative as y and z rise together.
    pub fn together(&self) -> Signs {
        self.partials[Y].add(&self.partials[Z]).signs()
    }
}

/// What is left when a sieve stops.
pub struct Sifted<F> {
    pub survivors: Vec<Pairs<F>>,
    /// Whether the budget sufficed. If not, the boxes that were not examined survive.
    pub is_complete: bool,
}

/// Phi_L on one face, for every L in `trial`.
pub struct Sieve<'a, F> {
    pub mesh: &'a MeshSlopes<F>,
    pub candidates: &'a Candidates<F>,
    pub remainder: &'a Remainder<F>,
    pub trial: &'a Interval<F>,
    /// v, for every L in `trial`.
    pub slope: &'a Profile<F>,
}

impl<F: Float> Sieve<'_, F> {
    /// The point about which a box is expanded, and at which it is cut.
    pub fn centre(&self, pairs: &Pairs<F>) -> Pairs<F> {
        let centre =
            |levels: &Interval<F>| self.slope.inner_edge(levels).unwrap_or_else(|| levels.mid());
        let levels = pairs.levels.each_ref().map(|levels| Interval::point(&centre(levels)));
        Pairs { levels, in_stretch: pairs.in_stretch }
    }

    /// A smaller box with the same pairs of the face. `None` if it has none.
    pub fn on_face(&self, pairs: &Pairs<F>) -> Option<Pairs<F>> {
        let Pairs { levels: [y, z], in_stretch } = pairs;
        if y.lo() >= z.hi() && *in_stretch == [false; 2] {
            return None;
        }
        let ([all_y, all_z], every) = (pairs.extent(self.candidates), Interval::entire());
        let [on_y, on_z] = self.remainder.levels.each_ref().map(|on| on.as_ref().unwrap_or(&every));
        let (all_y, all_z) = (all_y.intersection(on_y)?, all_z.intersection(on_z)?);
        let sizes = self.remainder.sizes.as_ref().unwrap_or(&every);
        let (y_fits, z_fits) =
            (all_y.intersection(&all_z.sub(sizes))?, all_z.intersection(&all_y.add(sizes))?);
        let y = if in_stretch[Y] { y.clone() } else { y_fits };
        let z = if in_stretch[Z] { z.clone() } else { z_fits };
        Some(Pairs { levels: [y, z], in_stretch: *in_stretch })
    }

    pub fn gradient(&self, pairs: &Pairs<F>) -> Gradient<F> {
        let extent = pairs.extent(self.candidates);
        let of_e = self.remainder.gradient(&extent, self.remainder.sizes_on(&extent));
        let slopes = Side::BOTH.map(|side| match pairs.candidate(side, self.candidates) {
            Some(candidate) => candidate.slope.clone(),
            None => SlopeBound::within(self.slope.range(&pairs.levels[side as usize])),
        });
        let partials = Side::BOTH
            .map(|side| of_e[side as usize].add(&signed(side, &slopes[side as usize].range)));
        let by_signs = [
            of_e[Y].signs().plus(slopes[Y].signs.negated()),
            of_e[Z].signs().plus(slopes[Z].signs),
        ];
        let signs = [0, 1].map(|index| partials[index].signs().and(by_signs[index]));
        Gradient { partials, signs, slopes: slopes.map(|slope| slope.range) }
    }

    /// Whether every pair of the box can move on its face so that Phi falls. A level in the left
    /// stretch may be unable to fall, and one in the right stretch to rise.
    fn can_descend(&self, pairs: &Pairs<F>, gradient: &Gradient<F>) -> bool {
        let [y_may_be_least, z_may_be_greatest] =
            [Y, Z].map(|side| pairs.in_stretch[side] && self.remainder.may_be_end[side]);
        let descends = |signs: Signs, cannot_fall: bool, cannot_rise: bool| {
            signs == Signs::POSITIVE && !cannot_fall || signs == Signs::NEGATIVE && !cannot_rise
        };
        let by_y = descends(gradient.signs[Y], y_may_be_least, false);
        let slides = || {
            let of_e = self.remainder.slide(&pairs.extent(self.candidates));
            descends(
                of_e.add(&gradient.slopes[Z]).sub(&gradient.slopes[Y]).signs(),
                y_may_be_least,
                z_may_be_greatest,
            )
        };
        let by_z = descends(gradient.signs[Z], false, z_may_be_greatest);
        match self.remainder.freedom {
            Freedom::Both => by_y || by_z || self.remainder.is_coupled && slides(),
            Freedom::Target => by_z,
            Freedom::OrderPoint => by_y,
            Freedom::Together => descends(gradient.together(), y_may_be_least, z_may_be_greatest),
            Freedom::Fixed => false,
        }
    }

    /// Whether Phi_L is positive on the box for every L in `trial`, which lies within the sieve's.
    pub fn is_positive(
        &self,
        pairs: &Pairs<F>,
        gradient: &Gradient<F>,
        trial: &Interval<F>,
    ) -> bool {
        let ([y, z], remainder) =
            (&pairs.levels, self.remainder.value(&pairs.extent(self.candidates)));
        if y.hi() > z.lo() {
            let hull = y.hull(z);
            let between = self.slope.range(&hull).mul(&Interval::new(F::zero(), hull.width()));
            let beyond =
                Side::BOTH.into_iter().filter_map(|side| pairs.candidate(side, self.candidates));
            let add = |sum: Interval<F>, beyond: &Candidate<F>| sum.add(&beyond.passage.net(trial));
            return beyond.fold(remainder.add(&between), add).certainly_positive();
        }
        // The mean value theorem about the centre: in v alone, or in Phi as a whole.
        let centre = self.centre(pairs);
        let at_centre = centre.passage(self.mesh, self.candidates).net(trial);
        let is_positive_from = |start: Interval<F>, rates: [Interval<F>; 2]| {
            let in_mesh = (0..2).filter(|index| !pairs.in_stretch[*index]);
            let moves = in_mesh
                .map(|index| rates[index].mul(&pairs.levels[index].sub(&centre.levels[index])));
            moves.fold(start.add(&at_centre), |sum, change| sum.add(&change)).certainly_positive()
        };
        let middle = centre.extent(self.candidates);
        is_positive_from(
            remainder,
            Side::BOTH.map(|side| signed(side, &gradient.slopes[side as usize])),
        ) || self.remainder.holds(&middle)
            && is_positive_from(self.remainder.value(&middle), gradient.partials.clone())
            || self.is_positive_along_break(pairs, gradient, trial)
    }

    /// The pair of a break's face that has the centre's y, if the box holds it.
    fn centre_of_break(&self, pairs: &Pairs<F>) -> Option<Pairs<F>> {
        let size = self
            .remainder
            .sizes
            .as_ref()
            .filter(|_| self.remainder.freedom == Freedom::Together)?;
        let y = Interval::point(&pairs.levels[Y].mid());
        let z = Some(y.add(size))
            .filter(|z| pairs.in_stretch == [false; 2] && pairs.levels[Z].contains(z))?;
        Some(Pairs { levels: [y, z], in_stretch: [false; 2] })
    }

    /// The mean value theorem along a break.
    fn is_positive_along_break(
        &self,
        pairs: &Pairs<F>,
        gradient: &Gradient<F>,
        trial: &Interval<F>,
    ) -> bool {
        self.centre_of_break(pairs).is_some_and(|centre| {
            let value = self
                .remainder
                .value(&centre.levels)
                .add(&self.mesh.passage(&centre.levels).net(trial));
            let rate = gradient.partials[Y].add(&gradient.partials[Z]);
            value.add(&rate.mul(&pairs.levels[Y].sub(&centre.levels[Y]))).certainly_positive()
        })
    }

    /// Whether a box that reaches the diagonal holds only orders too small to gain their fixed
    /// cost, and others from which Phi can descend. The slope of V may be unbounded on the diagonal.
    fn is_steep(&self, pairs: &Pairs<F>, gradient: &Gradient<F>) -> bool {
        let [y, z] = &pairs.levels;
        if self.remainder.freedom == Freedom::Together
            || pairs.in_stretch != [false; 2]
            || y.certainly_below(z)
        {
            return false;
        }
        let (fixed, slope) = (self.remainder.value(&pairs.levels), self.slope.range(&y.hull(z)));
        let (small, sizes) =
            (tactics::small_size(&fixed, &slope), self.remainder.sizes_on(&pairs.levels));
        if !(small < *sizes.hi() && small_orders_lose(&fixed, &slope, &small)) {
            return false;
        }
        let of_e = self
            .remainder
            .gradient(&pairs.levels, Interval::new(small.greater(sizes.lo()), sizes.hi().clone()));
        let has_slope = |side: Side| {
            of_e[side as usize]
                .add(&signed(side, &gradient.slopes[side as usize]))
                .signs()
                .is_strict()
        };
        Side::BOTH.into_iter().any(|side| self.moves_alone(side) && has_slope(side))
    }

    fn moves_alone(&self, side: Side) -> bool {
        matches!(
            (self.remainder.freedom, side),
            (Freedom::Both, _) | (Freedom::OrderPoint, Side::Left) | (Freedom::Target, Side::Right)
        )
    }

    /// Newton's rule for one level that moves alone: the levels at which Phi may be stationary in
    /// it, or `None` if there are none; and how much it would help to cut that side.
    fn narrow(&self, pairs: &Pairs<F>, side: Side) -> Option<(Interval<F>, F)> {
        let (index, other) = (side as usize, side.opposite() as usize);
        let (range, centre) = (&pairs.levels[index], self.centre(pairs));
        let cut = centre.levels[index].lo();
        if !self.moves_alone(side)
            || pairs.in_stretch[index]
            || !(range.lo() < cut && cut < range.hi())
        {
            return Some((range.clone(), F::zero()));
        }
        // The rule expands about the centre, so that must be an order of this face.
        let is_order = pairs.levels[Y].hi() < pairs.levels[Z].lo()
            && self.remainder.holds(&centre.extent(self.candidates));
        let Some(v_slope) = self.slope.slope(range).filter(|_| is_order) else {
            return Some((range.clone(), F::of(f64::INFINITY)));
        };
        let across = self.gradient(&centre.with(side, range.clone())).partials[index].clone();
        let at_centre = self.gradient(&centre).partials[index].clone();
        let need = tactics::need(range, &across, &at_centre);
        let step = || {
            let curvature = self.remainder.curvature(&pairs.extent(self.candidates))?;
            let pull = curvature.mixed?.mul(&pairs.levels[other].sub(&centre.levels[other]));
            at_centre.add(&pull).div(&curvature.along[index].as_ref()?.add(&signed(side, &v_slope)))
        };
        let narrowed = step().map_or(Some(range.clone()), |step| {
            range.intersection(&centre.levels[index].sub(&step))
        });
        Some((narrowed?, need))
    }

    /// How much it would help to cut y, on a break.
    fn need_along_break(&self, pairs: &Pairs<F>, gradient: &Gradient<F>) -> F {
        let (y, rate) = (&pairs.levels[Y], |gradient: &Gradient<F>| {
            gradient.partials[Y].add(&gradient.partials[Z])
        });
        if pairs.in_stretch != [false; 2] || !(*y.lo() < y.mid() && y.mid() < *y.hi()) {
            return F::zero();
        }
        match self.on_face(&pairs.with(Side::Left, Interval::point(&y.mid()))) {
            Some(centre) => tactics::need(y, &rate(gradient), &rate(&self.gradient(&centre))),
            None => y.width(),
        }
    }

    /// Tests a box once. Gives it, narrowed, with the next move; or `None` if it is dropped.
    fn examine(&self, pairs: &Pairs<F>) -> Option<(Pairs<F>, Move)> {
        let gradient = self.gradient(pairs);
        if self.can_descend(pairs, &gradient)
            || self.is_positive(pairs, &gradient, self.trial)
            || self.remainder.is_coupled && self.is_steep(pairs, &gradient)
        {
            return None;
        }
        let (y, mut need_y) = self.narrow(pairs, Side::Left)?;
        let (z, need_z) = self.narrow(pairs, Side::Right)?;
        if self.remainder.freedom == Freedom::Together {
            need_y = self.need_along_break(pairs, &gradient);
        }
        let narrowed = Pairs { levels: [y, z], in_stretch: pairs.in_stretch };
        let next = tactics::next(&pairs.levels, &narrowed.levels, &[need_y, need_z]);
        Some((narrowed, next))
    }

    /// Lemma 1: the parts of `boxes` that may hold a pair at which Phi_L is least and not positive.
    pub fn sift(&self, setting: &Setting, boxes: Vec<Pairs<F>>) -> Sifted<F> {
        let options = &setting.context.options;
        let (mut waiting, mut survivors) = (boxes, Vec::new());
        for _ in 0..budgets::sieve_boxes(options, setting.has_ranges()) {
            let Some(pairs) = waiting.pop_if(|_| !options.out_of_time()) else { break };
            let Some(pairs) = self.on_face(&pairs) else { continue };
            match self.examine(&pairs) {
                None => {}
                Some((narrowed, Move::Keep)) => survivors.push(narrowed),
                Some((narrowed, Move::Again)) => waiting.push(narrowed),
                Some((narrowed, Move::Cut(side))) => {
                    let cut = self.centre(&pairs).levels[side as usize].lo().clone();
                    waiting.extend(halves(narrowed, side, cut));
                }
            }
        }
        let is_complete = waiting.is_empty();
        survivors.extend(waiting);
        Sifted { survivors, is_complete }
    }
}

/// Whether Phi is positive for every order up to the size `small`, given E and v.
fn small_orders_lose<F: Float>(fixed: &Interval<F>, slope: &Interval<F>, small: &F) -> bool {
    small.is_positive()
        && fixed.add(&slope.mul(&Interval::new(F::zero(), small.clone()))).certainly_positive()
}

/// The two sides of a cut through a box; or the box, if the cut misses it.
fn halves<F: Float>(pairs: Pairs<F>, side: Side, cut: F) -> Vec<Pairs<F>> {
    let levels = &pairs.levels[side as usize];
    if !(*levels.lo() < cut && cut < *levels.hi()) {
        return vec![pairs];
    }
    let (below, above) =
        (Interval::new(levels.lo().clone(), cut.clone()), Interval::new(cut, levels.hi().clone()));
    vec![pairs.with(side, below), pairs.with(side, above)]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No model gets here, since the tactic names a size that passes.
    #[test]
    fn a_size_counts_as_small_only_if_no_such_order_gains_its_fixed_cost() {
        let (fixed, slope) = (Interval::new(1.0, 2.0), Interval::new(-4.0, 9.0));
        let passes =
            [-1.0, 0.0, 0.24, 0.25, 1.0].map(|small| small_orders_lose(&fixed, &slope, &small));
        assert_eq!(passes, [false, false, true, false, false]);
    }
}
