//! Exit codes, help, examples and `check`.

use serde_json::{Value, json};

use crate::{BROWNIAN, run, run_on};

#[test]
fn the_exit_code_follows_the_verdicts() {
    run(&["certify", BROWNIAN]).exits(0);
    run(&["certify", "models/reflected.toml"]).exits(1);
    run(&["certify"]).is_refused("MODEL");
    run(&["certify", BROWNIAN, "--timeout=-1"]).is_refused("seconds");
    run(&["certify", "models/no-closed-form.toml", "--timeout", "0"]).exits(3);
    run(&["classify", "models/reflected.toml", "--timeout", "1e300"]).exits(0);
}

#[test]
fn require_lets_the_exit_code_speak_of_what_it_names() {
    let certify = |model, names| run(&["certify", model, "--require", names]);
    certify("models/reflected.toml", "minimiser,unique").exits(0);
    certify("models/reflected.toml", "unique,2.3a").exits(1);
    certify("models/inverted-coefficient.toml", "qvi").exits(0);
    certify("models/inverted-coefficient.toml", "zeta").exits(1);
    certify(BROWNIAN, "qvi,uniqe").is_refused("`uniqe` is neither");
    certify(BROWNIAN, "zeta").is_refused("choose from 2.1");
    certify("models/reflected.toml", "all_policies").exits(0);
    let certificate = run(&["certify", "models/reflected.toml", "--certificate=-"]).stdout;
    run_on(&certificate, &["check", "-", "--require=all_policies"]).exits(0);
    run_on(&certificate, &["check", "-", "--require=2.3a"]).exits(1);
    // With no minimiser, uniqueness is neither proved nor refuted.
    run(&["certify", "models/geometric.toml", "--set=k4=0", "--require=unique"]).exits(3);
}

#[test]
fn the_policy_comes_first_and_the_theory_waits_for_verbose() {
    let report = run(&["certify", BROWNIAN, "--verbose"]).stdout;
    let places = ["6.896458", "Conditions", "Cited: by Theorem 3.16", "max(-cb*x, ch*x)"]
        .map(|text| report.find(text).unwrap_or_else(|| panic!("no {text} in {report}")));
    assert!(places.is_sorted() && !report.contains('\u{1b}'), "{report}");
    let reflected = run(&["certify", "models/reflected.toml", "--verbose"]).stdout;
    assert!(reflected.contains("Theorem 3.16 does not apply: 2.3a is refuted"), "{reflected}");
    let short = run(&["certify", BROWNIAN]).stdout;
    for word in ["Theorem", "Lemma", "A1", "c0", "c1", " G ", "zeta", "finite,"] {
        assert!(!short.contains(word), "{word} in {short}");
    }
}

#[test]
fn a_failed_condition_beside_a_proved_answer_says_how_to_exit_with_0() {
    let report = run(&["certify", "tests/cases/tariff/trucks.toml"]).exits(1).stdout;
    assert_eq!(report.matches("The answer stands").count(), 1);
    let flags = report.split_once("For exit code 0, add ").unwrap().1.split_once('.').unwrap().0;
    let (flag, value) = flags.split_once(' ').unwrap();
    let again = run(&["certify", "tests/cases/tariff/trucks.toml", flag, value]).exits(0).stdout;
    assert!(again.contains("The answer stands") && !again.contains("exit code"));
}

#[test]
fn brief_is_the_same_from_a_certificate_and_at_more_digits() {
    let brief = run(&["certify", BROWNIAN, "--brief"]).exits(0).stdout;
    assert!(brief.contains("optimum/cost: 6.89646\n"), "{brief}");
    assert_eq!(run(&["certify", BROWNIAN, "--brief", "--digits=20"]).stdout, brief);
    let certificate = run(&["certify", BROWNIAN, "--certificate=-"]).stdout;
    assert_eq!(run_on(&certificate, &["check", "-", "--brief"]).exits(0).stdout, brief);
    run(&["certify", BROWNIAN, "--brief", "--json"]).is_refused("cannot be used");
}

#[test]
fn every_example_is_a_model() {
    for file in std::fs::read_dir("models").unwrap() {
        let path = file.unwrap().path();
        let example = run(&["new", path.file_stem().unwrap().to_str().unwrap()]).exits(0).stdout;
        assert_eq!(example, std::fs::read_to_string(&path).unwrap());
        assert!(run_on(example, &["classify", "-", "--json"]).exits(0).json()["name"].is_string());
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let completions = run(&["completions", "bash"]).exits(0).stdout;
    for command in
        ["certify", "classify", "check", "simulate", "sweep", "tabulate", "new", "completions"]
    {
        assert!(run(&[command, "--help"]).exits(0).stdout.contains("Examples:"));
        assert!(completions.contains(command));
    }
}

#[test]
fn check_accepts_a_certificate_even_of_a_refutation() {
    let args = ["certify", "models/reflected.toml", "--set", "k1=5", "--certificate", "-"];
    let certificate = run(&args).exits(1).stdout;
    let report = run_on(&certificate, &["check", "-", "--json"]).exits(0).json();
    assert_eq!(report["certificate"]["status"], "accepted");
    assert_eq!(report["model"]["parameters"]["k1"], "5");
    let from_powershell: Vec<u8> =
        format!("\u{feff}{certificate}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    run_on(from_powershell, &["check", "-"]).exits(0);
}

#[test]
fn check_rejects_an_altered_report() {
    let certificate = run(&["certify", BROWNIAN, "--certificate", "-"]).json();
    for (place, forged) in [
        ("/report/name", json!("Another model")),
        ("/report/model/drift", json!("mu")),
        ("/report/optimum/cost", json!(["1", "2"])),
    ] {
        let mut altered: Value = certificate.clone();
        *altered.pointer_mut(place).unwrap() = forged;
        let outcome = run_on(altered.to_string(), &["check", "-", "--json"]).exits(1);
        assert_eq!(outcome.json()["certificate"]["status"], "rejected");
    }
    run_on(certificate.to_string(), &["check", "-", "--timeout", "0"]).exits(3);
}

#[test]
fn check_refuses_what_is_no_certificate() {
    run(&["check", BROWNIAN]).is_refused("not a certificate");
    run_on("[".repeat(100_000), &["check", "-"]).is_refused("not a certificate");
    run(&["check", "proof.json", "--set", "k1=1"]).is_refused("one fixed model");
}

#[test]
fn an_evaluation_has_a_certificate() {
    let certificate = run(&["evaluate", BROWNIAN, "--policy=-1,5", "--certificate=-"]).exits(0);
    let figures = run(&["evaluate", BROWNIAN, "--policy=-1,5", "--json"]).json();
    let replayed = run_on(&certificate.stdout, &["check", "-", "--json"]).exits(0).json();
    assert_eq!(replayed["policy"]["cost"], figures["policy"]["cost"]);
    run(&["evaluate", BROWNIAN, "--policy=-1,5", "--certificate", BROWNIAN])
        .is_refused("model file");
}
