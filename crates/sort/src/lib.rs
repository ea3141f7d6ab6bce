//! The standard sort is compiled anew for each type and comparison, and each copy adds over a kilobyte to the page's
//! download. These functions share one copy, which sorts indices.

#![deny(missing_docs)]

use std::cmp::Ordering;

#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// As [`slice::sort_by`]: equal items keep their order.
///
/// ```
/// let mut words = ["layer", "cell", "shift", "u", "mesh"];
/// layerlab_sort::sort_by(&mut words, |a, b| a.len().cmp(&b.len()));
/// assert_eq!(words, ["u", "cell", "mesh", "layer", "shift"]);
/// ```
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each cycle of the permutation is followed once; a place that is done is its own source.
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

/// Sorts by a number, from the least to the greatest.
pub fn sort_by_number<T>(items: &mut [T], number: impl Fn(&T) -> f64) {
    sort_by(items, |a, b| number(a).total_cmp(&number(b)));
}

/// Sorts numbers, from the least to the greatest.
pub fn sort(numbers: &mut [f64]) {
    sort_by_number(numbers, |&number| number);
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_list_of_up_to_six_comes_out_as_from_the_standard_sort() {
        for length in 0..=6 {
            for code in 0..4_usize.pow(length) {
                let mut items: Vec<(usize, u32)> = (0..length).map(|i| (code / 4_usize.pow(i) % 4, i)).collect();
                let mut expected = items.clone();
                expected.sort_by_key(|item| item.0);
                super::sort_by_number(&mut items, |item| item.0 as f64);
                assert_eq!(items, expected);
            }
        }
    }
}
