//! The equation as it was read, in MathML. This is the page's only markup from strings: it holds numbers and checked
//! names, and none of the typed text.

use super::App;
use super::dom::{Edit, by_id};
use layerlab_solver::Formula;

const U: &str = "<mi>u</mi>";
/// They start a line's piece, and yet stand between two terms.
const PLUS: &str = r#"<mo form="infix">+</mo>"#;
const MINUS: &str = r#"<mo form="infix">−</mo>"#;
const THIN: &str = r#"<mspace width="0.2em"></mspace>"#;

fn number(value: f64) -> String {
    Formula::constant(value).mathml()
}

fn bracketed(open: char, inner: &str, close: char) -> String {
    format!(r#"<mrow><mo stretchy="false">{open}</mo>{inner}<mo stretchy="false">{close}</mo></mrow>"#)
}

fn pair(first: &str, second: &str) -> String {
    format!("{first}<mo>,</mo>{second}")
}

/// A coefficient with the sign that joins it to the term before.
fn coefficient(formula: &Formula) -> String {
    let (text, mut depth) = (formula.to_string(), 0);
    let is_compound = text.char_indices().any(|(index, c)| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && index > 0 && "+-<>=!&|".contains(c) && !text[..index].ends_with(['e', '^'])
    });
    match text.as_str() {
        "1" => PLUS.into(),
        "-1" => MINUS.into(),
        _ if is_compound => format!("{PLUS}<mrow><mo>(</mo>{}<mo>)</mo></mrow>{THIN}", formula.mathml()),
        _ if text.starts_with('-') => {
            format!("{MINUS}{}{THIN}", formula.mathml().replacen(r#"<mo form="prefix">−</mo>"#, "", 1))
        }
        _ => format!("{PLUS}{}{THIN}", formula.mathml()),
    }
}

/// Separate `math` elements, since a line can break only between them.
fn fill(id: &str, pieces: &[String]) {
    let markup: String = pieces.iter().map(|piece| format!("<math><mrow>{piece}</mrow></math>")).collect();
    if by_id(id).renew(&markup) {
        by_id(id).set_inner_html(&markup);
    }
}

impl App {
    pub(super) fn show_equation(&self) {
        if self.error.is_some() {
            return;
        }
        let (problem, x) = (&self.model.problem, "<mi>x</mi>");
        let [left, right] = problem.domain.map(number);
        let is_derived = problem.exact.is_some() && self.link.setup.get("f").is_none();
        let shift = problem.acting_shift();

        let in_time = problem.end_time.map_or("", |_| "<msub><mi>u</mi><mi>t</mi></msub>");
        let mut terms =
            vec![format!("{in_time}<mo>−</mo><msup><mi>ε</mi><mn>2</mn></msup><msub>{U}<mrow>{x}{x}</mrow></msub>")];
        terms.push(format!("{}{U}", coefficient(&problem.a)));
        terms.extend(shift.map(|shift| {
            format!("{}{U}{}", coefficient(&problem.b), bracketed('(', &format!("{x}<mo>−</mo>{}", number(shift)), ')'))
        }));
        terms.push(format!(
            "<mo form=\"infix\">=</mo>{}",
            if is_derived { "<mi>f</mi>".into() } else { problem.f.mathml() }
        ));
        fill("equation", &terms);

        let value_at = |x: &str, t: &str, datum: &Formula| {
            let place = problem.end_time.map_or(x.into(), |_| pair(x, t));
            format!("{U}{}<mo>=</mo>{}", bracketed('(', &place, ')'), datum.mathml())
        };
        let (t, words) = ("<mi>t</mi>", |text: &str| format!("<mtext>{}</mtext>", text.replace(' ', "\u{a0}")));
        let times = problem.end_time.map_or(String::new(), |end| {
            format!("<mo>×</mo>{}", bracketed('(', &pair(&number(0.0), &number(end)), ']'))
        });
        let mut conditions = vec![format!("{}{}{times}", words("on "), bracketed('(', &pair(&left, &right), ')'))];
        let is_shown = |key: &str| problem.exact.is_none() || self.link.setup.get(key).is_some();
        conditions.extend(is_shown("history").then(|| match shift {
            Some(_) => format!("{U}<mo>=</mo>{}{}{x}<mo>≤</mo>{left}", problem.history.mathml(), words(" for ")),
            None => value_at(&left, t, &problem.history),
        }));
        conditions.extend(is_shown("right").then(|| value_at(&right, t, &problem.right)));
        conditions.extend(
            problem.end_time.filter(|_| is_shown("initial")).map(|_| value_at(x, &number(0.0), &problem.initial)),
        );
        conditions.extend(problem.exact.iter().map(|exact| {
            format!(
                "{}{U}<mo>=</mo>{}",
                words(if is_derived { "data derived from " } else { "exactly " }),
                exact.mathml()
            )
        }));
        fill("conditions", &conditions);
    }
}
