//! The graded mesh of Durán and Lombardi: x₁ = Hε and x_i = (1 + H)·x_{i−1}, up to the middle of the segment.

use super::Layout;

pub(super) fn node(h: f64, eps: f64, i: usize) -> f64 {
    h * eps * ((i - 1) as f64 * h.ln_1p()).exp()
}

/// The cells in half a segment. The last node goes where it leaves a cell under half its neighbour.
pub(super) fn half_cells(h: f64, eps: f64, length: f64) -> usize {
    let half = 0.5 * length;
    let count = (1.0 + (half / (h * eps)).ln() / h.ln_1p() - 1e-9).ceil().max(1.0) as usize;
    let at = |i: usize| if i == 0 { 0.0 } else { node(h, eps, i) };
    let is_sliver = count >= 2 && half - at(count - 1) < 0.5 * (at(count - 1) - at(count - 2));
    count - usize::from(is_sliver)
}

/// The H whose cell count is nearest to `wanted`, among those for which the longest segment comes out even.
pub(super) fn h_for(layout: &Layout, wanted: usize, eps: f64) -> f64 {
    let half = 0.5 * layout.lengths().fold(0.0, f64::max);
    let fitting = |count: usize| {
        let (mut low, mut high) = (1e-30_f64, 1e45_f64);
        for _ in 0..70 {
            let h = (low * high).sqrt();
            *(if node(h, eps, count) < half { &mut low } else { &mut high }) = h;
        }
        high
    };
    let total = |count: usize| {
        let h = fitting(count);
        layout.lengths().map(|length| 2 * half_cells(h, eps, length)).sum::<usize>()
    };
    let (mut low, mut high) = (1, wanted.max(2));
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if total(middle) < wanted { &mut low } else { &mut high }) = middle;
    }
    fitting(if wanted.abs_diff(total(low)) < wanted.abs_diff(total(high)) { low } else { high })
}
