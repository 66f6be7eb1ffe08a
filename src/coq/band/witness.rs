//! A floor and a ceiling, with all that their other hypotheses need.

use rug::Rational;

use super::function::Function;
use super::search::find;
use super::setting::{Moves, Setting, Targets};
use super::wing::Bound;
use crate::coq::Refusal;
use crate::coq::domain::{Domain, Side, short};
use crate::coq::formula::Formula;
use crate::coq::problem::decimal_unit;
use crate::coq::sweep::{Heights, Level, Outline, Stretch, Strip};

pub struct Floor {
    pub phi: Function,
    /// For the moves away from each side to a free target.
    pub stretches: [Vec<(Stretch, Level)>; 2],
    /// Above phi plus the base price.
    pub top: Rational,
    /// The factor by which the running cost pays for a base price, if there is one.
    pub payment: Option<Rational>,
}

pub struct Ceiling {
    pub psi: Function,
    /// Below psi and the running cost, where the band waits.
    pub bottom: Rational,
}

/// At least the size of a function plus `slope` x, on its panels and on each tail in the direction of `sign`.
fn extent(function: &Function, slope: &Rational, sign: i32) -> f64 {
    let on_panels = function.spline.0.iter().map(|piece| {
        let level = piece.l.to_f64().abs().max(piece.r.to_f64().abs());
        piece.coefficients.iter().map(|c| c.abs()).sum::<f64>() + slope.to_f64().abs() * level
    });
    let on_tails = function.wings.iter().flat_map(|wing| &wing.tail).map(|(tail, rise)| {
        let line = Formula::Line(-Rational::from(slope * &tail.edge), slope.clone());
        tail.cell().size(&(rise + &line).times(&sign.into())).hi
    });
    4.0 * (function.height.to_f64().abs()
        + on_panels.fold(0.0, f64::max)
        + on_tails.filter(|hi| hi.is_finite()).map(|hi| hi.max(0.0)).sum::<f64>())
}

/// Lets a trough beside a tail reach just into it. Coq would otherwise ask for the sign of the panel's
/// slope at its edge, where that may be exactly zero.
fn reach_into_tails(stretches: &mut [(Stretch, Level)], phi: &Function) {
    let Some(last) = stretches.len().checked_sub(2) else { return };
    for (side, boundary, inner) in [(Side::Left, 0, 1), (Side::Right, last, last)] {
        let is_trough = matches!(stretches[inner].0, Stretch::Trough { .. });
        if let Some((tail, _)) = phi.wings[side as usize].tail.as_ref().filter(|_| is_trough) {
            let step = short(1e-14 * tail.length().to_f64()) * side.direction();
            stretches[boundary].1 = Level::At(step + &tail.edge);
        }
    }
}

/// Hypothesis 2, for the moves away from a side.
fn stretches(
    setting: &Setting,
    phi: &Function,
    side: Side,
    moves: &Moves,
) -> Option<Vec<(Stretch, Level)>> {
    let (setup, price) = match &moves.targets {
        Targets::Free { setup, price, .. } => (setup, price),
        // This also refuses a barrier at the target, which the statement does not cover.
        Targets::Only(target) => {
            let levels = phi
                .spline
                .0
                .iter()
                .flat_map(|piece| (0..=32).map(|k| piece.half() * k / 16u32 + &piece.l));
            let loses = |y: Rational| moves.cost_of(&y, target) + phi.value(target) > phi.value(&y);
            return levels.filter(|y| y > target).chain([target.clone()]).all(loses).then(Vec::new);
        }
    };
    let fixed = moves.fixed_cost(&setting.domain.centre);
    let is_jump = phi.actions[side as usize].as_ref().is_some_and(|action| action.y != action.z);
    let budget = if is_jump { phi.slacks[side as usize] } else { 1e-6 * fixed };
    let tails = phi
        .wings
        .each_ref()
        .map(|wing| Some((&wing.tail.as_ref()?.0, wing.lifts[side as usize].as_ref()?)));
    let strip = match tails[Side::Right as usize] {
        Some(_) => Strip::Beyond(f64::NEG_INFINITY),
        None => Strip::UpTo(phi.spline.0.len() as f64),
    };
    let negated = phi.spline.negated();
    let outline = Outline { setup, price, centre: &setting.domain.centre, budget, tails };
    let heights = Heights::new(outline, if side == Side::Left { &phi.spline } else { &negated });
    let mut sweep = heights.sweep(&strip, 0.0);
    reach_into_tails(&mut sweep.stretches, phi);
    (sweep.alpha <= 0.0 && heights.suffices(&strip, &sweep, 0.0)).then_some(sweep.stretches)
}

/// The hypotheses of Lemma 2 on the base price.
fn payment(setting: &Setting) -> Option<Rational> {
    let (domain, given, base) = (&setting.domain, &setting.coefficients, &setting.base);
    let line = Formula::Line(0.into(), base.clone());
    let covers_base =
        |side: Side| match setting.moves[side as usize].as_ref().map(|moves| &moves.targets) {
            Some(Targets::Free { setup, price, .. }) => {
                domain.is_rising(&(price + &line.times(&side.direction().into())))
                    && domain.is_nonnegative(setup)
            }
            Some(Targets::Only(_)) => false,
            None => true,
        };
    (setting.ends.iter().all(|end| end.level.is_none()) && Side::BOTH.into_iter().all(covers_base))
        .then_some(())?;
    let paid = &(&line.abs() + &given.drift.times(base).abs())
        + &given.variance.times(&base.clone().square());
    let paying = &Formula::number(1) + &given.holding.max(&Formula::number(0));
    let mut factors = (0..16).map(|k| decimal_unit(1.5 * 100f64.powi(k)));
    factors.find(|factor| domain.is_nonnegative(&(&paying.times(factor) - &paid)))
}

pub fn floor(setting: &Setting) -> Result<Floor, Refusal> {
    let unpaid = Refusal::Unshown(
        "moves earn without limit, and the running cost is not shown to outgrow that",
    );
    let payment = (setting.base != 0).then(|| payment(setting).ok_or(unpaid)).transpose()?;
    find(setting, Bound::Floor, |phi| {
        let [up, down] = Side::BOTH.map(|side| {
            let moves = setting.moves[side as usize].as_ref();
            moves.map_or(Some(Vec::new()), |moves| stretches(setting, &phi, side, moves))
        });
        let top = short(extent(&phi, &setting.base, 1));
        Some(Floor { stretches: [up?, down?], top, payment: payment.clone(), phi })
    })
}

pub fn ceiling(setting: &Setting) -> Result<Ceiling, Refusal> {
    find(setting, Bound::Ceiling, |psi| {
        let edge = |side: usize| {
            psi.actions[side]
                .as_ref()
                .map(|action| action.y.clone())
                .or(setting.domain.ends[side].clone())
        };
        let waiting = Domain::between([edge(0), edge(1)]);
        let depth = extent(&psi, &Rational::new(), -1) + setting.annuity();
        let mut bottoms = (0..8).map(|k| -short(depth * 1e3f64.powi(k)));
        let bottom = bottoms.find(|bottom| {
            waiting.is_nonnegative(&(&setting.coefficients.holding - &Formula::number(bottom)))
        })?;
        Some(Ceiling { psi, bottom })
    })
}
