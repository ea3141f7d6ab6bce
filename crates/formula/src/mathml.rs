//! Formulas as MathML Core.

use crate::function::Function;
use crate::greek;
use crate::print::{Binding, Fragment, Fragments, PERIODIC, number_text};
use crate::special::Special;
use crate::tree::{Node, Op};
use crate::variables::Notation;
use crate::{Formula, Scope};

const OPEN: &str = "<mrow><mo>(</mo>";
const CLOSE: &str = "<mo>)</mo></mrow>";
const MINUS: &str = "<mo form=\"prefix\">−</mo>";
const THIN: &str = "<mspace width=\"0.17em\"></mspace>";

impl Formula {
    /// One `<mrow>` that shows how the formula was read. It holds none of the typed text but checked names.
    pub fn mathml(&self) -> String {
        self.markup(&Notation::default(), Binding::Or)
    }

    /// As [`Self::mathml`], with the variables called as in `scope`.
    pub fn mathml_in(&self, scope: &Scope) -> String {
        self.markup(&Notation { variables: scope.variables.clone(), has_time: false }, Binding::Or)
    }

    pub(crate) fn markup(&self, notation: &Notation, at_least: Binding) -> String {
        let pieces = Fragments::write(self, [OPEN, CLOSE, "<mo>…</mo>"], at_least, |node, pieces| {
            piece(node, pieces, notation)
        });
        let markup = format!("<mrow>{pieces}</mrow>");
        // Brackets that may stretch are set loosely even where they need not.
        if markup.contains("<mfrac>") || markup.contains("<mtable") {
            markup
        } else {
            markup.replace("<mo>(", "<mo stretchy=\"false\">(").replace("<mo>)", "<mo stretchy=\"false\">)")
        }
    }
}

fn piece(node: &Node, pieces: &mut Fragments, notation: &Notation) -> Fragment {
    let (text, binding) = match *node {
        Node::Number(value) => number(value.get()),
        Node::Named(ref name, _) | Node::Unknown(ref name) | Node::Dummy(ref name) => (identifier(name), Binding::Atom),
        Node::X => (identifier(notation.variables.space()), Binding::Atom),
        Node::T => (identifier(notation.variables.time()), Binding::Atom),
        Node::Neg(a) => (format!("{MINUS}{}", pieces.take(a, Binding::Product)), Binding::Sign),
        Node::Call(Function::Sqrt, a) => (format!("<msqrt>{}</msqrt>", pieces.whole(a)), Binding::Power),
        Node::Call(Function::Abs, a) => {
            (format!("<mrow><mo>|</mo>{}<mo>|</mo></mrow>", pieces.whole(a)), Binding::Atom)
        }
        Node::Call(function, a) => (call(function.name(), &pieces.whole(a)), Binding::Atom),
        Node::Special(ref special, a) => {
            (format!("{}{OPEN}{}{CLOSE}", symbol(special), pieces.whole(a)), Binding::Atom)
        }
        Node::Binary(op @ (Op::Min | Op::Max), a, b) => {
            let arguments = format!("{}<mo>,</mo>{}", pieces.whole(a), pieces.whole(b));
            (call(if op == Op::Min { "min" } else { "max" }, &arguments), Binding::Atom)
        }
        Node::Binary(Op::Div, a, b) => {
            (format!("<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>", pieces.whole(a), pieces.whole(b)), Binding::Power)
        }
        Node::Binary(Op::Pow, a, b) => {
            let base = pieces.take(a, Binding::Atom);
            let exponent = pieces.whole(b);
            (format!("<msup><mrow>{base}</mrow><mrow>{exponent}</mrow></msup>"), Binding::Power)
        }
        Node::Binary(op, a, b) => {
            let bindings = op.bindings();
            // A product that starts with a minus sign needs the brackets of a sign.
            let is_signed = bindings.own == Binding::Product && pieces.binding(a) == Binding::Sign;
            let own = if is_signed { Binding::Sign } else { bindings.own };
            let left = pieces.take(a, bindings.left);
            let right = pieces.take(b, bindings.right);
            (left + operator(op, &right) + &right, own)
        }
        Node::Derivative(orders, a) => {
            let inner = pieces.take(a, Binding::Atom);
            let markup = if let Some(letters) = notation.subscript(orders) {
                let letters: String = letters.chars().map(|letter| format!("<mi>{letter}</mi>")).collect();
                format!("<msub><mrow>{inner}</mrow><mrow>{letters}</mrow></msub>")
            } else {
                primed(inner, orders.x)
            };
            (markup, Binding::Atom)
        }
        Node::Applied(name, primes, a) => {
            (format!("{}{OPEN}{}{CLOSE}", primed(pieces.whole(name), primes), pieces.whole(a)), Binding::Atom)
        }
        Node::List(a, b) => (format!("{}<mo>,</mo>{}", pieces.whole(a), pieces.whole(b)), Binding::Or),
        Node::Differential(a, b) => {
            let integrand = pieces.take(a, Binding::Product);
            (format!("{integrand}{THIN}<mi mathvariant=\"normal\">d</mi>{}", pieces.whole(b)), Binding::Product)
        }
        Node::Integral(differential, low, high) => {
            let [differential, low, high] = [differential, low, high].map(|id| pieces.whole(id));
            let sign = format!("<msubsup><mo>∫</mo><mrow>{low}</mrow><mrow>{high}</mrow></msubsup>");
            (format!("<mrow>{sign}{differential}</mrow>"), Binding::Power)
        }
        Node::Side(side, a) => {
            let sign = if side > 0 { '+' } else { '−' };
            (format!("<msup><mrow>{}</mrow><mo>{sign}</mo></msup>", pieces.take(a, Binding::Atom)), Binding::Power)
        }
        Node::Dirac(a) => (format!("<mi>δ</mi>{OPEN}{}{CLOSE}", pieces.whole(a)), Binding::Atom),
        Node::Periodic => (format!("<mtext>{PERIODIC}</mtext>"), Binding::Atom),
        Node::At(a, x, t) => {
            let function = pieces.take(a, Binding::Atom);
            let [x, t] = [x, t].map(|id| pieces.whole(id));
            let time = if notation.has_time || t != identifier(notation.variables.time()) {
                format!("<mo>,</mo>{t}")
            } else {
                String::new()
            };
            (format!("{function}{OPEN}{x}{time}{CLOSE}"), Binding::Atom)
        }
        Node::If(condition, a, b) => {
            let row = |value: String, when: String| format!("<mtr><mtd>{value}</mtd><mtd>{when}</mtd></mtr>");
            let first = row(pieces.whole(a), format!("<mtext>if&#160;</mtext>{}", pieces.whole(condition)));
            let second = row(pieces.whole(b), "<mtext>else</mtext>".into());
            (format!("<mrow><mo>{{</mo><mtable class=\"cases\">{first}{second}</mtable></mrow>"), Binding::Sum)
        }
    };
    Fragment { text, binding }
}

fn operator(op: Op, right: &str) -> &'static str {
    match op {
        Op::Add => "<mo>+</mo>",
        Op::Sub => "<mo>−</mo>",
        Op::Less => "<mo>&lt;</mo>",
        Op::LessEqual => "<mo>≤</mo>",
        Op::Greater => "<mo>&gt;</mo>",
        Op::GreaterEqual => "<mo>≥</mo>",
        Op::Equal => "<mo>=</mo>",
        Op::Unequal => "<mo>≠</mo>",
        Op::And => "<mtext>&#160;and&#160;</mtext>",
        Op::Or => "<mtext>&#160;or&#160;</mtext>",
        _ if ["<mn>", "<mfrac>", "<msup><mrow><mn>"].iter().any(|start| right.starts_with(start)) => "<mo>⋅</mo>",
        _ => THIN,
    }
}

/// A prime of a text font is raised already.
fn primed(markup: String, primes: u8) -> String {
    match primes {
        0 => markup,
        4.. => format!("<msup><mrow>{markup}</mrow>{OPEN}<mn>{primes}</mn>{CLOSE}</msup>"),
        _ => format!("<mrow>{markup}<mtext class=\"primes\">{}</mtext></mrow>", "′".repeat(primes.into())),
    }
}

fn call(name: &str, arguments: &str) -> String {
    format!("<mi class=\"upright\">{name}</mi>{OPEN}{arguments}{CLOSE}")
}

/// Jₙ, Ai′, Γ, or the name of a table.
fn symbol(special: &Special) -> String {
    let (letters, is_derivative) = special.symbol();
    let name = match special.order() {
        Some(order) => format!("<msub>{}<mrow>{}</mrow></msub>", identifier(letters), number(order).0),
        None => identifier(letters),
    };
    if is_derivative { name + "<mtext class=\"primes\">′</mtext>" } else { name }
}

fn number(value: f64) -> (String, Binding) {
    let (text, binding) = match number_text(value.abs()).replace('-', "−").split_once('e') {
        None if value.is_infinite() => ("<mi mathvariant=\"normal\">∞</mi>".into(), Binding::Atom),
        None => (format!("<mn>{}</mn>", value.abs()), Binding::Atom),
        Some(("1", exponent)) => (format!("<msup><mrow><mn>10</mn></mrow><mn>{exponent}</mn></msup>"), Binding::Power),
        Some((digits, exponent)) => {
            (format!("<mn>{digits}</mn><mo>⋅</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>"), Binding::Product)
        }
    };
    if value < 0.0 { (format!("{MINUS}{text}"), Binding::Sign) } else { (text, binding) }
}

fn identifier(name: &str) -> String {
    let name: String = name.chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
    let stem_end = name.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(name.len());
    let (stem, subscript) = name.split_at(stem_end);
    let stem = greek::letter(stem).map_or(stem.to_string(), String::from);
    match subscript.trim_start_matches('_') {
        "" => format!("<mi>{stem}</mi>"),
        subscript => format!("<msub><mi>{stem}</mi><mn>{subscript}</mn></msub>"),
    }
}
