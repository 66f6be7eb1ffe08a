//! Reliefs: what to take off a band's value function where, far beyond a trigger, it is too high.

use super::growth::short;
use super::plan::{Plan, outward};
use super::sampler::{Sampler, Wall, middle};
use crate::expr::{Expr, Side, Var};
use crate::kernel::band::best::Best;
use crate::kernel::band::candidate::{Candidate, Domain, Level};
use crate::kernel::band::judge::{acts, verified};
use crate::kernel::band::witness::Proposed;
use crate::kernel::basis::clause::{BandClause, Clause};
use crate::kernel::basis::reason::{Place, Reason};
use crate::number::{Float, Interval, decimal};

/// The side beyond whose trigger a hypothesis was not shown.
fn failing_side(reason: &Reason) -> Option<Side> {
    match (reason.clause, &reason.place) {
        (Clause::Band(BandClause::WaitingNeverWins(side)), Place::At(..) | Place::Between(..)) => {
            Some(side)
        }
        (Clause::Band(BandClause::EndNeverWins | BandClause::GrowthIsTame), Place::End(side)) => {
            Some(*side)
        }
        _ => None,
    }
}

/// One side beyond its trigger.
struct Stretch<'a> {
    sampler: &'a Sampler<'a>,
    side: Side,
    /// The trigger, or `start` if that lies beyond it.
    from: f64,
    /// Q.
    price: &'a Expr,
}

impl Stretch<'_> {
    /// A simple level at about this distance.
    fn level(&self, distance: f64) -> Option<Expr> {
        let (x, room) =
            (self.from + outward(self.side) * distance, self.sampler.room(self.from, self.side));
        if distance >= room {
            return self.sampler.setting.process.domain.end(self.side).cloned();
        }
        let slack = 0.05 * distance.min(room - distance);
        decimal::simplest(&Interval::between(x - slack, x + slack)).map(Expr::rational)
    }

    /// `beyond` from a level on, and `short` before it.
    fn switched(&self, level: &Expr, short: Expr, beyond: Expr) -> Expr {
        let past = (&self.sampler.setting.process.x - level) * Expr::int(self.side.direction());
        Expr::branch(&past, short, beyond)
    }

    /// Takes a growing part of the slope off phi between two distances, and `part` of it beyond.
    fn flattening(&self, [near, far]: [f64; 2], part: &Expr) -> Option<Expr> {
        let (first, last) = (self.level(near)?, self.level(far)?);
        let at = |level: &Expr| self.sampler.setting.context.ranges.at(self.price, Var::X, level);
        let (rise, full) = (at(&first) - self.price, at(&first) - at(&last));
        (middle(self.sampler.setting.context.ranges.enclose(&full)) > 0.0).then_some(())?;
        let (bend, straight) = (rise.powi(2) / &full * Expr::half(), &rise - full * Expr::half());
        let is_last = far >= self.sampler.room(self.from, self.side);
        let beyond = if is_last { bend } else { self.switched(&last, bend, straight) };
        Some(self.switched(&first, Expr::int(0), beyond * part))
    }

    /// Lowers phi by `drop` at the end, along a power of the distance.
    fn dip(&self, near: f64, power: i32, drop: f64) -> Option<Expr> {
        let (first, end) = (self.level(near)?, self.level(f64::INFINITY)?);
        let part = (&self.sampler.setting.process.x - &first) / (end - &first);
        Some(self.switched(
            &first,
            Expr::int(0),
            part.powi(power) * Expr::rational(short(1.12 * drop)),
        ))
    }

    /// `excess` is how far r phi + L at the end lies above what absorption costs.
    fn candidates(&self, width: f64, excess: Option<f64>) -> Vec<Expr> {
        let (room, whole) = (self.sampler.room(self.from, self.side), Expr::int(1));
        let within = [
            [0.02, 1.0],
            [0.4, 1.0],
            [0.75, 1.0],
            [0.02, 0.6],
            [0.3, 0.8],
            [0.7, 0.95],
            [0.02, 0.25],
            [0.95, 0.995],
        ];
        let within = within
            .map(|parts| parts.map(|part| part * room))
            .into_iter()
            .filter(|_| room.is_finite());
        let outward_ones = (0..9)
            .map(|n| width * 3f64.powi(n - 1))
            .flat_map(|far| [[0.05 * far, far], [0.4 * far, far]]);
        let spans = within.chain(outward_ones.filter(|[_, far]| *far < 0.2 * room));
        let mut parts = vec![whole];
        if let (Wall::Reflects(price), Some(end)) =
            (self.sampler.walls[self.side as usize], self.level(f64::INFINITY))
        {
            let ranges = &self.sampler.setting.context.ranges;
            let slope = ranges.at(&self.price.derivative(Var::X), Var::X, &end);
            let needed = 1.0 - price / middle(ranges.enclose(&slope)).abs();
            parts.splice(
                ..0,
                (0.0 < needed && needed < 0.8).then(|| Expr::rational(short(1.12 * needed))),
            );
        }
        let spans: Vec<[f64; 2]> = spans.collect();
        let flattenings = parts
            .iter()
            .flat_map(|part| spans.iter().filter_map(|span| self.flattening(*span, part)));
        let drop = excess
            .map(|excess| excess / self.sampler.discount)
            .filter(|drop| *drop > 0.0 && drop.is_finite());
        let shapes = [(0.02, 2), (0.02, 4), (0.5, 2), (0.02, 10), (0.8, 4)];
        let dips =
            shapes.into_iter().filter_map(|(near, power)| self.dip(near * room, power, drop?));
        dips.chain(flattenings).collect()
    }
}

/// Has the kernel judge a band, and adds a relief on each side that needs one and can have one.
pub fn verified_with_reliefs<'a, F: Float>(
    sampler: &Sampler,
    domain: &'a Domain<'a, F>,
    plan: &Plan<F>,
    band: &mut Proposed,
) -> Result<Best, Reason> {
    let mut found = verified(domain, band);
    for _ in Side::BOTH {
        let Some(side) = found.as_ref().err().and_then(failing_side) else { break };
        let (Some(trigger), Some(moves)) =
            (plan.rule(side).trigger(), sampler.setting.moves_from(side))
        else {
            break;
        };
        let start = sampler.start.filter(|start| {
            sampler.discount > 0.0 && (start - trigger.approx()) * outward(side) > 0.0
        });
        let stretch = Stretch {
            sampler,
            side,
            from: start.unwrap_or(trigger.approx()),
            price: &moves.leaving.formula,
        };
        let excess = match sampler.walls[side as usize] {
            Wall::Absorbs(rate) => {
                let candidate = acts(sampler.setting, &band.actions)
                    .and_then(|acts| Candidate::new(domain, acts).ok());
                candidate.and_then(|candidate| {
                    Some(candidate.annuity(&Level::End(side))?.mid().approx() - rate)
                })
            }
            _ => None,
        };
        let mut candidates = stretch.candidates(plan.width(), excess).into_iter();
        let mended = candidates.find_map(|relief| {
            band.reliefs[side as usize] = Some(relief.to_ast());
            Some(verified(domain, band)).filter(|found| {
                found.as_ref().err().is_none_or(|reason| {
                    let is_on_tail = matches!(
                        (reason.clause, &reason.place),
                        (Clause::Band(BandClause::NoMoveWins(_)), Place::End(_))
                    );
                    is_on_tail || failing_side(reason) == Some(side.opposite())
                })
            })
        });
        match mended {
            Some(mended) => found = mended,
            None => break,
        }
    }
    found
}
