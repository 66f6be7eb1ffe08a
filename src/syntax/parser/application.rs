//! Roots and functions, with their arguments in brackets or not.

use super::{Parsed, Parser, fault};
use crate::syntax::argument::{Argument, call, power, quotient};
use crate::syntax::calls::{self, Builtin};
use crate::syntax::choice::Condition;
use crate::syntax::lexer::Kind;
use crate::syntax::special::{self, Part};
use crate::syntax::{Ast, Edition, Function};

impl Parser<'_> {
    /// `√x`, `\sqrt{x}` or `\sqrt[3]{x}`.
    pub(super) fn root(&mut self) -> Parsed {
        let start = self.at;
        self.at += 1;
        let Kind::Open(close) = self.peek(0) else {
            return Ok(call(Function::Sqrt, self.bare_argument(start)?));
        };
        let first = self.group()?;
        if *close == ']' && *self.peek(0) == Kind::Open('}') {
            let radicand = self.group()?;
            if self.edition == Edition::First {
                return Ok(power(radicand, quotient(1.into(), first)));
            }
            let root = special::root(first, radicand, &mut self.chooser);
            return root.map_err(|message| self.since(start, message));
        }
        if *close == ']' && self.at_factor() {
            let help = "write \\sqrt[3]{x}, or `*` for a product";
            return Err(fault("this root is ambiguous", self.span_from(start), help));
        }
        Ok(call(Function::Sqrt, first))
    }

    /// The argument in `log x`, which must plainly end.
    fn bare_argument(&mut self, start: usize) -> Parsed {
        let argument = self.signed()?;
        let runs_on = match self.peek(0) {
            Kind::Function(_) | Kind::Root => false,
            Kind::Divide | Kind::Times => self.tokens[start].kind != Kind::Root,
            _ => self.at_factor(),
        };
        if runs_on {
            let help = "put the argument in brackets";
            return Err(fault(
                "the end of this argument is ambiguous",
                self.span_from(start),
                help,
            ));
        }
        Ok(argument)
    }

    pub(super) fn function(&mut self, builtin: Builtin) -> Parsed {
        let start = self.at;
        self.at += 1;
        match builtin {
            Builtin::Distribution => return self.method_of_distribution(start),
            Builtin::OfDistribution(part) => return self.function_of_distribution(part, start),
            _ => {}
        }
        let exponent =
            if self.eat(&Kind::Power) { Some(self.function_power(start)?) } else { None };
        let square = *self.peek(0) == Kind::Open(']');
        let arguments = match self.peek(0) {
            Kind::Open(')' | ']' | '}') => self.list()?,
            _ if self.at_factor() && builtin.may_be_bare() => {
                vec![Argument::Value(self.bare_argument(start)?)]
            }
            _ => {
                let help = "put them in brackets, or define a parameter of this name";
                let span = self.tokens[start].span.clone();
                return Err(fault("this function has no arguments", span, help));
            }
        };
        if builtin == Builtin::Plain(Function::Log)
            && square
            && matches!(arguments[..], [Argument::Value(Ast::Number(_))])
            && *self.peek(0) == Kind::Open(')')
            && !self.token(0).spaced
        {
            let help = "write log(x)/log(b), or `*` for a product";
            return Err(fault("Maple's `log[b](x)` is ambiguous", self.span_from(start), help));
        }
        if builtin == Builtin::Indicator
            && matches!(self.peek(1), Kind::Leaf(Ast::Name(_)))
            && [self.peek(0), self.peek(2)] == [&Kind::Open(')'), &Kind::Close(')')]
        {
            let help = "leave out an argument, or write `*` for a product";
            return Err(fault("this bracket is ambiguous", self.span_from(start), help));
        }
        let ast = self.call(builtin, arguments, square, start)?;
        Ok(match exponent {
            Some(exponent) => power(ast, exponent),
            None => ast,
        })
    }

    /// The mean and the standard deviation, if any, in brackets after a distribution's name.
    fn moments(&mut self) -> Parsed<Vec<Argument>> {
        if matches!((self.peek(0), self.peek(1)), (Kind::Open(_), Kind::Close(_))) {
            return self.bracketed(|_| Ok(Vec::new()));
        }
        self.list()
    }

    /// The rest of SciPy's `norm(m, s).cdf(x)`.
    fn method_of_distribution(&mut self, start: usize) -> Parsed {
        let moments = self.moments()?;
        let &Kind::Method(part) = self.peek(0) else {
            return Err(self.since(start, calls::NORMAL));
        };
        self.at += 1;
        let level = Argument::Value(self.bracketed(Self::value)?);
        self.call(Builtin::Normal(part), [level].into_iter().chain(moments).collect(), false, start)
    }

    /// The rest of `CDF[NormalDistribution[m, s], x]`.
    fn function_of_distribution(&mut self, part: Part, start: usize) -> Parsed {
        let arguments = self.bracketed(|parser| {
            if parser.eat(&Kind::Function(Builtin::Distribution)) {
                let moments = parser.moments()?;
                if parser.eat(&Kind::Comma) {
                    return Ok([Argument::Value(parser.value()?)]
                        .into_iter()
                        .chain(moments)
                        .collect());
                }
            }
            Err(parser.since(start, calls::NORMAL))
        })?;
        self.call(Builtin::Normal(part), arguments, false, start)
    }

    /// The 2 in `sin^2 x`.
    fn function_power(&mut self, start: usize) -> Parsed {
        if !matches!(self.peek(0), Kind::Minus)
            && let exponent @ Ast::Number(_) = self.nested(Self::atom)?
        {
            return Ok(exponent);
        }
        Err(fault("this power of a function is ambiguous", self.span_from(start), "write f(x)^n"))
    }

    fn call(
        &mut self,
        builtin: Builtin,
        arguments: Vec<Argument>,
        square: bool,
        start: usize,
    ) -> Parsed {
        // `max(0,5*x, x)` and `log(1,5)` would read well, and wrongly, with one argument too many.
        let spare = match builtin {
            Builtin::Min | Builtin::Max => arguments.len() > 2,
            Builtin::Ceiling => arguments.len() > 1 && !square && !self.dialect.excel,
            Builtin::Plain(_) => arguments.len() > 1 && !square,
            _ => false,
        };
        if spare && let Some(comma) = self.own_decimal_comma(start) {
            return Err(self.decimal_comma(comma));
        }
        if let Some((readings, help)) =
            calls::two_readings(builtin, &arguments, square, self.dialect)
        {
            let message = format!("this call is ambiguous: {readings}");
            self.edition.refuse(*fault(message, self.span_until(start), help))?;
        }
        let applied =
            calls::apply(builtin, arguments, square, &mut self.chooser, &mut self.premises);
        let ast = applied.map_err(|message| match self.own_decimal_comma(start) {
            Some(comma) => self.decimal_comma(comma),
            None => self.since(start, message),
        })?;
        if !matches!(builtin, Builtin::Plain(_)) {
            super::check_depth(&ast, self.span_until(start))?;
        }
        Ok(ast)
    }

    /// A comma between digits among the arguments of the call at `start`.
    fn own_decimal_comma(&self, start: usize) -> Option<usize> {
        self.depths(start)
            .find(|&(at, depth)| depth == 1 && self.is_decimal_comma(at))
            .map(|(at, _)| at)
    }

    fn list(&mut self) -> Parsed<Vec<Argument>> {
        self.bracketed(|parser| {
            let mut arguments = vec![parser.argument()?];
            while parser.eat(&Kind::Comma) && !matches!(parser.peek(0), Kind::Close(_)) {
                arguments.push(parser.argument()?);
            }
            Ok(arguments)
        })
    }

    pub(super) fn argument(&mut self) -> Parsed<Argument> {
        let alone = match *self.peek(0) {
            Kind::True => Some(Argument::Condition(Condition::always())),
            Kind::False => Some(Argument::Condition(Condition::never())),
            Kind::Word(word) => Some(Argument::Word(word)),
            _ => None,
        };
        if let Some(argument) = alone {
            self.at += 1;
            return Ok(argument);
        }
        if let &Kind::Keyword(key) = self.peek(0) {
            self.at += 1;
            return Ok(Argument::Named(key, Box::new(self.nested(Self::argument)?)));
        }
        // `np.array([0, 1])`.
        if *self.peek(0) == Kind::Function(Builtin::Identity)
            && [self.peek(1), self.peek(2)] == [&Kind::Open(')'), &Kind::Open(']')]
            && self.holds_comma(self.at + 2)
        {
            self.at += 1;
            return self.nested(|parser| parser.bracketed(Self::argument));
        }
        let bracket = matches!(self.peek(0), Kind::Open(_));
        let rows = *self.peek(0) == Kind::Open('}') && *self.peek(1) == Kind::Open('}');
        if bracket && (self.holds_comma(self.at) || rows && self.holds_comma(self.at + 1)) {
            return self.nested(Self::list).map(Argument::List);
        }
        self.clause()
    }
}
