//! Covers the sizes of orders by ranges, on each of which one line lies under the tariff.

use rug::Rational;

use super::domain::{Domain, Side, rounded};
use super::formula::{Formula, exact};
use super::panel::boundary;
use super::problem::Problem;
use super::sweep::{Heights, Level, Stretch, Strip};

const MOST_LINES: usize = 120;

/// The line `alpha` + `beta` q, for sizes q up to `largest`.
pub struct SizeLine {
    pub alpha: Rational,
    pub beta: Rational,
    pub largest: Level,
    pub stretches: Vec<(Stretch, Level)>,
}

/// Rising sizes, dense near the best one, and on both sides of each break.
fn sizes(tariff: &Formula<f64>, best: f64) -> Vec<f64> {
    let wide = (-320..=320).map(|k| (f64::from(k) / 16.0).exp2());
    let close =
        (8..80).map(|k| (f64::from(-k) / 4.0).exp2()).flat_map(|gap| [1.0 - gap, 1.0 + gap]);
    let mut sizes: Vec<f64> = wide.chain(close).map(|ratio| ratio * best).collect();
    sizes.sort_by(f64::total_cmp);
    let mut sides = Vec::new();
    for pair in sizes.windows(2) {
        let (mut from, last) = (pair[0], tariff.branches(pair[1]));
        for _ in 0..8 {
            let before = tariff.branches(from);
            if before == last || from > pair[1] {
                break;
            }
            let at = boundary(from, pair[1], |q| tariff.branches(q) == before);
            from = at * (1.0 + 1e-10);
            sides.extend([at * (1.0 - 1e-10), from]);
        }
    }
    sizes.retain(|q| sides.iter().all(|side| (q / side - 1.0).abs() > 1.5e-10));
    sizes.extend(sides);
    sizes.sort_by(f64::total_cmp);
    sizes
}

/// `best` is the slope that serves the best policy. No slope is below `steepest`.
pub fn cover(
    problem: &Problem,
    heights: &Heights,
    strip: &Strip,
    best: f64,
    steepest: f64,
) -> Option<Vec<SizeLine>> {
    if problem.tariff.is_zero() {
        let sweep = heights.sweep(strip, 0.0);
        let holds = sweep.alpha <= 0.0 && heights.suffices(strip, &sweep, 0.0);
        let (alpha, beta, stretches) = (0.into(), 0.into(), sweep.stretches);
        return holds.then(|| vec![SizeLine { alpha, beta, largest: Level::Top, stretches }]);
    }
    let tariff = problem.tariff.local(&0.into(), &1.into());
    let sizes = sizes(&tariff, problem.size());
    let costs: Vec<f64> = sizes.iter().map(|q| tariff.at(*q)).collect();
    let unit =
        best.abs().max(1e-2 * tariff.at(problem.size() * (1.0 - 1e-9)).abs() / problem.size());
    let offsets = (-26..20).map(|k| unit * (f64::from(k) / 2.0).exp2());
    let slopes = [0.0, best].into_iter().chain(offsets.flat_map(|gap| [best - gap, best + gap]));
    let falling = (1..=16).filter(|_| steepest < 0.0).map(|k| steepest * f64::from(k) / 16.0);
    let slopes = slopes.chain(falling).filter(|beta| *beta >= steepest);
    let slopes = slopes.take_while(|_| !problem.deadline.passed());
    let lines: Vec<[f64; 2]> =
        slopes.map(|beta| [heights.sweep(strip, beta).alpha, beta]).collect();
    let domain = Domain { ends: [Some(0.into()), None], centre: 0.into() };
    let level = |k: usize| rounded(exact(sizes[k]), 1e-12 * sizes[k]);
    let holds_beyond = |side, k: usize, [alpha, beta]: [f64; 2]| {
        let gap = &problem.tariff - &Formula::Line(exact(alpha), exact(beta));
        domain.tail(side, &level(k)).is_some_and(|tail| tail.is_nonnegative(&gap))
    };
    let (mut chosen, mut from, last) = (Vec::new(), 0, sizes.len() - 1);
    while chosen.len() < MOST_LINES && !problem.deadline.passed() {
        // The last size that each line serves, or one more if it serves all that are larger.
        let reaches = lines.iter().filter_map(|line @ [alpha, beta]| {
            let is_under = |k: &usize| costs[*k] - alpha - beta * sizes[*k] > problem.budget / 64.0;
            let reach = (from..=last).take_while(is_under).last()?;
            let is_endless = reach == last && holds_beyond(Side::Right, last, *line);
            (from > 0 || holds_beyond(Side::Left, 0, *line))
                .then_some((reach + usize::from(is_endless), line))
        });
        let (reach, &[alpha, beta]) =
            reaches.rev().max_by_key(|(reach, _)| *reach).filter(|(reach, _)| *reach > from)?;
        // Coq checks each end of the sizes on a line of its own.
        let reach = if from == 0 && reach > last { last / 2 } else { reach };
        let sweep = heights.sweep(strip, beta);
        if !heights.suffices(strip, &sweep, alpha) {
            return None;
        }
        let largest = if reach > last { Level::Top } else { Level::At(level(reach)) };
        chosen.push(SizeLine {
            alpha: exact(alpha),
            beta: exact(beta),
            largest,
            stretches: sweep.stretches,
        });
        if reach > last {
            return Some(chosen);
        }
        from = reach;
    }
    None
}
