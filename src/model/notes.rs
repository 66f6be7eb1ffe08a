//! Signs that a valid model is not the one that was meant. They are advice, and change no verdict.

use std::collections::BTreeSet;

use super::floats::{Formula, Values, constant, ends, values_at};
use super::{Model, keys, scope};
use crate::statement::{Ast, Function, Parameter, Role, Slot, Statement};
use crate::syntax::{Spelling, speaks_of_an_order};

/// Unused parameters that are named.
const NAMED: usize = 10;
/// A formula with more nodes is no slip of the pen, and would take long to search.
const LONG: usize = 1_000;

impl Model {
    /// One sentence for each likely slip, with no capital and no full stop.
    pub(crate) fn notes(&self) -> Vec<String> {
        let (statement, spelling) = (&self.statement, self.spelling());
        let mut notes = unused(statement, spelling);
        notes.extend(self.shadowed.iter().map(|name| {
            format!(
                "`{name}` is a parameter, so `{name}(...)` is read as a product and not as the \
                 function; write `{name}*(...)`, or rename the parameter to call the function"
            )
        }));
        let values = values_at(statement, 0.5);
        notes.extend(skipped_elsewhere(statement, &values).map(|(extreme, operand, place)| {
            format!(
                "`{:.60}` is undefined at {place}, and so is the {extreme} of it, though numpy's \
                 f{extreme} and MATLAB's {extreme} skip an undefined value; write an if(...) for that",
                self.shown(operand)
            )
        }));
        let Some(costs) = statement.costs() else { return notes };
        if has_branch_for_disposal(&costs.ordering, &values) {
            notes.push(
                "the ordering cost has a branch for z < y, which is ignored: stock is only ever \
                 ordered up, and never sent back"
                    .to_owned(),
            );
        }
        let is_flat = costs.ordering.names().all(|name| name != "y" && name != "z");
        let sized = !matches!(costs.ordering, Ast::Name(_));
        if let Some(name) =
            costs.ordering.names().find(|n| is_flat && sized && speaks_of_an_order(n))
        {
            notes.push(format!(
                "`{name}` is a constant, so every order costs the same; the size of an order is z - y"
            ));
        }
        if points_upward(statement, &values) {
            notes.push(
                "the drift points upward, so the stock tends to rise by itself; demand takes a \
                 minus sign, as in drift = \"-2\""
                    .to_owned(),
            );
        }
        notes
    }

    /// The ends of the domain and the parameters, with each range at this share of its length.
    pub(crate) fn sample(&self, share: f64) -> ([f64; 2], Values) {
        let values = values_at(&self.statement, share);
        (ends(&self.statement, &values), values)
    }
}

fn unused(statement: &Statement, spelling: &Spelling) -> Vec<String> {
    let formulas = statement.formulas();
    let mut used: BTreeSet<&str> = formulas.iter().flat_map(|(_, ast, _)| ast.names()).collect();
    let mut unused = Vec::new();
    for (name, parameter) in statement.parameters.iter().rev() {
        match parameter {
            _ if !used.contains(name.as_str()) => unused.push(name),
            Parameter::Value(value) => used.extend(value.names()),
            Parameter::Range(low, high) => used.extend(low.names().chain(high.names())),
        }
    }
    let note = |name: &&String| {
        let advice = scope::advice(&keys::folded(name)).map(|advice| format!("; {advice}"));
        let name = spelling.name(name).replace('`', "");
        format!(
            "no formula uses the parameter `{name}`, so it has no effect{}",
            advice.unwrap_or_default()
        )
    };
    let mut notes: Vec<String> = unused.iter().rev().take(NAMED).map(note).collect();
    if unused.len() > NAMED {
        notes.push(format!("{} more parameters are unused", unused.len() - NAMED));
    }
    notes
}

/// Whether the cost switches just where z passes y, to a branch other than the 0 of no order.
fn has_branch_for_disposal(ordering: &Ast, values: &Values) -> bool {
    let at = [(0.25, 1.5), (7.0, 3.0), (-2.0, 11.0)].map(|(y, z)| {
        let mut values = values.clone();
        values.extend([("y".to_owned(), y), ("z".to_owned(), z)]);
        (values, z - y)
    });
    // The factor by which `left - right` is a multiple of z - y.
    let factor = |left: &Ast, right: &Ast| {
        let [first, second, third] =
            at.each_ref().map(|(at, size)| (constant(left, at) - constant(right, at)) / size);
        let is_close = |other: f64| (other / first - 1.0).abs() < 1e-9;
        (is_close(second) && is_close(third)).then_some(first)
    };
    let zero = Ast::from(0);
    ordering.nodes().nth(LONG).is_none()
        && ordering.nodes().any(|(node, _)| match node {
            Ast::Call(Function::Abs, inner) => factor(inner, &zero).is_some(),
            Ast::Min(pair) | Ast::Max(pair) if pair.len() == 2 => factor(&pair[0], &pair[1])
                .is_some_and(|factor| {
                    let takes_first = (factor < 0.0) == matches!(node, Ast::Max(_));
                    pair[usize::from(!takes_first)] != zero
                }),
            // Rounding away from zero, or toward it, is written out so.
            Ast::If(_, parts)
                if matches!(parts[2], Ast::Call(Function::Floor | Function::Ceil, _)) =>
            {
                false
            }
            Ast::If(relation, parts) => factor(&parts[0], &parts[1]).is_some_and(|factor| {
                let holds = (factor > 0.0) == relation.symbol().starts_with('<');
                parts[if holds { 2 } else { 3 }] != zero
            }),
            _ => false,
        })
}

/// The levels of the domain at these distances from each end, or from zero where that is infinite.
fn levels([left, right]: [f64; 2], distances: impl Iterator<Item = f64>) -> Vec<f64> {
    let [from, to] = [left, right].map(|end| if end.is_finite() { end } else { 0.0 });
    distances.flat_map(|d| [from + d, to - d]).filter(|x| left < *x && *x < right).collect()
}

/// Whether the drift is positive at some sampled level, and negative at none.
fn points_upward(statement: &Statement, values: &Values) -> bool {
    let drift = Formula::new(&statement.drift, values);
    let distances = (-60..=120).map(|power| 10_f64.powf(f64::from(power) / 4.0));
    let levels = levels(ends(statement, values), distances);
    let mut samples = levels.iter().map(|&x| drift.at(x));
    !samples.clone().any(|mu| mu < 0.0) && samples.any(|mu| mu > 0.0)
}

/// A `min` or `max` that leaves a formula undefined at a sampled point, though one of its operands
/// has a value there: its name, the operand that has none, and the point.
fn skipped_elsewhere<'a>(
    statement: &'a Statement,
    values: &Values,
) -> Option<(&'static str, &'a Ast, String)> {
    let distances = [0.0, 1.0, 2.0, 0.5, 5.0, 0.1, 20.0, 1e-3, 100.0, 1e4, 1e6];
    let levels = levels(ends(statement, values), distances.into_iter());
    let pairs = || levels.iter().flat_map(|&y| levels.iter().map(move |&z| (y, z)));
    let may_fail = |node: &Ast| match node {
        Ast::Product(factors) => factors.iter().any(|(role, _)| *role == Role::Divisor),
        _ => matches!(node, Ast::Power(..) | Ast::Call(Function::Log | Function::Sqrt, _)),
    };
    let is_at_risk = |(node, _): (&Ast, usize)| {
        matches!(node, Ast::Min(_) | Ast::Max(_)) && node.nodes().any(|(inner, _)| may_fail(inner))
    };
    statement.formulas().into_iter().find_map(|(_, formula, slot)| {
        (formula.nodes().nth(LONG).is_none() && formula.nodes().any(is_at_risk)).then_some(())?;
        let points: Vec<Vec<(&str, f64)>> = match slot {
            Slot::OfLevel => levels.iter().map(|&x| vec![("x", x)]).collect(),
            Slot::OrderingCost | Slot::HarvestReward => {
                let is_move =
                    |&(y, z): &(f64, f64)| y != z && (y < z) == matches!(slot, Slot::OrderingCost);
                pairs().filter(is_move).map(|(y, z)| vec![("y", y), ("z", z)]).collect()
            }
            _ => return None,
        };
        let mut values = values.clone();
        points.into_iter().find_map(|point| {
            values.extend(point.iter().map(|&(name, level)| (name.to_owned(), level)));
            let is_far = point.iter().any(|(_, level)| level.abs() > 5.0);
            let (extreme, operand) = undefined_operand(formula, &values, is_far)?;
            let place: Vec<_> = point.iter().map(|(name, at)| format!("{name} = {at}")).collect();
            Some((extreme, operand, place.join(", ")))
        })
    })
}

/// Follows an undefined value down to its source, and gives the last `min` or `max` on the way that
/// had another to choose. Far out, only a function or a power counts as a source: the rest overflow.
fn undefined_operand<'a>(
    formula: &'a Ast,
    values: &Values,
    is_far: bool,
) -> Option<(&'static str, &'a Ast)> {
    let is_undefined = |part: &&Ast| constant(part, values).is_nan();
    let (mut node, mut found) = (Some(formula).filter(is_undefined)?, None);
    loop {
        let mut parts = node.children();
        if let Ast::If(relation, all) = node {
            let test = [all[0].clone(), all[1].clone(), 1.into(), 0.into()];
            let holds = constant(&Ast::If(*relation, Box::new(test)), values) == 1.0;
            parts.remove(if holds { 3 } else { 2 });
        }
        let Some(part) = parts.iter().copied().find(is_undefined) else {
            let is_finite = parts.iter().all(|part| constant(part, values).is_finite());
            return found.filter(|_| {
                !is_far || is_finite && matches!(node, Ast::Call(..) | Ast::Power(..))
            });
        };
        match node {
            _ if parts.iter().all(is_undefined) => {}
            Ast::Min(_) => found = Some(("min", part)),
            Ast::Max(_) => found = Some(("max", part)),
            _ => {}
        }
        node = part;
    }
}
