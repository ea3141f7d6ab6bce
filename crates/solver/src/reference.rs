//! Discretisations for references: high degrees, on cells and steps that shrink geometrically towards every corner
//! and every jump, kink or spike of the data.

use crate::discretisation::default_alpha;
use crate::mesh::{Geometric, Grading, Layout};
use crate::{Discretisation, Error, Method, Problem};

/// From coarse to fine: k, q, the growth of cells, and the first step as a share of the problem's time scale.
const LEVELS: [(usize, usize, f64, f64); 6] = [
    (4, 3, 1.55, 1e-4),
    (6, 4, 1.5, 3e-7),
    (7, 5, 1.4, 1e-8),
    (8, 7, 1.33, 1e-10),
    (9, 7, 1.25, 3e-12),
    (10, 9, 1.2, 1e-13),
];
/// A reference follows at most this many jumps, kinks or spikes of the data, in space and in time each.
const FOLLOWED_FEATURES: usize = 16;
/// A layer has died away after this many decay lengths.
const LAYER_WIDTH: f64 = 15.0;

impl Discretisation {
    /// The number of levels of [`Self::reference`].
    pub const REFERENCE_LEVELS: usize = LEVELS.len();

    /// A reference for any mesh that is studied. Each level is finer than the one before in all respects.
    pub fn reference(problem: &Problem, level: usize) -> Result<Self, Error> {
        let &(k, q, growth, depth) =
            LEVELS.get(level).ok_or_else(|| Error::invalid("level", "is beyond the finest reference"))?;
        let survey = problem.survey()?;
        let mut refined = problem.clone();
        refined
            .layer_points
            .extend(problem.unrefined_features().iter().take(FOLLOWED_FEATURES).map(|feature| feature.1));
        let layout = Layout::new(&refined).or_else(|_| Layout::new(problem))?;

        // Near a corner the error shrinks like t with a kink, and like t^(1/4) with a jump.
        let (power, depth) = if problem.jumps_in_a_corner() { (0.25, depth * depth) } else { (1.0, depth) };
        let end = problem.end_time.unwrap_or(0.0);
        let reaction_time = survey.max_a.abs().max(survey.min_a.abs()).recip();
        let time_scale = problem.end_time.map_or(reaction_time, |end| end.min(reaction_time));
        let (alpha, parts) = (default_alpha(&survey), f64::from(4 << level));
        let thinnest = (problem.eps * time_scale.sqrt()).min(problem.length());
        let in_space = Geometric {
            first: thinnest * depth.sqrt(),
            growth,
            scales: [thinnest, LAYER_WIDTH * problem.eps / alpha],
            easing: 2.0 * power / k as f64,
            widest: 0.5 * problem.length() / parts,
        };

        let mut times = vec![0.0];
        for stop in problem.features_in_time().into_iter().take(FOLLOWED_FEATURES).chain(problem.end_time) {
            let start = times[times.len() - 1];
            let in_time = |t: f64| Geometric {
                first: (depth * time_scale).max(1e3 * f64::EPSILON * t),
                growth: growth.powf(1.2),
                scales: [time_scale, f64::INFINITY],
                easing: power / (q + 1) as f64,
                widest: end / parts,
            };
            // A spike rises before its time too, so the steps also shrink towards any stop but the last.
            let (is_last, length) = (stop == end, stop - start);
            let onward = in_time(start).nodes(if is_last { length } else { 0.5 * length });
            times.extend(onward[1..onward.len() - usize::from(is_last)].iter().map(|offset| start + offset));
            let back = if is_last { vec![0.0; 2] } else { in_time(stop).nodes(0.5 * length) };
            times.extend(back.iter().rev().skip(1).map(|offset| stop - offset));
        }
        times.resize(times.len().max(2), 0.0);
        let method = Method { k, q: Some(q), ..Method::default() };
        Self::assemble(problem, method, (survey, alpha), (layout, Grading::Geometric(in_space)), times)
    }
}
