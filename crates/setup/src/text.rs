//! Numbers, lists and words as people write them.

/// The most characters of a user's text that a message repeats.
const LONGEST_QUOTE: usize = 60;
/// The most characters of a word that are compared, since the cost grows with the product of the lengths.
const LONGEST_COMPARED: usize = 40;

/// The shortest text that reads back as `value`.
pub fn number_text(value: f64) -> String {
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// `value` to at most `digits` significant digits.
pub fn rounded_text(value: f64, digits: usize) -> String {
    number_text(format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value))
}

/// `value` for a sentence: three digits, and a true minus sign.
pub(crate) fn short_text(value: f64) -> String {
    rounded_text(value + 0.0, 3).replacen('-', "−", usize::from(value < 0.0))
}

/// The items between those commas and semicolons that no bracket encloses.
/// Serves the program and the page only.
#[doc(hidden)]
pub fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0_i32;
    let is_separator = |c: char| {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        depth == 0 && matches!(c, ',' | ';')
    };
    text.split(is_separator).map(str::trim).collect()
}

/// A key or word without its case, accents, spaces and dashes: "Bakhvalov–S" is "bakhvalovs".
pub(crate) fn folded(word: &str) -> String {
    let plain = |c: char| if matches!(c, 'á' | 'à' | 'â') { 'a' } else { c };
    word.chars().flat_map(char::to_lowercase).map(plain).filter(|c| c.is_alphanumeric()).collect()
}

/// The one of `known` that `word` is most like.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word: String = folded(word).chars().take(LONGEST_COMPARED).collect();
    let likeness = |other: &str| {
        let other = folded(other);
        strsim::normalized_damerau_levenshtein(&word, &other) + strsim::jaro_winkler(&word, &other)
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or("")
}

/// A user's text for a message: short, and on one line.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(LONGEST_QUOTE).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let is_cut = text.chars().nth(LONGEST_QUOTE).is_some();
    format!("`{short}{}`", if is_cut { "…" } else { "" })
}
