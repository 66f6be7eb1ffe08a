use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome, output};
use crate::Status;

const EXAMPLES: &str = "\
Examples:
  source <(stockproof completions bash)
  stockproof completions fish > ~/.config/fish/completions/stockproof.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    shell: Shell,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "stockproof", &mut script);
        output::print(&String::from_utf8_lossy(&script)).map(|()| Status::Proved)
    }
}
