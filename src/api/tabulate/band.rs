//! The value function of the best band, and its slope.

use rug::Rational;

use super::{Notes, Table, TableRow, outside};
use crate::kernel::basis::context::Options;
use crate::{Condition, Enclosure, Error, Model, Report, search};

pub fn tabulate(model: &Model, levels: &[Rational], options: &Options) -> Result<Table, Error> {
    let (statement, facts) = (model.statement(), search::verdicts(model, options).0);
    let found = search::band::given::tabulate(statement, &facts, levels, options);
    let (found, report) =
        (found.map_err(|level| outside(&level))?, Report::new(model.clone(), facts.shown()));
    let (mut notes, all) =
        (Notes::new(levels), report.all_policies().expect("the model has an objective"));
    if report.band().is_none() {
        notes.without_best("the value function", &all.verdict);
    } else {
        if !report.is_proved(Condition::Qvi) && all.best.is_some() {
            notes.sentences.push("these are the values of the band that is best from `start`; far outside it, another policy may do better".into());
        }
        let lacks = |index: usize| found.rows[index].contains(&None);
        notes.on_open(
            |index| lacks(index) && !found.are_ends[index],
            found.is_narrow,
            options.out_of_time(),
        );
        notes.on_ends(|index| lacks(index) && found.are_ends[index]);
    }
    let Notes { status, sentences: notes, .. } = notes;
    let orientation = model.orientation();
    let rows = levels.iter().zip(found.rows).map(|(level, row)| {
        let [value, slope] =
            row.map(|cost| Some(Enclosure::showing(&orientation.amount(&cost?), options.digits)));
        TableRow { value, slope, ..TableRow::empty(level, options.digits) }
    });
    let (rows, band) = (rows.collect(), report.band().cloned());
    Ok(Table { rows, status, notes, optimum: None, band, model: model.clone() })
}
