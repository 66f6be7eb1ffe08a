//! Random formulas against a plain evaluation of the tree as typed.

use quickcheck::{Arbitrary, Gen};
use rug::ops::Pow;
use rug::{Float as Mp, Rational};

use super::*;
use crate::number::tests::holds;
use crate::number::{Big, Float, Interval, Signs, with_precision};
use crate::syntax::{Ast, Function, Relation, Role, parse_plain};

const BITS: u32 = 600;

#[derive(Clone, Debug)]
pub struct Random(pub Ast);

fn tree(generator: &mut Gen, depth: u32) -> Ast {
    let pick =
        |generator: &mut Gen, all: &[&str]| parse_plain(generator.choose(all).unwrap()).unwrap();
    let choice = if depth == 0 { 0 } else { u8::arbitrary(generator) % 12 };
    let mut part = || tree(generator, depth.saturating_sub(1));
    match choice {
        0 | 1 => pick(
            generator,
            &["x", "x", "x", "-x", "x - 1", "2*x + 1/3", "x^2", "2", "1/2", "-3", "12", "pi"],
        ),
        2 | 3 => Ast::Sum(vec![part(), part()]),
        4 => Ast::Product(vec![(Role::Factor, part()), (Role::Factor, part())]),
        5 => Ast::Product(vec![(Role::Factor, part()), (Role::Divisor, part())]),
        6 | 7 => Ast::Power(
            Box::new(part()),
            Box::new(pick(generator, &["2", "3", "-1", "-2", "1/2", "3/2", "-1/3", "pi", "x"])),
        ),
        8 => Ast::Max(vec![part(), part()]),
        9 => {
            let parts = Box::new([part(), part(), part(), part()]);
            Ast::If(
                *generator
                    .choose(&[
                        Relation::Less,
                        Relation::LessOrEqual,
                        Relation::Greater,
                        Relation::GreaterOrEqual,
                    ])
                    .unwrap(),
                parts,
            )
        }
        _ => {
            use Function::*;
            let argument = Box::new(part());
            Ast::Call(
                *generator
                    .choose(&[
                        Exp, Exp, Log, Log, Sqrt, Abs, Sin, Cos, Tanh, Sinh, Cosh, Atan, Erf, Erfc,
                    ])
                    .unwrap(),
                argument,
            )
        }
    }
}

impl Arbitrary for Random {
    fn arbitrary(generator: &mut Gen) -> Self {
        Self(tree(generator, 3))
    }
}

/// The value of a tree at `x`; `None` where it is undefined, out of range, or too near a switch to tell.
pub fn typed_value(ast: &Ast, x: &Mp) -> Option<Mp> {
    let of = |ast: &Ast| typed_value(ast, x);
    let clear = |value: Mp| Some(value).filter(|value| value.clone().abs() > 1e-90);
    let value = match ast {
        Ast::Number(value) => Mp::with_val(BITS, value),
        Ast::Name(_) => x.clone(),
        Ast::Pi => Mp::with_val(BITS, rug::float::Constant::Pi),
        Ast::E => Mp::with_val(BITS, 1).exp(),
        Ast::Infinity => return None,
        Ast::Neg(inner) => -of(inner)?,
        Ast::Sum(terms) => {
            terms.iter().try_fold(Mp::new(BITS), |sum, term| Some(sum + of(term)?))?
        }
        Ast::Product(factors) => {
            factors.iter().try_fold(Mp::with_val(BITS, 1), |product, (role, factor)| {
                Some(if *role == Role::Divisor {
                    product / clear(of(factor)?)?
                } else {
                    product * of(factor)?
                })
            })?
        }
        Ast::Power(base, exponent) => {
            let whole =
                matches!(&**exponent, Ast::Number(_) | Ast::Neg(_)) && of(exponent)?.is_integer();
            clear(of(base)?).filter(|base| whole || *base > 0)?.pow(of(exponent)?)
        }
        Ast::Min(parts) => parts.iter().map(of).reduce(|a, b| Some(a?.min(&b?)))??,
        Ast::Max(parts) => parts.iter().map(of).reduce(|a, b| Some(a?.max(&b?)))??,
        Ast::If(relation, parts) => {
            let less = clear(of(&parts[0])? - of(&parts[1])?)? < 0;
            of(&parts[if less == matches!(relation, Relation::Less | Relation::LessOrEqual) {
                2
            } else {
                3
            }])?
        }
        Ast::Call(function, argument) => {
            let u = of(argument)?;
            match function {
                Function::Exp => u.exp(),
                Function::Log => clear(u)?.ln(),
                Function::Sqrt => clear(u)?.sqrt(),
                Function::Abs => u.abs(),
                Function::Sin => u.sin(),
                Function::Cos => u.cos(),
                Function::Tanh => u.tanh(),
                Function::Sinh => u.sinh(),
                Function::Cosh => u.cosh(),
                Function::Atan => u.atan(),
                Function::Erf => u.erf(),
                Function::Erfc => u.erfc(),
                Function::Floor => u.floor(),
                Function::Ceil => u.ceil(),
                Function::Gamma => u.gamma(),
                Function::Quantile => unreachable!("MPFR has none: see `known_answers`"),
            }
        }
    };
    (value.is_finite() && value.clone().abs() < 1e30).then_some(value)
}

pub fn lowered(text: &str, positive: bool) -> Expr {
    let mut scope = Scope::new();
    scope.set_variables(positive);
    scope.formula(&parse_plain(text).unwrap()).unwrap().value
}

/// Whether an enclosure holds a value that is itself known to about 1e-100.
fn has<F: Float>(range: &Interval<F>, value: &Mp) -> bool {
    range.lo().to_mpfr() <= value.clone() + 1e-100 && value.clone() - 1e-100 <= range.hi().to_mpfr()
}

fn value_at(formula: &Expr, x: &Mp) -> Option<Interval<Big>> {
    with_precision(BITS, || {
        Tape::new(std::slice::from_ref(formula), &Ranges::default())
            .value(0, &Interval::point(&Big::from_mpfr(x, true)))
    })
}

fn level(seed: i16) -> Mp {
    Mp::with_val(BITS, f64::from(seed % 4000) / 1024.0 + 0.000_244_140_625)
}

#[test]
#[ignore = "long: `make test-long`"]
fn simplifying_and_the_normal_form_keep_the_value() {
    fn keeps(Random(ast): Random, seed: i16) -> bool {
        let x = level(seed);
        let mut scope = Scope::new();
        scope.set_variables(x > 0 && seed % 2 == 0);
        let (Some(truth), Ok(Formula { value, .. })) = (typed_value(&ast, &x), scope.formula(&ast))
        else {
            return true;
        };
        let reread = scope.formula(&parse_plain(&value.to_string()).unwrap()).unwrap().value;
        let tiny = truth.clone().abs() < 1e-100;
        let point = Expr::rational(x.to_rational().unwrap());
        [value.expand(), reread, Ranges::default().at(&value, Var::X, &point), value.clone()]
            .iter()
            .all(|form| {
                value_at(form, &x).is_none_or(|range| has(&range, &truth))
                    && (tiny || form.signs().meets(Signs::of(truth.cmp0().unwrap())))
            })
            && (tiny || !value.is_identically_zero())
    }
    holds(2500, keeps as fn(_, _) -> _);
}

#[test]
fn requirements_hold_exactly_where_the_typed_formula_is_defined() {
    let defined = |text: &str, x: i32| {
        let needs = Scope::new().formula(&parse_plain(text).unwrap()).unwrap().requirements;
        needs.iter().all(|need| {
            Ranges::default()
                .signs(&Ranges::default().at(&need.formula, Var::X, &Expr::int(x)))
                .within(need.allowed)
        })
    };
    for (text, good, bad) in [
        ("0*log(x)", 1, 0),
        ("x/x", 1, 0),
        ("sqrt(x)^2", 0, -1),
        ("if(x <= 0, 1/x, log(x))", -1, 0),
        ("exp(log(x))", 2, -2),
    ] {
        assert!(defined(text, good) && !defined(text, bad), "{text}");
    }
}

#[test]
fn derivatives_match_difference_quotients() {
    fn matches(Random(ast): Random, seed: i16) -> bool {
        let (x, step) = (level(seed), Mp::with_val(BITS, 1) >> 150u32);
        let values =
            typed_value(&ast, &(x.clone() + &step)).zip(typed_value(&ast, &(x.clone() - &step)));
        let (Some((after, before)), Ok(formula)) = (values, Scope::new().formula(&ast)) else {
            return true;
        };
        let quotient = (after - before) / step / 2u32;
        let slack = (quotient.clone().abs() + 1u32) * 1e-15;
        value_at(&formula.value.derivative(Var::X), &x).is_none_or(|range| {
            range.lo().to_mpfr() - &slack <= quotient && quotient <= range.hi().to_mpfr() + &slack
        })
    }
    holds(1500, matches as fn(_, _) -> _);
}

#[test]
fn forms_on_a_panel_contain_the_value() {
    fn contains(Random(ast): Random, seed: i16, width: u8, part: u8) -> bool {
        let (lo, length, t) = (
            level(seed).to_f64(),
            2f64.powi(1 - i32::from(width % 9)),
            f64::from(part % 9) / 4.0 - 1.0,
        );
        let x = Mp::with_val(BITS, lo + length * (t + 1.0) / 2.0);
        let (Some(truth), Ok(formula)) = (typed_value(&ast, &x), Scope::new().formula(&ast)) else {
            return true;
        };
        let forms = Tape::<f64>::new(&[formula.value], &Ranges::default())
            .forms(0..1, &Interval::between(lo, lo + length), 10)
            .0;
        forms.is_none_or(|forms| {
            has(&forms[0].range, &truth) && has(&forms[0].taylor.on(&Interval::of(t)).0, &truth)
        })
    }
    holds(3000, contains as fn(_, _, _, _) -> _);
}

#[test]
#[ignore = "long: `make test-long`"]
fn expansions_hold_on_the_whole_tail() {
    fn hold(Random(ast): Random, which: u8, rung: u8, further: u8) -> bool {
        let side = Side::BOTH[usize::from(which % 2)];
        let end = [None, Some(0), Some(1)][usize::from(which / 2 % 3)];
        let place = |exponent: i32| match end {
            Some(end) => end - (Rational::from(side.direction()) >> exponent),
            None => Rational::from(side.direction()) << exponent,
        };
        let (start, ranges) = (i32::from(rung % 5), Ranges::default());
        let t = start + i32::from(further % 7);
        let (Some(truth), Ok(formula)) =
            (typed_value(&ast, &Mp::with_val(BITS, place(t))), Scope::new().formula(&ast))
        else {
            return true;
        };
        let eventual =
            Tail::eventual(&ranges, side, end.map(Expr::int).as_ref(), 1 + usize::from(which % 5));
        let [tail, later] =
            [start, t].map(|t| eventual.beyond(&Expr::rational(place(t)), &Expr::int(0)).unwrap());
        tail.expand(&formula.value).is_none_or(|series| {
            later.at_start(&series).is_none_or(|range| has(&range, &truth))
                && (truth.clone().abs() < 1e-100
                    || tail.signs(&series).meets(Signs::of(truth.cmp0().unwrap())))
        })
    }
    holds(2500, hold as fn(_, _, _, _) -> _);
}

#[test]
fn the_normal_form_decides_identities() {
    let identities = [
        "(x + 1)^3 - x^3 - 3*x^2 - 3*x - 1",
        "1/(x*(1 + x)) - 1/x + 1/(1 + x)",
        "sqrt(8)*sqrt(x) - 2*sqrt(2*x)",
        "exp(3*log(x)/2) - x*sqrt(x)",
        "log(6*x^2) - log(2) - log(3) - 2*log(x)",
        "cosh(x)^2 - sinh(x)^2 - 1",
        "(1 + x)^1.5 - sqrt(1 + x) - x*sqrt(1 + x)",
    ];
    for text in identities {
        assert!(lowered(text, true).is_identically_zero(), "{text}");
    }
    for text in [
        "sqrt(x^2) - x",
        "(x^2)^1.5 - x^3",
        "log(x^2) - 2*log(abs(x)) + 1e-300",
        "atan(x) + atan(1/x) - pi/2",
    ] {
        assert!(!lowered(text, false).is_identically_zero(), "{text}");
    }
}

#[test]
fn limits_are_exact() {
    let limit = |text: &str, end: Option<i32>| {
        let ranges = Ranges::default();
        let tail = Tail::eventual(
            &ranges,
            if end.is_some() { Side::Left } else { Side::Right },
            end.map(Expr::int).as_ref(),
            6,
        );
        match tail.limit(&tail.expand(&lowered(text, true)).unwrap()) {
            Some(Limit::Exact(value)) => value.to_string(),
            other => format!("{other:?}"),
        }
    };
    assert_eq!(limit("(1 + 2/x)^x", None), "exp(2)");
    assert_eq!(limit("sqrt(x^2 + 3*x) - x", None), "3/2");
    assert_eq!(limit("x^1000*exp(-x/1e9)", None), "0");
    assert_eq!(limit("x*(pi/2 - atan(x))", None), "1");
    assert_eq!(limit("x*erfc(x)*exp(x^2)*sqrt(pi)", None), "1");
    assert_eq!(limit("(x - sin(x))/x^3", Some(0)), "1/6");
    assert_eq!(limit("x*log(x)", Some(0)), "0");
    assert_eq!(limit("x*sin(x)", None), "None");
}

#[test]
fn nothing_is_expanded_after_the_deadline() {
    let (ranges, formula) = (Ranges::default(), lowered("1/(1 + x)", true));
    let tail = |deadline: Option<std::time::Instant>| {
        let eventual = Tail::eventual(&ranges, Side::Right, None, 2).until(&deadline.into());
        eventual.beyond(&Expr::int(4), &Expr::int(0)).unwrap()
    };
    assert!(tail(None).expand(&formula).is_some());
    assert!(tail(Some(std::time::Instant::now())).expand(&formula).is_none());
}

#[test]
fn exponents_that_differ_by_a_number_cancel() {
    let [h, b] = ["h", "b"].map(|name| Expr::parameter(name, true));
    let share = (&b + Expr::int(1)).powi(-1);
    let (left, right) = (h.pow(&share), h.pow(&-(&b * &share)));
    assert!((&left - &h * &right).is_identically_zero());
    assert!(!(&left - &right).is_identically_zero());
    assert!(!(&left - h.pow(&(&b * &share))).is_identically_zero());
}

#[test]
fn whole_numbers_stay_exact_where_machine_integers_overflow() {
    let edges = [i32::MIN, i32::MIN + 1, -46_341, -17, -16, -1, 0, 1, 16, 17, 46_341, i32::MAX];
    let is = |formula: Expr, truth: i64| assert_eq!(formula, Expr::rational(truth.into()));
    for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
        let (x, y, a, b) = (Expr::int(a), Expr::int(b), i64::from(a), i64::from(b));
        is(&x + &y, a + b);
        is(&x - &y, a - b);
        is(&x * &y, a * b);
        is(-x, -a);
    }
}
