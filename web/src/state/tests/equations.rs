//! Typing a problem over whatever problem is there.

#[path = "../../../../tests/cases/reading.rs"]
mod reading;

use super::*;
use layerlab_setup::Setup;

const BRATU: &str = r#"title = "Bratu"
source = "A book"
[problem]
equation = "u'' + eps*exp(u) = 0"
eps = 1e-6
guess = "4*sin(pi*x)"
guess_eps = 1"#;

impl User {
    /// Selects all, and pastes.
    pub(super) fn paste(&mut self, text: &str) {
        self.act(Action::SetText(text.into()));
    }

    /// Key by key, at the end, with a pause after each.
    fn append(&mut self, more: &str) {
        for key in more.chars() {
            self.facts.now += 2000.0;
            self.paste(&format!("{}{key}", self.state.text().trim_start()));
        }
    }

    fn erase(&mut self, keys: usize) {
        for _ in 0..keys {
            let mut text = self.state.text();
            text.pop();
            self.paste(&text);
        }
    }

    /// Selects all, and types key by key.
    pub(super) fn retype(&mut self, text: &str) {
        self.paste(&text[..1]);
        self.append(&text[1..]);
    }

    pub(super) fn reload(&mut self) {
        *self = Self::at(&self.state.snapshot().into_link().encode());
    }

    pub(super) fn keys(&self) -> Vec<&str> {
        Setup::keys().filter(|key| self.state.setup.get(key).is_some()).collect()
    }

    fn mistake(&self) -> (String, &str) {
        let error = self.state.error.as_ref().unwrap();
        let span = error.span.clone().unwrap();
        (self.state.text().chars().skip(span.start).take(span.len()).collect(), &error.message)
    }

    fn assumed(&self) -> Vec<&str> {
        self.state.reading.iter().flat_map(|reading| reading.assumptions()).map(|own| &*own.taken).collect()
    }

    fn u(&self, x: f64) -> f64 {
        assert_eq!(self.state.error, None);
        self.state.model.answer(0.0).unwrap().values(&[(x.into(), 0.0)]).unwrap()[0].0
    }
}

#[test]
fn the_field_gives_the_problem_that_the_program_reads() {
    for reading::Block { name, text, file } in reading::blocks() {
        let mut user = User::at("");
        user.paste(&text);
        assert_eq!(user.state.text(), text);
        user.type_in("eps", "0.1");
        match Setup::default().with(&[("eps", "0.1")]).unwrap().with_text(&text, &[]) {
            Ok((setup, _)) => assert_eq!((&user.state.setup, &user.state.error), (&setup, &None), "{name}"),
            Err(_) => assert!(user.state.error.is_some() && (file.is_none() || name.ends_with('?')), "{name}"),
        }
        // The slider has written into the text, and has lost none of it.
        assert!(user.state.text().starts_with(&text), "{name}");
    }
}

#[test]
fn a_corrected_number_changes_that_number_alone() {
    let mut user = User::at("");
    let text = "-eps*u'' + u' = 1, u(0) = 0, u(1) = 0, eps = ";
    user.retype(&format!("{text}0.1"));
    user.paste(&format!("{text}1"));
    user.append("e-6");
    assert_eq!(user.state.model.equations(), ["-eps*u'' + u' = 1", "u(0) = 0", "u(1) = 0"]);
    assert_eq!((user.state.model.problem.eps, &user.state.error), (1e-6, &None));
}

#[test]
fn added_conditions_keep_the_data_of_other_fields() {
    let mut user = User::at("");
    user.retype("u_t - eps*u_xx + u = 1");
    user.type_in("initial", "x");
    user.type_in("end_time", "5");
    user.type_in("k", "4");
    user.act(Action::AddParameter("c = 2".into()));
    user.append(", u(0,t) = 0, u(1,t) = c");
    let setup = &user.state.setup;
    assert_eq!(
        ["initial", "end_time", "k", "conditions"].map(|key| setup.get(key)),
        ["x", "5", "4", "u(0, t) = 0, u(1, t) = c"].map(Some)
    );
    assert_eq!((&user.state.model.parameters[..], &user.state.error), (&[2.0][..], &None));
}

#[test]
fn one_problem_is_one_step_of_back() {
    let mut user = User::at("");
    let text = "-eps*u'' + u' = 1, u(0) = 0, u(1) = 0";
    let mut steps = 0;
    for end in 1..=text.len() {
        user.facts.now += 2000.0;
        user.paste(&text[..end]);
        steps += usize::from(user.written().1);
    }
    user.act(Action::EndText);
    let typed = user.state.snapshot().into_link().encode();
    user.append(" + 1");
    assert_eq!((steps, user.written().1), (1, true));
    user.act(Action::ReadAddress(typed));
    assert_eq!((user.state.text().as_str(), &user.state.error), (text, &None));
}

#[test]
fn another_problem_keeps_nothing_of_any_preset() {
    for preset in Preset::ALL {
        for way in 0..3 {
            let mut user = User::at(preset.name);
            user.type_in("k", "7");
            let text = "-eps*u'' + u' = 1 - x";
            match way {
                0 => user.paste(text),
                1 => user.retype(text),
                _ => {
                    user.erase(user.state.text().chars().count());
                    user.append(text);
                }
            }
            assert_eq!(
                (user.keys(), user.state.setup.parameters()),
                (vec!["equation", "eps", "cap"], &[][..]),
                "{} {way}",
                preset.name
            );
            assert_eq!(user.assumed(), ["ε = 0.01", "0 < x < 1", "u(0) = 0", "u(1) = 0"]);
        }
    }
}

#[test]
fn another_problem_keeps_nothing_of_the_one_before_or_of_its_file() {
    let mut user = User::at("");
    for first in ["-u'' = 1, u(0) = 1, u(3) = c, c = 2", "-u'' + u(x - 1) = 1, 0 < x < 2", "-u'' = f, exact = x^3"] {
        user.retype(first);
        assert_eq!(user.state.error, None, "{first}");
        user.act(Action::EndText);
        user.retype("-u'' = 1");
        assert_eq!((user.keys(), user.state.setup.parameters()), (vec!["equation", "cap"], &[][..]));
    }
    user.open(BRATU);
    user.retype("-u'' = 1");
    assert_eq!(
        user.state.setup.to_toml(),
        "version = 3\n\n[problem]\nequation = \"-u'' = 1\"\n\n[method]\ncap = \"graded\"\n"
    );
}

#[test]
fn an_edit_keeps_the_title_of_a_file_but_not_that_of_a_preset() {
    let mut user = User::at("");
    user.open(BRATU);
    user.paste(&user.state.text().replace("= 0", "= 0.5"));
    assert_eq!(user.keys(), ["title", "source", "equation", "eps", "guess", "guess_eps"]);
    for preset in Preset::ALL {
        let mut user = User::at(preset.name);
        let before = user.state.model.clone();
        let [x, _] = before.problem.variables();
        user.append(" ");
        assert_eq!(user.state.setup, preset.setup());
        user.paste(
            &format!("0*{x} {}", if user.state.text().starts_with('-') { "" } else { "+ " })
                .chars()
                .chain(user.state.text().chars())
                .collect::<String>(),
        );
        assert_eq!((user.state.setup.get("title"), &user.state.error), (None, &None), "{}", preset.name);
        let [old, new] = [&before, &user.state.model].map(|own| {
            (
                own.problem.domain,
                own.problem.end_time,
                own.problem.eps,
                own.problem
                    .data()
                    .iter()
                    .map(|data| format!("{} {} {}", data.history, data.right, data.initial))
                    .collect::<Vec<_>>(),
                own.method.clone(),
            )
        });
        assert_eq!(old, new, "{}", preset.name);
    }
}

#[test]
fn the_end_time_and_the_guess_are_no_parameters_and_a_slip_is_asked_about() {
    let mut user = User::at("");
    user.retype("u_t = u_xx + 1, T = 2");
    assert_eq!((user.state.model.problem.end_time, user.state.setup.parameters()), (Some(2.0), &[][..]));
    user.retype("u'' = u^2, guess = x");
    assert_eq!((user.state.setup.get("guess"), user.state.setup.parameters()), (Some("x"), &[][..]));
    user.retype("-eps*u'' = 1, esp = 1e-6");
    assert_eq!(user.state.reading.as_ref().unwrap().unused(), [("Nothing uses esp. Did you mean eps?".into(), 14..24)]);
    assert!(user.state.setup.parameters().is_empty());
}

#[test]
fn a_defined_constant_gets_a_slider_that_writes_into_the_text() {
    let mut user = User::at("");
    user.retype("-eps*u'' + c*u' = 1, c = 2");
    assert_eq!((&user.state.model.parameters[..], user.state.model.problem.unknowns()), (&[2.0][..], vec!["u"]));
    user.paste(r"$-\varepsilon u'' + cu' = 1$ for $c = \frac12$, $\varepsilon = 10^{-2}$.");
    user.act(Action::SetParameter { name: "c".into(), text: "3".into(), by_slider: true });
    user.act(Action::SlideEps(-4.0));
    // A mistake on the way to a value costs nothing.
    user.type_in("eps", "1e-");
    user.type_in("eps", "1e-5");
    assert_eq!(user.state.text(), r"$-\varepsilon u'' + cu' = 1$ for $c = 3$, $\varepsilon = 1e-5$.");
}

#[test]
fn the_name_of_the_variable_is_no_setting_to_reset() {
    let mut user = User::at("");
    user.paste("-u''(r) = r, u(0) = u(2) = 0");
    assert_eq!(user.state.model.problem.variables()[0], "r");
    assert!(user.state.departures().is_empty());
}

#[test]
fn undoing_a_key_gives_the_same_setup_back() {
    let mut user = User::at("shock");
    let (text, setup) = (user.state.text(), user.state.setup.clone());
    user.paste("2");
    user.paste(&text);
    assert_eq!((&user.state.setup, &user.state.error), (&setup, &None));

    user.open(BRATU);
    user.append("q");
    user.erase(1);
    assert!((user.u(0.5) - 20.698).abs() < 1e-3);
}

#[test]
fn a_reload_changes_nothing_about_a_typed_domain() {
    for reloads in [false, true] {
        let mut user = User::at("");
        user.retype("-u'' = 1");
        user.type_in("domain", "0, 3");
        if reloads {
            user.reload();
        }
        user.append(", u(0) = 0, u(2) = 1");
        assert_eq!((user.state.model.problem.domain, &user.state.error), ([0.0, 3.0], &None));
        assert!(user.state.is_collocated());
    }
}

#[test]
fn a_refusal_names_its_true_cause_and_the_text_stays_as_typed() {
    for (text, place, cause) in [
        ("-u'' = 1, u(0) = 0, u(1) = 1,5", "1,5", "can mean 1.5"),
        ("", " ", "the text is empty"),
        ("Solve $-u'' + u(1 - x) = 1$.", "u(1 - x)", "can mean"),
        ("-u'' = dirac(x - u)", "dirac(x - u)", "must be linear in x"),
    ] {
        let mut user = User::at("");
        user.paste(text);
        user.reload();
        assert!(user.mistake().0 == place && user.mistake().1.contains(cause), "{:?}", user.mistake());
        assert_eq!(user.state.text().trim(), text);
    }
    let mut user = User::at("shock");
    user.open("");
    assert_eq!(user.state.message.as_deref(), Some("mine.toml was not opened: The file is empty."));
    assert!(user.state.setup.get("title").is_some());
}

#[test]
fn open_names_are_asked_for_and_slips_are_not() {
    for (text, names) in [
        ("-eps*u'' + c*u' = 1", &["c"][..]),
        (r"-\varepsilon u'' + b(x)u' + cu = f(x)", &["b", "c", "f"]),
        (r"-\varepsilon u'' + \mu bu' = 1", &["mu", "b"]),
        ("-eps*u'' + a*u' = 1, u(0) = A, u(1) = B", &["a", "A", "B"]),
        ("-eps*u'' + u = sni(x)", &[]),
        ("-eps*u'' + c*u' = (", &[]),
    ] {
        let mut user = User::at("");
        user.paste(text);
        assert_eq!(user.state.new_names, names, "{text}");
        user.act(Action::AddNewNames(vec!["2".into(); names.len()]));
        assert_eq!(user.state.error.is_none(), !names.is_empty(), "{text}");
        assert!(
            user.state.text().starts_with(text)
                && (names.is_empty() || user.state.model.parameters == vec![2.0; names.len()])
        );
    }
    let mut user = User::at("paper");
    user.type_in("f", "c*x");
    assert_eq!(user.state.new_names, ["c"]);
}

#[test]
fn any_way_to_a_text_gives_the_same_problem() {
    let texts: Vec<String> = reading::blocks().into_iter().map(|block| block.text).collect();
    let mut rng = fastrand::Rng::with_seed(23);
    for _ in 0..300 {
        let mut user = User::at(rng.choice(Preset::ALL).unwrap().name);
        let goal = rng.choice(&texts).unwrap();
        let mut undo = vec![user.state.text()];
        for _ in 0..rng.usize(..12) {
            let mut text: Vec<char> = user.state.text().chars().collect();
            let start = rng.usize(..=text.len());
            let selected = start..rng.usize(start..=text.len().min(start + 8));
            match rng.u8(..8) {
                0 => user.reload(),
                1 => drop(user.act(Action::EndText)),
                2 => drop(user.act(Action::SlideEps(-rng.f64() * 8.0))),
                3 => user.paste(&undo[rng.usize(..undo.len())]),
                4 => user.paste(rng.choice(&texts).unwrap()),
                _ => {
                    text.splice(selected, rng.choice(["", "2", "x", ", ", "\n", "T = 3", "u(0) = 1"]).unwrap().chars());
                    user.paste(&text.into_iter().collect::<String>());
                }
            }
            undo.push(user.state.text());
        }
        let typed = rng.usize(..8).min(goal.chars().count());
        user.paste(&goal.chars().take(goal.chars().count() - typed).collect::<String>());
        user.append(&goal.chars().skip(goal.chars().count() - typed).collect::<String>());
        if rng.bool() {
            user.reload();
        }
        let mut direct = User::at("");
        direct.paste(goal);
        assert_eq!((user.state.text(), &user.state.error), (goal.clone(), &direct.state.error), "{undo:?}");
        assert!(direct.state.error.is_some() || user.state.setup.has_problem_of(&direct.state.setup), "{undo:?}");
        assert_eq!(user.assumed(), direct.assumed());
    }
}
