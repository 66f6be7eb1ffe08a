//! Forged witnesses, for each rule that takes one.

use serde_json::{Value, json};

use crate::{Certificate, HALF, LINE, case, model};

const BITS: &str = "/witness/0/leaf/optimum/bits";
const TAILS: &str = "/witness/0/leaf/optimum/tails";
const MESH: &str = "/witness/0/leaf/optimum/mesh";
const ORDER: &str = "/witness/0/leaf/optimum/mesh/order";
const EDGES: &str = "/witness/0/leaf/optimum/mesh/edges";
const PANELS: &str = "/witness/0/leaf/optimum/mesh/panels";
const PLAN: &str = "/witness/0/leaf/optimum/plan";

fn minimiser(status: &str) -> Value {
    json!({"verdicts": {"minimiser": {"status": status}}})
}

/// An honest certificate that states that there is no minimiser, by the given plan.
fn unattained(model: &str, plan: &str) -> Certificate {
    let mut honest = Certificate::honest(model).stating(minimiser("refuted"));
    assert!(honest.at(PLAN).to_string().contains(plan), "no {plan} for\n{model}");
    honest
}

/// Changes the polynomials on every panel of a mesh.
fn each_panel(forged: &mut Certificate, panels: &str, edit: fn(&mut Vec<Value>)) {
    forged.list(panels).iter_mut().for_each(|panel| edit(panel.as_array_mut().unwrap()));
}

fn nudge(number: &mut Value) {
    *number = json!(number.as_f64().unwrap() + 1e-6);
}

/// Keeps the panels that lie between two levels.
fn trim(forged: &mut Certificate, from: f64, to: f64) {
    let edges: Vec<f64> = forged.list(EDGES).iter().map(|edge| edge.as_f64().unwrap()).collect();
    let first = edges.partition_point(|edge| *edge < from);
    let last = edges.partition_point(|edge| *edge <= to) - 1;
    assert!(first < last && last - first + 1 < edges.len());
    let panels = forged.list(PANELS)[first..last].to_vec();
    forged.set(PANELS, panels);
    forged.set(EDGES, &edges[first..=last]);
}

#[test]
fn panels() {
    Certificate::only("optimum", &case("paper/drifted-bm")).assert_rejects(&[
        ("edges out of order", "mesh_is_inside.bad_witness", |c| c.list(EDGES).swap(1, 2)),
        ("falling edges", "mesh_is_inside.bad_witness", |c| c.list(EDGES).reverse()),
        ("an empty panel", "mesh_is_inside.bad_witness", |c| {
            c.list(EDGES)[1] = c.list(EDGES)[0].clone()
        }),
        ("an edge too few", "mesh_is_inside.bad_witness", |c| drop(c.list(EDGES).remove(1))),
        ("a panel too few", "mesh_is_inside.bad_witness", |c| drop(c.list(PANELS).remove(1))),
        ("no panels", "mesh_is_inside.bad_witness", |c| {
            c.set(MESH, json!({"order": 4, "edges": [0], "panels": []}))
        }),
        ("no edges", "mesh_is_inside.bad_witness", |c| {
            c.set(MESH, json!({"order": 4, "edges": [], "panels": []}))
        }),
        ("an infinite edge", "mesh_is_inside.bad_witness", |c| c.list(EDGES)[0] = json!("-inf")),
        ("an edge that is no number", "mesh_is_inside.bad_witness", |c| {
            c.list(EDGES)[1] = json!("nan")
        }),
        ("edges whose distance overflows", "pair_has_cost.bad_witness", |c| {
            c.set(MESH, json!({"order": 4, "edges": [-1.7e308, 1.7e308], "panels": [[[], []]]}))
        }),
        ("panels out of order", "nothing_cheaper_beyond.no_rule", |c| c.list(PANELS).reverse()),
        ("an equation too few", "slopes_are_enclosed.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.truncate(1))
        }),
        ("an equation too many", "slopes_are_enclosed.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.push(json!([0])))
        }),
        ("equations exchanged", "pair_has_cost.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.swap(0, 1))
        }),
        ("no coefficients", "pair_has_cost.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.fill(json!([])))
        }),
        ("zeta' a little high", "attained_widely", |c| {
            each_panel(c, PANELS, |both| nudge(&mut both[0][0]))
        }),
        ("g0' a little high", "attained_widely", |c| {
            each_panel(c, PANELS, |both| nudge(&mut both[1][0]))
        }),
        ("no number", "slopes_are_enclosed.bad_witness", |c| {
            each_panel(c, PANELS, |both| both[1][0] = json!("nan"))
        }),
        ("an overflow", "pair_has_cost.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.fill(json!([1e308, 1e308])))
        }),
        ("too high a degree", "slopes_are_enclosed.bad_witness", |c| {
            each_panel(c, PANELS, |both| both[0] = json!(vec![0; 602]))
        }),
        ("too high an order", "mesh_is_inside.bad_witness", |c| c.set(ORDER, u64::MAX)),
        ("too few bits", "attained.bad_witness", |c| c.set(BITS, 52)),
        ("too many bits", "attained.bad_witness", |c| c.set(BITS, u32::MAX)),
    ]);
}

#[test]
fn tails() {
    Certificate::only("optimum", &case("paper/gbm")).assert_rejects(&[
        ("a mesh that reaches the end", "mesh_is_inside.bad_witness", |c| {
            c.list(EDGES)[0] = json!(0)
        }),
        ("a mesh that passes the end", "mesh_is_inside.bad_witness", |c| {
            c.list(EDGES)[0] = json!(-1)
        }),
        ("an origin beyond the mesh", "slopes_are_enclosed.expansion", |c| {
            c.at(TAILS)["origin"] = json!(1e9)
        }),
        ("too low an order", "nothing_cheaper_beyond.no_rule", |c| c.set(ORDER, 0)),
        ("too many terms", "slopes_are_enclosed.expansion", |c| {
            c.at(TAILS)["terms"] = json!(u64::MAX)
        }),
    ]);
    // The minimiser is (-1.709, 5.334).
    Certificate::only("optimum", &case("paper/drifted-bm"))
        .stating(minimiser("proved"))
        .assert_rejects(&[
            ("a mesh that stops above y*", "nothing_cheaper_beyond.no_rule", |c| {
                trim(c, -1.5, f64::MAX);
                c.at(PLAN)["minimiser"]["y"] = json!(-0.1);
            }),
            ("a mesh that stops below z*", "nothing_cheaper_beyond.no_rule", |c| {
                trim(c, f64::MIN, 5.0);
                c.at(PLAN)["minimiser"]["z"] = json!(-0.1);
            }),
        ]);
}

/// Each model agrees with the honest one on the mesh, and has a cheaper policy beyond it.
#[test]
fn a_better_policy_beyond_the_mesh() {
    let line = |holding: &str, ordering: &str| model("-1", "1", LINE, holding, ordering);
    let honest = Certificate::only("optimum", &line("x^2 + 1", "4/3"));
    honest.assert_accepted();
    for (holding, ordering, code) in [
        ("min(x^2 + 1, (x + 1000)^2)", "4/3", "nothing_cheaper_beyond.no_rule"),
        ("min(x^2 + 1, (x - 1000)^2)", "4/3", "nothing_cheaper_beyond.no_rule"),
        ("min(x^2 + 1, (x + 1e200)^2)", "4/3", "nothing_cheaper_beyond.no_rule"),
        ("min(x^2 + 1, 1e9/(1 + x^2))", "4/3", "beats_limit.fails"),
        ("x^2 + 1", "4/3 + max(0, -z - 1000)^4 - max(0, -y - 1000)^4", "cost_bounded_below.fails"),
        ("x^2 + 1", "4/3 - max(0, z - 1000)^4 + max(0, y - 1000)^4", "cost_bounded_below.fails"),
        ("x^2 + 1", "4/3 - max(0, z - y - 1000)^4", "ordering_has_floor.no_rule"),
    ] {
        honest.about(&line(holding, ordering)).assert_rejected(holding, code);
    }
    // Here y* = 0, which lies in the stretch below the mesh.
    let half = |holding: &str| model("-1", "1", HALF, holding, "1");
    let honest = Certificate::only("optimum", &half("x"));
    honest.assert_accepted();
    for (holding, code) in [
        ("x + max(0, 1e-6/x^2 - 1e6)", "pair_has_cost.bad_witness"),
        ("x - max(0, 1e15*(1e-6 - x))", "nothing_cheaper_beyond.no_rule"),
    ] {
        honest.about(&half(holding)).assert_rejected(holding, code);
    }
}

#[test]
fn the_minimiser() {
    fn pair(forged: &mut Certificate, y: Value, z: Value) {
        forged.set(PLAN, json!({"minimiser": {"y": y, "z": z, "shift": 0}}));
    }
    Certificate::only("optimum", &case("paper/drifted-bm")).assert_rejects(&[
        ("no witness", "attained.no_witness", |c| c.set("/witness/0/leaf", json!({}))),
        ("levels exchanged", "pair_has_cost.bad_witness", |c| pair(c, json!(5.3), json!(-1.7))),
        ("equal levels", "pair_has_cost.bad_witness", |c| pair(c, json!(1), json!(1))),
        ("a level beyond the mesh", "pair_has_cost.bad_witness", |c| {
            pair(c, json!(-1e3), json!(5.3))
        }),
        ("a natural left end", "pair_has_cost.bad_witness", |c| pair(c, Value::Null, json!(5.3))),
        ("a natural right end", "pair_has_cost.bad_witness", |c| pair(c, json!(-1.7), Value::Null)),
        ("no number", "pair_has_cost.bad_witness", |c| pair(c, json!("nan"), json!(5.3))),
        ("a shift that the mesh lacks", "attained", |c| {
            c.at(PLAN)["minimiser"]["shift"] = json!(1)
        }),
    ]);
}

/// The fixed cost differs by a little, so one mesh serves both models, and their best wells differ.
#[test]
fn the_worse_of_two_wells() {
    let wells = |tilt: &str| {
        let holding = "(x^2 - 9)^2 + 100 - 2*x*(x^2 - 9)";
        model("-1", "1", LINE, holding, &format!("1 + {tilt}*tanh(z)"))
    };
    let honest = Certificate::only("optimum", &wells("1e-5"));
    honest.assert_accepted();
    let levels = json!({"optimum": {"y": ["-4", "-2"]}});
    honest.stating(levels.clone()).assert_accepted();
    honest.stating(levels).about(&wells("-1e-5")).assert_rejected("the other well", "attained");
    let unique = honest.stating(json!({"verdicts": {"unique": {"status": "proved"}}}));
    unique.assert_accepted();
    unique.about(&wells("0")).assert_rejected("a tie", "unique.precision");
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_limit_at_either_end() {
    // The well saves sqrt(pi)/8 a cycle, which is 0.2216. With a lower fixed cost a pair beats 1.
    let well = |ordering: &str| model("-1", "1", LINE, "1 - exp(-x^2)/8", ordering);
    for plan in ["left_limit", "right_limit"] {
        let mut honest = unattained(&well("1"), "_limit");
        honest.set(PLAN, plan);
        honest.assert_rejects(&[
            ("no witness", "attained.no_witness", |c| c.set("/witness/0/leaf", json!({}))),
            ("no coefficients", "nothing_cheaper_beyond.no_rule", |c| {
                each_panel(c, PANELS, |both| both.fill(json!([])))
            }),
            ("edges out of order", "mesh_is_inside.bad_witness", |c| c.list(EDGES).reverse()),
        ]);
        for (ordering, code) in [
            ("0.2", "above_limit.precision"),
            ("0.2215", "above_limit.precision"),
            ("0.1 + 1/(1 + (z - y)^2)", "limit_is_known.bad_witness"),
        ] {
            honest.about(&well(ordering)).assert_rejected(ordering, code);
        }
        for far in ["1000", "-1000"] {
            let holding = format!("min(1 - exp(-x^2)/8, (x - {far})^2/100)");
            honest
                .about(&model("-1", "1", LINE, &holding, "1"))
                .assert_rejected(far, "nothing_cheaper_beyond.no_rule");
        }
        for name in ["paper/drifted-bm", "paper/reflected-bm", "general/ornstein-uhlenbeck"] {
            let mut attained = Certificate::honest(&case(name)).stating(minimiser("refuted"));
            attained.set(PLAN, plan);
            attained.assert_rejected(name, "limit_is_known.bad_witness");
        }
    }
}

/// F(y, z) = 1 + (k + y)/(z - y) tends to 1, and with k = 0 it attains 1 at y = 0.
#[test]
fn a_limit_that_a_free_order_at_the_left_end_attains() {
    let costing = |ordering: &str| model("-1", "1", HALF, "1", ordering);
    let honest = Certificate::honest(&costing("1 + y")).stating(minimiser("refuted"));
    honest.assert_accepted();
    for ordering in ["y", "y^2", "y*exp(-y)"] {
        honest.about(&costing(ordering)).assert_rejected(ordering, "attained.no_witness");
    }
}

#[test]
fn never_ordering() {
    const LEFT: &str = "/witness/0/leaf/optimum/plan/never_order/mesh";
    const LEFT_EDGES: &str = "/witness/0/leaf/optimum/plan/never_order/mesh/edges";
    const LEFT_PANELS: &str = "/witness/0/leaf/optimum/plan/never_order/mesh/panels";
    let honest = unattained(&case("hard/never-order-is-best"), "never_order");
    honest.assert_rejects(&[
        ("a gap between the meshes", "limit_is_known.bad_witness", |c| {
            c.list(LEFT_EDGES).pop();
            c.list(LEFT_PANELS).pop();
        }),
        ("meshes that overlap", "limit_is_known.bad_witness", |c| {
            nudge(c.list(LEFT_EDGES).last_mut().unwrap())
        }),
        ("one mesh twice", "slopes_are_enclosed.expansion", |c| *c.at(LEFT) = c.at(MESH).clone()),
        ("no left mesh", "mesh_is_inside.bad_witness", |c| {
            c.set(LEFT, json!({"order": 4, "edges": [], "panels": []}))
        }),
        ("no coefficients", "limit_is_known.bad_witness", |c| {
            each_panel(c, LEFT_PANELS, |both| both.fill(json!([])))
        }),
        ("a limit in its place", "limit_is_known.bad_witness", |c| c.set(PLAN, "left_limit")),
    ]);
    // Each has the same mesh, and a pair that costs less than never ordering.
    for (holding, ordering) in [
        ("abs(x)", "0.01"),
        ("abs(x)", "1 + 3*(z - y) + max(0, -z - 100)^2 - max(0, -y - 100)^2"),
        ("abs(x) - 1e6*max(0, 1 - abs(x - 100))", "1 + 3*(z - y)"),
    ] {
        honest
            .about(&model("-x", "1", LINE, holding, ordering))
            .assert_rejected(ordering, "nothing_cheaper_beyond.no_rule");
    }
    // Without orders this process has no stationary law.
    honest
        .about(&model("-1", "1", LINE, "abs(x)", "1"))
        .assert_rejected("a drift", "slopes_are_enclosed.expansion");
}

#[test]
#[ignore = "long: `make test-long`"]
fn rare_orders() {
    const JOIN: &str = "/witness/0/leaf/optimum/plan/rarely_order/join";
    const SHIFT: &str = "/witness/0/leaf/optimum/plan/rarely_order/shift";
    let reverting = |holding: &str| model("-x", "1", LINE, holding, "10 + (z - y)/2");
    let honest = Certificate::only("optimum", &reverting("x^2"));
    honest.assert_rejects(&[
        ("no panels from the left", "mesh_is_inside.bad_witness", |c| c.set(JOIN, 0)),
        ("no panels from the right", "mesh_is_inside.bad_witness", |c| {
            *c.at(JOIN) = json!(c.list(PANELS).len())
        }),
        ("a join beyond the mesh", "mesh_is_inside.bad_witness", |c| c.set(JOIN, u64::MAX)),
        ("a join where neither side is stable", "attained_widely", |c| c.set(JOIN, 1)),
        ("another cost of never ordering", "attained_widely", |c| nudge(c.at(SHIFT))),
        ("no number", "limit_is_known.bad_witness", |c| c.set(SHIFT, "nan")),
        ("an equation too few", "slopes_are_enclosed.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.truncate(1))
        }),
        ("an equation too many", "slopes_are_enclosed.bad_witness", |c| {
            each_panel(c, PANELS, |both| both.push(json!([0])))
        }),
        ("g0' a little high", "attained_widely", |c| {
            each_panel(c, PANELS, |both| nudge(&mut both[1][0]))
        }),
        ("an edge too few", "mesh_is_inside.bad_witness", |c| drop(c.list(EDGES).pop())),
    ]);
    // The first moves the cost of never ordering. The others have a far well that is cheaper.
    for (holding, code) in [
        ("x^2 + 1e-6", "attained_widely"),
        ("min(x^2, (x + 1000)^2 - 1e6)", "nothing_cheaper_beyond.no_rule"),
        ("min(x^2, (x - 1000)^2 - 1e6)", "nothing_cheaper_beyond.no_rule"),
    ] {
        honest.about(&reverting(holding)).assert_rejected(holding, code);
    }
    // Without orders this process has no stationary law.
    let falling = model("-max(x, 1e-9 - x - 100)", "1", LINE, "x^2", "10 + (z - y)/2");
    honest.about(&falling).assert_rejected("a drift that turns back", "limit_is_known.bad_witness");
}

#[test]
fn reflection() {
    const WITNESS: &str = "/witness/0/leaf/reflection";
    const OWN_EDGES: &str = "/witness/0/leaf/reflection/mesh/edges";
    const OWN_PANELS: &str = "/witness/0/leaf/reflection/mesh/panels";
    let text = case("paper/reflected-bm");
    let honest = Certificate::only("reflection", &text);
    honest.assert_rejects(&[
        ("no witness", "never_ordering_has_cost.no_witness", |c| c.set(WITNESS, Value::Null)),
        ("no F*", "minimiser_is_known.fails", |c| c.set("/witness/0/leaf/optimum", Value::Null)),
        ("too few bits", "never_ordering_has_cost.bad_witness", |c| {
            c.at(WITNESS)["bits"] = json!(0)
        }),
        ("a mesh that reaches the end", "never_ordering_has_cost.bad_witness", |c| {
            c.list(OWN_EDGES)[0] = json!(0)
        }),
        ("edges out of order", "never_ordering_has_cost.bad_witness", |c| {
            c.list(OWN_EDGES).swap(0, 1)
        }),
        ("equations exchanged", "never_ordering_has_cost.bad_witness", |c| {
            each_panel(c, OWN_PANELS, |both| both.swap(0, 1))
        }),
        ("g0' a little high", "ordering_is_cheaper.fails", |c| {
            each_panel(c, OWN_PANELS, |both| nudge(&mut both[1][0]))
        }),
        ("the other kind", "reflection/cheapest", |c| {
            c.set("/report/reflection/cheapest", "standard")
        }),
        ("a lower cost", "reflection/just_in_time_cost", |c| {
            c.set("/report/reflection/just_in_time_cost/1", "4.5624")
        }),
        ("a higher price", "reflection/break_even", |c| {
            c.set("/report/reflection/break_even/0", "3.6623")
        }),
    ]);
    let cheapest = honest.stating(json!({"reflection": {"cheapest": "just_in_time"}}));
    cheapest.about(&text.replace("k5 = 2", "k5 = 3.6622")).assert_accepted();
    for (old, new, code) in [
        ("k5 = 2", "k5 = 3.6623", "ordering_is_cheaper"),
        ("\"reflecting\"", "\"sticky\"", "reflection/cheapest"),
    ] {
        cheapest.about(&text.replace(old, new)).assert_rejected(new, code);
    }
}
