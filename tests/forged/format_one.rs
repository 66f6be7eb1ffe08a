//! Certificates of format 1, which are upgraded before the kernel sees them.

use serde_json::json;
use stockproof::{Options, check};

use crate::Certificate;

fn stored(path: &str) -> Certificate {
    Certificate(serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap())
}

#[test]
fn their_text_means_what_it_did_then() {
    let honest = stored("proofs/certificates/drifted-bm.json").stating(json!({}));
    let text = honest.0["model"].as_str().unwrap();
    for (typed, meant) in [
        (r"\sqrt[3]{mu}", "mu^(1/3)"),
        ("Integer(mu)", "mu"),
        ("log(mu, 3)", "log(mu)/log(3)"),
        ("max([mu -1, 1])", "max(mu - 1, 1)"),
    ] {
        let model = text.replace("\"-mu\"", &format!("'-{typed}'"));
        assert_eq!(honest.about(&model).check().unwrap()["model"]["drift"], format!("-{meant}"));
    }
}

#[test]
fn their_text_is_a_statement() {
    let honest = stored("proofs/certificates/drifted-bm.json");
    honest.assert_rejects(&[
        ("a closed form", "its closed form for zeta", |c| {
            c.set("/report/closed_forms/zeta", "x/3")
        }),
        ("a closed form and its witness", "its closed form for zeta", |c| {
            c.set("/report/closed_forms/zeta", "x/3");
            c.set("/witness/0/leaf/forms/zeta", "x/3");
        }),
        ("a name", "another name", |c| c.set("/report/name", "another")),
        ("a setting", "optimum/y", |c| {
            c.set("/settings", json!([["k1", "11"]]));
            c.set("/report/model", json!(null));
            c.at("/report").as_object_mut().unwrap().remove("model");
        }),
    ]);
    honest.assert_rejects(&[("the formulas shown", "another model", |c| {
        c.set("/report/model/holding", "x^2")
    })]);
    honest.assert_rejects(&[("a field of format 2", "unknown field", |c| {
        c.at("/witness/0/leaf")["minorant"] = json!({})
    })]);
    honest.about("[process]").assert_rejected("no model", "its model is invalid");
}

/// The first release wrote the first two itself, and accepted all four.
#[test]
#[ignore = "long: `make test-long`"]
fn those_that_state_a_falsehood_are_rejected() {
    for (name, cause) in [
        ("first-release-kinks-that-meet", "verdicts/2.3b/status"),
        ("first-release-free-reflection", "reach/within_a1"),
        ("rounded-part", "boxes"),
        ("invisible-product", "closed form"),
    ] {
        stored(&format!("tests/cases/forged/{name}.json")).assert_rejected(name, cause);
    }
}

#[test]
fn a_density_that_is_wrong_at_one_point_is_not_listed() {
    let text = std::fs::read_to_string("tests/cases/forged/wrong-at-one-point.json").unwrap();
    let shown = check(&text, &Options::new()).unwrap().to_verbose();
    assert!(
        shown.contains("Model name: Proved") && !shown.contains("\nProved: optimal"),
        "{shown}"
    );
    assert!(shown.contains("s(x)") && !shown.contains("m(x)"), "{shown}");
}
