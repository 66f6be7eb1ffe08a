//! Proofs that F has no minimiser. See `proofs/no-minimiser.md`.

use super::ends::Level;
use super::fence::fence;
use super::landscape::Landscape;
use super::pairs::Sieve;
use super::{Decision, Setting};
use crate::expr::{Expr, Limit, Side, Tail, Tape, Var};
use crate::kernel::context::exact;
use crate::kernel::findings::{Class, Enclosure, Verdict};
use crate::kernel::integral::decays;
use crate::kernel::sign::{Outcome, Piece, pieces, prove, prove_between_kinks, smooth};
use crate::kernel::witness::{OptimumWitness, Plan};
use crate::number::{Float, Interval, Signs, decimal};

fn refuted(reason: String, witness: Vec<Enclosure>) -> Decision {
    Decision::without(Verdict::refuted(reason, witness))
}

fn unattained(limit: &str, side: Side) -> Decision {
    let path =
        if side == Side::Left { "y tends to the left end" } else { "z tends to the right end" };
    refuted(format!("F > {limit} at every pair, yet F tends to that value as {path}"), Vec::new())
}

impl Setting<'_> {
    /// Whether Q or P has a continuous derivative throughout.
    pub(super) fn is_smooth(&self, side: Side) -> bool {
        smooth(self.context(), self.split().side(side), &self.process().domain, 1).holds()
    }

    /// Whether `slope / s` tends to zero at an end.
    pub(super) fn decays(&self, slope: &Expr, side: Side) -> bool {
        let rate = -&self.process().rate;
        self.context().eventually(&self.process().domain, side, |tail| {
            decays(tail, &rate, &tail.expand(slope)?)
        }) == Some(true)
    }

    /// The limit of F as one level tends to a natural end and the other stays, where that is the
    /// limit of c0 - A Q or c0 - A P and is below infinity.
    pub fn edge_limit(&self, side: Side) -> Option<Limit> {
        let end = self.ends[side as usize];
        let bounded = self.split().is_separable() || self.ordering.closed[side as usize];
        (bounded && end.class() == Class::Natural && end.speed == Some(side == Side::Right))
            .then_some(())?;
        let limit = self.context().eventually(&self.process().domain, side, |tail| {
            tail.limit(&tail.expand(&self.rest[side as usize])?)
        })?;
        let low = matches!(limit, Limit::Exact(_) | Limit::Infinite(Signs::NEGATIVE));
        (low && self.is_smooth(side)
            && (side == Side::Left || self.decays(&self.slope(side), side)))
        .then_some(limit)
    }

    /// Whether the fixed cost stays positive at the left end, or no order can be placed there.
    fn charges_at_left(&self) -> bool {
        let context = self.context();
        let floor = |tail: &Tail| match tail.limit(&tail.expand(&self.fixed)?)? {
            Limit::Exact(value) => Some(context.ranges.signs(&value)),
            Limit::Within(range) => Some(range.signs()),
            Limit::Infinite(signs) => Some(signs),
        };
        self.ends[0].is_state(Side::Left) == Some(false)
            || context.eventually(&self.process().domain, Side::Left, floor)
                == Some(Signs::POSITIVE)
    }

    /// Whether the process has a stationary law without orders, whose cost F tends to as y falls.
    pub fn can_idle(&self) -> bool {
        let end = self.ends[0];
        end.scale == Some(false) && end.speed == Some(true)
    }
}

/// The cases in which an edge limit is the infimum by a sign alone.
pub fn plainly_unattained(setting: &Setting) -> Option<Decision> {
    let (context, domain) = (setting.context(), &setting.process().domain);
    Side::BOTH.into_iter().find_map(|side| {
        let Limit::Exact(limit) = setting.edge_limit(side)? else {
            return Some(refuted(
                format!("F tends to minus infinity toward the {} end", side.name()),
                Vec::new(),
            ));
        };
        // An order from the left end that has no fixed cost can attain a limit that r~ only equals.
        let allowed = if setting.charges_at_left() { Signs::NON_NEGATIVE } else { Signs::POSITIVE };
        let above =
            prove_between_kinks(context, &(&setting.rest[1] - &limit), domain, allowed).holds();
        (above
            && setting.is_smooth(Side::Right)
            && setting.decays(&setting.slope(Side::Right), Side::Right))
        .then(|| unattained(&context.show(&limit), side))
    })
}

/// Whether a formula is constant on no interval of the domain.
fn is_nowhere_constant(setting: &Setting, formula: &Expr) -> bool {
    let context = setting.context();
    pieces(context, formula, &setting.process().domain).iter().all(|piece| match piece {
        Piece::Closed(spot, switch) => {
            let moves = |side: &Expr| {
                let tape = Tape::new(&[side.derivative(Var::X)], &context.ranges);
                !side.is_kinked()
                    && tape
                        .value(0, &context.range(spot))
                        .is_some_and(|slope| slope.signs().is_strict())
            };
            spot.as_point().is_some()
                || switch.as_ref().is_some_and(|switch| switch.sides.iter().all(moves))
        }
        Piece::Open(span, part) => {
            smooth(context, part, span, 0).holds()
                && matches!(
                    prove(context, &part.derivative(Var::X), span, Signs::ZERO),
                    Outcome::Fails(_)
                )
        }
    })
}

/// The decision where the fixed cost was not shown to be positive.
pub fn without_fixed_cost(setting: &Setting) -> Decision {
    let (context, domain) = (setting.context(), &setting.process().domain);
    if let Outcome::Fails(spot) = prove(context, &setting.fixed, domain, Signs::NON_NEGATIVE) {
        let place = context.locate("x", &spot);
        return refuted(
            format!("the fixed cost is negative at {place}, so F tends to minus infinity there"),
            vec![context.enclosure(&spot)],
        );
    }
    let free = setting.split().is_separable()
        && prove(context, &setting.fixed, domain, Signs::ZERO).holds();
    if free && is_nowhere_constant(setting, &setting.rest[0]) {
        return refuted(
            "with no fixed cost, every pair is beaten by a smaller order inside it".into(),
            Vec::new(),
        );
    }
    Decision::undecided(
        "the fixed cost c1(x, x) was not shown to be positive, and F may be least on the diagonal: try adding a fixed cost",
    )
}

/// Checks that no pair costs `range` or less.
fn sift<F: Float>(
    setting: &Setting,
    land: &Landscape<F>,
    level: &Level,
    range: &Interval<F>,
) -> Result<(), String> {
    let (survivors, _) =
        Sieve::new(land, range).survivors(setting, fence(setting, land, level, range)?);
    let Some(pairs) = survivors.first() else { return Ok(()) };
    let ([y, z], limit) = (
        pairs.levels.each_ref().map(|levels| decimal::rough(&levels.mid())),
        decimal::rough(range.hi()),
    );
    Err(format!(
        "F tends to {limit} at an end, and pairs near ({y}, {z}) could not be shown to cost more or less than that; try more --digits"
    ))
}

/// Checks a witness that F stays above one of its limits.
pub fn check<F: Float>(setting: &Setting, witness: &OptimumWitness) -> Result<Decision, String> {
    let context = setting.context();
    let right = setting.march::<F>(witness, &witness.mesh, Side::Right)?;
    let no_limit = || "the limit of F at the witness's end is not known".to_owned();
    let Plan::NeverOrder { mesh } = &witness.plan else {
        let side = if matches!(witness.plan, Plan::LeftLimit) { Side::Left } else { Side::Right };
        let Some(Limit::Exact(limit)) = setting.edge_limit(side) else { return Err(no_limit()) };
        let (mut land, level) =
            (Landscape::new(setting, right.panels, true), Level::exact(limit.clone()));
        let left = setting.left_end(
            &land.edge(Side::Left)?,
            witness.tails,
            land.at_left_edge(&right.leaving),
        );
        land.admit(setting, Side::Left, left.and_then(|left| left.cell(&level)), &level)?;
        land.admit(setting, Side::Right, setting.cell(&right.tail, &level), &level)?;
        sift(setting, &land, &level, &context.ranges.enclose(&limit).ok_or_else(no_limit)?)?;
        return Ok(unattained(&context.show(&limit), side));
    };
    let left = setting.march::<F>(witness, mesh, Side::Left)?;
    let joined = left.panels.last().map(|panel| panel.span.hi())
        == right.panels.first().map(|panel| panel.span.lo());
    let [time, cost] = [0, 1].map(|index| right.leaving[index].sub(&left.leaving[index]));
    let target =
        right.panels.first().and_then(|panel| exact(panel.span.lo())).ok_or_else(no_limit)?;
    let slope = (&setting.split().bottom
        - setting.split().coupled_toward(&target, &setting.process().x))
    .derivative(Var::X);
    let range = cost
        .div(&time)
        .filter(|_| joined && setting.can_idle() && setting.decays(&slope, Side::Left))
        .ok_or_else(no_limit)?;
    let level = Level::between(&range).ok_or_else(no_limit)?;
    let mut land = Landscape::new(setting, [left.panels, right.panels].concat(), true);
    land.admit(setting, Side::Left, setting.cell(&left.tail, &level), &level)?;
    land.admit(setting, Side::Right, setting.cell(&right.tail, &level), &level)?;
    sift(setting, &land, &level, &range)?;
    let Enclosure(lo, hi) = Enclosure::of(&range, 6);
    Ok(unattained(&format!("the cost of never ordering (in [{lo}, {hi}])"), Side::Left))
}
