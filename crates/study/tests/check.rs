//! Other people's values, measured against ours.

use layerlab_setup::{Error, Setup};
use layerlab_study::{Check, ValuesFile};

const PROBLEM: &str = include_str!("../../../tests/cases/check/problem.toml");
const BY_SCIPY: [&str; 2] =
    [include_str!("../../../tests/cases/check/64.csv"), include_str!("../../../tests/cases/check/32.csv")];
/// u = x(1 − x), and u = t·x(1 − x).
const PARABOLA: &str = "[problem]\nequation = \"-u'' = 2\"";
const IN_TIME: &str = "[problem]\nequation = 'u_t - u_xx = x*(1 - x) + 2*t'\nend_time = 2";

fn check(problem: &str, texts: &[&str]) -> Result<Check, Error> {
    let files: Vec<_> = texts.iter().map(|text| ValuesFile::new("own.csv", text.as_bytes()).unwrap()).collect();
    Check::new(&Setup::from_toml(problem).unwrap(), &files)
}

#[test]
fn the_errors_and_the_rate_of_a_script_are_found() {
    let known = BY_SCIPY.map(|text| text.lines().next().unwrap().rsplit(' ').next().unwrap().parse::<f64>().unwrap());
    let check = check(PROBLEM, &BY_SCIPY).unwrap();
    for (row, cells) in check.rows().iter().zip([32, 64]) {
        assert!((row.error / known[row.file] - 1.0).abs() < 1e-5, "{row:?}");
        assert!(row.cells == cells && !row.is_marked() && row.x > 1.0 - 3e-6, "{row:?}");
    }
    assert!((check.rate(1).unwrap() - (known[1] / known[0]).log2()).abs() < 1e-4);
}

#[test]
fn a_table_is_read_however_it_was_saved() {
    for text in [
        "0,0\n0.5,0.26\n1,0",
        "\u{feff}x,u\r\n0,0\r\n0.5,0.26\r\n1,0\r\n",
        "My results; run 3\n\nx;U(x)\n0;0\n0,5;0,26\n;\n1;0",
        "sep=;\n0;0\n0,5;2,6E-01\n1;0",
        "0 0\n0,5 0,26\n1 0",
        "\"0\",\"0\"\n\"0,5\",\"0,26\"\n\"1\",\"0\"",
        "   0.0000000e+00   0.0000000e+00\n   5.0000000e-01   2.6000000D-01\n   1.0000000e+00  −0.0000000e+00",
        "# u\tx [m]\n0\t0\n0.26\t0.5\n0\t1",
        ",x,mine\n0,0,0\n1,0.5,0.26\n2,1,0",
        "Var1,Var2\n0, 0\n0.5, 0.26\n1.0000000000000002, 0",
        "0,0.5,1\n0,0.26,0",
        "x,layer_point,offset,t,u\n0,0,0,,0\n0.5,1,-0.5,,0.26\n1,1,0,,0",
    ] {
        let check = check(PARABOLA, &[text]).expect(text);
        let row = &check.rows()[0];
        assert!((row.error - 0.01).abs() < 1e-9 && (row.x, row.cells) == (0.5, 2), "{text}: {row:?}");
    }
}

#[test]
fn times_and_the_unknowns_of_a_system_have_their_columns() {
    let system = "[problem]\nequation = \"-u'' = 2, -v'' = 4\"";
    for (problem, text, t, unknown) in [
        (IN_TIME, "0.5,0,7\n0.5,1,0.26\n0.5,2,0.5", Some(1.0), 0),
        (IN_TIME, "t,x,u\n1,0.5,0.26\n2,0.5,0.5", Some(1.0), 0),
        (IN_TIME, "0.5,0.51", Some(2.0), 0),
        (system, "0.5,0.25,0.51", None, 1),
        (system, "x,v\n0.5,0.51", None, 1),
    ] {
        let check = check(problem, &[text]).expect(text);
        let row = &check.rows()[0];
        assert!((row.error - 0.01).abs() < 1e-6 && (row.t, row.unknown) == (t, unknown), "{text}: {row:?}");
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (text, cause) in [
        ("0,0\n0,5,0,26\n1,0", "line 2 has 4 cells"),
        ("x,u\n0,0\n0,5,0,26", "line 3 has 4 cells"),
        ("0;0\n0.5;1,234\n1;0", "thousands"),
        ("0,NaN\n0.5,0.25\n1,0", "`NaN` in line 1"),
        ("x,u\nn/a,0\n0.5,0.25\n1,0", "`n/a` in line 2"),
        ("#N/A,0\n0.5,0.25\n1,0", "`#N/A` in line 1"),
        ("0,0\n#DIV/0!,0.25\n1,0", "`#DIV/0!` in line 2"),
        (",0\n0.5,0.25\n1,0", "line 1 has no value"),
        ("x,u\n0,0\n0.5,\n1,0", "line 3 has no value"),
        ("1,0,0\n2,0.5,0.25\n3,1,0", "3 columns"),
        ("x,first,second\n0,0,0", "which column is u"),
        ("0,1\n0,0\n0.5,0.25", "numbers of the columns"),
        ("0,0\n1.5,0", "outside [0, 1]"),
        ("x,t,u\n0.5,1,0.25", "stationary"),
        ("", "no line with two numbers"),
    ] {
        let error = check(PARABOLA, &[text]).expect_err(text);
        assert!(error.message.contains(cause) && error.message.starts_with("own.csv: "), "{text}: {error}");
    }
}

#[test]
fn an_error_that_rounded_places_may_explain_is_marked() {
    let check = check(PROBLEM, &["0.123456,0.123456\n0.999999,0.8\n1,0"]).unwrap();
    assert!(check.rows()[0].is_marked() && check.table().footnotes[0].contains("17 digits"));
}
