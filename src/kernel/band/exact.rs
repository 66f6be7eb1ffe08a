//! That a band in closed form is the one that was proved best. Lemma 17 of `proofs/bands.md`.

use super::best::Exact;
use super::candidate::{Act, Candidate, Level, Outside};
use super::family::edge;
use super::price::Price;
use super::setting::{Setting, State};
use super::witness::ClosedForm;
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::identity::vanishes_off_kinks;
use crate::kernel::analysis::off_kinks::{derivative, tape};
use crate::kernel::analysis::regularity::{is_defined, smooth};
use crate::kernel::basis::clause::Subject;
use crate::kernel::basis::span::exact;
use crate::number::{Float, Interval, Signs};

/// A solution h and levels, as exact formulas with no switch in them.
struct Closed<'a, F> {
    candidate: &'a Candidate<'a, F>,
    setting: &'a Setting<'a>,
    solution: Expr,
    average: Expr,
    levels: [[Option<Expr>; 2]; 2],
    /// The band's actions, with each box widened to hold its exact level.
    acts: [Act<F>; 2],
}

impl<F: Float> Candidate<'_, F> {
    /// A level that the model fixes: an end, or `restart`.
    fn pinned(&self, side: Side, which: usize) -> Option<Expr> {
        let (setting, act) = (self.domain.setting, self.act(side));
        match act.levels()?[which] {
            Level::End(end) => setting.process.domain.end(*end).cloned(),
            Level::Within(_) if which == 1 || matches!(act, Act::Push(_)) => {
                setting.moves_from(side)?.target.clone()
            }
            Level::Within(_) => None,
        }
    }

    /// The pinned levels; and every figure, if the closed form passes.
    pub fn exactly(&self, proposed: Option<&ClosedForm>) -> Exact {
        let sides = Side::BOTH.map(|side| [0, 1].map(|which| self.pinned(side, which)));
        let closed = proposed.and_then(|proposed| Closed::read(self, proposed, &sides));
        match closed.filter(|closed| {
            closed.solves() && Side::BOTH.into_iter().all(|side| closed.fits(side) == Some(true))
        }) {
            Some(closed) => Exact { cost: closed.cost(), sides: closed.levels, ..Exact::default() },
            None => Exact { sides, ..Exact::default() },
        }
    }
}

impl<'a, F: Float> Closed<'a, F> {
    fn read(
        candidate: &'a Candidate<'a, F>,
        proposed: &ClosedForm,
        pinned: &[[Option<Expr>; 2]; 2],
    ) -> Option<Self> {
        let (setting, mut levels, mut acts) =
            (candidate.domain.setting, pinned.clone(), candidate.acts.clone());
        let context = setting.context;
        for (side, act) in acts.iter_mut().enumerate() {
            let is_barrier = matches!(act, Act::Push(_));
            let places = match act {
                Act::Wait => Vec::new(),
                Act::Jump { trigger, target } => vec![trigger, target],
                Act::Push(barrier) => vec![barrier],
            };
            for (which, place) in places.into_iter().enumerate() {
                let (Level::Within(span), None) = (place, &levels[side][which]) else { continue };
                let level = setting.scope.constant(proposed.levels[side][which].as_ref()?).ok()?;
                *span = span.hull(&context.ranges.enclose(&level)?);
                levels[side][which] = Some(level);
            }
            if is_barrier {
                levels[side][1] = levels[side][0].clone();
            }
        }
        let formula =
            setting.in_level(&proposed.solution).filter(|formula| !formula.value.is_kinked())?;
        let domain = &setting.process.domain;
        (is_defined(context, Subject::Formula, &formula, domain).holds()
            && smooth(context, &formula.value, domain, 0).holds())
        .then_some(())?;
        let average = if setting.is_discounted() {
            Expr::int(0)
        } else {
            setting.scope.constant(&proposed.average).ok()?
        };
        Some(Self { candidate, setting, solution: formula.value, average, levels, acts })
    }

    fn is_zero(&self, constant: &Expr) -> bool {
        self.setting.context.ranges.signs(constant) == Signs::ZERO
    }

    /// Whether h solves its equation wherever either band waits.
    fn solves(&self) -> bool {
        let Setting { context, process, discount, holding, .. } = self.setting;
        let mut span = process.domain.clone();
        for side in Side::BOTH {
            let trigger =
                self.acts[side as usize].inner_trigger().map(|trigger| exact(edge(trigger, side)));
            match trigger {
                Some(Some(outer)) => span = span.with(side, &outer),
                Some(None) => return false,
                None => {}
            }
        }
        let defect =
            process.generator(&self.solution) - discount * &self.solution + holding - &self.average;
        vanishes_off_kinks(context, defect, &span).holds()
    }

    /// h + H at a state.
    fn value(&self, price: &Price, level: &Expr) -> Option<Expr> {
        let (setting, ranges) = (self.setting, &self.setting.context.ranges);
        match setting.state(level)? {
            State::End(end) => {
                Some(setting.limit_at(&self.solution, end)? + setting.price_at(price, end)?)
            }
            State::Inside(_) => Some(ranges.at(&(&self.solution + &price.formula), Var::X, level)),
        }
    }

    /// Whether the first `flat` derivatives of h + H vanish at a level, and the next one has the
    /// sign of `sign` on the level's box.
    fn is_extreme(
        &self,
        price: &Price,
        level: &Expr,
        span: &Interval<F>,
        flat: usize,
        sign: i32,
    ) -> Option<bool> {
        let mut formula =
            Some(&self.solution + &price.formula).filter(|formula| !formula.is_kinked())?;
        for _ in 0..flat {
            formula = derivative(&formula).without_kinks()?.clone();
            self.is_zero(&formula.substitute(Var::X, level)).then_some(())?;
        }
        let next = derivative(&formula) * Expr::int(sign);
        let tape = tape(&[next], &self.setting.context.ranges);
        Some(tape.value(0, span).filter(Interval::is_finite)?.certainly_positive())
    }

    /// Whether h meets the condition of one side.
    fn fits(&self, side: Side) -> Option<bool> {
        let (domain, setting, act) =
            (self.candidate.domain, self.setting, &self.acts[side as usize]);
        let Setting { context, process, discount, .. } = setting;
        domain.allows(side, act, &self.acts[side.opposite() as usize]).then_some(())?;
        let outward = derivative(&self.solution) * Expr::int(side.direction());
        if let Some(price) = domain.price_at_end(side, act) {
            setting.limit_at(&self.solution, side)?;
            return Some(process.vanishes_against_s(context, outward - price, side));
        }
        let [y, z] = self.levels[side as usize].each_ref().map(Option::as_ref);
        let is_pinned = |which: usize| self.candidate.pinned(side, which).is_some();
        match (act, domain.outside(side)) {
            (Act::Wait, Outside::Tail(majorant)) if setting.is_discounted() => {
                Some(majorant.outgrows(setting, &self.solution))
            }
            (Act::Wait, Outside::Tail(_)) => {
                Some(process.vanishes_against_s(context, outward, side))
            }
            (Act::Wait, _) => {
                let rate = domain.rate_at_end(side, act).filter(|_| setting.is_discounted())?;
                Some(self.is_zero(&(discount * setting.limit_at(&self.solution, side)? - rate)))
            }
            (Act::Push(Level::End(_)), _) => None,
            (Act::Push(Level::Within(span)), _) => {
                let price = &setting.moves_from(side)?.leaving;
                if !is_pinned(0) {
                    return self.is_extreme(price, y?, span, 2, -side.direction());
                }
                let slope = derivative(&self.solution + &price.formula);
                Some(self.is_zero(slope.at(&context.ranges, Var::X, y?)?.constant()?))
            }
            (Act::Jump { trigger, target }, _) => {
                let moves = setting.moves_from(side)?;
                let is_best =
                    |which: usize, place: &Level<F>, price: &Price, level: &Expr, sign: i32| {
                        match place {
                            Level::Within(span) if !is_pinned(which) => {
                                self.is_extreme(price, level, span, 1, sign)
                            }
                            _ => Some(true),
                        }
                    };
                let tie = self.value(&moves.arriving, z?)? - self.value(&moves.leaving, y?)?;
                Some(
                    self.is_zero(&tie)
                        && is_best(0, trigger, &moves.leaving, y?, -1)?
                        && is_best(1, target, &moves.arriving, z?, 1)?,
                )
            }
        }
    }

    /// L, or phi at the start.
    fn cost(&self) -> Option<Expr> {
        let (setting, ranges) = (self.setting, &self.setting.context.ranges);
        let start = match (&setting.start, [0, 1].map(|side| self.levels[side][1].as_ref())) {
            _ if !setting.is_discounted() => return Some(self.average.clone()),
            (Some(State::Inside(level)), _) => level,
            (Some(State::End(end)), _) => setting.process.domain.end(*end)?,
            (None, [Some(up), Some(down)]) => match ranges.signs(&(up - down)) {
                signs if signs.within(Signs::NON_POSITIVE) => up,
                signs => Some(down).filter(|_| signs.within(Signs::NON_NEGATIVE))?,
            },
            (None, [up, down]) => up.or(down)?,
        };
        for side in Side::BOTH {
            let Some(trigger) = &self.levels[side as usize][0] else { continue };
            let beyond = ranges.signs(&((start - trigger) * Expr::int(side.direction())));
            if !beyond.within(Signs::NON_POSITIVE) {
                let price =
                    &setting.moves_from(side).filter(|_| beyond == Signs::POSITIVE)?.leaving;
                let at_start = setting.price_in(price, &setting.state(start)?)?;
                return Some(self.value(price, trigger)? - at_start);
            }
        }
        self.value(&setting.no_price, start)
    }
}
