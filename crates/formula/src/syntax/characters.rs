//! Single characters: those that look alike, raised and lowered ones, and those that are a symbol by themselves.

use super::{Bracket, Symbol};
use crate::tree::Op;

/// Stands where markup began or ended a formula.
pub(super) const BREAK: char = '\u{e000}';

const RAISED: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣᵗ", "0123456789+-()xt"];
const LOWERED: [&str; 2] = ["ₓₜᵣₛₐₑₒₙₘₖ", "xtrsaeonmk"];

/// One spelling for characters that look alike, as they come from PDFs and word processors.
pub(super) fn plain(c: char) -> char {
    if c.is_ascii() {
        return c;
    }
    let shifted = |first: char, to: char| char::from_u32(c as u32 - first as u32 + to as u32).unwrap_or(c);
    match c {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '⋅' | '·' | '×' | '∗' | '∙' | '•' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '∣' => '|',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        'ℯ' | 'ⅇ' => 'e',
        'ⅆ' => 'd',
        'ℎ' => 'h',
        '𝜖' | 'ɛ' => 'ε',
        '𝜕' => '∂',
        '∆' => 'Δ',
        '\u{2126}' => 'Ω',
        '∊' => '∈',
        '。' => '.',
        '、' => ',',
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        '𝐴'..='𝑍' => shifted('𝐴', 'A'),
        '𝛼'..='𝜔' => shifted('𝛼', 'α'),
        '₀'..='₉' => shifted('₀', '0'),
        '！'..='～' => shifted('！', '!'),
        '\u{200b}' | '\u{2061}' | '\u{feff}' => ' ',
        BREAK => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

fn translated(c: char, [from, to]: [&str; 2]) -> Option<char> {
    if c.is_ascii() { None } else { to.chars().nth(from.chars().position(|own| own == c)?) }
}

/// What a superscript is on the line.
pub(super) fn superscript(c: char) -> Option<char> {
    translated(c, RAISED)
}

/// What a subscript letter is on the line.
pub(super) fn subscript(c: char) -> Option<char> {
    translated(c, LOWERED)
}

pub(super) fn primes(c: char) -> Option<u8> {
    match c {
        '\'' | '′' | '’' | '´' | 'ʹ' => Some(1),
        '″' | '"' | '”' | 'ʺ' => Some(2),
        '‴' => Some(3),
        '⁗' => Some(4),
        _ => None,
    }
}

/// Its numerator and denominator.
pub(super) fn fraction(c: char) -> Option<[f64; 2]> {
    match c {
        '½' => Some([1.0, 2.0]),
        '⅓' => Some([1.0, 3.0]),
        '⅔' => Some([2.0, 3.0]),
        '¼' => Some([1.0, 4.0]),
        '¾' => Some([3.0, 4.0]),
        _ => None,
    }
}

/// A symbol of two characters.
pub(super) fn pair(first: char, second: char) -> Option<Symbol> {
    Some(Symbol::Op(match (first, second) {
        ('*', '*') | ('.', '^') => Op::Pow,
        ('.', '*') => Op::Mul,
        ('.', '/') => Op::Div,
        ('<', '=') => Op::LessEqual,
        ('>', '=') => Op::GreaterEqual,
        ('=', '=') => Op::Equal,
        ('!' | '~', '=') => Op::Unequal,
        ('&', '&') => Op::And,
        (':', '=') | ('=', ':') => return Some(Symbol::Defines),
        ('-', '>') => return Some(Symbol::Tends),
        ('<', '<') | ('>', '>') => return Some(Symbol::Remarks),
        _ => return None,
    }))
}

pub(super) fn symbol(c: char) -> Option<Symbol> {
    Some(match c {
        '+' => Symbol::Op(Op::Add),
        '-' => Symbol::Op(Op::Sub),
        '*' => Symbol::Op(Op::Mul),
        '/' => Symbol::Op(Op::Div),
        '^' => Symbol::Op(Op::Pow),
        '<' => Symbol::Op(Op::Less),
        '>' => Symbol::Op(Op::Greater),
        '≤' => Symbol::Op(Op::LessEqual),
        '≥' => Symbol::Op(Op::GreaterEqual),
        '≠' => Symbol::Op(Op::Unequal),
        '&' | '∧' => Symbol::Op(Op::And),
        '∨' => Symbol::Op(Op::Or),
        '(' => Symbol::Open(Bracket::Round),
        '[' => Symbol::Open(Bracket::Square),
        '{' => Symbol::Open(Bracket::Group),
        ')' => Symbol::Close(Bracket::Round),
        ']' => Symbol::Close(Bracket::Square),
        '}' => Symbol::Close(Bracket::Group),
        '=' => Symbol::Equals,
        '≔' | '≡' => Symbol::Defines,
        '∈' => Symbol::In,
        '→' | '⟶' => Symbol::Tends,
        '≪' | '≫' | '⊂' | '⊆' => Symbol::Remarks,
        '∪' => Symbol::Union,
        '±' => Symbol::PlusMinus,
        ',' => Symbol::Comma,
        ';' => Symbol::Semicolon,
        '.' => Symbol::Period,
        ':' => Symbol::Colon,
        '?' => Symbol::Question,
        '|' => Symbol::Bar,
        '!' | '~' | '¬' => Symbol::Not,
        '√' => Symbol::Root,
        '∂' => Symbol::Partial,
        '∇' => Symbol::Nabla,
        'Δ' => Symbol::Laplace,
        '∞' => Symbol::Infinity,
        '∫' => Symbol::Integral,
        _ => return None,
    })
}
