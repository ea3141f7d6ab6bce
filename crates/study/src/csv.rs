//! Meshes and solutions as CSV at full precision. It holds numbers and fixed words only, and the checked names of a
//! system's unknowns.

use layerlab_setup::{SetupError, number_text};
use layerlab_solver::{Discretisation, Estimate, Mesh, Point, Problem, Profile, Solution};

/// The solution is written at no more than this many times, and about this many places.
const MAX_TIMES: usize = 64;
const MAX_PLACES: usize = 4096;

/// x rounded, and exactly as a layer point and an offset.
fn place(x: Point) -> String {
    [x.rounded(), x.anchor(), x.offset()].map(number_text).join(",")
}

/// A line for each node, with the width of the cell to its right.
pub fn mesh_csv(discretisation: &Discretisation) -> String {
    nodes_csv(discretisation, discretisation.mesh())
}

/// As [`mesh_csv`], of the mesh at time `t` where it changes from step to step.
pub fn mesh_csv_at(solution: &Solution, t: f64) -> Result<String, SetupError> {
    Ok(nodes_csv(solution.discretisation(), &solution.mesh_at(t)?))
}

fn nodes_csv(discretisation: &Discretisation, mesh: &Mesh) -> String {
    let mut out = String::from("node,x,layer_point,offset,width,weight\n");
    for (index, &x) in mesh.nodes().iter().enumerate() {
        let width = if index < mesh.cells() { number_text(mesh.width(index)) } else { String::new() };
        out += &format!("{index},{},{width},{}\n", place(x), number_text(discretisation.weight_at(x)));
    }
    out
}

/// U at k evenly spaced places in each cell and at the ends of the steps, thinned out where there are very many.
pub fn solution_csv(solution: &Solution) -> Result<String, SetupError> {
    Sampling::of_all_times(solution, None)?.csv()
}

/// As [`solution_csv`], with the column `error`.
pub fn estimated_csv(solution: &Solution, estimate: &Estimate) -> Result<String, SetupError> {
    Sampling::of_all_times(solution, Some(estimate))?.csv()
}

/// As [`solution_csv`], at time `t` alone. `estimate` adds the column `error`. `pinned` adds a column for each of its
/// unknowns, such as `pinned_u`, which is empty outside its domain.
pub fn slice_csv(
    solution: &Solution,
    t: f64,
    estimate: Option<&Estimate>,
    pinned: Option<&Solution>,
) -> Result<String, SetupError> {
    let places = places(&solution.mesh_at(t)?, solution.discretisation().k())?;
    Sampling { solution, estimate, pinned, places, times: vec![t] }.csv()
}

fn places(mesh: &Mesh, k: usize) -> Result<Vec<Point>, SetupError> {
    let stride = (mesh.cells() * k).div_ceil(MAX_PLACES);
    let mut places = Vec::new();
    for i in (0..mesh.cells() * k).step_by(stride) {
        let cell = i / k;
        let offset = mesh.width(cell) * (i % k) as f64 / k as f64;
        places.push(mesh.anchored(mesh.nodes()[cell].moved(offset))?);
    }
    places.push(mesh.nodes()[mesh.cells()]);
    Ok(places)
}

fn unknowns(solution: &Solution) -> Vec<Solution> {
    (0..).map_while(|index| solution.unknown(index)).collect()
}

fn profiles(unknowns: &[Solution], t: f64) -> Result<Vec<Profile>, SetupError> {
    Ok(unknowns.iter().map(|own| own.at(t)).collect::<Result<_, _>>()?)
}

struct Sampling<'a> {
    solution: &'a Solution,
    estimate: Option<&'a Estimate>,
    pinned: Option<&'a Solution>,
    places: Vec<Point>,
    times: Vec<f64>,
}

impl<'a> Sampling<'a> {
    fn of_all_times(solution: &'a Solution, estimate: Option<&'a Estimate>) -> Result<Self, SetupError> {
        let discretisation = solution.discretisation();
        let steps = discretisation.steps();
        let mut times = Vec::new();
        if discretisation.problem().end_time.is_some() {
            times.extend(discretisation.times()[..steps].iter().step_by(steps.div_ceil(MAX_TIMES)));
        }
        times.push(discretisation.times()[steps]);
        Ok(Self { solution, estimate, pinned: None, places: places(discretisation.mesh(), discretisation.k())?, times })
    }

    fn head(&self) -> String {
        let of_pinned = self.pinned.map_or(Vec::new(), |pinned| value_columns(pinned.discretisation().problem()));
        let mut after: Vec<String> = self.estimate.map(|_| "error".into()).into_iter().collect();
        after.extend(of_pinned.iter().map(|name| format!("pinned_{name}")));
        let after: Vec<&str> = after.iter().map(String::as_str).collect();
        csv_head(&["x", "layer_point", "offset", "t"], self.solution.discretisation().problem(), &after).join(",")
    }

    fn csv(&self) -> Result<String, SetupError> {
        let problem = self.solution.discretisation().problem();
        let (own, pinned) = (unknowns(self.solution), self.pinned.map_or(Vec::new(), unknowns));
        let estimates: Vec<Estimate> = (0..own.len()).filter_map(|index| Some(self.estimate?.unknown(index))).collect();
        let mut out = self.head() + "\n";
        for &t in &self.times {
            let beside = self.pinned.map_or(t, |pinned| pinned.discretisation().problem().time_beside(problem, t));
            let (own, pinned) = (profiles(&own, t)?, profiles(&pinned, beside)?);
            let uncertainties: Vec<_> = estimates.iter().map(|own| own.at(t)).collect::<Result<_, _>>()?;
            let t = problem.end_time.map_or(String::new(), |_| number_text(t));
            for &x in &self.places {
                out += &format!("{},{t}", place(x));
                let mut error = 0.0_f64;
                for (index, profile) in own.iter().enumerate() {
                    let u = profile.value(x)?;
                    out += &format!(",{}", number_text(u));
                    error = error.max(uncertainties.get(index).map_or(Ok(0.0), |own| own.of(u, x))?);
                }
                if self.estimate.is_some() {
                    out += &format!(",{error:e}");
                }
                for profile in &pinned {
                    out += &format!(",{}", profile.value(x).map_or(String::new(), number_text));
                }
                out.push('\n');
            }
        }
        Ok(out)
    }
}

/// The names of the columns for values: `u` for one unknown of any name, and in a system each unknown's own.
pub fn value_columns(problem: &Problem) -> Vec<&str> {
    if problem.unknowns().len() > 1 { problem.unknowns() } else { vec!["u"] }
}

/// [`value_columns`] between other columns. An unknown that has the name of one of those gets `_value` after it.
pub fn csv_head(before: &[&str], problem: &Problem, after: &[&str]) -> Vec<String> {
    let values = value_columns(problem);
    let is_fixed = |name: &str| before.contains(&name) || after.contains(&name);
    let distinct = |&own: &&str| {
        let mut name = own.to_owned();
        while is_fixed(&name) || (name != own && values.contains(&name.as_str())) {
            name += "_value";
        }
        name
    };
    let fixed = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    [fixed(before), values.iter().map(distinct).collect::<Vec<_>>(), fixed(after)].concat()
}
