//! For each clause of Conditions 2.1 and 2.3, models that meet it and models that just fail it.

use super::case::Case;
use super::problem::{Problem, bind};
use crate::kernel::analysis::tests::Want::{self, *};
use crate::kernel::analysis::tests::{HALF, LINE};
use crate::kernel::basis::context::Options;
use crate::kernel::basis::ruling::Status;
use crate::model::Model;
use crate::number::Interval;

/// A drift, a variance and a domain.
type Shape = [&'static str; 3];

const BROWNIAN: Shape = ["-1", "1", LINE];
const REFLECTED: Shape = ["-1", "1", HALF];
/// s = x^2 and m = x^-4.
const GEOMETRIC: Shape = ["-x", "x^2", HALF];
/// The right end is an entrance, and s = 1/(1 - x)^2.
const SHELF: Shape = ["-1", "1 - x", "0, 1"];

#[derive(Clone, Copy)]
enum Condition {
    Process,
    Holding,
    Ordering,
}

fn truth(condition: Condition, [drift, variance, domain]: Shape, cost: &str) -> Option<bool> {
    let [holding, ordering] =
        if matches!(condition, Condition::Ordering) { ["1", cost] } else { [cost, "1"] };
    let text = format!(
        "[parameters]\nk = [1, 2]\n[process]\ndrift = '{drift}'\nvariance = '{variance}'\n\
         domain = '({domain})'\n[costs]\nholding = '{holding}'\nordering = '{ordering}'"
    );
    let options = Options { cells: 400, ..Options::default() };
    let model: Model = text.parse().unwrap();
    let problem = Problem::new(model.statement(), &[], &options).unwrap();
    let verdict = &Case::new(&problem).unwrap().conditions()[condition as usize];
    (verdict.status() != Status::Undecided).then(|| verdict.status() == Status::Proved)
}

#[track_caller]
fn expect(condition: Condition, rows: &[(Shape, &str, Want)]) {
    let wrong: Vec<_> = rows
        .iter()
        .filter(|(shape, cost, want)| !want.allows(truth(condition, *shape, cost)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn the_process() {
    let rows = [
        (BROWNIAN, Proved),
        (SHELF, Proved),
        (["-1e-400", "1", LINE], Proved),
        (["0", "1", LINE], Refuted),
        (["0", "1", HALF], Proved),
        (["1e-12", "1", HALF], Refuted),
        (["-1 + 1e-6*max(x, 0)", "1", LINE], Refuted),
        // s = x^(-2 mu), so at mu = 1/2 neither end attracts.
        (["0.499999999999*x", "x^2", HALF], Proved),
        (["x/2", "x^2", HALF], Refuted),
        (["-x^1.000000000001", "1", HALF], Refuted),
        (["-1", "x^2 - 2*x + 1 + 1e-12", HALF], Proved),
        (["-1", "x^2 - 2e6*x + 1e12", HALF], Refuted),
        (["-1 + 0/(x - 1e6)", "1", LINE], Refuted),
        (["if(x < 1e6, -1, -1 - 1e-12)", "1", LINE], Refuted),
        (["-1", "if(x < 0, 1, 1 + 1e-12)", LINE], Refuted),
        (["-k", "1", LINE], Proved),
        (["1 - k", "1", LINE], Neither),
    ];
    expect(Condition::Process, &rows.map(|(shape, want)| (shape, "1", want)));
}

#[test]
fn the_holding_cost() {
    expect(
        Condition::Holding,
        &[
            (BROWNIAN, "x^2 - 2*x + 1", Proved),
            (BROWNIAN, "x^2 - 2*x + 1 - 1e-12", Refuted),
            (BROWNIAN, "x^2 + if(x < 1e6, 0, 1e-12)", Refuted),
            (BROWNIAN, "log(log(3 + x^2))", Proved),
            (BROWNIAN, "min(x^2, 1e12)", Refuted),
            (BROWNIAN, "x^2*exp(-1e-12*x)", Refuted),
            (BROWNIAN, "x^2*sin(x)^2", NotProved),
            (REFLECTED, "x + 1e-12/x", Proved),
            (REFLECTED, "x + 1/(x + 1e-12)", Refuted),
            // (2.3).
            (BROWNIAN, "cosh(1.999999999999*x)", Proved),
            (BROWNIAN, "x^2 + 1e-300*exp(2*x)", Refuted),
            (GEOMETRIC, "1/x + x^2.999999999999", Proved),
            (GEOMETRIC, "1/x + x^3/log(2 + x)", Refuted),
            (GEOMETRIC, "1/x + x^(1 + k)", Neither),
            // m = 1/x^2 just right of the jump, so M is infinite across it.
            (["if(x < 1, 0, -1)", "if(x <= 0, 1, x^2)", LINE], "1 + sqrt(abs(x))", NotProved),
            (["if(x < 1, 0, -1)", "if(x <= 0, 1, 2)", LINE], "1 + sqrt(abs(x))", Proved),
            // (2.4): g0' is of the order of c0 at the right end.
            (SHELF, "1/x + 1/(1 - x)", Proved),
            (SHELF, "1/x + (1 - x)^-0.999999999999", Refuted),
            (SHELF, "1/x + (1 - x)^-2", Refuted),
        ],
    );
}

#[test]
fn the_ordering_cost() {
    expect(
        Condition::Ordering,
        &[
            (BROWNIAN, "1e-400 + z - y", Proved),
            (BROWNIAN, "z - y", Refuted),
            (BROWNIAN, "1/(1 + z^2) + z - y", Refuted),
            (BROWNIAN, "1 + z - 0.999999*y", Refuted),
            (BROWNIAN, "k + z - y", Proved),
            (BROWNIAN, "k - 1 + z - y", Neither),
            // (2.5).
            (BROWNIAN, "1 + z^3 - y^3", Proved),
            (BROWNIAN, "1 + z^3 - y^3 - 1e-12*(z - y)", Refuted),
            (BROWNIAN, "1 + min(z, 2e6 - z) - min(y, 2e6 - y)", Refuted),
            // (2.6).
            (REFLECTED, "1 + (z - y)*(z + y)", Proved),
            (BROWNIAN, "1 + z - y + 1e-12*(z - y)^2", Refuted),
            (BROWNIAN, "1 + min(z - y, 1e6)", NotProved),
            // Continuity, on the diagonal too.
            (BROWNIAN, "if(z > y, 1 + z - y, 1)", Proved),
            (BROWNIAN, "if(z > y, 1 + z - y, 1 - 1e-12)", Refuted),
            (BROWNIAN, "1 + z - y + if(z < 1e6, 0, 1e-12)", Refuted),
            (BROWNIAN, "1 + (z - y)^2/(z - y)", Refuted),
            // Zero is a state of the reflected motion, and not of the geometric one.
            (REFLECTED, "1 + sqrt(z) - sqrt(y)", Proved),
            (GEOMETRIC, "1 + log(z/y)", Proved),
            (REFLECTED, "1 + log(z/y)", Refuted),
            (GEOMETRIC, "if(y > 0, 1, 2) + z - y", Proved),
            (REFLECTED, "if(y > 0, 1, 2) + z - y", NotProved),
            (REFLECTED, "1 + z - y + 0*log(y)", NotProved),
            (REFLECTED, "1 + z - y + 0*log(if(y > 0, 1, -1))", NotProved),
            (SHELF, "1 + 1/(1 - z) - 1/(1 - y)", Refuted),
        ],
    );
}

/// The enclosure of the range begins a little below the root of 2.
#[test]
fn a_box_must_meet_the_stated_range() {
    let text =
        "[parameters]\nk = ['sqrt(2)', 2]\n[process]\ndrift = '-k'\nvariance = 1\ndomain = [0, 1]";
    let model: Model = text.parse().unwrap();
    let whole = bind(model.statement(), &[]).unwrap().1.remove(0).1;
    let lowest = Interval::point(whole.lo());
    assert!(bind(model.statement(), std::slice::from_ref(&lowest)).is_err());
    assert!(bind(model.statement(), &[lowest.hull(&Interval::of(1.5))]).is_ok());
}
