//! An integral in a quantity, with its error.

use super::options::ESTIMATE;
use super::quantity::{Quantity, QuantityReader, VARIES, propagated, refusal};
use crate::mesh::Span;
use crate::model::JUST_BESIDE;
use crate::numerics::Rule;
use crate::{Error, Formula, Point};
use layerlab_formula::{Integral, Program};

/// An integral is taken by two rules, on panels that are halved until those agree to this share, or are so many.
const AGREEMENT: f64 = 1e-13;
const MOST_PANELS: usize = 3000;
const MOST_HALVINGS: usize = 60;
/// Beyond a cut the integrand is bounded on so many intervals, each twice as long as the one before.
const FAR_INTERVALS: i32 = 50;
/// A tail whose halves fall by less than this ratio may not converge.
const SLOWEST_DECAY: f64 = 0.8;
/// A piece shows the decay if it is so many times its error.
const SIGNIFICANT: f64 = 10.0;

/// The integral over a panel, and what its samples may miss of that.
struct PanelSum {
    sum: Quantity,
    hidden: f64,
}

impl QuantityReader<'_> {
    pub(super) fn integral(&self, integral: &Integral) -> Result<Quantity, Error> {
        let discretisation = self.solution.discretisation();
        if integral.limits.iter().any(Formula::uses_x) || integral.integrand.uses_name(Integral::OUTER) {
            return Err(refusal(VARIES));
        }
        let limits =
            integral.limits.each_ref().map(|limit| self.with_constants(limit).point(Point::default(), self.end_time()));
        let [from, to] = limits.map(|limit| discretisation.within_the_cut(limit));
        let mut whole = self.between(integral, [from.0, to.0])?;
        for (cut, beyond) in [from, to].into_iter().filter(|&(_, beyond)| beyond != 0.0) {
            whole.error += self.tail(integral, cut, beyond)?;
        }
        Ok(whole)
    }

    /// A bound on what lies up to a distance `beyond` a `cut`: by the decay before it, and by the data at the limit of u.
    fn tail(&self, integral: &Integral, cut: Point, beyond: f64) -> Result<f64, Error> {
        let discretisation = self.solution.discretisation();
        let [left, right] = discretisation.window();
        let centre = if discretisation.model().mixed().is_unbounded == [true; 2] {
            left.midpoint(right)
        } else if beyond > 0.0 {
            left
        } else {
            right
        };
        let at = |share: f64| Point::from(centre + share * (cut.rounded() - centre));
        let piece = |index: i32| self.between(integral, [at(0.5_f64.powi(index + 1)), at(0.5_f64.powi(index))]);
        let mut outer = piece(1)?;
        let mut bound = ESTIMATE.safety * outer.error;
        // The cut hastens a slow decay, so that is measured where the integrand stands clear of its error.
        for index in 1..FAR_INTERVALS {
            let (inner, most) = (piece(index + 1)?, outer.value.abs() + outer.error);
            if inner.value.abs() > SIGNIFICANT * inner.error {
                bound += match most / inner.value.abs() {
                    ratio @ ..SLOWEST_DECAY => ESTIMATE.safety * most * ratio.powi(index) / (1.0 - ratio),
                    _ => f64::INFINITY,
                };
                break;
            }
            outer = inner;
        }
        let mut at_the_limit = self.with_constants(&integral.integrand);
        for read in &integral.reads {
            let Quantity { value, error } = self.read(read, &[cut])?[0];
            at_the_limit = at_the_limit.with_constant(&read.name, if value.abs() <= error { 0.0 } else { value });
        }
        for share in (0..FAR_INTERVALS)
            .map(|power| 2_f64.powi(power))
            .take_while(|&share| at(share).distance_from(cut).abs() < beyond.abs())
        {
            let mut ends = [at(share), at(2.0 * share)];
            ends.rotate_left(usize::from(beyond < 0.0));
            let enclosure = at_the_limit.enclosure(ends, [self.end_time(); 2]);
            bound += enclosure.most.abs().max(enclosure.least.abs()) * ends[1].distance_from(ends[0]);
        }
        Ok(bound)
    }

    /// Between two places in the mesh.
    fn between(&self, integral: &Integral, [from, to]: [Point; 2]) -> Result<Quantity, Error> {
        let (mesh, k) = (self.solution.discretisation().mesh(), self.solution.discretisation().k());
        let sign = to.distance_from(from).signum();
        let [left, right] = if sign < 0.0 { [to, from] } else { [from, to] }.map(|x| mesh.anchored(x));
        let (left, right) = (left?, right?);
        let nodes = mesh.nodes().iter().filter(|x| x.distance_from(left) > 0.0 && x.distance_from(right) < 0.0);
        let edges: Vec<Point> = [left].into_iter().chain(nodes.copied()).chain([right]).collect();
        let mut waiting: Vec<[Point; 2]> = edges.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        let (mut whole, mut size, mut halvings) = (Quantity { value: 0.0, error: 0.0 }, 0.0_f64, 0);
        while !waiting.is_empty() {
            let panels = std::mem::take(&mut waiting);
            let (rough, fine) = (self.on_panels(integral, &panels, k + 2)?, self.on_panels(integral, &panels, k + 8)?);
            size = size.max(fine.iter().map(|own| own.sum.value.abs()).sum());
            halvings += 1;
            let is_last = halvings > MOST_HALVINGS || panels.len() > MOST_PANELS;
            for (([left, right], rough), PanelSum { sum, hidden }) in panels.into_iter().zip(rough).zip(fine) {
                let doubt = ESTIMATE.safety_in_transport * (sum.value - rough.sum.value).abs() + hidden;
                let middle = left.moved(0.5 * right.distance_from(left));
                if doubt > (AGREEMENT * size).max(sum.error) && !is_last {
                    waiting.extend([[left, middle], [middle, right]]);
                } else {
                    whole = Quantity { value: whole.value + sign * sum.value, error: whole.error + sum.error + doubt };
                }
            }
        }
        Ok(whole)
    }

    /// By Gauss's rule with so many `points`. The ends of each panel are read too, for what may hide between the samples.
    fn on_panels(&self, integral: &Integral, panels: &[[Point; 2]], points: usize) -> Result<Vec<PanelSum>, Error> {
        let (rule, t) = (Rule::cached_gauss(points), self.end_time());
        let inside = |&ends: &[Point; 2]| Span { parent: 0, ends, width: 0.0, origin: None }.inside();
        let of_panel = |ends @ &[left, right]: &[Point; 2]| {
            rule.points.iter().map(move |s| left.moved(s * right.distance_from(left))).chain(inside(ends))
        };
        let places: Vec<Point> = panels.iter().flat_map(of_panel).collect();
        let columns = integral.reads.iter().map(|read| self.read(read, &places)).collect::<Result<Vec<_>, _>>()?;
        let names: Vec<String> = integral.reads.iter().map(|read| read.name.clone()).collect();
        let program = Program::new(&[self.with_constants(&integral.integrand)], &names);
        let mut in_fields = vec![vec![0.0]; panels.len()];
        if !program.is_polynomial() && !names.is_empty() {
            let inputs: Vec<Vec<f64>> =
                columns.iter().map(|column| column.iter().map(|own| own.value).collect()).collect();
            let data: Vec<Vec<f64>> =
                program.data().iter().map(|datum| places.iter().map(|&x| datum.value(x, t)).collect()).collect();
            let groups: Vec<_> = (0..panels.len())
                .map(|panel| Vec::from_iter(Some(panel * (points + 2)..(panel + 1) * (points + 2))))
                .collect();
            in_fields = program.hidden(&inputs, &data, &groups);
        }
        let sum = |(panel, ends): (usize, &[Point; 2])| {
            let (width, mut sum) = (ends[1].distance_from(ends[0]), Quantity { value: 0.0, error: 0.0 });
            for (index, weight) in (panel * (points + 2)..).zip(&rule.weights) {
                let reads = integral.reads.iter().zip(&columns).map(|(read, column)| (&*read.name, column[index]));
                let inputs: Vec<_> = reads.chain(self.constants.iter().copied()).collect();
                let own = propagated(&integral.integrand, &inputs, places[index], t);
                sum.value += weight * width * own.value;
                sum.error += weight * width * (own.error + ESTIMATE.roundings * f64::EPSILON * own.value.abs());
            }
            let heights = program
                .data()
                .iter()
                .map(|datum| datum.enclosure(inside(ends), [t; 2]).hidden)
                .chain([in_fields[panel][0]]);
            // Beside a pole no bound holds, and the two rules must tell.
            PanelSum { sum, hidden: width * heights.filter(|&height| height < JUST_BESIDE.recip().cbrt()).sum::<f64>() }
        };
        Ok(panels.iter().enumerate().map(sum).collect())
    }
}
