use super::{Outcome, output};
use crate::Status;

const EXAMPLES: &str = "\
Examples:
  stockproof new > model.toml
  stockproof new geometric | stockproof certify -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(value_enum, default_value_t = Example::Brownian, ignore_case = true)]
    example: Example,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Example {
    /// Brownian demand with back-orders
    Brownian,
    /// Brownian demand, reflected at zero
    Reflected,
    /// Geometric Brownian motion with a concave ordering cost
    Geometric,
    /// Feller's branching diffusion, which can die out
    Feller,
    /// Coefficients that no table of integrals covers
    NoClosedForm,
    /// A family of models, with parameters given as ranges
    Family,
    /// A stock that is harvested for reward
    Harvest,
    /// A cash balance that is moved both ways, under a discount
    Cash,
    /// Dividends until ruin, under a discount
    Dividends,
    /// Brownian demand with back-orders, under a discount
    Discounted,
    /// Claimed formulas, one of them a slip in the paper
    InvertedCoefficient,
}

impl Args {
    pub fn run(&self) -> Outcome {
        output::print(match self.example {
            Example::Brownian => include_str!("../../models/brownian.toml"),
            Example::Reflected => include_str!("../../models/reflected.toml"),
            Example::Geometric => include_str!("../../models/geometric.toml"),
            Example::Feller => include_str!("../../models/feller.toml"),
            Example::NoClosedForm => include_str!("../../models/no-closed-form.toml"),
            Example::Family => include_str!("../../models/family.toml"),
            Example::Harvest => include_str!("../../models/harvest.toml"),
            Example::Cash => include_str!("../../models/cash.toml"),
            Example::Dividends => include_str!("../../models/dividends.toml"),
            Example::Discounted => include_str!("../../models/discounted.toml"),
            Example::InvertedCoefficient => include_str!("../../models/inverted-coefficient.toml"),
        })?;
        Ok(Status::Proved)
    }
}
