//! Decimal literals, read exactly.

use rug::{Integer, Rational, ops::Pow};

use super::SyntaxError;
use super::glyphs::Glyph;
use crate::limits;

/// Reads the number that `glyphs` starts with, and gives how many glyphs it takes.
pub fn literal(glyphs: &[Glyph]) -> Result<(Rational, usize), SyntaxError> {
    let char_at = |i: usize| glyphs.get(i).map_or('\0', |glyph| glyph.char);
    let read_digits = |mut at: usize, digits: &mut String| {
        let start = at;
        loop {
            match char_at(at) {
                c @ '0'..='9' => digits.push(c),
                '_' if at > start && char_at(at + 1).is_ascii_digit() => {}
                _ => return at,
            }
            at += 1;
        }
    };

    let mut digits = String::new();
    let mut at = read_digits(0, &mut digits);
    let whole = digits.len();
    if char_at(at) == '.' && char_at(at + 1) != '^' {
        at = read_digits(at + 1, &mut digits);
    }
    // Mathematica marks a machine number with a backtick.
    at += usize::from(char_at(at) == '`');

    let marker = match (char_at(at), char_at(at + 1)) {
        ('e' | 'E', _) => 1,
        ('*', '^') => 2,
        _ => 0,
    };
    let sign = char_at(at + marker);
    let first = at + marker + usize::from(matches!(sign, '+' | '-'));
    let mut exponent = String::from("0");
    if marker > 0 && char_at(first).is_ascii_digit() {
        at = read_digits(first, &mut exponent);
    }

    let past = |what: String| SyntaxError::new(what, glyphs[0].start..glyphs[at - 1].end);
    if digits.len() > limits::NUMBER_DIGITS {
        return Err(past(format!(
            "a number is past the limit of {} digits",
            limits::NUMBER_DIGITS
        )));
    }
    let limit = limits::DECIMAL_EXPONENT;
    let Some(exponent) = exponent.parse::<u32>().ok().filter(|size| *size <= limit) else {
        return Err(past(format!("a number's exponent is past the limit of {limit}")));
    };
    let mantissa: Integer = digits.parse().map_err(|_| past("not a number".to_owned()))?;
    let exponent = if sign == '-' { -(exponent as i32) } else { exponent as i32 };
    let value = match exponent - (digits.len() - whole) as i32 {
        0 => mantissa.into(),
        shift => Rational::from(10).pow(shift) * mantissa,
    };
    Ok((value, at))
}
