//! The report for a snapshot test: names, statuses and figures, and no words.
//!
//! Users keep this text, so nothing here may change. A later release may add lines only for models
//! that earlier ones did not read.

use rug::ops::Pow;
use rug::{Integer, Rational};
use serde_json::Value;

use super::{Condition, Report};
use crate::kernel::basis::answer::LEVELS;
use crate::number::decimal;

const DIGITS: i32 = 6;

/// The paths in the JSON report of the words and of the figures that are shown.
const ENDS: [&str; 4] = [
    "boundaries/left/class",
    "boundaries/left/attracting",
    "boundaries/right/class",
    "boundaries/right/attracting",
];
const FIGURES: [&str; 8] = [
    "all_policies/cost",
    "all_policies/reward",
    "optimum/y",
    "optimum/z",
    "optimum/cost",
    "optimum/reward",
    "optimum/cycle_length",
    "barrier/level",
];

impl Report {
    /// The report as `--brief` prints it: names, statuses, and figures correctly rounded to six digits.
    ///
    /// It is the same on every machine and in every later release, unless a result was wrong or
    /// undecided. So it is the form for a snapshot test.
    pub fn to_brief(&self) -> String {
        let report = self.findings_json();
        let at = |path: &str| report.pointer(&format!("/{path}"));
        let word = |value: &Value| match value {
            Value::String(word) => word.clone(),
            Value::Null => "undecided".to_owned(),
            other => other.to_string(),
        };
        let mut lines: Vec<(String, String)> = Vec::new();
        lines.extend(ENDS.iter().filter_map(|path| Some((path.to_string(), word(at(path)?)))));
        let verdicts = Condition::ALL.iter().map(|it| format!("verdicts/{}", it.key()));
        let claims = self.findings.claims.keys().map(|claim| format!("claims/{}", claim.key()));
        for path in verdicts.chain(claims).chain(["all_policies".to_owned()]) {
            lines.extend(at(&path).map(|verdict| (path, word(&verdict["status"]))));
        }
        let best = at("all_policies/best").and_then(Value::as_str);
        lines.extend(best.map(|best| ("all_policies/best".to_owned(), best.to_owned())));
        // The enclosures of a family depend on how its ranges were cut.
        let figures = FIGURES.iter().chain(&LEVELS).filter(|_| !self.model.is_family());
        let figures: Vec<_> = figures.filter_map(|path| Some((path, bounds(at(path)?)?))).collect();
        let sizes = figures.iter().flat_map(|(_, ends)| ends).map(|end| end.clone().abs());
        let scale = sizes.max().unwrap_or_default();
        lines.extend(figures.iter().map(|(path, ends)| (path.to_string(), figure(ends, &scale))));
        lines.iter().map(|(path, text)| format!("{path}: {text}\n")).collect()
    }
}

fn bounds(enclosure: &Value) -> Option<[Rational; 2]> {
    let end = |index: usize| decimal::parse_plain(enclosure[index].as_str()?);
    Some([end(0)?, end(1)?])
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The digits of a positive value, and the power of ten of the first. A tie goes up only if asked.
fn rounded(value: &Rational, ties_go_up: bool) -> (Integer, i32) {
    let length = |whole: &Integer| whole.to_string().len() as i32;
    let guess = length(value.numer()) - length(value.denom());
    let exponent = if *value >= power_of_ten(guess) { guess } else { guess - 1 };
    let (scaled, half) = (value * power_of_ten(DIGITS - 1 - exponent), Rational::from((1, 2)));
    let digits = if ties_go_up { (scaled + half).floor() } else { (scaled - half).ceil() };
    match digits == power_of_ten(DIGITS) {
        true => (Integer::from(10).pow(DIGITS as u32 - 1), exponent + 1),
        false => (digits.numer().clone(), exponent),
    }
}

fn written(sign: &str, (digits, exponent): &(Integer, i32)) -> String {
    let digits = digits.to_string();
    match *exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        0..DIGITS => {
            let (whole, decimals) = digits.split_at(*exponent as usize + 1);
            format!("{sign}{whole}.{decimals}").trim_end_matches('.').to_owned()
        }
        _ => format!("{sign}{}.{}e{exponent}", &digits[..1], &digits[1..]),
    }
}

/// The value between two bounds, if they fix it. `scale` is the largest figure of the report.
///
/// No enclosure tells a tie from its neighbours, nor zero from a tiny value, so those have forms that
/// every narrow enclosure gives alike.
fn figure([low, high]: &[Rational; 2], scale: &Rational) -> String {
    let (sign, near, far) = match (low.is_positive(), high.is_negative()) {
        (true, _) => ("", low.clone(), high.clone()),
        (_, true) => ("-", -high.clone(), -low.clone()),
        _ if low == high => return "0".to_owned(),
        _ if Rational::from(high - low) <= scale * power_of_ten(-8) => {
            return "about 0".to_owned();
        }
        _ => return "undecided".to_owned(),
    };
    let is_narrow = Rational::from(&far - &near) <= &near * power_of_ten(-8);
    match (rounded(&near, false), rounded(&far, true)) {
        (near, far) if near == far => written(sign, &near),
        (near, far) if is_narrow => format!("{} or {}", written(sign, &near), written(sign, &far)),
        _ => "undecided".to_owned(),
    }
}

#[test]
fn figures_are_correctly_rounded_or_not_given() {
    for (low, high, expected) in [
        ("2.74139320663", "2.74139320664", "2.74139"),
        ("3.99999999999", "4.00000000001", "4.00000"),
        ("0.99999999999", "1.00000000001", "1.00000"),
        ("-0.000123456789", "-0.000123456788", "-0.000123457"),
        ("123456.4", "123456.41", "123456"),
        ("999999.6", "999999.61", "1.00000e6"),
        ("1.2345678e-30", "1.2345679e-30", "1.23457e-30"),
        ("1.26562499999", "1.26562500001", "1.26562 or 1.26563"),
        ("1.265625", "1.265625", "1.26562 or 1.26563"),
        ("1.265624", "1.265626", "undecided"),
        ("0", "0", "0"),
        ("-1e-12", "2e-12", "about 0"),
        ("-0.001", "0.001", "undecided"),
    ] {
        let ends = bounds(&serde_json::json!([low, high])).unwrap();
        assert_eq!(figure(&ends, &Rational::from(3)), expected, "{low}");
    }
}
