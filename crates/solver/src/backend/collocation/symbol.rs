//! The modes exp(μx + λt) of the equations, with their coefficients frozen at a site.

use super::jacobian::CollocationJacobian;
use super::options::MESH;
use super::system::Collocation;
use crate::layers::SLIGHT_SHIFT;
use crate::model::{Argument, Residual};
use crate::numerics::{C64, ComplexPolynomial, modulus, roots_of_determinant};

/// Above this many fields, each equation is taken by itself: the determinant takes 2ⁿ minors.
const MOST_COUPLED: usize = 12;

impl CollocationJacobian {
    /// The roots in one of μ and λ. `term` gives the polynomial in that which stands for an argument.
    fn roots(
        &self,
        system: &Collocation,
        site: usize,
        term: &dyn Fn(&Argument) -> ComplexPolynomial,
    ) -> Option<Vec<C64>> {
        let (model, n) = (&system.compiled.model, system.layout.fields);
        let mut entries = vec![Vec::new(); n * n];
        for (equation, _, argument, slopes) in self.by_operands(system) {
            if argument.unknown < n && argument.shift.abs() <= SLIGHT_SHIFT * model.length() && slopes[site] != 0.0 {
                let (term, entry) = (term(argument), &mut entries[equation * n + argument.unknown]);
                entry.resize(entry.len().max(term.len()), C64::ZERO);
                entry.iter_mut().zip(term).for_each(|(sum, own)| *sum += own * slopes[site]);
            }
        }
        if n <= MOST_COUPLED {
            return roots_of_determinant(n, &mut entries);
        }
        let own = |(equation, residual): (usize, &Residual)| {
            roots_of_determinant(1, &mut entries[equation * n + residual.principal..][..1])
        };
        model.residuals.iter().enumerate().map(own).collect::<Option<Vec<_>>>().map(|all| all.concat())
    }

    /// Each μ that is not 0, for a real `rate` λ. `None` at a singular point.
    pub fn modes_in_space(&self, system: &Collocation, site: usize, rate: f64) -> Option<Vec<C64>> {
        let roots = self.roots(system, site, &|own| monomial(own.x_order, rate.powi(own.t_order as i32).into()))?;
        roots.iter().all(|&mu| modulus(mu) * system.compiled.model.length() < MESH.singular).then_some(roots)
    }

    /// Each p that is not 0, for the solutions dᵖ of Frobenius at a `distance` d from a singular point.
    pub fn indicial_roots(&self, system: &Collocation, site: usize, distance: f64) -> Vec<C64> {
        let times_factor = |product: ComplexPolynomial, done: usize| {
            let shifted = [C64::ZERO].into_iter().chain(product.iter().copied());
            shifted
                .zip(product.iter().chain([&C64::ZERO]))
                .map(|(higher, own)| (higher - own * done as f64) / distance)
                .collect()
        };
        self.roots(system, site, &|own| (0..own.x_order).fold(vec![C64::ONE], times_factor)).unwrap_or_default()
    }

    /// Each λ that is not 0, for μ = i·`wavenumber`.
    pub fn modes_in_time(&self, system: &Collocation, site: usize, wavenumber: f64) -> Vec<C64> {
        let power = |order: usize| (0..order).fold(C64::ONE, |own, _| own * C64::new(0.0, wavenumber));
        self.roots(system, site, &|own| monomial(own.t_order, power(own.x_order))).unwrap_or_default()
    }
}

fn monomial(power: usize, factor: C64) -> ComplexPolynomial {
    std::iter::repeat_n(C64::ZERO, power).chain([factor]).collect()
}
