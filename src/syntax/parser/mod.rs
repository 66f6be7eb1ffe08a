//! Builds the tree from tokens, refusing what two readers could take differently.

mod application;
mod condition;

use std::ops::Range;

use super::argument::{Argument, call, power, quotient};
use super::calls::Builtin;
use super::choice::{Chooser, is_indicator};
use super::dialect::{Dialect, Edition};
use super::lexer::{Kind, Lexed, Token};
use super::lists::check_lists;
use super::{Ast, Function, Premise, Role, SyntaxError, catalogue, special};
use crate::limits;

type Parsed<T = Ast> = Result<T, Box<SyntaxError>>;

/// What is known of the bare `|` bars inside the current brackets.
#[derive(Clone, Copy, Default)]
struct Bars {
    open: usize,
    /// A closing bar stood right before a factor, so it might have been meant to open.
    doubtful: bool,
}

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    depth: usize,
    bars: Bars,
    chooser: Chooser,
    premises: Vec<Premise>,
    /// Whether `0 < x < 1` is read.
    chains: bool,
    dialect: Dialect,
    edition: Edition,
}

/// `room` is the number of nodes that may be copied, beyond twice the formula's own.
pub fn parse(
    lexed: &Lexed,
    room: usize,
    edition: Edition,
) -> Result<(Ast, Vec<Premise>), SyntaxError> {
    let (tokens, dialect) = (&lexed.tokens[..], lexed.dialect);
    check_lists(tokens, dialect).or_else(|fault| edition.refuse(fault))?;
    let weight = |token: &Token| if let Kind::Leaf(leaf) = &token.kind { leaf.weight() } else { 1 };
    let chooser = Chooser { room: room + 2 * tokens.iter().map(weight).sum::<usize>() };
    let chains = condition::allows_chains(tokens);
    let (bars, premises) = Default::default();
    let mut parser =
        Parser { tokens, at: 0, depth: 0, bars, chooser, premises, chains, dialect, edition };
    let ast = parser.value().map_err(|error| *error)?;
    if *parser.peek(0) != Kind::End {
        return Err(*parser.unexpected());
    }
    check_depth(&ast, 0..parser.span().end)?;
    Ok((ast, parser.premises))
}

pub fn check_depth(ast: &Ast, span: Range<usize>) -> Result<(), SyntaxError> {
    if ast.depth() > limits::TREE_DEPTH { Err(*too_deep(span)) } else { Ok(()) }
}

fn fault(message: impl Into<String>, span: Range<usize>, help: &str) -> Box<SyntaxError> {
    Box::new(SyntaxError::new(message, span).help(help))
}

fn too_deep(span: Range<usize>) -> Box<SyntaxError> {
    let message = format!("the formula is nested past the limit of {} levels", limits::NESTING);
    Box::new(SyntaxError::new(message, span))
}

impl<'a> Parser<'a> {
    fn token(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self, ahead: usize) -> &'a Kind {
        &self.token(ahead).kind
    }

    fn span(&self) -> Range<usize> {
        self.token(0).span.clone()
    }

    /// From the token at `start` through the current one.
    fn span_from(&self, start: usize) -> Range<usize> {
        self.tokens[start].span.start..self.span().end
    }

    /// From the token at `start` through the last one read.
    fn span_until(&self, start: usize) -> Range<usize> {
        self.tokens[start].span.start..self.tokens[self.at - 1].span.end
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek(0) == kind;
        self.at += usize::from(found);
        found
    }

    fn is_number(&self, at: usize) -> bool {
        matches!(self.tokens.get(at), Some(Token { kind: Kind::Leaf(Ast::Number(_)), .. }))
    }

    /// Whether the token at `at` is a comma with digits tight on both sides.
    fn is_decimal_comma(&self, at: usize) -> bool {
        self.tokens[at].kind == Kind::Comma
            && self.is_number(at.wrapping_sub(1))
            && self.is_number(at + 1)
            && !self.tokens[at + 1].spaced
    }

    fn decimal_comma(&self, at: usize) -> Box<SyntaxError> {
        let span = self.tokens[at - 1].span.start..self.tokens[at + 1].span.end;
        let help = "write decimals with a point (0.5), thousands with no separator, \
                    and a space after a comma between arguments";
        fault("a comma inside a number is ambiguous", span, help)
    }

    fn unexpected(&self) -> Box<SyntaxError> {
        let message = match self.peek(0) {
            Kind::Comma if self.is_decimal_comma(self.at) => return self.decimal_comma(self.at),
            Kind::Comma => "unexpected comma",
            Kind::End if self.at == 0 => "the formula is empty",
            Kind::End => "the formula ends too early",
            Kind::Close(_) => "unexpected closing bracket",
            Kind::Colon => {
                let help = "write a choice as if(x < c, this, that), and a range as [low, high]";
                return fault("unexpected colon", self.span(), help);
            }
            Kind::Compare(_) | Kind::Equal(_) => {
                let help = "use one comparison in each if(x < c, this, that)";
                return fault("unexpected comparison", self.span(), help);
            }
            _ => "expected a number, a name or a bracket here",
        };
        Box::new(SyntaxError::new(message, self.span()))
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            return Err(too_deep(self.span()));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn sum(&mut self) -> Parsed {
        let mut terms = Vec::new();
        loop {
            let negative = self.eat(&Kind::Minus);
            if !negative && !self.eat(&Kind::Plus) && !terms.is_empty() {
                return Ok(if terms.len() == 1 { terms.remove(0) } else { Ast::Sum(terms) });
            }
            terms.push(self.product(negative, terms.is_empty())?);
        }
    }

    /// Whether a factor starts here, with no operator before it.
    fn at_factor(&self) -> bool {
        match self.peek(0) {
            Kind::Function(Builtin::If) => self.at_call(),
            Kind::Leaf(_) | Kind::Function(_) | Kind::Open(_) | Kind::Root | Kind::Fraction => true,
            Kind::Bar => self.bars.open == 0,
            _ => false,
        }
    }

    /// Whether the `if` here is a function: its brackets hold a comma.
    fn at_call(&self) -> bool {
        matches!(self.peek(1), Kind::Open(_)) && self.holds_comma(self.at + 1)
    }

    /// Whether the brackets that open at `start` hold a comma of their own.
    fn holds_comma(&self, start: usize) -> bool {
        let mut depth = 0;
        for token in &self.tokens[start..] {
            match token.kind {
                Kind::Open(_) if depth > limits::NESTING => break,
                Kind::Open(_) => depth += 1,
                Kind::Close(_) if depth == 1 => break,
                Kind::Close(_) => depth -= 1,
                Kind::Comma if depth == 1 => return true,
                _ => {}
            }
        }
        false
    }

    /// The product after a sign. As in Python, a leading minus belongs to the left side of a `%`.
    fn product(&mut self, mut negative: bool, is_leading: bool) -> Parsed {
        let joined = |mut factors: Vec<(Role, Ast)>, negative: bool| {
            let whole =
                if factors.len() == 1 { factors.remove(0).1 } else { Ast::Product(factors) };
            if negative { -whole } else { whole }
        };
        let mut start = self.at;
        let mut factors = vec![(Role::Factor, self.signed()?)];
        loop {
            let operator = self.at;
            if *self.peek(0) == Kind::Remainder {
                let dividend = joined(factors, is_leading && std::mem::take(&mut negative));
                (start, factors) = (operator, vec![(Role::Factor, self.remainder(dividend)?)]);
                continue;
            }
            let divisor = self.eat(&Kind::Divide);
            if !divisor && !self.eat(&Kind::Times) {
                if !self.at_factor() {
                    return Ok(joined(factors, negative));
                }
                self.check_side_by_side(start)?;
            }
            start = operator;
            factors.push((if divisor { Role::Divisor } else { Role::Factor }, self.signed()?));
        }
    }

    /// The rest of `dividend % divisor`, unless the `%` may be a percentage or start a comment.
    fn remainder(&mut self, dividend: Ast) -> Parsed {
        let (sign, span) = (self.at, self.span());
        self.at += 1;
        let is_plain = matches!(self.peek(0), Kind::Leaf(_) | Kind::Function(_) | Kind::Open(_))
            && (self.is_number(sign + 1) || !self.is_number(sign - 1));
        if !is_plain || self.dialect.matlab || self.dialect.excel {
            let help =
                "write a percentage as a decimal, such as 0.05, and a remainder as mod(a, b)";
            return Err(fault("this `%` is ambiguous", span, help));
        }
        let sides = vec![Argument::Value(dividend), Argument::Value(self.signed()?)];
        let ast = special::defined(catalogue::REMAINDER, sides, &mut self.chooser);
        let ast = ast.map_err(|message| self.since(sign, message))?;
        check_depth(&ast, span)?;
        Ok(ast)
    }

    /// Checks that the factor here may follow the one at `start` with no operator.
    fn check_side_by_side(&mut self, start: usize) -> Parsed<()> {
        let mixed_number = self
            .is_number(start + usize::from(self.tokens[start].kind == Kind::Times))
            && self.is_number(self.at - 1)
            && *self.peek(0) == Kind::Fraction
            && [2, 5].iter().all(|ahead| self.is_number(self.at + ahead))
            && [3, 6].iter().all(|&ahead| *self.peek(ahead) == Kind::Close('}'));
        let (what, help) = if self.is_number(self.at) {
            ("a number with no operator before it", "write `*` for a product or `^` for a power")
        } else if self.tokens[start].kind == Kind::Divide {
            ("a product after `/` with no `*`", "write a/(b*c) or (a/b)*c")
        } else if self.tokens[start].kind == Kind::Remainder {
            ("a product after `%` with no `*`", "write a % (b*c) or (a % b)*c")
        } else if self.at_index() {
            (
                "a whole number in brackets after a name",
                "write `*` for a product; there are no arrays",
            )
        } else if mixed_number {
            ("a fraction right after a number", "write `+` or `*` between them")
        } else if *self.peek(0) == Kind::Bar && self.bars.doubtful {
            ("the pairing of these bars", "write abs(...)")
        } else {
            self.bars.doubtful |=
                self.tokens[self.at - 1].kind == Kind::Bar && *self.peek(0) != Kind::Bar;
            return Ok(());
        };
        Err(fault(format!("{what} is ambiguous"), self.span_from(start), help))
    }

    /// Whether the `[0]` of `k[0]` or the `(2)` of `k(2)` starts here.
    fn at_index(&self) -> bool {
        matches!(self.tokens[self.at - 1].kind, Kind::Leaf(Ast::Name(_)))
            && matches!(self.peek(0), Kind::Open(')' | ']'))
            && !self.token(0).spaced
            && matches!(self.peek(1), Kind::Leaf(Ast::Number(n)) if n.is_integer())
            && matches!(self.peek(2), Kind::Close(_))
    }

    fn signed(&mut self) -> Parsed {
        if self.eat(&Kind::Minus) {
            self.nested(Self::signed).map(|operand| -operand)
        } else if self.eat(&Kind::Plus) {
            self.nested(Self::signed)
        } else {
            let start = self.at;
            let base = self.nested(Self::atom)?;
            let raised = *self.peek(0) == Kind::Power;
            if raised { self.raised(base, start) } else { Ok(base) }
        }
    }

    fn raised(&mut self, base: Ast, start: usize) -> Parsed {
        self.at += 1;
        if let Some(positive) = self.part() {
            return Ok(Ast::Max(vec![if positive { base } else { -base }, 0.into()]));
        }
        let first = self.at;
        if matches!(self.peek(0), Kind::Plus | Kind::Minus)
            && !self.token(0).spaced
            && (self.token(1).spaced || *self.peek(0) == Kind::Plus)
            && !self.is_number(first + 1)
        {
            let help = "write max(a, 0)*b for a part, or a^(-b) for a power";
            return Err(fault("this sign after `^` is ambiguous", self.span_from(start), help));
        }
        let exponent = self.nested(Self::signed)?;
        let bare = !matches!(self.tokens[self.at - 1].kind, Kind::Close(_) | Kind::Bar);
        let unsigned = if let Ast::Neg(inner) = &exponent { inner } else { &exponent };
        let before = |back: usize| Some(&self.tokens[start.checked_sub(back)?].kind);
        let has_sign = before(1) == Some(&Kind::Minus)
            && !matches!(before(2), Some(Kind::Leaf(_) | Kind::Close(_)));
        if self.dialect.excel && has_sign {
            let help = "write (-a)^b as Excel reads it, or -(a^b) as in print";
            return Err(fault(
                "a power after a minus sign is ambiguous",
                self.span_until(start - 1),
                help,
            ));
        }
        let is_leftward = self.dialect.matlab || self.dialect.excel;
        if is_leftward && matches!(unsigned, Ast::Power(..)) && self.has_own_power(first) {
            let message = "a chain of powers is ambiguous: MATLAB and Excel group it to the left";
            let help = "write (a^b)^c as they read it, or a^(b^c) as in print";
            self.edition.refuse(*fault(message, self.span_until(start), help))?;
        }
        // `sigma^2x` has one reading in print; `e^2x` and `x^-ky` have two.
        let plain = matches!((&base, &exponent), (Ast::Name(_) | Ast::Sum(_), Ast::Number(_)));
        if bare && !plain && self.at_factor() && !self.token(0).spaced {
            let help = "write a^(b*c) or a^b*c";
            return Err(fault(
                "the end of this exponent is ambiguous",
                self.span_from(start),
                help,
            ));
        }
        Ok(power(base, exponent))
    }

    /// Whether the tokens read from `start` hold a power outside any brackets.
    fn has_own_power(&self, start: usize) -> bool {
        self.depths(start).any(|(at, depth)| depth == 0 && self.tokens[at].kind == Kind::Power)
    }

    /// Each token read since `start`, with the number of brackets that are open after it.
    fn depths(&self, start: usize) -> impl Iterator<Item = (usize, i32)> {
        (start..self.at).scan(0, |depth, at| {
            match self.tokens[at].kind {
                Kind::Open(_) => *depth += 1,
                Kind::Close(_) => *depth -= 1,
                _ => {}
            }
            Some((at, *depth))
        })
    }

    /// The rest of `x^+` or `x^{-}`, the positive or negative part.
    fn part(&mut self) -> Option<bool> {
        let (sign, length) = match (self.peek(0), self.peek(1), self.peek(2)) {
            (Kind::Open('}'), sign, Kind::Close('}')) => (sign, 3),
            (sign, Kind::Plus | Kind::Minus, _) if self.token(1).spaced => (sign, 1),
            (sign, Kind::End | Kind::Close(_) | Kind::Comma | Kind::Times | Kind::Divide, _) => {
                (sign, 1)
            }
            (sign @ Kind::Minus, Kind::Plus, _)
            | (sign @ Kind::Plus, Kind::Plus | Kind::Minus, _) => (sign, 1),
            _ => return None,
        };
        matches!(sign, Kind::Plus | Kind::Minus).then(|| {
            self.at += length;
            *sign == Kind::Plus
        })
    }

    fn atom(&mut self) -> Parsed {
        match self.peek(0) {
            Kind::Leaf(leaf) => {
                self.at += 1;
                Ok(leaf.clone())
            }
            Kind::Open(_) => self.group(),
            Kind::Bar => self.bars(),
            Kind::Fraction => {
                self.at += 1;
                Ok(quotient(self.nested(Self::atom)?, self.nested(Self::atom)?))
            }
            Kind::Root => self.root(),
            Kind::Function(Builtin::If) if !self.at_call() => self.leading_if(),
            Kind::Function(builtin) => self.function(*builtin),
            _ => Err(self.unexpected()),
        }
    }

    /// A formula in brackets. A comparison there is 1 where it holds and 0 elsewhere.
    fn group(&mut self) -> Parsed {
        let function = match self.peek(0) {
            Kind::Open('|') => Some(Function::Abs),
            Kind::Open('⌋') => Some(Function::Floor),
            Kind::Open('⌉') => Some(Function::Ceil),
            _ => None,
        };
        let inner = match self.bracketed(Self::clause)? {
            Argument::Value(ast) => ast,
            Argument::Condition(test) => test.indicator(),
            _ => return Err(self.unexpected()),
        };
        Ok(function.into_iter().fold(inner, |inner, function| call(function, inner)))
    }

    fn bracketed<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let open = self.token(0);
        let Kind::Open(close) = open.kind else { return Err(self.unexpected()) };
        self.at += 1;
        let outer = std::mem::take(&mut self.bars);
        let result = inner(self)?;
        self.bars = outer;
        match self.peek(0) {
            Kind::Close(found) if *found == close => self.at += 1,
            Kind::Close(_) | Kind::End => {
                let help = format!("close it with `{close}`");
                return Err(fault("this bracket is never closed", open.span.clone(), &help));
            }
            _ => return Err(self.unexpected()),
        }
        Ok(result)
    }

    fn bars(&mut self) -> Parsed {
        let span = self.span();
        self.at += 1;
        self.bars.open += 1;
        let inner = self.value()?;
        self.bars.open -= 1;
        if is_indicator(&inner) {
            return Err(fault("a bar beside a comparison is ambiguous", span, "write `or`"));
        }
        if !self.eat(&Kind::Bar) {
            return Err(fault("this bar is never closed", span, "write abs(...)"));
        }
        Ok(call(Function::Abs, inner))
    }
}
