//! Reading a report, and holding it against another that is known to be true.

use rug::Float;
use serde_json::Value;

fn number(text: &str) -> Option<Float> {
    Float::parse(text).ok().map(|parsed| Float::with_val(256, parsed))
}

fn bounds(enclosure: &Value) -> Option<[Float; 2]> {
    let [lo, hi] = enclosure.as_array()?.as_slice() else { return None };
    Some([number(lo.as_str()?)?, number(hi.as_str()?)?])
}

/// Whether an enclosure holds a decimal or a fraction, which is good to 24 digits.
pub fn encloses(enclosure: &Value, truth: &str) -> bool {
    let (above, below) = truth.split_once('/').unwrap_or((truth, "1"));
    let truth = number(above).unwrap() / number(below).unwrap();
    let slack = truth.clone().abs() * 1e-24;
    bounds(enclosure).is_some_and(|[lo, hi]| lo - &slack <= truth && truth <= hi + slack)
}

/// The status and the code of a verdict, or of any other part of a report that has a code.
pub fn ruling(report: &Value, part: &str) -> String {
    let found = report["verdicts"].get(part).or_else(|| report.pointer(&format!("/{part}")));
    let found = found.unwrap_or(&Value::Null);
    let status = found.get("status").or_else(|| found.get("cheapest"));
    [status, found.get("code")].map(|word| word.and_then(Value::as_str).unwrap_or("none")).join(" ")
}

/// The part of a report whose code says why the statement at `path` is or is not made.
pub fn part_of(path: &str) -> &str {
    let mut keys = path.split('/');
    match keys.next().unwrap() {
        "verdicts" => keys.next().unwrap_or(path),
        "optimum" => "minimiser",
        "barrier" => "all_policies",
        part => part,
    }
}

/// The first path at which two reports on one model cannot both be true.
pub fn contradiction(first: &Value, second: &Value) -> Option<String> {
    /// Commentary, and what two true reports may choose differently.
    const FREE: [&str; 10] = [
        "reason",
        "code",
        "model",
        "name",
        "notes",
        "closed_forms",
        "parts",
        "best_found",
        "witness",
        "points",
    ];
    let is_open = |value: &Value| value.is_null() || value == "undecided";
    let agree = match (first, second) {
        (Value::Object(first), Value::Object(_)) => {
            let mut statements = first.iter().filter(|(key, _)| !FREE.contains(&key.as_str()));
            return statements.find_map(|(key, value)| {
                contradiction(value, &second[key]).map(|path| format!("/{key}{path}"))
            });
        }
        (Value::Array(firsts), Value::Array(seconds)) => match bounds(first).zip(bounds(second)) {
            Some(([lo, hi], [other_lo, other_hi])) => lo <= other_hi && other_lo <= hi,
            None => firsts.iter().zip(seconds).all(|(a, b)| contradiction(a, b).is_none()),
        },
        _ => first == second || is_open(first) || is_open(second),
    };
    (!agree).then(|| format!(" is {first} in one and {second} in the other"))
}

#[test]
fn a_different_number_or_status_is_a_contradiction() {
    let report = |status: &str, lo: &str| serde_json::json!({"all_policies": {"status": status, "cost": [lo, "9"], "code": lo}});
    let narrow = serde_json::json!({"all_policies": {"status": "proved", "cost": ["1", "2"]}});
    assert!(contradiction(&report("undecided", "2"), &narrow).is_none());
    assert!(contradiction(&report("proved", "2.000001"), &narrow).is_some());
    assert!(contradiction(&report("refuted", "2"), &narrow).is_some());
}
