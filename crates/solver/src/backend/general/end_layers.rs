//! The layers that the linearised equations allow at the ends. A cell that is far wider hides them, or oscillates.

use super::options::REFINEMENT;
use super::slab::Slab;
use crate::layers::THINNEST_LAYER;
use crate::mesh::Span;
use crate::{Point, Side};

/// Each end, with the width of the thinnest layer there.
pub(super) struct EndLayers([(Point, f64); 2]);

impl EndLayers {
    pub fn of(slab: &Slab) -> Self {
        let model = &slab.assembler.compiled.model;
        let sites = [(1, Side::Right), (slab.assembler.sites.all.len() - 2, Side::Left)];
        Self([0, 1].map(|end| {
            let (site, side) = sites[end];
            let inside = slab.assembler.sites.inside(end * (slab.assembler.layout.mesh.cells() - 1)).start;
            let widths = slab.jacobian().frozen.iter().enumerate().map(|(equation, frozen)| {
                // Coupled slopes may carry a layer to either end.
                let coupled =
                    slab.jacobian().foreign_slopes(slab.assembler, equation).map(|slopes| slopes[inside].abs());
                let rate = coupled.fold(0.0, f64::max) / frozen[site].d.abs();
                frozen[site].decay(side).max(rate).recip()
            });
            let widths = widths.filter(|&width| width > THINNEST_LAYER * model.length());
            (model.domain[end].into(), widths.fold(f64::INFINITY, f64::min))
        }))
    }

    /// Only where a flow leaves the domain.
    pub fn at_outflows(slab: &Slab) -> Self {
        let mut own = Self::of(slab);
        let sites = [(1, -1.0), (slab.assembler.sites.all.len() - 2, 1.0)];
        for ((_, width), (site, normal)) in own.0.iter_mut().zip(sites) {
            if !slab.jacobian().frozen.iter().any(|own| own[site].is_convective() && normal * own[site].c > 0.0) {
                *width = f64::INFINITY;
            }
        }
        own
    }

    pub fn is_too_wide(&self, span: Span) -> bool {
        self.0
            .iter()
            .zip(span.ends)
            .any(|(&(end, width), x)| x == end && span.width > REFINEMENT.widths_in_an_end_cell * width)
    }
}
