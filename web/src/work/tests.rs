//! State, results and a worker's bench together, as the app joins them.

use super::*;
use crate::state::{Action, Facts, Lessons, Setting, State, update};

struct Rig {
    state: State,
    results: Results,
    bench: Bench,
}

impl Rig {
    /// The paper's example with a small study, all computed.
    fn new() -> Self {
        let mut state = State::new(None, Lessons::new(None));
        state.view.set(Setting::CellsList("8, 16".into()));
        let mut rig = Self { state, results: Results::default(), bench: Bench::default() };
        rig.collect();
        rig.finish();
        rig
    }

    fn collect(&mut self) {
        self.results.begin_round(&self.state);
        self.results.collect_studies(&self.state, None);
        self.results.end_round(&self.state);
    }

    fn act(&mut self, action: Action) {
        update(&mut self.state, action, Facts::default());
        self.collect();
    }

    fn run(&mut self, task: Task) {
        let outcome = self.bench.run(&task, &mut |_| {});
        self.results.receive(task, outcome);
        self.collect();
    }

    fn finish(&mut self) {
        while let Some(task) = self.results.wanted_frame.as_ref().or(self.results.wanted.first()) {
            self.run(task.clone());
        }
    }
}

#[test]
fn an_old_outcome_does_not_pass_for_a_new_one() {
    let mut rig = Rig::new();
    assert!(rig.results.frame.is_current && rig.results.studies.is_current);
    rig.act(Action::SlideCells(16.0));
    let old = rig.results.wanted_frame.clone().unwrap();
    rig.act(Action::SlideCells(32.0));
    rig.run(old);
    assert!(!rig.results.frame.is_current);
    rig.finish();
    assert_eq!(rig.results.frame.value.unwrap().overview.cells, 32);
}

#[test]
fn a_new_time_needs_only_a_slice() {
    let mut rig = Rig::new();
    rig.act(Action::SlideTime(0.5));
    assert!(matches!(rig.results.wanted_frame, Some(Task::Frame(_, Depth::Slice))));
    assert!(rig.results.frame.is_current && rig.results.wanted.is_empty());
}

#[test]
fn the_estimate_follows_the_picture() {
    let mut rig = Rig::new();
    rig.act(Action::SlideCells(16.0));
    rig.run(rig.results.wanted_frame.clone().unwrap());
    assert!(rig.results.frame.is_current && !rig.results.is_solving());
    assert!(matches!(rig.results.wanted_frame, Some(Task::Frame(_, Depth::Estimate))));
    rig.finish();
    assert!(rig.results.frame.value.unwrap().overview.accuracy.unwrap().is_alarming);
}

#[test]
fn a_tolerance_shows_the_best_answer_so_far_until_a_slider_takes_over() {
    let mut rig = Rig::new();
    rig.act(Action::SetKey("mesh", "adaptive".into()));
    let mut interims = 0;
    let outcome = rig.bench.run(rig.results.wanted_frame.as_ref().unwrap(), &mut |offer| {
        let super::Offer::Interim(reply) = offer else { return };
        interims +=
            usize::from(matches!(reply(), Some(Reply::Interim(Outcome::Frame(_, Some(so_far)))) if !so_far.is_final));
    });
    let Ok(Outcome::Frame(_, Some(overview))) = outcome else { panic!("{outcome:?}") };
    assert!(interims > 0 && overview.is_final);
    assert_eq!(overview.accuracy.unwrap().summary, "6 digits hold");
    rig.act(Action::SetKey("k", "3".into()));
    assert_eq!(rig.state.model.tolerance, None);
}

#[test]
fn a_dragged_shock_is_within_its_tolerance_before_the_cold_start_confirms_it() {
    let mut rig = Rig::new();
    rig.act(Action::ReadAddress("#shock".into()));
    rig.run(rig.results.wanted_frame.clone().unwrap());
    rig.act(Action::SetKey("eps", "3e-5".into()));
    let [warm, cold] = [false, true].map(|is_final| {
        rig.run(rig.results.wanted_frame.clone().unwrap());
        let Frame { slice, overview, .. } = rig.results.frame.value.as_ref().unwrap();
        assert_eq!((overview.is_interim, overview.is_final), (false, is_final));
        assert!(overview.warnings.is_empty() && slice.largest_error().unwrap() < 1e-6);
        slice.listed().map(|(_, u)| u).collect::<Vec<_>>()
    });
    assert_eq!(warm.len(), cold.len());
    assert!(warm.iter().zip(&cold).all(|(warm, cold)| (warm - cold).abs() < 1e-6), "{warm:?} against {cold:?}");
}

#[test]
fn going_back_finds_the_study_in_the_store() {
    let mut rig = Rig::new();
    rig.act(Action::SetKey("q", "0".into()));
    assert!(!rig.results.studies.is_current && rig.results.is_unfinished());
    rig.finish();
    rig.act(Action::ResetQ);
    assert!(rig.results.studies.is_current && rig.results.wanted.is_empty());
}

#[test]
fn a_setup_that_fails_is_not_tried_again_and_leaves_the_last_picture() {
    let mut rig = Rig::new();
    rig.act(Action::SetKey("f", "log(x - 1)".into()));
    rig.finish();
    assert!(rig.results.fault(&rig.state).unwrap().message.contains("not finite"));
    assert!(rig.results.frame.value.is_some() && !rig.results.studies.is_current);
}

#[test]
fn after_a_reload_a_mistake_shows_the_last_setup_that_worked() {
    for mistake in ["sni(x)", "log(x - 1)"] {
        let Rig { mut state, mut bench, .. } = Rig::new();
        let worked = state.setup.clone();
        update(&mut state, Action::SetKey("f", mistake.into()), Facts::default());
        let mut results = Results::default();
        let mut recall = Recall::new(Some(worked.clone()));
        loop {
            recall.collect(&state, &mut results, &mut |state, results| {
                results.begin_round(state);
                results.collect_studies(state, None);
                results.end_round(state);
            });
            let Some(task) = results.wanted_frame.as_ref().or(results.wanted.first()).cloned() else { break };
            let outcome = bench.run(&task, &mut |_| {});
            results.receive(task, outcome);
        }
        assert!(results.fault(&state).is_some() && !results.frame.is_current && !results.studies.is_current);
        assert!(results.studies.value.is_some());
        assert_eq!(results.frame.value.unwrap().request.setup, worked);
    }
}
