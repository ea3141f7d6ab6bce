//! A whole problem as a paper displays it, taken apart: equation, conditions, domain and definitions.

/// They carry nothing of the problem. Each of the first takes an argument in braces.
const WRAPPERS: [&str; 8] =
    [r"\begin{array}", r"\begin{alignat}", r"\begin", r"\end", r"\label", r"\tag", r"\hspace", r"\vspace"];
const NOISE: [&str; 11] =
    [r"\left\{", r"\right.", r"\nonumber", r"\notag", r"\displaystyle", r"\[", r"\]", r"\left", r"\right", "$", "~"];
const SPACES: [&str; 5] = [r"\,", r"\;", r"\:", r"\!", r"\ "];
const SEPARATORS: [&str; 5] = [r"\qquad", r"\quad", ",", ";", "\n"];
const PROSE: [&str; 3] = [r"\textrm{", r"\text{", r"\mbox{"];
const LINKING_WORDS: [&str; 10] = ["in", "on", "for", "all", "with", "and", "where", "subject", "to", "if"];
const LESS: [&str; 7] = [r"\leqslant", r"\leq", r"\le", r"\ll", "<=", "≤", "≪"];
const DERIVATIVES: [&str; 10] = ["'", "′", "″", "_x", "_t", "_{x", "_{t", "partial", "prime", "diff"];
const EPS: [&str; 6] = [r"\varepsilon", r"\epsilon", "epsilon", "eps", "ε", "ϵ"];

#[derive(Debug, Default, PartialEq)]
pub struct Parts {
    /// All that is none of the following.
    pub rest: Vec<String>,
    pub conditions: Vec<String>,
    pub domain: Option<String>,
    pub end_time: Option<String>,
    /// The end of time is written as T, which may be defined later.
    names_end_time: bool,
    pub eps: Option<String>,
    /// Names with their values.
    pub parameters: Vec<(String, String)>,
}

/// Replaces each `start`, and all up to the next `}`, by what `new` makes of the text between them.
fn replace_braced(text: &str, start: &str, new: fn(&str) -> Option<&'static str>) -> String {
    let mut pieces = text.split(start);
    let mut out = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        match piece.split_once('}').and_then(|(inner, rest)| Some((new(inner)?, rest))) {
            Some((new, rest)) => out.extend([new, rest]),
            None => out.extend([start, piece]),
        }
    }
    out
}

fn without_layout(text: &str) -> String {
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
        text = replace_braced(&text, wrapper, |inner| inner.starts_with(['{', '*']).then_some(" "));
    }
    for noise in NOISE.iter().chain(&SPACES) {
        text = text.replace(noise, if SPACES.contains(noise) { " " } else { "" });
    }
    for prose in PROSE {
        let is_link = |inner: &str| inner.split_whitespace().all(|word| LINKING_WORDS.contains(&word)).then_some(",");
        text = replace_braced(&text, prose, is_link);
    }
    text
}

/// Cuts at the separators and linking words that stand in no bracket.
fn pieces(text: &str) -> Vec<&str> {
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

fn is_number(text: &str) -> bool {
    let bare = text.replace("pi", "1").replace("frac", "");
    bare.contains(|c: char| c.is_ascii_digit() || c == 'π') && !bare.contains(|c: char| c.is_ascii_alphabetic())
}

/// The ends of `(a, b)`, with any brackets.
fn interval(text: &str) -> Option<[&str; 2]> {
    let inner = text.trim().strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    inner.split_once(',').map(|(from, to)| [from.trim(), to.trim()])
}

/// The unknown is taken at a fixed place, or at the start.
fn is_condition(piece: &str) -> bool {
    let Some((left, _)) = piece.split_once('=') else { return false };
    left.match_indices('(').any(|(index, _)| {
        let follows_name = left[..index].ends_with(|c: char| c.is_alphabetic() || "'′}".contains(c));
        let place = left[index + 1..].split(')').next().unwrap_or("").replace(' ', "");
        follows_name && (place == "x,0" || is_number(place.split(',').next().unwrap_or("")))
    }) && !left.contains("''")
}

/// `b(x) = 1 + x`, or `\mu = 0.1`.
fn definition(piece: &str) -> Option<(&str, &str)> {
    let (left, value) = piece.split_once('=')?;
    let (name, arguments) = left.split_once('(').unwrap_or((left, "x)"));
    let name = name.trim_end_matches(':').trim();
    let is_name =
        !name.is_empty() && name.trim_start_matches('\\').chars().all(|c| c.is_alphanumeric() || "_{}".contains(c));
    let has_plain_arguments = arguments.chars().all(|c| "xt,): ".contains(c));
    let has_derivative = DERIVATIVES.iter().any(|mark| piece.contains(mark));
    (is_name && has_plain_arguments && !has_derivative).then_some((name, value.trim()))
}

impl Parts {
    /// `None` where a part would be lost. `starts_with_equation` keeps the first piece whatever it looks like.
    pub fn of(text: &str, starts_with_equation: bool) -> Option<Self> {
        let text = without_layout(text);
        let mut parts = Self::default();
        for (index, piece) in pieces(&text).into_iter().enumerate() {
            if index == 0 && starts_with_equation {
                parts.rest.push(piece.into());
            } else if parts.take_range(piece)? {
            } else if is_condition(piece) {
                parts.conditions.push(piece.into());
            } else if let Some((name, value)) = definition(piece) {
                if EPS.contains(&name) {
                    parts.eps = Some(value.into());
                } else if name == "T" && parts.names_end_time {
                    parts.end_time = Some(value.into());
                } else {
                    parts.parameters.push((name.replace(['\\', '{', '}'], ""), value.into()));
                }
            } else {
                parts.rest.push(piece.into());
            }
        }
        Some(parts)
    }

    /// Takes `0 < x < 1` or `x \in \Omega = (0, 1)`, and says whether the piece was of that kind.
    fn take_range(&mut self, piece: &str) -> Option<bool> {
        let chain = LESS.iter().fold(piece.to_owned(), |text, sign| text.replace(sign, "<"));
        if let [from, variable, to] = chain.split('<').map(str::trim).collect::<Vec<_>>()[..] {
            return self.take_interval(variable, [from, to]);
        }
        let piece = piece.replace(r"\in", "∈").replace(r"\times", "×");
        let (variable, set) = piece.split_once('∈').unwrap_or(("x", &piece));
        let named = set.rsplit_once('=').filter(|(name, _)| piece.contains('∈') || !name.contains('('));
        let factors: Vec<_> = named.map_or(set, |(_, set)| set).split('×').map(interval).collect();
        match factors[..] {
            [Some(ends)] => self.take_interval(variable.trim(), ends),
            [space, Some(time)] => {
                if let Some(ends) = space {
                    self.take_interval("x", ends)?;
                }
                self.take_interval("t", time)
            }
            // A set that is only named, such as Ω.
            _ => Some(piece.contains('∈') || [r"\Omega", "Ω"].contains(&piece.as_str())),
        }
    }

    fn take_interval(&mut self, variable: &str, [from, to]: [&str; 2]) -> Option<bool> {
        match variable {
            "x" => {
                let domain = format!("{from}, {to}");
                // Another interval is where a history holds, and its formula would pass for something else.
                (*self.domain.get_or_insert(domain.clone()) == domain).then_some(true)
            }
            "t" if from != "0" => None,
            "t" => {
                self.names_end_time |= to == "T";
                if is_number(to) {
                    self.end_time = Some(to.into());
                }
                Some(true)
            }
            _ => Some(EPS.contains(&variable)),
        }
    }
}
