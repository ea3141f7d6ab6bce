//! The meshes of references, in space and in time: gaps that grow in proportion to the distance from a singular point.

/// Close to the point and far from it, the logarithm of the growth is at most this many times the usual one.
const FASTEST_CLOSE: f64 = 5.0;
const FASTEST_FAR: f64 = 8.0;

#[derive(Clone, Debug)]
pub(crate) struct Geometric {
    pub first: f64,
    /// The ratio of neighbouring nodes within `scales`, where most of the error is made.
    pub growth: f64,
    pub scales: [f64; 2],
    /// Below `scales` the solution shrinks like a power of the distance, so gaps may grow faster by this power.
    pub easing: f64,
    pub widest: f64,
}

impl Geometric {
    /// From 0 to `end`: growing until a gap would pass `widest`, then evenly spaced.
    pub fn nodes(&self, end: f64) -> Vec<f64> {
        let mut nodes = vec![0.0];
        let mut last = 0.0;
        let mut next = self.first;
        while next - last < self.widest && next + 0.5 * (next - last) < end {
            nodes.push(next);
            let close = (self.scales[0] / next).powf(self.easing).clamp(1.0, FASTEST_CLOSE);
            let far = (next / self.scales[1]).sqrt().clamp(1.0, FASTEST_FAR);
            last = next;
            next *= self.growth.powf(close * far);
        }
        let count = ((end - last) / self.widest.min(next - last)).ceil().max(1.0) as usize;
        nodes.extend((1..count).map(|i| last + (end - last) * i as f64 / count as f64));
        nodes.push(end);
        nodes
    }
}
