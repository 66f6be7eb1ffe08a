//! Signs that a valid model is not the one that was meant. They are advice, and change no verdict.

use std::collections::BTreeSet;

use super::{Model, keys, scope};
use crate::simulate::formula::{Formula, Values, constant};
use crate::statement::{Ast, Function, Parameter, Statement};
use crate::syntax::{Spelling, speaks_of_an_order};

/// Unused parameters that are named.
const NAMED: usize = 10;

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
        let Some(costs) = &statement.costs else { return notes };
        let values = middle_values(statement);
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
}

fn unused(statement: &Statement, spelling: &Spelling) -> Vec<String> {
    let formulas = statement.formulas();
    let mut used: BTreeSet<&str> = formulas.iter().flat_map(|(_, ast, _)| ast.names()).collect();
    let mut idle = Vec::new();
    for (name, parameter) in statement.parameters.iter().rev() {
        match parameter {
            _ if !used.contains(name.as_str()) => idle.push(name),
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
    let mut notes: Vec<String> = idle.iter().rev().take(NAMED).map(note).collect();
    if idle.len() > NAMED {
        notes.push(format!("{} more parameters are unused", idle.len() - NAMED));
    }
    notes
}

/// Each parameter in floating point, and a range at its middle.
fn middle_values(statement: &Statement) -> Values {
    let mut values = Values::new();
    for (name, parameter) in &statement.parameters {
        let value = match parameter {
            Parameter::Value(value) => constant(value, &values),
            Parameter::Range(low, high) => constant(low, &values).midpoint(constant(high, &values)),
        };
        values.insert(name.clone(), value);
    }
    values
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
    // A longer formula is no slip of the pen, and would take long to search.
    ordering.nodes().nth(1_000).is_none()
        && ordering.nodes().any(|(node, _)| match node {
            Ast::Call(Function::Abs, inner) => factor(inner, &zero).is_some(),
            Ast::Min(pair) | Ast::Max(pair) if pair.len() == 2 => factor(&pair[0], &pair[1])
                .is_some_and(|factor| {
                    let takes_first = (factor < 0.0) == matches!(node, Ast::Max(_));
                    pair[usize::from(!takes_first)] != zero
                }),
            Ast::If(relation, parts) => factor(&parts[0], &parts[1]).is_some_and(|factor| {
                let holds = (factor > 0.0) == relation.symbol().starts_with('<');
                parts[if holds { 2 } else { 3 }] != zero
            }),
            _ => false,
        })
}

/// Whether the drift is positive at some sampled level, and negative at none.
fn points_upward(statement: &Statement, values: &Values) -> bool {
    let drift = Formula::new(&statement.drift, values);
    let [left, right] =
        statement.domain.each_ref().map(|end| end.as_ref().map(|end| constant(end, values)));
    let distances = (-60..=120).map(|power| 10_f64.powf(f64::from(power) / 4.0));
    let levels = distances.flat_map(|d| [left.unwrap_or(0.0) + d, right.unwrap_or(0.0) - d]);
    let inside = |x: &f64| left.is_none_or(|a| a < *x) && right.is_none_or(|b| *x < b);
    let mut samples = levels.filter(inside).map(|x| drift.at(x));
    !samples.clone().any(|mu| mu < 0.0) && samples.any(|mu| mu > 0.0)
}
