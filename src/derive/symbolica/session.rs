//! The parent's side: starts the child when it is first needed, and asks it for integrals.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::translate::Request;
use super::{ANSWER, SUBCOMMAND};
use crate::derive::factor::Site;
use crate::derive::propose::Engine;
use crate::derive::symbols::Symbols;
use crate::expr::Expr;

/// How long one integral may take when there is no deadline.
const PATIENCE: Duration = Duration::from_secs(120);

struct Worker {
    child: Child,
    answers: Receiver<String>,
    relay: Option<JoinHandle<()>>,
}

impl Worker {
    fn start(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (sender, answers) = mpsc::channel();
        let output = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let relay = std::thread::Builder::new().spawn(move || {
            for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
                match line.strip_prefix(ANSWER.as_bytes()) {
                    Some(answer) => drop(sender.send(String::from_utf8_lossy(answer).into_owned())),
                    None if line.is_empty() => {}
                    None => drop(io::stderr().write_all(&[&line[..], b"\n"].concat())),
                }
            }
        })?;
        Ok(Self { child, answers, relay: Some(relay) })
    }

    fn ask(&mut self, integrand: &str, deadline: Option<Instant>) -> Result<String, String> {
        // If the child is gone, so is its output, and that is reported below.
        let _ = self.child.stdin.as_mut().map(|input| writeln!(input, "{integrand}"));
        let wait = deadline.map_or(PATIENCE, |end| end.saturating_duration_since(Instant::now()));
        self.answers.recv_timeout(wait).map_err(|cause| match cause {
            RecvTimeoutError::Timeout => "Symbolica gave no answer in time".to_owned(),
            RecvTimeoutError::Disconnected => {
                let _ = self.child.kill();
                let status = self.child.wait().map_or_else(|e| e.to_string(), |s| s.to_string());
                format!("Symbolica stopped without an answer ({status})")
            }
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        let _ = self.relay.take().map(JoinHandle::join);
    }
}

#[derive(Default)]
pub struct Session {
    worker: Option<Worker>,
    failure: Option<String>,
}

impl Session {
    /// Stops the child, and gives the first failure if there was one.
    pub fn finish(self) -> Result<(), String> {
        self.failure.map_or(Ok(()), Err)
    }

    fn ask(&mut self, integrand: &str, deadline: Option<Instant>) -> Result<String, String> {
        let worker = match &mut self.worker {
            Some(worker) => worker,
            empty => empty.insert(
                std::env::current_exe()
                    .and_then(|program| Worker::start(Command::new(program).arg(SUBCOMMAND)))
                    .map_err(|error| format!("cannot start Symbolica: {error}"))?,
            ),
        };
        worker.ask(integrand, deadline)
    }
}

impl Engine for Session {
    fn antiderivative(
        &mut self,
        term: &Expr,
        site: &Site,
        deadline: Option<Instant>,
        symbols: &mut Symbols,
    ) -> Option<Expr> {
        let request = Request::new(term, site).filter(|_| self.failure.is_none())?;
        match self.ask(&request.text, deadline) {
            Ok(answer) => request.read(&answer, symbols),
            Err(failure) => {
                (self.worker, self.failure) = (None, Some(failure));
                None
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn ask(script: &str, deadline: Option<Instant>) -> Result<String, String> {
        Worker::start(Command::new("sh").args(["-c", script])).unwrap().ask("x", deadline)
    }

    #[test]
    fn only_marked_lines_are_answers() {
        let script = format!("read f; echo a notice; echo {ANSWER}$f^2/2");
        assert_eq!(ask(&script, None).unwrap(), "x^2/2");
    }

    #[test]
    fn an_abort_is_an_error() {
        assert!(ask("kill -ABRT $$", None).unwrap_err().contains("stopped without an answer"));
    }

    #[test]
    fn a_hang_is_an_error() {
        let error = ask("read f; read never", Some(Instant::now())).unwrap_err();
        assert!(error.contains("no answer in time"));
    }
}
