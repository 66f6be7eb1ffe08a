//! A band, and the function h that solves the equations of its two sides. Lemma 9 of
//! `proofs/bands.md`.

use super::family::{Affine, Family, Solution, edge};
use super::gap::Gap;
use super::price::Price;
use super::setting::{End, Setting, State};
use super::sweep::Coefficients;
use super::tail::Majorant;
use super::witness::Meshes;
use crate::expr::{Expr, Side, Tape};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::analysis::off_kinks::{derivative, tape};
use crate::kernel::analysis::regularity::smooth;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::tactics::bands::{NEWTON_ROUNDS, inflated};
use crate::number::{Float, Interval};

/// Where a level of the band is.
#[derive(Clone, Debug)]
pub enum Level<F> {
    End(Side),
    /// Somewhere in this part of the core.
    Within(Interval<F>),
}

impl<F: Float> Level<F> {
    pub fn of(setting: &Setting, state: &State) -> Option<Self> {
        Some(match state {
            State::End(side) => Self::End(*side),
            State::Inside(level) => Self::Within(setting.context.ranges.enclose(level)?),
        })
    }

    /// Whether it is certainly nearer to `side` than `other` is.
    pub fn is_outside(&self, other: &Self, side: Side) -> bool {
        match (self, other) {
            (Self::End(first), Self::End(second)) => *first == side && *second != side,
            (Self::End(first), _) => *first == side,
            (_, Self::End(second)) => *second != side,
            (Self::Within(a), Self::Within(b)) if side == Side::Left => a.certainly_below(b),
            (Self::Within(a), Self::Within(b)) => b.certainly_below(a),
        }
    }
}

/// What a band does on one side.
#[derive(Clone, Debug)]
pub enum Act<F> {
    Wait,
    Jump { trigger: Level<F>, target: Level<F> },
    Push(Level<F>),
}

impl<F> Act<F> {
    /// The trigger and the target. Both are the level of a barrier.
    pub fn levels(&self) -> Option<[&Level<F>; 2]> {
        match self {
            Self::Wait => None,
            Self::Jump { trigger, target } => Some([trigger, target]),
            Self::Push(barrier) => Some([barrier, barrier]),
        }
    }

    /// Where the trigger is, if it lies inside the domain.
    pub fn inner_trigger(&self) -> Option<&Interval<F>> {
        match self.levels()?[0] {
            Level::Within(trigger) => Some(trigger),
            Level::End(_) => None,
        }
    }
}

/// What lies beyond the core on one side.
pub enum Outside<'a, F> {
    /// Only levels from which the band moves at once.
    Triggered,
    Gap(Box<Gap<'a, F>>),
    Tail(Majorant),
}

/// A price H, compiled.
pub struct Priced<'a, F> {
    pub price: &'a Price,
    tape: Tape<F>,
}

impl<'a, F: Float> Priced<'a, F> {
    pub fn new(setting: &Setting, price: &'a Price) -> Self {
        let all = [(&price.formula).into(), derivative(&price.formula), price.net_holding.clone()];
        Self { price, tape: tape(&all, &setting.context.ranges) }
    }

    fn enclosed(&self, index: usize, x: &Interval<F>) -> Interval<F> {
        self.tape.value(index, x).unwrap_or_else(Interval::entire)
    }

    pub fn value(&self, x: &Interval<F>) -> Interval<F> {
        self.enclosed(0, x)
    }

    /// H', with both of its values at a kink.
    pub fn slope(&self, x: &Interval<F>) -> Interval<F> {
        self.enclosed(1, x)
    }

    /// c0 - A H.
    pub fn net_holding(&self, x: &Interval<F>) -> Interval<F> {
        self.enclosed(2, x)
    }
}

/// The solutions on two meshes, with what lies beyond them.
pub struct Domain<'a, F> {
    pub setting: &'a Setting<'a>,
    pub family: Family<F>,
    outside: [Outside<'a, F>; 2],
}

impl<'a, F: Float> Domain<'a, F> {
    /// `triggered` says on which sides the band has a trigger inside the domain.
    pub fn new(
        setting: &'a Setting<'a>,
        meshes: &Meshes,
        triggered: [bool; 2],
    ) -> Result<Self, Reason> {
        let open = |clause, side| setting.unshown(clause, Cause::Expansion).at(Place::End(side));
        let majorant = |side: Side| {
            if triggered[side as usize] || setting.is_state(side) {
                return Ok(None);
            }
            let formula = meshes.majorants[side as usize].as_ref();
            let majorant = formula.and_then(|formula| Majorant::proposed(setting, side, formula));
            majorant.map(Some).ok_or_else(|| open(BandClause::WaitingIsFinite, side))
        };
        let majorants = [majorant(Side::Left)?, majorant(Side::Right)?];
        let family =
            Family::new(setting, &meshes.halves, majorants.each_ref().map(Option::as_ref))?;
        let outside = |side: Side| match &majorants[side as usize] {
            Some(majorant) => Ok(Outside::Tail(majorant.clone())),
            None if triggered[side as usize] => Ok(Outside::Triggered),
            None => Gap::new(setting, side, &family.core(), meshes.terms)
                .map(|gap| Outside::Gap(Box::new(gap)))
                .ok_or_else(|| open(BandClause::SolutionsAreEnclosed, side)),
        };
        let outside = [outside(Side::Left)?, outside(Side::Right)?];
        Ok(Self { setting, family, outside })
    }

    pub fn outside(&self, side: Side) -> &Outside<'a, F> {
        &self.outside[side as usize]
    }

    pub fn gap(&self, side: Side) -> Option<&Gap<'a, F>> {
        if let Outside::Gap(gap) = self.outside(side) { Some(gap) } else { None }
    }

    /// h + H at a finite end, less h at the edge of the core. At an end that is not a state, r h
    /// tends to the limit of c0.
    pub fn at_end(&self, solution: &Solution<F>, price: &Price, side: Side) -> Option<Affine<F>> {
        let (setting, ranges) = (self.setting, &self.setting.context.ranges);
        let rise = match self.outside(side) {
            Outside::Gap(gap) => gap.rise(&self.family, solution),
            Outside::Tail(_) => {
                let last = ranges.enclose::<F>(&setting.limit_at(&setting.holding, side)?)?;
                let excess = self.family.annuity(edge(&self.family.core(), side)).plus(&last.neg());
                excess.scaled(&ranges.enclose::<F>(&setting.discount)?.recip()?.neg())
            }
            Outside::Triggered => return None,
        };
        Some(rise.plus(&ranges.enclose(&setting.price_at(price, side)?)?))
    }

    /// A point of the core at or next to a level, and h + H at the level less h at that point.
    fn anchored(
        &self,
        solution: &Solution<F>,
        priced: &Priced<F>,
        level: &Level<F>,
    ) -> Option<(F, Affine<F>)> {
        match level {
            Level::End(side) => {
                let edge = edge(&self.family.core(), *side).clone();
                Some((edge, self.at_end(solution, priced.price, *side)?))
            }
            Level::Within(span) => {
                let centre = Interval::point(&span.mid());
                let slope = solution.slope.range(span).add(&priced.slope(span));
                let value = priced.value(&centre).add(&slope.mul(&span.sub(&centre)));
                Some((span.mid(), Affine([value, Interval::zero(), Interval::zero()])))
            }
        }
    }

    /// The price per unit at which the band pushes or is reflected at the end on this side.
    pub fn price_at_end(&self, side: Side, act: &Act<F>) -> Option<Expr> {
        let Setting { context, process, .. } = self.setting;
        match (act, self.setting.end(side)) {
            (Act::Wait, End::Reflects(price)) => Some(price.clone()),
            (Act::Wait, End::Entrance) => Some(Expr::int(0)),
            (Act::Push(Level::End(_)), End::Reflects(_) | End::Absorbs(_)) => {
                self.gap(side)?.density_ratio()?;
                let inward = derivative(&self.setting.moves_from(side)?.leaving.formula)
                    * Expr::int(-side.direction());
                finite_limit(context, inward, &process.domain, side)
            }
            _ => None,
        }
    }

    /// u at the end on this side, if the band lets the process be absorbed there.
    pub fn rate_at_end(&self, side: Side, act: &Act<F>) -> Option<&Expr> {
        match (act, self.setting.end(side)) {
            (Act::Wait, End::Absorbs(rate)) => rate.as_ref(),
            _ => None,
        }
    }

    /// The quantity that vanishes when h meets the condition of one side, for constants in the box
    /// of `solution`.
    pub fn equation(&self, solution: &Solution<F>, side: Side, act: &Act<F>) -> Option<Affine<F>> {
        let (setting, family) = (self.setting, &self.family);
        match (act, setting.end(side)) {
            (Act::Jump { trigger, target }, _) => {
                let moves = setting.moves_from(side)?;
                let (y, leaving) =
                    self.anchored(solution, &Priced::new(setting, &moves.leaving), trigger)?;
                let (z, arriving) =
                    self.anchored(solution, &Priced::new(setting, &moves.arriving), target)?;
                Some(family.rise(&y, &z).add(&arriving).add(&leaving.scaled(&Interval::of(-1.0))))
            }
            (Act::Push(Level::Within(span)), _) => {
                let priced = Priced::new(setting, &setting.moves_from(side)?.leaving);
                let coefficients = Coefficients::<F>::new(setting)?;
                let [rate, source] = [0, 1].map(|index| coefficients.tape.value(index, span));
                let slope = solution.slope.range(span).add(&priced.slope(span));
                let g = priced.net_holding(span).sub(&solution.annuity.range(span));
                let (bend, centre) =
                    (rate?.mul(&slope).sub(&source?.mul(&g)), Interval::point(&span.mid()));
                let rest = priced.slope(&centre).add(&bend.mul(&span.sub(&centre)));
                Some(family.slope(&span.mid()).plus(&rest))
            }
            (Act::Wait, End::Unreached) => Some(Affine::constant_of(side)),
            (Act::Wait, End::Absorbs(_)) => {
                let rate = setting.context.ranges.enclose::<F>(self.rate_at_end(side, act)?)?;
                Some(self.gap(side)?.last_annuity(family, solution).plus(&rate.neg()))
            }
            _ => self.gap(side)?.flux(family, solution, &self.price_at_end(side, act)?),
        }
    }

    /// Whether one side's action is allowed, fits what lies beyond the core, and stops short of the
    /// other side's trigger.
    pub(super) fn allows(&self, side: Side, act: &Act<F>, other: &Act<F>) -> bool {
        let Setting { context, process, .. } = self.setting;
        if act.inner_trigger().is_some() != matches!(self.outside(side), Outside::Triggered) {
            return false;
        }
        let Some([trigger, target]) = act.levels() else { return true };
        let Some(moves) = self.setting.moves_from(side) else { return false };
        let is_placed = |level: &Level<F>, end: Side| match level {
            Level::End(at) => *at == end,
            Level::Within(span) => self.family.core().contains(span),
        };
        let is_possible = match act {
            Act::Push(_) => {
                // A fixed target's Q is read on both sides of it, as one analytic formula.
                let is_whole = moves.target.is_none() || !moves.leaving.formula.is_kinked();
                let span = moves
                    .target
                    .as_ref()
                    .map_or(process.domain.clone(), |level| process.domain.with(Side::Left, level));
                moves.are_proportional
                    && is_whole
                    && smooth(context, &moves.leaving.formula, &span, 1).holds()
            }
            _ => {
                (moves.target.is_some() || !moves.are_proportional)
                    && trigger.is_outside(target, side)
            }
        };
        let can_be_reached = !matches!(
            (trigger, self.setting.end(side)),
            (Level::End(_), End::Entrance | End::Unreached)
        );
        let far = if matches!(act, Act::Push(_)) { side } else { side.opposite() };
        is_possible
            && can_be_reached
            && is_placed(trigger, side)
            && is_placed(target, far)
            && other.levels().is_none_or(|[opposite, _]| target.is_outside(opposite, side))
    }

    /// Lemma 9: encloses a solution of the equations of both sides.
    pub fn solve(&self, acts: &[Act<F>; 2]) -> Result<Solution<F>, Reason> {
        let setting = self.setting;
        for side in Side::BOTH {
            let (act, other) = (&acts[side as usize], &acts[side.opposite() as usize]);
            if !self.allows(side, act, other) {
                return Err(setting.unshown(BandClause::BandIsAllowed, Cause::BadWitness));
            }
            if matches!(act, Act::Wait | Act::Push(Level::End(_))) {
                setting.is_not_sticky(side)?;
            }
        }
        let mut trial = [Interval::zero(), Interval::zero()];
        for _ in 0..NEWTON_ROUNDS {
            let solution = self.family.at(trial);
            let [left, right] =
                Side::BOTH.map(|side| self.equation(&solution, side, &acts[side as usize]));
            let Some(root) = left.zip(right).and_then(|both| Affine::common_root(&both.into()))
            else {
                break;
            };
            if solution.constants.iter().zip(&root).all(|(trial, root)| trial.contains(root)) {
                return Ok(self.family.at(root));
            }
            trial = root.map(|constant| inflated(&constant));
        }
        Err(setting.unshown(BandClause::EquationsAreSolved, Cause::Precision))
    }
}

/// A band with its exact solution h.
pub struct Candidate<'a, F> {
    pub domain: &'a Domain<'a, F>,
    pub acts: [Act<F>; 2],
    pub solution: Solution<F>,
    leaving: [Option<Priced<'a, F>>; 2],
}

impl<'a, F: Float> Candidate<'a, F> {
    pub fn new(domain: &'a Domain<'a, F>, acts: [Act<F>; 2]) -> Result<Self, Reason> {
        let (setting, solution) = (domain.setting, domain.solve(&acts)?);
        let compiled = |side| Some(Priced::new(setting, &setting.moves_from(side)?.leaving));
        Ok(Self { domain, acts, solution, leaving: Side::BOTH.map(compiled) })
    }

    pub fn act(&self, side: Side) -> &Act<F> {
        &self.acts[side as usize]
    }

    /// Q for the moves away from a side. It is compiled once, however many levels are asked for.
    pub fn leaving(&self, side: Side) -> Option<&Priced<'a, F>> {
        self.leaving[side as usize].as_ref()
    }

    /// The slope of h + H on a part of the core, in the direction of `side`.
    pub fn slope_toward(&self, side: Side, priced: &Priced<F>, x: &Interval<F>) -> Interval<F> {
        self.solution.slope.range(x).add(&priced.slope(x)).times(f64::from(side.direction()))
    }

    /// Whether a side's target is an end that is not a state, which bands can only approach.
    pub fn is_limit(&self, side: Side) -> bool {
        matches!(self.act(side), Act::Jump { target: Level::End(end), .. } if !self.domain.setting.is_state(*end))
    }

    /// The edge of the core on one side.
    pub fn edge(&self, side: Side) -> Interval<F> {
        Interval::point(edge(&self.domain.family.core(), side))
    }
}
