//! The signs of one formula along a whole span. Lemma 1 of `proofs/signs.md`.
//!
//! A formula with a switch in it is only enclosed or expanded here, never evaluated at a point.

use rug::Rational;

use super::margin::Margin;
use super::scan::{Mark, Scan, scan, settles};
use crate::expr::{Expr, Node, Side, Tape, Var};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::{Span, Spot};
use crate::kernel::tactics::{budgets, cuts};
use crate::number::{Big, Interval, Signs};

/// A chart covers its span from left to right. It begins and ends with an open item, and every
/// second item is open.
#[derive(Clone, Debug)]
pub enum Item {
    /// The formula has one of these signs throughout.
    Open(Span, Signs),
    /// The formula has exactly one root in this spot.
    Root(Spot),
    /// Nothing is said of this spot.
    Unsigned(Spot),
}

/// A chart, or a point of the span at which the sign is not allowed.
pub type Charted = Result<Vec<Item>, Spot>;

/// Charts `formula`, which is defined on `span`, as finely as tells whether its sign is `allowed`.
/// `Signs::ANY` asks for every sign.
pub fn chart(context: &Context, formula: &Expr, span: &Span, allowed: Signs) -> Charted {
    Charter { context, formula, allowed, splits_left: budgets::splits(allowed) }.chart(span)
}

fn throughout(span: &Span, signs: Signs) -> Charted {
    Ok(vec![Item::Open(span.clone(), signs)])
}

struct Charter<'a> {
    context: &'a Context,
    formula: &'a Expr,
    allowed: Signs,
    splits_left: u32,
}

impl Charter<'_> {
    fn chart(&mut self, span: &Span) -> Charted {
        if let Some(items) = self.without_subdivision(span) {
            return Ok(items);
        }
        let margin = |side| Margin::at(self.context, self.formula, span, side, self.allowed);
        let (Some(left), Some(right)) = (margin(Side::Left), margin(Side::Right)) else {
            return throughout(span, Signs::ANY);
        };
        if left.signs == Signs::ZERO && self.is_allowed_zero() {
            return throughout(span, Signs::ZERO);
        }
        let wrong = [&left, &right].into_iter().filter(|margin| !margin.signs.meets(self.allowed));
        if let Some(spot) = wrong.into_iter().find_map(|margin| self.inside(&margin.edge, span)) {
            return Err(spot);
        }
        if left.edge >= right.edge {
            return throughout(span, left.signs.or(right.signs));
        }
        // On a tail that changes sign for ever, each cut would only move the edge farther out.
        let waves = |side, margin: &Margin| span.end(side).is_none() && margin.signs == Signs::ANY;
        let is_endless = waves(Side::Left, &left) || waves(Side::Right, &right);
        if is_endless && self.splits_left < budgets::SPLITS && self.allowed == Signs::ANY {
            self.splits_left = 0;
        }
        self.between_margins(span, [left, right])
    }

    /// The chart where the shape, an identity or a straight line gives it.
    fn without_subdivision(&self, span: &Span) -> Option<Vec<Item>> {
        let shape = match self.formula.is_constant() {
            true => self.context.ranges.signs(self.formula),
            false => self.formula.signs(),
        };
        if settles(shape, self.allowed) {
            return Some(vec![Item::Open(span.clone(), shape)]);
        }
        if self.allowed == Signs::ZERO && self.is_allowed_zero() {
            return Some(vec![Item::Open(span.clone(), Signs::ZERO)]);
        }
        let is_wrong =
            |item: &Item| matches!(item, Item::Open(_, signs) if !signs.meets(self.allowed));
        self.line(span).filter(|items| !items.iter().any(is_wrong))
    }

    fn is_allowed_zero(&self) -> bool {
        self.allowed.meets(Signs::ZERO) && self.formula.is_identically_zero()
    }

    /// A level as a spot, if it is shown to lie inside the span.
    fn inside(&self, level: &Rational, span: &Span) -> Option<Spot> {
        let level = Expr::rational(level.clone());
        span.holds_point(&self.context.ranges, &level).then(|| Spot::point(level))
    }

    /// The chart of a line with a slope of strict sign, whose root is exact.
    fn line(&self, span: &Span) -> Option<Vec<Item>> {
        let ranges = &self.context.ranges;
        (!self.formula.is_kinked()).then_some(())?;
        let slope = Some(self.formula.derivative(Var::X)).filter(Expr::is_constant)?;
        let above_root = Some(ranges.signs(&slope)).filter(|signs| signs.is_strict())?;
        let offset = (self.formula - &slope * variable(self.formula)?).expand();
        let root = -Some(offset).filter(Expr::is_constant)? / slope;
        match Side::BOTH.map(|side| span.room(ranges, &root, side)) {
            [Signs::POSITIVE, Signs::POSITIVE] => Some(vec![
                Item::Open(span.with(Side::Right, &root), above_root.negated()),
                Item::Root(Spot::point(root.clone())),
                Item::Open(span.with(Side::Left, &root), above_root),
            ]),
            [left, _] if left.within(Signs::NON_POSITIVE) => {
                Some(vec![Item::Open(span.clone(), above_root)])
            }
            [_, right] if right.within(Signs::NON_POSITIVE) => {
                Some(vec![Item::Open(span.clone(), above_root.negated())])
            }
            _ => None,
        }
    }

    /// Scans the closed range between two margins.
    fn between_margins(&mut self, span: &Span, margins: [Margin; 2]) -> Charted {
        let edges = margins.each_ref().map(|margin| &margin.edge);
        let unknown = || throughout(span, Signs::ANY);
        let cells = match scan(self.context, self.formula, edges, self.allowed) {
            Scan::Fails(level) => return self.inside(&level, span).map_or_else(unknown, Err),
            Scan::Zero(_) if self.splits_left == 0 => return unknown(),
            Scan::Zero(_) if self.formula.is_identically_zero() => {
                return throughout(span, Signs::ZERO);
            }
            Scan::Zero(level) => {
                let root = self.inside(&level, span);
                return root.map_or_else(unknown, |root| self.on_both_sides(span, root));
            }
            Scan::Cells(cells) => cells,
        };
        let touching = self.touching_root(edges[0], &cells);
        if let Some(root) = touching.filter(|root| span.holds_point(&self.context.ranges, root)) {
            return match self.allowed.meets(Signs::ZERO) {
                true => self.on_both_sides(span, Spot::point(root)),
                false => Err(Spot::point(root)),
            };
        }
        let is_open = |side: &Side| !margins[*side as usize].signs.within(self.allowed);
        match Side::BOTH.into_iter().filter(is_open).find_map(|side| self.stray(span, side)) {
            Some(spot) => Err(spot),
            None => Ok(self.assemble(span, margins, cells)),
        }
    }

    /// Charts both sides of an exact root inside the span.
    fn on_both_sides(&mut self, span: &Span, root: Spot) -> Charted {
        self.splits_left -= 1;
        let before = self.chart(&span.with(Side::Right, &root.from))?;
        let after = self.chart(&span.with(Side::Left, &root.from))?;
        Ok([before, vec![Item::Root(root)], after].concat())
    }

    /// A point with a sign that is not allowed, on a tail whose signs are not known.
    fn stray(&self, span: &Span, side: Side) -> Option<Spot> {
        let ranges = &self.context.ranges;
        let tape = Tape::<f64>::new(std::slice::from_ref(self.formula), ranges);
        let is_wrong = |level: &Rational| {
            let value = tape.value(0, &Interval::from_rational(level));
            value.is_some_and(|value| !value.signs().meets(self.allowed))
        };
        let levels = cuts::stray_levels(ranges, span, side);
        self.inside(
            &levels.take_while(|_| !self.context.options.out_of_time()).find(is_wrong)?,
            span,
        )
    }

    /// A constant strictly inside a cell at which the formula is exactly zero.
    fn exact_root(&self, cell: &Spot) -> Option<Expr> {
        let (ranges, inner) = (&self.context.ranges, Span::between(&cell.from, &cell.to));
        (!self.formula.is_kinked()).then_some(())?;
        cuts::root_guesses(ranges, self.formula, cell.range(ranges)).find(|root| {
            ranges.enclose::<Big>(root).is_some()
                && inner.holds_point(ranges, root)
                && self.formula.substitute(Var::X, root).is_identically_zero()
        })
    }

    /// An exact root in the first unknown cell, where the formula may only touch zero.
    fn touching_root(&self, start: &Rational, cells: &[(Rational, Mark)]) -> Option<Expr> {
        (self.splits_left > 0).then_some(())?;
        let index = cells.iter().position(|(_, mark)| *mark == Mark::Unknown)?;
        let from = index.checked_sub(1).map_or(start, |before| &cells[before].0);
        let [from, to] = [from, &cells[index].0].map(|end| Expr::rational(end.clone()));
        self.exact_root(&Spot { from, to })
    }

    /// Joins the two margins and the cells between them into a chart.
    ///
    /// Invariants, before each cell is taken: `items` alternate, beginning with an open one; what
    /// they say is true of the levels up to `from`, where the cell begins; and if the last is open,
    /// it is true at `from` too, and its right end is still that of the whole span. The right
    /// margin comes last, as a signed cell, so the chart ends with an open item.
    fn assemble(
        &self,
        span: &Span,
        [left, right]: [Margin; 2],
        cells: Vec<(Rational, Mark)>,
    ) -> Vec<Item> {
        let mut items = vec![Item::Open(span.clone(), left.signs)];
        let mut from = Expr::rational(left.edge);
        for (end, mark) in cells.into_iter().chain([(right.edge, Mark::Signed(right.signs))]) {
            let cell = Spot { from, to: Expr::rational(end) };
            match mark {
                Mark::Signed(signs) => self.add_signed(&mut items, span, &cell.from, signs),
                Mark::Crossing => {
                    let root = self.exact_root(&cell).map_or_else(|| cell.clone(), Spot::point);
                    add_closed(&mut items, Item::Root(root), &cell);
                }
                Mark::Unknown => add_closed(&mut items, Item::Unsigned(cell.clone()), &cell),
            }
            from = cell.to;
        }
        // If no open item is empty, then every closed one lies inside the span.
        let is_empty = |item: &Item| match item {
            Item::Open(open @ Span([Some(from), _]), _) => {
                open.room(&self.context.ranges, from, Side::Right) != Signs::POSITIVE
            }
            _ => false,
        };
        if items.iter().any(is_empty) { vec![Item::Open(span.clone(), Signs::ANY)] } else { items }
    }

    /// Adds a cell that begins at `from` and has `signs` throughout.
    fn add_signed(&self, items: &mut Vec<Item>, span: &Span, from: &Expr, signs: Signs) {
        let start = match items.last_mut() {
            Some(Item::Open(_, so_far)) if settles(so_far.or(signs), self.allowed) => {
                *so_far = so_far.or(signs);
                return;
            }
            Some(Item::Open(open, _)) => {
                *open = open.with(Side::Right, from);
                items.push(Item::Unsigned(Spot::point(from.clone())));
                from.clone()
            }
            // Beyond a root, a monotone formula already has the sign of its cell's right end.
            Some(Item::Root(spot) | Item::Unsigned(spot)) => spot.to.clone(),
            None => return,
        };
        items.push(Item::Open(span.with(Side::Left, &start), signs));
    }
}

/// Adds a root or an unsigned spot, which was found in `cell`.
fn add_closed(items: &mut Vec<Item>, item: Item, cell: &Spot) {
    let (Item::Root(spot) | Item::Unsigned(spot)) = &item else { return };
    match items.pop() {
        // Up to a root, a monotone formula keeps the sign of its cell's left end.
        Some(Item::Open(open, signs)) => {
            items.extend([Item::Open(open.with(Side::Right, &spot.from), signs), item]);
        }
        Some(Item::Root(last) | Item::Unsigned(last)) => {
            items.push(Item::Unsigned(Spot { from: last.from, to: cell.to.clone() }));
        }
        None => {}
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
