//! Which setups a study solves.

use crate::case::smallest;
use crate::job::Halving;
use crate::{Against, Measure, collocated};
use layerlab_setup::{Key, ResolvedSetup, Setup, SetupError, number_text};
use layerlab_solver::{MeshKind, Norm, SchemeKind, Weight};
use serde::{Deserialize, Serialize};

const MAX_CASES: usize = 2000;

/// What is refined from row to row. The other stays as the setup has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Refine {
    /// The cells and the steps together.
    #[default]
    Both,
    /// The cells alone.
    Space,
    /// The steps alone.
    Time,
    /// The degree, through the values of [`Plan::k`]. On the spectral mesh it takes the place of the cells.
    Degree,
}

impl Refine {
    /// Every choice, in the order in which they are offered.
    pub const ALL: &[Self] = &[Self::Both, Self::Space, Self::Time, Self::Degree];

    /// Its word on the command line and in links.
    pub fn word(self) -> &'static str {
        match self {
            Self::Both => "both",
            Self::Space => "space",
            Self::Time => "time",
            Self::Degree => "degree",
        }
    }
}

/// A series of refinements for each combination of `schemes`, `meshes`, `weights`, `eps`, `k` and `errors`. An empty list stands for the
/// setup's value or, for what is refined, for five doublings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The values of N, from coarse to fine.
    pub cells: Vec<usize>,
    /// One for each of `cells`, or one for all. Default: in proportion to the cells.
    pub steps: Vec<usize>,
    /// The values of ε.
    pub eps: Vec<f64>,
    /// The degrees in space. q follows k unless the setup sets it.
    pub k: Vec<usize>,
    /// The meshes to compare.
    pub meshes: Vec<MeshKind>,
    /// The weights to compare.
    pub weights: Vec<Weight>,
    /// Default: time where only `steps` is given, else both.
    pub refine: Option<Refine>,
    /// Default: N, or τ where N is fixed.
    pub against: Option<Against>,
    /// The schemes to compare.
    #[serde(default)]
    pub schemes: Vec<SchemeKind>,
    /// The kinds of error, which tables put side by side. Default: the true one.
    #[serde(default)]
    pub errors: Vec<Measure>,
    /// Whether the nodal norm is wanted. It then joins the CSV, and the reference is made good enough for it.
    #[serde(default)]
    pub nodal: bool,
    /// The norms that its tables and charts will show, for [`crate::Study::record`]. The nodal one implies `nodal`.
    #[serde(default)]
    pub norms: Vec<Norm>,
}

/// The size of one row. `None` leaves the setup's key as it is.
#[derive(Clone, Copy)]
pub(crate) struct RefinementLevel {
    pub k: Option<usize>,
    pub cells: Option<usize>,
    pub steps: Option<usize>,
}

impl Plan {
    /// The setup of each series, before it is refined.
    pub(crate) fn heads(&self, setup: &Setup) -> Result<Vec<Setup>, SetupError> {
        let lists = self.lists(setup);
        self.check_size(lists.iter().fold(1, |count, (_, list)| count.saturating_mul(list.len().max(1))))?;
        let mut heads = vec![setup.clone()];
        for (key, list) in lists.iter().filter(|(_, list)| !list.is_empty()) {
            let variants = heads.iter().flat_map(|head| list.iter().map(|text| head.replacing(&[(*key, text)])));
            heads = variants.collect();
        }
        Ok(heads)
    }

    /// Each of the `solves` is a row for each kind of error.
    pub(crate) fn check_size(&self, solves: usize) -> Result<(), SetupError> {
        if solves.saturating_mul(self.measures().len()) > MAX_CASES {
            return Err(SetupError::new(format!("a study may have at most {MAX_CASES} rows")));
        }
        Ok(())
    }

    pub(crate) fn wants_nodal(&self) -> bool {
        self.nodal || self.norms.contains(&Norm::Nodal)
    }

    /// Only what differs between the levels is halved. With one level, `refine` tells.
    pub(crate) fn halving(&self, levels: &[RefinementLevel]) -> Halving {
        let varies = |of: fn(&RefinementLevel) -> Option<usize>| levels.iter().any(|level| of(level) != of(&levels[0]));
        match (varies(|level| level.cells), varies(|level| level.steps), self.refine) {
            // Steps that are not given follow the cells.
            _ if levels[0].k.is_some() || levels[0].steps.is_none() => Halving::Both,
            (true, false, _) | (false, false, Some(Refine::Space)) => Halving::Cells,
            (false, true, _) | (false, false, Some(Refine::Time)) => Halving::Steps,
            _ => Halving::Both,
        }
    }

    /// Each kind once.
    pub(crate) fn measures(&self) -> Vec<Measure> {
        let is_wanted = |own: &Measure| self.errors.contains(own) || self.errors.is_empty() && *own == Measure::True;
        Measure::ALL.iter().copied().filter(is_wanted).collect()
    }

    pub(crate) fn refines_degree(&self, setup: &Setup) -> bool {
        let is_spectral = match self.meshes[..] {
            [] => setup.method().is_ok_and(|method| method.mesh == MeshKind::Spectral),
            [mesh] => mesh == MeshKind::Spectral,
            _ => false,
        };
        self.refine == Some(Refine::Degree) || is_spectral && self.refinement() != Refine::Time
    }

    pub(crate) fn refinement(&self) -> Refine {
        let only_steps = self.cells.is_empty() && !self.steps.is_empty();
        self.refine.unwrap_or(if only_steps { Refine::Time } else { Refine::Both })
    }

    /// Each key that sets series apart, with its texts.
    pub(crate) fn lists(&self, setup: &Setup) -> [(Key, Vec<String>); 5] {
        let degrees = if self.refines_degree(setup) { &[][..] } else { &self.k };
        [
            (Key::Scheme, self.schemes.iter().map(|scheme| scheme.word().into()).collect()),
            (Key::Mesh, self.meshes.iter().map(|mesh| mesh.word().into()).collect()),
            (Key::Weight, self.weights.iter().map(|weight| weight.word().into()).collect()),
            (Key::Eps, self.eps.iter().copied().map(number_text).collect()),
            (Key::K, degrees.iter().map(usize::to_string).collect()),
        ]
    }

    /// The cells and steps of each row. They go by the mesh of `setup` or, where that has none, of one of the `heads`.
    pub(crate) fn levels(&self, setup: &Setup, heads: &[Setup]) -> Result<Vec<RefinementLevel>, SetupError> {
        self.levels_of(setup).or_else(|error| heads.iter().find_map(|head| self.levels_of(head).ok()).ok_or(error))
    }

    fn levels_of(&self, setup: &Setup) -> Result<Vec<RefinementLevel>, SetupError> {
        let model = setup.resolve()?;
        collocated::check_plan(self, &model.problem)?;
        if self.refines_degree(setup) {
            return self.degrees(&model);
        }
        if self.meshes.contains(&MeshKind::Spectral) && self.refinement() != Refine::Time {
            return Err(SetupError::new(
                "the spectral mesh has no N to refine; compare it with others by refining the degree",
            ));
        }
        let own = smallest(&model)?;
        let own_cells = own.mesh().cells();
        let segments = own.mesh().layer_points().len() - 1;
        let refine = self.refinement();
        if model.problem.end_time.is_none() && (refine == Refine::Time || !self.steps.is_empty()) {
            return Err(SetupError::new("a stationary problem has no time steps to refine; set end_time"));
        }
        let typed_cells = if own.mesh().duran_h().is_some() && model.method.duran_h.is_some() {
            own_cells
        } else {
            model.method.cells
        };
        let scaled = |cells: usize| {
            model.method.steps.map(|steps| (steps as f64 * cells as f64 / typed_cells as f64).round().max(1.0) as usize)
        };
        let quarter = |cells: usize| (cells / 4).max(1);

        let first = 4 * segments * 4_usize.div_ceil(segments);
        let wanted = if self.cells.is_empty() { doublings(first) } else { self.cells.clone() };
        // Where only time is refined, several values of N stand for the steps that they would bring.
        let cells_give_steps = refine == Refine::Time && self.steps.is_empty() && self.cells.len() > 1;
        let keeps_cells = cells_give_steps || (refine == Refine::Time && self.cells.is_empty());
        let cells = if keeps_cells { vec![None] } else { given(&wanted) };
        let steps = match refine {
            _ if model.problem.end_time.is_none() => vec![None],
            _ if !self.steps.is_empty() => given(&self.steps),
            Refine::Time if cells_give_steps => {
                wanted.iter().map(|&cells| Some(scaled(cells).unwrap_or(quarter(cells)))).collect()
            }
            Refine::Time => given(&doublings(4)),
            Refine::Space => vec![Some(model.method.steps.unwrap_or(quarter(own_cells)))],
            Refine::Both | Refine::Degree => wanted.iter().map(|&cells| scaled(cells)).collect(),
        };
        if cells.len() != steps.len() && cells.len().min(steps.len()) > 1 {
            return Err(SetupError::new(format!(
                "{} cell counts do not pair up with {} step counts",
                cells.len(),
                steps.len()
            )));
        }
        let level =
            |row: usize| RefinementLevel { k: None, cells: cells[row % cells.len()], steps: steps[row % steps.len()] };
        Ok((0..cells.len().max(steps.len())).map(level).collect())
    }

    fn degrees(&self, model: &ResolvedSetup) -> Result<Vec<RefinementLevel>, SetupError> {
        if self.cells.len().max(self.steps.len()) > 1 {
            return Err(SetupError::new(
                "where the degree is refined, as on the spectral mesh, N and M take one value each",
            ));
        }
        let meshes = if self.meshes.is_empty() { &[model.method.mesh][..] } else { &self.meshes };
        let stride = if meshes == [MeshKind::Spectral] { 2 } else { 1 };
        let least = collocated::order(&model.problem).unwrap_or(1);
        let usual = (1..=8).map(|level| stride * level).filter(|&k| k >= least);
        let degrees = if self.k.is_empty() { usual.collect() } else { self.k.clone() };
        let level =
            |k| RefinementLevel { k: Some(k), cells: self.cells.first().copied(), steps: self.steps.first().copied() };
        Ok(degrees.into_iter().map(level).collect())
    }
}

fn doublings(first: usize) -> Vec<usize> {
    (0..5).map(|level| first << level).collect()
}

fn given(counts: &[usize]) -> Vec<Option<usize>> {
    counts.iter().copied().map(Some).collect()
}

impl RefinementLevel {
    pub fn applied_to(self, setup: &Setup) -> Setup {
        let mut setup = setup.clone();
        if let Some(k) = self.k {
            setup.put(Key::K, &k.to_string());
        }
        if let Some(cells) = self.cells {
            setup.put(Key::Cells, &cells.to_string());
            setup.put(Key::DuranH, "");
        }
        if let Some(steps) = self.steps {
            setup.put(Key::Steps, &steps.to_string());
        }
        setup
    }
}
