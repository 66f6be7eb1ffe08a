//! The share of models whose cost is exported, and whether Coq accepts every file.
//!
//! Each is checked against the compiled library, unless `WHOLE` is set.

use std::fs;
use std::path::Path;
use std::process::Command;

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

/// Prints a line for each model in a folder, and gives the share of those with an optimum whose cost is
/// exported. Coq must accept each file, and the exporter must never contradict the report.
fn rate(models: &Path) -> f64 {
    let mut paths: Vec<_> =
        fs::read_dir(models).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let (mut files, mut optima, mut costs, mut faults) = (0, 0, 0, Vec::new());
    for path in &paths {
        let (folder, name) = (tempfile::tempdir().unwrap(), path.display());
        let export = folder.path().join("optimum.v");
        let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
        command.arg("certify").arg(path).args(["--timeout", "60", "--coq"]).arg(&export);
        let errors = String::from_utf8(command.output().unwrap().stderr).unwrap();
        let errors = errors.split_whitespace().collect::<Vec<_>>().join(" ");
        optima += usize::from(!errors.contains("no best policy is proved to exist"));
        let Ok(file) = fs::read_to_string(export) else {
            println!("{name}: {errors}");
            continue;
        };
        files += 1;
        costs += usize::from(file.contains("Definition lower"));
        match measure(&file).filter(|_| !errors.contains("the opposite of the report")) {
            Some([time, memory]) => {
                println!(
                    "{name}: accepted in {time:.1} s and {:.0} MB, without {}",
                    memory / 1000.0,
                    omissions(&file)
                );
            }
            None => {
                println!("{name}: NOT ACCEPTED");
                faults.push(path);
            }
        }
    }
    println!(
        "{}: {} models, {files} files, the cost for {costs} of {optima} with an optimum",
        models.display(),
        paths.len()
    );
    assert!(faults.is_empty(), "{faults:?}");
    costs as f64 / optima as f64
}

#[test]
#[ignore = "a benchmark"]
fn rate_on_the_cases() {
    for group in ["paper", "general", "tariff", "harvest", "discount", "band"] {
        assert_eq!(rate(&Path::new("tests/cases").join(group)), 1.0);
    }
}

/// `FOLDER` holds model files, such as those that `tests/generated` keeps.
#[test]
#[ignore = "a benchmark"]
fn rate_on_a_folder() {
    let folder = std::env::var_os("FOLDER").expect("FOLDER must name a folder of model files");
    assert!(rate(Path::new(&folder)) >= 0.85);
}
