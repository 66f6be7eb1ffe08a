//! Writes a proof of the verdicts and of the optimum's cost that Coq checks by itself. `docs/coq.md` describes it.
//!
//! Nothing here is trusted. The exporter looks for a witness in doubles, and rehearses Coq's
//! checks so that it can refuse a model rather than write a file that fails.

mod band;
mod branches;
mod ceiling;
mod coefficients;
mod cost;
mod costs;
mod domain;
mod ends;
mod file;
mod floor;
mod formula;
mod limits;
mod linear;
mod march;
mod panel;
mod phrases;
mod problem;
mod qvi;
mod rates;
mod rim;
mod size;
mod size_lines;
mod spelling;
mod spline;
mod split;
mod sweep;
mod tails;
#[cfg(test)]
mod tests;
mod verdict;

use std::fmt;

use rug::Rational;

use crate::expr::{Deadline, Side};
use crate::model::Work;
use crate::number::decimal;
use crate::report::findings::Best;
use crate::statement::{Ast, Parameter, Statement};
use crate::{Class, Condition, Enclosure, Error, Report, stack};
use ceiling::Ceiling;
use cost::Cost;
use ends::Diffusion;
use file::Contents;
use floor::Floor;
use phrases::Part;
use problem::{MARGIN, Problem, with_pair};
use qvi::Qvi;
use rim::Rim;
use spelling::Speller;
use split::Guarded;
use tails::Far;
use verdict::{Verdicts, decided};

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

/// Why the cost or a verdict is not exported.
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
    Rough(&'static str),
    Ordering,
    RoughPrice,
    Forbidding,
    ZeroCost,
    Tail(&'static str),
    Mesh(String),
    Floor,
    Ceiling,
    Timeout,
    Unshown(&'static str),
    /// The exporter has a witness against the report.
    Opposite,
}

impl Refusal {
    /// A search that is cut short fails like any other.
    fn by(self, deadline: &Deadline) -> Self {
        use Refusal::{Ceiling, Floor, Mesh, NoOptimum, Tail, Unshown};
        let is_search =
            matches!(self, Tail(_) | Mesh(_) | Floor | Ceiling | Unshown(_) | NoOptimum);
        if is_search && deadline.passed() { Self::Timeout } else { self }
    }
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
            Self::Rough(what) => {
                write!(f, "the form of the {what} does not show that it is continuous but for jumps that linear tests place")
            }
            Self::Ordering => f.write_str(
                "the cost of an action is not a sum of terms in y alone, in z alone and in z - y alone",
            ),
            Self::RoughPrice => {
                f.write_str("a term of the cost of an action in y alone has a jump, or a kink that no linear test places")
            }
            Self::Forbidding => f.write_str(
                "`inf` stands in a min or a max, or under a condition that is not linear in y and z",
            ),
            Self::ZeroCost => f.write_str("the optimum is zero, so it has no relative enclosure"),
            Self::Tail(end) => write!(f, "no power or exponential of the level bounds the solution near the {end} end"),
            Self::Mesh(level) => write!(f, "no polynomial follows the solution near the level {level}"),
            Self::Floor => f.write_str("no witness was found that bounds every policy"),
            Self::Ceiling => f.write_str("no witness was found that bounds the best policy"),
            Self::Timeout => f.write_str("time ran out"),
            Self::Unshown(cause) => f.write_str(cause),
            Self::Opposite => f.write_str("the exporter finds the opposite of the report; one of them is at fault, so please report this model"),
        }
    }
}

fn ends(Enclosure(lo, hi): &Enclosure) -> Result<[Rational; 2], Refusal> {
    decimal::parse(lo).zip(decimal::parse(hi)).map(Into::into).ok_or(Refusal::Imprecise)
}

fn middle(enclosure: &Enclosure) -> Result<Rational, Refusal> {
    ends(enclosure).map(|[lo, hi]| (lo + hi) / 2u32)
}

/// The middle of an enclosure that has nine digits.
fn sharp(enclosure: &Enclosure) -> Result<Rational, Refusal> {
    let [lo, hi] = ends(enclosure)?;
    let is_sharp = (hi - &lo) * 100_000_000u32 <= lo.abs();
    if is_sharp { middle(enclosure) } else { Err(Refusal::Imprecise) }
}

impl Found {
    fn of(report: &Report) -> Result<Self, Refusal> {
        let optimum = report.optimum().ok_or(Refusal::NoOptimum)?;
        let all = report.findings.all_policies.as_ref();
        Ok(Self {
            y: middle(&optimum.y)?,
            z: middle(&optimum.z)?,
            value: sharp(optimum.money())?,
            cycle_length: middle(&optimum.cycle_length)?.to_f64(),
            classes: [report.boundaries().left.class, report.boundaries().right.class],
            beats_all_policies: all.is_some_and(|all| all.best == Some(Best::Order)),
        })
    }
}

/// A file for Coq, with what it lacks.
pub struct Export {
    pub text: String,
    /// A sentence on each verdict that the file leaves out.
    pub notes: Vec<String>,
    /// An error, unless the file proves the optimum's cost.
    pub cost: Result<(), Error>,
}

fn no_file(refusal: &Refusal) -> Error {
    Error::new(format!("there is no Coq file for this model: {refusal}"))
}

fn left_out(name: &str, refusal: &Refusal) -> String {
    format!("{name} is not exported to Coq: {refusal}")
}

fn require_short_formulas(statement: &Statement) -> Result<(), Refusal> {
    let is_long =
        statement.formulas().iter().any(|(_, ast, _)| ast.nodes().count() > LARGEST_FORMULA);
    if is_long { Err(Refusal::TooLong) } else { Ok(()) }
}

impl Report {
    /// A self-contained proof, for Coq and its Interval library, that the optimum's cost lies
    /// between two decimals that differ by at most a millionth of it. It also proves the boundary
    /// classes and the verdicts. A comment in it names each one that it leaves out.
    ///
    /// # Errors
    ///
    /// If there is no optimum, or the model is of a kind that the proof does not cover.
    pub fn to_coq(&self) -> Result<String, Error> {
        let Export { text, cost, .. } = self.export_to_coq(&Deadline::default())?;
        cost.map(|()| text)
    }

    /// As much of that proof as is found by the deadline, with or without the cost.
    pub(crate) fn export_to_coq(&self, deadline: &Deadline) -> Result<Export, Error> {
        self.model().admit(Work::ExportToCoq)?;
        let parameters = &self.model().statement().parameters;
        if let Some((name, _)) = parameters.iter().find(|(_, p)| matches!(p, Parameter::Range(..)))
        {
            return Err(no_file(&Refusal::Range(name.clone())));
        }
        stack::with_room(|| export(self, deadline)).map_err(|refusal| no_file(&refusal))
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

/// A witness for the optimum's cost.
fn cost<'a>(report: &'a Report, deadline: &Deadline) -> Result<Cost<'a>, Refusal> {
    let (statement, found) = (report.model().statement(), Found::of(report)?);
    let problem = Problem::new(statement, &found, deadline)?;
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
    Ok(Cost { statement, found, problem, far, floor, ceiling })
}

/// A box that holds every minimiser.
fn rim(cost: &Cost) -> Result<Rim, Refusal> {
    if cost.problem.source.is_harvest {
        return Err(Refusal::Unshown("for a harvest, only the reward and the ends are stated"));
    }
    let mut raised = Problem::new(cost.statement, &cost.found, &cost.problem.deadline)?;
    raised.lower = &raised.upper + domain::short(MARGIN / 16.0 * raised.scale);
    rim::find(&raised, &cost.far)
}

/// The ordering cost, with each forbidden order priced at 1 in its penalties.
fn ordering(statement: &Statement) -> Result<Guarded, Refusal> {
    let (constants, _) = Speller::new(&statement.parameters, "")?;
    let cost = &statement.costs().ok_or(Refusal::NoOptimum)?.ordering;
    let spellers = [&with_pair(&constants, false), &constants];
    let guarded = Guarded::of(cost, &Ast::from(1), spellers)?.ok_or(Refusal::Forbidding)?;
    spellers[0].spell(&guarded.finite).map(|_| guarded)
}

fn part<T>(outcome: &Result<T, Refusal>) -> Result<&T, Refusal> {
    outcome.as_ref().map_err(Refusal::clone)
}

fn export(report: &Report, deadline: &Deadline) -> Result<Export, Refusal> {
    let (statement, ends) = (report.model().statement(), report.facts.ends);
    let (mut verdicts, is) = (Verdicts::default(), |condition| decided(report, condition));
    let in_time = |refusal: Refusal| refusal.by(deadline);

    let diffusion = Diffusion::new(statement, ends.map(|end| end.integrals), deadline);
    for (side, name) in [(Side::Left, "left_end"), (Side::Right, "right_end")] {
        let is_decided = ends[side as usize].class != Class::Undecided;
        let proof = |_| part(&diffusion)?.end(side).map(|[_, proof]| proof).map_err(in_time);
        verdicts.add(name, is_decided.then_some(true), proof);
    }
    let ordering = ordering(statement);
    verdicts.add("condition_2_1", is(Condition::Diffusion), |holds| {
        part(&diffusion)?.condition_2_1(holds).map_err(in_time)
    });
    if let Some(stated) = statement.costs() {
        verdicts.add("condition_2_3a", is(Condition::Holding), |holds| {
            costs::condition_2_3a(part(&diffusion)?, &stated.holding, holds).map_err(in_time)
        });
        verdicts.add("condition_2_3b", is(Condition::Ordering), |holds| {
            let (diffusion, cost) = (part(&diffusion)?, part(&ordering)?);
            costs::Ordering { statement, diffusion, cost }.condition_2_3b(holds).map_err(in_time)
        });
    }
    let diffusion = diffusion.ok().filter(|_| !verdicts.claims.is_empty());

    let (cost, rim) = match statement.band() {
        Some(band) => {
            let cause = Refusal::Unshown("only a floor and a ceiling on the least cost are stated");
            verdicts.add("qvi", is(Condition::Qvi), |_| Err(cause));
            (band::part(report, band, deadline).map_err(in_time), None)
        }
        None => best_pair(report, deadline, &mut verdicts),
    };
    if let (Err(refusal), None) = (&cost, &diffusion) {
        return Err(refusal.clone());
    }
    let notes = verdicts.omitted.iter().map(|(name, refusal)| left_out(name, refusal)).collect();
    let the_cost = "the optimum's cost";
    verdicts.omitted.extend(part(&cost).err().map(|refusal| (the_cost, refusal)));
    let outcome = part(&cost).map(drop).map_err(|refusal| Error::new(left_out(the_cost, &refusal)));
    let contents = Contents {
        statement,
        cost: cost.ok(),
        diffusion: diffusion.as_ref(),
        ordering: ordering.as_ref().ok(),
        rim: rim.as_ref(),
        classes: ends.map(|end| end.class.key()),
        verdicts: &verdicts,
    };
    Ok(Export { text: contents.write()?, notes, cost: outcome })
}

/// The cost of the best pair of levels, and the box that holds it. Adds the verdicts that rest on them.
fn best_pair(
    report: &Report,
    deadline: &Deadline,
    verdicts: &mut Verdicts,
) -> (Result<Part, Refusal>, Option<Rim>) {
    let (is, in_time) =
        (|condition| decided(report, condition), |refusal: Refusal| refusal.by(deadline));
    let cost = cost(report, deadline).map_err(in_time);
    let rim = part(&cost).and_then(|cost| rim(cost).map_err(in_time));
    verdicts.add("minimiser", is(Condition::Minimiser), |holds| match holds {
        true => part(&rim).map(|_| "exact attained.".into()),
        false => {
            Err(Refusal::Unshown("the library has no rule for an infimum that is not attained"))
        }
    });
    let rim =
        rim.and_then(|rim| verdicts.has("minimiser").then_some(rim).ok_or(Refusal::NoOptimum));
    let qvi = part(&cost).and_then(|cost| Qvi::new(&cost.problem, part(&rim)?));
    verdicts
        .add("condition_3_8", is(Condition::Monotone), |holds| part(&qvi)?.condition_3_8(holds));
    verdicts.add("qvi", is(Condition::Qvi), |holds| part(&qvi)?.system(holds));
    let no_rule = Refusal::Unshown("the library has no rule for it");
    verdicts.add("unique", is(Condition::Unique), |_| Err(no_rule.clone()));
    if report.findings.all_policies.as_ref().is_some_and(|all| all.best.is_some()) {
        let cause = match &cost {
            Ok(cost) if cost.floor.top.is_some() => None,
            Ok(cost) if cost.found.beats_all_policies => Some(in_time(Refusal::Floor)),
            _ => Some(Refusal::Unshown(
                "it is stated only with the cost, and where ordering is best",
            )),
        };
        verdicts.omitted.extend(cause.map(|cause| ("all_policies", cause)));
    }
    let rim = rim.ok();
    (part(&cost).and_then(|cost| cost.part(rim.as_ref())), rim)
}
