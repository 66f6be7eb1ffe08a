//! One policy's figures, for every value in a model's ranges. See `proofs/policies.md`.

use super::facts::mirror;
use super::family::Cover;
use crate::expr::Fault;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::control::case::Case;
use crate::kernel::control::mirror::to_solve;
use crate::kernel::control::policy::figures::Figures;
use crate::kernel::control::policy::task::{Policy, Refusal, Task};
use crate::number::{Big, Interval, decimal};
use crate::statement::{Ast, Statement};

/// What is known of one policy. For a harvest the levels are its own, and each cost is minus a reward.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluated {
    /// Proved exactly when there are figures.
    pub ruling: Ruling,
    pub figures: Option<Figures>,
    /// Whether the process certainly cannot follow the policy.
    pub is_invalid: bool,
}

impl Evaluated {
    fn refused(refusal: Refusal) -> Self {
        Self {
            is_invalid: matches!(refusal, Refusal::Invalid(_)),
            ruling: refusal.ruling(),
            figures: None,
        }
    }

    fn enclosed(figures: Figures, digits: u32) -> Self {
        let is_narrow = figures.relative_width() <= decimal::tolerance(digits);
        let clause =
            if is_narrow { Clause::FiguresAreEnclosed } else { Clause::FiguresAreEnclosedWidely };
        Self {
            ruling: Ruling::proved(Reason::holds(clause)),
            figures: Some(figures),
            is_invalid: false,
        }
    }

    /// From the mirror image to the harvest.
    fn mirrored(mut self) -> Self {
        mirror(&mut self.ruling.reason);
        if let Some(figures) = &mut self.figures {
            figures.mean = figures.mean.as_ref().map(Interval::neg);
            figures.density =
                figures.density.drain(..).rev().map(|(level, value)| (-level, value)).collect();
        }
        self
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
        let level = |formula: &Ast| {
            let level = problem.scope.constant(formula)?;
            Ok::<_, Fault>(if problem.is_mirrored { -level } else { level })
        };
        let evaluated = match policy.try_map(level).map(|policy| Task::new(&case, policy)) {
            Err(_) => open(Clause::FormulaIsReadable, Cause::Ranges),
            Ok(Err(refusal)) => Self::refused(refusal),
            Ok(Ok(task)) => match figures(&task.detailed()) {
                Some(figures) => Self::enclosed(figures, options.digits),
                None => open(Clause::FiguresAreEnclosed, Cause::NoRule),
            },
        };
        if problem.is_mirrored { evaluated.mirrored() } else { evaluated }
    }

    /// What holds on every box of a cover.
    pub fn joined(cover: &Cover<Self>, digits: u32) -> Option<Self> {
        if let Some(figures) = cover.everywhere(|own| own.figures.clone()) {
            return Some(Self::enclosed(figures.into_iter().reduce(Figures::join)?, digits));
        }
        // A policy that cannot be followed for some values is invalid, whatever else is open.
        let invalid = cover.boxes.iter().position(|(_, own)| own.is_invalid);
        let boxes = invalid.map_or(cover.boxes, |index| &cover.boxes[index..=index]);
        let ruling = Cover { names: cover.names, boxes }.ruling(|own| Some(own.ruling.clone()))?;
        Some(Self { ruling, figures: None, is_invalid: invalid.is_some() })
    }
}
