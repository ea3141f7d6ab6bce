//! A solution as a small picture with no axes.

use super::{Options, within_cells};
use crate::axis::{XAxis, both_sides};
use crate::numbers::{extent, padded, share};
use layerlab_setup::SetupError;
use layerlab_solver::Solution;

const WIDTH: f64 = 240.0;
const HEIGHT: f64 = 100.0;
const PLACES: usize = 160;
/// The shares of the end time at which a curve is drawn.
const TIMES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 1.0];

/// An `<svg>` element with a curve for each unknown and, in time, fainter ones for earlier times. The curves have the
/// text's colour, and the element holds none of the user's text.
pub fn sketch(solution: &Solution, options: &Options) -> Result<String, SetupError> {
    let discretisation = solution.discretisation();
    let problem = discretisation.problem();
    let axis = XAxis::new(discretisation, options.is_stretched);
    let places = axis.places(PLACES, within_cells(discretisation.mesh(), 1, PLACES));
    let times = if problem.end_time.is_some() { &TIMES[..] } else { &[1.0] };
    let mut curves = Vec::new();
    for unknown in 0..problem.unknowns().len() {
        let own = Options { unknown, ..*options }.chosen(solution);
        for &time in times {
            let profile = own.at(time * problem.end_time.unwrap_or(0.0))?;
            let values: Vec<f64> = places.iter().map(|&x| profile.value(x)).collect::<Result<_, _>>()?;
            curves.push((values, if time == 1.0 && unknown == 0 { 1.0 } else { 0.15 + 0.35 * time }));
        }
    }

    let range = padded(extent(curves.iter().flat_map(|(values, _)| values)), 0.08);
    let mut svg = format!(r#"<svg viewBox="-4 0 {} {HEIGHT}" aria-hidden="true">"#, WIDTH + 8.0);
    for (values, opacity) in &curves {
        let points: Vec<_> = places.iter().zip(values).collect();
        for side in points.chunk_by(|(x, _), _| axis.interfaces.iter().all(|&own| **x != both_sides(own)[0])) {
            svg += &format!(r#"<polyline fill="none" stroke="currentColor" opacity="{opacity:.2}" points=""#);
            for &(&x, &u) in side {
                svg += &format!("{:.1},{:.1} ", WIDTH * axis.position(x), HEIGHT * (1.0 - share(range, u)));
            }
            svg += "\"></polyline>";
        }
    }
    Ok(svg + "</svg>")
}
