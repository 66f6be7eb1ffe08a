//! Cuts a formula into tokens, and settles what each word means.

use std::ops::Range;

use super::calls::{self, Builtin};
use super::glyphs::{self, CLOSE_BAR, FRACTION, Glyph, OPEN_BAR};
use super::names::{Context, Split, in_word, is_infinity, starts_word};
use super::{Ast, Function, Relation, Role, SyntaxError, greek, lost, number};
use crate::limits;

/// Python modules whose names may come before a function or constant.
const MODULES: [&str; 16] = [
    "np", "numpy", "math", "sp", "sym", "sympy", "scipy", "special", "mp", "mpmath", "jnp",
    "torch", "Math", "smp", "jax", "S",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A number, a name or a constant.
    Leaf(Ast),
    Function(Builtin),
    Then,
    Else,
    True,
    And,
    Or,
    Question,
    Colon,
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    /// MATLAB's `.^`, which groups to the left.
    DotPower,
    Compare(Relation),
    Comma,
    /// An opening bracket, holding the character that closes it.
    Open(char),
    Close(char),
    Bar,
    Root,
    Fraction,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    /// Whether a space comes before it.
    pub spaced: bool,
}

struct Lexer<'a> {
    glyphs: &'a [Glyph],
    context: Context<'a>,
    at: usize,
    tokens: Vec<Token>,
    /// The nodes that the tokens so far are sure to give.
    nodes: usize,
}

/// The tokens of `text`, ending in [`Kind::End`].
pub fn tokens(text: &str, context: Context<'_>) -> Result<Vec<Token>, SyntaxError> {
    let glyphs = glyphs::glyphs(text)?;
    let length = glyphs.iter().rposition(|g| !matches!(g.char, ' ' | ';')).map_or(0, |i| i + 1);
    // The comma or full stop that ends a displayed equation.
    let stop = match &glyphs[..length] {
        [.., before, last] => matches!(last.char, ',' | '.') && before.char != '.',
        _ => false,
    };
    let glyphs = &glyphs[..length - usize::from(stop)];
    lost::check(text, glyphs)?;
    if let Some(sign) = stray_equals(glyphs) {
        return Err(SyntaxError::new("unexpected `=`", sign.start..sign.end)
            .help("give the right-hand side alone; a condition uses <, <=, > or >="));
    }
    let mut lexer =
        Lexer { glyphs, context, at: function_header(glyphs), tokens: Vec::new(), nodes: 0 };
    while lexer.at < glyphs.len() {
        lexer.token()?;
        if lexer.nodes > limits::EXPANDED_NODES {
            let message =
                format!("the formula is past the limit of {} terms", limits::EXPANDED_NODES);
            return Err(SyntaxError::new(message, 0..text.len()));
        }
    }
    let end = glyphs.last().map_or(0..0, |last| last.start..last.end);
    lexer.tokens.push(Token { kind: Kind::End, span: end, spaced: true });
    Ok(lexer.tokens)
}

fn stray_equals(glyphs: &[Glyph]) -> Option<&Glyph> {
    let stray = |pair: &&[Glyph]| pair[1].char == '=' && !matches!(pair[0].char, '<' | '>');
    glyphs.windows(2).find(stray).map(|pair| &pair[1])
}

fn stray_subscript(span: Range<usize>) -> SyntaxError {
    SyntaxError::new("this subscript is ambiguous", span)
        .help("put it right after its name, as in sigma_1^2; write a part as max(a, 0)")
}

/// The length of a leading `lambda x:`, `@(x)`, `function(x)` or `x ->`.
fn function_header(glyphs: &[Glyph]) -> usize {
    let mut head = String::new();
    for (i, glyph) in glyphs.iter().enumerate().filter(|(_, glyph)| glyph.char != ' ').take(14) {
        head.push(glyph.char);
        let of_x = ["lambdax:", "@(x)", "function(x)", "x->", "(x)->", "x↦"];
        let of_y_z = ["lambday,z:", "@(y,z)", "function(y,z)", "(y,z)->", "(y,z)↦"];
        if of_x.iter().chain(&of_y_z).any(|header| *header == head) {
            return i + 1;
        }
    }
    0
}

impl Lexer<'_> {
    fn char_at(&self, i: usize) -> char {
        self.glyphs.get(i).map_or('\0', |glyph| glyph.char)
    }

    fn span(&self, length: usize) -> Range<usize> {
        self.glyphs[self.at].start..self.glyphs[self.at + length - 1].end
    }

    fn push(&mut self, kind: Kind, length: usize) {
        let spaced = self.at == 0 || self.char_at(self.at - 1) == ' ';
        self.nodes += match &kind {
            Kind::Leaf(leaf) => leaf.weight(),
            other => usize::from(*other == Kind::Fraction),
        };
        self.tokens.push(Token { kind, span: self.span(length), spaced });
        self.at += length;
    }

    fn token(&mut self) -> Result<(), SyntaxError> {
        let (kind, length) = match (self.char_at(self.at), self.char_at(self.at + 1)) {
            (' ', _) => {
                self.at += 1;
                return Ok(());
            }
            ('0'..='9', _) | ('.', '0'..='9') => {
                let (value, length) = number::literal(&self.glyphs[self.at..])?;
                let digits = &self.glyphs[self.at..self.at + length];
                let raised = self.tokens.iter().rfind(|token| token.kind != Kind::Minus);
                if digits.iter().any(|glyph| glyph.char == '_')
                    && raised.is_some_and(|token| token.kind == Kind::Power)
                {
                    return Err(stray_subscript(self.span(length)));
                }
                (Kind::Leaf(Ast::Number(value)), length)
            }
            // A function in the list of `np.piecewise`.
            ('l', 'a') if self.starts_item() && function_header(&self.glyphs[self.at..]) > 0 => {
                self.at += function_header(&self.glyphs[self.at..]);
                return Ok(());
            }
            (c, _) if starts_word(c) => return self.word(),
            ('*', '*') => (Kind::Power, 2),
            ('.', '^') => (Kind::DotPower, 2),
            ('.', '*') => (Kind::Times, 2),
            ('.', '/') => (Kind::Divide, 2),
            ('<', '=') => (Kind::Compare(Relation::LessOrEqual), 2),
            ('>', '=') => (Kind::Compare(Relation::GreaterOrEqual), 2),
            ('<', _) => (Kind::Compare(Relation::Less), 1),
            ('>', _) => (Kind::Compare(Relation::Greater), 1),
            ('+', _) => (Kind::Plus, 1),
            ('-', _) => (Kind::Minus, 1),
            ('*', _) => (Kind::Times, 1),
            ('/', _) => (Kind::Divide, 1),
            ('^', _) => (Kind::Power, 1),
            (',', _) => (Kind::Comma, 1),
            ('&', '&') => (Kind::And, 2),
            ('&' | '∧', _) => (Kind::And, 1),
            ('∨', _) => (Kind::Or, 1),
            ('?', _) => (Kind::Question, 1),
            (':', _) => (Kind::Colon, 1),
            ('(', _) => (Kind::Open(')'), 1),
            ('[', _) => (Kind::Open(']'), 1),
            ('{', _) => (Kind::Open('}'), 1),
            (OPEN_BAR, _) => (Kind::Open('|'), 1),
            (CLOSE_BAR, _) => (Kind::Close('|'), 1),
            (c @ (')' | ']' | '}'), _) => (Kind::Close(c), 1),
            ('|', _) => (Kind::Bar, 1),
            ('√', _) => (Kind::Root, 1),
            (FRACTION, _) => (Kind::Fraction, 1),
            (c, _) => return Err(self.unexpected(c)),
        };
        self.push(kind, length);
        Ok(())
    }

    fn starts_item(&self) -> bool {
        self.tokens.last().is_some_and(|last| matches!(last.kind, Kind::Comma | Kind::Open(']')))
    }

    fn unexpected(&self, c: char) -> SyntaxError {
        let shown = if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
        let error = SyntaxError::new(format!("unexpected character `{shown}`"), self.span(1));
        match c {
            '%' => error.help("write a percentage as a decimal, such as 0.05"),
            '\u{ad}' => error.help("this soft hyphen may stand for a minus: retype or delete it"),
            '∛' | '∜' => error.help("write a power, such as x^(1/3)"),
            '\u{fffd}' => error.help("the text was damaged by a change of encoding; retype it"),
            _ => error,
        }
    }

    fn word_at(&self, at: usize) -> Vec<char> {
        let chars = self.glyphs[at..].iter().map(|glyph| glyph.char);
        chars.take_while(|&c| in_word(c)).take(limits::NAME_LENGTH + 1).collect()
    }

    fn word(&mut self) -> Result<(), SyntaxError> {
        let mut start = self.at;
        let mut word = self.word_at(start);
        while self.char_at(start + word.len()) == '.'
            && starts_word(self.char_at(start + word.len() + 1))
            && MODULES.contains(&greek::spell(&word).as_str())
        {
            start += word.len() + 1;
            word = self.word_at(start);
        }
        let qualified = start > self.at;
        let end = start + word.len();
        let length = end - self.at;
        let span = self.span(length);
        if word.len() > limits::NAME_LENGTH {
            let message = format!("a name is past the limit of {} characters", limits::NAME_LENGTH);
            return Err(SyntaxError::new(message, span));
        }
        let name = greek::spell(&word);
        let next = self.char_at(end);
        let called = matches!(next, '(' | '[');
        let builtin = calls::builtin(&name);
        let open = matches!(self.context, Context::Open);

        let declared = self.context.declared(&name).filter(|_| !qualified);
        let stray = name.starts_with('_')
            || name.ends_with('_') && matches!(next, '+' | '-' | '*') && name != "lambda_";
        if stray && !open && declared != Some(&name) {
            return Err(stray_subscript(span));
        }
        // `bη` is b times eta, though it is spelled like beta.
        if !open
            && word.len() > 1
            && !word.iter().all(char::is_ascii)
            && greek::letter(&name).is_some()
        {
            return self.product(&word, next, span);
        }

        let kind = match (declared, builtin) {
            (Some(_), Some(_)) if called && calls::DOCUMENTED.contains(&name.as_str()) => {
                let message = format!("`{name}` is ambiguous: it is a parameter and a function");
                let help = format!("write `{name}*(...)` for a product, or rename the parameter");
                return Err(SyntaxError::new(message, span).help(help));
            }
            (Some(declared), _) => Kind::Leaf(Ast::Name(declared.to_owned())),
            (None, _) if name == "and" && !open => Kind::And,
            (None, _) if name == "or" && !open => Kind::Or,
            (None, Some(builtin)) if called || !open => Kind::Function(builtin),
            _ => match name.as_str() {
                "e" if !open && !qualified && next == '-' && starts_word(self.char_at(end + 1)) => {
                    return Err(SyntaxError::new("`e-` is ambiguous: a power may be lost", span)
                        .help("write exp(-...) for the power, or put spaces around the minus"));
                }
                "e" => self.euler(),
                "pi" => self.pi(),
                _ if open && !called => Kind::Leaf(Ast::Name(name)),
                "E" => self.euler(),
                "Pi" | "PI" => self.pi(),
                // sympy's `S(1)/2`.
                "S" if self.is_bracketed_integer(end) => Kind::Function(Builtin::Identity),
                "Half" if qualified => Kind::Leaf(Ast::Number((1, 2).into())),
                "then" => Kind::Then,
                "else" => Kind::Else,
                "True" | "true" | "TRUE" => Kind::True,
                _ if open && !calls::is_unsupported(&name) && word.len() == 1 => {
                    Kind::Leaf(Ast::Name(name))
                }
                _ if qualified || open => self.fallback(&name, called, span)?,
                _ => return self.product(&word, next, span),
            },
        };
        self.push(kind, length);
        Ok(())
    }

    fn is_bracketed_integer(&self, at: usize) -> bool {
        let digits = (at + 1..).take_while(|&i| self.char_at(i).is_ascii_digit()).count();
        self.char_at(at) == '(' && self.char_at(at + 1 + digits) == ')'
    }

    /// The constant e, in a form that prints unlike a parameter of that name.
    fn euler(&self) -> Kind {
        let shadowed = self.context.declared("e").is_some();
        Kind::Leaf(if shadowed { Ast::Call(Function::Exp, Box::new(Ast::from(1))) } else { Ast::E })
    }

    /// The constant pi, in a form that prints unlike a parameter of that name.
    fn pi(&self) -> Kind {
        if self.context.declared("pi").is_none() {
            return Kind::Leaf(Ast::Pi);
        }
        let quarter = Ast::Call(Function::Atan, Box::new(Ast::from(1)));
        Kind::Leaf(Ast::Product(vec![(Role::Factor, Ast::from(4)), (Role::Factor, quarter)]))
    }

    /// A word that is no parameter and no product of names.
    fn fallback(&self, name: &str, called: bool, span: Range<usize>) -> Result<Kind, SyntaxError> {
        if is_infinity(name) && self.context.prices_an_action() {
            return Ok(Kind::Leaf(Ast::Infinity));
        }
        calls::fallback(name).map(Kind::Function).ok_or_else(|| {
            let (message, help) = self.context.unknown(name, called);
            SyntaxError::new(message, span).help(help)
        })
    }

    /// A word that is no single name, and may be several side by side.
    fn product(
        &mut self,
        word: &[char],
        next: char,
        span: Range<usize>,
    ) -> Result<(), SyntaxError> {
        let name = greek::spell(word);
        match self.context.split(word, next == '^') {
            Split::None => {
                let kind = self.fallback(&name, matches!(next, '(' | '['), span)?;
                self.push(kind, word.len());
                Ok(())
            }
            Split::Several => {
                let message =
                    format!("`{name}` is ambiguous: it splits into names in several ways");
                Err(SyntaxError::new(message, span).help("write the product with `*`"))
            }
            Split::One(cuts) => {
                for cut in cuts.windows(2) {
                    let piece = greek::spell(&word[cut[0]..cut[1]]);
                    let leaf = match self.context.declared(&piece) {
                        Some(declared) => Ast::Name(declared.to_owned()),
                        None if piece == "e" => Ast::E,
                        None => Ast::Pi,
                    };
                    self.push(Kind::Leaf(leaf), cut[1] - cut[0]);
                }
                Ok(())
            }
        }
    }
}
