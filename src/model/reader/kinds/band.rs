//! The keys for a discount, for moves both ways and for ruin, and those that cannot stand together.

use crate::model::Error;
use crate::model::keys::folded;
use crate::model::reader::Reader;
use crate::number::Signs;
use crate::statement::{Ast, Band, Ruin, Slot, Terms};

/// The full names of the keys, in a model of costs or in one of rewards.
struct Keys {
    section: &'static str,
    running: &'static str,
    down: &'static str,
    ruin: &'static str,
    /// Any one of these makes the problem a band.
    telling: &'static [&'static str],
    /// The sign of the infinity that forbids ruin.
    forbidding: char,
}

const COSTS: Keys = Keys {
    section: "costs",
    running: "holding",
    down: "disposal",
    ruin: "ruin",
    telling: &["discount_rate", "disposal", "ruin"],
    forbidding: '+',
};

const REWARDS: Keys = Keys {
    section: "harvest",
    running: "running",
    down: "reward",
    ruin: "salvage",
    telling: &["discount_rate", "ordering", "reflection", "salvage"],
    forbidding: '-',
};

impl Keys {
    fn full(&self, key: &str) -> String {
        format!("{}.{key}", self.section)
    }
}

impl Reader<'_> {
    /// An error at a key that the file has.
    fn refusal(&self, key: &str, message: String, help: &str) -> Error {
        let at_key = self.fields.get(key).map(|field| field.key.error(message.clone()));
        at_key.unwrap_or_else(|| Error::new(message)).help(help)
    }

    /// The signs of one constant less another.
    fn signs(&self, constant: &Ast, less: &Ast) -> Signs {
        let scope = &self.parameters.scope;
        let gap = scope.constant(constant).and_then(|first| Ok(first - scope.constant(less)?));
        gap.map_or(Signs::ANY, |gap| scope.ranges.signs(&gap))
    }

    fn stops(&self) -> Result<bool, Error> {
        Ok(self.text("process.left")?.is_some_and(|text| folded(&text.text) == "absorbing"))
    }

    /// `None` for a model that has none of these keys, and for a process with no costs.
    pub(super) fn band(&self) -> Result<Option<Band>, Error> {
        let (keys, terms) =
            match ["harvest", "costs"].map(|section| self.fields.has_keys_in(section)) {
                [true, _] => (REWARDS, Terms::Rewards),
                [false, true] => (COSTS, Terms::Costs),
                [false, false] => return Ok(None),
            };
        let has = |key: &str| self.fields.get(key).is_some();
        let is_band = keys.telling.iter().any(|key| has(&keys.full(key))) || has("process.start");
        if !is_band && !self.stops()? {
            return Ok(None);
        }
        let optional = |key: &str, slot| self.optional(&keys.full(key), slot);
        let (running, down) = match terms {
            Terms::Costs => (
                Some(self.required("costs", keys.running, Slot::OfLevel, "max(-4*x, x)")?),
                optional(keys.down, Slot::OrderingCost)?,
            ),
            Terms::Rewards => {
                self.check_harvest_is_alone()?;
                let reward =
                    self.required("harvest", keys.down, Slot::HarvestReward, "3*(y - z) - 1")?;
                (optional(keys.running, Slot::OfLevel)?, Some(reward))
            }
        };
        let band = Band {
            terms,
            running,
            up: optional("ordering", Slot::OrderingCost)?,
            down,
            restart: optional("restart", Slot::Constant)?,
            reflection: optional("reflection", Slot::Constant)?,
            discount_rate: optional("discount_rate", Slot::Constant)?,
            start: self.optional("process.start", Slot::Constant)?,
            ruin: self.ruin(&keys)?,
        };
        if band.up.is_none() && band.down.is_none() {
            return Err(self.fields.missing(
                "costs",
                "`ordering` or `disposal`",
                "ordering = \"2 + (z - y)\"",
            ));
        }
        self.check_discount(&keys, &band)?;
        self.check_ruin(&keys, &band)?;
        self.check_levels(&keys, &band)?;
        Ok(Some(band))
    }

    fn ruin(&self, keys: &Keys) -> Result<Option<Ruin>, Error> {
        let key = keys.full(keys.ruin);
        let Some(text) = self.text(&key)? else {
            return Ok(self.stops()?.then(|| Ruin::Finite(0.into())));
        };
        if !self.stops()? {
            let message = format!(
                "`{}` is paid when the left end stops the process, and this one does not",
                keys.ruin
            );
            return Err(self.refusal(&key, message, "add left = \"absorbing\" under [process]"));
        }
        match self.infinity(&text.text) {
            None => Ok(self.optional(&key, Slot::Constant)?.map(Ruin::Finite)),
            Some(sign) if sign == keys.forbidding => Ok(Some(Ruin::Forbidden)),
            Some(_) => Err(text
                .fault(&key, "with this sign, ruin would earn without limit")
                .help("to forbid ruin, write ruin = \"inf\" under [costs], or salvage = \"-inf\" under [harvest]")),
        }
    }

    fn check_discount(&self, keys: &Keys, band: &Band) -> Result<(), Error> {
        let key = keys.full("discount_rate");
        let add = format!("add a line such as discount_rate = 0.05 under [{}]", keys.section);
        let signs =
            band.discount_rate.as_ref().map_or(Signs::ZERO, |rate| self.signs(rate, &0.into()));
        if signs.meets(Signs::NEGATIVE) {
            let message = "`discount_rate` must not be negative".to_owned();
            return Err(self.refusal(
                &key,
                message,
                "a payment at the time t counts exp(-discount_rate*t) times",
            ));
        }
        if band.start.is_some() && band.discount_rate.is_none() {
            let message = "`start` needs a `discount_rate`: a long-run average does not depend on the first level";
            return Err(self.refusal(
                "process.start",
                message.to_owned(),
                &format!("{add}, or leave out `start`"),
            ));
        }
        if matches!(band.ruin, Some(Ruin::Finite(_))) && signs.meets(Signs::ZERO) {
            let message = format!(
                "a finite `{}` needs a positive `discount_rate`: a process that can be stopped has a long-run average of 0",
                keys.ruin
            );
            let forbid =
                if keys.forbidding == '+' { "ruin = \"inf\"" } else { "salvage = \"-inf\"" };
            return Err(self.refusal(
                "process.left",
                message,
                &format!("{add}, or force an order there with {forbid}"),
            ));
        }
        Ok(())
    }

    fn check_ruin(&self, keys: &Keys, band: &Band) -> Result<(), Error> {
        let (key, message, help) = match &band.ruin {
            None => return Ok(()),
            Some(_) if self.domain()?[0].is_none() => (
                "process.left".to_owned(),
                "an absorbing left end must be finite",
                "begin the domain at the level of ruin",
            ),
            Some(_) if band.reflection.is_some() => (
                keys.full("reflection"),
                "an absorbing left end does not reflect, so it has no `reflection` cost",
                "to pay per unit for staying above that end, write an `ordering` with no fixed cost",
            ),
            Some(Ruin::Forbidden) if band.up.is_none() => (
                keys.full(keys.ruin),
                "ruin is forbidden, and there is no `ordering` to prevent it",
                "add a line such as ordering = \"2 + (z - y)\"",
            ),
            Some(_) => return Ok(()),
        };
        Err(self.refusal(&key, message.to_owned(), help))
    }

    fn check_levels(&self, keys: &Keys, band: &Band) -> Result<(), Error> {
        let [left, right] = self.domain()?;
        for (key, level) in
            [("process.start".to_owned(), &band.start), (keys.full("restart"), &band.restart)]
        {
            let Some(level) = level else { continue };
            let below = left.as_ref().is_some_and(|end| self.signs(level, end) == Signs::NEGATIVE);
            if below || right.as_ref().is_some_and(|end| self.signs(level, end) == Signs::POSITIVE)
            {
                return Err(self.refusal(
                    &key,
                    format!("{key} lies outside the domain"),
                    "give a level that the process can have",
                ));
            }
        }
        Ok(())
    }
}
