//! For each rule, true statements that it proves and false ones that it must not.

use quickcheck::TestResult;
use rug::{Float as Mp, Rational};

use super::outcome::Outcome;
use super::regularity::*;
use super::scan::{Mark, Scan, scan};
use super::sign::prove;
use crate::expr::tests::{Random, typed_value};
use crate::expr::{Expr, Formula, Scope, Side};
use crate::kernel::basis::clause::Subject;
use crate::kernel::basis::context::{Context, Options};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::Span;
use crate::number::Signs;
use crate::number::tests::holds;
use crate::syntax::parse_plain;

/// What a rule must say of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    Proved,
    Refuted,
    /// It is false, or false for some k, and may stay undecided.
    NotProved,
    /// It is true, or true for some k, and may stay undecided.
    NotRefuted,
    /// It is true for some k and false for others.
    Neither,
}

use Want::*;

impl Want {
    pub fn allows(self, truth: Option<bool>) -> bool {
        match self {
            Proved => truth == Some(true),
            Refuted => truth == Some(false),
            NotProved => truth != Some(true),
            NotRefuted => truth != Some(false),
            Neither => truth.is_none(),
        }
    }
}

/// The variable x on a span, and the parameter k on [1, 2].
pub struct Bench {
    scope: Scope,
    pub context: Context,
    pub span: Span,
}

impl Bench {
    pub fn on(span: &str) -> Self {
        let read = |text| parse_plain(text).unwrap();
        let mut scope = Scope::new();
        scope.bind_range("k", &read("1"), &read("2")).unwrap();
        let end = |text: &str| {
            (!text.ends_with("inf")).then(|| scope.constant(&parse_plain(text).unwrap()).unwrap())
        };
        let (lo, hi) = span.split_once(", ").unwrap();
        let span = Span([end(lo), end(hi)]);
        let positive = |end: &Expr| scope.ranges.signs(end).within(Signs::NON_NEGATIVE);
        let positive = span.0[0].as_ref().is_some_and(positive);
        scope.set_variables(positive);
        let options = Options { cells: 120, ..Options::default() };
        Self { context: Context { ranges: scope.ranges.clone(), options }, scope, span }
    }

    pub fn formula(&self, text: &str) -> Formula {
        self.scope.formula(&parse_plain(text).unwrap()).unwrap()
    }
}

pub const LINE: &str = "-inf, inf";
pub const HALF: &str = "0, inf";

fn truth(outcome: Outcome) -> Option<bool> {
    match outcome {
        Outcome::Holds => Some(true),
        Outcome::Fails(_) => Some(false),
        Outcome::Unknown(_) => None,
    }
}

#[track_caller]
fn expect(rule: impl Fn(&Context, &Expr, &Span) -> Outcome, rows: &[(&str, &str, Want)]) {
    expect_of(|bench, formula| truth(rule(&bench.context, &formula.value, &bench.span)), rows);
}

#[track_caller]
fn expect_of(rule: impl Fn(&Bench, &Formula) -> Option<bool>, rows: &[(&str, &str, Want)]) {
    let wrong: Vec<_> = (rows.iter())
        .filter_map(|(text, span, want)| {
            let bench = Bench::on(span);
            let found = rule(&bench, &bench.formula(text));
            (!want.allows(found)).then(|| format!("{text} on ({span}): {found:?}, not {want:?}"))
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn sign(allowed: Signs) -> impl Fn(&Context, &Expr, &Span) -> Outcome {
    move |context, formula, span| prove(context, formula, span, allowed)
}

/// The sum of |x - i| for i from -20 to 20 is least at 0, where it is 420. At 3 it is 429.
#[test]
fn signs_of_a_sum_with_many_kinks() {
    let sum: String = (-20..=20).map(|i| format!("abs(x - ({i})) + ")).collect();
    for (rest, span, want) in [
        ("-419.999", LINE, Proved),
        ("-420", LINE, Refuted),
        ("-429", "3, inf", Proved),
        ("-429.001", "3, inf", Refuted),
        ("-428.999 - 1e3*max(0, 1e-2 - abs(x - 3.5))", "3, inf", Refuted),
        ("if(x > 30, log(x - 29), 0) - 419", LINE, Proved),
    ] {
        expect(sign(Signs::POSITIVE), &[(&format!("{sum}{rest}"), span, want)]);
    }
}

#[test]
fn signs_on_compact_ranges() {
    expect(
        sign(Signs::POSITIVE),
        &[
            ("x^2 - 2*x + 1 + 1e-12", "-3, 3", Proved),
            ("x^2 - 2*x + 1", "-3, 3", Refuted),
            ("x^2 - 2*x + 1 - 1e-12", "-3, 3", Refuted),
            ("x^4 - 4*x^2 + 4", "0, 3", Refuted),
            ("(x^5 + x - 1)^2", "0, 3", Refuted),
            // The ends are open.
            ("x - x^2", "0, 1", Proved),
            ("x - x^2", "0, 1 + 1e-12", Refuted),
            ("2 - x^2", "0, sqrt(2)", Proved),
            ("2 - 1e-30 - x^2", "0, sqrt(2)", NotProved),
            ("sin(x)", "0, pi", Proved),
            ("sin(x)", "0, 3.141592653590", Refuted),
            ("1 - 1.000001*exp(-1e12*(x - 1/3)^2)", "0, 1", Refuted),
            ("1 - 0.999999*exp(-1e12*(x - 1/3)^2)", "0, 1", Proved),
            // One point is enough.
            ("if(x < 1, 1, 0) + if(x > 1, 1, 0)", "0, 3", Refuted),
            ("if(x^5 + x < 1, 1, 0) + if(x^5 + x > 1, 1, 0)", "0, 3", NotProved),
            ("if(x <= 1, 1, x - 1)", "0, 3", Proved),
            ("if(x < 1, 1, x - 1)", "0, 3", Refuted),
            // The power is even, and too large to be evaluated as a whole one.
            ("if(x^5 + x < -3, 1 - ((x - 1)^1000000)^1000000, 1)", "-2, 0", NotProved),
        ],
    );
    expect(
        sign(Signs::NON_NEGATIVE),
        &[
            ("x^2 - 2*x + 1", "-3, 3", Proved),
            ("x^4 - 4*x^2 + 4", "-3, 3", Proved),
            ("x^4 - 4*x^2 + 4 - 1e-12", "-3, 3", Refuted),
            ("exp(x) - 1 - x", "-1, 1", Proved),
            ("exp(x) - 1 - x - 1e-400", "-1, 1", Refuted),
            ("exp(x) - 1 - 1.000000000001*x", "-1, 1", Refuted),
            ("x^2*(x - 1e-12)", "0, 1", Refuted),
            ("sqrt(x^2) - x", "-1, 1", Proved),
            ("x - sqrt(x^2)", "-1, 1", Refuted),
        ],
    );
}

#[test]
fn signs_on_tails() {
    expect(
        sign(Signs::POSITIVE),
        &[
            ("1 - 1e-6*x", HALF, Refuted),
            ("1 + x^2 - 1e-300*x^3", HALF, Refuted),
            ("1 - 2*exp(-(x - 1e6)^2)", LINE, Refuted),
            ("1 - exp(-(x - 1e6)^2)/2", LINE, Proved),
            ("x - log(x)", HALF, Proved),
            ("x - 1.000000000001*e*log(x)", HALF, Refuted),
            ("100 - log(x)", HALF, Refuted),
            ("1000 - log(log(log(x)))", "20, inf", NotProved),
            ("1 + 1e-12*log(x)", "0, 1", NotProved),
            ("2 - x^1e-12", HALF, NotProved),
            ("sqrt(x^2 + 1) - x", LINE, Proved),
            ("sqrt(x^2 + 1) - x - 1e-12", LINE, Refuted),
            ("pi/2 - atan(x)", LINE, Proved),
            ("1/(x*sqrt(pi)) - erfc(x)*exp(x^2)", "1, inf", Proved),
            ("erfc(x)*exp(x^2) - 1/(x*sqrt(pi))", "1, inf", Refuted),
            ("1.000001 + sin(x)", LINE, Proved),
            ("0.999999 + sin(x)", LINE, NotProved),
            ("1 + sin(x)", "1e6, inf", NotProved),
            ("2 + sin(1/x)", HALF, Proved),
            ("1 + 1e-6*x*sin(x)", HALF, Refuted),
        ],
    );
}

#[test]
fn signs_hold_for_every_value_of_a_parameter() {
    expect(
        sign(Signs::POSITIVE),
        &[
            ("x^2 - k*x + 2", LINE, Proved),
            ("x^2 - k*x + 1", LINE, Neither),
            ("x^2 - k*x + 0.1", LINE, Refuted),
            ("k - x", "0, k", Proved),
            ("1.999999 - x", "0, k", Neither),
            ("1 + x^k - x^1.000001", HALF, Neither),
            ("1 + (k - 1.000001)*x", HALF, Neither),
        ],
    );
}

#[test]
fn a_spent_budget_proves_nothing() {
    let late = Options { deadline: Some(std::time::Instant::now()).into(), ..Options::default() };
    for options in [late, Options { cells: 0, ..Options::default() }] {
        let spent = |context: &Context| Context { options: options.clone(), ..context.clone() };
        expect(
            |context, formula, span| prove(&spent(context), formula, span, Signs::POSITIVE),
            &[("x^2 - 2*x + 0.99", LINE, NotProved), ("x^2 - 2*x + 1.01", LINE, NotRefuted)],
        );
        expect(
            |context, formula, span| continuous(&spent(context), formula, span),
            &[("if(x < 0, 0, 1)", LINE, NotProved), ("if(x < 0, 0, x)", LINE, NotRefuted)],
        );
    }
}

#[test]
fn definedness_is_that_of_the_formula_as_typed() {
    expect_of(
        |bench, formula| match is_defined(&bench.context, Subject::Holding, formula, &bench.span) {
            Check::Holds => Some(true),
            Check::Fails(_) => Some(false),
            Check::Open(_) => None,
        },
        &[
            ("log(x)/sqrt(x)", HALF, Proved),
            ("0*log(x)", LINE, Refuted),
            ("(x^2 - 2)/(x^2 - 2)", HALF, Refuted),
            ("1/(x^5 + x - 1)", HALF, Refuted),
            ("sqrt(1e6 - x)^2", HALF, Refuted),
            ("sqrt(x^2 - 2*x + 1)", LINE, Proved),
            ("log(x^2 - 2*x + 1)", LINE, Refuted),
            ("if(x <= 0, 1, log(x))", LINE, Proved),
            ("if(x < 0, 1, log(x))", LINE, Refuted),
            ("x^k", LINE, NotProved),
            ("(-1)^(2*(sin(1)^2 + cos(1)^2))", LINE, NotRefuted),
        ],
    );
}

#[test]
fn continuity() {
    expect(
        continuous,
        &[
            ("if(x < 1, x, x^2)", LINE, Proved),
            ("if(x < 1, x, x^2 + 1e-12)", LINE, Refuted),
            ("if(x < 1e6, 0, 1e-400)", LINE, Refuted),
            ("if(x <= 0, 0, x*log(x))", LINE, Proved),
            ("if(x <= 0, 0, exp(-1/x))", LINE, Proved),
            ("if(x <= 0, 0, 1/x)", LINE, Refuted),
            ("if(x <= 0, 0, sin(1/x))", LINE, NotProved),
            ("if(x^2 > 0, sin(x)/x, 1)", LINE, Proved),
            ("if(x^2 > 0, sin(x)/x, 0)", LINE, Refuted),
            ("if(x < k, x, k)", LINE, Proved),
            ("if(x < k, x, 1)", LINE, Neither),
            // The root of x^5 + x = 1 is only enclosed.
            ("if(x^5 + x < 1, 1, x^5 + x)", LINE, Proved),
            ("if(x^5 + x < 1, 1 + 1e-30, x^5 + x)", LINE, NotProved),
            ("if(x^5 + x < 1, 1, 0) + if(x^5 + x >= 1, 1, 0)", LINE, Proved),
            ("if(x^5 + x < 1, 1, 0) + if(x^5 + x > 1, 1, 0)", LINE, Refuted),
        ],
    );
}

#[test]
fn local_bounds() {
    expect_of(
        |bench, formula| Some(locally_bounded(&bench.context, &formula.value, &bench.span)),
        &[
            ("if(x < 1, 1/x, 5)", HALF, Proved),
            ("if(x^5 + x < 1, 0, 1)", LINE, Proved),
            ("if(x <= 1, 0, log(x - 1))", LINE, NotProved),
            ("if(x^5 + x <= 1, 0, 1/(x^5 + x - 1))", LINE, NotProved),
        ],
    );
}

#[test]
fn monotony() {
    expect(
        |context, formula, span| {
            let off_kinks = non_increasing_off_kinks(context, formula, span);
            Outcome::all([off_kinks, steps_down(context, formula, span)])
        },
        &[
            ("-x^3", LINE, Proved),
            ("1e-12*x - x^3", LINE, Refuted),
            ("exp(-(x - 1e6)^2)*2 - x", LINE, Refuted),
            ("if(x < 0, 1, 0) - x", LINE, Proved),
            ("if(x < 0, 0, 1e-12) - x", LINE, Refuted),
            ("if(x^2 > 0, 0, 1) - x", LINE, NotProved),
            ("if(x^5 + x < 1, 1, 0) - x", LINE, Proved),
            ("if(x^5 + x < 1, 2, 0) + if(x^5 + x > 1, 1, 0) - x", LINE, NotProved),
        ],
    );
}

/// The two kinks coincide at x = 60, and the function falls through them. Were each `max` to pick
/// its own side there, the slope would seem to be 1.
#[test]
fn no_slope_is_read_where_kinks_meet() {
    expect(
        |context, formula, span| non_increasing_off_kinks(context, formula, span),
        &[
            ("2*max(x - 60, 0) - 2*max(60 - x, 0) - 3*x", LINE, Proved),
            ("2*max(x - 60, 0) - 2*max(60 - x, 0) - 3*x - max(sin(x), 0)/9", LINE, NotRefuted),
            ("2*max(0, x - 60) - 2*max(60 - x, 0) - 3*x - max(sin(x), 0)/9", LINE, NotRefuted),
            (
                "2*max(x - 60*k, 0) - 2*max(60 - x, 0) - 5*x - abs(x^5 + x - k)/1e30",
                "0, 99",
                NotRefuted,
            ),
            ("2*max(x - 60, 0) - 2*max(60 - x, 0) - 1.999*x", LINE, Refuted),
        ],
    );
}

#[test]
fn floors() {
    expect(
        sign(Signs::POSITIVE),
        &[
            ("x + 1.001 - ceil(x)", LINE, Proved),
            ("x - floor(x)", "1/2, 3", Refuted),
            ("x - floor(x)", "1, 2", Proved),
            ("ceil(x/3)", HALF, Proved),
            ("floor(x/3)", HALF, Refuted),
            ("x + 0.999 - ceil(x)", "1e6, inf", NotProved),
        ],
    );
    expect(
        continuous,
        &[
            ("floor(x)", "0, 1", Proved),
            ("floor(x)", "0, 2", Refuted),
            ("floor(x)", LINE, NotProved),
        ],
    );
}

#[test]
fn convex_kinks() {
    expect(
        has_convex_kinks,
        &[
            ("abs(x) + max(x - 3, 0)", LINE, Proved),
            ("abs(x) - 1e-12*max(x - 3, 0)", LINE, NotProved),
            ("min(x^5 + x, 1)", LINE, NotProved),
        ],
    );
}

#[test]
fn smoothness() {
    expect(
        |context, formula, span| smooth(context, formula, span, 1),
        &[
            ("x*abs(x)", LINE, Proved),
            ("abs(x)^1.5", LINE, Proved),
            ("x + 1e-12*abs(x - 1e6)", LINE, Refuted),
            ("sqrt(abs(x))", LINE, Refuted),
            ("sqrt(x^2 + x^4)", LINE, NotProved),
            ("max(x^5 + x, 1)", LINE, Refuted),
        ],
    );
    expect(
        |context, formula, span| smooth(context, formula, span, 2),
        &[("abs(x)^3", LINE, Proved), ("x*abs(x)", LINE, Refuted), ("abs(x)^1.5", LINE, NotProved)],
    );
}

/// The formula as typed is evaluated by MPFR, near both ends and between them.
#[test]
fn certified_signs_agree_with_samples() {
    fn agree(Random(ast): Random, which: u8) -> TestResult {
        let (span, lo, hi) =
            [(LINE, -1e9, 1e9), (HALF, 0.0, 1e9), ("-1, 2", -1.0, 2.0)][usize::from(which % 3)];
        let allowed = [Signs::POSITIVE, Signs::NON_NEGATIVE, Signs::NEGATIVE, Signs::NON_POSITIVE]
            [usize::from(which / 3 % 4)];
        let Bench { scope, mut context, span } = Bench::on(span);
        context.options = Options { cells: 100, bits: 53, ..context.options };
        let formula = scope.formula(&ast).unwrap();
        if !is_defined(&context, Subject::Holding, &formula, &span).holds() {
            return TestResult::discard();
        }
        let fits = |x: Mp| {
            let value = typed_value(&ast, &x).filter(|value| value.clone().abs() > 1e-100)?;
            Some(Signs::of(value.cmp0()?).within(allowed))
        };
        TestResult::from_bool(match prove(&context, &formula.value, &span, allowed) {
            Outcome::Holds => {
                let near_ends =
                    (0..12).flat_map(|k| [lo + 0.1f64.powi(k), hi * (1.0 - 0.2f64.powi(k))]);
                let between = (-12..12).flat_map(|k| [0.27 * f64::from(k), 2.3f64.powi(k)]);
                let mut inside = near_ends.chain(between).filter(|x| lo < *x && *x < hi);
                inside.all(|x| fits(Mp::with_val(600, x)) != Some(false))
            }
            Outcome::Fails(spot) => {
                let point: Option<&Rational> = spot.as_point().and_then(Expr::number);
                span.holds_point(&context.ranges, &spot.from)
                    && point.is_none_or(|x| fits(Mp::with_val(600, x)) != Some(true))
            }
            Outcome::Unknown(_) => return TestResult::discard(),
        })
    }
    holds(300, agree as fn(_, _) -> _);
}

#[test]
fn smoothness_near_one_end_says_nothing_of_the_other() {
    let bench = Bench::on(LINE);
    let near =
        |text, side| is_smooth_near(&bench.context, &bench.formula(text).value, &bench.span, side);
    for (text, rough) in
        [("if(x < 0, abs(sin(x)), x)", Side::Left), ("if(x > 0, abs(sin(x)), x)", Side::Right)]
    {
        assert!(!near(text, rough) && near(text, rough.opposite()), "{text}");
    }
}

/// Each is positive wherever it has a value.
#[test]
fn the_root_of_a_divisor_is_no_zero() {
    expect(
        sign(Signs::POSITIVE),
        &[("exp(x)/(x^2 - 2)^2", "0, 3", NotRefuted), ("1/(x - 1)^2", "0, 3", NotRefuted)],
    );
}

/// The root is 1/3 + 1e-20, which no double tells from the end of the range.
#[test]
fn a_root_just_outside_a_range_is_not_a_crossing_of_it() {
    let (bench, third) = (Bench::on(LINE), Rational::from((1, 3)));
    for (text, ends) in [
        ("x^3 - (1/3 + 1e-20)^3", [0.into(), third.clone()]),
        ("x^3 - (1/3 - 1e-20)^3", [third, 1.into()]),
    ] {
        let Scan::Cells(cells) =
            scan(&bench.context, &bench.formula(text).value, ends.each_ref(), Signs::ANY)
        else {
            panic!("{text} has no zero there")
        };
        assert!(cells.iter().all(|(_, mark)| *mark != Mark::Crossing), "{text}");
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn kinks_without_end_are_not_passed_over() {
    let row = |formula| [(formula, "1e6, inf", NotProved)];
    expect(continuous, &row("if(sin(x) < 0, 0, 1)"));
    expect(has_convex_kinks, &row("-abs(sin(x))"));
    expect(|context, formula, span| smooth(context, formula, span, 1), &row("abs(sin(x))"));
}
