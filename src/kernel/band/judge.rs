//! The verification theorem, applied to a witness. Theorem 15 of `proofs/bands.md`.

use super::at_once::all_at_once;
use super::best::{Best, Exact};
use super::beyond::{Beyond, is_eventually_non_negative};
use super::candidate::{Act, Candidate, Domain, Level, Priced};
use super::family::edge;
use super::no_floor;
use super::setting::{End, Setting};
use super::tail::outside;
use super::witness::{Action, BandWitness, Proposal, Proposed, Where};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::mesh::Number;
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::regularity::non_increasing_off_kinks;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::context::in_floats;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::{Span, exact};
use crate::number::{Float, Interval, Signs};
use crate::statement::Ast;

/// What a witness shows. Only this folder can make the first two.
#[derive(Clone, Debug)]
pub enum Judgement {
    Best(Box<Best>),
    NoFloor(NoFloor),
    Open(Reason),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NoFloor(pub Reason);

pub fn judge(setting: &Setting, witness: Option<&BandWitness>) -> Judgement {
    let Some(witness) = witness else {
        return Judgement::Open(setting.unshown(BandClause::BandIsFound, Cause::NoWitness));
    };
    let without_floor = |found: Option<Reason>| match found {
        Some(reason) => Judgement::NoFloor(NoFloor(reason)),
        None => Judgement::Open(setting.unshown(BandClause::BandIsFound, Cause::BadWitness)),
    };
    let best = match witness {
        BandWitness::RoundTrip(levels) => {
            return without_floor(no_floor::round_trip(setting, levels));
        }
        BandWitness::Pump => {
            return without_floor(
                Side::BOTH.into_iter().find_map(|side| no_floor::pump(setting, side)),
            );
        }
        BandWitness::Growth(formulas) => {
            let at =
                |side: Side| no_floor::growth(setting, side, formulas[side as usize].as_ref()?);
            return without_floor(Side::BOTH.into_iter().find_map(at));
        }
        BandWitness::AllAtOnce(start) => all_at_once(setting, start),
        BandWitness::Best(proposal) => {
            let (options, bits) = (&setting.context.options, proposal.meshes.bits);
            in_floats!(options, bits, |F| judge_in::<F>(setting, proposal),
                else Err(malformed(setting)))
        }
    };
    best.map_or_else(Judgement::Open, |best| Judgement::Best(Box::new(best)))
}

fn malformed(setting: &Setting) -> Reason {
    setting.unshown(BandClause::BandIsAllowed, Cause::BadWitness)
}

fn judge_in<F: Float>(setting: &Setting, proposal: &Proposal) -> Result<Best, Reason> {
    let acts = acts::<F>(setting, &proposal.policy.actions).ok_or_else(|| malformed(setting))?;
    let triggered = acts.each_ref().map(|act| act.inner_trigger().is_some());
    let domain = Domain::<F>::new(setting, &proposal.meshes, triggered)?;
    verified(&domain, &proposal.policy)
}

/// The actions that a witness names.
pub fn acts<F: Float>(setting: &Setting, actions: &[Action; 2]) -> Option<[Act<F>; 2]> {
    let level = |place: &Where, end: Side| match place {
        Where::Pinned => Some(Level::End(end)),
        Where::Between([lo, hi]) => Some(Level::Within(Interval::new(lo.read()?, hi.read()?))),
    };
    let target = |side: Side, place: &Where, end: Side| match &setting.moves_from(side)?.target {
        Some(fixed) => Level::of(setting, &setting.state(fixed)?),
        None => level(place, end),
    };
    let act = |side: Side| match &actions[side as usize] {
        Action::Wait => Some(Act::Wait),
        Action::Push { barrier } => Some(Act::Push(target(side, barrier, side)?)),
        Action::Jump { trigger, target: place } => Some(Act::Jump {
            trigger: level(trigger, side)?,
            target: target(side, place, side.opposite())?,
        }),
    };
    Some([act(Side::Left)?, act(Side::Right)?])
}

/// Theorem 15, for the band with these actions.
pub fn verified<'a, F: Float>(
    domain: &'a Domain<'a, F>,
    Proposed { actions, reliefs, exact, start }: &Proposed,
) -> Result<Best, Reason> {
    let setting = domain.setting;
    let candidate =
        Candidate::new(domain, acts(setting, actions).ok_or_else(|| malformed(setting))?)?;
    let beyond = |side: Side| {
        let relief = reliefs[side as usize].as_ref();
        candidate.check_side(side, relief).map_err(|reason| match (reason.cause, relief) {
            (Cause::Fails, Some(_)) => Reason { cause: Cause::BadWitness, ..reason },
            (Cause::Fails, None) => candidate.confirmed(side, reason),
            _ => reason,
        })
    };
    let beyond = [beyond(Side::Left)?, beyond(Side::Right)?];
    let monotone = [candidate.no_move_wins(Side::Left)?, candidate.no_move_wins(Side::Right)?];
    setting.growth_is_tame(|side, base| match &beyond[side as usize] {
        Some(beyond) => beyond.is_held_down(base),
        None => {
            let [away, toward] =
                [side, side.opposite()].map(|from| monotone[from as usize].contains(&side));
            candidate.tail_is_held_down(side, base, away, toward)
        }
    })?;
    let relieved = Side::BOTH.into_iter().filter(|side| reliefs[*side as usize].is_some());
    let qvi = relieved.fold(Check::Holds, |qvi, side| qvi.and(|| candidate.unrelieved(side)));
    let mut exact = candidate.exactly(exact.as_ref());
    if qvi.holds() && !Side::BOTH.into_iter().any(|side| candidate.is_limit(side)) {
        let excluded = setting.claimed.iter().filter(|claimed| candidate.excludes(claimed));
        exact.excluded = excluded.map(|claimed| claimed.claim).collect();
    }
    let start = candidate.start(start.as_ref()).ok_or_else(|| malformed(setting))?;
    candidate
        .figures(&start, qvi, exact)
        .ok_or_else(|| setting.unshown(BandClause::SolutionsAreEnclosed, Cause::Precision))
}

impl<'a, F: Float> Candidate<'a, F> {
    /// The hypotheses from the trigger on one side out to its end.
    fn check_side(&self, side: Side, relief: Option<&Ast>) -> Result<Option<Beyond<'a>>, Reason> {
        let (setting, act) = (self.domain.setting, self.act(side));
        let Some(trigger) = act.inner_trigger() else {
            let open =
                || setting.unshown(BandClause::EndNeverWins, Cause::Sign).at(Place::End(side));
            return self.end_never_wins(side).then_some(None).ok_or_else(open);
        };
        let open = || setting.unshown(BandClause::WaitingNeverWins(side), Cause::Precision);
        let moves = setting.moves_from(side).ok_or_else(open)?;
        let price = &moves.leaving;
        let level = self.level_beyond(side).and_then(|level| exact(level.hi())).ok_or_else(open)?;
        let [outer, inner] = [side, side.opposite()].map(|end| edge(trigger, end));
        let span = outside(setting, side, inner).ok_or_else(open)?;
        let mut beyond = Beyond { setting, side, price: price.clone(), span, level };
        if let Some(relief) = relief {
            let inward = outside(setting, side.opposite(), outer).ok_or_else(open)?;
            beyond.relieve(relief, &inward).ok_or_else(|| malformed(setting))?;
        }
        if let (Act::Push(_), Some(target)) = (act, &moves.target) {
            beyond.span = setting.process.domain.with(side.opposite(), target);
            beyond.waiting_never_wins(&beyond.span)?;
        } else if let Act::Push(_) = act {
            // At a barrier hypothesis 1 is an equality, so it is carried outward by monotony.
            let around = Span::exactly(trigger).filter(|_| trigger.lo() != trigger.hi());
            let falling = setting.carrying_cost(price) * Expr::int(-side.direction());
            let outcome =
                non_increasing_off_kinks(setting.context, falling, &around.ok_or_else(open)?);
            outcome.holds().then_some(()).ok_or_else(open)?;
            beyond.waiting_never_wins(&outside(setting, side, outer).ok_or_else(open)?)?;
        } else {
            // So h + Q is greatest inside the box, or at its inner edge, and phi has no concave kink.
            let slope =
                self.slope_toward(side, &Priced::new(setting, price), &Interval::point(outer));
            slope.certainly_negative().then_some(()).ok_or_else(open)?;
            beyond.waiting_never_wins(&beyond.span)?;
        }
        beyond.no_move_outward_wins()?;
        beyond.end_never_wins()?;
        Ok(Some(beyond))
    }

    /// The levels that certainly lie beyond a trigger, with a lower bound of Lambda and no relief.
    /// What fails there fails for the band's own phi.
    fn certainly_beyond(&self, side: Side) -> Option<Beyond<'a>> {
        let setting = self.domain.setting;
        let span = outside(setting, side, edge(self.act(side).inner_trigger()?, side))?;
        let price = setting.moves_from(side)?.leaving.clone();
        Some(Beyond { setting, side, price, span, level: exact(self.level_beyond(side)?.lo())? })
    }

    /// A hypothesis failed with the bounds that would have proved it. It is reported as false only
    /// if it fails with the opposite ones too.
    fn confirmed(&self, side: Side, reason: Reason) -> Reason {
        let again = self.certainly_beyond(side).and_then(|beyond| {
            beyond
                .waiting_never_wins(&beyond.span)
                .and_then(|()| beyond.no_move_outward_wins())
                .err()
        });
        let failure = again.filter(|again| again.cause == Cause::Fails);
        failure.unwrap_or(Reason { cause: Cause::Sign, ..reason })
    }

    /// How the QVI stands beyond a trigger where phi needed a relief.
    fn unrelieved(&self, side: Side) -> Check {
        let setting = self.domain.setting;
        let failure = || self.certainly_beyond(side)?.failure();
        let open = || Check::Open(setting.unshown(BandClause::WaitingNeverWins(side), Cause::Sign));
        failure().map_or_else(open, Check::Fails)
    }

    /// Hypothesis 3 on a side with no trigger inside the domain. For waiting it is an equation.
    fn end_never_wins(&self, side: Side) -> bool {
        let (Candidate { domain, solution, .. }, act) = (self, self.act(side));
        let ranges = &domain.setting.context.ranges;
        let reflection_is_dearer = |price: &Expr| match domain.price_at_end(side, act) {
            Some(paid) => ranges.signs(&(price - paid)).within(Signs::NON_NEGATIVE),
            None => (domain.gap(side).and_then(|gap| gap.flux(&domain.family, solution, price)))
                .is_some_and(|flux| flux.at(&solution.constants).certainly_negative()),
        };
        let staying_is_dearer = |rate: &Option<Expr>| {
            rate.as_ref().is_none_or(|rate| {
                let both = self.annuity(&Level::End(side)).zip(ranges.enclose(rate));
                both.is_some_and(|(annuity, rate)| annuity.certainly_below(&rate))
            })
        };
        match domain.setting.end(side) {
            _ if matches!(act, Act::Wait) => true,
            End::Unreached | End::Entrance => false,
            End::Reflects(price) => reflection_is_dearer(price),
            End::Absorbs(rate) => staying_is_dearer(rate),
            End::Sticky { price, rate } => reflection_is_dearer(price) && staying_is_dearer(rate),
        }
    }

    /// Whether h + `base` is bounded above on a tail, as it is or by Lemma 3(b). It is known
    /// whether h + Q `falls` toward the end for the moves away from it, and h + P `rises` for those
    /// toward it.
    fn tail_is_held_down(&self, side: Side, base: &Expr, falls: bool, rises: bool) -> bool {
        let setting = self.domain.setting;
        let covers = |price: &Expr| setting.is_bounded_above(base - price, side);
        let is_bounded_above = || match setting.is_discounted() {
            true => setting.is_bounded_above(&setting.holding, side),
            false => {
                exact(self.solution.annuity.range(&self.edge(side)).lo()).is_some_and(|average| {
                    let room = OffKinks::from(average) - &setting.holding;
                    is_eventually_non_negative(setting, &room, side)
                })
            }
        };
        let cut = setting.cut_off_price(side);
        falls && setting.moves_from(side).is_some_and(|away| covers(&away.leaving.formula))
            || covers(&Expr::int(0)) && is_bounded_above()
            || covers(&cut.formula) && (rises || self.slopes_on_tail(side, cut, Signs::POSITIVE))
    }

    /// A level that a witness names, if the band certainly waits there. Every relief vanishes on it.
    fn waiting_level(&self, named: &Number) -> Option<Level<F>> {
        let point = Interval::point(&named.read()?);
        let is_in_core = self.domain.family.core().contains(&point);
        let level = Level::Within(point);
        let is_short_of = |side: Side| {
            self.act(side).levels().is_none_or(|[trigger, _]| trigger.is_outside(&level, side))
        };
        (is_in_core && Side::BOTH.into_iter().all(is_short_of)).then_some(level)
    }

    /// The level from which the cost is counted.
    fn start(&self, named: Option<&Number>) -> Option<Level<F>> {
        let setting = self.domain.setting;
        let reached = Side::BOTH.into_iter().filter(|side| !self.is_limit(*side));
        let targets = reached.filter_map(|side| Some(self.act(side).levels()?[1].clone()));
        let lowest = targets.reduce(|first, second| match (first, second) {
            (Level::Within(a), Level::Within(b)) => Level::Within(a.min(&b)),
            (first, second) if first.is_outside(&second, Side::Left) => first,
            (_, second) => second,
        });
        Some(match (&setting.start, lowest) {
            (Some(state), _) => Level::of(setting, state)?,
            (None, Some(lowest)) => lowest,
            (None, None) if setting.is_discounted() => self.waiting_level(named?)?,
            (None, None) => Level::Within(Interval::point(&self.domain.family.middle)),
        })
    }

    fn figures(&self, start: &Level<F>, qvi: Check, exact: Exact) -> Option<Best> {
        let setting = self.domain.setting;
        let enclosed = |level: &Level<F>| match level {
            Level::End(side) => setting.context.precisely(setting.process.domain.end(*side)?),
            Level::Within(span) => Some(span.convert()),
        };
        let side = |act: &Act<F>| match act.levels() {
            Some([trigger, target]) => Some(Some([enclosed(trigger)?, enclosed(target)?])),
            None => Some(None),
        };
        Some(Best {
            sides: [side(&self.acts[0])?, side(&self.acts[1])?],
            barriers: self.acts.each_ref().map(|act| matches!(act, Act::Push(_))),
            is_limit: Side::BOTH.into_iter().any(|side| self.is_limit(side)),
            qvi,
            exact,
            cost: Some(self.cost(start)?.convert()).filter(Interval::is_finite)?,
            start: if setting.is_discounted() { Some(enclosed(start)?) } else { None },
        })
    }
}
