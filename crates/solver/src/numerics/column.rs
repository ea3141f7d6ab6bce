//! Small matrices, and a sum of their columns held in SIMD registers. Left to itself, the compiler adds them number
//! by number.

use wide::f64x2;

/// Column by column.
pub(crate) type Matrix<const N: usize> = [[f64; N]; N];

pub(crate) fn matrices<const N: usize>(flat: &[f64]) -> &[Matrix<N>] {
    flat.as_chunks::<N>().0.as_chunks::<N>().0
}

pub(crate) fn matrices_mut<const N: usize>(flat: &mut [f64]) -> &mut [Matrix<N>] {
    flat.as_chunks_mut::<N>().0.as_chunks_mut::<N>().0
}

#[derive(Clone, Copy)]
pub(crate) struct Column<const N: usize> {
    /// Only the first N/2 are used.
    pairs: [f64x2; N],
    /// The last entry, where N is odd.
    odd: f64,
}

impl<const N: usize> Column<N> {
    /// Minus zero, since adding to that changes nothing and so costs nothing.
    pub const ZERO: Self = Self { pairs: [f64x2::from_array([-0.0; 2]); N], odd: -0.0 };

    #[inline(always)]
    pub fn add(&mut self, column: &[f64; N], factor: f64) {
        for pair in 0..N / 2 {
            self.pairs[pair] += f64x2::from_array(column.as_chunks().0[pair]) * factor;
        }
        self.odd += column[N - 1] * factor;
    }

    #[inline(always)]
    pub fn add_product(&mut self, matrix: &Matrix<N>, u: &[f64; N]) {
        for j in 0..N {
            self.add(&matrix[j], u[j]);
        }
    }

    #[inline(always)]
    pub fn values(&self) -> [f64; N] {
        std::array::from_fn(|i| if i < N / 2 * 2 { self.pairs[i / 2].as_array()[i % 2] } else { self.odd })
    }
}
