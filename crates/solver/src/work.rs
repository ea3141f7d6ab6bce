//! Counts of the work that a solve has done.

/// Counts of the expensive operations. Each mode of the decoupled stages counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Of a matrix λM + A.
    pub factorisations: usize,
    /// With such factors.
    pub solves: usize,
    /// Of A, at one time.
    pub assemblies: usize,
}
