//! Feller's classes on both sides of each critical case.

use super::boundary::Class::{self, *};
use super::boundary::Feller;
use crate::expr::Side::{self, Left, Right};
use crate::kernel::basis::context::Options;
use crate::kernel::control::problem::Problem;
use crate::model::Model;

fn class(drift: &str, variance: &str, side: Side) -> Class {
    let text = format!(
        "[parameters]\nk = [1, 2]\n[process]\ndrift = '{drift}'\nvariance = '{variance}'\n\
         domain = '(0, inf)'"
    );
    let model: Model = text.parse().unwrap();
    let problem = Problem::new(model.statement(), &[], &Options::default()).unwrap();
    Feller::at(&problem.context, &problem.process, side).class()
}

#[test]
fn classes() {
    let wrong: Vec<_> = [
        // The squared Bessel process of dimension d: regular for 0 < d < 2.
        ("2", "4*x", Left, Entrance),
        ("2 - 1e-12", "4*x", Left, Regular),
        ("1e-400", "4*x", Left, Regular),
        ("0", "4*x", Left, Exit),
        ("2 - 1e6*sqrt(x)", "4*x", Left, Entrance),
        // s = 1/(x |log x|^p), so S is finite for p > 1.
        ("2 + 2/log(x)", "4*x", Left, Entrance),
        ("2 + 2.000000000001/log(x)", "4*x", Left, Regular),
        // Without drift, M is finite for a power below 1, and Sigma for one below 2.
        ("0", "x^0.999999999999", Left, Regular),
        ("0", "x^1.999999999999", Left, Exit),
        ("0", "x^2", Left, Natural),
        ("0", "x^2*abs(log(x))", Left, Natural),
        ("0", "x^2*log(x)^2", Left, Exit),
        ("0", "x^2", Right, Natural),
        ("0", "x^2.000000000001", Right, Entrance),
        // A strong drift crosses the tail in the time that it takes without noise.
        ("-x", "1", Right, Natural),
        ("-x*log(x)", "1", Right, Natural),
        ("-x*log(x)^2", "1", Right, Entrance),
        ("-x^1.000000000001", "1", Right, Entrance),
        ("1e-12*x^2 - x", "1", Right, Exit),
        ("x^3", "x^4", Right, Regular),
        ("-1 + 5*sin(x)", "1", Right, Natural),
        // A class must hold for every k, and the formulas as typed must make sense.
        ("k + 1.001", "4*x", Left, Entrance),
        ("k", "4*x", Left, Undecided),
        ("0", "x^k", Left, Undecided),
        ("-1 + 0*log(1e6 - x)", "1", Right, Undecided),
        ("-1", "1 - 1e-6*x", Right, Undecided),
        ("-1", "1 + sin(x)", Right, Undecided),
    ]
    .into_iter()
    .map(|(drift, variance, side, want)| (drift, variance, want, class(drift, variance, side)))
    .filter(|(.., want, found)| want != found)
    .collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn an_end_of_no_known_class_is_neither_a_state_nor_none() {
    let open = Feller { scale: Some(true), speed: Some(false), mixed: None };
    for side in [Left, Right] {
        assert_eq!((open.is_state(side), open.is_in_papers_state_space(side)), (None, None));
    }
}
