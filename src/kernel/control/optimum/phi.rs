//! Phi_L(y, z) = E(y, z) + int_y^z v, on a mesh and its two stretches. The notation is in
//! `proofs/README.md`.

use super::ends::{BelowMesh, Beyond, Expanded, Offer, Passage, SlopeBound};
use super::setting::{Setting, Target};
use crate::expr::{Expr, Ranges, Side, Tape};
use crate::kernel::analysis::off_kinks::{OffKinks, tape};
use crate::kernel::analysis::panels::Panel;
use crate::kernel::analysis::profile::Profile;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::index::{G0, ZETA};
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::exact;
use crate::kernel::control::segment::Segment;
use crate::kernel::control::split::partial;
use crate::kernel::control::tariff::Face;
use crate::kernel::diffusion::stretch::{Marched, Tails};
use crate::number::{Float, Interval};

/// zeta' and Q' + g0' on a mesh.
pub struct MeshSlopes<F> {
    pub panels: Vec<Panel<F>>,
    pub time: Profile<F>,
    pub cost: Profile<F>,
}

impl<F: Float> MeshSlopes<F> {
    /// The panels carry zeta' and g0', with Q' as their further function.
    pub fn new(panels: Vec<Panel<F>>) -> Self {
        let time = Profile::of(&panels, |panel| panel.solutions[ZETA].clone());
        let cost = Profile::of(&panels, |panel| panel.solutions[G0].add(&panel.further[0].taylor));
        Self { panels, time, cost }
    }

    pub fn span(&self) -> Interval<F> {
        self.time.span()
    }

    pub fn edge(&self, side: Side) -> F {
        let span = self.span();
        if side == Side::Left { span.lo() } else { span.hi() }.clone()
    }

    /// v = Q' + g0' - L zeta', for every L in `trial`.
    pub fn slope(&self, trial: &Interval<F>) -> Profile<F> {
        Profile::of(&self.panels, |panel| {
            panel.solutions[G0]
                .add(&panel.further[0].taylor)
                .sub(&panel.solutions[ZETA].scaled(trial))
        })
    }

    /// The passage from any level in `y` to any level in `z`.
    pub fn passage(&self, [y, z]: &[Interval<F>; 2]) -> Passage<F> {
        Passage { cost: self.cost.integral_between(y, z), time: self.time.integral_between(y, z) }
    }
}

/// The two stretches beyond a mesh that was marched from the right.
pub fn stretches<'s, 'a, F: Float>(
    setting: &'s Setting<'a>,
    marched: &'s Marched<'a, F>,
    tails: Tails,
) -> Result<[Beyond<'s, 'a>; 2], Reason> {
    let lowest = &marched.panels[0];
    let cost = marched.leaving[G0].add(&lowest.further[0].taylor.at_edge(false));
    let at_edge = Passage { cost, time: marched.leaving[ZETA].clone() }.convert();
    let left =
        exact(lowest.span.lo()).and_then(|edge| BelowMesh::new(setting, &edge, tails, at_edge));
    let left = left.ok_or_else(|| {
        setting.context.unshown(Clause::PriceIsContinuous, Cause::NoRule).at(Place::End(Side::Left))
    })?;
    let right = Expanded { setting, solutions: &marched.tail };
    Ok([Beyond::BelowMesh(Box::new(left)), Beyond::Expanded(right)])
}

/// A stretch in which a minimiser's level may lie, in the working precision.
#[derive(Clone, Debug)]
pub struct Candidate<F> {
    /// Whether the level can only be the end itself.
    pub is_the_end: bool,
    pub passage: Passage<F>,
    pub slope: SlopeBound<F>,
    /// The levels at which E is taken: the edge, if the passage accounts for the change in E, and
    /// otherwise the whole stretch.
    pub levels: Interval<F>,
}

/// The candidate on each side, if there is one.
pub type Candidates<F> = [Option<Candidate<F>>; 2];

impl<F: Float> Candidate<F> {
    /// What an offer makes of the stretch beyond `edge`.
    pub fn of(setting: &Setting, side: Side, edge: &F, offer: &Offer) -> Option<Self> {
        let domain = setting.domain().outer::<F>(&setting.context.ranges);
        let stretch = match side {
            Side::Left => Interval::new(domain.lo().clone(), edge.clone()),
            Side::Right => Interval::new(edge.clone(), domain.hi().clone()),
        };
        let (is_the_end, passage, slope) = match offer {
            Offer::Nothing => return None,
            Offer::TheEnd(passage) => (true, passage, SlopeBound::unknown()),
            Offer::AnyLevel(passage, SlopeBound { range, signs }) => {
                (false, passage, SlopeBound { range: range.convert(), signs: *signs })
            }
        };
        // A separable E has no y in it, and the passage to the right end carries P'.
        let is_at_edge = setting.split.is_separable() && (side == Side::Left || is_the_end);
        let levels = if is_at_edge { Interval::point(edge) } else { stretch };
        Some(Self { is_the_end, passage: passage.convert(), slope, levels })
    }
}

/// A box of pairs. A level that is `in_stretch` lies beyond the mesh, and `levels` then holds the edge.
#[derive(Clone, Debug)]
pub struct Pairs<F> {
    pub levels: [Interval<F>; 2],
    pub in_stretch: [bool; 2],
}

impl<F: Float> Pairs<F> {
    /// The candidate in which one level lies.
    pub fn candidate<'c>(
        &self,
        side: Side,
        candidates: &'c Candidates<F>,
    ) -> Option<&'c Candidate<F>> {
        candidates[side as usize].as_ref().filter(|_| self.in_stretch[side as usize])
    }

    /// The values of y and z at which E is taken.
    pub fn extent(&self, candidates: &Candidates<F>) -> [Interval<F>; 2] {
        Side::BOTH.map(|side| match self.candidate(side, candidates) {
            Some(candidate) => candidate.levels.clone(),
            None if self.in_stretch[side as usize] => Interval::entire(),
            None => self.levels[side as usize].clone(),
        })
    }

    /// The passage from y to z.
    pub fn passage(&self, mesh: &MeshSlopes<F>, candidates: &Candidates<F>) -> Passage<F> {
        let beyond = Side::BOTH.into_iter().filter(|side| self.in_stretch[*side as usize]);
        beyond.fold(mesh.passage(&self.levels), |sum, side| {
            match self.candidate(side, candidates) {
                Some(candidate) => sum.plus(&candidate.passage),
                None => Passage { cost: Interval::entire(), time: Interval::entire() },
            }
        })
    }

    pub fn with(&self, side: Side, levels: Interval<F>) -> Self {
        let mut pairs = self.clone();
        pairs.levels[side as usize] = levels;
        pairs
    }
}

/// How a pair may move without leaving its face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freedom {
    /// y and z, each on its own.
    Both,
    /// y alone: the target is fixed.
    OrderPoint,
    /// z alone: y is fixed.
    Target,
    /// y and z together: the size is fixed.
    Together,
    Fixed,
}

/// E on one face, compiled.
pub struct Remainder<F> {
    pub freedom: Freedom,
    pub is_attained: bool,
    /// Whether E has an V in it.
    pub is_coupled: bool,
    value: Tape<F>,
    /// E_y and E_z.
    gradient: Tape<F>,
    /// Their sum, in which a cost of the size alone cancels.
    slide: Tape<F>,
    /// E_yy, E_zz and E_yz.
    curvature: Tape<F>,
    /// V, in y and the size.
    coupled: Expr,
    /// Holds the face's sizes. `None` for every size.
    pub sizes: Option<Interval<F>>,
    /// Lies within them.
    certain_sizes: Option<Interval<F>>,
    /// Hold the face's values of y and z. `None` for every level.
    pub levels: [Option<Interval<F>>; 2],
    /// Whether a level in a stretch may be the end itself, and so be unable to move toward it.
    pub may_be_end: [bool; 2],
}

/// The second derivatives of E on a box where it is smooth.
pub struct Curvature<F> {
    /// E_yy and E_zz.
    pub along: [Option<Interval<F>>; 2],
    pub mixed: Option<Interval<F>>,
}

/// Those in y and y, in z and z, and in y and z.
fn second_derivatives(function: &Expr) -> [OffKinks; 3] {
    let [by_y, by_z] = Side::BOTH.map(|side| partial(function, side));
    [partial(&by_y, Side::Left), partial(&by_z, Side::Right), partial(&by_y, Side::Right)]
}

impl<F: Float> Remainder<F> {
    pub fn new(setting: &Setting, face: &Face) -> Self {
        let (ranges, value) = (&setting.context.ranges, setting.remainder(&face.coupled));
        let [by_y, by_z] = Side::BOTH.map(|side| partial(&value, side));
        let second = second_derivatives(&value);
        let outer =
            |segment: &Option<Segment>| segment.as_ref().map(|segment| segment.outer(ranges));
        let certain_sizes =
            face.sizes.as_ref().map_or(Some(Interval::entire()), |sizes| sizes.inner(ranges));
        let fixes_target =
            !matches!(setting.target, Target::Free) || face.pinned(Side::Right).is_some();
        let fixes_size = matches!(face.sizes, Some(Segment::Break(_)));
        let freedom = match (face.pinned(Side::Left).is_some(), fixes_target, fixes_size) {
            (false, false, false) => Freedom::Both,
            (false, true, false) => Freedom::OrderPoint,
            (true, false, false) => Freedom::Target,
            (false, false, true) => Freedom::Together,
            _ => Freedom::Fixed,
        };
        // An end that has zones of its own is on no tier of levels.
        let has_own_zones = |side: usize| setting.zones().is_some_and(|zones| zones.has_end[side]);
        Self {
            freedom,
            is_attained: face.is_attained,
            is_coupled: !face.coupled.is_literal_zero(),
            value: Tape::new(&[value], ranges),
            slide: tape(&[&by_y + &by_z], ranges),
            gradient: tape(&[by_y, by_z], ranges),
            curvature: tape(&second, ranges),
            coupled: face.coupled.clone(),
            sizes: outer(&face.sizes),
            certain_sizes,
            levels: face.levels.each_ref().map(outer),
            may_be_end: [0, 1].map(|side| face.levels[side].is_none() || !has_own_zones(side)),
        }
    }

    /// The sizes of the pairs in `extent` that lie on the face, if there are any.
    pub fn sizes_on(&self, [y, z]: &[Interval<F>; 2]) -> Interval<F> {
        let all = z.sub(y).non_negative_part();
        self.sizes.as_ref().map_or_else(|| all.clone(), |sizes| all.refined(sizes))
    }

    /// Whether every pair in `extent` lies in the closure of the face, which is not a break.
    pub fn holds(&self, [y, z]: &[Interval<F>; 2]) -> bool {
        self.certain_sizes
            .as_ref()
            .is_some_and(|sizes| sizes.contains(&z.sub(y).non_negative_part()))
    }

    fn variables([y, z]: &[Interval<F>; 2], sizes: Interval<F>) -> [Interval<F>; 4] {
        [Interval::zero(), y.clone(), z.clone(), sizes]
    }

    /// E at the pairs in `extent` that lie on the face.
    pub fn value(&self, extent: &[Interval<F>; 2]) -> Interval<F> {
        let variables = Self::variables(extent, self.sizes_on(extent));
        self.value.value_on(0, &variables).unwrap_or_else(Interval::entire)
    }

    /// E_y and E_z at the pairs in `extent` with these `sizes`. Each holds both one-sided values.
    pub fn gradient(&self, extent: &[Interval<F>; 2], sizes: Interval<F>) -> [Interval<F>; 2] {
        let mut values = self.gradient.values(&Self::variables(extent, sizes)).into_iter();
        [(); 2].map(|()| values.next().flatten().unwrap_or_else(Interval::entire))
    }

    /// The derivative of E as y and z rise together, at the pairs in `extent` that lie on the face.
    pub fn slide(&self, extent: &[Interval<F>; 2]) -> Interval<F> {
        let variables = Self::variables(extent, self.sizes_on(extent));
        self.slide.value_on(0, &variables).unwrap_or_else(Interval::entire)
    }

    /// The second derivatives of V alone. `None` if it may have a kink in `extent`.
    pub fn curvature_of_v(
        &self,
        ranges: &Ranges,
        extent: &[Interval<F>; 2],
    ) -> Option<Curvature<F>> {
        let functions =
            [&second_derivatives(&self.coupled)[..], &[(&self.coupled).into()]].concat();
        let variables = Self::variables(extent, self.sizes_on(extent));
        let (values, may_switch) = tape(&functions, ranges).values_and_kinks(&variables);
        let [by_yy, by_zz, mixed, value] = values.try_into().ok()?;
        (value.is_some() && !may_switch).then_some(Curvature { along: [by_yy, by_zz], mixed })
    }

    /// `None` if E or its slope may have a kink in `extent`.
    pub fn curvature(&self, extent: &[Interval<F>; 2]) -> Option<Curvature<F>> {
        let variables = Self::variables(extent, self.sizes_on(extent));
        let (second, may_switch) = self.curvature.values_and_kinks(&variables);
        (!may_switch && !self.gradient.values_and_kinks(&variables).1).then_some(())?;
        let [by_yy, by_zz, mixed] = second.try_into().ok()?;
        Some(Curvature { along: [by_yy, by_zz], mixed })
    }
}
