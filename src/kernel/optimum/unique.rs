//! The proof that the surviving boxes hold one minimiser only.

use super::ends::Level;
use super::landscape::Pairs;
use super::pairs::{Sieve, signed};
use super::{Position, Setting};
use crate::expr::{Expr, Side, Tape, Var};
use crate::kernel::context::{Span, exact};
use crate::kernel::findings::{Enclosure, Verdict};
use crate::kernel::profile::Profile;
use crate::kernel::sign::{Piece, non_increasing, pieces, prove_between_kinks};
use crate::number::{Float, Interval, Signs};

struct Uniqueness<'a, F> {
    setting: &'a Setting<'a>,
    sieve: &'a Sieve<'a, F>,
    hull: Pairs<F>,
    cost: &'a Interval<F>,
}

pub fn verdict<F: Float>(
    setting: &Setting,
    sieve: &Sieve<F>,
    survivors: &[Pairs<F>],
    cost: &Interval<F>,
    positions: [Position; 2],
) -> Verdict {
    let join = |a: Pairs<F>, b: Pairs<F>| Pairs {
        levels: [0, 1].map(|side| a.levels[side].hull(&b.levels[side])),
        ends: [0, 1].map(|side| a.ends[side] || b.ends[side]),
    };
    let Some(hull) = survivors.iter().cloned().reduce(join) else {
        return Verdict::undecided("no pair survived");
    };
    let [y, z] = hull.levels.each_ref().map(|levels| Enclosure::of(levels, 7));
    let apart = hull.levels[0].certainly_below(&hull.levels[1]);
    let rule = Uniqueness { setting, sieve, hull, cost };
    let single = match setting.split().is_separable() {
        true => {
            apart
                && Side::BOTH.into_iter().all(|side| rule.is_single(side, positions[side as usize]))
        }
        false => apart && rule.is_convex(positions),
    };
    if single {
        return Verdict::proved("every other pair is strictly worse");
    }
    Verdict::undecided(format!(
        "pairs with y in [{}, {}] and z in [{}, {}] could not be told apart by cost; they may tie exactly, or need more --digits",
        y.0, y.1, z.0, z.1
    ))
}

impl<F: Float> Uniqueness<'_, F> {
    /// A formula on one side's levels, and whether a branch may switch there.
    fn on(&self, formula: &Expr, side: Side) -> (Option<Interval<F>>, bool) {
        let tape = Tape::new(std::slice::from_ref(formula), &self.setting.context().ranges);
        let (mut values, kinked) =
            tape.values_and_kinks(std::slice::from_ref(&self.hull.levels[side as usize]));
        (values.pop().flatten(), kinked)
    }

    fn is_smooth(&self, side: Side) -> bool {
        matches!(self.on(&self.setting.slope(side), side), (Some(_), false))
    }

    /// For a separable cost: whether one side has a single best level.
    fn is_single(&self, side: Side, position: Position) -> bool {
        let rest = &self.setting.rest[side as usize];
        match position {
            Position::AtEnd => true,
            Position::Either => {
                side == Side::Left
                    && self.is_smooth(side)
                    && self.is_concave_from_end().unwrap_or(false)
            }
            Position::Inside if !self.is_smooth(side) => {
                self.is_pinned_to_kink(side).unwrap_or(false)
            }
            Position::Inside => {
                let (value, kinked) = self.on(rest, side);
                let strict = |range: Option<Interval<F>>| {
                    range.is_some_and(|range| range.signs().is_strict())
                };
                strict(value.map(|value| value.sub(self.cost)))
                    || !kinked && strict(self.on(&rest.derivative(Var::X), side).0)
            }
        }
    }

    /// Whether r > F*, or r falls strictly, all the way from the left end. Then v passes from
    /// positive to negative once at most.
    fn is_concave_from_end(&self) -> Option<bool> {
        let span =
            self.setting.process().domain.with(Side::Right, &exact(self.hull.levels[0].hi())?);
        let excess = &self.setting.rest[0] - Level::between(self.cost)?.hi;
        let (context, slope) = (self.setting.context(), excess.derivative(Var::X));
        let keeps =
            |formula: &Expr, sign| prove_between_kinks(context, formula, &span, sign).holds();
        Some(
            keeps(&excess, Signs::POSITIVE)
                || non_increasing(context, &excess, &span).holds()
                    && keeps(&slope, Signs::NEGATIVE),
        )
    }

    /// Whether the only stationary level is a single kink of the ordering cost.
    fn is_pinned_to_kink(&self, side: Side) -> Option<bool> {
        let levels = &self.hull.levels[side as usize];
        let panels = self.sieve.land.panels.iter();
        let forms = panels.map(|panel| {
            (panel.span.clone(), panel.solutions[1].sub(&panel.solutions[0].scaled(self.cost)))
        });
        let running = Profile::new(forms.collect()).range(levels);
        let around = levels.add(&Interval::ball(&F::zero(), &levels.width()));
        let span = Span([Some(exact(around.lo())?), Some(exact(around.hi())?)]);
        let (context, domain) = (self.setting.context(), &self.setting.process().domain);
        span.0.iter().flatten().all(|end| domain.holds_point(context, end)).then_some(())?;
        let sides = match pieces(context, &self.setting.slope(side), &span).as_slice() {
            [Piece::Open(_, left), Piece::Closed(spot, _), Piece::Open(_, right)]
                if spot.as_point().is_some() =>
            {
                [left.clone(), right.clone()]
            }
            [Piece::Open(..), Piece::Closed(_, Some(switch)), Piece::Open(..)] => {
                switch.sides.clone()
            }
            _ => return None,
        };
        Some(sides.iter().all(|slope| matches!(self.on(slope, side), (Some(slope), false) if slope.add(&running).signs().is_strict())))
    }

    /// Phi_yy or Phi_zz, less E's part: the derivative of v, from its equation.
    fn curvature(&self, side: Side) -> Option<Interval<F>> {
        let process = self.setting.process();
        matches!(self.on(&self.setting.slope(Side::Left), side), (Some(_), false)).then_some(())?;
        let [rate, source, unit] = [
            process.rate.clone(),
            process.source(&self.setting.rest[0]),
            process.source(&Expr::int(1)),
        ]
        .map(|formula| self.on(&formula, side).0);
        let slope = self.sieve.slope.range(&self.hull.levels[side as usize]);
        Some(signed(side as usize, &rate?.mul(&slope).sub(&source?).add(&unit?.mul(self.cost))))
    }

    /// For a coupled cost: whether Phi is strictly convex on the hull of the survivors.
    fn is_convex(&self, positions: [Position; 2]) -> bool {
        let land = self.sieve.land;
        let variables = land.variables(self.hull.levels.each_ref(), self.hull.ends[0]);
        let (second, kinked) = land.remainder[2].values_and_kinks(&variables);
        let smooth = !kinked && !land.remainder[1].values_and_kinks(&variables).1;
        let diagonal = |side: Side| {
            Some(second[side as usize].as_ref()?.add(&self.curvature(side)?))
                .filter(Interval::certainly_positive)
        };
        let determinant = || {
            Some(
                diagonal(Side::Left)?
                    .mul(&diagonal(Side::Right)?)
                    .sub(&second[2].as_ref()?.square()),
            )
        };
        smooth
            && match positions {
                [Position::AtEnd, Position::Inside] => diagonal(Side::Right).is_some(),
                [Position::Inside, Position::Inside] => {
                    determinant().is_some_and(|value| value.certainly_positive())
                }
                _ => false,
            }
    }
}
