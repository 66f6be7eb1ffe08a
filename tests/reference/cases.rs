//! Every group of `tests/cases/expected.json` that has answers.

use serde_json::Value;

use crate::{assert_encloses, number, run};

fn judge(report: &Value, expect: &Value) {
    for (path, want) in expect.as_object().unwrap() {
        let got = report.pointer(&format!("/{path}")).unwrap_or(&Value::Null);
        if let Some([first, last]) = want["spans"].as_array().map(Vec::as_slice) {
            let width = 2.0 * (number(last) - number(first)).to_f64();
            [first, last]
                .into_iter()
                .for_each(|end| assert_encloses(got, &number(end), 1e-22, width));
        } else if want.is_object() {
            let size = |want: &Value| number(&want["encloses"]).to_f64().abs();
            let level = matches!(path.as_str(), "optimum/y" | "optimum/z");
            let scale = if level {
                size(&expect["optimum/y"]).max(size(&expect["optimum/z"]))
            } else if want["scale"].is_string() {
                number(&want["scale"]).to_f64()
            } else {
                size(want)
            };
            assert_encloses(got, &number(&want["encloses"]), 1e-24 * size(want), 1e-9 * scale);
        } else {
            assert!(
                got == want || want.as_array().is_some_and(|any| any.contains(got)),
                "{path} is {got}, not {want}"
            );
        }
    }
}

fn group(name: &str) {
    let all: Vec<Value> = serde_json::from_str(include_str!("../cases/expected.json")).unwrap();
    let cases: Vec<&Value> =
        all.iter().filter(|case| case["name"].as_str().unwrap().starts_with(name)).collect();
    assert!(cases.len() > 1);
    for case in cases {
        println!("{}", case["name"]);
        let args: Vec<&str> =
            case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()).collect();
        let (_, report) =
            run(args[0], &format!("tests/cases/{}", case["file"].as_str().unwrap()), &args[1..]);
        if case["may_stay_open"] != true || report["all_policies"]["status"] != "undecided" {
            judge(&report, &case["expect"]);
        }
    }
}

macro_rules! groups {
    ($($(#[$mark:meta])* $name:ident),*) => {
        $(#[test]
        $(#[$mark])*
        fn $name() {
            group(concat!(stringify!($name), "/"));
        })*
    };
}

groups!(
    paper,
    general,
    boundary,
    trap,
    hard,
    policy,
    claims,
    reach,
    tariff,
    harvest,
    discount,
    band,
    #[ignore = "long: `make test-long`"]
    everyday,
    #[ignore = "long: `make test-long`"]
    ranges,
    #[ignore = "long: `make test-long`"]
    faults
);
