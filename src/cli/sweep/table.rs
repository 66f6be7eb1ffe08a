//! The rows of a sweep, as CSV or as JSON lines.

use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::grid::Grid;
use crate::kernel::findings::Verdicts;
use crate::model::{Model, printable};
use crate::report::{status_key, understood};
use crate::sketch::Sample;
use crate::{Condition, Report, Status};

const BOUNDS: [&str; 6] = ["y_lo", "y_hi", "z_lo", "z_hi", "cost_lo", "cost_hi"];

pub struct Table<'a> {
    grid: &'a Grid,
    json: bool,
    /// Tells this sweep's rows from those of another model, grid or precision.
    fingerprint: String,
}

fn csv_line<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// Free text that a spreadsheet will not run as a formula.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// The reasons of the verdicts that are refuted or undecided.
fn reasons(report: &Report) -> String {
    let reason = |&condition: &Condition| {
        let verdict = report.verdict(condition)?;
        matches!(verdict.status(), Status::Refuted | Status::Undecided)
            .then(|| format!("{}: {}", condition.key(), verdict.reason()))
    };
    Condition::ALL.iter().filter_map(reason).collect::<Vec<_>>().join("; ")
}

impl<'a> Table<'a> {
    pub fn new(model: &Model, grid: &'a Grid, digits: u32, json: bool) -> Self {
        let hash =
            Sha256::digest(format!("{} {}{digits}", understood::json(model), grid.identity()));
        // The letter keeps a spreadsheet from reading it as a number.
        let hex: String = hash[..6].iter().map(|byte| format!("{byte:02x}")).collect();
        Self { grid, json, fingerprint: format!("s{hex}") }
    }

    /// The first line, which JSON lines do without.
    pub fn header(&self) -> String {
        let names = self.grid.names().chain(Verdicts::KEYS).chain(BOUNDS);
        if self.json { String::new() } else { csv_line(names.chain(["reason", "sweep"])) }
    }

    /// How every file of this sweep starts.
    pub fn opening(&self) -> String {
        if self.json { format!("{{\"sweep\":\"{}\"", self.fingerprint) } else { self.header() }
    }

    /// The line for a point, from its report or from why it has none.
    pub fn row(&self, point: &[(String, String)], outcome: &Result<Report, String>) -> String {
        let report = outcome.as_ref().ok();
        let status = |&condition: &Condition| {
            let verdict = report.and_then(|report| report.verdict(condition));
            status_key(verdict.map_or(Status::Undecided, |verdict| verdict.status()))
        };
        let statuses = Condition::ALL.iter().map(status);
        let optimum = report.and_then(Report::optimum);
        let reason = outcome.as_ref().map_or_else(Clone::clone, reasons);
        if self.json {
            let verdicts: Value = Verdicts::KEYS.into_iter().zip(statuses).collect();
            let row = json!({
                "sweep": self.fingerprint,
                "parameters": parameters(point),
                "verdicts": verdicts,
                "optimum": optimum,
                "reason": printable(&reason),
            });
            return format!("{row}\n");
        }
        let bounds = optimum.map_or([""; 6], |best| {
            [&best.y.0, &best.y.1, &best.z.0, &best.z.1, &best.cost.0, &best.cost.1].map(|s| &s[..])
        });
        let mut cells: Vec<&str> = point.iter().map(|(_, value)| value.as_str()).collect();
        cells.extend(statuses.collect::<Vec<_>>());
        cells.extend(bounds);
        csv_line(cells.into_iter().chain([inert(&reason).as_str(), &self.fingerprint]))
    }

    /// What `line` says, if it is this sweep's row for the point `index`.
    pub fn recognise(&self, line: &[u8], index: u64) -> Option<Sample> {
        let point = (index < self.grid.size).then(|| self.grid.point(index))?;
        let (statuses, bounds): (Vec<Value>, Vec<Value>) = if self.json {
            let row: Value = serde_json::from_slice(line).ok()?;
            let ours = row["sweep"] == self.fingerprint && row["parameters"] == parameters(&point);
            let ends = |key| [0, 1].map(|end| row["optimum"][key][end].clone());
            let verdicts = Verdicts::KEYS.map(|key| row["verdicts"][key].clone());
            ours.then(|| (verdicts.into(), ["y", "z", "cost"].map(ends).concat()))?
        } else {
            let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
            let cells = reader.records().next()?.ok()?;
            let ours = cells.iter().next_back() == Some(&self.fingerprint)
                && cells.len() == point.len() + Verdicts::KEYS.len() + BOUNDS.len() + 2
                && cells.iter().zip(&point).all(|(cell, (_, value))| cell == value);
            let mut rest = cells.iter().skip(point.len()).map(Value::from);
            let verdicts = rest.by_ref().take(Verdicts::KEYS.len()).collect();
            ours.then(|| (verdicts, rest.take(BOUNDS.len()).collect()))?
        };
        let all = [Status::Proved, Status::Refuted, Status::Undecided, Status::NotApplicable];
        let parse = |word: &Value| all.into_iter().find(|&status| word == status_key(status));
        let statuses = statuses.iter().map(parse).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        let bounds: Option<Vec<f64>> =
            bounds.iter().map(|end| end.as_str()?.parse().ok()).collect();
        let optimum = bounds.and_then(|bounds| bounds.as_chunks().0.try_into().ok());
        Some(Sample { statuses, optimum })
    }
}

fn parameters(point: &[(String, String)]) -> Value {
    point.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>().into()
}
