//! Which setups a study solves.

use crate::{Against, Row};
use layerlab_setup::{Error, Setup, number_text};
use layerlab_solver::{Discretisation, MeshKind, Weight};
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
}

impl Refine {
    /// Every choice, in the order in which they are offered.
    pub const ALL: &[Self] = &[Self::Both, Self::Space, Self::Time];

    /// Its word on the command line and in links.
    pub fn word(self) -> &'static str {
        match self {
            Self::Both => "both",
            Self::Space => "space",
            Self::Time => "time",
        }
    }
}

/// A series of refinements for each combination of `meshes`, `weights`, `eps` and `k`. An empty list stands for the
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
}

/// The size of one row. `None` leaves the setup's key as it is.
#[derive(Clone, Copy)]
struct Level {
    cells: Option<usize>,
    steps: Option<usize>,
}

impl Plan {
    /// The setups of each series, from coarse to fine.
    pub(crate) fn series(&self, setup: &Setup) -> Result<Vec<Vec<Setup>>, Error> {
        let levels = self.levels(setup)?;
        let lists = self.lists();
        let count = lists.iter().fold(levels.len(), |count, (_, list)| count.saturating_mul(list.len().max(1)));
        if count > MAX_CASES {
            return Err(Error::new(format!("a study may have at most {MAX_CASES} rows")));
        }
        let mut heads = vec![setup.clone()];
        for (key, list) in lists.iter().filter(|(_, list)| !list.is_empty()) {
            let variants = heads.iter().flat_map(|head| list.iter().map(|text| head.with(&[(key, text)])));
            heads = variants.collect::<Result<_, _>>()?;
        }
        heads.iter().map(|head| levels.iter().map(|&level| refined(head, level)).collect()).collect()
    }

    /// Each key that sets series apart, with its texts.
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
        let cells: Vec<String> = series.iter().map(|row| row.cells.to_string()).collect();
        let steps = series.iter().filter_map(|row| row.steps).map(|steps| steps.to_string()).collect();
        let mut flags = vec![("cells", cells), ("steps", steps)];
        if let Some(against) = self.against {
            flags.push(("against", vec![against.word().into()]));
        }
        flags.extend(self.lists());
        let mut out = String::from("# layerlab study FILE");
        for (name, list) in flags {
            if !list.is_empty() {
                out += &format!(" --{name} {}", list.join(","));
            }
        }
        out + "\n"
    }

    /// The cells and steps of each row.
    fn levels(&self, setup: &Setup) -> Result<Vec<Level>, Error> {
        let model = setup.resolve()?;
        // Only the mesh is wanted, so the rest is made too small to meet a limit.
        let mut small = model.method.clone();
        small.k = 1;
        small.q = None;
        small.steps = Some(1);
        let own = Discretisation::new(&model.problem, &small)?;
        let own_cells = own.mesh().cells();
        let segments = own.mesh().layer_points().len() - 1;
        let refine = match self.refine {
            Some(refine) => refine,
            None if self.cells.is_empty() && !self.steps.is_empty() => Refine::Time,
            None => Refine::Both,
        };
        if model.problem.end_time.is_none() && (refine == Refine::Time || !self.steps.is_empty()) {
            return Err(Error::new("a stationary problem has no time steps to refine; set end_time"));
        }
        let typed_cells =
            if own.mesh().duran_h().is_some() && small.duran_h.is_some() { own_cells } else { small.cells };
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
            _ if !self.steps.is_empty() => given(&self.steps),
            Refine::Time if cells_give_steps => {
                wanted.iter().map(|&cells| Some(scaled(cells).unwrap_or(quarter(cells)))).collect()
            }
            Refine::Time => given(&doublings(4)),
            Refine::Space => vec![Some(model.method.steps.unwrap_or(quarter(own_cells)))],
            Refine::Both => wanted.iter().map(|&cells| scaled(cells)).collect(),
        };
        if cells.len() != steps.len() && cells.len().min(steps.len()) > 1 {
            return Err(Error::new(format!(
                "{} cell counts do not pair up with {} step counts",
                cells.len(),
                steps.len()
            )));
        }
        let level = |row: usize| Level { cells: cells[row % cells.len()], steps: steps[row % steps.len()] };
        Ok((0..cells.len().max(steps.len())).map(level).collect())
    }
}

fn doublings(first: usize) -> Vec<usize> {
    (0..5).map(|level| first << level).collect()
}

fn given(counts: &[usize]) -> Vec<Option<usize>> {
    counts.iter().copied().map(Some).collect()
}

fn refined(setup: &Setup, level: Level) -> Result<Setup, Error> {
    let mut setup = setup.clone();
    if let Some(cells) = level.cells {
        setup.set("cells", &cells.to_string())?;
        setup.set("duran_h", "")?;
    }
    if let Some(steps) = level.steps {
        setup.set("steps", &steps.to_string())?;
    }
    Ok(setup)
}
