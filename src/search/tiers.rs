//! The best pair under a tariff: on each break, and inside each tier.

use super::pair::{Break, Pair, Part, breaks, remainder};
use super::rough_f::RoughF;
use crate::kernel::control::optimum::faces;
use crate::kernel::control::optimum::setting::{FixedCost, Setting};
use crate::kernel::control::tariff::Sizes;
use crate::number::{Float, Interval};

/// The most breaks that are polished.
const POLISHED: usize = 6;

impl<F: Float> Break<F> {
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

impl<F: Float> RoughF<F> {
    /// Improves the best pair, whatever the ordering cost.
    pub fn polish(&mut self, setting: &Setting, tolerance: &F) {
        match (&setting.fixed_cost, &setting.tariff) {
            (FixedCost::Zero, _) => {}
            (_, Some(_)) => polish_on_faces(self, setting, tolerance),
            (_, None) => self.polish_without_tariff(tolerance),
        }
    }
}

/// Improves the best pair on every face that comes near it.
fn polish_on_faces<F: Float>(rough_f: &mut RoughF<F>, setting: &Setting, tolerance: &F) {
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
