//! Runs `guards.txt`: for each hypothesis of a rule, a model that it alone stops.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use stockproof::{Model, Options, Policy, certify, evaluate};

use crate::Certificate;
use crate::truth::{encloses, ruling};

const TABLE: &str = "tests/forged/guards.txt";

/// Clauses that no report can show, so that no row can reach them.
const NEVER_SHOWN: [(&str, &str); 2] = [
    ("density_is_verified", "a closed form that fails is dropped without a word"),
    ("special_function_fits", "likewise; `kernel/control/forms/tests.rs` has its cases"),
];

const MONEY_KEYS: [&str; 7] =
    ["reflection", "restart", "discount_rate", "disposal", "ordering", "ruin", "salvage"];

/// A model, and what is done with it.
#[derive(Default)]
struct Setup {
    text: String,
    digits: Option<u32>,
    /// As `evaluate` takes it, and as a certificate names it.
    policy: Option<(Policy, Value)>,
    forgeries: Vec<(String, Value)>,
    /// Whether the search is left out.
    is_unproved: bool,
    /// Another model, for which this one's witness is offered.
    offered_for: Option<String>,
    /// Where the first range is cut, with one proof for both boxes.
    cut: Option<String>,
}

fn policy(kind: &str, levels: &str) -> (Policy, Value) {
    match levels.split_once(", ") {
        None => (Policy::just_in_time(), json!("just_in_time")),
        Some((y, z)) if kind == "delayed" => {
            (Policy::levels(y, z).delayed(), json!({kind: [y, z]}))
        }
        Some((y, z)) => (Policy::levels(y, z), json!({"standard": [y, z]})),
    }
}

fn never() -> (Policy, Value) {
    (Policy::never(), json!({"band": {"up": null, "down": null}}))
}

impl Setup {
    fn read(row: &str) -> Self {
        let cells: Vec<&str> = row.split(" | ").map(str::trim).collect();
        let ([drift, variance, domain, running, action], options) =
            cells.split_first_chunk().expect(row);
        let domain = match *domain {
            "line" => "-inf, inf",
            "half" => "0, inf",
            ends => ends,
        };
        let mut process = format!(
            "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = '({domain})'\n"
        );
        let mut money = match options.contains(&"harvest") {
            true => format!("[harvest]\nrunning = '{running}'\nreward = '{action}'\n"),
            false if *running == "-" => String::new(),
            false if *action == "-" => format!("[costs]\nholding = '{running}'\n"),
            false => format!("[costs]\nholding = '{running}'\nordering = '{action}'\n"),
        };
        let (mut setup, mut parameters, mut claims) =
            (Self::default(), String::new(), String::new());
        setup.is_unproved = options.contains(&"no witness");
        for option in options.iter().filter(|option| !["harvest", "no witness"].contains(option)) {
            let (key, value) = option.split_once(" = ").expect(row);
            match key.split_once(' ').unwrap_or((key, key)) {
                ("left" | "start", _) => process += format!("{key} = '{value}'\n").as_str(),
                (key, _) if MONEY_KEYS.contains(&key) => {
                    money += format!("{key} = '{value}'\n").as_str()
                }
                ("claim", name) => claims += format!("claims.{name} = '{value}'\n").as_str(),
                ("cut", _) => setup.cut = Some(value.into()),
                ("digits", _) => setup.digits = Some(value.parse().expect(row)),
                ("policy" | "delayed", _) => setup.policy = Some(policy(key, value)),
                ("up" | "down", _) => {
                    let (y, z) = value.split_once(", ").expect(row);
                    let (band, named) = setup.policy.get_or_insert_with(never);
                    *band =
                        if key == "up" { band.clone().up(y, z) } else { band.clone().down(y, z) };
                    named["band"][key] = json!([y, z]);
                }
                ("band", _) => setup.policy = Some(never()),
                ("forge", cost @ ("holding" | "ordering"))
                    if !options.iter().any(|option| option.starts_with(cost)) =>
                {
                    let mut other = cells.clone();
                    other[if cost == "holding" { 3 } else { 4 }] = value;
                    other.retain(|cell| !cell.starts_with("forge"));
                    setup.offered_for = Some(Self::read(&other.join(" | ")).text);
                }
                ("forge", key) if !key.starts_with('/') => {
                    let (replaced, prefix) = (format!("{key} = {value}"), format!("{key} = "));
                    let mut other = cells.clone();
                    other.retain(|cell| !cell.starts_with("forge") && !cell.starts_with(&prefix));
                    match ["drift", "variance", "domain"].iter().position(|name| *name == key) {
                        Some(index) => other[index] = value,
                        None => other.push(&replaced),
                    }
                    setup.offered_for = Some(Self::read(&other.join(" | ")).text);
                }
                ("forge", path) => setup.forgeries.push((path.into(), value.parse().expect(row))),
                _ => parameters += format!("parameters.{key} = {value}\n").as_str(),
            }
        }
        setup.text = [parameters, claims, process, money].concat();
        setup
    }

    fn report(&self) -> Result<Value, Box<dyn std::error::Error>> {
        let model: Model = self.text.parse()?;
        let options = Options::new().digits(self.digits.unwrap_or(9)).threads(1);
        let unproved = |policy: &Value| {
            let mut unproved = Certificate::unproved(&self.text);
            unproved.0["evaluation"] = json!({"policy": policy, "witness": [{"leaf": {}}]});
            unproved.replay()
        };
        let written = match &self.policy {
            Some((_, named)) if self.is_unproved => return Ok(unproved(named)?),
            None if self.is_unproved => Certificate::unproved(&self.text).0.to_string(),
            None => certify(&model, &options)?.certificate().unwrap(),
            Some((policy, named)) => match evaluate(&model, policy, &options) {
                Ok(figures) => figures.certificate(),
                // The error has no code. A certificate that names the policy shows it.
                Err(_) => return Ok(unproved(named)?),
            },
        };
        let mut certificate = Certificate(written.parse()?);
        if let Some(other) = &self.offered_for {
            certificate.restate(other);
        } else if self.forgeries.is_empty() && self.cut.is_none() && !self.is_unproved {
            return Ok(certificate.0["report"].take());
        }
        if let Some(at) = &self.cut {
            let leaf = certificate.list("/witness").last().unwrap().clone();
            certificate.set("/witness", json!([{"split": {"parameter": 0, "at": at}}, leaf, leaf]));
        }
        for (path, value) in &self.forgeries {
            let (parent, key) = path.rsplit_once('/').unwrap();
            let parent = certificate.at(parent);
            *match key.parse::<usize>() {
                Ok(index) => &mut parent[index],
                Err(_) => &mut parent[key],
            } = value.clone();
        }
        Ok(certificate.replay()?)
    }
}

/// Checks `PART STATUS CODE`, `PATH = JSON` or `PATH ~ NUMBER`.
fn meets(report: &Value, expected: &str) -> Result<(), String> {
    let (subject, rest) = expected.split_once(' ').expect(expected);
    let at_path = report.pointer(&format!("/{subject}")).unwrap_or(&Value::Null);
    let (holds, found) = match rest.split_once(' ').expect(expected) {
        ("=", value) => (*at_path == value.parse::<Value>().expect(expected), at_path.to_string()),
        ("~", number) => (encloses(at_path, number), at_path.to_string()),
        _ => {
            let found = ruling(report, subject);
            (found == rest, found)
        }
    };
    if holds { Ok(()) } else { Err(format!("expected {expected}, and found {found}")) }
}

/// Each row with its section, and the expectations that are indented below it.
fn rows(table: &str) -> Vec<(&str, &str, Vec<&str>)> {
    let (mut section, mut rows) = ("", Vec::<(_, _, Vec<_>)>::new());
    for line in table.lines().filter(|line| !line.is_empty()) {
        if let Some(name) = line.strip_prefix("## ") {
            section = name;
        } else if line.starts_with(' ') {
            rows.last_mut().unwrap().2.extend(line.split(';').map(str::trim));
        } else if !line.starts_with('#') {
            rows.push((section, line, Vec::new()));
        }
    }
    rows
}

/// Runs the rows that are `chosen`, by their section and by whether they are slow.
fn holds(chosen: impl Fn(&str, bool) -> bool) {
    let table = std::fs::read_to_string(TABLE).unwrap();
    let mut faults = Vec::new();
    for (section, row, expected) in rows(&table) {
        let slow = row.strip_suffix(" | slow");
        if !chosen(section, slow.is_some()) {
            continue;
        }
        let found: Vec<String> = match Setup::read(slow.unwrap_or(row)).report() {
            Ok(report) => expected.iter().filter_map(|one| meets(&report, one).err()).collect(),
            Err(error) => vec![error.to_string()],
        };
        faults.extend(found.iter().map(|fault| format!("{row}\n    {fault}")));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

macro_rules! sections {
    ($($name:ident),*) => {
        const SECTIONS: &[&str] = &[$(stringify!($name)),*];
        $(#[test]
        fn $name() {
            holds(|section, is_slow| section == stringify!($name) && !is_slow);
        })*
    };
}

sections!(
    conditions,
    setting,
    optimum,
    limits,
    qvi,
    citations,
    all_policies,
    policies,
    claims,
    ranges,
    band_setting,
    band_floor,
    band_ends,
    band_claims,
    given_bands,
    band_without_floor
);

#[test]
#[ignore = "long: `make test-long`"]
fn the_slow_rows() {
    holds(|_, is_slow| is_slow);
}

#[test]
fn every_clause_is_reached_by_a_row() {
    let table = std::fs::read_to_string(TABLE).unwrap();
    let mut reached: BTreeSet<&str> = NEVER_SHOWN.iter().map(|(clause, _)| *clause).collect();
    for (section, row, expected) in rows(&table) {
        assert!(SECTIONS.contains(&section) && !expected.is_empty(), "{row} is not tested");
        reached.extend(expected.iter().filter_map(|one| one.split(' ').nth(2)?.split('.').next()));
    }
    // `tests/reference` holds this list against the source.
    let snapshot = include_str!("../../snapshots/codes.snap");
    let clauses: Vec<&str> = snapshot.rsplit("---").next().unwrap().split_whitespace().collect();
    assert!(clauses.len() > 90);
    let missing: Vec<_> = clauses.iter().filter(|clause| !reached.contains(*clause)).collect();
    assert!(missing.is_empty(), "add a row to {TABLE} for each of {missing:?}");
}
