//! The model as Coq's checker sees it. A harvest is seen in the mirror x -> -x, as an order.

use rug::Rational;
use rug::ops::Pow;

use super::coefficients::Coefficients;
use super::domain::{Domain, Side, Tail, rounded};
use super::formula::{Formula, exact};
use super::size::Cell;
use super::spelling::{Speller, Spelt};
use super::split::{Guarded, SIZE, Split};
use super::{Found, Refusal, require_short_formulas};
use crate::Class;
use crate::expr::Deadline;
use crate::statement::{Ast, Statement};

/// Each bound lies this share of F* away from it, and at most a tenth more after rounding.
pub const MARGIN: f64 = 4.4e-7;

/// With a longer cycle, the slopes near y* may be too large for doubles.
const LONGEST_CYCLE: f64 = 1e60;

/// The model's formulas, whichever its kind, in its own levels and money.
pub struct Source {
    pub is_harvest: bool,
    pub variance: Ast,
    /// The holding cost, or the running reward.
    pub rate: Ast,
    /// The ordering cost, or the reward for a harvest.
    pub action: Guarded,
    pub split: Split,
    pub reflection: Ast,
}

pub struct Problem {
    pub source: Source,
    pub domain: Domain,
    /// Whether each end is a state.
    pub closed: [bool; 2],
    pub coefficients: Coefficients,
    pub setup: Formula,
    pub price: Formula,
    pub tariff: Formula,
    /// Where the price has kinks, the intervals between them, each with the price there.
    branches: Vec<(Domain, Formula)>,
    pub reflection: Formula,
    /// What Lemma 1 must show at the left end.
    pub absorbs: bool,
    pub reflects: bool,
    /// The one level that orders may reach.
    pub target: Option<Rational>,
    pub y: Rational,
    pub z: Rational,
    pub lower: Rational,
    pub upper: Rational,
    /// |F*|.
    pub scale: f64,
    pub cycle: f64,
    /// The cost per cycle that [`MARGIN`] stands for, or less where the fixed cost is small.
    pub budget: f64,
    pub deadline: Deadline,
}

/// The greatest power of ten that is at most `size`.
pub fn decimal_unit(size: f64) -> Rational {
    Rational::from(10).pow(size.log10().floor().clamp(-300.0, 300.0) as i32)
}

/// Short decimals on either side of a cost, at about the distance [`MARGIN`].
pub fn bracket(cost: &Rational) -> [Rational; 2] {
    let margin = MARGIN * cost.to_f64().abs();
    let (unit, margin) = (decimal_unit(margin / 10.0), exact(margin));
    [
        (Rational::from(cost - &margin) / &unit).floor() * &unit,
        ((cost + margin) / &unit).ceil() * &unit,
    ]
}

/// `speller`, with each of `names` standing for `variable`, or for its mirror image.
pub fn with_level(speller: &Speller, names: &[&str], variable: &str, mirrored: bool) -> Speller {
    let text = if mirrored { format!("(- {variable})") } else { variable.to_owned() };
    let level = Spelt::atom(&text, Formula::Line(0.into(), if mirrored { -1 } else { 1 }.into()));
    names.iter().fold(speller.clone(), |speller, name| speller.with(name, level.clone()))
}

/// `speller`, with y and z standing for themselves, or for their mirror images.
pub fn with_pair(speller: &Speller, mirrored: bool) -> Speller {
    with_level(&with_level(speller, &["y"], "y", mirrored), &["z"], "z", mirrored)
}

impl Source {
    fn new(statement: &Statement, constants: &Speller, penalty: Rational) -> Result<Self, Refusal> {
        let or_zero = |ast: &Option<Ast>| ast.clone().unwrap_or_else(|| 0.into());
        let (rate, action, reflection, penalty) = match (statement.costs(), statement.harvest()) {
            (Some(costs), _) => {
                (costs.holding.clone(), &costs.ordering, or_zero(&costs.reflection), penalty)
            }
            (_, Some(harvest)) => (or_zero(&harvest.running), &harvest.reward, 0.into(), -penalty),
            _ => return Err(Refusal::NoOptimum),
        };
        let variance = statement.noise.variance();
        let spellers = [&with_pair(constants, false), constants];
        let action =
            Guarded::of(action, &Ast::Number(penalty), spellers)?.ok_or(Refusal::NoOptimum)?;
        let whole =
            Ast::Sum([std::slice::from_ref(&action.finite), &action.penalties[..]].concat());
        let is_harvest = statement.harvest().is_some();
        let split = Split::of(&whole, is_harvest, constants)?;
        Ok(Self { is_harvest, variance, rate, action, split, reflection })
    }
}

/// Raises y to where the stock still takes an age to fall. Then F is the same to many digits.
fn shortened([drift, variance, _]: &[Formula; 3], y: Rational, z: &Rational) -> Rational {
    let (step, mut climb) = (Rational::from(z - &y) / 4096u32, 0.0f64);
    let is_remote = |x: &Rational| {
        climb = (climb + 2.0 * drift.value(x) / variance.value(x) * step.to_f64()).max(0.0);
        climb > 50.0
    };
    (1..4096u32).map(|k| z - step.clone() * k).find(is_remote).unwrap_or(y)
}

impl Problem {
    pub fn new(statement: &Statement, found: &Found, deadline: &Deadline) -> Result<Self, Refusal> {
        require_short_formulas(statement)?;
        let (scale, cycle) = (found.value.to_f64().abs(), found.cycle_length.min(LONGEST_CYCLE));
        if !(scale * cycle).is_normal() {
            return Err(Refusal::ZeroCost);
        }
        let (constants, _) = Speller::new(&statement.parameters, "")?;
        let source = Source::new(statement, &constants, decimal_unit(1e9 * scale * cycle))?;
        let mirrored = source.is_harvest;
        let sign = Rational::from(if mirrored { -1 } else { 1 });
        let seen = |level: Option<Rational>| level.map(|x| x * &sign);
        let (mut ends, mut classes) = (constants.ends(&statement.domain)?.map(seen), found.classes);
        if mirrored {
            ends.reverse();
            classes.reverse();
        }
        let restart = statement.harvest().and_then(|harvest| harvest.restart.as_ref());
        let size = Spelt::atom("q", Formula::Line(0.into(), 1.into()));
        let speller = with_level(&constants, &["x", "z"], "x", mirrored).with(SIZE, size);
        let formula = |ast: &Ast| speller.spell(ast).map(|spelt| spelt.formula);
        let oriented = |ast: &Ast| formula(ast).map(|f| if mirrored { -&f } else { f });
        let [y, z, cost] = [&found.y, &found.z, &found.value].map(|x| Rational::from(x * &sign));
        let [lower, upper] = bracket(&cost);
        let formulas =
            [oriented(&statement.drift)?, formula(&source.variance)?, oriented(&source.rate)?];
        let y = if found.cycle_length > LONGEST_CYCLE { shortened(&formulas, y, &z) } else { y };
        let size = Rational::from(&z - &y).to_f64();
        let domain = Domain { ends, centre: rounded(Rational::from(&y + &z) / 2, size / 8.0) };
        let rate = if mirrored { "running reward" } else { "holding cost" };
        let mut problem = Self {
            coefficients: Coefficients::new(formulas, &domain, rate, size)?,
            domain,
            closed: [false; 2],
            setup: formula(&source.split.setup)?,
            price: formula(&source.split.price)?,
            tariff: formula(&source.split.tariff)?,
            branches: Vec::new(),
            reflection: formula(&source.reflection)?,
            absorbs: classes[Side::Left as usize] == Class::Exit
                || (classes[Side::Left as usize] == Class::Regular && statement.sticky),
            reflects: classes[Side::Left as usize] == Class::Regular,
            target: seen(constants.level(restart, "the restart level")?),
            lower,
            upper,
            budget: MARGIN * scale * cycle,
            deadline: deadline.clone(),
            y,
            z,
            scale,
            cycle,
            source,
        };
        let fixed = problem.setup.value(&problem.z) + problem.tariff.value(&exact(problem.size()));
        if fixed > 0.0 {
            problem.budget = problem.budget.min(1e-3 * fixed);
        }
        problem.branches = problem.find_branches()?;
        problem.closed = Side::BOTH.map(|side| problem.is_state(side, classes[side as usize]));
        Ok(problem)
    }

    /// An attainable end is a state, and so is an entrance on the right. Orders from or to it are
    /// covered if their cost has a value there.
    fn is_state(&self, side: Side, class: Class) -> bool {
        let (classes, costs) = match side {
            Side::Left => ([Class::Regular, Class::Exit], vec![&self.price]),
            Side::Right => ([Class::Regular, Class::Entrance], vec![&self.price, &self.setup]),
        };
        let end = self.domain.ends[side as usize].as_ref().filter(|_| classes.contains(&class));
        end.is_some_and(|end| costs.iter().all(|cost| Cell::point(end).is_regular(cost, false)))
    }

    /// The smooth pieces of the price, or none if it is smooth throughout.
    fn find_branches(&self) -> Result<Vec<(Domain, Formula)>, Refusal> {
        let is_regular = |smooth| self.domain.is_regular(&self.price, smooth);
        if is_regular(true) {
            return Ok(Vec::new());
        }
        self.domain.pieces(&self.price).filter(|_| is_regular(false)).ok_or(Refusal::RoughPrice)
    }

    /// The slope of the price on a tail. It has no branches unless a kink lies in the tail.
    pub fn price_slope(&self, tail: &Tail) -> Formula {
        let side = tail.side as usize;
        let mut branches = self.branches.iter();
        let outermost = branches.find(|(part, _)| {
            part.ends[side] == self.domain.ends[side] && part.contains(&tail.edge)
        });
        outermost.map_or(&self.price, |(_, price)| price).derivative()
    }

    /// z* - y*, the unit of length.
    pub fn size(&self) -> f64 {
        Rational::from(&self.z - &self.y).to_f64()
    }

    /// Whether the best policy's level on this side is the end itself.
    pub fn is_at_end(&self, side: Side) -> bool {
        let level = if side == Side::Left { &self.y } else { &self.z };
        self.domain.room(side, level) < 1e-8 * self.size()
    }

    /// A f + `source`, for a function f with the given slope.
    pub fn generator(&self, slope: &Formula, source: &Formula) -> Formula {
        self.coefficients.generator(slope, source)
    }

    /// c0 - lower.
    pub fn excess(&self) -> Formula {
        &self.coefficients.holding - &Formula::number(&self.lower)
    }

    /// The name, in the model's own levels, of the end on this side.
    pub fn end_name(&self, side: Side) -> &'static str {
        if (side == Side::Left) == self.source.is_harvest { "right" } else { "left" }
    }
}
