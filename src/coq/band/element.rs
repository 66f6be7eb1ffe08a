//! The polynomials on one panel that nearly solve A h - r h + c0 = L + aim.

use std::f64::consts::PI;

use rug::Rational;

use super::setting::Setting;
use crate::coq::domain::Side;
use crate::coq::formula::exact;
use crate::coq::linear::solve;
use crate::coq::panel::{DEGREE, Local, Panel, horner, worst_stray};

/// What a solution is linear in: h and h' at the edge where it starts, L, 1, and the factor on the aim.
pub type Inputs = [f64; 5];
pub const VALUE: usize = 0;
pub const SLOPE: usize = 1;
pub const LEVEL: usize = 2;
pub const ONE: usize = 3;
pub const AIM: usize = 4;

/// A level, with the size of the residual that is aimed at there.
#[derive(Clone)]
pub struct Node {
    pub x: Rational,
    /// The factor by which it may exceed the usual one, since little of the cost comes from there.
    pub latitude: f64,
}

/// Functions of t, which runs from -1 to 1 over the panel.
pub struct Element {
    pub nodes: [Node; 2],
    /// The edge at which the inputs are given.
    pub start: Side,
    /// Whether it holds a jump of the coefficients. Its slope is then a line.
    pub is_bridge: bool,
    rate: f64,
    local: Local,
    aims: [f64; 2],
    /// The coefficients of h', for one of each input.
    slopes: [[f64; DEGREE + 1]; 5],
}

/// The integral of a polynomial from `from` to `to`.
pub fn integral(coefficients: &[f64], from: f64, to: f64) -> f64 {
    let primitive = |t: f64| {
        let terms = coefficients.iter().enumerate().rev();
        t * terms.fold(0.0, |rest, (k, c)| c / (k + 1) as f64 + t * rest)
    };
    primitive(to) - primitive(from)
}

pub fn dot(factors: &Inputs, inputs: &Inputs) -> f64 {
    factors.iter().zip(inputs).map(|(factor, input)| factor * input).sum()
}

impl Element {
    /// Without a `start`, it starts from the edge that the drift comes from, which damps what it cannot follow.
    pub fn new(setting: &Setting, nodes: [Node; 2], start: Option<Side>) -> Self {
        let ([l, r], given) = (nodes.each_ref().map(|node| &node.x), &setting.coefficients);
        let local = Local::new(given, l, r);
        let aim = |k: usize, t| nodes[k].latitude * (setting.annuity() + local.at(t)[2].abs());
        let upwind = if local.at(0.0)[1] < 0.0 { Side::Right } else { Side::Left };
        let mut element = Self {
            start: start.unwrap_or(upwind),
            is_bridge: given.bridges.iter().any(|[from, to]| from <= l && r <= to),
            rate: setting.rate,
            aims: [aim(0, -1.0), aim(1, 1.0)],
            slopes: [[0.0; DEGREE + 1]; 5],
            local,
            nodes,
        };
        element.slopes[SLOPE][0] = 1.0;
        if !element.is_bridge {
            element.collocate();
        }
        element
    }

    fn origin(&self) -> f64 {
        self.start.direction().into()
    }

    fn aim(&self, t: f64) -> f64 {
        (self.aims[0] * (1.0 - t) + self.aims[1] * (1.0 + t)) / 2.0
    }

    /// Adds to each slope the multiples of t^k - origin^k that make its residual vanish at some points.
    fn collocate(&mut self) {
        let origin = self.origin();
        let row = |j: usize| {
            let t = origin * (PI * (j + 1) as f64 / DEGREE as f64).cos();
            let ([diffusion, drift, holding], decay) =
                (self.local.at(t), self.rate * self.local.half);
            let power = |k: i32| {
                let (at, next) = (origin.powi(k), f64::from(k + 1));
                let rise = (t.powi(k + 1) - at * origin) / next - at * (t - origin);
                diffusion * f64::from(k) * t.powi(k - 1) + drift * (t.powi(k) - at) - decay * rise
            };
            let sources = [self.rate, decay * (t - origin) - drift, 1.0, -holding, self.aim(t)];
            let entries = (1..=DEGREE as i32).map(power).chain(sources);
            entries.map(|entry| entry / (diffusion + drift.abs() + decay)).collect()
        };
        for (power, k) in solve((0..DEGREE).map(row).collect()).iter().zip(1..) {
            for (slope, factor) in self.slopes.iter_mut().zip(power) {
                slope[k] = *factor;
                slope[0] -= factor * origin.powi(k as i32);
            }
        }
    }

    /// Bends a bridge toward `sign` as far as this solution needs. Whether it had to change.
    pub fn bend(&mut self, setting: &Setting, inputs: &Inputs, sign: f64) -> bool {
        let more = inputs[LEVEL].abs() + (self.rate * inputs[VALUE]).abs() + setting.annuity();
        let edges = self.nodes.each_ref().map(|node| &node.x);
        let half_change = setting.coefficients.bend(edges, inputs[SLOPE], more) / 2.0;
        let ratio = self.slopes[ONE][1].abs() / half_change;
        if (0.5..4.0).contains(&ratio) {
            return false;
        }
        self.slopes[ONE][1] = sign * half_change;
        self.slopes[ONE][0] = -sign * half_change * self.origin();
        true
    }

    /// The factors on the inputs of h and of h' at `t`.
    pub fn factors(&self, t: f64) -> [Inputs; 2] {
        let mut values =
            self.slopes.each_ref().map(|v| self.local.half * integral(v, self.origin(), t));
        values[VALUE] += 1.0;
        [values, self.slopes.each_ref().map(|v| horner(v, t))]
    }

    pub fn level(&self, t: f64) -> Rational {
        &self.nodes[0].x + exact((t + 1.0) * self.local.half)
    }

    pub fn place(&self, x: &Rational) -> f64 {
        Rational::from(x - &self.nodes[0].x).to_f64() / self.local.half - 1.0
    }

    fn slope(&self, inputs: &Inputs) -> [f64; DEGREE + 1] {
        std::array::from_fn(|k| dot(&self.slopes.each_ref().map(|v| v[k]), inputs))
    }

    /// How far the residual strays, as a share of its aim.
    pub fn stray(&self, inputs: &Inputs) -> f64 {
        let v = self.slope(inputs);
        let ratio = |t: f64| {
            let value = inputs[VALUE] + self.local.half * integral(&v, self.origin(), t);
            let residual = self.local.running(&v, t) - self.rate * value - inputs[LEVEL];
            residual / (inputs[AIM] * self.aim(t))
        };
        if self.is_bridge { 0.0 } else { worst_stray(ratio) }
    }

    /// Where to cut it: at a kink of the coefficients, or else in the middle.
    pub fn cut(&self) -> Node {
        let t = self.local.kink(1e-9 - 1.0).unwrap_or(0.0);
        let [left, right] = self.nodes.each_ref().map(|node| node.latitude);
        Node { x: self.level(t), latitude: left * (right / left).powf(t.midpoint(1.0)) }
    }

    /// `edges` are the slopes at its two edges, which it shares with its neighbours.
    pub fn panel(&self, inputs: &Inputs, edges: [Rational; 2]) -> Panel {
        let [l, r] = self.nodes.each_ref().map(|node| node.x.clone());
        Panel { l, r, coefficients: self.slope(inputs), edges }
    }
}
