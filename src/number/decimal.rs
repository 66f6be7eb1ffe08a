//! Decimal text of floats, and the simplest rational in an interval.

use rug::float::Round;
use rug::{Integer, Rational};

use super::{Big, Float, Interval};

/// `value` to `digits` significant digits, rounded as asked, without trailing zeros.
pub fn text(value: &rug::Float, digits: usize, round: Round) -> String {
    let (negative, mantissa, exponent) =
        value.to_sign_string_exp_round(10, Some(digits.max(2)), round);
    let sign = if negative && !value.is_zero() { "-" } else { "" };
    let Some(exponent) = exponent else { return format!("{sign}{mantissa}") };
    let mantissa = mantissa.trim_end_matches('0');
    let point = exponent.unsigned_abs() as usize;
    let body = match exponent {
        -5..=0 => format!("0.{}{mantissa}", "0".repeat(point)),
        1..=15 if point >= mantissa.len() => format!("{mantissa:0<point$}"),
        1..=15 => format!("{}.{}", &mantissa[..point], &mantissa[point..]),
        _ if mantissa.len() == 1 => format!("{mantissa}e{}", exponent - 1),
        _ => format!("{}.{}e{}", &mantissa[..1], &mantissa[1..], exponent - 1),
    };
    format!("{sign}{body}")
}

/// Both ends to `digits` significant digits, rounded outward.
pub fn outward<F: Float>(range: &Interval<F>, digits: usize) -> (String, String) {
    (
        text(&range.lo().to_mpfr(), digits, Round::Down),
        text(&range.hi().to_mpfr(), digits, Round::Up),
    )
}

/// The relative width that leaves room for printing an enclosure to within 10^-digits.
pub fn tolerance(digits: u32) -> Big {
    Big::from_rational(&Rational::from((9, Integer::from(Integer::u_pow_u(10, digits + 1)))), false)
}

/// A rational as a decimal where that is exact and short, and otherwise as a fraction.
pub fn exact(value: &Rational) -> String {
    let float = rug::Float::with_val(256, value);
    let short = text(&float, 60, Round::Nearest);
    if short.len() < 50 && parse(&short).as_ref() == Some(value) {
        short
    } else {
        value.to_string()
    }
}

/// The exact value of a decimal such as `-1.5e-7`.
pub fn parse(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    let digits = Integer::from_str_radix(&format!("{whole}{fraction}"), 10).ok()?;
    let places = u32::try_from(exponent.abs()).ok().filter(|places| *places <= 100_000)?;
    let scale = Integer::from(Integer::u_pow_u(10, places));
    Some(if exponent < 0 {
        Rational::from((digits, scale))
    } else {
        Rational::from(digits * scale)
    })
}

/// The same, with no space, separator or inner sign, which readers would take in different ways.
pub fn parse_plain(text: &str) -> Option<Rational> {
    let mantissa = text.strip_prefix('-').unwrap_or(text).split('e').next()?;
    mantissa.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| parse(text))?
}

/// Two rising bounds as decimals that lie between them. A short bound is exact, and any other keeps
/// fifteen digits beyond those that the two share.
pub fn inward([lo, hi]: &[Rational; 2]) -> (String, String) {
    let size = lo.clone().abs().max(hi.clone().abs()) / Rational::from(hi - lo);
    let digits = 14 + size.ceil().numer().to_string().len();
    let bound = |value: &Rational, round: Round| {
        let float = rug::Float::with_val_round(64 + 4 * digits as u32, value, round).0;
        let exact = text(
            &rug::Float::with_val(256 + 4 * digits as u32, value),
            digits + 10,
            Round::Nearest,
        );
        if parse(&exact).as_ref() == Some(value) { exact } else { text(&float, digits, round) }
    };
    (bound(lo, Round::Up), bound(hi, Round::Down))
}

/// The rational in `range` with the least denominator, and among integers the roundest.
pub fn simplest(range: &Interval<Big>) -> Option<Rational> {
    if !range.signs().is_strict() {
        return Some(Rational::new());
    }
    if range.certainly_negative() {
        return simplest(&range.neg()).map(|value| -value);
    }
    let (mut lo, mut hi) = (range.lo().to_rational()?, range.hi().to_rational()?);
    let mut round = lo.clone().ceil();
    if round <= hi {
        let mut unit = Rational::from(10);
        loop {
            let rounder = (lo.clone() / &unit).ceil() * &unit;
            if rounder > hi {
                return Some(round);
            }
            (round, unit) = (rounder, unit * 10);
        }
    }
    let mut quotients = Vec::new();
    while lo.clone().ceil() > hi {
        let whole = lo.clone().floor();
        (lo, hi) = ((hi - &whole).recip(), (lo - &whole).recip());
        quotients.push(whole);
    }
    Some(quotients.into_iter().rev().fold(lo.ceil(), |rest, whole| whole + rest.recip()))
}
