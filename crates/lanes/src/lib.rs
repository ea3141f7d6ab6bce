//! The inner loops of a formula's evaluation, on blocks of numbers.

#![deny(missing_docs)]

mod elementary;

use wide::f64x8;

/// The numbers in a [`Block`].
pub const BLOCK: usize = 128;
/// The values of one part of a formula at some places.
pub type Block = [f64; BLOCK];

/// An operation on two numbers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Arithmetic {
    /// a + b
    Add,
    /// a − b
    Sub,
    /// a · b
    Mul,
    /// a / b
    Div,
}

/// A function of one number.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Elementary {
    /// The exponential.
    Exp,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
}

impl Arithmetic {
    /// Writes the result for each pair into `out`.
    #[inline(never)]
    pub fn apply(self, a: &Block, b: &Block, out: &mut Block) {
        match self {
            Self::Add => each_pair(a, b, out, |a, b| a + b),
            Self::Sub => each_pair(a, b, out, |a, b| a - b),
            Self::Mul => each_pair(a, b, out, |a, b| a * b),
            Self::Div => each_pair(a, b, out, |a, b| a / b),
        }
    }
}

impl Elementary {
    /// Writes the value for each argument into `out`, to within a few roundings.
    #[inline(never)]
    pub fn apply(self, argument: &Block, out: &mut Block) {
        let sizes = argument.as_chunks::<8>().0.iter().map(|&chunk| f64x8::from_array(chunk).abs());
        let is_moderate =
            sizes.fold(f64x8::ZERO, f64x8::fast_max).to_array().iter().all(|&size| size < elementary::MODERATE);
        match self {
            Self::Exp if is_moderate => each(argument, out, elementary::exp),
            Self::Sin if is_moderate => each(argument, out, elementary::sin),
            Self::Cos if is_moderate => each(argument, out, elementary::cos),
            Self::Exp => *out = argument.map(f64::exp),
            Self::Sin => *out = argument.map(f64::sin),
            Self::Cos => *out = argument.map(f64::cos),
        }
    }
}

/// Whether no number is infinite or NaN.
#[inline(never)]
pub fn is_finite(block: &Block) -> bool {
    let chunks = block.as_chunks::<8>().0.iter();
    chunks.fold(f64x8::ZERO, |sum, &chunk| sum + f64x8::from_array(chunk) * f64x8::ZERO).reduce_add() == 0.0
}

/// Whether each number is `value`.
#[inline(never)]
pub fn is_everywhere(block: &Block, value: f64) -> bool {
    let chunks = block.as_chunks::<8>().0.iter();
    chunks.fold(f64x8::ZERO, |sum, &chunk| sum + (f64x8::from_array(chunk) - value).abs()).reduce_add() == 0.0
}

/// Eight at a time, since wasm loops are not unrolled.
fn each_pair(a: &Block, b: &Block, out: &mut Block, f: impl Fn(f64x8, f64x8) -> f64x8) {
    let pairs = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    for (out, (&a, &b)) in out.as_chunks_mut::<8>().0.iter_mut().zip(pairs) {
        *out = f(f64x8::from_array(a), f64x8::from_array(b)).to_array();
    }
}

fn each(a: &Block, out: &mut Block, f: impl Fn(f64x8) -> f64x8) {
    for (out, &a) in out.as_chunks_mut::<8>().0.iter_mut().zip(a.as_chunks::<8>().0) {
        *out = f(f64x8::from_array(a)).to_array();
    }
}
