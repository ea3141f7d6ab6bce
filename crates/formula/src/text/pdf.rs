//! Puts back the sub- and superscripts that text loses when it is copied from a PDF, where they have one meaning.

use crate::ParseError;
use crate::syntax::{Gap, Kind, Language, SourceText, Subscript, Symbol, Token, closing, span, vocabulary};
use crate::tree::Op;

/// `u` and `xx` of `uxx`: nobody writes u·x·x so.
fn second_derivative(word: &str) -> Option<(&str, &str)> {
    let (stem, letters) = word.split_at_checked(word.len().checked_sub(2)?)?;
    (["xx", "rr", "zz"].contains(&letters) && (1..=3).contains(&stem.len()) && !stem.starts_with('D'))
        .then_some((stem, letters))
}

pub(super) fn restored(source: &SourceText, tokens: Vec<Token>) -> Result<Vec<Token>, ParseError> {
    let tokens = with_crosses(tokens);
    if !matches!(source.language, Language::Pdf | Language::Plain) {
        return Ok(tokens);
    }
    let tokens = with_subscripts(tokens);
    if source.language == Language::Pdf { with_powers(&tokens) } else { Ok(tokens) }
}

/// The letter x in `(0, 1)x(0, T]` is the sign ×.
fn with_crosses(mut tokens: Vec<Token>) -> Vec<Token> {
    for index in 1..tokens.len() {
        if tokens[index].word() == Some("x")
            && tokens[index - 1].closes()
            && closing(&tokens, index + 1).is_some_and(|end| super::sets::is_set(&tokens[index + 1..=end]))
        {
            tokens[index].kind = Kind::Symbol(Symbol::Op(Op::Mul));
        }
    }
    tokens
}

/// Beside `uxx`, `ux` and `ut` are derivatives too.
fn with_subscripts(tokens: Vec<Token>) -> Vec<Token> {
    let mut seconds: Vec<(String, String)> = Vec::new();
    for (stem, letters) in tokens.iter().filter_map(|token| second_derivative(token.word()?)).take(64) {
        let name = stem.len() - stem.trim_end_matches(|c: char| c.is_ascii_digit()).len() + 1;
        seconds.push((stem[stem.floor_char_boundary(stem.len().saturating_sub(name))..].into(), letters[..1].into()));
    }
    let mut restored = Vec::with_capacity(tokens.len());
    for token in tokens {
        let first_derivative = |word| {
            let is_derivative = |stem: &str, letter: &str| {
                seconds.iter().any(|(name, variable)| stem.ends_with(name) && (letter == variable || letter == "t"))
            };
            str::split_at_checked(word, word.len().checked_sub(1)?)
                .filter(|(stem, letter)| is_derivative(stem, letter) && !vocabulary::is_built_in(word))
        };
        match token.word().and_then(|word| second_derivative(word).or_else(|| first_derivative(word))) {
            Some((stem, letters)) => {
                let subscript = Kind::Subscript(Subscript { text: letters.into(), is_braced: true });
                restored
                    .extend([token.with(Kind::word(stem, false)), Token { gap: Gap::None, ..token.with(subscript) }]);
            }
            None => restored.push(token),
        }
    }
    restored
}

/// Whether `above` and the start of `rest` are a fraction that is usual as an exponent: 3/2, 2/3 or 3/4.
fn may_be_fraction(above: f64, rest: &[Token]) -> bool {
    let [slash, below, ..] = rest else { return false };
    let is_usual = |below: f64| below <= 4.0 && below % above != 0.0 && above % below != 0.0;
    slash.is_op(Op::Div) && slash.gap.max(below.gap) == Gap::None && below.number().is_some_and(is_usual)
}

/// `x2`, `ε2`, `(1 + x)2` and `10−3`.
fn with_powers(tokens: &[Token]) -> Result<Vec<Token>, ParseError> {
    let is_digit = |token: &Token| {
        token.gap == Gap::None && token.span.len() == 1 && token.number().is_some_and(|digit| digit >= 2.0)
    };
    let is_index = |stem: &str| {
        tokens.iter().any(|token| {
            token.word().and_then(|word| word.strip_prefix(stem)).is_some_and(|rest| rest == "0" || rest == "1")
        })
    };
    let stems: Vec<&str> =
        ["x", "t", "eps", "pi", "sin", "cos", "sech"].into_iter().filter(|stem| !is_index(stem)).collect();
    let mut restored: Vec<Token> = Vec::with_capacity(tokens.len());
    for (index, token) in tokens.iter().enumerate() {
        let tight = |kind: Kind| Token { gap: Gap::None, ..token.with(kind) };
        let hat = tight(Kind::Symbol(Symbol::Op(Op::Pow)));
        let rest = &tokens[index + 1..];
        let is_before_minus = rest.len() > 1 && rest[0].is_op(Op::Sub) && rest[0].gap.max(rest[1].gap) == Gap::None;
        let power = token.word().and_then(|word| {
            let (stem, digit) = word.split_at_checked(word.len().checked_sub(1)?)?;
            let digit = digit.parse::<f64>().ok().filter(|&digit| digit >= 2.0 && stems.contains(&stem))?;
            Some((stem, digit)).filter(|_| {
                !rest.first().is_some_and(Token::is_equals)
                    || index > 0 && !tokens[index - 1].is_punctuation() && tokens[index - 1].prose().is_none()
            })
        });
        // `x3/2` and `ε−2`: where the superscript ends, or whether there was one, is lost.
        let is_power = power.is_some() || (is_digit(token) && restored.last().is_some_and(Token::closes));
        let exponent = power.map(|(_, digit)| digit).or(token.number());
        let is_fraction = is_power && exponent.is_some_and(|above| may_be_fraction(above, rest));
        let is_base =
            token.closes() || token.word().is_some_and(vocabulary::is_built_in) || token.number() == Some(2.0);
        if is_fraction || (is_base && is_before_minus && rest[1].number().is_some()) {
            let message =
                "a superscript may have been lost here; write the power with ^, or put spaces around the sign";
            return Err(ParseError::new(span(&tokens[index..index + 3]), message));
        } else if let Some((stem, digit)) = power {
            restored.extend([token.with(Kind::word(stem, true)), hat, tight(Kind::Number(digit))]);
        } else if is_digit(token) && restored.last().is_some_and(Token::closes) {
            restored.extend([hat, token.clone()]);
        } else if is_before_minus
            && token.number() == Some(10.0)
            && rest[1].number().is_some_and(|power| power.fract() == 0.0)
        {
            restored.extend([token.clone(), hat]);
        } else if token.word().is_some_and(|word| word.ends_with('e') && word.len() <= 2)
            && rest
                .first()
                .is_some_and(|next| next.gap == Gap::None && (is_before_minus || next.opens() || next.word().is_some()))
        {
            let message = "this power of e has lost its superscript, so its end is not known; write exp(…)";
            return Err(ParseError::new(span(&tokens[index..index + 2]), message));
        } else {
            restored.push(token.clone());
        }
    }
    Ok(restored)
}
