//! One column of a sweep's input.

use std::sync::Arc;

use rug::Rational;

use super::cell::{self, DecimalMark};
use crate::api::values::{Values, is_decimal};

/// Cells from one stored offset to the next.
const STRIDE: usize = 32;

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub cells: Cells,
    /// The axis that it runs along. The columns of a table of points share one.
    pub axis: usize,
}

#[derive(Clone, Debug)]
pub enum Cells {
    Varied(Values),
    /// A parameter's values as they were typed. Each is read when its point is reached.
    Typed(Arc<Texts>, DecimalMark),
    Labels(Arc<Texts>),
}

pub enum Cell<'a> {
    Parameter(Rational),
    Label(&'a str),
}

/// Cells of one line each, in about the memory that they had in their file.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    lines: String,
    count: usize,
    /// Where every [`STRIDE`]th line starts.
    offsets: Vec<usize>,
    /// If only some rows are kept: the number of each, in rising order.
    rows: Option<Arc<[u64]>>,
}

impl Texts {
    /// Adds a cell that holds no line break.
    pub fn push(&mut self, cell: &str) {
        if self.count.is_multiple_of(STRIDE) {
            self.offsets.push(self.lines.len());
        }
        self.lines.extend([cell, "\n"]);
        self.count += 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.lines.split_terminator('\n')
    }

    fn at(&self, row: u64) -> &str {
        let index = self
            .rows
            .as_ref()
            .map_or(row as usize, |rows| rows.partition_point(|kept| *kept < row));
        let mut lines = self.lines[self.offsets[index / STRIDE]..].split('\n');
        lines.nth(index % STRIDE).unwrap_or_default()
    }
}

fn value(text: &str, mark: DecimalMark) -> Rational {
    cell::read(text).expect("every cell was read once with its table").under(mark)
}

impl Cells {
    pub fn at(&self, index: u64) -> Cell<'_> {
        match self {
            Self::Varied(values) => Cell::Parameter(values.at(index)),
            Self::Typed(texts, mark) => Cell::Parameter(value(texts.at(index), *mark)),
            Self::Labels(texts) => Cell::Label(texts.at(index)),
        }
    }

    /// Forgets the cells of a table outside these rising rows. Only they may be asked for afterwards.
    pub fn keep(&mut self, rows: &Arc<[u64]>) {
        let (Self::Typed(texts, _) | Self::Labels(texts)) = self else { return };
        let mut kept = Texts { rows: Some(rows.clone()), ..Texts::default() };
        rows.iter().for_each(|row| kept.push(texts.at(*row)));
        *texts = Arc::new(kept);
    }

    /// A parameter's values, in order. Labels have none.
    pub fn values(&self) -> Box<dyn Iterator<Item = Rational> + '_> {
        match self {
            Self::Varied(values) => Box::new((0..values.len()).map(|index| values.at(index))),
            Self::Typed(texts, mark) => Box::new(texts.iter().map(|text| value(text, *mark))),
            Self::Labels(_) => Box::new(std::iter::empty()),
        }
    }

    pub fn is_parameter(&self) -> bool {
        !matches!(self, Self::Labels(_))
    }

    /// Whether some value has no finite decimal.
    pub fn has_fractions(&self) -> bool {
        match self {
            Self::Varied(values) => !values.are_decimals(),
            Self::Typed(texts, mark) => texts
                .iter()
                .any(|text| text.contains(['/', '／']) && !is_decimal(&value(text, *mark))),
            Self::Labels(_) => false,
        }
    }
}
