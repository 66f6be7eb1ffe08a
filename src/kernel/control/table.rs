//! zeta', g0', G, AG + c0 and the stationary density at given levels. See `proofs/tables.md`.

use rug::Rational;

use super::case::Case;
use super::optimum::decision::{Minimiser, Position};
use crate::expr::{Expr, Limit, Side, Tape, Var};
use crate::kernel::analysis::limits::limit;
use crate::kernel::analysis::mesh::Mesh;
use crate::kernel::analysis::off_kinks::{OffKinks, tape};
use crate::kernel::analysis::panels::{Equations, march};
use crate::kernel::analysis::profile::Profile;
use crate::kernel::basis::context::{Context, in_floats};
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::basis::span::exact;
use crate::kernel::diffusion::stretch::{Marched, Stretch, Tails, Wanted};
use crate::number::{Big, Float, Interval, Signs};

#[derive(Clone, Debug)]
pub struct TableWitness {
    pub bits: u32,
    pub tails: Tails,
    /// zeta' and g0'.
    pub mesh: Mesh,
    /// The solution p of Lemma 2, from this mesh's own left edge rightward.
    pub scale: Option<Mesh>,
}

/// What is known of one function at one level.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Within(Interval<Big>),
    /// The witness does not enclose it.
    Open,
    /// Nothing is said: it has no finite value there, or no rule gives one.
    Blank,
}

/// zeta', g0', G, AG + c0 and the density.
pub type Row = [Cell; 5];

/// Where a level lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    Inside,
    End(Side),
    Outside,
    /// Too near an end to tell.
    Unknown,
}

/// A case without ranges in which zeta and g0 are finite, with its minimiser if it has one.
#[non_exhaustive]
pub struct Table<'a> {
    pub case: &'a Case<'a>,
    pub best: Option<&'a Minimiser>,
}

/// A level of the model as one of the problem that is solved.
pub fn solved_level(case: &Case, level: &Rational) -> Rational {
    case.problem.orientation.level(level.clone())
}

/// Where a level of the problem that is solved lies.
pub fn site(case: &Case, level: &Rational) -> Site {
    let (domain, level) = (&case.process().domain, Expr::rational(level.clone()));
    match Side::BOTH.map(|side| domain.room(&case.context().ranges, &level, side)) {
        [Signs::POSITIVE, Signs::POSITIVE] => Site::Inside,
        [Signs::ZERO, _] => Site::End(Side::Left),
        [_, Signs::ZERO] => Site::End(Side::Right),
        [Signs::NEGATIVE, _] | [_, Signs::NEGATIVE] => Site::Outside,
        _ => Site::Unknown,
    }
}

impl Cell {
    fn of(range: Option<Interval<Big>>) -> Self {
        range.filter(Interval::is_finite).map_or(Self::Open, Self::Within)
    }

    /// A limit at an end, which may well be infinite.
    fn at_end(range: Option<Interval<Big>>) -> Self {
        range.filter(Interval::is_finite).map_or(Self::Blank, Self::Within)
    }

    /// A value that is one of two.
    fn either(self, other: Self) -> Self {
        match (self, other) {
            (Self::Within(a), Self::Within(b)) => Self::Within(a.hull(&b)),
            _ => Self::Open,
        }
    }

    /// What two witnesses show of one value.
    pub fn refined(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Within(a), Self::Within(b)) => Self::Within(a.refined(b)),
            (Self::Within(_), _) | (_, Self::Open) => self.clone(),
            _ => other.clone(),
        }
    }
}

impl<'a> Table<'a> {
    /// `best` must be the minimiser of this case.
    pub fn new(case: &'a Case<'a>, best: Option<&'a Minimiser>) -> Result<Self, Ruling> {
        case.check_finite().map(|()| Self { case, best })
    }

    /// The f for which w_f is zeta' and g0'.
    pub fn loads(&self) -> [Expr; 2] {
        [Expr::int(1), self.case.costs.holding.value.clone()]
    }

    /// The row for each level of the model, unless the witness is malformed.
    pub fn rows(&self, levels: &[Rational], witness: &TableWitness) -> Option<Vec<Row>> {
        let options = &self.case.context().options;
        in_floats!(options, witness.bits, |F| self.rows_in::<F>(levels, witness), else None)
    }

    fn rows_in<F: Float>(&self, levels: &[Rational], witness: &TableWitness) -> Option<Vec<Row>> {
        let (case, solved) = (self.case, Solved::<F>::new(self, witness)?);
        let is_state = |side| case.diffusion.end(side).is_state(side) == Some(true);
        let row = |level: &Rational| {
            let level = solved_level(case, level);
            let mut row = match site(case, &level) {
                _ if case.context().options.out_of_time() => [const { Cell::Open }; 5],
                Site::Inside => solved.inside(&level),
                Site::End(Side::Left) if is_state(Side::Left) => solved.at_left_end(&level),
                Site::End(Side::Right) if is_state(Side::Right) => solved.at_right_end(),
                Site::End(_) | Site::Outside => [const { Cell::Blank }; 5],
                Site::Unknown => [const { Cell::Open }; 5],
            };
            // Without a holding cost g0' vanishes, which rounding would blur.
            if case.costs.holding.value.is_literal_zero() && matches!(row[1], Cell::Within(_)) {
                row[1] = Cell::Within(Interval::zero());
            }
            let [time, cost, value, rate, density] = row;
            let [money, value, rate] = [cost, value, rate].map(|cell| match cell {
                Cell::Within(cost) => Cell::Within(case.problem.orientation.amount(&cost)),
                cell => cell,
            });
            [time, money, value, rate, density]
        };
        Some(levels.iter().map(row).collect())
    }
}

/// An order from x up to z*.
pub struct Order {
    /// The case's context, with a symbol for z*.
    context: Context,
    /// 1 where it is forbidden, and its cost elsewhere.
    cost: Tape<Big>,
    /// r = A c1(., z*) + c0.
    rate: OffKinks,
    rate_tape: Tape<Big>,
}

impl Order {
    pub fn new(case: &Case, best: &Minimiser) -> Self {
        let (context, z) = case.context().with("z*", best.levels[Z].clone());
        let from = |x: &Expr, formula: &Expr| formula.substitute(Var::Z, &z).substitute(Var::Y, x);
        // The level may be an end, so its sign is left open.
        let (typed, anywhere) = (&case.costs.ordering_as_typed, Expr::var(Var::X, false));
        let cost = [&typed.infinite, &typed.finite.value].map(|formula| from(&anywhere, formula));
        let process = case.process();
        let rate =
            process.generator(&from(&process.x, &typed.finite.value)) + &case.costs.holding.value;
        let rate_tape = tape(std::slice::from_ref(&rate), &context.ranges);
        Self { cost: Tape::new(&cost, &context.ranges), context, rate, rate_tape }
    }

    /// `value`, if the order from x is allowed.
    fn if_allowed(&self, x: &Interval<Big>, value: impl FnOnce() -> Cell) -> Cell {
        match self.cost.value(0, x).map(|forbidden| forbidden.signs()) {
            Some(Signs::ZERO) => value(),
            Some(Signs::POSITIVE) => Cell::Blank,
            _ => Cell::Open,
        }
    }

    /// c1(x, z*).
    pub fn cost(&self, x: &Interval<Big>) -> Cell {
        self.if_allowed(x, || Cell::of(self.cost.value(1, x)))
    }

    fn rate(&self, x: &Interval<Big>) -> Cell {
        self.if_allowed(x, || Cell::of(self.rate_tape.value(0, x)))
    }
}

fn finite(context: &Context, limit: Limit) -> Option<Interval<Big>> {
    match limit {
        Limit::Exact(value) => context.ranges.value(&value),
        Limit::Within(range) => Some(range),
        Limit::Infinite(_) => None,
    }
}

/// The functions on a witness's meshes.
struct Solved<'a, F> {
    case: &'a Case<'a>,
    best: Option<(&'a Minimiser, Order)>,
    tails: Tails,
    marched: Marched<'a, F>,
    /// zeta' and g0'.
    slopes: [Profile<F>; 2],
    /// rho, and p.
    rate: Profile<F>,
    scale: Option<Profile<F>>,
    /// 2 / sigma^2.
    source: Tape<Big>,
    /// The integrals of zeta' and g0' over the right stretch, and over any part of it.
    beyond: [[Option<Interval<Big>>; 2]; 2],
}

impl<'a, F: Float> Solved<'a, F> {
    fn new(table: &Table<'a>, witness: &TableWitness) -> Option<Self> {
        let (case, tails) = (table.case, witness.tails);
        let (context, process) = (case.context(), case.process());
        let wanted = Wanted { loads: &table.loads(), further: (&process.rate).into() };
        let marched =
            Marched::<F>::new(context, process, wanted, &witness.mesh, Side::Right, tails).ok()?;
        let (stretch, series) = (&marched.tail.stretch, &marched.tail.series);
        let beyond = match case.diffusion.end(Side::Right).is_state(Side::Right) {
            Some(false) => Default::default(),
            _ => [0, 1].map(|f| {
                [stretch.integral(&series[f]), stretch.integral_over_any_part(&series[f])]
            }),
        };
        let mut solved = Self {
            case,
            best: table.best.map(|best| (best, Order::new(case, best))),
            tails,
            slopes: [0, 1]
                .map(|f| Profile::of(&marched.panels, |panel| panel.solutions[f].clone())),
            rate: Profile::of(&marched.panels, |panel| panel.further[0].taylor.clone()),
            scale: None,
            source: tape(&[process.source(Expr::int(1))], &context.ranges),
            beyond,
            marched,
        };
        solved.scale = table
            .best
            .zip(witness.scale.as_ref())
            .and_then(|(best, mesh)| solved.march(best, mesh));
        Some(solved)
    }

    fn left_stretch(&self, edge: &F) -> Option<Stretch<'a>> {
        let (context, process) = (self.case.context(), self.case.process());
        Stretch::new(context, process, Side::Left, &exact(edge)?, self.tails)
    }

    /// p, on a mesh within the main one.
    fn march(&self, best: &Minimiser, mesh: &Mesh) -> Option<Profile<F>> {
        let (context, edges) = (self.case.context(), mesh.rising_edges::<F>()?);
        let span = Interval::new(edges[0].clone(), edges[edges.len() - 1].clone());
        self.rate.span().contains(&span).then_some(())?;
        let start = match best.position(Side::Left) {
            Position::Inside => Interval::zero(),
            Position::AtEnd | Position::Either => {
                let left = self.left_stretch(span.lo())?;
                left.tail.at_start(&left.scale_to_end()?)?.convert()
            }
        };
        let rate = -&self.case.process().rate;
        let equations = Equations::<F>::new(&context.ranges, &rate, &[Expr::int(-1).into()], &[]);
        let panels = march(context, &equations, mesh, Side::Left, vec![start])?.panels;
        Some(Profile::of(&panels, |panel| panel.solutions[0].clone()))
    }

    /// The integral of g0' - F* zeta', given those of zeta' and g0'.
    fn combined(
        best: &Minimiser,
        integral: impl Fn(usize) -> Option<Interval<Big>>,
    ) -> Option<Interval<Big>> {
        Some(integral(1)?.sub(&best.cost.mul(&integral(0)?)))
    }

    /// Lemma 1: the integral of g0' - F* zeta' from z* to a level on the mesh.
    fn value_above(&self, best: &Minimiser, x: &Interval<F>) -> Option<Interval<Big>> {
        let (z, edge) = (best.levels[Z].convert(), Interval::point(self.rate.span().hi()));
        Self::combined(best, |f| {
            let [whole, any_part] = self.beyond[f].clone();
            let (from, beyond) = match best.position(Side::Right) {
                Position::Inside => (z.clone(), Interval::zero()),
                Position::AtEnd => (edge.clone(), whole?),
                Position::Either => (z.min(&edge), any_part?),
            };
            Some(self.slopes[f].integral_between(&from, x).convert().sub(&beyond))
        })
    }

    /// Lemma 2: S[y*, min(x, z*)] / s(x) for x > y*, and zero below.
    fn scale_measure(&self, best: &Minimiser, x: &Interval<F>) -> Option<Interval<Big>> {
        let (p, [y, z]) = (self.scale.as_ref()?, best.levels.each_ref().map(Interval::convert));
        // p(u) s(u) / s(x).
        let up_to = |u: &Interval<F>| {
            let growth = self.rate.integral_between(x, u).convert::<Big>().exp();
            Some(p.range(u).convert()).filter(Interval::is_finite).map(|p| p.mul(&growth))
        };
        let below = match best.position(Side::Left) {
            Position::Inside => up_to(&y)?,
            Position::AtEnd => Interval::zero(),
            Position::Either => {
                up_to(&Interval::point(&y.hi().greater(p.span().lo())))?.hull(&Interval::zero())
            }
        };
        Some(up_to(&x.max(&y).min(&z))?.sub(&below).non_negative_part())
    }

    fn inside(&self, level: &Rational) -> Row {
        let (x, big) = (Interval::<F>::from_rational(level), Interval::from_rational(level));
        let [time, money] = [0, 1].map(|f| Cell::of(Some(self.slopes[f].range(&x).convert())));
        let Some((best, order)) = &self.best else {
            return [time, money, Cell::Blank, Cell::Blank, Cell::Blank];
        };
        let below = || [order.cost(&big), order.rate(&big), Cell::Within(Interval::zero())];
        let above = || {
            let density = self.scale_measure(best, &x).zip(self.source.value(0, &big));
            let density = density.and_then(|(a, b)| a.mul(&b).div(&best.cycle_length));
            [self.value_above(best, &x), Some(best.cost.clone()), density].map(Cell::of)
        };
        let [value, rate, density] = match &best.levels[Y] {
            y if big.certainly_below(y) => below(),
            y if y.certainly_below(&big) => above(),
            _ => {
                let (below, above) = (below(), above());
                std::array::from_fn(|i| below[i].clone().either(above[i].clone()))
            }
        };
        [time, money, value, rate, density]
    }

    /// Lemma 3.
    fn at_left_end(&self, level: &Rational) -> Row {
        let (context, process) = (self.case.context(), self.case.process());
        let Some(left) = self.left_stretch(self.rate.span().lo()) else {
            return [const { Cell::Open }; 5];
        };
        let slope = |(f, load): (usize, &Expr)| {
            let mass = left.tail.at_start(&left.mass(&load.into())?)?;
            let swing = left.integral(&left.tail.expand(&process.rate)?)?;
            Some(self.marched.leaving[f].convert().add(&mass).mul(&swing.neg().exp()))
        };
        let loads = [(0, &Expr::int(1)), (1, &self.case.costs.holding.value)];
        let [time, money] = loads.map(slope).map(Cell::at_end);
        let Some((best, order)) = &self.best else {
            return [time, money, Cell::Blank, Cell::Blank, Cell::Blank];
        };
        let end = Interval::from_rational(level);
        let value = Some(order.cost(&end)).filter(|cell| *cell != Cell::Open);
        let [rate, density] = match best.position(Side::Left) {
            Position::Inside => {
                let rate = limit(&order.context, &order.rate, &process.domain, Side::Left);
                let is_allowed = self.case.ordering.split.allows_every_order();
                let rate = rate.filter(|_| is_allowed).and_then(|it| finite(&order.context, it));
                [rate, Some(Interval::zero())]
            }
            Position::AtEnd => {
                let density = || {
                    let source = process.source(Expr::int(1)).on(&left.tail)?;
                    let weight =
                        left.tail.limit(&left.tail.mul(&source, &left.scale_to_end()?)?)?;
                    finite(context, weight)?.div(&best.cycle_length)
                };
                [Some(best.cost.clone()), density()]
            }
            Position::Either => [None, None],
        };
        [time, money, value.unwrap_or(Cell::Blank), Cell::at_end(rate), Cell::at_end(density)]
    }

    /// Lemma 4.
    fn at_right_end(&self) -> Row {
        let (context, process) = (self.case.context(), self.case.process());
        let (right, series) = (&self.marched.tail.stretch, &self.marched.tail.series);
        let at_end = |series| finite(context, right.tail.limit(series)?);
        let [time, money] = [0, 1].map(|f| Cell::at_end(at_end(&series[f])));
        let Some((best, _)) = &self.best else {
            return [time, money, Cell::Blank, Cell::Blank, Cell::Blank];
        };
        let edge = Interval::point(self.rate.span().hi());
        let value = match best.position(Side::Right) {
            Position::AtEnd => Some(Interval::zero()),
            _ => Self::combined(best, |f| self.beyond[f][0].clone())
                .zip(self.value_above(best, &edge))
                .map(|(beyond, up_to_edge)| beyond.add(&up_to_edge)),
        };
        let density = || {
            let further = match best.position(Side::Right) {
                Position::AtEnd => right.tail.at_start(&right.scale_to_end()?)?,
                _ if edge.convert::<Big>().hi() >= best.levels[Z].hi() => Interval::zero(),
                _ => return None,
            };
            let swing = right.integral(&right.tail.expand(&process.rate)?)?;
            let source = right.tail.limit(&process.source(Expr::int(1)).on(&right.tail)?)?;
            let measure = self.scale_measure(best, &edge)?.add(&further).mul(&swing.neg().exp());
            best.levels[Y].certainly_below(&edge.convert()).then_some(())?;
            measure.mul(&finite(context, source)?).div(&best.cycle_length)
        };
        [time, money, Cell::at_end(value), Cell::Within(best.cost.clone()), Cell::at_end(density())]
    }
}
