//! A plan laid out as rows: each once, with the keys that had an effect, and the command that gives them again.

use crate::caption::{has_gamma, is_weighted};
use crate::case::Case;
use crate::job::Halving;
use crate::plan::RefinementLevel;
use crate::{Job, Plan, Record, Refine};
use layerlab_setup::{Key, Note, Setup, SetupError, Topic, number_text};
use layerlab_solver::{Norm, Weight};

pub(crate) struct StudyLayout<'a> {
    plan: &'a Plan,
    /// With an ε, if the plan has any.
    pub setup: Setup,
    first_head: Setup,
    pub levels: Vec<RefinementLevel>,
    pub halving: Halving,
    /// Series after series, each with a case for each level.
    pub cases: Vec<Case>,
    /// Those that no row needs. A row that has failed may have done so by any key.
    idle_keys: Vec<Key>,
}

impl<'a> StudyLayout<'a> {
    pub fn new(setup: &Setup, plan: &'a Plan) -> Result<Self, SetupError> {
        let mut setup = setup.clone();
        if let (None, Some(&first)) = (setup.text(Key::Eps), plan.eps.first()) {
            setup.put(Key::Eps, &number_text(first));
        }
        let heads = plan.heads(&setup)?;
        let levels = plan.levels(&setup, &heads)?;
        plan.check_size(heads.len() * levels.len())?;
        let halving = plan.halving(&levels);
        let mut all: Vec<Vec<Case>> = Vec::new();
        for head in &heads {
            for measure in plan.measures() {
                let case = |level: &RefinementLevel| Case::new(level.applied_to(head), measure, halving);
                let series: Vec<Case> = levels.iter().map(case).collect::<Result<_, _>>()?;
                // Differences have no degree, and a list may name a value twice.
                if !all.iter().any(|known| known.iter().zip(&series).all(|(known, own)| known.row == own.row)) {
                    all.push(series);
                }
            }
        }
        if let Some(error) = all[0][0].failure.clone().filter(|_| !all.iter().flatten().any(Case::has_mesh)) {
            return Err(error);
        }
        // Several values of N may round to one mesh.
        let is_new = |level: &usize| *level == 0 || all.iter().any(|own| own[*level].row != own[level - 1].row);
        let kept: Vec<usize> = (0..levels.len()).filter(is_new).collect();
        let cases: Vec<Case> = all.iter().flat_map(|series| kept.iter().map(|&level| series[level].clone())).collect();
        let levels = kept.iter().map(|&level| levels[level]).collect();
        let mut idle_keys = cases[0].idle_keys.clone();
        idle_keys.retain(|key| cases.iter().all(|case| case.idle_keys.contains(key)));
        idle_keys.push(Key::Tolerance);
        Ok(Self { plan, setup, first_head: heads[0].clone(), levels, halving, cases, idle_keys })
    }

    /// The rows that have a mesh.
    pub fn built(&self) -> impl Iterator<Item = &Case> + Clone {
        self.cases.iter().filter(|case| case.has_mesh())
    }

    /// Those that the tables and charts will show.
    fn norms(&self) -> Vec<Norm> {
        self.cases[0].row.shown_norms(&self.plan.norms)
    }

    fn is_idle(&self, key: Key) -> bool {
        self.idle_keys.contains(&key)
    }

    fn without_idle_keys(&self, setup: &Setup) -> Setup {
        setup.replacing(&self.idle_keys.iter().map(|&key| (key, "")).collect::<Vec<_>>())
    }

    /// One for each row, except that rows march together beside the paper's large reference.
    pub fn jobs(&self) -> Vec<Job> {
        let reference = |case: &Case| (case.row.mesh, case.row.weight, case.row.eps, case.row.measure);
        let is_shared = |a: &Case, b: &Case| a.uses_papers_reference && b.has_mesh() && reference(a) == reference(b);
        let mut jobs = Vec::new();
        let mut first = 0;
        for group in self.cases.chunk_by(is_shared) {
            if group[0].has_mesh() {
                jobs.push(Job {
                    rows: (first..first + group.len()).collect(),
                    setups: group.iter().map(|case| self.without_idle_keys(&case.setup)).collect(),
                    measure: group[0].row.measure,
                    nodal: self.plan.wants_nodal(),
                    halving: self.halving,
                });
            }
            first += group.len();
        }
        jobs
    }

    /// Each key that the levels set, with its values.
    fn counts(&self) -> [(Key, Vec<String>); 3] {
        let list = |of: fn(&RefinementLevel) -> Option<usize>| {
            let mut counts: Vec<String> = self.levels.iter().filter_map(of).map(|count| count.to_string()).collect();
            if counts.iter().all(|count| *count == counts[0]) {
                counts.truncate(1);
            }
            counts
        };
        [
            (Key::K, list(|level| level.k)),
            (Key::Cells, list(|level| level.cells)),
            (Key::Steps, list(|level| level.steps)),
        ]
    }

    pub fn record(&self) -> Record {
        let plan = self.plan;
        let mut setup = self.without_idle_keys(&self.first_head);
        for (key, _) in self.counts().iter().filter(|(_, counts)| !counts.is_empty()) {
            setup.put(*key, "");
        }
        if self.levels[0].cells.is_some() {
            setup.put(Key::DuranH, "");
        }
        let refine = match self.halving {
            _ if self.levels[0].k.is_some() => Some(Refine::Degree),
            Halving::Cells => Some(Refine::Space),
            Halving::Steps => Some(Refine::Time),
            Halving::Both => None,
        };
        let mut norms: Vec<String> = self.norms().iter().map(|norm| norm.word().into()).collect();
        if plan.nodal && norms.is_empty() {
            norms.push(Norm::Nodal.word().into());
        }
        let word = |word: Option<&str>| word.into_iter().map(String::from).collect();
        let flag = |(key, list): (Key, Vec<String>)| (key.name(), if self.is_idle(key) { Vec::new() } else { list });
        let mut flags = vec![("refine", word(refine.map(Refine::word)))];
        flags.extend(self.counts().map(flag));
        flags.push(("against", word(plan.against.map(|against| against.word()))));
        flags.extend(plan.lists(&self.setup).map(flag));
        flags.push(("errors", plan.errors.iter().map(|measure| measure.word().into()).collect()));
        flags.push(("norm", norms));
        let used = flags.iter().filter(|(_, list)| !list.is_empty());
        used.fold(Record::new("study", setup), |record, (flag, list)| record.with(flag, &list.join(",")))
    }

    /// What was asked for and is not used, as far as no row's own notes can tell.
    pub fn unused(&self) -> Vec<Note> {
        let overruled = |text: String| Note::new(Topic::Overruled, text);
        let is_set = |key: Key| self.setup.has(key);
        let mut notes = Vec::new();
        if is_set(Key::Tolerance) {
            notes.push(overruled("A study refines a fixed mesh, so tolerance is not used.".into()));
        }
        for (key, list) in self.counts().into_iter().chain(self.plan.lists(&self.setup)) {
            let is_listed = |own: &str| list.iter().any(|text| text.eq_ignore_ascii_case(own.trim()));
            // Steps scale with the cells, so where the plan has none, those two keys give their ratio.
            let gives_ratio =
                [Key::Cells, Key::Steps].contains(&key) && is_set(Key::Steps) && self.plan.steps.is_empty();
            if key != Key::Eps
                && !gives_ratio
                && !list.is_empty()
                && self.setup.text(key).is_some_and(|own| !is_listed(own))
            {
                notes.push(overruled(format!("The study's own values take the place of the key {key}.")));
            }
        }
        if is_set(Key::DuranH) && self.levels[0].cells.is_some() {
            notes.push(Note::new(Topic::Ignored, "The values of N take the place of duran_h."));
        }
        if self.plan.k.len() > 1 && self.built().any(|case| case.row.scheme.is_differences()) {
            notes.push(Note::new(Topic::Ignored, "Differences have no degree, so they come once for all k."));
        }
        for (key, topic) in [(Key::Cap, Topic::Cap), (Key::AsPublished, Topic::Ignored)] {
            let text = format!("All rows are the same without {key}, so it is not used.");
            notes.extend((is_set(key) && self.is_idle(key)).then(|| Note::new(topic, text)));
        }
        notes.extend(self.unused_by_the_norms().into_iter().chain(self.unused_refinement()));
        notes
    }

    fn unused_by_the_norms(&self) -> Vec<Note> {
        let norms = self.norms();
        let weighs_norms_only = |case: &Case| case.row.scheme.is_differences() && case.row.weight != Weight::Energy;
        let texts = [
            (self.setup.has(Key::Gamma) && !norms.iter().any(|&norm| has_gamma(norm)))
                .then_some("gamma enters the triple norms only, which are not shown."),
            (self.built().any(weighs_norms_only) && !norms.iter().any(|&norm| is_weighted(norm)))
                .then_some("With differences the weight enters only norms that are not shown."),
        ];
        texts.into_iter().flatten().filter(|_| !norms.is_empty()).map(|text| Note::new(Topic::Ignored, text)).collect()
    }

    fn unused_refinement(&self) -> Option<Note> {
        let is_stationary = self.cases[0].row.steps.is_none();
        let cause = match (self.plan.refine?, self.halving) {
            (Refine::Degree, _) => return None,
            (Refine::Space, _) if self.levels[0].k.is_some() => "The spectral mesh refines the degree",
            (Refine::Space, _) if is_stationary => "A stationary problem is always refined in space",
            (Refine::Space, Halving::Cells) | (Refine::Time, Halving::Steps) | (Refine::Both, Halving::Both) => {
                return None;
            }
            _ if self.plan.steps.is_empty() => return None,
            _ => "The lists of N and M tell what is refined",
        };
        Some(Note::new(Topic::Ignored, format!("{cause}, so refine is not used.")))
    }
}
