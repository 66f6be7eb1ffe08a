//! The status of a table, and why any of its values is missing or wide.

use rug::Rational;

use crate::api::values::numeral;
use crate::report::overall;
use crate::{Status, Verdict};

pub struct Notes<'a> {
    levels: &'a [Rational],
    pub status: Status,
    pub sentences: Vec<String>,
}

impl<'a> Notes<'a> {
    pub fn new(levels: &'a [Rational]) -> Self {
        Self { levels, status: Status::Proved, sentences: Vec::new() }
    }

    /// The first of the levels whose indices are meant, and how many more there are.
    pub fn place(&self, is_meant: impl Fn(usize) -> bool) -> Option<String> {
        let mut meant = (0..self.levels.len()).filter(|index| is_meant(*index));
        let first = format!("x = {:.60}", numeral(&self.levels[meant.next()?], 17));
        Some(match meant.count() {
            0 => first,
            more => format!("{first} and {more} more"),
        })
    }

    /// `function` needs a best policy, and `verdict` says why none is known.
    pub fn without_best(&mut self, function: &str, verdict: &Verdict) {
        let word;
        (self.status, word) = match verdict.status() {
            Status::Undecided => (Status::Undecided, "that is undecided"),
            _ => (Status::Refuted, "there is none"),
        };
        self.sentences
            .push(format!("{function} needs a best policy, and {word}: {}", verdict.reason()));
    }

    /// On the levels that have an open value, or else on the width of the enclosures.
    pub fn on_open(&mut self, is_open: impl Fn(usize) -> bool, is_narrow: bool, is_late: bool) {
        if let Some(place) = self.place(is_open) {
            let cause =
                if is_late { "time ran out" } else { "no mesh that was found reaches there" };
            self.sentences.push(format!("values at {place} are undecided: {cause}"));
            self.status = overall([self.status, Status::Undecided]);
        } else if !is_narrow {
            self.sentences
                .push("some enclosures are wider than was asked, as they must be at a kink".into());
        }
    }

    /// On the ends of the domain that lack a value.
    pub fn on_ends(&mut self, lacks_value: impl Fn(usize) -> bool) {
        self.sentences.extend(self.place(lacks_value).map(|place| {
            format!("an end of the domain has values only if it is a state, and only those shown finite: {place}")
        }));
    }
}
