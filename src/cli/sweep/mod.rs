mod plain;
mod plot;
mod shard;
mod sink;
mod table;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::common::{self, Common, Input, Require};
use super::{Outcome, output};
use crate::api::report::Requirement;
use crate::report::{overall, required};
use crate::{DecimalMark, Error, Model, Options, Points, Status, Sweep};
use plain::{Line, Spreadsheet};
use plot::Plot;
use shard::Shard;
use sink::Sink;
use table::{Format, Found, Table};

const EXAMPLES: &str = "\
Examples:
  stockproof sweep model.toml --vary k1=1:3:21 --vary sigma=0.5:2:16 --out grid.csv --html grid.html
  stockproof sweep model.toml --vary k1=0.1:1000:9:log --vary mu=1,2,5
  stockproof sweep model.toml --points products.csv --spreadsheet policies.csv
  parallel stockproof sweep model.toml --vary k1=1:3:1000 --shard {}/4 --out part{}.csv ::: 1 2 3 4

--timeout applies to each point. Run the same command again to resume an interrupted --out.";

const BAR: &str = "{wide_bar} {pos}/{len}, {eta} left";
/// How much of a retry's work an interruption can lose.
const CHECKPOINT: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Values of a parameter: FROM:TO:COUNT, FROM:TO:COUNT:log, or a list A,B,C; repeat for a grid
    #[arg(long, value_name = "NAME=VALUES", value_parser = common::assignment)]
    #[arg(required_unless_present = "points")]
    vary: Vec<(String, String)>,
    /// Take one model from each row of a spreadsheet, whose header names the parameters
    #[arg(long, value_name = "FILE.csv")]
    points: Option<PathBuf>,
    /// The decimal mark of --points, where the file leaves it open
    #[arg(long, value_name = "MARK", value_enum, ignore_case = true, requires = "points")]
    decimal: Option<DecimalMark>,
    /// A column of --points that is only a label, though it is named like a parameter
    #[arg(long, value_name = "COLUMN", requires = "points")]
    label: Vec<String>,
    /// Do only every Nth point, starting from the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write here, carrying on from the rows already there
    #[arg(long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    out: PathBuf,
    /// Do again the rows of --out that have an undecided verdict, as with a longer --timeout
    #[arg(long, alias = "retry-undecided")]
    retry: bool,
    /// Add columns on what is best among all policies
    #[arg(long)]
    all_policies: bool,
    #[command(flatten)]
    require: Require,
    /// Write plain figures here for a person, saved as --points was; implies --all-policies
    #[arg(long, value_name = "FILE")]
    spreadsheet: Option<PathBuf>,
    /// Show the results on a page here, those of an earlier run into --out included
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Enclose each value to this many digits
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = common::digits)]
    digits: u32,
    /// Points to work on at once [default: every core]
    #[arg(long, value_name = "N", value_parser = common::threads())]
    threads: Option<u16>,
    #[command(flatten)]
    common: Common,
}

/// Why a run ended early.
enum Stop {
    Refused(Error),
    Unwritten(io::Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Unwritten(error)
    }
}

/// What the rows so far come to.
struct Tally<'a> {
    rows: u64,
    /// What the status speaks of. If nothing, it speaks of all the verdicts.
    required: Vec<Requirement>,
    status: Status,
    sweep: &'a Sweep,
    plot: Option<Plot<'a>>,
    spreadsheet: Option<Spreadsheet>,
}

impl Tally<'_> {
    fn add(&mut self, shard: Shard, found: Found) {
        let (index, Found { sample, among_all, .. }) = (shard.index(self.rows), &found);
        let named = self.required.iter().map(|requirement| match requirement {
            Requirement::Condition(condition) => required(sample.statuses[*condition as usize]),
            _ => required(among_all.unwrap_or(Status::Undecided)),
        });
        let row = if self.required.is_empty() { overall(sample.statuses) } else { overall(named) };
        self.status = overall([self.status, row]);
        if let Some(spreadsheet) = &mut self.spreadsheet {
            spreadsheet.add(&Line::new(self.sweep, index, &found));
        }
        if let Some(plot) = &mut self.plot {
            plot.add(index, found);
        }
        self.rows += 1;
    }
}

impl Args {
    pub fn run(&self) -> Outcome {
        let mut sweep = self.sweep()?;
        let mut required = self.require.read(&sweep.model.clone().without_claims())?;
        if required.is_empty() && sweep.model.has_bands() {
            required.push(Requirement::AllPolicies);
        }
        let among_all = self.all_policies
            || sweep.model.has_bands()
            || self.spreadsheet.is_some()
            || required.contains(&Requirement::AllPolicies);
        let format = Format::new(&sweep, self.digits, self.common.json, among_all);
        // A page takes its axes from every point.
        if self.points.is_some() && !self.shard.is_whole() && self.html.is_none() {
            sweep.keep(|index| self.shard.next(index));
        }
        let table = Table::new(&sweep, self.shard, format);
        // A person who asks for a spreadsheet does not want the full rows on the screen as well.
        let out =
            Some(&self.out).filter(|out| self.spreadsheet.is_none() || !output::is_stdout(out));
        let targets: Vec<&Path> = out
            .into_iter()
            .chain(&self.html)
            .chain(&self.spreadsheet)
            .map(|path| &**path)
            .collect();
        if self.html.is_some() || self.spreadsheet.is_some() {
            output::protect_all(&self.input.path, &targets)?;
        }
        for target in targets {
            if self.points.as_ref().is_some_and(|points| output::protect(points, target).is_err()) {
                return Err(Error::new(format!("{} holds the points", target.display()))
                    .help("choose another file for the results"));
            }
        }
        if self.retry && (output::is_stdout(&self.out) || output::is_stream(&self.out)) {
            return Err(Error::new("--retry needs the file of an earlier run, as --out FILE"));
        }
        let nowhere = || Ok(Sink::Stream(Box::new(io::sink())));
        let mut sink = out.map_or_else(nowhere, |out| Sink::open(out, &table))?;
        let plot = self.html.as_ref().map(|_| Plot::new(&sweep));
        let spreadsheet = self.spreadsheet.as_ref().map(|_| Spreadsheet::new(&sweep));
        let mut tally =
            Tally { rows: 0, required, status: Status::Proved, sweep: &sweep, plot, spreadsheet };
        let status = match self.fill(&sweep, &table, &mut sink, &mut tally) {
            Ok(()) => tally.status,
            Err(Stop::Unwritten(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
                overall([tally.status, Status::Undecided])
            }
            Err(Stop::Unwritten(error)) => return Err(output::cannot_write(&self.out, &error)),
            Err(Stop::Refused(error)) => return Err(error),
        };
        if let Some((path, plot)) = self.html.as_ref().zip(tally.plot) {
            output::write_file(path, &plot.page())?;
        }
        if let Some((path, spreadsheet)) = self.spreadsheet.as_ref().zip(tally.spreadsheet) {
            output::write_bytes(path, &spreadsheet.bytes())?;
        }
        Ok(status)
    }

    fn sweep(&self) -> Result<Sweep, Error> {
        if [Some(&self.input.path), self.points.as_ref()] == [Some(&PathBuf::from("-")); 2] {
            return Err(Error::new(
                "the model and the points cannot both come from standard input",
            ));
        }
        let model = self.input.model()?;
        let mut sweep = Sweep::new(&model)?;
        if let Some(path) = &self.points {
            sweep = sweep.points(self.read_points(&model, path)?)?;
        }
        self.vary.iter().try_fold(sweep, |sweep, (name, values)| sweep.vary(name, values))
    }

    fn read_points(&self, model: &Model, path: &Path) -> Result<Points, Error> {
        let reader = self.label.iter().fold(Points::reader(model), |it, label| it.label(label));
        let reader = self.decimal.into_iter().fold(reader, |it, mark| it.decimal(mark));
        let points = reader.csv(&common::read(path, Points::MOST_BYTES)?);
        let points = points.map_err(|error| Error::new(format!("{}: {error}", path.display())))?;
        points.notes().iter().for_each(|note| output::message(format!("note: {note}")));
        Ok(points)
    }

    fn options(&self) -> Options {
        self.common.options(self.threads).digits(self.digits)
    }

    /// Brings the output up to every row of the shard.
    fn fill(
        &self,
        sweep: &Sweep,
        table: &Table<'_>,
        sink: &mut Sink,
        tally: &mut Tally<'_>,
    ) -> Result<(), Stop> {
        if self.retry {
            self.retry(sweep, table, sink)?;
        }
        sink.rows(table, |_, found| tally.add(self.shard, found))?;
        if tally.rows > 0 {
            output::message(format!("resuming after {} of {} points", tally.rows, table.size()));
        }
        if sink.needs_header() {
            sink.write(&table.header())?;
        }
        let bar = output::progress(table.size(), BAR).with_position(tally.rows);
        let shares_terminal = output::is_stdout(&self.out) && io::stdout().is_terminal();
        let indices = (tally.rows..table.size()).map(|row| self.shard.index(row));
        let result = sweep.for_each(indices, &self.options(), |row| {
            let line = table.line(&row);
            tally.add(self.shard, table.found(&row));
            bar.inc(1);
            Ok(if shares_terminal { bar.suspend(|| sink.write(&line)) } else { sink.write(&line) }?)
        });
        bar.finish_and_clear();
        result
    }

    /// Does the undecided rows again. A new row replaces the old unless it decides less.
    fn retry(&self, sweep: &Sweep, table: &Table<'_>, sink: &mut Sink) -> Result<(), Stop> {
        let mut open = BTreeMap::new();
        sink.rows(table, |row, found| {
            let count = found.undecided();
            open.extend((count > 0).then_some((self.shard.index(row), (row, count))));
        })?;
        let bar = output::progress(open.len() as u64, BAR);
        let (mut lines, mut saved, mut decided) = (BTreeMap::new(), Instant::now(), 0);
        let last = open.keys().next_back().copied();
        let result = sweep.for_each(open.keys().copied(), &self.options(), |new| {
            let (row, before) = open[&new.index];
            let after = table.found(&new).undecided();
            lines.extend((after <= before).then(|| (row, table.line(&new))));
            decided += usize::from(after == 0);
            bar.inc(1);
            if Some(new.index) == last || saved.elapsed() > CHECKPOINT {
                sink.amend(&self.out, table, |row| lines.remove(&row))?;
                saved = Instant::now();
            }
            Ok::<(), Stop>(())
        });
        bar.finish_and_clear();
        result?;
        output::message(format!("{decided} of {} undecided rows are now decided", open.len()));
        Ok(())
    }
}
