//! Growth.

pub(crate) struct GrowthOptions {
    pub most_per_step: f64,
}
pub(crate) const GROWTH: GrowthOptions = GrowthOptions { most_per_step: 2.0 };
