//! Which setups a study solves.

use crate::{Against, Measure, Row};
use layerlab_setup::{Error, Setup, number_text};
use layerlab_solver::{Discretisation, MeshKind, SchemeKind, Weight};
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
}

/// The size of one row. `None` leaves the setup's key as it is.
#[derive(Clone, Copy)]
struct Level {
    k: Option<usize>,
    cells: Option<usize>,
    steps: Option<usize>,
}

impl Plan {
    /// The setups of each series, from coarse to fine.
    pub(crate) fn series(&self, setup: &Setup) -> Result<Vec<Vec<Setup>>, Error> {
        let levels = self.levels(setup)?;
        let lists = self.lists(setup);
        let count = lists
            .iter()
            .fold(levels.len() * self.measures().len(), |count, (_, list)| count.saturating_mul(list.len().max(1)));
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

    fn refinement(&self) -> Refine {
        let only_steps = self.cells.is_empty() && !self.steps.is_empty();
        self.refine.unwrap_or(if only_steps { Refine::Time } else { Refine::Both })
    }

    /// Each key that sets series apart, with its texts.
    fn lists(&self, setup: &Setup) -> [(&'static str, Vec<String>); 5] {
        let degrees = if self.refines_degree(setup) { &[][..] } else { &self.k };
        [
            ("scheme", self.schemes.iter().map(|scheme| scheme.word().into()).collect()),
            ("mesh", self.meshes.iter().map(|mesh| mesh.word().into()).collect()),
            ("weight", self.weights.iter().map(|weight| weight.word().into()).collect()),
            ("eps", self.eps.iter().copied().map(number_text).collect()),
            ("k", degrees.iter().map(usize::to_string).collect()),
        ]
    }

    /// A TOML comment with the command that repeats the study, given the rows of one series.
    pub(crate) fn description(&self, setup: &Setup, series: &[Row]) -> String {
        let counts = |of: fn(&Row) -> Option<usize>| series.iter().filter_map(of).map(|n| n.to_string()).collect();
        let mut flags: Vec<(&str, Vec<String>)> = if self.refines_degree(setup) {
            let [cells, steps] = [&self.cells, &self.steps].map(|own| own.iter().map(usize::to_string).collect());
            vec![
                ("refine", vec!["degree".into()]),
                ("k", counts(|row| Some(row.k))),
                ("cells", cells),
                ("steps", steps),
            ]
        } else {
            vec![("cells", counts(|row| Some(row.cells))), ("steps", counts(|row| row.steps))]
        };
        if let Some(against) = self.against {
            flags.push(("against", vec![against.word().into()]));
        }
        flags.extend(self.lists(setup));
        flags.push(("errors", self.errors.iter().map(|measure| measure.word().into()).collect()));
        flags.push(("norm", self.nodal.then(|| "nodal".into()).into_iter().collect()));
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
        if self.refines_degree(setup) {
            return self.degrees(model.method.mesh);
        }
        if self.meshes.contains(&MeshKind::Spectral) && self.refinement() != Refine::Time {
            return Err(Error::new(
                "the spectral mesh has no N to refine; compare it with others by refining the degree",
            ));
        }
        // Only the mesh is wanted, so the rest is made too small to meet a limit.
        let mut small = model.method.clone();
        small.k = 1;
        small.q = None;
        small.steps = Some(1);
        let own = Discretisation::new(&model.problem, &small)?;
        let own_cells = own.mesh().cells();
        let segments = own.mesh().layer_points().len() - 1;
        let refine = self.refinement();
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
            Refine::Both | Refine::Degree => wanted.iter().map(|&cells| scaled(cells)).collect(),
        };
        if cells.len() != steps.len() && cells.len().min(steps.len()) > 1 {
            return Err(Error::new(format!(
                "{} cell counts do not pair up with {} step counts",
                cells.len(),
                steps.len()
            )));
        }
        let level = |row: usize| Level { k: None, cells: cells[row % cells.len()], steps: steps[row % steps.len()] };
        Ok((0..cells.len().max(steps.len())).map(level).collect())
    }

    fn degrees(&self, own_mesh: MeshKind) -> Result<Vec<Level>, Error> {
        if self.cells.len().max(self.steps.len()) > 1 {
            return Err(Error::new(
                "where the degree is refined, as on the spectral mesh, N and M take one value each",
            ));
        }
        let meshes = if self.meshes.is_empty() { &[own_mesh][..] } else { &self.meshes };
        let stride = if meshes == [MeshKind::Spectral] { 2 } else { 1 };
        let degrees = if self.k.is_empty() { (1..=8).map(|level| stride * level).collect() } else { self.k.clone() };
        let level = |k| Level { k: Some(k), cells: self.cells.first().copied(), steps: self.steps.first().copied() };
        Ok(degrees.into_iter().map(level).collect())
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
    if let Some(k) = level.k {
        setup.set("k", &k.to_string())?;
    }
    if let Some(cells) = level.cells {
        setup.set("cells", &cells.to_string())?;
        setup.set("duran_h", "")?;
    }
    if let Some(steps) = level.steps {
        setup.set("steps", &steps.to_string())?;
    }
    Ok(setup)
}
