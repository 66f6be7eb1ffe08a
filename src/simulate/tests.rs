use std::path::Path;

use super::*;
use crate::model::Model;

fn case(file: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(file)).unwrap()
}

/// Each reference case with an optimum, and the two policies that reflect.
fn references() -> Vec<(String, Policy, f64)> {
    let cases: Vec<serde_json::Value> = serde_json::from_slice(&case("expected.json")).unwrap();
    let optimum = |case: &serde_json::Value| {
        let value = |key: &str| case["expect"][key]["encloses"].as_str()?.parse::<f64>().ok();
        let (sign, cost) = match value("optimum/reward") {
            Some(reward) => (-1.0, -reward),
            None => (1.0, value("optimum/cost")?),
        };
        let policy =
            Policy::Standard { y: sign * value("optimum/y")?, z: sign * value("optimum/z")? };
        let file = case["file"].as_str().filter(|file| !file.starts_with("typed"))?;
        Some((file.to_owned(), policy, cost))
    };
    let reflected = || "paper/reflected-bm.toml".to_owned();
    let reflecting = [
        (reflected(), Policy::Delayed { y: 0.5, z: 6.0 }, 7.952_269_053_544_64),
        (reflected(), Policy::JustInTime, 4.5625),
    ];
    cases.iter().filter_map(optimum).chain(reflecting).collect()
}

fn run(file: &str, policy: Policy, precision: f64, threads: usize) -> Estimate {
    let model = Model::from_bytes(&case(file), &[]).unwrap();
    let settings = Settings { seed: 1, precision, threads, deadline: None.into() };
    estimate(&Process::new(&model).unwrap(), policy, &settings, &|_| ()).unwrap()
}

/// Holds the references that `chosen` picks against estimates of the given precision.
fn compare(precision: f64, chosen: impl Fn(&str) -> bool) {
    let mut misses = Vec::new();
    for (file, policy, cost) in references().into_iter().filter(|(file, ..)| chosen(file)) {
        let estimate = run(&file, policy, precision, 2);
        let errors = (estimate.cost - cost) / estimate.standard_error;
        let error = estimate.standard_error / cost;
        println!("{file:45} error {:.3}%, off by {errors:+.1} of them", 100.0 * error);
        if errors.abs() > 4.0 || !estimate.converged {
            misses.push((file, estimate));
        }
    }
    assert_eq!(misses, []);
}

#[test]
#[ignore = "long: `make test-long`"]
fn estimates_agree_with_the_references() {
    let kinds = ["reflected-bm", "order-at-zero", "low-noise", "large-units", "feller", "narrow"];
    compare(0.02, |file| kinds.iter().any(|kind| file.contains(kind)));
}

#[test]
#[ignore = "long: `make test-long`"]
fn tariffs_and_harvests_agree_with_the_references() {
    compare(0.02, |file| file.starts_with("tariff") || file.starts_with("harvest"));
}

#[test]
fn rounding_does_not_choose_the_tier() {
    let cost = |text: &str, y, z| {
        ties::order_cost(&crate::syntax::parse_plain(text).unwrap(), &Default::default(), y, z)
    };
    assert_eq!(cost("if(z - y < 0.2, 1, 2) + 10*ceil((z - y)/0.2)", 0.1, 0.3), 12.0);
    assert_eq!(cost("if(z - y <= 0.3, 1, 2) + 10*ceil((z - y)/0.3)", 0.1, 0.4), 11.0);
    assert_eq!(cost("if(z - y <= 0.3, 1, 2) + 10*ceil((z - y)/0.3)", 0.1, 0.400_001), 22.0);
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_regular_right_end_reflects() {
    let text = "[process]\ndrift = '0'\nvariance = '2'\ndomain = '(1, 4)'\n\
                [costs]\nholding = 'x'\nordering = '1'\nreflection = 1.5";
    let model: Model = text.parse().unwrap();
    let settings = Settings { seed: 1, precision: 0.01, threads: 2, deadline: None.into() };
    // Just in time the level is uniform, and the left end pushes at the rate 1/3. Otherwise
    // zeta' = 4 - x and g0' = 8 - x^2/2.
    for (policy, cost) in
        [(Policy::JustInTime, 3.0), (Policy::Standard { y: 1.0, z: 3.0 }, 19.0 / 6.0)]
    {
        let found = estimate(&Process::new(&model).unwrap(), policy, &settings, &|_| ()).unwrap();
        assert!((found.cost - cost).abs() < 4.0 * found.standard_error, "{found:?}");
    }
}

#[test]
#[ignore = "slow without optimisation"]
fn every_reference_at_the_default_precision() {
    compare(0.0025, |_| true);
}

#[test]
#[ignore = "takes minutes"]
fn bias_is_well_under_the_default_standard_error() {
    compare(0.0005, |_| true);
}

#[test]
#[ignore = "long: `make test-long`"]
fn the_number_of_threads_does_not_change_the_estimate() {
    let estimate = |threads| run("paper/reflected-bm.toml", Policy::JustInTime, 0.05, threads);
    assert_eq!(estimate(1), estimate(3));
}

#[test]
fn formulas_keep_their_values_and_their_gaps() {
    let at = |text: &str, x: f64| {
        let ast = crate::syntax::parse_plain(text).unwrap();
        crate::model::floats::Formula::new(&ast, &[("k".to_owned(), 3.0)].into()).at(x)
    };
    assert_eq!(at("-(1 - k*x)/2 + x^-1.5 + 2^x/x", 4.0), 9.625);
    assert_eq!(at("if(x < k, min(x, 1), max(x, 5)) + erf(0)", 4.0), 5.0);
    assert!(at("max(1, 0*log(x))", -1.0).is_nan());
}
