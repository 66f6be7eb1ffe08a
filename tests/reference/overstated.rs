//! Statements that are true of a model's near neighbour, and must not be made of the model itself.

use std::process::Command;

use serde_json::{Value, json};

use crate::{HALF, LINE, assert_near, model, number, run_text};

/// The standard output and standard error of a command, with its lines joined.
fn printed(verb: &str, text: &str, flags: &[&str]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
    let output = command.arg(verb).arg(file.path()).args(flags).output().unwrap();
    let both = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    both.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn logistic(keys: &str) -> String {
    format!(
        "[process]\ndrift = 'x*(1 - x)'\ndiffusion = '0.3*x'\ndomain = [0, 'inf']\n[harvest]\n{keys}\n"
    )
}

/// In each model 0 < y* < 1 < z* < 4.
#[test]
fn condition_3_8_asks_for_c2_along_the_best_target_alone() {
    for (ordering, status) in [
        ("1 + max(z - y - 100, 0)^2", "proved"),
        ("1 + max(z - 100, 0)^2 - max(y - 100, 0)^2", "proved"),
        ("1 + max(z - y - 1/2, 0)^2/100", "refuted"),
        ("1 + (max(z - 1, 0)^2 - max(y - 1, 0)^2)/100", "refuted"),
        // C1 is asked of every order.
        ("1 + max(z - y - 100, 0)", "refuted"),
        ("1 + max(z, 100) - max(y, 100)", "refuted"),
    ] {
        let (_, report) = run_text("certify", &model("-1", "1", HALF, "x + 1/x", ordering), &[]);
        let verdict = &report["verdicts"]["3.8"];
        assert_eq!(verdict["status"], status, "{ordering}: {verdict}");
        assert!(status == "proved" || verdict["code"] == "smooth_in_y.fails", "{verdict}");
    }
}

/// z* = 2 is the right end, and on that line the two kinks at y = 3/2 cancel.
#[test]
fn kinks_that_cancel_along_the_best_target_refute_nothing() {
    let ordering = "20 - (z - y) + (max(z - y - 1/2, 0)^2 - max(3/2 - y, 0)^2)/100";
    let (_, report) = run_text("certify", &model("-1", "1", "0, 2", "1/x", ordering), &[]);
    assert_near(&report["optimum"]["z"], 2.0);
    assert_ne!(report["verdicts"]["3.8"]["status"], "refuted");
}

#[test]
fn theorem_3_16_needs_an_infinite_cost_where_the_stock_can_stay() {
    let cited = |text: &str| run_text("certify", text, &[]).1["reach"]["within_a1"].clone();
    let sticky = |text: String| text.replace("[costs]", "left = 'sticky'\n[costs]");
    let [plain, free] = ["x + 1/sqrt(x)", "if(x > 0, x + 1/sqrt(x), 0)"];
    let with = |variance, holding| model("-1", variance, HALF, holding, "1 + z - y");
    for text in [with("x", plain), sticky(with("1", plain)), with("1", free)] {
        assert_eq!(cited(&text), "Theorem 3.16", "{text}");
    }
    for text in [with("x", free), sticky(with("1", free))] {
        assert_eq!(cited(&text), Value::Null, "{text}");
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_cut_must_reach_the_restart_level() {
    let text = logistic("reward = 'y - z - 0.05'\nrestart = 0.05");
    for (verb, quick) in [("evaluate", "--digits=9"), ("simulate", "--precision=0.2")] {
        assert!(
            printed(verb, &text, &["--policy=0.78,0.32"]).contains("`restart` level"),
            "{verb}"
        );
        assert_eq!(run_text(verb, &text, &["--policy=0.78,0.32"]).0, 2);
        assert_eq!(run_text(verb, &text, &["--policy=0.78,1/20", quick]).0, 0);
    }
    let ranged = "[parameters]\nk = [0.05, 0.06]\n".to_owned()
        + text.replace("restart = 0.05", "restart = 'k'").as_str();
    let status = |policy| run_text("evaluate", &ranged, &[policy]).1["policy"]["status"].clone();
    assert_eq!(status("--policy=0.78,k"), "proved");
    assert_ne!(status("--policy=0.78,0.05"), "proved");
}

#[test]
fn the_gap_to_the_best_counts_never_ordering() {
    // F* = 7/2 at y = 0 and z = 2, and never ordering costs 1/2.
    let text = model("-1", "1", HALF, "x", "2 + z - y");
    let (_, report) = run_text("evaluate", &text, &["--policy=0,2"]);
    assert!(number(&report["policy"]["gap"][1]) < 1e-8);
    assert_near(&report["policy"]["gap_to_best"], 3.0);
}

#[test]
fn a_model_that_is_undefined_somewhere_may_have_policies_with_costs() {
    let text = printed("certify", &model("-1", "1", LINE, "x - log(x)", "1"), &[]);
    assert!(
        text.contains("breaks down inside its domain") && !text.contains("No policy"),
        "{text}"
    );
}

/// With no drift s = 1, so that m = 1/sigma^2.
#[test]
fn a_speed_density_jumps_with_the_variance() {
    for (claim, status) in [
        ("if(x < 0, 1, 1/2)", "proved"),
        ("if(x <= 0, 1, 1/2)", "proved"),
        ("if(x <= 0, 1, 1/3)", "refuted"),
        ("1", "refuted"),
        ("if(x < 0, 1, if(x > 0, 1/2, 7))", "undecided"),
    ] {
        let text = format!(
            "[process]\ndrift = 0\nvariance = 'if(x < 0, 1, 2)'\ndomain = [{LINE}]\n[claims]\nspeed_density = '{claim}'"
        );
        let verdict = &run_text("certify", &text, &[]).1["claims"]["speed_density"];
        assert_eq!(verdict["status"], status, "{claim}");
        let blames_the_product = verdict["reason"].as_str().unwrap().contains("the variance times");
        assert_eq!(blames_the_product, status == "refuted", "{verdict}");
    }
}

#[test]
fn an_absent_running_reward_is_exactly_zero() {
    let text = logistic("reward = 'y - z - 0.05'");
    let policy = &run_text("evaluate", &text, &["--policy=0.78,0.32"]).1["policy"];
    assert_eq!(policy["running_reward"], json!(["0", "0"]));
    assert_eq!(policy["code"], "figures_are_enclosed");
    assert!(!printed("tabulate", &text, &["--at=0.5"]).contains("e-30"));
    let (_, never) = run_text("certify", &logistic("reward = '-1'"), &[]);
    assert_eq!(never["all_policies"]["reward"], json!(["0", "0"]));
}

#[test]
fn every_report_says_that_a_regular_right_end_reflects_for_free() {
    let commands: [(&str, &[&str]); 3] = [
        ("certify", &[]),
        ("evaluate", &["--policy=1,3"]),
        ("simulate", &["--policy=1,3", "--precision=0.2"]),
    ];
    for (verb, flags) in commands {
        for (domain, is_said) in [("0, 4", true), (HALF, false)] {
            let text = printed(verb, &model("-1", "1", domain, "x + 1/x", "1"), flags);
            assert_eq!(text.contains("can reach its right end"), is_said, "{text}");
        }
    }
}

/// From above 1.9, no allowed cut reaches the restart level.
#[test]
fn a_family_keeps_the_caveat_on_far_starts() {
    // Never harvesting is best for K > 1.9, and then the start does not matter.
    for range in ["0.1", "[0.1, 1]", "[0.1, 3]"] {
        let text = format!(
            "[parameters]\nK = {range}\n[process]\ndrift = 1\nvariance = 1\ndomain = ['-inf', 2]\n\
             [harvest]\nreward = 'if(y - z > 1.9, -inf, y - z - K)'\nrestart = 0"
        );
        let all = &run_text("certify", &text, &[]).1["all_policies"];
        assert_eq!(all["code"], "best_from_near_target", "{all}");
        assert!(all["reason"].as_str().unwrap().contains("a start too far"), "{all}");
    }
}
