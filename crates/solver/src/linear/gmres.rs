//! GMRES of Saad and Schultz, without restarts: the caller repeats it on the new residual.

const MAX_VECTORS: usize = 40;
const REDUCTION: f64 = 1e-8;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Replaces `rhs` by an approximate solution of `apply`(x) = rhs.
pub(crate) fn gmres(rhs: &mut [f64], mut apply: impl FnMut(&[f64]) -> Vec<f64>) {
    let size = dot(rhs, rhs).sqrt();
    let mut basis = vec![rhs.iter().map(|value| value / size).collect::<Vec<_>>()];
    let (mut triangle, mut rotations) = (Vec::<Vec<f64>>::new(), Vec::<(f64, f64)>::new());
    let mut reduced = vec![size];
    for j in 0..MAX_VECTORS {
        let mut next = apply(&basis[j]);
        let mut column = Vec::with_capacity(j + 1);
        for vector in &basis {
            let part = dot(&next, vector);
            next.iter_mut().zip(vector).for_each(|(next, value)| *next -= part * value);
            column.push(part);
        }
        for (i, &(cos, sin)) in rotations.iter().enumerate() {
            (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let length = dot(&next, &next).sqrt();
        let diagonal = column[j].hypot(length);
        let (cos, sin) = (column[j] / diagonal, length / diagonal);
        column[j] = diagonal;
        rotations.push((cos, sin));
        triangle.push(column);
        reduced.push(-sin * reduced[j]);
        reduced[j] *= cos;
        if reduced[j + 1].abs() <= REDUCTION * size {
            break;
        }
        basis.push(next.iter().map(|value| value / length).collect());
    }
    rhs.fill(0.0);
    for (j, column) in triangle.iter().enumerate().rev() {
        let part = reduced[j] / column[j];
        reduced.iter_mut().zip(column).for_each(|(reduced, entry)| *reduced -= part * entry);
        rhs.iter_mut().zip(&basis[j]).for_each(|(x, value)| *x += part * value);
    }
}
