//! CSV at full precision. It holds numbers and fixed words only, and the checked names of a system's unknowns.

use crate::Study;
use layerlab_setup::{Error, number_text};
use layerlab_solver::{Discretisation, Estimate, Point, Problem, Solution};

/// The solution is written at no more than this many times, and about this many places.
const MAX_TIMES: usize = 64;
const MAX_PLACES: usize = 4096;

fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

impl Study {
    /// The rows that are done. The columns `mesh`, `weight`, `scheme` and `errors` follow the fixed ones where the rows
    /// differ in them, and `marked` where an error is marked; it lists the norms.
    pub fn csv(&self) -> String {
        let has_marks = self.rows().any(|(_, row)| self.norms().iter().any(|&norm| row.mark(norm).is_some()));
        let are_shown = [
            self.varies(|row| row.mesh),
            self.varies(|row| row.weight),
            self.varies(|row| row.scheme),
            self.varies(|row| row.measure),
            has_marks,
        ];
        let extras = |cells: [&str; 5]| -> String {
            cells.iter().zip(are_shown).filter(|(_, is_shown)| *is_shown).map(|(cell, _)| format!(",{cell}")).collect()
        };
        let norms: String = self.norms().iter().map(|norm| format!(",{0},{0}_rate", norm.word())).collect();
        let mut out =
            format!("eps,k,q,cells,steps{norms}{}\n", extras(["mesh", "weight", "scheme", "errors", "marked"]));
        for (index, row) in self.rows() {
            out += &format!(
                "{},{},{},{},{}",
                number_text(row.eps),
                row.k,
                optional(row.q),
                row.cells,
                optional(row.steps)
            );
            for &norm in self.norms() {
                out += &format!(",{:e},{}", row.errors[norm], optional(self.rate(index, norm)));
            }
            let marked: Vec<_> =
                self.norms().iter().filter(|&&norm| row.mark(norm).is_some()).map(|norm| norm.word()).collect();
            out += &format!(
                "{}\n",
                extras([row.mesh.word(), row.weight.word(), row.scheme.word(), row.measure.word(), &marked.join(" ")])
            );
        }
        out
    }
}

/// x rounded, and exactly as a layer point and an offset.
fn place(x: Point) -> String {
    [x.rounded(), x.anchor(), x.offset()].map(number_text).join(",")
}

/// A line for each node, with the width of the cell to its right.
pub fn mesh_csv(discretisation: &Discretisation) -> String {
    let mesh = discretisation.mesh();
    let mut out = String::from("node,x,layer_point,offset,width,weight\n");
    for (index, &x) in mesh.nodes().iter().enumerate() {
        let width = if index < mesh.cells() { number_text(mesh.width(index)) } else { String::new() };
        out += &format!("{index},{},{width},{}\n", place(x), number_text(discretisation.weight_at(x)));
    }
    out
}

/// U at k evenly spaced places in each cell and at the ends of the steps, thinned out where there are very many.
pub fn solution_csv(solution: &Solution) -> Result<String, Error> {
    sampled(solution, None)
}

/// As [`solution_csv`], with the column `error`.
pub fn estimated_csv(solution: &Solution, estimate: &Estimate) -> Result<String, Error> {
    sampled(solution, Some(estimate))
}

fn sampled(solution: &Solution, estimate: Option<&Estimate>) -> Result<String, Error> {
    let discretisation = solution.discretisation();
    let mesh = discretisation.mesh();
    let k = discretisation.k();
    let stride = (mesh.cells() * k).div_ceil(MAX_PLACES);
    let mut places = Vec::new();
    for i in (0..mesh.cells() * k).step_by(stride) {
        let cell = i / k;
        let offset = mesh.width(cell) * (i % k) as f64 / k as f64;
        places.push(mesh.anchored(mesh.nodes()[cell].moved(offset))?);
    }
    places.push(mesh.nodes()[mesh.cells()]);

    let has_time = discretisation.problem().end_time.is_some();
    let steps = discretisation.steps();
    let mut times = Vec::new();
    if has_time {
        times.extend(discretisation.times()[..steps].iter().step_by(steps.div_ceil(MAX_TIMES)));
    }
    times.push(discretisation.times()[steps]);

    let names = value_columns(discretisation.problem()).join(",");
    let mut out = format!("x,layer_point,offset,t,{names}{}\n", if estimate.is_some() { ",error" } else { "" });
    let solutions: Vec<Solution> = (0..).map_while(|index| solution.unknown(index)).collect();
    let estimates: Vec<Estimate> = (0..solutions.len()).filter_map(|index| Some(estimate?.unknown(index))).collect();
    for t in times {
        let profiles: Vec<_> = solutions.iter().map(|own| own.at(t)).collect::<Result<_, _>>()?;
        let uncertainties: Vec<_> = estimates.iter().map(|own| own.at(t)).collect::<Result<_, _>>()?;
        let t = if has_time { number_text(t) } else { String::new() };
        for &x in &places {
            out += &format!("{},{t}", place(x));
            let mut error = 0.0_f64;
            for (index, profile) in profiles.iter().enumerate() {
                let u = profile.value(x)?;
                out += &format!(",{}", number_text(u));
                error = error.max(uncertainties.get(index).map_or(Ok(0.0), |own| own.of(u, x))?);
            }
            if estimate.is_some() {
                out += &format!(",{error:e}");
            }
            out.push('\n');
        }
    }
    Ok(out)
}

/// The names of the columns for values: `u` for one unknown of any name, and in a system each unknown's own.
pub fn value_columns(problem: &Problem) -> Vec<&str> {
    if problem.unknowns().len() > 1 { problem.unknowns() } else { vec!["u"] }
}
