//! The policies that can be evaluated and simulated.

use std::fmt::Display;

use crate::expr::Fault;
use crate::kernel::band::given::Given;
use crate::kernel::control::problem::bind;
use crate::statement::{Ast, Band};
use crate::{Error, Model};

const TWICE: &str = "a policy with `up` or `down` has no other levels, and is not just in time";

/// A rule for moving the stock, for [`evaluate`](crate::evaluate) and [`simulate`](crate::simulate()).
#[derive(Clone, Debug)]
#[must_use]
pub struct Policy {
    pub(super) kind: Kind,
    /// `Y,Z`, under the name that a message gives it. `None` stands for the best pair.
    levels: Option<Typed>,
    /// The same for the moves up and the moves down of a band.
    sides: [Option<Typed>; 2],
}

type Typed = (&'static str, String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Standard,
    Delayed,
    JustInTime,
    Band,
}

impl Policy {
    /// Orders up to `z` on falling to `y`; in a harvest model, cuts to `z` on rising to `y`. Each
    /// level is a number or a formula in the parameters. A model with moves both ways needs
    /// [`up`](Self::up) and [`down`](Self::down) instead.
    pub fn levels(y: impl Display, z: impl Display) -> Self {
        Self::typed("policy", format!("{y},{z}"))
    }

    /// The certified best pair of levels, or the best band, for `simulate`.
    pub fn best() -> Self {
        Self { kind: Kind::Standard, levels: None, sides: [None, None] }
    }

    /// Never orders, and pays for reflection at the left end.
    pub fn just_in_time() -> Self {
        Self { kind: Kind::JustInTime, levels: None, sides: [None, None] }
    }

    /// Never moves the stock. [`up`](Self::up) and [`down`](Self::down) add moves to it.
    ///
    /// ```
    /// use stockproof::{Model, Options, Policy};
    ///
    /// let band = Policy::never().up(-1.5, -0.25).down(1.5, 0);
    /// let figures = stockproof::evaluate(&Model::load("models/cash.toml")?, &band, &Options::new())?;
    /// assert!(figures.gap_to_best.unwrap().lo() > 0.0);
    /// # Ok::<(), stockproof::Error>(())
    /// ```
    pub fn never() -> Self {
        Self { kind: Kind::Band, levels: None, sides: [None, None] }
    }

    /// Also orders up to `z` on falling to `y`. With `y` = `z` that is a barrier.
    pub fn up(self, y: impl Display, z: impl Display) -> Self {
        self.typed_side(0, "up", format!("{y},{z}"))
    }

    /// Also cuts down to `z` on rising to `y`. With `y` = `z` that is a barrier.
    pub fn down(self, y: impl Display, z: impl Display) -> Self {
        self.typed_side(1, "down", format!("{y},{z}"))
    }

    pub(crate) fn typed_side(mut self, side: usize, option: &'static str, levels: String) -> Self {
        self.sides[side] = Some((option, levels));
        Self { kind: if self.kind == Kind::Standard { Kind::Band } else { self.kind }, ..self }
    }

    /// The same levels, but the stock first falls to the left end and reflects there. The order
    /// comes when it next rises to `y`.
    pub fn delayed(self) -> Self {
        let kind = if self.kind == Kind::JustInTime { self.kind } else { Kind::Delayed };
        Self { kind, ..self }
    }

    /// The levels `Y,Z` as they were given to `option`.
    pub(crate) fn typed(option: &'static str, levels: String) -> Self {
        Self { kind: Kind::Standard, levels: Some((option, levels)), sides: [None, None] }
    }

    /// This policy in the terms of a long-run average with moves one way.
    pub(super) fn one_sided(&self, model: &Model) -> Result<Self, Error> {
        let [(offered, _), (other, way)] =
            model.orientation().ends([(&self.sides[0], "up"), (&self.sides[1], "down")]);
        match (self.kind, offered, &self.levels) {
            _ if other.is_some() => Err(Error::new(format!("the model has no moves {way}"))),
            (Kind::Band, None, _) => Ok(Self::just_in_time()),
            (_, None, _) => Ok(self.clone()),
            (Kind::JustInTime, ..) | (_, _, Some(_)) => Err(Error::new(TWICE)),
            (kind, levels, None) => {
                let kind = if kind == Kind::Band { Kind::Standard } else { kind };
                Ok(Self { kind, levels: levels.clone(), sides: [None, None] })
            }
        }
    }

    /// This policy as a band. `None` stands for the best.
    pub(super) fn band(&self, model: &Model, band: &Band) -> Result<Option<Given>, Error> {
        let has_sides = self.sides.iter().any(Option::is_some);
        let [up, down] =
            match (self.kind, &self.levels, [&band.up, &band.down].map(Option::is_some)) {
                (Kind::Delayed, ..) => {
                    return Err(Error::new(
                        "a delayed policy needs a long-run average with orders alone",
                    ));
                }
                (Kind::JustInTime, ..) | (_, Some(_), _) if has_sides => {
                    return Err(Error::new(TWICE));
                }
                (Kind::Standard, None, _) => return Ok(None),
                (_, None, _) => self.sides.clone(),
                (_, Some(_), [true, true]) => {
                    return Err(
                        self.fault("the model moves both ways, so give `up`, `down` or both")
                    );
                }
                (_, levels, offered) => {
                    offered.map(|is_offered| levels.clone().filter(|_| is_offered))
                }
            };
        let read = |side: Option<Typed>| {
            let Some((option, text)) = side else { return Ok(None) };
            let levels = model.levels(option, &text)?;
            check_defined(model, &levels)
                .map_err(|fault| Error::new(format!("{option}: {fault}")))?;
            Ok::<_, Error>(Some(levels))
        };
        Ok(Some(Given { up: read(up)?, down: read(down)? }))
    }

    /// The two levels, if the policy names them.
    pub(super) fn read(&self, model: &Model) -> Result<Option<[Ast; 2]>, Error> {
        self.levels.as_ref().map(|(option, text)| model.levels(option, text)).transpose()
    }

    pub(super) fn fault(&self, fault: impl Display) -> Error {
        Error::new(format!("{}: {fault}", self.levels.as_ref().map_or("policy", |(name, _)| name)))
    }
}

/// For a single model the levels must be known to be defined.
pub(super) fn check_defined(model: &Model, levels: &[Ast; 2]) -> Result<(), Fault> {
    let (scope, _) = bind(model.statement(), &[])?;
    levels.iter().try_for_each(|level| match model.is_family() {
        true => scope.check_formula(level),
        false => scope.check_constant(level),
    })
}
