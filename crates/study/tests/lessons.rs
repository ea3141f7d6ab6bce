//! Walks through every step of every lesson. Each number in its text must be one of its settings, or a claim that
//! is computed here and is right to the digits shown.

use layerlab_setup::{Lesson, Model, Setup, Step};
use layerlab_solver::{Norm, Solution};
use layerlab_study::{Lab, Plan, Refine, Row, Study, layer_sizes};

/// So soon after the end of a step that U has changed by its jump alone.
const JUST_AFTER: f64 = 1e-12;

struct State<'a> {
    step: &'a Step,
    model: Model,
    solution: Solution,
}

fn solved(model: &Model) -> Solution {
    match model.tolerance {
        Some(tolerance) => model.problem.solve_to(tolerance, |_| {}).unwrap().solution().clone(),
        None => model.discretise().unwrap().solve().unwrap(),
    }
}

impl State<'_> {
    fn with(&self, changes: &[(&str, &str)]) -> Self {
        let model = self.step.state.setup.with(changes).unwrap().resolve().unwrap();
        Self { step: self.step, solution: solved(&model), model }
    }

    fn samples(&self, [from, to]: [f64; 2], count: u16) -> Vec<f64> {
        let at = |index| from + (to - from) * f64::from(index) / f64::from(count);
        (0..=count).map(|index| self.solution.value(at(index).into(), 0.0).unwrap()).collect()
    }

    /// Where u first becomes positive, on the unit interval.
    fn shock(&self) -> f64 {
        self.samples([0.0, 1.0], 1000).iter().position(|&u| u > 0.0).unwrap() as f64 / 1000.0
    }

    fn u(&self, x: &str, t: f64) -> f64 {
        self.solution.value(self.model.point(x).unwrap(), t).unwrap()
    }

    /// The height of the layer at `x`.
    fn layer(&self, x: f64, t: f64) -> f64 {
        (self.u(&format!("{x} + 30*eps"), t) - self.u(&format!("{x} - 30*eps"), t)).abs()
    }

    fn jump(&self) -> f64 {
        (self.u("1", 0.25 + JUST_AFTER) - self.u("1", 0.25)).abs()
    }

    fn norm(&self) -> Norm {
        let word = self.step.state.view.get("norm").map_or("triple", String::as_str);
        *Norm::OFFERED.iter().find(|norm| norm.word() == word).unwrap()
    }

    /// The study in the chart.
    fn study(&self, setup: &Setup) -> Study {
        let mut plan = Plan::default();
        plan.nodal = self.norm() == Norm::Nodal;
        if self.step.state.view.contains_key("refine") {
            plan.refine = Some(Refine::Time);
        }
        let mut study = Study::new(setup, &plan).unwrap();
        study.run().unwrap();
        study
    }

    fn errors(&self, setup: &Setup) -> Vec<f64> {
        let trusted = |(_, row): (usize, &Row)| {
            assert_eq!(row.mark(self.norm()), None);
            row.errors[self.norm()]
        };
        self.study(setup).rows().map(trusted).collect()
    }

    /// At the chart's last point, N = 256.
    fn error(&self, changes: &[(&str, &str)]) -> f64 {
        self.errors(&self.step.state.setup.with(changes).unwrap())[4]
    }

    fn rate(&self) -> f64 {
        self.study(&self.step.state.setup).rate(4, self.norm()).unwrap()
    }

    fn gain(&self, row: usize) -> f64 {
        self.errors(self.step.state.pinned.as_ref().unwrap())[row] / self.errors(&self.step.state.setup)[row]
    }

    fn layer_size(&self, weight: usize, power: usize) -> f64 {
        layer_sizes(&self.step.state.setup).unwrap().series[weight].dots[power - 1].y
    }
}

/// Each number as the text has it, with the value that it stands for.
fn claims(lesson: &str, step: usize, s: &State) -> Vec<(&'static str, f64)> {
    match (lesson, step) {
        ("layers", 1) => {
            vec![("1.64", s.u("0.5", 0.0)), ("1.65", s.model.problem.f.value(0.5.into(), 0.0)), ("0.5", 0.5)]
        }
        ("layers", 2) => vec![("0.63", s.u("eps", 0.0)), ("0.95", s.u("3*eps", 0.0)), ("3", 3.0)],
        ("layers", 3) => vec![("0.63", s.u("eps", 0.0))],
        ("layers", 4) => vec![("2.72", s.u("1 - 20*eps", 0.0)), ("1.00", s.u("20*eps", 0.0))],
        ("uniform-mesh", 1) => vec![("2.72", s.model.problem.f.value(1.0.into(), 0.0)), ("3.36", s.u("31/32", 0.0))],
        ("uniform-mesh", 2) => {
            s.errors(&s.step.state.setup).into_iter().map(|error| ("2.7", error)).chain([("0.0", s.rate())]).collect()
        }
        ("uniform-mesh", 3) => vec![("0.009", s.error(&[])), ("1.5", s.rate())],
        ("uniform-mesh", 4) => ["1e-2", "1e-4", "1e-6", "1e-8"].map(|eps| ("0.009", s.error(&[("eps", eps)]))).into(),
        ("three-meshes", 1) => vec![("1.59", s.rate())],
        ("three-meshes", 2) => vec![("1.99", s.rate()), ("23", s.gain(4))],
        ("three-meshes", 3) => vec![("7.4e-4", s.error(&[])), ("1.8e-4", s.error(&[("mesh", "bakhvalov-s")]))],
        ("three-meshes", 4) => vec![("8.0e-4", s.error(&[])), ("1.5", s.error(&[("mesh", "bakhvalov-s")]))],
        ("shift", 1) => vec![("0.50", s.u("0.5", 0.0)), ("0.75", s.u("1.5", 0.0))],
        ("shift", 2) => vec![("1.00", s.u("1 - eps", 0.0)), ("1.00", s.u("1 + eps", 0.0))],
        ("shift", 3) => {
            let [first, second, third] = [0.6, 1.2, 1.8].map(|x| s.layer(x, 0.0));
            vec![("0.89", first), ("0.59", second), ("0.40", third), ("0.67", second / first), ("0.67", third / second)]
        }
        ("shift", 4) => vec![("0.01", s.layer(1.0, 0.1)), ("0.17", s.layer(1.0, 1.0)), ("0.1", 0.1)],
        ("balanced-norm", 1) => {
            let slope = (s.layer_size(0, 7) / s.layer_size(0, 8)).log10();
            vec![
                ("0.5", slope),
                ("2.9e-4", s.layer_size(0, 8)),
                ("2.4", s.layer_size(1, 8)),
                ("2.4", s.layer_size(1, 5)),
            ]
        }
        ("balanced-norm", 2) => vec![("0.5", s.rate())],
        ("balanced-norm", 3) => vec![("2.4", s.error(&[])), ("2.4", s.layer_size(1, 8))],
        ("balanced-norm", 4) => {
            vec![("0.99", s.rate()), ("1.00", s.study(&s.step.state.setup).predicted_rate(4, Norm::Triple).unwrap())]
        }
        ("time-stepping", 1) => {
            vec![("1.0", s.rate()), ("0.17", s.jump()), ("0.25", s.solution.discretisation().times()[1])]
        }
        ("time-stepping", 2) => vec![("2.0", s.rate()), ("0.016", s.jump())],
        ("time-stepping", 3) => vec![("3.0", s.rate())],
        ("corners", 1) => vec![("1.26", s.rate())],
        ("corners", 2) => vec![(
            "88",
            100.0 * Lab::default().error_map(s.solution.discretisation(), &[], &[]).unwrap().shares[2].triple,
        )],
        ("corners", 3) => vec![("3.95", s.rate()), ("387", s.gain(4))],
        ("corners", 4) => vec![("3", s.gain(0))],
        _ => claims_of_typed_problems(lesson, step, s),
    }
}

/// What these lessons say in words is asserted on the way.
fn claims_of_typed_problems(lesson: &str, step: usize, s: &State) -> Vec<(&'static str, f64)> {
    let wiggles = |s: &State, cells: u16| s.samples([0.0, 1.0], cells)[..cells.into()].windows(2).any(|u| u[1] < u[0]);
    // 1 − ε − 1/e
    let in_layer = 1.0 - 1e-6 - (-1.0_f64).exp();
    let unknowns = |s: &State| s.solution.discretisation().unknowns();
    match (lesson, step) {
        ("wiggles", 1) => {
            assert!(wiggles(s, 20));
            vec![("0.95", s.with(&[("tolerance", "1e-8"), ("scheme", "")]).u("0.95", 0.0)), ("1.62", s.u("0.95", 0.0))]
        }
        ("wiggles", 2) => {
            assert!(!wiggles(s, 100) && wiggles(&s.with(&[("eps", "5e-4"), ("cells", "900")]), 900));
            vec![("2", s.solution.discretisation().mesh().width(0) / s.model.problem.eps)]
        }
        ("wiggles", 3) => {
            let central = s.with(&[("scheme", "central"), ("eps", "0.03")]).u("0.95", 0.0);
            assert!((central - s.u("0.95", 0.0)).abs() < 1e-12);
            let widened = s.model.problem.eps + 0.5 * s.solution.discretisation().mesh().width(0);
            vec![("0.86", central), ("0.03", widened), ("6", widened / s.model.problem.eps)]
        }
        ("wiggles", 4) => vec![("0.77", s.rate()), ("0.015", s.error(&[]))],
        ("turning-points", 1) => vec![("2.0", s.u("0.15", 0.0) - s.u("-0.15", 0.0))],
        ("turning-points", 2) => {
            let share = |s: &State| s.u("sqrt(eps)", 0.0) - s.u("0", 0.0);
            vec![("0.68", share(s)), ("0.68", share(&s.with(&[("eps", "1e-3")])))]
        }
        ("turning-points", 3) => vec![("1.00", s.u("0", 0.0))],
        ("turning-points", 4) => {
            let slope = |x: f64| s.solution.at(0.0).unwrap().slope(x.into()).unwrap();
            vec![("1.0", -slope(-0.3)), ("2.0", slope(0.3))]
        }
        ("small-shift", 1) => {
            assert!(s.samples([0.0, 0.5], 500).iter().all(|&u| u > -1.0 / 3.0 - 1e-8));
            vec![("0.33", -s.u("0.5", 0.0))]
        }
        ("small-shift", 2) => vec![("0.37", -s.u("eps", 0.0))],
        ("small-shift", 3) => {
            ["0.02", "1e-3", "1e-6"].map(|eps| ("0.87", -s.with(&[("eps", eps)]).u("eps", 0.0))).into()
        }
        ("shocks", 1) => vec![("0.33", s.shock())],
        ("shocks", 2) => vec![("0.50", s.shock())],
        ("shocks", 3) => vec![("2.41", -s.u("0", 0.0)), ("0", s.u("1", 0.0))],
        ("shocks", 4) => vec![("1.83", s.u("0", 0.0))],
        ("tolerance", 1) => {
            let place = (s.model.point("1 - eps").unwrap(), 0.0);
            let (u, error) = s.model.answer(1e-12).unwrap().values(&[place]).unwrap()[0];
            assert!((u - in_layer).abs() <= error);
            vec![("0.632", in_layer), ("0.63", u)]
        }
        ("tolerance", 2) => {
            let nodes = s.solution.discretisation().mesh().nodes();
            assert!(2 * nodes.iter().filter(|x| x.rounded() < 0.99).count() <= nodes.len(), "{nodes:?}");
            Vec::new()
        }
        ("tolerance", 3) => {
            assert!(unknowns(s) < 10.0 * unknowns(&s.with(&[("tolerance", "1e-3")])));
            vec![("0.632119559", s.u("1 - eps", 0.0)), ("0.632119559", in_layer)]
        }
        ("tolerance", 4) => {
            assert!(s.model.answer(0.0).unwrap_err().message.contains("round-off"));
            Vec::new()
        }
        _ => panic!("step {step} of {lesson} has no claims"),
    }
}

fn numerals(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || ".-".contains(c)));
    words.map(|word| word.trim_end_matches('.')).filter(|word| word.starts_with(|c: char| c.is_ascii_digit())).collect()
}

/// Half a unit in the last digit.
fn tolerance(numeral: &str) -> f64 {
    let (digits, exponent) = numeral.split_once('e').unwrap_or((numeral, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    0.5 * 10_f64.powi(exponent.parse::<i32>().unwrap() - decimals)
}

#[test]
fn every_number_in_every_lesson_is_right() {
    let files: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../www/lessons"))
        .unwrap()
        .map(|file| file.unwrap().path())
        .collect();
    assert!(files.len() >= 12);
    let mut faults = Vec::new();
    for file in files {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let lesson = Lesson::from_bytes(&std::fs::read(&file).unwrap()).unwrap();
        for (index, step) in lesson.steps.iter().enumerate() {
            assert!(
                step.question.ends_with('?') && ["field", "slice", "mesh", "chart"].contains(&step.look.as_str()),
                "{name}: {step:?}"
            );
            let setup = &step.state.setup;
            let text = format!("{} {} {}", step.text, step.question, step.answer);
            let model = setup.resolve().unwrap();
            let state = State { step, solution: solved(&model), model };
            let claims = claims(name, index + 1, &state);
            for &(numeral, value) in &claims {
                if !numerals(&text).contains(&numeral)
                    || (numeral.parse::<f64>().unwrap() - value).abs() > tolerance(numeral)
                {
                    faults.push(format!("{name}, step {}: {numeral} is {value}", index + 1));
                }
            }
            let typed = Setup::keys().filter_map(|key| setup.get(key)?.parse().ok());
            let typed = typed.chain(state.model.parameters.iter().copied());
            let implied = [state.model.method.k as f64, 256.0];
            let settings: Vec<f64> =
                typed.chain(implied).chain(state.solution.discretisation().mesh().layer_points().to_vec()).collect();
            for numeral in numerals(&text) {
                let is_claimed = claims.iter().any(|&(claimed, _)| claimed == numeral);
                if !is_claimed && !settings.contains(&numeral.parse().unwrap()) {
                    faults.push(format!("{name}, step {}: {numeral} is not checked", index + 1));
                }
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}
