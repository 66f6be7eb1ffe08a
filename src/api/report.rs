//! Typed access to what a report holds.

use rug::float::Round;
use serde_json::{Value, json};

use crate::model::Error;
use crate::report::{findings, overall};
use crate::{Claim, Class, Condition, Enclosure, Form, Optimum, Report, Status, Verdict};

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
        let nearest = |decimal: &str| decimal.parse().unwrap_or(f64::NAN);
        let middle = f64::midpoint(nearest(&self.0), nearest(&self.1));
        if middle.is_nan() { 0.0 } else { middle }.max(self.lo()).min(self.hi())
    }
}

impl Status {
    /// Its word in the JSON report, such as `not_applicable`.
    pub fn key(self) -> &'static str {
        crate::report::status_key(self)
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

/// A policy that no other beats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Best {
    /// The (s,S) policy of [`Report::optimum`].
    Order,
    /// Never ordering, which includes ordering just in time.
    NeverOrder,
    /// The harvest rule of [`Report::optimum`].
    Harvest,
    /// Never harvesting.
    NeverHarvest,
    /// Ever smaller moves at one level, where they have no fixed cost.
    Barrier,
}

impl Best {
    const ALL: [Self; 5] =
        [Self::Order, Self::NeverOrder, Self::Harvest, Self::NeverHarvest, Self::Barrier];

    /// Its word in the JSON report, such as `never_order`.
    pub fn key(self) -> &'static str {
        ["order", "never_order", "harvest", "never_harvest", "barrier"][self as usize]
    }
}

/// What is known of all admissible policies, and not only of the (s,S) ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AllPolicies {
    /// Proved if the best cost or reward is enclosed, and refuted if it is unbounded.
    pub verdict: Verdict,
    /// `None` unless one kind of policy is shown to attain it.
    pub best: Option<Best>,
    /// The least long-run cost, for an inventory.
    pub cost: Option<Enclosure>,
    /// The greatest long-run reward, for a harvest.
    pub reward: Option<Enclosure>,
    /// The best level for a barrier, where there is no fixed cost.
    pub barrier: Option<Enclosure>,
}

impl AllPolicies {
    /// Its key in the JSON report, and its name for [`Report::status_of`].
    pub const KEY: &str = "all_policies";

    /// The cost or the reward.
    pub fn value(&self) -> Option<&Enclosure> {
        self.cost.as_ref().or(self.reward.as_ref())
    }
}

/// An optimum as the JSON report has it: that of a harvest has a reward and no cost.
pub(crate) fn optimum_json(optimum: &Optimum) -> Value {
    let money = if optimum.reward.is_some() { "reward" } else { "cost" };
    let Optimum { y, z, cycle_length, .. } = optimum;
    json!({"y": y, "z": z, money: optimum.money(), "cycle_length": cycle_length})
}

/// One box of a family of models, with the answers that hold throughout it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Each parameter that has a range, with its two ends in this box, rounded inward.
    pub parameters: Vec<(String, [String; 2])>,
    /// The classes of the left and the right end.
    pub classes: [Class; 2],
    /// Empty in a report from [`classify`](crate::classify).
    pub statuses: Vec<(Condition, Status)>,
    /// What is best among all policies, if one kind is throughout.
    pub best: Option<Best>,
}

impl Report {
    /// What is best among all policies. `None` for a model with neither costs nor a harvest, and in
    /// a report from [`classify`](crate::classify).
    pub fn all_policies(&self) -> Option<AllPolicies> {
        let (all, is_harvest) = (self.findings.all_policies.as_ref()?, self.model.is_harvest());
        let best = |best| match (best, is_harvest) {
            (findings::Best::Order, false) => Best::Order,
            (findings::Best::Order, true) => Best::Harvest,
            (findings::Best::NeverOrder, false) => Best::NeverOrder,
            (findings::Best::NeverOrder, true) => Best::NeverHarvest,
            (findings::Best::Barrier, _) => Best::Barrier,
        };
        Some(AllPolicies {
            verdict: all.verdict.clone(),
            best: all.best.map(best),
            cost: all.money.clone().filter(|_| !is_harvest),
            reward: all.money.clone().filter(|_| is_harvest),
            barrier: self.findings.barrier.as_ref().map(|barrier| barrier.level.clone()),
        })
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
        let parts = self.findings.parts.iter().map(|part| Part {
            parameters: (part.parameters.iter().cloned())
                .map(|(name, Enclosure(from, to))| (name, [from, to]))
                .collect(),
            classes: part.classes,
            best: Best::ALL.into_iter().find(|best| Some(best.key()) == part.best),
            statuses: Condition::ALL.iter().copied().zip(part.statuses.iter().copied()).collect(),
        });
        parts.collect()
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
        let page = self.to_html();
        let between = |open: &str, close: &str| {
            page.split_once(open).and_then(|(_, rest)| rest.split_once(close)).unwrap_or_default().0
        };
        let style = between("<style>", "</style>").replace("\nbody {", "\n& {")
            // A notebook's theme colours every table.
            + "table { color: inherit; font: inherit; }\ntr { background: none !important; }\n";
        let body = between("<body>", "</body>");
        // The two classes keep a notebook from typesetting the user's dollar signs.
        format!(
            "<div class=\"stockproof tex2jax_ignore mathjax_ignore\">\n\
             <style>.stockproof {{{style}}}</style>{body}</div>\n"
        )
    }
}

/// What a status comes to for someone who needs the statement to hold.
pub(crate) fn required(status: Status) -> Status {
    if status == Status::NotApplicable { Status::Undecided } else { status }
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
