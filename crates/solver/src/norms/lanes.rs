//! Numbers at several times side by side, in SIMD registers.

use crate::fem::element::{gather, position};
use std::ops::{Add, AddAssign, Mul, Sub};
use wide::f64x4;

/// Times are evaluated side by side, this many at once.
pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lanes(pub [f64x4; 2]);

/// A vector at `LANES` times. Each time lies in one piece, so that filling it in touches no other.
pub(super) struct Batch(pub [Vec<f64>; LANES]);

impl Batch {
    pub fn new(size: usize) -> Self {
        Self(std::array::from_fn(|_| vec![0.0; size]))
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> Lanes {
        Lanes::new(&std::array::from_fn(|lane| self.0[lane][index]))
    }

    /// The coefficients on a cell, in the order of degree.
    #[inline(always)]
    pub fn cell<const N: usize>(&self, cell: usize) -> [Lanes; N] {
        let mut by_degree = [[0.0; LANES]; N];
        for (lane, vector) in self.0.iter().enumerate() {
            let own = gather::<N>(vector, cell);
            for degree in 0..N {
                by_degree[degree][lane] = own[position(N - 1, degree)];
            }
        }
        let mut coefficients = [Lanes::default(); N];
        for degree in 0..N {
            coefficients[degree] = Lanes::new(&by_degree[degree]);
        }
        coefficients
    }
}

impl Lanes {
    #[inline(always)]
    pub fn new(values: &[f64; LANES]) -> Self {
        let halves = values.as_chunks::<4>().0;
        Self([f64x4::from_array(halves[0]), f64x4::from_array(halves[1])])
    }

    #[inline(always)]
    pub fn values(self) -> [f64; LANES] {
        let halves = self.0.map(f64x4::to_array);
        std::array::from_fn(|lane| halves[lane / 4][lane % 4])
    }

    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(f64x4, f64x4) -> f64x4) -> Self {
        Self([f(self.0[0], other.0[0]), f(self.0[1], other.0[1])])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        (self.0[0] * other.0[0] + self.0[1] * other.0[1]).reduce_add()
    }
}

impl Add for Lanes {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Lanes {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl Mul for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
}

impl Mul<f64> for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self([f64x4::splat(factor); 2])
    }
}
