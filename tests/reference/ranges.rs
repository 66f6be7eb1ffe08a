//! Families of models.

use serde_json::Value;

use crate::{HALF, LINE, assert_encloses, letters, model, number, run, run_text};

fn assert_replays(text: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.json");
    let (_, report) = run_text("certify", text, &["--certificate", path.to_str().unwrap()]);
    assert_eq!(run("check", path.to_str().unwrap(), &[]).0, 0);
    report
}

#[test]
fn the_answer_changes_where_feller_s_condition_does() {
    let text = "[parameters]\nkappa = [0.2, 0.3]\n".to_owned()
        + &model("kappa*(0.2 - x)", "0.1*x", HALF, "x + 0.1/x", "0.1");
    let report = assert_replays(&text);
    assert_eq!(letters(&report["verdicts"]), "rpppppp");
    let parts = report["parts"].as_array().unwrap();
    for part in parts {
        let [lo, hi] = [0, 1].map(|end| number(&part["parameters"][0][1][end]).to_f64());
        match part["statuses"][0].as_str().unwrap() {
            "proved" => assert!(hi < 0.25 && part["classes"][0] == "regular"),
            "refuted" => assert!(lo >= 0.25 && part["classes"][0] == "entrance"),
            _ => assert!(hi - lo < 1e-4),
        }
    }
    assert_eq!(parts.len(), 3);
}

#[test]
fn a_family_with_no_closed_form_holds_its_members() {
    let text = "[parameters]\na = [0.9, 1.1]\n".to_owned()
        + &model("-1 - a*exp(-x^2)", "1 + 1/(1 + x^2)", LINE, "x^2 + abs(x)", "3 + (z - y)/4");
    let report = assert_replays(&text);
    assert_eq!(letters(&report["verdicts"]), "ppppppp");
    for value in ["a=0.9", "a=1", "a=1.1"] {
        let (_, member) = run_text("certify", &text, &["--set", value]);
        for key in ["y", "z", "cost"] {
            assert_encloses(&report["optimum"][key], &number(&member["optimum"][key][0]), 0.0, 0.5);
        }
    }
}

#[test]
fn ranges_may_be_very_narrow_or_very_wide_or_end_on_a_tie_of_exponents() {
    for (file, range) in [
        ("drifted-bm", "mu=[2,2.000001]"),
        ("drifted-bm", "k1=[0.01,1000]"),
        ("gbm", "eta=[0.5,1]"),
    ] {
        let (code, report) =
            run("certify", &format!("tests/cases/paper/{file}.toml"), &["--set", range]);
        assert_eq!((code, letters(&report["verdicts"])), (0, "ppppppp".into()), "{range}");
    }
}
