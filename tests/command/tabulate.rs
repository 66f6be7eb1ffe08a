//! `tabulate`, against closed forms that were worked out by hand.

use serde_json::Value;

use crate::{BROWNIAN, Run, run, run_on};

const KEYS: [&str; 5] = ["zeta_derivative", "g0_derivative", "G", "AG_plus_c0", "density"];

fn ends(value: &Value) -> [f64; 2] {
    [0, 1].map(|end| value[end].as_str().unwrap_or_else(|| panic!("{value}")).parse().unwrap())
}

fn tabulate(model: &str, flags: &[&str]) -> Run {
    run_on(model, &[&["tabulate", "-", "--json"], flags].concat())
}

/// Holds each row against `truth`, which is given the level, and y*, z* and the cost or reward.
#[track_caller]
fn check(model: &str, levels: &str, truth: impl Fn(f64, [f64; 3]) -> [f64; 5]) {
    let best = &run_on(model, &["certify", "-", "--json", "--digits=16"]).json()["optimum"];
    let money = if best["reward"].is_null() { "cost" } else { "reward" };
    let best = ["y", "z", money].map(|key| ends(&best[key])[0]);
    let table = tabulate(model, &["--at", levels]).exits(0);
    assert_eq!(table.stderr, "");
    for (row, x) in table.json()["rows"].as_array().unwrap().iter().zip(levels.split(',')) {
        for (key, truth) in KEYS.into_iter().zip(truth(x.parse().unwrap(), best)) {
            let ([lo, hi], slack) = (ends(&row[key]), 1e-13 * truth.abs().max(1.0));
            assert!(lo - slack <= truth && truth <= hi + slack, "{key}({x}) = {truth}: {row}");
            assert!(hi - lo <= 2e-8 * truth.abs().max(1.0), "{key}({x}) is wide: {row}");
        }
    }
}

fn brownian(domain: &str, holding: &str, ordering: &str) -> String {
    format!(
        "[process]\ndrift = -2\ndiffusion = 1.5\ndomain = '{domain}'\n\
         [costs]\nholding = '{holding}'\nordering = '{ordering}'"
    )
}

/// 2 mu / sigma^2.
const RATE: f64 = 16.0 / 9.0;

/// 2 m(x) S[y, min(x, z)] for that motion.
fn weight(x: f64, y: f64, z: f64) -> f64 {
    ((RATE * (x.min(z) - x)).exp() - (RATE * (y - x)).exp()).max(0.0) / 2.0
}

#[test]
fn brownian_demand_with_back_orders() {
    let below = |x: f64| -5.0 * (x + 1.0 / RATE) + 6.0 * (RATE * x).exp() / RATE;
    let slope = |x: f64| if x < 0.0 { below(x) } else { x + 1.0 / RATE } / 2.0;
    let g0 = |x: f64| {
        let (sum, rest) = (x * x / 2.0 + x / RATE, 6.0 * (RATE * x).exp_m1() / (RATE * RATE));
        (if x < 0.0 { rest - 5.0 * sum } else { sum }) / 2.0
    };
    let model = brownian("(-inf, inf)", "max(-5*x, x)", "10 + (z - y)/2");
    check(&model, "1000,-1000,-3,-1.7,0,0.1,5,5.4,30", |x, [y, z, cost]| match x < y {
        true => [0.5, slope(x), 10.0 + (z - x) / 2.0, 1.0 - 5.0 * x, 0.0],
        false => {
            let value = g0(x) - g0(z) - cost * (x - z) / 2.0;
            [0.5, slope(x), value, cost, weight(x, y, z) * 2.0 / (z - y)]
        }
    });
}

#[test]
fn an_ordering_cost_that_couples_its_levels() {
    let model = brownian("(-inf, inf)", "x^2", "3 + sqrt(1 + z - y)");
    check(&model, "-9,-4", |x, [_, z, _]| {
        let (size, slope) = (1.0 + z - x, x * x + 2.0 * x / RATE + 2.0 / (RATE * RATE));
        let rate = x * x + 1.0 / size.sqrt() - 2.25 / 8.0 * size.powf(-1.5);
        [0.5, slope / 2.0, 3.0 + size.sqrt(), rate, 0.0]
    });
}

#[test]
fn orders_from_one_end_to_the_other() {
    // With no holding cost, the store is filled when it is empty. The right end reflects.
    let zeta = |x: f64| (x - (RATE * (x - 4.0)).exp() / RATE) / 2.0;
    let time = zeta(4.0) - zeta(0.0);
    check(&brownian("(0, 4)", "1", "10"), "0,0.000001,1,3.5,4", |x, _| {
        let slope = -(RATE * (x - 4.0)).exp_m1() / 2.0;
        let value = 10.0 * (zeta(4.0) - zeta(x)) / time;
        [slope, slope, value, 1.0 + 10.0 / time, weight(x, 0.0, 4.0) / time]
    });
}

#[test]
fn a_harvest_has_its_own_levels_and_signs() {
    let model = "[process]\ndrift = 2\ndiffusion = 1.5\ndomain = 'R'\n\
                 [harvest]\nreward = 'y - z - 3'\nrunning = '-x^2'";
    let slope = |x: f64| -(x * x - 2.0 * x / RATE + 2.0 / (RATE * RATE)) / 2.0;
    let g0 = |x: f64| -(x.powi(3) / 3.0 - x * x / RATE + 2.0 * x / (RATE * RATE)) / 2.0;
    check(model, "-5,0,1,7", |x, [y, z, reward]| match x > y {
        true => [0.5, slope(x), x - z - 3.0, 2.0 - x * x, 0.0],
        false => {
            let value = reward * (x - z) / 2.0 - g0(x) + g0(z);
            [0.5, slope(x), value, reward, weight(-x, -y, -z) * 2.0 / (y - z)]
        }
    });
}

#[test]
fn with_no_closed_form_the_density_has_mass_one() {
    let args = ["tabulate", "models/no-closed-form.toml", "--grid", "-5:15:2001"];
    let text = run(&args).exits(0).stdout;
    let names: String = KEYS.iter().map(|key| format!(",{key}_lo,{key}_hi")).collect();
    assert_eq!(text.lines().next().unwrap(), format!("x{names}"));
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = text.lines().skip(1).map(numbers).collect();
    let area = |pair: &[Vec<f64>]| (pair[1][0] - pair[0][0]) * (pair[0][9] + pair[1][9]) / 2.0;
    assert!((rows.windows(2).map(area).sum::<f64>() - 1.0).abs() < 1e-4);
}

#[test]
fn digits_are_given_and_a_fraction_is_exact() {
    let args = ["tabulate", BROWNIAN, "--at=1/3", "--digits=30"];
    let text = run(&args).exits(0).stdout;
    let cells: Vec<&str> = text.lines().nth(1).unwrap().split(',').collect();
    // g0'(1/3) = 43/96.
    let slope = format!("0.44791{}", "6".repeat(24));
    assert!(cells[0].len() > 35 && cells[3..5].iter().all(|end| end.starts_with(&slope)), "{text}");
}

#[test]
fn a_value_that_is_missing_is_explained() {
    let geometric = std::fs::read_to_string("models/geometric.toml").unwrap();
    let at_an_end = tabulate(&geometric, &["--grid=0:1:2"]).exits(0);
    assert!(at_an_end.stderr.contains("shown finite: x = 0"), "{}", at_an_end.stderr);
    assert!(KEYS.iter().all(|key| at_an_end.json()["rows"][0][key].is_null()));

    let no_policy = tabulate(&geometric, &["--at=1", "--set=k4=0"]).exits(1);
    let row = &no_policy.json()["rows"][0];
    assert!(row["G"].is_null() && (ends(&row["zeta_derivative"])[0] - 2.0 / 1.16).abs() < 1e-9);
    assert!(no_policy.stderr.contains("there is none"), "{}", no_policy.stderr);

    let capped = brownian("R", "x^2", "if(z - y <= 9, 3, inf)");
    let forbidden = tabulate(&capped, &["--at=-20"]).exits(0);
    assert!(forbidden.stderr.contains("forbidden") && forbidden.json()["rows"][0]["G"].is_null());
    assert!(tabulate(&geometric, &["--at=1", "--timeout=0"]).exits(3).stderr.contains("time ran"));
}

#[test]
fn bad_levels_are_refused() {
    for (model, flag, cause) in [
        ("models/geometric.toml", "--at=1,-2", "the level -2 is outside the domain"),
        (BROWNIAN, "--at=1,,2", "empty value"),
        (BROWNIAN, "--at=mu", "the levels"),
        (BROWNIAN, "--grid=1,2", "FROM:TO:COUNT"),
        (BROWNIAN, "--grid=0:1:100001", "limit"),
        (BROWNIAN, "--json", "--at"),
        ("models/family.toml", "--at=1", "has a range"),
    ] {
        run(&["tabulate", model, flag]).is_refused(cause);
    }
}
