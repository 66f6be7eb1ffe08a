//! Condition 3.8 and the QVI, from the signs of A G + c0 below y*. See `proofs/coq/Qvi.v`.

use rug::Rational;

use super::Refusal;
use super::domain::Domain;
use super::formula::{Formula, Q};
use super::problem::Problem;
use super::rim::Rim;
use super::size::{Cell, Size};
use super::verdict::agreeing;

const CONTEXT: &str = "m the_witness the_box _ _ _ _ _ reading checked boxed";

pub struct Qvi<'a> {
    problem: &'a Problem,
    rim: &'a Rim,
    /// A G + c0 below y*.
    rate: Formula,
    /// The levels that may lie below y*.
    maybe_below: Domain,
}

fn proved(theorem: &str, argument: &str) -> String {
    format!("refine (Qvi.{theorem} {CONTEXT} {argument} _); run.")
}

fn refuted(claim: &str, arguments: &str) -> String {
    format!(
        "refine (Qvi.fails_somewhere stated _ _ _ _ (Qvi.{claim} stated) attained\n      \
         (Qvi.{claim}_refuted {CONTEXT} {arguments} _)); run."
    )
}

impl<'a> Qvi<'a> {
    pub fn new(problem: &'a Problem, rim: &'a Rim) -> Result<Self, Refusal> {
        let slope = -&problem.price.derivative();
        let smooth = [&problem.price, &slope, &problem.setup];
        if !smooth.iter().all(|f| problem.domain.is_regular(f, true)) {
            return Err(Refusal::Unshown(
                "the form of the ordering cost does not show that it is smooth",
            ));
        }
        let [maybe_below, _] = problem.domain.cut(&rim.y[1]);
        Ok(Self {
            problem,
            rim,
            rate: problem.generator(&slope, &problem.coefficients.holding),
            maybe_below,
        })
    }

    /// Rising levels that are surely below y*, each with A G + c0 there.
    fn samples(&self) -> Vec<(Rational, Size)> {
        let [surely_below, _] = self.problem.domain.cut(&self.rim.y[0]);
        let mut levels: Vec<Rational> = surely_below.samples().collect();
        levels.sort();
        levels.into_iter().map(|x| (x.clone(), Cell::point(&x).size(&self.rate))).collect()
    }

    fn is_falling(&self) -> bool {
        self.maybe_below.is_rising(&-&self.rate)
    }

    /// Whether A G + c0 stays clear of a level, on the side of `sign`, up to the top of the box.
    fn is_clear_of(&self, level: &Rational, sign: i32) -> bool {
        let (gap, top) =
            ((&self.rate - &Formula::number(level)).times(&sign.into()), &self.rim.y[1]);
        Cell::point(top).is_positive(&gap)
            && self.maybe_below.everywhere(&|cell| cell.is_positive(&gap))
    }

    /// Whether the second-order condition rules out a minimiser with y inside the domain.
    fn starts_at_a(&self) -> bool {
        self.rim.is_at_end && self.is_clear_of(&self.problem.lower, -1)
    }

    pub fn condition_3_8(&self, holds: bool) -> Result<String, Refusal> {
        let find = |holds| match holds {
            true if self.starts_at_a() => Some(proved("monotone_correct", "true")),
            true => self.is_falling().then(|| proved("monotone_correct", "false")),
            false => {
                self.samples().windows(2).find(|pair| pair[0].1.hi < pair[1].1.lo).map(|pair| {
                    refuted("monotone", &format!("{} {}", Q(&pair[0].0), Q(&pair[1].0)))
                })
            }
        };
        agreeing(holds, find, "the slope of A G + c0 below y* was not settled")
    }

    fn route(&self) -> Option<&'static str> {
        self.problem.domain.is_nonnegative(&self.problem.setup).then_some(())?;
        if self.starts_at_a() {
            Some("Qvi.AtEnd")
        } else if self.is_falling() {
            Some("Qvi.Falling")
        } else {
            self.is_clear_of(&self.problem.upper, 1).then_some("Qvi.Above")
        }
    }

    pub fn system(&self, holds: bool) -> Result<String, Refusal> {
        let lower = self.problem.lower.to_f64();
        let is_short = |(_, rate): &(Rational, Size)| rate.hi < lower - 1e-12 * lower.abs();
        let find = |holds| match holds {
            true => self.route().map(|route| proved("system_correct", route)),
            false => (self.samples().into_iter().find(is_short))
                .map(|(level, _)| refuted("system", &Q(&level).to_string())),
        };
        agreeing(holds, find, "the sign of A G + c0 - F* below y* was not settled")
    }
}
