use serde::{Deserialize, Serialize};

/// The family of meshes in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MeshKind {
    Shishkin,
    BakhvalovS,
    Duran,
    Uniform,
}

impl MeshKind {
    pub const ALL: &[Self] = &[Self::Shishkin, Self::BakhvalovS, Self::Duran, Self::Uniform];

    /// Its word in a problem file.
    pub fn word(self) -> &'static str {
        ["shishkin", "bakhvalov-s", "duran", "uniform"][self as usize]
    }

    /// Its name for people.
    pub fn name(self) -> &'static str {
        ["Shishkin", "Bakhvalov-S", "Durán", "uniform"][self as usize]
    }

    /// Whether it has transition points.
    pub fn is_s_type(self) -> bool {
        matches!(self, Self::Shishkin | Self::BakhvalovS)
    }
}

/// The weight β in the method and in its norms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weight {
    /// β = 1.
    Energy,
    /// β = 1 + Σ exp(−α·distance/ε)/ε over the layer points.
    Balanced,
}

impl Weight {
    pub const ALL: &[Self] = &[Self::Energy, Self::Balanced];

    /// Its word in a problem file.
    pub fn word(self) -> &'static str {
        ["energy", "balanced"][self as usize]
    }
}

/// The table `[method]` of a problem file. `None` stands for the default named at the field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Method {
    pub mesh: MeshKind,
    /// N, over the whole domain. It is rounded to a count that the mesh can have.
    pub cells: usize,
    /// H of a Durán mesh; it takes the place of `cells`.
    pub duran_h: Option<f64>,
    /// The ε that the mesh is built for. Default: the problem's.
    pub mesh_eps: Option<f64>,
    pub k: usize,
    /// Default: k − 1.
    pub q: Option<usize>,
    /// M. Default: N/4.
    pub steps: Option<usize>,
    pub weight: Weight,
    /// Default: k + 1.
    pub sigma: Option<f64>,
    /// Default: √(min a), or 1 where a is not positive.
    pub alpha: Option<f64>,
    /// The factor of ‖v‖² in the triple norm.
    pub gamma: f64,
    /// The mesh, load rule and norm rule that reproduce the paper's numbers, in place of those of its text.
    pub as_published: bool,
    /// Graded steps and layer cells, on S-type meshes.
    pub corner_grading: bool,
    /// r in t_m = T(m/M)^r. Default: (q + 1)/1.25 + 0.2.
    pub time_grading: Option<f64>,
    /// μ in φ((2t)^μ/2). Default: k/2.5 + 0.1, at least 1.
    pub space_grading: Option<f64>,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            mesh: MeshKind::BakhvalovS,
            cells: 64,
            duran_h: None,
            mesh_eps: None,
            k: 2,
            q: None,
            steps: None,
            weight: Weight::Energy,
            sigma: None,
            alpha: None,
            gamma: 1.0,
            as_published: false,
            corner_grading: false,
            time_grading: None,
            space_grading: None,
        }
    }
}

impl Method {
    /// q, with its default filled in.
    pub fn time_degree(&self) -> usize {
        self.q.unwrap_or(self.k.saturating_sub(1))
    }

    /// Whether `corner_grading` is on, and applies.
    pub fn grades_corners(&self, problem: &crate::Problem) -> bool {
        self.corner_grading && self.mesh.is_s_type() && problem.end_time.is_some()
    }

    /// The exponents r and μ that `corner_grading` uses.
    pub fn grading_exponents(&self) -> (f64, f64) {
        let r = self.time_grading.unwrap_or((4 * self.time_degree() + 5) as f64 / 5.0);
        (r, self.space_grading.unwrap_or(((4 * self.k + 1) as f64 / 10.0).max(1.0)))
    }
}
