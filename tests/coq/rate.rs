//! The share of models whose export Coq accepts.
//!
//! Each is checked against the compiled library, unless `WHOLE` is set.

use std::fs;
use std::process::Command;

use stockproof::{Model, Options, certify};

use crate::families::{Units, draw};
use crate::{library, linked};

/// Coq's processor time in seconds and its memory in kB, if it accepts the file.
fn measure(file: &str) -> Option<[f64; 2]> {
    let folder = tempfile::tempdir().unwrap();
    let file = if std::env::var("WHOLE").is_ok() { file.to_owned() } else { linked(file) };
    fs::write(folder.path().join("optimum.v"), file).unwrap();
    let script = "ulimit -t 180; exec /usr/bin/time -o usage -f '%U %S %M' coqc -Q \"$0\" Stockproof optimum.v";
    let output =
        Command::new("sh").args(["-c", script, library()]).current_dir(&folder).output().unwrap();
    let usage = fs::read_to_string(folder.path().join("usage")).expect("this needs GNU time");
    let usage: Vec<f64> = usage.split_whitespace().flat_map(str::parse).collect();
    output.status.success().then(|| [usage[0] + usage[1], usage[2]])
}

/// The verdicts that the file leaves out.
fn omissions(file: &str) -> String {
    let comments =
        file.lines().filter_map(|line| line.strip_prefix("(** ")?.split_once(" is not exported"));
    comments.map(|(verdict, _)| verdict).collect::<Vec<_>>().join(", ")
}

/// Prints a line for each of the first `count` models with an optimum, and gives the share accepted.
fn rate(models: impl Iterator<Item = (String, Model)>, count: usize) -> f64 {
    let reports = models.map(|(name, model)| (name, certify(&model, &Options::new()).unwrap()));
    let outcomes = reports.filter(|(_, report)| report.optimum().is_some()).take(count).map(
        |(name, report)| {
            let outcome = report.to_coq().map(|file| (measure(&file), omissions(&file)));
            match &outcome {
                Ok((Some([time, memory]), omitted)) => {
                    println!(
                        "{name}: accepted in {time:.1} s and {:.0} MB, without {omitted}",
                        memory / 1000.0
                    );
                }
                Ok((None, _)) => println!("{name}: NOT ACCEPTED"),
                Err(error) => println!("{name}: {error}"),
            }
            matches!(outcome, Ok((Some(_), _)))
        },
    );
    let outcomes: Vec<bool> = outcomes.collect();
    let accepted = outcomes.iter().filter(|accepted| **accepted).count();
    println!("{accepted} of {} accepted", outcomes.len());
    accepted as f64 / outcomes.len() as f64
}

#[test]
#[ignore = "a benchmark"]
fn rate_on_the_cases() {
    for group in ["paper", "general", "tariff", "harvest"] {
        let entries = fs::read_dir(format!("tests/cases/{group}")).unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        let models = paths.map(|path| (path.display().to_string(), Model::load(path).unwrap()));
        assert_eq!(rate(models, usize::MAX), 1.0);
    }
}

/// `FIRST` is the first seed.
#[test]
#[ignore = "a benchmark"]
fn rate_on_generated_models() {
    let first: u64 = std::env::var("FIRST").map_or(0, |seed| seed.parse().unwrap());
    let model = |seed| (format!("seed {seed}"), draw(seed, Units::random(seed)).1.parse().unwrap());
    assert!(rate((first..).map(model), 50) >= 0.85);
}
