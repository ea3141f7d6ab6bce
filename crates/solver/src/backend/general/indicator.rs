//! Which cells do not hold a solution well, and how far to divide them.

use super::options::REFINEMENT;
use super::slab::Slab;
use super::state::State;
use crate::estimate::ESTIMATE;
use crate::mesh::Span;
use crate::numerics::greatest;

pub(super) struct ErrorIndicator {
    /// For each cell: the error of two degrees less, as a share of the unknown that it is worst for.
    pub shares: Vec<f64>,
    /// For each unknown and cell: what a comparison with two degrees less would not show.
    pub beyond: Vec<Vec<f64>>,
    widths: Vec<f64>,
    k: usize,
}

impl Slab<'_, '_> {
    /// From the highest coefficients, and from the jumps of the fluxes. Only those show a thin layer in the slope that
    /// lies at a node. The slab must have been linearised.
    pub fn indicator(&self, values: &[f64], scales: &[f64]) -> ErrorIndicator {
        let assembler = &*self.assembler;
        let layout = &assembler.layout;
        let cells = layout.mesh.cells();
        let mut own = ErrorIndicator {
            shares: vec![0.0; cells],
            beyond: vec![vec![0.0; cells]; layout.unknowns],
            widths: (0..cells).map(|cell| layout.mesh.width(cell)).collect(),
            k: layout.k,
        };
        let mut raise = |unknown: usize, cell: usize, error: f64, beyond: f64| {
            own.shares[cell] = own.shares[cell].max(error.max(beyond) / scales[unknown]);
            own.beyond[unknown][cell] = own.beyond[unknown][cell].max(beyond);
        };
        for stage in values.chunks_exact(layout.size()) {
            for (unknown, cell) in (0..layout.unknowns).flat_map(|unknown| (0..cells).map(move |cell| (unknown, cell)))
            {
                let [last, before] = layout.tail(stage, cell, unknown);
                raise(
                    unknown,
                    cell,
                    last,
                    if last > ESTIMATE.rough * before { REFINEMENT.slow_series * last } else { 0.0 },
                );
            }
        }
        let loads = self.loads(values, self.levels.len() - 1);
        for (equation, residual) in assembler.compiled.model.residuals.iter().enumerate() {
            let frozen = &self.jacobian().frozen[equation];
            for (node, [left, _]) in assembler.sites.at_nodes().enumerate() {
                let beside = node.saturating_sub(1)..cells.min(node + 1);
                let sites = beside.clone().flat_map(|cell| assembler.sites.inside(cell));
                let kink = loads[equation][left].abs() / greatest(sites.map(|site| frozen[site].d.abs()));
                if kink.is_finite() && assembler.row_of_test(node, layout.k, equation).is_some() {
                    for cell in beside {
                        raise(residual.principal, cell, 0.0, kink * layout.mesh.width(cell) / layout.k.pow(2) as f64);
                    }
                }
            }
        }
        own
    }
}

impl ErrorIndicator {
    /// What a solve at the higher degree `k` would show, in the cells where the series of `state` fall steadily.
    pub fn foreseen(state: &State, scales: &[f64], k: usize) -> Self {
        let layout = &state.layout;
        let cells = 0..layout.mesh.cells();
        let share = |cell: usize| {
            let of_unknown = |(unknown, scale): (usize, &f64)| match layout.tail(&state.values, cell, unknown) {
                [last, before] if last < ESTIMATE.rough * before => {
                    last * (last / before).sqrt().powi((k - layout.k) as i32) / scale
                }
                _ => 0.0,
            };
            greatest(scales.iter().enumerate().map(of_unknown))
        };
        let widths = cells.clone().map(|cell| layout.mesh.width(cell)).collect();
        Self { shares: cells.map(share).collect(), beyond: Vec::new(), widths, k }
    }

    /// The greatest share, and its cell.
    pub fn worst(&self) -> (f64, usize) {
        let cell = (0..self.shares.len()).max_by(|&a, &b| self.shares[a].total_cmp(&self.shares[b])).unwrap_or(0);
        (self.shares[cell], cell)
    }

    pub fn is_too_wide(&self, span: Span, threshold: f64) -> bool {
        if self.shares[span.parent] <= threshold {
            return false;
        }
        let excess = (self.shares[span.parent] / threshold).log2();
        let is_singular = span.origin.is_some() && self.beyond.iter().any(|beyond| beyond[span.parent] > 0.0);
        let halvings = if is_singular {
            (0.25 * excess).min(REFINEMENT.most_halvings_at_an_origin)
        } else {
            (excess / self.k as f64).min(REFINEMENT.most_halvings)
        };
        excess > 0.0 && span.width > 1.01 * self.widths[span.parent] * 0.5_f64.powi(halvings.ceil() as i32)
    }

    pub fn is_spare(&self, cell: usize, threshold: f64) -> bool {
        self.shares[cell] < REFINEMENT.spare * threshold * 0.5_f64.powi(self.k as i32)
    }
}
