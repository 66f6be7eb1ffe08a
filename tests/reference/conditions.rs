//! Models that fail a standing condition at a single level.

use crate::{HALF, LINE, letters, model, run_text};

/// The verdicts on Conditions 2.1, 2.3(a) and 2.3(b).
fn standing(text: &str) -> String {
    letters(&run_text("certify", text, &[]).1["verdicts"])[..3].to_owned()
}

/// Both tests fail at the root of x^5 + x = 1, so this is 0 there and 1 elsewhere.
const PINHOLE: &str = "(if(x^5 + x < 1, 1, 0) + if(x^5 + x > 1, 1, 0))";

#[test]
fn a_gap_at_one_irrational_level_is_a_discontinuity() {
    assert_eq!(standing(&model(&format!("-{PINHOLE}"), "1", LINE, "x^2", "1")), "rpp");
    assert_eq!(standing(&model("-1", "1", LINE, &format!("x^2 + {PINHOLE}"), "1")), "prp");
    let ordering = format!("1 + {}", PINHOLE.replace('x', "z"));
    assert_eq!(standing(&model("-1", "1", LINE, "x^2", &ordering)), "ppr");
}

/// m = 1/x^2 on (0, 1), so (2.3) fails for every lower limit up to zero.
#[test]
fn the_speed_measure_can_be_infinite_beside_a_jump() {
    let text = model("if(x < 1, 0, -1)", "if(x <= 0, 1, x^2)", LINE, "1 + sqrt(abs(x))", "1");
    assert_eq!(standing(&text), "rup");
}

#[test]
fn a_price_of_the_target_must_be_bounded_at_a_reflecting_end() {
    assert_eq!(standing(&model("-1", "1", HALF, "x + 1/x", "1 + 1/z")), "ppr");
}

#[test]
fn the_ordering_cost_must_be_defined_at_a_reflecting_end() {
    let text = model("-1", "1", HALF, "x + 1/x", "1 + z - y + 0*log(if(y > 0, 1, -1))");
    assert_eq!(standing(&text), "ppu");
}
