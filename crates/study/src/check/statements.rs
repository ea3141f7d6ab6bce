//! What the comments and the name of a file state, such as `# eps = 1e-3` or `t = 0.5`.

use super::cells::{TableCell, shortened};
use super::table::NumberTable;
use layerlab_setup::{Progression, number_list};

const EPS_NAMES: [&str; 6] = ["epsilon", "varepsilon", "eps", "epsi", "ε", "ϵ"];
/// A longer text is no number.
const LONGEST_VALUE: usize = 60;

/// A value that holds from a row on.
#[derive(Clone, Copy)]
pub(super) struct StatedValue {
    pub line: usize,
    pub row: usize,
    pub value: TableCell,
}

pub(super) fn is_eps(word: &str) -> bool {
    EPS_NAMES.contains(&word.to_lowercase().as_str())
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether a line with words and numbers states something, and is no damaged line of values.
pub(super) fn is_in(line: &str) -> bool {
    line.contains(['=', ':']) || line.split(|c| !is_in_word(c)).find(|word| !word.is_empty()).is_some_and(is_eps)
}

/// A number, or a power or a fraction of numbers.
fn value(text: &str) -> Option<TableCell> {
    let formula = || match number_list(text, "ε", Progression::Geometric).ok()?[..] {
        [number] => Some(TableCell::of(number)),
        _ => None,
    };
    Some(TableCell::read(text)).filter(|cell| cell.is_number()).or_else(formula)
}

/// The value that `text` starts with, unless a formula or a list goes on after it.
pub(super) fn leading_value(text: &str) -> Option<TableCell> {
    let is_part = |c: char| c.is_numeric() || ".,eEdD+-−⁻^*/{}()".contains(c);
    let written: String = text.chars().take(LONGEST_VALUE).take_while(|&c| is_part(c)).collect();
    let has_bracket = written.contains('(');
    let written = written.trim_end_matches(|c: char| !(c.is_numeric() || c == '}' || c == ')' && has_bracket));
    let rest = text[written.len()..].trim_start();
    let after_sign = rest.trim_start_matches([',', 'x', 'e', 'E', '-', ' ']);
    let goes_on =
        rest.starts_with(['^', '*', '×', '·', '/', '\\']) || after_sign.starts_with(|c: char| c.is_ascii_digit());
    value(written).filter(|_| !goes_on)
}

/// What follows each word of `text` that `is_name` accepts, where that starts as a number does. With no `=` or `:`
/// between them, the name must be ε or the first word.
fn stated<'a>(text: &'a str, is_name: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let mut found = Vec::new();
    let mut rest = text;
    let mut before = "";
    while let Some(start) = rest.find(is_in_word) {
        let (word, after) =
            rest[start..].split_at(rest[start..].find(|c| !is_in_word(c)).unwrap_or(rest.len() - start));
        // Such as h/eps, the machine eps and the elapsed time.
        let is_other = rest[..start].trim_end().ends_with(['/', '*', '^', '·'])
            || before.eq_ignore_ascii_case("machine")
            || word.eq_ignore_ascii_case("time") && !["", "at"].contains(&before);
        if is_name(word) && !is_other {
            let written = after.trim_start_matches(|c: char| c.is_whitespace() || "=:,;|\"'$".contains(c));
            let is_joined =
                before.is_empty() || is_eps(word) || after[..after.len() - written.len()].contains(['=', ':']);
            if is_joined && written.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-') {
                found.extend(Some(written).filter(|own| own.chars().take(2).any(|c| c.is_ascii_digit())));
            }
        }
        (rest, before) = (after, word);
    }
    found
}

/// The values that the remarks give to `name`, in their order. If there is but one, it holds for all rows.
pub(super) fn all(table: &NumberTable, name: &str, is_name: &dyn Fn(&str) -> bool) -> Result<Vec<StatedValue>, String> {
    let mut all: Vec<StatedValue> = Vec::new();
    for remark in &table.remarks {
        let (line, row) = (remark.line, remark.row);
        for text in stated(&remark.text, is_name) {
            let unclear = || format!("line {line} gives {name} as `{}`, which is not one number", shortened(text));
            let value = leading_value(text).ok_or_else(unclear)?;
            match all.last() {
                Some(last) if last.value.number == value.number => {}
                Some(last) if last.row == row || all[0].row > 0 || row == table.height() => {
                    return Err(format!("line {line} gives a second {name}, and it is not clear for which values"));
                }
                _ => all.push(StatedValue { line, row, value }),
            }
        }
    }
    Ok(all)
}

/// The ε of a name such as `eps1e-3_N32.csv` or `eps_2^-4/32.txt`. A whole number may be an exponent, and is not taken.
pub(super) fn eps_in_name(name: &str) -> Option<TableCell> {
    let name = name.to_lowercase();
    let rest = EPS_NAMES.iter().find_map(|&word| {
        let (before, rest) = name.rsplit_once(word)?;
        (!before.ends_with(char::is_alphabetic)).then_some(rest.trim_start_matches(['_', '=', '-', ' ']))
    })?;
    let length = rest.bytes().take(LONGEST_VALUE).take_while(|byte| b"0123456789.e^-".contains(byte)).count();
    let read = |end: usize| match rest[..end].split_once('^') {
        Some((_, exponent)) => exponent.parse::<i16>().ok().and_then(|_| value(&rest[..end])),
        None => Some(TableCell::read(&rest[..end])).filter(|cell| cell.is_number()),
    };
    (1..=length).rev().find_map(read).filter(|cell| cell.number > 0.0 && cell.number < 1.0)
}
