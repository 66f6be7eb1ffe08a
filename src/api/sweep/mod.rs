//! Certifying many models that differ in their parameters.

mod cell;
mod column;
mod gathered;
mod heading;
mod points;
mod spreadsheet;

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::values::Values;
use crate::model::Work;
use crate::report::{overall, required};
use crate::syntax::number_text;
use crate::{
    AllPolicies, Band, Condition, Enclosure, Error, Model, Optimum, Options, Report, Status,
    Verdict, limits, pool,
};

pub use cell::DecimalMark;
pub(crate) use column::{Cell, Cells, Column};
pub use points::{Points, PointsReader};
pub(crate) use spreadsheet::Style;

/// A model, and the values of its parameters at which to certify it.
///
/// ```
/// use stockproof::{Model, Options, Status, Sweep};
///
/// let model = Model::load("models/brownian.toml")?;
/// let sweep = Sweep::new(&model)?.vary("k1", "1:100:3:log")?.vary("ch", "1,4/3")?;
/// let rows = stockproof::sweep(&sweep, &Options::new())?;
/// assert_eq!(rows[3].parameters, [("k1".into(), "10".into()), ("ch".into(), "4/3".into())]);
/// assert!(rows.iter().all(|row| row.status() == Status::Proved));
/// # Ok::<(), stockproof::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    pub(crate) model: Model,
    pub(crate) columns: Vec<Column>,
    /// The length of each axis. The last changes fastest.
    lengths: Vec<u64>,
    /// How the table of points was saved.
    pub(crate) style: Style,
}

/// What a sweep found at one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The point's place in the sweep, counted from 0.
    pub index: u64,
    /// Each varied parameter with its exact value, as [`Model::with`] takes them.
    pub parameters: Vec<(String, String)>,
    /// The point's cells in the columns that are not parameters.
    pub labels: Vec<(String, String)>,
    /// Every condition is undecided at a point where the model is invalid.
    pub statuses: Vec<(Condition, Status)>,
    /// The best policy, if one is proved to exist.
    pub optimum: Option<Optimum>,
    /// The same for a model [with bands](Model::has_bands).
    pub band: Option<Band>,
    /// What is best among all policies. `None` at a point where the model is invalid.
    pub all_policies: Option<AllPolicies>,
    /// Why any condition is refuted or undecided.
    pub reason: String,
    has_bands: bool,
}

/// Certifies every point, in order. The digits and the timeout apply to each point, and claims
/// are ignored. [`Sweep::for_each`] gives the rows as they come.
///
/// # Errors
///
/// If the options are past their limits. A point that is invalid gives a row that says so.
pub fn sweep(sweep: &Sweep, options: &Options) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::new();
    sweep.for_each(0..sweep.size(), options, |row| {
        rows.push(row);
        options.advance(rows.len() as f64 / sweep.size() as f64);
        Ok::<(), Error>(())
    })?;
    Ok(rows)
}

impl Sweep {
    /// A sweep of one point, the model itself.
    ///
    /// # Errors
    ///
    /// If the model has neither costs nor a harvest.
    pub fn new(model: &Model) -> Result<Self, Error> {
        model.admit(Work::Sweep)?;
        let (columns, lengths, style) = Default::default();
        Ok(Self { model: model.clone(), columns, lengths, style })
    }

    /// Takes each point so far at each of some values of a parameter: a list `1,2.5,4/3`, an even
    /// grid `FROM:TO:COUNT`, or a logarithmic grid `FROM:TO:COUNT:log`.
    ///
    /// # Errors
    ///
    /// If the values cannot be read, or the parameter is unknown or varied already.
    pub fn vary(self, parameter: &str, values: &str) -> Result<Self, Error> {
        let name = self.model.parameter_name(parameter)?;
        let read =
            if values.contains(':') { Values::grid(values, "NAME=") } else { Values::list(values) };
        let values =
            read.map_err(|fault| Error::new(format!("the values of `{name}`: {fault}")))?;
        self.along(values.len(), vec![(name, Cells::Varied(values))])
    }

    /// Takes each point so far at each row of a table.
    ///
    /// # Errors
    ///
    /// If one of its parameters is not the model's, or is varied already.
    pub fn points(self, points: Points) -> Result<Self, Error> {
        for (name, cells) in &points.columns {
            if cells.is_parameter() {
                self.model.parameter_name(name)?;
            }
        }
        Self { style: points.style, ..self }.along(points.rows, points.columns)
    }

    fn along(mut self, length: u64, columns: Vec<(String, Cells)>) -> Result<Self, Error> {
        for (name, cells) in columns {
            if self.columns.iter().any(|earlier| earlier.name == name) {
                return Err(Error::new(format!("`{name}` is varied twice")));
            }
            self.columns.push(Column { name, cells, axis: self.lengths.len() });
        }
        let limit = limits::GRID_POINTS;
        if self.size().saturating_mul(length) > limit {
            return Err(Error::new(format!("the grid is past the limit of {limit} points")));
        }
        self.lengths.push(length);
        Ok(self)
    }

    /// The number of points.
    pub fn size(&self) -> u64 {
        self.lengths.iter().product()
    }

    /// The names of the verdicts and of the two ends of each of [`Row::figures`], as a table of the
    /// results has them.
    pub fn results(&self) -> Vec<&'static str> {
        let levels: &[&str] = if self.model.has_bands() { &BAND } else { &PAIR };
        let bounds = levels.iter().copied().chain(MONEY[usize::from(self.model.is_harvest())]);
        Condition::ALL.iter().map(|condition| condition.key()).chain(bounds).collect()
    }

    /// Forgets each row of a table of points that has none of the points that are wanted. `next` gives
    /// the first of those from an index on. The table must be the first axis.
    pub(crate) fn keep(&mut self, next: impl Fn(u64) -> u64) {
        let (size, per_row) = (self.size(), self.lengths.iter().skip(1).product::<u64>());
        let wanted = std::iter::successors(Some(next(0)), |index| {
            Some(next((index / per_row + 1).checked_mul(per_row)?))
        });
        let rows = wanted.take_while(|index| *index < size).map(|index| index / per_row).collect();
        self.columns.iter_mut().for_each(|column| column.cells.keep(&rows));
    }

    /// Each column, with the place in it of the point `index`.
    pub(crate) fn places(&self, index: u64) -> impl Iterator<Item = (&Column, u64)> {
        self.columns.iter().map(move |column| {
            let faster: u64 = self.lengths[column.axis + 1..].iter().product();
            (column, index / faster % self.lengths[column.axis])
        })
    }

    /// The name and the cell of each column at the point `index`.
    pub(crate) fn point(&self, index: u64) -> impl Iterator<Item = (&str, Cell<'_>)> {
        self.places(index).map(|(column, place)| (&column.name[..], column.cells.at(place)))
    }

    /// Certifies the points with these indices on several threads, and gives each row to `deliver`
    /// in their order. The indices end at the first that is not below [`size`](Self::size).
    ///
    /// # Errors
    ///
    /// The first error from `deliver` ends the work. The options must be within their limits.
    pub fn for_each<E: From<Error>>(
        &self,
        indices: impl IntoIterator<Item = u64>,
        options: &Options,
        deliver: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        options.check()?;
        let (size, each) = (self.size(), options.clone().threads(1));
        let jobs = indices.into_iter().take_while(|&index| index < size && !options.is_stopped());
        pool::in_order(jobs, options.thread_count(), |index| self.row(index, &each), deliver)
    }

    /// The parameters and the labels of the point `index`, each with its name.
    pub(crate) fn inputs(&self, index: u64) -> [Vec<(String, String)>; 2] {
        let (mut parameters, mut labels) = (Vec::new(), Vec::new());
        for (name, cell) in self.point(index) {
            match cell {
                Cell::Parameter(value) => parameters.push((name.to_owned(), number_text(&value))),
                Cell::Label(label) => labels.push((name.to_owned(), label.to_owned())),
            }
        }
        [parameters, labels]
    }

    fn row(&self, index: u64, options: &Options) -> Row {
        let [parameters, labels] = self.inputs(index);
        let outcome = self.certify(&parameters, options);
        let report = outcome.as_ref().ok();
        let status = |&condition: &Condition| {
            let verdict = report.and_then(|report| report.verdict(condition));
            (condition, verdict.map_or(Status::Undecided, Verdict::status))
        };
        Row {
            index,
            parameters,
            labels,
            statuses: Condition::ALL.iter().map(status).collect(),
            optimum: report.and_then(Report::optimum).cloned(),
            band: report.and_then(Report::band).cloned(),
            has_bands: self.model.has_bands(),
            all_policies: report.and_then(Report::all_policies),
            reason: outcome.as_ref().map_or_else(Clone::clone, reasons),
        }
    }

    /// The report for one point, or why there is none. Nothing here may stop the other points.
    fn certify(&self, point: &[(String, String)], options: &Options) -> Result<Report, String> {
        if options.is_stopped() {
            return Err("the sweep was stopped".to_owned());
        }
        // A row has no place for claims or closed forms.
        let model = || self.model.with_all(point).map(Model::without_claims);
        let certify = || super::certify_with(&model()?, options, super::Forms::WhenShown);
        match catch_unwind(AssertUnwindSafe(certify)) {
            Ok(outcome) => outcome.map_err(|error| format!("bad input: {error}")),
            Err(_) => Err("internal error: please report this model".to_owned()),
        }
    }
}

/// The reasons of the verdicts that are refuted or undecided, and any limit on `all_policies`.
fn reasons(report: &Report) -> String {
    let reason = |&condition: &Condition| {
        let verdict = report.verdict(condition)?;
        matches!(verdict.status(), Status::Refuted | Status::Undecided)
            .then(|| format!("{}: {}", condition.key(), verdict.reason()))
    };
    // For bands, `all_policies` is the answer, and the QVI has nothing to say without it.
    let of_all = report.all_policies().filter(|_| report.model().has_bands());
    if let Some(all) = of_all.filter(|all| all.verdict.status() != Status::Proved) {
        return format!("{}: {}", AllPolicies::KEY, all.verdict.reason());
    }
    let caveat = report.caveat().map(|caveat| format!("{}: {caveat}", AllPolicies::KEY));
    Condition::ALL.iter().filter_map(reason).chain(caveat).collect::<Vec<_>>().join("; ")
}

/// The columns that follow the verdicts in a sweep's CSV: for a pair of levels or for a band, and
/// then for a cost or for a reward.
const PAIR: [&str; 4] = ["y_lo", "y_hi", "z_lo", "z_hi"];
const BAND: [&str; 10] = [
    "up_y_lo",
    "up_y_hi",
    "up_z_lo",
    "up_z_hi",
    "down_y_lo",
    "down_y_hi",
    "down_z_lo",
    "down_z_hi",
    "start_lo",
    "start_hi",
];
const MONEY: [[&str; 2]; 2] = [["cost_lo", "cost_hi"], ["reward_lo", "reward_hi"]];
/// The columns on all policies.
pub(crate) const AMONG_ALL: [&str; 4] = [AllPolicies::KEY, "best", "best_lo", "best_hi"];
/// The columns that end a row.
pub(crate) const TRAILING: [&str; 3] = ["reason", "sweep", "exact"];

impl Row {
    /// y*, z*, and the cost or the reward, if a best policy is proved.
    pub fn bounds(&self) -> Option<[&Enclosure; 3]> {
        self.optimum.as_ref().map(|best| [&best.y, &best.z, best.money()])
    }

    /// The figures that [`Sweep::results`] names: those of [`bounds`](Self::bounds); or for a band its four
    /// levels, `start`, and the cost or the reward.
    pub fn figures(&self) -> Vec<Option<&Enclosure>> {
        if !self.has_bands {
            return self.bounds().map_or([None; 3], |all| all.map(Some)).into();
        }
        let band = self.band.as_ref();
        let sides = band.map_or([None; 2], |band| [band.up.as_ref(), band.down.as_ref()]);
        let levels =
            sides.into_iter().flat_map(|side| [side.map(|it| &it.y), side.map(|it| &it.z)]);
        let money = self.all_policies.as_ref().and_then(AllPolicies::value);
        levels.chain([band.and_then(|band| band.start.as_ref()), money]).collect()
    }

    /// The status of `all_policies`.
    pub fn status_among_all(&self) -> Status {
        self.all_policies.as_ref().map_or(Status::Undecided, |all| all.verdict.status())
    }

    /// `Refuted` if any condition is, else `Undecided` if any is, else `Proved`. For a model with bands
    /// it speaks of `all_policies` alone.
    pub fn status(&self) -> Status {
        if self.has_bands {
            return required(self.status_among_all());
        }
        overall(self.statuses.iter().map(|(_, status)| *status))
    }
}
