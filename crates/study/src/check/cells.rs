//! From the text of a table to its cells and numbers, as MATLAB, NumPy and spreadsheets write them.

/// The last so many lines decide on the separator. A title may hold any.
const TELLING_LINES: usize = 20;
/// What spreadsheets write for a value that is missing. They start as a comment does.
const FAILED_CELLS: [&str; 8] = ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#NV"];

pub(super) struct Line {
    /// Counted from 1.
    pub number: usize,
    pub cells: Vec<String>,
    pub is_comment: bool,
}

/// A finite number, with a decimal point or comma and any way to write an exponent.
pub(super) fn number(cell: &str) -> Option<f64> {
    let plain = |c: char| match c {
        ',' | '．' => '.',
        '−' | '–' => '-',
        'd' | 'D' => 'e',
        '０'..='９' => char::from_digit(c as u32 - '０' as u32, 10).unwrap_or(c),
        _ => c,
    };
    cell.trim_start_matches('\'')
        .chars()
        .map(plain)
        .collect::<String>()
        .parse()
        .ok()
        .filter(|own: &f64| own.is_finite())
}

/// The significant digits that a number is written with, and how many of them follow the decimal sign, unless it has
/// an exponent.
pub(super) fn digits(cell: &str) -> (usize, Option<usize>) {
    let mantissa = cell.split(['e', 'E', 'd', 'D']).next().unwrap_or("");
    let significant = mantissa.chars().filter(char::is_ascii_digit).skip_while(|&c| c == '0').count();
    let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    (significant, (mantissa == cell).then_some(decimals))
}

/// `None` splits at white space.
fn split(line: &str, separator: Option<char>) -> Vec<String> {
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    let cells = line.split(separates).map(|cell| cell.trim().trim_start_matches("=\"").trim_matches('"').trim());
    let mut cells: Vec<String> = cells.filter(|cell| separator.is_some() || !cell.is_empty()).map(Into::into).collect();
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// The one that gives the most lines of several numbers. A comma comes late, since it may be a decimal sign.
fn separator(lines: &[&str]) -> Option<char> {
    let telling = || lines.iter().rev().filter(|line| line.contains(|c: char| c.is_ascii_digit())).take(TELLING_LINES);
    let score = |separator: &Option<char>| {
        let is_number = |cell: &&String| number(cell).is_some() && !cell.ends_with(',') && !cell.starts_with(',');
        telling().filter(|line| split(line, *separator).iter().filter(is_number).count() > 1).count()
    };
    // Of equals, the last is taken.
    [Some(','), None, Some('|'), Some('\t'), Some(';')].into_iter().max_by_key(score).flatten()
}

/// Those that hold anything.
pub(super) fn lines(text: &str) -> Vec<Line> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']).replace("\r\n", "\n");
    let raw: Vec<&str> = text.split(['\n', '\r']).collect();
    let separator = separator(&raw);
    let line = |(index, raw): (usize, &&str)| {
        let raw = raw.trim_start_matches(' ');
        let is_failed = FAILED_CELLS.iter().any(|cell| raw.starts_with(cell));
        let bare = if is_failed { raw } else { raw.trim_start_matches(['#', '%', '`']) };
        Line { number: index + 1, cells: split(bare, separator), is_comment: bare != raw }
    };
    raw.iter().enumerate().map(line).filter(|line| !line.cells.is_empty()).collect()
}
