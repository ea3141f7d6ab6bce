//! Which setups a study solves.

use crate::Row;
use layerlab_setup::{Error, Setup, number_text};
use layerlab_solver::{MeshKind, Weight};
use serde::{Deserialize, Serialize};

const MAX_CASES: usize = 2000;

/// What is refined from row to row. The other stays as the setup has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Refine {
    #[default]
    Both,
    Space,
    Time,
}

impl Refine {
    pub const ALL: &[Self] = &[Self::Both, Self::Space, Self::Time];

    pub fn word(self) -> &'static str {
        ["both", "space", "time"][self as usize]
    }
}

/// What rates refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Against {
    N,
    NOverLnN,
    /// H of a Durán mesh.
    H,
    /// T/M.
    Tau,
}

impl Against {
    pub const ALL: &[Self] = &[Self::N, Self::NOverLnN, Self::H, Self::Tau];

    pub fn word(self) -> &'static str {
        ["n", "n-ln-n", "h", "tau"][self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["N", "N/ln N", "H", "τ"][self as usize]
    }
}

/// A series of refinements for each combination of `meshes`, `weights`, `eps` and `k`. An empty list stands for the
/// setup's value or, for what is refined, for five doublings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    pub cells: Vec<usize>,
    /// One for each of `cells`, or one for all. Default: in proportion to the cells.
    pub steps: Vec<usize>,
    pub eps: Vec<f64>,
    pub k: Vec<usize>,
    pub meshes: Vec<MeshKind>,
    pub weights: Vec<Weight>,
    /// Default: time where only `steps` is given, else both.
    pub refine: Option<Refine>,
    /// Default: N, or τ where N is fixed.
    pub against: Option<Against>,
}

type Level = (Option<usize>, Option<usize>);

impl Plan {
    /// The setups of each series, from coarse to fine.
    pub(crate) fn series(&self, setup: &Setup) -> Result<Vec<Vec<Setup>>, Error> {
        let (levels, lists) = (self.levels(setup)?, self.lists());
        if lists.iter().fold(levels.len(), |count, (_, list)| count.saturating_mul(list.len().max(1))) > MAX_CASES {
            return Err(Error::new(format!("a study may have at most {MAX_CASES} rows")));
        }
        let mut heads = vec![setup.clone()];
        for (key, list) in lists.iter().filter(|(_, list)| !list.is_empty()) {
            let variants = heads.iter().flat_map(|head| list.iter().map(|text| head.with(&[(key, text)])));
            heads = variants.collect::<Result<_, _>>()?;
        }
        heads.iter().map(|head| levels.iter().map(|&level| refined(head, level)).collect()).collect()
    }

    fn lists(&self) -> [(&'static str, Vec<String>); 4] {
        [
            ("mesh", self.meshes.iter().map(|mesh| mesh.word().into()).collect()),
            ("weight", self.weights.iter().map(|weight| weight.word().into()).collect()),
            ("eps", self.eps.iter().copied().map(number_text).collect()),
            ("k", self.k.iter().map(usize::to_string).collect()),
        ]
    }

    /// A TOML comment with the command that repeats the study, given the rows of one series.
    pub(crate) fn description(&self, series: &[Row]) -> String {
        let counts =
            |of: fn(&Row) -> Option<usize>| series.iter().filter_map(of).map(|count| count.to_string()).collect();
        let against = self.against.iter().map(|against| against.word().into()).collect();
        let lists =
            [("cells", counts(|row| Some(row.cells))), ("steps", counts(|row| row.steps)), ("against", against)];
        let flags = lists.into_iter().chain(self.lists()).filter(|(_, list): &(_, Vec<String>)| !list.is_empty());
        format!(
            "# layerlab study FILE{}\n",
            flags.map(|(name, list)| format!(" --{name} {}", list.join(","))).collect::<String>()
        )
    }

    /// The cells and steps of each row; `None` leaves the setup's key as it is.
    fn levels(&self, setup: &Setup) -> Result<Vec<Level>, Error> {
        let model = setup.resolve()?;
        let mut small = model.method.clone();
        (small.k, small.q, small.steps) = (1, None, Some(1));
        let own = layerlab_solver::Discretisation::new(&model.problem, &small)?;
        let (own_cells, segments) = (own.mesh().cells(), own.mesh().layer_points().len() - 1);
        let refine = self.refine.unwrap_or(if self.cells.is_empty() && !self.steps.is_empty() {
            Refine::Time
        } else {
            Refine::Both
        });
        if model.problem.end_time.is_none() && (refine == Refine::Time || !self.steps.is_empty()) {
            return Err(Error::new("a stationary problem has no time steps to refine; set end_time"));
        }
        let typed_cells =
            if own.mesh().duran_h().is_some() && small.duran_h.is_some() { own_cells } else { small.cells };
        let scaled = |cells: usize| {
            model.method.steps.map(|steps| (steps as f64 * cells as f64 / typed_cells as f64).round().max(1.0) as usize)
        };
        let doublings = |first: usize| (0..5).map(|level| first << level).collect::<Vec<_>>();
        let given = |list: &[usize]| (!list.is_empty()).then(|| list.iter().copied().map(Some).collect::<Vec<_>>());

        let first = 4 * segments * 4_usize.div_ceil(segments);
        let wanted = if self.cells.is_empty() { doublings(first) } else { self.cells.clone() };
        let (cells, steps) = match (refine, given(&self.steps)) {
            (Refine::Time, None) if self.cells.len() > 1 => {
                (None, wanted.iter().map(|&cells| scaled(cells).or(Some((cells / 4).max(1)))).collect())
            }
            (Refine::Time, steps) => (given(&self.cells), steps.or(given(&doublings(4))).unwrap_or_default()),
            (_, Some(steps)) => (given(&wanted), steps),
            (Refine::Space, None) => (given(&wanted), vec![model.method.steps.or(Some((own_cells / 4).max(1)))]),
            (Refine::Both, None) => (given(&wanted), wanted.iter().map(|&cells| scaled(cells)).collect()),
        };
        let cells = cells.unwrap_or(vec![None]);
        if cells.len() != steps.len() && cells.len().min(steps.len()) > 1 {
            return Err(Error::new(format!(
                "{} cell counts do not pair up with {} step counts",
                cells.len(),
                steps.len()
            )));
        }
        Ok((0..cells.len().max(steps.len())).map(|row| (cells[row % cells.len()], steps[row % steps.len()])).collect())
    }
}

fn refined(setup: &Setup, (cells, steps): Level) -> Result<Setup, Error> {
    let mut setup = setup.clone();
    if let Some(cells) = cells {
        setup = setup.with(&[("cells", &cells.to_string()), ("duran_h", "")])?;
    }
    steps.map_or(Ok(()), |steps| setup.set("steps", &steps.to_string()))?;
    Ok(setup)
}
