//! CSV at full precision. It holds numbers and fixed words only, never a user's text.

use crate::Study;
use layerlab_setup::{Error, number_text};
use layerlab_solver::{Discretisation, Norm, Point, Solution};

/// The solution is written at no more than this many times, and about this many places.
const MAX_TIMES: usize = 64;
const MAX_PLACES: usize = 4096;

fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

impl Study {
    /// The rows that are done. The columns `mesh` and `weight` follow the fixed ones where the rows differ in them,
    /// and `marked` where an error is marked; it lists the norms.
    pub fn csv(&self) -> String {
        let has_marks = self.rows().any(|(_, row)| Norm::ALL.iter().any(|&norm| row.mark(norm).is_some()));
        let is_shown = [self.varies(|row| row.mesh), self.varies(|row| row.weight), has_marks];
        let extras = |cells: [&str; 3]| {
            cells
                .iter()
                .zip(is_shown)
                .filter(|(_, is_shown)| *is_shown)
                .map(|(cell, _)| format!(",{cell}"))
                .collect::<String>()
        };
        let norms: String = Norm::ALL.iter().map(|norm| format!(",{0},{0}_rate", norm.word())).collect();
        let mut out = format!("eps,k,q,cells,steps{norms}{}\n", extras(["mesh", "weight", "marked"]));
        for (index, row) in self.rows() {
            out += &format!(
                "{},{},{},{},{}",
                number_text(row.eps),
                row.k,
                optional(row.q),
                row.cells,
                optional(row.steps)
            );
            out.extend(
                Norm::ALL.iter().map(|&norm| format!(",{:e},{}", row.errors[norm], optional(self.rate(index, norm)))),
            );
            let marked: Vec<_> =
                Norm::ALL.iter().filter(|&&norm| row.mark(norm).is_some()).map(|norm| norm.word()).collect();
            out += &format!("{}\n", extras([row.mesh.word(), row.weight.word(), &marked.join(" ")]));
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
    let line = |(index, &x): (usize, &Point)| {
        let width = optional((index < mesh.cells()).then(|| number_text(mesh.width(index))));
        format!("{index},{},{width},{}\n", place(x), number_text(discretisation.weight_at(x)))
    };
    ["node,x,layer_point,offset,width,weight\n".into()]
        .into_iter()
        .chain(mesh.nodes().iter().enumerate().map(line))
        .collect()
}

/// U at k evenly spaced places in each cell and at the ends of the steps, thinned out where there are very many.
pub fn solution_csv(solution: &Solution) -> Result<String, Error> {
    let discretisation = solution.discretisation();
    let (mesh, k, times) = (discretisation.mesh(), discretisation.k(), discretisation.times());
    let stride = (mesh.cells() * k).div_ceil(MAX_PLACES);
    let at = |i: usize| mesh.anchored(mesh.nodes()[i / k].moved(mesh.width(i / k) * (i % k) as f64 / k as f64));
    let places = (0..mesh.cells() * k).step_by(stride).map(at).chain([Ok(mesh.nodes()[mesh.cells()])]);
    let places: Vec<Point> = places.collect::<Result<_, _>>()?;

    let (steps, mut out) = (discretisation.steps(), String::from("x,layer_point,offset,t,u\n"));
    let first_times = times[..steps]
        .iter()
        .step_by(steps.div_ceil(MAX_TIMES))
        .filter(|_| discretisation.problem().end_time.is_some());
    for &t in first_times.chain([&times[steps]]) {
        let (profile, t) = (solution.at(t)?, optional(discretisation.problem().end_time.map(|_| number_text(t))));
        for &x in &places {
            out += &format!("{},{t},{}\n", place(x), number_text(profile.value(x)?));
        }
    }
    Ok(out)
}
