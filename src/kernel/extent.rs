//! What lies beyond the best (s,S) policy: other policies, and the hypotheses that speak of them.

use serde::Serialize;

use super::case::Case;
use super::family::join_verdicts;
use super::findings::{Part, Verdicts};
use super::martingale::Martingale;
use super::optimum::{Minimiser, Setting};
use super::policy::{Reflection, compare};
use super::reach::Reach;
use super::witness::PolicyWitness;

/// None of this counts toward the exit code.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Extent {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reach: Option<Reach>,
    #[serde(skip_serializing_if = "Option::is_none", rename = "lemma_3.15")]
    pub martingale: Option<Martingale>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reflection: Option<Reflection>,
}

impl Extent {
    pub(super) fn new(
        case: &Case,
        solved: Option<(&Setting, &Minimiser)>,
        verdicts: &Verdicts,
        witness: Option<&PolicyWitness>,
    ) -> Self {
        Self {
            reach: solved.map(|(setting, best)| Reach::new(setting, best, verdicts)),
            martingale: solved.map(|(setting, best)| Martingale::new(setting, best)),
            reflection: compare(case, solved.map(|(_, best)| best), witness),
        }
    }

    /// What holds on every one of the boxes `parts`.
    pub(super) fn join(parts: &[Part], all: &[&Self]) -> Self {
        fn everywhere<'a, T>(
            all: &[&'a Extent],
            field: impl Fn(&'a Extent) -> Option<T>,
        ) -> Option<Vec<T>> {
            all.iter().map(|extent| field(extent)).collect()
        }
        let martingale = everywhere(all, |extent| extent.martingale.as_ref()).map(|each| {
            let [a, b, c] = [0, 1, 2]
                .map(|index| join_verdicts(parts, each.iter().map(|one| one.all()[index])));
            Martingale { a, b, c }
        });
        let reach = everywhere(all, |extent| extent.reach.clone())
            .and_then(|each| each.into_iter().reduce(Reach::join));
        let reflection = match everywhere(all, |extent| extent.reflection.clone()) {
            Some(each) => each.into_iter().reduce(Reflection::join),
            None => all.iter().any(|extent| extent.reflection.is_some()).then(Reflection::varying),
        };
        Self { reach, martingale, reflection }
    }
}
