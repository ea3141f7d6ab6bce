//! Problem files as people save them, and as they get them wrong.

use layerlab_setup::{ErrorKind, Key, Lesson, Setup};

const CLEAN: &str = "title = \"Durán – ½\"\n[problem]\neps = 1e-3\ndomain = [0, 1]\na = \"1 + x²\"\n[method]\nmesh = \"duran\"\ncells = 32\n";

fn read(bytes: &[u8]) -> String {
    let setup = Setup::from_bytes(bytes).unwrap();
    let model = setup.resolve().unwrap();
    format!("{:?} {:?} {:?}", setup.get("title"), model.problem, model.method)
}

fn refusal(text: &str) -> String {
    let outcome = Setup::from_toml(text).and_then(|setup| Ok(setup.resolve()?.discretise()?.solve()?));
    outcome.map(|_| ()).expect_err(text).message
}

#[test]
fn encodings_and_spellings_give_the_same_setup() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{CLEAN}");
    let respelled = "Title = 'Durán – ½'\n[PROBLEM]\nEPS = '0.001'\nDomain = ['0', 1.0]\nA = '1 + x²'\n[Method]\nMesh = 'Durán'\nCells = '32'";
    for variant in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(" = ", "\u{a0}=\u{a0}").into_bytes(),
        CLEAN.replace("[0, 1]", "\"(0, 1)\"").into_bytes(),
        respelled.into(),
    ] {
        assert_eq!(read(&variant), read(CLEAN.as_bytes()));
    }
}

#[test]
fn a_refusal_names_the_cause() {
    for (lines, cause) in [
        ("histroy = 1", "unknown key `histroy`; the nearest known one is `history`"),
        ("[method]\nN = 8", "`cells`"),
        ("[methd]\nk = 1", "[method]"),
        ("k = 2", "belongs under [method]"),
        ("EPS = 1", "twice"),
        ("f = 2*x", "line 4 cannot be read, `f = 2*x`: put a formula or a word in"),
        ("f = \"\\sin x\"", "single quotes"),
        ("f = \"\\frac{x}{2}\"", "single quotes"),
        ("f = “x”", "straight quotes"),
        ("shift = 0,5", "decimal point"),
        ("f = '1/2x'", "f: "),
        ("f = 'log(x - 1)'", "f is not finite at x = 0"),
        ("f = '1/(x - 0.3)'", "f is not finite at x = 0.3"),
        ("f = 't'", "set end_time"),
        ("shift = nan", "not finite"),
        ("shift = 0.01", "64 periods"),
        ("layer_points = '0,5'", "0.5 or 0, 5"),
        ("layer_points = ['0,5']", "0.5"),
        ("domain = [1]", "two numbers"),
        ("domain = [2, 0]", "left to right"),
        ("[method]\nmesh = 'shiskin'", "the nearest is `shishkin`"),
        ("[method]\nk = 2.5", "whole number"),
        ("[method]\nk = 11", "k must be from 1 to 10"),
        ("[method]\ncells = 1000000\nk = 10", "MB"),
        ("end_time = 1\n[method]\ncells = 100000\nsteps = 1000000", "operations"),
        ("[parameters]\nsin = 1", "cannot name a parameter"),
        ("[parameters]\nc = { value = 1, min = 2 }", "min and max"),
    ] {
        let message = refusal(&format!("[problem]\neps = 0.01\na = 1\n{lines}"));
        assert!(message.contains(cause), "{lines}: {message}");
    }
    assert!(refusal("version = 4\nconvection = 1").contains("newer Layerlab"));
    assert!(refusal("").contains("eps is missing"));
    assert!(refusal("[problem]\neps = 1e-31\na = 1").contains("from 1e-30 to 100"));
    assert!(refusal(&"#".repeat(1_000_001)).contains("1 MB"));
}

#[test]
fn parameters_and_the_shift_are_constants_of_the_formulas() {
    let file = "[problem]\neps = '10^-n'\nshift = 'c/4'\na = 'c*w + delta'\n[parameters]\nn = 3\nc = 2\nw = '1/eps'";
    let problem = Setup::from_toml(file).unwrap().resolve().unwrap().problem;
    assert_eq!(problem.eps, 1e-3);
    assert_eq!(problem.shift, Some(0.5));
    assert_eq!(problem.a.value(0.0.into(), 0.0), 2000.5);
}

#[test]
fn lesson_steps_build_on_each_other() {
    let file = "title = 'L'\n[[step]]\npreset = 'paper'\nview.axis = 'linear'\n[[step]]\npin = true\nmethod.k = 4";
    let steps = Lesson::from_bytes(file.as_bytes()).unwrap().steps;
    assert_eq!(steps[1].state.setup, steps[0].state.setup.with(&[("k", "4")]).unwrap());
    assert_eq!(steps[1].state.pinned.as_ref(), Some(&steps[0].state.setup));
    assert_eq!(steps[1].state.view["axis"], "linear");
    let error = Lesson::from_bytes(file.replace("k = 4", "k = 40").as_bytes()).unwrap_err();
    assert!(error.message.starts_with("step 2: k must be"), "{error}");
}

#[test]
fn each_key_is_set_by_its_name() {
    for key in Key::all() {
        let setup = Setup::default().with(&[(key.name(), "1")]).unwrap();
        assert_eq!(Key::all().filter(|&other| setup.has(other)).collect::<Vec<_>>(), [key]);
        assert_eq!(Setup::from_toml(&setup.to_toml()).unwrap().text(key), Some("1"));
    }
    assert_eq!(Setup::BY_HAND, ["mesh", "cells", "k", "q", "steps", "weight", "scheme"]);
}

#[test]
fn an_error_tells_its_key_and_whether_a_name_is_misspelt() {
    for (f, kind) in [("sinn(x)", ErrorKind::Misspelling), ("speed*x", ErrorKind::Other), ("1 +", ErrorKind::Other)] {
        let error = Setup::default().replacing(&[(Key::Eps, "0.1"), (Key::A, "1"), (Key::F, f)]).resolve().unwrap_err();
        assert_eq!((error.blamed(), error.kind), (Some(Key::F), kind), "{error}");
    }
}

#[test]
fn quotes_are_advised_only_where_they_help() {
    let message = |file: &str| Setup::from_toml(file).unwrap_err().message;
    assert!(message("[problem]\nf = 1 + x").contains("quotes"));
    assert!(!message("[problem]\nf = 1\nf = 2").contains("quotes"));
}
