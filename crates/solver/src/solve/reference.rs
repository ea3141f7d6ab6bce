//! Discretisations for references: high degrees, on cells and steps that shrink geometrically towards every corner
//! and every jump, kink or spike of the data.

use super::discretisation::{Discretisation, analyse};
use crate::layers::Segment;
use crate::mesh::{Division, Flank, Geometric, Grading, Kinks};
use crate::model::{LinearEquation, Model};
use crate::{Error, Method, Problem};

struct Level {
    k: usize,
    q: usize,
    /// The ratio of neighbouring nodes in a layer.
    growth: f64,
    /// The first step, as a share of the problem's time scale.
    depth: f64,
}

/// From coarse to fine.
const LEVELS: [Level; 6] = [
    Level { k: 4, q: 3, growth: 1.55, depth: 1e-4 },
    Level { k: 6, q: 4, growth: 1.5, depth: 3e-7 },
    Level { k: 7, q: 5, growth: 1.4, depth: 1e-8 },
    Level { k: 8, q: 7, growth: 1.33, depth: 1e-10 },
    Level { k: 9, q: 7, growth: 1.25, depth: 3e-12 },
    Level { k: 10, q: 9, growth: 1.2, depth: 1e-13 },
];
/// A reference follows at most this many jumps, kinks or spikes of the data, in space and in time each.
const FOLLOWED_FEATURES: usize = 16;
/// A layer has died away after this many of its widths.
const LAYER_EXTENT: f64 = 15.0;
/// A flow is fast where diffusion carries against it by less than this share of the domain.
const FAST_FLOW: f64 = 1e-3;
/// A step after the time t is at least this share of t, so that its stages are different doubles.
const SHORTEST_STEP: f64 = 1e3 * f64::EPSILON;

/// A level, fitted to a problem.
#[derive(Debug)]
struct Refinement {
    k: usize,
    q: usize,
    growth: f64,
    depth: f64,
    /// Near a corner the error shrinks like this power of t.
    power: f64,
    /// The time in which the reaction acts, or the end time if that is shorter.
    time_scale: f64,
    /// No step is longer than the whole time over this, and no cell wider than half the domain over this.
    parts: f64,
    length: f64,
    /// How far diffusion reaches in `time_scale`.
    diffusion_length: f64,
    is_papers_class: bool,
    /// Where a flow starts, the slope of U fixes its level. In tiny cells that slope would be noise.
    starts_of_flows: Vec<f64>,
}

impl Discretisation {
    /// The number of levels of [`Self::reference`].
    pub const REFERENCE_LEVELS: usize = LEVELS.len();

    /// A reference for any mesh that is studied. Each level is finer than the one before in all respects.
    pub fn reference(problem: &Problem, level: usize) -> Result<Self, Error> {
        let &Level { k, q, growth, depth } =
            LEVELS.get(level).ok_or_else(|| Error::invalid_argument("level", "is beyond the finest reference"))?;
        problem.check()?;
        if problem.is_collocated() {
            // Its cells need no grading that is known beforehand.
            let tolerance = if problem.end_time.is_some() { 1e-4 } else { 1e-6 } * 0.04_f64.powi(level as i32);
            return Ok(problem.solve_to(tolerance, |_| {})?.solution().discretisation().clone());
        }
        let mut refined = problem.clone();
        for (_, x) in problem.unrefined_features().into_iter().take(FOLLOWED_FEATURES) {
            refined.layer_points.push(x);
        }
        let analysis = analyse(if refined.points().is_ok() { &refined } else { problem }, None)?;

        let has_jump = analysis.linear.as_ref().is_some_and(LinearEquation::jumps_in_a_corner);
        let reaction_time = analysis.survey.max_a.abs().max(analysis.survey.min_a.abs()).recip();
        let time_scale = reaction_time.min(problem.end_time.unwrap_or(f64::INFINITY));
        let is_start = |&x: &f64| {
            let flow = analysis.linear.as_ref().and_then(|own| own.flow_from(x, 0.5 * problem.end_time.unwrap_or(0.0)));
            flow.is_some_and(|flow| flow.reach_upstream < FAST_FLOW * analysis.model.length())
        };
        let refinement = Refinement {
            starts_of_flows: analysis.layers.points.all.iter().copied().filter(is_start).collect(),
            k,
            q,
            growth,
            depth: if has_jump { depth * depth } else { depth },
            power: if has_jump { 0.25 } else { 1.0 },
            time_scale,
            diffusion_length: (analysis.survey.min_diffusion * time_scale).sqrt(),
            is_papers_class: analysis.is_papers_class,
            parts: f64::from(4 << level),
            length: analysis.model.length(),
        };
        let times = refinement.times(&analysis.model);
        let method = Method { k, q: Some(q), ..Method::default() };
        let layers = analysis.layers.clone();
        Self::build(problem, method, analysis, &layers, &refinement, times)
    }
}

impl Refinement {
    fn times(&self, model: &Model) -> Vec<f64> {
        let Some(end) = model.end_time else { return vec![0.0; 2] };
        let around = |t: f64| Geometric {
            first: (self.depth * self.time_scale).max(SHORTEST_STEP * t),
            growth: self.growth.powf(1.2),
            scales: [self.time_scale, f64::INFINITY],
            easing: self.power / (self.q + 1) as f64,
            widest: end / self.parts,
        };
        let mut times = Vec::new();
        let mut start = 0.0;
        // A spike rises before its time too, so the steps shrink towards it from both sides.
        for feature in model.features_in_time().into_iter().take(FOLLOWED_FEATURES) {
            let half = 0.5 * (feature - start);
            times.extend(around(start).nodes(half).iter().map(|offset| start + offset));
            let back = around(feature).nodes(half);
            times.extend(back[1..back.len() - 1].iter().rev().map(|offset| feature - offset));
            start = feature;
        }
        times.extend(around(start).nodes(end - start).iter().map(|offset| start + offset));
        // The sum may miss the end by a rounding.
        times.pop();
        times.push(end);
        times
    }
}

impl Grading for Refinement {
    fn kinks(&self) -> Kinks {
        Kinks::AddNodes
    }

    /// A corner is singular at an end with no layer too.
    fn flanks(&self, segment: &Segment) -> Vec<Flank> {
        Flank::halves(segment).to_vec()
    }

    fn cells(&self, flank: &Flank) -> usize {
        self.divide(flank).offsets.len() - 1
    }

    fn divide(&self, flank: &Flank) -> Division {
        let width = flank.layer.map_or(flank.length, |layer| layer.width);
        let thinnest = self.diffusion_length.min(if self.is_papers_class { self.length } else { width });
        let has_tail = flank.layer.is_some_and(|layer| layer.tail.is_some());
        let geometric = Geometric {
            first: if self.starts_of_flows.contains(&flank.point) {
                width / self.parts
            } else {
                thinnest * self.depth.sqrt()
            },
            growth: self.growth,
            scales: [thinnest, if has_tail { f64::INFINITY } else { LAYER_EXTENT * width }],
            easing: 2.0 * self.power / self.k as f64,
            widest: 0.5 * self.length / self.parts,
        };
        Division::new(geometric.nodes(flank.length))
    }
}
