//! Reports that hint at more than the replay found, and witnesses that would disguise the model.

use serde_json::json;

use crate::{Certificate, HALF, model};

#[test]
fn an_empty_object_says_that_its_subject_exists() {
    // F falls toward the left end, so there is no minimiser.
    let honest = Certificate::honest(&model("-x", "x^2", HALF, "x + 1/4", "1"));
    honest.stating(json!({"optimum": null, "all_policies": {}})).assert_accepted();
    for (report, path) in [
        (json!({"optimum": {}}), "optimum"),
        (json!({"optimum": {"y": null}}), "optimum"),
        (json!({"optimum": "undecided"}), "optimum"),
        (json!({"optimum": {"status": "undecided"}}), "optimum"),
        (json!({"barrier": {}}), "barrier"),
        (json!({"best_found": {}}), "best_found"),
        (json!({"reach": {"among_all": {}}}), "reach/among_all"),
        (
            json!({"boundaries": {"right": {"attracting": "undecided"}}}),
            "boundaries/right/attracting",
        ),
    ] {
        honest.stating(report.clone()).assert_rejected(&report.to_string(), path);
    }
}

/// The line moves (z - y)/100 out of P and Q, which leaves those of Theorem 4.15.
#[test]
fn a_repriced_cost_is_not_matched_against_the_paper() {
    let ordering = "2 + sqrt(z) - sqrt(y) + (z - y)/100";
    let mut forged =
        Certificate::honest(&model("-x/2", "4*x^2/25", HALF, "x + x^(-3/2)/2", ordering))
            .stating(json!({}));
    forged.at("/witness/0/leaf")["minorant"] = json!({"price": "-1/100", "fixed": "0"});
    let replayed = forged.check().unwrap();
    assert_eq!(replayed["verdicts"]["qvi"]["status"], "proved");
    assert_eq!(replayed["reach"], json!({"within_a1": "Theorem 3.16", "among_all": null}));
}
