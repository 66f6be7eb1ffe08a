//! Floors and ceilings under a discount, and with moves both ways.

use crate::rejected::{assert_check_fails, redefined, replaced};
use crate::{check_quickly, export, export_case};

fn accepted(name: &str) -> String {
    let file = export_case(name);
    check_quickly(&file).unwrap_or_else(|error| panic!("{name}: {error}"));
    file
}

fn assert_fails(file: &str, head: &str, body: &str, check: &str) {
    assert_check_fails(check_quickly(&redefined(file, head, body)), check);
}

/// The least cost is 3.67378295...
#[test]
fn bounds_on_the_wrong_side_and_a_worse_band_fail() {
    let file = accepted("band/cash");
    assert_fails(&file, "lower : R", "3.673783", "number_passes");
    assert_fails(&file, "upper : R", "3.673782", "number_passes");
    assert_fails(&file, "up_z : R", "-0.11", "number_passes");
    assert_fails(&file, "discount_rate : R", "0.10001", "sum_passes");
}

/// The least long-run cost is 304.110099...
#[test]
fn so_do_bounds_on_a_long_run_average_with_barriers() {
    let file = accepted("band/two-barriers");
    assert_fails(&file, "lower : R", "304.1101", "sum_passes");
    assert_fails(&file, "upper : R", "304.11009", "sum_passes");
}

#[test]
fn a_cheaper_move_or_end_is_not_missed() {
    let file = accepted("band/menu-cost");
    let cheaper = replaced(&file, "(x : R) := 0.1 * 1", "(x : R) := 0.09999 * 1");
    assert_fails(&cheaper, "move_up (y z : R)", "0.09999", "moves_pass");
    assert!(check_quickly(&redefined(&file, "move_down (y z : R)", "0.09999")).is_err());

    let file = accepted("discount/dividend-barrier");
    assert_fails(&file, "ruin_cost : R", "-0.0001", "number_passes");
    assert_fails(&file, "ruin_cost : R", "0.0001", "number_passes");
    assert_fails(&accepted("discount/lost-sales"), "reflection : R", "3", "sum_passes");
}

#[test]
fn a_resale_needs_a_base_price() {
    let file = accepted("band/returns");
    assert!(file.contains("Lemmas 1 and 2") && file.contains("phi x + base_price * x <= top"));
    // It must lie between the resale price, 2, and the purchase price, 3.
    for price in ["0", "3.5"] {
        assert!(check_quickly(&redefined(&file, "base_price : R", price)).is_err());
    }
}

#[test]
fn each_kind_of_side_is_accepted() {
    for name in ["discount/dear-orders", "discount/rotation", "discount/start-below-the-trigger"] {
        accepted(name);
    }
    for model in [
        // A slight discount, a jump in the variance, and a start beyond a barrier.
        "[process]\ndrift = '0.1'\nvariance = 'if(x < 0.2, 1, 2)'\ndomain = '(-inf, inf)'\nstart = 5\n\
         [costs]\nholding = 'x^2'\nordering = '1 + z - y'\ndisposal = '(y - z)/2'\ndiscount_rate = 1e-6",
        // An exit that holds the stock, and a wall on the right.
        "[process]\ndrift = '-x/2'\nvariance = 'x'\ndomain = '(0, 3)'\nstart = 1\n\
         [costs]\nholding = '1 + x'\ndisposal = '5'\ndiscount_rate = 0.5",
    ] {
        check_quickly(&export(&model.parse().unwrap()))
            .unwrap_or_else(|error| panic!("{model}: {error}"));
    }
}
