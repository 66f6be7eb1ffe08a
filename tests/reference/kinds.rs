//! Kinds of model that the reference cases do not hold.

use rug::Float;
use rug::ops::Pow;

use crate::{HALF, LINE, assert_encloses, assert_near, letters, model, number, run, run_text};

/// The verdicts that are not a `.` in `want` match.
#[track_caller]
fn assert_verdicts(text: &str, want: &str) {
    let (_, report) = run_text("certify", text, &[]);
    let got = letters(&report["verdicts"]);
    assert!(
        got.chars().zip(want.chars()).all(|(got, want)| want == '.' || got == want),
        "{got} is not {want} for\n{text}"
    );
}

#[test]
#[ignore = "long: `make test-long`"]
fn holding_costs() {
    for (holding, want) in [
        ("abs(x^2 - 2)", "ppppp.."),
        ("x^4 - 4*x^2 + 4", "ppppp.."),
        ("if(x^2 < 2, 2, x^2)", "ppppppp"),
        ("if(x^2 < 2, 2.000001, x^2)", "prp...."),
        ("if(x < 0, -x, sqrt(x))", "ppppppp"),
        ("abs(x)^0.75", "ppppppp"),
        ("x^2 + sin(x)/x", "prpnnnn"),
        // m = exp(-2x), so (2.3) turns on the rate of growth.
        ("cosh(x)", "ppppppp"),
        ("cosh(2*x)", "prpnnnn"),
        ("x^2 + 3*erfc(x)", "ppppppp"),
        ("x*atan(x) + tanh(x)^2 + erf(x)^2 + sinh(x/2)^2 + log(1 + x^2)", "ppppppp"),
        // F exceeds the constant cost and tends to it.
        ("1", "prprnnn"),
        // The well saves at most sqrt(pi) a cycle, which one order costs several times over.
        ("1 - exp(-x^2)/8", "prprnnn"),
    ] {
        assert_verdicts(&model("-1", "1", LINE, holding, "1"), want);
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn holding_costs_that_wave() {
    for (holding, want) in [("x^2*(2 + sin(x))", "pppppr."), ("x^2*(1 + 1.001*sin(x))", "prp....")]
    {
        assert_verdicts(&model("-1", "1", LINE, holding, "1"), want);
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn ordering_costs() {
    for (ordering, want) in [
        ("2 + abs(z - y)", "ppppppp"),
        ("1 + tanh(z) - tanh(y)", "ppppppp"),
        ("if(z > y, 2 + z - y, 0)", "pprpppp"),
        ("2 + max(z, 3*z) - max(y, 3*y)", "pppppr."),
        ("2 + (z - y)^2", "pprpp.r"),
        ("2 + (z - y)*(1 + z^2)", "pprpp.r"),
        ("2 + min(2*(z - y), z - y + 1)", "pprppr."),
        ("exp(-z^2) + z - y", "pprpp.."),
        ("2 + y - z + (z - y)^2", "ppr...."),
        ("z - y - 1", "pprrnnn"),
        // F is defined for y < z though c1(x, x) is not, so the last four apply.
        ("1 + log(z - y)", "ppruuuu"),
        ("1 + log(y)", "pprnnnn"),
        // (2.6) holds for all orders up to a million.
        ("1 + max(0, z - y - 1e6)", "pprpp.."),
        ("1 + sin(z)", "ppr...."),
    ] {
        assert_verdicts(&model("-1", "1", LINE, "x^2", ordering), want);
    }
    // log(y) is unbounded at 0, which Feller's branching process reaches and geometric motion does not.
    assert_verdicts(&model("-x", "x", HALF, "x + 1/x", "1 + log(z/y)"), "pprpppp");
    assert_verdicts(&model("-x", "x^2", HALF, "x + 1/x", "1 + log(z/y)"), "ppppppp");
}

#[test]
#[ignore = "long: `make test-long`"]
fn processes() {
    for (drift, variance, want) in [
        ("-1 - 2*sin(x)", "1", "ppppp.."),
        ("-1", "2 + sin(x)", "ppppppp"),
        ("-1 - abs(sin(x))", "1", "ppppppp"),
        ("-erfc(x) - 0.1", "1 + erf(x)^2", "ppppppp"),
        ("if(x < 0, -1, -2)", "1", "rpppp.."),
        ("-1", "x^4 - 4*x^2 + 4", "r.pnnnn"),
        ("-1", "1 - x/1e9", "r.pnnnn"),
        ("-1", "1 + sin(x)", "r.pnnnn"),
    ] {
        assert_verdicts(&model(drift, variance, LINE, "x^2", "1"), want);
    }
    // m = x^-2.2, so (2.3) is critical at x^1.2.
    assert_verdicts(&model("-0.1*x", "x^2", HALF, "x^1.2 + 1/x", "1"), "prpnnnn");
    assert_verdicts(&model("-0.1*x", "x^2", HALF, "x^1.2/log(2 + x)^2 + 1/x", "1"), "ppppppp");
}

/// With drift -1, variance 1 and c0 = (x - c)^2, g0' is (x - c + 1/2)^2 + 1/4.
#[test]
#[ignore = "long: `make test-long`"]
fn badly_scaled_quadratic_costs_have_their_closed_form() {
    for (centre, fixed, price) in
        [("0", "1e-12", "0"), ("0", "1e15", "0"), ("1e9", "1", "0"), ("-12345.678", "1", "1e12")]
    {
        let text = model(
            "-1",
            "1",
            LINE,
            &format!("(x - ({centre}))^2"),
            &format!("{fixed} + {price}*(z - y)"),
        );
        let (code, report) = run_text("certify", &text, &[]);
        let [centre, fixed, price] = [centre, fixed, price].map(|text| number(&text.into()));
        let half = (fixed * 0.75f64).cbrt();
        let size = 1e-9 * (centre.to_f64().abs() + half.to_f64() + 0.5);
        let cost = half.clone().pow(2) + 0.25 + price;
        assert_eq!(code, 0);
        assert_encloses(&report["optimum"]["y"], &(centre.clone() - 0.5 - &half), 0.0, size);
        assert_encloses(&report["optimum"]["z"], &(centre - 0.5 + &half), 0.0, size);
        assert_encloses(&report["optimum"]["cost"], &cost, 0.0, 1e-9 * cost.to_f64());
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_better_well_is_found_however_far_away() {
    for far in [1e6, -1e9] {
        let (_, report) = run_text(
            "certify",
            &model("-1", "1", LINE, &format!("min(x^2 + 1, (x - ({far}))^2)"), "4/3"),
            &[],
        );
        assert_near(&report["optimum"]["cost"], 1.25);
        assert_near(&report["optimum"]["y"], far - 1.5);
    }
}

/// Here g0' = (x^2 - 9)^2 + 100, which is even, so the wells at -3 and 3 tie exactly.
#[test]
fn two_equally_good_minimisers_share_one_enclosure() {
    let (code, report) =
        run_text("certify", &model("-1", "1", LINE, "(x^2 - 9)^2 + 100 - 2*x*(x^2 - 9)", "1"), &[]);
    assert_eq!((code, &letters(&report["verdicts"])[..5]), (3, "ppppu"));
    let ([y, z], truth) = (["y", "z"].map(|key| &report["optimum"][key]), Float::with_val(53, 0));
    assert!(number(&y[0]) < -3 && number(&y[1]) > 2.5 && number(&z[0]) < -2.5 && number(&z[1]) > 3);
    assert_encloses(y, &truth, 0.0, 7.0);
}

#[test]
fn a_kink_in_the_price_pins_the_level() {
    let (_, report) = run_text(
        "certify",
        &model("-1", "1", LINE, "x^2", "2 + min(4*z, z - 4.5) - min(4*y, y - 4.5)"),
        &[],
    );
    assert_near(&report["optimum"]["y"], -1.5);
    assert_eq!(&letters(&report["verdicts"])[..6], "pppppr");
}

#[test]
fn an_entrance_can_be_the_best_target() {
    let (_, report) = run_text(
        "certify",
        &model("0.1*(1 - x) - 2*x", "x*(1 - x)", "0, 1", "1/x", "5 + z - y"),
        &[],
    );
    assert_eq!(report["optimum"]["z"], serde_json::json!(["1", "1"]));
}

#[test]
fn a_hundred_digits() {
    let (_, report) = run("certify", "tests/cases/paper/reflected-bm.toml", &["--digits", "100"]);
    let size = Float::with_val(512, 40).sqrt();
    assert_encloses(&report["optimum"]["z"], &size, 0.0, 6e-100);
    assert_encloses(&report["optimum"]["cost"], &(size + 1.5625), 0.0, 7e-100);
}

#[test]
fn a_run_without_time_is_undecided() {
    let (code, report) =
        run("certify", "tests/cases/general/no-closed-form.toml", &["--timeout", "0"]);
    assert_eq!((code, &report["verdicts"]["minimiser"]["status"]), (3, &"undecided".into()));
    assert!(report["optimum"].is_null());
}

#[test]
fn a_coupled_cost_can_leave_the_infimum_at_an_end() {
    // F tends to c0(0) as y falls. The closed forms of g0 and zeta put every pair above that.
    let text = model("-4.4*x", "0.13*x^2", HALF, "0.33*(x - 0.47)^2", "0.12 + 1.1*sqrt(z - y)");
    assert_verdicts(&text, "prrrnnn");
}

#[test]
#[ignore = "long: `make test-long`"]
fn the_search_ends_where_its_steps_fall_below_the_spacing_of_doubles() {
    let text = model("-x", "2", LINE, "2.1/(1 + x^2)", "0.4 + 0.1*(z - y - 2)^2");
    assert_verdicts(&text, "rrr....");
}

/// Here g0' = x + zeta'/2 and zeta' = sqrt(pi) exp(x^2) erfc(x). The values solve (3.17) in mpmath.
#[test]
#[ignore = "long: `make test-long`"]
fn an_order_that_barely_beats_never_ordering_is_found_in_any_units() {
    for (fixed, [y, z, cost, cycle]) in [
        (10, [-5.073849505744146, -0.5000000000294684, 0.4999999999914843, 54023494824.80608]),
        (100, [-14.676324966746367, -0.5, 0.5, 4.242489393848258e92]),
    ] {
        for (shift, unit) in [(0.0, 1.0), (0.9, 0.01)] {
            let text = model(
                &format!("{shift} - x"),
                &format!("{unit}^2"),
                LINE,
                &format!("((x - {shift})/{unit})^2"),
                &format!("{fixed} + (z - y)/(2*{unit})"),
            );
            let (_, report) = run_text("certify", &text, &[]);
            assert_eq!(letters(&report["verdicts"]), "rpppppp");
            assert_near(&report["optimum"]["y"], shift + unit * y);
            assert_near(&report["optimum"]["z"], shift + unit * z);
            assert_near(&report["optimum"]["cost"], cost);
            assert_near(&report["optimum"]["cycle_length"], cycle);
        }
    }
}

/// Here g0 = 2 x and zeta = 2 (exp(kx) E1(kx) + log(kx) + gamma), for k = 1/0.36.
#[test]
fn a_coupled_cost_can_be_best_from_an_exit() {
    let text = model("-x/2", "0.36*x", HALF, "x", "2 + sqrt(z - y)");
    let (_, report) = run_text("certify", &text, &[]);
    assert_eq!(letters(&report["verdicts"]), "prrpppp");
    assert_eq!(report["optimum"]["y"], serde_json::json!(["0", "0"]));
    assert_near(&report["optimum"]["z"], 0.740616698665631);
    assert_near(&report["optimum"]["cost"], 1.3139839906453586);
}

/// The well saves at most 4 a cycle against the cap.
#[test]
fn a_capped_holding_cost_has_a_minimiser_only_if_its_well_pays_for_an_order() {
    for (fixed, want) in [("3.9", "prppppp"), ("4.1", "prprnnn")] {
        let ordering = format!("{fixed} + z - y");
        assert_verdicts(&model("-1", "1", LINE, "min(abs(x), 2)", &ordering), want);
    }
}

/// Here g0' = 1 + 3 zeta' and zeta' = 2 sqrt(pi) exp(4 (x - 3)^2) erfc(2 (x - 3)).
#[test]
#[ignore = "long: `make test-long`"]
fn a_cycle_from_a_remote_reflecting_end_keeps_its_digits() {
    let (_, report) = run_text("certify", &model("3 - x", "0.25", HALF, "x", "1 + z - y"), &[]);
    assert_eq!(letters(&report["verdicts"]), "prppppp");
    assert_near(&report["optimum"]["z"], 0.1168357155693013);
    assert_near(&report["optimum"]["cycle_length"], 1.205959504533867e15);
}

/// With c0 = x^2 the best order of size h is centred on -1/2, and F = c1/h + h^2/12 + 1/4.
#[test]
fn a_concave_cost_needs_only_a_small_fixed_part() {
    // F' vanishes at h = 4 for this price.
    let text = model("-1", "1", LINE, "x^2", "1e-6 + (32/3 - 1e-6)*sqrt(z - y)");
    let (_, report) = run_text("certify", &text, &[]);
    assert_eq!(letters(&report["verdicts"]), "pprpppr");
    assert_near(&report["optimum"]["y"], -2.5);
    assert_near(&report["optimum"]["cost"], (64.0 / 3.0 - 1e-6) / 4.0 + 4.0 / 3.0 + 0.25);
}

/// Below y* < -1, r = x^2 + 1 + max(sin(x), 0)/2 has a slope below -3/2.
#[test]
fn kinks_without_end_do_not_use_up_the_time() {
    let text = model("-2 - max(sin(x), 0)", "1", LINE, "x^2", "4 + (z - y)/2");
    let (code, _) = run_text("certify", &text, &["--timeout", "5"]);
    assert_eq!(code, 0);
}

#[test]
#[ignore = "long: `make test-long`"]
fn very_large_and_very_small_units_leave_the_cost_alone() {
    for (pace, noise, holding, ordering) in [
        ("0.33", "0.29", "0.39*sqrt(u^2 + 3)", "0.72 + 1.6*size"),
        ("1.7 + 0.73*sin(0.7*u)", "0.096 + 0.048*tanh(u)", "2*abs(u)^2.5", "3.2 + 2.9*size"),
    ] {
        let cost = |shift: f64, unit: f64| {
            let level = |text: &str| text.replace('u', &format!("((x - ({shift}))/{unit})"));
            let text = model(
                &format!("-({})*{unit}", level(pace)),
                &format!("({})*{unit}^2", level(noise)),
                LINE,
                &level(holding),
                &ordering.replace("size", &format!("(z - y)/{unit}")),
            );
            run_text("certify", &text, &[]).1["optimum"]["cost"].clone()
        };
        let plain = number(&cost(0.0, 1.0)[0]);
        for (shift, unit) in [(0.0, 8800.0), (48000.0, 6800.0), (-0.0089, 0.00012)] {
            assert_encloses(
                &cost(shift, unit),
                &plain,
                1e-9 * plain.to_f64(),
                1e-9 * plain.to_f64(),
            );
        }
    }
}
