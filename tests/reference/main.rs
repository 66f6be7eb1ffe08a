//! The engine against answers that were found without it.

mod advice;
mod all_policies;
mod bands;
mod cases;
mod conditions;
mod faults;
mod given_bands;
mod kinds;
mod late_forms;
mod overstated;
mod policies;
mod ranges;
mod stored;
mod tariffs;

use std::process::Command;

use rug::Float;
use serde_json::Value;

fn number(text: &Value) -> Float {
    Float::with_val(
        512,
        Float::parse(text.as_str().unwrap_or_else(|| panic!("{text} is no number"))).unwrap(),
    )
}

/// Asserts that an enclosure holds `truth`, which is good to `slack`, and is at most `width` wide.
#[track_caller]
fn assert_encloses(enclosure: &Value, truth: &Float, slack: f64, width: f64) {
    let (lo, hi) = (number(&enclosure[0]), number(&enclosure[1]));
    assert!(
        lo.clone() - slack <= *truth && *truth <= hi.clone() + slack,
        "{enclosure} misses {truth:.30}"
    );
    assert!(hi - lo <= width, "{enclosure} is wider than {width}");
}

#[track_caller]
fn assert_near(enclosure: &Value, truth: f64) {
    assert_encloses(
        enclosure,
        &Float::with_val(53, truth),
        1e-13 * (1.0 + truth.abs()),
        1e-9 * truth.abs().max(0.01),
    );
}

/// The exit code and the JSON of a command on a model file.
fn run(verb: &str, file: &str, flags: &[&str]) -> (i32, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
    let output = command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args([verb, file, "--json"])
        .args(flags)
        .output()
        .unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap_or_default())
}

/// The same, on a model's text.
fn run_text(verb: &str, text: &str, flags: &[&str]) -> (i32, Value) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    run(verb, file.path().to_str().unwrap(), flags)
}

const LINE: &str = "'-inf', 'inf'";
const HALF: &str = "0, 'inf'";

fn model(drift: &str, variance: &str, domain: &str, holding: &str, ordering: &str) -> String {
    format!(
        "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = [{domain}]\n[costs]\nholding = '{holding}'\nordering = '{ordering}'\n"
    )
}

/// The first letter of each verdict's status, in the report's order.
fn letters(verdicts: &Value) -> String {
    verdicts
        .as_object()
        .unwrap()
        .values()
        .map(|verdict| &verdict["status"].as_str().unwrap()[..1])
        .collect()
}
