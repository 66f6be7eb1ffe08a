//! The one text of a formula: bracketed prefix notation, such as `(+ x (/ $k (^ x 3/2)))`.
//!
//! [`Ast::canonical`] defines it. The reader accepts a text only if its tree is written back as
//! that very text, so no tree has two spellings.

use rug::Rational;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::validity::{VARIABLES, is_name};
use super::{Ast, Function, Relation, Role};
use crate::limits;

impl Ast {
    pub fn canonical(&self) -> String {
        let list = |head: &str| bracketed(head, self.children().into_iter().map(Self::canonical));
        match self {
            Self::Number(value) => value.to_string(),
            Self::Name(name) => spelled(name),
            Self::Pi => "pi".to_owned(),
            Self::E => "e".to_owned(),
            Self::Infinity => "inf".to_owned(),
            Self::Neg(_) => list("-"),
            Self::Sum(_) => list("+"),
            Self::Product(factors) => match factors[..] {
                [(Role::Factor, _), (Role::Divisor, _)] => list("/"),
                _ => bracketed("*", factors.iter().map(in_product)),
            },
            Self::Power(..) => list("^"),
            Self::Call(function, _) => list(function.name()),
            Self::Min(_) => list("min"),
            Self::Max(_) => list("max"),
            Self::If(relation, _) => list(&format!("if{}", relation.symbol())),
        }
    }

    /// The tree whose canonical text this is.
    pub fn from_canonical(text: &str) -> Result<Self, String> {
        let ast = Reader { rest: text, size: 0 }.formula(1)?;
        if ast.canonical() == text {
            Ok(ast)
        } else {
            Err("a formula is not in its canonical spelling".to_owned())
        }
    }
}

fn bracketed(head: &str, operands: impl Iterator<Item = String>) -> String {
    operands.fold(format!("({head}"), |text, operand| text + " " + operand.as_str()) + ")"
}

fn in_product((role, operand): &(Role, Ast)) -> String {
    match role {
        Role::Factor => operand.canonical(),
        Role::Divisor => format!("(over {})", operand.canonical()),
    }
}

/// A variable stands bare. Any other name follows a `$`, with code points for what is not ASCII.
fn spelled(name: &str) -> String {
    let character = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => c.to_string(),
        _ => format!("{{{:X}}}", u32::from(c)),
    };
    let sigil = if VARIABLES.contains(&name) { "" } else { "$" };
    sigil.to_owned() + name.chars().map(character).collect::<String>().as_str()
}

struct Reader<'a> {
    rest: &'a str,
    /// The weight of the nodes read so far.
    size: usize,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn close(&mut self) -> Result<(), String> {
        if self.eat(")") { Ok(()) } else { Err("a formula lacks a `)`".to_owned()) }
    }

    fn word(&mut self) -> &'a str {
        let length = self.rest.find([' ', '(', ')']).unwrap_or(self.rest.len());
        let word;
        (word, self.rest) = self.rest.split_at(length);
        word
    }

    /// Reads a formula whose root is at `depth` in the whole tree.
    fn formula(&mut self, depth: usize) -> Result<Ast, String> {
        if depth > limits::TREE_DEPTH {
            return Err(format!("a formula is past the limit of {} levels", limits::TREE_DEPTH));
        }
        let ast = if self.eat("(") {
            let (head, mut operands) = (self.word(), Vec::new());
            while self.eat(" ") {
                if head == "*" && self.eat("(over ") {
                    operands.push((Role::Divisor, self.formula(depth + 1)?));
                    self.close()?;
                } else {
                    operands.push((Role::Factor, self.formula(depth + 1)?));
                }
            }
            self.close()?;
            let count = operands.len();
            operation(head, operands)
                .ok_or_else(|| format!("`{}` of {count} operands is no operation", brief(head)))?
        } else {
            let word = self.word();
            leaf(word).ok_or_else(|| {
                format!("`{}` is no number, name or constant within the limits", brief(word))
            })?
        };
        self.size += ast.weight();
        if self.size > limits::EXPANDED_NODES {
            return Err(format!("a formula is past the limit of {} terms", limits::EXPANDED_NODES));
        }
        Ok(ast)
    }
}

/// The start of a word, safe to print.
fn brief(word: &str) -> String {
    word.chars().take(40).flat_map(char::escape_default).collect()
}

fn operation(head: &str, operands: Vec<(Role, Ast)>) -> Option<Ast> {
    if head == "*" && !operands.is_empty() {
        return Some(Ast::Product(operands));
    }
    let mut operands: Vec<Ast> = operands.into_iter().map(|(_, operand)| operand).collect();
    let count = operands.len();
    let mut next = || operands.remove(0);
    Some(match (head, count) {
        ("+", 1..) => Ast::Sum(operands),
        ("min", 2..) => Ast::Min(operands),
        ("max", 2..) => Ast::Max(operands),
        ("-", 1) => Ast::Neg(Box::new(next())),
        ("/", 2) => Ast::Product(vec![(Role::Factor, next()), (Role::Divisor, next())]),
        ("^", 2) => Ast::Power(Box::new(next()), Box::new(next())),
        (_, 1) => {
            let function = Function::ALL.into_iter().find(|function| function.name() == head)?;
            Ast::Call(function, Box::new(next()))
        }
        (_, 4) => {
            let symbol = head.strip_prefix("if")?;
            let relation = Relation::ALL.into_iter().find(|known| known.symbol() == symbol)?;
            Ast::If(relation, Box::new([next(), next(), next(), next()]))
        }
        _ => return None,
    })
}

fn leaf(word: &str) -> Option<Ast> {
    match word {
        "pi" => Some(Ast::Pi),
        "e" => Some(Ast::E),
        "inf" => Some(Ast::Infinity),
        _ if VARIABLES.contains(&word) => Some(Ast::Name(word.to_owned())),
        _ => match word.strip_prefix('$') {
            Some(spelling) => name(spelling).map(Ast::Name),
            None => number(word).map(Ast::Number),
        },
    }
}

fn name(spelling: &str) -> Option<String> {
    let mut pieces = spelling.split('{');
    let mut name = pieces.next()?.to_owned();
    for piece in pieces {
        let (code, plain) = piece.split_once('}')?;
        name.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
        name.push_str(plain);
    }
    is_name(&name).then_some(name)
}

fn number(word: &str) -> Option<Rational> {
    let is_integer = |digits: &str| {
        (1..=limits::INTEGER_DIGITS).contains(&digits.len())
            && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    unsigned.splitn(2, '/').all(is_integer).then(|| word.parse().ok())?
}

impl Serialize for Ast {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.canonical())
    }
}

impl<'de> Deserialize<'de> for Ast {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_canonical(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
