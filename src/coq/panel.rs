//! Polynomials on a panel, over which t runs from -1 to 1, and the model's coefficients there.

use std::f64::consts::PI;

use rug::Rational;

use super::coefficients::Coefficients;
use super::formula::Formula;

/// Of v. `Bounds.v` uses Taylor models of one degree more.
pub const DEGREE: usize = 10;
const SAMPLES: u32 = 48;

/// v as a polynomial in t, which runs from -1 at `l` to 1 at `r`.
#[derive(Clone)]
pub struct Panel {
    pub l: Rational,
    pub r: Rational,
    pub coefficients: [f64; DEGREE + 1],
    /// v at `l` and at `r`.
    pub edges: [Rational; 2],
}

pub fn horner(coefficients: &[f64], t: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |rest, c| c + t * rest)
}

pub fn slope(coefficients: &[f64], t: f64) -> f64 {
    coefficients.iter().enumerate().skip(1).rev().fold(0.0, |rest, (k, c)| k as f64 * c + t * rest)
}

/// The last point from `yes` toward `no` at which `holds` does.
pub fn boundary(mut yes: f64, mut no: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..48 {
        let middle = yes.midpoint(no);
        *(if holds(middle) { &mut yes } else { &mut no }) = middle;
    }
    yes
}

/// How far a residual strays from its aim, given their ratio at each t.
pub fn worst_stray(ratio: impl Fn(f64) -> f64) -> f64 {
    let points = (0..=SAMPLES).map(|k| (PI * f64::from(k) / f64::from(SAMPLES)).cos());
    let strays = points.map(|t| (ratio(t) - 1.0).abs());
    strays.map(|stray| if stray.is_nan() { f64::INFINITY } else { stray }).fold(0.0, f64::max)
}

/// The variance, the drift and c0, as functions of t.
pub struct Local {
    pub half: f64,
    formulas: [Formula<f64>; 3],
}

impl Local {
    pub fn new(given: &Coefficients, l: &Rational, r: &Rational) -> Self {
        let half: Rational = Rational::from(r - l) / 2;
        let formulas = [&given.variance, &given.drift, &given.holding];
        let formulas = formulas.map(|f| f.local(&Rational::from(l + &half), &half));
        Self { half: half.to_f64(), formulas }
    }

    /// The factors of dv/dt and of v, and c0.
    pub fn at(&self, t: f64) -> [f64; 3] {
        let [variance, drift, holding] = self.formulas.each_ref().map(|f| f.at(t));
        [variance / (2.0 * self.half), drift, holding]
    }

    /// A h + c0, where h has the slope `v`.
    pub fn running(&self, v: &[f64], t: f64) -> f64 {
        let [diffusion, drift, holding] = self.at(t);
        diffusion * slope(v, t) + drift * horner(v, t) + holding
    }

    /// The kink nearest to t = `from`, among those between there and `-from`.
    pub fn kink(&self, from: f64) -> Option<f64> {
        let branches = |t: f64| self.formulas.each_ref().map(|f| f.branches(t));
        let sample = |k: u32| from * (1.0 - 2.0 * f64::from(k) / f64::from(SAMPLES));
        let first = branches(from);
        let beyond = (1..=SAMPLES).find(|k| branches(sample(*k)) != first)?;
        Some(boundary(sample(beyond - 1), sample(beyond), |t| branches(t) == first))
    }
}
