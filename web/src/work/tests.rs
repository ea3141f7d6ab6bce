//! State, results and a worker's bench together, as the app joins them.

use super::*;
use crate::state::{Action, Effect, Facts, Lessons, PageState, Range, Setting, gallery, update};
use layerlab_setup::Key;

struct Rig {
    state: PageState,
    results: PageResults,
    bench: Bench,
}

impl Rig {
    /// The paper's example with a small study, all computed.
    fn new() -> Self {
        let mut state = PageState::new(None, Lessons::new(None));
        state.view.set(Setting::CellsList("8, 16".into()));
        let mut rig = Self { state, results: PageResults::default(), bench: Bench::default() };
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
    rig.act(Action::SetKey(Key::Mesh, "adaptive".into()));
    let mut interims = 0;
    let outcome = rig.bench.run(rig.results.wanted_frame.as_ref().unwrap(), &mut |offer| {
        let super::Offer::Interim(reply) = offer else { return };
        interims += usize::from(
            matches!(reply(), Some(Reply::Interim(TaskOutcome::Frame(_, Some(so_far)))) if !so_far.is_final),
        );
    });
    let Ok(TaskOutcome::Frame(_, Some(overview))) = outcome else { panic!("{outcome:?}") };
    assert!(interims > 0 && overview.is_final);
    assert_eq!(overview.accuracy.unwrap().summary, "6 digits hold");
    rig.act(Action::SetKey(Key::K, "3".into()));
    assert_eq!(rig.state.model.tolerance, None);
}

#[test]
fn a_dragged_shock_is_within_its_tolerance_before_the_cold_start_confirms_it() {
    let mut rig = Rig::new();
    rig.act(Action::ReadAddress("#shock".into()));
    rig.run(rig.results.wanted_frame.clone().unwrap());
    rig.act(Action::SetKey(Key::Eps, "3e-5".into()));
    let [warm, cold] = [false, true].map(|is_final| {
        rig.run(rig.results.wanted_frame.clone().unwrap());
        let Frame { slice, overview, .. } = rig.results.frame.value.as_ref().unwrap();
        assert_eq!((overview.is_interim, overview.is_final), (false, is_final));
        assert!(overview.warning.is_none() && slice.largest_error().unwrap() < 1e-6);
        slice.listed().map(|(_, u)| u).collect::<Vec<_>>()
    });
    assert_eq!(warm.len(), cold.len());
    assert!(warm.iter().zip(&cold).all(|(warm, cold)| (warm - cold).abs() < 1e-6), "{warm:?} against {cold:?}");
}

#[test]
fn going_back_finds_the_study_in_the_store() {
    let mut rig = Rig::new();
    rig.act(Action::SetKey(Key::Q, "0".into()));
    assert!(!rig.results.studies.is_current && rig.results.is_unfinished());
    rig.finish();
    rig.act(Action::ResetQ);
    assert!(rig.results.studies.is_current && rig.results.wanted.is_empty());
}

#[test]
fn a_setup_that_fails_is_not_tried_again_and_leaves_the_last_picture() {
    let mut rig = Rig::new();
    rig.act(Action::SetKey(Key::F, "log(x - 1)".into()));
    rig.finish();
    assert!(rig.results.fault(&rig.state).unwrap().message.contains("not finite"));
    assert!(rig.results.frame.value.is_some() && !rig.results.studies.is_current);
}

#[test]
fn after_a_reload_a_mistake_shows_the_last_setup_that_worked() {
    for mistake in ["sni(x)", "log(x - 1)"] {
        let Rig { mut state, mut bench, .. } = Rig::new();
        let worked = state.setup.clone();
        update(&mut state, Action::SetKey(Key::F, mistake.into()), Facts::default());
        let mut results = PageResults::default();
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

impl Rig {
    fn at_entry(name: &str) -> Self {
        let mut rig = Self {
            state: PageState::new(None, Lessons::new(None)),
            results: PageResults::default(),
            bench: Bench::default(),
        };
        rig.act(Action::OpenExhibit(*gallery::exhibits().find(|own| own.preset == name).unwrap()));
        rig.finish_frame();
        rig
    }

    /// With each best answer so far, as a worker sends them.
    fn finish_frame(&mut self) {
        while let Some(task) = self.results.wanted_frame.clone() {
            let mut interims = Vec::new();
            let outcome = self.bench.run(&task, &mut |offer| {
                if let Offer::Interim(reply) = offer
                    && interims.is_empty()
                {
                    interims.extend(reply());
                }
            });
            for reply in interims {
                let Reply::Interim(so_far) = reply else { continue };
                self.results.receive(task.clone(), Ok(so_far));
            }
            self.results.receive(task, outcome);
            self.collect();
        }
    }

    fn frame(&self) -> &Frame {
        self.results.frame.value.as_ref().unwrap()
    }

    /// Each row's error in the norm of the view, and its rate, down to round-off.
    fn convergence(&mut self) -> Vec<(f64, Option<f64>)> {
        self.finish();
        let (study, norm) = (&self.results.studies.value.as_ref().unwrap().own, self.state.view.norm);
        assert_eq!(study.rows().count(), 5);
        let rows = study.rows().take_while(|(_, row)| row.mark(norm) != Some(layerlab_study::Mark::NearRoundOff));
        rows.map(|(index, row)| (row.errors[norm], study.rate(index, norm))).collect()
    }
}

#[test]
fn on_the_opening_page_the_error_falls_for_each_degree_and_the_stationary_rate_is_k() {
    let [mut opening, mut stationary] = ["paper", "paper-stationary"].map(Rig::at_entry);
    for k in 1..=6 {
        opening.act(Action::SetKey(Key::K, k.to_string()));
        let errors = opening.convergence();
        assert!(errors.len() >= 4 && errors.windows(2).all(|pair| pair[1].0 < pair[0].0), "k = {k}: {errors:?}");
        stationary.act(Action::SetKey(Key::K, k.to_string()));
        let errors = stationary.convergence();
        let last = errors.iter().rev().find_map(|(_, rate)| *rate).unwrap();
        assert!((last - f64::from(k)).abs() < 0.2, "k = {k}: {errors:?}");
    }
}

#[test]
fn every_entry_of_the_gallery_is_solved_at_both_ends_of_its_slider_for_eps() {
    for exhibit in gallery::exhibits() {
        let mut rig = Rig::at_entry(exhibit.preset);
        let range = Range::of(&rig.state.setup, Key::Eps).unwrap();
        for end in [range.least, range.most] {
            rig.act(Action::SlideEps(end));
            rig.finish_frame();
            let name = format!("{} at 1e{end}", exhibit.preset);
            assert_eq!(rig.results.fault(&rig.state), None, "{name}");
            let Frame { overview, slice, .. } = rig.frame();
            assert!(rig.results.frame.is_current && overview.is_final, "{name}");
            assert_eq!(overview.warning, None, "{name}");
            assert!(slice.largest_error().unwrap().is_finite(), "{name}");
            // The solution without a spike stays below zero.
            assert!(exhibit.preset != "carrier-spike" || overview.field.extent()[1] > 1.7, "{name}");
        }
    }
}

#[test]
fn what_was_shown_on_the_way_to_a_failure_gives_way_to_the_last_good_picture() {
    let mut rig = Rig::at_entry("carrier-spike");
    let good = rig.state.setup.clone();
    rig.act(Action::SlideEps(-7.0));
    rig.finish_frame();
    assert!(rig.results.fault(&rig.state).is_some() && !rig.results.frame.is_current);
    assert_eq!(rig.frame().request.setup, good);
}

#[test]
fn a_large_error_is_told_at_the_times_that_have_it() {
    let mut rig = Rig::at_entry("cold-start");
    assert!(rig.frame().overview.accuracy.as_ref().unwrap().has_no_digit_somewhere());
    assert_eq!(rig.frame().warnings(), "");
    rig.act(Action::SlideTime(1e-9));
    rig.finish_frame();
    assert!(rig.frame().warnings().starts_with("Take care. The estimated error is"));
}

#[test]
fn a_pinned_solution_in_time_is_taken_at_its_end_beside_a_stationary_one() {
    let mut rig = Rig::at_entry("paper");
    let at_the_end = rig.frame().slice.table().groups[0].iter().find(|line| line[0] == "0.5").unwrap()[1].clone();
    rig.act(Action::TogglePin);
    rig.act(Action::OpenExhibit(*gallery::exhibits().next().unwrap()));
    rig.finish_frame();
    let table = rig.frame().slice.table();
    assert_eq!(table.head[0][2], "u, The paper's example, at t = 1");
    assert_eq!(table.groups[0].iter().find(|line| line[0] == "0.5").unwrap()[2], at_the_end);
}

#[test]
fn the_csv_of_a_view_is_what_it_shows() {
    let mut rig = Rig::at_entry("burgers");
    rig.act(Action::SlideTime(0.05));
    rig.finish_frame();
    let request = rig.frame().request.clone();
    let [mesh, slice] = [Task::MeshCsv(request.setup.clone(), request.t), Task::SliceCsv(request.into())].map(|task| {
        let Ok(TaskOutcome::File(_, text)) = rig.bench.run(&task, &mut |_| {}) else { panic!("{task:?}") };
        text
    });
    assert_eq!(mesh.lines().count(), rig.frame().mesh().cells() + 2);
    assert!(rig.frame().mesh().cells() < rig.frame().overview.cells);
    assert!(slice.lines().skip(1).all(|line| line.split(',').nth(3) == Some("0.05")));
}

#[test]
fn a_text_that_ends_in_a_mistake_shows_the_problem_before_it_and_no_fragment() {
    for end in ["-u'' = 1 + (", "-u'' = 1 + log(x - 1)"] {
        let mut rig = Rig::at_entry("textbook");
        let before = rig.state.setup.clone();
        rig.act(Action::SetText("-u'' = 1".into()));
        rig.finish_frame();
        rig.act(Action::SetText(end.into()));
        let effects = update(&mut rig.state, Action::EndText, Facts::default());
        let [Effect::Recall(setup)] = &effects[..] else { panic!("{effects:?}") };
        let mut recall = Recall::new(Some(setup.clone()));
        loop {
            recall.collect(&rig.state, &mut rig.results, &mut |state, results| results.begin_round(state));
            let Some(task) = rig.results.wanted_frame.clone() else { break };
            let outcome = rig.bench.run(&task, &mut |_| {});
            rig.results.receive(task, outcome);
            rig.results.wanted.clear();
        }
        assert!(rig.results.fault(&rig.state).is_some() && !rig.results.frame.is_current, "{end}");
        assert_eq!(rig.frame().request.setup, before, "{end}");
    }
}
