//! A table whose header names parameters, and whose rows are the points of a sweep.

use std::sync::Arc;

use super::cell::{self, DecimalMark};
use super::gathered::Gathered;
use super::spreadsheet::{self, MOST_COLUMNS, Place, Record, Style};
use super::{AMONG_ALL, BAND, Cells, MONEY, PAIR, TRAILING, heading};
use crate::model::printable;
use crate::{Condition, Error, Model};

/// The items of a list that a message shows.
const SHOWN: usize = 12;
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
    pub(super) style: Style,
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
    conditions
        .chain(PAIR)
        .chain(BAND)
        .chain(MONEY.concat())
        .chain(AMONG_ALL)
        .chain(TRAILING)
        .any(|key| key == name)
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
        let mut notes = Vec::new();
        let text = spreadsheet::text(bytes, &mut notes)?;
        let (header, delimiter, rows) =
            spreadsheet::split(&text, |name| self.parameter(name).is_some(), &mut notes)?;
        header.check_quotes(delimiter, |_| false)?;
        let mut gathered =
            Gathered::new(&header, self.parameters(&header, rows.clone())?, self.mark);
        let (mut skipped, mut skips, mut last) = (Vec::new(), 0, None);
        for row in rows {
            row.check_quotes(delimiter, |cells| gathered.has_values_in(cells))?;
            if gathered.is_point(&row) {
                gathered.add(&row)?;
                last = Some(row);
            } else {
                skipped.extend((skips < SHOWN).then(|| row.place.to_string()));
                skips += 1;
            }
        }
        let last = last.ok_or_else(|| Error::new("it has a header, but no points"))?;
        if skips > 0 {
            notes.push(format!(
                "skipped, with no value for any parameter: {}",
                some_of(&skipped, skips)
            ));
        }
        if last
            .cells
            .iter()
            .any(|cell| TOTALS.contains(&&*cell.trim_end_matches(':').to_lowercase()))
        {
            notes.push(format!("{} looks like a total, but was taken as a point", last.place));
        }
        let seen = (header.cells.len() > 1).then_some(delimiter);
        let mark = gathered.usual_mark(seen);
        let delimiter = seen.unwrap_or(if mark == DecimalMark::Comma { ';' } else { ',' });
        let style = Style::of(bytes, &text, delimiter, mark);
        Ok(Points { style, ..self.points(gathered, seen, notes)? })
    }

    /// Takes a header and its rows, each of which must be a point. Decimals have a point.
    ///
    /// # Errors
    ///
    /// As for [`csv`](Self::csv).
    pub fn table(&self, header: &[String], rows: &[Vec<String>]) -> Result<Points, Error> {
        let header = Record::new(Place::Header, header);
        let mut rows = rows.iter().zip(1..).map(|(cells, row)| Record::new(Place::Row(row), cells));
        let mut gathered =
            Gathered::new(&header, self.parameters(&header, rows.clone())?, self.mark);
        rows.try_for_each(|row| gathered.add(&row))?;
        self.points(gathered, Some(','), Vec::new())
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

    /// The columns that are parameters, with their declared names.
    fn parameters<'r>(
        &self,
        header: &Record<'_>,
        rows: impl Iterator<Item = Record<'r>>,
    ) -> Result<Vec<(usize, String)>, Error> {
        if header.cells.len() > MOST_COLUMNS {
            return Err(Error::new(format!("it is past the limit of {MOST_COLUMNS} columns")));
        }
        if let Some(label) = self.labels.iter().find(|label| !has(header, label)) {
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
        self.check_labels(header, rows, &found)?;
        if found.is_empty() {
            let known: Vec<String> = self.model.parameter_names().iter().map(Into::into).collect();
            return Err(Error::new("no column is named after a parameter").help(
                match known.len() {
                    0 => "the model has no [parameters]".to_owned(),
                    count => format!("a header row must name some of {}", some_of(&known, count)),
                },
            ));
        }
        Ok(found)
    }

    /// Numbers that are meant for a parameter must not pass for a label, and leave the model's own
    /// value in force.
    fn check_labels<'r>(
        &self,
        header: &Record<'_>,
        mut rows: impl Iterator<Item = Record<'r>>,
        parameters: &[(usize, String)],
    ) -> Result<(), Error> {
        let names = || self.model.parameters();
        let unset = || names().filter(|name| parameters.iter().all(|(_, set)| set != name));
        let suspect = |(column, typed): (usize, &str)| {
            let is_settled = parameters.iter().any(|(place, _)| *place == column)
                || self.labels.iter().any(|label| label == typed)
                || is_old_result(header, typed);
            let misspelt = || heading::misspelt(typed, unset()).filter(|_| !is_result(typed));
            let meant = (!is_settled).then(|| heading::held(typed, names()).or_else(misspelt))?;
            Some((column, meant?))
        };
        let headings = header.cells.iter().map(|cell| &**cell);
        let suspects: Vec<(usize, &str)> = headings.enumerate().filter_map(suspect).collect();
        // `3 days` is a number too.
        let is_number = |cell: &str| {
            cell::read(cell).or_else(|| cell::read(cell.split_whitespace().next()?)).is_some()
        };
        let with_number = |row: Record<'_>| {
            let mut filled = suspects.iter().take_while(|(column, _)| *column < row.cells.len());
            filled.find(|(column, _)| is_number(row.cell(*column)))
        };
        match if suspects.is_empty() { None } else { rows.find_map(with_number) } {
            Some((column, meant)) => Err(Error::new(format!(
                "the column `{:.60}` has numbers, but is not a parameter",
                header.cell(*column)
            ))
            .help(format!("did you mean `{meant}`? If not, name the column as a label"))),
            None => Ok(()),
        }
    }

    fn points(
        &self,
        gathered: Gathered<'_>,
        delimiter: Option<char>,
        mut notes: Vec<String>,
    ) -> Result<Points, Error> {
        let mark = gathered.decimal_mark(delimiter, &mut notes)?;
        let Gathered { header, parameters, columns: texts, rows, .. } = gathered;
        let (mut columns, mut labels) = (Vec::<(String, Cells)>::new(), Vec::new());
        for (column, (typed, texts)) in header.cells.iter().zip(texts).enumerate() {
            if let Some((_, name)) = parameters.iter().find(|(place, _)| *place == column) {
                if self.model.parameter_name(typed).is_err() {
                    notes.push(format!("the column `{typed}` was taken for `{name}`"));
                }
                columns.push((name.clone(), Cells::Typed(Arc::new(texts), mark)));
                continue;
            }
            if typed.is_empty() && texts.iter().all(str::is_empty) || is_old_result(header, typed) {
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
            columns.push((name, Cells::Labels(Arc::new(texts))));
        }
        if !labels.is_empty() {
            let labels = some_of(&labels, labels.len());
            notes.push(format!("kept as labels, since they are not parameters: {labels}"));
        }
        Ok(Points { columns, rows: rows as u64, notes, style: Style::default() })
    }
}

fn has(header: &Record<'_>, heading: &str) -> bool {
    header.cells.iter().any(|cell| cell == heading)
}

/// Whether a column holds the results of an earlier sweep, which make way for the new ones.
fn is_old_result(header: &Record<'_>, heading: &str) -> bool {
    is_result(heading)
        && has(header, "minimiser")
        && (has(header, PAIR[0]) || has(header, BAND[0]))
        && (!AMONG_ALL.contains(&heading) || has(header, AMONG_ALL[0]))
}

/// The first few of a list of `count` items.
fn some_of(first: &[String], count: usize) -> String {
    let more = if count > SHOWN { format!(" and {} more", count - SHOWN) } else { String::new() };
    first[..count.min(SHOWN)].join(", ") + more.as_str()
}
