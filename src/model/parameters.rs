//! Reads `[parameters]` and the settings laid over it, and puts them in order of use.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::document::Value;
use super::keys::Field;
use super::snippet::Snippet;
use super::{Error, Parameter, decode};
use crate::expr::{Expr, Scope};
use crate::limits;
use crate::statement::{Declarations, Slot};
use crate::syntax::{Ast, Edition, Names, Premise, Reading, canonical_name, near_miss};

struct Definition<'a> {
    name: String,
    parameter: Parameter,
    place: Snippet<'a>,
    premises: Vec<Premise>,
    shadowed: Vec<String>,
}

/// The parameters of a model, against which its formulas are read.
pub struct Parameters {
    /// Each comes after those that it uses.
    pub ordered: Vec<(String, Parameter)>,
    pub names: Names,
    pub scope: Scope,
    declared: Declarations,
    edition: Edition,
    /// Those that have hidden a function in the formulas read so far.
    pub shadowed: RefCell<BTreeSet<String>>,
}

impl Parameters {
    pub fn read<'a>(
        fields: &[Field<'a>],
        settings: &'a [(String, String)],
        edition: Edition,
    ) -> Result<Self, Error> {
        if let Some(extra) = fields.get(limits::PARAMETERS) {
            let message =
                format!("the model is past the limit of {} parameters", limits::PARAMETERS);
            return Err(extra.key.error(message));
        }
        let mut names = Names::default();
        let declared: Vec<String> =
            fields.iter().map(|field| declare(&field.key, &mut names)).collect::<Result<_, _>>()?;

        let mut overrides = BTreeMap::new();
        for (name, value) in settings {
            decode::check_size(name.len() + value.len())?;
            overrides.insert(setting_name(name, &names)?, value);
        }
        let mut definitions = Vec::new();
        for (name, field) in declared.into_iter().zip(fields) {
            let set = overrides.get(name.as_str()).map(|text| Value::Text(Snippet::setting(text)));
            definitions.push(define(
                name,
                &field.key,
                set.as_ref().unwrap_or(&field.value),
                &names,
                edition,
            )?);
        }

        Self::bind(names, &definitions, edition)
    }

    /// The parameters of a valid statement, with one of them defined anew by `setting`.
    pub fn restate(
        stated: &[(String, Parameter)],
        setting: Option<(&str, &str)>,
    ) -> Result<Self, Error> {
        let (mut names, mut definitions) = (Names::default(), Vec::new());
        let place = Snippet::setting(setting.map_or("", |(_, value)| value));
        for (name, parameter) in stated.iter().cloned() {
            names.insert(&name);
            let (place, (premises, shadowed)) = (Snippet::setting(""), Default::default());
            definitions.push(Definition { name, parameter, place, premises, shadowed });
        }
        if let Some((typed, value)) = setting {
            decode::check_size(typed.len() + value.len())?;
            let name = setting_name(typed, &names)?;
            for old in definitions.iter_mut().filter(|old| old.name == name) {
                *old = define(
                    name.to_owned(),
                    &place,
                    &Value::Text(place.clone()),
                    &names,
                    Edition::Current,
                )?;
            }
        }
        Self::bind(names, &definitions, Edition::Current)
    }

    fn bind(names: Names, definitions: &[Definition<'_>], edition: Edition) -> Result<Self, Error> {
        let (mut scope, mut declared, mut ordered) =
            (Scope::new(), Declarations::default(), Vec::new());
        for index in order_of_use(definitions)? {
            let Definition { name, parameter, place, .. } = &definitions[index];
            let key = format!("parameters.{name}");
            declared.declare(name, parameter).map_err(|fault| place.fault(&key, fault))?;
            match parameter {
                Parameter::Value(value) => scope.bind(name, value),
                Parameter::Range(low, high) => scope.bind_range(name, low, high),
            }
            .map_err(|fault| place.fault(&key, fault))?;
            ordered.push((name.clone(), parameter.clone()));
        }
        let shadowed = definitions.iter().flat_map(|read| read.shadowed.clone()).collect();
        let parameters =
            Self { ordered, names, scope, declared, edition, shadowed: RefCell::new(shadowed) };
        for Definition { name, place, premises, .. } in definitions {
            let at = |fault| place.fault(&format!("parameters.{name}"), fault);
            parameters.check_premises(premises).map_err(at)?;
        }
        Ok(parameters)
    }

    pub fn check_premises(&self, premises: &[Premise]) -> Result<(), String> {
        for (constant, failure) in premises {
            self.check(constant, Slot::Constant)?;
            self.scope.check_order(&0.into(), constant).map_err(|_| *failure)?;
        }
        Ok(())
    }

    /// Reads the formula under `key`.
    pub fn formula(&self, key: &str, text: &Snippet<'_>, slot: Slot<'_>) -> Result<Ast, Error> {
        let Reading { formula, premises, shadowed } =
            text.formula(key, &self.names, &slot.variables(), self.edition)?;
        self.shadowed.borrow_mut().extend(shadowed);
        self.check_premises(&premises).map_err(|fault| text.fault(key, fault))?;
        self.check(&formula, slot).map_err(|fault| text.fault(key, fault))?;
        Ok(formula)
    }

    /// Checks that `formula` may fill `slot`, and that its arithmetic is within the limits.
    pub fn check(&self, formula: &Ast, slot: Slot<'_>) -> Result<(), String> {
        self.declared.admit(formula, slot)?;
        match slot {
            Slot::Constant => self.scope.check_constant(formula),
            Slot::ValueFunction { cost_name } => {
                let mut scope = self.scope.clone();
                scope.define(cost_name, Expr::parameter(cost_name, false));
                scope.check_formula(formula)
            }
            _ => self.scope.check_formula(formula),
        }
        .map_err(|fault| fault.to_string())
    }
}

fn declare(key: &Snippet<'_>, names: &mut Names) -> Result<String, Error> {
    let typed = key.brief();
    let Some(name) = canonical_name(&key.text) else {
        let help = "a name is a letter followed by letters, digits and underscores";
        return Err(key.error(format!("`{typed}` cannot name a parameter")).help(help));
    };
    if name.chars().count() > limits::NAME_LENGTH {
        let limit = limits::NAME_LENGTH;
        return Err(key.error(format!("a name is past the limit of {limit} characters")));
    }
    if matches!(name.as_str(), "x" | "y" | "z") {
        let help = "x, y and z are the variables of the formulas";
        return Err(key.error(format!("`{typed}` cannot name a parameter")).help(help));
    }
    if !names.insert(&name) {
        return Err(key.error(format!("parameters.{name} is given twice")));
    }
    Ok(name)
}

/// The parameter that a setting names.
pub fn setting_name<'n>(typed: &str, names: &'n Names) -> Result<&'n str, Error> {
    let name = canonical_name(typed).unwrap_or_else(|| typed.to_owned());
    names.resolve(&name).ok_or_else(|| {
        let known: Vec<&str> = names.iter().take(20).collect();
        let help = match near_miss(&name, names.iter()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if known.is_empty() => "the file has no [parameters]".to_owned(),
            None => format!("its parameters include {}", known.join(", ")),
        };
        Error::new(format!("the model has no parameter `{typed:.60}`")).help(help)
    })
}

fn define<'a>(
    name: String,
    typed: &Snippet<'a>,
    value: &Value<'a>,
    names: &Names,
    edition: Edition,
) -> Result<Definition<'a>, Error> {
    let key = format!("parameters.{name}");
    let (place, ends) = match value {
        Value::Table => return Err(typed.fault(&key, "expected a value, not a section")),
        Value::List(items, whole) => (whole, Some(items.clone())),
        Value::Text(text) => match text.interval() {
            Some((items, ['[', ']'])) => (text, Some(items)),
            Some(_) => {
                let error = text.fault(&key, "a comma here is ambiguous");
                return Err(error.help("write a range as [low, high], and a decimal with a point"));
            }
            None => (text, None),
        },
    };
    let (mut premises, mut shadowed) = (Vec::new(), Vec::new());
    let mut constant = |text: &Snippet<'_>| {
        if is_date(&text.text) {
            return Err(text.fault(&key, "this looks like a date, not a number"));
        }
        if is_span(&text.text) {
            let error = text.fault(&key, "a dash between two numbers is ambiguous");
            return Err(error.help("write a range as [low, high], and a difference with `-`"));
        }
        let reading = text.formula(&key, names, &[], edition)?;
        premises.extend(reading.premises);
        shadowed.extend(reading.shadowed);
        Ok(reading.formula)
    };
    let parameter = match ends.as_deref() {
        None => Parameter::Value(constant(place)?),
        Some([low, high]) => Parameter::Range(constant(low)?, constant(high)?),
        Some(_) => {
            let error = place.fault(&key, "a range has two ends");
            return Err(error.help("write [low, high], with a point and not a comma in decimals"));
        }
    };
    Ok(Definition { name, parameter, place: place.clone(), premises, shadowed })
}

/// Whether `text` has the shape 2024-01-31, which would otherwise be a subtraction.
fn is_date(text: &str) -> bool {
    text.len() == 10
        && text
            .bytes()
            .zip(b"0000-00-00")
            .all(|(c, &shape)| c == shape || c.is_ascii_digit() && shape == b'0')
}

/// Whether `text` has the shape 1–3, which would otherwise be a subtraction.
fn is_span(text: &str) -> bool {
    let number = |end: &str| end.trim().parse::<f64>().is_ok();
    text.split_once(['–', '—']).is_some_and(|(low, high)| number(low) && number(high))
}

/// The indices of `definitions`, each after those that it uses and otherwise in order.
fn order_of_use(definitions: &[Definition<'_>]) -> Result<Vec<usize>, Error> {
    let index: BTreeMap<&str, usize> =
        definitions.iter().enumerate().map(|(i, d)| (d.name.as_str(), i)).collect();
    let mut unvisited: Vec<Vec<usize>> = definitions
        .iter()
        .map(|definition| match &definition.parameter {
            Parameter::Value(value) => value.names().map(|name| index[name]).collect(),
            Parameter::Range(a, b) => a.names().chain(b.names()).map(|name| index[name]).collect(),
        })
        .collect();

    let (mut order, mut done) = (Vec::new(), vec![false; definitions.len()]);
    for root in 0..definitions.len() {
        let mut path = if done[root] { Vec::new() } else { vec![root] };
        while let Some(&current) = path.last() {
            let Some(used) = unvisited[current].pop() else {
                done[current] = true;
                order.extend(path.pop());
                continue;
            };
            if done[used] {
                continue;
            }
            if let Some(start) = path.iter().position(|&i| i == used) {
                let circle = path[start..].iter().take(20).chain([&used]);
                let circle: Vec<&str> = circle.map(|&i| definitions[i].name.as_str()).collect();
                let Definition { name, place, .. } = &definitions[used];
                let fault = format!("the definition is circular: {}", circle.join(" -> "));
                return Err(place.fault(&format!("parameters.{name}"), fault));
            }
            path.push(used);
        }
    }
    Ok(order)
}
