//! Splits a saved spreadsheet into its header and its rows.

use super::cell::trimmed;
use crate::model::{Error, decode, guessed_line};

/// Bytes in a file of points.
pub const MOST_BYTES: usize = 64 << 20;
/// Rows, not counting empty ones, among which the header is looked for.
const HEAD: usize = 50;
/// Of these, the first wins a tie. A file of one column then keeps its decimal commas.
const DELIMITERS: [u8; 4] = *b";\t,|";

/// The cells of one row, without the empty ones at its end.
pub struct Record {
    /// Where it is, for a message.
    pub place: String,
    pub cells: Vec<String>,
}

pub struct Spreadsheet {
    /// `None` if the header has one cell.
    pub delimiter: Option<u8>,
    pub header: Record,
    pub rows: Vec<Record>,
    pub notes: Vec<String>,
}

impl Record {
    pub fn new<'a>(place: String, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut cells: Vec<String> = cells.into_iter().map(|cell| trimmed(cell).into()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Self { place, cells }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// `cell` without the quotes that a blank before them has turned into text.
fn unquoted(cell: &str) -> &str {
    let inner = trimmed(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell)
}

/// The rows that are not empty, each with the text that it was read from.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (Record, &str)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let (mut reader, mut cells) = (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
    let all = std::iter::from_fn(move || {
        let start = reader.position().clone();
        reader.read_record(&mut cells).ok().filter(|read| *read)?;
        let source = &text[start.byte() as usize..reader.position().byte() as usize];
        let blank = source.bytes().take_while(|&byte| byte == b'\n').count();
        let place = format!("line {}", start.line() + blank as u64);
        Some((Record::new(place, cells.iter().map(unquoted)), source))
    });
    all.filter(|(record, _)| !record.cells.is_empty())
}

/// The header is the first row that names the most parameters, under the delimiter that lets it.
pub fn read(bytes: &[u8], is_parameter: impl Fn(&str) -> bool) -> Result<Spreadsheet, Error> {
    if bytes.len() > MOST_BYTES {
        return Err(Error::new(format!("it is past the size limit of {} MiB", MOST_BYTES >> 20)));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::new("it is a workbook, not a text file").help("save the sheet as CSV"));
    }
    let mut text = decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n");
    let mut notes = Vec::from_iter(guessed_line(bytes).map(|line| {
        format!("line {line} is not UTF-8 and was read as Windows-1252; if it looks wrong, save the file as UTF-8")
    }));
    let mut delimiters = DELIMITERS.to_vec();
    // Excel's line that names the delimiter.
    if let [b's', b'e', b'p', b'=', declared, b'\n', ..] = *text.as_bytes() {
        delimiters = vec![declared];
        text.drain(..5);
    }
    let candidates = delimiters.into_iter().enumerate().flat_map(|(rank, delimiter)| {
        let is_parameter = &is_parameter;
        records(&text, delimiter).take(HEAD).enumerate().map(move |(row, (record, _))| {
            let named = record.cells.iter().filter(|cell| is_parameter(cell)).count();
            (usize::MAX - named, row, usize::MAX - record.cells.len(), rank, delimiter)
        })
    });
    let (_, above, .., delimiter) = candidates.min().ok_or_else(|| Error::new("it is empty"))?;

    let mut rows = Vec::new();
    for (record, source) in records(&text, delimiter).skip(above) {
        // An open quote takes in the rest of the file.
        if source.matches('"').count() % 2 == 1 && source.trim().contains('\n') {
            return Err(Error::new(format!("{}: a quote is never closed", record.place)));
        }
        rows.push(record);
    }
    let header = rows.remove(0);
    if above > 0 {
        notes.push(format!("the header is on {}; what is above it was skipped", header.place));
    }
    Ok(Spreadsheet {
        delimiter: (header.cells.len() > 1).then_some(delimiter),
        header,
        rows,
        notes,
    })
}
