//! Everything that `derive` prints, before it is put in a notation.

use std::collections::BTreeSet;

use super::assemble::Assembler;
use super::assumptions::{Assumption, assumptions};
use super::band::{Forms, forms};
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

/// Those of `names` that have one value, with it.
fn values(model: &Model, names: &BTreeSet<String>) -> Vec<(String, Ast)> {
    let named = model.statement().parameters.iter().filter(|(name, _)| names.contains(name));
    let valued = named.filter_map(|(name, parameter)| match parameter {
        Parameter::Value(value) => Some((name.clone(), value.clone())),
        Parameter::Range(..) => None,
    });
    valued.collect()
}

impl Derived {
    pub fn new(
        model: &Model,
        options: &Options,
        engine: Option<&mut dyn Engine>,
    ) -> Result<Self, Fault> {
        let actual = Views::new(model.statement(), bind(model.statement(), &[])?.0, options)?;
        let rules = Rules::new(&actual.solved);
        let status = || match rules.exists(Form::ScaleDensity) {
            Check::Fails(..) => Status::Refuted,
            Check::Holds if !options.out_of_time() => Status::Proved,
            _ => Status::Undecided,
        };
        if let Some(band) = model.statement().band() {
            let Forms { entries, assumptions, symbols, pins } = forms(model, band, options)?;
            let (pins, status) = (values(model, &pins), status());
            return Ok(Self { entries, assumptions, pins, symbols, has_breaks: false, status });
        }
        let general = match engine {
            Some(engine) => Run::general(model, options, engine)?,
            None => Run::general(model, options, &mut Special)?,
        };
        let pinned = general.pinned(model, options);
        let last = pinned.as_ref().unwrap_or(&general);
        let (entries, symbols) = Assembler::new(model, &actual, &rules, &general, last).finish();
        let (pins, status) = (values(model, &last.pins), status());
        let has_breaks = actual.solved.costs.as_ref().is_some_and(|costs| {
            costs.ordering.finite.value.is_kinked() || !costs.ordering.infinite.is_literal_zero()
        });
        let assumptions = assumptions(model, &general, last, &[]);
        Ok(Self { entries, assumptions, pins, symbols, has_breaks, status })
    }
}
