//! Where the meshes for a plan begin and meet.

use super::mesher::{Border, Mesher};
use super::plan::{Plan, outward};
use super::sampler::Sampler;
use super::tail::zones;
use crate::expr::Side;
use crate::kernel::band::setting::Setting;
use crate::kernel::band::sweep::Coefficients;
use crate::kernel::band::witness::Meshes;
use crate::kernel::basis::context::Options;
use crate::number::Float;
use crate::search::effort::DOUBLE;
use crate::search::mesher::rounded;

/// How hard one attempt works.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub bits: u32,
    /// The digits to which the polynomials solve their equations.
    pub digits: f64,
    /// The number of attempts before this one.
    pub attempt: usize,
}

impl Effort {
    /// In doubles if there are no `spare` digits, and otherwise with that many beyond those asked for.
    pub fn new(options: &Options, attempt: usize, spare: u32) -> Self {
        let digits = options.digits + spare;
        match spare {
            0 => Self { bits: DOUBLE, digits: 14.0, attempt },
            _ => Self { bits: 40 + 10 * digits / 3, digits: f64::from(digits), attempt },
        }
    }

    fn order(self) -> usize {
        (self.digits * 1.35) as usize
    }

    pub fn tolerance<F: Float>(self) -> F {
        (0..self.digits as usize).fold(F::of(1.0), |power, _| power.div(&F::of(10.0)))
    }
}

/// How far a mesh may pass a trigger: about the length of the boundary layer there.
pub fn margin(sampler: &Sampler, trigger: f64, side: Side, width: f64) -> f64 {
    let layer = |x: f64| {
        sampler.at(x).map_or(f64::INFINITY, |at| {
            2.0 / (at.rate().abs() + (2.0 * sampler.discount / at.variance).sqrt())
        })
    };
    let most = layer(trigger).min(0.12 * width).min(0.4 * sampler.room(trigger, side));
    let mut halves = (0..40).map(|count| most * 0.5f64.powi(count));
    halves.find(|margin| *margin <= 2.0 * layer(trigger + outward(side) * margin)).unwrap_or(most)
}

/// The level in the core toward which the drift leads, so that both sweeps are stable.
fn meeting_point(sampler: &Sampler, [lo, hi]: [f64; 2]) -> f64 {
    const PARTS: usize = 16;
    let rate = |x: f64| sampler.at(x).map_or(0.0, |at| at.rate());
    let centre = |part: usize| lo + (hi - lo) * (part as f64 + 0.4871) / PARTS as f64;
    let (mut potential, mut best) = (0.0, (f64::INFINITY, 0));
    for part in 0..PARTS {
        let rise = rate(centre(part)) * (hi - lo) / PARTS as f64;
        let off_centre = 4.0 * (part as f64 / PARTS as f64 - 0.5).powi(2);
        if potential + rise / 2.0 + off_centre < best.0 {
            best = (potential + rise / 2.0 + off_centre, part);
        }
        potential += rise;
    }
    let (mut x, mut step) = (centre(best.1), 0.5 * (hi - lo) / PARTS as f64);
    for _ in 0..60 {
        if rate(x).abs() * step < 0.5 {
            break;
        }
        let side = if rate(x) > 0.0 { Side::Left } else { Side::Right };
        let room = if side == Side::Left { x - lo } else { hi - x };
        x += outward(side) * step.min(0.55 * room);
        step *= 0.6;
    }
    x
}

pub fn meshes<F: Float>(sampler: &Sampler, plan: &Plan<F>, effort: Effort) -> Option<Meshes> {
    let (width, coefficients) = (plan.width(), Coefficients::<F>::new(sampler.setting)?);
    let gap = 10f64.powf(-0.5 * effort.digits - 1.0 - 3.0 * effort.attempt as f64).max(1e-250);
    let edge = |side: Side| match plan.rule(side).trigger() {
        Some(trigger) => {
            let margin = F::of(margin(sampler, trigger.approx(), side, width));
            Some(rounded(&trigger.add(&margin.times(outward(side))), &margin))
        }
        None if sampler.is_state(side) => {
            let Setting { context, process, .. } = sampler.whole;
            let end = context.ranges.enclose::<F>(process.domain.end(side)?)?;
            let nearest =
                plan.levels().map(F::approx).chain(sampler.start).map(|x| sampler.room(x, side));
            let room = nearest.filter(|room| *room > 0.0).fold(width, f64::min);
            let blur = end.width().add(&end.magnitude().mul(&F::unit()).times(8192.0));
            let length = F::of(gap * room).greater(&blur);
            Some(rounded(&end.mid().sub(&length.times(outward(side))), &length))
        }
        None => {
            let reach = plan.reach[side as usize];
            Some(rounded(&F::of(reach), &F::of(0.2 * width.min(sampler.room(reach, side)))))
        }
    };
    let edges = [edge(Side::Left)?, edge(Side::Right)?];
    let core = edges.each_ref().map(F::approx);
    (core[0] < core[1]).then_some(())?;
    let border = |side: Side| {
        let is_triggered = plan.rule(side).trigger().is_some();
        let tail = match is_triggered || sampler.is_state(side) {
            true => None,
            false => Some(zones(
                sampler,
                side,
                core,
                effort.digits * std::f64::consts::LN_10,
                effort.attempt,
            )?),
        };
        Some(Border {
            edge: edges[side as usize].clone(),
            tail,
            decay: if is_triggered { 1e-2 } else { gap },
        })
    };
    let borders = [border(Side::Left)?, border(Side::Right)?];
    let middle = meeting_point(sampler, core);
    let middle = rounded(&F::of(middle), &F::of(0.01 * (middle - core[0]).min(core[1] - middle)));
    let (order, tolerance) = (effort.order(), effort.tolerance());
    let has_ranges = !sampler.whole.context.ranges.is_empty();
    let whole = if has_ranges { Some(Coefficients::new(sampler.whole)?) } else { None };
    let switches = whole.as_ref().unwrap_or(&coefficients);
    let mesher = Mesher { sampler, coefficients: &coefficients, switches, order, tolerance, width };
    Some(Meshes {
        bits: effort.bits,
        halves: mesher.meshes(&borders, &middle)?,
        majorants: borders.map(|border| border.tail.map(|zones| zones.majorant)),
        terms: 2,
    })
}
