//! Forged witnesses for tariffs, harvests, barriers and single policies.

use serde_json::{Value, json};
use stockproof::{Model, Options, Policy, evaluate};

use crate::{Certificate, HALF, LINE, case, model};

const MINORANT: &str = "/witness/0/leaf/minorant";
const PLAN: &str = "/witness/0/leaf/optimum/plan";

fn priced(ordering: &str) -> String {
    model("-2", "1", LINE, "max(-4*x, x)", ordering)
}

fn verdict(key: &str, status: &str) -> Value {
    json!({"verdicts": {key: {"status": status}}})
}

#[test]
fn the_line_must_lie_below_the_tariff() {
    Certificate::only("optimum", &case("tariff/all-units-on-the-break")).assert_rejects(&[
        ("no line", "jumps_in_size_alone.no_rule", |c| c.set(MINORANT, Value::Null)),
        ("too steep a line", "ordering_has_floor.no_rule", |c| {
            c.at(MINORANT)["price"] = json!("3")
        }),
        ("too high a line", "ordering_has_floor.no_rule", |c| c.at(MINORANT)["fixed"] = json!("1")),
        ("no fixed cost left", "ordering_has_floor.no_rule", |c| {
            c.at(MINORANT)["fixed"] = json!("-5")
        }),
        ("a line that is no constant", "ordering_has_floor.bad_witness", |c| {
            c.at(MINORANT)["price"] = json!("x")
        }),
        ("a pair below the break", "attained", |c| {
            c.set(PLAN, json!({"minimiser": {"y": -1, "z": 3, "shift": 0}}));
            c.set("/report/optimum/z/1", "4");
        }),
    ]);
}

/// Each tariff agrees with the honest one near its best size, and has a cheaper order elsewhere.
#[test]
#[ignore = "long: `make test-long`"]
fn a_cheaper_size_anywhere() {
    let trucks = "5 + 3*ceil((z - y)/4)";
    let honest = Certificate::only("optimum", &priced(trucks));
    honest.assert_accepted();
    for (bargain, code) in [
        ("if(abs(z - y - 6) <= 0, 9, 0)", "ordering_has_floor.no_rule"),
        ("if(abs(z - y - 6) < 1e-9, 9, 0)", "ordering_has_floor.no_rule"),
        ("if(z - y < 1e-9, 9, 0)", "cost_bounded_below.fails"),
        ("if(z - y > 1e6, 1e12, 0)", "ordering_has_floor.no_rule"),
        ("max(0, z - y - 1000)^3", "ordering_has_floor.no_rule"),
    ] {
        honest.about(&priced(&format!("{trucks} - {bargain}"))).assert_rejected(bargain, code);
    }
}

#[test]
fn the_side_of_a_break_decides_whether_the_infimum_is_attained() {
    let [open, closed] =
        ["<", "<="].map(|sign| priced(&format!("5 + if(z - y {sign} 8, 3, 2.5)*(z - y)")));
    for (own, other, status, code) in [
        (&open, &closed, "proved", "break_is_attained.fails"),
        (&closed, &open, "refuted", "attained"),
    ] {
        let honest = Certificate::honest(own).stating(verdict("minimiser", status));
        honest.assert_accepted();
        honest.about(other).assert_rejected(status, code);
    }
}

/// y* = 3/2 and z* = 7/2 while k > -13.5. From 0 up to 6, the second line has the value k + 10.125.
#[test]
fn the_second_line_sees_every_tier() {
    let tariff = |k: &str| {
        model("-1", "1", HALF, "(x - 3)^2", &format!("if(z - y < 6, 4/3, {k}) + 3*(z - y)"))
    };
    for (own, other, status, code) in
        [("-10", "-10.25", "proved", "second_line.fails"), ("-10.25", "-10", "refuted", "qvi")]
    {
        let honest = Certificate::honest(&tariff(own)).stating(verdict("qvi", status));
        honest.assert_accepted();
        honest.about(&tariff(other)).assert_rejected(status, code);
    }
}

fn harvest(reward: &str, more: &str) -> String {
    format!(
        "[process]\ndrift = 'x*(1 - x)'\nvariance = '0.09*x^2'\ndomain = [0, 'inf']\n\
         [harvest]\nreward = '{reward}'\n{more}"
    )
}

#[test]
fn harvests() {
    let honest = Certificate::only("optimum", &harvest("y - z - 0.05", ""));
    honest.assert_rejects(&[
        ("a cost for a reward", "optimum/cost", |c| {
            c.at("/report/optimum")["cost"] = json!(["-1", "1"])
        }),
        ("mirrored levels", "optimum/y", |c| c.set("/report/optimum/y", json!(["-1", "0"]))),
        ("another restart level", "attained", |c| {
            c.restate(&harvest("y - z - 0.05", "restart = 0.3"))
        }),
        ("a bonus for a large stock", "nothing_cheaper_beyond.no_rule", |c| {
            c.restate(&harvest("y - z - 0.05", "running = 'max(0, x - 50)^2*exp(3*x)'"))
        }),
    ]);
    let fixed = Certificate::only("optimum", &harvest("y - z - 0.05", "restart = 0.1"));
    fixed.assert_accepted();
    for (more, code) in [("", "attained_widely"), ("restart = 0.100001", "attained")] {
        fixed.about(&harvest("y - z - 0.05", more)).assert_rejected(more, code);
    }
}

/// The best barrier is at 0.53965572838.
#[test]
fn barriers() {
    Certificate::only("barrier", &harvest("y - z", "")).assert_rejects(&[
        ("another level", "infimum_is_known.no_rule", |c| {
            c.at(PLAN)["barrier"]["level"] = json!(-0.6)
        }),
        ("a level beyond the mesh", "infimum_is_known.no_rule", |c| {
            c.at(PLAN)["barrier"]["level"] = json!(-1e9)
        }),
        ("a shift that the mesh lacks", "infimum_is_known.no_rule", |c| {
            c.at(PLAN)["barrier"]["shift"] = json!(1)
        }),
        ("a pair in its place", "infimum_is_known.no_rule", |c| {
            c.set(PLAN, json!({"minimiser": {"y": -0.54, "z": -0.53, "shift": 0}}))
        }),
        ("a fixed cost", "minimiser_is_known.fails", |c| c.restate(&harvest("y - z - 1e-30", ""))),
        ("a better barrier far away", "infimum_is_known.no_rule", |c| {
            c.restate(&harvest("y - z", "running = 'max(0, 1e-8 - x)*1e12'"))
        }),
    ]);
}

#[test]
fn one_policy() {
    const WITNESS: &str = "/evaluation/witness/0/leaf/policy";
    let model: Model = case("tariff/trucks").parse().unwrap();
    let evaluation = evaluate(&model, &Policy::levels("-1", "3"), &Options::new()).unwrap();
    let honest = Certificate(serde_json::from_str(&evaluation.certificate()).unwrap());
    honest.assert_rejects(&[
        ("no witness", "figures_are_enclosed.no_rule", |c| c.set(WITNESS, Value::Null)),
        ("one truck more", "policy/cost", |c| {
            c.set("/evaluation/policy/standard/1", "3000001/1000000")
        }),
        ("levels beyond the mesh", "figures_are_enclosed.no_rule", |c| {
            c.set("/evaluation/policy/standard", json!(["-101", "-97"]))
        }),
        ("another kind", "end_reflects.fails", |c| c.set("/evaluation/policy", "just_in_time")),
        ("no mesh for the density", "policy/density/points", |c| {
            c.at(WITNESS)["scale"] = Value::Null
        }),
        ("no optimum for the gap", "policy/gap", |c| c.set("/witness/0/leaf", json!({}))),
        ("no policy", "policy/status", |c| drop(c.0.as_object_mut().unwrap().remove("evaluation"))),
    ]);
}

/// Any pair may be offered, and only its own cost is proved.
#[test]
fn the_best_pair_found() {
    let honest = Certificate::honest(&priced("5"));
    let report =
        evaluate(&priced("5").parse().unwrap(), &Policy::levels("-1", "3"), &Options::new());
    let own: Value = serde_json::from_str(&report.unwrap().certificate()).unwrap();
    let mut stated =
        honest.stating(json!({"best_found": {"cost": own["report"]["policy"]["cost"]}}));
    let mut witness = own["evaluation"]["witness"][0]["leaf"]["policy"].clone();
    for panel in witness["mesh"]["panels"].as_array_mut().unwrap() {
        panel.as_array_mut().unwrap().truncate(2);
    }
    stated.at("/witness/0/leaf")["best_found"] = json!({"levels": ["-1", "3"], "witness": witness});
    stated.assert_rejects(&[
        ("other levels", "best_found/cost", |c| {
            c.set("/witness/0/leaf/best_found/levels/1", "5/2")
        }),
        ("levels exchanged", "best_found/cost", |c| {
            c.list("/witness/0/leaf/best_found/levels").reverse()
        }),
        ("a forbidden order", "best_found/cost", |c| c.restate(&priced("if(z - y < 4, 5, inf)"))),
    ]);
}
