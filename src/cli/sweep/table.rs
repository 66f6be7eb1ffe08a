//! The rows of a sweep, as CSV or as JSON lines.

use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::shard::Shard;
use crate::api::sweep::{AMONG_ALL, Cell, Cells, TRAILING};
use crate::api::values::{is_decimal, numeral};
use crate::cli::output::csv_line;
use crate::model::printable;
use crate::report::sketch::{Bins, Sample};
use crate::report::understood;
use crate::syntax::number_text;
use crate::{AllPolicies, Condition, Enclosure, Row, Status, Sweep};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Json,
    /// Each value is written exactly, as a fraction if need be.
    Exact,
    /// Each value is a decimal. A last column has the fractions that were rounded.
    Rounded,
}

#[derive(Clone)]
pub struct Table<'a> {
    sweep: &'a Sweep,
    pub shard: Shard,
    format: Format,
}

/// What all the shards of a sweep share. It takes every point to find it.
#[derive(Clone)]
pub struct Format {
    layout: Layout,
    /// Whether each row says what is best among all policies.
    among_all: bool,
    /// Tells this sweep's rows from those of another model, grid or precision.
    fingerprint: String,
}

/// What a row says.
pub struct Found {
    pub sample: Sample,
    /// The status of `all_policies`, if the table has it.
    pub among_all: Option<Status>,
    /// The key of what is best among all policies, or nothing; and its cost or reward.
    pub best: (String, Option<[f64; 2]>),
    pub reason: String,
}

/// Free text that a spreadsheet will not run as a formula.
pub fn inert(text: &str) -> String {
    let text = printable(text);
    let runs = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if runs { format!("'{text}") } else { text }
}

fn hash_list(hash: &mut Sha256, items: impl Iterator<Item = impl ToString>) {
    for (index, item) in items.enumerate() {
        hash.update(if index > 0 { "," } else { "" });
        hash.update(item.to_string());
    }
}

fn keys() -> impl Iterator<Item = &'static str> {
    Condition::ALL.iter().map(|condition| condition.key())
}

impl Format {
    pub fn new(sweep: &Sweep, digits: u32, json: bool, among_all: bool) -> Self {
        let mut hash = Sha256::new_with_prefix(format!("{} ", understood::json(&sweep.model)));
        let mut layout = if json { Layout::Json } else { Layout::Exact };
        for (i, column) in sweep.columns.iter().enumerate() {
            // A column that runs along with the one before it is not an axis of its own.
            let joined = i > 0 && sweep.columns[i - 1].axis == column.axis;
            hash.update(if joined { "&" } else { "" });
            hash.update(format!("{}=", column.name));
            match &column.cells {
                Cells::Varied(values) => hash.update(values.to_string()),
                Cells::Typed(..) => hash_list(&mut hash, column.cells.values()),
                Cells::Labels(labels) => {
                    hash.update("[");
                    hash_list(&mut hash, labels.iter().map(Value::from));
                    hash.update("]");
                }
            }
            hash.update(" ");
            if !json && column.cells.has_fractions() {
                layout = Layout::Rounded;
            }
        }
        hash.update(if among_all { "all " } else { "" });
        let hash = hash.chain_update(digits.to_string()).finalize();
        // The letter keeps a spreadsheet from reading it as a number.
        let hex: String = hash[..6].iter().map(|byte| format!("{byte:02x}")).collect();
        Self { layout, among_all, fingerprint: format!("s{hex}") }
    }
}

impl<'a> Table<'a> {
    pub fn new(sweep: &'a Sweep, shard: Shard, format: Format) -> Self {
        Self { sweep, shard, format }
    }

    /// The rows in a whole file.
    pub fn size(&self) -> u64 {
        self.shard.size(self.sweep.size())
    }

    /// The table with its fractions in their own columns, as version 0.1 wrote it, if it has any.
    pub fn with_fractions(&self) -> Option<Self> {
        (self.format.layout == Layout::Rounded).then(|| Self {
            format: Format { layout: Layout::Exact, ..self.format.clone() },
            ..*self
        })
    }

    /// The first line, which JSON lines do without.
    pub fn header(&self) -> String {
        let [reason, sweep, exact] = TRAILING;
        let trailing = match self.format.layout {
            Layout::Json => return String::new(),
            Layout::Exact => vec![reason, sweep],
            Layout::Rounded => vec![reason, sweep, exact],
        };
        let names = self.sweep.columns.iter().map(|column| inert(&column.name));
        csv_line(names.chain(self.results().into_iter().chain(trailing).map(Into::into)))
    }

    /// The columns from the first verdict up to the reason.
    fn results(&self) -> Vec<&'static str> {
        [&self.sweep.results()[..], if self.format.among_all { &AMONG_ALL } else { &[] }].concat()
    }

    fn money(&self) -> &'static str {
        self.sweep.model.orientation().money_key()
    }

    /// How every file of this sweep starts.
    pub fn opening(&self) -> String {
        match self.format.layout {
            Layout::Json => format!("{{\"sweep\":\"{}\"", self.format.fingerprint),
            _ => self.header(),
        }
    }

    /// The cells before and after the results, in the row for the sweep's point `index`.
    fn margins(&self, index: u64) -> [Vec<String>; 2] {
        let (mut before, mut fractions) = (Vec::new(), Vec::new());
        for (name, cell) in self.sweep.point(index) {
            before.push(match cell {
                Cell::Label(label) => inert(label),
                Cell::Parameter(value) if self.format.layout == Layout::Exact => {
                    number_text(&value)
                }
                Cell::Parameter(value) => {
                    fractions.extend((!is_decimal(&value)).then(|| format!("{name}={value}")));
                    numeral(&value, 17)
                }
            });
        }
        let exact = (self.format.layout == Layout::Rounded).then(|| fractions.join(" "));
        [before, [self.format.fingerprint.clone()].into_iter().chain(exact).collect()]
    }

    fn csv_row(&self, index: u64, results: Vec<String>) -> String {
        let [before, after] = self.margins(index);
        csv_line([before, results, after].concat())
    }

    /// The verdicts, the bounds and the reason in `line`, if it is the row for the point `index`.
    fn csv_results(&self, line: &[u8], index: u64) -> Option<Vec<String>> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
        let cells: Vec<String> = reader.records().next()?.ok()?.iter().map(Into::into).collect();
        let [before, after] = self.margins(index);
        let results = cells.strip_prefix(&before[..])?.strip_suffix(&after[..])?;
        (results.len() == self.results().len() + 1).then(|| results.to_vec())
    }

    pub fn line(&self, row: &Row) -> String {
        let statuses = row.statuses.iter().map(|(_, status)| status.key());
        let (all, among_all) = (row.all_policies.as_ref(), row.status_among_all().key());
        let (best, value) =
            (all.and_then(|all| Some(all.best?.key())), all.and_then(AllPolicies::value));
        if self.format.layout == Layout::Json {
            let mut line = json!({
                "sweep": self.format.fingerprint,
                "parameters": object(&row.parameters),
                "verdicts": keys().zip(statuses).collect::<Value>(),
                "optimum": row.optimum.as_ref().map(crate::Optimum::stated),
                "reason": printable(&row.reason),
            });
            if self.sweep.model.has_bands() {
                line["band"] = json!(row.band);
            }
            if self.format.among_all {
                line[AllPolicies::KEY] =
                    json!({"status": among_all, "best": best, self.money(): value});
            }
            if !row.labels.is_empty() {
                line["labels"] = object(&row.labels);
            }
            return format!("{line}\n");
        }
        fn ends(value: Option<&Enclosure>) -> [&str; 2] {
            value.map_or([""; 2], |Enclosure(lo, hi)| [lo, hi])
        }
        let mut cells: Vec<&str> = statuses.collect();
        cells.extend(row.figures().into_iter().flat_map(ends));
        if self.format.among_all {
            cells.extend([among_all, best.unwrap_or_default()].into_iter().chain(ends(value)));
        }
        self.csv_row(
            row.index,
            cells.into_iter().map(Into::into).chain([inert(&row.reason)]).collect(),
        )
    }

    /// A new row as it would be read back, so that a resumed sweep gives the same page.
    pub fn found(&self, row: &Row) -> Found {
        let statuses = std::array::from_fn(|index| row.statuses[index].1);
        let figures =
            row.figures().into_iter().map(|figure| figure.map(Enclosure::nearest)).collect();
        let sample = Sample { statuses, figures };
        let all = row.all_policies.as_ref().filter(|_| self.format.among_all);
        let key = all.and_then(|all| Some(all.best?.key())).unwrap_or_default();
        Found {
            sample,
            among_all: self.format.among_all.then(|| row.status_among_all()),
            best: (key.to_owned(), all.and_then(AllPolicies::value).map(Enclosure::nearest)),
            reason: printable(&row.reason),
        }
    }

    /// The row `row` of a file in the layout of `other`, in this one.
    pub fn converted(&self, other: &Self, line: &[u8], row: u64) -> Option<String> {
        let index = self.shard.index(row);
        Some(self.csv_row(index, other.csv_results(line, index)?))
    }

    /// What `line` says, if it is the row `row` of this sweep's file.
    pub fn recognise(&self, line: &[u8], row: u64) -> Option<Found> {
        let index = (row < self.size()).then(|| self.shard.index(row))?;
        let cells: Vec<Value> = if self.format.layout == Layout::Json {
            let line: Value = serde_json::from_slice(line).ok()?;
            let point = self.sweep.point(index).filter_map(|(name, cell)| match cell {
                Cell::Parameter(value) => Some((name, number_text(&value))),
                Cell::Label(_) => None,
            });
            if line["sweep"] != self.format.fingerprint
                || line["parameters"] != point.collect::<Value>()
            {
                return None;
            }
            let verdicts = keys().map(|key| line["verdicts"][key].clone());
            let (all, money) = (&line[AllPolicies::KEY], self.money());
            let (pair, [up, down, start]) =
                (&line["optimum"], ["up", "down", "start"].map(|key| &line["band"][key]));
            let figures = match self.sweep.model.has_bands() {
                true => vec![&up["y"], &up["z"], &down["y"], &down["z"], start, &all[money]],
                false => vec![&pair["y"], &pair["z"], &pair[money]],
            };
            let bounds = figures.into_iter().flat_map(|ends| [0, 1].map(|end| ends[end].clone()));
            let rest =
                [&all["status"], &all["best"], &all[money][0], &all[money][1], &line["reason"]];
            verdicts.chain(bounds).chain(rest.map(Value::clone)).collect()
        } else {
            self.csv_results(line, index)?.into_iter().map(Value::from).collect()
        };
        let (statuses, rest) = cells.split_at(keys().count());
        let (bounds, rest) = rest.split_at(self.sweep.results().len() - statuses.len());
        let parse = |word: &Value| Bins::STATUSES.into_iter().find(|&status| word == status.key());
        let statuses = statuses.iter().map(parse).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        let number = |end: &Value| end.as_str()?.parse().ok();
        let figures =
            bounds.chunks(2).map(|ends| Some([number(&ends[0])?, number(&ends[1])?])).collect();
        let among_all = if self.format.among_all { Some(parse(&rest[0])?) } else { None };
        let text = |cell: &Value| cell.as_str().unwrap_or_default().to_owned();
        let best = match rest {
            [_, key, low, high, _] => {
                (text(key), text(low).parse().ok().zip(text(high).parse().ok()).map(Into::into))
            }
            _ => Default::default(),
        };
        Some(Found {
            sample: Sample { statuses, figures },
            among_all,
            best,
            reason: text(rest.last()?),
        })
    }
}

impl Found {
    pub fn undecided(&self) -> usize {
        let statuses = self.sample.statuses.into_iter().chain(self.among_all);
        statuses.filter(|status| *status == Status::Undecided).count()
    }
}

fn object(pairs: &[(String, String)]) -> Value {
    pairs.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>().into()
}
