//! Holds the arithmetic against values that come from neither GMP nor MPFR, which are the oracle
//! of the other tests. `tests/known/generate.py` makes them.

use rug::ops::Pow;
use rug::{Integer, Rational};
use sha2::{Digest, Sha256};

use crate::number::{Big, Float, Interval, Smooth, decimal, with_precision};

/// The function, the argument and the answer on each line.
fn answers() -> impl Iterator<Item = [&'static str; 3]> {
    let lines = include_str!("../tests/known/answers.txt").lines();
    lines.map(|line| line.split(' ').collect::<Vec<_>>().try_into().unwrap())
}

fn enclose<F: Float>(name: &str, x: f64) -> [Rational; 2] {
    let x = Interval::<F>::of(x);
    let range = match name {
        "pi" => Some(F::pi()),
        "sqrt" => x.sqrt(),
        "exp" => Smooth::Exp.range(&x),
        "log" => Smooth::Log.range(&x),
        "sin" => Smooth::Sin.range(&x),
        "cos" => Smooth::Cos.range(&x),
        "atan" => Smooth::Atan.range(&x),
        "gamma" => Smooth::Gamma.range(&x),
        "qnorm" => Smooth::Quantile.range(&x),
        "erfc" => Smooth::Erfc.range(&x),
        _ => panic!("no function {name}"),
    };
    let range = range.unwrap();
    [range.lo(), range.hi()].map(|end| end.to_mpfr().to_rational().unwrap())
}

#[test]
fn each_function_encloses_its_known_value_tightly() {
    let functions: Vec<_> = answers().filter(|[name, ..]| *name != "integers").collect();
    assert_eq!(functions.len(), 36);
    for [name, x, answer] in functions {
        let (x, answer) = (x.parse().unwrap(), decimal::parse(answer).unwrap());
        let big = |bits| (bits, with_precision(bits, || enclose::<Big>(name, x)));
        // The answers have 330 digits, which is over 1,090 bits.
        let all = [53, 64, 128, 200, 1024].map(big);
        for (bits, [lo, hi]) in all.into_iter().chain([(53, enclose::<f64>(name, x))]) {
            assert!(lo < answer && answer < hi, "{name}({x}) at {bits} bits");
            assert!((hi - lo) << (bits - 4) < answer.clone().abs(), "{name}({x}) at {bits} bits");
        }
    }
}

#[test]
fn long_integers_give_known_results() {
    let cases: Vec<_> = answers().filter(|[name, ..]| *name == "integers").collect();
    assert_eq!(cases.len(), 4);
    for [_, n, digest] in cases {
        let n: u32 = n.parse().unwrap();
        let power = |base: u32, exponent| Integer::from(base).pow(exponent);
        let (a, b): (Integer, Integer) = (power(3, n) + 1, power(7, n / 3) + 5);
        let (quotient, remainder) = a.clone().div_rem(b.clone());
        let divisor = (power(5, n) * &a).gcd(&(power(15, n / 2) * &b));
        let text = format!("{} {quotient} {remainder} {} {divisor}", b * &a, a.clone().sqrt());
        let hex: String = Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(hex, digest, "n = {n}");
    }
}

#[test]
fn the_range_of_gamma_holds_its_minimum_and_needs_a_positive_argument() {
    let range = |low, high| Smooth::Gamma.range(&Interval::<f64>::between(low, high));
    // It is least at 1.4616, and over 0.886 at both ends.
    assert!(range(1.4, 1.5).unwrap().contains(&Interval::between(0.885_603_2, 0.887_263)));
    assert!(range(0.0, 1.0).is_none());
}

#[test]
fn the_normal_quantile_rises_and_needs_a_probability() {
    let range = |low, high| Smooth::Quantile.range(&Interval::<f64>::between(low, high));
    let found = range(0.5, 0.975).unwrap();
    assert!(found.contains(&Interval::between(0.0, 1.959_963)) && found.width() < 1.959_965);
    assert!(range(0.0, 0.5).is_none() && range(0.5, 1.0).is_none());
}
