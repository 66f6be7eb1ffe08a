//! The best pair where the ordering cost jumps by the level: along each edge, and inside each face.

use std::rc::Rc;

use super::pair::{Pair, Remainder, cheaper, remainder};
use super::{LEFT, RIGHT};
use crate::expr::Side;
use crate::kernel::control::optimum::setting::{Pieces, Setting};
use crate::kernel::control::segment::Segment;
use crate::kernel::control::tariff::Face;
use crate::number::{Float, Interval};

/// The most lines that are looked at while a mesh grows.
const WATCHED: usize = 48;
/// The most levels of a mesh at which one line is priced, and the even steps taken besides.
const PRICED: usize = 64;
const STEPS: i32 = 12;

/// What a line asks of the mesh.
pub trait Prices<F> {
    fn span(&self) -> Interval<F>;
    /// The pair with its cost. `None` if it needs an end that is no candidate.
    fn price(&self, pair: Pair<F>) -> Option<Pair<F>>;
}

/// A face on which y, z or the size is fixed. Its pairs are named by y, or by z if y is fixed.
pub struct Line<F> {
    levels: [Option<F>; 2],
    ends: [bool; 2],
    size: Option<F>,
    names: Interval<F>,
    remainder: Rc<Remainder<F>>,
}

impl<F: Float> Line<F> {
    pub fn of(setting: &Setting, face: &Face) -> Option<Self> {
        let ranges = setting.context.ranges.centres();
        let fixed = |segment: &Option<Segment>| {
            Some(ranges.enclose::<F>(segment.as_ref()?.as_break()?)?.mid())
        };
        let (levels, size) = (face.levels.each_ref().map(fixed), fixed(&face.sizes));
        (levels != [None, None] || size.is_some()).then_some(())?;
        let names = face.levels[usize::from(levels[LEFT].is_some())].as_ref()?.outer(&ranges);
        let ends = Side::BOTH.map(|side| setting.is_pinned_to_end(face, side));
        Some(Self { levels, ends, size, names, remainder: remainder(setting, face) })
    }

    /// The lines that are known without writing out a floor.
    pub fn watched(setting: &Setting) -> Vec<Self> {
        let Pieces::Zones(zones) = &setting.pieces else { return Vec::new() };
        let plain =
            zones.outline().iter().filter(|face| face.is_attained && !face.coupled.may_jump());
        let faces = zones.with_edges(setting.context, plain.cloned().collect()).unwrap_or_default();
        faces.iter().filter_map(|face| Self::of(setting, face)).take(WATCHED).collect()
    }

    /// Whether its pairs come into a mesh all at once, with this panel.
    pub fn starts_in(&self, panel: &Interval<F>) -> bool {
        self.levels[LEFT].as_ref().is_some_and(|y| panel.lo() <= y && y <= panel.hi())
    }

    fn pair(&self, mesh: &impl Prices<F>, name: &F) -> Option<Pair<F>> {
        let span = mesh.span();
        let [y, z] = match (&self.levels, &self.size) {
            ([Some(y), z], _) => [y.clone(), z.as_ref().unwrap_or(name).clone()],
            ([None, Some(z)], _) => [name.clone(), z.clone()],
            ([None, None], size) => [name.clone(), name.add(size.as_ref()?)],
        };
        let y = if self.ends[LEFT] { span.lo().clone() } else { y };
        let z = if self.ends[RIGHT] { span.hi().clone() } else { z };
        (*span.lo() <= y && y < z && z <= *span.hi()).then_some(())?;
        let remainder = self.remainder.clone();
        let pair = Pair { levels: [y, z], ends: self.ends, cost: F::zero(), remainder };
        mesh.price(pair).filter(|pair| pair.cost.is_finite())
    }

    /// The cheapest pair named by one of `levels`, or by one of `steps` even steps; and the names
    /// on either side of it.
    fn sampled(
        &self,
        mesh: &impl Prices<F>,
        levels: &[F],
        steps: i32,
    ) -> Option<(Pair<F>, [F; 2])> {
        if self.levels.iter().all(Option::is_some) {
            return Some((self.pair(mesh, &F::zero())?, [F::zero(), F::zero()]));
        }
        let span = mesh.span();
        let top = self.size.as_ref().map_or(span.hi().clone(), |size| span.hi().sub(size));
        (*span.lo() <= top).then_some(())?;
        let range = self.names.intersection(&Interval::new(span.lo().clone(), top))?;
        let inside: Vec<&F> =
            levels.iter().filter(|x| range.lo() < *x && *x < range.hi()).collect();
        let even = (0..=steps)
            .map(|step| range.lo().add(&range.width().times(f64::from(step) / f64::from(steps))));
        let some = inside.iter().step_by(inside.len().div_ceil(PRICED).max(1));
        let mut names: Vec<F> =
            some.map(|x| (*x).clone()).chain(even.map(|x| x.lesser(range.hi()))).collect();
        names.sort_by(|a, b| a.approx().total_cmp(&b.approx()));
        names.dedup();
        let priced = names.iter().enumerate().filter_map(|(at, x)| Some((at, self.pair(mesh, x)?)));
        let (at, best) = priced.reduce(|a, b| if b.1.cost < a.1.cost { b } else { a })?;
        Some((
            best,
            [at.saturating_sub(1), (at + 1).min(names.len() - 1)].map(|at| names[at].clone()),
        ))
    }

    /// The cheapest pair named by one of `levels`, or by an end of the line.
    pub fn best_from(&self, mesh: &impl Prices<F>, levels: &[F]) -> Option<Pair<F>> {
        Some(self.sampled(mesh, levels, 1)?.0)
    }

    /// The cheapest pair of the line, by a golden section search around the best sample.
    pub fn best(&self, mesh: &impl Prices<F>, levels: &[F], tolerance: &F) -> Option<Pair<F>> {
        let (mut best, [mut near, mut far]) = self.sampled(mesh, levels, STEPS)?;
        let between = |near: &F, far: &F| near.add(&far.sub(near).times(0.381_966));
        let cost = |name: &F| self.pair(mesh, name).map_or(F::of(f64::INFINITY), |pair| pair.cost);
        let mut inner = between(&near, &far);
        let mut least = cost(&inner);
        for _ in 0..3 * F::bits() {
            if far.sub(&near).abs() <= best.size().mul(tolerance) {
                break;
            }
            if far.sub(&inner).abs() < near.sub(&inner).abs() {
                (near, far) = (far, near);
            }
            let next = between(&inner, &far);
            match cost(&next) {
                lower if lower < least => (near, inner, least) = (inner, next, lower),
                _ => far = next,
            }
        }
        if let Some(pair) = self.pair(mesh, &inner) {
            best = cheaper(best, pair);
        }
        Some(best)
    }
}

/// Whether a pair lies on a face, or within a part `slack` of its size from it.
pub fn is_near<F: Float>(setting: &Setting, face: &Face, pair: &Pair<F>, slack: f64) -> bool {
    let (ranges, size) = (setting.context.ranges.centres(), pair.size());
    let values =
        [(&face.levels[LEFT], pair.y()), (&face.levels[RIGHT], pair.z()), (&face.sizes, &size)];
    values.into_iter().all(|(segment, value)| {
        let near = Interval::ball(value, &size.abs().times(slack));
        segment.as_ref().is_none_or(|segment| segment.outer(&ranges).intersection(&near).is_some())
    })
}
