//! Where rows go, and how a file of them is taken up again.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::table::Table;
use crate::Status;
use crate::cli::output::{cannot_write, is_stdout, is_stream};
use crate::limits;
use crate::model::Error;
use crate::report::overall;
use crate::sketch::Sample;

pub enum Sink {
    Stream(Box<dyn Write>),
    /// A file, and the length of its whole lines.
    File(File, u64),
}

/// What an earlier run left.
pub struct Progress {
    pub rows: u64,
    pub status: Status,
}

impl Sink {
    /// Gives each row that is already there to `found`, with its index.
    pub fn open(
        path: &Path,
        table: &Table<'_>,
        found: impl FnMut(u64, Sample),
    ) -> Result<(Self, Progress), Error> {
        let failed = |error| cannot_write(path, &error);
        let mut progress = Progress { rows: 0, status: Status::Proved };
        if is_stdout(path) {
            return Ok((Self::Stream(Box::new(io::stdout())), progress));
        }
        if is_stream(path) {
            let stream = File::options().append(true).open(path).map_err(failed)?;
            return Ok((Self::Stream(Box::new(stream)), progress));
        }
        let file =
            File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        // Some network file systems have no locks, and a sweep can do without.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(format!("another sweep is writing {}", path.display())));
        }
        let Some(length) = whole_lines(&file, table, &mut progress, found).map_err(failed)? else {
            let what = "holds something other than this sweep: a different model, grid or shard";
            return Err(Error::new(format!("{} {what}", path.display()))
                .help("it is untouched; remove it or choose another --out"));
        };
        file.set_len(length).map_err(failed)?;
        Ok((Self::File(file, length), progress))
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

/// The length of the file without a torn last line, or `None` if it is not from this sweep.
fn whole_lines(
    file: &File,
    table: &Table<'_>,
    progress: &mut Progress,
    mut found: impl FnMut(u64, Sample),
) -> io::Result<Option<u64>> {
    let mut reader = BufReader::new(file);
    let (mut length, mut line) = (0, Vec::new());
    loop {
        line.clear();
        reader.by_ref().take(limits::MODEL_BYTES as u64).read_until(b'\n', &mut line)?;
        if length == 0 && !line.iter().zip(table.opening().bytes()).all(|(a, b)| *a == b) {
            return Ok(None);
        }
        if !line.ends_with(b"\n") {
            return Ok(reader.fill_buf()?.is_empty().then_some(length));
        }
        if length > 0 || table.header().is_empty() {
            let Some(sample) = table.recognise(&line, progress.rows) else { return Ok(None) };
            let status = overall(sample.statuses);
            found(progress.rows, sample);
            *progress =
                Progress { rows: progress.rows + 1, status: overall([progress.status, status]) };
        }
        length += line.len() as u64;
    }
}
