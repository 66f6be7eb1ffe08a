//! The child process: the only code that calls Symbolica.
//!
//! It reads one integrand in x from each line of its input, and answers each on one line of its
//! output that starts with [`ANSWER`]. Whatever else is printed there is Symbolica's own.

use std::fs::File;
use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use symbolica::prelude::*;
use symbolica_integrate::Integrate;

use super::{ANSWER, lock_path};

/// Serves requests until the input ends.
pub fn serve() -> io::Result<()> {
    let (sender, requests) = mpsc::channel();
    // This thread never calls Symbolica. It ends the process even while an integral hangs.
    std::thread::Builder::new().spawn(move || {
        let lines = io::stdin().lock().lines().map_while(Result::ok);
        let _ = lines.into_iter().try_for_each(|line| sender.send(line));
        std::process::exit(0);
    })?;
    let lock = File::options().create(true).append(true).open(lock_path())?;
    if lock.try_lock().is_err() {
        writeln!(io::stderr(), "waiting for another instance of Symbolica to finish")?;
        lock.lock()?;
    }
    for integrand in requests {
        let found = try_parse!(&integrand).ok().and_then(|f| f.integrate(symbol!("x")).ok());
        let text = found.map(|integral| integral.to_string().replace('\n', " "));
        writeln!(io::stdout(), "\n{ANSWER}{}", text.unwrap_or_default())?;
    }
    Ok(())
}
