//! A polynomial that nearly solves w' = a w - b on [-1, 1].

use crate::number::{Float, Taylor};

/// Matches the Taylor coefficients of both sides below `degree`. The last condition is the value
/// at t = 1 if one is given. Otherwise it is the next coefficient, which picks the solution
/// without a boundary layer, and works however stiff the equation is.
pub fn fit<F: Float>(a: &[F], b: &[F], degree: usize, value: Option<&F>) -> Taylor<F> {
    // Row k involves the unknowns up to k + 1 only, so elimination from the top costs O(degree^2).
    let row = |k: usize| {
        let mut row: Vec<F> =
            (0..=k).map(|j| a.get(k - j).cloned().unwrap_or_else(F::zero)).collect();
        row.extend((k < degree).then(|| F::of(-((k + 1) as f64))));
        (row, b.get(k).cloned().unwrap_or_else(F::zero))
    };
    let mut open =
        value.map_or_else(|| row(degree), |value| (vec![F::of(1.0); degree + 1], value.clone()));
    let mut pivots = Vec::with_capacity(degree + 1);
    for k in (0..degree).rev() {
        if F::is_overdue() {
            return Taylor::exact(vec![F::zero()]);
        }
        let mut pivot = row(k);
        if open.0[k + 1].abs() > pivot.0[k + 1].abs() {
            std::mem::swap(&mut open, &mut pivot);
        }
        let factor = open.0[k + 1].div(&pivot.0[k + 1]).neg();
        open.0.pop();
        open.0
            .iter_mut()
            .zip(&pivot.0)
            .for_each(|(entry, other)| entry.add_product(&factor, other));
        open.1.add_product(&factor, &pivot.1);
        pivots.push(pivot);
    }
    pivots.push(open);
    let mut solution: Vec<F> = Vec::with_capacity(degree + 1);
    for (row, total) in pivots.iter().rev() {
        let mut known = F::zero();
        row.iter().zip(&solution).for_each(|(entry, unknown)| known.add_product(entry, unknown));
        solution.push(total.sub(&known).div(&row[solution.len()]));
    }
    while solution.len() > 1 && solution.last().is_some_and(F::is_zero) {
        solution.pop();
    }
    Taylor::exact(solution)
}
