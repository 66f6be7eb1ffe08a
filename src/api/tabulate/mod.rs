//! Certified values at given levels.

mod band;
mod notes;

use std::fmt::Display;

use rug::Rational;
use serde_json::{Value, json};

use super::values::{Values, number, numeral};
use crate::kernel::control::table::{Cell, Site};
use crate::model::Work;
use crate::report::findings::Findings;
use crate::report::{FORMAT, pretty, understood};
use crate::search::table::{self, Tabulated};
use crate::syntax::number_text;
use crate::{Band, Enclosure, Error, Model, Optimum, Options, Status, stack};
use notes::Notes;

/// The most levels in one table.
const MOST_LEVELS: u64 = 100_000;

/// The levels of a [`Table`], each an exact decimal or fraction.
#[derive(Clone, Debug)]
pub struct Levels(Values);

impl Levels {
    /// Each of `levels`, as the number that it prints as.
    ///
    /// # Errors
    ///
    /// If one is no decimal or fraction.
    pub fn at(levels: impl IntoIterator<Item = impl Display>) -> Result<Self, Error> {
        let levels = levels.into_iter().map(|level| number(&level.to_string()));
        Self::new(levels.collect::<Result<_, _>>().map(Values::List))
    }

    fn new(values: Result<Values, String>) -> Result<Self, Error> {
        match values.map_err(|fault| Error::new(format!("the levels: {fault}")))? {
            values if values.len() <= MOST_LEVELS => Ok(Self(values)),
            _ => Err(Error::new(format!("a table is past the limit of {MOST_LEVELS} levels"))),
        }
    }
}

/// Reads a list `0.5,1,4/3`, an even grid `FROM:TO:COUNT`, or `FROM:TO:COUNT:log`.
impl std::str::FromStr for Levels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(if text.contains(':') { Values::grid(text, "") } else { Values::list(text) })
    }
}

/// The values at one level. One is `None` if it does not exist there, or was not enclosed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableRow {
    /// The level, exactly: a decimal or a fraction.
    pub x: String,
    /// zeta'(x).
    pub zeta_derivative: Option<Enclosure>,
    /// g0'(x).
    pub g0_derivative: Option<Enclosure>,
    /// G(x) of (3.33), with the constant that makes it zero at z*.
    pub g: Option<Enclosure>,
    /// AG(x) + c0(x). At a kink it holds both one-sided values.
    pub ag_plus_c0: Option<Enclosure>,
    /// The stationary density under the best (s,S) policy.
    pub density: Option<Enclosure>,
    /// For a model [with bands](Model::has_bands), which has none of the above: the best band's cost or
    /// reward from x. Without a discount it is relative, and zero at the lowest target.
    pub value: Option<Enclosure>,
    /// The slope of `value`. At a kink it holds both one-sided values.
    pub slope: Option<Enclosure>,
    /// The level as a decimal.
    numeral: String,
}

/// What [`tabulate`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// In the order of the levels given.
    pub rows: Vec<TableRow>,
    /// `Refuted` if there is no best policy and so no G, and else `Undecided` if a value is open.
    pub status: Status,
    /// Why any value is missing or wide.
    pub notes: Vec<String>,
    /// The policy that G and the density belong to.
    pub optimum: Option<Optimum>,
    /// The policy that `value` and `slope` belong to.
    pub band: Option<Band>,
    model: Model,
}

/// Encloses zeta', g0', G, AG + c0 and the stationary density at each level. For a model
/// [with bands](Model::has_bands) it encloses the value function and its slope. No closed form is needed.
///
/// ```
/// use stockproof::{Levels, Model, Options};
///
/// let model = Model::load("models/brownian.toml")?;
/// let table = stockproof::tabulate(&model, &Levels::at([-3.0, 0.5])?, &Options::new())?;
/// let slope = table.rows[1].zeta_derivative.as_ref().unwrap();
/// assert!(slope.lo() <= 0.5 && 0.5 <= slope.hi());
/// # Ok::<(), stockproof::Error>(())
/// ```
///
/// # Errors
///
/// If the model has no costs or has a range, or a level lies outside its domain.
pub fn tabulate(model: &Model, levels: &Levels, options: &Options) -> Result<Table, Error> {
    model.admit(Work::Tabulate)?;
    options.check()?;
    if model.is_family() {
        return Err(Error::new("a table is of one model, but a parameter has a range")
            .help("give it one value, as with --set NAME=VALUE"));
    }
    let levels: Vec<Rational> = (0..levels.0.len()).map(|index| levels.0.at(index)).collect();
    let options = options.for_kernel(model);
    stack::with_room(|| {
        if model.has_bands() {
            return band::tabulate(model, &levels, &options);
        }
        let found = table::tabulate(model.statement(), &levels, &options)
            .map_err(|fault| Error::new(fault.to_string()))?;
        if let Some(index) = found.sites.iter().position(|site| *site == Site::Outside) {
            return Err(outside(&levels[index]));
        }
        let facts = found.facts.clone().shown();
        let findings = Findings::new(&facts, model);
        let Notes { status, sentences: notes, .. } =
            notes_on(&found, &findings, &levels, options.out_of_time());
        let row = |(level, cells): (&Rational, &[Cell; 5])| {
            let [zeta_derivative, g0_derivative, g, ag_plus_c0, density] =
                cells.each_ref().map(|cell| match cell {
                    Cell::Within(range) => Some(Enclosure::showing(range, options.digits)),
                    Cell::Open | Cell::Blank => None,
                });
            TableRow {
                zeta_derivative,
                g0_derivative,
                g,
                ag_plus_c0,
                density,
                ..TableRow::empty(level, options.digits)
            }
        };
        let rows = levels.iter().zip(&found.rows).map(row).collect();
        Ok(Table {
            rows,
            status,
            notes,
            optimum: findings.optimum,
            band: None,
            model: model.clone(),
        })
    })
}

fn outside(level: &Rational) -> Error {
    Error::new(format!("the level {:.60} is outside the domain", number_text(level)))
}

fn notes_on<'a>(
    found: &Tabulated,
    findings: &Findings,
    levels: &'a [Rational],
    is_late: bool,
) -> Notes<'a> {
    let minimiser = &findings.verdicts.as_ref().expect("the model has an objective").minimiser;
    let mut notes = Notes::new(levels);
    if minimiser.status() != Status::Proved {
        notes.without_best("G", minimiser);
    }
    if found.has_functions {
        // Without a best policy, the last three columns are explained already.
        let columns = if findings.optimum.is_some() { 5 } else { 2 };
        let has = |index: usize, cell| found.rows[index][..columns].contains(&cell);
        let is_inside = |index: usize| found.sites[index] == Site::Inside;
        notes.on_open(|index| has(index, Cell::Open), found.is_narrow, is_late);
        notes.on_ends(|index| has(index, Cell::Blank) && !is_inside(index));
        let forbidden = notes.place(|index| has(index, Cell::Blank) && is_inside(index));
        notes.sentences.extend(forbidden.map(|place| {
            format!("G is infinite at {place}: the move from there to z* is forbidden")
        }));
    }
    notes
}

impl TableRow {
    fn empty(level: &Rational, digits: u32) -> Self {
        let (x, numeral) = (number_text(level), numeral(level, digits as usize + 8));
        let [zeta_derivative, g0_derivative, g, ag_plus_c0, density, value, slope] =
            Default::default();
        Self { x, zeta_derivative, g0_derivative, g, ag_plus_c0, density, value, slope, numeral }
    }

    /// The names of the five values, as the command writes them.
    pub const KEYS: [&str; 5] = ["zeta_derivative", "g0_derivative", "G", "AG_plus_c0", "density"];

    /// The values, in the order of [`Self::KEYS`].
    pub fn values(&self) -> [Option<&Enclosure>; 5] {
        let Self { zeta_derivative, g0_derivative, g, ag_plus_c0, density, .. } = self;
        [zeta_derivative, g0_derivative, g, ag_plus_c0, density].map(Option::as_ref)
    }

    /// The double nearest to the level.
    pub fn level(&self) -> f64 {
        self.numeral.parse().unwrap_or(f64::NAN)
    }
}

impl Table {
    /// The names of the values that this kind of model has, as the command writes them.
    pub fn keys(&self) -> &'static [&'static str] {
        if self.model.has_bands() { &["value", "slope"] } else { &TableRow::KEYS }
    }

    /// A row's values, in the order of [`keys`](Self::keys).
    pub fn values<'a>(&self, row: &'a TableRow) -> Vec<Option<&'a Enclosure>> {
        match self.model.has_bands() {
            true => vec![row.value.as_ref(), row.slope.as_ref()],
            false => row.values().into(),
        }
    }

    /// The table as the command prints it. Every cell is a number or empty.
    pub fn to_csv(&self) -> String {
        let names: String = self.keys().iter().map(|key| format!(",{key}_lo,{key}_hi")).collect();
        let mut text = format!("x{names}\n");
        for row in &self.rows {
            text += &row.numeral;
            for value in self.values(row) {
                text += &value.map_or(",,".to_owned(), |Enclosure(lo, hi)| format!(",{lo},{hi}"));
            }
            text.push('\n');
        }
        text
    }

    /// The table as `--json` prints it.
    pub fn to_json(&self) -> String {
        let row = |row: &TableRow| {
            let values = self
                .keys()
                .iter()
                .copied()
                .zip(self.values(row).into_iter().map(|value| json!(value)));
            [("x", json!(row.x))].into_iter().chain(values).collect::<Value>()
        };
        let (key, best) = match self.model.has_bands() {
            true => ("band", json!(self.band)),
            false => ("optimum", json!(self.optimum.as_ref().map(Optimum::stated))),
        };
        stack::with_room(|| {
            pretty(&json!({
                "format": FORMAT,
                "name": self.model.name(),
                "status": self.status,
                "notes": self.notes,
                "rows": self.rows.iter().map(row).collect::<Value>(),
                key: best,
                "model": understood::json(&self.model),
            }))
        })
    }
}
