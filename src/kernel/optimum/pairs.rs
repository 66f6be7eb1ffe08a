//! Branch and bound over pairs: where can Phi_L have a minimum that is not positive?

use super::Setting;
use super::landscape::{Landscape, Pairs};
use crate::kernel::profile::Profile;
use crate::number::{Float, Interval, Signs};

pub struct Sieve<'a, F> {
    pub land: &'a Landscape<F>,
    level: Interval<F>,
    /// v, for every L in `level`.
    pub slope: Profile<F>,
}

/// Phi's derivatives in y and z on a box, and the ranges of v behind them.
pub struct Gradient<F> {
    pub partials: [Interval<F>; 2],
    slopes: [Interval<F>; 2],
}

/// v enters Phi_y with a minus sign and Phi_z with a plus.
pub fn signed<F: Float>(side: usize, value: &Interval<F>) -> Interval<F> {
    if side == 0 { value.neg() } else { value.clone() }
}

impl<'a, F: Float> Sieve<'a, F> {
    pub fn new(land: &'a Landscape<F>, level: &Interval<F>) -> Self {
        Self { land, level: level.clone(), slope: land.slope(level) }
    }

    /// Where a box is cut, and the point about which it is expanded.
    pub fn centre(&self, pairs: &Pairs<F>) -> [F; 2] {
        pairs
            .levels
            .each_ref()
            .map(|levels| self.slope.inner_edge(levels).unwrap_or_else(|| levels.mid()))
    }

    fn partials(
        &self,
        levels: [&Interval<F>; 2],
        slopes: &[Interval<F>; 2],
        at_left: bool,
    ) -> [Interval<F>; 2] {
        let own = self.land.remainder[1].values(&self.land.variables(levels, at_left));
        [0, 1].map(|side| {
            own[side]
                .as_ref()
                .map_or_else(Interval::entire, |own| own.add(&signed(side, &slopes[side])))
        })
    }

    pub fn gradient(&self, pairs: &Pairs<F>) -> Gradient<F> {
        let slopes = [0, 1].map(|side| match &self.land.ends[side] {
            Some(end) if pairs.ends[side] => end.slope.clone().unwrap_or_else(Interval::entire),
            _ => self.slope.range(&pairs.levels[side]),
        });
        Gradient {
            partials: self.partials(pairs.levels.each_ref(), &slopes, pairs.ends[0]),
            slopes,
        }
    }

    /// Whether Phi_L is positive on the box for every L in `level`, which lies within the sieve's.
    pub fn is_positive(
        &self,
        pairs: &Pairs<F>,
        gradient: &Gradient<F>,
        level: &Interval<F>,
    ) -> bool {
        let (land, [y, z]) = (self.land, &pairs.levels);
        let combined = |[cost, time]: [Interval<F>; 2]| cost.sub(&time.mul(level));
        let remainder = land.remainder_on([y, z], pairs.ends[0]);
        if y.hi() > z.lo() {
            let hull = y.hull(z);
            let between = self.slope.range(&hull).mul(&Interval::new(F::zero(), hull.width()));
            return remainder.add(&between).certainly_positive();
        }
        let centre = self.centre(pairs);
        let points = centre.each_ref().map(Interval::point);
        let base = combined(land.totals(centre.each_ref(), pairs.ends));
        let moved = |start: Interval<F>, rates: [Interval<F>; 2]| {
            let free = (0..2).filter(|side| !pairs.ends[*side]);
            free.fold(start.add(&base), |sum, side| {
                sum.add(&rates[side].mul(&pairs.levels[side].sub(&points[side])))
            })
        };
        moved(remainder, [0, 1].map(|side| signed(side, &gradient.slopes[side])))
            .certainly_positive()
            || moved(land.remainder_on(points.each_ref(), pairs.ends[0]), gradient.partials.clone())
                .certainly_positive()
    }

    /// Whether a box that reaches the diagonal holds only orders too small to gain their fixed
    /// cost, and others at which Phi has a slope. The slope of N may be unbounded on the diagonal.
    fn is_steep(&self, Pairs { levels: [y, z], ends }: &Pairs<F>, gradient: &Gradient<F>) -> bool {
        if *ends != [false; 2] || y.certainly_below(z) {
            return false;
        }
        let (fixed, slope) = (self.land.remainder_on([y, z], false), self.slope.range(&y.hull(z)));
        let least = fixed.lo().div(&slope.magnitude()).times(0.5);
        let mut variables = self.land.variables([y, z], false);
        let is_dear = || fixed.add(&slope.mul(&Interval::new(F::zero(), least.clone())));
        if !(least.is_positive() && least < *variables[3].hi() && is_dear().certainly_positive()) {
            return false;
        }
        variables[3] = Interval::new(least, variables[3].hi().clone());
        self.land.remainder[1].values(&variables).iter().enumerate().any(|(side, own)| {
            let whole = own.as_ref().map(|own| own.add(&signed(side, &gradient.slopes[side])));
            whole.is_some_and(|whole| whole.signs().is_strict())
        })
    }

    /// Narrows one side of a box by Newton's rule. `None` where it holds no stationary point.
    /// Also gives how much of the partial derivative's spread is due to that side's width, or
    /// zero if cutting it would not help.
    fn narrow(
        &self,
        pairs: &Pairs<F>,
        side: usize,
        gradient: &Gradient<F>,
    ) -> Option<(Interval<F>, F)> {
        let (own, other) = (&pairs.levels[side], &pairs.levels[1 - side]);
        let centre = self.centre(pairs);
        if pairs.ends[side] || !(own.lo() < &centre[side] && &centre[side] < own.hi()) {
            return Some((own.clone(), F::zero()));
        }
        let Some(slope) =
            self.slope.slope(own).filter(|_| pairs.levels[0].hi() < pairs.levels[1].lo())
        else {
            return Some((own.clone(), F::of(f64::INFINITY)));
        };
        let points = centre.each_ref().map(Interval::point);
        let mut slopes = gradient.slopes.clone();
        let mut line = points.each_ref();
        line[side] = own;
        let spread = self.partials(line, &slopes, pairs.ends[0])[side].width();
        slopes[side] = self.slope.range(&points[side]);
        let at_centre = self.partials(points.each_ref(), &slopes, pairs.ends[0])[side].clone();
        let need = if spread > at_centre.width().times(3.0) {
            spread.mul(&own.width())
        } else {
            F::zero()
        };
        let (second, kinked) = self.land.remainder[2]
            .values_and_kinks(&self.land.variables(pairs.levels.each_ref(), pairs.ends[0]));
        let smooth = !kinked
            && !self.land.remainder[1]
                .values_and_kinks(&self.land.variables(pairs.levels.each_ref(), pairs.ends[0]))
                .1;
        let step = second[side].as_ref().zip(second[2].as_ref()).filter(|_| smooth).and_then(
            |(curvature, mixed)| {
                at_centre
                    .add(&mixed.mul(&other.sub(&points[1 - side])))
                    .div(&curvature.add(&signed(side, &slope)))
            },
        );
        let narrowed =
            step.map_or(Some(own.clone()), |step| own.intersection(&points[side].sub(&step)))?;
        Some((narrowed, need))
    }

    /// The parts of the boxes in `stack` that may hold a minimiser of Phi_L at which it is not
    /// positive, for some L in the sieve's level. Also whether the budget sufficed.
    pub fn survivors(&self, setting: &Setting, mut stack: Vec<Pairs<F>>) -> (Vec<Pairs<F>>, bool) {
        // With ranges, cutting the parameters is the cheaper cure.
        let options = &setting.context().options;
        let (mut kept, mut budget) =
            (Vec::new(), if setting.ranged { options.cells / 2 } else { options.cells * 4 });
        while budget > 0
            && !options.out_of_time()
            && let Some(mut pairs) = stack.pop()
        {
            budget -= 1;
            if pairs.levels[0].lo() >= pairs.levels[1].hi() && pairs.ends == [false; 2] {
                continue;
            }
            let gradient = self.gradient(&pairs);
            let moves = |side: usize| match gradient.partials[side].signs() {
                // In the left stretch a positive derivative leaves the end itself.
                Signs::POSITIVE => !pairs.ends[side],
                Signs::NEGATIVE => side == 0 || !pairs.ends[side],
                _ => false,
            };
            if moves(0) || moves(1) || self.is_positive(&pairs, &gradient, &self.level) {
                continue;
            }
            if !setting.split().is_separable() && self.is_steep(&pairs, &gradient) {
                continue;
            }
            let Some((y, need_y)) = self.narrow(&pairs, 0, &gradient) else { continue };
            let Some((z, need_z)) = self.narrow(&pairs, 1, &gradient) else { continue };
            let halved = [&y, &z]
                .into_iter()
                .zip(&pairs.levels)
                .any(|(new, old)| new.width() < old.width().times(0.5));
            let side =
                usize::from(if need_y == need_z { z.width() > y.width() } else { need_z > need_y });
            let cut = self.centre(&pairs)[side].clone();
            pairs.levels = [y, z];
            let own = pairs.levels[side].clone();
            if halved {
                stack.push(pairs);
            } else if need_y.is_zero() && need_z.is_zero() {
                kept.push(pairs);
            } else if own.lo() < &cut && &cut < own.hi() {
                for half in [
                    Interval::new(own.lo().clone(), cut.clone()),
                    Interval::new(cut, own.hi().clone()),
                ] {
                    pairs.levels[side] = half;
                    stack.push(pairs.clone());
                }
            } else {
                stack.push(pairs);
            }
        }
        let complete = stack.is_empty();
        kept.extend(stack);
        (kept, complete)
    }
}
