//! Each command on a model with a discount or with moves both ways.

use std::fs;

use crate::{BROWNIAN, run, run_on, scratch};

const CASH: &str = "models/cash.toml";
const DIVIDENDS: &str = "models/dividends.toml";

#[test]
fn a_band_is_evaluated_and_its_certificate_replays() {
    let band = ["evaluate", CASH, "--up=-1.5,-0.25", "--down=1.5,0"];
    let text = run(&band).exits(0).stdout;
    assert!(text.contains(
        "Policy: on falling to -1.5, order up to -0.25; on rising to 1.5, cut down to 0"
    ));
    let proof = run(&[&band[..], &["--certificate", "-"]].concat()).exits(0).stdout;
    assert!(run_on(proof, &["check", "-"]).exits(0).stdout.ends_with(&text));
}

#[test]
fn a_policy_that_has_two_readings_or_none_is_refused() {
    for command in ["evaluate", "simulate"] {
        run(&[command, CASH, "--policy=-1,0"]).is_refused("moves both ways");
        run(&[command, CASH, "--up=-1,0", "--delayed"]).is_refused("delayed");
        run(&[command, CASH, "--up=-1,-1"]).is_refused("no fixed cost");
        run(&[command, CASH, "--up=-1,2", "--down=1,0"]).is_refused("short of the other trigger");
        run(&[command, DIVIDENDS, "--up=0,1"]).is_refused("moves up");
        run(&[command, DIVIDENDS, "--policy=1,2"]).is_refused("lead inward");
        run(&[command, BROWNIAN, "--down=5,1"]).is_refused("no moves down");
    }
    run(&["tabulate", DIVIDENDS, "--at", "-1"]).is_refused("outside the domain");
}

#[test]
fn a_sweep_has_both_sides_and_resumes_in_either_layout() {
    for layout in [&[][..], &["--json"]] {
        let ((_folder, out), (_other, page)) = (scratch("rows"), scratch("page.html"));
        let sweep =
            [&["sweep", CASH, "--vary", "fee=1,2,3,4", "--out", &out, "--html", &page], layout]
                .concat();
        run(&sweep).exits(0);
        let [rows, plots] = [&out, &page].map(|path| fs::read_to_string(path).unwrap());
        assert!(plots.contains("Moves up") && plots.contains("Moves down"));
        fs::write(&out, &rows[..rows.len() - 20]).unwrap();
        assert!(run(&sweep).exits(0).stderr.contains("resuming after 3 of 4"));
        assert_eq!([&out, &page].map(|path| fs::read_to_string(path).unwrap()), [rows, plots]);
    }
    let report = run(&["certify", DIVIDENDS, "--json"]).json();
    let rows = run(&["sweep", DIVIDENDS, "--vary", "K=0.1"]).exits(0).stdout;
    let [header, row] =
        [0, 1].map(|line| rows.lines().nth(line).unwrap().split(',').collect::<Vec<_>>());
    let cell = |name: &str| row[header.iter().position(|own| *own == name).unwrap()];
    assert_eq!([cell("up_y_lo"), cell("start_hi"), cell("best")], ["", "1", "band"]);
    assert_eq!(report["band"]["down"]["z"][1], cell("down_z_hi"));
    assert_eq!(report["all_policies"]["reward"][0], cell("reward_lo"));
}

#[test]
fn the_exit_code_of_a_sweep_speaks_of_all_policies() {
    let sweep = ["sweep", CASH, "--vary", "spread=0.5,-0.5", "--spreadsheet", "-"];
    let lines = run(&sweep).exits(1).stdout;
    assert!(
        lines.contains("best of all policies") && lines.contains("a round trip pays"),
        "{lines}"
    );
}

#[test]
fn no_line_of_a_report_is_wider_than_the_page() {
    let text = run(&["certify", CASH]).exits(0).stdout;
    assert!(text.lines().all(|line| line.len() <= 100), "{text}");
    assert!(
        text.contains("\n  drift         0.03\n") && text.contains("\n  discount_rate 0.1\n"),
        "{text}"
    );
}

#[test]
fn the_page_and_the_proposition_state_the_band() {
    let page = run(&["certify", CASH, "--html", "-"]).exits(0).stdout;
    for id in ["value", "waiting", "up", "down", "path"] {
        assert!(page.contains(&format!("<figure id=\"{id}\">")), "{id}");
    }
    let text = run(&["certify", DIVIDENDS, "--latex", "-"]).exits(0).stdout;
    for part in [r"\liminf", "the time of ruin", "at or above $y_{-}$", "from every initial level"]
    {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

/// The value at x = 2 of a formula in text, with the model's parameters.
fn value_at_two(formula: &str, parameters: &str) -> f64 {
    let constant = formula.replace("exp", "E").replace('x', "(2)").replace('E', "exp");
    let model = format!(
        "[parameters]\n{parameters}\n[process]\ndrift = 0\nvariance = 1\ndomain = 'R'\nstart = 0\n\
         [costs]\nholding = '{constant}'\nordering = 1\ndiscount_rate = 1"
    );
    let figures = run_on(model, &["evaluate", "-", "--never", "--json"]).json();
    figures["policy"]["cost"][0].as_str().unwrap().parse().unwrap()
}

#[test]
fn fundamental_solutions_are_derived_in_symbols() {
    let model = "[parameters]\nmu = 0.5\ns = 1\nr = 0.9\n[process]\ndrift = 'mu'\nvariance = 's'\ndomain = 'R'\n\
                 [costs]\nholding = 'x'\nordering = 1\ndiscount_rate = 'r'";
    let geometric =
        model.replace("'mu'", "'mu*x'").replace("'s'", "'s*x^2'").replace("'R'", "'(0, inf)'");
    // The values here are not those of the files.
    for (model, parameters, truths) in [
        (model, "mu = 1\ns = 2\nr = 2", [2_f64.exp(), (-4_f64).exp(), 1.25]),
        (&geometric, "mu = 1\ns = 2\nr = 4", [4.0, 0.25, 2.0 / 3.0]),
    ] {
        let forms =
            run_on(model, &["derive", "-", "--json"]).exits(0).json()["closed_forms"].take();
        for (key, truth) in ["psi", "phi", "particular"].into_iter().zip(truths) {
            let found = value_at_two(forms[key].as_str().expect(key), parameters);
            assert!((found - truth).abs() < 1e-9, "{key} = {}", forms[key]);
        }
        assert_eq!(forms["V"], "C1*psi(x) + C2*phi(x) + p(x)");
    }
}

#[test]
fn derive_joins_the_pieces_of_a_cost_and_says_where_it_has_nothing() {
    for model in [CASH, "models/discounted.toml", "tests/cases/band/upward-drift.toml"] {
        let forms = run(&["derive", model, "--json"]).exits(0).json();
        assert!(forms["closed_forms"]["particular"].as_str().expect(model).starts_with("if("));
    }
    let none = run(&["derive", "tests/cases/discount/fishery.toml", "--json"]).exits(0).json();
    assert_eq!(none["formulas"]["psi"]["status"], "not_found");
    assert!(none["closed_forms"]["V"].is_null());
}
