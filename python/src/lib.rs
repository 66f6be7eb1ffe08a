//! `stockproof._native`: hands the library's calls and results to the Python package around it.

mod model;
mod report;
mod sweep;
mod worker;

use std::ffi::OsString;

use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use stockproof::{CheckError, Enclosure, Format, Policy, SimulateError};

use model::Model;
use report::{EnclosureFields, Report, VerdictFields};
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
        CheckError::Malformed(_) => InputError::new_err(error.to_string()),
        CheckError::OutOfTime => UnfinishedError::new_err(error.to_string()),
        _ => RejectedError::new_err(error.to_string()),
    })
}

/// The status, the printed text and the JSON.
#[pyfunction]
fn derive(model: &Model, format: &str, effort: Effort<'_>) -> PyResult<[String; 3]> {
    let format = match format {
        "text" => Format::Text,
        "latex" => Format::Latex,
        "sympy" => Format::Sympy,
        _ => return Err(InputError::new_err("the format is 'sympy', 'text' or 'latex'")),
    };
    let model = model.0.clone();
    let found = effort.run(move |options| stockproof::derive(&model, format, &options))?;
    found.map(|it| [it.status().key().into(), it.to_string(), it.to_json()]).map_err(refused)
}

/// The two levels, and whether the policy is delayed or just in time.
#[derive(FromPyObject)]
struct PolicyFields(Option<(String, String)>, bool, bool);

impl PolicyFields {
    fn policy(self) -> PyResult<Policy> {
        let policy = match self {
            Self(None, false, true) => Policy::just_in_time(),
            Self(.., true) => {
                return Err(InputError::new_err("just_in_time takes no levels and no delay"));
            }
            Self(Some((ref y, ref z)), ..) => Policy::levels(y, z),
            Self(None, ..) => Policy::best(),
        };
        Ok(if self.1 { policy.delayed() } else { policy })
    }
}

/// The verdict, the printed text and the JSON.
#[pyfunction]
fn evaluate(
    model: &Model,
    policy: PolicyFields,
    effort: Effort<'_>,
) -> PyResult<(VerdictFields, String, String)> {
    let (model, policy) = (model.0.clone(), policy.policy()?);
    let found = effort.run(move |options| stockproof::evaluate(&model, &policy, &options))?;
    found.map(|it| (report::verdict(&it.verdict), it.to_string(), it.to_json())).map_err(refused)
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
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    if let Some(reason) = stockproof::host::unsupported() {
        return Err(PyImportError::new_err(reason));
    }
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Model>()?;
    module.add_class::<Report>()?;
    module.add_function(wrap_pyfunction!(certify, module)?)?;
    module.add_function(wrap_pyfunction!(classify, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(derive, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(simulate, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::sweep, module)?)?;
    module.add_function(wrap_pyfunction!(enclosure, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
