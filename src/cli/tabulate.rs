use super::common::{self, Common, Input};
use super::{Outcome, output};
use crate::Error;

const EXAMPLES: &str = "\
Examples:
  stockproof tabulate model.toml --at -1,0,2.5
  stockproof tabulate model.toml --grid -5:10:151 > values.csv
  stockproof new geometric | stockproof tabulate - --grid 0.01:100:41:log --digits 20";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// These levels, each a decimal or a fraction
    #[arg(
        long,
        value_name = "X,...",
        allow_hyphen_values = true,
        required_unless_present = "grid"
    )]
    at: Vec<String>,
    /// COUNT evenly spaced levels, ends included; add :log for equal ratios
    #[arg(long, value_name = "FROM:TO:COUNT", allow_hyphen_values = true, conflicts_with = "at")]
    grid: Option<String>,
    /// Enclose each value to this many digits
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = common::digits)]
    digits: u32,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        if self.grid.as_ref().is_some_and(|grid| !grid.contains(':')) {
            return Err(Error::new("--grid takes FROM:TO:COUNT").help("give a list to --at"));
        }
        let levels = self.grid.clone().unwrap_or_else(|| self.at.join(",")).parse()?;
        let options = self.common.options(None).digits(self.digits);
        let table = crate::tabulate(&self.input.model()?, &levels, &options)?;
        table.notes.iter().for_each(|note| output::message(format!("note: {note}")));
        output::print(&if self.common.json { table.to_json() } else { table.to_csv() })?;
        Ok(table.status)
    }
}
