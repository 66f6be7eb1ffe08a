//! The problem in exact form, with the standing hypotheses of `proofs/bands.md` checked.

use super::price::{Ground, Moves, Price, value_at_end};
use crate::expr::{Expr, Formula, Limit, Scope, Side, Var};
use crate::kernel::analysis::limits::{finite_limit, limit};
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::regularity::is_defined;
use crate::kernel::basis::clause::{BandClause, Clause, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::control::problem::Problem;
use crate::kernel::diffusion::boundary::{Class, Feller};
use crate::kernel::diffusion::condition::{Diffusion, are_bounded};
use crate::kernel::diffusion::process::Process;
use crate::number::{Big, Interval, Signs};
use crate::statement::{Ast, Band, Claim, Ruin};

/// What an end does to the process.
#[derive(Clone, Debug)]
pub enum End {
    /// It is not a state.
    Unreached,
    /// It is a state, but only a move can bring the process there.
    Entrance,
    /// At this cost per unit.
    Reflects(Expr),
    /// It holds the process, or stops it, as if at this cost per unit time. `None` is infinite.
    Absorbs(Option<Expr>),
    /// It does both, in a proportion that the model leaves open.
    Sticky { price: Expr, rate: Option<Expr> },
}

/// A state, as an exact constant.
#[derive(Clone, Debug)]
pub enum State {
    End(Side),
    Inside(Expr),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setting<'a> {
    pub context: &'a Context,
    pub process: &'a Process,
    pub scope: &'a Scope,
    /// c0.
    pub holding: Expr,
    /// r: zero, or positive for every value of the parameters.
    pub discount: Expr,
    pub ends: [End; 2],
    /// The moves away from each side, if it has any.
    pub moves: [Option<Moves>; 2],
    /// The price H = 0.
    pub no_price: Price,
    pub start: Option<State>,
    /// They play no part in what is proved best.
    pub claimed: Vec<ClaimedLevel>,
}

/// The values that a claim allows for one level of the best band.
#[derive(Clone, Debug)]
pub struct ClaimedLevel {
    pub claim: Claim,
    pub side: Side,
    pub is_target: bool,
    pub values: Interval<Big>,
}

/// The model's formulas, read one at a time.
struct Reader<'a> {
    problem: &'a Problem,
    band: &'a Band,
}

impl Reader<'_> {
    fn unshown(&self, clause: impl Into<Clause>) -> Reason {
        self.problem.context.unshown(clause.into(), Cause::NoRule)
    }

    fn constant(&self, formula: Option<&Ast>) -> Result<Option<Expr>, Reason> {
        let value = formula.map(|formula| self.problem.scope.constant(formula)).transpose();
        value.map_err(|_| self.unshown(Clause::ModelIsReadable))
    }

    fn discount(&self) -> Result<Expr, Reason> {
        let rate = self.constant(self.band.discount_rate.as_ref())?.unwrap_or_else(|| Expr::int(0));
        let can_end = matches!(self.band.ruin, Some(Ruin::Finite(_)));
        match self.problem.context.ranges.signs(&rate) {
            Signs::POSITIVE => Ok(rate),
            Signs::ZERO if !can_end => Ok(Expr::int(0)),
            _ => Err(self.unshown(BandClause::DiscountIsValid)),
        }
    }

    /// c0 inside the domain, where it is defined and bounded on compact sets, and c0 as typed.
    fn holding(&self) -> Result<[Expr; 2], Reason> {
        let Problem { context, process, scope, .. } = self.problem;
        let cost = self.band.running.as_ref().map_or(Ast::from(0), |rate| self.band.as_cost(rate));
        let mut unsigned = scope.clone();
        unsigned.set_variables(false);
        let lower =
            |scope: &Scope| scope.formula(&cost).map_err(|_| self.unshown(Clause::ModelIsReadable));
        let (inside, typed) = (lower(scope)?, lower(&unsigned)?);
        is_defined(context, Subject::Holding, &inside, &process.domain).required()?;
        if inside.value.may_jump() {
            are_bounded(context, process, &[(&inside.value).into()]).required()?;
        }
        Ok([inside.value, typed.value])
    }

    /// c0 at an end that holds the process. `None` is infinite.
    fn held_cost(&self, [inside, typed]: &[Expr; 2], side: Side) -> Result<Option<Expr>, Reason> {
        let (context, domain) = (&self.problem.context, &self.problem.process.domain);
        match limit(context, inside, domain, side) {
            Some(Limit::Infinite(Signs::POSITIVE)) if !typed.may_jump() => Ok(None),
            _ => value_at_end(context, [inside, typed], domain, side)
                .map(Some)
                .ok_or_else(|| self.unshown(BandClause::HeldCostIsKnown).at(Place::End(side))),
        }
    }

    fn end(&self, side: Side, class: Class, holding: &[Expr; 2], r: &Expr) -> Result<End, Reason> {
        let (process, is_left) = (&self.problem.process, side == Side::Left);
        let price = self.constant(self.band.reflection.as_ref().filter(|_| is_left))?;
        let price = price.unwrap_or_else(|| Expr::int(0));
        let is_finite = process.domain.end(side).is_some();
        Ok(match (class, self.band.ruin.as_ref().filter(|_| is_left)) {
            (Class::Entrance, _) if is_finite => End::Entrance,
            (Class::Entrance | Class::Natural, _) => End::Unreached,
            _ if class == Class::Undecided || !is_finite => {
                return Err(self.unshown(BandClause::EndIsKnown).at(Place::End(side)));
            }
            (_, Some(Ruin::Forbidden)) => End::Absorbs(None),
            (_, Some(Ruin::Finite(payment))) => {
                let cost = self.constant(Some(&self.band.as_cost(payment)))?;
                End::Absorbs(cost.map(|cost| cost * r))
            }
            (Class::Exit, None) => End::Absorbs(self.held_cost(holding, side)?),
            _ if process.sticky[side as usize] => {
                End::Sticky { price, rate: self.held_cost(holding, side)? }
            }
            _ => End::Reflects(price),
        })
    }
}

impl<'a> Setting<'a> {
    /// `integrals` are Feller's at the two ends of the problem's process.
    pub fn new(
        problem: &'a Problem,
        band: &'a Band,
        integrals: [Feller; 2],
    ) -> Result<Self, Reason> {
        let (Problem { context, process, scope, .. }, reader) = (problem, Reader { problem, band });
        Diffusion::new(context, process, integrals).bounded.required()?;
        let (discount, holding) = (reader.discount()?, reader.holding()?);
        let end =
            |side: Side| reader.end(side, integrals[side as usize].class(), &holding, &discount);
        let ends = [end(Side::Left)?, end(Side::Right)?];
        let [holding, _] = holding;
        let states = ends.each_ref().map(|end| !matches!(end, End::Unreached));
        let ground = Ground { context, process, scope, holding: &holding, states };
        let (no_price, moves, start) = (ground.zero(), [None, None], None);
        let holding = holding.clone();
        let mut setting = Self {
            context,
            process,
            scope,
            holding,
            discount,
            ends,
            moves,
            no_price,
            start,
            claimed: Vec::new(),
        };

        if let Some(level) = reader.constant(band.start.as_ref())? {
            let outside = || reader.unshown(BandClause::StartIsState);
            setting.start = Some(setting.state(&level).ok_or_else(outside)?);
        }
        let up = band.up.as_ref().map(|cost| ground.free_moves(Side::Left, cost));
        let down = band.down.as_ref().map(|typed| {
            let cost = band.as_cost(typed);
            let Some(target) = reader.constant(band.restart.as_ref())? else {
                return ground.free_moves(Side::Right, &cost);
            };
            match setting.state(&target) {
                Some(State::End(Side::Right)) | None => Err(reader.unshown(Clause::TargetIsState)),
                Some(_) => ground.moves_down_to(&target, &cost),
            }
        });
        setting.moves = [up.transpose()?, down.transpose()?];
        if band.ruin.is_some() && setting.can_be_put_on_entrance() {
            return Err(reader.unshown(BandClause::RuinHasOneReading));
        }
        Ok(setting)
    }

    /// Whether the left end is an entrance, and a move or the start can be there.
    fn can_be_put_on_entrance(&self) -> bool {
        let is_end = |state: Option<&State>| matches!(state, Some(State::End(Side::Left)));
        let reaches =
            |moves: &Moves| moves.target.as_ref().is_none_or(|z| is_end(self.state(z).as_ref()));
        matches!(self.end(Side::Left), End::Entrance)
            && (is_end(self.start.as_ref()) || self.moves_from(Side::Right).is_some_and(reaches))
    }

    /// A constant as a state, if it is shown to be one.
    pub fn state(&self, level: &Expr) -> Option<State> {
        let room =
            Side::BOTH.map(|side| self.process.domain.room(&self.context.ranges, level, side));
        let end = match room {
            [Signs::POSITIVE, Signs::POSITIVE] => return Some(State::Inside(level.clone())),
            [Signs::ZERO, _] => Side::Left,
            [_, Signs::ZERO] => Side::Right,
            _ => return None,
        };
        self.is_state(end).then_some(State::End(end))
    }

    pub fn end(&self, side: Side) -> &End {
        &self.ends[side as usize]
    }

    pub fn is_state(&self, side: Side) -> bool {
        !matches!(self.end(side), End::Unreached)
    }

    /// A band that lets the process stay at a sticky end has no known cost.
    pub fn is_not_sticky(&self, side: Side) -> Result<(), Reason> {
        let open =
            || self.unshown(BandClause::StickinessIsIrrelevant, Cause::NoRule).at(Place::End(side));
        if matches!(self.end(side), End::Sticky { .. }) { Err(open()) } else { Ok(()) }
    }

    pub fn moves_from(&self, side: Side) -> Option<&Moves> {
        self.moves[side as usize].as_ref()
    }

    /// P for the moves toward an end, if they can go ever nearer to it.
    pub fn price_toward(&self, side: Side) -> Option<&Price> {
        let moves = self.moves_from(side.opposite()).filter(|moves| moves.target.is_none());
        moves.map(|moves| &moves.arriving)
    }

    /// A formula of a witness, if it has no variable but x.
    pub fn in_level(&self, formula: &Ast) -> Option<Formula> {
        let formula = self.scope.formula(formula).ok()?;
        (!formula.value.uses(Var::Y) && !formula.value.uses(Var::Z)).then_some(formula)
    }

    /// The limit of H at a finite end.
    pub fn price_at(&self, price: &Price, side: Side) -> Option<Expr> {
        match self.is_state(side) {
            true => price.at_ends[side as usize].clone(),
            false => self.limit_at(&price.formula, side),
        }
    }

    /// H at a state.
    pub fn price_in(&self, price: &Price, state: &State) -> Option<Expr> {
        match state {
            State::End(side) => self.price_at(price, *side),
            State::Inside(level) => Some(self.context.ranges.at(&price.formula, Var::X, level)),
        }
    }

    /// The limit of a function at a finite end, if that is finite.
    pub fn limit_at(&self, function: impl Into<OffKinks>, side: Side) -> Option<Expr> {
        self.process.domain.end(side)?;
        finite_limit(self.context, function, &self.process.domain, side)
    }

    pub fn is_discounted(&self) -> bool {
        !self.discount.is_literal_zero()
    }

    /// f_H = c0 - A H + r H: the cost of holding, once H is moved out of the cost of moves.
    pub fn carrying_cost(&self, price: &Price) -> OffKinks {
        &price.net_holding + &self.discount * &price.formula
    }

    pub fn unshown(&self, clause: BandClause, cause: Cause) -> Reason {
        self.context.unshown(clause.into(), cause)
    }
}
