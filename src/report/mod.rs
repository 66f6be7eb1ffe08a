//! What was established about a model, as text, JSON, HTML and LaTeX.

mod advice;
mod brief;
mod conclusion;
pub mod derivation;
pub mod estimate;
pub mod evaluation;
pub mod findings;
mod forms;
pub(crate) mod formula;
mod headline;
pub mod html;
mod json;
mod kinds;
mod latex;
mod layout;
mod parts;
pub mod reasons;
pub mod sketch;
mod summary;
mod terminal;
mod tex;
pub mod understood;

use std::fmt;
use std::sync::OnceLock;

use crate::expr::Deadline;
use crate::kernel::certificate::document::Judged;
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::witness::Witness;
use crate::model::Model;
use crate::report::findings::{Boundaries, Class, Enclosure, Findings, Optimum, Status, Verdict};
use crate::words::Words;
use evaluation::Evaluation;
use forms::ClosedForms;

pub use crate::kernel::basis::verdicts::Condition;
pub use json::{FORMAT, pretty};
pub use terminal::Style;

/// Everything established about one model or family.
///
/// `Display` gives the report that the command prints. Its wording may change between
/// releases, and that of [`to_brief`](Self::to_brief) does not.
pub struct Report {
    pub(crate) model: Model,
    pub(crate) findings: Findings,
    pub(crate) facts: Facts<Enclosure>,
    /// The digits that were asked for, and the witness.
    proof: Option<(u32, Witness)>,
    /// The policy that the report is about, where it replays the certificate of an evaluation,
    /// and the digits of its figures.
    judged: Option<(Judged, u32)>,
    /// If the facts and the witness lack the closed forms: what can stop the search for them.
    pending: Option<Deadline>,
    forms: OnceLock<ClosedForms>,
}

impl Report {
    pub(crate) fn new(model: Model, facts: Facts<Enclosure>) -> Self {
        Self {
            findings: Findings::new(&facts, &model),
            model,
            facts,
            proof: None,
            judged: None,
            pending: None,
            forms: OnceLock::new(),
        }
    }

    pub(crate) fn with_proof(self, digits: u32, witness: Witness) -> Self {
        Self { proof: Some((digits, witness)), ..self }
    }

    pub(crate) fn about_policy(self, judged: Option<(Judged, u32)>) -> Self {
        Self { judged, ..self }
    }

    fn words(&self) -> &'static Words {
        self.model.words()
    }

    fn evaluation(&self) -> Option<Evaluation<'_>> {
        let (judged, digits) = self.judged.as_ref()?;
        Some(Evaluation { model: &self.model, judged, digits: *digits, facts: &self.facts })
    }

    /// The model that the report speaks of.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Feller's classes of the two ends.
    pub fn boundaries(&self) -> &Boundaries {
        &self.findings.boundaries
    }

    /// How `condition` stands. `None` in a report from [`classify`](crate::classify).
    pub fn verdict(&self, condition: Condition) -> Option<&Verdict> {
        Some(self.findings.verdicts.as_ref()?.get(condition))
    }

    /// The best (s,S) policy, if one is proved to exist.
    pub fn optimum(&self) -> Option<&Optimum> {
        self.findings.optimum.as_ref()
    }

    /// `Refuted` if any verdict or claim is, else `Undecided` if any is, else `Proved`. In a report with
    /// no verdicts, it says whether both boundaries are decided. With a discount, moves both ways or
    /// ruin, it speaks of [`all_policies`](Self::all_policies) and the claims.
    pub fn status(&self) -> Status {
        let claims = self.findings.claims.values().map(Verdict::status);
        if let Some(all) =
            self.findings.all_policies.as_ref().filter(|_| self.facts.answer.is_some())
        {
            return overall(claims.chain([required(all.verdict.status())]));
        }
        if let Some(verdicts) = &self.findings.verdicts {
            return overall(verdicts.iter().map(|(_, verdict)| verdict.status()).chain(claims));
        }
        let Boundaries { left, right } = self.boundaries();
        let open =
            [left, right].iter().any(|b| b.class == Class::Undecided || b.attracting.is_none());
        overall(claims.chain(open.then_some(Status::Undecided)))
    }

    /// The report as `--verbose` prints it, with every reason, the closed forms and the citations.
    pub fn to_verbose(&self) -> String {
        self.text(Style { is_verbose: true, ..Style::default() })
    }

    /// The report as `--json` prints it.
    pub fn to_json(&self) -> String {
        pretty(&self.json())
    }

    /// The proof, for [`check`](crate::check). `None` unless the report is from
    /// [`certify`](crate::certify).
    pub fn certificate(&self) -> Option<String> {
        let (digits, witness) = self.proof.clone()?;
        let witness = self.with_late_forms(witness);
        Some(crate::certificate::write(&self.model, digits, self.json(), witness, None))
    }

    pub(crate) fn is_proved(&self, condition: Condition) -> bool {
        self.verdict(condition).is_some_and(|verdict| verdict.status() == Status::Proved)
    }
}

/// What a status comes to for someone who needs the statement to hold.
pub(crate) fn required(status: Status) -> Status {
    if status == Status::NotApplicable { Status::Undecided } else { status }
}

/// `Refuted` if any status is, else `Undecided` if any is, else `Proved`.
pub fn overall(statuses: impl IntoIterator<Item = Status>) -> Status {
    statuses.into_iter().fold(Status::Proved, |worst, status| match (worst, status) {
        (Status::Refuted, _) | (_, Status::Proved | Status::NotApplicable) => worst,
        _ => status,
    })
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Style::default()))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report").field("findings", &self.findings).finish_non_exhaustive()
    }
}
