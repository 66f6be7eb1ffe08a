//! Gathers the rows of a sweep for its page.

use rug::Rational;

use crate::Sweep;
use crate::api::sweep::Cells;
use crate::api::values::Values;
use crate::report::html;
use crate::sketch::{Bins, Dimension, Sample, Spacing};

/// The places for scattered values, on a plot in one parameter and on a map of two.
const PLACES: [u64; 2] = [145, 25];

pub struct Plot<'a> {
    sweep: &'a Sweep,
    bins: Bins,
}

fn parameter(cells: &Cells) -> Option<&Values> {
    if let Cells::Parameter(values) = cells { Some(values) } else { None }
}

fn dimension(name: &str, values: &Values) -> Dimension {
    let (from, to, count, spacing) = match values {
        Values::Grid { from, to, count, log } => {
            let spacing = match log {
                false => Spacing::Even,
                true if *from > 0 => Spacing::Logarithmic,
                true => Spacing::Scattered(1),
            };
            (from.to_f64(), to.to_f64(), *count, spacing)
        }
        Values::List(values) => {
            let mut sorted: Vec<&Rational> = values.iter().collect();
            sorted.sort_unstable();
            sorted.dedup();
            let [from, to] = [sorted[0], sorted[sorted.len() - 1]].map(Rational::to_f64);
            (from, to, sorted.len() as u64, Spacing::Scattered(1))
        }
    };
    Dimension { name: name.to_owned(), from, to, count, spacing }
}

impl<'a> Plot<'a> {
    pub fn new(sweep: &'a Sweep) -> Self {
        let columns = sweep.columns.iter();
        let mut dimensions: Vec<Dimension> =
            columns.filter_map(|it| Some(dimension(&it.name, parameter(&it.cells)?))).collect();
        let is_map = dimensions.iter().filter(|dimension| dimension.count > 1).count() > 1;
        for dimension in &mut dimensions {
            if let Spacing::Scattered(places) = &mut dimension.spacing {
                *places = PLACES[usize::from(is_map)];
            }
        }
        Self { sweep, bins: Bins::new(dimensions, sweep.size()) }
    }

    /// Adds the sweep's point `index`.
    pub fn add(&mut self, index: u64, sample: Sample) {
        let columns = self.sweep.places(index);
        let columns = columns.filter_map(|(column, at)| Some((parameter(&column.cells)?, at)));
        let place = |((values, at), dimension): ((&Values, u64), &Dimension)| {
            let Dimension { from, to, spacing: Spacing::Scattered(places), .. } = *dimension else {
                return at;
            };
            let share = (values.at(at).to_f64() - from) / (to - from);
            (share.clamp(0.0, 1.0) * (places - 1) as f64).round() as u64
        };
        let places: Vec<u64> = columns.zip(&self.bins.dimensions).map(place).collect();
        self.bins.add(&places, sample);
    }

    pub fn page(&self) -> String {
        html::sweep::page(&self.sweep.model, &self.bins)
    }
}
