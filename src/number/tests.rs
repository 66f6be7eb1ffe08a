//! Containment, against MPFR at a much higher precision.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use rug::Rational;
use rug::ops::Pow;

use super::float::Primitive;
use super::*;

const EXACT: u32 = 2400;

pub fn holds(tests: u64, property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(64, 20_151_021))
        .tests(tests)
        .quickcheck(property);
}

fn unit(generator: &mut Gen) -> f64 {
    (0..8).fold(0.0, |value, _| (value + f64::from(u8::arbitrary(generator))) / 256.0)
}

/// A finite double of any size, with the awkward ones common.
#[derive(Clone, Copy, Debug)]
struct Wild(f64);

impl Arbitrary for Wild {
    fn arbitrary(generator: &mut Gen) -> Self {
        let size = match u8::arbitrary(generator) % 8 {
            0 => *generator
                .choose(&[0.0, 1.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, 1e-280, 1e-154])
                .unwrap(),
            1 => 2f64.powf(2090.0 * unit(generator) - 1070.0),
            2 => f64::from(u8::arbitrary(generator) % 16) / 4.0,
            _ => 2f64.powf(16.0 * unit(generator) - 8.0),
        };
        Self(if bool::arbitrary(generator) { size } else { -size })
    }
}

/// A number in [-1, 1].
#[derive(Clone, Copy, Debug)]
struct Part(f64);

impl Arbitrary for Part {
    fn arbitrary(generator: &mut Gen) -> Self {
        let inner = 2.0 * unit(generator) - 1.0;
        Self(*generator.choose(&[-1.0, 1.0, inner, inner, inner, inner]).unwrap())
    }
}

fn exact(value: f64) -> rug::Float {
    rug::Float::with_val(EXACT, value)
}

fn has<F: Float>(range: &Interval<F>, value: &rug::Float) -> bool {
    range.lo().to_mpfr() <= *value && *value <= range.hi().to_mpfr()
}

fn span<F: Float>(a: f64, b: f64) -> Interval<F> {
    Interval::between(a.min(b), a.max(b))
}

fn truth<F>(function: &Smooth<F>, x: &rug::Float) -> rug::Float {
    let x = rug::Float::with_val(400, x);
    match function {
        Smooth::IntegerPower(n) => x.pow(*n),
        Smooth::Power(_) => x.pow(-1.25),
        Smooth::Exp => x.exp(),
        Smooth::Log => x.ln(),
        Smooth::Sin => x.sin(),
        Smooth::Cos => x.cos(),
        Smooth::Atan => x.atan(),
        Smooth::Erfc => x.erfc(),
        Smooth::Gamma => x.gamma(),
        Smooth::Quantile => unreachable!("MPFR has none: see `known_answers`"),
    }
}

fn functions<F: Float>() -> Vec<Smooth<F>> {
    let mut all = vec![
        Smooth::Power(Interval::of(-1.25)),
        Smooth::Exp,
        Smooth::Log,
        Smooth::Sin,
        Smooth::Cos,
        Smooth::Atan,
        Smooth::Erfc,
    ];
    all.extend([-2, -1, 2, 3].map(Smooth::IntegerPower));
    all
}

fn arithmetic<F: Float>(a: Wild, b: Wild, c: Wild, d: Wild) -> bool {
    let (left, right) = (span::<F>(a.0, b.0), span::<F>(c.0, d.0));
    [(a.0, c.0), (a.0, d.0), (b.0, c.0), (b.0, d.0)].into_iter().all(|(x, y)| {
        has(&left.add(&right), &(exact(x) + y))
            && has(&left.directed_sum(&right), &(exact(x) + y))
            && has(&left.directed_product(&right), &(exact(x) * y))
            && has(&left.sub(&right), &(exact(x) - y))
            && has(&left.mul(&right), &(exact(x) * y))
            && has(&left.over(7), &(exact(x) / 7))
            && left.div(&right).map_or(c.0.min(d.0) <= 0.0 && c.0.max(d.0) >= 0.0, |range| {
                has(&range, &(exact(x) / y))
            })
            && left.sqrt().map_or(a.0.min(b.0) < 0.0, |range| has(&range, &exact(x).sqrt()))
    })
}

#[test]
fn arithmetic_contains_the_true_result() {
    holds(4000, arithmetic::<f64> as fn(_, _, _, _) -> _);
    holds(500, arithmetic::<Big> as fn(_, _, _, _) -> _);
}

/// A bound from the fast tier must be the very one that MPFR gives with 53 bits.
#[test]
fn doubles_round_as_mpfr_does_away_from_underflow() {
    fn same(a: Part, b: Part, c: Part, d: Part) -> bool {
        let (left, right) = (span::<f64>(a.0, b.0 * 37.0), span::<f64>(c.0 / 3.0, d.0));
        with_precision(53, || {
            let (x, y) = (left.convert::<Big>(), right.convert::<Big>());
            left.add(&right) == x.add(&y).convert()
                && left.mul(&right) == x.mul(&y).convert()
                && left.over(7) == x.over(7).convert()
                && right.recip() == y.recip().map(|range| range.convert())
        })
    }
    holds(4000, same as fn(_, _, _, _) -> _);
}

/// Near underflow and overflow the portable bounds may be one step wider, and never narrower.
#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
#[test]
fn the_portable_intervals_match_inari_bound_for_bound() {
    fn matches(portable: f64, inari: f64, outward: fn(f64) -> f64, is_extreme: bool) -> bool {
        portable == inari || is_extreme && portable == outward(inari)
    }
    fn same(a: Wild, b: Wild, c: Wild, d: Wild, unbounded: u8) -> bool {
        let b = if unbounded.is_multiple_of(16) { f64::INFINITY.copysign(b.0) } else { b.0 };
        let (left, right) = (span::<f64>(a.0, b), span::<f64>(c.0, d.0));
        let is_extreme = [a.0, b, c.0, d.0]
            .iter()
            .any(|x| *x != 0.0 && x.is_finite() && !(1e-139..1e139).contains(&x.abs()));
        let mut pairs = vec![
            (left.directed_sum(&right), ieee1788::sum(&left, &right)),
            (left.directed_product(&right), ieee1788::product(&left, &right)),
            (left.directed_over(&7.0), ieee1788::quotient(&left, &Interval::of(7.0))),
        ];
        if left.signs().is_strict() {
            pairs.push((left.directed_reciprocal(), ieee1788::quotient(&Interval::one(), &left)));
        }
        pairs.iter().all(|(portable, inari)| {
            matches(*portable.lo(), *inari.lo(), f64::next_down, is_extreme)
                && matches(*portable.hi(), *inari.hi(), f64::next_up, is_extreme)
        })
    }
    holds(20_000, same as fn(_, _, _, _, _) -> _);
}

#[test]
fn library_functions_stay_within_their_two_ulps() {
    fn within(x: Wild) -> bool {
        let pairs = [
            (Primitive::Exp, Smooth::<f64>::Exp),
            (Primitive::Log, Smooth::Log),
            (Primitive::Sin, Smooth::Sin),
            (Primitive::Cos, Smooth::Cos),
        ];
        pairs.iter().all(|(primitive, function)| {
            let x = if *primitive == Primitive::Log { x.0.abs().max(5e-324) } else { x.0 };
            has(&x.enclose(*primitive), &truth(function, &exact(x)))
        })
    }
    holds(20_000, within as fn(_) -> _);
}

fn ranges<F: Float>(a: Wild, b: Wild, part: Part) -> bool {
    let (a, b) = (a.0.clamp(-900.0, 900.0), b.0.clamp(-900.0, 900.0));
    let x = (a + (b - a) * part.0.abs()).clamp(a.min(b), a.max(b));
    functions::<F>().iter().all(|function| {
        function.range(&span(a, b)).is_none_or(|range| has(&range, &truth(function, &exact(x))))
    })
}

#[test]
fn ranges_of_functions_contain_their_values() {
    holds(600, ranges::<f64> as fn(_, _, _) -> _);
    holds(200, ranges::<Big> as fn(_, _, _) -> _);
}

#[test]
fn domains_are_checked_and_never_clipped() {
    let straddling = Interval::<f64>::between(-1e-300, 4.0);
    assert_eq!((straddling.sqrt(), straddling.log(), straddling.recip()), (None, None, None));
    assert_eq!(Smooth::Power(Interval::of(1.5)).range(&straddling), None);
    assert_eq!(Smooth::Power(Interval::of(-0.5)).range(&Interval::<f64>::between(0.0, 1.0)), None);
    assert_eq!(Interval::<f64>::between(0.0, 4.0).sqrt(), Some(Interval::between(0.0, 2.0)));
}

fn polynomial<F: Float>(parts: &[Part], decay: f64) -> Taylor<F> {
    Taylor::exact(
        parts.iter().take(12).zip(0..).map(|(part, k)| F::of(part.0 * decay.powi(k))).collect(),
    )
}

fn at<F: Float>(form: &Taylor<F>, t: f64) -> rug::Float {
    form.coefficients().iter().rev().fold(exact(0.0), |value, a| value * t + a.to_mpfr())
}

/// Whether a form holds a value at `t`, by its definition and by each way of reading it.
fn encloses<F: Float>(form: &Taylor<F>, t: f64, value: &rug::Float) -> bool {
    let within =
        !form.radius().is_finite() || (at(form, t) - value).abs() <= form.radius().to_mpfr();
    let edge = t.abs() != 1.0 || has(&form.at_edge(t > 0.0), value);
    within
        && edge
        && has(&form.range(), value)
        && has(&form.on(&Interval::of(t)).0, value)
        && has(&form.on(&span(t, 0.25)).0, value)
}

fn forms<F: Float>(a: Vec<Part>, b: Vec<Part>, size: Wild, t: Part, order: u8) -> bool {
    let (p, q, t) = (polynomial::<F>(&a, 0.7), polynomial::<F>(&b, 1.3), t.0);
    let (scaled, value) = (p.scaled(&Interval::of(size.0)), at(&p, t) * size.0);
    let terms = || p.coefficients().iter().map(F::to_mpfr).zip(0..);
    let slope = terms().skip(1).fold(exact(0.0), |sum, (a, k)| sum + exact(t).pow(k - 1) * a * k);
    let area = terms().fold(exact(0.0), |sum, (a, k)| {
        sum + (exact(t).pow(k + 1) - exact(0.3).pow(k + 1)) * a / (k + 1)
    });
    encloses(&scaled, t, &value)
        && encloses(&scaled.add(&q), t, &(at(&q, t) + &value))
        && encloses(&scaled.mul(&q, usize::from(order % 24)), t, &(at(&q, t) * &value))
        && encloses(&p.polynomial_derivative(), t, &slope)
        && has(&p.on(&span(t, -0.5)).1, &slope)
        && has(&p.integral(&Interval::of(0.3), &Interval::of(t)), &area)
}

#[test]
fn taylor_arithmetic_contains_the_true_result() {
    holds(1500, forms::<f64> as fn(_, _, _, _, _) -> _);
    holds(200, forms::<Big> as fn(_, _, _, _, _) -> _);
}

fn compositions<F: Float>(a: Vec<Part>, centre: Part, spread: Part, t: Part, order: u8) -> bool {
    let wave = polynomial::<F>(&a[..a.len().min(2 + a.len() % 3 * 4)], 0.4)
        .scaled(&Interval::of(spread.0.powi(3)));
    let inner = wave.add(&Taylor::constant(&Interval::of(3.0 * centre.0)));
    let inner = Taylor::exact(inner.coefficients().to_vec());
    functions::<F>().iter().all(|function| {
        let form = inner.compose(function, &inner.range(), usize::from(order % 20));
        form.is_none_or(|form| encloses(&form, t.0, &truth(function, &at(&inner, t.0))))
    })
}

#[test]
fn composed_forms_contain_the_true_result() {
    holds(500, compositions::<f64> as fn(_, _, _, _, _) -> _);
    holds(60, compositions::<Big> as fn(_, _, _, _, _) -> _);
}

#[test]
fn composed_forms_are_tight() {
    let line = Taylor::<f64>::line(&Interval::of(2.0), &Interval::of(0.125));
    for function in functions() {
        assert!(
            *line.compose(&function, &line.range(), 16).unwrap().radius() < 1e-13,
            "{function:?}"
        );
    }
}

#[test]
fn printed_bounds_round_outward() {
    fn outward(a: Wild, b: Wild, digits: u8) -> bool {
        let range = span::<f64>(a.0, b.0);
        let (lo, hi) = decimal::outward(&range, usize::from(digits % 20));
        decimal::parse(&lo).unwrap() <= *range.lo() && decimal::parse(&hi).unwrap() >= *range.hi()
    }
    holds(2000, outward as fn(_, _, _) -> _);
    assert_eq!(
        decimal::outward(&Interval::<f64>::of(-1234.5678), 6),
        ("-1234.57".into(), "-1234.56".into())
    );
}

#[test]
fn the_simplest_rational_is_found() {
    let simplest = |lo, hi| decimal::simplest(&Interval::between(lo, hi)).unwrap();
    assert_eq!(simplest(0.33, 0.34), Rational::from((1, 3)));
    assert_eq!(simplest(-1200.0, -870.0), -1000);
    assert_eq!(simplest(-0.1, 7.0), 0);
}
