//! The many ways to write a derivative, each turned into one token: Leibniz's fractions, `∂ₓ`, `Δ`, `u^{(2)}`, `diff`,
//! and those of Mathematica and Julia. Primes and subscripts wait for the names, since `c_r` may be one.

use super::{Bracket, Flaw, Gap, Kind, Language, SourceText, Symbol, TextKind, Token, Word, closing, span, split};
use crate::greek;
use crate::tree::Op;

/// What is differentiated in `du/dx` has no more tokens than this, so that the search for the slash stays short.
const LONGEST_NUMERATOR: usize = 200;
/// A higher order is refused anyway.
const HIGHEST_ORDER: f64 = 16.0;
const USAGE: &str = "write diff(u, 2), diff(u, x, 2) or diff(u, t)";

/// A derivative that was found.
struct FoundDerivative {
    /// How many tokens it takes up.
    length: usize,
    /// Empty where it stands before or after what it acts on.
    operand: Vec<Token>,
    by: Result<Vec<String>, &'static str>,
    is_prefix: bool,
}

struct DerivativeFinder<'a> {
    source: &'a SourceText,
    is_name: &'a dyn Fn(&str) -> bool,
}

pub(super) fn marked(tokens: Vec<Token>, source: &SourceText, is_name: &dyn Fn(&str) -> bool) -> Vec<Token> {
    if tokens.iter().any(may_start) {
        DerivativeFinder { source, is_name }.all(&parted(tokens, is_name))
    } else {
        tokens
    }
}

/// In `d/dxu` the differential ends after its x.
fn parted(tokens: Vec<Token>, is_name: &dyn Fn(&str) -> bool) -> Vec<Token> {
    let mut parted: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        let is_below = parted.last().is_some_and(|last| last.is_op(Op::Div));
        let parts = token.word().filter(|word| is_below && !is_name(word)).and_then(|word| word.split_at_checked(2));
        match parts {
            Some((start @ ("dx" | "dt"), rest)) if rest.starts_with(char::is_alphabetic) && token.span.len() > 2 => {
                let middle = token.span.start + 2;
                parted.push(Token { span: token.span.start..middle, ..token.with(Kind::word(start, false)) });
                parted.push(Token {
                    span: middle..token.span.end,
                    gap: Gap::None,
                    ..token.with(Kind::word(rest, false))
                });
            }
            _ => parted.push(token),
        }
    }
    parted
}

fn may_start(token: &Token) -> bool {
    match &token.kind {
        Kind::Word(word) => word.text.starts_with(['d', 'D']),
        Kind::Symbol(Symbol::Partial | Symbol::Nabla | Symbol::Laplace | Symbol::Open(Bracket::Group)) => true,
        Kind::Symbol(Symbol::Op(Op::Pow)) => true,
        _ => false,
    }
}

fn order(token: &Token) -> Option<usize> {
    token.number().filter(|value| value.fract() == 0.0 && *value >= 1.0).map(|value| value.min(HIGHEST_ORDER) as usize)
}

/// `^2` or `^{2}`, and how many tokens it takes up. Where there is none, the power is 1.
fn power(tokens: &[Token]) -> Option<(usize, usize)> {
    match tokens {
        [hat, open, digit, close, ..] if hat.is_op(Op::Pow) && open.opens() && close.closes() => {
            Some((order(digit)?, 4))
        }
        [hat, digit, ..] if hat.is_op(Op::Pow) => Some((order(digit)?, 2)),
        _ => Some((1, 0)),
    }
}

pub(super) fn is_variable(name: &str) -> bool {
    (name.len() == 1 && name != "d" && name.starts_with(char::is_alphabetic)) || greek::letter(name).is_some()
}

/// A variable for each letter.
pub(crate) fn letters(text: &str) -> Vec<String> {
    text.chars().map(|letter| greek::spelled_out(&letter.to_string()).into()).collect()
}

/// The digit that a PDF leaves of a power, as in `d2u/dx2`.
fn digit(text: &str) -> Option<usize> {
    text.parse().ok().filter(|digit| (2..=8).contains(digit))
}

impl DerivativeFinder<'_> {
    fn all(&self, tokens: &[Token]) -> Vec<Token> {
        let mut marked: Vec<Token> = Vec::with_capacity(tokens.len());
        let mut at = 0;
        while at < tokens.len() {
            let rest = &tokens[at..];
            if let Some(step) = self.step(rest) {
                marked.push(step);
                at += 2;
            } else if let Some(found) = self.find(rest, marked.last()) {
                at += found.length;
                self.write(&rest[..found.length], found, &mut marked);
            } else {
                marked.push(rest[0].clone());
                at += 1;
            }
        }
        marked
    }

    /// `Δt` is the name of a step.
    fn step(&self, tokens: &[Token]) -> Option<Token> {
        let [delta, next, ..] = tokens else { return None };
        let variable = next.word().filter(|word| delta.is(Symbol::Laplace) && matches!(*word, "x" | "t"))?;
        Some(Token { span: span(&tokens[..2]), ..delta.with(Kind::word(&format!("Delta{variable}"), true)) })
    }

    fn find(&self, tokens: &[Token], before: Option<&Token>) -> Option<FoundDerivative> {
        match &tokens[0].kind {
            Kind::Symbol(Symbol::Frac) => self.fraction(tokens),
            Kind::Symbol(Symbol::Partial) => self.slashed(tokens).or_else(|| self.operator(tokens)),
            Kind::Symbol(Symbol::Laplace) => Some(prefix(1, vec![String::new(); 2])),
            Kind::Symbol(Symbol::Nabla) => {
                let (order, length) = power(&tokens[1..])?;
                let is_divergence = tokens.get(1).is_some_and(|token| token.is_op(Op::Mul));
                Some(prefix(1 + length + usize::from(is_divergence), vec![String::new(); order]))
            }
            Kind::Symbol(Symbol::Op(Op::Pow)) if self.source.layout != TextKind::Formula => {
                raised_order(tokens, before?).or_else(|| self.order_before_place(tokens, before?))
            }
            Kind::Symbol(Symbol::Period) if tokens.get(1)?.word() == Some("diff") => {
                let end = closing(tokens, 2)?;
                Some(FoundDerivative {
                    is_prefix: false,
                    by: variables(&tokens[3..end]),
                    ..prefix(end + 1, Vec::new())
                })
            }
            Kind::Word(word) if word.text.starts_with(['d', 'D']) => self.call(tokens).or_else(|| self.slashed(tokens)),
            _ => None,
        }
    }

    /// `u^(4)(0)` and `u^(4)(x, t)`. Nobody writes a power so, but for a square.
    fn order_before_place(&self, tokens: &[Token], before: &Token) -> Option<FoundDerivative> {
        let [_, open, count, close, place, ..] = tokens else { return None };
        let name = before.word().filter(|name| is_variable(name) && !(self.is_name)(name))?;
        let order = order(count).filter(|&order| order > 2 && open.opens_arguments() && close.closes())?;
        let arguments = split(&tokens[5..closing(tokens, 4)?], |token| token.is(Symbol::Comma));
        let is_place = |argument: &&[Token]| match argument {
            [only] => only.word() != Some(name),
            [sign, number] => sign.is_sign() && number.number().is_some(),
            _ => false,
        };
        let is_function = !matches!(name, "x" | "t" | "e" | "pi") && place.gap == Gap::None;
        (is_function && arguments.iter().all(is_place))
            .then(|| FoundDerivative { is_prefix: false, ..prefix(4, vec![String::new(); order]) })
    }

    fn write(&self, typed: &[Token], found: FoundDerivative, marked: &mut Vec<Token>) {
        let here = |kind: Kind, gap: Gap| Token { kind, span: span(typed), gap, zone: typed[0].zone };
        let by = match found.by {
            Ok(by) => by,
            Err(message) => return marked.push(here(Kind::Invalid(Flaw::Other(message.into())), typed[0].gap)),
        };
        // `u^{(0)}` is u.
        if by.is_empty() {
            return;
        }
        let mut operand = self.all(&found.operand);
        if operand.is_empty() {
            return marked.push(here(Kind::Derivative { by, is_prefix: found.is_prefix }, typed[0].gap));
        }
        let is_suffix = |token: &Token| {
            token.opens_arguments()
                || matches!(token.kind, Kind::Subscript(_) | Kind::Primes(_) | Kind::Derivative { .. })
        };
        let is_letter = |word: &Word| word.is_whole || word.text.trim_end_matches(char::is_numeric).len() == 1;
        let is_one_name = matches!(&operand[0].kind, Kind::Word(word) if is_letter(word))
            && super::outermost(&operand).skip(1).all(|(_, token)| is_suffix(token));
        if !is_one_name {
            operand.insert(0, here(Kind::Symbol(Symbol::Open(Bracket::Implied)), Gap::None));
            operand.push(here(Kind::Symbol(Symbol::Close(Bracket::Implied)), Gap::None));
        }
        operand[0].gap = typed[0].gap;
        operand[0].span.start = span(typed).start;
        marked.extend(operand);
        marked.push(here(Kind::Derivative { by, is_prefix: false }, Gap::None));
    }

    /// Plain text may write `Du/Dx`.
    fn after_d<'w>(&self, word: &'w str) -> Option<&'w str> {
        let is_plain = self.source.layout == TextKind::Statement && self.source.language == Language::Plain;
        word.strip_prefix('d').or(word.strip_prefix('D').filter(|_| is_plain))
    }

    /// `d^2 u`: the order, and the tokens after the power, with what was run together with the `d`.
    fn numerator(&self, tokens: &[Token]) -> Option<(usize, Vec<Token>)> {
        let first = tokens.first()?;
        let rest = if first.is(Symbol::Partial) { "" } else { self.after_d(first.word()?)? };
        if rest.is_empty() {
            let (order, length) = match tokens.get(1).and_then(order) {
                Some(order) if self.source.language != Language::Latex => (order, 1),
                _ => power(&tokens[1..])?,
            };
            return Some((order, tokens[1 + length..].to_vec()));
        }
        let order = rest.get(..1).and_then(digit);
        let name = &rest[usize::from(order.is_some())..];
        let name = (!name.is_empty()).then(|| first.with(Kind::word(name, greek::letter(name).is_some())));
        Some((order.unwrap_or(1), name.into_iter().chain(tokens[1..].iter().cloned()).collect()))
    }

    /// `dx^2` or `∂x ∂t`, up to the order `most`, and how many tokens that takes up.
    fn denominator(&self, tokens: &[Token], most: usize) -> Option<(Vec<String>, usize)> {
        let mut by = Vec::new();
        let mut at = 0;
        while by.len() < most
            && let Some((variable, order, length)) = self.differential(&tokens[at..])
        {
            by.extend(vec![variable; order]);
            at += length;
        }
        (!by.is_empty()).then_some((by, at))
    }

    /// The variable of `dx^2`, its power, and how many tokens it takes up.
    fn differential(&self, tokens: &[Token]) -> Option<(String, usize, usize)> {
        let first = tokens.first()?;
        let (word, length) = match first.word() {
            Some(word) if word != "d" => (self.after_d(word)?, 1),
            _ if first.word().is_some() || first.is(Symbol::Partial) => (tokens.get(1)?.word()?, 2),
            _ => return None,
        };
        let variable = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_product = !first.is(Symbol::Partial)
            && !matches!(variable, "x" | "t")
            && ((self.is_name)(variable) || (self.is_name)(&format!("d{word}")));
        if !is_variable(variable) || is_product {
            return None;
        }
        // MATLAB's `du/dx.^2` is a power of the derivative.
        let is_elementwise = tokens.get(length).is_some_and(|next| self.source.text.get(next.span.start) == Some(&'.'));
        let (order, raised) = if is_elementwise {
            (1, 0)
        } else if variable == word {
            power(&tokens[length..])?
        } else {
            (digit(&word[variable.len()..])?, 0)
        };
        Some((variable.into(), order, length + raised))
    }

    fn fraction(&self, tokens: &[Token]) -> Option<FoundDerivative> {
        let middle = closing(tokens, 1).unwrap_or(1);
        let end = closing(tokens, middle + 1)?;
        let (order, operand) =
            self.numerator(&unbraced(if middle == 1 { &tokens[1..2] } else { &tokens[2..middle] }, false))?;
        let below = unbraced(&tokens[middle + 2..end], true);
        let (by, length) = self.denominator(&below, usize::MAX)?;
        (length == below.len()).then(|| leibniz(end + 1, operand, order, by))
    }

    /// `du/dx` and `d/dx`.
    fn slashed(&self, tokens: &[Token]) -> Option<FoundDerivative> {
        let near = &tokens[..tokens.len().min(LONGEST_NUMERATOR)];
        let is_part = |(index, token): &(usize, &Token)| match &token.kind {
            _ if *index == 0 => true,
            _ if token.gap >= Gap::Line => false,
            // In `d du/dx` the first d is a factor.
            Kind::Word(word) => !word.text.starts_with('d') || word.is_whole,
            Kind::Number(_) | Kind::Subscript(_) | Kind::Symbol(Symbol::Open(_)) => true,
            _ => *index == 1 && token.is_op(Op::Pow) && tokens[0].word().is_none_or(|word| word.len() == 1),
        };
        let (slash, _) =
            super::outermost(near).find(|item| !is_part(item)).filter(|(_, token)| token.is_op(Op::Div))?;
        let (order, operand) = self.numerator(&tokens[..slash])?;
        let (by, length) = self.denominator(&tokens[slash + 1..], order)?;
        Some(leibniz(slash + 1 + length, operand, order, by))
    }

    /// `∂_x`, `\partial_x^2` and `\partial^2_{xx}`.
    fn operator(&self, tokens: &[Token]) -> Option<FoundDerivative> {
        let (before, at) = power(&tokens[1..])?;
        let token = tokens.get(1 + at)?;
        let Kind::Subscript(subscript) = &token.kind else { return None };
        // In `∂_xu` only the first letter is the subscript.
        let first = subscript.text.chars().next()?;
        let is_variable = |c: char| subscript.is_braced || c == first || "xt".contains(c);
        let (by, rest) =
            subscript.text.split_at(subscript.text.find(|c| !is_variable(c)).unwrap_or(subscript.text.len()));
        let (after, length) = if rest.is_empty() { power(&tokens[2 + at..])? } else { (1, 0) };
        let by = match (&letters(by)[..], before.max(after)) {
            ([only], power) => vec![only.clone(); power],
            (all, power) if power == 1 || power == all.len() => all.to_vec(),
            _ => return None,
        };
        let operand = if rest.is_empty() { Vec::new() } else { vec![token.with(Kind::word(rest, false))] };
        Some(FoundDerivative { operand, ..prefix(2 + at + length, by) })
    }

    /// `diff(u, 2)`, `D[u[x], x]`, `Derivative[2][u]` and `Dxx(u)`.
    fn call(&self, tokens: &[Token]) -> Option<FoundDerivative> {
        let name = tokens[0].word().filter(|name| !(self.is_name)(name))?;
        let end = closing(tokens, 1).filter(|_| tokens[1].gap == Gap::None)?;
        let arguments = &tokens[2..end];
        let found =
            |operand: &[Token], by| FoundDerivative { operand: operand.to_vec(), by, ..prefix(end + 1, Vec::new()) };
        match (name, tokens[1].symbol()?) {
            ("diff" | "Derivative", Symbol::Open(Bracket::Round)) | ("D", Symbol::Open(Bracket::Square)) => {
                let operand = split(arguments, |token| token.is(Symbol::Comma))[0];
                Some(found(
                    operand,
                    if operand.is_empty() { Err(USAGE) } else { variables(&arguments[operand.len()..]) },
                ))
            }
            ("Derivative", Symbol::Open(Bracket::Square)) => {
                let last = closing(tokens, end + 1)?;
                let by = Ok(match arguments {
                    [count] => vec![String::new(); order(count)?],
                    // The orders go with the arguments, of which one is t.
                    [first, _, second] => {
                        let places =
                            split(&tokens[last + 2..closing(tokens, last + 1)?], |token| token.is(Symbol::Comma));
                        let is = |index: usize, name: &str| {
                            places.get(index).is_some_and(|place| place.len() == 1 && place[0].word() == Some(name))
                        };
                        let [space, time] = if is(0, "t") || is(1, "x") { [second, first] } else { [first, second] };
                        let [space, time] =
                            [space, time].map(|count| order(count).or((count.number() == Some(0.0)).then_some(0)));
                        Some([vec![String::new(); space?], vec!["t".into(); time?]].concat())
                            .filter(|by| !by.is_empty())?
                    }
                    _ => return None,
                });
                Some(FoundDerivative { length: last + 1, ..found(&tokens[end + 2..last], by) })
            }
            (_, Symbol::Open(Bracket::Round)) if self.source.language == Language::Julia => {
                let by = letters(name.strip_prefix('D')?);
                (!by.is_empty() && by.iter().all(|variable| *variable == by[0] && is_variable(variable)))
                    .then(|| found(arguments, Ok(by)))
            }
            _ => None,
        }
    }
}

/// Without the braces of MathType's `{{d^2}u}` and `{d{x^2}}`: those at the start, or else `all` but an exponent's.
fn unbraced(tokens: &[Token], all: bool) -> Vec<Token> {
    let mut is_dropped = vec![false; tokens.len()];
    for opening in 0..tokens.len().min(16) {
        let is_leading = is_dropped[..opening].iter().all(|&own| own);
        if tokens[opening].is(Symbol::Open(Bracket::Group))
            && (is_leading || (all && !tokens[opening - 1].is_op(Op::Pow)))
            && let Some(end) = closing(tokens, opening)
        {
            (is_dropped[opening], is_dropped[end]) = (true, true);
        }
    }
    super::brackets::without(tokens.to_vec(), &is_dropped)
}

fn prefix(length: usize, by: Vec<String>) -> FoundDerivative {
    FoundDerivative { length, operand: Vec::new(), by: Ok(by), is_prefix: true }
}

fn leibniz(length: usize, operand: Vec<Token>, order: usize, by: Vec<String>) -> FoundDerivative {
    let uneven = "this derivative has different orders above and below; write d^2u/dx^2";
    FoundDerivative { length, operand, by: if by.len() == order { Ok(by) } else { Err(uneven) }, is_prefix: true }
}

/// `u^{(4)}` and `u^{iv}`.
fn raised_order(tokens: &[Token], before: &Token) -> Option<FoundDerivative> {
    let end = closing(tokens, 1).filter(|_| tokens[1].is(Symbol::Open(Bracket::Group)))?;
    let raised = &tokens[2..end];
    let order = match super::inside(raised).unwrap_or(raised) {
        [count] if count.word().is_some_and(|word| word.eq_ignore_ascii_case("iv")) => 4,
        [count] if raised[0].is(Symbol::Open(Bracket::Round)) => {
            order(count).or((count.number() == Some(0.0)).then_some(0))?
        }
        _ => return None,
    };
    let is_constant = before.number().is_some() || before.word() == Some("e");
    (!is_constant).then(|| FoundDerivative { is_prefix: false, ..prefix(end + 1, vec![String::new(); order]) })
}

/// What follows the operand of `diff`: `2`, or `x, x`, or `{x, 2}`.
fn variables(tokens: &[Token]) -> Result<Vec<String>, &'static str> {
    let mut by: Vec<String> = Vec::new();
    // MATLAB's `diff(u, 2)` does not name the variable.
    let mut may_be_order = true;
    for token in tokens.iter().filter(|token| !token.is(Symbol::Comma) && !token.opens() && !token.closes()) {
        match (token.word(), order(token)) {
            (Some(word), _) if is_variable(word) => by.push(word.into()),
            (_, Some(order)) if may_be_order => {
                let last = by.pop().unwrap_or_default();
                by.extend(vec![last; order]);
            }
            _ => return Err(USAGE),
        }
        may_be_order = token.word().is_some();
    }
    Ok(if by.is_empty() { vec![String::new()] } else { by })
}
