//! With a ≤ 0 no theory vouches for the mesh, so a solution has to earn its trust.

use layerlab_setup::{Error, rounded_text};
use layerlab_solver::{Discretisation, Point, Stepper};

/// The most by which a trusted solution differs from a finer one, relative to its size.
const TOLERANCE: f64 = 1e-3;
/// Radians of an oscillation that one degree of a cell's polynomial can follow.
const RADIANS_PER_DEGREE: f64 = 1.5;
const TIMES: usize = 4;
const PLACES: usize = 2000;

/// Passes where a > 0. Otherwise the mesh must resolve any oscillation, and a finer solve must agree to 0.1%.
pub fn check_trust(discretisation: &Discretisation) -> Result<(), Error> {
    let min_a = discretisation.survey().min_a;
    if min_a > 0.0 {
        return Ok(());
    }
    let distrust = |reason: String| {
        Error::new(format!("the result cannot be trusted: a falls to {}, and {reason}", rounded_text(min_a, 3)))
    };
    if let Some(wavelength) = unresolved_wavelength(discretisation) {
        return Err(distrust(format!(
            "the mesh cannot follow oscillations of length {}. Use a finer uniform mesh",
            rounded_text(wavelength, 2)
        )));
    }
    match distance_from_finer(discretisation) {
        Ok(distance) if distance <= TOLERANCE => Ok(()),
        Ok(distance) => Err(distrust(format!(
            "a finer solve differs by {}%. Raise cells, steps or k",
            rounded_text(100.0 * distance, 2)
        ))),
        Err(error) => Err(distrust(format!("the finer solve that would check it failed ({error})"))),
    }
}

/// Two meshes that both miss an oscillation can agree with each other, so this is checked beforehand.
fn unresolved_wavelength(discretisation: &Discretisation) -> Option<f64> {
    let problem = discretisation.problem();
    if problem.end_time.is_some() {
        return None;
    }
    let mesh = discretisation.mesh();
    for cell in 0..mesh.cells() {
        let middle = mesh.nodes()[cell].moved(0.5 * mesh.width(cell));
        let wavenumber = (-problem.a.value(middle, 0.0)).max(0.0).sqrt() / problem.eps;
        if wavenumber * mesh.width(cell) > RADIANS_PER_DEGREE * discretisation.k() as f64 {
            return Some(std::f64::consts::TAU / wavenumber);
        }
    }
    None
}

fn distance_from_finer(coarse: &Discretisation) -> Result<f64, layerlab_solver::Error> {
    let mut method = coarse.method().clone();
    method.k = (method.k + 2).min(10);
    method.q = Some((coarse.q() + 1).min(9));
    method.cells = 2 * coarse.mesh().cells();
    method.duran_h = None;
    method.steps = Some(2 * coarse.steps());
    method.sigma = None;
    let fine = Discretisation::new(coarse.problem(), &method)?;

    // Layers may be thinner than either mesh expects, so the places close in on each layer point too.
    let mesh = fine.mesh();
    let cells = (0..mesh.cells()).step_by(mesh.cells().div_ceil(PLACES));
    let mut places: Vec<Point> =
        cells.flat_map(|cell| [0.0, 0.37].map(|share| mesh.nodes()[cell].moved(share * mesh.width(cell)))).collect();
    for pair in mesh.layer_points().windows(2) {
        let offsets = (1..40).map(|halvings| (pair[1] - pair[0]) * 0.5_f64.powi(halvings));
        places.extend(offsets.flat_map(|offset| [Point::new(pair[0], offset), Point::new(pair[1], -offset)]));
    }

    let mut coarse_stepper = Stepper::new(coarse)?;
    let mut fine_stepper = Stepper::new(&fine)?;
    let mut distance = 0.0_f64;
    let mut size = f64::MIN_POSITIVE;
    for t in (1..=TIMES).map(|i| coarse.problem().end_time.unwrap_or(0.0) * i as f64 / TIMES as f64) {
        let coarse_profile = coarse_stepper.at(t)?;
        let fine_profile = fine_stepper.at(t)?;
        let mut gap = 0.0_f64;
        for &x in &places {
            let u = fine_profile.value(x)?;
            gap = gap.max((coarse_profile.value(x)? - u).abs());
            size = size.max(u.abs());
        }
        distance = distance.max(gap / size);
    }
    Ok(distance)
}
