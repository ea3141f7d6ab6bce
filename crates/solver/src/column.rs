//! A sum of short columns, held in SIMD registers. Left to itself, the compiler adds them number by number.

use wide::f64x2;

/// Only the first N/2 pairs are used; an odd N has its last entry apart.
#[derive(Clone, Copy)]
pub(crate) struct Column<const N: usize>([f64x2; N], f64);

impl<const N: usize> Column<N> {
    /// Minus zero, since adding to that changes nothing and so costs nothing.
    pub const ZERO: Self = Self([f64x2::from_array([-0.0; 2]); N], -0.0);

    #[inline(always)]
    pub fn add(&mut self, column: &[f64; N], factor: f64) {
        for pair in 0..N / 2 {
            self.0[pair] += f64x2::from_array(column.as_chunks().0[pair]) * factor;
        }
        self.1 += column[N - 1] * factor;
    }

    #[inline(always)]
    pub fn values(&self) -> [f64; N] {
        std::array::from_fn(|i| if i < N / 2 * 2 { self.0[i / 2].as_array()[i % 2] } else { self.1 })
    }
}
