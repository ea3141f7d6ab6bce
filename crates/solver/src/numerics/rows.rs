//! Products with a table that has one short row for each point of a cell. Rows of the usual lengths stay in registers.

use super::add_multiple;
use super::column::{Column, matrices_mut};
use crate::limits::MAX_K;
use wide::f64x2;

/// `out[i]` = row i · `vector`.
pub(crate) fn dot_rows(rows: &[f64], vector: &[f64], out: &mut [f64]) {
    fn kernel<const N: usize>(rows: &[f64], vector: &[f64], out: &mut [f64]) {
        let vector = &vector[..N];
        for (out, row) in out.iter_mut().zip(rows.as_chunks::<N>().0) {
            let pairs = row.as_chunks().0.iter().zip(vector.as_chunks().0);
            let sum = pairs.fold(f64x2::splat(-0.0), |sum, (&a, &b)| sum + f64x2::from_array(a) * f64x2::from_array(b));
            *out = sum.reduce_add() + if N % 2 == 1 { row[N - 1] * vector[N - 1] } else { -0.0 };
        }
    }
    match vector.len() - 1 {
        k @ ..=MAX_K => for_degree!(k, kernel(rows, vector, out)),
        _ => {
            for (out, row) in out.iter_mut().zip(rows.chunks_exact(vector.len())) {
                *out = row.iter().zip(vector).map(|(a, b)| a * b).sum();
            }
        }
    }
}

/// `sum` += Σ `factors[i]` × row i.
pub(crate) fn add_rows(sum: &mut [f64], factors: &[f64], rows: &[f64]) {
    fn kernel<const N: usize>(sum: &mut [f64], factors: &[f64], rows: &[f64]) {
        let mut own = Column::ZERO;
        for (row, &factor) in rows.as_chunks::<N>().0.iter().zip(factors) {
            own.add(row, factor);
        }
        add_multiple(&mut sum[..N], 1.0, &own.values());
    }
    match sum.len() - 1 {
        k @ ..=MAX_K => for_degree!(k, kernel(sum, factors, rows)),
        _ => {
            for (row, &factor) in rows.chunks_exact(sum.len()).zip(factors) {
                add_multiple(sum, factor, row);
            }
        }
    }
}

/// Row i of `sums` += `scale` × `factors[i]` × row i. The rows have `n` entries.
pub(crate) fn add_scaled_rows(n: usize, sums: &mut [f64], scale: f64, factors: &[f64], rows: &[f64]) {
    fn kernel<const N: usize>(sums: &mut [f64], scale: f64, factors: &[f64], rows: &[f64]) {
        for ((sum, row), factor) in sums.as_chunks_mut::<N>().0.iter_mut().zip(rows.as_chunks().0).zip(factors) {
            let mut own = Column::ZERO;
            own.add(sum, 1.0);
            own.add(row, scale * factor);
            *sum = own.values();
        }
    }
    match n - 1 {
        k @ ..=MAX_K => for_degree!(k, kernel(sums, scale, factors, rows)),
        _ => {
            for ((sum, row), factor) in sums.chunks_exact_mut(n).zip(rows.chunks_exact(n)).zip(factors) {
                add_multiple(sum, scale * factor, row);
            }
        }
    }
}

/// `out[i][j]` = Σ over the rows of `left[i]` × `right[j]`. The rows have `n` entries.
pub(crate) fn outer_products(n: usize, left: &[f64], right: &[f64], out: &mut [f64]) {
    fn kernel<const N: usize>(left: &[f64], right: &[f64], out: &mut [f64]) {
        let pairs = left.as_chunks::<N>().0.iter().zip(right.as_chunks::<N>().0);
        for (i, out) in matrices_mut::<N>(out)[0].iter_mut().enumerate() {
            let mut sum = Column::ZERO;
            for (left, right) in pairs.clone() {
                sum.add(right, left[i]);
            }
            *out = sum.values();
        }
    }
    match n - 1 {
        k @ ..=MAX_K => for_degree!(k, kernel(left, right, out)),
        _ => {
            out.fill(0.0);
            for (left, right) in left.chunks_exact(n).zip(right.chunks_exact(n)) {
                for (out, &factor) in out.chunks_exact_mut(n).zip(left) {
                    add_multiple(out, factor, right);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::quasi_random;

    #[test]
    fn rows_of_every_length_give_the_sums_as_written() {
        const POINTS: usize = 5;
        let close = |found: f64, expected: f64| assert!((found - expected).abs() < 1e-14, "{found}, {expected}");
        for n in 2..16 {
            let [left, right] = [1, 100].map(|first| (first..first + POINTS * n).map(quasi_random).collect::<Vec<_>>());
            let factors = &right[..POINTS];
            let [mut dots, mut sum, mut outer] = [POINTS, n, n * n].map(|length| vec![1.0; length]);
            let mut scaled = right.clone();
            dot_rows(&left, &right[..n], &mut dots);
            add_rows(&mut sum, factors, &left);
            add_scaled_rows(n, &mut scaled, 2.0, factors, &left);
            outer_products(n, &left, &right, &mut outer);
            for (point, i) in (0..POINTS).flat_map(|point| (0..n).map(move |i| (point, i))) {
                let at = point * n + i;
                close(dots[point], (0..n).map(|j| left[point * n + j] * right[j]).sum());
                close(sum[i], 1.0 + (0..POINTS).map(|p| factors[p] * left[p * n + i]).sum::<f64>());
                close(scaled[at], right[at] + 2.0 * factors[point] * left[at]);
                let j = point % n;
                close(outer[i * n + j], (0..POINTS).map(|p| left[p * n + i] * right[p * n + j]).sum());
            }
        }
    }
}
