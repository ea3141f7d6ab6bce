//! The modes exp(λt + iξx) of a system with frozen coefficients, M·u_t + K₀·u + K₁·u_x + K₂·u_xx = 0. A system may
//! grow where none of its equations would alone, and only at some wavelengths, as in Turing's instability.

use crate::numerics::{greatest, largest};
use nalgebra::{Complex, DMatrix, Schur};

/// The wavenumbers that are tried differ by this factor, and are at most so many.
const WAVENUMBER_RATIO: f64 = 1.4;
const MOST_WAVENUMBERS: f64 = 24.0;

pub(crate) struct FourierSymbol {
    pub mass: DMatrix<f64>,
    /// K₀, K₁ and K₂.
    pub terms: [DMatrix<f64>; 3],
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GrowingMode {
    pub rate: Complex<f64>,
    pub wavenumber: f64,
}

impl FourierSymbol {
    pub fn zeros(fields: usize) -> Self {
        Self { mass: DMatrix::zeros(fields, fields), terms: std::array::from_fn(|_| DMatrix::zeros(fields, fields)) }
    }

    /// The one with the largest Re λ > 0 in a domain of this `length`. `shift` is a rate that is no eigenvalue.
    pub fn fastest_mode(&self, length: f64, shift: f64) -> Option<GrowingMode> {
        let mode = |wavenumber: f64| GrowingMode { rate: self.rightmost(wavenumber, shift), wavenumber };
        // A wave counts as the faster only by a margin, since the flat mode needs no cells.
        let faster = |best: GrowingMode, other: GrowingMode| {
            let margin = if best.wavenumber == 0.0 { 1.05 } else { 1.0 };
            if other.rate.re > margin * best.rate.re { other } else { best }
        };
        Some(self.wavenumbers(length).map(mode).fold(mode(0.0), faster)).filter(|mode| mode.rate.re > 0.0)
    }

    /// Around those at which an equation's derivatives balance its reaction.
    fn wavenumbers(&self, length: f64) -> impl Iterator<Item = f64> {
        let [mut least, mut most] = [f64::INFINITY, 0.0_f64];
        for equation in 0..self.mass.nrows() {
            let [reaction, convection, diffusion] =
                self.terms.each_ref().map(|term| greatest(term.row(equation).iter().map(|own| own.abs())));
            for balance in [(reaction / diffusion).sqrt(), reaction / convection] {
                if balance.is_finite() && balance > 0.0 {
                    [least, most] = [least.min(balance), most.max(balance)];
                }
            }
        }
        let least = (0.25 * least).max(std::f64::consts::FRAC_PI_2 / length);
        let range = (2.0 * most / least).max(1.0);
        let count = range.log(WAVENUMBER_RATIO).ceil().min(MOST_WAVENUMBERS);
        (0..count as usize).map(move |index| least * range.powf(index as f64 / count))
    }

    /// The λ with the largest real part, or 0 if that is negative. M may be singular, so λ = σ − 1/θ is taken from the
    /// eigenvalues θ of (σM + K)⁻¹M.
    fn rightmost(&self, xi: f64, sigma: f64) -> Complex<f64> {
        let [k0, k1, k2] = &self.terms;
        let n = self.mass.nrows();
        // With convection, the real and the imaginary part of a mode are unknowns of their own.
        let size = if xi > 0.0 && k1.iter().any(|&entry| entry != 0.0) { 2 * n } else { n };
        let mut inverse =
            DMatrix::from_fn(size, size, |i, j| if i / n == j / n { self.mass[(i % n, j % n)] } else { 0.0 });
        let shifted = DMatrix::from_fn(size, size, |i, j| {
            let entry = (i % n, j % n);
            match (i / n, j / n) {
                (0, 1) => -xi * k1[entry],
                (1, 0) => xi * k1[entry],
                _ => sigma * self.mass[entry] + k0[entry] - xi * xi * k2[entry],
            }
        });
        let is_solved = shifted.lu().solve_mut(&mut inverse) && largest(inverse.as_slice()).is_finite();
        let noise = 1e-10 * largest(inverse.as_slice());
        let Some(schur) = is_solved.then(|| Schur::try_new(inverse, f64::EPSILON, 30 * size)).flatten() else {
            return Complex::ZERO;
        };
        let thetas = schur.complex_eigenvalues();
        let rates = thetas.iter().filter(|theta| theta.re.hypot(theta.im) > noise).map(|theta| sigma - theta.inv());
        rates.fold(Complex::ZERO, |best, rate| if rate.re > best.re { rate } else { best })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn symbol(mass: [f64; 4], reaction: [f64; 4], curvature: [f64; 4]) -> FourierSymbol {
        let matrix = |entries: [f64; 4]| DMatrix::from_row_slice(2, 2, &entries);
        FourierSymbol { mass: matrix(mass), terms: [matrix(reaction), matrix([0.0; 4]), matrix(curvature)] }
    }

    #[test]
    fn it_finds_flat_turing_and_spinodal_modes() {
        let identity = [1.0, 0.0, 0.0, 1.0];
        let flat = symbol(identity, [0.25, 0.75, 0.75, 0.25], [-0.01, 0.0, 0.0, -0.01]).fastest_mode(1.0, 3.3).unwrap();
        assert!(flat.wavenumber == 0.0 && (flat.rate.re - 0.5).abs() < 1e-12);

        let activator_and_inhibitor = [-1.0, 2.0, -2.0, 2.0];
        assert!(symbol(identity, activator_and_inhibitor, [-1e-4, 0.0, 0.0, -1e-4]).fastest_mode(1.0, 3.3).is_none());
        let turing =
            symbol(identity, activator_and_inhibitor, [-1e-4, 0.0, 0.0, -1e-2]).fastest_mode(1.0, 3.3).unwrap();
        assert!((30.0..60.0).contains(&turing.wavenumber), "{turing:?}");

        // Cahn and Hilliard at u = 0: λ = ξ²(1 − εξ²), which is at most 1/(4ε).
        let spinodal = symbol([1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0], [0.0, -1.0, 1e-3, 0.0]);
        assert!((220.0..250.1).contains(&spinodal.fastest_mode(1.0, 3.3).unwrap().rate.re));
    }
}
