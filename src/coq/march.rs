//! Fits v, panel by panel from right to left, so that sigma^2 v'/2 + mu v + c0 stays just on one
//! side of a level.

use std::f64::consts::PI;

use rug::Rational;

use super::Refusal;
use super::domain::{Side, rounded};
use super::formula::exact;
use super::linear::solve;
use super::panel::{DEGREE, Local, Panel, horner, worst_stray};
use super::problem::{MARGIN, Problem};
use super::tails::Far;

const MOST_PANELS: usize = 800;
/// The residual may stray from its aim by this share of it. Less leaves Coq more room.
pub const STRAY: f64 = 0.05;
/// A kink gets a panel of its own, about this share of the local length wide.
const KINK: f64 = 1e-5;

pub struct March<'a> {
    problem: &'a Problem,
    far: &'a Far,
    level: f64,
    slack: f64,
    /// From right to left.
    pub panels: Vec<Panel>,
    /// The left edge so far, and v there.
    pub edge: Rational,
    pub value: f64,
    /// The residual at the edge, and the next width to try.
    aim: f64,
    width: f64,
}

impl<'a> March<'a> {
    /// A positive `slack` keeps above `level`, and a negative one below it. One uses about half
    /// of the margin.
    pub fn new(problem: &'a Problem, far: &'a Far, level: &Rational, slack: f64) -> Self {
        let value = if slack > 0.0 { &far.floor } else { &far.barrier }.factor.to_f64();
        let (level, edge, panels) = (level.to_f64(), far.tail.edge.clone(), Vec::new());
        let mut march =
            Self { problem, far, level, slack, panels, edge, value, aim: 0.0, width: f64::MAX };
        let [drift, holding] = [&problem.coefficients.drift, &problem.coefficients.holding]
            .map(|f| f.value(&march.edge));
        march.aim = march.aim_at(&march.edge, [0.0, drift, holding]);
        march
    }

    fn latitude(&self, x: &Rational) -> f64 {
        if self.slack.abs() < 1.0 { 1.0 } else { self.far.latitude(x) }
    }

    fn aim_at(&self, x: &Rational, [diffusion, drift, holding]: [f64; 3]) -> f64 {
        let terms = self.problem.scale + holding.abs() + (drift * self.value).abs();
        // On a very short panel, rounding v disturbs v'.
        let rounding = (1e-12 * diffusion * self.value).copysign(self.slack);
        self.slack * self.latitude(x) * MARGIN / 6.0 * terms + rounding
    }

    /// Collocates, with the residual aimed along a line from `aims[0]` to `aims[1]`. Also gives
    /// how far the residual strays, as a share of its aim.
    fn fit(&self, local: &Local, aims: [f64; 2]) -> ([f64; DEGREE + 1], f64) {
        let aim = |t: f64| (aims[0] * (1.0 - t) + aims[1] * (1.0 + t)) / 2.0;
        let row = |j: usize| {
            let t = (PI * (j + 1) as f64 / DEGREE as f64).cos();
            let [diffusion, drift, holding] = local.at(t);
            let weight = (diffusion + drift.abs()).recip();
            let entry = |k: usize| {
                let lower = t.powi(k as i32);
                weight
                    * match k {
                        DEGREE => self.level + aim(t) - holding - drift * self.value,
                        _ => diffusion * (k + 1) as f64 * lower + drift * (t * lower - 1.0),
                    }
            };
            (0..=DEGREE).map(entry).collect()
        };
        let powers = solve((0..DEGREE).map(row).collect()).concat();
        let mut v = [self.value - powers.iter().sum::<f64>(); DEGREE + 1];
        v[1..].copy_from_slice(&powers);
        (v, worst_stray(|t| (local.running(&v, t) - self.level) / aim(t)))
    }

    fn push(&mut self, l: Rational, coefficients: [f64; DEGREE + 1]) {
        let (value, r) =
            (horner(&coefficients, -1.0), std::mem::replace(&mut self.edge, l.clone()));
        self.panels.push(Panel { l, r, coefficients, edges: [value, self.value].map(exact) });
        self.value = value;
    }

    /// Crosses a jump of the coefficients to the level `l`, with a slope that bends enough for both sides.
    fn cross(&mut self, l: &Rational) {
        let more = self.level.abs() + self.problem.scale;
        let bend =
            self.problem.coefficients.bend([l, &self.edge], self.value, more).copysign(self.slack);
        let mut v = [0.0; DEGREE + 1];
        (v[0], v[1]) = (self.value - bend / 2.0, bend / 2.0);
        self.push(l.clone(), v);
    }

    /// Adds one panel.
    pub fn advance(&mut self) -> Result<(), Refusal> {
        let p = self.problem;
        if p.deadline.passed() {
            return Err(Refusal::Timeout);
        }
        let bridge = p.coefficients.bridges.iter().rfind(|[l, _]| *l < self.edge);
        if let Some([l, _]) = bridge.filter(|[_, r]| self.edge <= *r) {
            self.cross(l);
            return Ok(());
        }
        let away = [Rational::from(&self.edge - &p.z), Rational::from(&p.y - &self.edge)];
        let away = (away[0].to_f64() * 0.75).max(away[1].to_f64() * 2.0);
        let length = p.size().min(p.domain.least_room(&self.edge));
        let room = p.domain.room(Side::Left, &self.edge);
        let mut width = self.width.min(p.size().max(away)).min(room * 0.875);
        // A rough panel must be thinner than a boundary layer, or its residual would persist.
        let layer = (p.coefficients.variance.value(&self.edge)
            / p.coefficients.drift.value(&self.edge))
        .abs();
        let sliver = (KINK * length).min(layer / 64.0);
        for _ in 0..if self.panels.len() < MOST_PANELS { 80 } else { 0 } {
            let back = |width: f64, grain: f64| match bridge {
                Some([_, r]) if &self.edge - exact(width + grain / 8.0) < *r => r.clone(),
                _ => rounded(&self.edge - exact(width), grain / 8.0),
            };
            let (mut l, mut is_rough) = (back(width, width), width < 4.0 * sliver);
            let mut local = Local::new(&p.coefficients, &l, &self.edge);
            let kink = local.kink(1.0).map(|t| (1.0 - t) * local.half);
            if let Some(distance) = kink {
                is_rough = distance < 2.0 * sliver.min(width);
                let reach = if is_rough {
                    distance + sliver.min(width)
                } else {
                    distance - sliver.min(distance / 2.0)
                };
                l = back(reach, sliver.min(width));
                local = Local::new(&p.coefficients, &l, &self.edge);
            }
            let aim = self.aim_at(&l, local.at(-1.0));
            // A short panel does little harm, even with a large residual.
            let rough = [aim * (length / (64.0 * local.half)).max(1.0); 2];
            let (mut v, mut stray) =
                self.fit(&local, if is_rough { rough } else { [aim, self.aim] });
            if is_rough && kink.is_none() && stray > STRAY {
                (v, stray) = self.fit(&local, [aim, self.aim]);
            }
            let change = 0.9 * (STRAY / stray).powf(1.0 / DEGREE as f64);
            // Coq must see the sign of v where the tail starts, through the rounding of the rest.
            let swamps =
                self.panels.is_empty() && v.iter().any(|c| c.abs() > 1e9 * self.value.abs());
            if stray <= STRAY && !swamps && self.latitude(&self.edge) <= 8.0 * self.latitude(&l) {
                self.push(l, v);
                self.aim = aim;
                self.width = if kink.is_some() { width } else { width * change.min(4.0) };
                return Ok(());
            }
            width =
                width.min(2.0 * local.half) * if swamps { 0.01 } else { change.clamp(0.2, 0.8) };
        }
        let level = self.edge.to_f64() * if p.source.is_harvest { -1.0 } else { 1.0 };
        Err(Refusal::Mesh(format!("{level:.3e}")))
    }

    /// Marches until the panels cover `level`.
    pub fn pass(&mut self, level: &Rational) -> Result<(), Refusal> {
        while self.edge >= *level {
            self.advance()?;
        }
        Ok(())
    }
}
