//! Integrals whose convergence or value is known, and their near misses.

use super::limits::eventually;
use super::tail_integral::{decays, integrate};
use super::tests::Want::{self, *};
use super::tests::{Bench, HALF};
use crate::expr::{Expr, Side, Tail};
use crate::number::Float;

/// A rate, a function, and the end of (0, inf) that is meant.
type Row = (&'static str, &'static str, Side, Want);

#[track_caller]
fn expect(rule: impl Fn(&Tail, &Expr, &Expr) -> Option<bool>, rows: &[Row]) {
    let bench = Bench::on(HALF);
    let wrong: Vec<_> = (rows.iter())
        .filter(|(rate, function, side, want)| {
            let [rate, function] = [rate, function].map(|text| bench.formula(text).value);
            let rule = |tail: &Tail| rule(tail, &rate, &function);
            !want.allows(eventually(&bench.context, &bench.span, *side, rule))
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn convergence() {
    use Side::{Left, Right};
    expect(
        |tail, rate, function| Some(integrate(tail, rate, &tail.expand(function)?, 0)?.is_finite()),
        &[
            ("0", "x^-1.000000000001", Right, Proved),
            ("0", "1/x", Right, Refuted),
            ("0", "x^-2 + 1e-300/x", Right, Refuted),
            ("0", "1/(x*log(x)^1.000000000001)", Right, Proved),
            ("0", "1/(x*log(x))", Right, Refuted),
            ("0", "1/(x*log(x)*log(log(x))^2)", Right, Proved),
            ("0", "1/(x*log(x)*log(log(x)))", Right, Refuted),
            ("0", "x^-0.999999999999", Left, Proved),
            ("0", "1/sin(x)", Left, Refuted),
            ("0", "exp(-1/x)/x^1000", Left, Proved),
            ("-1/x", "1", Left, Refuted),
            ("-1/x", "1", Right, Refuted),
            ("-1/x - 2/(x*log(x))", "1", Right, Proved),
            ("-1/x - 1/(x*log(x))", "1", Right, Refuted),
            ("-2", "exp(1.999999999999*x)", Right, Proved),
            ("-2", "exp(2*x)/x", Right, Refuted),
            ("-2", "exp(2*x)/x^2", Right, Proved),
            ("1e-6*x - 1", "1", Right, Refuted),
            ("-1 + 5*sin(x)", "1", Right, Proved),
            ("5*sin(x)", "1/x", Right, Refuted),
            ("5*sin(x)", "x^-2", Right, Proved),
            // The first converges, though not absolutely. The second diverges.
            ("0", "sin(x)/x", Right, Neither),
            ("0", "sin(x)^2/x", Right, NotProved),
            ("-1 + 3*sin(x)^2", "1", Right, NotProved),
            ("0", "x^(-k - 0.001)", Right, Proved),
            ("0", "x^-k", Right, Neither),
            ("0", "(k - 1)/x", Right, Neither),
            ("1 - k", "1", Right, Neither),
        ],
    );
}

#[test]
fn decay() {
    use Side::{Left, Right};
    expect(
        |tail, rate, function| decays(tail, rate, &tail.expand(function)?),
        &[
            ("-1", "exp(x)/log(x)", Right, Proved),
            ("-1", "x + 1e-300*exp(x)", Right, Refuted),
            ("-1/(x*log(x))", "1", Right, Proved),
            ("-1/(x*log(x)^2)", "1", Right, Refuted),
            ("1/x", "x^-0.999999999999", Left, Proved),
            ("1/x", "1/x", Left, Refuted),
            ("3*cos(x)", "1", Right, Refuted),
            ("0", "sin(x)", Right, Neither),
            ("0", "k - 1", Right, Neither),
        ],
    );
}

/// Each closed form is the integral from x = 8 to infinity, or from 0 to x = 1/8.
#[test]
fn barriers_enclose_the_value() {
    let bench = Bench::on(HALF);
    let read = |text| bench.formula(text).value;
    for (rate, function, side, value) in [
        ("-2", "x^2", Side::Right, "32 + 4 + 1/4"),
        ("-2*x", "1", Side::Right, "sqrt(pi)/2*erfc(8)*exp(64)"),
        ("0", "1/(1 + x^2)", Side::Right, "pi/2 - atan(8)"),
        ("0", "log(x)/x^2", Side::Right, "(1 + log(8))/8"),
        ("-1", "2 + sin(x)", Side::Right, "2 + (sin(8) + cos(8))/2"),
        ("1/x", "1/(1 + x^2)", Side::Left, "4*log(65/64)"),
    ] {
        let truth = bench.context.ranges.value(&read(value)).unwrap();
        let edge = read(if side == Side::Right { "8" } else { "1/8" });
        for steps in [0, 1, 4] {
            let tail = Tail::eventual(&bench.context.ranges, side, bench.span.end(side), steps + 2);
            let tail = tail.beyond(&edge, &Expr::int(0)).unwrap();
            let integral =
                integrate(&tail, &read(rate), &tail.expand(&read(function)).unwrap(), steps);
            let found = tail.at_start(&integral.unwrap().finite().unwrap()).unwrap();
            assert!(found.intersection(&truth).is_some(), "{function}, {steps} steps: {found:?}");
            assert!(found.width().approx() < 2.0 * truth.mid().approx(), "{function}: {found:?}");
        }
    }
}
