//! U at one time: the real polynomials, sampled within each cell.

use super::{Options, listed_places, within_cells};
use crate::axis::XAxis;
use crate::numbers::{Numbers, shares};
use layerlab_setup::{Error, rounded_text};
use layerlab_solver::{Mesh, Point, Profile, Solution};
use layerlab_study::Sheet;
use serde::{Deserialize, Serialize};

const PLACES: usize = 400;
/// With more samples than this, a mesh is finer than any screen.
const CELL_SAMPLES: usize = 2400;
const MARKED_NODES: usize = 129;
const LENSES: usize = 65;
/// A lens reaches about this many decay lengths to each side.
const LENS_REACH: f64 = 6.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub(crate) axis: XAxis,
    pub(crate) t: Option<f64>,
    pub(crate) anchors: Numbers,
    pub(crate) offsets: Numbers,
    pub(crate) positions: Numbers,
    pub(crate) values: Numbers,
    /// U(x − δ), and the pinned solution. Each is empty where there is none.
    pub(crate) ghost: Numbers,
    pub(crate) pinned: Numbers,
    /// x₀ − δ, and evenly spaced values from there to x₀.
    pub(crate) history: Option<(f64, Numbers)>,
    /// Positions, and U there.
    pub(crate) nodes: [Numbers; 2],
    pub(crate) lenses: Vec<Lens>,
    listed: Vec<(String, Vec<f64>)>,
}

/// U around one layer point c.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lens {
    /// The ends, in (x − c)/ε.
    pub reach: [f64; 2],
    /// Evenly spaced.
    pub values: Numbers,
    pub pinned: Numbers,
    /// The nodes in view, in (x − c)/ε.
    pub nodes: Numbers,
}

/// NaN outside the profile's domain, which breaks the curve there.
fn read(profile: Option<&Profile>, places: &[Point]) -> Numbers {
    profile.iter().flat_map(|profile| places.iter().map(|&x| profile.value(x).unwrap_or(f64::NAN))).collect()
}

impl Slice {
    /// `pinned` is drawn beside `solution`, where it is defined.
    pub fn of(solution: &Solution, pinned: Option<&Solution>, t: f64, options: &Options) -> Result<Self, Error> {
        let discretisation = solution.discretisation();
        let (problem, mesh, axis) =
            (discretisation.problem(), discretisation.mesh(), XAxis::new(discretisation, options.is_stretched));
        let (profile, other) = (solution.at(t)?, pinned.and_then(|pinned| pinned.at(t).ok()));
        let meshes = [solution].into_iter().chain(pinned).map(Solution::discretisation);
        let places = axis.places(
            PLACES,
            meshes.flat_map(|d| within_cells(d.mesh(), d.k(), CELL_SAMPLES)).filter_map(|x| mesh.anchored(x).ok()),
        );

        let left = problem.domain[0];
        let shifted = |x: Point| profile.value(x).unwrap_or_else(|_| problem.history.value(x, t));
        let nodes = if mesh.nodes().len() <= MARKED_NODES { mesh.nodes() } else { &[] };
        let lens = |index: usize| Lens::of(&axis, index, mesh, &profile, other.as_ref());
        let listed = |x: Point| {
            (
                axis.name(x),
                [Some(&profile), other.as_ref()].into_iter().flat_map(|profile| read(profile, &[x]).0).collect(),
            )
        };
        Ok(Self {
            t: problem.end_time.map(|_| t),
            anchors: places.iter().map(|x| x.anchor()).collect(),
            offsets: places.iter().map(|x| x.offset()).collect(),
            positions: places.iter().map(|&x| axis.position(x)).collect(),
            values: read(Some(&profile), &places),
            ghost: problem
                .acting_shift()
                .iter()
                .flat_map(|&shift| places.iter().map(move |&x| x - shift.into()))
                .map(shifted)
                .collect(),
            pinned: read(other.as_ref(), &places),
            history: problem.acting_shift().map(|shift| {
                (
                    left - shift,
                    shares(60).map(|share| problem.history.value((left - shift * (1.0 - share)).into(), t)).collect(),
                )
            }),
            nodes: [nodes.iter().map(|&x| axis.position(x)).collect(), read(Some(&profile), nodes)],
            lenses: (0..axis.points.len().min(LENSES)).map(lens).collect(),
            listed: listed_places(&axis).into_iter().map(listed).collect(),
            axis,
        })
    }

    /// `None` for a stationary problem.
    pub fn time(&self) -> Option<f64> {
        self.t
    }

    /// U at the layer points, beside them and between them.
    pub fn table(&self) -> Sheet {
        let caption = self
            .t
            .map_or("The computed solution".into(), |t| format!("The computed solution at t = {}", rounded_text(t, 6)));
        let text = |&u: &f64| if u.is_finite() { rounded_text(u, 10) } else { String::new() };
        let lines = self
            .listed
            .iter()
            .map(|(name, values)| [name.clone()].into_iter().chain(values.iter().map(text)).collect());
        Sheet::new(&caption, &["x", "u", "pinned"][..if self.pinned.is_empty() { 2 } else { 3 }], lines.collect())
    }
}

impl Lens {
    fn of(axis: &XAxis, index: usize, mesh: &Mesh, profile: &Profile, pinned: Option<&Profile>) -> Self {
        let point = axis.points[index];
        let round = |z: f64| rounded_text(z, 1).parse().unwrap_or(z);
        let toward = |neighbour: Option<&f64>| {
            neighbour.map_or(0.0, |other| round((0.5 * (other - point).abs()).min(LENS_REACH * axis.decay) / axis.eps))
        };
        let reach =
            [-toward(index.checked_sub(1).map(|before| &axis.points[before])), toward(axis.points.get(index + 1))];
        let places: Vec<Point> =
            shares(80).map(|share| Point::new(point, axis.eps * (reach[0] + share * (reach[1] - reach[0])))).collect();
        let z = |x: &Point| x.distance_from(point.into()) / axis.eps;
        let in_view = &mesh.nodes()
            [mesh.nodes().partition_point(|x| z(x) < reach[0])..mesh.nodes().partition_point(|x| z(x) <= reach[1])];
        Self {
            reach,
            values: read(Some(profile), &places),
            pinned: read(pinned, &places),
            nodes: in_view.iter().take(200).map(z).collect(),
        }
    }
}
