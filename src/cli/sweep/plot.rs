//! Gathers the rows of a sweep for its page.

use super::plain::Line;
use super::table::Found;
use crate::Sweep;
use crate::api::sweep::{Cell, Cells, Column};
use crate::api::values::Values;
use crate::report::html;
use crate::report::sketch::{Bins, Dimension, Spacing};

/// The places for scattered values, on a plot in one parameter and on a map of two.
const PLACES: [u64; 2] = [145, 25];
/// The most rows that a page lists.
const LISTED: usize = 200;

pub struct Plot<'a> {
    sweep: &'a Sweep,
    bins: Bins,
    /// The headings, and then the first rows.
    lines: Vec<Line>,
}

fn dimension(Column { name, cells, .. }: &Column) -> Dimension {
    let (from, to, count, spacing) = match cells {
        Cells::Varied(Values::Grid { from, to, count, log }) => {
            let spacing = match log {
                false => Spacing::Even,
                true if *from > 0 => Spacing::Logarithmic,
                true => Spacing::Scattered(1),
            };
            (from.to_f64(), to.to_f64(), *count, spacing)
        }
        _ => {
            let mut sorted: Vec<f64> = cells.values().map(|value| value.to_f64()).collect();
            sorted.sort_unstable_by(f64::total_cmp);
            sorted.dedup();
            (sorted[0], sorted[sorted.len() - 1], sorted.len() as u64, Spacing::Scattered(1))
        }
    };
    Dimension { name: name.to_owned(), from, to, count, spacing }
}

impl<'a> Plot<'a> {
    pub fn new(sweep: &'a Sweep) -> Self {
        let columns = sweep.columns.iter();
        let mut dimensions: Vec<Dimension> =
            columns.filter(|column| column.cells.is_parameter()).map(dimension).collect();
        let is_map = dimensions.iter().filter(|dimension| dimension.count > 1).count() > 1;
        for dimension in &mut dimensions {
            if let Spacing::Scattered(places) = &mut dimension.spacing {
                *places = PLACES[usize::from(is_map)];
            }
        }
        Self {
            sweep,
            bins: Bins::new(dimensions, sweep.size()),
            lines: vec![Line::headings(sweep)],
        }
    }

    /// Adds the sweep's point `index`.
    pub fn add(&mut self, index: u64, found: Found) {
        if self.lines.len() <= LISTED {
            self.lines.push(Line::new(self.sweep, index, &found));
        }
        let columns = self.sweep.places(index);
        let columns = columns.filter_map(|(column, at)| match column.cells.at(at) {
            Cell::Parameter(value) => Some((value.to_f64(), at)),
            Cell::Label(_) => None,
        });
        let place = |((value, at), dimension): ((f64, u64), &Dimension)| {
            let Dimension { from, to, spacing: Spacing::Scattered(places), .. } = *dimension else {
                return at;
            };
            let share = (value - from) / (to - from);
            (share.clamp(0.0, 1.0) * (places - 1) as f64).round() as u64
        };
        let places: Vec<u64> = columns.zip(&self.bins.dimensions).map(place).collect();
        self.bins.add(&places, found.sample);
    }

    pub fn page(&self) -> String {
        let cells = |line: &Line| {
            [&line.labels[..], &line.numbers, std::slice::from_ref(&line.result)].concat()
        };
        html::sweep::page(
            &self.sweep.model,
            &self.bins,
            &Vec::from_iter(self.lines.iter().map(cells)),
        )
    }
}
