//! LaTeX's commands and environments.

use super::lexer::{Lexer, OpenGroup};
use super::{Bracket, Gap, Kind, Symbol, Zone, vocabulary};
use crate::greek;
use crate::tree::Op;

/// Commands that change only how something looks.
const SILENT: &str = "big bigl bigr bigm Big Bigl Bigr Bigm bigg biggl biggr Bigg Biggl Biggr middle displaystyle \
    textstyle scriptstyle rm it bf em cal sf tt nonumber notag limits noindent centering small large Large \
    footnotesize normalsize allowdisplaybreaks protect relax smallskip medskip bigskip hline mathstrut strut tp";
/// Commands whose argument says nothing of the problem.
const TAGS: &str = "label tag ref eqref cref Cref autoref cite citep citet index phantom hphantom vphantom vspace \
    color textcolor url section subsection subsubsection paragraph chapter";
const MATH_FONTS: &str = "mathcal mathscr mathbf vec boldsymbol bm mathsf mathfrak mathnormal boxed ensuremath mathop";
const TEXT_FONTS: &str = "text textrm textnormal textup mbox hbox mathrm operatorname mathit textit textbf emph \
    texttt textsf textsc underline footnote qq intertext shortintertext";
const DISPLAYS: &str = "equation align alignat eqnarray gather multline flalign displaymath math dmath IEEEeqnarray \
    numcases subnumcases empheq";
/// Environments within a display that only align its rows.
const ALIGNMENTS: &str = "aligned alignedat split gathered array matrix multlined";
/// Environments whose first argument lays out their columns.
const WITH_COLUMNS: &str = "array alignat alignedat IEEEeqnarray numcases subnumcases empheq tabular";

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|own| own == name)
}

fn symbol(command: &str) -> Option<Symbol> {
    Some(match command {
        "sqrt" => Symbol::Root,
        "cdot" | "times" | "ast" => Symbol::Op(Op::Mul),
        "div" => Symbol::Op(Op::Div),
        "lt" => Symbol::Op(Op::Less),
        "gt" => Symbol::Op(Op::Greater),
        "le" | "leq" | "leqslant" | "leqq" => Symbol::Op(Op::LessEqual),
        "ge" | "geq" | "geqslant" | "geqq" => Symbol::Op(Op::GreaterEqual),
        "ne" | "neq" => Symbol::Op(Op::Unequal),
        "land" | "wedge" => Symbol::Op(Op::And),
        "lor" | "vee" => Symbol::Op(Op::Or),
        "vert" | "lvert" | "rvert" | "mid" => Symbol::Bar,
        "lbrace" => Symbol::Open(Bracket::Set),
        "rbrace" => Symbol::Close(Bracket::Set),
        "lbrack" => Symbol::Open(Bracket::Square),
        "rbrack" => Symbol::Close(Bracket::Square),
        "equiv" | "coloneqq" | "coloneq" | "eqqcolon" | "triangleq" => Symbol::Defines,
        "in" => Symbol::In,
        "to" | "rightarrow" | "longrightarrow" => Symbol::Tends,
        "ll" | "gg" | "subset" | "subseteq" => Symbol::Remarks,
        "cup" => Symbol::Union,
        "pm" => Symbol::PlusMinus,
        "colon" => Symbol::Colon,
        "partial" => Symbol::Partial,
        "nabla" => Symbol::Nabla,
        "Delta" | "triangle" => Symbol::Laplace,
        "infty" => Symbol::Infinity,
        "int" => Symbol::Integral,
        _ => return None,
    })
}

impl Lexer<'_> {
    pub(super) fn command(&mut self) {
        let start = self.at;
        self.at += 1;
        let command = self.take_while(|c| c.is_ascii_alphabetic());
        if let Some(symbol) = symbol(&command) {
            return self.push_symbol(start, symbol);
        }
        match command.as_str() {
            "" => self.escaped(start),
            "left" => self.left(),
            "right" => self.right(start),
            "begin" | "end" => self.environment(start, command == "begin"),
            "frac" | "dfrac" | "tfrac" | "cfrac" => self.fraction(start),
            "prime" => self.push_primes(start, 1),
            "dot" | "ddot" => {
                self.push(start, Kind::Derivative { by: vec!["t".into(); command.len() - 2], is_prefix: true });
            }
            "quad" | "qquad" | "forall" | "hfill" | "enspace" | "eqno" => self.widen(Gap::Wide),
            "hspace" | "mspace" => {
                self.argument();
                self.widen(Gap::Wide);
            }
            "space" | "thinspace" | "medspace" | "thickspace" => self.widen(Gap::Thin),
            "dd" | "rmd" | "ud" | "dif" | "diff" if self.is_statement() => self.push(start, Kind::word("d", true)),
            "dv" | "pdv" | "od" | "pd" | "odv" if self.is_statement() => self.derivative(start),
            "newcommand" | "renewcommand" | "def" => {
                self.invalid(start, "macros are not read; write out what they stand for")
            }
            "mp" => self.minus_plus(start),
            "lfloor" | "lceil" => {
                self.push(start, Kind::word(&command[1..], true));
                self.push_symbol(start, Symbol::Open(Bracket::Round));
            }
            "rfloor" | "rceil" => self.push_symbol(start, Symbol::Close(Bracket::Round)),
            "over" => self.over(start),
            "newline" | "cr" => self.widen(Gap::Row),
            "item" | "par" => {
                self.option();
                self.widen(Gap::Break);
            }
            "bar" | "overline" | "hat" | "widehat" | "tilde" | "widetilde" | "mathbb" => self.accent(start, &command),
            name if is_among(SILENT, name) => {}
            name if is_among(TAGS, name) => {
                self.option();
                self.argument();
                self.source.passed.push(start..self.at);
            }
            name if is_among(MATH_FONTS, name) => self.font(self.zone),
            name if is_among(TEXT_FONTS, name) => self.upright(start, name),
            "dots" | "ldots" | "cdots" => self.push(start, Kind::word("…", true)),
            // An author's own macro, between the formulas.
            name if self.is_between_formulas()
                && !vocabulary::is_built_in(name)
                && !matches!(name, "min" | "max" | "lim") =>
            {
                self.source.passed.push(start..self.at);
                self.font(Zone::Text);
            }
            name => self.push(start, Kind::word(&greek::spelled_out(name), true)),
        }
    }

    fn is_between_formulas(&self) -> bool {
        let is_apart = self.gap >= Gap::Line
            || self
                .tokens
                .last()
                .is_none_or(|last| last.is_punctuation() || last.word().is_some_and(|word| word.len() > 2));
        let is_delimited =
            || self.text.contains(&'$') || self.text.windows(2).any(|pair| pair == ['\\', '['] || pair == ['\\', '(']);
        self.is_statement() && self.zone == Zone::Open && is_apart && is_delimited()
    }

    fn escaped(&mut self, start: usize) {
        let c = self.peek(0);
        self.at = self.text.len().min(self.at + 1);
        match c {
            ',' | ';' | ':' | '>' | ' ' | '\n' | '\0' => self.widen(Gap::Thin),
            '!' | '/' => {}
            '#' | '&' | '_' | '\'' | '"' | '`' if self.is_statement() && self.zone != Zone::Math => {
                self.push(start, Kind::Prose("no".into()))
            }
            '\\' => {
                // `\\[2mm]`
                self.attempt(|lexer| {
                    lexer.eat("[") && {
                        lexer.skip_while(|c| c.is_ascii_digit() || "-. ".contains(c));
                        ["mm]", "cm]", "pt]", "em]", "ex]", "in]"].iter().any(|unit| lexer.eat(unit))
                    }
                });
                self.widen(Gap::Row);
            }
            '{' => self.push_symbol(start, Symbol::Open(Bracket::Set)),
            '}' => self.push_symbol(start, Symbol::Close(Bracket::Set)),
            '[' if self.letter_of_mathematica(start) => {}
            '(' | '[' | ')' | ']' if self.is_statement() => self.enter(matches!(c, '(' | '[')),
            // In a key they are read as the brackets that they look like.
            '(' | '[' | ')' | ']' => self.at -= 1,
            _ => self.invalid(start, "a backslash needs a command after it; to divide, write /"),
        }
    }

    /// `\[Epsilon]`.
    fn letter_of_mathematica(&mut self, start: usize) -> bool {
        let mut name = String::new();
        let found = self.attempt(|lexer| {
            name = lexer.take_while(|c| c.is_ascii_alphabetic()).to_lowercase().replace("curly", "var");
            greek::letter(&greek::spelled_out(&name)).is_some() && lexer.eat("]")
        });
        if found {
            self.push(start, Kind::word(&greek::spelled_out(&name), true));
        }
        found
    }

    fn skip_spaces(&mut self) {
        self.skip_while(char::is_whitespace);
    }

    fn left(&mut self) {
        self.skip_spaces();
        if self.eat(".") {
            self.frames.push(OpenGroup::Blank);
        }
    }

    fn right(&mut self, start: usize) {
        self.skip_spaces();
        match self.frames.last() {
            Some(OpenGroup::Blank) => {
                self.frames.pop();
                let _ = self.eat(".") || self.eat("\\}") || self.eat("\\rbrace");
            }
            Some(&OpenGroup::Bracket(index))
                if self.peek(0) == '.' && self.tokens[index].is(Symbol::Open(Bracket::Set)) =>
            {
                self.at += 1;
                self.tokens[index].kind = Kind::Symbol(Symbol::Open(Bracket::Cases));
                self.push_symbol(start, Symbol::Close(Bracket::Cases));
            }
            // A bracket that goes on in the next row.
            _ => drop(self.eat(".")),
        }
    }

    fn environment(&mut self, start: usize, begins: bool) {
        let name = self.argument().unwrap_or_default();
        let name = name.trim_end_matches('*');
        if begins && !is_among(DISPLAYS, name) && !name.ends_with("cases") {
            self.option();
        }
        if begins && is_among(WITH_COLUMNS, name) {
            self.option();
            self.argument();
        }
        if matches!(name, "cases" | "dcases" | "rcases") {
            self.push_symbol(start, if begins { Symbol::Open(Bracket::Cases) } else { Symbol::Close(Bracket::Cases) });
        } else if name.ends_with("matrix") && name != "matrix" {
            self.invalid(start, "matrices are not read; write an equation for each component");
        } else if is_among(ALIGNMENTS, name) {
            self.widen(Gap::Space);
        } else {
            self.enter(begins && is_among(DISPLAYS, name));
            // A key has no prose, but `&` is a column in a display.
            if !self.is_statement() {
                self.zone = if begins { Zone::Math } else { Zone::Open };
            }
        }
    }

    /// Takes `[…]` or a star, if one follows.
    fn option(&mut self) {
        self.eat("*");
        self.attempt(|lexer| {
            lexer.eat("[") && {
                lexer.skip_while(|c| !"]\n".contains(c));
                lexer.eat("]")
            }
        });
    }

    /// Takes `{…}`, and gives what it holds.
    pub(super) fn argument(&mut self) -> Option<String> {
        self.eat("*");
        self.skip_spaces();
        if self.peek(0) != '{' {
            return None;
        }
        let start = self.at + 1;
        let mut depth = 0;
        while self.at < self.text.len() {
            depth += i32::from(self.peek(0) == '{') - i32::from(self.peek(0) == '}');
            self.at += 1;
            if depth == 0 {
                return Some(self.text[start..self.at - 1].iter().collect());
            }
        }
        // The brace is not closed, and must not hide the rest of the text.
        self.invalid(start - 1, "this bracket is not closed; add `}`");
        None
    }

    fn font(&mut self, zone: Zone) {
        self.skip_spaces();
        if self.eat("{") {
            self.frames.push(OpenGroup::Font(std::mem::replace(&mut self.zone, zone)));
        }
    }

    /// `\mathrm{e}` and `\text{erf}` are names. All else in such braces may be prose.
    fn upright(&mut self, start: usize, command: &str) {
        self.eat("*");
        self.skip_spaces();
        let mut word = String::new();
        let is_name = self.attempt(|lexer| {
            let is_braced = lexer.eat("{");
            word = lexer.take_while(|c| c.is_ascii_alphanumeric());
            let is_prose = vocabulary::is_known(&word.to_lowercase()) && word.len() > 1;
            let is_sure = !lexer.is_statement() || word.len() < 3 || command == "operatorname";
            word.starts_with(char::is_alphabetic) && is_sure && !is_prose && (!is_braced || lexer.eat("}"))
        });
        if is_name { self.push(start, Kind::word(&word, true)) } else { self.font(Zone::Text) }
    }

    /// `\bar u` is a name of its own, `ubar`.
    fn accent(&mut self, start: usize, command: &str) {
        self.skip_spaces();
        let after_command = self.at;
        let is_braced = self.eat("{");
        let name = if self.eat("\\") {
            self.take_while(|c| c.is_ascii_alphabetic())
        } else {
            let end = self.at + 1;
            let letter = self.text.get(self.at).filter(|c| c.is_alphabetic());
            self.at = if letter.is_some() { end } else { self.at };
            letter.map(char::to_string).unwrap_or_default()
        };
        if name.is_empty() || (is_braced && !self.eat("}")) {
            self.at = after_command;
            return self.invalid(start, format!("\\{command} is read over one letter only"));
        }
        let accent = command.replace("overline", "bar").replace("wide", "").replace("math", "");
        self.push(start, Kind::word(&format!("{}{accent}", greek::spelled_out(&name)), true));
    }

    /// `\dv[2]{u}{x}` of the packages physics and commath.
    fn derivative(&mut self, start: usize) {
        let mut order = 1;
        self.attempt(|lexer| {
            lexer.eat("[") && {
                order = lexer.take_while(|c| c.is_ascii_digit()).parse().unwrap_or(0);
                lexer.eat("]")
            }
        });
        let letter = |text: String| {
            let name = greek::spelled_out(text.trim().trim_start_matches('\\')).to_string();
            (greek::letter(&name).is_some() || (name.len() == 1 && name.starts_with(char::is_alphabetic)))
                .then_some(name)
        };
        let first = self.argument().and_then(letter);
        let second = if self.peek(0) == '{' { self.argument().map(letter) } else { None };
        match (first, second) {
            (Some(variable), None) if (1..=8).contains(&order) => {
                self.push(start, Kind::Derivative { by: vec![variable; order], is_prefix: true })
            }
            (Some(name), Some(Some(variable))) if (1..=8).contains(&order) && self.peek(0) != '{' => {
                self.push(start, Kind::word(&name, true));
                self.push(start, Kind::Derivative { by: vec![variable; order], is_prefix: false });
            }
            _ => self.invalid(start, "write this derivative as \\frac{d^2 u}{dx^2}"),
        }
    }

    /// `{a \over b}` is `\frac{a}{b}`.
    fn over(&mut self, start: usize) {
        match self.frames.last() {
            Some(&OpenGroup::Bracket(index)) if self.tokens[index].is(Symbol::Open(Bracket::Group)) => {
                let is_argument = index > 0
                    && (self.tokens[index - 1].is_op(Op::Pow)
                        || matches!(self.tokens[index - 1].symbol(), Some(Symbol::Root | Symbol::Frac)));
                if is_argument {
                    return self.invalid(start, "write this fraction with \\frac");
                }
                let fraction = self.tokens[index].with_symbol(Symbol::Frac);
                self.tokens[index].gap = Gap::None;
                self.tokens.insert(index, fraction);
                self.push_symbol(start, Symbol::Close(Bracket::Group));
                self.push_symbol(start, Symbol::Open(Bracket::Group));
            }
            _ => self.invalid(start, "put braces around this fraction, or write it with \\frac"),
        }
    }

    /// In `\frac12` and `\frac xy` each character is an argument.
    fn fraction(&mut self, start: usize) {
        self.push_symbol(start, Symbol::Frac);
        for _ in 0..2 {
            self.skip_spaces();
            let Some(digit) = self.peek(0).to_digit(10) else { return };
            self.at += 1;
            self.push(self.at - 1, Kind::Number(digit.into()));
        }
    }

    /// After `_`: a command, or braces around letters, digits and commands that are letters.
    pub(super) fn latex_subscript(&mut self) -> Option<String> {
        let mut text = String::new();
        let found = matches!(self.peek(0), '{' | '\\')
            && self.attempt(|lexer| {
                let mut depth = 0;
                loop {
                    let c = lexer.peek(0);
                    lexer.at += 1;
                    match c {
                        '{' => depth += 1,
                        '}' => depth -= 1,
                        ' ' | ',' => continue,
                        '\\' => match lexer.take_while(|c| c.is_ascii_alphabetic()).as_str() {
                            name if is_among(TEXT_FONTS, name) || is_among(SILENT, name) => continue,
                            "infty" => text += "inf",
                            name @ ("max" | "min") => text += name,
                            name => match greek::letter(&greek::spelled_out(name)) {
                                Some(letter) => text.push(letter),
                                None => return false,
                            },
                        },
                        '∞' => text += "inf",
                        c if c.is_alphanumeric() => text.push(c),
                        _ => return false,
                    }
                    if depth <= 0 {
                        return depth == 0 && !text.is_empty();
                    }
                }
            });
        found.then_some(text)
    }
}
