//! Typed access to what a report holds.

use rug::float::Round;

use crate::model::Error;
use crate::report::{overall, required};
use crate::{
    AllPolicies, Band, Claim, Class, Condition, Enclosure, Form, Part, Report, Status, Verdict,
};

/// The double next to a decimal, on the side asked for.
fn rounded(decimal: &str, round: Round, otherwise: f64) -> f64 {
    let Ok(parsed) = rug::Float::parse(decimal) else { return otherwise };
    let value = rug::Float::with_val_round(53, parsed, round).0.to_f64_round(round);
    // Adding zero turns -0 into 0.
    if value.is_nan() { otherwise } else { value + 0.0 }
}

impl Enclosure {
    /// The lower bound, rounded down to a double.
    ///
    /// ```
    /// let tenth = stockproof::Enclosure("0.1".into(), "0.1".into());
    /// assert_eq!((tenth.lo(), tenth.hi()), (0.1_f64.next_down(), 0.1));
    /// ```
    pub fn lo(&self) -> f64 {
        rounded(&self.0, Round::Down, f64::NEG_INFINITY)
    }

    /// The upper bound, rounded up to a double.
    pub fn hi(&self) -> f64 {
        rounded(&self.1, Round::Up, f64::INFINITY)
    }

    /// A double near the middle, from [`lo`](Self::lo) to [`hi`](Self::hi).
    pub fn mid(&self) -> f64 {
        let [low, high] = self.nearest();
        let middle = low.midpoint(high);
        if middle.is_nan() { 0.0 } else { middle }.max(self.lo()).min(self.hi())
    }
}

impl Status {
    /// Its word in the JSON report, such as `not_applicable`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Undecided => "undecided",
            Self::NotApplicable => "not_applicable",
        }
    }
}

impl Class {
    /// Its word in the JSON report, such as `natural`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Regular => "regular",
            Self::Exit => "exit",
            Self::Entrance => "entrance",
            Self::Natural => "natural",
            Self::Undecided => "undecided",
        }
    }
}

impl Report {
    /// What is best among all policies. `None` for a model with neither costs nor a harvest, and in
    /// a report from [`classify`](crate::classify).
    pub fn all_policies(&self) -> Option<AllPolicies> {
        self.findings.all_policies.clone()
    }

    /// The best policy of a model with a discount, with moves both ways or with ruin, if that is
    /// proved. [`all_policies`](Self::all_policies) has its cost.
    ///
    /// ```
    /// use stockproof::{Model, Options};
    ///
    /// let report = stockproof::certify(&Model::load("models/cash.toml")?, &Options::new())?;
    /// let band = report.band().unwrap();
    /// assert!(band.up.as_ref().unwrap().y.hi() < 0.0 && 0.0 < band.down.as_ref().unwrap().y.lo());
    /// # Ok::<(), stockproof::Error>(())
    /// ```
    pub fn band(&self) -> Option<&Band> {
        self.findings.band.as_ref()
    }

    /// The verdict on each of the model's claims.
    pub fn claims(&self) -> impl Iterator<Item = (Claim, &Verdict)> {
        self.findings.claims.iter().map(|(claim, verdict)| (*claim, verdict))
    }

    /// The verdict on one claim, if the model makes it.
    pub fn claim(&self, claim: Claim) -> Option<&Verdict> {
        self.findings.claims.get(&claim)
    }

    /// A verified closed form, at the values of the parameters. [`derive`](crate::derive()) keeps
    /// them as symbols.
    pub fn closed_form(&self, form: Form) -> Option<&str> {
        self.closed_forms().texts.get(&form).map(String::as_str)
    }

    /// Where the answers differ across a family. Empty when they are the same throughout.
    pub fn parts(&self) -> Vec<Part> {
        self.facts.parts.clone()
    }

    /// Like [`status`](Self::status), for the named verdicts and claims alone. One that is not
    /// applicable does not hold, and is not false either, so it counts as undecided.
    ///
    /// # Errors
    ///
    /// If a name is not the JSON key of a verdict or of one of the model's claims, or `all_policies`.
    pub fn status_of(&self, names: &[impl AsRef<str>]) -> Result<Status, Error> {
        let status = |name| {
            let verdict = match Requirement::named(&self.model, name)? {
                Requirement::Condition(condition) => self.verdict(condition),
                Requirement::Claim(claim) => self.claim(claim),
                Requirement::AllPolicies => {
                    self.findings.all_policies.as_ref().map(|all| &all.verdict)
                }
            };
            Ok(required(verdict.map_or(Status::Undecided, Verdict::status)))
        };
        names.iter().map(|name| status(name.as_ref())).collect::<Result<Vec<_>, _>>().map(overall)
    }

    /// The page of [`to_html`](Self::to_html) as one element, whose style leaves the page around
    /// it alone.
    pub fn to_html_fragment(&self) -> String {
        crate::report::html::fragment(&self.to_html())
    }
}

/// Something that `--require` can name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Requirement {
    Condition(Condition),
    Claim(Claim),
    AllPolicies,
}

impl Requirement {
    pub(crate) fn named(model: &crate::Model, name: &str) -> Result<Self, Error> {
        let conditions = Condition::ALL.iter().map(|&it| (it.key(), Self::Condition(it)));
        let claims = model.statement().claims.iter().map(|&(it, _)| (it.key(), Self::Claim(it)));
        let known: Vec<_> =
            conditions.chain([(AllPolicies::KEY, Self::AllPolicies)]).chain(claims).collect();
        let found = known.iter().find(|(key, _)| *key == name.trim());
        found.map(|(_, requirement)| *requirement).ok_or_else(|| {
            let keys: Vec<&str> = known.iter().map(|(key, _)| *key).collect();
            Error::new(format!("`{name:.60}` is neither a verdict nor one of the model's claims"))
                .help(format!("choose from {}", keys.join(", ")))
        })
    }
}
