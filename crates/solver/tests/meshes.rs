//! What holds for every mesh, on seeded random problems.

use layerlab_solver::{Discretisation, Formula, MeshKind, Method, Point, Problem};

fn random_discretisations() -> impl Iterator<Item = Discretisation> {
    let mut rng = fastrand::Rng::with_seed(11);
    (0..600).map(move |_| {
        let mut problem =
            Problem::new(10_f64.powf(-30.0 * rng.f64().powi(2)), Formula::constant(0.2 + 5.0 * rng.f64()));
        let left = f64::from(rng.i8(-30..30)) / 10.0;
        let length = f64::from(rng.u8(5..40)) / 10.0;
        problem.domain = [left, left + length];
        problem.shift = (rng.u8(..4) > 0).then(|| f64::from(rng.u8(7..200)) / 100.0);
        problem.layer_points = (0..rng.usize(..3)).map(|_| left + length * rng.f64()).collect();
        problem.end_time = Some(1.0);
        let mut method = Method::default();
        method.mesh = MeshKind::ALL[rng.usize(..MeshKind::ALL.len())];
        method.cells = rng.usize(1..600);
        method.k = rng.usize(1..=10);
        method.as_published = rng.bool();
        method.corner_grading = rng.bool();
        Discretisation::new(&problem, &method).unwrap()
    })
}

#[test]
fn cells_have_positive_widths_and_fill_the_domain() {
    for discretisation in random_discretisations() {
        let (mesh, [left, right]) = (discretisation.mesh(), discretisation.problem().domain);
        let widths = (0..mesh.cells()).map(|cell| mesh.width(cell));
        assert!(widths.clone().all(|width| width > 0.0), "{discretisation:?}");
        assert!((widths.sum::<f64>() - (right - left)).abs() < 1e-12);
        assert!(discretisation.times().windows(2).all(|pair| pair[0] < pair[1]));
    }
}

#[test]
fn every_layer_point_is_a_node() {
    for discretisation in random_discretisations() {
        let mesh = discretisation.mesh();
        let problem = discretisation.problem();
        assert!(problem.layer_points.iter().chain(&problem.domain).all(|point| mesh.layer_points().contains(point)));
        assert!(mesh.layer_points().iter().all(|&point| mesh.nodes().contains(&Point::from(point))));
    }
}

#[test]
fn the_shift_maps_each_cell_onto_a_cell() {
    for discretisation in random_discretisations() {
        let mesh = discretisation.mesh();
        let problem = discretisation.problem();
        let Some(image) =
            problem.shift.map(|shift| problem.domain[0] + shift).filter(|&x| x < problem.domain[1] - 1e-9)
        else {
            continue;
        };
        let period =
            mesh.nodes().iter().position(|node| node.offset() == 0.0 && (node.anchor() - image).abs() < 1e-12).unwrap();
        for cell in period..mesh.cells() {
            assert!((mesh.width(cell) / mesh.width(cell - period) - 1.0).abs() < 1e-8, "{discretisation:?}");
        }
    }
}

#[test]
fn without_a_shift_the_shishkin_mesh_is_the_textbook_one() {
    let mut problem = Problem::new(1e-4, Formula::constant(4.0));
    let mut method = Method::default();
    problem.domain = [0.0, 1.0];
    method.mesh = MeshKind::Shishkin;
    method.cells = 16;
    method.k = 1;
    let discretisation = Discretisation::new(&problem, &method).unwrap();
    let lambda = 1e-4 * 16_f64.ln();
    for cell in 0..16 {
        let expected = if (4..12).contains(&cell) { (1.0 - 2.0 * lambda) / 8.0 } else { lambda / 4.0 };
        assert!((discretisation.mesh().width(cell) / expected - 1.0).abs() < 1e-13);
    }
}

#[test]
fn bakhvalovs_mesh_follows_its_curve_and_then_a_tangent() {
    let mut problem = Problem::new(1e-3, Formula::constant(4.0));
    problem.domain = [0.0, 1.0];
    let mut method = Method::default();
    method.mesh = MeshKind::Bakhvalov;
    method.cells = 4096;
    method.k = 1;
    let discretisation = Discretisation::new(&problem, &method).unwrap();
    let mesh = discretisation.mesh();
    for i in [1, 100, 1000] {
        let expected = -1e-3 * (1.0 - i as f64 / 1024.5).ln();
        assert!((mesh.nodes()[i].rounded() / expected - 1.0).abs() < 1e-12);
    }
    // A tangent continues the widths with no jump and no step back.
    for cell in 1..2048 {
        assert!((0.999_999..1.5).contains(&(mesh.width(cell) / mesh.width(cell - 1))), "cell {cell}");
    }
}
