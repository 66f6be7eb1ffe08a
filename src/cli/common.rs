//! The arguments that commands share, and the reading of their input.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::RangedI64ValueParser;

use super::output;
use crate::api::Printed;
use crate::api::report::Requirement;
use crate::model::{Error, Model, guessed_line, read_at_most};
use crate::report::{Report, Style};
use crate::{Options, Policy, Status, limits};

#[derive(clap::Args)]
pub struct Input {
    /// The model file, or - for standard input
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// Give a parameter a new value, or a range such as k1=[1,3]
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

impl Input {
    pub fn model(&self) -> Result<Model, Error> {
        let bytes = read(&self.path, limits::MODEL_BYTES)?;
        let name = if self.path == Path::new("-") { Path::new("stdin") } else { &self.path };
        let model = Model::from_bytes(&bytes, &self.set);
        if let Some(line) = guessed_line(&bytes) {
            output::message(format!(
                "note: line {line} is not UTF-8 and was read as Windows-1252; \
                 if it looks wrong, save the file as UTF-8"
            ));
        }
        let model = model.map_err(|error| error.in_file(name.display()))?;
        model.warnings().iter().for_each(|note| output::message(format!("note: {note}")));
        Ok(model)
    }
}

#[derive(clap::Args)]
pub struct Common {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Stop after this long, leaving the rest undecided
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Common {
    /// The options for this timeout and, if given, this many threads.
    pub fn options(&self, threads: Option<u16>) -> Options {
        let options = self.timeout.into_iter().fold(Options::new(), Options::timeout);
        threads.into_iter().map(usize::from).fold(options, Options::threads)
    }

    pub fn show(&self, printed: &Printed) -> Result<(), Error> {
        output::print(if self.json { &printed.json } else { printed.text(output::in_colour()) })
    }
}

/// The forms of a report other than JSON.
#[derive(clap::Args)]
pub struct Length {
    /// Also print every reason and witness, the boundaries, the closed forms and the citations
    #[arg(long, conflicts_with = "json")]
    pub verbose: bool,
    /// Print only names, statuses and six digits, in a form that later releases keep
    #[arg(long, conflicts_with_all = ["json", "verbose"])]
    pub brief: bool,
}

impl Length {
    /// `has_chosen_exit` is whether the exit code speaks of less than all the conditions.
    pub fn of(&self, report: &Report, common: &Common, has_chosen_exit: bool) -> String {
        if common.json {
            report.to_json()
        } else if self.brief {
            report.to_brief()
        } else {
            report.text(Style {
                is_coloured: output::in_colour(),
                is_verbose: self.verbose,
                has_chosen_exit,
            })
        }
    }
}

#[derive(clap::Args)]
pub struct Require {
    /// Let the exit code speak only of these verdicts and claims, or of all_policies
    #[arg(long = "require", value_name = "NAME,...", value_delimiter = ',')]
    names: Vec<String>,
}

impl Require {
    pub fn is_given(&self) -> bool {
        !self.names.is_empty()
    }

    /// Refuses an unknown name, before any work is done.
    pub fn read(&self, model: &Model) -> Result<Vec<Requirement>, Error> {
        self.names.iter().map(|name| Requirement::named(model, name)).collect()
    }

    /// The status of what is named, or `otherwise` if nothing is.
    pub fn status(&self, report: &Report, otherwise: Status) -> Result<Status, Error> {
        if self.names.is_empty() { Ok(otherwise) } else { report.status_of(&self.names) }
    }
}

/// The options that name a policy.
#[derive(clap::Args)]
#[group(id = "named")]
pub struct NamedPolicy {
    /// Order up to Z on falling to Y; in a harvest, cut down to Z on rising to Y
    #[arg(long, value_name = "Y,Z", allow_hyphen_values = true)]
    policy: Option<String>,
    /// For a band: move up to Z on falling to Y; with Y = Z, a barrier
    #[arg(long, value_name = "Y,Z", allow_hyphen_values = true, conflicts_with = "policy")]
    up: Option<String>,
    /// For a band: move down to Z on rising to Y; with Y = Z, a barrier
    #[arg(long, value_name = "Y,Z", allow_hyphen_values = true, conflicts_with = "policy")]
    down: Option<String>,
    /// Fall to the left end and reflect, then order on next rising to Y
    #[arg(long)]
    delayed: bool,
    /// Never move the stock, and pay for any reflection at the left end
    #[arg(long, visible_alias = "never", conflicts_with_all = ["policy", "delayed", "up", "down"])]
    just_in_time: bool,
}

impl NamedPolicy {
    /// The best policy, if none is named.
    pub fn read(&self) -> Policy {
        let mut policy = match &self.policy {
            Some(levels) => Policy::typed("--policy", levels.clone()),
            None if self.just_in_time => Policy::just_in_time(),
            None => Policy::best(),
        };
        for (side, (option, levels)) in
            [("--up", &self.up), ("--down", &self.down)].into_iter().enumerate()
        {
            policy = levels
                .iter()
                .fold(policy, |it, levels| it.typed_side(side, option, levels.clone()));
        }
        if self.delayed { policy.delayed() } else { policy }
    }
}

/// The bytes of a file or of standard input, stopping just past `limit`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let bytes = if path == Path::new("-") {
        read_at_most(std::io::stdin(), limit)
    } else {
        std::fs::File::open(path).and_then(|file| read_at_most(file, limit))
    };
    bytes.map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))
}

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected `=` after the parameter's name")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn digits(text: &str) -> Result<u32, String> {
    let digits = text.parse().ok().filter(|digits| (1..=limits::DIGITS).contains(digits));
    digits
        .ok_or_else(|| format!("expected a whole number from 1 to the limit of {}", limits::DIGITS))
}

pub fn threads() -> RangedI64ValueParser<u16> {
    clap::value_parser!(u16).range(1..=1024)
}
