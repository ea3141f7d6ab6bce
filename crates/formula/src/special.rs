//! Functions of one argument that carry data of their own: Bessel's and Airy's, Γ, and tables.

use crate::Point;
use crate::builder::Builder;
use crate::table::LookupTable;
use crate::tree::{Bits, Id, Node, Op};
use complex_bessel::Error;
use num_complex::Complex;
use std::f64::consts::PI;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SpecialFamily {
    J,
    Y,
    I,
    K,
    Ai,
    AiPrime,
    Bi,
    BiPrime,
    Gamma,
    /// ψ⁽ⁿ⁾, which the derivatives of Γ need.
    Polygamma,
}

/// The first name is the one that is printed.
#[rustfmt::skip]
const NAMES: [(SpecialFamily, &[&str]); 10] = [
    (SpecialFamily::J, &["besselj", "jv"]), (SpecialFamily::Y, &["bessely", "yv"]), (SpecialFamily::I, &["besseli", "iv"]),
    (SpecialFamily::K, &["besselk", "kv"]), (SpecialFamily::Ai, &["airyai", "ai"]), (SpecialFamily::AiPrime, &["airyaiprime"]),
    (SpecialFamily::Bi, &["airybi", "bi"]), (SpecialFamily::BiPrime, &["airybiprime"]), (SpecialFamily::Gamma, &["gamma"]),
    (SpecialFamily::Polygamma, &["polygamma"]),
];

impl SpecialFamily {
    pub fn named(word: &str) -> Option<Self> {
        NAMES
            .iter()
            .find(|(_, names)| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
            .map(|&(family, _)| family)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    pub fn has_order(self) -> bool {
        matches!(self, Self::J | Self::Y | Self::I | Self::K | Self::Polygamma)
    }

    /// NaN where the value is not real.
    fn value(self, order: f64, x: f64) -> f64 {
        let z = Complex::new(x, 0.0);
        let value = match self {
            Self::Gamma => return libm::tgamma(x),
            Self::Polygamma => return polygamma(order, x),
            Self::J | Self::I if x < 0.0 && order.fract() == 0.0 => {
                return (-1_f64).powf(order) * self.value(order, -x);
            }
            _ if x.is_nan() || (self.has_order() && x < 0.0) => return f64::NAN,
            // A kernel of an integral is read millions of times, and this is ten times faster.
            Self::J if order.fract() == 0.0 && order.abs() <= 50.0 => return libm::jn(order as i32, x),
            Self::J => complex_bessel::besselj(order, z),
            Self::Y => complex_bessel::bessely(order, z),
            Self::I => complex_bessel::besseli(order, z),
            Self::K => complex_bessel::besselk(order, z),
            Self::Ai => complex_bessel::airy(z),
            Self::AiPrime => complex_bessel::airyprime(z),
            Self::Bi => complex_bessel::biry(z),
            Self::BiPrime => complex_bessel::biryprime(z),
        };
        match (value, self) {
            (Ok(value), _) => value.re,
            // A layer term must die away, or overflow, as exp does.
            (Err(Error::TotalPrecisionLoss), Self::K | Self::Ai | Self::AiPrime) if x > order.abs() => 0.0,
            (Err(Error::TotalPrecisionLoss | Error::Overflow), Self::I | Self::Bi | Self::BiPrime)
                if x > order.abs() =>
            {
                f64::INFINITY
            }
            _ => f64::NAN,
        }
    }
}

/// By the recurrence up to x ≥ 30, and there the asymptotic series (Abramowitz and Stegun, 6.4.6 and 6.4.11).
fn polygamma(order: f64, mut x: f64) -> f64 {
    const BERNOULLI: [f64; 6] = [1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 5.0 / 66.0, -691.0 / 2730.0];
    // Γ has underflowed long before −1000.
    if order.fract() != 0.0 || !(0.0..=10.0).contains(&order) || x.is_nan() || x < -1e3 {
        return f64::NAN;
    }
    let factorial = |n: f64| libm::tgamma(n + 1.0);
    let mut sum = 0.0;
    while x < 30.0 {
        sum += factorial(order) / x.powf(order + 1.0);
        x += 1.0;
    }
    sum += if order == 0.0 { -x.ln() } else { factorial(order - 1.0) / x.powf(order) };
    sum += factorial(order) / (2.0 * x.powf(order + 1.0));
    for (bernoulli, k) in BERNOULLI.into_iter().zip(1..) {
        let even = 2.0 * f64::from(k);
        sum += bernoulli * factorial(even + order - 1.0) / (factorial(even) * x.powf(even + order));
    }
    (PI * (order + 1.0)).cos() * sum
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Special {
    /// With its order, or 0 where the family has none.
    Of(SpecialFamily, Bits),
    Table(Arc<LookupTable>),
    Slope(Arc<LookupTable>),
}

impl Special {
    pub fn of(family: SpecialFamily, order: f64) -> Self {
        Self::Of(family, Bits::new(order))
    }

    pub fn at(&self, x: Point) -> f64 {
        match self {
            Self::Of(family, order) => family.value(order.get(), x.rounded()),
            Self::Table(table) => table.at(x)[0],
            Self::Slope(table) => table.at(x)[1],
        }
    }

    pub fn order(&self) -> Option<f64> {
        match self {
            Self::Of(family, order) if family.has_order() => Some(order.get()),
            _ => None,
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Of(family, _) => family.name().into(),
            Self::Table(table) => table.name.clone(),
            Self::Slope(table) => format!("{}'", table.name),
        }
    }

    /// Its name in print, and whether that has a prime.
    pub fn symbol(&self) -> (&str, bool) {
        match self {
            Self::Of(family, _) => {
                let letters = ["J", "Y", "I", "K", "Ai", "Ai", "Bi", "Bi", "Gamma", "psi"][*family as usize];
                (letters, matches!(family, SpecialFamily::AiPrime | SpecialFamily::BiPrime))
            }
            Self::Table(table) => (&table.name, false),
            Self::Slope(table) => (&table.name, true),
        }
    }

    pub fn may_jump(&self) -> bool {
        matches!(self, Self::Slope(_))
    }

    /// The arguments at which it bends or jumps.
    pub fn kinks(&self) -> impl Iterator<Item = f64> {
        let table = if let Self::Table(table) | Self::Slope(table) = self { Some(table) } else { None };
        table.into_iter().flat_map(|table| table.places())
    }

    /// Its derivative at the node `x`.
    pub fn derivative(&self, builder: &mut Builder, x: Id) -> Id {
        let (family, order) = match self {
            Self::Of(family, order) => (*family, order.get()),
            Self::Table(table) => return builder.push(Node::Special(Self::Slope(table.clone()), x)),
            Self::Slope(_) => return builder.number(0.0),
        };
        let mut call = |family: SpecialFamily, order: f64| builder.push(Node::Special(Self::of(family, order), x));
        let (op, left, right) = match family {
            // J′ = (Jₙ₋₁ − Jₙ₊₁)/2, I′ = (Iₙ₋₁ + Iₙ₊₁)/2, K′ = −(Kₙ₋₁ + Kₙ₊₁)/2.
            SpecialFamily::J | SpecialFamily::Y | SpecialFamily::I | SpecialFamily::K => {
                let (below, above) = (call(family, order - 1.0), call(family, order + 1.0));
                let sum = builder.binary(
                    if matches!(family, SpecialFamily::J | SpecialFamily::Y) { Op::Sub } else { Op::Add },
                    below,
                    above,
                );
                (Op::Div, sum, builder.number(if family == SpecialFamily::K { -2.0 } else { 2.0 }))
            }
            SpecialFamily::Ai => return call(SpecialFamily::AiPrime, 0.0),
            SpecialFamily::Bi => return call(SpecialFamily::BiPrime, 0.0),
            SpecialFamily::AiPrime => (Op::Chain, x, call(SpecialFamily::Ai, 0.0)),
            SpecialFamily::BiPrime => (Op::Chain, x, call(SpecialFamily::Bi, 0.0)),
            SpecialFamily::Gamma => (Op::Chain, call(family, 0.0), call(SpecialFamily::Polygamma, 0.0)),
            SpecialFamily::Polygamma => return call(family, order + 1.0),
        };
        builder.binary(op, left, right)
    }
}
