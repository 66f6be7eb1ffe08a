//! An integrand in Symbolica's notation, and its answer in ours.

use crate::derive::factor::{Site, exponent_of_e};
use crate::derive::symbols::{GAMMA, Symbols};
use crate::derive::terms::{Terms, powers, replace, varies};
use crate::expr::{Expr, Func, Node, Ranges, Scope, Var};
use crate::number::Signs;
use crate::syntax::{Ast, parse_plain};

/// The longest answer that is read, in bytes.
const LENGTH: usize = 20_000;
/// The functions of one argument that a model's formulas have too.
const ELEMENTARY: [&str; 12] =
    ["exp", "log", "sqrt", "abs", "sin", "cos", "tanh", "sinh", "cosh", "atan", "erf", "erfc"];

pub struct Request {
    pub text: String,
    /// What the names in the text stand for.
    scope: Scope,
    count: usize,
    ranges: Ranges,
    /// A level at which signs are read.
    point: Expr,
}

impl Request {
    /// Each parameter is sent under a plain name, and as minus a symbol if it is negative: the
    /// integrator chooses between functions such as erf and erfi by the signs that it can see.
    pub fn new(term: &Expr, site: &Site) -> Option<Self> {
        let mut scope = Scope::new();
        scope.define("x", site.x.clone());
        let mut sent: Vec<Expr> = Vec::new();
        let mut stand_in = |constant: &Expr| {
            if !constant.has_parameters() {
                return constant.clone();
            }
            let negative = site.ranges.signs(constant) == Signs::NEGATIVE;
            let size = if negative { -constant } else { constant.clone() };
            let index = sent.iter().position(|known| *known == size).unwrap_or(sent.len());
            let name = format!("p{index}");
            scope.define(&name, size.clone());
            sent.extend((index == sent.len()).then_some(size));
            Expr::parameter(&name, true) * Expr::int(if negative { -1 } else { 1 })
        };
        let exponent = exponent_of_e(term);
        let terms = Terms::of(&exponent).0;
        let mut renamed =
            |expr: &Expr| replace(expr, &mut |part| (!varies(part)).then(|| stand_in(part)));
        let exponent =
            Expr::sum(terms.iter().map(|(f, coefficient)| renamed(f) * renamed(coefficient)));
        let rest = powers(term).into_iter().filter(|(base, _)| !matches!(base.node(), Node::E));
        let rest = Expr::product(rest.map(|(base, power)| renamed(&base).pow(&renamed(&power))));
        // Numbers go as whole numbers, since a decimal would be read as a float.
        let exact = (rest * exponent.exp()).to_ast().rewritten(&|part| match part {
            Ast::Number(value) => Some(Ast::Name(value.to_string())),
            Ast::E => Some(Ast::Name("exp(1)".to_owned())),
            _ => None,
        });
        let (text, ranges, point) = (exact.to_string(), site.ranges.clone(), site.point.clone());
        (text.len() < LENGTH).then_some(Self { text, scope, count: 0, ranges, point })
    }

    /// `None` if the answer cannot be read.
    pub fn read(mut self, answer: &str, symbols: &mut Symbols) -> Option<Expr> {
        (answer.len() < LENGTH).then_some(())?;
        let found = self.formula(&answer.replace('𝜋', "pi").replace('𝑒', "e"), symbols, 0)?;
        Some(self.with_falling_erfc(&found))
    }

    /// Each call of a special function is replaced by a name, and the rest is parsed as usual.
    fn formula(&mut self, text: &str, symbols: &mut Symbols, depth: usize) -> Option<Expr> {
        (depth < 16).then_some(())?;
        let (mut plain, mut rest) = (String::new(), text);
        while let Some(open) = rest.find('(') {
            let before = rest[..open].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
            let function = &rest[before.len()..open];
            if function.is_empty() || ELEMENTARY.contains(&function) {
                plain += &rest[..=open];
                rest = &rest[open + 1..];
                continue;
            }
            let (arguments, after) = arguments(&rest[open + 1..])?;
            let arguments =
                arguments.into_iter().map(|part| self.formula(part, symbols, depth + 1));
            let arguments = arguments.collect::<Option<_>>()?;
            self.count += 1;
            let name = format!("q{}", self.count);
            let value = self.special(function, arguments, symbols)?;
            self.scope.define(&name, value);
            plain += &format!("{before}{name}");
            rest = after;
        }
        Some(self.scope.formula(&parse_plain(&(plain + rest)).ok()?).ok()?.value)
    }

    fn is_negative(&self, expr: &Expr) -> bool {
        self.ranges.signs(&expr.substitute(Var::X, &self.point)) == Signs::NEGATIVE
    }

    /// A special function, through the incomplete gamma function where it is one.
    fn special(&self, function: &str, arguments: Vec<Expr>, symbols: &mut Symbols) -> Option<Expr> {
        Some(match (function.trim_start_matches("rubi_"), &arguments[..]) {
            ("gamma", [_, _]) => symbols.special(GAMMA, arguments),
            ("exp_integral_ei", [u]) if self.is_negative(u) => {
                -symbols.special(GAMMA, vec![Expr::int(0), -u])
            }
            ("exp_integral_ei", [_]) => symbols.special("Ei", arguments),
            ("exp_integral_e", [n, u]) => {
                let order = Expr::int(1) - n;
                u.pow(&-&order) * symbols.special(GAMMA, vec![order, u.clone()])
            }
            (name, _) if name.is_ascii() => symbols.special(name, arguments),
            _ => return None,
        })
    }

    /// `expr` with the argument of each erfc rising, so that it falls to zero on the right.
    fn with_falling_erfc(&self, expr: &Expr) -> Expr {
        replace(expr, &mut |part| {
            let Node::Call(Func::Erfc, u) = part.node() else { return None };
            Some(match self.is_negative(&u.derivative(Var::X)) {
                true => Expr::int(2) - Expr::call(Func::Erfc, &(-u).expand()),
                false => Expr::call(Func::Erfc, &u.expand()),
            })
        })
    }
}

/// The arguments up to the closing bracket, and what follows it.
fn arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, c) in text.char_indices() {
        match c {
            '(' => depth += 1,
            ')' | ',' if depth == 0 => {
                parts.push(&text[start..at]);
                start = at + 1;
                if c == ')' {
                    return Some((parts, &text[start..]));
                }
            }
            ')' => depth -= 1,
            _ => {}
        }
    }
    None
}
