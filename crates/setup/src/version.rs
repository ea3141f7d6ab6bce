//! Which format version a setup needs. In version 3 case counts in names, and text with two readings is refused.

use crate::reader::SetupReader;
use crate::{Key, Setup};
use layerlab_solver::MeshKind;

const KEYS_OF_VERSION_2: [Key; 6] =
    [Key::Equation, Key::Conditions, Key::Tolerance, Key::Guess, Key::GuessEps, Key::Scheme];

impl Setup {
    /// The oldest format version that can hold this setup, so that as many releases as possible open it.
    pub(crate) fn version(&self) -> i64 {
        let has_function =
            || SetupReader::new(self).define_names().is_ok_and(|(_, values)| values.iter().any(|v| v.is_nan()));
        if self.uses_version_3() || (self.is_of_version_3 && self.depends_on_version()) {
            3
        } else if KEYS_OF_VERSION_2.iter().any(|&key| self.has(key))
            || has_function()
            || self.method().is_ok_and(|method| method.mesh == MeshKind::Spectral)
        {
            2
        } else {
            1
        }
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.is_of_version_3 || self.uses_version_3()
    }

    fn uses_version_3(&self) -> bool {
        [Key::Variable, Key::Cap, Key::Mode].iter().any(|&key| self.has(key))
            || !self.unknowns.is_empty()
            || self.parameters().iter().any(|own| own.is_table() || own.arguments().is_some())
    }

    /// Whether the same texts are read differently in version 2 and in version 3.
    pub(crate) fn depends_on_version(&self) -> bool {
        match [false, true].map(|is_of_version_3| Self { is_of_version_3, ..self.clone() }.resolve()) {
            [Ok(old), Ok(new)] => old.problem != new.problem,
            [Err(old), Err(new)] => old != new,
            _ => true,
        }
    }
}

/// Two setups that differ in their version alone are equal, unless that changes what they mean.
impl PartialEq for Setup {
    fn eq(&self, other: &Self) -> bool {
        self.texts == other.texts
            && self.parameters == other.parameters
            && self.unknowns == other.unknowns
            && (self.is_of_version_3 == other.is_of_version_3 || !self.depends_on_version())
    }
}
