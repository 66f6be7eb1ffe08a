//! That the surviving boxes of one face hold one minimiser only. Lemmas 3 and 4 of
//! `proofs/optimum.md`.

use super::decision::Position;
use super::phi::{Freedom, Pairs};
use super::setting::Setting;
use super::sieve::{Sieve, signed};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative, tape};
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::analysis::profile::Profile;
use crate::kernel::analysis::regularity::{has_convex_kinks, non_increasing_off_kinks};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::index::{G0, Y, Z, ZETA};
use crate::kernel::basis::span::{Span, exact};
use crate::number::{Big, Float, Interval, Signs};

#[derive(Default)]
pub struct Uniqueness {
    pub is_unique: bool,
    /// If y* is shown to lie at a kink of Q: a span that holds that kink and no other.
    pub kink_at_y: Option<Interval<Big>>,
}

/// The hull Y x Z of the survivors.
struct Hull<'a, F> {
    setting: &'a Setting<'a>,
    sieve: &'a Sieve<'a, F>,
    pairs: Pairs<F>,
}

pub fn check<'b, F: Float>(
    setting: &Setting,
    sieve: &Sieve<F>,
    survivors: impl Iterator<Item = &'b Pairs<F>>,
    levels: &[Interval<Big>; 2],
    positions: [Position; 2],
) -> Uniqueness {
    let join = |a: Pairs<F>, b: Pairs<F>| Pairs {
        levels: [0, 1].map(|index| a.levels[index].hull(&b.levels[index])),
        in_stretch: [0, 1].map(|index| a.in_stretch[index] || b.in_stretch[index]),
    };
    let is_apart = |pairs: &Pairs<F>| pairs.levels[Y].certainly_below(&pairs.levels[Z]);
    let Some(pairs) = survivors.cloned().reduce(join).filter(is_apart) else {
        return Uniqueness::default();
    };
    let (hull, freedom) = (Hull { setting, sieve, pairs }, sieve.remainder.freedom);
    let is_convex =
        || hull.is_strictly_convex(freedom, &levels.each_ref().map(Interval::convert), positions);
    if !setting.split.is_separable() {
        return Uniqueness { is_unique: is_convex(), kink_at_y: None };
    }
    let has_one = |side: Side| hull.has_one_best_level(side, positions[side as usize]);
    let is_unique = has_one(Side::Left) && (freedom == Freedom::OrderPoint || has_one(Side::Right))
        || is_convex();
    let is_kinked = positions[Y] == Position::Inside && !hull.has_smooth_price(Side::Left);
    let kink_at_y = is_kinked.then(|| hull.only_stationary_kink(Side::Left)).flatten();
    Uniqueness { is_unique, kink_at_y: kink_at_y.map(|span| span.convert()) }
}

impl<F: Float> Hull<'_, F> {
    /// A function on one side's levels, with both values at any kink.
    fn on(&self, function: &OffKinks, side: Side) -> Option<Interval<F>> {
        let tape = tape(std::slice::from_ref(function), &self.setting.context.ranges);
        tape.value(0, &self.pairs.levels[side as usize])
    }

    /// The same, if it has no kink there.
    fn smoothly_on(&self, function: &OffKinks, side: Side) -> Option<Interval<F>> {
        let tape = tape(std::slice::from_ref(function), &self.setting.context.ranges);
        tape.smooth_value(&self.pairs.levels[side as usize])
    }

    /// Whether Q' on Y, or P' on Z, has no kink.
    fn has_smooth_price(&self, side: Side) -> bool {
        self.smoothly_on(&self.setting.price(side), side).is_some()
    }

    /// Lemma 3, for a separable cost.
    fn has_one_best_level(&self, side: Side, position: Position) -> bool {
        let r = self.setting.r(side);
        let is_strict =
            |range: Option<Interval<F>>| range.is_some_and(|range| range.signs().is_strict());
        match (position, self.has_smooth_price(side)) {
            // Case 1.
            (Position::AtEnd, _) => true,
            // Cases 2 and 3.
            (Position::Inside, true) => {
                is_strict(self.on(r, side).map(|r| r.sub(self.sieve.trial)))
                    || self.smoothly_on(r, side).is_some()
                        && is_strict(self.on(&derivative(r), side))
            }
            // Case 4.
            (Position::Either, true) => {
                side == Side::Left && self.is_concave_from_end() == Some(true)
            }
            // Case 5.
            (Position::Inside, false) => self.only_stationary_kink(side).is_some(),
            (Position::Either, false) => false,
        }
    }

    /// Whether r > F*, or r falls strictly, all the way from the left end to the top of Y.
    fn is_concave_from_end(&self) -> Option<bool> {
        let context = self.setting.context;
        let span = self.setting.domain().with(Side::Right, &exact(self.pairs.levels[Y].hi())?);
        let excess = self.setting.r(Side::Left) - exact(self.sieve.trial.hi())?;
        let keeps =
            |function: &OffKinks, sign| prove_off_kinks(context, function, &span, sign).holds();
        let falls = || {
            non_increasing_off_kinks(context, &excess, &span).holds()
                && keeps(&derivative(&excess), Signs::NEGATIVE)
        };
        Some(
            self.setting.has_continuous_price(Side::Left, &span)
                && (keeps(&excess, Signs::POSITIVE) || falls()),
        )
    }

    /// U', for every trial cost.
    fn slope_of_u(&self) -> Profile<F> {
        Profile::of(&self.sieve.mesh.panels, |panel| {
            panel.solutions[G0].sub(&panel.solutions[ZETA].scaled(self.sieve.trial))
        })
    }

    /// Some levels with a margin, if that lies inside the domain.
    fn around(&self, levels: &Interval<F>) -> Option<(Interval<F>, Span)> {
        let around = levels.add(&Interval::ball(&F::zero(), &levels.width()));
        let ends = [exact(around.lo())?, exact(around.hi())?];
        let is_inside =
            |end: &Expr| self.setting.domain().holds_point(&self.setting.context.ranges, end);
        (ends.iter().all(is_inside) && around.lo() < levels.lo() && levels.hi() < around.hi())
            .then(|| (around, Span::between(&ends[0], &ends[1])))
    }

    /// A span around one side's levels, if it has one kink of Q or P, and v or v~ has a strict sign
    /// on each side of that kink.
    fn only_stationary_kink(&self, side: Side) -> Option<Interval<F>> {
        let (context, levels) = (self.setting.context, &self.pairs.levels[side as usize]);
        let (slope_of_u, (around, span)) = (self.slope_of_u(), self.around(levels)?);
        let all = pieces(context, self.setting.split.side(side), &span);
        let branches: [&Expr; 2] = match all.as_slice() {
            [Piece::Open(_, left), Piece::Closed(spot, _), Piece::Open(_, right)]
                if spot.as_point().is_some() =>
            {
                [left, right]
            }
            [Piece::Open(..), Piece::Closed(_, Some(switch)), Piece::Open(..)] => {
                switch.sides.each_ref()
            }
            _ => return None,
        };
        let has_strict_slope = |branch: &Expr| {
            let price = self.smoothly_on(&derivative(branch), side);
            price.is_some_and(|price| price.add(&slope_of_u.range(levels)).signs().is_strict())
        };
        branches.into_iter().all(has_strict_slope).then_some(around)
    }

    /// A bound below on what the prices and U add to Phi_yy or Phi_zz on `levels`. It is the second
    /// derivative of -(Q + U) or of P + U, with U'' from the equation, if each kink is convex.
    fn bend(&self, side: Side, levels: &Interval<F>) -> Option<Interval<F>> {
        let (setting, process) = (self.setting, self.setting.process());
        let with_kinks = |function: OffKinks| {
            let (mut values, may_switch) = tape(&[function], &setting.context.ranges)
                .values_and_kinks(std::slice::from_ref(levels));
            Some((values.pop()??, may_switch))
        };
        let on = |function: OffKinks| Some(with_kinks(function)?.0);
        let price = setting.split.side(side) * Expr::int(side.direction());
        if with_kinks(derivative(&price))?.1 || with_kinks((&price).into())?.1 {
            has_convex_kinks(setting.context, &price, &self.around(levels)?.1)
                .holds()
                .then_some(())?;
        }
        let mut slope = self.slope_of_u().range(&self.pairs.levels[side as usize]);
        if let Some(beyond) = self.pairs.candidate(side, self.sieve.candidates) {
            slope = slope.hull(&beyond.slope.range.sub(&on(setting.price(Side::Left))?));
        }
        let [unit, source] = setting.loads().map(|load| on(process.source(load)));
        let of_u =
            on((&process.rate).into())?.mul(&slope).sub(&source?).add(&unit?.mul(self.sieve.trial));
        Some(on(derivative(derivative(&price)))?.add(&signed(side, &of_u)))
    }

    /// Lemma 4: whether Phi is strictly convex on `levels`, in the directions that the face and the
    /// ends leave free.
    fn is_strictly_convex(
        &self,
        freedom: Freedom,
        levels: &[Interval<F>; 2],
        positions: [Position; 2],
    ) -> bool {
        let curvature = self.sieve.remainder.curvature_of_v(&self.setting.context.ranges, levels);
        let along = |side: Side| {
            let of_v = curvature.as_ref()?.along[side as usize].as_ref()?;
            Some(of_v.add(&self.bend(side, &levels[side as usize])?))
        };
        let mixed = || curvature.as_ref()?.mixed.clone();
        let is_positive =
            |value: Option<Interval<F>>| value.is_some_and(|value| value.certainly_positive());
        let determinant =
            || Some(along(Side::Left)?.mul(&along(Side::Right)?).sub(&mixed()?.square()));
        let together =
            || Some(along(Side::Left)?.add(&along(Side::Right)?).add(&mixed()?.times(2.0)));
        match (freedom, positions.map(|position| position != Position::AtEnd)) {
            (Freedom::Both, [true, true]) => {
                is_positive(along(Side::Left)) && is_positive(determinant())
            }
            (Freedom::Both | Freedom::OrderPoint, [true, _]) => is_positive(along(Side::Left)),
            (Freedom::Both | Freedom::Target, [_, true]) => is_positive(along(Side::Right)),
            (Freedom::Together, [true, true]) => is_positive(together()),
            _ => true,
        }
    }
}
