//! Prints a formula as LaTeX, for mathematics mode with `amsmath`.

use super::print::{Binding, binding};
use super::{Ast, Function, Relation, Role, greek, number_text};

/// The capital Greek letters that differ from Latin ones, and so have a command.
const CAPITALS: [&str; 11] =
    ["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"];

impl Ast {
    /// The formula as LaTeX, without the delimiters of mathematics mode.
    pub fn latex(&self) -> String {
        self.latex_with(&|_| None)
    }

    /// As [`Self::latex`], but a name for which `typeset` has a text is replaced by that text.
    pub fn latex_with(&self, typeset: &dyn Fn(&str) -> Option<String>) -> String {
        Writer { typeset }.write(self)
    }
}

/// The names that would be typeset like a constant, or like a function of the theory.
const TAKEN: &str = "e pi Gamma c0 c_0 c1 c_1 g0 g_0 zeta s m A F G M S W X";

/// The command for the Greek letter that `name` spells, unless it looks like a Latin one.
pub fn greek_latex(name: &str) -> Option<String> {
    let lower = name.bytes().all(|byte| byte.is_ascii_lowercase()) && name != "omicron";
    (lower && greek::letter(name).is_some() || CAPITALS.contains(&name))
        .then(|| format!("\\{name}"))
}

/// `text` in a font. What is no letter or digit is escaped or given by its code point.
fn in_font(font: &str, text: &str) -> String {
    let escape = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || "[]+".contains(c) => c.to_string(),
        '_' => r"\_".to_owned(),
        _ => format!("[{:X}]", u32::from(c)),
    };
    format!(r"\{font}{{{}}}", text.chars().map(escape).collect::<String>())
}

/// Letters and digits as one symbol.
fn word(text: &str) -> String {
    let single = text.len() == 1 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    if single || text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.to_owned();
    }
    greek_latex(text).unwrap_or_else(|| in_font("mathrm", text))
}

/// `k1` and `k_1` are k with the subscript 1, `mu_max` is μ with one, and so is the h of `ch`.
/// A name that is taken, or is in backquotes, is set as typed.
pub(super) fn name(text: &str) -> String {
    if text.starts_with('`') || TAKEN.split(' ').any(|taken| taken == text) {
        return in_font("mathtt", text.trim_matches('`'));
    }
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let two_letters = text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    let parts = match text.split_once('_') {
        Some((head, _)) if head.len() > 1 && greek::letter(head).is_none() => None,
        Some(parts) => Some(parts),
        None if two_letters && greek::letter(text).is_none() => Some(text.split_at(1)),
        None => Some(text.split_at(stem.len())),
    };
    match parts.filter(|(head, tail)| !head.is_empty() && !tail.is_empty()) {
        Some((head, tail)) => format!("{}_{{{}}}", word(head), word(tail)),
        None => word(text),
    }
}

fn number(value: &rug::Rational) -> String {
    let text = number_text(value);
    let (sign, text) = text.strip_prefix('-').map_or(("", text.as_str()), |rest| ("-", rest));
    match (text.split_once('/'), text.split_once('e')) {
        (Some((above, below)), _) => format!(r"{sign}\frac{{{above}}}{{{below}}}"),
        (_, Some(("1", exponent))) => format!("{sign}10^{{{exponent}}}"),
        (_, Some((digits, exponent))) => format!(r"{sign}{digits} \cdot 10^{{{exponent}}}"),
        _ => format!("{sign}{text}"),
    }
}

fn bracketed(text: &str) -> String {
    format!(r"\left({text}\right)")
}

/// Whether a formula is small enough to stand in an exponent on one line.
fn is_short(ast: &Ast) -> bool {
    ast.nodes().nth(24).is_none() && !ast.nodes().any(|(node, _)| matches!(node, Ast::If(..)))
}

/// Whether a term of a sum needs no brackets.
fn is_plain_term(term: &Ast) -> bool {
    let size = if let Ast::Neg(inner) = term { inner } else { term };
    binding(size) >= Binding::Product
}

struct Writer<'a> {
    typeset: &'a dyn Fn(&str) -> Option<String>,
}

impl Writer<'_> {
    fn write(&self, ast: &Ast) -> String {
        match ast {
            Ast::Number(value) => number(value),
            Ast::Name(text) => (self.typeset)(text).unwrap_or_else(|| name(text)),
            Ast::Pi => r"\pi".to_owned(),
            Ast::E => "e".to_owned(),
            Ast::Infinity => r"\infty".to_owned(),
            Ast::Neg(inner) => format!("-{}", self.operand(inner, Binding::Product)),
            Ast::Sum(terms) => self.sum(terms),
            Ast::Product(factors) => self.quotient(factors),
            Ast::Power(base, exponent) => {
                format!("{}^{{{}}}", self.base(base), self.exponent(exponent))
            }
            Ast::Call(function, argument) => self.call(*function, argument),
            Ast::Min(parts) => format!(r"\min{}", self.list(parts)),
            Ast::Max(parts) => format!(r"\max{}", self.list(parts)),
            Ast::If(..) => self.cases(ast),
        }
    }

    /// In brackets if it binds less tightly than `least`.
    fn operand(&self, ast: &Ast, least: Binding) -> String {
        let loose = binding(ast) < least || matches!(ast, Ast::If(..));
        if loose { bracketed(&self.write(ast)) } else { self.write(ast) }
    }

    fn base(&self, ast: &Ast) -> String {
        let text = self.write(ast);
        let plain = match ast {
            Ast::Number(_) => text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'),
            Ast::Name(_) => !text.contains([' ', '(']),
            Ast::Pi | Ast::E | Ast::Call(Function::Abs | Function::Floor | Function::Ceil, _) => {
                true
            }
            _ => false,
        };
        if plain { text } else { bracketed(&text) }
    }

    /// A quotient in an exponent is written with a slash.
    fn exponent(&self, ast: &Ast) -> String {
        match ast {
            Ast::Neg(inner) if binding(inner) >= Binding::Product && is_short(inner) => {
                format!("-{}", self.exponent(inner))
            }
            Ast::Sum(terms) if is_short(ast) && terms.iter().all(is_plain_term) => {
                let terms: Vec<String> = terms.iter().map(|term| self.exponent(term)).collect();
                terms.join(" + ").replace(" + -", " - ")
            }
            Ast::Product(factors) if is_short(ast) => match sides(factors) {
                (above, below) if below.is_empty() => self.juxtaposed(&above),
                (above, below) => {
                    let single = matches!(below[..], [only] if !matches!(only, Ast::Product(_)));
                    let below = self.juxtaposed(&below);
                    let below = if single && !below.contains(r"\cdot") {
                        below
                    } else {
                        format!("({below})")
                    };
                    format!("{}/{below}", self.juxtaposed(&above))
                }
            },
            _ => self.write(ast),
        }
    }

    fn sum(&self, terms: &[Ast]) -> String {
        let term = |(index, term): (usize, &Ast)| match term {
            _ if index == 0 => self.operand(term, Binding::Signed),
            Ast::Neg(inner) => format!(" - {}", self.operand(inner, Binding::Product)),
            _ => format!(" + {}", self.operand(term, Binding::Product)),
        };
        terms.iter().enumerate().map(term).collect()
    }

    fn quotient(&self, factors: &[(Role, Ast)]) -> String {
        let side = |parts: &[&Ast]| match parts {
            [only] => self.write(only),
            _ => self.juxtaposed(parts),
        };
        // What follows the last divisor stands beside the fraction.
        let Some(last) = factors.iter().rposition(|(role, _)| *role == Role::Divisor) else {
            return self.juxtaposed(&sides(factors).0);
        };
        let (above, below) = sides(&factors[..=last]);
        let fraction = format!(r"\frac{{{}}}{{{}}}", side(&above), side(&below));
        sides(&factors[last + 1..]).0.iter().fold(fraction, |text, part| self.beside(text, part))
    }

    fn juxtaposed(&self, parts: &[&Ast]) -> String {
        match parts {
            [] => "1".to_owned(),
            [first, rest @ ..] => {
                let first = self.operand(first, Binding::Product);
                rest.iter().fold(first, |text, part| self.beside(text, part))
            }
        }
    }

    /// `text` times `factor`, with a dot where the two would run together or read as a call.
    fn beside(&self, text: String, factor: &Ast) -> String {
        let next = self.operand(factor, Binding::Product);
        let is_word = |piece: &str| piece.starts_with(r"\mathrm") || piece.starts_with(r"\mathtt");
        let last = text.rsplit(' ').next().unwrap_or_default();
        let dot = next.starts_with(|c: char| c.is_ascii_digit())
            || next.starts_with(r"\frac")
            || is_word(&next)
            || is_word(last)
            || last.ends_with('|');
        format!("{text}{}{next}", if dot { r" \cdot " } else { " " })
    }

    fn call(&self, function: Function, argument: &Ast) -> String {
        let inner = || self.write(argument);
        match function {
            Function::Sqrt => format!(r"\sqrt{{{}}}", inner()),
            Function::Abs => format!(r"\left|{}\right|", inner()),
            Function::Floor => format!(r"\left\lfloor {}\right\rfloor", inner()),
            Function::Ceil => format!(r"\left\lceil {}\right\rceil", inner()),
            Function::Exp if is_short(argument) => format!("e^{{{}}}", self.exponent(argument)),
            Function::Gamma => format!(r"\Gamma{}", bracketed(&inner())),
            Function::Atan => format!(r"\arctan{}", bracketed(&inner())),
            Function::Erf | Function::Erfc | Function::Quantile => {
                format!(r"\operatorname{{{}}}{}", function.name(), bracketed(&inner()))
            }
            _ => format!(r"\{}{}", function.name(), bracketed(&inner())),
        }
    }

    fn list(&self, parts: &[Ast]) -> String {
        bracketed(&parts.iter().map(|part| self.write(part)).collect::<Vec<_>>().join(", "))
    }

    /// A chain of `if`s, of which the first that holds applies.
    fn cases(&self, mut ast: &Ast) -> String {
        let mut text = String::from(r"\begin{cases} ");
        while let Ast::If(relation, parts) = ast {
            let [left, right, then, otherwise] = &**parts;
            let symbol = match relation {
                Relation::LessOrEqual => r"\le",
                Relation::GreaterOrEqual => r"\ge",
                _ => relation.symbol(),
            };
            let [left, right, then] = [left, right, then].map(|part| self.write(part));
            text += &format!(r"{then} & \text{{if }} {left} {symbol} {right} \\ ");
            ast = otherwise;
        }
        format!(r"{text}{} & \text{{otherwise}} \end{{cases}}", self.write(ast))
    }
}

/// The factors and the divisors of a product.
fn sides(factors: &[(Role, Ast)]) -> (Vec<&Ast>, Vec<&Ast>) {
    let side = |wanted: Role| {
        factors.iter().filter(|(role, _)| *role == wanted).map(|(_, part)| part).collect()
    };
    (side(Role::Factor), side(Role::Divisor))
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Ast, parse_plain};

    #[test]
    fn formulas_are_typeset() {
        for (text, latex) in [
            ("2/(2*mu + sigma^2)*log(x)", r"\frac{2}{2 \mu + \sigma^{2}} \log\left(x\right)"),
            ("k1 + ch*x - mu_max", r"k_{1} + c_{h} x - \mu_{\mathrm{max}}"),
            ("exp(-2*mu*x/sigma^2)", r"e^{-2 \mu x/\sigma^{2}}"),
            ("x^(-1 - a/b + c)", r"x^{-1 - a/b + c}"),
            ("x^(a/(b*c))", r"x^{a/(b c)}"),
            ("x*2*3^x", r"x \cdot 2 \cdot 3^{x}"),
            ("(x^2)^3 - (a - b)", r"\left(x^{2}\right)^{3} - \left(a - b\right)"),
            ("exp(x)^2*1.5e-20", r"\left(e^{x}\right)^{2} \cdot 1.5 \cdot 10^{-20}"),
            ("x^(a/2.5e-20)", r"x^{a/(2.5 \cdot 10^{-20})}"),
            ("2*decay*x", r"2 \cdot \mathrm{decay} \cdot x"),
            ("rate*(x + 1)", r"\mathrm{rate} \cdot \left(x + 1\right)"),
            ("abs(a)*b*abs(c)", r"\left|a\right| \cdot b \left|c\right|"),
            ("c1*x + floor(x)^2", r"\mathtt{c1} \cdot x + \left\lfloor x\right\rfloor^{2}"),
            ("sqrt(abs(x))", r"\sqrt{\left|x\right|}"),
            (
                "if(x <= 0, 1, 2)",
                r"\begin{cases} 1 & \text{if } x \le 0 \\ 2 & \text{otherwise} \end{cases}",
            ),
        ] {
            assert_eq!(parse_plain(text).unwrap().latex(), latex);
        }
    }

    #[test]
    fn names_cannot_hold_commands() {
        for (name, latex) in [
            ("unit_cost", r"\mathrm{unit\_cost}"),
            ("Alpha", r"\mathrm{Alpha}"),
            ("Delta2", r"\Delta_{2}"),
            ("a_b_c", r"a_{\mathrm{b\_c}}"),
            (r"\input{é}", r"\mathrm{[5C]input[7B][E9][7D]}"),
        ] {
            assert_eq!(Ast::Name(name.into()).latex(), latex);
        }
    }
}
