//! A polynomial that nearly solves w' = a w - b on [-1, 1].

use crate::number::{Float, Taylor};

/// Matches the Taylor coefficients of both sides below `degree`. The last condition is the value
/// at t = 1 if one is given. Otherwise it is the next coefficient, which picks the solution
/// without a boundary layer, and works however stiff the equation is.
pub fn fit<F: Float>(a: &[F], b: &[F], degree: usize, value: Option<&F>) -> Taylor<F> {
    // Row k involves the unknowns up to k + 1 only, so elimination from the top costs O(degree^2).
    // A row is its right-hand side, and then its factors.
    let write_row = |rows: &mut Vec<F>, k: usize| {
        rows.push(b.get(k).cloned().unwrap_or_else(F::zero));
        let known = &a[..a.len().min(k + 1)];
        rows.resize(rows.len() + k + 1 - known.len(), F::zero());
        rows.extend(known.iter().rev().cloned());
        rows.extend((k < degree).then(|| F::of(-((k + 1) as f64))));
    };
    let mut open = Vec::with_capacity(degree + 2);
    match value {
        Some(value) => {
            open.push(value.clone());
            open.resize(degree + 2, F::of(1.0));
        }
        None => write_row(&mut open, degree),
    }
    // The pivot rows, one after another, each shorter by one than the last.
    let mut pivots = Vec::with_capacity((degree + 2) * (degree + 3) / 2);
    for k in (0..degree).rev() {
        if F::is_overdue() {
            return Taylor::exact(vec![F::zero()]);
        }
        let start = pivots.len();
        write_row(&mut pivots, k);
        let (pivot, last) = (&mut pivots[start..], k + 2);
        if open[last].abs() > pivot[last].abs() {
            pivot.swap_with_slice(&mut open);
        }
        let factor = open[last].div(&pivot[last]).neg();
        open.pop();
        open.iter_mut().zip(&*pivot).for_each(|(entry, other)| entry.add_product(&factor, other));
    }
    pivots.append(&mut open);
    let (mut solution, mut rows) = (Vec::with_capacity(degree + 1), &pivots[..]);
    for k in 0..=degree {
        let (earlier, row) = rows.split_at(rows.len() - (k + 2));
        let mut known = F::zero();
        row[1..].iter().zip(&solution).for_each(|(entry, other)| known.add_product(entry, other));
        solution.push(row[0].sub(&known).div(&row[k + 1]));
        rows = earlier;
    }
    while solution.len() > 1 && solution.last().is_some_and(F::is_zero) {
        solution.pop();
    }
    Taylor::exact(solution)
}
