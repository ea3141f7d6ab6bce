//! The modes exp(μx + λt) of the equations, with their coefficients frozen at a site.

use super::jacobian::CollocationJacobian;
use super::options::MESH;
use super::system::Collocation;
use crate::layers::SLIGHT_SHIFT;
use crate::model::{Argument, Residual};
use crate::numerics::{C64, modulus, roots_of_determinant};

/// Above this many fields, each equation is taken by itself: the determinant takes 2ⁿ minors.
const MOST_COUPLED: usize = 12;

impl CollocationJacobian {
    /// The roots in one of μ and λ. `term` gives the power of that in the term of an argument, and its other factor.
    fn roots(&self, system: &Collocation, site: usize, term: &dyn Fn(&Argument) -> (usize, C64)) -> Option<Vec<C64>> {
        let (model, n) = (&system.compiled.model, system.layout.fields);
        let mut entries = vec![Vec::new(); n * n];
        for (equation, _, argument, slopes) in self.by_operands(system) {
            if argument.unknown < n && argument.shift.abs() <= SLIGHT_SHIFT * model.length() && slopes[site] != 0.0 {
                let ((power, factor), entry) = (term(argument), &mut entries[equation * n + argument.unknown]);
                entry.resize(entry.len().max(power + 1), C64::ZERO);
                entry[power] += factor * slopes[site];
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
        let roots = self.roots(system, site, &|own| (own.x_order, rate.powi(own.t_order as i32).into()))?;
        roots.iter().all(|&mu| modulus(mu) * system.compiled.model.length() < MESH.singular).then_some(roots)
    }

    /// Each λ that is not 0, for μ = i·`wavenumber`.
    pub fn modes_in_time(&self, system: &Collocation, site: usize, wavenumber: f64) -> Vec<C64> {
        let power = |order: usize| (0..order).fold(C64::ONE, |own, _| own * C64::new(0.0, wavenumber));
        self.roots(system, site, &|own| (own.t_order, power(own.x_order))).unwrap_or_default()
    }
}
