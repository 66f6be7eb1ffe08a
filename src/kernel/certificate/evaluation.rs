//! One policy's figures, for every value in a model's ranges. See `proofs/policies.md`.

use serde::Serialize;

use super::facts::{Facts, Optimum};
use super::family::Cover;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::control::case::Case;
use crate::kernel::control::mirror::to_solve;
use crate::kernel::control::policy::figures::Figures;
use crate::kernel::control::policy::task::{Policy, Refusal, Task};
use crate::number::{Big, Interval, decimal, with_precision};
use crate::statement::{Ast, Statement};

/// What is known of one policy, or with other figures of one band. For a harvest the levels are its own,
/// and each cost is minus a reward.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluated<F = Figures> {
    /// Proved exactly when there are figures.
    pub ruling: Ruling,
    pub figures: Option<F>,
    /// Whether the process certainly cannot follow the policy.
    pub is_invalid: bool,
}

/// The enclosures of a policy's figures on a box of parameters.
pub trait Enclosed: Clone {
    fn hull(self, other: Self) -> Self;
    fn is_narrow(&self, digits: u32) -> bool;
}

impl Enclosed for Figures {
    fn hull(self, other: Self) -> Self {
        self.join(other)
    }

    fn is_narrow(&self, digits: u32) -> bool {
        self.relative_width() <= decimal::tolerance(digits)
    }
}

/// What is stated of one policy, beside the optimum.
#[derive(Clone, Debug, Serialize)]
pub struct PolicyFacts {
    pub policy: PolicyFigures,
    pub optimum: Option<Optimum<Enclosure>>,
}

/// `None` where it is infinite, has no meaning, or was not enclosed.
pub type Figure = Option<Enclosure>;

#[derive(Clone, Debug, Serialize)]
pub struct PolicyFigures {
    #[serde(flatten)]
    pub ruling: Ruling,
    #[serde(flatten)]
    pub payments: Payments,
    pub reflection_cost: Figure,
    /// How far it falls behind the best pair, and behind the best of all policies.
    pub gap: Figure,
    pub gap_to_best: Figure,
    pub cycle_length: Figure,
    #[serde(flatten)]
    pub frequency: Frequency,
    pub reflection_rate: Figure,
    pub mean: Figure,
    pub backorder_probability: Figure,
    pub density: Density,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Payments {
    Costs { cost: Figure, holding_cost: Figure, ordering_cost: Figure },
    Rewards { reward: Figure, running_reward: Figure, harvest_reward: Figure },
}

#[derive(Clone, Debug, Serialize)]
pub enum Frequency {
    #[serde(rename = "order_frequency")]
    Orders(Figure),
    #[serde(rename = "harvest_frequency")]
    Harvests(Figure),
}

#[derive(Clone, Debug, Serialize)]
pub struct Density {
    pub points: Vec<Point>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Point {
    pub x: String,
    pub value: Enclosure,
}

impl Evaluated {
    /// The figures as decimals, with the gaps to the best policies of `facts`.
    pub fn shown(&self, facts: &Facts, orientation: Orientation, digits: u32) -> PolicyFacts {
        let figures = self.figures.as_ref();
        let show = |figure: &dyn Fn(&Figures) -> _| self.figure(digits, figure);
        let gap = |best: Option<&Interval<Big>>| {
            show(&|figures| Some(figures.cost.sub(&orientation.amount(best?))))
        };
        let total = show(&|figures| Some(orientation.amount(&figures.cost)));
        let running = show(&|figures| Some(orientation.amount(&figures.holding)));
        let moves = show(&|figures| Some(orientation.amount(&figures.ordering)));
        let frequency = show(&|figures| {
            figures.cycle_length.as_ref().map_or(Some(Interval::zero()), Interval::recip)
        });
        let (payments, frequency) = match orientation.is_reward() {
            false => (
                Payments::Costs { cost: total, holding_cost: running, ordering_cost: moves },
                Frequency::Orders(frequency),
            ),
            true => (
                Payments::Rewards { reward: total, running_reward: running, harvest_reward: moves },
                Frequency::Harvests(frequency),
            ),
        };
        let points = figures.iter().flat_map(|figures| &figures.density).map(|(x, value)| Point {
            x: decimal::exact(x),
            value: Enclosure::showing(value, digits),
        });
        let policy = PolicyFigures {
            ruling: self.ruling.clone(),
            payments,
            reflection_cost: show(&|figures| Some(figures.reflecting.clone())),
            gap: gap(facts.optimum.as_ref().map(|optimum| optimum.money.amount())),
            gap_to_best: gap(facts.best_amount()),
            cycle_length: show(&|figures| figures.cycle_length.clone()),
            frequency,
            reflection_rate: show(&|figures| figures.reflection_rate.clone()),
            mean: show(&|figures| figures.mean.clone()),
            backorder_probability: show(&|figures| figures.backorder_probability.clone()),
            density: Density { points: points.collect() },
        };
        PolicyFacts { policy, optimum: facts.clone().shown().optimum }
    }

    fn refused(refusal: Refusal) -> Self {
        Self {
            is_invalid: matches!(refusal, Refusal::Invalid(_)),
            ruling: refusal.ruling(),
            figures: None,
        }
    }

    /// In the model's own levels.
    fn turned(mut self, orientation: Orientation) -> Self {
        if let Some(figures) = &mut self.figures {
            figures.mean = figures.mean.as_ref().map(|mean| orientation.levels(mean));
            figures.density.iter_mut().for_each(|(x, _)| *x = orientation.level(x.clone()));
            if orientation.is_mirrored() {
                figures.density.reverse();
            }
        }
        Self { ruling: self.ruling.turned(orientation), ..self }
    }

    /// The policy on one box. `figures` has a witness for the task enclosed by the kernel.
    pub fn on_box(
        statement: &Statement,
        policy: &Policy<Ast>,
        part: &[Interval<Big>],
        options: &Options,
        figures: impl FnOnce(&Task) -> Option<Figures>,
    ) -> Self {
        let open = |clause, cause| {
            Self::refused(Refusal::Unsettled(Ruling::undecided(options.unshown(clause, cause))))
        };
        let Ok(problem) = to_solve(statement, part, options) else {
            return open(Clause::ModelIsReadable, Cause::Ranges);
        };
        let Some(case) = Case::new(&problem) else {
            return Self::refused(Refusal::Invalid(Reason::fails(Clause::HasCosts)));
        };
        let orientation = problem.orientation;
        let level =
            |level: &Ast| problem.scope.constant(level).map(|level| orientation.level(level));
        let evaluated = match policy.try_map(level).map(|policy| Task::new(&case, policy)) {
            Err(_) => open(Clause::FormulaIsReadable, Cause::Ranges),
            Ok(Err(refusal)) => Self::refused(refusal),
            Ok(Ok(task)) => match figures(&task.detailed()) {
                Some(figures) => Self::enclosed(figures, options.digits),
                None => open(Clause::FiguresAreEnclosed, Cause::NoRule),
            },
        };
        evaluated.turned(orientation)
    }
}

impl<F: Enclosed> Evaluated<F> {
    /// Something that follows from the figures, as decimals.
    pub(super) fn figure(&self, digits: u32, of: &dyn Fn(&F) -> Option<Interval<Big>>) -> Figure {
        let range = with_precision(64 + 4 * digits, || of(self.figures.as_ref()?))?;
        Some(Enclosure::showing(&range, digits))
    }

    pub(super) fn enclosed(figures: F, digits: u32) -> Self {
        let is_narrow = figures.is_narrow(digits);
        let clause =
            if is_narrow { Clause::FiguresAreEnclosed } else { Clause::FiguresAreEnclosedWidely };
        Self {
            ruling: Ruling::proved(Reason::holds(clause)),
            figures: Some(figures),
            is_invalid: false,
        }
    }

    /// What holds on every box of a cover.
    pub fn joined(cover: &Cover<Self>, digits: u32) -> Option<Self> {
        if let Some(figures) = cover.everywhere(|on_box| on_box.figures.clone()) {
            return Some(Self::enclosed(figures.into_iter().reduce(F::hull)?, digits));
        }
        // A policy that cannot be followed for some values is invalid, whatever else is open.
        let invalid = cover.boxes.iter().position(|(_, on_box)| on_box.is_invalid);
        let boxes = invalid.map_or(cover.boxes, |index| &cover.boxes[index..=index]);
        let ruling =
            Cover { names: cover.names, boxes }.ruling(|on_box| Some(on_box.ruling.clone()))?;
        Some(Self { ruling, figures: None, is_invalid: invalid.is_some() })
    }
}
