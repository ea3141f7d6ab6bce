//! What the balanced norm is for: the size of the layers in both norms as ε → 0.

use crate::{Chart, Dot, Series, Stroke};
use layerlab_setup::{Key, Setup, SetupError, number_text};
use layerlab_solver::{Discretisation, MeshKind, Method, Stepper, Weight};

/// A layer ends this many of its widths from its point.
const EXTENT: f64 = 20.0;
const MIDPOINTS: usize = 400;

/// The triple norm of the layers at the end time, with each weight, for ε = 1e-1 to 1e-10.
///
/// Each is computed from a solution: beside each layer point, the layer is U less its value where the layer ends.
pub fn layer_sizes(setup: &Setup) -> Result<Chart, SetupError> {
    let all_eps: Vec<f64> = (1..=10).map(|power| 10_f64.powi(power).recip()).collect();
    let sizes: Vec<[f64; 2]> = all_eps
        .iter()
        .map(|&eps| sizes(&setup.replacing(&[(Key::Eps, &number_text(eps))])))
        .collect::<Result<_, _>>()?;
    let series = |style: usize| {
        let dots = all_eps.iter().zip(&sizes).map(|(&eps, sizes)| Dot { x: eps, y: sizes[style], is_marked: false });
        Series::new(&format!("{} norm", Weight::ALL[style].word()), style, Stroke::Solid, dots)
    };
    Ok(Chart {
        has_linear_x: false,
        x_label: "ε".into(),
        y_label: "size of the layers".into(),
        x_ticks: Vec::new(),
        series: vec![series(0), series(1)],
    })
}

/// With the energy weight, and with the balanced one.
fn sizes(setup: &Setup) -> Result<[f64; 2], SetupError> {
    let model = setup.resolve()?;
    let problem = &model.problem;
    let mut method = Method::default();
    method.mesh = MeshKind::Uniform;
    method.weight = Weight::Balanced;
    method.alpha = model.method.alpha;
    let weighted = Discretisation::new(problem, &method)?;
    let profile = Stepper::new(&Discretisation::reference(problem, 0)?)?.at(problem.end_time.unwrap_or(0.0))?;

    let mut energy = 0.0;
    let mut balanced = 0.0;
    for layer in weighted.layers() {
        let neighbours = weighted.mesh().layer_points().iter().map(|point| layer.side.sign() * (point - layer.point));
        let room = neighbours.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min);
        let extent = (EXTENT * layer.width).min(0.5 * room);
        let outside = profile.value(layer.at(extent))?;
        // The midpoint rule in s, at the distance s²·extent.
        for s in (0..MIDPOINTS).map(|i| (i as f64 + 0.5) / MIDPOINTS as f64) {
            let x = layer.at(s * s * extent);
            let density = weighted.survey().min_diffusion * profile.slope(x)?.powi(2)
                + model.method.gamma * (profile.value(x)? - outside).powi(2);
            let part = density * 2.0 * s * extent / MIDPOINTS as f64;
            energy += part;
            balanced += part * weighted.weight_at(x);
        }
    }
    Ok([energy, balanced].map(f64::sqrt))
}
