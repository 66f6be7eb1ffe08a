//! Whatever is done to a witness, the replay's report stays true.

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::{Map, Value, json};
use stockproof::{CheckError, Options, Policy, evaluate};

use crate::truth::{contradiction, encloses};
use crate::{Certificate, LINE, case, model};

const MUTANTS: usize = 50;

/// The place of a value in a witness. Each step down is as likely as its neighbours, so the few
/// settings are hit as often as the many coefficients.
fn choose<'a>(value: &'a mut Value, random: &mut ChaCha8Rng) -> &'a mut Value {
    let count = match value {
        Value::Array(items) if !random.random_ratio(1, 6) => items.len(),
        Value::Object(fields) => fields.len(),
        _ => 0,
    };
    if count == 0 {
        return value;
    }
    let index = random.random_range(0..count);
    match value {
        Value::Object(fields) => choose(fields.values_mut().nth(index).unwrap(), random),
        list => choose(&mut list[index], random),
    }
}

fn mutate(value: &mut Value, random: &mut ChaCha8Rng) {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let [i, j] = [(); 2].map(|()| random.random_range(0..items.len()));
            match random.random_range(0..4) {
                0 => items.swap(i, j),
                1 => drop(items.remove(i)),
                2 => items.insert(i, items[j].clone()),
                _ => items.truncate(i),
            }
        }
        Value::Number(number) if number.is_u64() => {
            let old = number.as_u64().unwrap();
            *value = json!([0, 1, old / 2, old + 1, old + 11, 1 << 31].choose(random));
        }
        Value::Number(number) if random.random_ratio(3, 4) => {
            let old = number.as_f64().unwrap();
            let step = 10f64.powi(random.random_range(-13..2)) * random.random_range(-1.0..1.0);
            *value = json!(old + step * (old.abs() + 0.01));
        }
        _ => {
            let others = json!([null, 0, -1.5, 1e308, 5e-324, "nan", "1e-400", "x", "left_limit"]);
            *value = others.as_array().unwrap().choose(random).unwrap().clone();
        }
    }
}

/// Whether a statement is open or agrees with the reference, whose numbers have 25 digits.
fn is_true(stated: &Value, truth: &Value) -> bool {
    if stated.is_null() || stated == "undecided" || stated == truth {
        return true;
    }
    match truth["encloses"].as_str() {
        Some(number) => encloses(stated, number),
        None => truth.as_array().is_some_and(|any| any.contains(stated)),
    }
}

fn survives_mutation(name: &str) {
    let all: Vec<Value> = serde_json::from_str(include_str!("../cases/expected.json")).unwrap();
    let expected = |name: &str| &all.iter().find(|case| case["name"] == name).unwrap()["expect"];
    let mut truths = expected(name).as_object().unwrap().clone();
    if name == "paper/reflected-bm" {
        let cost = &expected("policy/just-in-time")["policy/cost"];
        truths.insert("reflection/just_in_time_cost".into(), cost.clone());
    }
    stays_true(Certificate::honest(&case(name)), &truths);
}

fn stays_true(mut honest: Certificate, truths: &Map<String, Value>) {
    let is_policy = honest.0["evaluation"].is_object();
    let leaf = if is_policy { "/evaluation/witness/0/leaf" } else { "/witness/0/leaf" };
    honest.at(leaf).as_object_mut().unwrap().remove("forms");
    let whole = honest.replay().unwrap();
    for path in truths.keys() {
        assert!(whole.pointer(&format!("/{path}")).is_some(), "{path} is not proved at all");
    }
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut decided = 0;
    for _ in 0..MUTANTS {
        let mut mutant = honest.clone();
        for _ in 0..random.random_range(1..3) {
            mutate(choose(mutant.at(leaf), &mut random), &mut random);
        }
        let report = match mutant.replay() {
            Err(CheckError::Rejected(_)) => continue,
            other => other.unwrap(),
        };
        let witness = mutant.at(leaf);
        for (path, truth) in truths {
            let stated = report.pointer(&format!("/{path}")).unwrap_or(&Value::Null);
            assert!(is_true(stated, truth), "{path} is {stated} with {witness}");
        }
        assert_eq!(contradiction(&report, &whole), None, "with {witness}");
        let part = if is_policy { "policy" } else { "all_policies" };
        decided += usize::from(report[part]["status"] != "undecided");
    }
    assert!((2..MUTANTS - 2).contains(&decided), "{decided} mutants were decided");
}

fn proves(honest: Certificate, truths: Value) {
    stays_true(honest, truths.as_object().unwrap());
}

/// With no fixed cost, the cost at a barrier b is (b + 1/2)^2 + 1/4 plus the price.
#[test]
fn a_barrier() {
    proves(
        Certificate::honest(&model("-1", "1", LINE, "x^2", "z - y")),
        json!({"barrier/level": {"encloses": "-1/2"}, "barrier/cost": {"encloses": "5/4"}}),
    );
}

/// F is 1 plus (1 - what the well saves)/(z - y), and the well saves at most sqrt(pi)/8.
#[test]
fn a_limit() {
    proves(
        Certificate::honest(&model("-1", "1", LINE, "1 - exp(-x^2)/8", "1")),
        json!({"verdicts/minimiser/status": "refuted", "all_policies/cost": {"encloses": "1"}}),
    );
}

/// The best order of the size q costs c1/q + q^2/12 + 1/4, which rises from q = 2 on.
#[test]
fn a_break_that_is_not_attained() {
    proves(
        Certificate::honest(&model("-1", "1", LINE, "x^2", "if(z - y <= 3, inf, 4/3)")),
        json!({"verdicts/minimiser/status": "refuted", "all_policies/cost": {"encloses": "13/9"}}),
    );
}

/// The stationary law is uniform on (-1, 1), plus an exponential variable with the mean 1/2.
#[test]
fn one_policy() {
    let model = model("-1", "1", LINE, "x^2", "4/3").parse().unwrap();
    let figures = evaluate(&model, &Policy::levels(-1, 1), &Options::new()).unwrap();
    let mut honest = Certificate(figures.certificate().parse().unwrap());
    honest.set("/witness/0/leaf", json!({}));
    proves(honest, json!({"policy/cost": {"encloses": "3/2"}, "policy/mean": {"encloses": "1/2"}}));
}

/// The values solve (3.17) in mpmath, with zeta' = sqrt(pi) exp(x^2) erfc(x) and g0' = x + zeta'/2.
#[test]
#[ignore = "long: `make test-long`"]
fn rare_orders() {
    let truths = json!({
        "verdicts/minimiser/status": "proved",
        "optimum/y": {"encloses": "-3.1253226895630667233418548"},
        "optimum/z": {"encloses": "-0.50014681907594848693100087"},
        "optimum/cost": {"encloses": "0.49995758231915539177559147"},
        "optimum/cycle_length": {"encloses": "10518.245988597434026649944"},
    });
    proves(Certificate::honest(&model("-x", "1", LINE, "x^2", "3 + (z - y)/2")), truths);
}

macro_rules! cases {
    ($($(#[$mark:meta])* $test:ident: $name:literal,)*) => {
        $(#[test]
        $(#[$mark])*
        fn $test() {
            survives_mutation($name);
        })*
    };
}

cases! {
    a_kink: "paper/drifted-bm",
    an_order_at_a_reflecting_end: "paper/reflected-bm",
    power_laws: "paper/gbm",
    two_wells: "general/two-wells-qvi-fails",
    #[ignore = "long: `make test-long`"]
    a_bounded_domain: "general/wright-fisher-entrance",
    #[ignore = "long: `make test-long`"]
    a_coupled_cost: "hard/concave-in-quantity",
    never_ordering: "hard/never-order-is-best",
    a_discount: "tariff/all-units-on-the-break",
    trucks: "tariff/trucks",
    a_harvest: "harvest/logistic",
    a_restart_level: "harvest/rotation",
    a_discounted_stock: "discount/back-orders",
    a_dividend_barrier: "discount/dividend-barrier",
    #[ignore = "long: `make test-long`"]
    a_band: "band/cash",
    #[ignore = "long: `make test-long`"]
    a_trigger_at_an_end: "band/capital-injections",
    #[ignore = "long: `make test-long`"]
    a_relief: "band/waiting-wins-far-out",
}
