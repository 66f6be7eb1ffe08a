//! Hypothesis 2 between the triggers: no move beats the band. Lemma 10 of `proofs/bands.md`.

use super::candidate::{Act, Candidate, Level, Outside, Priced};
use super::family::{edge, from_edge};
use super::price::{Moves, Price};
use super::tail::outside;
use crate::expr::{Side, Var};
use crate::kernel::analysis::regularity::smooth;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::tactics::bands::{CELLS, cut_of_cell};
use crate::number::{Float, Interval, Signs};

/// Where h + H may turn. Between two neighbours it is monotone.
#[derive(Clone)]
enum Turn<F> {
    At(Level<F>),
    /// Anywhere between the core and the end on this side.
    Outside(Side),
}

/// The moves away from one side, against one candidate.
struct Comparison<'a, F> {
    candidate: &'a Candidate<'a, F>,
    side: Side,
    moves: &'a Moves,
    /// The target of every move, if the model fixes it.
    fixed: Option<Level<F>>,
}

impl<F: Float> Candidate<'_, F> {
    /// Whether h + H is shown to have the sign `signs` in its outward slope on all of a tail.
    pub fn slopes_on_tail(&self, side: Side, price: &Price, signs: Signs) -> bool {
        let (setting, edge) = (self.domain.setting, self.edge(side));
        let Outside::Tail(majorant) = self.domain.outside(side) else { return false };
        let annuity = self.solution.annuity.range(&edge);
        self.slope_toward(side, &Priced::new(setting, price), &edge).signs() == signs
            && outside(setting, side, edge.lo()).is_some_and(|span| {
                majorant.keeps_its_slope(setting, &span, price, signs, &annuity)
            })
    }

    /// Hypothesis 2 for the moves away from `side`, between the triggers. On a side with no
    /// trigger, that is up to the end. Gives the tails that were shown to be monotone on the way: on
    /// its own side h + Q falls toward the end, and on the other h + P rises.
    pub fn no_move_wins(&self, side: Side) -> Result<Vec<Side>, Reason> {
        let setting = self.domain.setting;
        let Some(moves) = setting.moves_from(side) else { return Ok(Vec::new()) };
        let fixed = moves.target.as_ref().map(|level| Level::of(setting, &setting.state(level)?));
        let comparison =
            Comparison { candidate: self, side, moves, fixed: fixed.clone().flatten() };
        if matches!(fixed, Some(None)) {
            return Err(comparison.open(Place::Unplaced));
        }
        let is_tail = |end: &Side| {
            let is_in_reach = *end == side || fixed.is_none() && !self.is_limit(side);
            is_in_reach && matches!(self.domain.outside(*end), Outside::Tail(_))
        };
        let (monotone, loose): (Vec<Side>, Vec<Side>) =
            Side::BOTH.into_iter().filter(is_tail).partition(|end| match *end == side {
                true => self.slopes_on_tail(*end, &moves.leaving, Signs::NEGATIVE),
                false => self.slopes_on_tail(*end, &moves.arriving, Signs::POSITIVE),
            });
        match (&fixed, self.act(side), loose.first()) {
            // Every move starts beyond the barrier, and is the band's own.
            (Some(_), Act::Push(_), _) => {}
            (None, _, Some(end)) if moves.are_proportional => {
                return Err(comparison.open(Place::End(*end)));
            }
            (None, _, None) if moves.are_proportional => comparison.no_push_wins()?,
            _ => comparison.no_jump_wins(&loose)?,
        }
        Ok(monotone)
    }
}

impl<F: Float> Comparison<'_, F> {
    fn open(&self, place: Place) -> Reason {
        let setting = self.candidate.domain.setting;
        setting.unshown(BandClause::NoMoveWins(self.side), Cause::Sign).at(place)
    }

    fn open_on(&self, x: &Interval<F>) -> Reason {
        let ends = [x.lo(), x.hi()].map(|end| Quote::within(&Interval::point(end)));
        self.open(Place::At(Var::X, Box::new(ends)))
    }

    /// The level at which the band's waiting ends on one side, or the edge of the core on a tail.
    fn limit(&self, side: Side) -> Level<F> {
        match (self.candidate.act(side).inner_trigger(), self.candidate.domain.gap(side)) {
            (Some(trigger), _) => Level::Within(trigger.clone()),
            (None, Some(_)) => Level::End(side),
            (None, None) if side != self.side && self.candidate.is_limit(self.side) => {
                Level::End(side)
            }
            (None, None) => Level::Within(self.candidate.edge(side)),
        }
    }

    /// The part of the core that a level takes.
    fn in_core(&self, level: &Level<F>) -> Interval<F> {
        match level {
            Level::End(side) => self.candidate.edge(*side),
            Level::Within(span) => span.clone(),
        }
    }

    /// The signs of the slope of h + H between the core and an end, in the direction of the moves.
    fn signs_on_gap(&self, end: Side, priced: &Priced<F>) -> Signs {
        let Candidate { domain, solution, .. } = self.candidate;
        let Some(gap) = domain.gap(end) else {
            let falls = end != self.side
                && self.candidate.slopes_on_tail(end, priced.price, Signs::NEGATIVE);
            return if falls { Signs::NON_POSITIVE } else { Signs::ANY };
        };
        let at_edge = self.candidate.slope_toward(end, priced, &self.candidate.edge(end));
        let act = self.candidate.act(end);
        let (balanced, held) = (domain.price_at_end(end, act), domain.rate_at_end(end, act));
        let outward = gap.slope_signs(solution, priced.price, &at_edge, balanced.as_ref(), held);
        if end == self.side { outward.negated() } else { outward }
    }

    /// Cells that cover the levels from one point to another, in the direction of the moves. Each
    /// comes with the signs that `signs` gives it, and is cut no finer than `guide` can be enclosed.
    fn cells(
        &self,
        [from, to]: [&F; 2],
        guide: impl Fn(&Interval<F>) -> Interval<F>,
        signs: impl Fn(&Interval<F>) -> Signs,
    ) -> Vec<(Interval<F>, Signs)> {
        let (mut done, mut todo) =
            (Vec::new(), vec![Interval::point(from).hull(&Interval::point(to))]);
        let options = &self.candidate.domain.setting.context.options;
        while let Some(cell) = todo.pop() {
            let found = signs(&cell);
            let is_affordable =
                done.len() + todo.len() < CELLS.min(options.cells) && !options.out_of_time();
            let cut = (!is_monotone(found) && is_affordable)
                .then(|| cut_of_cell(&cell, &guide))
                .flatten();
            match cut.filter(|cut| cell.lo() < cut && cut < cell.hi()) {
                None => done.push((cell, found)),
                Some(cut) => {
                    todo.extend([self.side.opposite(), self.side].map(|side| {
                        Interval::point(edge(&cell, side)).hull(&Interval::point(&cut))
                    }))
                }
            }
        }
        done
    }

    /// With no fixed cost, hypothesis 2 says that h + Q never falls in the direction of the moves.
    fn no_push_wins(&self) -> Result<(), Reason> {
        let Candidate { domain, solution, .. } = self.candidate;
        let (side, far, setting) = (self.side, self.side.opposite(), domain.setting);
        let priced = Priced::new(setting, &self.moves.leaving);
        for end in Side::BOTH.into_iter().filter(|end| domain.gap(*end).is_some()) {
            if !self.signs_on_gap(end, &priced).within(Signs::NON_NEGATIVE) {
                return Err(self.open(Place::End(end)));
            }
        }
        // The slope is not negative where the cells begin, and cannot become so while g <= 0.
        let is_smooth =
            smooth(setting.context, &priced.price.formula, &setting.process.domain, 1).holds();
        let g = |cell: &Interval<F>| priced.net_holding(cell).sub(&solution.annuity.range(cell));
        let signs =
            |cell: &Interval<F>| match self.candidate.slope_toward(far, &priced, cell).signs() {
                signs if !signs.is_strict() && is_smooth && g(cell).certainly_negative() => {
                    Signs::NON_NEGATIVE
                }
                signs => signs,
            };
        let [first, last] = [side, far].map(|end| self.in_core(&self.limit(end)));
        let cells = self.cells([edge(&first, far), edge(&last, far)], g, signs);
        let wrong = cells.iter().find(|(_, signs)| !signs.within(Signs::NON_NEGATIVE));
        wrong.map_or(Ok(()), |(cell, _)| Err(self.open_on(cell)))
    }

    /// The turns of h + H along `stops`, which are levels in the direction of the moves. Each stop
    /// is a turn, and comes with its number.
    fn turns(&self, priced: &Priced<F>, stops: &[Level<F>]) -> Vec<(Turn<F>, Option<usize>)> {
        let (side, far) = (self.side, self.side.opposite());
        let slope = |cell: &Interval<F>| self.candidate.slope_toward(far, priced, cell);
        let mut turns = vec![(Turn::At(stops[0].clone()), Some(0))];
        for (index, pair) in stops.windows(2).enumerate() {
            let gap = |level: &Level<F>| match level {
                Level::End(end) => Some((Turn::Outside(*end), self.signs_on_gap(*end, priced))),
                Level::Within(_) => None,
            };
            let (from, to) = (self.in_core(&pair[0]), self.in_core(&pair[1]));
            // The enclosure of a fixed target holds levels from which a move may start.
            let last = edge(&to, if self.fixed.is_some() { far } else { side });
            let cells = self.cells([edge(&from, far), last], slope, |cell| slope(cell).signs());
            let cells =
                cells.into_iter().map(|(cell, signs)| (Turn::At(Level::Within(cell)), signs));
            // A part is a turn unless it goes on in the direction of the part before it.
            let mut run = Signs::ZERO;
            for (part, signs) in gap(&pair[0]).into_iter().chain(cells).chain(gap(&pair[1])) {
                run = run.or(signs);
                if !is_monotone(run) {
                    turns.push((part, None));
                    run = Signs::ZERO;
                }
            }
            turns.push((Turn::At(pair[1].clone()), Some(index + 1)));
        }
        turns
    }

    /// The levels that a turn may have, with any end as an infinity, and h + H there.
    fn enclosed(&self, priced: &Priced<F>, turn: &Turn<F>) -> Option<[Interval<F>; 2]> {
        let Candidate { domain, solution, .. } = self.candidate;
        let h = |x: &F| solution.slope.integral(&domain.family.middle, x);
        let end = match turn {
            Turn::At(Level::Within(span)) => {
                let base = Interval::point(edge(span, self.side));
                let change =
                    self.candidate.slope_toward(Side::Right, priced, span).mul(&span.sub(&base));
                return Some([span.clone(), h(base.lo()).add(&priced.value(&base)).add(&change)]);
            }
            Turn::At(Level::End(end)) | Turn::Outside(end) => *end,
        };
        let edge = self.candidate.edge(end);
        let rest = match (turn, domain.outside(end)) {
            (Turn::Outside(_), Outside::Tail(majorant)) => {
                let range = majorant.range_of_turns(domain.setting, edge.lo(), priced.price)?;
                let discount = domain.setting.context.ranges.enclose(&domain.setting.discount)?;
                range.sub(&solution.annuity.range(&edge)).div(&discount)?
            }
            (Turn::Outside(_), _) => {
                let levels =
                    outside(domain.setting, end, edge.lo())?.outer(&domain.setting.context.ranges);
                domain.gap(end)?.swing(solution).add(&priced.value(&levels))
            }
            (Turn::At(_), _) => domain.at_end(solution, priced.price, end)?.at(&solution.constants),
        };
        Some([from_edge(&edge, end), h(edge.lo()).add(&rest)])
    }

    /// With a fixed cost, it is enough to compare the turns of h + Q with the later ones of h + P.
    /// Each may turn on the `loose` tails too.
    fn no_jump_wins(&self, loose: &[Side]) -> Result<(), Reason> {
        let (side, setting) = (self.side, self.candidate.domain.setting);
        let act = self.candidate.act(side);
        let mut stops = vec![self.limit(side)];
        let last = self.fixed.clone().unwrap_or_else(|| self.limit(side.opposite()));
        if let (Act::Jump { target: target @ Level::Within(_), .. }, None) = (act, &self.fixed) {
            stops.push(target.clone());
        }
        stops.push(last);
        // A fixed target must be a level at which the band waits, so that phi is h there.
        let waits = |target: &Level<F>| match (target, self.limit(side.opposite())) {
            (Level::End(_), limit) => matches!(limit, Level::End(_)),
            (_, limit) => target.is_outside(&limit, side),
        };
        if !stops.windows(2).all(|pair| pair[0].is_outside(&pair[1], side))
            || !self.fixed.as_ref().is_none_or(waits)
        {
            return Err(self.open(Place::Unplaced));
        }
        let [leaving, arriving] =
            [&self.moves.leaving, &self.moves.arriving].map(|price| Priced::new(setting, price));
        let mut peaks = self.turns(&leaving, &stops);
        let mut troughs = match &self.fixed {
            Some(_) => peaks.pop().into_iter().collect(),
            None if (&arriving.price.formula - &leaving.price.formula).is_constant() => {
                peaks.clone()
            }
            None => self.turns(&arriving, &stops),
        };
        let on_tails = loose.iter().map(|end| (Turn::Outside(*end), None));
        peaks.extend(on_tails.clone());
        troughs.extend(on_tails.filter(|_| self.fixed.is_none()));
        let outside = || self.open(loose.first().map_or(Place::Unplaced, |end| Place::End(*end)));
        let enclosed = |priced: &Priced<F>, turns: Vec<(Turn<F>, Option<usize>)>| {
            let each =
                turns.into_iter().map(|(turn, stop)| Some((self.enclosed(priced, &turn)?, stop)));
            each.collect::<Option<Vec<_>>>().ok_or_else(outside)
        };
        let (peaks, troughs) = (enclosed(&leaving, peaks)?, enclosed(&arriving, troughs)?);
        for ([y, peak], from) in &peaks {
            for ([z, trough], to) in &troughs {
                // The side's equation makes the band's own move a tie.
                let is_tie = matches!(act, Act::Jump { .. }) && [*from, *to] == [Some(0), Some(1)];
                let is_backward =
                    if side == Side::Left { z.hi() <= y.lo() } else { y.hi() <= z.lo() };
                if !is_tie && !is_backward && !peak.certainly_below(trough) {
                    let core = self.candidate.domain.family.core();
                    let end = loose
                        .iter()
                        .find(|end| [y, z].iter().any(|level| !edge(level, **end).is_finite()));
                    let pairs = || Place::pairs(&[y, z].map(|level| level.refined(&core)));
                    return Err(self.open(end.map_or_else(pairs, |end| Place::End(*end))));
                }
            }
        }
        Ok(())
    }
}

fn is_monotone(slope: Signs) -> bool {
    slope.within(Signs::NON_NEGATIVE) || slope.within(Signs::NON_POSITIVE)
}
