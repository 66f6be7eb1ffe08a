//! Honest witnesses under altered models and reports.

use serde_json::{Value, json};
use stockproof::{CheckError, Options, check};

use crate::{Certificate, HALF, case, model};

#[test]
fn no_verdict_can_be_changed_except_to_undecided() {
    for name in ["general/two-wells-qvi-fails", "paper/gbm-k4-zero"] {
        let honest = Certificate::honest(&case(name));
        for (key, verdict) in honest.0["report"]["verdicts"].as_object().unwrap() {
            for status in ["proved", "refuted", "not_applicable", "undecided"] {
                let stated = honest.stating(json!({"verdicts": {key: {"status": status}}}));
                if status == "undecided" || verdict["status"] == status {
                    stated.assert_accepted();
                } else {
                    stated.assert_rejected(status, &format!("verdicts/{key}/status"));
                }
            }
        }
    }
}

/// F* is 6.8964584463852...
#[test]
fn altered_statements() {
    const COST: &str = "/report/optimum/cost";
    Certificate::honest(&case("paper/drifted-bm")).assert_rejects(&[
        ("a class", "boundaries/left/class", |c| {
            c.set("/report/boundaries/left/class", "entrance")
        }),
        ("attraction", "boundaries/right/attracting", |c| {
            c.set("/report/boundaries/right/attracting", true)
        }),
        ("an enclosure above", "optimum/cost", |c| c.set(COST, json!(["6.8964584464", "7"]))),
        ("an enclosure below", "optimum/cost", |c| c.set(COST, json!(["6", "6.8964584463"]))),
        ("a reversed enclosure", "optimum/cost", |c| c.list(COST).reverse()),
        ("a point", "optimum/cost", |c| c.set(COST, json!(["6.896458446385", "6.896458446385"]))),
        ("one number", "optimum/cost", |c| c.set(COST, "6.9")),
        ("numbers that are not text", "optimum/cost", |c| c.set(COST, json!([6.95, 7]))),
        ("a bound with a space", "optimum/cost", |c| c.set(COST, json!(["6.95 ", "7"]))),
        ("a bound with a separator", "optimum/cost", |c| c.set(COST, json!(["6.9_5", "7"]))),
        ("a bound with an inner sign", "optimum/cost", |c| c.set(COST, json!([".-95", "7"]))),
        ("a level", "optimum/y", |c| c.set("/report/optimum/y/0", "-1.7094728662")),
        ("a cycle length", "optimum/cycle_length", |c| {
            c.set("/report/optimum/cycle_length/1", "3.5")
        }),
        ("a theorem", "reach/among_all", |c| c.set("/report/reach/among_all", "Theorem 4.15")),
        ("a hypothesis", "lemma_3.15/b/status", |c| {
            c.set("/report/lemma_3.15/b/status", "refuted")
        }),
        ("the best of all", "all_policies/best", |c| {
            c.set("/report/all_policies/best", "never_order")
        }),
        ("the least cost", "all_policies/cost", |c| {
            c.set("/report/all_policies/cost/0", "6.8964584464")
        }),
        ("a claim", "claims/y/status", |c| {
            c.at("/report")["claims"] = json!({"y": {"status": "proved"}})
        }),
        ("a new verdict", "verdicts/4.1/status", |c| {
            c.at("/report/verdicts")["4.1"] = json!({"status": "proved"})
        }),
        ("a new field", "optimal", |c| c.at("/report")["optimal"] = json!(true)),
        ("a format", "format", |c| c.set("/report/format", 2)),
    ]);
}

/// With the price sqrt(z) - sqrt(y), G'(0) is infinite, so c1 is not C1 on the paper's region.
#[test]
fn theorem_3_16_needs_a_smooth_cost_at_an_attainable_end() {
    let reach = |ordering: &str| {
        let text = model("-1", "1", HALF, "x + 1/x^3", ordering);
        let report = Certificate::honest(&text).check().unwrap();
        assert_eq!(report["verdicts"]["3.8"]["status"], "proved");
        report["reach"]["within_a1"].clone()
    };
    assert_eq!(reach("1 + sqrt(z + 1) - sqrt(y + 1)"), "Theorem 3.16");
    assert_eq!(reach("1 + sqrt(z) - sqrt(y)"), Value::Null);
}

#[test]
fn altered_models() {
    let text = case("paper/drifted-bm");
    let honest = Certificate::honest(&text);
    let stated = honest.stating(json!({"optimum": honest.0["report"]["optimum"]}));
    stated.assert_accepted();
    for (old, new, code) in [
        ("mu = 2", "mu = 2.0000001", "attained_widely"),
        ("mu = 2", "mu = -2", "zeta_finite.fails"),
        ("sigma = 1.5", "sigma = 1.4999999", "attained_widely"),
        ("cb = 5", "cb = 5.000001", "attained_widely"),
        ("k1 = 10", "k1 = 10.000001", "attained"),
        ("k1 = 10", "k1 = [10, 11]", "attained"),
        ("\"-inf\"", "-1", "mesh_is_inside.bad_witness"),
    ] {
        assert!(text.contains(old));
        stated.about(&text.replace(old, new)).assert_rejected(new, code);
    }
}

/// Commentary may say anything. The replay shows the statement, and the forms that it verified.
#[test]
fn check_prints_only_what_it_parsed_and_proved() {
    let mut stated = Certificate::honest(&case("paper/drifted-bm"));
    let replayed = stated.check().unwrap();
    stated.set("/model", case("paper/gbm"));
    stated.set("/settings", json!([["k1", "11"]]));
    stated.set("/report/model/holding", "x^2");
    stated.set("/report/closed_forms/zeta", "x/3");
    assert_eq!(stated.check().as_ref(), Ok(&replayed));
    let other = stated.at("/witness/0/leaf/forms/g0").clone();
    stated.set("/witness/0/leaf/forms/zeta", other);
    assert_eq!(stated.check().unwrap()["closed_forms"]["zeta"], Value::Null);
    stated.set("/statement/drift", "- mu");
    stated.assert_rejected("a formula that is not canonical", "");
}

#[test]
fn a_weaker_report_is_accepted_and_commentary_is_written_afresh() {
    let mut stated = Certificate::honest(&case("paper/reflected-bm"));
    let replayed = stated.check().unwrap();
    stated.set("/report/optimum/cost", json!(["-1e3", "8.0"]));
    stated.set("/report/optimum/y", Value::Null);
    stated.set("/report/boundaries/left/class", "undecided");
    stated.set("/report/verdicts/qvi/reason", "no reason");
    assert_eq!(stated.check(), Ok(replayed));
}

#[test]
fn the_digest_covers_the_statement_the_model_the_settings_the_digits_and_the_report() {
    let honest = Certificate::honest(&case("paper/reflected-bm"));
    for (pointer, value) in [
        ("/model", json!(case("paper/reflected-bm") + "\n")),
        ("/settings", json!([["k1", "10"]])),
        ("/statement/drift", json!("-3")),
        ("/digits", json!(10)),
        ("/report/verdicts/qvi/reason", json!("no reason")),
    ] {
        let mut altered = honest.clone();
        altered.set(pointer, value);
        let error = check(&altered.0.to_string(), &Options::new()).err();
        assert!(
            matches!(&error, Some(CheckError::Rejected(cause)) if cause.contains("altered")),
            "{pointer}: {error:?}"
        );
    }
}

#[test]
fn a_parameter_cannot_pose_as_a_constant() {
    let mut stated = Certificate::honest(&model("-1", "2", crate::LINE, "max(x, -pi*x)", "1"));
    stated.set("/statement/parameters", json!([["$pi", {"value": "9"}]]));
    assert_eq!(
        stated.check().unwrap()["model"]["holding"].as_str().map(|own| own.contains("pi")),
        Some(false)
    );
}
