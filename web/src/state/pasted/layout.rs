//! From a LaTeX display to its pieces, with nothing that only arranges them.

/// They carry nothing of the problem. Each of the first takes an argument in braces.
const WRAPPERS: [&str; 8] =
    [r"\begin{array}", r"\begin{alignat}", r"\begin", r"\end", r"\label", r"\tag", r"\hspace", r"\vspace"];
const NOISE: [&str; 11] =
    [r"\left\{", r"\right.", r"\nonumber", r"\notag", r"\displaystyle", r"\[", r"\]", r"\left", r"\right", "$", "~"];
const SPACES: [&str; 5] = [r"\,", r"\;", r"\:", r"\!", r"\ "];
const SEPARATORS: [&str; 5] = [r"\qquad", r"\quad", ",", ";", "\n"];
const PROSE: [&str; 3] = [r"\textrm{", r"\text{", r"\mbox{"];
const LINKING_WORDS: [&str; 10] = ["in", "on", "for", "all", "with", "and", "where", "subject", "to", "if"];

/// `= \begin{cases} a, & x < 1, \\ b, & … \end{cases}` as `= if(x < 1, a, b)`. The last row is taken for all else.
fn with_cases_as_if(text: &str) -> String {
    let mut parts = text.split(r"\begin{cases}");
    let mut out = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let Some((rows, rest)) = part.split_once(r"\end{cases}").filter(|_| out.trim_end().ends_with('=')) else {
            out.extend([r"\begin{cases}", part]);
            continue;
        };
        let bare = |cell: &str| pieces(&without_layout(cell)).join(", ");
        let rows = rows.split(r"\\").filter_map(|row| row.split_once('&'));
        let nested = |otherwise: Option<String>, (value, condition)| match otherwise {
            Some(otherwise) => Some(format!("if({}, {}, {otherwise})", bare(condition), bare(value))),
            None => Some(bare(value)),
        };
        out += &rows.collect::<Vec<_>>().into_iter().rev().fold(None, nested).unwrap_or_default();
        out += rest;
    }
    out
}

/// Replaces each `start`, and all up to the next `}`, by what `new` makes of the text between them.
fn replace_braced(text: &str, start: &str, new: fn(&str) -> Option<String>) -> String {
    let mut pieces = text.split(start);
    let mut out = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        match piece.split_once('}').and_then(|(inner, rest)| Some((new(inner)?, rest))) {
            Some((new, rest)) => out.extend([&new, rest]),
            None => out.extend([start, piece]),
        }
    }
    out
}

/// Without the words before the first formula, such as "Example 2. Consider the problem".
pub fn after_introduction(text: &str) -> &str {
    let start = ["$", r"\[", r"\begin"].iter().filter_map(|opening| text.find(opening)).min().unwrap_or(0);
    if text[..start].contains(['=', '\'']) { text } else { &text[start..] }
}

pub fn without_layout(text: &str) -> String {
    let text = &with_cases_as_if(text);
    // In LaTeX every & aligns, and a line break may have a length.
    let text = if text.contains('\\') { text.replace('&', " ") } else { text.into() };
    let mut lines = text.split(r"\\");
    let mut text = lines.next().unwrap_or("").to_owned();
    for line in lines {
        let after_length = line.strip_prefix('[').and_then(|line| line.split_once(']'));
        text.extend([",", after_length.map_or(line, |(_, rest)| rest)]);
    }
    for equals in [r"\equiv", r"\coloneqq", "≡"] {
        text = text.replace(equals, "=");
    }
    for wrapper in WRAPPERS {
        text = replace_braced(&text, wrapper, |inner| inner.starts_with(['{', '*']).then(|| " ".into()));
    }
    for noise in NOISE.iter().chain(&SPACES) {
        text = text.replace(noise, if SPACES.contains(noise) { " " } else { "" });
    }
    for prose in PROSE {
        text = replace_braced(&text, prose, |inner| match inner.split_whitespace().collect::<Vec<_>>() {
            words if words.iter().all(|word| LINKING_WORDS.contains(word)) => Some(",".into()),
            // A sentence starts a new piece, unless it goes on from a name.
            words if words.len() > 1 => Some(format!("{} {inner} ", if words[0] == "is" { "" } else { "," })),
            _ => None,
        });
    }
    text
}

/// Cuts at the separators and linking words that stand in no bracket.
pub fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut depth = 0;
    let mut start = 0;
    for (index, c) in text.char_indices() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        let rest = &text[index..];
        let word = rest.strip_prefix(' ').and_then(|rest| rest.split(' ').next());
        let separator = SEPARATORS.iter().find(|separator| rest.starts_with(**separator)).map(|own| own.len());
        let length = separator.or(word.filter(|word| LINKING_WORDS.contains(word)).map(|word| word.len() + 1));
        if let Some(length) = length
            && depth == 0
            && index >= start
        {
            pieces.push(&text[start..index]);
            start = index + length;
        }
    }
    pieces.push(&text[start..]);
    let trimmed = pieces.into_iter().map(|piece| piece.trim().trim_end_matches('.').trim_end());
    trimmed.filter(|piece| !piece.is_empty() && !["x", "t", "(x,t)", "(x, t)"].contains(piece)).collect()
}
