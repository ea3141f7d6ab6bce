//! Collocation at Gauss's points, for the problems that no other scheme takes.

use super::kind::{SchemeDefinition, SchemeRule};

pub(super) const DEFINITION: SchemeDefinition =
    SchemeDefinition { word: "collocation", name: "Gauss collocation", rule: SchemeRule::Galerkin };
