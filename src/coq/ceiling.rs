//! A policy in short decimals, and a function psi that bounds its cost from above.

use rug::Rational;

use super::Refusal;
use super::domain::Side;
use super::formula::exact;
use super::march::March;
use super::problem::{Problem, decimal_unit};
use super::size::Cell;
use super::spline::Spline;
use super::tails::Far;

pub struct Ceiling {
    pub y: Rational,
    pub z: Rational,
    pub psi: Spline,
    /// Between price(y) + psi(y) and the rest of c1(y, z) + psi(z).
    pub pivot: Rational,
}

/// Policies near the best, which keep `gap` away from an end. The rounded one comes first. The
/// others step to either side of a break in the cost.
fn policies(problem: &Problem, gap: &Rational) -> Vec<[Rational; 2]> {
    let round = |x: Rational, unit: &Rational| (x / unit).round() * unit;
    let unit = |x: &Rational| decimal_unit(3e-8 * problem.size().min(problem.domain.least_room(x)));
    let (fine, [a, b]) = (decimal_unit(3e-8 * problem.size()), &problem.domain.ends);
    let size = round(Rational::from(&problem.z - &problem.y), &fine);
    let y = match a.as_ref().filter(|_| problem.is_at_end(Side::Left)) {
        Some(a) => Rational::from(a + gap),
        None => round(problem.y.clone(), &unit(&problem.y)),
    };
    let z = match (&problem.target, b.as_ref().filter(|_| problem.is_at_end(Side::Right))) {
        (Some(target), _) => target.clone(),
        (_, Some(b)) => Rational::from(b - gap),
        _ => round(problem.z.clone(), &unit(&problem.z)),
    };
    let mut all = vec![[y.clone(), z.clone()]];
    for nudge in [0, -1, 1].map(|steps| fine.clone() * steps) {
        let size = Rational::from(&size + &nudge);
        all.push([Rational::from(&z - &size), z.clone()]);
        if problem.target.is_none() {
            all.extend([[y.clone(), size + &y], [y.clone(), nudge + &z]]);
        }
    }
    all.retain(|pair| pair.iter().all(|x| problem.domain.contains(x)));
    all
}

pub fn find(problem: &Problem, far: &Far, slack: f64) -> Result<Ceiling, Refusal> {
    let mut march = March::new(problem, far, &problem.upper, -slack);
    let enclose = |formula, x: &Rational| Cell::point(x).size(formula);
    let decades: &[i32] = if problem.is_at_end(Side::Left) || problem.is_at_end(Side::Right) {
        &[7, 8, 10, 14, 20, 30, 45, 70]
    } else {
        &[7]
    };
    for decade in decades {
        let gap = decimal_unit(problem.size() * 10f64.powi(-decade));
        for [y, z] in policies(problem, &gap).into_iter().filter(|[_, z]| *z < far.tail.edge) {
            march.pass(&y)?;
            let psi = Spline::new(&march.panels, &problem.domain.centre);
            let fixed =
                enclose(&problem.setup, &z).hi + enclose(&problem.tariff, &(&z - &y).into()).hi;
            let before = enclose(&problem.price, &y).lo + psi.value(&y);
            let after = fixed + enclose(&problem.price, &z).hi + psi.value(&z);
            if before - after > (problem.budget / 64.0).max(1e-12 * before.abs()) {
                return Ok(Ceiling { y, z, psi, pivot: exact(before.midpoint(after)) });
            }
        }
    }
    Err(Refusal::Ceiling)
}
