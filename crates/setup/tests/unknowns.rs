//! Unknown constants and the mode, as they are stored and read.

use layerlab_setup::{Key, Link, Parameter, Reading, Setup};

const FILE: &str = r#"version = 3

[problem]
equation = "-u'' = k*u"
conditions = ["u(0) = u(1) = 0"]
mode = 2

[parameters]
a = 3
k = "a*λ"

[unknowns]
"λ" = "a/2"
"#;

#[test]
fn they_survive_a_file_a_link_and_a_text() {
    let setup = Setup::from_toml(FILE).unwrap();
    assert_eq!((setup.unknowns(), setup.text(Key::Mode)), (&[Parameter::new("λ", "a/2")][..], Some("2")));
    assert_eq!(setup.to_toml(), FILE);
    assert_eq!(Link::decode(&Link::new(setup.clone()).encode()).unwrap().setup, setup);
    assert!(setup.to_text().ends_with("\nunknown λ = a/2"));
    let read = Reading::new(&setup.to_text(), &[], &[]).unwrap();
    assert_eq!(
        (read.setup().unknowns(), read.setup().text(Key::Mode)),
        (&[Parameter::new("lambda", "a/2")][..], Some("2"))
    );
}

#[test]
fn a_value_for_one_is_its_start() {
    let original = Setup::from_toml(FILE).unwrap();
    let mut setup = original.clone();
    setup.set_parameter(Parameter::new("lambda", "7"));
    assert_eq!((setup.unknowns(), setup.parameters()), (&[Parameter::new("λ", "7")][..], original.parameters()));
    assert!(setup != original && !setup.has_problem_of(&original));
    setup.remove_unknown("lambda");
    assert!(setup.unknowns().is_empty());
    let read = Reading::new("u'' = c, c = ?", &[("c", "0.3")], &[]).unwrap();
    assert_eq!((read.setup().unknowns(), read.setup().parameters()), (&[Parameter::new("c", "0.3")][..], &[][..]));
}

#[test]
fn what_is_needed_beforehand_cannot_depend_on_one() {
    let many: String = ('a'..='i').map(|name| format!("{name}1 = 0\n")).collect();
    for (rest, cause) in [
        ("eps = 'c'\n[unknowns]\nc = 1", "eps cannot depend"),
        ("eps = 'k'\n[parameters]\nk = '2*c'\n[unknowns]\nc = 1", "eps cannot depend"),
        ("[unknowns]\nc = 1\nd = 'c'", "d cannot depend"),
        ("[unknowns]\nc = 'x'", "must be a constant"),
        ("[unknowns]\nx = 1", "cannot name"),
        ("[unknowns]\nc = 1\n[parameters]\nc = 2", "both a parameter and"),
        ("[parameters]\nmu = 2\n[unknowns]\n'μ' = 1", "both a parameter and"),
        ("domain = [0, '1/0']", "not finite"),
        (&format!("[unknowns]\n{many}"), "at most 8"),
    ] {
        let file = format!("[problem]\nequation = \"u'' = 1\"\n{rest}");
        let error = Setup::from_toml(&file).and_then(|setup| setup.resolve()).unwrap_err();
        assert!(error.message.contains(cause), "{rest}: {error}");
    }
}
