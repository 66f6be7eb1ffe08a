//! Tariffs with a closed form. With the drift -1, the variance 1 and c0 = x^2, the best order of the
//! size q is centred on -1/2, and costs c1/q + q^2/12 + 1/4.

use crate::{LINE, assert_near, letters, model, run_text};

#[test]
fn the_best_size_is_found_on_every_kind_of_tariff() {
    for (ordering, size, price, verdicts) in [
        ("if(z - y < 3, inf, 4/3)", 3.0, 4.0 / 3.0, "pprpprr"),
        ("if(z - y <= 1, 4/3, inf)", 1.0, 4.0 / 3.0, "pprpprr"),
        ("if(z - y < 9, 4/3, inf)", 2.0, 4.0 / 3.0, "pprpprr"),
        ("if(z - y < 1, inf, 4/3)", 2.0, 4.0 / 3.0, "pprpprp"),
        ("if(z - y < 1, 2, 4/3)", 2.0, 4.0 / 3.0, "pprpprp"),
        ("4/3 + if(z - y < 3, 2, 1)*(z - y)", 3.0, 13.0 / 3.0, "pprppr."),
        ("2*ceil((z - y)/1.5)", 1.5, 2.0, "pprpprr"),
        ("9 + ceil(z - y)", 4.0, 13.0, "pprpprr"),
        ("4/3 + 5*max(z - y - 1, 0)", 1.0, 4.0 / 3.0, "pprpprr"),
        ("min(4/3 + 9*(z - y), 36 + (z - y)/2)", 6.0, 39.0, "pprppr."),
        // Only two sizes are sold.
        ("if(abs(abs(z - y - 3) - 2) <= 0, 4/3, inf)", 1.0, 4.0 / 3.0, "pprpprr"),
    ] {
        let (_, report) = run_text("certify", &model("-1", "1", LINE, "x^2", ordering), &[]);
        let got = letters(&report["verdicts"]);
        let fits = got.chars().zip(verdicts.chars()).all(|(got, want)| want == '.' || got == want);
        assert!(fits, "{ordering}: {got}");
        let (optimum, cost) = (&report["optimum"], price / size + size * size / 12.0 + 0.25);
        assert_near(&optimum["z"], size / 2.0 - 0.5);
        assert_near(&optimum["cycle_length"], size);
        assert_near(&optimum["cost"], cost);
        assert_near(&report["all_policies"]["cost"], cost);
    }
}

#[test]
fn a_policy_pays_the_tier_that_its_exact_size_falls_in() {
    let text = model("-1", "1", LINE, "x^2", "if(z - y < 0.3, inf, ceil((z - y)/0.3))");
    let cost = |policy: &str| run_text("evaluate", &text, &[policy]).1["policy"].clone();
    assert_near(&cost("--policy=0.1,0.4")["ordering_cost"], 1.0 / 0.3);
    assert_near(&cost("--policy=0.1,0.400001")["ordering_cost"], 2.0 / 0.300_001);
    assert_eq!(cost("--policy=0.1,0.399999")["code"], "order_is_allowed.fails");
}

/// A jump in the drift or in c0 above y*, and a kink of the price below it.
#[test]
fn the_qvi_is_read_off_the_kinks() {
    for (drift, holding, ordering, want) in [
        ("if(x < 0, -1, -2)", "x^2", "4/3", "proved"),
        ("-1", "x^2 + if(x < 0, 0, 0.1)", "4/3", "proved"),
        // Q has a concave kink at -5, so G has a convex one; and the other way round.
        ("-1", "x^2", "4/3 + min(z, -5) - min(y, -5)", "proved"),
        ("-1", "x^2", "4/3 + max(z, -5) - max(y, -5)", "refuted"),
    ] {
        let (_, report) = run_text("certify", &model(drift, "1", LINE, holding, ordering), &[]);
        assert_eq!(report["verdicts"]["qvi"]["status"], want, "{ordering}");
    }
}

/// The best harvest is of size 1 exactly and earns 2, and any larger one earns -4. So G jumps by 6 at
/// y*, which is the very top of its enclosure.
#[test]
fn a_jump_of_g_at_an_exact_best_level_is_never_passed_over() {
    for restart in [-1, 1, 1000] {
        let text = format!(
            "[process]\ndrift = '1'\nvariance = '1'\ndomain = [{LINE}]\n[harvest]\n\
             reward = 'if(y - z <= 1, 3*(y - z) - 1, -4)'\n\
             running = '-(x - ({restart}))^2/4'\nrestart = {restart}\n"
        );
        for digits in ["9", "25"] {
            let (_, report) = run_text("certify", &text, &["--digits", digits]);
            assert_near(&report["optimum"]["y"], f64::from(restart + 1));
            assert_ne!(report["verdicts"]["qvi"]["status"], "proved", "{restart}, {digits}");
        }
    }
}
