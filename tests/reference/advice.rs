//! Advice is true of the model at hand: following it works, and it is not given where it would not.

use stockproof::{Best, Condition, Model, Options, Report, Status, certify};

use crate::{HALF, LINE, model};

fn report(text: &str) -> Report {
    certify(&text.parse::<Model>().unwrap(), &Options::new()).unwrap()
}

/// The short report, on one line.
fn said(text: &str) -> String {
    report(text).to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn following_the_advice_decides_the_model() {
    let plain = |ordering| model("-1", "1", LINE, "x^2", ordering);
    for (before, advice, after) in [
        (plain("(z - y)^2"), "try adding a fixed cost", plain("1 + (z - y)^2")),
        (
            plain("1 + floor(z/5)^2"),
            "write the steps that matter",
            plain("1 + if(z < 0 or z >= 5, 1, 0)"),
        ),
        (
            model("-1", "1", LINE, "x^2 + sin(x)/x", "1"),
            "it tends to 1 there, so patch it",
            model("-1", "1", LINE, "x^2 + if(x == 0, 1, sin(x)/x)", "1"),
        ),
        (model("-1", "0", LINE, "x^2", "1"), "such as 0.01", model("-1", "0.01", LINE, "x^2", "1")),
        (
            model("-1", "1", LINE, "x - log(x)", "1"),
            "give a domain that leaves it out",
            model("-1", "1", HALF, "x - log(x)", "1"),
        ),
    ] {
        assert!(said(&before).contains(advice), "{}", said(&before));
        let minimiser = report(&after).verdict(Condition::Minimiser).unwrap().status();
        assert_eq!(minimiser, Status::Proved, "{after}");
    }
}

/// Each model is left open, and already is as the advice on its clause would have it.
#[test]
fn no_advice_is_given_that_the_model_already_follows() {
    for text in [
        // No range blurs these, and they have a fixed cost, costs that grow, and tiers in the size.
        model("-1", "1", LINE, "x^2", "1 + (z - y)*sin(z)^2 + if(z - y < 3, 0, sin(z - y))"),
        model("-1", "1", LINE, "x^2", "1 + if((z - y)^5 + z - y < 7, 0, 1)"),
        model("-1", "1", LINE, "x^2 + if(abs(x + 5) <= 0, 1, 0)", "4/3 + (z - y)^2"),
        model("-1", "1", "0, 3", "9 - 3*x", "3 + (z - y)^2/100 - (z - y)"),
        model("-x", "1", LINE, "x^2", "5000"),
        model("-1", "1", HALF, "x", "2 + 0*log(y)"),
    ] {
        let said = said(&text);
        assert!(said.contains("could not show") && !said.contains("try "), "{said}");
    }
    assert!(!said(&model("-1", "(x - 5)^2", LINE, "x^2", "1")).contains("no noise"));
}

/// F* = 7/2, and never ordering costs 1/2 and the price of reflection.
#[test]
fn free_shortage_is_blamed_only_where_a_price_would_change_the_answer() {
    let free = model("-1", "1", HALF, "x", "2 + z - y");
    assert!(said(&free).contains("above 3.01, never ordering loses"), "{}", said(&free));
    let best = |text: &str| report(text).all_policies().unwrap().best;
    assert_eq!(best(&format!("{free}reflection = 3.011")), Some(Best::Order));
    // Here the drift alone turns the stock, so reflection adds nothing whatever it costs.
    let turned = std::fs::read_to_string("tests/cases/reach/free-reflection.toml").unwrap();
    assert_eq!(best(&format!("{turned}reflection = 1000")), Some(Best::NeverOrder));
    for text in [turned, format!("{free}reflection = 1")] {
        assert!(!said(&text).contains("for free"), "{}", said(&text));
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_report_has_at_most_forty_lines() {
    for group in ["paper", "claims", "hard", "reach", "tariff", "harvest"] {
        for entry in std::fs::read_dir(format!("tests/cases/{group}")).unwrap() {
            let text = report(&std::fs::read_to_string(entry.unwrap().path()).unwrap()).to_string();
            assert!(text.lines().count() <= 40, "{text}");
        }
    }
}
