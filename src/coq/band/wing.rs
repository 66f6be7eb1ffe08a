//! What a floor or a ceiling is beyond its last panel: a formula out to the end, or nothing.

use rug::Rational;

use super::setting::{Moves, Rule, Setting, Targets};
use crate::coq::domain::{Side, Tail, short};
use crate::coq::formula::{Formula, exact};
use crate::coq::tails::{Lift, Slope};

#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Floor,
    Ceiling,
}

impl Bound {
    /// The sign of its residual.
    pub fn sign(self) -> i32 {
        if self == Self::Floor { 1 } else { -1 }
    }

    /// What the cost is held against.
    pub fn level(self, setting: &Setting) -> &Rational {
        if self == Self::Floor { &setting.lower } else { &setting.upper }
    }
}

/// The function at the outer edge of its panels.
pub struct Edge {
    pub side: Side,
    pub x: Rational,
    pub value: f64,
    pub slope: Rational,
}

#[derive(Default)]
pub struct Wing {
    /// With the function's rise from the edge. `None` if the panels reach the end, or if nothing is
    /// claimed beyond them.
    pub tail: Option<(Tail, Formula)>,
    /// Of a floor with a tail: for the moves up, and for those down.
    pub lifts: [Option<Lift>; 2],
    /// Where the end reflects: a level beyond which the slope does what that asks.
    pub reflecting: Option<Rational>,
}

/// The slopes to try on a tail. Each starts from the edge's.
fn slopes(setting: &Setting, bound: Bound, tail: &Tail, slope: &Rational) -> Vec<Slope> {
    let orders: &[(i32, u32)] = match bound {
        Bound::Floor => {
            &[(2, 1), (8, 1), (1, 1), (-1, 4), (-1, 2), (-3, 4), (-7, 8), (-1, 1), (-2, 1)]
        }
        Bound::Ceiling => &[(-1, 1), (-2, 1), (-3, 1), (-5, 1), (-9, 1), (-1, 2), (-7, 8), (1, 1)],
    };
    let line = Slope { base: slope.clone(), ..Slope::power(0.0, 0.into()) };
    let power =
        |order: Rational| Slope { base: Rational::new(), factor: slope.clone(), order, rate: None };
    let growth = tail.cell().distance().rate(&setting.coefficients.holding);
    let exponential = (bound == Bound::Ceiling && !tail.is_finite && growth > 0)
        .then(|| Slope { rate: Some(growth * tail.side.direction()), ..power(0.into()) });
    // Coq sees that a floor cancels the base price only where both are lines.
    let may_curve = *slope != 0 && (bound == Bound::Ceiling || setting.base == 0);
    let curved = orders.iter().map(|order| power((*order).into())).chain(exponential);
    [line].into_iter().chain(curved.filter(|_| may_curve)).collect()
}

impl Wing {
    /// What hypothesis 3 needs, or its mirror image for a ceiling, of a function with this `value` at the
    /// end. `below` looks for a level beyond which the outward slope stays on its side of a price.
    fn at_end(
        setting: &Setting,
        bound: Bound,
        side: Side,
        value: f64,
        below: &dyn Fn(f64) -> Option<Rational>,
    ) -> Option<Self> {
        let is_under =
            |value: f64, cost: f64| f64::from(bound.sign()) * (cost - value) > 1e-13 * value.abs();
        let annuity =
            if setting.rate > 0.0 { setting.rate * value } else { bound.level(setting).to_f64() };
        let mut wing = Self::default();
        for rule in &setting.ends[side as usize].rules {
            match *rule {
                Rule::Stops(cost) => is_under(value, cost).then_some(())?,
                Rule::Holds(rate) => is_under(annuity, rate).then_some(())?,
                Rule::Reflects(price) => wing.reflecting = Some(below(price)?),
            }
        }
        Some(wing)
    }

    /// Where the panels reach the end.
    pub fn without_tail(setting: &Setting, bound: Bound, edge: &Edge) -> Option<Self> {
        let outward = edge.slope.to_f64() * f64::from(edge.side.direction());
        let below = |price: f64| {
            let is_clear = f64::from(bound.sign()) * (price - outward) > 1e-11 * price.abs();
            is_clear.then(|| &edge.x - short(1e-13 * setting.size) * edge.side.direction())
        };
        Self::at_end(setting, bound, edge.side, edge.value, &below)
    }

    /// A formula that goes on from the edge. `target` is the function's value at a fixed target.
    pub fn with_tail(setting: &Setting, bound: Bound, edge: &Edge, target: f64) -> Option<Self> {
        let tail = setting.domain.tail(edge.side, &edge.x)?;
        let (sign, direction) = (Rational::from(bound.sign()), edge.side.direction());
        let end = setting.ends[edge.side as usize].level.as_ref();
        slopes(setting, bound, &tail, &edge.slope).into_iter().find_map(|slope| {
            let (rise, v) = (slope.rise(&tail), slope.formula(&tail));
            let f = &rise + &Formula::number(exact(edge.value));
            let has_limit = slope.rate.is_none() && tail.is_integrable(&slope.order);
            let net = if bound == Bound::Floor {
                &edge.slope + setting.base.clone()
            } else {
                edge.slope.clone()
            };
            let is_bounded = has_limit || (end.is_none() && net * direction * &sign <= 0);
            let residual = setting.residual(&f, bound.level(setting)).times(&sign);
            (is_bounded && tail.is_nonnegative(&residual)).then_some(())?;

            let below = |price: f64| {
                let room =
                    (&Formula::number(exact(price)) - &v.times(&direction.into())).times(&sign);
                let mut parts = [1, 4, 16, 40].into_iter().map(|halvings| tail.shrunk(halvings));
                parts.find(|part| part.is_nonnegative(&room)).map(|part| part.edge)
            };
            let mut wing =
                Self::at_end(setting, bound, edge.side, end.map_or(0.0, |x| f.value(x)), &below)?;
            let moves =
                Side::BOTH.into_iter().zip(&setting.moves).filter(|_| bound == Bound::Floor);
            for (from, moves) in moves.filter_map(|(from, moves)| Some((from, moves.as_ref()?))) {
                wing.lifts[from as usize] = Some(no_gain(moves, from, &tail, &f, target)?);
            }
            Some(Self { tail: Some((tail.clone(), rise)), ..wing })
        })
    }
}

/// Hypothesis 2 on a tail, for the moves away from the side `from`.
fn no_gain(moves: &Moves, from: Side, tail: &Tail, phi: &Formula, target: f64) -> Option<Lift> {
    match &moves.targets {
        Targets::Free { price, .. } => {
            let v = phi.derivative().times(&(-from.direction()).into());
            Lift::find(tail, &v, &price.derivative(), moves.fixed_cost(&tail.edge) / 16.0)
        }
        Targets::Only(_) => {
            let loss = &Formula::number(exact(target)) - &(phi + &moves.leaving);
            (tail.side == Side::Left || tail.is_nonnegative(&loss)).then(Lift::none)
        }
    }
}
