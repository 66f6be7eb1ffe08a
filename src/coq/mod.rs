//! Writes a proof of the optimum's cost that Coq checks by itself. `docs/coq.md` describes it.
//!
//! Nothing here is trusted. The exporter looks for a witness in doubles, and rehearses Coq's
//! checks so that it can refuse a model rather than write a file that fails.

mod ceiling;
mod domain;
mod file;
mod floor;
mod formula;
mod march;
mod problem;
mod size;
mod size_lines;
mod spelling;
mod spline;
mod split;
mod sweep;
mod tails;
#[cfg(test)]
mod tests;

use std::fmt;

use rug::Rational;

use crate::model::Work;
use crate::number::decimal;
use crate::report::findings::Best;
use crate::statement::{Parameter, Statement};
use crate::{Class, Enclosure, Error, Report, stack};
use ceiling::Ceiling;
use floor::Floor;
use problem::Problem;
use tails::Far;

/// Coq reads a formula in time that grows with the square of its length.
const LARGEST_FORMULA: usize = 1000;

/// What `certify` found, in the model's own levels and money.
pub struct Found {
    pub y: Rational,
    pub z: Rational,
    /// F*, or the best reward rate of a harvest.
    pub value: Rational,
    pub cycle_length: f64,
    pub classes: [Class; 2],
    /// Whether this way of ordering is proved best among all policies.
    pub beats_all_policies: bool,
}

/// Why a model has no Coq file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    NoOptimum,
    Imprecise,
    Range(String),
    TooLong,
    SpecialFunction,
    Exponent(u16),
    Irrational(&'static str),
    Discontinuous(&'static str),
    Ordering,
    RoughPrice,
    Forbidding,
    ZeroCost,
    Tail(&'static str),
    Mesh(String),
    Floor,
    Ceiling,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoOptimum => f.write_str("no best policy is proved to exist"),
            Self::Imprecise => f.write_str("the optimum is enclosed to fewer than nine digits"),
            Self::Range(name) => write!(f, "`{name}` is a range, and Coq checks one model at a time"),
            Self::TooLong => write!(f, "a formula has more than {LARGEST_FORMULA} parts"),
            Self::SpecialFunction => f.write_str("Coq's Interval library has no erf, erfc, gamma or qnorm"),
            Self::Exponent(limit) => write!(f, "a whole exponent is past the limit of {limit}"),
            Self::Irrational(what) => write!(f, "{what} is not a rational number"),
            Self::Discontinuous(what) => {
                write!(f, "the form of the {what} does not show that it is continuous")
            }
            Self::Ordering => f.write_str(
                "the cost of an action is not a sum of terms in y alone, in z alone and in z - y alone",
            ),
            Self::RoughPrice => {
                f.write_str("a term of the cost of an action in y alone has a kink or a jump")
            }
            Self::Forbidding => f.write_str(
                "`inf` stands in a min or a max, or under a condition that is not linear in y and z",
            ),
            Self::ZeroCost => f.write_str("the optimum is zero, so it has no relative enclosure"),
            Self::Tail(end) => write!(f, "no power of the level bounds the solution near the {end} end"),
            Self::Mesh(level) => write!(f, "no polynomial follows the solution near the level {level}"),
            Self::Floor => f.write_str("no witness was found that bounds every policy"),
            Self::Ceiling => f.write_str("no witness was found that bounds the best policy"),
        }
    }
}

impl Found {
    fn of(report: &Report) -> Result<Self, Refusal> {
        let optimum = report.optimum().ok_or(Refusal::NoOptimum)?;
        let ends = |Enclosure(lo, hi): &Enclosure| decimal::parse(lo).zip(decimal::parse(hi));
        let [y, z, value, cycle] = [&optimum.y, &optimum.z, optimum.money(), &optimum.cycle_length]
            .map(|enclosure| ends(enclosure).ok_or(Refusal::Imprecise));
        let middle = |(lo, hi): (Rational, Rational)| (lo + hi) / 2u32;
        let value = value?;
        if Rational::from(&value.1 - &value.0) * 100_000_000u32 > *value.0.as_abs() {
            return Err(Refusal::Imprecise);
        }
        let all = report.findings.all_policies.as_ref();
        Ok(Self {
            y: middle(y?),
            z: middle(z?),
            value: middle(value),
            cycle_length: middle(cycle?).to_f64(),
            classes: [report.boundaries().left.class, report.boundaries().right.class],
            beats_all_policies: all.is_some_and(|all| all.best == Some(Best::Order)),
        })
    }
}

impl Report {
    /// A self-contained proof, for Coq and its Interval library, that the optimum's cost lies
    /// between two decimals that differ by at most a millionth of it.
    ///
    /// # Errors
    ///
    /// If there is no optimum, or the model is of a kind that the proof does not cover.
    pub fn to_coq(&self) -> Result<String, Error> {
        self.model().admit(Work::ExportToCoq)?;
        let statement = self.model().statement();
        let range = statement.parameters.iter().find(|(_, p)| matches!(p, Parameter::Range(..)));
        let found =
            range.map_or_else(|| Found::of(self), |(name, _)| Err(Refusal::Range(name.clone())));
        let text = found.and_then(|found| stack::with_room(|| export(statement, &found)));
        text.map_err(|refusal| {
            Error::new(format!("there is no Coq file for this model: {refusal}"))
        })
    }
}

/// The settings of one search for a witness.
#[derive(Clone, Copy)]
struct Attempt {
    with_lemma: bool,
    /// One leaves about half of the margin to the residual.
    slack: f64,
    /// Zero, or how far past z* the panels must go, in units of z* - y*. The further they go, the
    /// more steeply a line under the tariff may fall.
    reach: f64,
}

fn search(problem: &Problem, attempt: Attempt) -> Result<(Far, Floor, Ceiling), Refusal> {
    let mut far = tails::far_side(problem, 0.0, attempt)?;
    let mut ceiling = ceiling::find(problem, &far, attempt.slack)?;
    // No level line lies under a tariff that falls for ever, so the tail must offset a falling one.
    let beta = floor::multiplier(problem, &ceiling.psi);
    if problem.source.is_harvest && beta < 0.0 {
        far = tails::far_side(problem, 1.01 * beta, attempt)?;
        ceiling = ceiling::find(problem, &far, attempt.slack)?;
    }
    let floor = floor::find(problem, &far, attempt)?;
    Ok((far, floor, ceiling))
}

/// The text of a Coq file for the model.
fn export(statement: &Statement, found: &Found) -> Result<String, Refusal> {
    let problem = Problem::new(statement, found)?;
    let patiently = |with_lemma: bool| {
        let attempt = |slack, reach| search(&problem, Attempt { with_lemma, slack, reach }).ok();
        let refusal = match search(&problem, Attempt { with_lemma, slack: 1.0, reach: 0.0 }) {
            Err(refusal @ (Refusal::Floor | Refusal::Ceiling)) => refusal,
            outcome => return outcome,
        };
        let mut reaches = [2.0, 8.0, 32.0].into_iter().filter(|_| !problem.tariff.is_zero());
        attempt(1.0 / 16.0, 0.0)
            .or_else(|| reaches.find_map(|reach| attempt(0.5, reach)))
            .ok_or(refusal)
    };
    let (far, floor, ceiling) = match patiently(found.beats_all_policies) {
        Err(_) if found.beats_all_policies => patiently(false),
        outcome => outcome,
    }?;
    file::write(statement, found, &problem, &far, &floor, &ceiling)
}
