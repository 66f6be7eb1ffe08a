//! Building a model in code.

use std::fmt::{self, Display};

use crate::{Error, Model};

/// The sections of a model file, in the order in which they are written.
const SECTIONS: [&str; 6] = ["", "parameters", "process", "costs", "harvest", "claims"];

/// The keys that stand under `[harvest]` in a model with rewards, and otherwise under `[costs]`.
const SHARED: [&str; 3] = ["ordering", "reflection", "discount_rate"];

/// The keys of a model file, given one by one. See [`Model::builder`].
///
/// A value is a formula or a number, and means the text that it prints as: `0.1` is one tenth.
/// A key that is given again keeps its later value.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ModelBuilder {
    /// Each section, key and value, the last two as the file spells them.
    entries: Vec<(&'static str, String, String)>,
}

/// A TOML string.
fn quoted(value: impl Display) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => {
            format!("\\u{:04X}", u32::from(c))
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", value.to_string().chars().map(escaped).collect::<String>())
}

fn pair(first: impl Display, second: impl Display) -> String {
    format!("[{}, {}]", quoted(first), quoted(second))
}

impl Model {
    /// Starts a model in code.
    ///
    /// ```
    /// let model = stockproof::Model::builder()
    ///     .parameter("mu", 0.5)
    ///     .drift("-mu*x")
    ///     .diffusion("0.4*x")
    ///     .domain(0, f64::INFINITY)
    ///     .holding("x + 1/x")
    ///     .ordering("2 + z - y")
    ///     .build()?;
    /// assert!(model.text().unwrap().contains("mu = \"0.5\""));
    /// # Ok::<(), stockproof::Error>(())
    /// ```
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }

    /// The text of the model's file, without the values that [`with`](Self::with) has changed.
    /// `None` for a model from a certificate that holds no file.
    pub fn text(&self) -> Option<&str> {
        Some(&self.text[..]).filter(|text| !text.is_empty())
    }

    /// The new values that [`with`](Self::with) has laid over the text, in order.
    pub fn settings(&self) -> &[(String, String)] {
        &self.settings
    }

    /// Whether it has rewards for harvests in the place of costs.
    pub fn is_harvest(&self) -> bool {
        self.orientation().is_reward()
    }

    /// Whether it has a discount, moves both ways or ruin, so that its best policy is a [`Band`](crate::Band).
    pub fn has_bands(&self) -> bool {
        self.statement().band().is_some()
    }

    /// The names of the parameters.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.statement().parameters.iter().map(|(name, _)| name.as_str())
    }

    /// Signs that the model, though valid, is not the one that was meant. They change no verdict.
    pub fn warnings(&self) -> Vec<String> {
        crate::stack::with_room(|| self.notes())
    }
}

/// The formulas as they were understood.
impl Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::report::estimate::model_text(self))
    }
}

impl ModelBuilder {
    fn entry(mut self, section: &'static str, key: &str, value: String) -> Self {
        let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let key = if is_bare { key.to_owned() } else { quoted(key) };
        self.entries.retain(|(place, name, _)| (*place, name) != (section, &key));
        self.entries.push((section, key, value));
        self
    }

    /// A title for the report.
    pub fn name(self, name: &str) -> Self {
        self.entry("", "name", quoted(name))
    }

    /// A parameter with one value.
    pub fn parameter(self, name: &str, value: impl Display) -> Self {
        self.entry("parameters", name, quoted(value))
    }

    /// A parameter with a range. Every verdict then speaks of all values in it.
    pub fn range(self, name: &str, low: impl Display, high: impl Display) -> Self {
        self.entry("parameters", name, pair(low, high))
    }

    /// mu(x), with its sign: demand is negative.
    pub fn drift(self, formula: impl Display) -> Self {
        self.entry("process", "drift", quoted(formula))
    }

    /// sigma(x). Give this or the [variance](Self::variance).
    pub fn diffusion(self, formula: impl Display) -> Self {
        self.entry("process", "diffusion", quoted(formula))
    }

    /// sigma(x)^2.
    pub fn variance(self, formula: impl Display) -> Self {
        self.entry("process", "variance", quoted(formula))
    }

    /// The two ends, which may be infinite.
    pub fn domain(self, left: impl Display, right: impl Display) -> Self {
        self.entry("process", "domain", pair(left, right))
    }

    /// The domain as one text, such as `(0, inf)` or `R`.
    pub fn interval(self, domain: &str) -> Self {
        self.entry("process", "domain", quoted(domain))
    }

    /// What a regular left end does: `reflecting`, the default, `sticky` or `absorbing`.
    pub fn left(self, behaviour: &str) -> Self {
        self.entry("process", "left", quoted(behaviour))
    }

    /// The level from which a discounted total is counted.
    pub fn start(self, level: impl Display) -> Self {
        self.entry("process", "start", quoted(level))
    }

    /// r: a payment at the time t counts exp(-r t) times.
    pub fn discount_rate(self, rate: impl Display) -> Self {
        self.entry("costs", "discount_rate", quoted(rate))
    }

    /// The cost of a move from y down to z.
    pub fn disposal(self, formula: impl Display) -> Self {
        self.entry("costs", "disposal", quoted(formula))
    }

    /// What is paid when an absorbing left end stops the process. Infinity forbids that.
    pub fn ruin(self, cost: impl Display) -> Self {
        self.entry("costs", "ruin", quoted(cost))
    }

    /// What a harvest model earns then. Minus infinity forbids it.
    pub fn salvage(self, reward: impl Display) -> Self {
        self.entry("harvest", "salvage", quoted(reward))
    }

    /// c0(x), the cost per unit time.
    pub fn holding(self, formula: impl Display) -> Self {
        self.entry("costs", "holding", quoted(formula))
    }

    /// c1(y, z), the cost of an order from y up to z.
    pub fn ordering(self, formula: impl Display) -> Self {
        self.entry("costs", "ordering", quoted(formula))
    }

    /// The cost per unit of reflection at the left end.
    pub fn reflection(self, cost: impl Display) -> Self {
        self.entry("costs", "reflection", quoted(cost))
    }

    /// The reward for one harvest from y down to z. The only costs of a harvest model are
    /// [`ordering`](Self::ordering) and [`reflection`](Self::reflection).
    pub fn reward(self, formula: impl Display) -> Self {
        self.entry("harvest", "reward", quoted(formula))
    }

    /// A harvest model's reward per unit time at the level x.
    pub fn running(self, formula: impl Display) -> Self {
        self.entry("harvest", "running", quoted(formula))
    }

    /// The one level to which every harvest cuts.
    pub fn restart(self, level: impl Display) -> Self {
        self.entry("harvest", "restart", quoted(level))
    }

    /// A formula to be proved or refuted, under its [key](crate::Claim::key).
    pub fn claim(self, key: &str, formula: impl Display) -> Self {
        self.entry("claims", key, quoted(formula))
    }

    /// Writes the model's file, and reads it.
    ///
    /// # Errors
    ///
    /// As for a file. The error points into the text that was written.
    pub fn build(&self) -> Result<Model, Error> {
        let is_harvest = self.entries.iter().any(|(place, ..)| *place == "harvest");
        let home = |place: &'static str, key: &str| match place {
            "costs" if is_harvest && SHARED.contains(&key) => "harvest",
            _ => place,
        };
        let section = |section: &str| {
            let entries = self.entries.iter().filter(|(place, key, _)| home(place, key) == section);
            let lines: String =
                entries.map(|(_, key, value)| format!("{key} = {value}\n")).collect();
            let heading = if section.is_empty() { String::new() } else { format!("[{section}]\n") };
            (!lines.is_empty()).then(|| heading + lines.as_str())
        };
        SECTIONS.into_iter().filter_map(section).collect::<Vec<_>>().join("\n").parse()
    }
}
