//! Gives each word its meaning.

use super::COMPLEX;
use super::run::WordRun;
use crate::ParseError;
use crate::greek::spelled_out;
use crate::names::{CallForm, Meaning, Names, euler};
use crate::scope::LONGEST_NAME;
use crate::special::SpecialFamily;
use crate::syntax::{Bracket, Gap, Kind, Language, SourceText, Symbol, Token, Zone, integrals, span};
use crate::tree::Op;
use crate::variables::Variable;

pub(super) struct Resolver<'a> {
    pub source: &'a SourceText,
    pub names: &'a Names<'a>,
    pub remarks: &'a mut Vec<String>,
}

impl Resolver<'_> {
    pub fn all(&mut self, tokens: &[Token]) -> Result<Vec<Token>, ParseError> {
        let mut resolved = Vec::with_capacity(tokens.len() + 1);
        let mut cases = 0;
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            cases +=
                i32::from(token.is(Symbol::Open(Bracket::Cases))) - i32::from(token.is(Symbol::Close(Bracket::Cases)));
            if let Some(kind) = word_of_case(&tokens[at..]).filter(|_| cases > 0) {
                resolved.push(token.with(kind));
            } else if let Some((bound, variable)) = integrals::binding(tokens, at) {
                if self.names.dummy.is_some() {
                    return Err(ParseError::new(
                        token.span.clone(),
                        "an integral within an integral is not solved yet",
                    ));
                }
                let names = Names { dummy: Some(variable.into()), ..self.names.clone() };
                resolved.extend_from_slice(&tokens[at..bound.start]);
                at = bound.end - 1;
                resolved.extend(
                    Resolver { source: self.source, names: &names, remarks: self.remarks }.all(&tokens[bound])?,
                );
            } else if token.word().is_some() {
                at += self.word(&tokens[at..], &mut resolved)? - 1;
            } else if let Some(kind) = self.other(token)? {
                resolved.push(token.with(kind));
            }
            at += 1;
        }
        self.check_both_cases_of_t(&resolved)?;
        self.check_both_shapes(tokens)?;
        Ok(resolved)
    }

    fn other(&self, token: &Token) -> Result<Option<Kind>, ParseError> {
        let refuse = |message: String| Err(ParseError::new(token.span.clone(), message));
        let variables = &self.names.variables;
        Ok(Some(match &token.kind {
            Kind::Invalid(flaw) => return refuse(flaw.to_string()),
            Kind::Subscript(subscript) if spelled_out(&subscript.text) == "eps" => return Ok(None),
            Kind::Subscript(subscript) => match variables.of_subscript(&subscript.text) {
                Some(orders) => Kind::Postfix(orders),
                None => return refuse(format!("this subscript is no derivative: the variables are {variables}")),
            },
            Kind::Derivative { by, is_prefix } => match variables.orders(by) {
                Some(orders) if *is_prefix => Kind::Prefix(orders),
                Some(orders) => Kind::Postfix(orders),
                None => return refuse(format!("this is a derivative by another variable than {variables}")),
            },
            Kind::Symbol(Symbol::Partial) => {
                return refuse("write a derivative as \\partial_x u or \\frac{\\partial u}{\\partial x}".into());
            }
            Kind::Symbol(Symbol::Infinity) => Kind::Number(f64::INFINITY),
            kind => kind.clone(),
        }))
    }

    /// Resolves the run that `tokens` start with, and tells how many of them that takes up.
    fn word(&mut self, tokens: &[Token], resolved: &mut Vec<Token>) -> Result<usize, ParseError> {
        let first = &tokens[0];
        let is_single = !matches!(tokens.get(1), Some(Token { kind: Kind::Subscript(_), .. }));
        if is_single && let Some(meaning) = first.word().and_then(|word| self.names.unfolded(word)) {
            resolved.push(first.with(self.ready(Kind::Known(meaning), first)?));
            return Ok(1);
        }
        let Some(run) = WordRun::new(tokens) else { return Ok(1) };
        let whole = Token { span: span(run.tokens), ..first.clone() };
        self.check_lost_subscript(&run)?;
        let Some(pieces) = run.split(self.names) else {
            resolved.push(whole.with(self.new_word(&run)?));
            return Ok(run.tokens.len());
        };
        let is_typed_so = run.text.is_ascii() && whole.span.len() == run.text.len();
        let mut at = 0;
        for (length, kind) in pieces {
            let start = whole.span.start + at;
            let span = if is_typed_so { start..start + length } else { whole.span.clone() };
            let piece = Token { span, gap: if at == 0 { whole.gap } else { Gap::None }, ..whole.clone() };
            if let Some(kind) = kind {
                self.remark_on_case(&run.text[at..at + length], &kind);
                resolved.push(piece.with(self.ready(kind, &piece)?));
            }
            at += length;
        }
        Ok(run.tokens.len())
    }

    /// Fails for a name whose definition has to be read first.
    fn ready(&self, kind: Kind, token: &Token) -> Result<Kind, ParseError> {
        let Kind::Known(Meaning::Pending(name)) = kind else { return Ok(kind) };
        let error = ParseError::new(token.span.clone(), format!("the definition of {name} depends on itself"));
        Err(ParseError { missing: Some(name.to_string()), ..error })
    }

    fn remark_on_case(&mut self, typed: &str, kind: &Kind) {
        let meant = match kind {
            Kind::Known(Meaning::Constant(name, _)) if **name != *"pi" => name,
            Kind::Known(Meaning::Defined(definition)) => &*definition.name,
            Kind::Known(Meaning::Variable(variable)) => self.names.variables.name(*variable),
            _ => return,
        };
        let is_euler = meant == "e" && matches!(self.source.language, Language::Python | Language::Mathematica);
        if typed != meant && typed.eq_ignore_ascii_case(meant) && !is_euler {
            self.remarks.push(format!("{typed} is read as {meant}. With version = 3 it is a name of its own."));
        }
    }

    fn check_lost_subscript(&self, run: &WordRun) -> Result<(), ParseError> {
        for unknown in &self.names.unknowns {
            if let Some(letters) = run.text.strip_prefix(&**unknown)
                && self.names.variables.of_subscript(letters).is_some()
                && self.names.exact(&run.text).is_none()
                && !run.is_braced_from(unknown.len())
            {
                let [derivative, product] = ["_", "*"].map(|sign| format!("{unknown}{sign}{letters}"));
                return Err(self.source.ambiguous(span(run.tokens), &derivative, &product));
            }
        }
        Ok(())
    }

    /// Words that no parameter, and no product of parameters, has taken.
    fn new_word(&self, run: &WordRun) -> Result<Kind, ParseError> {
        let is_called = run.is_before(Token::opens);
        let is_code = matches!(self.source.language, Language::Python | Language::Mathematica);
        let meaning = match &*run.text {
            "E" if is_code => Some(euler()),
            "True" | "true" => return Ok(Kind::Number(1.0)),
            "Rational" if is_called => Some(Meaning::Form(CallForm::Ratio)),
            "Piecewise" | "piecewise" if is_called => Some(Meaning::Form(CallForm::Piecewise)),
            "UnitStep" | "HeavisideTheta" => self.names.lookup("heaviside"),
            word if is_word_for_infinity(word) => return Ok(Kind::Number(f64::INFINITY)),
            word if integrals::is_word_for_integral(word) && is_called => {
                return Err(ParseError::new(span(run.tokens), integrals::USAGE));
            }
            word if is_word_for_dirac(word) && self.is_point_source(run) => Some(Meaning::Form(CallForm::Dirac)),
            "jump" if is_called => Some(Meaning::Form(CallForm::Jump)),
            "periodic" | "Periodic" => Some(Meaning::Periodic),
            "gamma" if run.whole > 0 => None,
            // Bi is also the Biot number.
            "Bi" | "bi" | "ai" if run.whole == 0 && !self.mentions("airy") => None,
            word if is_called => {
                SpecialFamily::named(word).map(|family| Meaning::Special(family, None)).or_else(|| self.bessel(word))
            }
            _ => None,
        };
        meaning.map(Kind::Known).ok_or_else(|| self.unknown(run))
    }

    /// In δ(1 − u) and δ(1 + x) the δ is a factor that has no value yet. A point source starts as δ(x or δ(2x does.
    fn is_point_source(&self, run: &WordRun) -> bool {
        let Some(argument) = run.argument() else { return false };
        let meaning = |token: &Token| self.names.lookup(token.word()?);
        let is_variable = |token| matches!(meaning(token), Some(Meaning::Variable(_) | Meaning::Dummy(_)));
        let first = argument.iter().find(|token| token.number().is_none() && !token.is_op(Op::Mul));
        run.text != "delta"
            || (first.is_some_and(is_variable)
                && !argument.iter().any(|token| matches!(meaning(token), Some(Meaning::Unknown(_)))))
    }

    fn mentions(&self, word: &str) -> bool {
        self.source.text.iter().collect::<String>().to_lowercase().contains(word)
    }

    /// `J_0`; and its kin, whose letters have many other uses, where the text speaks of Bessel.
    fn bessel(&self, word: &str) -> Option<Meaning> {
        let (letter, order) = word.split_once('_')?;
        let family =
            SpecialFamily::named(&format!("bessel{letter}")).filter(|_| letter.contains(char::is_uppercase))?;
        let order = order.parse::<u8>().ok()?;
        (family == SpecialFamily::J || self.mentions("bessel")).then_some(Meaning::Special(family, Some(order.into())))
    }

    fn unknown(&self, run: &WordRun) -> ParseError {
        let (word, _) = run.new_name(self.names);
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &word[stem.len()..];
        let is_power = run.tokens.len() == 1
            && !digits.is_empty()
            && self.names.lookup(stem).is_some_and(|meaning| meaning.is_name());
        let suggestion = self.names.nearest(&word).filter(|_| !is_power).map(String::from);
        let mend = if is_power {
            format!("write {stem}^{digits} or {digits}*{stem}")
        } else if let Some(name) = &suggestion {
            format!("did you mean {name}?")
        } else {
            let known: Vec<String> =
                [self.names.variables.to_string()].into_iter().chain(self.names.listed().map(String::from)).collect();
            format!("use {}, or add it as a parameter", known.join(", "))
        };
        let shown: String = word.chars().take(2 * LONGEST_NAME).collect();
        let error = ParseError::new(span(run.tokens), format!("`{shown}` is not a known name; {mend}"));
        let is_command = run.whole > 0
            && self.source.text.get(run.tokens[0].span.start) == Some(&'\\')
            && run.tokens[0].span.len() == run.whole + 1;
        let is_name = !is_command || crate::greek::letter(&run.text[..run.whole]).is_some();
        let is_slip = (is_power
            && matches!(self.names.lookup(stem), Some(Meaning::Variable(_) | Meaning::Constant(..))))
            || (word.len() > 2
                && run.whole == 0
                && run.is_before(|next| next.opens() && next.gap == Gap::None)
                && self.names.nearest(&word).is_some());
        let missing = (is_name && !is_slip).then(|| self.missing(run, word));
        match missing.as_deref() {
            Some(unit @ ("i" | "im")) => {
                ParseError::new(error.span, format!("{COMPLEX}; if {unit} is real, give its value"))
            }
            _ => ParseError { suggestion, missing, ..error },
        }
    }

    /// Of `bu` and `kx` only the first letter is new.
    fn missing(&self, run: &WordRun, word: String) -> String {
        let stem = run.tokens[0].word().unwrap_or_default();
        let is_short = run.whole == 0 && (2..=3).contains(&stem.len()) && stem.bytes().all(|c| c.is_ascii_alphabetic());
        if !is_short || crate::syntax::vocabulary::is_built_in(stem) {
            return word;
        }
        let meanings: Vec<(&str, Option<Meaning>)> =
            (0..stem.len()).map(|at| (&stem[at..=at], self.names.exact(&stem[at..=at]))).collect();
        let ends_with_unknown =
            self.names.unknowns.iter().any(|unknown| {
                word.len() > unknown.len() && word.replace('_', "").ends_with(&unknown.replace('_', ""))
            });
        let is_product = ends_with_unknown
            || meanings.iter().any(|(_, meaning)| matches!(meaning, Some(Meaning::Variable(_) | Meaning::Unknown(_))));
        match meanings.iter().find(|(_, meaning)| meaning.is_none()) {
            Some((letter, _)) if is_product && (stem.len() == 2 || self.source.language == Language::Latex) => {
                (*letter).into()
            }
            _ => word,
        }
    }

    /// A text may mix `\epsilon` and `\varepsilon`, but within one formula they may be two names.
    fn check_both_shapes(&self, tokens: &[Token]) -> Result<(), ParseError> {
        if !self.names.scope.is_strict || self.source.language != Language::Latex {
            return Ok(());
        }
        for name in ["eps", "phi", "theta", "rho"] {
            let is_variant = |token: &&Token| self.source.text[token.span.start..].starts_with(&['\\', 'v', 'a', 'r']);
            let mut all =
                tokens.iter().filter(|token| token.word() == Some(name) && self.source.text[token.span.start] == '\\');
            if let Some(first) = all.next()
                && let Some(other) = all.find(|other| is_variant(other) != is_variant(&first))
            {
                return Err(ParseError::new(
                    other.span.clone(),
                    format!("both shapes of this letter are read as {name}; use one, or another letter"),
                ));
            }
        }
        Ok(())
    }

    /// Without strict names `T` is read as `t`, but beside a `t` it more likely means the end time.
    fn check_both_cases_of_t(&self, resolved: &[Token]) -> Result<(), ParseError> {
        let written = |c: char| {
            let is_time = |token: &&Token| matches!(token.kind, Kind::Known(Meaning::Variable(Variable::Time)));
            resolved.iter().filter(is_time).find(|token| self.source.text.get(token.span.start) == Some(&c))
        };
        match written('T').filter(|_| written('t').is_some()) {
            Some(capital) => Err(ParseError::new(
                capital.span.clone(),
                "T can mean the time t or the end time; write t, or add T as a parameter",
            )),
            None => Ok(()),
        }
    }
}

/// The words between a value and its range, in a row of `cases`.
fn word_of_case(tokens: &[Token]) -> Option<Kind> {
    let word = tokens[0].word().or(tokens[0].prose())?;
    let is_call =
        tokens[0].zone != Zone::Text && tokens.get(1).is_some_and(|next| next.opens() && next.gap == Gap::None);
    match word {
        "and" => Some(Kind::Symbol(Symbol::Op(Op::And))),
        "or" => Some(Kind::Symbol(Symbol::Op(Op::Or))),
        "if" | "for" | "when" | "otherwise" | "else" | "elsewhere" if !is_call => Some(Kind::Prose(word.into())),
        _ => None,
    }
}

pub(crate) fn is_word_for_infinity(word: &str) -> bool {
    matches!(word, "inf" | "Inf" | "infty" | "infinity" | "Infinity" | "oo")
}

pub(crate) fn is_word_for_dirac(word: &str) -> bool {
    matches!(word, "dirac" | "Dirac" | "DiracDelta" | "delta")
}
