//! Coq accepts the library and the exports, and rejects false claims. `make test-coq` runs this.

mod accepted;
mod bands;
mod rate;
mod rejected;
mod verdicts;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use stockproof::{Model, Options, certify};

/// Each file comes after those that it needs.
const LIBRARY: [&str; 22] = [
    "Calculus",
    "Steps",
    "Diffusion",
    "Formula",
    "Reify",
    "Rates",
    "Enclosure",
    "Range",
    "Branches",
    "Coefficients",
    "Spline",
    "Pairs",
    "Bounds",
    "Mirror",
    "Bands",
    "Ends",
    "Limits",
    "Conditions",
    "Minimiser",
    "Qvi",
    "Panel",
    "Cutoff",
];

/// What Coq prints, or its complaint.
fn coqc(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let output = Command::new("coqc").args(arguments).current_dir(folder).output();
    let output = output.expect("coqc is missing: run `make test-coq`");
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// Checks a file as a referee would: alone, in an empty folder.
fn check(file: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("optimum.v"), file).unwrap();
    coqc(folder.path(), &["optimum.v"])
}

/// The folder of the compiled library.
fn library() -> &'static str {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let compile = || {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("coq");
        fs::create_dir_all(&folder).unwrap();
        for file in LIBRARY.map(|name| format!("{name}.v")) {
            fs::copy(Path::new("proofs/coq").join(&file), folder.join(&file)).unwrap();
            coqc(&folder, &["-Q", ".", "Stockproof", &file])
                .unwrap_or_else(|error| panic!("{error}"));
        }
        folder
    };
    FOLDER.get_or_init(compile).to_str().unwrap()
}

fn check_with_library(file: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("optimum.v"), file).unwrap();
    coqc(folder.path(), &["-Q", library(), "Stockproof", "optimum.v"])
}

/// An export with the compiled library in place of its own copy, which is much quicker to check.
fn linked(file: &str) -> String {
    let (statement, rest) = file.split_once("Module Calculus.").unwrap();
    let (_, proof) = rest.split_once("(** * The witness for this model *)").unwrap();
    let is_needed = |name: &&str| file.contains(&format!("\nModule {name}.\n"));
    let needed: Vec<&str> = LIBRARY.into_iter().filter(is_needed).collect();
    let proof = proof.replace("Print Assumptions checked_by_coq.", "");
    format!("{statement}From Stockproof Require {}.{proof}", needed.join(" "))
}

fn check_quickly(file: &str) -> Result<String, String> {
    check_with_library(&linked(file))
}

fn export(model: &Model) -> String {
    certify(model, &Options::new()).unwrap().to_coq().unwrap()
}

fn export_case(name: &str) -> String {
    export(&Model::load(format!("tests/cases/{name}.toml")).unwrap())
}
