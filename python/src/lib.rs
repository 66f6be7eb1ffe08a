//! `stockproof._native`: hands the library's calls and results to the Python package around it.

mod entry;
mod model;
mod report;
mod sweep;
mod worker;

use std::ffi::OsString;
use std::sync::Arc;

use pyo3::prelude::*;
use stockproof::{CheckError, Enclosure, Format, Levels, Policy, SimulateError, TableRow};

use model::Model;
use report::{EnclosureFields, Report};
use worker::Effort;

pyo3::import_exception!(stockproof._errors, InputError);
pyo3::import_exception!(stockproof._errors, RejectedError);
pyo3::import_exception!(stockproof._errors, UnfinishedError);

fn refused(error: stockproof::Error) -> PyErr {
    let message = error.underlined(false);
    InputError::new_err(message.strip_prefix("error: ").unwrap_or(&message).to_owned())
}

#[pyfunction]
fn certify(model: &Model, effort: Effort<'_>) -> PyResult<Report> {
    let model = model.0.clone();
    Ok(effort.run(move |options| stockproof::certify(&model, &options))?.map_err(refused)?.into())
}

#[pyfunction]
fn classify(model: &Model, effort: Effort<'_>) -> PyResult<Report> {
    let model = model.0.clone();
    Ok(effort.run(move |options| stockproof::classify(&model, &options))?.into())
}

#[pyfunction]
fn check(certificate: String, effort: Effort<'_>) -> PyResult<Report> {
    let outcome = effort.run(move |options| stockproof::check(&certificate, &options))?;
    outcome.map(Report::from).map_err(|error| match error {
        CheckError::Malformed(_) | CheckError::Arithmetic(_) => {
            InputError::new_err(error.to_string())
        }
        CheckError::OutOfTime => UnfinishedError::new_err(error.to_string()),
        _ => RejectedError::new_err(error.to_string()),
    })
}

/// The status, the printed text, the JSON and the HTML.
#[pyfunction]
fn derive(model: &Model, format: &str, effort: Effort<'_>) -> PyResult<[String; 4]> {
    let format = match format {
        "text" => Format::Text,
        "latex" => Format::Latex,
        "sympy" => Format::Sympy,
        _ => return Err(InputError::new_err("the format is 'sympy', 'text' or 'latex'")),
    };
    let model = model.0.clone();
    let found = effort.run(move |options| stockproof::derive(&model, format, &options))?;
    let found = found.map_err(refused)?;
    let html = stockproof::host::derivation_html(&found).to_owned();
    Ok([found.status().key().into(), found.to_string(), found.to_json(), html])
}

type Pair = Option<(String, String)>;

/// The two levels, whether the policy is delayed or just in time, and a band's moves up and down.
#[derive(FromPyObject)]
struct PolicyFields(Pair, bool, bool, Option<(Pair, Pair)>);

impl PolicyFields {
    fn policy(self) -> PyResult<Policy> {
        let policy = match &self {
            Self(None, false, true, None) => Policy::just_in_time(),
            Self(_, _, true, _) => {
                return Err(InputError::new_err("just_in_time takes no levels and no delay"));
            }
            Self(Some(_), .., Some(_)) => {
                return Err(InputError::new_err("give a policy, or `up` and `down`, but not both"));
            }
            Self(Some((y, z)), ..) => Policy::levels(y, z),
            Self(.., Some((up, down))) => {
                let band = up.iter().fold(Policy::never(), |band, (y, z)| band.up(y, z));
                down.iter().fold(band, |band, (y, z)| band.down(y, z))
            }
            Self(None, ..) => Policy::best(),
        };
        Ok(if self.1 { policy.delayed() } else { policy })
    }
}

/// The printed text, the JSON and the certificate.
#[pyfunction]
fn evaluate(
    model: &Model,
    policy: PolicyFields,
    effort: Effort<'_>,
) -> PyResult<(String, String, Proof)> {
    let (model, policy) = (model.0.clone(), policy.policy()?);
    let found = effort.run(move |options| stockproof::evaluate(&model, &policy, &options))?;
    let found = found.map_err(refused)?;
    Ok((found.to_string(), found.to_json(), Proof(found.into())))
}

/// An evaluation, kept until its certificate is asked for.
#[pyclass(frozen, module = "stockproof._native")]
struct Proof(Arc<stockproof::Evaluation>);

#[pymethods]
impl Proof {
    fn certificate(&self, py: Python<'_>) -> PyResult<String> {
        let evaluation = self.0.clone();
        worker::run(py, move || evaluation.certificate())
    }
}

#[derive(FromPyObject)]
enum LevelsText {
    Grid(String),
    At(Vec<String>),
}

/// The status, the notes, the levels, and each function's lower bounds, upper bounds and middles.
type TableFields = (&'static str, Vec<String>, Vec<f64>, Vec<(&'static str, [Vec<f64>; 3])>);

#[pyfunction]
fn tabulate(model: &Model, levels: LevelsText, effort: Effort<'_>) -> PyResult<TableFields> {
    let model = model.0.clone();
    let work = move |options| {
        let levels = match levels {
            LevelsText::Grid(text) => text.parse()?,
            LevelsText::At(levels) => Levels::at(levels)?,
        };
        let table = stockproof::tabulate(&model, &levels, &options)?;
        let column = |(index, key): (usize, _)| {
            let values = || table.rows.iter().map(|row| table.values(row)[index]);
            let floats = |pick: fn(&Enclosure) -> f64| {
                values().map(|it| it.map_or(f64::NAN, pick)).collect()
            };
            (key, [Enclosure::lo, Enclosure::hi, Enclosure::mid].map(floats))
        };
        let columns = table.keys().iter().copied().enumerate().map(column).collect();
        let x = table.rows.iter().map(TableRow::level).collect();
        Ok((table.status.key(), table.notes, x, columns))
    };
    effort.run(work)?.map_err(refused)
}

/// The printed text and the JSON.
#[pyfunction]
fn simulate(
    model: &Model,
    policy: PolicyFields,
    seed: u64,
    precision: f64,
    effort: Effort<'_>,
) -> PyResult<[String; 2]> {
    let (model, policy) = (model.0.clone(), policy.policy()?);
    let found = effort.run(move |options| {
        stockproof::simulate(&model, &policy, &options.seed(seed).precision(precision))
    })?;
    found.map(|it| [it.to_string(), it.to_json()]).map_err(|error| match error {
        SimulateError::Invalid(error) => refused(error),
        error => UnfinishedError::new_err(error.to_string()),
    })
}

#[pyfunction]
fn enclosure(lower: String, upper: String) -> EnclosureFields {
    report::enclosure(&Enclosure(lower, upper))
}

#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| stockproof::cli::run(arguments))
}

#[pymodule]
fn checked(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Model>()?;
    module.add_class::<Report>()?;
    module.add_class::<Proof>()?;
    module.add_function(wrap_pyfunction!(certify, module)?)?;
    module.add_function(wrap_pyfunction!(classify, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(derive, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(simulate, module)?)?;
    module.add_class::<sweep::Plan>()?;
    module.add_function(wrap_pyfunction!(tabulate, module)?)?;
    module.add_function(wrap_pyfunction!(model::declared, module)?)?;
    module.add_function(wrap_pyfunction!(enclosure, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
