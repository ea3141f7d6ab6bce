//! A complex number in one SIMD register.

use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use wide::f64x2;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Complex(f64x2);

/// z together with i·z, so that a product with z takes no shuffle.
#[derive(Clone, Copy)]
pub(crate) struct Turned(f64x2, f64x2);

impl Complex {
    pub const ZERO: Self = Self::new(0.0, 0.0);
    pub const ONE: Self = Self::new(1.0, 0.0);

    pub const fn new(re: f64, im: f64) -> Self {
        Self(f64x2::from_array([re, im]))
    }

    #[inline(always)]
    pub fn re(&self) -> f64 {
        self.0.as_array()[0]
    }

    #[inline(always)]
    pub fn im(&self) -> f64 {
        self.0.as_array()[1]
    }

    #[inline(always)]
    pub fn turned(self) -> Turned {
        let [re, im] = self.0.to_array();
        Turned(self.0, f64x2::from_array([im, re]) ^ f64x2::from_array([-0.0, 0.0]))
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::new(self.re(), -self.im()) * (self.re() * self.re() + self.im() * self.im()).recip()
    }
}

impl Mul<Turned> for &Complex {
    type Output = Complex;
    #[inline(always)]
    fn mul(self, z: Turned) -> Complex {
        Complex(f64x2::splat(self.re()) * z.0 + f64x2::splat(self.im()) * z.1)
    }
}

impl Mul for Complex {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        &self * other.turned()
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
