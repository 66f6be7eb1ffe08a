//! A handle on a report. Nothing is converted or written out until it is asked for.

use std::sync::Arc;

use pyo3::prelude::*;
use stockproof::{Enclosure, host};

use crate::model::Model;
use crate::refused;
use crate::worker::{self, Effort};

/// The fields of the Python class of the same name.
pub type EnclosureFields = (f64, f64, f64, (String, String));
type Key = &'static str;

pub fn enclosure(value: &Enclosure) -> EnclosureFields {
    (value.lo(), value.hi(), value.mid(), (value.0.clone(), value.1.clone()))
}

#[pyclass(frozen, module = "stockproof._native")]
pub struct Report(Arc<stockproof::Report>);

impl From<stockproof::Report> for Report {
    fn from(report: stockproof::Report) -> Self {
        Self(Arc::new(report))
    }
}

impl Report {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: fn(&stockproof::Report) -> T,
    ) -> PyResult<T> {
        let report = self.0.clone();
        worker::run(py, move || work(&report))
    }
}

#[pymethods]
impl Report {
    fn model(&self, py: Python<'_>) -> PyResult<Model> {
        self.with(py, |report| Model(Arc::new(report.model().clone())))
    }

    fn status(&self) -> Key {
        self.0.status().key()
    }

    fn status_of(&self, names: Vec<String>) -> PyResult<Key> {
        Ok(self.0.status_of(&names).map_err(refused)?.key())
    }

    /// JSON, which the Python package reads by key.
    fn findings(&self) -> String {
        host::findings(&self.0)
    }

    /// Whether the best band's moves up, and its moves down, are a barrier.
    fn barriers(&self) -> (bool, bool) {
        let sides = self.0.band().map_or([&None; 2], |band| [&band.up, &band.down]);
        sides.map(|side| side.as_ref().is_some_and(|side| side.is_barrier)).into()
    }

    fn find_closed_forms(&self, effort: Effort<'_>) -> PyResult<()> {
        let report = self.0.clone();
        effort.run(move |options| host::find_closed_forms(&report, &options))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, ToString::to_string)
    }

    fn verbose(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, stockproof::Report::to_verbose)
    }

    fn brief(&self) -> String {
        self.0.to_brief()
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, stockproof::Report::to_json)
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, stockproof::Report::to_html)
    }

    fn html_fragment(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, stockproof::Report::to_html_fragment)
    }

    fn latex(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, stockproof::Report::to_latex)
    }

    fn coq(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, stockproof::Report::to_coq)?.map_err(refused)
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.with(py, stockproof::Report::certificate)
    }
}
