//! U at one time: the real polynomials, sampled within each cell.

use super::listed::{self, Listed, listed_places};
use super::{Curve, MeshView, Options, name_of, reach_beyond, within_cells};
use crate::axis::{Unit, XAxis, both_sides};
use crate::numbers::{Numbers, shares};
use layerlab_setup::{SetupError, held_text, rounded_text, symbol_text};
use layerlab_solver::{Data, Estimate, Formula, Layer, Mesh, Point, Problem, Profile, Side, Solution};
use layerlab_study::Sheet;
use serde::{Deserialize, Serialize};

const PLACES: usize = 400;
/// With more samples than this, a mesh is finer than any screen.
const CELL_SAMPLES: usize = 2400;
/// But each cell of a collocated solution may hold a swing of its own, and gets a few while there are no more than this.
const SWING_SAMPLES: usize = 24_000;
const MARKED_NODES: usize = 129;
/// At true scale, a layer below this share of the domain is a few pixels in all.
const THINNEST_SEEN: f64 = 1.5e-3;
/// Limits that differ by less than this share of their size differ by round-off.
const LEAST_JUMP: f64 = 1e-9;
const LENSES: usize = 65;
/// A lens reaches about this many widths of its layer to each side.
const LENS_REACH: f64 = 6.0;

/// U at one time, with its history, its shifted copy and a close-up of each layer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub(crate) axis: XAxis,
    pub(crate) t: Option<f64>,
    pub(crate) unknown: String,
    /// That of the unknown.
    pub(crate) index: usize,
    /// The other unknowns of a system.
    pub(crate) others: Vec<Other>,
    pub(crate) anchors: Numbers,
    pub(crate) offsets: Numbers,
    pub(crate) positions: Numbers,
    pub(crate) values: Numbers,
    /// ∂U/∂x of a stationary solution.
    pub(crate) slopes: Numbers,
    /// U(x ∓ δ) where there is one shift, and the pinned solution. Each is empty where there is none.
    pub(crate) ghost: Numbers,
    pub(crate) pinned: Numbers,
    /// The time of the pinned solution, where that is not `t`.
    pinned_time: Option<f64>,
    /// What sets U apart from the pinned solution, and the reverse.
    pub(crate) names: Option<[String; 2]>,
    /// The symbol of each unknown constant, and its digits that hold. Empty until they are set.
    pub(crate) constants: Vec<[String; 2]>,
    /// The estimated errors of `values` and of `pinned`. Each is empty until it is set.
    pub(crate) errors: [Numbers; 2],
    /// Left and right of the domain, where a shift reads u there.
    pub(crate) beyond: [Option<Beyond>; 2],
    /// U at the nodes, where there are few enough to mark.
    pub(crate) nodes: Curve,
    pub(crate) lenses: Vec<Lens>,
    /// The layers of the axis are those of a later time, and may not yet be there.
    pub(crate) is_before_layers: bool,
    has_jump: bool,
    /// With U, the pinned solution if there is one, and the others.
    listed: Vec<Listed>,
    /// Where the mesh changes from step to step.
    mesh: Option<MeshView>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Other {
    pub name: String,
    pub index: usize,
    pub values: Numbers,
}

/// u beyond one end of the domain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Beyond {
    /// The farthest place that is read.
    pub far: f64,
    /// Evenly spaced, from left to right.
    pub values: Numbers,
}

/// U around one layer point c.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lens {
    pub point: f64,
    /// The name of the length that x − c is divided by, such as ε.
    pub unit: String,
    /// The ends, in that unit.
    pub reach: [f64; 2],
    /// Evenly spaced.
    pub values: Numbers,
    pub pinned: Numbers,
    /// The nodes in view, in that unit.
    pub nodes: Numbers,
    /// At an interface: the limits of U from the left and from the right. Else empty.
    pub limits: Numbers,
}

/// NaN outside the profile's domain, which breaks the curve there. Empty without a profile.
fn read(profile: Option<&Profile>, places: &[Point]) -> Numbers {
    let Some(profile) = profile else { return Numbers::default() };
    places.iter().map(|&x| profile.value(x).unwrap_or(f64::NAN)).collect()
}

impl Slice {
    /// Samples `solution` at time `t`. `pinned` is drawn beside it, where it is defined: at the same time
    /// or, if it has none such, at its end time.
    pub fn of(solution: &Solution, pinned: Option<&Solution>, t: f64, options: &Options) -> Result<Self, SetupError> {
        let solution = &*options.chosen(solution);
        let pinned = pinned.map(|pinned| options.chosen(pinned));
        let pinned = pinned.as_deref();
        let discretisation = solution.discretisation();
        let problem = discretisation.problem();
        let data = &problem.data()[solution.index()];
        let mesh = &solution.mesh_at(t)?;
        let axis = XAxis::new(discretisation, options.is_stretched);
        let profile = solution.at(t)?;
        let pinned_problem = pinned.map(|pinned| pinned.discretisation().problem());
        let beside = pinned_problem.map_or(t, |own| own.time_beside(problem, t));
        let other = pinned.and_then(|pinned| pinned.at(beside).ok());
        let for_swings =
            if problem.is_collocated() { (6 * mesh.cells()).min(SWING_SAMPLES).max(mesh.cells()) } else { 0 };
        let mut more: Vec<Point> = within_cells(mesh, discretisation.k(), CELL_SAMPLES.max(for_swings)).collect();
        if let Some(pinned) = pinned
            && let Ok(own) = pinned.mesh_at(beside)
        {
            more.extend(
                within_cells(&own, pinned.discretisation().k(), CELL_SAMPLES).filter_map(|x| mesh.anchored(x).ok()),
            );
        }
        let places = axis.places(PLACES, more);
        let mut others = Vec::new();
        let mut profiles = vec![profile.clone()];
        profiles.extend(other.clone());
        for index in (0..problem.unknowns().len()).filter(|&index| index != solution.index()) {
            let Some(own) = solution.unknown(index) else { continue };
            profiles.push(own.at(t)?);
            others.push(Other { name: name_of(&own), index, values: read(profiles.last(), &places) });
        }

        let mut ghost = Numbers::default();
        if let ([shift], []) = (&problem.shifts()[..], &others[..]) {
            let beyond = if *shift < 0.0 { &data.history } else { &data.right };
            let extended = |x: Point| profile.value(x).unwrap_or_else(|_| beyond.value(x, t));
            ghost = places.iter().map(|&x| extended(x - (-shift).into())).collect();
        }
        let mut nodes: Vec<Point> = mesh.nodes().iter().copied().filter(|&x| axis.holds(x)).collect();
        if nodes.len() > MARKED_NODES {
            nodes.clear();
        }
        nodes.extend(
            axis.interfaces.iter().filter(|_| !nodes.is_empty()).map(|&x| both_sides(x)[0]).collect::<Vec<_>>(),
        );
        let mut lenses = Vec::new();
        for &point in &axis.points {
            let layers = magnified_layers(&axis, point).into_iter().take(LENSES - lenses.len());
            lenses.extend(layers.map(|layer| Lens::of(&axis, layer, mesh, &profile, other.as_ref())));
        }
        let listed = |x: Point| {
            let values = profiles.iter().map(|profile| profile.value(x).unwrap_or(f64::NAN)).collect();
            Listed { place: axis.name(x), x, values, errors: Vec::new() }
        };
        let has_jump = axis.interfaces.iter().any(|&x| {
            let jumps = |own: &Profile| {
                let limits = read(Some(own), &both_sides(x));
                (limits[1] - limits[0]).abs() > LEAST_JUMP * limits[0].abs().max(limits[1].abs())
            };
            // The pinned solution stands before the other unknowns.
            jumps(&profile) || profiles.iter().rev().take(others.len()).any(jumps)
        });
        let has_own_mesh = discretisation.is_adapted() && !problem.is_plain() && problem.end_time.is_some();
        Ok(Self {
            t: problem.end_time.map(|_| t),
            anchors: places.iter().map(|x| x.anchor()).collect(),
            offsets: places.iter().map(|x| x.offset()).collect(),
            positions: places.iter().map(|&x| axis.position(x)).collect(),
            values: read(Some(&profile), &places),
            slopes: match problem.end_time {
                Some(_) => Numbers::default(),
                None => places.iter().map(|&x| profile.slope(x).unwrap_or(f64::NAN)).collect(),
            },
            ghost,
            pinned: read(other.as_ref(), &places),
            pinned_time: pinned_problem.and_then(|own| own.end_time).map(|_| beside).filter(|&own| own != t),
            names: None,
            constants: Vec::new(),
            errors: Default::default(),
            beyond: Beyond::both(problem, data, t),
            unknown: name_of(solution),
            index: solution.index(),
            others,
            mesh: has_own_mesh.then(|| MeshView::on(discretisation, mesh, options)),
            nodes: Curve {
                positions: nodes.iter().map(|&x| axis.position(x)).collect(),
                values: read(Some(&profile), &nodes),
            },
            lenses,
            has_jump,
            is_before_layers: discretisation.has_layer_of_end_time() && problem.end_time.is_some_and(|end| t < end),
            listed: listed_places(&axis).into_iter().map(listed).collect(),
            axis,
        })
    }

    /// Lets the figure show the error as a band, and the read-out and the table only the digits that hold.
    pub fn set_estimates(&mut self, own: &Estimate, pinned: Option<&Estimate>) {
        let of_pinned = pinned.filter(|_| !self.pinned.is_empty()).map(|pinned| pinned.unknown(self.index));
        let mut estimates = vec![Some(own.unknown(self.index))];
        if !self.pinned.is_empty() {
            estimates.push(of_pinned);
        }
        estimates.extend(self.others.iter().map(|other| Some(own.unknown(other.index))));
        for (curve, estimate) in estimates.iter().enumerate() {
            let t = self.pinned_time.filter(|_| curve == 1).or(self.t).unwrap_or(0.0);
            let Some(Ok(uncertainty)) = estimate.as_ref().map(|own| own.at(t)) else { break };
            let error = |u: f64, x: Point| uncertainty.of(u, x).unwrap_or(f64::INFINITY);
            if let Some(values) = [&self.values, &self.pinned].get(curve) {
                let at = |(index, &u): (usize, &f64)| error(u, Point::new(self.anchors[index], self.offsets[index]));
                self.errors[curve] = values.iter().enumerate().map(at).collect();
            }
            for listed in &mut self.listed {
                listed.errors.truncate(curve);
                listed.errors.extend(listed.values.get(curve).map(|&u| error(u, listed.x)));
            }
        }
    }

    /// Lets the legend and the table give the constants that were solved for. `estimate` is that of `solution`.
    pub fn set_constants(&mut self, solution: &Solution, estimate: &Estimate) {
        let found = estimate.constants(solution).into_iter();
        self.constants = found.map(|(name, own)| [symbol_text(name), held_text(own.value, own.error)]).collect();
    }

    /// The symbol and the value of each, once [`Self::set_constants`] has given them.
    pub fn constants(&self) -> &[[String; 2]] {
        &self.constants
    }

    /// Such as ", λ = 0.21", to follow the name of the solution.
    pub(crate) fn constants_text(&self) -> String {
        self.constants.iter().map(|[symbol, value]| format!(", {symbol} = {}", value.replace('-', "−"))).collect()
    }

    /// Names the solution and the pinned one in the legend and the table, as by "k = 1" and "k = 2".
    pub fn set_names(&mut self, own: &str, pinned: &str) {
        self.names = Some([own.into(), pinned.into()]);
    }

    /// `name`, and the time of the pinned solution where that is not the slice's.
    pub(crate) fn with_pinned_time(&self, name: &str) -> String {
        self.pinned_time.map_or(name.into(), |t| format!("{name}, at t = {}", rounded_text(t, 3)))
    }

    /// Whether the figure shades a layer.
    pub fn has_layer(&self) -> bool {
        self.axis.bands().next().is_some()
    }

    /// Whether an unknown jumps at an interface.
    pub fn has_jump(&self) -> bool {
        self.has_jump
    }

    /// Whether a layer is too thin to be seen at true scale.
    pub fn has_thin_layer(&self) -> bool {
        self.axis.relative_widths().any(|width| width < THINNEST_SEEN)
    }

    /// The mesh at this time, where that changes from step to step.
    pub fn mesh(&self) -> Option<&MeshView> {
        self.mesh.as_ref()
    }

    /// The largest estimated error at this time, once [`Self::set_estimates`] has given them.
    pub fn largest_error(&self) -> Option<f64> {
        self.errors[0].iter().copied().reduce(f64::max)
    }

    /// The places of [`Self::table`], each with U in full.
    pub fn listed(&self) -> impl Iterator<Item = (&str, f64)> {
        self.listed.iter().map(|listed| (listed.place.as_str(), listed.values[0]))
    }

    /// The time of the slice; `None` for a stationary problem.
    pub fn time(&self) -> Option<f64> {
        self.t
    }

    /// U at the layer points, beside them and between them.
    pub fn table(&self) -> Sheet {
        let [x, t] = &self.axis.variables;
        let caption = match self.t {
            Some(time) => format!("The computed solution at {t} = {}", rounded_text(time, 6)),
            None => "The computed solution".into(),
        } + &self.constants_text();
        let [own, pinned] = match &self.names {
            Some(names) => names.each_ref().map(|name| format!("{}, {name}", self.unknown)),
            None => [self.unknown.clone(), "pinned".into()],
        };
        let pinned = self.with_pinned_time(&pinned);
        let mut head = vec![x.as_str(), &own];
        head.extend((!self.pinned.is_empty()).then_some(pinned.as_str()));
        head.extend(self.others.iter().map(|other| other.name.as_str()));
        listed::table(&caption, &head, &self.listed, 10)
    }
}

impl Beyond {
    fn both(problem: &Problem, data: &Data, t: f64) -> [Option<Self>; 2] {
        let [left, right] = problem.domain;
        let [before, after] = reach_beyond(problem);
        let values = |formula: &Formula, end: f64, [from, to]: [f64; 2]| {
            shares(60).map(|share| formula.value((end + (from * (1.0 - share) + to * share)).into(), t)).collect()
        };
        [
            before.map(|reach| Self { far: left - reach, values: values(&data.history, left, [-reach, 0.0]) }),
            after.map(|reach| Self { far: right + reach, values: values(&data.right, right, [0.0, reach]) }),
        ]
    }
}

/// The layers on that side of a point which has the thinnest.
fn magnified_layers(axis: &XAxis, point: f64) -> Vec<Layer> {
    let sides = axis.halves.iter().filter(|half| half.point == point && !half.layers.is_empty());
    let thinnest = sides.min_by(|a, b| a.layers[0].width.total_cmp(&b.layers[0].width));
    let mut layers = thinnest.map_or(Vec::new(), |half| half.layers.clone());
    // From left to right, as they stand on the axis.
    if thinnest.is_some_and(|half| half.side == Side::Left) {
        layers.reverse();
    }
    layers
}

impl Lens {
    fn of(axis: &XAxis, layer: Layer, mesh: &Mesh, profile: &Profile, pinned: Option<&Profile>) -> Self {
        let point = layer.point;
        let Unit { length: unit, name } = axis.unit(&layer);
        let toward = |side: Side| {
            let Some(half) = axis.halves.iter().find(|half| half.point == point && half.side == side) else {
                return 0.0;
            };
            let z = half.length.min(LENS_REACH * layer.width) / unit;
            rounded_text(z, 1).parse().unwrap_or(z)
        };
        let reach = [-toward(Side::Left), toward(Side::Right)];
        let places: Vec<Point> =
            shares(80).map(|share| Point::new(point, unit * (reach[0] + share * (reach[1] - reach[0])))).collect();
        let z = |x: &Point| x.distance_from(point.into()) / unit;
        let first = mesh.nodes().partition_point(|x| z(x) < reach[0]);
        let end = mesh.nodes().partition_point(|x| z(x) <= reach[1]);
        let in_view = &mesh.nodes()[first..end];
        let sides = if axis.interfaces.contains(&point) { &both_sides(point)[..] } else { &[] };
        Self {
            point,
            limits: read(Some(profile), sides),
            unit: name,
            reach,
            values: read(Some(profile), &places),
            pinned: read(pinned, &places),
            nodes: in_view.iter().take(200).map(z).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{MeshView, Options, SampledField, Slice};
    use layerlab_setup::{Answer, Reading, Setup};

    fn setup(text: &str) -> Setup {
        Reading::new(text, &[], &[]).unwrap().complete().unwrap()
    }

    fn sampled(text: &str) -> (Slice, Answer) {
        let answer = setup(text).resolve().unwrap().answer(0.0).unwrap();
        (Slice::of(&answer.solution().unwrap(), None, 0.0, &Options::default()).unwrap(), answer)
    }

    #[test]
    fn a_half_line_is_shown_as_far_as_something_happens() {
        let (slice, answer) = sampled("u'' = u, u(0) = 1, u(inf) = 0");
        let [_, end] = slice.axis.ends();
        assert!((4.0..12.0).contains(&end) && end < answer.discretisation.problem().domain[1], "{end}");
        assert!(slice.positions.is_sorted() && slice.values.iter().all(|&u| u >= 0.99 * (-end).exp()));
        let mesh = MeshView::of(&answer.discretisation, &Options::default());
        assert!(mesh.nodes.iter().all(|&x| x < 1.0), "{:?}", mesh.nodes);
    }

    #[test]
    fn the_surface_over_eps_joins_solutions_with_different_cuts() {
        let setup = setup("eps*u'' = u, u(0) = 1, u(inf) = 0, eps = 0.01");
        let field = SampledField::over_eps(&setup, &Options::default()).unwrap();
        let [largest, smallest] = field.eps_range().unwrap();
        assert!(largest == 1.0 && smallest <= 0.01, "{largest} to {smallest}");
        let last_row = field.values.rchunks(field.columns.len()).next().unwrap();
        for (position, u) in field.columns.iter().zip(last_row) {
            let x = position * field.axis.ends()[1];
            assert!((u - (-x / smallest.sqrt()).exp()).abs() < 2e-3, "{u} at x = {x}");
        }
    }

    #[test]
    fn both_sides_of_a_jump_are_sampled_at_one_position_and_listed() {
        let (slice, _) = sampled("u'' = 0, u(0) = 0, u(1) = 3, jump(u, 0.5) = 1");
        let jumps: Vec<usize> =
            (1..slice.values.len()).filter(|&i| slice.values[i] - slice.values[i - 1] > 0.1).collect();
        assert!(matches!(jumps[..], [i] if slice.positions[i] == slice.positions[i - 1]), "{jumps:?}");
        assert!(slice.has_jump() && !sampled("u'' = 0, u(0) = 0, u(1) = 3, jump(u', 0.5) = 1").0.has_jump());
        for (place, expected) in [("0.5−", 1.0), ("0.5+", 2.0)] {
            assert!(slice.listed().any(|(own, u)| own == place && (u - expected).abs() < 1e-9), "{place}");
        }
    }

    #[test]
    fn every_swing_of_a_long_march_is_sampled() {
        let (slice, _) = sampled("u'' + u = 0, u(0) = 1, u'(0) = 0, 0 < x < 3000");
        let signs = slice.values.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
        assert_eq!(signs, (3000.0 / std::f64::consts::PI).round() as usize);
    }
}
