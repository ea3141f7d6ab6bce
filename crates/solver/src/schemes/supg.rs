//! Streamline diffusion: each test function v gains τ·c·v′, with τ = (h/2k|c|)·(coth Pe − 1/Pe) and Pe = |c|h/2k³d.
//! For k = 1 that is exact at the nodes with constant data. The k³ keeps τ·d·u″ below what the diffusion controls.

use super::kind::{SchemeDefinition, SchemeRule, langevin};

pub(super) const DEFINITION: SchemeDefinition = SchemeDefinition {
    word: "supg",
    name: "SUPG",
    rule: SchemeRule::Streamline(|frozen, h, k| langevin(frozen.peclet(h) / k.powi(3)) / (2.0 * k)),
};
