//! One policy's certified figures, as text and as JSON.

mod band;
mod pair;

use serde_json::Value;

use super::findings::{Enclosure, Verdict};
use super::json::framed;
use super::layout::Page;
use super::reasons::Wording;
use super::understood;
use crate::kernel::certificate::document::Judged;
use crate::kernel::certificate::facts::Facts;
use crate::kernel::control::problem::bind;
use crate::model::Model;
use crate::number::decimal;
use crate::statement::Ast;
use band::OfBand;
use pair::OfPair;

pub struct Evaluation<'a> {
    pub model: &'a Model,
    pub judged: &'a Judged,
    pub digits: u32,
    pub facts: &'a Facts<Enclosure>,
}

impl Evaluation<'_> {
    pub fn verdict(&self) -> Verdict {
        let ruling = match self.judged {
            Judged::Pair(_, found) => &found.policy.ruling,
            Judged::Band(_, found) => &found.policy.ruling,
        };
        Verdict::new(ruling, &Wording::new(self.model, self.digits))
    }

    /// Two levels, each as its exact value if it has one.
    fn levels(&self, levels: &[Ast; 2]) -> [String; 2] {
        let scope = bind(self.model.statement(), &[]).ok().map(|(scope, _)| scope);
        levels.each_ref().map(|level| {
            let number = || Some(decimal::exact(scope.as_ref()?.constant(level).ok()?.number()?));
            number().unwrap_or_else(|| self.model.shown(level))
        })
    }

    pub fn json(&self) -> Value {
        let report = match self.judged {
            Judged::Pair(policy, found) => OfPair { of: self, policy, found }.json(),
            Judged::Band(given, found) => OfBand { of: self, given, found }.json(),
        };
        framed(self.model, report)
    }

    pub fn text(&self, colour: bool) -> String {
        let mut page = Page::new(self.model.name(), colour);
        match self.judged {
            Judged::Pair(policy, found) => OfPair { of: self, policy, found }.write(&mut page),
            Judged::Band(given, found) => OfBand { of: self, given, found }.write(&mut page),
        }
        understood::write(&mut page, self.model);
        page.finish()
    }
}
