//! `solve --value`, and the program's other flags on problems that are solved by collocation.

use std::f64::consts::PI;
use std::io::Write;
use std::process::{Command, Stdio};

const CLAMPED: &str = "eps^2*u'''' - u'' = 1, u(0) = u'(0) = u(1) = u'(1) = 0, eps = 0.01";
const STRING: &str = "-u'' = lambda*u, u(0) = u(1) = 0, unknown lambda";
const SINE: &str = r#"version = 3
[problem]
equation = "y'' + k^2*y = 0"
conditions = ["y(0) = y(1) = 0", "y'(0) = k"]
guess = "sin(2*pi*x)"
[unknowns]
k = -6
"#;

struct Printed {
    status: i32,
    output: String,
    remarks: String,
}

fn run(arguments: &[&str], input: &str) -> Printed {
    let mut command = Command::new(env!("CARGO_BIN_EXE_layerlab"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let result = child.wait_with_output().unwrap();
    let [output, remarks] = [result.stdout, result.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Printed { status: result.status.code().unwrap(), output, remarks }
}

fn solve(text: &str, flags: &[&str]) -> Printed {
    run(&[&["solve", "--text", text], flags].concat(), "")
}

/// The error of the one row of a CSV covers its distance from `truth`, and is at most `most`.
fn assert_covers(printed: &Printed, truth: f64, most: f64) {
    assert_eq!(printed.status, 0, "{}", printed.remarks);
    let ["name,value,error", row] = printed.output.lines().collect::<Vec<_>>()[..] else {
        panic!("{}", printed.output)
    };
    let numbers: Vec<f64> = row.rsplit(',').take(2).map(|cell| cell.parse().unwrap()).collect();
    assert!((numbers[1] - truth).abs() <= numbers[0] && numbers[0] <= most, "{row}, not {truth}");
}

#[test]
fn the_error_of_a_value_covers_the_truth_for_every_kind_of_problem() {
    let heat = "u_t = u_xx, u(0, t) = u(1, t) = 0, u(x, 0) = sin(pi*x), T = 0.1";
    let decayed = |t: f64| (-PI * PI * t).exp();
    let cases = [
        (CLAMPED, "u''(0)", 49.0, 1e-5),
        ("u'' = 6*u^2, u(0) = 1, u(1) = 1/4", "int(u, x, 0, 1)", 0.5, 1e-7),
        ("u'' = u, u(0) = 1, u(inf) = 0", "-u'(0)", 1.0, 1e-7),
        ("u'' = v, v'' = 0, u(0) = u(1) = v(0) = 0, v(1) = 6", "u'(1) + v(0.5)", 5.0, 1e-7),
        (heat, "u_x(0)", PI * decayed(0.1), 1e-3),
        (heat, "u_t(0.5, 0.05)", -PI * PI * decayed(0.05), 1e-2),
    ];
    for (text, formula, truth, most) in cases {
        assert_covers(&solve(text, &["--value", formula, "--format=csv"]), truth, most);
        let by_hand = solve(text, &["--value", formula, "--format=csv", "--set=cells=256", "--set=k=5"]);
        assert_covers(&by_hand, truth, 1e-2);
    }
    let keyed = "[problem]\neps = 1\ndomain = [0, 1]\na = 1\nf = 1";
    assert_covers(&run(&["solve", "-", "--value=u'(0)", "--format=csv"], keyed), 0.5_f64.tanh(), 1e-3);
}

#[test]
fn a_formula_with_no_value_leaves_the_others() {
    let printed = solve(CLAMPED, &["--value=u(2)", "--value=log(-u(0.5))", "--value=2*eps", "--format=csv"]);
    assert!(printed.output.starts_with("name,value,error\nu(2),,\nlog(-u(0.5)),,\n2*eps,0.02,"), "{}", printed.output);
    assert_eq!((printed.status, printed.remarks.matches("has no value").count()), (1, 2));

    let unread = solve(CLAMPED, &["--value=u(0.5)", "--value=u(0.5) +"]);
    assert_eq!((unread.status, &*unread.output), (1, ""));
    assert_eq!(solve(CLAMPED, &["--value=u(0.5)", "--format=svg"]).status, 1);
    assert_eq!(solve(CLAMPED, &["--value=u(0.5)", "--at=0.5"]).status, 2);
}

#[test]
fn a_formula_stays_text_in_every_format() {
    let flags = ["--value=-u_x(0.25)^2", "--value", r"\frac{u(0.5)}{2}", "--value=int(u, x, 0, 1)"];
    let output = |format: &str| solve(CLAMPED, &[&flags[..], &[format]].concat()).output;
    let csv = output("--format=csv");
    assert!(csv.contains("\n -u_x(0.25)^2,-0.06") && csv.contains("\n\"int(u, x, 0, 1)\",0.07"), "{csv}");
    let table = output("--format=table");
    assert!(table.lines().any(|line| line.contains(r"\frac{u(0.5)}{2} ") && line.contains(" 0.0600000")), "{table}");
    let latex = output("--format=latex");
    let body: String = latex.lines().filter(|line| !line.starts_with('%')).collect();
    assert!(body.contains(r"u\_x") && !body.contains(r"\frac") && !body.contains(")^2"), "{latex}");
}

/// The problem file and the arguments in the comment of a LaTeX export.
fn record(latex: &str) -> (String, Vec<&str>) {
    let lines: Vec<&str> = latex.lines().skip(1).map_while(|line| line.strip_prefix('%')).collect();
    let command = lines.iter().find_map(|line| line.strip_prefix(" # layerlab ")).unwrap();
    let words = command.split(' ').map(|word| if word == "FILE" { "-" } else { word.trim_matches('"') });
    (lines.join("\n"), words.collect())
}

#[test]
fn the_record_of_an_export_gives_it_again() {
    let commands: [&[&str]; 4] = [
        &["solve", "--text", STRING, "--set=mode=2", "--value=lambda", "--value=-u'(0)", "--estimate"],
        &["solve", "--text", CLAMPED, "--set=cells=32", "--value=u''(0)"],
        &["study", "--text", CLAMPED, "--eps=1e-2,1e-4", "--cells=16,32", "--mesh=shishkin"],
        &["study", "--text", STRING, "--set=mode=2", "--cells=16,32", "--errors=true,two-mesh"],
    ];
    for command in commands {
        let first = run(&[command, &["--format=latex"]].concat(), "");
        assert_eq!(first.status, 0, "{}", first.remarks);
        let (file, arguments) = record(&first.output);
        assert!(!arguments.contains(&"--estimate"));
        assert_eq!(run(&arguments, &file).output, first.output);
    }
}

#[test]
fn set_gives_the_mode_and_where_a_constant_starts() {
    assert_covers(&solve(STRING, &["--set=mode=3", "--value=lambda", "--format=csv"]), 9.0 * PI * PI, 1e-6);
    assert!(solve(STRING, &[]).remarks.contains("found: lambda = 9.8696044"));
    // The constant wins over the key of its name.
    let flags = ["--set=k=6", "--value=k", "--format=csv"];
    assert_covers(&run(&[&["solve", "-"], &flags[..]].concat(), SINE), 2.0 * PI, 1e-7);
    let text = "y'' + k^2*y = 0, y(0) = y(1) = 0, y'(0) = k, unknown k = -6";
    assert_covers(&solve(text, &[&flags[..], &["--set=guess=sin(2*pi*x)"]].concat()), 2.0 * PI, 1e-7);
}

#[test]
fn every_family_has_every_view_in_every_format() {
    let families = [
        CLAMPED,
        STRING,
        "f''' + f*f''/2 = 0, f(0) = f'(0) = 0, f'(inf) = 1",
        "u' = v, v' = -u, u(0) = 0, v(0) = 1, 0 < x < 10",
        "u'' = 1, u(0) = u(L) = 0, u'(L) = 1, find L",
        "u'' = 0, u(0) = u(1) = 0, jump(u, 0.5) = 1, jump(u', 0.5) = 0",
        "u_tt = u_xx, u(0, t) = u(1, t) = 0, u(x, 0) = sin(pi*x), u_t(x, 0) = 0, T = 0.25",
    ];
    for text in families {
        for view in ["surface", "heat", "slice", "mesh"] {
            for format in ["table", "csv", "latex", "svg"] {
                let Printed { status, output, remarks } = solve(text, &["--view", view, "--format", format]);
                let has_numbers = !output.is_empty() && (format == "svg" || !output.contains("NaN"));
                assert!(status == 0 && has_numbers, "{text}, {view}, {format}: {remarks}");
            }
        }
    }
    for text in &families[..4] {
        let printed = solve(text, &["--view=error", "--set=cells=32"]);
        assert!(printed.output.contains("smooth part"), "{text}: {}", printed.remarks);
    }
}

#[test]
fn a_study_refuses_a_norm_of_second_order_equations() {
    let printed = run(&["study", "--text", CLAMPED, "--norm=l2,triple"], "");
    assert!(printed.status == 1 && printed.output.is_empty() && printed.remarks.contains("take max"));
}
