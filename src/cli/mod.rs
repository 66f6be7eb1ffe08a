//! The `stockproof` command: one file for each subcommand.

mod certify;
mod check;
mod classify;
mod common;
mod completions;
mod derive;
mod evaluate;
mod new;
mod output;
mod simulate;
mod sweep;
mod tabulate;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{Error, Status};

const EXAMPLES: &str = "\
Examples:
  stockproof new > model.toml
  stockproof certify model.toml --certificate proof.json
  stockproof check proof.json

Exit codes:
  0  nothing refuted and nothing undecided
  1  something refuted, or a certificate rejected
  2  bad input or usage
  3  nothing refuted, something undecided";

/// Proves the conditions for optimal (s,S) policies in diffusion inventory models
#[derive(Parser)]
#[command(name = "stockproof", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Only the arguments of the subcommand in use are built.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Decide every condition and enclose the best (s,S) policy or band
    Certify(certify::Args),
    /// Classify the two boundaries alone; the model needs no costs
    Classify(classify::Args),
    /// Replay a certificate without any search
    Check(check::Args),
    /// Give the closed forms, with the parameters as symbols
    Derive(derive::Args),
    /// Enclose the figures of one policy
    Evaluate(evaluate::Args),
    /// Estimate a policy's cost by Monte Carlo; this proves nothing
    Simulate(simulate::Args),
    /// Certify many models, as CSV or JSON lines
    Sweep(sweep::Args),
    /// Enclose the value function, and what it is made of, at given levels, as CSV
    Tabulate(tabulate::Args),
    /// Print a commented model to start from
    New(new::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    #[cfg(feature = "symbolica")]
    #[command(name = crate::derive::symbolica::SUBCOMMAND, hide = true)]
    SymbolicaWorker,
}

/// How a command ended. An error is bad input, and gives exit code 2.
type Outcome = Result<Status, Error>;

impl Command {
    fn run(&self) -> Outcome {
        match self {
            Self::Certify(args) => args.run(),
            Self::Classify(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Derive(args) => args.run(),
            Self::Evaluate(args) => args.run(),
            Self::Simulate(args) => args.run(),
            Self::Sweep(args) => args.run(),
            Self::Tabulate(args) => args.run(),
            Self::New(args) => args.run(),
            Self::Completions(args) => args.run(),
            #[cfg(feature = "symbolica")]
            Self::SymbolicaWorker => crate::derive::symbolica::serve()
                .map(|()| Status::Proved)
                .map_err(|error| Error::new(format!("cannot run Symbolica: {error}"))),
        }
    }
}

/// Runs the command with the arguments of the process.
// Inlined, some of it could run before the processor is checked.
#[inline(never)]
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs the command, and gives its exit code. The first argument is the command's own name.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let outcome = match Cli::try_parse_from(arguments) {
        Ok(Cli { command }) => crate::stack::with_room(|| command.run()),
        Err(usage) if usage.use_stderr() => {
            let _ = usage.print();
            return 2;
        }
        // `--help` and `--version`.
        Err(text) => output::printed(text.print()).map(|()| Status::Proved),
    };
    match outcome {
        Ok(Status::Proved | Status::NotApplicable) => 0,
        Ok(Status::Refuted) => 1,
        Ok(Status::Undecided) => 3,
        Err(error) => {
            output::message(error.underlined(output::has_colour(&std::io::stderr())));
            2
        }
    }
}
