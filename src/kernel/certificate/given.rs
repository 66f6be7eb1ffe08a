//! A given band's figures, for every value in a model's ranges. See `proofs/given-bands.md`.

use serde::Serialize;

use super::evaluation::{Enclosed, Evaluated, Figure};
use super::facts::Facts;
use crate::kernel::band::best::is_tight;
use crate::kernel::band::given::{Activity, Figures, Given, Purpose, Refusal, Task, figures};
use crate::kernel::band::witness::Meshes;
use crate::kernel::basis::answer::BestBand;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::orientation::{Money, Orientation};
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::control::problem::Problem;
use crate::number::{Big, Interval};
use crate::statement::Statement;

/// What is known of one band. Each cost of a model with rewards is minus a reward.
pub type EvaluatedBand = Evaluated<Figures>;

/// What is stated of one band, beside the best.
#[derive(Clone, Debug, Serialize)]
pub struct BandFacts {
    pub policy: BandFigures,
    pub band: Option<BestBand<Enclosure>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct BandFigures {
    #[serde(flatten)]
    pub ruling: Ruling,
    #[serde(flatten)]
    pub money: Money<Figure>,
    pub start: Figure,
    pub gap_to_best: Figure,
    pub up_frequency: Figure,
    pub down_frequency: Figure,
    pub up_rate: Figure,
    pub down_rate: Figure,
}

impl Enclosed for Figures {
    fn hull(self, other: Self) -> Self {
        let both = |a: &Option<Interval<Big>>, b: &Option<Interval<Big>>| {
            Some(a.as_ref()?.hull(b.as_ref()?))
        };
        let activity = |side: usize| {
            let (a, b) = (self.activities[side].as_ref()?, other.activities[side].as_ref()?);
            Some(Activity {
                frequency: both(&a.frequency, &b.frequency),
                rate: a.rate.hull(&b.rate),
            })
        };
        let (cost, start) = (self.cost.hull(&other.cost), both(&self.start, &other.start));
        Self { cost, start, activities: [0, 1].map(activity) }
    }

    fn is_narrow(&self, digits: u32) -> bool {
        let rates = self.activities.iter().flatten().map(|activity| &activity.rate);
        rates.chain([&self.cost]).all(|figure| is_tight(figure, digits))
    }
}

impl EvaluatedBand {
    /// The band on one box. `facts` are those of the model, for all values in its ranges.
    pub fn on_box(
        statement: &Statement,
        given: &Given,
        facts: &Facts,
        part: &[Interval<Big>],
        options: &Options,
        propose: impl FnMut(&Task, Purpose) -> Result<Meshes, Reason>,
    ) -> Self {
        let start = facts.best_band().and_then(|best| best.start.as_ref());
        let found = match (statement.band(), Problem::new(statement, part, options)) {
            (Some(band), Ok(problem)) => figures(&problem, band, given, start, propose),
            _ => Err(Refusal::Open(options.unshown(Clause::ModelIsReadable, Cause::Ranges))),
        };
        let refused = |ruling, is_invalid| Self { ruling, figures: None, is_invalid };
        match found {
            Ok(figures) => Self::enclosed(figures, options.digits),
            Err(Refusal::Invalid(reason)) => refused(Ruling::not_applicable(reason), true),
            Err(Refusal::Open(reason)) => refused(Ruling::undecided(reason), false),
        }
    }

    /// The figures as decimals, with the gap to the best policy of `facts`.
    pub fn shown(&self, statement: &Statement, facts: &Facts, digits: u32) -> BandFacts {
        let orientation = Orientation::of(&statement.kind);
        let show = |figure: &dyn Fn(&Figures) -> _| self.figure(digits, figure);
        let is_named = statement.band().is_some_and(|band| band.start.is_some())
            || facts.best_band().is_some_and(|best| best.start.is_some());
        let gap = |figures: &Figures| {
            // Two discounted totals are compared only if they are counted from one level.
            (figures.start.is_none() || is_named).then_some(())?;
            Some(figures.cost.sub(&orientation.amount(facts.best_amount()?)))
        };
        let [up_frequency, down_frequency] =
            [0, 1].map(|side| show(&|all| all.activities[side].as_ref()?.frequency.clone()));
        let [up_rate, down_rate] =
            [0, 1].map(|side| show(&|all| Some(all.activities[side].as_ref()?.rate.clone())));
        let policy = BandFigures {
            ruling: self.ruling.clone(),
            money: orientation.money(show(&|figures| Some(orientation.amount(&figures.cost)))),
            start: show(&|figures| figures.start.clone()),
            gap_to_best: show(&gap),
            up_frequency,
            down_frequency,
            up_rate,
            down_rate,
        };
        BandFacts { policy, band: facts.clone().shown().best_band().cloned() }
    }
}
