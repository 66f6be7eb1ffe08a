//! The signs of one formula along a whole span: two tails and the compact range between.

use rug::Rational;

use super::scan::{Mark, Scan, scan, settles};
use crate::expr::{Expr, Node, Side, Tail, Tape, Var, solve};
use crate::kernel::context::{Context, Span, Spot};
use crate::number::{Big, Float, Interval, Signs, decimal, with_precision};

/// The tails tried, as powers of two beyond the first one.
const RUNGS: [i32; 14] = [0, 1, 3, 6, 10, 15, 22, 32, 45, 64, 110, 220, 900, 4000];
/// The most exact zeros at which one chart is cut.
const SPLITS: u32 = 64;

/// Charts alternate open and closed items, and begin and end with an open one.
#[derive(Clone, Debug)]
pub enum Item {
    Open(Span, Signs),
    /// With `true`, the spot holds exactly one root.
    Closed(Spot, bool),
}

/// Charts `formula`, which is defined on `span`, or finds a point whose sign is not allowed.
pub fn chart(
    context: &Context,
    formula: &Expr,
    span: &Span,
    allowed: Signs,
) -> Result<Vec<Item>, Spot> {
    Charter { context, formula, allowed, splits: 0 }.chart(span)
}

struct Charter<'a> {
    context: &'a Context,
    formula: &'a Expr,
    allowed: Signs,
    splits: u32,
}

impl Charter<'_> {
    /// A rational bound on an end, from inside the span.
    fn inner_bound(&self, span: &Span, side: Side) -> Option<Rational> {
        let end = span.end(side)?;
        if let Some(value) = end.number() {
            return Some(value.clone());
        }
        let range = self.context.ranges.value(end)?;
        if side == Side::Left { range.hi() } else { range.lo() }.to_rational()
    }

    /// The level at which the tail on a given rung begins.
    fn edge(&self, span: &Span, side: Side, rung: i32) -> Option<Rational> {
        let opposite = if side == Side::Left { Side::Right } else { Side::Left };
        let size = |value: Rational| Big::from_rational(&value, true).exponent().unwrap_or(0);
        let power = |exponent: i32| (Rational::from(side.direction())) << exponent;
        let far = span.end(opposite).map(|_| self.inner_bound(span, opposite));
        match (span.end(side), far) {
            (_, Some(None)) => None,
            (None, far) => Some(power(far.flatten().map_or(0, |far| size(far).max(0)) + rung)),
            (Some(_), far) => {
                let end = self.inner_bound(span, side)?;
                Some(
                    &end - power(
                        far.flatten().map_or(0, |far| (size(far - &end) - 3).min(0)) - rung,
                    ),
                )
            }
        }
    }

    /// A level, and the formula's signs from there to the end of the span.
    fn margin(&self, span: &Span, side: Side) -> Option<(Rational, Signs)> {
        let ranges = &self.context.ranges;
        if let Some(end) = span.end(side) {
            let tape = Tape::<f64>::new(std::slice::from_ref(self.formula), ranges);
            let signs =
                ranges.enclose(end).and_then(|end| tape.value(0, &end)).map(|range| range.signs());
            if let Some(signs) = signs.filter(|signs| signs.is_strict()) {
                return Some((self.inner_bound(span, side)?, signs));
            }
        }
        let decided = |signs: &Signs| settles(*signs, self.allowed) || !signs.meets(self.allowed);
        let signs = |tail: &Tail| Some(tail.signs(&tail.expand(self.formula)?)).filter(decided);
        let found = self.context.eventually(span, side, |eventual| {
            signs(eventual)?;
            RUNGS.iter().take_while(|_| !self.context.options.out_of_time()).find_map(|rung| {
                let edge = self.edge(span, side, *rung)?;
                let signs = signs(&eventual.beyond(&Expr::rational(edge.clone()), &Expr::int(0))?)?;
                Some((edge, signs))
            })
        });
        found.or_else(|| Some((self.edge(span, side, 5)?, Signs::ANY)))
    }

    /// A level at which the sign is not allowed, on a tail whose signs are not known. This is
    /// where an oscillating formula is caught.
    fn stray(&self, span: &Span, side: Side) -> Option<Rational> {
        let tape = Tape::<f64>::new(std::slice::from_ref(self.formula), &self.context.ranges);
        (5..45).find_map(|rung| {
            let (near, far) = (self.edge(span, side, rung)?, self.edge(span, side, rung + 1)?);
            let mut levels = (0..23)
                .map(|part| (far.clone() - &near) * Rational::from((part * part, 512)) + &near);
            levels.find(|level| {
                tape.value(0, &Interval::from_rational(level))
                    .is_some_and(|value| !value.signs().meets(self.allowed))
            })
        })
    }

    fn is_inside(&self, point: &Expr, span: &Span) -> Option<bool> {
        let mut inside = true;
        for side in Side::BOTH {
            let Some(end) = span.end(side) else { continue };
            match self.context.ranges.signs(&((end - point) * Expr::int(side.direction()))) {
                Signs::POSITIVE => {}
                signs if signs.meets(Signs::POSITIVE) => return None,
                _ => inside = false,
            }
        }
        Some(inside)
    }

    /// The chart of a line, whose root is exact.
    fn line(&self, span: &Span) -> Option<Vec<Item>> {
        let slope = self.formula.derivative(Var::X);
        let rising = Some(&slope)
            .filter(|slope| slope.is_constant())
            .map(|slope| self.context.ranges.signs(slope))?;
        let offset = (self.formula - &slope * variable(self.formula)?).expand();
        if !rising.is_strict() || !offset.is_constant() {
            return None;
        }
        let root = -offset / slope;
        if self.is_inside(&root, span)? {
            let left = Item::Open(span.with(Side::Right, &root), rising.negated());
            let right = Item::Open(span.with(Side::Left, &root), rising);
            return Some(vec![left, Item::Closed(Spot::point(root), true), right]);
        }
        let before = self.is_inside(&root, &Span([span.0[0].clone(), None])) == Some(false);
        Some(vec![Item::Open(span.clone(), if before { rising } else { rising.negated() })])
    }

    /// An exact root strictly inside a cell, where one of the guesses is one.
    fn exact_root(&self, crossing: &Spot) -> Option<Expr> {
        let (ranges, cell) = (&self.context.ranges, self.context.range(crossing));
        let strictly_inside = Span([Some(crossing.from.clone()), Some(crossing.to.clone())]);
        let simplest = |unit: Expr| {
            Some(Expr::rational(decimal::simplest(&cell.div(&ranges.value(&unit)?)?)?) * unit)
        };
        let mut guesses = [Expr::int(1), Expr::pi()].into_iter().filter_map(simplest).chain(
            [self.formula.clone(), self.formula.derivative(Var::X)]
                .into_iter()
                .flat_map(|formula| solve::candidates(&formula, Var::X)),
        );
        guesses.find(|root| {
            ranges.enclose::<Big>(root).is_some()
                && self.is_inside(root, &strictly_inside) == Some(true)
                && self.formula.substitute(Var::X, root).is_identically_zero()
        })
    }

    fn chart(&mut self, span: &Span) -> Result<Vec<Item>, Spot> {
        let whole = |signs: Signs| Ok(vec![Item::Open(span.clone(), signs)]);
        let shape = if self.formula.is_constant() {
            self.context.ranges.signs(self.formula)
        } else {
            self.formula.signs()
        };
        if settles(shape, self.allowed) {
            return whole(shape);
        }
        if self.allowed == Signs::ZERO && self.formula.is_identically_zero() {
            return whole(Signs::ZERO);
        }
        if let Some(items) = (!self.formula.is_kinked()).then(|| self.line(span)).flatten() {
            let fails =
                |item: &Item| matches!(item, Item::Open(_, signs) if !signs.meets(self.allowed));
            if !items.iter().any(fails) {
                return Ok(items);
            }
        }
        let (Some(left), Some(right)) =
            (self.margin(span, Side::Left), self.margin(span, Side::Right))
        else {
            return whole(Signs::ANY);
        };
        if left.1 == Signs::ZERO
            && self.formula.is_identically_zero()
            && self.allowed.meets(Signs::ZERO)
        {
            return whole(Signs::ZERO);
        }
        // On a tail that changes sign for ever, each cut would only move the edge farther out.
        let waves = |side: Side, signs| span.end(side).is_none() && signs == Signs::ANY;
        let endless = waves(Side::Left, left.1) || waves(Side::Right, right.1);
        if endless && self.splits > 0 && self.allowed == Signs::ANY {
            self.splits = SPLITS;
        }
        let failure = |point: &Rational| {
            let point = Expr::rational(point.clone());
            (self.is_inside(&point, span) == Some(true)).then(|| Spot::point(point))
        };
        let fails = |(edge, signs): &(Rational, Signs)| {
            (!signs.meets(self.allowed)).then(|| failure(edge))?
        };
        if let Some(spot) = fails(&left).or_else(|| fails(&right)) {
            return Err(spot);
        }
        if left.0 >= right.0 {
            return whole(left.1.or(right.1));
        }
        match scan(self.context, self.formula, [&left.0, &right.0], self.allowed) {
            Scan::Fails(point) => failure(&point).map_or_else(|| whole(Signs::ANY), Err),
            Scan::Zero(_) if self.splits >= SPLITS => whole(Signs::ANY),
            Scan::Zero(_) if self.formula.is_identically_zero() => whole(Signs::ZERO),
            Scan::Zero(point) => {
                failure(&point).map_or_else(|| whole(Signs::ANY), |spot| self.split(span, spot))
            }
            Scan::Cells(cells) if let Some(root) = self.touching_root(&left.0, &cells) => {
                let fails =
                    !self.allowed.meets(Signs::ZERO) && self.is_inside(&root, span) == Some(true);
                if fails { Err(Spot::point(root)) } else { self.split(span, Spot::point(root)) }
            }
            Scan::Cells(cells) => {
                let unknown = Side::BOTH
                    .into_iter()
                    .zip([left.1, right.1])
                    .filter(|(_, signs)| !signs.within(self.allowed));
                let stray =
                    unknown.into_iter().find_map(|(side, _)| failure(&self.stray(span, side)?));
                stray.map_or_else(|| Ok(self.assemble(span, left, cells, right.1)), Err)
            }
        }
    }

    /// Charts both sides of an exact root.
    fn split(&mut self, span: &Span, root: Spot) -> Result<Vec<Item>, Spot> {
        self.splits += 1;
        let before = self.chart(&span.with(Side::Right, &root.from))?;
        let after = self.chart(&span.with(Side::Left, &root.from))?;
        Ok([before, vec![Item::Closed(root, true)], after].concat())
    }

    /// An exact root in the first cell left unknown, which may be one where the formula only touches zero.
    fn touching_root(&self, start: &Rational, cells: &[(Rational, Mark)]) -> Option<Expr> {
        let index = cells
            .iter()
            .position(|(_, mark)| *mark == Mark::Unknown)
            .filter(|_| self.splits < SPLITS && !self.formula.is_kinked())?;
        let from = index.checked_sub(1).map_or(start, |before| &cells[before].0);
        self.exact_root(&Spot {
            from: Expr::rational(from.clone()),
            to: Expr::rational(cells[index].0.clone()),
        })
    }

    /// Joins the two margins and the cells between them into alternating items.
    fn assemble(
        &self,
        span: &Span,
        left: (Rational, Signs),
        cells: Vec<(Rational, Mark)>,
        right: Signs,
    ) -> Vec<Item> {
        let mut items = vec![Item::Open(span.clone(), left.1)];
        let mut from = Expr::rational(left.0);
        let cells = cells.into_iter().map(|(end, mark)| (Some(Expr::rational(end)), mark));
        for (to, mark) in cells.chain([(None, Mark::Signed(right))]) {
            let gap = Spot { from: from.clone(), to: to.clone().unwrap_or_else(|| from.clone()) };
            match (items.last_mut(), mark) {
                (Some(Item::Open(_, signs)), Mark::Signed(next))
                    if settles(signs.or(next), self.allowed) =>
                {
                    *signs = signs.or(next);
                }
                (Some(Item::Open(open, _)), _) => {
                    let root = (mark == Mark::Crossing).then(|| self.exact_root(&gap)).flatten();
                    let spot = match mark {
                        Mark::Signed(_) => Spot::point(from.clone()),
                        _ => root.map_or(gap, Spot::point),
                    };
                    *open = open.with(Side::Right, &spot.from);
                    let rest = span.with(Side::Left, &spot.to);
                    items.push(Item::Closed(spot, mark == Mark::Crossing));
                    if let Mark::Signed(next) = mark {
                        items.push(Item::Open(rest, next));
                    }
                }
                (Some(Item::Closed(spot, _)), Mark::Signed(next)) => {
                    let rest = span.with(Side::Left, &spot.to);
                    items.push(Item::Open(rest, next));
                }
                (Some(Item::Closed(spot, single)), _) => (spot.to, *single) = (gap.to, false),
                (None, _) => {}
            }
            from = to.unwrap_or(from);
        }
        if items.iter().all(|item| self.is_sound(item)) {
            items
        } else {
            vec![Item::Open(span.clone(), Signs::ANY)]
        }
    }

    /// Whether an item is non-empty, so that the closed ones lie inside the span.
    fn is_sound(&self, item: &Item) -> bool {
        match item {
            Item::Open(Span([Some(from), Some(to)]), _) => {
                self.context.ranges.signs(&(to - from)) == Signs::POSITIVE
            }
            _ => true,
        }
    }
}

/// The variable as it occurs in `formula`.
fn variable(formula: &Expr) -> Option<Expr> {
    let mut found = None;
    formula.walk(&mut |part| {
        if matches!(part.node(), Node::Var(Var::X, _)) {
            found = Some(part.clone());
        }
    });
    found
}

/// Encloses a formula on a spot, with every branch that may apply there.
pub fn on_spot(context: &Context, formula: &Expr, spot: &Spot) -> (Option<Interval<Big>>, bool) {
    let tape = Tape::new(std::slice::from_ref(formula), &context.ranges);
    let (mut values, kinked) =
        with_precision(192, || tape.values_and_kinks(&[context.range(spot)]));
    (values.pop().flatten(), kinked)
}
