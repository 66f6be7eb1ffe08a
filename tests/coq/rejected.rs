//! False statements. Coq reads the model and the bounds from the statement, so each of these
//! reaches the checker, and must fail there.

use crate::{check_quickly, export_case};

/// The file with a new body for the statement's definition `head`.
pub fn redefined(file: &str, head: &str, body: &str) -> String {
    let head = format!("\nDefinition {head} := ");
    let (before, rest) = file.split_once(&head).unwrap();
    format!("{before}{head}{body}.\n{}", rest.split_once('\n').unwrap().1)
}

pub fn replaced(file: &str, old: &str, new: &str) -> String {
    assert!(file.contains(old), "{old}");
    file.replace(old, new)
}

pub fn assert_check_fails(outcome: Result<String, String>, check: &str) {
    let complaint = outcome.unwrap_err().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(complaint.contains(&format!("expected to have type \"{check}")), "{complaint}");
}

fn assert_rejected(file: &str) {
    assert_check_fails(check_quickly(file), "passes");
}

/// F* is 2.7413932066..., from the closed form.
#[test]
fn bounds_on_the_wrong_side_of_the_optimum_fail() {
    let file = export_case("paper/gbm");
    assert_rejected(&redefined(&file, "lower : R", "2.74139321"));
    assert_rejected(&redefined(&file, "upper : R", "2.74139320"));
    // A change that leaves the statement true is no cause of failure.
    check_quickly(&redefined(&file, "lower : R", "2.7")).unwrap();
}

/// The best reward is 0.2092944327...
#[test]
fn so_do_bounds_on_a_harvest() {
    let file = export_case("harvest/logistic");
    assert_rejected(&redefined(&file, "lower : R", "0.20929444"));
    assert_rejected(&redefined(&file, "upper : R", "0.20929443"));
    check_quickly(&redefined(&redefined(&file, "lower : R", "0.2"), "upper : R", "0.3")).unwrap();
}

#[test]
fn a_cost_that_makes_a_bound_false_fails() {
    let file = export_case("paper/drifted-bm");
    assert_rejected(&redefined(&file, "ch", "0.99999"));
    assert_rejected(&redefined(&file, "ch", "1.00001"));
    // The fixed cost also stands in the parts that the proof splits c1 into.
    for cost in ["9.9999", "10.0001"] {
        let setup = format!("setup (x : R) := {cost}");
        let file = replaced(&file, "(fun x : R => 10", &format!("(fun x : R => {cost}"));
        assert_rejected(&replaced(&redefined(&file, "k1", cost), "setup (x : R) := 10", &setup));
    }
    assert!(check_quickly(&redefined(&file, "k1", "9.9999")).is_err());
}

#[test]
fn a_cheap_region_far_out_is_not_missed() {
    let file = export_case("paper/drifted-bm");
    for far in ["x - 1000000000", "x + 1000000000"] {
        let holding = format!("Rmin (Rmax (- cb * x) (ch * x)) (Rabs ({far}) / 100)");
        assert_rejected(&redefined(&file, "holding (x : R)", &holding));
    }
}

#[test]
fn a_jump_is_neither_missed_nor_moved() {
    let model = "[process]\ndrift = '-2'\nvariance = '1'\ndomain = '(-inf, inf)'\n\
                 [costs]\nholding = 'abs(x) + if(x < 1, 0, 1)'\nordering = '3'";
    let file = crate::export(&model.parse().unwrap());
    for holding in ["if Rlt_dec x 1.0001 then 0 else 1", "if Rlt_dec x 1 then 0 else 0.9999"] {
        assert_rejected(&redefined(&file, "holding (x : R)", &format!("Rabs x + ({holding})")));
    }
    // The bounds still hold for this cost, but it has no limit at the jump.
    let wild = "Rabs x + (if Rlt_dec x 1 then 0 else 1 + sin (/ (x - 1)) / 1000000000000)";
    assert_rejected(&redefined(&file, "holding (x : R)", wild));
}

#[test]
fn a_discount_on_other_sizes_is_not_missed() {
    // At 2.5 a unit from the size 8 on, F* is 9.47. The file says 10.03.
    let file = export_case("tariff/all-units-below-the-break");
    let file = replaced(&file, "Rlt_dec (z - y) 20", "Rlt_dec (z - y) 8");
    assert_rejected(&replaced(&file, "Rlt_dec x 20", "Rlt_dec x 8"));
}

#[test]
fn lemma_1_fails_where_reflection_is_too_cheap() {
    let model = stockproof::Model::load("tests/cases/paper/reflected-bm.toml").unwrap();
    let file = crate::export(&model.with("k5", "9").unwrap());
    check_quickly(&file).unwrap();
    // Ordering just in time then costs 4.56, which is less than `lower`.
    assert_check_fails(check_quickly(&redefined(&file, "k5", "2")), "reflecting_passes");
}
