//! What Coq must accept, and on which axioms.

use std::fs;
use std::process::Command;

use crate::{LIBRARY, check, check_quickly, check_with_library, export, export_case};

/// The standard library's axioms: classical real numbers, and machine integers and doubles.
fn assert_standard_axioms(printed: &str) {
    let (_, axioms) = printed.split_once("Axioms:\n").unwrap();
    let names = axioms.lines().filter(|line| !line.starts_with(' ') && *line != "Axioms:");
    let names: Vec<&str> = names.filter_map(|line| line.split(' ').next()).collect();
    assert!(names.iter().any(|name| name.ends_with("sig_forall_dec")), "{printed}");
    let script: String = names.iter().map(|name| format!("Locate Term {name}.\n")).collect();
    let imports = "Require Import Reals Classical Floats Uint63 Epsilon FunctionalExtensionality.";
    let located = check(&format!("Set Printing Width 999.\n{imports}\n{script}")).unwrap();
    assert!(!located.contains("No term"), "{located}");
    assert!(
        located
            .lines()
            .all(|line| line.starts_with("Constant Coq.") || line.starts_with([' ', 'N'])),
        "{located}"
    );
}

#[test]
fn the_library_holds_with_standard_axioms() {
    let mut files: Vec<_> =
        fs::read_dir("proofs/coq").unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().is_some_and(|extension| extension == "v"));
    assert_eq!(files.len(), LIBRARY.len());
    let lemmas = "(error_bound, far_edge, whole_panel, tail_barrier, bounded_case, cutoff)";
    let script = format!(
        "From Stockproof Require Import Diffusion Panel Cutoff.\n\
         Definition lemmas := {lemmas}.\nPrint Assumptions lemmas."
    );
    assert_standard_axioms(&check_with_library(&script).unwrap());
}

#[test]
fn the_command_writes_a_file_that_stands_alone() {
    for (model, has_lemma) in [("models/geometric.toml", true), ("models/harvest.toml", false)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("optimum.v");
        let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
        assert!(
            command.args(["certify", model, "--coq"]).arg(&path).output().unwrap().status.success()
        );
        let file = fs::read_to_string(path).unwrap();
        assert!(file.ends_with("Print Assumptions checked_by_coq.\n"));
        let printed = check(&file).unwrap();
        assert_eq!(printed.contains("Statement.lemma_1"), has_lemma);
        assert_standard_axioms(&printed);
    }
}

#[test]
fn a_model_that_cannot_be_exported_gets_a_message_and_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
    command.args(["certify", "models/geometric.toml", "--set", "k1=[1,2]", "--coq"]);
    let output = command.arg(folder.path().join("optimum.v")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`k1` is a range"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn each_kind_of_end_and_of_tariff_is_accepted() {
    for name in [
        "paper/gbm-k3-zero",
        "general/cir-regular",
        "general/irrational-kinks",
        "hard/concave-in-quantity",
        "tariff/free-shipping",
        "tariff/incremental",
        "tariff/largest-order",
        "harvest/rotation",
    ] {
        check_quickly(&export_case(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    }
}

#[test]
fn awkward_formulas_are_accepted() {
    for (parameters, drift, variance, costs) in [
        // Names that Coq or the statement uses, and irrational constants.
        (
            "s = 4\nR = '1/3'\nfun = 'pi'",
            "-2",
            "R",
            "holding = 'max(-s*x, x)'\nordering = '5 + fun*(z - y)'",
        ),
        ("", "-1 - tanh(x)/3", "1", "holding = 'if(x < 1, (x - 1)^2, 3*(x - 1))'\nordering = 'e'"),
        ("", "-2", "1", "holding = 'abs(x)'\nordering = 'if(z - y < 6, inf, 2)'"),
        // Two branches that coincide on a whole range.
        ("", "-1", "1", "holding = 'max(min(abs(x), 6 - x), x)'\nordering = '2'"),
        // A narrow well, far away, that nearly ties.
        (
            "",
            "-3.4",
            "0.0003",
            "holding = 'min(x^2, (x + 61)^2 + 0.06)'\nordering = '3.7 + 1.5*(z - y)'",
        ),
        // Kinks in the price by level.
        (
            "",
            "-1",
            "1",
            "holding = 'abs(x)'\nordering = '3 + if(z < 1, 2*z, z + 1) - if(y < 1, 2*y, y + 1)'",
        ),
        // Jumps in each coefficient, two of them at one level.
        (
            "",
            "if(x < 1, -2, -1)",
            "if(x <= 1/3, 1, 2)",
            "holding = 'max(-4*x, x) + if(x < 1, 0, 1/2)'\nordering = '3'",
        ),
        // A tail that no power bounds.
        ("", "-1 - x", "1", "holding = 'cosh(x/2) + x^2'\nordering = '2 + max(z, 0) - max(y, 0)'"),
        // An order that is almost never placed.
        (
            "",
            "-4.6*(x + 1)",
            "0.77",
            "holding = '0.75*x^2'\nordering = '5.1 + 1.6*(atan(z) - atan(y))'",
        ),
    ] {
        let model = format!(
            "[parameters]\n{parameters}\n[process]\ndrift = '{drift}'\nvariance = '{variance}'\n\
             domain = '(-inf, inf)'\n[costs]\n{costs}"
        );
        check_quickly(&export(&model.parse().unwrap()))
            .unwrap_or_else(|error| panic!("{model}: {error}"));
    }
}

#[test]
fn costs_and_rewards_that_couple_the_levels_are_accepted() {
    for (drift, variance, money) in [
        ("x*(1 - x)", "0.09*x^2", "[harvest]\nreward = '2*sqrt(y - z) - 0.8'"),
        ("x*(1 - x)", "0.09*x^2", "[harvest]\nreward = 'y - z - 0.1*log(y/z) - 0.05'"),
        ("x*(1 - x)", "if(x < 0.5, 0.09, 0.2)*x^2", "[harvest]\nreward = 'y - z - 0.05'"),
        // Trucks, with no other fixed cost.
        ("-1", "1", "[costs]\nholding = 'x + 1/x'\nordering = '1.5*ceil((z - y)/2.5)'"),
        // A discount that is not worth taking, for orders from the end itself.
        (
            "-3.6",
            "1.4",
            "[costs]\nholding = '3.7*x'\nordering = '7.5 + if(z - y < 7.2, 1, 0.52)*(z - y)'",
        ),
    ] {
        let model = format!(
            "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = '(0, inf)'\n{money}"
        );
        check_quickly(&export(&model.parse().unwrap()))
            .unwrap_or_else(|error| panic!("{model}: {error}"));
    }
}
