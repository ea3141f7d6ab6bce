//! The nodes that the frozen modes ask for. Gauss collocation does not damp what a cell is too wide for, so an error
//! indicator alone could not tell where a layer is.

use super::cells::Cells;
use super::jacobian::CollocationJacobian;
use super::options::MESH;
use super::system::Collocation;
use crate::Point;
use crate::layers::SLIGHT_SHIFT;
use crate::numerics::{C64, modulus};

pub(super) struct ModeGrading<'s, 'a> {
    pub system: &'s Collocation<'a>,
    pub jacobian: &'s CollocationJacobian,
}

impl ModeGrading<'_, '_> {
    fn cells(&self) -> &Cells {
        &self.system.layout.cells
    }

    /// At an end of a cell.
    fn modes(&self, cell: usize, end: usize, rate: f64) -> Option<Vec<C64>> {
        let sites = self.system.sites_of(cell);
        self.jacobian.modes_in_space(self.system, [sites.start, sites.end - 1][end], rate)
    }

    /// Each mode that decays from an origin into a cell beside it, with that cell and its end there.
    pub fn layers(&self, rate: f64) -> Vec<(usize, usize, C64)> {
        let (cells, model) = (self.cells(), &self.system.compiled.model);
        let is_cut = |node: usize| (0..2).any(|end| model.mixed().is_unbounded[end] && node == end * cells.count());
        let mut layers = Vec::new();
        for (cell, end) in cells.ends_at_origins() {
            // What has not reached its limit at a cut shows in a layer there, whose cells would be lost with it.
            let decays = |mu: &C64| {
                [-1.0, 1.0][end] * mu.re > 0.1 * modulus(*mu)
                    && !(is_cut(cell + end) && modulus(*mu) * model.length() < 1e3)
            };
            layers.extend(self.modes(cell, end, rate).into_iter().flatten().filter(decays).map(|mu| (cell, end, mu)));
        }
        layers
    }

    /// Cells for each layer, where those that it has are too wide.
    pub fn for_layers(&self, nodes: &mut Vec<Point>) {
        let (cells, k) = (self.cells(), self.system.layout.k as f64);
        let mut layers = self.layers(0.0);
        layers.dedup_by(|a, b| (a.0, a.1) == (b.0, b.1) && (modulus(a.2) / modulus(b.2)).ln().abs() < 0.2);
        for (cell, end, mu) in layers {
            let (origin, inwards) = (cells.nodes[cell + end], [1.0, -1.0][end]);
            let derivatives = self.system.compiled.model.highest_order().max(2) - 1;
            let reach =
                (MESH.layer_reach + derivatives as f64 * (modulus(mu) * cells.length()).ln().max(0.0)) / mu.re.abs();
            let beside =
                cells.origins.iter().map(|&other| inwards * (other - origin.anchor())).filter(|&gap| gap > 0.0);
            let reach = reach.min(0.5 * beside.fold(cells.length(), f64::min));
            let mut distance = 0.0;
            for index in 0.. {
                let width = MESH.layer_cells[index.min(2)] * k / modulus(mu);
                distance += width;
                if distance > reach {
                    break;
                }
                let node = origin.moved(inwards * distance);
                let holder = cells.locate(node).0;
                let room = node.distance_from(cells.nodes[holder]).min(cells.nodes[holder + 1].distance_from(node));
                if cells.width(holder) > 1.5 * width && room > 0.3 * width {
                    nodes.push(node);
                }
            }
        }
    }

    /// Halves each cell that holds a turning point, where a stiff mode turns mild, or more waves than it can follow.
    pub fn for_turns_and_waves(&self, nodes: &mut Vec<Point>) {
        let (cells, k) = (self.cells(), self.system.layout.k as f64);
        for cell in 0..cells.count() {
            let (Some(left), Some(right)) = (self.modes(cell, 0, 0.0), self.modes(cell, 1, 0.0)) else { continue };
            let h = cells.width(cell);
            let count =
                |modes: &[C64], sign: f64, least: f64| modes.iter().filter(|mu| sign * mu.re * h > least * k).count();
            let turns_mild = |[stiff, mild]: [&[C64]; 2]| {
                [1.0, -1.0].into_iter().any(|sign| count(stiff, sign, MESH.stiff) > count(mild, sign, MESH.mild))
            };
            let has_waves = left.iter().chain(&right).any(|mu| mu.im.abs() * h > k && mu.re.abs() < 0.1 * mu.im.abs());
            let mild_end = [[&right[..], &left], [&left, &right]].into_iter().position(turns_mild);
            match mild_end {
                Some(end) if cells.is_origin(cell + end) => nodes.extend(cells.towards(cell, end, 2)),
                _ if mild_end.is_some() || has_waves => nodes.extend(cells.halves(cell, 1)),
                _ => {}
            }
        }
    }

    /// For counting eigenvalues: halves the cells that a wave is too short for, and those beside them over which it decays.
    /// A coarse eigenvalue is far too high, so the cells close in by one halving at a time.
    /// A cell stays marked `is_idle` if all modes have died away before it.
    pub fn for_modes(&self, nodes: &mut Vec<Point>, is_idle: &mut [bool]) {
        let (cells, k) = (self.cells(), self.system.layout.k as f64);
        let modes = |cell: usize| {
            let sites = self.system.sites_of(cell);
            [sites.start, sites.start + sites.len() / 2, sites.end - 1]
                .map(|site| self.jacobian.modes_in_space(self.system, site, 0.0).unwrap_or_default())
        };
        let all: Vec<_> = (0..cells.count()).map(modes).collect();
        let is_wave = |mu: &C64| mu.re.abs() < 0.1 * mu.im.abs();
        let has_wave = |cell: usize| all.get(cell).is_some_and(|own| own.iter().flatten().any(is_wave));
        let slowest = |cell: usize| {
            all[cell][1].iter().map(|&mu| modulus(mu)).reduce(f64::min).unwrap_or(0.0) * cells.width(cell)
        };
        let is_dead = |cell: usize| cell >= cells.count() || !has_wave(cell) && slowest(cell) > 2.0 * k;
        for cell in 0..cells.count() {
            let is_stiff = |mu: &&C64| modulus(**mu) * cells.width(cell) > MESH.mild * k;
            let is_beside_a_well = !has_wave(cell) && (has_wave(cell + 1) || has_wave(cell.wrapping_sub(1)));
            let is_turning = all[cell].iter().any(|own| !own.is_empty() && !own.iter().any(is_wave)) && has_wave(cell);
            if all[cell].iter().flatten().filter(is_stiff).any(is_wave)
                || (is_turning || is_beside_a_well) && slowest(cell) > 2.0 * k
            {
                nodes.extend(cells.halves(cell, 1));
            }
            is_idle[cell] &= [cell.wrapping_sub(1), cell, cell + 1].into_iter().all(is_dead);
        }
        // A layer matters where a mode lives beside it.
        let mut of_layers = Vec::new();
        self.for_layers(&mut of_layers);
        let has_no_wells = (0..cells.count()).all(|cell| !has_wave(cell));
        nodes.extend(of_layers.into_iter().filter(|x| has_no_wells || has_wave(cells.locate(x.anchor().into()).0)));
    }

    /// Halves each cell that a shift makes read far thinner ones, whose layer its points might miss.
    pub fn for_shifts(&self, nodes: &mut Vec<Point>) {
        let (cells, compiled) = (self.cells(), self.system.compiled);
        for shift in compiled.model.shifts() {
            for cell in 0..cells.count() {
                let image = [0.02, 0.98].map(|s| compiled.shifted(cells.place(cell, s), shift));
                let ends = cells.inside(cell).map(|x| compiled.shifted(x, shift));
                let is_too_wide = |ends: [Point; 2]| cells.width(cell) > MESH.wider_than_read * cells.narrowest(ends);
                match cells.origin_of(cell) {
                    Some(end) if is_too_wide([ends[end]; 2]) && shift.abs() > SLIGHT_SHIFT * cells.length() => {
                        let (read, _) = cells.locate(ends[end]);
                        nodes.extend(cells.towards(cell, end, (cells.width(cell) / cells.width(read)).log2() as u32));
                    }
                    _ if is_too_wide(image) => nodes.extend(cells.halves(cell, 1)),
                    _ => {}
                }
            }
        }
    }
}
