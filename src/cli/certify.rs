use std::path::{Path, PathBuf};

use super::common::{self, Common, Input, Length, Require};
use super::{Outcome, output};
use crate::api::{Forms, certify_with};
use crate::model::Work;

const EXAMPLES: &str = "\
Examples:
  stockproof certify model.toml
  stockproof certify model.toml --verbose
  stockproof certify model.toml --brief > expected.txt
  stockproof certify model.toml --set k1=3 --digits 30 --json
  stockproof certify model.toml --require unique,qvi
  stockproof certify model.toml --set 'k1=[1,3]' --certificate proof.json
  stockproof certify model.toml --coq optimum.v
  stockproof certify model.toml --html report.html --latex result.tex --certificate proof.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Write the proof here, for `check`; with -, print it in place of the report
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a page with typeset formulas and plots here
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a proposition with the certificate's hash here
    #[arg(long, value_name = "FILE")]
    latex: Option<PathBuf>,
    /// Write a proof of the verdicts and the optimum's cost here, which `coqc` checks by itself
    #[arg(long, value_name = "FILE.v")]
    coq: Option<PathBuf>,
    /// Enclose each value to this many digits
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = common::digits)]
    digits: u32,
    /// Threads for a model with ranges [default: every core]
    #[arg(long, value_name = "N", value_parser = common::threads())]
    threads: Option<u16>,
    #[command(flatten)]
    require: Require,
    #[command(flatten)]
    length: Length,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let model = self.input.model()?;
        self.require.read(&model)?;
        let targets = [&self.certificate, &self.html, &self.latex, &self.coq];
        let targets: Vec<&Path> = targets.into_iter().filter_map(Option::as_deref).collect();
        output::protect_all(&self.input.path, &targets)?;
        for (path, work) in [
            (&self.html, Work::Publish),
            (&self.latex, Work::Publish),
            (&self.coq, Work::ExportToCoq),
        ] {
            path.as_ref().map_or(Ok(()), |_| model.admit(work))?;
        }
        let options = self.common.options(self.threads).digits(self.digits);
        let deadline = options.deadline();
        // Closed forms that will be shown cost least when they are found with the rest.
        let report = match self.common.json || self.length.verbose || !targets.is_empty() {
            true => certify_with(&model, &options, Forms::Now)?,
            false => crate::certify(&model, &options)?,
        };
        if let Some(path) = &self.certificate
            && let Some(certificate) = report.certificate()
        {
            output::write_file(path, &certificate)?;
        }
        if let Some(path) = &self.html {
            output::write_file(path, &report.to_html())?;
        }
        if let Some(path) = &self.latex {
            output::write_file(path, &report.to_latex())?;
            if self.certificate.is_none() {
                output::message("note: add --certificate FILE to keep the proof that it cites");
            }
        }
        if !targets.into_iter().any(output::is_stdout) {
            output::print(&self.length.of(&report, &self.common, self.require.is_given()))?;
        }
        if let Some(path) = &self.coq {
            let export = report.export_to_coq(&deadline)?;
            output::write_file(path, &export.text)?;
            export.notes.iter().for_each(|note| output::message(format!("note: {note}")));
            export.cost?;
        }
        self.require.status(&report, report.status())
    }
}
