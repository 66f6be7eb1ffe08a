//! A sweep, from its points to its columns.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use stockproof::{AllPolicies, DecimalMark, Enclosure, Error, Points, Row, Sweep};

use crate::model::Model;
use crate::worker::{self, Effort};
use crate::{InputError, refused};

#[derive(FromPyObject)]
pub enum Table {
    Csv(#[pyo3(from_py_with = bytes)] Vec<u8>),
    Cells(Vec<String>, Vec<Vec<String>>),
}

fn bytes(object: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    Ok(object.cast::<PyBytes>()?.as_bytes().to_vec())
}

type Pairs = Vec<(String, String)>;
/// The status, the best kind of policy, and the bounds on its cost or reward.
type AmongAll = (&'static str, Option<&'static str>, f64, f64);
/// The labels, the parameters, the statuses, the bounds and the reason, and then all policies.
type RowFields = (Pairs, Pairs, Vec<&'static str>, Vec<f64>, String, AmongAll);

fn ends(value: Option<&Enclosure>) -> [f64; 2] {
    value.map_or([f64::NAN; 2], |value| [value.lo(), value.hi()])
}

fn fields(row: Row) -> RowFields {
    let bounds = row.figures().into_iter().flat_map(ends).collect();
    let statuses = row.statuses.iter().map(|(_, status)| status.key()).collect();
    let all = row.all_policies.as_ref();
    let [lo, hi] = ends(all.and_then(AllPolicies::value));
    let among_all = (row.status_among_all().key(), all.and_then(|it| Some(it.best?.key())), lo, hi);
    (row.labels, row.parameters, statuses, bounds, row.reason, among_all)
}

/// A sweep whose points have been read, and the notes on reading them.
#[pyclass(frozen, module = "stockproof._native")]
pub struct Plan(Arc<Sweep>, Vec<String>);

#[pymethods]
impl Plan {
    #[new]
    fn new(
        py: Python<'_>,
        model: &Model,
        table: Option<Table>,
        labels: Vec<String>,
        decimal: Option<String>,
        vary: Pairs,
    ) -> PyResult<Self> {
        let mark = match decimal.as_deref() {
            None => None,
            Some("point") => Some(DecimalMark::Point),
            Some("comma") => Some(DecimalMark::Comma),
            Some(_) => return Err(InputError::new_err("decimal is 'point' or 'comma'")),
        };
        let model = model.0.clone();
        let work = move || {
            let (mut sweep, mut notes) = (Sweep::new(&model)?, Vec::new());
            if let Some(table) = table {
                let reader =
                    labels.iter().fold(Points::reader(&model), |it, label| it.label(label));
                let reader = mark.into_iter().fold(reader, |it, mark| it.decimal(mark));
                let points = match table {
                    Table::Csv(bytes) => reader.csv(&bytes)?,
                    Table::Cells(header, rows) => reader.table(&header, &rows)?,
                };
                notes = points.notes().to_vec();
                sweep = sweep.points(points)?;
            }
            let sweep = vary.iter().try_fold(sweep, |it, (name, values)| it.vary(name, values))?;
            Ok::<_, Error>(Self(Arc::new(sweep), notes))
        };
        worker::run(py, work)?.map_err(refused)
    }

    fn notes(&self) -> Vec<String> {
        self.1.clone()
    }

    /// The names of the statuses and the bounds.
    fn results(&self) -> Vec<&'static str> {
        self.0.results()
    }

    /// The parameters and the labels of each point.
    fn inputs(&self, py: Python<'_>) -> PyResult<Vec<[Pairs; 2]>> {
        let sweep = self.0.clone();
        worker::run(py, move || stockproof::host::inputs(&sweep))
    }

    fn rows(&self, effort: Effort<'_>) -> PyResult<Vec<RowFields>> {
        let sweep = self.0.clone();
        let rows = effort.run(move |options| stockproof::sweep(&sweep, &options))?;
        Ok(rows.map_err(refused)?.into_iter().map(fields).collect())
    }
}
