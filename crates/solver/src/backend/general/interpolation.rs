//! What the equations read of a state at each site.

use super::points::QuadraturePoints;
use super::state::DofLayout;
use crate::fem::element;
use crate::fem::element::{Local, ZEROS};
use crate::model::Argument;
use crate::numerics::{dot, dot_rows};

/// How a derivative is read at each site from cells other than the site's own: from which block, and with which
/// k + 1 factors.
pub(super) struct Interpolation {
    pub blocks: Vec<usize>,
    pub rows: Vec<f64>,
}

impl Interpolation {
    pub fn shifted(layout: &DofLayout, sites: &QuadraturePoints, Argument { x_order, shift, .. }: &Argument) -> Self {
        let DofLayout { mesh, k, .. } = layout;
        let mut own = Self { blocks: Vec::new(), rows: Vec::with_capacity(sites.all.len() * (k + 1)) };
        for &x in &sites.points {
            let (cell, s) = mesh.locate(mesh.shifted(x, *shift));
            own.blocks.push(cell + 1);
            own.rows.extend_from_slice(&element::by_degree(*k, mesh.width(cell), s, *x_order)[..=*k]);
        }
        own
    }

    /// At each site, for one unknown of a state.
    pub fn of(&self, layout: &DofLayout, values: &[f64], unknown: usize) -> Vec<f64> {
        let rows = self.blocks.iter().zip(self.rows.chunks_exact(layout.k + 1));
        rows.map(|(&block, row)| dot(row, &values[layout.slots(block, unknown)])).collect()
    }
}

impl QuadraturePoints {
    /// The block from which a derivative with no shift is read at a site. `row` receives the factors.
    pub fn local_row(&self, layout: &DofLayout, site: usize, order: usize, row: &mut Local) -> usize {
        let n = layout.k + 1;
        let block = self.all[site].block;
        let cell = layout.cell_near(block);
        let own = self.of_block(cell + 1);
        if cell + 1 != block && order < 2 {
            row[..n].fill(0.0);
            row[order] = 1.0;
            return block;
        }
        let unit = &self.shapes[cell].trials[order][(site.clamp(own.start, own.end - 1) - own.start) * n..][..n];
        let stretch = element::stretch(layout.mesh.width(cell), order);
        for (factor, unit) in row.iter_mut().zip(unit) {
            *factor = stretch * unit;
        }
        row[0] = unit[0];
        cell + 1
    }

    /// A derivative with no shift at each site, for one unknown of a state.
    pub fn read(&self, layout: &DofLayout, values: &[f64], &Argument { unknown, x_order, .. }: &Argument) -> Vec<f64> {
        let n = layout.k + 1;
        let mut column = vec![0.0; self.all.len()];
        let mut room = ZEROS;
        for (cell, shapes) in self.shapes.iter().enumerate() {
            let own = &values[layout.slots(cell + 1, unknown)];
            let stretch = element::stretch(layout.mesh.width(cell), x_order);
            for (stretched, value) in room.iter_mut().zip(own) {
                *stretched = stretch * value;
            }
            room[0] = own[0];
            dot_rows(&shapes.trials[x_order], &room[..n], &mut column[self.of_block(cell + 1)]);
        }
        for site in [0, self.all.len() - 1] {
            let block = self.local_row(layout, site, x_order, &mut room);
            column[site] = dot(&room[..n], &values[layout.slots(block, unknown)]);
        }
        column
    }
}
