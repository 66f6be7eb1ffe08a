//! The classes, the conditions, the box and the QVI: what Coq accepts, and that it accepts nothing else.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::rejected::{assert_check_fails, redefined, replaced};
use crate::{check_quickly, export_case};

/// The command's exit code, its standard error, and the file that it writes.
fn run(model: &Path) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("verdicts.v");
    let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
    let output = command.arg("certify").arg(model).arg("--coq").arg(&path).output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
        fs::read_to_string(path).unwrap(),
    )
}

fn run_with(process: [&str; 3], holding: &str, ordering: &str) -> (Option<i32>, String, String) {
    let (folder, [drift, variance, domain]) = (tempfile::tempdir().unwrap(), process);
    let model = format!(
        "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = '{domain}'\n\
         [costs]\nholding = '{holding}'\nordering = '{ordering}'"
    );
    fs::write(folder.path().join("model.toml"), model).unwrap();
    run(&folder.path().join("model.toml"))
}

/// The last theorem, which Coq must accept, without the name of the module.
fn theorem(file: &str) -> String {
    let printed = check_quickly(file).unwrap_or_else(|error| panic!("{error}"));
    printed.split_whitespace().collect::<Vec<_>>().join(" ").replace("Statement.", "")
}

const BROWNIAN: [&str; 3] = ["-2", "1", "(-inf, inf)"];

#[test]
fn each_verdict_is_stated_as_the_report_has_it() {
    for (name, classes, verdicts) in [
        (
            "paper/reflected-bm",
            ["regular", "natural"],
            r"condition_2_1 /\ ~ condition_2_3a /\ condition_2_3b /\ minimiser /\ condition_3_8 /\ qvi",
        ),
        (
            "general/feller-branching",
            ["exit", "natural"],
            r"condition_2_1 /\ condition_2_3a /\ condition_2_3b /\ minimiser /\ condition_3_8 /\ qvi",
        ),
        (
            "general/wright-fisher-2.4-fails",
            ["regular", "entrance"],
            r"condition_2_1 /\ ~ condition_2_3a /\ condition_2_3b /\ minimiser /\ condition_3_8 /\ qvi",
        ),
        (
            "general/two-wells-qvi-holds",
            ["natural", "natural"],
            r"minimiser /\ ~ condition_3_8 /\ qvi",
        ),
        (
            "general/two-wells-qvi-fails",
            ["natural", "natural"],
            r"minimiser /\ ~ condition_3_8 /\ ~ qvi",
        ),
    ] {
        let file = export_case(name);
        for (end, class) in ["left_end", "right_end"].into_iter().zip(classes) {
            assert!(file.contains(&format!("Definition {end} := (* {class} *)")), "{name}");
        }
        let theorem = theorem(&file);
        assert!(
            theorem.contains(r"left_end /\ right_end") && theorem.ends_with(verdicts),
            "{name}: {theorem}"
        );
    }
}

#[test]
fn without_an_optimum_the_other_verdicts_are_still_written() {
    let (code, notes, file) = run(Path::new("tests/cases/paper/gbm-k4-zero.toml"));
    assert_eq!(code, Some(2));
    for sentence in [
        "minimiser is not exported to Coq",
        "the optimum's cost is not exported to Coq: no best policy is proved to exist",
    ] {
        assert!(notes.contains(sentence) && file.contains(&format!("(** {sentence}")), "{notes}");
    }
    let verdicts =
        r": left_end /\ right_end /\ condition_2_1 /\ ~ condition_2_3a /\ condition_2_3b";
    assert!(theorem(&file).ends_with(verdicts));
}

#[test]
fn each_way_to_fail_a_condition_is_accepted() {
    let coupled = "3 + (z - y)*(z + y)/50";
    for (process, holding, ordering, verdicts) in [
        (BROWNIAN, "x^2 - 1", coupled, r"~ condition_2_3a /\ ~ condition_2_3b"),
        (
            BROWNIAN,
            "x^2 + if(x < 0, 1, 0)",
            "if(z - y < 1, inf, 2)",
            r"~ condition_2_3a /\ ~ condition_2_3b",
        ),
        (
            ["1", "1", "(-inf, inf)"],
            "abs(x)",
            "z - y",
            r"~ condition_2_1 /\ ~ condition_2_3a /\ ~ condition_2_3b",
        ),
        (["-x", "1", "(-inf, inf)"], "x^2", coupled, r"~ condition_2_1"),
        (
            ["x", "x^2/4", "(0, inf)"],
            "x - log(x)",
            "1 + log(z/y)",
            r"~ condition_2_3a /\ condition_2_3b",
        ),
    ] {
        let theorem = theorem(&run_with(process, holding, ordering).2);
        assert!(theorem.contains(verdicts), "{holding}, {ordering}: {theorem}");
    }
}

/// The witness is told of the change too, so that it is the checker that fails.
#[test]
fn another_class_fails() {
    let (.., file) = run(Path::new("tests/cases/general/shelf-space-infinite-cost.toml"));
    // The exit end is called natural.
    let natural = replaced(
        &file,
        r"/\ finite_Sigma toward_a /\ ~ finite_N",
        r"/\ ~ finite_Sigma toward_a /\ ~ finite_N",
    );
    assert!(check_quickly(&natural).is_err());
    let natural = replaced(&natural, "Sigma_at_a : Statement", "Sigma_at_a : ~ Statement");
    let natural = replaced(
        &natural,
        "false Conditions.FellerSigma true",
        "false Conditions.FellerSigma false",
    );
    assert_check_fails(check_quickly(&natural), "Conditions.feller_passes");
    // With this drift the left end no longer attracts.
    assert_check_fails(
        check_quickly(&redefined(&file, "drift (x : R)", "2 * sqrt x")),
        "Conditions.feller_passes",
    );
}

#[test]
fn another_verdict_fails() {
    let (.., file) = run(Path::new("tests/cases/paper/gbm-k4-zero.toml"));
    assert!(
        check_quickly(&replaced(&file, "~ Statement.condition_2_3a", "Statement.condition_2_3a"))
            .is_err()
    );
    // With this k4, Condition 2.3(a) holds. With this k2, (2.5) fails.
    assert_check_fails(check_quickly(&redefined(&file, "k4", "1")), "Conditions.bounded_passes");
    let falling = replaced(
        &redefined(&file, "k2", "-1"),
        "(fun x : R => 1 * Statement.power",
        "(fun x : R => -1 * Statement.power",
    );
    assert_check_fails(check_quickly(&falling), "Conditions.ordering_passes");
}

#[test]
fn a_false_qvi_fails_by_every_route() {
    let file = export_case("general/two-wells-qvi-fails");
    let file = replaced(&file, "~ Statement.qvi", "Statement.qvi");
    let (before, rest) =
        file.split_once("refine (Qvi.fails_somewhere stated _ _ _ _ (Qvi.system").unwrap();
    let (_, after) = rest.split_once("; run.").unwrap();
    for route in ["Falling", "Above", "AtEnd"] {
        let rule = "Qvi.system_correct m the_witness the_box _ _ _ _ _ reading checked boxed";
        let forged = format!("{before}refine ({rule} Qvi.{route} _); run.{after}");
        assert_check_fails(check_quickly(&forged), "Qvi.system_passes");
    }
}

/// The minimiser is (0.3292..., 1.882...).
#[test]
fn a_box_that_misses_the_minimiser_fails() {
    let file = export_case("paper/gbm");
    let (before, rest) = file.split_once("Minimiser.Build_box ").unwrap();
    let (corners, after) = rest.split_once('\n').unwrap();
    for (index, name, level) in [(0, "y_low", 3294), (3, "z_high", 18810)] {
        let mut corners: Vec<String> = corners.split_inclusive(')').map(String::from).collect();
        corners[index] = format!(" ({level} # 10000)");
        let forged = format!("{before}Minimiser.Build_box {}\n{after}", corners.concat());
        let forged = redefined(&forged, &format!("{name} : R"), &format!("{level} / 10000"));
        assert_check_fails(check_quickly(&forged), "Minimiser.box_passes");
    }
}
