//! How much a problem magnifies a small change. Two solves of an ill-conditioned problem can agree and both be wrong,
//! and two solves of one with many solutions can pick the same.

use super::options::ESTIMATE;
use crate::layers::Frozen;
use crate::model::Model;
use crate::numerics::add_multiple;
use crate::{Error, Point};

/// A backend's equations, linearised at a solution and factored. A response is max |δu| of each field.
pub(crate) trait Linearisation {
    /// To a source with this density in an equation, at a place with these coefficients.
    fn response_to_source(&mut self, density: &dyn Fn(usize, Point, Frozen) -> f64) -> Result<Vec<f64>, Error>;

    /// To one rounding error in each term of each discrete equation.
    fn response_to_rounding(&mut self, signs: Signs) -> Result<Vec<f64>, Error>;
}

/// Of the rounding errors.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signs {
    /// As the error of a coefficient would have them.
    Alike,
    Mixed,
}

/// What round-off does to each field.
pub(crate) fn round_off(linearisation: &mut dyn Linearisation) -> Result<Vec<f64>, Error> {
    let mut sum = linearisation.response_to_rounding(Signs::Alike)?;
    add_multiple(&mut sum, 1.0, &linearisation.response_to_rounding(Signs::Mixed)?);
    Ok(sum)
}

/// The response to the source U·(|a| + |c|/L + |d|/L²), over U, where U is the field's entry of `scales`. It is about 1
/// where a maximum principle holds. The source has no symmetry, so it excites any solution of the homogeneous problem.
pub(crate) fn amplification(
    linearisation: &mut dyn Linearisation,
    model: &Model,
    scales: &[f64],
) -> Result<f64, Error> {
    let length = model.length();
    let response = linearisation.response_to_source(&|equation, x, Frozen { d, c, a, .. }| {
        let share = x.distance_from(model.domain[0].into()) / length;
        let height = a.abs() + c.abs() / length + d.abs() / (length * length);
        scales[model.residuals[equation].principal] * height * (0.5 + 0.5 * share).powi(2 + equation as i32)
    })?;
    Ok(response.iter().zip(scales).map(|(response, scale)| response / scale).fold(0.0, f64::max))
}

/// The amplification of the problem, at least 1, if that of the two solves is the same. If not, it is the grid's, and
/// the problem's may be any larger.
pub(crate) fn agreed_amplification(low: f64, high: f64) -> Option<f64> {
    let allowed = if high > ESTIMATE.huge_response { ESTIMATE.huge_responses_agree } else { ESTIMATE.responses_agree };
    ((low - high).abs() <= allowed * high.max(1.0)).then_some(high.max(1.0))
}

/// For a nonlinear problem, whose iterate is off by the share `noise` = δ. That moves the least eigenvalue 1/A by δ², even
/// along a family of near solutions, such as the places of a front. An eigenvalue of that size may really be any smaller.
pub(super) fn linearisation_holds(amplification: f64, noise: f64) -> bool {
    amplification < ESTIMATE.huge_response || amplification * noise * noise < ESTIMATE.most_curvature
}
