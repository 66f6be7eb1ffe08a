//! Witnesses that the cost has no floor.

use super::growth::{Coordinate, Growth, short};
use super::sampler::Sampler;
use crate::expr::{Expr, Side};
use crate::kernel::band::witness::BandWitness;
use crate::number::{Interval, decimal};

/// Levels that span the domain, rising.
fn spread(sampler: &Sampler) -> Vec<f64> {
    let powers = (-12..=30).map(|n| 2f64.powi(n)).chain([1e12, 1e18, 1e30]);
    let mut levels: Vec<f64> = match sampler.ends.map(f64::is_finite) {
        [false, false] => powers.flat_map(|power| [power, -power]).chain([0.0]).collect(),
        [true, true] => {
            let [a, b] = sampler.ends;
            let parts = (1..16)
                .map(|n| f64::from(n) / 16.0)
                .chain((5..30).flat_map(|n| [0.5f64.powi(n), 1.0 - 0.5f64.powi(n)]));
            parts.map(|part| a + part * (b - a)).collect()
        }
        [true, false] => powers.map(|power| sampler.ends[0] + power).collect(),
        [false, true] => powers.map(|power| sampler.ends[1] - power).collect(),
    };
    levels.sort_by(f64::total_cmp);
    levels
}

/// The shortest round trip found that pays.
pub fn round_trip(sampler: &Sampler) -> Option<BandWitness> {
    let down =
        sampler.setting.moves_from(Side::Left).and(sampler.setting.moves_from(Side::Right))?;
    let samples: Vec<_> = spread(sampler).into_iter().filter_map(|x| sampler.at(x)).collect();
    let lows = match sampler.restart {
        Some(level) => vec![sampler.at(level)?],
        None => samples.clone(),
    };
    let pairs = lows
        .iter()
        .flat_map(|low| samples.iter().filter(|high| high.x > low.x).map(move |high| (low, high)));
    let paying = pairs.filter(|(low, high)| {
        let terms = [high.prices[0][1], -low.prices[0][0], low.prices[1][1], -high.prices[1][0]];
        terms.iter().sum::<f64>() < -1e-9 * terms.iter().map(|term| term.abs()).sum::<f64>()
    });
    let size = |x: f64| if x == 0.0 { 0.0 } else { x.abs().ln().abs() + 1.0 };
    let (low, high) = paying
        .min_by(|a, b| (size(a.0.x) + size(a.1.x)).total_cmp(&(size(b.0.x) + size(b.1.x))))?;
    let exact = |x: f64| {
        let near = Interval::between(x - 1e-13 * x.abs(), x + 1e-13 * x.abs());
        Expr::rational(decimal::simplest(&near).unwrap_or_default())
    };
    let low = down.target.clone().unwrap_or_else(|| exact(low.x));
    Some(BandWitness::RoundTrip([low.to_ast(), exact(high.x).to_ast()]))
}

/// A power or an exponential that grows at least as fast as the discount, and slower than the reward.
pub fn growth(sampler: &Sampler, side: Side) -> Option<BandWitness> {
    let setting = sampler.setting;
    (setting.is_discounted() && !sampler.is_state(side)).then_some(setting.moves_from(side)?)?;
    let coordinate = Coordinate::new(sampler, side, 0.0);
    let reward =
        |t: f64| sampler.at(coordinate.level(t)).map(|at| (at, at.prices[side as usize][0]));
    let mut reached = [(1e9, 1e10), (1e4, 1e5), (100.0, 200.0), (10.0, 20.0)]
        .into_iter()
        .filter_map(|(near, far)| {
            let ((_, before), (at, after)) = (reward(near)?, reward(far)?);
            (before > 0.0 && after > before && after.is_finite())
                .then(|| (near, far, at, (after / before).ln()))
        });
    let (near, far, at, rise) = reached.next()?;
    let power = rise / (far / near).ln();
    let growth = |part: f64| match power > 24.0 {
        true => {
            Growth::Exponential(short(rise / (far - near)).to_f64().min(rise / (far - near)) * part)
        }
        false => Growth::Power((power * 4096.0).round() / 4096.0 * part),
    };
    let parts = [0.5, 0.75, 0.9375, 1.0 - 1.0 / 128.0, 1.0 - 1.0 / 4096.0];
    let found = parts
        .into_iter()
        .map(growth)
        .find(|growth| coordinate.generator(&at, *growth) > sampler.discount)?;
    // A constant under the power keeps it defined on the whole domain.
    let t = coordinate.formula(&setting.process.x);
    let is_line =
        sampler.ends.iter().all(|end| end.is_infinite()) && matches!(found, Growth::Power(_));
    let formula =
        found.formula(&if is_line { (t.powi(2) + Expr::int(1)).sqrt() } else { t }).to_ast();
    Some(BandWitness::Growth(Side::BOTH.map(|end| (end == side).then(|| formula.clone()))))
}
