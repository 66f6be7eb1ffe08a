use serde_json::{Value, json};

use super::{BROWNIAN, run, run_on};

const INVERTED: &str = "models/inverted-coefficient.toml";
const PROCESS: &str = "[process]\ndrift = '-x'\nvariance = '2*x^2'\ndomain = '(0, inf)'\n";

fn statuses(report: &Value) -> Vec<&str> {
    let claims = report["claims"].as_object().unwrap().values();
    claims.map(|claim| claim["status"].as_str().unwrap()).collect()
}

#[test]
fn each_format_has_the_closed_forms() {
    for (format, zeta) in [
        ("text", "2/(2*mu + sigma^2)*log(x)"),
        ("latex", r"\frac{2}{2 \mu + \sigma^{2}} \log\left(x\right)"),
        ("sympy", "2/(2*mu + sigma**2)*log(x)"),
    ] {
        let args = ["derive", "models/geometric.toml", "--format", format, "--json"];
        assert_eq!(run(&args).exits(0).json()["closed_forms"]["zeta"], zeta);
        assert!(run(&args[..4]).exits(0).stdout.contains(zeta));
    }
}

#[test]
fn a_missing_form_is_null() {
    let report = run(&["derive", "models/no-closed-form.toml", "--json"]).exits(0).json();
    for key in ["scale_density", "speed_density", "scale", "speed", "zeta", "g0"] {
        assert_eq!(report["closed_forms"].get(key), Some(&Value::Null));
        assert_eq!(report["formulas"][key]["status"], "integral");
    }
    let report = run_on(PROCESS, &["derive", "-", "--json"]).exits(0).json();
    assert_eq!(report["closed_forms"]["zeta"], "log(x)/2");
    assert_eq!(report["closed_forms"].get("g0"), Some(&Value::Null));
}

#[test]
fn running_out_of_time_is_undecided() {
    let run = run(&["derive", BROWNIAN, "--timeout", "0"]).exits(3);
    assert!(run.stderr.contains("time ran out"));
}

#[test]
fn derived_formulas_are_proved_as_claims() {
    let forms = run(&["derive", "models/geometric.toml", "--json"]).json()["closed_forms"].take();
    let keys = ["scale_density", "speed_density", "zeta", "g0", "G"];
    let claims: String = keys.iter().map(|key| format!("{key} = {}\n", forms[key])).collect();
    let model = format!("{}\n[claims]\n{claims}", include_str!("../../models/geometric.toml"));
    assert_eq!(
        statuses(&run_on(model, &["certify", "-", "--json"]).exits(0).json()),
        ["proved"; 5]
    );
}

#[test]
fn the_inverted_coefficient_is_caught() {
    let printed = run(&["certify", INVERTED, "--json"]).exits(1).json();
    assert_eq!(statuses(&printed), ["refuted", "proved", "refuted"]);
    let mended = run(&["certify", INVERTED, "--json", "--set", "c=2/(2*mu + sigma^2)"]).json();
    assert_eq!(statuses(&mended), ["proved"; 3]);
}

#[test]
fn claims_decide_the_exit_code_and_need_no_costs() {
    for (zeta, code) in [("log(x)/2", 0), ("log(x)", 1), ("log(x)/2*(sin(x)^2 + cos(x)^2)", 3)] {
        let model = format!("{PROCESS}[claims]\nzeta = '{zeta}'");
        let certificate = run_on(model, &["certify", "-", "--certificate", "-"]).exits(code).stdout;
        run_on(certificate, &["check", "-"]).exits(0);
    }
}

#[test]
fn check_replays_the_closed_forms_and_the_claims() {
    let honest =
        run(&["certify", "tests/cases/claims/reflected.toml", "--certificate", "-"]).json();
    assert_eq!(honest["report"]["closed_forms"]["zeta"], "x/2");
    run_on(honest.to_string(), &["check", "-"]).exits(0);
    for (path, forgery) in [("/forms/zeta", json!("x/3")), ("/levels", json!(["0", "6"]))] {
        let mut forged = honest.clone();
        *forged.pointer_mut(&format!("/witness/0/leaf{path}")).unwrap() = forgery;
        run_on(forged.to_string(), &["check", "-"]).exits(1);
    }
}

#[cfg(not(feature = "symbolica"))]
#[test]
fn the_missing_engine_is_explained() {
    run(&["derive", BROWNIAN, "--engine", "symbolica"]).is_refused("--features symbolica");
}
