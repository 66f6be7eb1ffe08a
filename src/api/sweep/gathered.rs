//! Checks the rows of a table one by one, keeps their cells as text, and finds their decimal mark.

use rug::Rational;

use super::cell::{self, DecimalMark, Reading};
use super::column::Texts;
use super::spreadsheet::{MOST_BYTES, Record};
use crate::Error;
use crate::model::printable;
use crate::syntax::number_text;

/// Rows times columns. A file within the limit on size reaches it only by leaving cells out.
const MOST_CELLS: usize = 2 * MOST_BYTES;

/// A cell such as `1.234` or `1,234`, with its value under each mark.
struct Doubt {
    place: String,
    has_point: bool,
    point: Rational,
    comma: Rational,
}

pub struct Gathered<'a> {
    pub header: &'a Record<'a>,
    /// The columns that are parameters, with their declared names.
    pub parameters: Vec<(usize, String)>,
    pub columns: Vec<Texts>,
    pub rows: usize,
    given_mark: Option<DecimalMark>,
    /// Whether some number can only have a decimal point, and whether some can only have a comma.
    shown_marks: [bool; 2],
    /// The first with a point, and the first with a comma.
    doubts: Vec<Doubt>,
}

impl<'a> Gathered<'a> {
    pub fn new(
        header: &'a Record<'a>,
        parameters: Vec<(usize, String)>,
        given_mark: Option<DecimalMark>,
    ) -> Self {
        let (columns, (rows, shown_marks, doubts)) =
            (vec![Texts::default(); header.cells.len()], Default::default());
        Self { header, parameters, columns, rows, given_mark, shown_marks, doubts }
    }

    /// Whether these cells have a number for every parameter.
    pub fn has_values_in(&self, cells: &[&str]) -> bool {
        let value = |column: usize| cell::read(cells.get(column)?.trim_matches('"'));
        self.parameters.iter().all(|(column, _)| value(*column).is_some())
    }

    /// False for a comment, a repeated header, and a row with nothing for any parameter.
    pub fn is_point(&self, row: &Record<'_>) -> bool {
        let cells = || self.parameters.iter().map(|(column, _)| row.cell(*column));
        let is_comment =
            row.cell(0).starts_with("# ") && cells().all(|text| cell::read(text).is_none());
        !(is_comment || cells().all(str::is_empty) || row.cells == self.header.cells)
    }

    pub fn add(&mut self, row: &Record<'_>) -> Result<(), Error> {
        let (place, cells, names) = (row.place, row.cells.len(), self.columns.len());
        if cells > names {
            return Err(Error::new(format!(
                "{place} has {cells} cells, but the header has {names}"
            ))
            .help("name every column; between commas, a decimal comma needs quotes"));
        }
        self.rows += 1;
        if self.rows * names > MOST_CELLS {
            return Err(Error::new(format!("it is past the limit of {MOST_CELLS} cells")));
        }
        for (column, name) in &self.parameters {
            let text = row.cell(*column);
            let at = || format!("{place}, column `{name}`: `{text:.60}`");
            match cell::read(text) {
                None if text.is_empty() => {
                    return Err(Error::new(format!("{place} has no value for `{name}`")).help(
                        "an empty cell could mean zero or the model's own value; fill it in",
                    ));
                }
                None => {
                    let is_date = text.starts_with(|c: char| c.is_ascii_digit())
                        && text.contains(['-', '/', '.', ':']);
                    let cause =
                        if is_date { "; a spreadsheet may have made a date of it" } else { "" };
                    return Err(Error::new(format!("{} is not a number", at())).help(format!(
                        "write a decimal or a fraction, or take the row out{cause}"
                    )));
                }
                Some(Reading::Plain(_, None)) => {}
                Some(Reading::Plain(_, Some(mark))) => {
                    if self.given_mark.is_some_and(|given| given != mark) {
                        let fault = "does not have the decimal mark that was given";
                        return Err(Error::new(format!("{} {fault}", at())));
                    }
                    self.shown_marks[mark as usize] = true;
                }
                Some(Reading::Either { point, comma }) => {
                    let has_point = text.contains(['.', '．']);
                    if self.doubts.iter().all(|doubt| doubt.has_point != has_point) {
                        self.doubts.push(Doubt { place: at(), has_point, point, comma });
                    }
                }
            }
        }
        let mut parameters = self.parameters.iter().peekable();
        for (column, texts) in self.columns.iter_mut().enumerate() {
            match parameters.next_if(|(place, _)| *place == column) {
                Some(_) => texts.push(&row.cell(column).replace('\n', " ")),
                None => texts.push(&printable(row.cell(column))),
            }
        }
        Ok(())
    }

    /// The mark that the file's program expects. One that parts cells by semicolons mostly has commas.
    pub fn usual_mark(&self, delimiter: Option<char>) -> DecimalMark {
        let [has_point, has_comma] = self.shown_marks;
        let is_comma = !has_point && (has_comma || delimiter == Some(';'));
        self.given_mark.unwrap_or(if is_comma { DecimalMark::Comma } else { DecimalMark::Point })
    }

    /// The mark under which the doubtful cells are read. The others read alike under both.
    pub fn decimal_mark(
        &self,
        delimiter: Option<char>,
        notes: &mut Vec<String>,
    ) -> Result<DecimalMark, Error> {
        if let Some(mark) = self.given_mark {
            return Ok(mark);
        }
        let (mut found, mut assumed) = (DecimalMark::Point, None);
        for Doubt { place, has_point, point, comma } in &self.doubts {
            let [point, comma] = [point, comma].map(number_text);
            found = evident(self.shown_marks, delimiter, *has_point).ok_or_else(|| {
                Error::new(format!("{place} is ambiguous: {point} or {comma}"))
                    .help("give --decimal point or --decimal comma")
            })?;
            let is_point = found == DecimalMark::Point;
            let is_usual =
                is_point && *has_point && (self.shown_marks[0] || delimiter == Some(','));
            let value = if is_point { point } else { comma };
            assumed = assumed.or((!is_usual).then(|| format!("{place} was read as {value}")));
        }
        notes.extend(assumed.map(|note| printable(&note)));
        Ok(found)
    }
}

/// The decimal mark for a cell such as `1.234` or `1,234`, given which marks the file's other
/// numbers show. With no such evidence, only a point outside a file of semicolons is taken as read.
fn evident(shown: [bool; 2], delimiter: Option<char>, has_point: bool) -> Option<DecimalMark> {
    match shown {
        [true, false] => Some(DecimalMark::Point),
        [false, true] if !(has_point && delimiter == Some(',')) => Some(DecimalMark::Comma),
        [false, false] if has_point && delimiter != Some(';') => Some(DecimalMark::Point),
        _ => None,
    }
}
