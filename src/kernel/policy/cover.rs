//! A policy's figures for every value in a model's ranges. See `proofs/policies.md`.

use super::{Figures, Task};
use crate::kernel::case::Case;
use crate::kernel::family::{Region, halves, whole};
use crate::kernel::problem::Problem;
use crate::kernel::witness::Number;
use crate::model::Model;

/// Boxes that cover the ranges, each with the figures proved on it.
pub struct Cover<'a> {
    model: &'a Model,
    task: &'a Task<'a>,
    solve: fn(&Task) -> Option<Figures>,
    boxes: Vec<(Region, Option<Figures>)>,
}

impl<'a> Cover<'a> {
    /// One box. `task` is for the whole of it, and `solve` has a witness for a task judged.
    pub fn new(model: &'a Model, task: &'a Task<'a>, solve: fn(&Task) -> Option<Figures>) -> Self {
        Self { model, task, solve, boxes: vec![(whole(model).1, solve(task))] }
    }

    pub fn boxes(&self) -> &[(Region, Option<Figures>)] {
        &self.boxes
    }

    fn on(&self, region: &Region) -> Option<Figures> {
        let options = &self.task.case.problem.context.options;
        let problem = Problem::new(self.model, region, options).ok()?;
        let case = Case::new(&problem)?;
        (self.solve)(&Task::new(&case, self.task.policy.clone(), true).ok()?)
    }

    /// Replaces a box by its two sides. `None`, with nothing changed, unless the cut lies inside it.
    pub fn cut(&mut self, index: usize, parameter: usize, at: &Number) -> Option<()> {
        let sides = halves(&self.boxes.get(index)?.0, parameter, at)?;
        let solved = sides.map(|region| (self.on(&region), region));
        self.boxes.remove(index);
        self.boxes.extend(solved.map(|(figures, region)| (region, figures)));
        Some(())
    }

    /// What holds on every box.
    pub fn figures(&self) -> Option<Figures> {
        let all: Option<Vec<_>> = self.boxes.iter().map(|(_, found)| found.clone()).collect();
        all?.into_iter().reduce(Figures::join)
    }
}
