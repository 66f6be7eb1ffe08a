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
#[ignore = "long: `make test-long`"]
fn the_answer_changes_where_feller_s_condition_does() {
    let text = "[parameters]\nkappa = [0.2, 0.3]\n".to_owned()
        + model("kappa*(0.2 - x)", "0.1*x", HALF, "x + 0.1/x", "0.1").as_str();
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
#[ignore = "long: `make test-long`"]
fn a_family_with_no_closed_form_holds_its_members() {
    let text = "[parameters]\na = [0.9, 1.1]\n".to_owned()
        + model("-1 - a*exp(-x^2)", "1 + 1/(1 + x^2)", LINE, "x^2 + abs(x)", "3 + (z - y)/4")
            .as_str();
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
#[ignore = "long: `make test-long`"]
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

fn family(range: &str, [drift, variance, domain, holding, ordering]: [&str; 5]) -> Value {
    let text = model(drift, variance, domain, holding, ordering);
    assert_replays(&format!("[parameters]\nk = {range}\n{text}"))
}

/// Asserts that an enclosure holds two values, and is at most twice as wide as their gap.
#[track_caller]
fn assert_spans(enclosure: &Value, values: [f64; 2]) {
    for value in values {
        let value = rug::Float::with_val(53, value);
        assert_encloses(enclosure, &value, 1e-12, 2.0 * (values[1] - values[0]));
    }
}

/// This is the paper's reflected motion, moved up by k.
#[test]
fn the_left_end_may_have_a_range() {
    let report = family("[0, 1]", ["-2", "2.25", "'k', 'inf'", "x", "10 + z - y"]);
    assert_eq!(letters(&report["verdicts"]), "prppppp");
    for (key, least) in [("y", 0.0), ("z", 40f64.sqrt()), ("cost", 40f64.sqrt() + 2.5625)] {
        assert_spans(&report["optimum"][key], [least, least + 1.0]);
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_family_is_decided_where_each_member_plainly_is() {
    for (range, model, want) in [
        // The tail of g0' is crude, and that of zeta' is not.
        ("[0.3, 0.31]", ["-2*x^k", "x/4", HALF, "x + 2/x", "3 + z - y"], "ppppppp"),
        // The tail's error dies away slowly.
        (
            "[1.299, 1.301]",
            ["-3.2*x/(1 + x)", "k*sqrt(x)", HALF, "0.63*(x - 4.3)^2", "0.24 + 0.27*(z - y)"],
            "prppppp",
        ),
        // y* is so near 0 that the slope of c1 in z hardly changes below it.
        ("[0.1, 0.12]", ["-5", "0.07*x", HALF, "x + 0.05/x", "4 + k*sqrt(z - y)"], "pprpppr"),
    ] {
        assert_eq!(letters(&family(range, model)["verdicts"]), want, "{model:?}");
    }
}

#[test]
fn a_kink_between_two_wells_may_have_a_range() {
    let wells = ["-1", "1.4", LINE, "min(x^2, (x + k)^2 + 0.34)", "1.4"];
    let report = family("[0.12, 0.13]", wells);
    assert_eq!(letters(&report["verdicts"]), "ppppppp");
    // The optimum by quadrature, at the two ends of the range.
    assert_spans(&report["optimum"]["cost"], [1.5219235592004, 1.5226963217229]);
}

/// With c0 = (x - c)^2 the levels are c - 1/2 -+ 1.
#[test]
fn a_level_that_hardly_moves_is_still_enclosed_tightly() {
    let report = family("[1, 2]", ["-1", "1", LINE, "(x - k/500)^2", "4/3"]);
    assert_spans(&report["optimum"]["y"], [-1.498, -1.496]);
    assert_spans(&report["optimum"]["z"], [0.502, 0.504]);
}

/// Below y*, AG + c0 has the slope 2 x + 15 (a - b) for x < -6, so 3.8 holds just where a - b <= 4/5.
#[test]
#[ignore = "long: `make test-long`"]
fn the_strip_along_a_curve_is_thin_and_lies_on_it() {
    let holding = "x^2 + if(x < -6, 15*(a - b)*(x + 6), 0)";
    let text = "[parameters]\na = [1.8, 2.1]\nb = [1, 1.3]\n".to_owned()
        + model("-1", "1", LINE, holding, "2").as_str();
    let report = assert_replays(&text);
    assert_eq!(letters(&report["verdicts"]), "ppppprp");
    let mut undecided = 0.0;
    for part in report["parts"].as_array().unwrap() {
        let [a, b] =
            [0, 1].map(|i| [0, 1].map(|end| number(&part["parameters"][i][1][end]).to_f64()));
        match part["statuses"][5].as_str().unwrap() {
            "proved" => assert!(a[1] - b[0] <= 0.8 + 1e-12),
            "refuted" => assert!(a[0] - b[1] >= 0.8 - 1e-12),
            // A range of one sign is measured on a logarithmic scale.
            _ => undecided += (a[1] / a[0]).log(2.1 / 1.8) * (b[1] / b[0]).log(1.3),
        }
    }
    assert!(undecided <= 0.025, "{undecided}");
}
