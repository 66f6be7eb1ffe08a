//! What is not shown is never called false, and a reason names its true cause.

use serde_json::Value;

use crate::{HALF, LINE, assert_near, model, number, run, run_text};

#[test]
#[ignore = "long: `make test-long`"]
fn a_policy_over_a_range_is_not_refused_for_a_blurred_sign() {
    let text =
        "[parameters]\nk = [0.5, 2]\n".to_owned() + model("-1", "1", LINE, "x^2", "1").as_str();
    let (_, report) = run_text("evaluate", &text, &["--policy=k,k^2+1"]);
    assert_eq!(report["policy"]["status"], "proved");
    // The cycle length is k^2 - k + 1, which runs from 3/4 to 3.
    let length = &report["policy"]["cycle_length"];
    assert!(number(&length[0]) <= 0.75 && number(&length[1]) >= 3, "{length}");
}

/// F(y, z) = 1 + y/(z - y) is never below 1.
#[test]
#[ignore = "long: `make test-long`"]
fn no_cost_is_shown_that_no_policy_has() {
    let (_, report) = run_text("certify", &model("-1", "1", HALF, "1", "y"), &[]);
    assert!(!report["verdicts"]["minimiser"]["reason"].as_str().unwrap().contains("0.75"));
    for cost in [&report["best_found"]["cost"], &report["optimum"]["cost"]] {
        assert!(cost.is_null() || number(&cost[1]) >= 1, "{cost}");
    }
}

#[test]
fn a_timeout_blames_only_the_time() {
    let (code, report) =
        run("certify", "tests/cases/slow/hundred-lines.toml", &["--timeout", "1e-9"]);
    assert_eq!(code, 3);
    let verdicts = report["verdicts"].as_object().unwrap().values();
    for code in
        verdicts.filter(|own| own["status"] == "undecided").map(|own| own["code"].as_str().unwrap())
    {
        assert!(code.ends_with(".out_of_time") || code == "minimiser_is_known.fails", "{code}");
    }
}

/// The left end is an entrance exactly when k >= 1e15 + 3, which fifteen digits cannot tell.
#[test]
fn parts_round_inward() {
    let text = "[parameters]\nk = ['1e15 + 2', '1e15 + 9']\n".to_owned()
        + model("k - 1e15 - 1", "4*x", HALF, "x", "1").as_str();
    let (_, report) = run_text("classify", &text, &[]);
    let threshold = number(&Value::from("1000000000000003"));
    let mut seen = Vec::new();
    for part in report["parts"].as_array().unwrap() {
        let [lo, hi] = [0, 1].map(|end| number(&part["parameters"][0][1][end]));
        let class = part["classes"][0].as_str().unwrap();
        assert!(
            lo < hi
                && (class != "entrance" || lo >= threshold)
                && (class != "regular" || hi < threshold)
        );
        seen.push(class);
    }
    assert!(seen.contains(&"entrance") && seen.contains(&"regular"));
}

/// c0 is negative somewhere exactly when k < 1/3.
#[test]
#[ignore = "long: `make test-long`"]
fn more_digits_narrow_a_threshold() {
    let text = "[parameters]\nk = [-1, 2]\n".to_owned()
        + model("-1", "1", LINE, "x^2 + k - 1/3", "4/3").as_str();
    let strip = |digits: &str| {
        let (_, report) = run_text("certify", &text, &["--digits", digits]);
        let open = report["parts"]
            .as_array()
            .unwrap()
            .iter()
            .find(|own| own["statuses"][1] == "undecided");
        let bounds = &open.unwrap()["parameters"][0][1];
        (number(&bounds[1]) - number(&bounds[0])).to_f64()
    };
    assert!(strip("12") < strip("9") / 100.0);
}

/// The lines are the tangents of x^2 at the whole numbers, given out of order and with some that
/// never count. Their greatest is x^2 less the squared distance to the nearest whole number.
#[test]
#[ignore = "long: `make test-long`"]
fn the_greatest_of_many_lines() {
    let tangents = (-30..=30).map(|k| (k * 7) % 61).chain(-30..=30).filter(|k: &i32| k.abs() <= 30);
    let lines: Vec<String> =
        tangents.flat_map(|k| [0, 1].map(|gap| format!("{}*x - {}", 2 * k, k * k + gap))).collect();
    let holding = format!("max({}, x - 9)", lines.join(", "));
    let (_, report) =
        run_text("evaluate", &model("-1", "1", LINE, &holding, "0"), &["--policy=-2,1"]);
    // Over whole periods that distance has the mean square 1/12.
    assert_near(&report["policy"]["cost"], 1.0 - 1.0 / 12.0);
}

/// The power is defined at 0, where the process is absorbed, so c0 is 100 there and not 0.
#[test]
fn a_holding_cost_keeps_its_value_at_an_exit() {
    let all = |holding| {
        run_text("certify", &model("-x/2", "x", HALF, holding, "1 + z - y"), &[]).1["all_policies"]
            .clone()
    };
    assert_eq!(all("x^1.5 + 100*(x <= 0)")["best"], "order");
    assert_ne!(all("x^(sqrt(5) - 1) + 100*(x <= 0)")["best"], "never_order");
    assert_eq!(all("x^(sqrt(5) - 1)")["best"], "never_order");
}

#[test]
fn the_longest_order_may_be_the_only_forbidden_one() {
    let minimiser = |sign: &str| {
        let text =
            model("-1", "1", "0, 10", "0.001*x", &format!("5 + if(z - y {sign} 10, 0, inf)"));
        run_text("certify", &text, &[]).1["verdicts"]["minimiser"]["status"].clone()
    };
    assert_ne!(minimiser("<"), "proved");
    assert_ne!(minimiser("<="), "refuted");
}

fn harvest(process: [&str; 3], keys: &str) -> Value {
    let [drift, variance, domain] = process;
    let text = format!(
        "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = [{domain}]\n[harvest]\n{keys}"
    );
    run_text("certify", &text, &[]).1
}

const LOGISTIC: [&str; 3] = ["x*(1 - x)", "0.09*x^2", HALF];

/// In each of these a best pair exists.
#[test]
#[ignore = "long: `make test-long`"]
fn a_restart_level_limits_the_cuts_that_count() {
    let pole =
        "reward = '-1 - if(y - z < 0.5, 1/(0.5 - (y - z)), 0)'\nrunning = 'x'\nrestart = 0.5";
    for report in [
        harvest(["1 - x", "0.09*(1 - x)^2", "0, 1"], pole),
        harvest(LOGISTIC, "reward = 'y - z + sqrt(z - 1/4) - 0.6'\nrestart = 0.5"),
    ] {
        let status = &report["verdicts"]["minimiser"]["status"];
        assert!(status == "proved" || status == "undecided", "{status}");
    }
    let capped =
        harvest(LOGISTIC, "reward = 'if(y - z <= 0.3, y - z - 0.05, -inf)'\nrestart = 0.3");
    assert_eq!(capped["all_policies"]["code"], "best_from_near_target");
}

#[test]
fn a_harvest_names_its_own_levels() {
    let report = harvest(LOGISTIC, "reward = 'y - z - if(y - z <= 1, 0.05, 0.1)'");
    let qvi = &report["verdicts"]["qvi"];
    assert!(qvi["reason"].as_str().unwrap().contains("1.319"), "{qvi}");
}

/// With c0 = rho, g0' = 1 whatever rho is.
#[test]
#[ignore = "long: `make test-long`"]
fn a_true_claim_is_not_refuted_for_a_leading_term_that_may_vanish() {
    for rate in ["x*sin(x)^2 + 1", "x*max(sin(x), 0) + 1", "c*x + 1"] {
        let text = "[parameters]\nc = [0, 1]\n".to_owned()
            + model(&format!("-({rate})"), "2", HALF, rate, "1").as_str()
            + "[claims]\ng0 = 'x'";
        let (_, report) = run_text(
            "certify",
            &text,
            &["--set", if rate.contains('c') { "c=[0,1e-3]" } else { "c=0" }, "--timeout", "3"],
        );
        assert_ne!(report["claims"]["g0"]["status"], "refuted", "{rate}");
    }
}
