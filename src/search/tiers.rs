//! The best pair under a tariff: on each break, and inside each tier.

use super::pair::{Break, Pair, breaks, remainder};
use super::rough_f::RoughF;
use super::zones::{Line, is_near};
use crate::kernel::control::optimum::faces;
use crate::kernel::control::optimum::setting::{FixedCost, Pieces, Setting};
use crate::kernel::control::segment::Segment;
use crate::kernel::control::tariff::Face;
use crate::number::{Float, Interval};

/// The most breaks that are polished.
const POLISHED: usize = 6;

impl<F: Float> RoughF<F> {
    /// Improves the best pair, whatever the ordering cost.
    pub fn polish(&mut self, setting: &Setting, tolerance: &F) {
        let on_faces = match (&setting.fixed_cost, &setting.pieces) {
            (FixedCost::Zero, _) => return,
            (_, Pieces::Whole) => return self.polish_without_tariff(tolerance),
            (_, Pieces::Tariff(_)) => polish_on_faces,
            (_, Pieces::Zones(_)) => polish_on_zones,
        };
        // The steps of a floor are written out a little beyond the best size so far.
        for _ in 0..8 {
            let size = self.best.as_ref().map(Pair::size);
            let bound = size.as_ref().map_or_else(|| self.span().width(), |size| size.times(3.1));
            let Some(faces) = faces::up_to(setting, &bound) else { return };
            on_faces(self, setting, &faces, tolerance);
            if !setting.has_endless_steps()
                || self.best.as_ref().is_none_or(|best| best.size() < bound.times(0.6))
            {
                return;
            }
        }
    }
}

/// Improves the best pair along every edge of a zone, and from there inside each face.
fn polish_on_zones<F: Float>(
    rough_f: &mut RoughF<F>,
    setting: &Setting,
    faces: &[Face],
    tolerance: &F,
) {
    let (mut starts, mut open) = (Vec::new(), Vec::new());
    for face in faces {
        match Line::of(setting, face) {
            Some(line) => starts.extend(line.best(rough_f, &rough_f.levels, tolerance)),
            None => open.push(face),
        }
    }
    starts.sort_by(|a, b| a.cost.approx().total_cmp(&b.cost.approx()));
    starts.truncate(POLISHED);
    starts.extend(rough_f.best.clone().filter(|best| best.ends == [false; 2]));
    let mut found = starts.clone();
    for face in open {
        for start in starts.iter().filter(|start| is_near(setting, face, start, 1e-6)) {
            let start =
                Pair { remainder: remainder(setting, face), ends: [false; 2], ..start.clone() };
            let settled = rough_f.settled(rough_f.priced(start), tolerance);
            found.extend(Some(settled).filter(|pair| is_near(setting, face, pair, 0.0)));
        }
    }
    // The kernel has no use for a pair at an end that is not on one of that end's faces.
    if !found.is_empty() {
        rough_f.best = None;
    }
    found.into_iter().for_each(|pair| rough_f.keep_if_better(pair));
}

/// Improves the best pair on every face that comes near it.
fn polish_on_faces<F: Float>(
    rough_f: &mut RoughF<F>,
    setting: &Setting,
    faces: &[Face],
    tolerance: &F,
) {
    let mut on_breaks: Vec<(Break<F>, Pair<F>)> = breaks(setting, faces)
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
    for face in faces {
        let Some(Segment::Tier(sizes)) = &face.sizes else { continue };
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
