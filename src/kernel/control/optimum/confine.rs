//! Confining the pairs that matter to boxes on the mesh and its candidates. Lemmas 3 to 6 of
//! `proofs/ends.md`.

use super::ends::{
    Beyond, Offer, Passage, SlopeBound, TrialCost, fixed_cost_outweighs, right_slope_falls,
};
use super::phi::{Candidate, Candidates, MeshSlopes, Pairs, Remainder};
use super::setting::{Setting, Target};
use super::sieve::Sieve;
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::panels::Panel;
use crate::kernel::analysis::profile::Profile;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::index::RIGHT;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::{Span, exact};
use crate::kernel::control::segment::Segment;
use crate::kernel::control::tariff::Face;
use crate::kernel::tactics::pairs::is_crude;
use crate::number::{Float, Interval};

/// A mesh with its stretches, and a trial cost.
pub struct Trial<'t, 's, 'a, F> {
    pub setting: &'s Setting<'a>,
    pub mesh: &'t MeshSlopes<F>,
    pub stretches: &'t [Beyond<'s, 'a>; 2],
    pub cost: TrialCost,
    /// Holds `cost`.
    pub range: Interval<F>,
    /// v, for every L in `range`.
    pub slope: Profile<F>,
}

/// For every trial cost L, a pair outside `boxes` has Phi_L > 0, or a larger Phi_L than some other
/// pair; or, for a limit of F, no smaller a Phi_L than a pair inside.
pub struct Confined<F> {
    pub candidates: Candidates<F>,
    pub boxes: Vec<Pairs<F>>,
    /// The highest level of the mesh that they reach.
    pub top: F,
}

impl<'t, 's, 'a, F: Float> Trial<'t, 's, 'a, F> {
    pub fn new(
        setting: &'s Setting<'a>,
        mesh: &'t MeshSlopes<F>,
        stretches: &'t [Beyond<'s, 'a>; 2],
        cost: TrialCost,
        range: Interval<F>,
    ) -> Self {
        Self { setting, mesh, stretches, cost, slope: mesh.slope(&range), range }
    }

    pub fn sieve<'b>(
        &'b self,
        candidates: &'b Candidates<F>,
        remainder: &'b Remainder<F>,
    ) -> Sieve<'b, F> {
        Sieve { mesh: self.mesh, candidates, remainder, trial: &self.range, slope: &self.slope }
    }

    /// Why the stretch on one side was not ruled out.
    pub fn loose(&self, side: Side) -> Reason {
        let (context, domain) = (self.setting.context, self.setting.domain());
        let stretch = exact(&self.mesh.edge(side)).map(|edge| domain.with(side.opposite(), &edge));
        let place =
            stretch.map_or(Place::End(side), |span| Place::between(&context.ranges, Var::X, &span));
        context.unshown(Clause::NothingCheaperBeyond, Cause::NoRule).at(place)
    }

    /// Takes up an offer. For a candidate, the pairs wholly inside its stretch must cost more than L.
    fn accept(&self, side: Side, offer: Option<Offer>) -> Result<Option<Candidate<F>>, Reason> {
        let (offer, edge) = (offer.ok_or_else(|| self.loose(side))?, self.mesh.edge(side));
        if let Offer::TheEnd(passage) | Offer::AnyLevel(passage, _) = &offer {
            let outweighs = || {
                let net = passage.net(&self.cost.range(self.setting.context)?);
                fixed_cost_outweighs(self.setting, side, &exact(&edge)?, &net).then_some(())
            };
            outweighs().ok_or_else(|| self.loose(side))?;
        }
        Ok(Candidate::of(self.setting, side, &edge, &offer))
    }

    /// The lowest y or the highest z of any allowed order, if none has a level in that stretch.
    fn barred_at(&self, side: Side) -> Option<&Expr> {
        let is_free = side == Side::Left || matches!(self.setting.target, Target::Free);
        self.setting.barred_at(side, &self.mesh.edge(side)).filter(|_| is_free)
    }

    /// The candidate on a side whose level is free.
    fn candidate(&self, side: Side) -> Result<Option<Candidate<F>>, Reason> {
        match self.barred_at(side) {
            Some(_) => Ok(None),
            None => self.accept(side, self.stretches[side as usize].offer(&self.cost)),
        }
    }

    /// Whether no box survives a sieve with 0 in place of V, on these sizes. Where a stretch is
    /// barred, the levels stop at the limit, which is then a face of its own.
    pub fn is_positive_without_v(
        &self,
        candidates: &Candidates<F>,
        sizes: Option<Segment>,
        boxes: &[Pairs<F>],
    ) -> bool {
        let [all_y, all_z] = Side::BOTH.map(|side| match self.barred_at(side) {
            Some(limit) => vec![
                Some(Segment::Tier(self.setting.domain().with(side, limit))),
                Some(Segment::Break(limit.clone())),
            ],
            None => vec![None],
        });
        all_y.iter().flat_map(|y| all_z.iter().map(move |z| [y.clone(), z.clone()])).all(|levels| {
            let face = Face { sizes: sizes.clone(), levels, ..Face::whole(&Expr::int(0)) };
            let remainder = Remainder::new(self.setting, &face);
            self.sieve(candidates, &remainder)
                .sift(self.setting, boxes.to_vec())
                .survivors
                .is_empty()
        })
    }

    /// The candidate on the right, which a fixed target leaves no choice about.
    fn right_candidate(&self) -> Result<Option<Candidate<F>>, Reason> {
        let stretch = &self.stretches[RIGHT];
        match self.setting.target {
            Target::Free => self.candidate(Side::Right),
            Target::Level(_) => Ok(None),
            Target::RightEnd => {
                // An order from inside the stretch gains no more than any part of it can.
                self.accept(Side::Right, stretch.any_level(&self.cost))?;
                let whole = stretch.whole().ok_or_else(|| self.loose(Side::Right))?;
                let edge = self.mesh.edge(Side::Right);
                Ok(Candidate::of(self.setting, Side::Right, &edge, &Offer::TheEnd(whole)))
            }
        }
    }

    /// The mesh without its topmost panels, if those still carry the crude start of the tail and
    /// Lemma 3 shows v~ > 0 across them. The right stretch must offer nothing.
    pub fn sharp_span(&self) -> Interval<F> {
        let whole = self.mesh.span();
        let has_crude_start = |panel: &&Panel<F>| {
            // In the first panel g0' may be crude where zeta' is not.
            let count = if panel.span.hi() == whole.hi() { 2 } else { 1 };
            panel.solutions.iter().take(count).any(is_crude)
        };
        let lowest_crude = self.mesh.panels[1..].iter().rev().take_while(has_crude_start).last();
        let top = lowest_crude.map(|panel| panel.span.lo()).filter(|top| {
            let crude =
                exact(*top).zip(exact(whole.hi())).map(|(from, to)| Span::between(&from, &to));
            crude.is_some_and(|crude| right_slope_falls(self.setting, &crude, &self.cost))
        });
        Interval::new(whole.lo().clone(), top.unwrap_or(whole.hi()).clone())
    }

    /// The boxes that cover every allowed pair with its levels in `span` or in a candidate.
    fn cover(&self, candidates: &Candidates<F>, span: &Interval<F>) -> Option<Vec<Pairs<F>>> {
        let choices = |side: Side, edge: &F| {
            let beyond = candidates[side as usize].as_ref().map(|_| (Interval::point(edge), true));
            beyond.into_iter().chain([(span.clone(), false)]).collect::<Vec<_>>()
        };
        let targets = match &self.setting.target {
            Target::Free => choices(Side::Right, span.hi()),
            Target::RightEnd => vec![(Interval::point(span.hi()), true)],
            Target::Level(level) => {
                let level = self.setting.context.ranges.enclose::<F>(level)?;
                (span.contains(&level) && span.lo() < level.lo()).then(|| vec![(level, false)])?
            }
        };
        let boxes = choices(Side::Left, span.lo()).into_iter().flat_map(|(y, below)| {
            let pairs =
                move |(z, above)| Pairs { levels: [y.clone(), z], in_stretch: [below, above] };
            targets.clone().into_iter().map(pairs)
        });
        Some(boxes.collect())
    }

    /// The hypothesis of Lemma 5: that Phi - V > 0 at every pair with one level at the edge of `span`.
    fn is_fenced(&self, candidates: &Candidates<F>, span: &Interval<F>, side: Side) -> bool {
        let mut at_edge = candidates.clone();
        at_edge[side as usize] = Some(Candidate {
            is_the_end: true,
            passage: Passage::netting(Interval::zero()),
            slope: SlopeBound::unknown(),
            levels: Interval::point(if side == Side::Left { span.lo() } else { span.hi() }),
        });

        self.cover(&at_edge, span).is_some_and(|mut boxes| {
            boxes.retain(|pairs| pairs.in_stretch[side as usize]);
            self.is_positive_without_v(&at_edge, None, &boxes)
        })
    }

    /// Shows of each stretch that it is barred, excluded (Lemma 4), fenced (Lemma 5) or a candidate (Lemma 6).
    pub fn confine(&self) -> Result<Confined<F>, Reason> {
        let mut candidates = [self.candidate(Side::Left)?, self.right_candidate()?];
        let is_free = matches!(self.setting.target, Target::Free);
        loop {
            let span = if is_free
                && candidates[RIGHT].is_none()
                && self.barred_at(Side::Right).is_none()
            {
                self.sharp_span()
            } else {
                self.mesh.span()
            };
            let is_unsettled = |side: &Side| {
                candidates[*side as usize].is_none()
                    && (is_free || *side == Side::Left)
                    && self.barred_at(*side).is_none()
                    && !self.setting.is_monotone[*side as usize]
                    && !self.is_fenced(&candidates, &span, *side)
            };
            let Some(side) = Side::BOTH.into_iter().find(is_unsettled) else {
                let boxes =
                    self.cover(&candidates, &span).ok_or_else(|| self.loose(Side::Right))?;
                return Ok(Confined { candidates, boxes, top: span.hi().clone() });
            };
            let candidate =
                self.accept(side, self.stretches[side as usize].any_level(&self.cost))?;
            candidates[side as usize] = Some(candidate.ok_or_else(|| self.loose(side))?);
        }
    }
}
