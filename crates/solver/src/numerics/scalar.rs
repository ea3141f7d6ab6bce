//! The numbers of a decoupled system: real, or complex in one SIMD register.

use super::column::{Column, Matrix};
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use wide::f64x2;

pub(crate) trait Scalar:
    Copy
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + AddAssign
    + SubAssign
{
    const IS_REAL: bool;

    /// A real number drops `im`.
    fn new(re: f64, im: f64) -> Self;
    /// The real and the imaginary part.
    fn parts(self) -> [f64; 2];
    fn recip(self) -> Self;
    /// Σ a·b, which is cheaper than its products one by one. There must be at least one pair.
    fn dot(a: &[Self], b: &[Self]) -> Self;
    /// A real matrix, given column by column, times a vector.
    fn product<const N: usize>(matrix: &Matrix<N>, u: &[Self; N]) -> [Self; N];

    /// `row` −= `factor` × `other`.
    #[inline(always)]
    fn subtract_multiple(row: &mut [Self], factor: Self, other: &[Self]) {
        for (entry, &other) in row.iter_mut().zip(other) {
            *entry -= factor * other;
        }
    }

    #[inline(always)]
    fn real(re: f64) -> Self {
        Self::new(re, 0.0)
    }

    /// Within a factor √2 of the absolute value, and cheaper.
    #[inline(always)]
    fn size(self) -> f64 {
        self.parts()[0].abs() + self.parts()[1].abs()
    }
}

impl Scalar for f64 {
    const IS_REAL: bool = true;

    #[inline(always)]
    fn size(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn subtract_multiple(row: &mut [Self], factor: Self, other: &[Self]) {
        let last = row.len().saturating_sub(1);
        let (pairs, odd) = row.as_chunks_mut::<2>();
        for (pair, &other) in pairs.iter_mut().zip(other.as_chunks().0) {
            *pair = (f64x2::from_array(*pair) - f64x2::from_array(other) * factor).to_array();
        }
        if let [entry] = odd {
            *entry -= factor * other[last];
        }
    }

    #[inline(always)]
    fn new(re: f64, _: f64) -> Self {
        re
    }

    #[inline(always)]
    fn parts(self) -> [f64; 2] {
        [self, 0.0]
    }

    #[inline(always)]
    fn recip(self) -> Self {
        1.0 / self
    }

    #[inline(always)]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        (1..a.len()).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
    }

    #[inline(always)]
    fn product<const N: usize>(matrix: &Matrix<N>, u: &[Self; N]) -> [Self; N] {
        let mut sum = Column::ZERO;
        sum.add_product(matrix, u);
        sum.values()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Complex(f64x2);

impl Complex {
    #[inline(always)]
    fn times_i(self) -> Self {
        let [re, im] = self.parts();
        Self(f64x2::from_array([im, re]) ^ f64x2::from_array([-0.0, 0.0]))
    }
}

impl Scalar for Complex {
    const IS_REAL: bool = false;

    #[inline(always)]
    fn new(re: f64, im: f64) -> Self {
        Self(f64x2::from_array([re, im]))
    }

    #[inline(always)]
    fn parts(self) -> [f64; 2] {
        self.0.to_array()
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let [re, im] = self.parts();
        Self::new(re, -im) * (re * re + im * im).recip()
    }

    #[inline(always)]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        let with_part =
            |part: usize| (1..a.len()).fold(a[0] * b[0].parts()[part], |sum, i| sum + a[i] * b[i].parts()[part]);
        with_part(0) + with_part(1).times_i()
    }

    #[inline(always)]
    fn product<const N: usize>(matrix: &Matrix<N>, u: &[Self; N]) -> [Self; N] {
        let mut sum = [Self::new(-0.0, -0.0); N];
        for j in 0..N {
            for i in 0..N {
                sum[i] += u[j] * matrix[j][i];
            }
        }
        sum
    }
}

/// Where one factor stays the same over a loop, it should be the left one.
impl Mul for Complex {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let [re, im] = other.parts();
        self * re + self.times_i() * im
    }
}

impl Mul<f64> for Complex {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * f64x2::splat(factor))
    }
}

impl Add for Complex {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Complex {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Complex {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl AddAssign for Complex {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Complex {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}
