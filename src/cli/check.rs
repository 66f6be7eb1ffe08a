use std::path::PathBuf;

use serde_json::json;

use super::common::{self, Common, Length, Require};
use super::{Outcome, output};
use crate::model::{Error, decode};
use crate::report::{FORMAT, pretty};
use crate::{CheckError, Status, limits};

const EXAMPLES: &str = "\
Examples:
  stockproof check proof.json
  stockproof certify model.toml --certificate - | stockproof check -

The exit code is 0 when the certificate proves all that its report says, even if that is
a refutation; 1 when it is rejected; and 3 when time runs out. With --require, what it
names must be proved too.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The certificate, or - for standard input
    certificate: PathBuf,
    // Taken only to say why it cannot be.
    #[arg(long, hide = true)]
    set: Vec<String>,
    #[command(flatten)]
    require: Require,
    #[command(flatten)]
    length: Length,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        if !self.set.is_empty() {
            return Err(Error::new("--set cannot change a certificate: it proves one fixed model")
                .help("run `certify` with --set and --certificate for a new proof"));
        }
        let bytes = common::read(&self.certificate, limits::CERTIFICATE_BYTES)?;
        if bytes.len() > limits::CERTIFICATE_BYTES {
            return Err(Error::new(CheckError::too_large().to_string()));
        }
        match crate::check(&decode(&bytes)?, &self.common.options(None)) {
            Ok(report) if self.common.json => {
                let status = self.require.status(&report, Status::Proved)?;
                let mut document = report.json();
                document["certificate"] = json!({ "status": "accepted" });
                output::print(&pretty(&document)).map(|()| status)
            }
            Ok(report) => {
                let status = self.require.status(&report, Status::Proved)?;
                let verdict =
                    "The certificate is accepted: it proves all that this report says.\n\n";
                let text = self.length.of(&report, &self.common, true);
                output::print(&[if self.length.brief { "" } else { verdict }, &text].concat())
                    .map(|()| status)
            }
            Err(error @ (CheckError::Malformed(_) | CheckError::Arithmetic(_))) => {
                Err(Error::new(error.to_string()))
            }
            Err(error @ CheckError::Rejected(_)) => {
                self.decline("rejected", &error, Status::Refuted)
            }
            Err(error @ CheckError::OutOfTime) => {
                self.decline("undecided", &error, Status::Undecided)
            }
        }
    }

    fn decline(&self, word: &str, error: &CheckError, status: Status) -> Outcome {
        output::message(error);
        if self.common.json {
            let certificate = json!({ "status": word, "reason": error.to_string() });
            output::print(&pretty(&json!({ "format": FORMAT, "certificate": certificate })))?;
        }
        Ok(status)
    }
}
