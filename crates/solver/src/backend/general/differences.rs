//! Differences, as elements of degree 1 with two changes: each cell is integrated at its two ends, and u′ and u″ are
//! read there from the slopes of both cells at the node. Data that jump at a node so count with their mean.

use super::assembler::Assembler;
use super::interpolation::Interpolation;
use crate::layers::Frozen;
use crate::model::{Argument, Model};
use crate::schemes::Stencil;
use crate::{Error, Formula, Key, SchemeKind};

/// Refuses a jump under a derivative: the point mass that it makes has no value at a node.
pub(crate) fn check_for_differences(model: &Model, scheme: SchemeKind) -> Result<(), Error> {
    // A shifted read switches to what lies beyond the domain, which is no coefficient's jump.
    let is_shifted = |inner: &Formula| {
        model.arguments.iter().any(|argument| !argument.is_local() && inner.uses_name(&argument.name))
    };
    let mut fluxes = model.residuals.iter().flat_map(|residual| &residual.fluxes);
    let jumps = |inner: &Formula| inner.may_jump() && inner.switches().iter().any(Formula::uses_x);
    if scheme.is_differences() && fluxes.any(|[_, inner]| jumps(inner) && !is_shifted(inner)) {
        let reason = "cannot take a diffusion that jumps, or another jump under a derivative; galerkin and supg can";
        return Err(Error::invalid(Key::Scheme, format!("= {} {reason}", scheme.word())));
    }
    Ok(())
}

impl Assembler<'_> {
    /// Sets how each derivative is read. `frozen` tells the flow of each equation at each site, once it is known.
    pub fn upwind(&mut self, stencil: Stencil, frozen: Option<&[Vec<Frozen>]>) {
        let model = &self.compiled.model;
        let of_read = |argument: &Argument| {
            let equation = model.equation_of(argument.unknown)?;
            let peclet = |site: usize, h: f64| frozen.map_or(0.0, |frozen| frozen[equation][site].peclet(h));
            (argument.delay == 0.0 && argument.x_order > 0).then(|| self.across_nodes(stencil, argument, &peclet))
        };
        self.stencils = model.arguments.iter().map(of_read).collect();
    }

    /// What is read from the block left of a node, and from the one right of it. A shifted slope lies between two
    /// nodes, and is the line through their differences.
    fn across_nodes(
        &self,
        stencil: Stencil,
        argument: &Argument,
        peclet: &dyn Fn(usize, f64) -> f64,
    ) -> Vec<Interpolation> {
        let mesh = &self.layout.mesh;
        let width = |block: usize| if (1..=mesh.cells()).contains(&block) { mesh.width(block - 1) } else { 0.0 };
        let factors = |site: usize, node: usize| {
            let [left, right] = [width(node), width(node + 1)];
            let mean = left.midpoint(right);
            let on_the_right = match stencil.at_an_end {
                _ if argument.x_order == 2 => return [-1.0 / mean, 1.0 / mean],
                Some(share) if node == 0 => share(peclet(site, right)),
                Some(share) if node == mesh.cells() => 1.0 - share(-peclet(site, left)),
                _ => (stencil.inside)(peclet(site, mean), [left, right]),
            };
            [1.0 - on_the_right, on_the_right]
        };
        let blocks: Vec<usize> = self.sites.all.iter().map(|site| site.block).collect();
        let blank = |_| Interpolation { rows: vec![0.0; 2 * blocks.len()], blocks: blocks.clone() };
        let mut readings: Vec<Interpolation> = (0..if argument.is_local() { 2 } else { 4 }).map(blank).collect();
        for cell in 0..mesh.cells() {
            for (end, site) in self.sites.inside(cell).enumerate() {
                let (first, s) = match argument.is_local() {
                    true => (cell + end, 0.0),
                    false => mesh.locate(mesh.shifted(self.sites.points[site], argument.shift)),
                };
                for (pair, (node, share)) in readings.chunks_exact_mut(2).zip([(first, 1.0 - s), (first + 1, s)]) {
                    for (side, (reading, factor)) in pair.iter_mut().zip(factors(site, node)).enumerate() {
                        reading.blocks[site] = node + side;
                        reading.rows[2 * site + 1] = share * factor;
                    }
                }
            }
        }
        readings
    }
}
