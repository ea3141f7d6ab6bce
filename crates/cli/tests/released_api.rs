//! A program that an outsider wrote against the crates of release 119ac22. This file never changes.

use layerlab_formula::{ParseError, Sampler, Scope};
use layerlab_plot::{Camera, ErrorField, Field, MeshView, Options, Paper, Slice};
use layerlab_setup::{Lesson, Link, Parameter, Preset, Setup, Topic, number_text, rounded_text, split_list};
use layerlab_solver::{
    Discretisation, Error, Formula, MeshKind, Method, Norm, Point, Problem, Stepper, Steps, TimeRule, Weight, measure,
    measure_exactly,
};
use layerlab_study::{Abscissa, Against, Lab, Plan, Refine, Study, paper};

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/released/v1");

/// Compares with the numbers that the release gave, in `numbers/NAME.txt`.
fn assert_as_released(name: &str, found: &[f64]) {
    let recorded = std::fs::read_to_string(format!("{RECORD}/numbers/{name}.txt")).unwrap();
    let recorded: Vec<f64> = recorded.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(found.len(), recorded.len(), "{name}");
    for (index, (new, old)) in found.iter().zip(recorded).enumerate() {
        assert!((new - old).abs() <= 1e-10 * old.abs() + 1e-13, "{name}, number {}: {new} was {old}", index + 1);
    }
}

fn parse(text: &str) -> Result<Formula, ParseError> {
    Formula::parse(text, &Scope::default().with("eps", 1e-6).with("u", 2.0))
}

fn shifted_problem() -> Problem {
    let mut problem = Problem::new(1e-6, parse("u + x").unwrap());
    problem.domain = [0.0, 1.5];
    problem.shift = Some(0.5);
    problem.end_time = Some(1.0);
    problem.b = Formula::constant(-0.5);
    problem.f = parse("exp(x)*t").unwrap();
    problem.history = &Formula::x() * &Formula::t();
    problem.right = Formula::t();
    problem.initial = Formula::constant(0.0);
    problem.layer_points = vec![0.25];
    problem
}

fn balanced_method() -> Method {
    let mut method = Method::default();
    method.mesh = MeshKind::Shishkin;
    method.weight = Weight::Balanced;
    method.cells = 48;
    method.k = 3;
    method.q = Some(1);
    method.steps = Some(5);
    method
}

#[test]
fn formulas() {
    let formula = parse("u*exp(-(1 - x)/eps)*sin(t) + abs(x - 0.5)").unwrap();
    let x = Point::new(1.0, -1e-6);
    let mut sampled = [0.0];
    Sampler::new(&formula, &[x]).sample(0.5, &mut sampled);
    let values = [&formula, &formula.derivative_x(), &formula.derivative_t()].map(|part| part.value(x, 0.5));
    assert_as_released("formulas", &[&values[..], &sampled].concat());
    assert_eq!(parse(&formula.to_string()).unwrap(), formula);
    assert!(formula.uses_x() && formula.uses_t() && formula.uses_name("u") && formula.mathml().starts_with("<mrow>"));
    assert_eq!(formula.separated().unwrap().len(), 2);
    assert_eq!(formula.switches().len(), 1);
    assert_eq!(parse("1 + sni(x)").unwrap_err().span, 4..7);
}

#[test]
fn solving() -> Result<(), Error> {
    let problem = shifted_problem();
    let discretisation = Discretisation::new(&problem, &balanced_method())?;
    let mesh = discretisation.mesh();
    let solution = discretisation.solve()?;
    let x = Point::new(0.5, problem.eps);
    let profile = solution.at(0.7)?;
    let survey = discretisation.survey();
    let numbers = [
        solution.value(x, 1.0)?,
        profile.read(&discretisation.probe(x)?),
        profile.slope(x)?,
        Stepper::new(&discretisation)?.values(&[(x, 0.3)])?[0],
        discretisation.alpha(),
        discretisation.weight_at(x),
        discretisation.unknowns(),
        discretisation.times()[1],
        mesh.width(0) / problem.eps,
        mesh.transition_points()[0].offset() / problem.eps,
        survey.min_a,
        survey.max_a,
        survey.max_b,
        survey.min_margin,
    ];
    assert_as_released("solving", &numbers);
    assert_eq!(mesh.layer_points(), [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5]);
    assert_eq!([mesh.cells(), discretisation.k(), discretisation.q(), discretisation.steps()], [48, 3, 1, 5]);
    assert_eq!(solution.work().assemblies, 1);
    assert_eq!(problem.acting_shift(), Some(0.5));
    assert!(problem.unrefined_features().is_empty() && problem.features_in_time().is_empty());
    assert!(!problem.jumps_in_a_corner());
    assert_eq!(solution.value(2.0.into(), 1.0).unwrap_err().key(), Some("x"));
    assert!(matches!(Problem::new(-1.0, Formula::x()).check(), Err(Error::Invalid { key: "eps", .. })));
    Ok(())
}

#[test]
fn a_problem_that_was_read_can_be_changed_by_its_fields() -> Result<(), layerlab_setup::Error> {
    let model = Preset::named("paper")?.setup().resolve()?;
    let mut problem = model.problem.clone();
    problem.eps = 1e-2;
    problem.a = Formula::constant(5.0);
    problem.right = Formula::t();
    let u = Discretisation::new(&problem, &model.method)?.solve()?.value(Point::new(2.0, -1e-2), 1.0)?;
    assert_as_released("changed-fields", &[u]);
    Ok(())
}

#[test]
fn measuring() -> Result<(), Error> {
    let mut problem = shifted_problem();
    let exact = parse("t*(x + x*exp((x - 1.5)/eps))").unwrap();
    problem.right = exact.clone();
    problem.exact = Some(exact.clone());
    problem.derive_source();
    let discretisation = Discretisation::new(&problem, &balanced_method())?;
    let reference = Discretisation::reference(&problem, 1)?.solve()?;
    let exactly = measure_exactly(Steps::marching(&discretisation)?, &exact, TimeRule::Full)?;
    let candidates = vec![Steps::marching(&discretisation)?];
    let measured = measure(candidates, Steps::Stored(&reference), None, TimeRule::Published, |_| {})?.remove(0);
    let mut numbers = vec![exactly.shares[6].triple];
    for norm in [Norm::L2, Norm::Triple, Norm::SupL2, Norm::TripleQ, Norm::Max] {
        numbers.extend([exactly.norms[norm], measured.norms[norm]]);
    }
    assert_as_released("measuring", &numbers);
    assert_eq!(exactly.shares[6].layer_point, Some(1.5));
    Ok(())
}

#[test]
fn setups() -> Result<(), layerlab_setup::Error> {
    let mut setup = Setup::from_bytes(&std::fs::read(format!("{RECORD}/files/parameter-names.toml")).unwrap())?;
    setup.set_parameter(Parameter::new("tolerance", "4"));
    setup.set("cells", "30")?;
    assert_eq!(Setup::from_toml(&setup.to_toml())?, setup);
    let model = setup.resolve()?;
    let discretisation = model.discretise()?;
    let u = discretisation.solve()?.value(model.point("1 - u*eps")?, 0.0)?;
    assert_as_released("setups", &[&model.parameters[..], &[u, model.number("n", "scheme^2")?]].concat());
    assert_eq!(model.notes(&discretisation)[0].topic, Topic::RoundedCells);
    assert_eq!(setup.with(&[("k", "11")])?.resolve().unwrap_err().key.as_deref(), Some("k"));
    assert_eq!([number_text(1e-4), rounded_text(1.0 / 3.0, 2)], ["1e-4", "0.33"]);
    assert_eq!(split_list("max(1, 2), 3"), ["max(1, 2)", "3"]);
    assert_eq!(Lesson::from_bytes(b"[[step]]\npreset = 'textbook'")?.steps.len(), 1);
    Ok(())
}

#[test]
fn links_open_whole() -> Result<(), layerlab_setup::Error> {
    let read = |name: &str| std::fs::read_to_string(format!("{RECORD}/{name}")).unwrap();
    for (name, own, pinned, view) in [
        ("compared", "paper", "paper-history-ramp", "axis=linear cells=16, 32 field=heat norm=l2 t=0.25 theme=dark"),
        ("table", "parameter-names", "textbook", "against=n-ln-n eps=1e-2, 1e-6 from_the_future=1 k=1, 2 tab=table"),
    ] {
        let link = Link::decode(&read(&format!("links/{name}.txt")))?;
        assert_eq!(link.setup, Setup::from_toml(&read(&format!("files/{own}.toml")))?);
        assert_eq!(link.pinned, Some(Setup::from_toml(&read(&format!("files/{pinned}.toml")))?));
        assert_eq!(link.view.iter().map(|(key, text)| format!("{key}={text}")).collect::<Vec<_>>().join(" "), view);
        assert_eq!(Link::decode(&link.encode())?, link);
    }
    Ok(())
}

#[test]
fn studies() -> Result<(), layerlab_setup::Error> {
    let mut plan = Plan::default();
    plan.cells = vec![32, 64];
    plan.meshes = vec![MeshKind::Shishkin];
    plan.refine = Some(Refine::Both);
    plan.against = Some(Against::NOverLnN);
    let mut study = Study::new(&Preset::named("paper-ramp")?.setup(), &plan)?;
    let lab = Lab::default();
    for job in study.jobs().to_vec() {
        study.fill(&job, lab.run(&job, |_| {})?);
    }
    let row = study.row(1).unwrap();
    let predicted = study.predicted_rate(1, Norm::Triple).unwrap();
    assert_as_released("studies", &[row.errors[Norm::Triple], row.errors[Norm::Max], row.eps, predicted]);
    assert_eq!(row.mark(Norm::Triple), None);
    assert!(study.rate(1, Norm::L2).is_some() && study.csv().starts_with("eps,k,q,cells,steps,l2,"));
    assert!(layerlab_study::latex_tables(&study.tables(&[Norm::L2]), study.origin()).contains("\\toprule"));
    let chart = study.chart(Norm::L2, Abscissa::Size);
    assert!(layerlab_study::pgfplots(std::slice::from_ref(&chart), "").contains("loglogaxis"));
    assert!(layerlab_plot::chart(&chart, Paper::new(400.0, 300.0)).svg("").starts_with("<svg"));
    assert_eq!(paper::entries().len(), 368);
    Ok(())
}

#[test]
fn figures() -> Result<(), layerlab_setup::Error> {
    let discretisation = Preset::named("paper")?.setup().with(&[("cells", "16")])?.resolve()?.discretise()?;
    layerlab_study::check_trust(&discretisation)?;
    let solution = discretisation.solve()?;
    let options = Options::default();
    let paper = Paper::new(600.0, 400.0);
    let field = Field::of(&solution, &options)?;
    let mesh = MeshView::of(&discretisation, &options);
    for scene in [
        field.surface(paper, Camera::default().turned(10.0, 5.0), Some(0.5)),
        field.heat_map(paper, None),
        mesh.draw(paper),
        Slice::of(&solution, Some(&solution), 0.5, &options)?.draw(paper, field.extent(), Some(100.0)),
        ErrorField::of(&Lab::default(), &discretisation, &options)?.draw(paper),
    ] {
        assert!(scene.svg("origin").contains("<polyline"));
    }
    assert_as_released("figures", &mesh.extent());
    assert!(layerlab_study::solution_csv(&solution)?.starts_with("x,layer_point,offset,t,u\n"));
    assert!(layerlab_study::mesh_csv(&discretisation).starts_with("node,x,layer_point,offset,width,weight\n"));
    Ok(())
}
