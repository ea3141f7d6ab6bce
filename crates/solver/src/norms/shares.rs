//! Which layer each cell's error belongs to.

use super::errors::Share;
use crate::Point;
use crate::layers::Layers;

/// A layer's share of the error is taken over this many of its widths.
const LAYER_EXTENT: f64 = 8.0;

/// From each cell with its squared L² and triple norm.
pub(super) fn shares(layers: &Layers, cells: impl Iterator<Item = ([Point; 2], [f64; 2])>) -> Vec<Share> {
    let points = layers.points.all.iter().map(|&point| Some(point));
    let mut shares: Vec<Share> =
        points.chain([None]).map(|layer_point| Share { layer_point, ..Share::default() }).collect();
    let mut whole = Share::default();
    for (ends, [l2, triple]) in cells {
        let zone = point_of_layer(layers, ends).unwrap_or(layers.points.all.len());
        for share in [&mut shares[zone], &mut whole] {
            share.l2 += l2;
            share.triple += triple;
        }
    }
    if whole.l2 > 0.0 {
        for share in &mut shares {
            share.l2 /= whole.l2;
            share.triple /= whole.triple;
        }
    }
    shares
}

/// The index of the point whose layer holds the cell's middle.
fn point_of_layer(layers: &Layers, [left, right]: [Point; 2]) -> Option<usize> {
    let index = layers.segment_of(left);
    let segment = &layers.segments[index];
    let middle = left.moved(0.5 * right.distance_from(left));
    let distances = segment.distances(middle, middle);
    let quarter = 0.25 * (segment.ends[1] - segment.ends[0]);
    let holds = |end: &usize| {
        segment.layers[*end].is_some_and(|layer| distances[*end] < quarter.min(LAYER_EXTENT * layer.width))
    };
    (0..2).find(holds).map(|end| index + end)
}
