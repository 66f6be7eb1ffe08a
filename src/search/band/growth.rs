//! How formulas grow toward an end, as far as samples show.

use rug::Rational;

use super::plan::outward;
use super::sampler::{Sample, Sampler};
use crate::expr::{Expr, Side};
use crate::number::{Interval, decimal};

/// A coordinate t that tends to infinity at one end.
#[derive(Clone)]
pub struct Coordinate {
    pub side: Side,
    /// The end if it is finite, and otherwise the origin.
    anchor: Expr,
    level: f64,
    is_finite: bool,
}

/// A short number within a tenth of `value`.
pub fn short(value: f64) -> Rational {
    decimal::simplest(&Interval::between(value - 0.1 * value.abs(), value + 0.1 * value.abs()))
        .unwrap_or_default()
}

impl Coordinate {
    /// `inner` is a level that lies well short of the tail.
    pub fn new(sampler: &Sampler, side: Side, inner: f64) -> Self {
        let domain = &sampler.setting.process.domain;
        match [side, side.opposite()].into_iter().find_map(|end| Some((end, domain.end(end)?))) {
            Some((end, anchor)) => Self {
                side,
                anchor: anchor.clone(),
                level: sampler.ends[end as usize],
                is_finite: end == side,
            },
            None => {
                let origin = Rational::from_f64(inner)
                    .filter(|_| inner * outward(side) < 0.0)
                    .unwrap_or_default();
                Self {
                    side,
                    level: origin.to_f64(),
                    anchor: Expr::rational(origin),
                    is_finite: false,
                }
            }
        }
    }

    pub fn of(&self, x: f64) -> f64 {
        let distance = (x - self.level).abs();
        if self.is_finite { distance.recip() } else { distance }
    }

    pub fn level(&self, t: f64) -> f64 {
        self.level + outward(self.side) * if self.is_finite { -t.recip() } else { t }
    }

    pub fn formula(&self, x: &Expr) -> Expr {
        let distance = (x - &self.anchor) * Expr::int(self.side.direction());
        if self.is_finite { (-distance).powi(-1) } else { distance }
    }

    /// A W / W at a sample, for W = t^k or W = exp(k t).
    pub fn generator(&self, sample: &Sample, growth: Growth) -> f64 {
        let t = self.of(sample.x);
        let (pace, bend) = if self.is_finite { (t * t, 2.0 * t) } else { (1.0, 0.0) };
        let (first, second) = match growth {
            Growth::Power(k) => (k / t, k * (k - 1.0) / t),
            Growth::Exponential(k) => (k, k * k * t),
        };
        let by_noise = 0.5 * (sample.variance * pace) * (second * (pace / t) + first * bend);
        by_noise + outward(self.side) * sample.drift * (first * pace)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Growth {
    Power(f64),
    Exponential(f64),
}

impl Growth {
    pub fn logarithm(self, t: f64) -> f64 {
        match self {
            Self::Power(k) => k * t.ln(),
            Self::Exponential(k) => k * t,
        }
    }

    /// The exponent is a double, and so exact.
    pub fn formula(self, t: &Expr) -> Expr {
        let exact = |k: f64| Expr::rational(Rational::from_f64(k).unwrap_or_default());
        match self {
            Self::Power(k) => t.pow(&exact(k)),
            Self::Exponential(k) => (t * exact(k)).exp(),
        }
    }
}

/// Samples at ever greater t, from a level on.
pub fn far_samples(sampler: &Sampler, coordinate: &Coordinate, from: f64) -> Vec<Sample> {
    let factors = [1.0, 1.3, 1.7, 2.3, 3.1, 5.0, 9.0, 20.0, 60.0, 300.0, 3e3, 1e5, 1e7];
    let t = coordinate.of(from);
    factors.into_iter().map_while(|factor| sampler.at(coordinate.level(t * factor))).collect()
}

/// How fast the greater part of a function grows along some samples.
pub fn growth_of(
    coordinate: &Coordinate,
    samples: &[Sample],
    function: impl Fn(&Sample) -> f64,
) -> Growth {
    let points: Vec<[f64; 2]> =
        samples.iter().map(|sample| [coordinate.of(sample.x), function(sample).abs()]).collect();
    let points: Vec<[f64; 2]> = points.into_iter().filter(|[_, size]| size.is_normal()).collect();
    let [.., [t0, before], [t1, after]] = points[..] else { return Growth::Power(-8.0) };
    let rise = (after / before).ln();
    match rise / (t1 / t0).ln() {
        power if power > 24.0 => Growth::Exponential(rise / (t1 - t0)),
        power => Growth::Power(((power * 64.0).round() / 64.0).max(-8.0)),
    }
}
