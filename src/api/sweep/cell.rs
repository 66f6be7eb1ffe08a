//! Numbers as spreadsheets write them.

use rug::Rational;

use crate::api::values::number;

/// What parts a number from its decimals. The other mark may then group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum DecimalMark {
    /// As in 1,234.5
    Point,
    /// As in 1.234,5
    Comma,
}

/// What a cell can mean.
#[derive(Debug, PartialEq)]
pub enum Reading {
    /// One value, and the mark that the cell shows the file to use.
    Plain(Rational, Option<DecimalMark>),
    /// A cell such as `1.234`, with its value under each mark.
    Either { point: Rational, comma: Rational },
}

impl Reading {
    /// The value in a file with this decimal mark.
    pub fn under(self, mark: DecimalMark) -> Rational {
        match (self, mark) {
            (Self::Plain(value, _), _)
            | (Self::Either { point: value, .. }, DecimalMark::Point)
            | (Self::Either { comma: value, .. }, DecimalMark::Comma) => value,
        }
    }
}

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
const SPACES: [char; 4] = [' ', '\u{a0}', '\u{2009}', '\u{202f}'];

/// `text` without the blanks and the invisible characters at its ends.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
    })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The value of an unsigned number with this decimal mark.
fn unsigned(text: &str, mark: DecimalMark) -> Option<Rational> {
    let (decimal, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> =
        whole.split(|c| c == group || SPACES.contains(&c) || "'’".contains(c)).collect();
    let grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
        && mantissa == text;
    let whole = groups.concat();
    let exponent: i32 = exponent.parse().ok()?;
    let valid = (groups.len() == 1 || grouped)
        && is_digits(&whole)
        && is_digits(decimals)
        && whole.len() + decimals.len() > 0;
    valid.then(|| number(&format!("0{whole}.{decimals}0e{exponent}")).ok())?
}

/// Reads digits around at most one mark, which nearly every cell is, unless it could group thousands.
fn short_decimal(cell: &str) -> Option<Reading> {
    let (whole, decimals) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
    let may_group = decimals.len() == 3 && !whole.starts_with('0');
    (cell.len() < 19 && is_digits(whole) && is_digits(decimals) && !may_group).then_some(())?;
    let unit = 10_u64.pow(decimals.len() as u32);
    let scaled = whole.parse::<u64>().ok()? * unit + decimals.parse().unwrap_or(0);
    let mark = cell[whole.len()..].chars().next();
    let mark = mark.map(|mark| if mark == '.' { DecimalMark::Point } else { DecimalMark::Comma });
    Some(Reading::Plain((scaled, unit).into(), mark))
}

/// Reads a decimal or a fraction, with any sign, currency symbol or percent sign.
pub fn read(cell: &str) -> Option<Reading> {
    if let Some(reading) = short_decimal(cell) {
        return Some(reading);
    }
    let narrow = |c: char| match c {
        '−' | '–' => '-',
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    };
    let plain: String = trimmed(cell).chars().map(narrow).collect();
    // A spreadsheet keeps a cell as text by writing '0.5 or ="0.5".
    let text = plain.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(&plain);
    let text = text.strip_prefix('\'').unwrap_or(text);
    let bare = |text| trimmed(trimmed(text).trim_matches(CURRENCIES));
    let text = bare(text);
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => (-1, bare(rest)),
        None => (1, bare(text.strip_prefix('+').unwrap_or(text))),
    };
    let (unit, text) = text.strip_suffix('%').map_or((1, text), |rest| (100, trimmed(rest)));
    let scaled = |value: Rational| value * sign / unit;
    if let Some((above, below)) = text.split_once('/') {
        // A leading zero marks a date, as in 01/02.
        let is_whole = |part: &str| is_digits(part) && !part.starts_with('0');
        let value = number(text).ok().filter(|_| is_whole(above) && is_whole(below))?;
        return Some(Reading::Plain(scaled(value), None));
    }
    let under = |mark| unsigned(text, mark).map(scaled);
    Some(match (under(DecimalMark::Point), under(DecimalMark::Comma)) {
        (Some(point), Some(comma)) if point != comma => Reading::Either { point, comma },
        (Some(value), Some(_)) => Reading::Plain(value, None),
        (Some(value), None) => Reading::Plain(value, Some(DecimalMark::Point)),
        (None, value) => Reading::Plain(value?, Some(DecimalMark::Comma)),
    })
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    fn exact(text: &str) -> Rational {
        text.parse().unwrap()
    }

    #[test]
    fn a_cell_with_one_reading_has_its_exact_value() {
        for (cell, value, mark) in [
            ("12", "12", None),
            (" −0.125\u{a0}", "-1/8", Some(Point)),
            ("0,125", "1/8", Some(Comma)),
            ("２．５", "5/2", Some(Point)),
            (".5", "1/2", Some(Point)),
            ("1,25E-02", "1/80", Some(Comma)),
            ("1.250e+3", "1250", Some(Point)),
            ("1,234.5", "2469/2", Some(Point)),
            ("1.234,5", "2469/2", Some(Comma)),
            ("1\u{202f}234,5", "2469/2", Some(Comma)),
            ("1'234.5", "2469/2", Some(Point)),
            ("1.000.000", "1000000", Some(Comma)),
            ("1234.500", "2469/2", Some(Point)),
            ("12,5 %", "1/8", Some(Comma)),
            ("-$3", "-3", None),
            ("3,50 €", "7/2", Some(Comma)),
            ("=\"0.5\"", "1/2", Some(Point)),
            ("-4/3", "-4/3", None),
        ] {
            assert_eq!(read(cell), Some(Reading::Plain(exact(value), mark)), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_one_mark_have_two_readings() {
        let either = |point, comma| Reading::Either { point: exact(point), comma: exact(comma) };
        assert_eq!(read("1.250"), Some(either("5/4", "1250")));
        assert_eq!(read("-1,250"), Some(either("-1250", "-5/4")));
    }

    #[test]
    fn the_short_way_reads_what_the_long_way_does() {
        for cell in "0|007|12|5.|5,|0.125|0,125|1.25|1234,5678|99999999.999999999".split('|') {
            assert!(short_decimal(cell).is_some(), "{cell}");
            assert_eq!(read(cell), read(&format!("+{cell}")), "{cell}");
        }
    }

    #[test]
    fn dates_gaps_and_words_are_no_numbers() {
        let cells = "|.|-|e5|1e|--1|1/0|01/02|1/2/2024|2024-01-31|01.05.2024|1-3|1–3|2 5|1,2,3|\
                     1 1/2|(5)|12:30|NA|#DIV/0!|inf|mu|1e9999";
        for cell in cells.split('|') {
            assert_eq!(read(cell), None, "{cell}");
        }
    }
}
