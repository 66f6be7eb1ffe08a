//! The section [claims]: formulas, and figures as a paper prints them.

use rug::Rational;

use super::Reader;
use crate::model::{Claim, Error};
use crate::number::decimal;
use crate::statement::{Ast, Kind, Slot};

/// What marks a figure as rounded.
const MARKS: [&str; 3] = ["about ", "~", "≈"];
/// The most characters in a figure, and the largest power of ten.
const LENGTH: usize = 200;

/// A decimal such as `-1.230e4`, and half a unit of its last digit.
fn figure(text: &str) -> Option<[Rational; 2]> {
    let text = text.trim().replace('−', "-").to_lowercase();
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let exponent =
        exponent.parse::<i16>().ok().filter(|power| usize::from(power.unsigned_abs()) <= LENGTH)?;
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let half = decimal::parse(&format!("5e{}", i64::from(exponent) - places as i64 - 1));
    Some([decimal::parse_plain(&text).filter(|_| text.len() <= LENGTH)?, half?])
}

impl Reader<'_> {
    /// The claims, and the tolerances of those that are rounded figures.
    pub(super) fn claims(
        &self,
        kind: &Kind,
        cost_name: &str,
    ) -> Result<[Vec<(Claim, Ast)>; 2], Error> {
        let (mut claims, mut tolerances) = (Vec::new(), Vec::new());
        for (claim, key) in Claim::ALL {
            let key = format!("claims.{key}");
            let Some(text) = self.text(&key)? else { continue };
            let is_mark = |mark: &&str| self.parameters.names.resolve(mark.trim()).is_none();
            let rounded = MARKS
                .into_iter()
                .filter(is_mark)
                .find_map(|mark| text.text.trim().strip_prefix(mark));
            kind.admit(claim, rounded.is_some()).map_err(|fault| text.fault(&key, fault))?;
            let Some(rounded) = rounded else {
                claims.push((
                    claim,
                    self.parameters.formula(&key, text, Slot::of_claim(claim, cost_name))?,
                ));
                continue;
            };
            let [value, half] = figure(rounded).ok_or_else(|| {
                text.fault(&key, "a rounded figure is one decimal number")
                    .help("write \"about 1.227\", with the digits as printed")
            })?;
            if value != 0 && !rounded.contains(['.', 'e', 'E']) && rounded.ends_with('0') {
                let fault = text.fault(&key, "it is not clear whether the last zeros are digits");
                return Err(fault.help("write 1.2e3 for two digits of 1200, and 1.200e3 for four"));
            }
            let size = Ast::Number(value.clone().abs());
            claims.push((claim, if value.is_negative() { -size } else { size }));
            tolerances.push((claim, Ast::Number(half)));
        }
        Ok([claims, tolerances])
    }
}
