//! One row of a study before it is solved: what it will use, and what is to be said of it.

use crate::job::Halving;
use crate::papers_reference::uses_papers_reference;
use crate::{Measure, Row, collocated};
use layerlab_setup::{Key, Note, ResolvedSetup, Setup, SetupError, Topic, number_text};
use layerlab_solver::{Discretisation, Error as SolverError, SchemeKind};

#[derive(Clone)]
pub(crate) struct Case {
    pub setup: Setup,
    pub row: Row,
    /// Why it has no mesh. All that follows is then empty.
    pub failure: Option<SetupError>,
    pub notes: Vec<Note>,
    pub idle_keys: Vec<Key>,
    /// See [`ResolvedSetup::reading`].
    pub reading: String,
    pub uses_papers_reference: bool,
    pub is_papers_class: bool,
    /// See [`collocated::cut`].
    pub cut: Option<[f64; 2]>,
}

/// A discretisation that shows the layers, and is too small to meet a limit of its own.
pub(crate) fn smallest(model: &ResolvedSetup) -> Result<Discretisation, SolverError> {
    let mut small = model.method.clone();
    small.k = collocated::order(&model.problem).unwrap_or(1);
    small.q = None;
    small.steps = Some(1);
    Discretisation::new(&model.problem, &small)
}

/// Whether `error` is a mistake in the plan, which refuses the study before any work, and not a failure of one row.
fn refuses_the_plan(error: &SolverError, model: &ResolvedSetup) -> bool {
    match error {
        SolverError::TooLarge(_) => {
            let mut coarse = model.clone();
            coarse.method.cells = 1;
            model.problem.is_plain() || smallest(&coarse).is_ok()
        }
        _ => error.key() == Some(Key::Eps.name()),
    }
}

impl Case {
    pub fn new(setup: Setup, measure: Measure, halving: Halving) -> Result<Self, SetupError> {
        let model = setup.resolve()?;
        let built = Discretisation::new(&model.problem, &model.method).and_then(|own| match measure {
            Measure::TwoMesh => halving.of(&own).map(|_| own),
            Measure::True => Ok(own),
        });
        let discretisation = match built {
            Ok(discretisation) => discretisation,
            Err(error @ SolverError::TooLarge(_)) if refuses_the_plan(&error, &model) => {
                let (eps, method) = (number_text(model.problem.eps), &model.method);
                return Err(SetupError::new(format!("at ε = {eps}, k = {}, N = {}: {error}", method.k, method.cells)));
            }
            Err(error) if refuses_the_plan(&error, &model) => return Err(error.into()),
            Err(error) => return Ok(Self::failed(setup, Row::asked_for(&model, measure), error.into())),
        };
        if let Err(error) = collocated::check_unique(&discretisation) {
            return Ok(Self::failed(setup, Row::asked_for(&model, measure), error));
        }
        let uses_papers_reference = measure == Measure::True && uses_papers_reference(&discretisation);
        let mut idle_keys = model.idle_keys(&discretisation);
        idle_keys.retain(|&key| !(key == Key::AsPublished && uses_papers_reference));
        let mut row = Row::new(&discretisation, measure);
        row.is_graded &= !idle_keys.contains(&Key::CornerGrading);
        Ok(Self {
            setup,
            row,
            failure: None,
            // Coarse meshes need no note beside their errors.
            notes: model.notes(&discretisation).into_iter().filter(|note| note.topic != Topic::Coarse).collect(),
            idle_keys,
            reading: model.reading(&discretisation),
            uses_papers_reference,
            cut: collocated::cut(&model, &discretisation),
            is_papers_class: discretisation.is_papers_class() && model.method.scheme == SchemeKind::Galerkin,
        })
    }

    fn failed(setup: Setup, row: Row, error: SetupError) -> Self {
        Self {
            setup,
            row,
            failure: Some(error),
            notes: Vec::new(),
            idle_keys: Vec::new(),
            reading: String::new(),
            uses_papers_reference: false,
            is_papers_class: false,
            cut: None,
        }
    }

    pub fn has_mesh(&self) -> bool {
        self.failure.is_none()
    }

    pub fn uses(&self, key: Key) -> bool {
        self.has_mesh() && self.setup.has(key) && !self.idle_keys.contains(&key)
    }
}
