//! The least cost of all policies, where it has a closed form.

use serde_json::Value;

use crate::{HALF, LINE, assert_near, model, run_text};

fn all_policies(text: &str) -> Value {
    run_text("certify", text, &[]).1["all_policies"].clone()
}

#[track_caller]
fn assert_least(text: &str, best: Option<&str>, key: &str, value: f64) {
    let all = all_policies(text);
    assert_eq!((all["status"].as_str(), all["best"].as_str()), (Some("proved"), best), "{all}");
    assert_near(&all[key], value);
}

#[test]
fn each_kind_of_left_end() {
    let reflected = |more: &str| model("-1", "1", HALF, "x", "2 + z - y") + more;
    for (text, best, cost) in [
        // y* = -3/2 and z* = 1/2.
        (model("-1", "1", LINE, "x^2", "4/3"), "order", 1.25),
        (reflected("reflection = 9"), "order", 3.5),
        (reflected("reflection = 2"), "never_order", 2.5),
        (reflected(""), "never_order", 0.5),
        (model("-x", "x", HALF, "x + 1/4", "1"), "never_order", 0.25),
        (model("-x", "x^2", HALF, "x + 1/4", "1"), "never_order", 0.25),
        (
            model("-x", "1", LINE, "abs(x)", "1 + 3*(z - y)"),
            "never_order",
            std::f64::consts::PI.powf(-0.5),
        ),
        // The least of g0'/zeta' = (x + 1/2)^2 + 1/4.
        (model("-1", "1", LINE, "x^2", "2*(z - y)"), "barrier", 2.25),
    ] {
        assert_least(&text, Some(best), "cost", cost);
    }
}

/// With the size q, F is at best 4/(3q) + q^2/12 + 1/4, which rises from q = 2 on.
#[test]
fn an_infimum_that_no_policy_attains() {
    let text = model("-1", "1", LINE, "x^2", "if(z - y <= 3, inf, 4/3)");
    assert_least(&text, None, "cost", 4.0 / 9.0 + 0.75 + 0.25);
}

#[test]
#[ignore = "long: `make test-long`"]
fn hypotheses_that_cannot_be_dropped() {
    let sticky = model("-1", "2", HALF, "exp(-x)", "1 + z - y")
        .replace("[costs]", "left = 'sticky'\n[costs]");
    for text in [
        sticky,
        // Every policy pays at least its starting level, though c0 tends to 0 at the left end.
        model("0", "x^2", HALF, "x", "1"),
    ] {
        assert_eq!(all_policies(&text)["status"], "undecided", "{text}");
    }
    // A reflection that pays is left to the theorem on bands.
    let paying = model("-1", "1", HALF, "x", "2 + z - y") + "reflection = -1";
    assert_eq!(all_policies(&paying)["code"], "best_of_steady_payers");
    assert_least(&paying, Some("never_order"), "cost", -0.5);
    // inf F = -1, and yet ever larger orders pay without limit.
    assert_eq!(all_policies(&model("-1", "2", LINE, "0", "1 - (z - y)"))["status"], "refuted");
}

#[test]
fn over_ranges() {
    let priced = |range: &str| {
        format!("[parameters]\nk = {range}\n")
            + model("-1", "1", HALF, "x", "2 + z - y").as_str()
            + "reflection = 'k'"
    };
    let low = all_policies(&priced("[1, 2]"));
    assert_eq!(low["best"], "never_order");
    let [lo, hi] = [0, 1].map(|end| crate::number(&low["cost"][end]).to_f64());
    assert!((1.4..=1.5).contains(&lo) && (2.5..2.6).contains(&hi), "{low}");
    let (_, report) = run_text("certify", &priced("[2, 4]"), &[]);
    let parts = report["parts"].as_array().unwrap();
    assert_eq!(report["all_policies"]["best"], Value::Null);
    assert_eq!([&parts[0]["best"], &parts[parts.len() - 1]["best"]], ["never_order", "order"]);
    assert!(crate::number(&parts[0]["parameters"][0][1][1]) <= 3);
}

fn harvest(drift: &str, variance: &str, domain: &str, keys: &str) -> String {
    format!(
        "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = [{domain}]\n[harvest]\n{keys}"
    )
}

#[test]
fn harvests() {
    let logistic =
        |noise: &str, keys: &str| harvest("x*(1 - x)", &format!("{noise}*x^2"), HALF, keys);
    for (text, best, reward) in [
        // The stationary mean is 1 - sigma^2/2.
        (logistic("0.5", "reward = '-1'\nrunning = '9*x'"), "never_harvest", 6.75),
        (logistic("3", "reward = 'y - z - 0.05'"), "never_harvest", 0.0),
        (logistic("3", "reward = 'y - z - 0.05'\nrunning = '1/(4 + x)'"), "never_harvest", 0.25),
        // The mirror image of the first model above, with and without its fixed cost.
        (harvest("1", "1", LINE, "reward = '-4/3'\nrunning = '2 - x^2'"), "harvest", 0.75),
        (harvest("1", "1", LINE, "reward = '0'\nrunning = '2 - x^2'"), "barrier", 1.75),
    ] {
        assert_least(&text, Some(best), "reward", reward);
    }
    // With u = log x, this is that model again.
    let keys = "reward = '-4/3 + 0*log(y/z)'\nrunning = '2 - log(x)^2'";
    assert_least(&harvest("1.5*x", "x^2", HALF, keys), Some("harvest"), "reward", 0.75);
    let bottomless = harvest("1 - x", "1", LINE, "reward = 'y - z - 1'");
    assert_eq!(all_policies(&bottomless)["status"], "refuted");
}
