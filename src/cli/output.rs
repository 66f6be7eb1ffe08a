//! Writes results, messages and files. Nothing here panics on a closed pipe or a full disk.

use std::fmt::Display;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::{Error, Monitor};

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether results are printed in colour.
pub fn in_colour() -> bool {
    has_colour(&io::stdout())
}

/// Prints a result. A reader that has gone away is no error.
pub fn print(text: &str) -> Result<(), Error> {
    write_file(Path::new("-"), text)
}

/// What a write to standard output comes to.
pub fn printed(written: io::Result<()>) -> Result<(), Error> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(Path::new("-"), &error))
        }
        _ => Ok(()),
    }
}

/// Prints a line on standard error, if that can be done.
pub fn message(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A progress bar on standard error, drawn only if that is a terminal.
pub fn progress(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Runs `work`, and shows on a terminal the progress that it tells `monitor` of.
pub fn watching<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, ended) = channel::<()>();
    let watch = move || {
        let bar = progress(1000, "{wide_bar} {percent}%");
        while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
            bar.set_position((1000.0 * monitor.progress().unwrap_or(0.0)) as u64);
        }
        bar.finish_and_clear();
    };
    std::thread::scope(|scope| {
        // Dropping the sender ends the watch. Without a thread there is just no bar.
        let _working = (working, std::thread::Builder::new().spawn_scoped(scope, watch));
        work()
    })
}

pub fn csv_line(cells: impl IntoIterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

pub fn is_stdout(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// Whether `path` is a device, a pipe or an open descriptor, which cannot be replaced or reread.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let name = if is_stdout(path) { Path::new("to standard output") } else { path };
    Error::new(format!("cannot write {}: {error}", name.display()))
}

/// Refuses to write over the file that the model is read from.
pub fn protect(model: &Path, target: &Path) -> Result<(), Error> {
    match (fs::canonicalize(model), fs::canonicalize(target)) {
        (Ok(model), Ok(same)) if model == same && !is_stream(target) => {
            Err(Error::new(format!("{} is the model file; choose another", target.display())))
        }
        _ => Ok(()),
    }
}

/// Refuses targets that would write over the model, or over one another.
pub fn protect_all(model: &Path, targets: &[&Path]) -> Result<(), Error> {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        fs::canonicalize(&path).ok().or_else(in_folder)
    };
    let same = |a: &Path, b: &Path| match (is_stdout(a), is_stdout(b)) {
        (false, false) => !is_stream(a) && place(a).is_some() && place(a) == place(b),
        (a, b) => a && b,
    };
    for (i, target) in targets.iter().enumerate() {
        protect(model, target)?;
        check_writable(target).map_err(|error| cannot_write(target, &error))?;
        if targets[..i].iter().any(|earlier| same(earlier, target)) {
            let name = if is_stdout(target) { Path::new("standard output") } else { target };
            return Err(Error::new(format!("two outputs would go to {}", name.display())));
        }
    }
    Ok(())
}

/// Refuses a file that is there and may not be written, though its folder would let it be replaced.
pub fn check_writable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(_) if is_stdout(path) || is_stream(path) => Ok(()),
        Ok(file) if file.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok(_) => fs::File::options().append(true).open(path).map(drop),
        Err(_) => Ok(()),
    }
}

/// Writes a file whole, or leaves what was there.
pub fn write_file(path: &Path, text: &str) -> Result<(), Error> {
    write_bytes(path, text.as_bytes())
}

pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    if is_stdout(path) {
        let mut stdout = io::stdout().lock();
        return printed(stdout.write_all(bytes).and_then(|()| stdout.flush()));
    }
    let written = if is_stream(path) {
        fs::File::options().append(true).open(path).and_then(|mut stream| stream.write_all(bytes))
    } else {
        replace_with(path, |mut file| file.write_all(bytes)).map(drop)
    };
    written.map_err(|error| cannot_write(path, &error))
}

/// Puts a new file in the place of `path` once `fill` has written it, and gives it open to append.
pub fn replace_with(
    path: &Path,
    fill: impl FnOnce(&fs::File) -> io::Result<()>,
) -> io::Result<fs::File> {
    check_writable(path)?;
    // Through a link, replace its target.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let create =
        |draft: &Path| fs::File::options().read(true).append(true).create_new(true).open(draft);
    let draft = tempfile::Builder::new().prefix(".stockproof").make_in(folder, create)?;
    if let Ok(existing) = fs::metadata(&path) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    fill(draft.as_file())?;
    draft.as_file().sync_data()?;
    Ok(draft.persist(&path)?)
}
