//! A problem with a discount or with moves both ways, and its best band, as Coq's checker sees them.
//! Rewards count as negative costs.

use rug::Rational;

use crate::coq::coefficients::Coefficients;
use crate::coq::domain::{Domain, Side, rounded};
use crate::coq::formula::{Formula, Unary, exact};
use crate::coq::problem::{MARGIN, bracket, decimal_unit, with_level};
use crate::coq::size::Cell;
use crate::coq::spelling::Speller;
use crate::coq::split::Split;
use crate::coq::{Refusal, middle, require_short_formulas, sharp};
use crate::expr::Deadline;
use crate::statement::{Ast, Band, Ruin, Statement, Terms};
use crate::{Class, Report};

/// What hypothesis 3 asks at an end.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// It stops the process, at this cost.
    Stops(f64),
    /// It holds the process, at this cost per unit time.
    Holds(f64),
    /// At this cost per unit.
    Reflects(f64),
}

pub struct End {
    /// Given if the end is a state.
    pub level: Option<Rational>,
    /// Whether the coefficients are as good there as inside, so that a panel can reach it.
    pub is_plain: bool,
    pub rules: Vec<Rule>,
    /// Whether the process can reach it, and a policy must then move at once.
    pub is_forbidden: bool,
}

/// The moves away from one side, which cost P(z) - Q(y).
pub struct Moves {
    pub cost: Ast,
    /// Q and P.
    pub leaving: Formula,
    pub arriving: Formula,
    pub targets: Targets,
}

pub enum Targets {
    /// Between a lower and an upper level, a move costs setup(upper) + price(upper) - price(lower).
    Free {
        split: Box<Split>,
        setup: Formula,
        price: Formula,
    },
    Only(Rational),
}

/// One side of the band. A barrier has y = z.
#[derive(Clone)]
pub struct Action {
    pub y: Rational,
    pub z: Rational,
}

pub struct Setting {
    pub domain: Domain,
    pub coefficients: Coefficients,
    pub discount: Formula,
    /// r.
    pub rate: f64,
    pub ends: [End; 2],
    pub moves: [Option<Moves>; 2],
    pub actions: [Option<Action>; 2],
    /// Given under a discount.
    pub start: Option<Rational>,
    /// The slope of the base price of Lemma 2.
    pub base: Rational,
    pub lower: Rational,
    pub upper: Rational,
    /// The least cost, and how far each bound lies from it.
    pub value: f64,
    pub margin: f64,
    /// The unit of length.
    pub size: f64,
    pub deadline: Deadline,
}

/// The formula with `y` and `z` in the places of those names.
fn with_levels(ast: &Ast, [y, z]: [Ast; 2]) -> Ast {
    ast.rewritten(&|part| match part {
        Ast::Name(name) if name == "y" => Some(y.clone()),
        Ast::Name(name) if name == "z" => Some(z.clone()),
        _ => None,
    })
}

impl Moves {
    fn new(
        side: Side,
        cost: Ast,
        target: Option<Rational>,
        constants: &Speller,
    ) -> Result<Self, Refusal> {
        let speller = with_level(constants, &["x", "z"], "x", false);
        let formula = |ast: &Ast| speller.spell(ast).map(|spelt| spelt.formula);
        let name = |name: &str| Ast::Name(name.into());
        if let Some(target) = target {
            let leaving = -&formula(&with_levels(&cost, [name("x"), Ast::Number(target.clone())]))?;
            return Ok(Self {
                cost,
                leaving,
                arriving: Formula::number(0),
                targets: Targets::Only(target),
            });
        }
        let names = if side == Side::Left { ["y", "z"] } else { ["z", "y"] };
        let split = Split::of(&with_levels(&cost, names.map(name)), false, constants)?;
        if split.tariff != Ast::Sum(Vec::new()) {
            return Err(Refusal::Unshown(
                "the form of a move's cost does not show that it is a term in z less a term in y",
            ));
        }
        let (setup, price) = (formula(&split.setup)?, formula(&split.price)?);
        let [leaving, arriving] = match side {
            Side::Left => [price.clone(), &setup + &price],
            Side::Right => [-&(&setup + &price), -&price],
        };
        Ok(Self {
            cost,
            leaving,
            arriving,
            targets: Targets::Free { split: split.into(), setup, price },
        })
    }

    pub fn cost_of(&self, y: &Rational, z: &Rational) -> f64 {
        self.arriving.value(z) - self.leaving.value(y)
    }

    /// What a move that goes nowhere would cost at its target `z`.
    pub fn fixed_cost(&self, z: &Rational) -> f64 {
        match &self.targets {
            Targets::Free { setup, .. } => setup.value(z),
            Targets::Only(target) => self.cost_of(target, target),
        }
    }
}

/// The rate at which the solution that grows toward `side` does so, near `x`.
fn growth([drift, variance]: [&Formula; 2], rate: f64, side: Side, x: &Rational) -> f64 {
    let (inward, variance) = (-f64::from(side.direction()) * drift.value(x), variance.value(x));
    let root = inward.hypot((2.0 * rate * variance).sqrt());
    if inward < 0.0 { 2.0 * rate / (root - inward) } else { (inward + root) / variance }
}

impl Setting {
    pub fn new(report: &Report, band: &Band, deadline: &Deadline) -> Result<Self, Refusal> {
        let statement = report.model().statement();
        require_short_formulas(statement)?;
        let all = report.findings.all_policies.as_ref().filter(|all| all.best.is_some());
        let (all, best) = all.zip(report.band()).ok_or(Refusal::NoOptimum)?;
        let amount = sharp(all.cost.as_ref().or(all.reward.as_ref()).ok_or(Refusal::NoOptimum)?)?;
        let value = if band.terms == Terms::Rewards { -amount } else { amount };
        if !value.to_f64().is_normal() {
            return Err(Refusal::ZeroCost);
        }

        let (constants, _) = Speller::new(&statement.parameters, "")?;
        let speller = with_level(&constants, &["x"], "x", false);
        let formula = |ast: &Ast| speller.spell(ast).map(|spelt| spelt.formula);
        let mut domain = Domain::between(constants.ends(&statement.domain)?);
        let restart = constants.level(band.restart.as_ref(), "the restart level")?;
        let holding = formula(&band.as_cost(band.running.as_ref().unwrap_or(&0.into())))?;
        let formulas = [formula(&statement.drift)?, formula(&statement.noise.variance())?, holding];
        let discount = formula(band.discount_rate.as_ref().unwrap_or(&0.into()))?;
        let rate = discount.value(&domain.centre);
        if best.start.is_some() != (rate > 0.0) {
            return Err(Refusal::Unshown("the discount rate is too near zero for doubles"));
        }

        let [up, down] = [&best.up, &best.down].map(|side| {
            let action =
                |side: &crate::Move| Ok(Action { y: middle(&side.y)?, z: middle(&side.z)? });
            side.as_ref().map(action).transpose()
        });
        let mut actions = [up?, down?];
        let found_start = best.start.as_ref().map(middle).transpose()?;
        let mut levels: Vec<&Rational> =
            actions.iter().flatten().flat_map(|side| [&side.y, &side.z]).collect();
        levels.sort();
        let span = levels.first().zip(levels.last()).map(|(l, r)| [(*l).clone(), (*r).clone()]);
        let anchor = span.clone().map(|[l, r]| (l + r) / 2u32).or(found_start.clone());
        let anchor = anchor.filter(|x| domain.contains(x)).unwrap_or(domain.centre.clone());
        let size =
            span.map(|[l, r]| (r - l).to_f64()).filter(|size| *size > 0.0).unwrap_or_else(|| {
                let [left, right] = Side::BOTH
                    .map(|side| growth([&formulas[0], &formulas[1]], rate, side, &anchor));
                let length = left.max(right).recip().min(domain.least_room(&anchor));
                if length.is_normal() { length } else { 1.0 }
            });
        domain.centre = rounded(anchor, size / 1024.0);

        // A level that is pinned is taken exactly, and any other is rounded to a short decimal.
        let pins: Vec<&Rational> = domain.ends.iter().flatten().chain(&restart).collect();
        let settled = |x: &Rational| match pins
            .iter()
            .find(|pin| Rational::from(**pin - x).abs() < 1e-9 * size)
        {
            Some(pin) => (*pin).clone(),
            None => {
                let unit = decimal_unit(1e-9 * size.min(domain.least_room(x)));
                Rational::from(x / &unit).round() * unit
            }
        };
        actions = actions
            .map(|side| side.map(|Action { y, z }| Action { y: settled(&y), z: settled(&z) }));
        let start = constants
            .level(band.start.as_ref(), "the start")?
            .or(found_start.as_ref().map(settled));

        let word = if band.terms == Terms::Rewards { "running reward" } else { "holding cost" };
        let coefficients = Coefficients::new(formulas, &domain, word, size)?;
        let classes = [report.boundaries().left.class, report.boundaries().right.class];
        let end = |side: Side| {
            End::new(
                statement,
                band,
                side,
                classes[side as usize],
                (&domain, &coefficients),
                &formula,
            )
        };
        let up = band.up.clone().map(|cost| Moves::new(Side::Left, cost, None, &constants));
        let down = band
            .down
            .as_ref()
            .map(|typed| Moves::new(Side::Right, band.as_cost(typed), restart, &constants));
        let ([lower, upper], value) = (bracket(&value), value.to_f64());
        let mut setting = Self {
            ends: [end(Side::Left)?, end(Side::Right)?],
            moves: [up.transpose()?, down.transpose()?],
            start: start.filter(|_| best.start.is_some()),
            base: Rational::new(),
            margin: MARGIN * value.abs(),
            deadline: deadline.clone(),
            domain,
            coefficients,
            discount,
            rate,
            actions,
            lower,
            upper,
            value,
            size,
        };
        if setting
            .ends
            .iter()
            .zip(&setting.actions)
            .any(|(end, action)| end.is_forbidden && action.is_none())
        {
            return Err(Refusal::Opposite);
        }
        setting.require_regular_prices()?;
        setting.base = setting.base_price();
        Ok(setting)
    }

    fn require_regular_prices(&self) -> Result<(), Refusal> {
        let at_ends = |f: &Formula| {
            self.ends.iter().flat_map(|end| &end.level).all(|x| Cell::point(x).is_regular(f, false))
        };
        let is_regular = |moves: &Moves| match &moves.targets {
            Targets::Free { setup, price, .. } => {
                at_ends(setup)
                    && at_ends(price)
                    && self.domain.is_regular(price, false)
                    && self.domain.pieces(price).is_some()
            }
            Targets::Only(_) => at_ends(&moves.leaving),
        };
        self.moves.iter().flatten().all(is_regular).then_some(()).ok_or(Refusal::RoughPrice)
    }

    /// Where moves toward an infinite end earn a price per unit, no floor is bounded above until that
    /// price is added to it. A little more is better, as far as the price of the moves back allows.
    fn base_price(&self) -> Rational {
        let earned = |side: Side| {
            let tail = self
                .domain
                .tail(side, &self.domain.first_edge(side))
                .filter(|tail| !tail.is_finite)?;
            let price = |side| self.price_toward(side)?.derivative().exactly(&tail.shrunk(60).edge);
            let earning = price(side).filter(|price| price.clone() * side.direction() < 0)?;
            Some((price(side.opposite()).unwrap_or(earning.clone() * 2u32) + earning) / 2u32)
        };
        Side::BOTH.into_iter().find_map(earned).unwrap_or_default()
    }

    /// P for the moves toward an end, if they can go ever nearer to it.
    pub fn price_toward(&self, side: Side) -> Option<&Formula> {
        let moves = self.moves[side.opposite() as usize].as_ref();
        moves
            .filter(|moves| matches!(moves.targets, Targets::Free { .. }))
            .map(|moves| &moves.arriving)
    }

    pub fn growth(&self, side: Side, x: &Rational) -> f64 {
        growth([&self.coefficients.drift, &self.coefficients.variance], self.rate, side, x)
    }

    /// The size of the least cost, per unit time.
    pub fn annuity(&self) -> f64 {
        self.value.abs() * if self.rate > 0.0 { self.rate } else { 1.0 }
    }

    /// The size of a slope that changes the cost noticeably over `length` near `x`.
    pub fn slope_unit(&self, x: &Rational, length: f64) -> f64 {
        let Coefficients { drift, variance, holding, .. } = &self.coefficients;
        let pace = drift.value(x).abs() + variance.value(x) / length + self.rate * length;
        (self.annuity() + holding.value(x).abs()) / pace
    }

    /// A f - r f + c0, less `level` if there is no discount.
    pub fn residual(&self, f: &Formula, level: &Rational) -> Formula {
        let paid = if self.rate > 0.0 { &self.discount * f } else { Formula::number(level) };
        self.coefficients.generator(&f.derivative(), &(&self.coefficients.holding - &paid))
    }

    /// The level at a `distance` from `x` toward `side`.
    pub fn toward(side: Side, x: &Rational, distance: f64) -> Rational {
        rounded(x + exact(distance) * side.direction(), distance / 64.0)
    }
}

impl End {
    /// What the hypotheses take it to do.
    pub fn role(&self) -> &'static str {
        match self.rules[..] {
            [Rule::Stops(_)] => "is regular or an exit, and stops the process",
            [Rule::Holds(_)] => "is an exit, and holds the process",
            [Rule::Reflects(_)] => "is regular, and reflects",
            [_, _, ..] => "is regular, and sticky",
            [] if self.is_forbidden => "is regular or an exit, and must be left at once",
            [] if self.level.is_some() => "is an entrance",
            [] => "is never reached",
        }
    }

    fn new(
        statement: &Statement,
        band: &Band,
        side: Side,
        class: Class,
        (domain, coefficients): (&Domain, &Coefficients),
        formula: &dyn Fn(&Ast) -> Result<Formula, Refusal>,
    ) -> Result<Self, Refusal> {
        let Some(x) = domain.ends[side as usize].as_ref().filter(|_| class != Class::Natural)
        else {
            return Ok(Self {
                level: None,
                is_plain: false,
                rules: Vec::new(),
                is_forbidden: false,
            });
        };
        let (Coefficients { drift, variance, holding, .. }, is_left) =
            (coefficients, side == Side::Left);
        let is_regular = |f: &Formula| Cell::point(x).is_regular(f, false);
        let holds = || {
            let unknown = Refusal::Unshown(
                "the running cost has no finite value at an end that holds the stock",
            );
            is_regular(holding).then(|| Rule::Holds(holding.value(x))).ok_or(unknown)
        };
        let price = band.reflection.as_ref().filter(|_| is_left).map(formula).transpose()?;
        let reflects = Rule::Reflects(price.map_or(0.0, |price| price.value(x)));
        let rules = match (class, band.ruin.as_ref().filter(|_| is_left)) {
            (Class::Entrance, _) | (_, Some(Ruin::Forbidden)) => vec![],
            (_, Some(Ruin::Finite(payment))) => {
                vec![Rule::Stops(formula(&band.as_cost(payment))?.value(x))]
            }
            (Class::Exit, None) => vec![holds()?],
            _ if is_left && statement.sticky => vec![reflects, holds()?],
            _ => vec![reflects],
        };
        let is_plain = [drift, &variance.call(Unary::Inv), holding].into_iter().all(is_regular);
        let is_forbidden = class != Class::Entrance && rules.is_empty();
        Ok(Self { level: Some(x.clone()), is_plain, rules, is_forbidden })
    }
}
