//! The value function of the best band, and its slope.

use rug::Rational;

use super::{Table, TableRow, WIDE, outside, place, undecided};
use crate::kernel::basis::context::Options;
use crate::report::overall;
use crate::{Condition, Enclosure, Error, Model, Report, Status, search};

pub fn tabulate(model: &Model, levels: &[Rational], options: &Options) -> Result<Table, Error> {
    let (statement, facts) = (model.statement(), search::verdicts(model, options).0);
    let found = search::band::given::tabulate(statement, &facts, levels, options);
    let (found, report) =
        (found.map_err(|level| outside(&level))?, Report::new(model.clone(), facts.shown()));
    let (mut status, mut notes) = (Status::Proved, Vec::new());
    if report.band().is_none() {
        let verdict = report.all_policies().expect("the model has an objective").verdict;
        let is_open = verdict.status() == Status::Undecided;
        let word = if is_open { "that is undecided" } else { "there is none" };
        notes.push(format!(
            "the value function needs a best policy, and {word}: {}",
            verdict.reason()
        ));
        status = if is_open { Status::Undecided } else { Status::Refuted };
    } else {
        if !report.is_proved(Condition::Qvi)
            && report.all_policies().is_some_and(|all| all.best.is_some())
        {
            notes.push("these are the values of the band that is best from `start`; far outside it, another policy may do better".into());
        }
        let lacking = |at_end: bool| {
            let lacks = |index: &usize| {
                found.are_ends[*index] == at_end && found.rows[*index].contains(&None)
            };
            place((0..levels.len()).filter(lacks).map(|index| &levels[index]))
        };
        if let Some(place) = lacking(false) {
            notes.push(undecided(&place, options.out_of_time()));
            status = overall([status, Status::Undecided]);
        } else if !found.is_narrow {
            notes.push(WIDE.into());
        }
        notes.extend(lacking(true).map(|place| {
            format!("an end of the domain has values only if it is a state, and only those shown finite: {place}")
        }));
    }
    let orientation = model.orientation();
    let rows = levels.iter().zip(found.rows).map(|(level, row)| {
        let [value, slope] =
            row.map(|cost| Some(Enclosure::showing(&orientation.amount(&cost?), options.digits)));
        TableRow { value, slope, ..TableRow::empty(level, options.digits) }
    });
    let (rows, band) = (rows.collect(), report.band().cloned());
    Ok(Table { rows, status, notes, optimum: None, band, model: model.clone() })
}
