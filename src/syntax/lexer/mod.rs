//! Cuts a formula into tokens, of which `words` settles the names.

mod words;

use std::ops::Range;

use super::calls::Builtin;
use super::dialect::{Dialect, Edition};
use super::glyphs::{self, CLOSE_BAR, FRACTION, Glyph, OPEN_BAR};
use super::names::{Context, in_word, starts_word};
use super::special::Part;
use super::wrappers::{self, Header, header, stray_equals};
use super::{Ast, Relation, SyntaxError, catalogue, lost, number};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A number, a name or a constant.
    Leaf(Ast),
    Function(Builtin),
    Then,
    Else,
    True,
    False,
    /// `sd =` in a call.
    Keyword(&'static str),
    /// An option in quotes.
    Word(&'static str),
    /// `.cdf` after a distribution.
    Method(Part),
    And,
    Or,
    Question,
    Colon,
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Compare(Relation),
    /// `==`, or `!=`.
    Equal(bool),
    /// `%`.
    Remainder,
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
    /// Whether a header has made `t` an argument.
    has_time: bool,
    /// The brackets that are open.
    depth: usize,
    /// The names that headers have given the stock level, each with the depth of its header.
    levels: Vec<(String, usize)>,
    shadowed: Vec<String>,
    dialect: Dialect,
    edition: Edition,
}

pub struct Lexed {
    /// They end in [`Kind::End`].
    pub tokens: Vec<Token>,
    /// The parameters that hid a function.
    pub shadowed: Vec<String>,
    pub dialect: Dialect,
}

pub fn tokens(text: &str, context: Context<'_>, edition: Edition) -> Result<Lexed, SyntaxError> {
    let glyphs = glyphs::glyphs(text)?;
    let length = glyphs.iter().rposition(|g| !matches!(g.char, ' ' | ';')).map_or(0, |i| i + 1);
    // The comma or full stop that ends a displayed equation.
    let stop = match &glyphs[..length] {
        [.., before, last] => matches!(last.char, ',' | '.') && before.char != '.',
        _ => false,
    };
    let glyphs = &glyphs[..length - usize::from(stop)];
    lost::check(text, glyphs)?;
    let head = header(glyphs);
    let plain: String = glyphs.iter().map(|glyph| glyph.char).collect();
    let dialect = head.as_ref().map(|head| head.dialect).unwrap_or_default().marked_by(&plain);
    if let Some(sign) = stray_equals(glyphs).filter(|_| !dialect.excel) {
        return Err(SyntaxError::new("unexpected `=`", sign.start..sign.end)
            .help("give the right-hand side alone; a condition uses <, <=, >, >=, == or !="));
    }
    let (head, glyphs) = match (head, glyphs) {
        (Some(head), _) if !head.is_open => (Some(head), glyphs),
        (Some(head), [inner @ .., Glyph { char: ']', .. }]) => (Some(head), inner),
        _ => (None, glyphs),
    };
    let (at, tokens, nodes, has_time, depth, levels, shadowed) = Default::default();
    let mut lexer = Lexer {
        glyphs,
        context,
        at,
        tokens,
        nodes,
        has_time,
        depth,
        levels,
        shadowed,
        dialect,
        edition,
    };
    head.into_iter().try_for_each(|head| lexer.enter(head))?;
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
    find_alternatives(&mut lexer.tokens);
    Ok(Lexed { tokens: lexer.tokens, shadowed: lexer.shadowed, dialect: lexer.dialect })
}

/// Makes `or` of each bar between two bracketed comparisons, as in sympy's `(x < 0) | (x > 1)`.
fn find_alternatives(tokens: &mut [Token]) {
    // For each token: whether it starts or ends brackets, or a call, with a comparison inside.
    let (mut compares, mut open) = (vec![false; tokens.len()], Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(_) => {
                let call =
                    at.checked_sub(1).filter(|&at| matches!(tokens[at].kind, Kind::Function(_)));
                open.push(call.unwrap_or(at));
            }
            Kind::Function(Builtin::Equal(_)) => compares[at] = true,
            Kind::Compare(_) | Kind::Equal(_) => {
                open.last().into_iter().for_each(|&start| compares[start] = true)
            }
            Kind::Close(_) if open.pop().is_some_and(|start| compares[start]) => {
                compares[at] = true;
                open.last().into_iter().for_each(|&start| compares[start] = true);
            }
            _ => {}
        }
    }
    for at in 1..tokens.len() - 1 {
        let is_between = matches!(tokens[at - 1].kind, Kind::Close(_))
            && !matches!(tokens[at + 1].kind, Kind::Close(_));
        if tokens[at].kind == Kind::Bar && is_between && compares[at - 1] && compares[at + 1] {
            tokens[at].kind = Kind::Or;
        }
    }
}

fn stray_subscript(span: Range<usize>) -> SyntaxError {
    SyntaxError::new("this subscript is ambiguous", span)
        .help("put it right after its name, as in sigma_1^2; write a part as max(a, 0)")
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
        // A function in a list ends with its item.
        if matches!(kind, Kind::Comma | Kind::Close(_)) {
            self.levels.pop_if(|(_, depth)| *depth == self.depth && *depth > 0);
        }
        self.depth += usize::from(matches!(kind, Kind::Open(_)));
        self.depth = self.depth.saturating_sub(usize::from(matches!(kind, Kind::Close(_))));
        self.tokens.push(Token { kind, span: self.span(length), spaced });
        self.at += length;
    }

    /// Passes the header of a function, and takes its one argument as the stock level.
    fn enter(&mut self, head: Header) -> Result<(), SyntaxError> {
        if let Some(level) = head.level {
            if level != "x" && self.context.declared("x").is_none() {
                let message =
                    format!("`{level}` is ambiguous: this is no function of the stock level");
                let help = "an order or a harvest goes from y to z: write its cost in those";
                return Err(SyntaxError::new(message, self.span(head.length)).help(help));
            }
            self.levels.push((level, self.depth));
        }
        self.has_time |= head.has_time;
        self.at += head.length;
        Ok(())
    }

    fn token(&mut self) -> Result<(), SyntaxError> {
        let (kind, length) = match (self.char_at(self.at), self.char_at(self.at + 1)) {
            (c, _) if c == ' ' || c == '=' && self.tokens.is_empty() => {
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
            ('l', 'a')
                if self.starts_item()
                    && let Some(head) = header(&self.glyphs[self.at..]) =>
            {
                return self.enter(head);
            }
            _ if !self.dialect.excel
                && let Some((word, length)) = wrappers::keyword(&self.glyphs[self.at..]) =>
            {
                (Kind::Keyword(word), length)
            }
            ('\'' | '"', _)
                if let Some((word, length)) = wrappers::option(&self.glyphs[self.at..]) =>
            {
                let kind = match word {
                    "inf" => Kind::Leaf(Ast::Infinity),
                    "-inf" => Kind::Leaf(Ast::Neg(Box::new(Ast::Infinity))),
                    _ => Kind::Word(word),
                };
                (kind, length)
            }
            ('.', _) if let Some(method) = self.method() => method,
            (c, _) if starts_word(c) => return self.word(),
            ('*', '*') | ('.', '^') => (Kind::Power, 2),
            ('.', '*') => (Kind::Times, 2),
            ('.', '/') => (Kind::Divide, 2),
            ('=', '=') => (Kind::Equal(true), 2),
            ('!', '=') => (Kind::Equal(false), 2),
            ('=', _) if self.dialect.excel => (Kind::Equal(true), 1),
            ('<', '>') if self.dialect.excel => (Kind::Equal(false), 2),
            ('%', _) => (Kind::Remainder, 1),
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
            (c @ (')' | ']' | '}' | '⌋' | '⌉'), _) => (Kind::Close(c), 1),
            ('⌊', _) => (Kind::Open('⌋'), 1),
            ('⌈', _) => (Kind::Open('⌉'), 1),
            ('|', _) => (Kind::Bar, 1),
            ('√', _) => (Kind::Root, 1),
            (FRACTION, _) => (Kind::Fraction, 1),
            (c, _) => return Err(self.unexpected(c)),
        };
        self.push(kind, length);
        Ok(())
    }

    /// The `.cdf` of `norm(m, s).cdf(x)`, with its length.
    fn method(&self) -> Option<(Kind, usize)> {
        let word = String::from_iter(self.word_at(self.at + 1));
        let Builtin::OfDistribution(part) = catalogue::secondary(&word)? else { return None };
        Some((Kind::Method(part), 1 + word.len()))
    }

    fn starts_item(&self) -> bool {
        self.tokens.last().is_some_and(|last| matches!(last.kind, Kind::Comma | Kind::Open(']')))
    }

    fn unexpected(&self, c: char) -> SyntaxError {
        let shown = if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
        let error = SyntaxError::new(format!("unexpected character `{shown}`"), self.span(1));
        match c {
            '\u{ad}' => error.help("this soft hyphen may stand for a minus: retype or delete it"),
            '∛' | '∜' => error.help("write cbrt(x), or a power such as x^(1/4)"),
            '\u{fffd}' => error.help("the text was damaged by a change of encoding; retype it"),
            _ => error,
        }
    }

    fn word_at(&self, at: usize) -> Vec<char> {
        let chars = self.glyphs[at..].iter().map(|glyph| glyph.char);
        chars.take_while(|&c| in_word(c)).take(limits::NAME_LENGTH + 1).collect()
    }
}
