//! What can be tested without Coq. `tests/coq` runs Coq itself.

use std::time::Instant;

use rug::Rational;

use super::Refusal;
use super::spelling::number;
use super::verdict::agreeing;
use crate::number::decimal::parse;
use crate::{Model, Options, certify};

fn export(model: &Model, options: &Options) -> Result<String, String> {
    certify(model, options).unwrap().to_coq().map_err(|error| error.to_string())
}

fn brownian(parameters: &str, holding: &str, ordering: &str) -> Result<String, String> {
    let text = format!(
        "[parameters]\n{parameters}\n[process]\ndrift = '-2'\nvariance = '1'\ndomain = '(-inf, inf)'\n\
         [costs]\nholding = '{holding}'\nordering = '{ordering}'"
    );
    export(&text.parse().unwrap(), &Options::new())
}

fn definition<'a>(file: &'a str, head: &str) -> &'a str {
    let rest = file.lines().find_map(|line| line.strip_prefix(&format!("Definition {head} := ")));
    rest.unwrap().strip_suffix('.').unwrap()
}

/// The reference cases of these groups that have an `amount`: each with its name, its model and that amount.
fn references(
    groups: &[&str],
    amount: impl Fn(&serde_json::Value) -> Option<Rational>,
) -> Vec<(String, Model, Rational)> {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../tests/cases/expected.json")).unwrap();
    let reference = |case: &serde_json::Value| {
        let name = case["name"].as_str().unwrap();
        let is_covered = groups.iter().any(|group| name.starts_with(group));
        let amount = amount(&case["expect"]).filter(|_| is_covered)?;
        let model = Model::load(format!("tests/cases/{}", case["file"].as_str().unwrap())).unwrap();
        Some((name.to_owned(), model, amount))
    };
    cases.iter().filter_map(reference).collect()
}

fn bounds(file: &str) -> [Rational; 2] {
    ["lower : R", "upper : R"].map(|head| parse(definition(file, head)).unwrap())
}

#[test]
#[ignore = "long: `make test-long`"]
fn bounds_enclose_the_reference_values_to_a_millionth() {
    let cases = references(&["paper/", "general/", "tariff/", "harvest/"], |expect| {
        let keys = ["optimum/cost", "optimum/reward"];
        parse(keys.iter().find_map(|key| expect[key]["encloses"].as_str())?)
    });
    let count = cases.len();
    for (name, model, value) in cases {
        let file =
            export(&model, &Options::new()).unwrap_or_else(|error| panic!("{name}: {error}"));
        let [lower, upper] = bounds(&file);
        assert!(lower < value && value < upper, "{name}");
        assert!((upper - lower) * 1_000_000 <= value, "{name}");
        let report = certify(&model, &Options::new()).unwrap().to_json();
        assert_eq!(file.contains("lemma_1"), report.contains("\"best\": \"order\""), "{name}");
    }
    assert!(count >= 36, "{count}");
}

#[test]
#[ignore = "long: `make test-long`"]
fn so_do_those_of_a_band() {
    let cases = references(&["discount/", "band/"], |expect| {
        let amount = |key: &str| parse(expect[key]["encloses"].as_str()?);
        amount("all_policies/cost").or(amount("all_policies/reward").map(|reward| -reward))
    });
    let mut count = 0;
    for (name, model, cost) in cases {
        let report = certify(&model, &Options::new()).unwrap();
        if report.band().is_some() {
            let file = report.to_coq().unwrap_or_else(|error| panic!("{name}: {error}"));
            let [lower, upper] = bounds(&file);
            assert!(lower < cost && cost < upper, "{name}");
            assert!((upper - lower) * 1_000_000 <= cost.abs(), "{name}");
            count += 1;
        }
    }
    assert!(count >= 26, "{count}");
}

#[test]
fn the_statement_spells_the_model_as_typed() {
    let file = brownian(
        "s = 4\nR = '1/3'\nk = -1.5",
        "max(-s*x, x) + R*(1 + x^2)^k - -x^2/9",
        "5 + 3*ceil((z - y)/4)",
    )
    .unwrap();
    assert_eq!(definition(&file, "s'"), "4");
    assert_eq!(definition(&file, "R'"), "1 / 3");
    assert_eq!(definition(&file, "ordering (y z : R)"), "5 + 3 * ceil ((z - y) / 4)");
    let holding = definition(&file, "holding (x : R)");
    assert!(holding.contains("R' * power (1 + x ^ 2) k"), "{holding}");
    assert!(file.contains("Definition ceil x") && !file.contains("Definition floor x"));
}

#[test]
fn an_infinite_cost_becomes_a_condition_on_orders() {
    let cost = "if(z - y < 1, inf, if(z - y <= 3, 4, if(z - y <= 6, 9, inf)))";
    let file = brownian("", "max(-4*x, x)", cost).unwrap();
    assert_eq!(definition(&file, "ordering (y z : R)"), "if Rle_dec (z - y) 3 then 4 else 9");
    assert_eq!(
        definition(&file, "allowed (y z : R)"),
        r"z - y >= 1 /\ (z - y <= 3 \/ z - y > 3 /\ z - y <= 6)"
    );
}

#[test]
fn numbers_are_exact_and_have_no_exponent() {
    for (value, text) in
        [((-3, 2000000), "-0.0000015"), ((1200, 1), "1200"), ((-2, 3), "-2 / 3"), ((0, 1), "0")]
    {
        assert_eq!(number(&Rational::from(value)), text);
    }
}

#[test]
fn each_refusal_names_its_cause() {
    for (parameters, holding, ordering, cause) in [
        ("", "x^2", "z - y", "no best policy"),
        ("k = [1, 2]", "x^2", "k", "`k` is a range"),
        ("", "x^2 + erf(x) + 1", "1", "no erf"),
        ("", "x^2 + if(x^3 < 2, 1, 0)", "1", "holding cost does not show that it is continuous"),
        ("", "x^2", "3 + (z - y)*(z + y)/50 + (z - y)", "not a sum of terms"),
        ("", "x^2", "2 + max(z^2, 2) - max(y^2, 2)", "no linear test places"),
        ("", "x^2", "min(if(z - y <= 3, 4, inf), 9)", "`inf` stands in a min"),
        ("", "exp(sqrt(1 + x^2))", "1", "near the right end"),
    ] {
        let message = brownian(parameters, holding, ordering).unwrap_err();
        assert!(message.contains(cause), "{holding}, {ordering}: {message}");
    }
}

#[test]
fn the_box_holds_the_reported_levels_within_a_hundredth() {
    for name in ["drifted-bm", "gbm", "gbm-k3-zero", "reflected-bm"] {
        let model = Model::load(format!("tests/cases/paper/{name}.toml")).unwrap();
        let report = certify(&model, &Options::new()).unwrap();
        let (file, optimum) = (report.to_coq().unwrap(), report.optimum().unwrap());
        for (level, enclosure) in [("y", &optimum.y), ("z", &optimum.z)] {
            let [low, high] = ["low", "high"].map(|side| {
                parse(definition(&file, &format!("{level}_{side} : R"))).unwrap().to_f64()
            });
            assert!(low <= enclosure.mid() && enclosure.mid() <= high, "{name}");
            let unit = if low == 0.0 { optimum.z.mid() } else { low.abs() };
            assert!(high - low <= 1e-2 * unit, "{name}");
        }
    }
}

#[test]
fn an_export_stops_at_its_deadline() {
    let report = certify(&Model::load("models/geometric.toml").unwrap(), &Options::new()).unwrap();
    let export = report.export_to_coq(&Some(Instant::now()).into()).unwrap();
    assert!(export.cost.unwrap_err().to_string().contains("time ran out"));
    assert!(export.notes.contains(&"left_end is not exported to Coq: time ran out".into()));
    assert!(!export.text.contains("every_pair") && !export.text.contains("Statement.left_end"));
}

#[test]
fn a_witness_against_the_report_is_told_from_a_lack_of_witnesses() {
    assert_eq!(agreeing(true, |holds| holds.then_some(()), "open"), Ok(()));
    assert_eq!(agreeing(false, |holds| holds.then_some(()), "open"), Err(Refusal::Opposite));
    assert_eq!(agreeing(false, |_| None::<()>, "open"), Err(Refusal::Unshown("open")));
}

#[test]
fn a_rough_optimum_is_refused() {
    let model = Model::load("models/geometric.toml").unwrap();
    let outcome = export(&model, &Options::new().digits(1));
    assert!(outcome.unwrap_err().contains("fewer than nine digits"));
}
