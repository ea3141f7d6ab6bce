//! The weight β. Within a segment its sum over all layer points is two exponentials, one from each end.

use crate::layers::{Analysis, Layers};
use crate::{Error, Key, Layer, Point};
use serde::{Deserialize, Serialize};

/// After this many widths nothing is left of an exponential, and it would soon turn subnormal.
const GONE: f64 = 200.0;
/// Up to this Péclet number of a layer, it is one of reaction.
const MOST_CONVECTION: f64 = 0.5;

/// The weight β in the method and in its norms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weight {
    /// β = 1.
    Energy,
    /// β = 1 + Σ exp(−α·distance/ε)/ε over the layer points.
    Balanced,
}

impl Weight {
    /// Every weight.
    pub const ALL: &[Self] = &[Self::Energy, Self::Balanced];

    /// Its word in a problem file.
    pub fn word(self) -> &'static str {
        match self {
            Self::Energy => "energy",
            Self::Balanced => "balanced",
        }
    }
}

/// `height`·exp(−distance/`width`), from one end of a segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exponential {
    pub height: f64,
    pub width: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Beta {
    pub kind: Weight,
    pub layers: Layers,
    /// For each segment, from its left and its right end. Each sums up the layers behind that end too.
    pub(super) exponentials: Vec<[Option<Exponential>; 2]>,
}

impl Beta {
    /// Refuses the balanced weight where it has no meaning.
    pub fn of(kind: Weight, analysis: &Analysis) -> Result<Self, Error> {
        let Analysis { layers, survey, model, linear, .. } = analysis;
        if kind == Weight::Energy || analysis.is_papers_class {
            return Ok(Self::new(kind, layers.clone()));
        }
        let width = layers.list.iter().map(|layer| layer.width).fold(0.0, f64::max);
        let root_of_d = survey.min_diffusion.sqrt();
        // Layers that were found in a solution need no sign of the reaction to vouch for them.
        let has_reaction = survey.min_a > 0.0 || model.end_time.is_some() || linear.is_none();
        let reason = if survey.min_c.abs().max(survey.max_c.abs()) * width > MOST_CONVECTION * survey.min_diffusion {
            "with convection: the energy norm already sees such a layer at any ε"
        } else if !has_reaction || layers.list.len() < 2 * layers.segments.len() {
            "unless a positive reaction makes thin layers at every layer point"
        } else if layers.list.len() > 2 * layers.segments.len() {
            "for layers inside layers, which have no one width"
        } else {
            // With one width for all, the sum over the points is continuous.
            return Ok(Self::new(kind, layers.changed(|layer| Layer { width, scale: root_of_d, ..layer })));
        };
        Err(Error::invalid(Key::Weight, format!("= balanced has no meaning {reason}. Use energy")))
    }

    fn new(kind: Weight, layers: Layers) -> Self {
        let mut exponentials = vec![[None; 2]; layers.segments.len()];
        let forwards: Vec<usize> = (0..layers.segments.len()).collect();
        let backwards = forwards.iter().rev().copied().collect();
        for (end, order) in [forwards, backwards].into_iter().enumerate() {
            let mut arriving = 0.0;
            for index in order {
                let segment = &layers.segments[index];
                let Some(layer) = segment.layers[end] else { continue };
                let height = arriving + layer.scale.recip();
                exponentials[index][end] = Some(Exponential { height, width: layer.width });
                arriving = height * (-(segment.ends[1] - segment.ends[0]) / layer.width).exp();
            }
        }
        Self { kind, layers, exponentials }
    }

    /// β and β′ at a place in a segment.
    pub fn at(&self, segment: usize, x: Point) -> (f64, f64) {
        let mut value = 1.0;
        let mut slope = 0.0;
        if self.kind == Weight::Balanced {
            let distances = self.layers.segments[segment].distances(x, x);
            for (end, sign) in [(0, -1.0), (1, 1.0)] {
                let Some(Exponential { height, width }) = self.exponentials[segment][end] else { continue };
                if distances[end] <= GONE * width {
                    let term = height * (-distances[end] / width).exp();
                    value += term;
                    slope += sign * term / width;
                }
            }
        }
        (value, slope)
    }

    pub fn value(&self, x: Point) -> f64 {
        self.at(self.layers.segment_of(x), x).0
    }
}
