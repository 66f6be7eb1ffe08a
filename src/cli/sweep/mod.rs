mod grid;
mod pool;
mod sink;
mod table;

use std::io::{self, IsTerminal};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use super::common::{self, Common, Input};
use super::{Outcome, output};
use crate::report::{html, overall};
use crate::sketch::Bins;
use crate::{Model, Options, Report, Status};
use grid::{Axis, Grid, Shard};
use sink::{Progress, Sink};
use table::Table;

const EXAMPLES: &str = "\
Examples:
  stockproof sweep model.toml --vary k1=1:3:21 --vary sigma=0.5:2:16 --out grid.csv --html grid.html
  parallel stockproof sweep model.toml --vary k1=1:3:1000 --shard {}/4 --out part{}.csv ::: 1 2 3 4

--timeout applies to each point. Run the same command again to resume an interrupted --out.";

/// Certify a grid of models, as CSV or JSON lines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// COUNT evenly spaced values of a parameter, ends included; repeat for a grid
    #[arg(long, value_name = "NAME=FROM:TO:COUNT", required = true)]
    vary: Vec<Axis>,
    /// Do only every Nth point, starting from the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write here, carrying on from the rows already there
    #[arg(long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    out: PathBuf,
    /// Plot the results on a page here, those of an earlier run into --out included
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

impl Args {
    pub fn run(&self) -> Outcome {
        let model = self.input.model()?;
        model.require_costs()?;
        let grid = Grid::new(&model, &self.vary, self.shard)?;
        let table = Table::new(&model, &grid, self.digits, self.common.json);
        if let Some(path) = &self.html {
            output::protect_all(&self.input.path, &[&self.out, path])?;
        }
        let mut bins = Bins::new(grid.dimensions());
        let found = |index, sample| bins.add(&grid.indices(index), sample);
        let (mut sink, mut progress) = Sink::open(&self.out, &table, found)?;
        if progress.rows > 0 {
            output::message(format!("resuming after {} of {} points", progress.rows, grid.size));
        }
        let status = match self.stream(&model, &grid, &table, &mut sink, &mut progress, &mut bins) {
            Ok(()) => progress.status,
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                overall([progress.status, Status::Undecided])
            }
            Err(error) => return Err(output::cannot_write(&self.out, &error)),
        };
        if let Some(path) = &self.html {
            output::write_file(path, &html::sweep::page(&model, &bins))?;
        }
        Ok(status)
    }

    fn stream(
        &self,
        model: &Model,
        grid: &Grid,
        table: &Table<'_>,
        sink: &mut Sink,
        progress: &mut Progress,
        bins: &mut Bins,
    ) -> io::Result<()> {
        if sink.needs_header() {
            sink.write(&table.header())?;
        }
        let options = self.common.options(self.threads).digits(self.digits);
        let threads = options.thread_count();
        let options = options.threads(1);
        let work = |index| {
            let point = grid.point(index);
            let outcome = certify_point(model, &point, &options);
            (table.row(&point, &outcome), outcome.map_or(Status::Undecided, |r| r.status()))
        };

        let bar = output::progress(grid.size, "{wide_bar} {pos}/{len}, {eta} left");
        let bar = bar.with_position(progress.rows);
        let shares_terminal = output::is_stdout(&self.out) && io::stdout().is_terminal();
        let result = pool::in_order(progress.rows..grid.size, threads, work, |(row, status)| {
            progress.status = overall([progress.status, status]);
            // The plot is made from the rows, so a resumed sweep gives the same page.
            if self.html.is_some()
                && let Some(sample) = table.recognise(row.as_bytes(), progress.rows)
            {
                bins.add(&grid.indices(progress.rows), sample);
            }
            progress.rows += 1;
            bar.inc(1);
            if shares_terminal { bar.suspend(|| sink.write(&row)) } else { sink.write(&row) }
        });
        bar.finish_and_clear();
        result
    }
}

/// The report for one point, or why there is none. Nothing here may stop the other points.
fn certify_point(
    model: &Model,
    point: &[(String, String)],
    options: &Options,
) -> Result<Report, String> {
    let settings = [&model.settings[..], point].concat();
    let certify = || {
        let model = Model::parse(&model.text, &settings)?;
        // A row has no place for claims, so they must not sway the exit code.
        crate::certify(&model.without_claims(), options)
    };
    match catch_unwind(AssertUnwindSafe(certify)) {
        Ok(outcome) => outcome.map_err(|error| format!("bad input: {error}")),
        Err(_) => Err("internal error: please report this model".to_owned()),
    }
}
