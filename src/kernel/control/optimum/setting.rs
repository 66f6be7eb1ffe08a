//! The standing hypotheses of `proofs/optimum.md`, and its notation.

use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::outcome::Outcome;
use crate::kernel::analysis::regularity::smooth;
use crate::kernel::analysis::sign::prove;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::index::RIGHT;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::basis::span::{Span, Spot, exact};
use crate::kernel::control::case::{Case, needed_for_f};
use crate::kernel::control::split::{Rearranged, Split, holds_on_pairs};
use crate::kernel::control::tariff::{Face, Minorant, Tariff};
use crate::kernel::control::zones::Zones;
use crate::kernel::diffusion::boundary::Feller;
use crate::kernel::diffusion::process::Process;
use crate::kernel::diffusion::stretch::Wanted;
use crate::number::{Big, Float, Interval, Signs};

/// What the smallest orders cost.
#[derive(Clone, Debug)]
pub enum FixedCost {
    /// D > 0, a formula in x with c1(y, z) >= Q(z) - Q(y) + D(z) and c1(y, z) >= P(z) - P(y) + D(y).
    AtLeast(Expr),
    /// c1(y, z) = Q(z) - Q(y).
    Zero,
    /// c1 has a negative limit on the diagonal somewhere in this spot.
    Negative(Spot),
}

/// Where an order may go.
#[derive(Clone, Debug)]
pub enum Target {
    Free,
    /// Up to this level inside the domain only.
    Level(Expr),
    /// Up to the right end only, which is a state.
    RightEnd,
}

/// How V is cut into faces.
#[derive(Clone, Debug)]
pub enum Pieces {
    /// V is continuous, and c1 does not jump at an end that is a state.
    Whole,
    /// V jumps by the size alone, and c1 does not jump at such an end.
    Tariff(Tariff),
    Zones(Zones),
}

/// A case in which F is finite at every allowed pair, P and Q are continuous, and V is cut into `pieces`.
#[derive(Clone, Debug)]
pub struct Setting<'a> {
    pub case: &'a Case<'a>,
    /// The case's context, or that with a further symbol.
    pub context: &'a Context,
    pub split: Split<Rearranged>,
    pub pieces: Pieces,
    pub target: Target,
    pub fixed_cost: FixedCost,
    /// Whether V does not fall as y falls, and as z rises. If either fails, V >= 0.
    pub is_monotone: [bool; 2],
    /// r = c0 - A Q and r~ = c0 - A P.
    r: [OffKinks; 2],
    /// The constant taken off c0, and so off F.
    shift: Expr,
}

fn unshown(context: &Context, clause: Clause) -> Ruling {
    Ruling::undecided(context.unshown(clause, Cause::NoRule))
}

/// Whether c1 may jump by a level, inside the domain or at an end that may be a state.
pub fn needs_zones(case: &Case) -> bool {
    let (ordering, process) = (&case.ordering, case.process());
    let jumps_at = |side: Side| {
        let is_no_state = process.domain.end(side).is_none()
            || case.diffusion.end(side).is_state(side) == Some(false);
        ordering.may_jump && !ordering.is_closed[side as usize] && !is_no_state
    };
    !ordering.levels_continuous.holds()
        || ordering.split.jumps_by_level(process)
        || Side::BOTH.into_iter().any(jumps_at)
}

/// The split of c1 before a minorant is taken out of V. Its P and Q are continuous.
pub fn first_split(case: &Case, takes_kinks: bool) -> Split<Rearranged> {
    let (ordering, target) = (&case.ordering, case.costs.target.as_ref());
    let is_moved = |term: &Expr| {
        takes_kinks && term.is_kinked() || !ordering.levels_continuous.holds() && term.may_jump()
    };
    match takes_kinks || needs_zones(case) {
        true => ordering
            .split
            .zoned(case.context(), case.process(), is_moved)
            .up_to(case.context(), target),
        false => ordering.split.up_to(case.context(), target),
    }
}

pub fn target(case: &Case) -> Result<Target, Ruling> {
    let Some(level) = &case.costs.target else { return Ok(Target::Free) };
    let room =
        Side::BOTH.map(|side| case.process().domain.room(&case.context().ranges, level, side));
    let is_state = case.diffusion.end(Side::Right).is_state(Side::Right);
    let no_state = Ruling::not_applicable(Reason::fails(Clause::TargetIsState));
    match room {
        [Signs::POSITIVE, Signs::POSITIVE] => Ok(Target::Level(level.clone())),
        [_, Signs::ZERO] if is_state == Some(true) && case.ordering.is_closed[RIGHT] => {
            Ok(Target::RightEnd)
        }
        [_, Signs::ZERO] if is_state == Some(false) => Err(no_state),
        [left, right] if !left.meets(Signs::POSITIVE) || right == Signs::NEGATIVE => Err(no_state),
        _ => Err(Ruling::undecided(case.context().unshown(Clause::TargetIsState, Cause::Sign))),
    }
}

impl<'a> Setting<'a> {
    /// Checks the standing hypotheses. With a `minorant`, V is cut into tiers and must lie above it.
    /// An error is the ruling on `minimiser`: F is undefined, or a hypothesis is open.
    pub fn new(case: &'a Case<'a>, minorant: Option<&Minorant>) -> Result<Self, Ruling> {
        let (context, process, ordering) = (case.context(), case.process(), &case.ordering);
        // A formula need not be defined at an order that cannot be placed.
        if case.costs.target.is_none() && ordering.split.allows_every_order() {
            needed_for_f(&ordering.defined_on_pairs)?;
        }
        case.check_finite()?;
        ordering.defined.required().map_err(Ruling::undecided)?;
        let target = target(case)?;
        let takes_kinks = minorant.is_some_and(|minorant| minorant.takes_kinks);
        let (is_zoned, mut split) =
            (takes_kinks || needs_zones(case), first_split(case, takes_kinks));
        let mut fixed_cost = ordering.fixed_cost.clone().filter(|_| !is_zoned);
        if let Some(level) = &case.costs.target {
            fixed_cost = fixed_cost.map(|cost| context.ranges.at(&cost, Var::X, level));
        }
        let mut pieces = Pieces::Whole;
        if let Some(Minorant { price, fixed, .. }) = minorant {
            let bad =
                |_| Ruling::undecided(context.unshown(Clause::OrderingHasFloor, Cause::BadWitness));
            let constant = |formula| case.problem.scope.constant(formula).map_err(bad);
            split = split.repriced(process, &constant(price)?, &constant(fixed)?);
            let cut = match is_zoned {
                true => Zones::new(case, context, &split).map(Pieces::Zones),
                false => Tariff::new(context, process, &split).map(Pieces::Tariff),
            };
            pieces = cut.ok_or_else(|| unshown(context, Clause::JumpsInSizeAlone))?;
        } else if is_zoned || !ordering.continuous.holds() {
            return Err(unshown(context, Clause::JumpsInSizeAlone));
        }
        let is_monotone = Side::BOTH.map(|side| {
            !is_zoned && ordering.continuous.holds() && split.is_monotone(context, process, side)
        });
        let r =
            Side::BOTH.map(|side| -process.generator(split.side(side)) + &case.costs.holding.value);
        let mut setting = Self {
            case,
            context,
            split,
            pieces,
            target,
            fixed_cost: FixedCost::Zero,
            is_monotone,
            r,
            shift: Expr::int(0),
        };
        setting.fixed_cost = setting.classify(fixed_cost.as_ref())?;
        Ok(setting)
    }

    /// What the smallest orders cost, given the limit of c1 on the diagonal where that is known.
    fn classify(&self, on_diagonal: Option<&Expr>) -> Result<FixedCost, Ruling> {
        let (context, process, split) = (self.context, self.process(), &self.split);
        let sign = |formula: &Expr, allowed| prove(context, formula, &process.domain, allowed);
        // A monotone V is least on the diagonal.
        if let (Pieces::Whole, [true, true], Some(least)) =
            (&self.pieces, self.is_monotone, on_diagonal)
            && sign(least, Signs::POSITIVE).holds()
        {
            return Ok(FixedCost::AtLeast(least.clone()));
        }
        let coupled_is_non_negative = || match &self.pieces {
            Pieces::Zones(zones) => zones.is_non_negative(context),
            Pieces::Tariff(tariff) => tariff.is_non_negative_with(context, &Expr::int(0)),
            Pieces::Whole => holds_on_pairs(context, &split.coupled, process, Signs::NON_NEGATIVE),
        };
        if sign(&split.fixed_part(), Signs::POSITIVE).holds() && coupled_is_non_negative() {
            return Ok(FixedCost::AtLeast(split.fixed_part()));
        }
        match on_diagonal.map(|cost| sign(cost, Signs::NON_NEGATIVE)) {
            Some(Outcome::Fails(spot)) => Ok(FixedCost::Negative(spot)),
            _ if !split.is_separable() => Err(unshown(context, Clause::OrderingHasFloor)),
            _ if matches!(self.target, Target::Free)
                && sign(&split.fixed_part(), Signs::ZERO).holds() =>
            {
                Ok(FixedCost::Zero)
            }
            _ => Err(unshown(context, Clause::FixedCostPositive)),
        }
    }

    /// The same problem with a constant taken off c0, which lowers F by that constant.
    pub(super) fn lowered(&self, by: &Expr) -> Self {
        Self { r: self.r.each_ref().map(|r| r - by), shift: &self.shift + by, ..self.clone() }
    }

    /// A cost of this problem as a cost of the model.
    pub(super) fn restored<F: Float>(&self, cost: &Interval<F>) -> Interval<Big> {
        let shift = self.context.ranges.enclose(&self.shift);
        shift.map_or_else(Interval::entire, |shift| cost.convert().add(&shift))
    }

    /// The tariff, where V jumps by the size alone.
    pub fn tariff(&self) -> Option<&Tariff> {
        if let Pieces::Tariff(tariff) = &self.pieces { Some(tariff) } else { None }
    }

    pub fn zones(&self) -> Option<&Zones> {
        if let Pieces::Zones(zones) = &self.pieces { Some(zones) } else { None }
    }

    /// Whether some sizes of a floor are not written out.
    pub fn has_endless_steps(&self) -> bool {
        self.tariff().is_some_and(Tariff::has_endless_steps)
            || self.zones().is_some_and(Zones::has_endless_steps)
    }

    /// The lowest y or the highest z of any allowed order, if that is short of `edge`. No allowed order
    /// then has a level in the stretch beyond.
    pub fn barred_at<F: Float>(&self, side: Side, edge: &F) -> Option<&Expr> {
        let (ranges, limit) =
            (&self.context.ranges, self.zones()?.limit(&self.context.ranges, side)?);
        let room = self.domain().with(side, &exact(edge)?).room(ranges, limit, side);
        (room == Signs::POSITIVE).then_some(limit)
    }

    /// Whether every pair of a face has its level on one side at the end.
    pub fn is_pinned_to_end(&self, face: &Face, side: Side) -> bool {
        face.pinned(side).is_some_and(|level| {
            self.domain().room(&self.context.ranges, level, side) == Signs::ZERO
        })
    }

    pub fn process(&self) -> &'a Process {
        self.case.process()
    }

    pub fn domain(&self) -> &'a Span {
        &self.process().domain
    }

    pub fn end(&self, side: Side) -> Feller {
        self.case.diffusion.end(side)
    }

    /// Whether the model itself has ranged parameters.
    pub fn has_ranges(&self) -> bool {
        !self.case.context().ranges.is_empty()
    }

    /// r on the left, and r~ on the right.
    pub fn r(&self, side: Side) -> &OffKinks {
        &self.r[side as usize]
    }

    /// Q' on the left, and P' on the right.
    pub fn price(&self, side: Side) -> OffKinks {
        derivative(self.split.side(side))
    }

    /// Whether Q', or P', is continuous on `span`.
    pub fn has_continuous_price(&self, side: Side, span: &Span) -> bool {
        smooth(self.context, self.split.side(side), span, 1).holds()
    }

    /// Whether Q'/s, or P'/s, tends to zero at its own end.
    pub fn price_vanishes_against_s(&self, side: Side) -> bool {
        self.process().vanishes_against_s(self.context, self.price(side), side)
    }

    /// The f for which w_f is zeta' and g0'.
    pub fn loads(&self) -> [Expr; 2] {
        [Expr::int(1), &self.case.costs.holding.value - &self.shift]
    }

    /// What a mesh carries: the solutions for `loads`, and Q'.
    pub fn wanted<'l>(&self, loads: &'l [Expr]) -> Wanted<'l> {
        Wanted { loads, further: self.price(Side::Left) }
    }

    /// E = (P - Q)(z) + `coupled`, in y, z and the size. Then Phi = E + the integral of v.
    pub fn remainder(&self, coupled: &Expr) -> Expr {
        let z = Expr::var(Var::Z, self.process().x.signs() == Signs::POSITIVE);
        self.split.fixed_part().substitute(Var::X, &z) + coupled
    }
}
