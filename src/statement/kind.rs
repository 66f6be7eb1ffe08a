//! The kinds of problem that a statement can pose.

mod band;

use serde::{Deserialize, Serialize};

use super::{Ast, Claim, Slot};
pub use band::{Band, Ruin, Terms};

/// What is asked about the process.
///
/// Code that every kind reaches matches on this with no wildcard, so that the compiler lists what a
/// new kind must supply.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Keyed", into = "Keyed")]
pub enum Kind {
    /// Nothing is controlled. Only the boundaries and claims can be decided.
    Process,
    Inventory(Costs),
    Harvest(Harvest),
    /// There is a discount, or moves both ways, or an end that stops the process.
    Band(Box<Band>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Costs {
    /// c0(x).
    pub holding: Ast,
    /// c1(y, z). An order that costs [`Ast::Infinity`] is forbidden.
    pub ordering: Ast,
    /// k5, the cost per unit of reflection at the left end.
    pub reflection: Option<Ast>,
}

/// On rising to y, the stock is cut to z < y.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Harvest {
    /// The reward for one harvest, in y and z. A harvest that earns minus infinity is forbidden.
    pub reward: Ast,
    /// A reward per unit time, in x.
    pub running: Option<Ast>,
    /// The one level that z may take, where it is not free.
    pub restart: Option<Ast>,
}

/// The keys that give a statement's kind in JSON. A later kind's key is left out where it is empty, so
/// that the digests of earlier certificates hold.
#[derive(Default, Serialize, Deserialize)]
struct Keyed {
    costs: Option<Costs>,
    harvest: Option<Harvest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    band: Option<Box<Band>>,
}

impl From<Kind> for Keyed {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Process => Self::default(),
            Kind::Inventory(costs) => Self { costs: Some(costs), ..Self::default() },
            Kind::Harvest(harvest) => Self { harvest: Some(harvest), ..Self::default() },
            Kind::Band(band) => Self { band: Some(band), ..Self::default() },
        }
    }
}

impl TryFrom<Keyed> for Kind {
    type Error = &'static str;

    fn try_from(Keyed { costs, harvest, band }: Keyed) -> Result<Self, Self::Error> {
        let given = [costs.map(Self::Inventory), harvest.map(Self::Harvest), band.map(Self::Band)];
        let mut given = given.into_iter().flatten();
        match (given.next(), given.next()) {
            (kind, None) => Ok(kind.unwrap_or(Self::Process)),
            _ => Err("one kind of problem cannot stand beside another"),
        }
    }
}

impl Kind {
    /// Whether it speaks of rewards, and not of costs.
    pub fn has_rewards(&self) -> bool {
        match self {
            Self::Process | Self::Inventory(_) => false,
            Self::Harvest(_) => true,
            Self::Band(band) => band.terms == Terms::Rewards,
        }
    }

    /// What cannot stand together, or with a sticky left end, whatever the constants are.
    pub fn check(&self, sticky: bool) -> Result<(), &'static str> {
        match self {
            Self::Process | Self::Inventory(_) | Self::Harvest(_) => Ok(()),
            Self::Band(band) => band.check(sticky),
        }
    }

    /// Its formulas, each with its key and the place that it fills.
    pub fn formulas(&self) -> Vec<(&'static str, &Ast, Slot<'static>)> {
        let all = match self {
            Self::Process => vec![],
            Self::Band(band) => return band.formulas(),
            Self::Inventory(Costs { holding, ordering, reflection }) => vec![
                ("holding", Some(holding), Slot::OfLevel),
                ("ordering", Some(ordering), Slot::OrderingCost),
                ("reflection", reflection.as_ref(), Slot::Constant),
            ],
            Self::Harvest(Harvest { reward, running, restart }) => vec![
                ("reward", Some(reward), Slot::HarvestReward),
                ("running", running.as_ref(), Slot::OfLevel),
                ("restart", restart.as_ref(), Slot::Constant),
            ],
        };
        all.into_iter().filter_map(|(key, formula, slot)| Some((key, formula?, slot))).collect()
    }

    /// Whether a claim, which is a rounded figure or else exact, may stand beside it.
    pub fn admit(&self, claim: Claim, is_rounded: bool) -> Result<(), &'static str> {
        use Claim::{DownY, DownZ, Reward, UpY, UpZ, Y, Z};
        match (self, claim) {
            _ if is_rounded && Slot::of_claim(claim, "") != Slot::Constant => {
                Err("only a constant can be a rounded figure")
            }
            (Self::Process | Self::Inventory(_), Reward | UpY | UpZ | DownY | DownZ) => {
                Err("the best (s,S) policy has a `y`, a `z` and a `cost`")
            }
            (Self::Process | Self::Inventory(_), _) => Ok(()),
            (Self::Harvest(_), Y | Z | Reward) if is_rounded => Ok(()),
            (Self::Harvest(_), Y | Z | Reward) => Err(
                "for a long-run harvest write a rounded figure, such as \"about 1.227\"; or add discount_rate = 0 to claim a formula",
            ),
            (Self::Harvest(_), _) => Err("the best harvest has a `y`, a `z` and a `reward`"),
            (Self::Band(band), _) => band.admit(claim),
        }
    }
}
