//! From a line of text to its cells and numbers, as MATLAB, NumPy and spreadsheets write them.

/// The last so many lines decide on the separator. A title may hold any.
const TELLING_LINES: usize = 20;
/// `None` is white space. A comma comes first, since it may be a decimal sign, and of equals the last is taken.
pub(super) const SEPARATORS: [Option<char>; 5] = [Some(','), None, Some('|'), Some('\t'), Some(';')];
const LONGEST_QUOTE: usize = 30;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum CellKind {
    #[default]
    Empty,
    /// Anything but a finite number.
    Word,
    /// A number with no decimal sign.
    Whole,
    Point,
    Comma,
}

/// How a cell is written, which bounds its rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct NumberFormat {
    pub kind: CellKind,
    /// Significant digits.
    pub digits: u8,
    /// The last of them stands for 10^(−`decimals`).
    pub decimals: i8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct TableCell {
    /// 0 where there is none.
    pub number: f64,
    pub form: NumberFormat,
}

fn plain(c: char) -> char {
    match c {
        ',' | '．' => '.',
        '−' | '–' => '-',
        'd' | 'D' => 'e',
        '０'..='９' => char::from_digit(c as u32 - '０' as u32, 10).unwrap_or(c),
        _ => c,
    }
}

impl TableCell {
    const WORD: Self = Self { number: 0.0, form: NumberFormat { kind: CellKind::Word, digits: 0, decimals: 0 } };

    /// A number that was never written as text.
    pub fn of(number: f64) -> Self {
        let form = NumberFormat { kind: CellKind::Point, digits: u8::MAX, decimals: i8::MAX };
        if number.is_finite() { Self { number, form } } else { Self::WORD }
    }

    /// Takes a decimal point or comma, and any way to write an exponent.
    pub fn read(text: &str) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        let respelled = || {
            let plain: String = text.trim_start_matches('\'').chars().map(plain).collect();
            Self::parse(&plain, if text.contains(',') { CellKind::Comma } else { CellKind::Point })
        };
        Self::parse(text, CellKind::Point).or_else(respelled).unwrap_or(Self::WORD)
    }

    fn parse(text: &str, sign: CellKind) -> Option<Self> {
        let number = text.parse().ok().filter(|own: &f64| own.is_finite())?;
        let mut form = NumberFormat { kind: CellKind::Whole, digits: 0, decimals: 0 };
        for (index, &byte) in text.as_bytes().iter().enumerate() {
            match byte {
                b'.' => form.kind = sign,
                b'e' | b'E' => {
                    let exponent = text[index + 1..].parse::<i16>().ok()?;
                    form.decimals = i16::from(form.decimals).saturating_sub(exponent).clamp(-127, 127) as i8;
                    break;
                }
                b'0'..=b'9' => {
                    form.digits = form.digits.saturating_add(u8::from(form.digits > 0 || byte != b'0'));
                    form.decimals = form.decimals.saturating_add(i8::from(form.kind != CellKind::Whole));
                }
                _ => {}
            }
        }
        Some(Self { number, form })
    }

    pub fn is_empty(self) -> bool {
        self.form.kind == CellKind::Empty
    }

    pub fn is_number(self) -> bool {
        !matches!(self.form.kind, CellKind::Empty | CellKind::Word)
    }
}

/// A cell without the spaces and quotes around it.
pub(super) fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    if cell.ends_with('"') { cell.trim_start_matches("=\"").trim_matches('"').trim() } else { cell }
}

pub(super) fn split(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let separates = move |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    line.split(separates).map(unquoted).filter(move |cell| separator.is_some() || !cell.is_empty())
}

/// The one that gives the most lines of several numbers.
pub(super) fn separator(text: &str) -> Option<char> {
    let is_telling = |line: &&str| line.contains(|c: char| c.is_ascii_digit());
    let telling: Vec<&str> = text.rsplit(['\n', '\r']).filter(is_telling).take(TELLING_LINES).collect();
    let is_number = |cell: &&str| TableCell::read(cell).is_number() && !cell.ends_with(',') && !cell.starts_with(',');
    let score = |separator: &Option<char>| {
        telling.iter().filter(|line| split(line, *separator).filter(is_number).nth(1).is_some()).count()
    };
    SEPARATORS.into_iter().max_by_key(score).flatten()
}

/// A file's text for a message: short, and on one line.
pub(super) fn shortened(text: &str) -> String {
    text.chars().take(LONGEST_QUOTE).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
