//! Everything that `derive` prints, before it is put in a notation.

use super::assemble::Assembler;
use super::assumptions::{Assumption, assumptions};
use super::entry::Entry;
use super::mirror::Views;
use super::propose::Engine;
use super::search::Run;
use super::special::Special;
use super::symbols::Symbols;
use crate::expr::Fault;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::ruling::{Check, Status};
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::forms::functions::Rules;
use crate::kernel::control::problem::bind;
use crate::model::{Model, Parameter};
use crate::syntax::Ast;

pub struct Derived {
    pub entries: Vec<Entry>,
    pub assumptions: Vec<Assumption>,
    /// The parameters that some entries need at their values, with those values.
    pub pins: Vec<(String, Ast)>,
    pub symbols: Symbols,
    /// Whether the cost of an order, or the reward of a harvest, has a break or forbids some.
    pub has_breaks: bool,
    /// `Refuted` if the process is undefined, and `Undecided` if that is open or time ran out.
    pub status: Status,
}

impl Derived {
    pub fn new(
        model: &Model,
        options: &Options,
        engine: Option<&mut dyn Engine>,
    ) -> Result<Self, Fault> {
        let general = match engine {
            Some(engine) => Run::general(model, options, engine)?,
            None => Run::general(model, options, &mut Special)?,
        };
        let pinned = general.pinned(model, options);
        let actual = Views::new(model.statement(), bind(model.statement(), &[])?.0, options)?;
        let (rules, last) = (Rules::new(&actual.solved), pinned.as_ref().unwrap_or(&general));
        let (entries, symbols) = Assembler::new(model, &actual, &rules, &general, last).finish();
        let pins =
            model.statement().parameters.iter().filter_map(|(name, parameter)| match parameter {
                Parameter::Value(value) if last.pins.contains(name) => {
                    Some((name.clone(), value.clone()))
                }
                _ => None,
            });
        let status = match rules.exists(Form::ScaleDensity) {
            Check::Fails(..) => Status::Refuted,
            Check::Holds if !options.out_of_time() => Status::Proved,
            _ => Status::Undecided,
        };
        let has_breaks = actual.solved.costs.as_ref().is_some_and(|costs| {
            costs.ordering.finite.value.is_kinked() || !costs.ordering.infinite.is_literal_zero()
        });
        let assumptions = assumptions(model, &general, last);
        Ok(Self { entries, assumptions, pins: pins.collect(), symbols, has_breaks, status })
    }
}
