//! The best pair under a tariff: on each break, and inside each tier.

use std::rc::Rc;

use super::terrain::{Pair, Sheet, Terrain};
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
    sheet: Rc<Sheet<F>>,
}

fn sheet<F: Float>(setting: &Setting, face: &Face) -> Rc<Sheet<F>> {
    Sheet::new(setting, &face.coupled, &Expr::int(0))
}

fn breaks<F: Float>(setting: &Setting, faces: &[Face]) -> impl Iterator<Item = Break<F>> {
    faces.iter().filter_map(|face| match &face.sizes {
        Some(Sizes::Break(size)) => Some(Break {
            size: setting.context.ranges.enclose::<F>(size)?.mid(),
            sheet: sheet(setting, face),
        }),
        _ => None,
    })
}

/// The smallest sizes on which an order may be placed exactly.
pub fn first_breaks<F: Float>(setting: &Setting) -> Vec<Break<F>> {
    let bands = setting.tariff.iter().flat_map(|tariff| &tariff.bands);
    let faces: Vec<Face> = bands.filter_map(|band| band.own_face()).collect();
    breaks(setting, &faces).take(WATCHED).collect()
}

impl<F: Float> Break<F> {
    /// The order from `y`, if it ends in the mesh.
    fn from(&self, terrain: &Terrain<F>, y: &F, ends: [bool; 2]) -> Option<Pair<F>> {
        let (span, z) = (terrain.span(), y.add(&self.size));
        let z = if ends[1] { span.hi().clone() } else { z };
        let pair = Pair {
            levels: [y.clone(), z.clone()],
            ends,
            cost: F::zero(),
            sheet: self.sheet.clone(),
        };
        (span.lo() <= y && *y < z && z <= *span.hi())
            .then(|| terrain.priced(pair))
            .filter(|own| own.cost.is_finite())
    }

    /// The cheapest order that starts at one of `levels`, or touches an end that is a candidate.
    pub fn best_from(&self, terrain: &Terrain<F>, levels: &[F]) -> Option<Pair<F>> {
        let span = terrain.span();
        let to_end = || {
            terrain.ends[1]
                .as_ref()
                .and_then(|_| self.from(terrain, &span.hi().sub(&self.size), [false, true]))
        };
        match &terrain.only_target {
            Some(target) if target.is_finite() => {
                return self.from(terrain, &target.sub(&self.size), [false; 2]);
            }
            Some(_) => return to_end(),
            None => {}
        }
        let inside = levels.iter().filter_map(|y| self.from(terrain, y, [false; 2]));
        let from_end =
            terrain.ends[0].as_ref().and_then(|_| self.from(terrain, span.lo(), [true, false]));
        // At a tie an end wins, since the mesh stops just short of it.
        from_end.into_iter().chain(to_end()).chain(inside).reduce(cheaper)
    }

    /// Slides a pair along the break to where Phi is stationary, until its cost stops falling.
    fn settled(&self, terrain: &Terrain<F>, mut pair: Pair<F>, tolerance: &F) -> Pair<F> {
        if terrain.only_target.is_some() {
            return pair;
        }
        let span = terrain.span();
        let (lowest, highest) = (span.lo().clone(), span.hi().sub(&self.size));
        for _ in 0..20 + F::bits() / 8 {
            let slope = |y: &F| {
                let z = y.add(&self.size);
                let [v_y, v_z] = [y, &z].map(|x| {
                    let [cost, time] = terrain.rates(x);
                    cost.sub(&pair.cost.mul(&time))
                });
                self.sheet.at(1, y, &z).add(&self.sheet.at(2, y, &z)).add(&v_z).sub(&v_y)
            };
            let mut near = pair.levels[0].greater(&lowest).lesser(&highest);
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
                self.from(terrain, &near, [false; 2]).filter(|next| next.cost < pair.cost)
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

/// Improves the terrain's best pair on every face that comes near it.
pub fn polish<F: Float>(terrain: &mut Terrain<F>, setting: &Setting, tolerance: &F) {
    let size = |best: &Pair<F>| best.levels[1].sub(&best.levels[0]).times(3.1);
    let bound = terrain.best.as_ref().map_or_else(|| terrain.span().width(), size);
    let Some(faces) = faces::up_to(setting, &bound) else { return };
    let mut on_breaks: Vec<(Break<F>, Pair<F>)> = breaks(setting, &faces)
        .filter_map(|own| own.best_from(terrain, &terrain.levels).map(|pair| (own, pair)))
        .collect();
    on_breaks.sort_by(|a, b| a.1.cost.approx().total_cmp(&b.1.cost.approx()));
    let settled = on_breaks
        .into_iter()
        .take(POLISHED)
        .map(|(own, pair)| own.settled(terrain, pair, tolerance));
    let starts: Vec<Pair<F>> = settled.chain(terrain.best.clone()).collect();
    let mut found = starts.clone();
    for face in &faces {
        let Some(Sizes::Tier(sizes)) = &face.sizes else { continue };
        let sizes = sizes.outer::<F>(&setting.context.ranges.centres());
        let holds = |pair: &Pair<F>, slack: f64| {
            let size = pair.levels[1].sub(&pair.levels[0]);
            sizes.intersection(&Interval::ball(&size, &size.abs().times(slack))).is_some()
        };
        let nearby: Vec<&Pair<F>> = starts.iter().filter(|start| holds(start, 1e-6)).collect();
        let own = (!nearby.is_empty()).then(|| sheet(setting, face));
        for (start, sheet) in nearby.into_iter().zip(own.iter().cycle()) {
            let start = terrain.priced(Pair { sheet: sheet.clone(), ..start.clone() });
            let freed = Pair { ends: [false; 2], ..start.clone() };
            let is_held = start.ends != [false; 2] && terrain.only_target.is_none();
            let both = is_held.then(|| terrain.priced(freed)).into_iter().chain([start]);
            found.extend(
                both.map(|own| terrain.settled(own, tolerance)).filter(|pair| holds(pair, 0.0)),
            );
        }
    }
    found.into_iter().for_each(|pair| terrain.keep_if_better(pair));
}
