//! Forged trees of boxes, and forged statements about a family's parts.

use serde_json::{Value, json};

use crate::{Certificate, LINE, model};

/// c0 = x^2 + k, which meets Condition 2.3(a) exactly when k >= 0.
fn family(range: &str) -> String {
    format!("[parameters]\nk = {range}\n") + model("-1", "1", LINE, "x^2 + k", "4/3").as_str()
}

fn split(at: impl Into<Value>) -> Value {
    json!({"split": {"parameter": 0, "at": at.into()}})
}

fn leaf() -> Value {
    json!({"leaf": {}})
}

/// A tree that is written here, for statements that need no other witness.
fn covering(range: &str, tree: Value, report: Value) -> Certificate {
    Certificate(json!({
        "format": 1, "model": family(range), "settings": [], "digits": 9, "sha256": "",
        "report": report, "witness": tree,
    }))
}

fn holding(status: &str) -> Value {
    json!({"verdicts": {"2.3a": {"status": status}}})
}

#[test]
#[ignore = "long: `make test-long`"]
fn the_boxes_must_cover_the_ranges() {
    let honest = covering("[1, 3]", json!([split(2), leaf(), leaf()]), holding("proved"));
    honest.assert_rejects(&[
        ("no boxes", "do not cover", |c| c.list("/witness").clear()),
        ("a box too few", "do not cover", |c| c.list("/witness").truncate(2)),
        ("a box too many", "do not cover", |c| c.list("/witness").push(leaf())),
        ("a split after the last box", "do not cover", |c| c.list("/witness").push(split(2.5))),
        ("a cut at the end", "do not cover", |c| c.set("/witness/0", split(1))),
        ("a cut below the range", "do not cover", |c| c.set("/witness/0", split(-1))),
        ("a cut above the range", "do not cover", |c| c.set("/witness/0", split(4))),
        ("a cut that is no number", "do not cover", |c| c.set("/witness/0", split("nan"))),
        ("no such parameter", "do not cover", |c| c.set("/witness/0/split/parameter", 1)),
        ("a cut outside its own box", "do not cover", |c| {
            c.set("/witness", json!([split(2), split(2.5), leaf(), leaf(), leaf()]))
        }),
        ("a single model", "do not cover", |c| c.restate(&family("2"))),
    ]);
    let tiny = json!([split("1e-300000000"), leaf(), leaf()]);
    covering("[0, 1]", tiny, json!({})).assert_rejected("a cut that reads as 0", "do not cover");
    honest.assert_rejects(&[("a vast tree", "limit", |c| c.set("/witness", vec![leaf(); 70_000]))]);
}

#[test]
fn one_good_box_proves_nothing_for_the_rest() {
    let tree = json!([split(-0.5), leaf(), split(0), leaf(), leaf()]);
    covering("[-1, 1]", tree.clone(), holding("refuted")).assert_accepted();
    covering("[-1, 1]", tree, holding("proved"))
        .assert_rejected("a refuted box", "holding_non_negative.fails");
    let tree = json!([split(0), leaf(), leaf()]);
    covering("[-1, 1]", tree, holding("proved"))
        .assert_rejected("an open box", "holding_non_negative.ranges");
}

/// F* = k + 5/4.
#[test]
#[ignore = "long: `make test-long`"]
fn the_optimum_needs_every_box() {
    let honest = Certificate::honest(&family("[1, 1.01]"));
    let mut stated = honest.stating(json!({"optimum": {"cost": ["2.2", "2.3"]}}));
    let proof = stated.list("/witness").last().unwrap().clone();
    stated.set("/witness", json!([split(1.005), proof, proof]));
    stated.assert_rejects(&[
        ("no proof on the first box", "attained.no_witness", |c| c.set("/witness/1", leaf())),
        ("no proof on the last box", "attained.no_witness", |c| c.set("/witness/2", leaf())),
        ("the cost at the bottom", "optimum/cost", |c| c.set("/report/optimum/cost/1", "2.259")),
        ("the cost at the top", "optimum/cost", |c| c.set("/report/optimum/cost/0", "2.251")),
        ("a wider range", "nothing_cheaper_beyond.no_rule", |c| c.restate(&family("[1, 2]"))),
    ]);
}

#[test]
fn a_part_says_only_what_its_boxes_do() {
    const RANGE: &str = "/report/parts/0/parameters/0/1";
    let mut statuses = ["undecided"; 7];
    statuses[1] = "proved";
    let parts = json!({"parts": [{
        "parameters": [["k", ["0", "1"]]], "classes": ["natural", "natural"], "statuses": statuses,
    }]});
    let differing = json!([split(-0.5), leaf(), split(0), leaf(), leaf()]);
    for (range, tree) in [("[-1, 1]", differing), ("[0, 1]", json!([leaf()]))] {
        covering(range, tree, parts.clone()).assert_rejects(&[
            ("a range that reaches lower", "the report's parts", |c| {
                c.set(RANGE, json!(["-0.25", "1"]))
            }),
            ("a range that reaches higher", "the report's parts", |c| {
                c.set(RANGE, json!(["0", "2"]))
            }),
            ("a range elsewhere", "the report's parts", |c| c.set(RANGE, json!(["-3", "-2"]))),
            ("another parameter", "the report's parts", |c| {
                c.set("/report/parts/0/parameters/0/0", "j")
            }),
            ("no parameter", "the report's parts", |c| {
                c.list("/report/parts/0/parameters").clear()
            }),
            ("a class", "the report's parts", |c| c.set("/report/parts/0/classes/0", "exit")),
            ("a status", "the report's parts", |c| c.set("/report/parts/0/statuses/3", "proved")),
            ("no interior", "the report's parts", |c| c.set(RANGE, json!(["1", "0"]))),
            ("a status too many", "the report's parts", |c| {
                c.list("/report/parts/0/statuses").push(json!("proved"))
            }),
            ("a best policy", "the report's parts", |c| {
                c.at("/report/parts/0")["best"] = json!("order")
            }),
            ("a new field", "the report's parts", |c| {
                c.at("/report/parts/0")["cost"] = json!(["0", "1"])
            }),
            ("a single model", "the report's parts", |c| {
                c.restate(&family("1"));
                c.set("/witness", json!([leaf()]));
            }),
        ]);
    }
}
