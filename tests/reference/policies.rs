//! `evaluate`, reflection and the reach of optimality, against the paper's closed forms.

use serde_json::{Value, json};

use crate::{HALF, LINE, assert_near, letters, model, number, run, run_text};

const BROWNIAN: &str = "tests/cases/paper/drifted-bm.toml";
const REFLECTED: &str = "tests/cases/paper/reflected-bm.toml";
/// 2 mu / sigma^2 in both.
const RATE: f64 = 4.0 / 2.25;

fn assert_density(policy: &Value, truth: impl Fn(f64) -> f64) {
    let points = policy["density"]["points"].as_array().unwrap();
    assert!(points.len() >= 8);
    points
        .iter()
        .for_each(|point| assert_near(&point["value"], truth(number(&point["x"]).to_f64())));
}

#[test]
fn a_brownian_policy_has_the_density_4_7() {
    let (code, report) = run("evaluate", BROWNIAN, &["--policy=-4/3,5"]);
    let (policy, y, z) = (&report["policy"], -4.0 / 3.0, 5.0);
    let backorders = (-y - (1.0 - f64::exp(RATE * y)) / RATE) / (z - y);
    let g0 = |x: f64| {
        if x < 0.0 {
            -1.25 * x * x - 1.40625 * x + 0.94921875 * (RATE * x).exp_m1()
        } else {
            x * x / 4.0 + 0.28125 * x
        }
    };
    let (holding, ordering) = (2.0 * (g0(z) - g0(y)) / (z - y), 20.0 / (z - y) + 1.0);
    assert_eq!(code, 0);
    for (key, truth) in [
        ("holding_cost", holding),
        ("ordering_cost", ordering),
        ("cost", holding + ordering),
        ("order_frequency", 2.0 / (z - y)),
        ("mean", (y + z) / 2.0 + 1.0 / RATE),
        ("backorder_probability", backorders),
    ] {
        assert_near(&policy[key], truth);
    }
    assert!(
        (number(&policy["gap"][0]).to_f64() - (holding + ordering - 6.896_458_446_3)).abs() < 1e-9
    );
    assert_density(policy, |x| ((RATE * (x.min(z) - x)).exp() - (RATE * (y - x)).exp()) / (z - y));
}

#[test]
fn the_reflecting_policies_have_the_densities_of_section_4_1() {
    let (y, z) = (0.5, 6.0);
    let cycle = (z - y) / 2.0 + f64::exp_m1(RATE * y) / (2.0 * RATE);
    let (_, delayed) = run("evaluate", REFLECTED, &["--policy=0.5,6", "--delayed"]);
    assert_density(&delayed["policy"], |x| {
        (RATE * x.clamp(y, z)).exp_m1() * (-RATE * x).exp() / (2.0 * cycle)
    });
    let (_, just_in_time) = run("evaluate", REFLECTED, &["--just-in-time"]);
    assert_density(&just_in_time["policy"], |x| RATE * (-RATE * x).exp());
    assert_near(&just_in_time["policy"]["mean"], 1.0 / RATE);
    for flags in [&["--policy=0,6"][..], &["--policy=0,6", "--delayed"]] {
        assert_near(
            &run("evaluate", REFLECTED, flags).1["policy"]["cost"],
            20.0 / 6.0 + 1.0 + 3.0 + 1.0 / RATE,
        );
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn figures_over_a_range_stay_near_the_true_spread() {
    // Each figure is monotone in mu, and the cost is 1 + mu (2 + 5.5/2)/5.5 + 3.25 + 1.125/mu.
    let cost = |mu: f64| 1.0 + mu * 4.75 / 5.5 + 3.25 + 1.125 / mu;
    let text = model("-mu", "2.25", HALF, "x + 1", "2 + (z - y)/2") + "[parameters]\nmu = [1.5, 3]";
    let (code, report) = run_text("evaluate", &text, &["--policy=0.5,6"]);
    assert_eq!(code, 0);
    for (key, [low, high]) in
        [("cost", [cost(1.5), cost(3.0)]), ("cycle_length", [5.5 / 3.0, 5.5 / 1.5])]
    {
        let [lo, hi] = [0, 1].map(|end| number(&report["policy"][key][end]).to_f64());
        assert!(lo <= low && high <= hi && hi - lo < 1.5 * (high - low), "{key}: {lo} to {hi}");
    }
    // The density at each level holds that of (4.7) at both ends of the range.
    let points = report["policy"]["density"]["points"].as_array().unwrap();
    assert!(!points.is_empty());
    for point in points {
        let x = number(&point["x"]).to_f64();
        let [lo, hi] = [0, 1].map(|end| number(&point["value"][end]).to_f64());
        for mu in [1.5, 3.0] {
            let decay = |level: f64| (-2.0 * mu / 2.25 * (x - level).max(0.0)).exp();
            let density = (decay(6.0) - decay(0.5)) / 5.5;
            assert!(lo - 1e-12 <= density && density <= hi + 1e-12 && hi - lo < 0.08, "{point}");
        }
    }
}

#[test]
fn other_reflecting_processes() {
    let just_in_time = |drift, variance, holding| {
        run_text(
            "evaluate",
            &(model(drift, variance, HALF, holding, "1") + "reflection = 3"),
            &["--just-in-time"],
        )
    };
    // The half-normal law; reflection cancels the mean drift.
    let (mean, (_, report)) = (std::f64::consts::PI.sqrt().recip(), just_in_time("-x", "1", "x^2"));
    assert_near(&report["policy"]["reflection_rate"], mean);
    assert_near(&report["policy"]["cost"], 0.5 + 3.0 * mean);
    // A gamma law with mean 0.1; s is infinite at 0, and nothing need be pushed.
    assert_near(&just_in_time("0.1 - x", "0.8*x", "x").1["policy"]["cost"], 0.1);
    let (code, report) = just_in_time("-1", "1", "x + 1/x");
    assert_eq!(
        (code, &report["policy"]["status"], &report["policy"]["cost"]),
        (0, &json!("not_applicable"), &Value::Null)
    );
}

#[test]
fn a_policy_that_cannot_be_followed_is_bad_input() {
    let geometric = "tests/cases/paper/gbm.toml";
    for (file, flag) in [
        (BROWNIAN, "--policy=3,1"),
        (BROWNIAN, "--just-in-time"),
        (REFLECTED, "--policy=-1,1"),
        (geometric, "--policy=0,1"),
    ] {
        assert_eq!(run("evaluate", file, &[flag]).0, 2, "{file} {flag}");
    }
}

#[test]
fn just_in_time_wins_below_the_break_even_cost() {
    for (price, cheapest) in
        [("k5=3.66", "just_in_time"), ("k5=3.67", "standard"), ("k5=1/2+sqrt(10)", "undecided")]
    {
        let (_, report) = run("certify", REFLECTED, &["--set", price]);
        assert_eq!(report["reflection"]["cheapest"], cheapest);
        assert_near(&report["reflection"]["break_even"], 0.5 + 10f64.sqrt());
    }
}

#[test]
fn a_theorem_is_cited_only_where_the_model_meets_it() {
    let brownian = |holding, ordering| model("-2", "3", LINE, holding, ordering);
    let geometric = |holding, ordering| model("-x/2", "x^2/4", HALF, holding, ordering);
    let a1 = Some("Theorem 3.16");
    for (text, within_a1, among_all) in [
        (brownian("if(x < 0, -5*x, x)", "10 + (z - y)/2"), a1, Some("Theorem 4.8")),
        (brownian("3*abs(x) - 2*x", "10"), a1, Some("Theorem 4.8")),
        (brownian("max(-5*x, x, 2*x - 1e9)", "10"), a1, None),
        (brownian("x^2", "10"), a1, None),
        (brownian("abs(x)", "10 + z^2"), a1, None),
        (geometric("2*x + x^-1.5", "2 + sqrt(z) - sqrt(y)"), a1, Some("Theorem 4.15")),
        (geometric("1/x", "2 + z - y"), None, Some("Proposition 4.17")),
        (geometric("x + 1/x", "2 + z^1.5 - y^1.5"), a1, None),
        (geometric("x + 1/x + 1/x^2", "2 + z - y"), a1, None),
    ] {
        let (_, report) = run_text("certify", &text, &[]);
        assert_eq!(
            report["reach"],
            json!({"within_a1": within_a1, "among_all": among_all}),
            "{text}"
        );
    }
}

#[test]
fn the_hypotheses_of_lemma_3_15() {
    for (text, want) in [
        (model("-2", "3", LINE, "abs(x)", "1 + z - y"), "ppp"),
        // G' sigma grows like x and m = x^-(2 + 2 mu), so its square is integrable when mu > 1/2.
        (model("-0.6*x", "x^2", HALF, "x + 1/x", "1"), "ppp"),
        (model("-0.5*x", "x^2", HALF, "x + 1/x", "1"), "ppr"),
        // G' falls like x^(-1/2), and sigma is constant.
        (model("-x - 3", "1", LINE, "sqrt(abs(x))", "0.1"), "prp"),
        (model("-1", "1", LINE, "x^4", "1 + z^3 - y^3"), "rpp"),
    ] {
        assert_eq!(letters(&run_text("certify", &text, &[]).1["lemma_3.15"]), want, "{text}");
    }
}
