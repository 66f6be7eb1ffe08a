//! Discounting and two-sided control, against the long-run average and against closed forms.

use serde_json::Value;
use stockproof::{CheckError, Model, Options, certify};

const BACK_ORDERS: &str = "[process]\ndrift = -2\nvariance = 2.25\ndomain = '(-inf, inf)'\n\
                           [costs]\nholding = 'max(-5*x, x)'\nordering = '10 + (z - y)/2'\n";

fn report(text: &str, digits: u32) -> Value {
    certify(&text.parse().unwrap(), &Options::new().digits(digits))
        .unwrap()
        .to_json()
        .parse()
        .unwrap()
}

fn value(enclosure: &Value) -> f64 {
    enclosure[0].as_str().unwrap().parse().unwrap()
}

#[test]
fn a_falling_discount_tends_to_the_long_run_average() {
    let average = report(BACK_ORDERS, 9)["optimum"].take();
    for rate in [1e-3, 1e-6, 1e-12, 1e-30] {
        let found = report(&format!("{BACK_ORDERS}discount_rate = {rate:e}"), 9);
        let gaps = [
            rate * value(&found["all_policies"]["cost"]) - value(&average["cost"]),
            value(&found["band"]["up"]["y"]) - value(&average["y"]),
            value(&found["band"]["up"]["z"]) - value(&average["z"]),
        ];
        assert!(gaps.iter().all(|gap| gap.abs() < 10.0 * rate + 1e-9), "{rate}: {gaps:?}");
    }
}

#[test]
fn a_dear_disposal_leaves_the_best_s_s_policy() {
    let alone = report(BACK_ORDERS, 9)["optimum"].take();
    let both = report(&format!("{BACK_ORDERS}disposal = '100 + 50*(y - z)'"), 9);
    for (found, key) in [
        (&both["band"]["up"]["y"], "y"),
        (&both["band"]["up"]["z"], "z"),
        (&both["all_policies"]["cost"], "cost"),
    ] {
        assert!((value(found) - value(&alone[key])).abs() < 1e-9, "{key}");
    }
    // In the long run, enough stock is always worth disposing of.
    assert!(value(&both["band"]["down"]["y"]) > 100.0);
}

/// Miller and Orr: z is the cube root of 3 K sigma^2 / (4 h), the upper trigger 3 z, and the cost 2 h z.
#[test]
#[ignore = "long: `make test-long`"]
fn many_digits_agree_with_a_closed_form() {
    let text = "[process]\ndrift = 0\nvariance = 8\ndomain = '(0, inf)'\nleft = 'absorbing'\n\
                [costs]\nholding = 'x'\nordering = '1/3'\ndisposal = '1/3'\nruin = 'inf'\n";
    let found = report(text, 30);
    let root = rug::Float::with_val(200, 2).cbrt();
    for (enclosure, factor) in [
        (&found["band"]["up"]["z"], 1),
        (&found["band"]["down"]["y"], 3),
        (&found["all_policies"]["cost"], 2),
    ] {
        crate::assert_encloses(enclosure, &(root.clone() * factor), 1e-50, 4e-30);
    }
}

/// With no drift, disposal alone and a slight discount, the trigger lies thousands of jumps out.
#[test]
fn a_tiny_jump_far_out_is_found() {
    let text = "[process]\ndrift = 0\nvariance = 2\ndomain = '(-inf, inf)'\n\
                [costs]\nholding = 'abs(x)'\ndisposal = 1e-6\ndiscount_rate = 1e-4\n";
    // As the fee vanishes, the barrier is where exp(-x sqrt(r)) = 1/2.
    let trigger = value(&report(text, 6)["band"]["down"]["y"]);
    assert!((trigger - 100.0 * 2f64.ln()).abs() < 0.1, "{trigger}");
}

/// dX = X^2 dW is a strict local martingale, so never ordering costs less than `start`, which the
/// formal solution phi = x would give.
#[test]
#[ignore = "long: `make test-long`"]
fn a_strict_local_martingale_is_not_given_its_formal_solution() {
    let text = "[process]\ndrift = 0\ndiffusion = 'x^2'\ndomain = '(0, inf)'\nstart = 1\n\
                [costs]\nholding = 'x/2'\nordering = '1 + z - y'\ndiscount_rate = 0.5\n";
    for text in [text, &text.replace("1 + z - y", "1")] {
        let all = report(text, 9)["all_policies"].take();
        let is_true = || (value(&all["cost"]) - (1.0 - (-1f64).exp())).abs() < 1e-9;
        assert!(all["status"] == "undecided" || is_true(), "{all}");
    }
}

/// Moving down to the end and staying there has a long-run cost of c0(0), whatever a band costs.
#[test]
fn an_end_that_holds_the_stock_can_beat_every_band() {
    let text = "[process]\ndrift = 'x*(1 - x)'\nvariance = 'x'\ndomain = '(0, inf)'\n\
                [costs]\nholding = '1 + x'\nordering = '1'\ndisposal = '1'\n";
    assert!((value(&report(text, 9)["all_policies"]["cost"]) - 1.0).abs() < 1e-9);
}

#[test]
fn keys_that_make_no_sense_together_are_refused() {
    let model = |process: &str, rest: &str| {
        format!("[process]\ndrift = 1\nvariance = 1\ndomain = '(0, inf)'\n{process}\n{rest}")
            .replace("; ", "\n")
    };
    let (stops, stock) = ("left = 'absorbing'", "[costs]; holding = 'x'; ordering = 1; ");
    for (text, cause) in [
        (model(stops, &format!("{stock}ruin = 3")), "needs a positive `discount_rate`"),
        (model(stops, &format!("{stock}discount_rate = 0")), "needs a positive `discount_rate`"),
        (model(stops, "[harvest]; reward = 'y - z'"), "a finite `salvage` needs"),
        (model("", &format!("{stock}ruin = 3; discount_rate = 1")), "left = \"absorbing\""),
        (model(stops, &format!("{stock}ruin = '-inf'")), "earn without limit"),
        (model(stops, "[harvest]; reward = 'y - z'; salvage = 'inf'"), "earn without limit"),
        (model(stops, "[harvest]; reward = 'y - z'; salvage = '-inf'"), "no `ordering` to prevent"),
        (model(stops, &format!("{stock}ruin = 'inf'; reflection = 1")), "does not reflect"),
        (model(stops, &format!("{stock}ruin = 'inf'")).replace("(0,", "(-inf,"), "must be finite"),
        (model("start = 1", stock), "`start` needs a `discount_rate`"),
        (model("start = -1", &format!("{stock}discount_rate = 1")), "outside the domain"),
        (model("", &format!("{stock}discount_rate = -0.1")), "must not be negative"),
        (model("", "[costs]; holding = 'x'; discount_rate = 1"), "`ordering` or `disposal`"),
        (model("", &format!("{stock}discount = 0.1")), "`discount_rate`"),
        (model("", &format!("{stock}disposal = 1; [claims]; y = 1")), "say which is meant"),
        (model("", &format!("{stock}discount_rate = 1; [claims]; down_y = 1")), "no moves down"),
        (model("", &format!("{stock}discount_rate = 1; [claims]; reward = 1")), "has a `cost`"),
        (model("", &format!("{stock}[claims]; z = 'about 1200'")), "whether the last zeros"),
        (model("", &format!("{stock}[claims]; z = 'about 1/3'")), "one decimal number"),
        (model("", &format!("{stock}[claims]; zeta = 'about 1'")), "only a constant"),
    ] {
        let error = text.parse::<Model>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}\n{error}");
    }
}

/// In `band`, null says that there are no such moves. A report may not say that of a side that has them.
#[test]
fn a_report_cannot_drop_a_side() {
    use sha2::{Digest, Sha256};
    let proof =
        certify(&Model::load("tests/cases/band/cash.toml").unwrap(), &Options::new()).unwrap();
    let mut forged: Value = proof.certificate().unwrap().parse().unwrap();
    forged["report"]["band"]["down"] = Value::Null;
    let mut sealed = Value::from_iter(
        ["model", "settings", "digits", "report", "statement", "policy"]
            .map(|key| forged[key].clone()),
    );
    sealed.sort_all_objects();
    forged["sha256"] = Sha256::digest(sealed.to_string())
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect::<String>()
        .into();
    let Err(CheckError::Rejected(cause)) = stockproof::check(&forged.to_string(), &Options::new())
    else {
        panic!()
    };
    assert!(cause.contains("band/down"), "{cause}");
}
