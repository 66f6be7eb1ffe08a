//! The figures, the tables and the simulations of bands, against closed forms and one another.

use stockproof::{
    Enclosure, Levels, Model, Options, Policy, Status, certify, check, evaluate, simulate, tabulate,
};

#[track_caller]
fn assert_holds(enclosure: Option<&Enclosure>, truth: f64) {
    let (found, slack) = (enclosure.unwrap(), 1e-13 * (1.0 + truth.abs()));
    assert!(found.lo() - slack <= truth && truth <= found.hi() + slack, "{found:?} lacks {truth}");
    assert!(found.hi() - found.lo() <= 1e5 * slack, "{found:?} is wide");
}

fn case(name: &str) -> Model {
    Model::load(format!("tests/cases/{name}.toml")).unwrap()
}

/// Its fundamental solutions are exp(x) and exp(-2 x).
fn dividends(start: f64) -> Model {
    let process =
        Model::builder().drift(0.5).variance(1).domain(0, f64::INFINITY).left("absorbing");
    process.start(start).discount_rate(1).reward("y - z").salvage(0).build().unwrap()
}

/// The value of the barrier `b` from `x`, and its slope.
fn under_barrier(b: f64, x: f64) -> [f64; 2] {
    let slope = |x: f64| x.exp() + 2.0 * (-2.0 * x).exp();
    let inside = x.min(b);
    [(inside.exp() - (-2.0 * inside).exp()) / slope(b) + x - inside, slope(inside) / slope(b)]
}

#[test]
fn any_dividend_barrier_has_its_closed_form_and_replays() {
    let best = 4_f64.ln() / 3.0;
    for start in [0.0, 0.25, 3.0] {
        let figures = evaluate(&dividends(start), &Policy::levels(2, 2), &Options::new()).unwrap();
        let [own, greatest] = [2.0, best].map(|barrier| under_barrier(barrier, start)[0]);
        assert_holds(figures.reward.as_ref(), own);
        assert_holds(figures.gap_to_best.as_ref(), greatest - own);
        let replayed = check(&figures.certificate(), &Options::new()).unwrap();
        assert_eq!(replayed.to_json(), figures.to_json());
    }
}

#[test]
fn a_rotation_has_its_closed_form() {
    let figures =
        evaluate(&case("discount/rotation"), &Policy::never().down(3, 0), &Options::new());
    assert_holds(figures.unwrap().reward.as_ref(), 2.0 / 3_f64.exp_m1());
}

#[test]
#[ignore = "long: `make test-long`"]
fn more_digits_than_a_double_has_are_enclosed() {
    let process = Model::builder().drift(0).variance(2).interval("R");
    let model = process.holding("x^2").ordering("3/4").disposal("3/4").build().unwrap();
    let band = Policy::never().up(-2, 0).down(2, 0);
    let figures = evaluate(&model, &band, &Options::new().digits(20)).unwrap();
    let truth = rug::Float::with_val(200, 25) / 24;
    crate::assert_encloses(&serde_json::json!(figures.cost), &truth, 1e-50, 2e-20);
}

/// The two kernels share no rule.
#[test]
#[ignore = "long: `make test-long`"]
fn orders_alone_cost_what_the_long_run_kernel_says() {
    let plain = case("general/no-closed-form");
    let text = format!("{}\ndiscount_rate = 0", plain.text().unwrap());
    let [old, new] = [plain, text.parse().unwrap()].map(|model| {
        evaluate(&model, &Policy::never().up(-1, 2.5), &Options::new().digits(12)).unwrap()
    });
    for (old, new) in [(old.cost, new.cost), (old.order_frequency, new.up_frequency)] {
        assert!((old.unwrap().mid() - new.unwrap().mid()).abs() < 1e-11);
    }
}

#[test]
fn a_table_of_dividends_has_the_closed_form() {
    let levels = [0.0, 0.1, 0.46, 0.47, 50.0];
    let table = tabulate(&dividends(1.0), &Levels::at(levels).unwrap(), &Options::new()).unwrap();
    assert_eq!((table.status, &table.notes), (Status::Proved, &Vec::new()));
    for (row, x) in table.rows.iter().zip(levels) {
        let [value, slope] = under_barrier(4_f64.ln() / 3.0, x);
        assert_holds(row.value.as_ref(), value);
        assert_holds(row.slope.as_ref(), slope);
    }
}

/// From beyond a trigger the stock is moved at once, so the slope there is that of the price.
#[test]
fn a_table_has_the_slope_of_the_price_at_an_end_beyond_a_trigger() {
    let process = Model::builder()
        .drift(0)
        .variance(2)
        .domain(-9, f64::INFINITY)
        .left("absorbing")
        .ruin("inf");
    let model = process.holding("x^2").ordering("1 + 2*(z - y)").disposal("1").build().unwrap();
    let table = tabulate(&model, &Levels::at([-9]).unwrap(), &Options::new()).unwrap();
    assert_holds(table.rows[0].slope.as_ref(), -2.0);
}

/// Here h'' = 1 - x^2 up to the triggers, which are the roots of 3.
#[test]
fn a_table_without_a_discount_is_zero_at_the_target() {
    let process = Model::builder().drift(0).variance(2).interval("R");
    let model = process.holding("x^2").ordering("3/4").disposal("3/4").build().unwrap();
    let table = tabulate(&model, &"-4:4:17".parse().unwrap(), &Options::new()).unwrap();
    for row in &table.rows {
        let x = row.level().clamp(-3_f64.sqrt(), 3_f64.sqrt());
        assert_holds(row.value.as_ref(), x * x / 2.0 - x.powi(4) / 12.0);
        assert_holds(row.slope.as_ref(), x - x.powi(3) / 3.0);
    }
}

/// Below the trigger y, the value of a rotation is a multiple of exp(x), with the slope 1 at y.
#[test]
fn a_table_reaches_far_into_a_tail() {
    let table =
        tabulate(&case("discount/rotation"), &Levels::at([-20, -1, 1]).unwrap(), &Options::new())
            .unwrap();
    let trigger = table.band.as_ref().unwrap().down.as_ref().unwrap().y.mid();
    for row in &table.rows {
        let truth = (row.level() - trigger).exp();
        assert!((row.value.as_ref().unwrap().mid() / truth - 1.0).abs() < 1e-3, "{row:?}");
    }
}

#[test]
fn where_all_is_paid_at_once_the_value_is_the_level() {
    let model: Model = dividends(1.0).text().unwrap().replace("0.5", "-0.5").parse().unwrap();
    let table = tabulate(&model, &Levels::at([0, 2, 7]).unwrap(), &Options::new()).unwrap();
    for row in &table.rows {
        assert_holds(row.value.as_ref(), row.level());
        assert_holds(row.slope.as_ref(), 1.0);
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn simulations_agree_with_what_is_certified() {
    let options = Options::new().precision(0.04).seed(3);
    for name in [
        "band/capital-injections",
        "band/cash",
        "band/cash-floor",
        "band/two-barriers",
        "band/target-zone",
        "discount/dividend-barrier",
        "discount/geometric",
        "discount/lost-sales",
        "discount/slight-discount",
        "discount/start-below-the-trigger",
    ] {
        let model = case(name);
        let truth =
            certify(&model, &options).unwrap().all_policies().unwrap().value().unwrap().mid();
        let found = simulate(&model, &Policy::best(), &options).unwrap();
        let error = (found.reward.unwrap_or(found.cost) - truth).abs();
        assert!(found.converged && error < 4.0 * found.standard_error, "{name}: {found}");
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_simulation_counts_the_moves_of_each_side() {
    let (model, band) = (case("band/upward-drift"), Policy::never().up(-0.5, 0).down(2, 0.5));
    let options = Options::new().precision(0.01);
    let (found, truth) =
        (simulate(&model, &band, &options).unwrap(), evaluate(&model, &band, &options).unwrap());
    for (found, truth) in
        [(found.up_frequency, truth.up_frequency), (found.down_rate, truth.down_rate)]
    {
        assert!((found.unwrap() / truth.unwrap().mid() - 1.0).abs() < 0.1);
    }
}
