//! The rows of a sweep for a person to read: rounded figures, and the result in words.

use super::table::{Found, inert};
use crate::api::sweep::{Cell, Style};
use crate::api::values::numeral;
use crate::{Best, DecimalMark, Status, Sweep};

/// The most significant digits of a figure.
const DIGITS: i32 = 6;
/// An enclosure wider than this share of its scale is shown by its two ends.
const SHARP: f64 = 2e-3;

/// One row, or the headings.
pub struct Line {
    pub labels: Vec<String>,
    /// The parameters, the two levels, the size, and the cost or the reward.
    pub numbers: Vec<String>,
    pub result: String,
}

/// `value`, rounded to a whole multiple of 10^`place`.
fn at_place(value: f64, place: i32, round: fn(f64) -> f64) -> String {
    let exact = format!("{}e{place}", round(value / 10_f64.powi(place)) + 0.0);
    match exact.parse::<f64>() {
        Ok(value) if value == 0.0 || (1e-9..1e15).contains(&value.abs()) => value.to_string(),
        Ok(value) if value.is_finite() => format!("{value:e}"),
        _ => format!("{value:e}"),
    }
}

/// A figure, to no more digits than its enclosure fixes.
fn figure([low, high]: [f64; 2], scale: f64) -> String {
    let place = |size: f64| size.abs().max(1e-300).log10().floor() as i32;
    let (middle, width) = (low.midpoint(high), high - low);
    if width <= SHARP * scale {
        return at_place(middle, (place(middle) + 1 - DIGITS).max(place(width) + 1), f64::round);
    }
    let place = place(width) - 2;
    format!("from {} to {}", at_place(low, place, f64::floor), at_place(high, place, f64::ceil))
}

fn size_of([low, high]: [f64; 2]) -> f64 {
    low.abs().max(high.abs())
}

/// Adds the figures of a band to `numbers`, and gives the result in words.
fn of_band(found: &Found, numbers: &mut Vec<String>) -> String {
    let Some((money, levels)) = found.sample.figures.split_last() else { return String::new() };
    let scale = levels.iter().flatten().copied().map(size_of).fold(1e-9, f64::max);
    numbers
        .extend(levels.iter().map(|level| level.map(|it| figure(it, scale)).unwrap_or_default()));
    numbers.push(money.map(|money| figure(money, size_of(money).max(1e-9))).unwrap_or_default());
    let reason = found.reason.trim_start_matches("all_policies: ");
    match (found.among_all, found.best.0.as_str()) {
        (Some(Status::Proved), "") => {
            "no policy does better than this figure, which bands approach".into()
        }
        (Some(Status::Proved), key) if key != Best::Band.key() => "never moving is best".into(),
        (Some(Status::Proved), _) if reason.is_empty() => "best of all policies".into(),
        (Some(Status::Proved), _) => "best of all policies, from the level counted from".into(),
        _ => format!("no best band is proved ({reason})"),
    }
}

impl Line {
    pub fn headings(sweep: &Sweep) -> Self {
        let names = |is_parameter: bool| {
            let columns =
                sweep.columns.iter().filter(move |it| it.cells.is_parameter() == is_parameter);
            columns.map(|column| column.name.clone())
        };
        let figures = sweep.model.words().sweep.headings.iter().copied().map(String::from);
        let numbers = names(true).chain(figures).collect();
        Self { labels: names(false).collect(), numbers, result: "result".into() }
    }

    /// The levels of a pair are left out where another policy is proved to be the best.
    pub fn new(sweep: &Sweep, index: u64, found: &Found) -> Self {
        let (mut labels, mut numbers) = (Vec::new(), Vec::new());
        for (_, cell) in sweep.point(index) {
            match cell {
                Cell::Label(label) => labels.push(label.to_owned()),
                Cell::Parameter(value) => numbers.push(numeral(&value, 17)),
            }
        }
        if sweep.model.has_bands() {
            let result = of_band(found, &mut numbers);
            return Self { labels, numbers, result };
        }
        let (key, value) = &found.best;
        let is = |kinds: &[Best]| {
            found.among_all == Some(Status::Proved) && kinds.iter().any(|kind| kind.key() == key)
        };
        let pair = match found.sample.figures[..] {
            [Some(y), Some(z), Some(money)] => Some([y, z, money]),
            _ => None,
        };
        let (pair, result) = match pair {
            Some(_) if is(&[Best::Order, Best::Harvest]) => (pair, "best of all policies"),
            _ if is(&[Best::NeverOrder]) => (None, "never ordering is best"),
            _ if is(&[Best::NeverHarvest]) => (None, "never harvesting is best"),
            _ if is(&[Best::Barrier]) => (None, "a barrier is best; `certify` gives its level"),
            Some(_) if found.among_all.is_none() => (pair, "best pair of levels"),
            Some(_) => (pair, "best pair of levels; not shown to be best of all policies"),
            None if value.is_some() => {
                (None, "no policy does better than this figure; no best pair is proved")
            }
            None => (None, "no best pair of levels is proved"),
        };
        numbers.extend(pair.map_or_else(Default::default, |[y, z, _]| {
            let [[y_low, y_high], [z_low, z_high]] = sweep.model.orientation().ends([y, z]);
            let size = [(z_low - y_high).max(0.0), z_high - y_low];
            [y, z, size].map(|level| figure(level, size_of(y).max(size_of(z))))
        }));
        let money = pair.map(|[.., money]| money).or(*value);
        // A figure that is all but zero has no scale of its own.
        numbers
            .push(money.map(|money| figure(money, size_of(money).max(1e-9))).unwrap_or_default());
        let caveat = found.reason.split_once("all_policies: ").map(|(_, caveat)| caveat);
        let why = if money.is_none() { Some(&found.reason[..]) } else { caveat };
        let result = match why.filter(|why| !why.is_empty()) {
            Some(why) => format!("{result} ({why})"),
            None => result.to_owned(),
        };
        Self { labels, numbers, result }
    }
}

/// A file in the style of the table of points.
pub struct Spreadsheet {
    style: Style,
    text: String,
}

impl Spreadsheet {
    pub fn new(sweep: &Sweep) -> Self {
        let (style, mut text) = (sweep.style, String::new());
        text.extend(style.has_byte_order_mark.then_some('\u{feff}'));
        text.extend(
            style.names_delimiter.then(|| format!("sep={}{}", style.delimiter, style.line_end)),
        );
        let mut spreadsheet = Self { style, text };
        spreadsheet.add(&Line::headings(sweep));
        spreadsheet
    }

    pub fn add(&mut self, line: &Line) {
        let Style { delimiter, mark, line_end, .. } = self.style;
        let marked = |number: &String| match mark {
            DecimalMark::Point => number.clone(),
            DecimalMark::Comma => number.replace('.', ","),
        };
        let labels = line.labels.iter().map(|label| inert(label));
        let cells = labels.chain(line.numbers.iter().map(marked)).chain([inert(&line.result)]);
        let quoted = |cell: String| match cell.contains([delimiter, '"']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        };
        self.text += &cells.map(quoted).collect::<Vec<_>>().join(&delimiter.to_string());
        self.text += line_end;
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.style.storage.encode(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::figure;

    #[test]
    fn a_figure_has_only_the_digits_that_are_known() {
        for (enclosure, shown) in [
            ([-1.709_472_866_23, -1.709_472_866_22], "-1.70947"),
            ([99.999_999_999, 100.000_000_001], "100"),
            ([-1e-12, 2e-13], "0"),
            ([0.0, 0.0], "0"),
            ([1.234_1, 1.234_5], "1.234"),
            ([1.234_567_8e-20; 2], "1.23457e-20"),
            ([-1.234_5, 2.345_1], "from -1.24 to 2.35"),
        ] {
            assert_eq!(figure(enclosure, 2.0), shown);
        }
    }
}
