//! Systems of linear equations, in doubles.

/// Gaussian elimination. Each row ends with one entry for each right-hand side, and so does the
/// result for each unknown. It is quick where most entries are zero.
pub fn solve(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let count = rows.len();
    let subtract = |row: &mut [f64], factor: f64, other: &[f64]| {
        if factor != 0.0 {
            row.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
        }
    };
    for k in 0..count {
        let largest = (k..count).max_by(|i, j| rows[*i][k].abs().total_cmp(&rows[*j][k].abs()));
        rows.swap(k, largest.unwrap_or(k));
        let (done, rest) = rows.split_at_mut(k + 1);
        for row in rest {
            let factor = row[k] / done[k][k];
            subtract(&mut row[k..], factor, &done[k][k..]);
        }
    }
    let mut solution = vec![Vec::new(); count];
    for (k, row) in rows.iter().enumerate().rev() {
        let mut sides = row[count..].to_vec();
        (k + 1..count).for_each(|j| subtract(&mut sides, row[j], &solution[j]));
        solution[k] = sides.iter().map(|side| side / row[k]).collect();
    }
    solution
}
