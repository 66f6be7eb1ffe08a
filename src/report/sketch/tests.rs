//! The plotted values, against closed forms and the reference cases.

use std::path::Path;

use super::floats::Floats;
use super::march::Potentials;
use super::scene::beside;
use super::*;
use crate::report::findings::Status::{NotApplicable, Proved, Refuted};
use crate::{Model, Options};

fn case(name: &str) -> Model {
    Model::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)).unwrap()
}

fn floats(model: &Model) -> Floats<'_> {
    Floats::new(model.statement(), model.statement().costs().unwrap())
}

fn drawn(model: &Model) -> Vec<Figure> {
    figures(model, &crate::certify(model, &Options::new()).unwrap().findings).0
}

fn drawing(figures: &[Figure], subject: Subject) -> &Drawing {
    &figures.iter().find(|figure| figure.subject == subject).expect("no such figure").drawing
}

fn panels(figures: &[Figure], subject: Subject) -> &[Panel] {
    let Drawing::Panels(panels) = drawing(figures, subject) else { panic!("contours") };
    panels
}

#[track_caller]
fn follows(panel: &Panel, tolerance: f64, truth: impl Fn(f64) -> f64) {
    let points: Vec<_> = panel.curves[0].points.iter().filter(|p| !p[1].is_nan()).collect();
    assert!(points.len() > 500);
    for &[x, value] in points {
        let error = (value - truth(x)).abs() / truth(x).abs().max(panel.y.high - panel.y.low);
        assert!(error < tolerance, "at {x}: {value}, not {}", truth(x));
    }
}

#[test]
fn costs_and_cycle_lengths_match_the_reference_cases() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../../tests/cases/expected.json")).unwrap();
    let mut compared = 0;
    for entry in cases.iter().filter(|entry| entry["args"] == serde_json::json!(["certify"])) {
        let truth = ["y", "z", "cost", "cycle_length"].map(|key| {
            entry["expect"][format!("optimum/{key}")]["encloses"].as_str()?.parse().ok()
        });
        let [Some(y), Some(z), Some(cost), Some(length)]: [Option<f64>; 4] = truth else {
            continue;
        };
        let model = case(entry["file"].as_str().unwrap());
        let floats = floats(&model);
        let potentials = Potentials::new(&floats, beside(&floats, y, z).unwrap());
        let found = [potentials.cost(&floats, y, z) / cost, potentials.fall(y, z)[0] / length];
        assert!(
            found.iter().all(|ratio| (ratio - 1.0).abs() < 1e-4),
            "{}: {found:?}",
            entry["name"]
        );
        compared += 1;
    }
    assert!(compared >= 25, "{compared}");
}

/// The reference optimum of `paper/gbm.toml`, which is also the middle of `ranges/gbm.toml`.
const GEOMETRIC: [f64; 3] = [0.329_226_871_7, 1.881_975_751, 2.741_393_206_6];

#[test]
#[ignore = "long: `make test-long`"]
fn geometric_motion_follows_its_closed_forms() {
    let [y, z, cost] = GEOMETRIC;
    // A x^p = (0.08 p (p - 1) - p / 2) x^p, A log x = -0.58, and s = x^6.25.
    let zeta = |x: f64| x.ln() / 0.58;
    let g0 = |x: f64| 2.0 * x - 0.5 * x.powf(-1.5) / 1.05;
    let c1 = |y: f64, z: f64| 2.0 + z.sqrt() - y.sqrt();
    let c0 = |x: f64| x + 0.5 * x.powf(-1.5);
    for (name, tolerance) in [("paper/gbm.toml", 1e-5), ("ranges/gbm.toml", 5e-3)] {
        let figures = drawn(&case(name));
        let panel = |subject| &panels(&figures, subject)[0];
        follows(panel(Subject::Holding), 1e-12, c0);
        follows(panel(Subject::Value), tolerance, |x| match x <= y {
            true => c1(x, z),
            false => g0(x) - g0(z) - cost * (zeta(x) - zeta(z)),
        });
        let below = panel(Subject::Generator).marks[0].x;
        assert!((below - y).abs() < tolerance / 10.0);
        let [rest @ .., _, _, last] = &panel(Subject::Generator).curves[0].points[..] else {
            panic!()
        };
        assert!(rest.iter().all(|&[x, r]| (r / (c0(x) + 0.27 * x.sqrt()) - 1.0).abs() < 1e-12));
        assert!((last[1] - cost).abs() < 1e-5);
        follows(panel(Subject::Density), 2.0 * tolerance, |x| {
            let scale = (x.clamp(y, z).powf(7.25) - y.powf(7.25)) / 7.25;
            2.0 * scale / (0.16 * x.powf(8.25) * (zeta(z) - zeta(y)))
        });
        let Drawing::Contours(contours) = drawing(&figures, Subject::Cost) else { panic!() };
        assert!(contours.levels.len() >= 5);
        for (level, loops) in &contours.levels {
            let inner =
                loops.iter().flatten().filter(|p| p.iter().all(|s| (0.01..0.99).contains(s)));
            let inner = inner.filter(|p| contours.y.at(p[0]) < contours.z.at(p[1]));
            assert!(inner.clone().count() > 10);
            for point in inner {
                // The true contour passes within a pixel.
                let near = [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]].map(|[dy, dz]| {
                    let y = contours.y.at(point[0] + dy / 350.0);
                    let z = contours.z.at(point[1] + dz / 240.0);
                    (c1(y, z) + g0(z) - g0(y)) / (zeta(z) - zeta(y)) < *level
                });
                assert!(near.contains(&true) && near.contains(&false), "{level} at {point:?}");
            }
        }
    }
}

#[test]
fn a_stiff_density_is_uniform_between_the_levels() {
    let figures = drawn(&case("general/low-noise.toml"));
    let panel = &panels(&figures, Subject::Density)[0];
    let [y, z] = [0, 1].map(|i| panel.marks[i].x);
    let away =
        panel.curves[0].points.iter().filter(|p| (p[0] - y).abs().min((p[0] - z).abs()) > 0.5);
    assert!(away.clone().count() > 3000);
    for &[x, value] in away {
        assert!((value * (z - y) - f64::from(y < x && x < z)).abs() < 1e-6, "at {x}: {value}");
    }
}

#[test]
fn a_distant_witness_gets_a_panel_in_which_the_failure_shows() {
    let figures = drawn(&case("trap/far-well.toml"));
    let [near, rise, far] = panels(&figures, Subject::Generator) else {
        panic!("not three panels")
    };
    assert!(rise.marks.iter().any(|mark| mark.label == "3.8 witness"));
    assert!(near.marks.iter().all(|mark| !mark.is_witness));
    follows(far, 1e-9, |x| (x + 1e6).powi(2) + 0.3);
    let witness = far.marks.iter().find(|mark| mark.label == "QVI witness").unwrap();
    let cost = far.curves[1].points[0][1];
    assert!(far.y.share(cost) > far.y.share(far.curves[0].at(witness.x).unwrap()));
}

#[test]
fn a_jump_is_a_gap_and_a_steep_rise_is_not() {
    let gaps = |f: fn(f64) -> f64| {
        let curve = Curve::of("", Axis::linear(-1.0, 2.0), &[], f);
        curve.points.iter().filter(|point| point[1].is_nan()).count()
    };
    assert_eq!(gaps(|x| x + f64::from(x > 0.3)), 1);
    assert_eq!(gaps(|x| x + (1e5 * (x - 0.3)).tanh()), 0);
}

#[test]
fn a_witness_at_a_pole_does_not_flatten_the_curve() {
    let window = Axis::linear(-1.0, 1.0);
    let marks = [Mark::witness(0.333_333_333_333_333_5, "a")];
    let curve = Curve::of("", window, &marks, |x| (x - 1.0 / 3.0).powi(-2));
    assert!(Panel::new(window, vec![curve], &marks).y.high < 100.0);
}

#[test]
fn derivatives_of_the_ordering_cost_match_differences() {
    let functions = "exp log sqrt abs sin cos tanh sinh cosh atan erf erfc".split(' ');
    let others = ["z^y/y", "y^y", "min(y^2, z) + max(y^3, 0)", "if(y < z, -y^2.5, 1)*pi"];
    for cost in functions.map(|f| format!("{f}(y^2/z)")).chain(others.map(String::from)) {
        let model: Model = format!(
            "[process]\ndrift = '-3'\nvariance = '2'\ndomain = '(0, inf)'\n\
             [costs]\nholding = '0'\nordering = '{cost}'"
        )
        .parse()
        .unwrap();
        let (floats, h) = (floats(&model), 1e-4);
        let [low, middle, high] = [-h, 0.0, h].map(|step| floats.ordering(0.9 + step, 2.0));
        let expected = (low - 2.0 * middle + high) / (h * h) - 3.0 * (high - low) / (2.0 * h);
        assert!((floats.generator_below(2.0)(0.9) - expected).abs() < 1e-5, "{cost}");
    }
}

#[test]
fn a_bin_keeps_the_worst_verdict_and_the_hull_of_its_points() {
    let count = 1_000_000_000_000;
    let mut bins = Bins::new(
        vec![Dimension {
            name: "k".into(),
            from: 1.0,
            to: 0.0,
            count,
            spacing: super::Spacing::Even,
        }],
        count,
    );
    let sample = |status, value| Sample { statuses: [status; 7], figures: vec![Some([value; 2])] };
    bins.add(&[0], sample(Proved, 2.0));
    bins.add(&[1], sample(Refuted, 5.0));
    bins.add(&[2], sample(Proved, 3.0));
    bins.add(&[count - 2], sample(Proved, 1.0));
    bins.add(&[count - 1], Sample { statuses: [NotApplicable; 7], figures: vec![None] });
    let [(right, first), (left, last)] = bins.filled().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!((first.statuses[0], first.figures[0]), (Refuted, Some([2.0, 5.0])));
    assert_eq!((last.statuses[0], last.figures[0]), (NotApplicable, None));
    assert_eq!((left[0][0], right[0][1], bins.points()), (0.0, 1.0, [5, count]));
}

#[test]
fn a_contour_follows_a_jump_in_a_straight_line() {
    let cost = |y: f64, z: f64| (y - 0.3).hypot(z - 2.0) + if z - y < 1.7 { 9.0 } else { 0.0 };
    let contours =
        super::Contours::new(Axis::linear(0.0, 0.9), Axis::linear(1.3, 2.7), cost).unwrap();
    let (level, loops) = &contours.levels[2];
    let mut on_the_jump = 0;
    for [y, z] in loops.iter().flatten().map(|[u, v]| [contours.y.at(*u), contours.z.at(*v)]) {
        let is_on_the_jump = (z - y - 1.7).abs() < 3e-4;
        assert!(is_on_the_jump || (cost(y, z) - level).abs() < 1e-3, "({y}, {z})");
        on_the_jump += usize::from(is_on_the_jump);
    }
    assert!(on_the_jump > 20);
}
