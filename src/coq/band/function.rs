//! A floor or a ceiling, as it was found.

use rug::Rational;

use super::setting::{Action, Setting};
use super::wing::{Bound, Wing};
use crate::coq::domain::Side;
use crate::coq::formula::Formula;
use crate::coq::panel::{Local, horner};
use crate::coq::spline::Spline;

pub struct Function {
    /// It is small near the centre. The function is that, with its tails, plus the height.
    pub spline: Spline,
    pub height: Rational,
    pub wings: [Wing; 2],
    /// The band's levels, moved off each end that a panel cannot reach.
    pub actions: [Option<Action>; 2],
    /// How much each side's equation is missed by.
    pub slacks: [f64; 2],
}

impl Function {
    /// The formula on a side's tail.
    pub fn tail(&self, side: Side) -> Option<Formula> {
        let (_, rise) = self.wings[side as usize].tail.as_ref()?;
        Some(if side == Side::Left {
            self.spline.continued_left(rise)
        } else {
            self.spline.continued_right(rise)
        })
    }

    pub fn value(&self, x: &Rational) -> f64 {
        let covers = |side: &Side| {
            let tail = self.wings[*side as usize].tail.as_ref();
            tail.is_some_and(|(tail, _)| Rational::from(x - &tail.edge) * side.direction() > 0)
        };
        let tail = Side::BOTH.into_iter().find(covers).and_then(|side| self.tail(side));
        tail.map_or_else(|| self.spline.value(x), |tail| tail.value(x)) + self.height.to_f64()
    }

    /// The side of the band that acts at `x` at once.
    pub fn acting(&self, x: &Rational) -> Option<(Side, &Action)> {
        let mut sides = Side::BOTH
            .into_iter()
            .filter_map(|side| Some((side, self.actions[side as usize].as_ref()?)));
        sides.find(|(side, action)| Rational::from(x - &action.y) * side.direction() > 0)
    }

    /// Whether the residual has its sign at some points of each panel.
    pub fn keeps_its_sign(&self, setting: &Setting, bound: Bound) -> bool {
        let (given, level) = (&setting.coefficients, bound.level(setting).to_f64());
        self.spline.0.iter().all(|piece| {
            let (local, h) = (Local::new(given, &piece.l, &piece.r), &piece.coefficients);
            let v: Vec<f64> =
                h.iter().zip(0..).skip(1).map(|(c, k)| c * f64::from(k) / local.half).collect();
            (-8..=8).map(|k| f64::from(k) / 8.0).all(|t| {
                let paid = if setting.rate > 0.0 {
                    setting.rate * (horner(h, t) + self.height.to_f64())
                } else {
                    level
                };
                f64::from(bound.sign()) * (local.running(&v, t) - paid) > 0.0
            })
        })
    }

    /// Whether it is on the right side of its level at the start.
    pub fn bounds_the_cost(&self, setting: &Setting, bound: Bound) -> bool {
        let Some(start) = &setting.start else { return true };
        let moved =
            self.acting(start).filter(|_| bound == Bound::Ceiling).and_then(|(side, action)| {
                Some(
                    setting.moves[side as usize].as_ref()?.cost_of(start, &action.z)
                        + self.value(&action.z),
                )
            });
        let cost = moved.unwrap_or_else(|| self.value(start));
        f64::from(bound.sign()) * (cost - bound.level(setting).to_f64()) > setting.margin / 64.0
    }
}
