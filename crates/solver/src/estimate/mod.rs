//! The error of a solution. A backend solves twice on one grid, the second time two degrees higher, and the gap between
//! the two is the error. Each way in which both can be wrong alike has a guard here, which serves both backends:
//!
//! | Both solves may | Guard |
//! |---|---|
//! | miss data between their samples | `unseen` |
//! | be one of many solutions, or ill-conditioned | `conditioning` |
//! | damp a mode that grows, or round its seed alike | `growth`, `spectrum` |
//! | smear what the flow carries | `transport` |
//! | share the digits that a formula loses | `cancellation` |
//! | share the rounded place or time of a switch | `blur` |
//! | be far off just after a jump | `jumps` |

mod blur;
mod bound;
mod cancellation;
mod conditioning;
mod derivative;
mod distance;
mod gaps;
mod growth;
mod integral;
mod jumps;
mod options;
mod quantity;
mod round;
mod spectrum;
mod transport;
mod unseen;

pub use bound::{Estimate, Uncertainty};
pub(crate) use cancellation::{CANCELLATION, beyond_the_usual, residuals_cancel};
pub(crate) use conditioning::{Linearisation, Signs, agreed_amplification, amplification, round_off};
pub(crate) use distance::distance;
pub(crate) use gaps::Gaps;
pub(crate) use growth::{GROWTH, perturbation, rate_at_the_ends};
pub(crate) use jumps::{Jumps, check_exact};
pub(crate) use options::ESTIMATE;
pub use quantity::Quantity;
pub(crate) use round::{Evidence, Round, Rounds, judge, largest_share};
pub(crate) use spectrum::{FourierSymbol, GrowingMode};
pub(crate) use unseen::{CLOSING_IN, Resistance, Unseen, effect_in_pieces};
