//! Splits a saved spreadsheet into its header and its rows.
//!
//! The `csv` crate never fails on a misplaced quote: it reads `"1"2` as 12, and lets an open quote
//! take in later rows. So the splitting is done here.

use std::borrow::Cow;
use std::fmt;

use super::cell::{DecimalMark, trimmed};
use crate::model::{Error, Storage, decode, guessed_line};

/// Bytes in a file of points.
pub const MOST_BYTES: usize = 64 << 20;
/// Columns in a table.
pub const MOST_COLUMNS: usize = 16_384;
/// Rows, not counting empty ones, among which the header is looked for.
const HEAD: usize = 50;
/// Of these, the first wins a tie. A file of one column then keeps its decimal commas.
const DELIMITERS: [char; 4] = [';', '\t', ',', '|'];

/// How a file was saved, so that another can be saved for the same program.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub delimiter: char,
    pub mark: DecimalMark,
    pub storage: Storage,
    pub has_byte_order_mark: bool,
    /// Whether it starts with Excel's `sep=` line.
    pub names_delimiter: bool,
    pub line_end: &'static str,
}

impl Default for Style {
    fn default() -> Self {
        Self::of(b"", "", ',', DecimalMark::Point)
    }
}

impl Style {
    /// `text` is what `bytes` hold.
    pub fn of(bytes: &[u8], text: &str, delimiter: char, mark: DecimalMark) -> Self {
        let storage = Storage::of(bytes);
        let line_end = storage.encode("\r\n");
        let has_returns = bytes.windows(line_end.len()).any(|window| window == line_end);
        Self {
            delimiter,
            mark,
            storage,
            has_byte_order_mark: storage != Storage::Windows1252
                && bytes.starts_with(&storage.encode("\u{feff}")),
            names_delimiter: text.starts_with(&format!("sep={delimiter}\n")),
            line_end: if has_returns { "\r\n" } else { "\n" },
        }
    }
}

/// Where a row is, for a message.
#[derive(Clone, Copy)]
pub enum Place {
    Line(usize),
    Header,
    Row(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Header => f.write_str("the header"),
            Self::Row(row) => write!(f, "row {row}"),
        }
    }
}

/// The cells of one row, without the empty ones at its end.
pub struct Record<'a> {
    pub place: Place,
    pub cells: Vec<Cow<'a, str>>,
    /// The text that it was read from.
    source: &'a str,
    /// What is wrong with its quotes.
    fault: Option<&'static str>,
}

impl<'a> Record<'a> {
    pub fn new(place: Place, cells: &'a [String]) -> Self {
        let cells = cells.iter().map(|cell| trimmed(cell).into()).collect();
        Self { place, cells, source: "", fault: None }.without_empty_end()
    }

    fn without_empty_end(mut self) -> Self {
        while self.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        self
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Refuses a misplaced quote, and quotes around what would be several points without them.
    pub fn check_quotes(
        &self,
        delimiter: char,
        is_point: impl Fn(&[&str]) -> bool,
    ) -> Result<(), Error> {
        let is_point =
            |line: &&str| is_point(&Vec::from_iter(line.splitn(MOST_COLUMNS, delimiter)));
        let hides_points =
            self.source.contains('\n') && self.source.lines().filter(is_point).nth(1).is_some();
        let hidden =
            hides_points.then_some("a quoted cell runs on over lines that look like points");
        match self.fault.or(hidden) {
            Some(fault) => Err(Error::new(format!("{}: {fault}", self.place))
                .help("put quotes around a whole cell, and double any quote inside it")),
            None => Ok(()),
        }
    }
}

/// The rows of a text that are not empty.
#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    /// The number of the line on which `rest` starts.
    line: usize,
    delimiter: char,
}

impl<'a> Records<'a> {
    fn ends_cell(&self, c: char) -> bool {
        c == self.delimiter || c == '\n'
    }

    fn unpadded(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|c: char| c.is_whitespace() && !self.ends_cell(c))
    }

    /// Takes a cell with no quotes around it. Any inside it are text, as in `12" pipe`.
    fn plain(&mut self) -> Cow<'a, str> {
        let end = self.rest.find(|c| self.ends_cell(c)).unwrap_or(self.rest.len());
        let cell;
        (cell, self.rest) = self.rest.split_at(end);
        trimmed(cell).into()
    }

    /// Takes the cell whose opening quote stands before `inside`.
    fn quoted(&mut self, inside: &'a str) -> Result<Cow<'a, str>, &'static str> {
        let mut from = 0;
        let end = loop {
            let quote = from + inside[from..].find('"').ok_or("a quote is never closed")?;
            if !inside[quote + 1..].starts_with('"') {
                break quote;
            }
            from = quote + 2;
        };
        let after = self.unpadded(&inside[end + 1..]);
        if after.starts_with(|c| !self.ends_cell(c)) {
            return Err("a cell goes on after its closing quote");
        }
        self.rest = after;
        let cell = trimmed(&inside[..end]);
        Ok(if from == 0 { cell.into() } else { cell.replace("\"\"", "\"").into() })
    }

    fn record(&mut self) -> Record<'a> {
        let (start, mut cells, mut fault) = (self.rest, Vec::new(), None);
        loop {
            let opened = self.unpadded(self.rest).strip_prefix('"').filter(|_| fault.is_none());
            let quoted = opened.map(|inside| self.quoted(inside)).transpose();
            fault = fault.or(quoted.as_ref().err().copied());
            let cell = quoted.ok().flatten().unwrap_or_else(|| self.plain());
            // One cell past the limit is enough to refuse the row.
            if cells.len() < MOST_COLUMNS + usize::from(!cell.is_empty()) {
                cells.push(cell);
            }
            let Some(rest) = self.rest.strip_prefix(self.delimiter) else { break };
            self.rest = rest;
        }
        let (place, source) = (Place::Line(self.line), &start[..start.len() - self.rest.len()]);
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        self.line += 1 + source.matches('\n').count();
        Record { place, cells, source, fault }.without_empty_end()
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let mut all = std::iter::from_fn(|| (!self.rest.is_empty()).then(|| self.record()));
        all.find(|record| !record.cells.is_empty())
    }
}

/// The text of a file, with `\n` at the end of each line.
pub fn text(bytes: &[u8], notes: &mut Vec<String>) -> Result<String, Error> {
    if bytes.len() > MOST_BYTES {
        return Err(Error::new(format!("it is past the size limit of {} MiB", MOST_BYTES >> 20)));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::new("it is a workbook, not a text file").help("save the sheet as CSV"));
    }
    notes.extend(guessed_line(bytes).map(|line| {
        format!("line {line} is not UTF-8 and was read as Windows-1252; if it looks wrong, save the file as UTF-8")
    }));
    let mut text = decode(bytes)?;
    for ending in ["\r\n", "\r"] {
        if text.contains(ending) {
            text = text.replace(ending, "\n");
        }
    }
    Ok(text)
}

/// The header, the delimiter and the rows below. The header is the first row that names the most
/// parameters, under the delimiter that lets it.
pub fn split<'a>(
    text: &'a str,
    is_parameter: impl Fn(&str) -> bool,
    notes: &mut Vec<String>,
) -> Result<(Record<'a>, char, Records<'a>), Error> {
    let (text, delimiters) = match *text.as_bytes() {
        // Excel's line that names the delimiter.
        [b's', b'e', b'p', b'=', declared, b'\n', ..] => (&text[5..], vec![declared.into()]),
        _ => (text, DELIMITERS.to_vec()),
    };
    let records = |delimiter| Records { rest: text, line: 1, delimiter };
    let candidates = delimiters.into_iter().enumerate().flat_map(|(rank, delimiter)| {
        let is_parameter = &is_parameter;
        records(delimiter).take(HEAD).enumerate().map(move |(row, record)| {
            let named = record.cells.iter().filter(|cell| is_parameter(cell)).count();
            (usize::MAX - named, row, usize::MAX - record.cells.len(), rank, delimiter)
        })
    });
    let empty = || Error::new("it is empty");
    let (_, above, .., delimiter) = candidates.min().ok_or_else(empty)?;
    let mut rows = records(delimiter);
    let header = rows.nth(above).ok_or_else(empty)?;
    if above > 0 {
        notes.push(format!("the header is on {}; what is above it was skipped", header.place));
    }
    Ok((header, delimiter, rows))
}
