//! F on the mesh and at its ends, from enclosures of zeta' and g0'.

use super::ends::Cell;
use super::{Level, Setting, idle};
use crate::expr::{Expr, Side, Tape};
use crate::kernel::conditions::Split;
use crate::kernel::context::exact;
use crate::kernel::panels::Panel;
use crate::kernel::profile::Profile;
use crate::kernel::stretch::Marched;
use crate::kernel::witness::{Mesh, OptimumWitness, Plan};
use crate::number::{Big, Float, Interval, decimal};

impl<'a> Setting<'a> {
    /// zeta' and g0' on a mesh, with Q' as the further formula.
    pub(super) fn march<F: Float>(
        &self,
        witness: &OptimumWitness,
        mesh: &Mesh,
        from: Side,
    ) -> Result<Marched<'a, F>, String> {
        let (loads, slope) = (self.loads(), self.slope(Side::Left));
        let mut marched = Marched::new(self.problem, &loads, &slope, mesh, from, witness.tails)?;
        if let Plan::RarelyOrder { join, .. } = witness.plan {
            idle::steady(self, witness, join, &mut marched)?;
        }
        Ok(marched)
    }
}

/// A candidate [`Cell`] in the working precision.
#[derive(Clone, Debug)]
pub struct End<F> {
    pub at_end: bool,
    pub cost: Interval<F>,
    pub time: Interval<F>,
    pub slope: Option<Interval<F>>,
}

/// A box of pairs. Where `ends` is set, the level lies in that end's stretch and `levels` holds the mesh's edge.
#[derive(Clone, Debug)]
pub struct Pairs<F> {
    pub levels: [Interval<F>; 2],
    pub ends: [bool; 2],
}

/// Phi_L(y, z) = c1 + U(z) - U(y) = E(y, z) + int_y^z (cost - L time), with U = g0 - L zeta.
pub struct Landscape<F> {
    pub panels: Vec<Panel<F>>,
    /// zeta'.
    pub time: Profile<F>,
    /// Q' + g0'.
    pub cost: Profile<F>,
    /// E, then E_y and E_z, then E_yy, E_zz and E_yz.
    pub remainder: [Tape<F>; 3],
    /// The levels of the left stretch, as far as E depends on them.
    left_stretch: Interval<F>,
    pub ends: [Option<End<F>>; 2],
}

impl<F: Float> Landscape<F> {
    /// Without `coupled`, N is left out of E.
    pub fn new(setting: &Setting, panels: Vec<Panel<F>>, coupled: bool) -> Self {
        let ranges = &setting.context().ranges;
        let time = Profile::new(
            panels.iter().map(|panel| (panel.span.clone(), panel.solutions[0].clone())).collect(),
        );
        let cost = panels
            .iter()
            .map(|panel| (panel.span.clone(), panel.solutions[1].add(&panel.further[0].taylor)));
        let value = if coupled {
            setting.remainder()
        } else {
            setting.remainder() - &setting.split().coupled
        };
        let [by_y, by_z] = Side::BOTH.map(|side| Split::partial(&value, side));
        let second = [
            Split::partial(&by_y, Side::Left),
            Split::partial(&by_z, Side::Right),
            Split::partial(&by_y, Side::Right),
        ];
        let edge = Interval::point(time.span().lo());
        let left_stretch =
            match setting.process().domain.end(Side::Left).and_then(|end| ranges.enclose(end)) {
                _ if setting.split().is_separable() => edge,
                Some(end) => edge.hull(&end),
                None => Interval::new(F::of(f64::NEG_INFINITY), edge.hi().clone()),
            };
        let remainder =
            [&[value][..], &[by_y, by_z], &second].map(|formulas| Tape::new(formulas, ranges));
        Self {
            cost: Profile::new(cost.collect()),
            time,
            panels,
            remainder,
            left_stretch,
            ends: [None, None],
        }
    }

    /// The mesh's edge on one side, exactly.
    pub fn edge(&self, side: Side) -> Result<Expr, String> {
        let span = self.time.span();
        exact(if side == Side::Left { span.lo() } else { span.hi() })
            .ok_or_else(|| "the mesh is out of range".into())
    }

    /// Q' + g0' and zeta' at the mesh's left edge.
    pub fn at_left_edge(&self, leaving: &[Interval<F>]) -> [Interval<Big>; 2] {
        [
            leaving[1].add(&self.panels[0].further[0].taylor.at_edge(false)).convert(),
            leaving[0].convert(),
        ]
    }

    /// Takes on one end's cell, once the pairs wholly inside its stretch are shown to cost more than L.
    pub fn admit(
        &mut self,
        setting: &Setting,
        side: Side,
        cell: Option<Cell>,
        level: &Level,
    ) -> Result<(), String> {
        let (context, edge) = (setting.context(), self.edge(side)?);
        let failed = || {
            let bound = context
                .ranges
                .value(&level.hi)
                .map_or_else(String::new, |level| decimal::rough(setting.restored(&level).hi()));
            let (end, edge) = (side.name(), context.show(&edge));
            format!(
                "the best cost reached is {bound}, but cheaper policies between x = {edge} and the {end} end could not be ruled out; try costs that grow at that end"
            )
        };
        self.ends[side as usize] = match cell.ok_or_else(failed)? {
            Cell::Excluded => None,
            Cell::Candidate { at_end, cost, time, slope } => {
                let gain = cost.sub(&time.mul(&level.range(context).ok_or_else(failed)?));
                setting.outweighs(side, &edge, &gain).then_some(()).ok_or_else(failed)?;
                Some(End {
                    at_end,
                    cost: cost.convert(),
                    time: time.convert(),
                    slope: slope.as_ref().map(Interval::convert),
                })
            }
        };
        Ok(())
    }

    /// v = Q' + g0' - L zeta'.
    pub fn slope(&self, level: &Interval<F>) -> Profile<F> {
        let form = |panel: &Panel<F>| {
            panel.solutions[1].add(&panel.further[0].taylor).sub(&panel.solutions[0].scaled(level))
        };
        Profile::new(self.panels.iter().map(|panel| (panel.span.clone(), form(panel))).collect())
    }

    /// The variables of E on a box.
    pub fn variables(&self, [y, z]: [&Interval<F>; 2], at_left: bool) -> [Interval<F>; 4] {
        let y = if at_left { &self.left_stretch } else { y };
        [Interval::zero(), y.clone(), z.clone(), z.sub(y).non_negative_part()]
    }

    /// E on a box.
    pub fn remainder_on(&self, levels: [&Interval<F>; 2], at_left: bool) -> Interval<F> {
        self.remainder[0]
            .values(&self.variables(levels, at_left))
            .pop()
            .flatten()
            .unwrap_or_else(Interval::entire)
    }

    /// The cost, less E, and the time between two levels, with the stretches that `ends` names.
    pub fn totals(&self, [y, z]: [&F; 2], ends: [bool; 2]) -> [Interval<F>; 2] {
        let totals = [self.cost.integral(y, z), self.time.integral(y, z)];
        (0..2).filter(|side| ends[*side]).fold(totals, |[cost, time], side| {
            match &self.ends[side] {
                Some(end) => [cost.add(&end.cost), time.add(&end.time)],
                None => [Interval::entire(), Interval::entire()],
            }
        })
    }

    /// F at a pair, or its limit at an end that is strictly best.
    pub fn average(&self, [y, z]: [&F; 2], ends: [bool; 2]) -> Option<Interval<F>> {
        let [cost, time] = self.totals([y, z], ends);
        let remainder = self.remainder_on([&Interval::point(y), &Interval::point(z)], ends[0]);
        cost.add(&remainder).div(&time).filter(|average| y < z && average.is_finite())
    }
}
