//! Formulas as plain text, as LaTeX and as sympy.

use std::collections::BTreeSet;

use super::assumptions::Assumption;
use super::entry::{Solution, Subject};
use super::symbols::{GAMMA, Meaning, Symbols};
use super::tidy::tidy;
use super::tree::{call, name, product};
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::control::forms::form::Form;
use crate::model::Model;
use crate::number::Signs;
use crate::syntax::{Ast, Function, Role, Spelling};

/// The notation in which [`derive`](crate::derive()) writes formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// As in a model file
    Text,
    /// An align* environment
    Latex,
    /// A Python script
    Sympy,
}

/// What a sympy script imports.
pub const IMPORTS: &str = "Abs E Ei Function Integer Integral Lambda Max Min Piecewise Rational \
    Symbol atan ceiling cos cosh erf erfc erfi erfinv exp expint factorial floor hyper log oo pi \
    sin sinh sqrt tanh uppergamma";
const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";

pub struct Notation<'a> {
    pub format: Format,
    symbols: &'a Symbols,
    parameters: BTreeSet<&'a str>,
    spelling: Spelling,
    orientation: Orientation,
    has_bands: bool,
    /// The name of F*.
    pub cost: String,
}

fn is_numeric(ast: &Ast) -> bool {
    let is_arithmetic = |node: &Ast| {
        matches!(
            node,
            Ast::Number(_) | Ast::Neg(_) | Ast::Sum(_) | Ast::Product(_) | Ast::Power(..)
        )
    };
    ast.nodes().all(|(node, _)| is_arithmetic(node))
}

impl<'a> Notation<'a> {
    pub fn new(format: Format, model: &'a Model, symbols: &'a Symbols) -> Self {
        let parameters =
            model.statement().parameters.iter().map(|(name, _)| name.as_str()).collect();
        Self {
            format,
            symbols,
            parameters,
            spelling: model.spelling().clone(),
            orientation: model.orientation(),
            has_bands: model.statement().band().is_some(),
            cost: model.cost_name(),
        }
    }

    /// If `at_optimum`, y and z are y* and z*.
    pub fn formula(&self, ast: &Ast, at_optimum: bool) -> String {
        match self.format {
            Format::Text => self.text(ast),
            Format::Latex => self.latex(ast, at_optimum),
            Format::Sympy => self.sympy(ast, false).to_string().replace('^', "**"),
        }
    }

    /// What stands before the equals sign.
    pub fn label(&self, subject: Subject) -> String {
        let [text, latex] = match subject {
            _ if self.format == Format::Sympy => return subject.key().to_owned(),
            Subject::Function(form) => return format!("{}(x)", self.function(form)),
            Subject::Solution(solution) => return format!("{}(x)", self.solution(solution)),
            Subject::Waiting | Subject::Below | Subject::Above => ["V(x)"; 2],
            Subject::ScaleMeasure if self.orientation.is_mirrored() => ["S[z, y]"; 2],
            Subject::SpeedMeasure if self.orientation.is_mirrored() => ["M[z, y]"; 2],
            Subject::ScaleMeasure => ["S[y, z]"; 2],
            Subject::SpeedMeasure => ["M[y, z]"; 2],
            Subject::Cost => ["F(y, z)"; 2],
            Subject::FromBottom | Subject::FromTop => [&self.cost, "F_*"],
            Subject::Value => ["G(x)"; 2],
            Subject::Rest => ["AG + c0", "AG(x) + c_0(x)"],
        };
        if self.format == Format::Text { text } else { latex }.to_owned()
    }

    fn solution(&self, solution: Solution) -> &'static str {
        let [key, text, latex] = solution.names();
        match self.format {
            Format::Text => text,
            Format::Latex => latex,
            Format::Sympy => key,
        }
    }

    fn function(&self, form: Form) -> &'static str {
        match self.format {
            Format::Text => form.symbol(),
            Format::Latex => {
                ["s", "m", "S", "M", r"\zeta'", r"\zeta", "g_0'", "g_0"][form as usize]
            }
            Format::Sympy => form.key(),
        }
    }

    pub fn assumption(&self, Assumption { left, signs, right, .. }: &Assumption) -> String {
        let [plain, latex] = match *signs {
            Signs::POSITIVE => [">"; 2],
            Signs::NEGATIVE => ["<"; 2],
            Signs::NON_NEGATIVE => [">=", r"\ge"],
            Signs::NON_POSITIVE => ["<=", r"\le"],
            Signs::ZERO => ["="; 2],
            _ => ["!=", r"\ne"],
        };
        let relation = if self.format == Format::Latex { latex } else { plain };
        format!("{} {relation} {}", self.formula(left, false), self.formula(right, false))
    }

    /// What a symbol stands for, if `name` is one.
    fn symbol(&self, name: &str, at_optimum: bool) -> Option<String> {
        let show = |ast: &Ast| self.formula(ast, at_optimum);
        let [open, close] =
            if self.format == Format::Latex { [r"\left(", r"\right)"] } else { ["(", ")"] };
        Some(match self.symbols.get(name)? {
            Meaning::Named(form, at) => {
                format!("{}({})", self.function(*form), show(&self::name(at)))
            }
            Meaning::Solution(solution, at) => format!("{}({at})", self.solution(*solution)),
            Meaning::Special(function, arguments) => {
                let mut shown: Vec<String> =
                    arguments.iter().map(|part| show(&tidy(part))).collect();
                let is_e1 = function == GAMMA && arguments[0].is_literal_zero();
                let head = match (self.format, function.as_str()) {
                    (Format::Sympy, _) if is_e1 => {
                        shown[0] = "1".to_owned();
                        "expint".to_owned()
                    }
                    (format, _) if is_e1 => {
                        shown.remove(0);
                        if format == Format::Text { "E1" } else { "E_1" }.to_owned()
                    }
                    (Format::Sympy, "hypergeometric_2f1") if shown.len() == 4 => {
                        let [a, b, c, u] = [0, 1, 2, 3].map(|index| &shown[index]);
                        return Some(format!("hyper(({a}, {b}), ({c},), {u})"));
                    }
                    (Format::Latex, "hypergeometric_2f1") => "{}_2F_1".to_owned(),
                    (Format::Sympy, GAMMA) => "uppergamma".to_owned(),
                    (Format::Latex, GAMMA) => r"\Gamma".to_owned(),
                    (Format::Latex, _) => {
                        format!(r"\operatorname{{{}}}", function.replace('_', r"\_"))
                    }
                    (Format::Text, _) | (_, "Ei" | "erfi") => function.clone(),
                    _ => format!("Function('{function}')"),
                };
                format!("{head}{open}{}{close}", shown.join(", "))
            }
            Meaning::Integral { body, variable, from, to } => {
                let infinity = ["inf", r"\infty", "oo"][self.format as usize];
                let to = to.as_ref().map_or_else(|| infinity.to_owned(), show);
                let (variable, from) = (show(&self::name(variable)), show(from));
                match (self.format, show(body)) {
                    (Format::Text, body) => {
                        format!("integral({body}, {variable} = {from} .. {to})")
                    }
                    (Format::Sympy, body) => {
                        format!("Integral({body}, ({variable}, {from}, {to}))")
                    }
                    (Format::Latex, text) if matches!(body, Ast::Sum(_)) => {
                        format!(r"\int_{{{from}}}^{{{to}}} {open}{text}{close} \, d{variable}")
                    }
                    (Format::Latex, text) => {
                        format!(r"\int_{{{from}}}^{{{to}}} {text} \, d{variable}")
                    }
                }
            }
        })
    }

    fn text(&self, ast: &Ast) -> String {
        let plain = ast.rewritten(&|part| match part {
            Ast::Name(typed) => self.symbol(typed, false).map(Ast::Name),
            // A parameter's name wins over a constant's.
            Ast::Pi if self.parameters.contains("pi") => {
                Some(product([4.into(), call(Function::Atan, 1.into())]))
            }
            Ast::Call(function @ (Function::Gamma | Function::Quantile), argument)
                if self.parameters.contains(function.name()) =>
            {
                Some(Ast::Name(format!("special.{}({})", function.name(), self.text(argument))))
            }
            Ast::E if self.parameters.contains("e") => Some(call(Function::Exp, 1.into())),
            _ => None,
        });
        plain.to_string()
    }

    fn latex(&self, ast: &Ast, at_optimum: bool) -> String {
        ast.latex_with(&|name| match name {
            "y" | "z" if at_optimum => Some(format!("{name}_*")),
            _ if name == self.cost => Some("F_*".to_owned()),
            _ if self.parameters.contains(name) => {
                Some(Ast::Name(self.spelling.name(name)).latex())
            }
            _ => self.symbol(name, at_optimum),
        })
    }

    /// A name that Python and the script leave free.
    pub fn identifier(&self, name: &str) -> String {
        let mut taken =
            IMPORTS.split(' ').chain(KEYWORDS.split(' ')).chain(Form::ALL.map(Form::key));
        let reserved: &[&str] = match self.has_bands {
            true => &["psi", "phi", "time", "particular", "V", "V_below", "V_above"],
            false => &["F", "G"],
        };
        if !taken.any(|other| other == name) && !reserved.contains(&name) {
            return name.to_owned();
        }
        let mut free = format!("{name}_");
        while self.parameters.contains(free.as_str()) {
            free.push('_');
        }
        free
    }

    /// A tree that prints as Python. If `exact`, whole numbers are sympy's, so that Python's own
    /// arithmetic makes no float of them.
    fn sympy(&self, ast: &Ast, exact: bool) -> Ast {
        let show = |part: &Ast| self.sympy(part, false).to_string();
        let list = |head: &str, parts: &[Ast]| {
            format!("{head}({})", parts.iter().map(show).collect::<Vec<_>>().join(", "))
        };
        ast.rewritten(&|part| {
            Some(Ast::Name(match part {
                Ast::Name(typed) => {
                    self.symbol(typed, false).unwrap_or_else(|| self.identifier(typed))
                }
                Ast::E => "E".to_owned(),
                Ast::Infinity => "oo".to_owned(),
                // The name `gamma` is left to a parameter.
                Ast::Call(Function::Gamma, argument) => {
                    format!("factorial({} - 1)", show(argument))
                }
                Ast::Call(Function::Quantile, p) => {
                    format!("(sqrt(2)*erfinv(2*({}) - 1))", show(p))
                }
                Ast::Call(Function::Ceil, argument) => format!("ceiling({})", show(argument)),
                Ast::Number(n) if !n.is_integer() => {
                    format!("Rational({}, {})", n.numer(), n.denom())
                }
                Ast::Number(n) if exact || *n < 0 => format!("Integer({n})"),
                Ast::Number(n) => n.to_string(),
                Ast::Product(factors)
                    if !exact && factors.iter().take(2).all(|(_, f)| is_numeric(f)) =>
                {
                    let (head, count) = match &factors[..] {
                        [(Role::Factor, Ast::Number(a)), (Role::Divisor, Ast::Number(b)), ..]
                            if !b.is_zero() =>
                        {
                            (self.sympy(&Ast::Number((a / b).into()), true), 2)
                        }
                        _ => (self.sympy(&factors[0].1, true), 1),
                    };
                    let rest = factors[count..].iter().map(|(by, f)| (*by, self.sympy(f, false)));
                    let all: Vec<_> = std::iter::once((factors[0].0, head)).chain(rest).collect();
                    return Some(match &all[..] {
                        [(Role::Factor, only)] => only.clone(),
                        _ => Ast::Product(all),
                    });
                }
                Ast::Power(..) if !exact && is_numeric(part) => {
                    return Some(self.sympy(part, true));
                }
                Ast::Call(Function::Abs, argument) => format!("Abs({})", show(argument)),
                Ast::Min(parts) => list("Min", parts),
                Ast::Max(parts) => list("Max", parts),
                Ast::If(..) => {
                    let (mut text, mut rest) = (String::from("Piecewise("), part);
                    while let Ast::If(relation, parts) = rest {
                        let [left, right, then] = [0, 1, 2].map(|index| show(&parts[index]));
                        text += &format!("({then}, {left} {} {right}), ", relation.symbol());
                        rest = &parts[3];
                    }
                    format!("{text}({}, True))", show(rest))
                }
                _ => return None,
            }))
        })
    }
}
