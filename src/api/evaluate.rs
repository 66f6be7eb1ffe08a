//! The certified figures of one policy.

use std::fmt;

use serde_json::Value;

use super::Printed;
use super::policy::Kind;
use crate::kernel::case::Case;
use crate::kernel::policy::{Policy, Refusal, Task};
use crate::kernel::problem::Problem;
use crate::report::{evaluation, pretty};
use crate::{Enclosure, Error, Model, Options, Verdict, search, stack};

/// The long-run figures of one policy. `Display` gives what the command prints.
///
/// A figure is `None` where it is infinite, has no meaning for the policy, or was not enclosed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// That each figure lies in its enclosure, or why there are none.
    pub verdict: Verdict,
    /// The cost per unit time.
    pub cost: Option<Enclosure>,
    /// The part of the cost that comes from holding stock.
    pub holding_cost: Option<Enclosure>,
    /// The part that comes from orders.
    pub ordering_cost: Option<Enclosure>,
    /// The part that comes from reflection.
    pub reflection_cost: Option<Enclosure>,
    /// The cost less F*.
    pub gap: Option<Enclosure>,
    /// The mean time between orders.
    pub cycle_length: Option<Enclosure>,
    /// Orders per unit time.
    pub order_frequency: Option<Enclosure>,
    /// The stock added at the left end per unit time.
    pub reflection_rate: Option<Enclosure>,
    /// The mean level.
    pub mean: Option<Enclosure>,
    /// The chance that the level is below zero.
    pub backorder_probability: Option<Enclosure>,
    pub(crate) printed: Printed,
}

/// Encloses the long-run figures of one policy, for every value in the model's ranges.
///
/// ```
/// use stockproof::{Model, Options, Policy};
///
/// let model = Model::load("models/brownian.toml")?;
/// let figures = stockproof::evaluate(&model, &Policy::levels(-1, 5), &Options::new())?;
/// let time = figures.cycle_length.unwrap();
/// assert!(time.lo() <= 3.0 && 3.0 <= time.hi());
/// # Ok::<(), stockproof::Error>(())
/// ```
///
/// # Errors
///
/// If the model has no costs, or the process cannot follow the policy.
pub fn evaluate(
    model: &Model,
    policy: &crate::Policy,
    options: &Options,
) -> Result<Evaluation, Error> {
    options.check()?;
    stack::with_room(|| {
        let found = find(model, policy, options)?;
        Ok(Evaluation::new(found.verdict.clone(), &found.json(), |colour| found.text(colour)))
    })
}

fn find<'a>(
    model: &'a Model,
    asked: &crate::Policy,
    options: &Options,
) -> Result<evaluation::Evaluation<'a>, Error> {
    let (digits, options) = (options.digits, options.for_kernel(model));
    let problem =
        Problem::new(model, &[], &options).map_err(|fault| Error::new(fault.to_string()))?;
    model.require_costs()?;
    let policy = match (asked.read(model)?, asked.kind) {
        (_, Kind::JustInTime) => Policy::JustInTime,
        (Some(levels), kind) => {
            let [y, z] = levels
                .map(|level| problem.scope.constant(&level).map_err(|fault| asked.fault(fault)));
            let levels = [y?, z?];
            if kind == Kind::Delayed { Policy::Delayed(levels) } else { Policy::Standard(levels) }
        }
        (None, _) => return Err(asked.fault("name its two levels; `certify` encloses the best")),
    };
    let case = Case::new(&problem).ok_or_else(|| Error::new("the model has no [costs]"))?;
    let (verdict, figures) = match Task::new(&case, policy.clone(), true)
        .map(|task| search::policy::over_ranges(model, &task))
    {
        Ok(Some(figures)) => (figures.verdict(digits), Some(figures)),
        Ok(None) if options.out_of_time() => {
            (Verdict::undecided("time ran out; try a longer --timeout"), None)
        }
        Ok(None) => (
            Verdict::undecided(
                "zeta' and g0' could not be enclosed between these levels; try levels nearer the optimum, or narrower ranges",
            ),
            None,
        ),
        Err(Refusal::Invalid(reason)) => return Err(Error::new(reason)),
        Err(refusal) => (refusal.verdict(), None),
    };
    let optimum = figures.as_ref().and_then(|_| search::certify(model, &options).0.optimum);
    Ok(evaluation::Evaluation { model, policy, verdict, figures, optimum, digits })
}

impl Evaluation {
    /// The figures are those of the JSON report, digit for digit.
    fn new(verdict: Verdict, json: &Value, text: impl Fn(bool) -> String) -> Self {
        let figure = |key: &str| {
            let end = |index: usize| json["policy"][key][index].as_str().map(str::to_owned);
            Some(Enclosure(end(0)?, end(1)?))
        };
        Self {
            verdict,
            cost: figure("cost"),
            holding_cost: figure("holding_cost"),
            ordering_cost: figure("ordering_cost"),
            reflection_cost: figure("reflection_cost"),
            gap: figure("gap"),
            cycle_length: figure("cycle_length"),
            order_frequency: figure("order_frequency"),
            reflection_rate: figure("reflection_rate"),
            mean: figure("mean"),
            backorder_probability: figure("backorder_probability"),
            printed: Printed::new(pretty(json), text),
        }
    }

    /// The result as `--json` prints it.
    pub fn to_json(&self) -> String {
        self.printed.json.clone()
    }
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.printed.text(false))
    }
}
