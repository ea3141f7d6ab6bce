//! What the frozen modes say of a problem in time: whether it is well-posed, and how fast a small change may grow.

use super::jacobian::CollocationJacobian;
use super::system::Collocation;
use crate::estimate::{GROWTH, GrowingMode};
use crate::limits::text;
use crate::model::SideCondition;
use crate::numerics::{C64, modulus, rounded};
use crate::{Error, Key};

/// The modes are taken at so many places.
const PLACES: usize = 5;
/// A wavenumber times L, and a rate times T, that stand for infinity.
const FAR_OUT: f64 = 1e12;
/// A real part below this share of a mode may be the error of a multiple root.
const NEUTRAL: f64 = 1e-4;
/// The wavenumbers that are tried start from π/L, and differ by this factor.
const WAVENUMBER_RATIO: f64 = 1.6;
const WAVENUMBERS: i32 = 30;

impl CollocationJacobian {
    fn sampled_sites(system: &Collocation) -> impl Iterator<Item = usize> {
        let (cells, model) = (&system.layout.cells, &system.compiled.model);
        (0..PLACES).map(move |place| {
            let (cell, s) = cells.locate(cells.nodes[0].moved((place as f64 + 0.5) / PLACES as f64 * model.length()));
            system.points_of(cell).start + ((s * system.layout.k as f64) as usize).min(system.layout.k - 1)
        })
    }

    /// Refuses short waves that grow without a bound (Petrovsky's condition), and an end with fewer conditions than modes
    /// that decay from it (a part of Lopatinsky's).
    pub fn check_well_posed(&self, system: &Collocation, t: f64) -> Result<(), Error> {
        let model = &system.compiled.model;
        let (end_time, length) = (model.end_time.unwrap_or(1.0), model.length());
        let explodes = |rate: &C64| rate.re > NEUTRAL * modulus(*rate) && rate.re * end_time > FAR_OUT.cbrt();
        let backward = Self::sampled_sites(system)
            .filter(|&site| self.modes_in_time(system, site, FAR_OUT / length).iter().any(explodes));
        // A nonlinear diffusion may undershoot its zero here and there.
        if backward.count() > if model.is_linear { 0 } else { PLACES / 2 } {
            let t = text(rounded(t, 3));
            let reason = format!(
                "is ill-posed in time at t = {t}: short waves grow without a bound, as where diffusion runs backwards. Check its signs"
            );
            return Err(Error::invalid(Key::Equation, reason));
        }
        for (end, site) in [0, system.sites.len() - 1].into_iter().enumerate() {
            let decays = |mu: &&C64| [-1.0, 1.0][end] * mu.re > (NEUTRAL * modulus(**mu)).max(10.0 / length);
            let needed = self.modes_in_space(system, site, FAR_OUT / end_time).iter().flatten().filter(decays).count();
            let is_opposite =
                |own: &&SideCondition| own.replaces.is_some() || own.functional.is_at(model.domain[1 - end]);
            let given = model.mixed().conditions.iter().filter(|own| !is_opposite(own)).count();
            if given < needed {
                let x = text(if model.mixed().is_unbounded[end] {
                    model.domain[end] * f64::INFINITY
                } else {
                    model.domain[end]
                });
                let reason = format!(
                    "make the problem ill-posed in time: x = {x} needs {needed}, for what enters the domain there, and has {given}"
                );
                return Err(Error::invalid(Key::Conditions, reason));
            }
        }
        Ok(())
    }

    /// The mode that grows fastest, where one grows by much.
    pub fn growing_mode(&self, system: &Collocation) -> Option<GrowingMode> {
        let model = &system.compiled.model;
        let mut fastest = GrowingMode::default();
        for site in Self::sampled_sites(system) {
            let waves =
                (0..WAVENUMBERS).map(|index| std::f64::consts::PI / model.length() * WAVENUMBER_RATIO.powi(index));
            for wavenumber in [0.0].into_iter().chain(waves) {
                for rate in self.modes_in_time(system, site, wavenumber) {
                    // A shorter wave counts as the faster only by a margin, since it needs more cells.
                    if rate.re > (1.05 * fastest.rate.re).max(NEUTRAL * modulus(rate)) {
                        fastest = GrowingMode { rate, wavenumber };
                    }
                }
            }
        }
        (fastest.rate.re * model.end_time? > GROWTH.least_exponent).then_some(fastest)
    }
}
