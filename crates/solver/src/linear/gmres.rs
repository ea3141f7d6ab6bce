//! GMRES of Saad and Schultz, without restarts: the caller repeats it on the new residual.

use crate::numerics::{add_multiple, dot, largest};

/// Beyond half the digits, the basis is no longer orthogonal enough to gain more.
const REDUCTION: f64 = 1e-8;

/// A Givens rotation.
#[derive(Clone, Copy)]
struct Rotation {
    cos: f64,
    sin: f64,
}

impl Rotation {
    /// Turns the first two numbers of `pair`.
    fn turn(self, pair: &mut [f64]) {
        let first = pair[0];
        pair[0] = self.cos * first + self.sin * pair[1];
        pair[1] = self.cos * pair[1] - self.sin * first;
    }
}

/// Replaces `rhs` by an approximate solution of `apply`(x) = rhs.
pub(crate) fn gmres(rhs: &mut [f64], most_vectors: usize, mut apply: impl FnMut(&[f64]) -> Vec<f64>) {
    // The squares themselves may underflow.
    let scale = largest(rhs);
    let size = scale * rhs.iter().map(|value| (value / scale).powi(2)).sum::<f64>().sqrt();
    let mut basis: Vec<Vec<f64>> = vec![rhs.iter().map(|value| value / size).collect()];
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<Rotation> = Vec::new();
    let mut reduced = vec![size];
    for j in 0..most_vectors {
        let mut next = apply(&basis[j]);
        let mut column = Vec::with_capacity(j + 1);
        for vector in &basis {
            let part = dot(&next, vector);
            add_multiple(&mut next, -part, vector);
            column.push(part);
        }
        for (i, rotation) in rotations.iter().enumerate() {
            rotation.turn(&mut column[i..]);
        }
        let length = dot(&next, &next).sqrt();
        let diagonal = column[j].hypot(length);
        let rotation = Rotation { cos: column[j] / diagonal, sin: length / diagonal };
        column[j] = diagonal;
        rotations.push(rotation);
        triangle.push(column);
        reduced.push(0.0);
        rotation.turn(&mut reduced[j..]);
        if reduced[j + 1].abs() <= REDUCTION * size {
            break;
        }
        basis.push(next.iter().map(|value| value / length).collect());
    }
    rhs.fill(0.0);
    for (j, column) in triangle.iter().enumerate().rev() {
        let part = reduced[j] / column[j];
        add_multiple(&mut reduced, -part, column);
        add_multiple(rhs, part, &basis[j]);
    }
}

/// The same, for unknowns that are measured in `units`, a list that may repeat.
pub(crate) fn gmres_in_units(
    rhs: &[f64],
    units: &[f64],
    most_vectors: usize,
    apply: &mut dyn FnMut(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let scaled = |values: &[f64], power: i32| -> Vec<f64> {
        values.iter().zip(units.iter().cycle()).map(|(value, unit)| value * unit.powi(power)).collect()
    };
    let mut solution = scaled(rhs, -1);
    gmres(&mut solution, most_vectors, |vector| scaled(&apply(&scaled(vector, 1)), -1));
    scaled(&solution, 1)
}
