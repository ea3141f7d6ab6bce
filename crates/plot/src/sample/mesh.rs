//! The mesh and the weight, on the x axis of the other figures.

use super::{Curve, Options, reach_beyond};
use crate::axis::XAxis;
use crate::numbers::Numbers;
use crate::ticks::number;
use layerlab_solver::{Discretisation, Mesh, Weight};
use layerlab_study::{Sheet, scientific};
use serde::{Deserialize, Serialize};

const SHOWN_CELLS: usize = 2048;
const LISTED_CELLS: usize = 128;

/// The cells, the transition points and the weight of a discretisation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeshView {
    pub(crate) axis: XAxis,
    /// Whether the slice above it shows u left and right of the domain.
    pub(crate) has_beyond: [bool; 2],
    /// An S-type mesh with no fine part.
    pub(crate) fell_back: bool,
    /// Of an adapted mesh: its cells, steps and degrees, in words.
    pub(crate) chosen: Option<String>,
    /// The position of each cell's left node; of evenly chosen cells where there are very many.
    pub(crate) nodes: Numbers,
    pub(crate) widths: Numbers,
    pub(crate) transitions: Numbers,
    /// β. Empty for the energy weight.
    pub(crate) weight: Curve,
    cells: usize,
    /// The index of the first cell on the axis.
    first: usize,
    stride: usize,
}

fn chosen(discretisation: &Discretisation, mesh: &Mesh) -> String {
    let plural = if mesh.cells() == 1 { "" } else { "s" };
    let mut cells = format!("{} cell{plural} of degree {}", mesh.cells(), discretisation.k());
    let [left, right] = discretisation.problem().domain;
    if discretisation.window() != [left, right] {
        cells += &format!(" from {} to {}", number(left, 3), number(right, 3));
    }
    match discretisation.problem().end_time {
        Some(_) => format!("{cells}, {} steps of degree {}", discretisation.steps(), discretisation.q()),
        None => cells,
    }
}

impl MeshView {
    /// Samples the mesh and the weight. It needs no solve.
    pub fn of(discretisation: &Discretisation, options: &Options) -> Self {
        Self::on(discretisation, discretisation.mesh(), options)
    }

    /// For the `mesh` of one step.
    pub(super) fn on(discretisation: &Discretisation, mesh: &Mesh, options: &Options) -> Self {
        let axis = XAxis::new(discretisation, options.is_stretched);
        let [left, right] = axis.ends();
        let first = mesh.nodes().partition_point(|x| x.distance_from(left.into()) <= 0.0).saturating_sub(1);
        let end = mesh.nodes().partition_point(|x| x.distance_from(right.into()) < 0.0).min(mesh.cells());
        let stride = (end - first).div_ceil(SHOWN_CELLS);
        let cells = (first..end).step_by(stride);
        let places = if discretisation.method().weight == Weight::Energy { Vec::new() } else { axis.places(300, []) };
        Self {
            has_beyond: reach_beyond(discretisation.problem()).map(|reach| reach.is_some()),
            chosen: discretisation.is_adapted().then(|| chosen(discretisation, mesh)),
            fell_back: discretisation.method().mesh.is_s_type() && mesh.transition_points().is_empty(),
            nodes: cells.clone().map(|cell| axis.position(mesh.nodes()[cell])).collect(),
            widths: cells.map(|cell| mesh.width(cell)).collect(),
            transitions: mesh.transition_points().iter().map(|&x| axis.position(x)).collect(),
            weight: Curve {
                positions: places.iter().map(|&x| axis.position(x)).collect(),
                values: places.iter().map(|&x| discretisation.weight_at(x)).collect(),
            },
            cells: mesh.cells(),
            first,
            stride,
            axis,
        }
    }

    /// N.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The least and the greatest width of a cell.
    pub fn extent(&self) -> [f64; 2] {
        crate::numbers::extent(self.widths.iter())
    }

    /// The cells, or an even choice of them.
    pub fn table(&self) -> Sheet {
        let cells = self.widths.iter().enumerate().step_by(self.widths.len().div_ceil(LISTED_CELLS));
        let unit = self.axis.least_unit();
        let line = |(index, &width): (usize, &f64)| {
            let in_units = unit.iter().map(|unit| scientific(width / unit.length));
            [(self.first + index * self.stride + 1).to_string(), scientific(width)]
                .into_iter()
                .chain(in_units)
                .collect()
        };
        let in_units = unit.as_ref().map(|unit| format!("width / {}", unit.name));
        let head: Vec<&str> = ["cell", "width"].into_iter().chain(in_units.as_deref()).collect();
        let caption = format!("{}, from left to right", self.chosen.as_deref().unwrap_or("The cells"));
        Sheet::new(&caption, &head, cells.map(line).collect())
    }
}
