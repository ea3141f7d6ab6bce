//! Continuous elements, tested with themselves.

use super::kind::{SchemeDefinition, SchemeRule};

pub(super) const DEFINITION: SchemeDefinition =
    SchemeDefinition { word: "galerkin", name: "Galerkin", rule: SchemeRule::Galerkin };
