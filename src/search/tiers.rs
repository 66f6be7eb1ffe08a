//! The best pair under a tariff: on each break, and inside each tier.

use std::rc::Rc;

use super::rough_f::{Pair, Part, Remainder, RoughF};
use super::{LEFT, RIGHT};
use crate::expr::Expr;
use crate::kernel::control::optimum::faces;
use crate::kernel::control::optimum::setting::Setting;
use crate::kernel::control::tariff::{Face, Sizes};
use crate::number::{Float, Interval};

/// The most breaks that are looked at while a mesh grows, and the most that are polished.
const WATCHED: usize = 8;
const POLISHED: usize = 6;

/// The orders of one size.
pub struct Break<F> {
    size: F,
    remainder: Rc<Remainder<F>>,
}

fn remainder<F: Float>(setting: &Setting, face: &Face) -> Rc<Remainder<F>> {
    Remainder::new(setting, &face.coupled, &Expr::int(0))
}

fn breaks<F: Float>(setting: &Setting, faces: &[Face]) -> impl Iterator<Item = Break<F>> {
    faces.iter().filter_map(|face| match &face.sizes {
        Some(Sizes::Break(size)) => Some(Break {
            size: setting.context.ranges.enclose::<F>(size)?.mid(),
            remainder: remainder(setting, face),
        }),
        _ => None,
    })
}

/// The smallest sizes on which an order may be placed exactly.
pub fn first_breaks<F: Float>(setting: &Setting) -> Vec<Break<F>> {
    let brackets = setting.tariff.iter().flat_map(|tariff| &tariff.brackets);
    let faces: Vec<Face> = brackets.filter_map(|bracket| bracket.attained_face()).collect();
    breaks(setting, &faces).take(WATCHED).collect()
}

impl<F: Float> Break<F> {
    /// The order from `y`, if it ends in the mesh.
    fn order_from(&self, rough_f: &RoughF<F>, y: &F, ends: [bool; 2]) -> Option<Pair<F>> {
        let (span, z) = (rough_f.span(), y.add(&self.size));
        let z = if ends[RIGHT] { span.hi().clone() } else { z };
        let pair = Pair {
            levels: [y.clone(), z.clone()],
            ends,
            cost: F::zero(),
            remainder: self.remainder.clone(),
        };
        (span.lo() <= y && *y < z && z <= *span.hi())
            .then(|| rough_f.priced(pair))
            .filter(|pair| pair.cost.is_finite())
    }

    /// The cheapest order that starts at one of `levels`, or touches an end that is a candidate.
    pub fn best_from(&self, rough_f: &RoughF<F>, levels: &[F]) -> Option<Pair<F>> {
        let span = rough_f.span();
        let to_end = || {
            rough_f.ends[RIGHT]
                .as_ref()
                .and_then(|_| self.order_from(rough_f, &span.hi().sub(&self.size), [false, true]))
        };
        match &rough_f.only_target {
            Some(target) if target.is_finite() => {
                return self.order_from(rough_f, &target.sub(&self.size), [false; 2]);
            }
            Some(_) => return to_end(),
            None => {}
        }
        let inside = levels.iter().filter_map(|y| self.order_from(rough_f, y, [false; 2]));
        let from_end = rough_f.ends[LEFT]
            .as_ref()
            .and_then(|_| self.order_from(rough_f, span.lo(), [true, false]));
        // At a tie an end wins, since the mesh stops just short of it.
        from_end.into_iter().chain(to_end()).chain(inside).reduce(cheaper)
    }

    /// Slides a pair along the break to where Phi is stationary, until its cost stops falling.
    fn settled(&self, rough_f: &RoughF<F>, mut pair: Pair<F>, tolerance: &F) -> Pair<F> {
        if rough_f.only_target.is_some() {
            return pair;
        }
        let span = rough_f.span();
        let (lowest, highest) = (span.lo().clone(), span.hi().sub(&self.size));
        for _ in 0..20 + F::bits() / 8 {
            let slope = |y: &F| {
                let z = y.add(&self.size);
                let [v_y, v_z] = [y, &z].map(|x| {
                    let [cost, time] = rough_f.rates(x);
                    cost.sub(&pair.cost.mul(&time))
                });
                self.remainder
                    .at(Part::SlopeInY, y, &z)
                    .add(&self.remainder.at(Part::SlopeInZ, y, &z))
                    .add(&v_z)
                    .sub(&v_y)
            };
            let mut near = pair.y().greater(&lowest).lesser(&highest);
            let rises = slope(&near).is_positive();
            let (mut step, mut far) =
                (self.size.times(if rises { -1e-3 } else { 1e-3 }), near.clone());
            for _ in 0..200 {
                far = near.add(&step).greater(&lowest).lesser(&highest);
                if far == near || slope(&far).is_positive() != rises {
                    break;
                }
                (near, step) = (far.clone(), step.times(2.0));
            }
            for _ in 0..F::bits() * 2 / 3 {
                let middle = near.add(&far).times(0.5);
                if slope(&middle).is_positive() == rises { near = middle } else { far = middle }
            }
            let Some(next) =
                self.order_from(rough_f, &near, [false; 2]).filter(|next| next.cost < pair.cost)
            else {
                break;
            };
            let is_settled = pair.cost.sub(&next.cost) <= pair.cost.abs().mul(tolerance);
            pair = next;
            if is_settled {
                break;
            }
        }
        pair
    }
}

fn cheaper<F: Float>(a: Pair<F>, b: Pair<F>) -> Pair<F> {
    if b.cost < a.cost { b } else { a }
}

/// Improves the best pair on every face that comes near it.
pub fn polish<F: Float>(rough_f: &mut RoughF<F>, setting: &Setting, tolerance: &F) {
    let size = |best: &Pair<F>| best.size().times(3.1);
    let bound = rough_f.best.as_ref().map_or_else(|| rough_f.span().width(), size);
    let Some(faces) = faces::up_to(setting, &bound) else { return };
    let mut on_breaks: Vec<(Break<F>, Pair<F>)> = breaks(setting, &faces)
        .filter_map(|on_break| {
            on_break.best_from(rough_f, &rough_f.levels).map(|pair| (on_break, pair))
        })
        .collect();
    on_breaks.sort_by(|a, b| a.1.cost.approx().total_cmp(&b.1.cost.approx()));
    let settled = on_breaks
        .into_iter()
        .take(POLISHED)
        .map(|(on_break, pair)| on_break.settled(rough_f, pair, tolerance));
    let starts: Vec<Pair<F>> = settled.chain(rough_f.best.clone()).collect();
    let mut found = starts.clone();
    for face in &faces {
        let Some(Sizes::Tier(sizes)) = &face.sizes else { continue };
        let sizes = sizes.outer::<F>(&setting.context.ranges.centres());
        let holds = |pair: &Pair<F>, slack: f64| {
            let size = pair.size();
            sizes.intersection(&Interval::ball(&size, &size.abs().times(slack))).is_some()
        };
        let nearby: Vec<&Pair<F>> = starts.iter().filter(|start| holds(start, 1e-6)).collect();
        let on_tier = (!nearby.is_empty()).then(|| remainder(setting, face));
        for (start, remainder) in nearby.into_iter().zip(on_tier.iter().cycle()) {
            let start = rough_f.priced(Pair { remainder: remainder.clone(), ..start.clone() });
            let freed = Pair { ends: [false; 2], ..start.clone() };
            let is_held = start.ends != [false; 2] && rough_f.only_target.is_none();
            let both = is_held.then(|| rough_f.priced(freed)).into_iter().chain([start]);
            found.extend(
                both.map(|start| rough_f.settled(start, tolerance)).filter(|pair| holds(pair, 0.0)),
            );
        }
    }
    found.into_iter().for_each(|pair| rough_f.keep_if_better(pair));
}
