//! Where rows go, and how a file of them is taken up again.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use super::table::{Found, Table};
use crate::cli::output::{self, cannot_write, is_stdout, is_stream};
use crate::{Error, Points};

pub enum Sink {
    Stream(Box<dyn Write>),
    /// A file, and the length of its whole lines.
    File(File, u64),
}

impl Sink {
    /// Keeps the whole rows that are there, and refuses the file of another sweep.
    pub fn open(path: &Path, table: &Table<'_>) -> Result<Self, Error> {
        let failed = |error| cannot_write(path, &error);
        if is_stdout(path) {
            return Ok(Self::Stream(Box::new(io::stdout())));
        }
        if is_stream(path) {
            let stream = File::options().append(true).open(path).map_err(failed)?;
            return Ok(Self::Stream(Box::new(stream)));
        }
        output::check_writable(path).map_err(failed)?;
        let file =
            File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        // Some network file systems have no locks, and a sweep can do without.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(format!("another sweep is writing {}", path.display())));
        }
        let whole = |table| scan(&file, table, |_, _, _| Ok(())).map_err(failed);
        if let Some(length) = whole(table)? {
            file.set_len(length).map_err(failed)?;
            return Ok(Self::File(file, length));
        }
        if let Some(older) = &table.with_fractions()
            && whole(older)?.is_some()
        {
            let convert = |row, line: &[u8]| table.converted(older, line, row);
            return rewritten(&file, path, [older, table], convert).map_err(failed);
        }
        let what = "holds something other than this sweep: a different model, grid or shard";
        Err(Error::new(format!("{} {what}", path.display()))
            .help("it is untouched; remove it or choose another --out"))
    }

    /// Gives each row that is there to `each`, with its number.
    pub fn rows(&self, table: &Table<'_>, mut each: impl FnMut(u64, Found)) -> io::Result<()> {
        let Self::File(file, _) = self else { return Ok(()) };
        let visit = |row, _: &[u8], found| {
            each(row, found);
            Ok(())
        };
        scan(file, table, visit)?.map(drop).ok_or_else(changed)
    }

    /// Replaces the rows for which `change` has a line, all at once or not at all.
    pub fn amend(
        &mut self,
        path: &Path,
        table: &Table<'_>,
        mut change: impl FnMut(u64) -> Option<String>,
    ) -> io::Result<()> {
        if let Self::File(file, _) = self {
            *self = rewritten(file, path, [table, table], |row, _| change(row))?;
        }
        Ok(())
    }

    pub fn needs_header(&self) -> bool {
        matches!(self, Self::Stream(_) | Self::File(_, 0))
    }

    /// Writes a line at once. A file never keeps part of one after a failure.
    pub fn write(&mut self, line: &str) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.write_all(line.as_bytes()).and_then(|()| stream.flush()),
            Self::File(file, length) => {
                file.write_all(line.as_bytes()).inspect_err(|_| drop(file.set_len(*length)))?;
                *length += line.len() as u64;
                Ok(())
            }
        }
    }
}

fn changed() -> io::Error {
    io::Error::other("another program has changed it")
}

/// A new file in the place of `file`, whose layout is `old`, with some of its rows changed.
fn rewritten(
    file: &File,
    path: &Path,
    [old, new]: [&Table<'_>; 2],
    mut change: impl FnMut(u64, &[u8]) -> Option<String>,
) -> io::Result<Sink> {
    let file = output::replace_with(path, |draft| {
        let _ = draft.try_lock();
        let mut draft = BufWriter::new(draft);
        draft.write_all(new.header().as_bytes())?;
        let copy = |row, line: &[u8], _| match change(row, line) {
            Some(line) => draft.write_all(line.as_bytes()),
            None => draft.write_all(line),
        };
        scan(file, old, copy)?.ok_or_else(changed)?;
        draft.flush()
    })?;
    let length = file.metadata()?.len();
    Ok(Sink::File(file, length))
}

/// Visits each whole row. Gives the length of the file without a torn last line, or `None` if it
/// is not from this sweep.
fn scan(
    mut file: &File,
    table: &Table<'_>,
    mut visit: impl FnMut(u64, &[u8], Found) -> io::Result<()>,
) -> io::Result<Option<u64>> {
    file.rewind()?;
    let (mut reader, has_header) = (BufReader::new(file), !table.header().is_empty());
    let (mut length, mut row, mut line) = (0, 0, Vec::new());
    loop {
        line.clear();
        reader.by_ref().take(Points::MOST_BYTES as u64).read_until(b'\n', &mut line)?;
        if length == 0 && !line.iter().zip(table.opening().bytes()).all(|(a, b)| *a == b) {
            return Ok(None);
        }
        if !line.ends_with(b"\n") {
            return Ok(reader.fill_buf()?.is_empty().then_some(length));
        }
        if length > 0 || !has_header {
            let Some(found) = table.recognise(&line, row) else { return Ok(None) };
            visit(row, &line, found)?;
            row += 1;
        }
        length += line.len() as u64;
    }
}
