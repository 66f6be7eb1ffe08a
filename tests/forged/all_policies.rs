//! An honest witness for the best pair, offered where another policy does better.

use serde_json::json;

use crate::{Certificate, HALF, model};

fn ordering_is_best(model: &str) -> Certificate {
    let stated = json!({"all_policies": {"status": "proved", "best": "order"}});
    let honest = Certificate::honest(model).stating(stated);
    honest.assert_accepted();
    honest
}

/// F* = 5/2 + 1, and never ordering costs 1/2 + k5.
#[test]
fn a_reflecting_end() {
    let reflected = |more: &str| model("-1", "1", HALF, "x", "2 + z - y") + more;
    let honest = ordering_is_best(&reflected("reflection = 3.001"));
    for (more, code) in [
        ("reflection = 2.999", "never_ordering_is_best"),
        ("", "never_ordering_is_best"),
        ("reflection = -9", "reflection_is_costly.no_rule"),
    ] {
        honest.about(&reflected(more)).assert_rejected(more, code);
    }
    // A sticky end holds the stock at 0, where holding costs nothing.
    let sticky = reflected("reflection = 9").replace("[costs]", "left = 'sticky'\n[costs]");
    honest.about(&sticky).assert_rejected("a sticky end", "stickiness_is_irrelevant.no_rule");
    honest.assert_rejects(&[
        ("no witness for never ordering", "never_ordering_has_cost.no_witness", |c| {
            c.set("/witness/0/leaf/reflection", json!(null))
        }),
        ("no witness for F", "minimiser_is_known.fails", |c| {
            c.set("/witness/0/leaf/optimum", json!(null))
        }),
    ]);
}

/// The two holding costs differ at the one level 0, where the process is absorbed.
#[test]
fn an_absorbing_end() {
    let absorbed =
        |at_zero: &str| model("-x", "x", HALF, &format!("if(x > 0, x + 1/x, {at_zero})"), "1");
    let honest = ordering_is_best(&absorbed("100"));
    honest
        .about(&absorbed("1"))
        .assert_rejected("a cheap end", "never_ordering_has_cost.expansion");
}

/// The mesh is the same, and far below it the holding cost falls back.
#[test]
fn an_end_that_is_never_reached() {
    let falling = |holding: &str| model("-1", "1", "'-inf', 'inf'", holding, "1");
    let honest = ordering_is_best(&falling("x^2"));
    for holding in ["if(x > -1e6, x^2, 1)", "if(x > -1e6, x^2, 1 + sin(x))"] {
        honest.about(&falling(holding)).assert_rejected(holding, "minimiser_is_known.fails");
    }
}
