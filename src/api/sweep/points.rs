//! A table whose header names parameters, and whose rows are the points of a sweep.

use rug::Rational;

use super::cell::{self, DecimalMark, Reading};
use super::spreadsheet::{self, Record, Spreadsheet};
use super::{AMONG_ALL, BOUNDS, Cells, TRAILING};
use crate::api::values::Values;
use crate::model::printable;
use crate::syntax::{near_miss, number_text};
use crate::{Condition, Error, Model};

/// The most columns in a table.
const MOST_COLUMNS: usize = 16_384;
const TOTALS: [&str; 5] = ["total", "totals", "sum", "mean", "average"];

/// A table of points, for [`Sweep::points`](crate::Sweep::points).
///
/// ```
/// use stockproof::{Model, Points, Sweep};
///
/// let model = Model::load("models/brownian.toml")?;
/// let points = Points::reader(&model).csv("shop;mu;k1\nNorth;2,5;10\nSouth;3;12\n".as_bytes())?;
/// assert_eq!(Sweep::new(&model)?.points(points)?.size(), 2);
/// # Ok::<(), stockproof::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Points {
    pub(super) columns: Vec<(String, Cells)>,
    pub(super) rows: u64,
    notes: Vec<String>,
}

/// Reads [`Points`] for one model. It refuses what has two readings, unless told which to take.
#[derive(Clone, Debug)]
#[must_use]
pub struct PointsReader<'a> {
    model: &'a Model,
    mark: Option<DecimalMark>,
    labels: Vec<String>,
}

impl Points {
    /// The most bytes that [`PointsReader::csv`] takes.
    pub(crate) const MOST_BYTES: usize = spreadsheet::MOST_BYTES;

    /// Starts reading a table whose columns are the parameters of `model`, and labels.
    pub fn reader(model: &Model) -> PointsReader<'_> {
        PointsReader { model, mark: None, labels: Vec::new() }
    }

    /// What was skipped or assumed in reading, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Whether a sweep writes a column of this name.
fn is_result(name: &str) -> bool {
    let conditions = Condition::ALL.iter().map(|condition| condition.key());
    conditions.chain(BOUNDS.concat()).chain(AMONG_ALL).chain(TRAILING).any(|key| key == name)
}

impl PointsReader<'_> {
    /// Says which decimal mark the numbers have.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { mark: Some(mark), ..self }
    }

    /// Says that a column is only a label, though its name is like a parameter's.
    pub fn label(mut self, column: &str) -> Self {
        self.labels.push(cell::trimmed(column).to_owned());
        self
    }

    /// Reads the bytes of a file, as a spreadsheet saves them.
    ///
    /// # Errors
    ///
    /// If the file names no parameter, has no point, or has two readings.
    pub fn csv(&self, bytes: &[u8]) -> Result<Points, Error> {
        self.read(spreadsheet::read(bytes, |name| self.parameter(name).is_some())?)
    }

    /// Takes a header and its rows, each of which must be a point. Decimals have a point.
    ///
    /// # Errors
    ///
    /// As for [`csv`](Self::csv).
    pub fn table(&self, header: &[String], rows: &[Vec<String>]) -> Result<Points, Error> {
        let record = |place, cells: &[String]| Record::new(place, cells.iter().map(String::as_str));
        let header = record("the header".to_owned(), header);
        let rows = rows.iter().zip(1..).map(|(cells, row)| record(format!("row {row}"), cells));
        let sheet =
            Spreadsheet { delimiter: Some(b','), header, rows: rows.collect(), notes: Vec::new() };
        self.points(&self.parameters(&sheet)?, sheet)
    }

    fn parameter(&self, column: &str) -> Option<String> {
        let is_label = self.labels.iter().any(|label| label == column);
        let named = self.model.parameter_name(column).ok();
        named.or_else(|| self.in_another_case(column)).filter(|_| !is_label)
    }

    /// The one parameter that `column` spells in other capitals. `K` may well not be `k`.
    fn in_another_case(&self, column: &str) -> Option<String> {
        let names = self.model.parameters();
        let mut alike = names.filter(|name| name.len() > 1 && name.eq_ignore_ascii_case(column));
        alike.next().filter(|_| alike.next().is_none()).map(str::to_owned)
    }

    /// Leaves out the rows that are plainly no points, and reads the rest.
    fn read(&self, mut sheet: Spreadsheet) -> Result<Points, Error> {
        let parameters = self.parameters(&sheet)?;
        let Spreadsheet { header, rows, notes, .. } = &mut sheet;
        let mut skipped = Vec::new();
        rows.retain(|row| {
            let cells = || parameters.iter().map(|(column, _)| row.cell(*column));
            let is_comment =
                row.cell(0).starts_with("# ") && cells().all(|text| cell::read(text).is_none());
            let is_point = !(is_comment || cells().all(str::is_empty) || row.cells == header.cells);
            skipped.extend((!is_point).then(|| row.place.clone()));
            is_point
        });
        if rows.is_empty() {
            return Err(Error::new("it has a header, but no points"));
        }
        if !skipped.is_empty() {
            notes.push(format!("skipped, with no value for any parameter: {}", some_of(&skipped)));
        }
        let is_total =
            |cell: &String| TOTALS.contains(&&*cell.trim_end_matches(':').to_lowercase());
        if let Some(row) = rows.last().filter(|row| row.cells.iter().any(is_total)) {
            notes.push(format!("{} looks like a total, but was taken as a point", row.place));
        }
        self.points(&parameters, sheet)
    }

    /// The columns that are parameters, with their declared names.
    fn parameters(&self, sheet: &Spreadsheet) -> Result<Vec<(usize, String)>, Error> {
        let Spreadsheet { header, rows, .. } = sheet;
        if header.cells.len() > MOST_COLUMNS {
            return Err(Error::new(format!("it is past the limit of {MOST_COLUMNS} columns")));
        }
        if let Some(label) = self.labels.iter().find(|label| !header.cells.contains(label)) {
            return Err(Error::new(format!("no column is called `{label:.60}`")));
        }
        let mut found: Vec<(usize, String)> = Vec::new();
        for (column, typed) in header.cells.iter().enumerate() {
            let Some(name) = self.parameter(typed) else { continue };
            if found.iter().any(|(_, earlier)| *earlier == name) {
                return Err(Error::new(format!("{}: two columns give `{name}`", header.place)));
            }
            found.push((column, name));
        }

        // A misspelt parameter must not pass for a label, and leave the model's own value in force.
        let names = self.model.parameter_names();
        let unset = || names.iter().filter(|name| found.iter().all(|(_, set)| set != name));
        for (column, typed) in header.cells.iter().enumerate() {
            let word = |word: &str| unset().find(|name| name.eq_ignore_ascii_case(word));
            let words = || typed.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty());
            let spelt = || words().find_map(|w| word(&self.parameter(w).unwrap_or(w.to_owned())));
            if found.iter().all(|(place, _)| *place != column)
                && !self.labels.contains(typed)
                && !is_result(typed)
                && let Some(near) = near_miss(typed, unset()).or_else(spelt)
                && rows.iter().any(|row| cell::read(row.cell(column)).is_some())
            {
                let fault = format!("the column `{typed:.60}` has numbers, but is not a parameter");
                return Err(Error::new(fault)
                    .help(format!("did you mean `{near}`? If not, name the column as a label")));
            }
        }
        if found.is_empty() {
            let known: Vec<String> = names.iter().map(str::to_owned).collect();
            return Err(Error::new("no column is named after a parameter").help(
                match known.len() {
                    0 => "the model has no [parameters]".to_owned(),
                    _ => format!("a header row must name some of {}", some_of(&known)),
                },
            ));
        }
        Ok(found)
    }

    fn points(&self, parameters: &[(usize, String)], sheet: Spreadsheet) -> Result<Points, Error> {
        let Spreadsheet { delimiter, header, rows, mut notes } = sheet;
        if let Some(row) = rows.iter().find(|row| row.cells.len() > header.cells.len()) {
            let (place, cells, names) = (&row.place, row.cells.len(), header.cells.len());
            return Err(Error::new(format!(
                "{place} has {cells} cells, but the header has {names}"
            ))
            .help("name every column; between commas, a decimal comma needs quotes"));
        }
        let mut values = self.values(parameters, &rows, delimiter, &mut notes)?.into_iter();

        // The results of an earlier sweep make way for the new ones.
        let is_output =
            ["minimiser", "y_lo"].iter().all(|key| header.cells.contains(&(*key).into()));
        let (mut columns, mut labels) = (Vec::<(String, Cells)>::new(), Vec::new());
        for (column, typed) in header.cells.iter().enumerate() {
            if let Some((_, name)) = parameters.iter().find(|(place, _)| *place == column) {
                if self.model.parameter_name(typed).is_err() {
                    notes.push(format!("the column `{typed}` was taken for `{name}`"));
                }
                let values = Values::List(values.next().unwrap_or_default());
                columns.push((name.clone(), Cells::Parameter(values)));
                continue;
            }
            let is_blank = typed.is_empty() && rows.iter().all(|row| row.cell(column).is_empty());
            if is_blank || is_output && is_result(typed) {
                continue;
            }
            let mut name = if typed.is_empty() { "label".to_owned() } else { printable(typed) };
            if is_result(&name)
                || self.model.parameter_name(&name).is_ok()
                || columns.iter().any(|(earlier, _)| *earlier == name)
            {
                name = format!("{name} (column {})", column + 1);
            }
            labels.push(format!("`{name:.60}`"));
            let cells = rows.iter().map(|row| printable(row.cell(column))).collect();
            columns.push((name, Cells::Labels(cells)));
        }
        if !labels.is_empty() {
            notes.push(format!(
                "kept as labels, since they are not parameters: {}",
                some_of(&labels)
            ));
        }
        Ok(Points { columns, rows: rows.len() as u64, notes })
    }

    /// The values in each parameter's column.
    fn values(
        &self,
        parameters: &[(usize, String)],
        rows: &[Record],
        delimiter: Option<u8>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Vec<Rational>>, Error> {
        let cells = || rows.iter().flat_map(|row| parameters.iter().map(move |it| (row, it)));
        let place = |(row, (column, name)): (&Record, &(usize, String))| {
            format!("{}, column `{name}`: `{:.60}`", row.place, row.cell(*column))
        };
        let read = |at @ (row, (column, name)): (&Record, &(usize, String))| {
            cell::read(row.cell(*column)).ok_or_else(|| match row.cell(*column) {
                "" => Error::new(format!("{} has no value for `{name}`", row.place))
                    .help("an empty cell could mean zero or the model's own value; fill it in"),
                _ => Error::new(format!("{} is not a number", place(at))).help(
                    "write a decimal or a fraction; a spreadsheet may have made a date of it",
                ),
            })
        };
        let readings: Vec<Reading> = cells().map(read).collect::<Result<_, _>>()?;

        let shows =
            |mark| readings.iter().any(|it| matches!(it, Reading::Plain(_, Some(m)) if *m == mark));
        let [points, commas] = [DecimalMark::Point, DecimalMark::Comma].map(shows);
        let mut columns = vec![Vec::new(); parameters.len()];
        let mut assumed = None;
        for (index, (at, reading)) in cells().zip(readings).enumerate() {
            let value = match reading {
                Reading::Plain(_, Some(own)) if self.mark.is_some_and(|mark| mark != own) => {
                    let fault = "does not have the decimal mark that was given";
                    return Err(Error::new(format!("{} {fault}", place(at))));
                }
                Reading::Plain(value, _) => value,
                Reading::Either { point, comma } => {
                    let has_point = at.0.cell(at.1.0).contains('.');
                    let Some(mark) = self.mark.or(evident([points, commas], delimiter, has_point))
                    else {
                        let [point, comma] = [&point, &comma].map(number_text);
                        return Err(Error::new(format!(
                            "{} is ambiguous: {point} or {comma}",
                            place(at)
                        ))
                        .help("give --decimal point or --decimal comma"));
                    };
                    let value = if mark == DecimalMark::Point { point } else { comma };
                    let is_usual = mark == DecimalMark::Point && has_point;
                    if self.mark.is_none() && !(is_usual && (points || delimiter == Some(b','))) {
                        let note = || format!("{} was read as {}", place(at), number_text(&value));
                        assumed.get_or_insert_with(note);
                    }
                    value
                }
            };
            columns[index % parameters.len()].push(value);
        }
        notes.extend(assumed.map(|note| printable(&note)));
        Ok(columns)
    }
}

/// The decimal mark for a cell such as `1.234` or `1,234`, given which marks the file's other
/// numbers show. With no such evidence, only a point outside a file of semicolons is taken as read.
fn evident(shown: [bool; 2], delimiter: Option<u8>, has_point: bool) -> Option<DecimalMark> {
    match shown {
        [true, false] => Some(DecimalMark::Point),
        [false, true] if !(has_point && delimiter == Some(b',')) => Some(DecimalMark::Comma),
        [false, false] if has_point && delimiter != Some(b';') => Some(DecimalMark::Point),
        _ => None,
    }
}

/// The first few of a list.
fn some_of(all: &[String]) -> String {
    let (shown, rest) = all.split_at(all.len().min(12));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    shown.join(", ") + more.as_str()
}
