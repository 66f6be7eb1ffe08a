//! A handle on a report. Nothing is converted or written out until it is asked for.

use std::sync::Arc;

use pyo3::prelude::*;
use stockproof::{Best, Boundary, Condition, Enclosure, Verdict};

use crate::model::Model;
use crate::{refused, worker};

/// The fields of the Python classes of the same names.
pub type EnclosureFields = (f64, f64, f64, (String, String));
pub type VerdictFields = (&'static str, String, Vec<EnclosureFields>, String);
type BoundaryFields = (&'static str, Option<bool>, String);
type PartFields = (Vec<(String, (String, String))>, (Key, Key), Vec<(Key, Key)>, Option<Key>);
type AllPoliciesFields = (VerdictFields, Option<Key>, [Option<EnclosureFields>; 3]);
type Key = &'static str;

pub fn enclosure(value: &Enclosure) -> EnclosureFields {
    (value.lo(), value.hi(), value.mid(), (value.0.clone(), value.1.clone()))
}

pub fn verdict(verdict: &Verdict) -> VerdictFields {
    let witness = verdict.witness().iter().map(enclosure).collect();
    (verdict.status().key(), verdict.reason().to_owned(), witness, verdict.code().to_owned())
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

    fn boundaries(&self) -> (BoundaryFields, BoundaryFields) {
        let fields = |end: &Boundary| (end.class.key(), end.attracting, end.reason.clone());
        (fields(&self.0.boundaries().left), fields(&self.0.boundaries().right))
    }

    fn verdicts(&self) -> Vec<(Key, VerdictFields)> {
        let entry = |&it: &Condition| Some((it.key(), verdict(self.0.verdict(it)?)));
        Condition::ALL.iter().filter_map(entry).collect()
    }

    fn claims(&self) -> Vec<(Key, VerdictFields)> {
        self.0.claims().map(|(claim, found)| (claim.key(), verdict(found))).collect()
    }

    fn optimum(&self) -> Option<Vec<EnclosureFields>> {
        let best = self.0.optimum()?;
        let always = [&best.y, &best.z, &best.cost, &best.cycle_length];
        Some(always.into_iter().chain(&best.reward).map(enclosure).collect())
    }

    fn all_policies(&self) -> Option<AllPoliciesFields> {
        let all = self.0.all_policies()?;
        let values = [all.cost, all.reward, all.barrier].map(|it| it.as_ref().map(enclosure));
        Some((verdict(&all.verdict), all.best.map(Best::key), values))
    }

    fn parts(&self) -> Vec<PartFields> {
        let fields = |part: stockproof::Part| {
            let ranges = part.parameters.into_iter().map(|(name, ends)| (name, ends.into()));
            let statuses = part.statuses.iter().map(|(it, status)| (it.key(), status.key()));
            (
                ranges.collect(),
                part.classes.map(|class| class.key()).into(),
                statuses.collect(),
                part.best.map(Best::key),
            )
        };
        self.0.parts().into_iter().map(fields).collect()
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, ToString::to_string)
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
