//! `--value`: formulas of a solution, each with its error.

use layerlab_setup::{Answer, QuantityFormula, SetupError, held_text, number_text};
use layerlab_study::Sheet;

/// A line for each formula, and why some have no value. CSV has all digits, and a table those that hold.
pub fn values(
    answer: &Answer,
    formulas: &[QuantityFormula],
    is_csv: bool,
) -> Result<(Sheet, Vec<SetupError>), SetupError> {
    let (solution, mut failures) = (answer.solution()?, Vec::new());
    let line = |formula: &QuantityFormula| {
        let text = formula.text().replace(char::is_control, " ");
        let name = if is_csv { csv_cell(&text) } else { text };
        match formula.of(&solution, &answer.estimate) {
            Ok(own) if is_csv => vec![name, number_text(own.value), format!("{:e}", own.error)],
            Ok(own) if own.error.is_finite() => {
                vec![name, held_text(own.value, own.error), format!("{:.1e}", own.error)]
            }
            Ok(own) => vec![name, held_text(own.value, own.error), "not known".into()],
            Err(error) => {
                failures.push(error);
                vec![name, String::new(), String::new()]
            }
        }
    };
    let lines = formulas.iter().map(line).collect();
    Ok((Sheet::new("Values of the computed solution", &["name", "value", "error"], lines), failures))
}

/// A spreadsheet would take a cell that starts with a sign for a formula of its own, so that gets a space first.
fn csv_cell(text: &str) -> String {
    let text = if text.starts_with(['=', '+', '-', '@']) { format!(" {text}") } else { text.into() };
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
