//! A handle on a model.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use stockproof::ModelBuilder;

use crate::{refused, worker};

#[pyclass(frozen, module = "stockproof._native")]
pub struct Model(pub Arc<stockproof::Model>);

type Pairs = Vec<(String, String)>;
type Setter = fn(ModelBuilder, String) -> ModelBuilder;

const KEYS: [(&str, Setter); 17] = [
    ("name", |builder, name| builder.name(&name)),
    ("drift", ModelBuilder::drift),
    ("diffusion", ModelBuilder::diffusion),
    ("variance", ModelBuilder::variance),
    ("domain", |builder, interval| builder.interval(&interval)),
    ("left", |builder, behaviour| builder.left(&behaviour)),
    ("holding", ModelBuilder::holding),
    ("ordering", ModelBuilder::ordering),
    ("reflection", ModelBuilder::reflection),
    ("reward", ModelBuilder::reward),
    ("running", ModelBuilder::running),
    ("restart", ModelBuilder::restart),
    ("start", ModelBuilder::start),
    ("discount_rate", ModelBuilder::discount_rate),
    ("disposal", ModelBuilder::disposal),
    ("ruin", ModelBuilder::ruin),
    ("salvage", ModelBuilder::salvage),
];

fn read(
    py: Python<'_>,
    work: impl FnOnce() -> Result<stockproof::Model, stockproof::Error> + Send + 'static,
) -> PyResult<Model> {
    Ok(Model(Arc::new(worker::run(py, work)?.map_err(refused)?)))
}

#[pyfunction]
pub fn declared(names: Vec<String>, symbol: &str) -> Option<String> {
    stockproof::host::declared(&names, symbol)
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn build(
        py: Python<'_>,
        mut keys: BTreeMap<String, String>,
        parameters: Pairs,
        claims: Pairs,
    ) -> PyResult<Self> {
        let mut builder = stockproof::Model::builder();
        for (key, set) in KEYS {
            builder = keys.remove(key).into_iter().fold(builder, set);
        }
        builder = parameters.iter().fold(builder, |it, (name, value)| it.parameter(name, value));
        builder = claims.iter().fold(builder, |it, (key, formula)| it.claim(key, formula));
        read(py, move || builder.build())
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        read(py, move || text.parse())
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        read(py, move || stockproof::Model::load(path))
    }

    fn replace(&self, py: Python<'_>, settings: Pairs) -> PyResult<Self> {
        let model = self.0.clone();
        read(py, move || model.with_all(&settings))
    }

    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    fn text(&self) -> Option<&str> {
        self.0.text()
    }

    fn settings(&self) -> Pairs {
        self.0.settings().to_vec()
    }

    fn parameter_names(&self) -> Vec<&str> {
        self.0.parameters().collect()
    }

    fn sample(&self, py: Python<'_>, share: f64) -> PyResult<([f64; 2], BTreeMap<String, f64>)> {
        let model = self.0.clone();
        worker::run(py, move || stockproof::host::sample(&model, share))
    }

    fn constants(&self, py: Python<'_>) -> PyResult<Vec<(String, f64)>> {
        let model = self.0.clone();
        worker::run(py, move || stockproof::host::constants(&model))
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        let model = self.0.clone();
        worker::run(py, move || stockproof::host::model_html(&model))
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let model = self.0.clone();
        worker::run(py, move || model.warnings())
    }

    fn understood(&self, py: Python<'_>) -> PyResult<String> {
        let model = self.0.clone();
        worker::run(py, move || model.to_string())
    }
}
