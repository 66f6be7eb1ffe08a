//! What a word means: a parameter, a function, a constant, a keyword or a product of names.

use std::ops::Range;

use super::{Kind, Lexer, stray_subscript};
use crate::limits;
use crate::syntax::calls::Builtin;
use crate::syntax::dialect::otherwise_in_excel;
use crate::syntax::names::{Context, Split, starts_word};
use crate::syntax::{Ast, Function, SyntaxError, advice, catalogue, greek};

/// Modules whose names may come before a function or constant.
const MODULES: &str = "np numpy math sp sym sympy scipy special mp mpmath jnp torch Math smp jax S \
                       stats st ss scs sps sc nn F functional tf";

impl Lexer<'_> {
    pub(super) fn word(&mut self) -> Result<(), SyntaxError> {
        let mut start = self.at;
        let (mut word, mut prefix) = (self.word_at(start), "");
        while self.char_at(start + word.len()) == '.'
            && starts_word(self.char_at(start + word.len() + 1))
        {
            prefix = match (prefix, String::from_iter(&word).as_str()) {
                (_, "norm" | "NORM") => "norm.",
                ("norm.", "s" | "S") => "norm.s.",
                (_, module) if MODULES.split(' ').any(|known| known == module) => "",
                _ => break,
            };
            start += word.len() + 1;
            word = self.word_at(start);
        }
        let qualified = start > self.at;
        self.dialect.python_or_r |= qualified;
        let end = start + word.len();
        let length = end - self.at;
        let span = self.span(length);
        if word.len() > limits::NAME_LENGTH {
            let message = format!("a name is past the limit of {} characters", limits::NAME_LENGTH);
            return Err(SyntaxError::new(message, span));
        }
        let name = format!("{prefix}{}", greek::spell(&word));
        if !qualified && let Some(level) = self.level(&name, &span)? {
            self.push(Kind::Leaf(level), length);
            return Ok(());
        }
        if name == "t" && self.has_time {
            return Err(SyntaxError::new("`t` is the time here", span).help(advice::NO_TIME));
        }
        let next = self.char_at(end);
        let called = matches!(next, '(' | '[');
        if self.dialect.excel
            && called
            && let Some(help) = otherwise_in_excel(&name, self.has_one_argument(end))
        {
            let message = format!("`{name}` is ambiguous: Excel's is not that of other languages");
            return Err(SyntaxError::new(message, span).help(help));
        }
        if name.eq_ignore_ascii_case("pi") && [next, self.char_at(end + 1)] == ['(', ')'] {
            self.push(Kind::Leaf(Ast::Pi), length + 2);
            return Ok(());
        }
        let builtin = catalogue::primary(&name);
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
            (Some(_), Some(_)) if called && catalogue::RESERVED.contains(&name.as_str()) => {
                let message = format!("`{name}` is ambiguous: it is a parameter and a function");
                let help = format!("write `{name}*(...)` for a product, or rename the parameter");
                return Err(SyntaxError::new(message, span).help(help));
            }
            (Some(declared), _) => {
                // A Greek gamma before a bracket is plainly a factor, unless it is the capital.
                if called && catalogue::is_function(&name) && word != ['γ'] {
                    self.shadowed.push(name);
                }
                Kind::Leaf(Ast::Name(declared.to_owned()))
            }
            (None, _) if name == "and" && !open => Kind::And,
            (None, _) if name == "or" && !open => Kind::Or,
            (None, Some(builtin)) if called || !open => Kind::Function(builtin),
            _ => match name.as_str() {
                "e" if !open && !qualified && next == '-' && starts_word(self.char_at(end + 1)) => {
                    return Err(SyntaxError::new("`e-` is ambiguous: a power may be lost", span)
                        .help("write exp(-...) for the power, or put spaces around the minus"));
                }
                "e" => self.euler(),
                "pi" => Kind::Leaf(Ast::Pi),
                _ if open && !called => Kind::Leaf(Ast::Name(name)),
                "E" => self.euler(),
                "Pi" | "PI" => Kind::Leaf(Ast::Pi),
                // sympy's `S(1)/2`.
                "S" if self.is_bracketed_integer(end) => Kind::Function(Builtin::Identity),
                "Half" if qualified => Kind::Leaf(Ast::Number((1, 2).into())),
                "then" => Kind::Then,
                "else" => Kind::Else,
                "True" | "true" | "TRUE" => Kind::True,
                _ if open && word.len() == 1 => Kind::Leaf(Ast::Name(name)),
                _ if qualified || open => self.fallback(&name, end, span)?,
                _ => return self.product(&word, next, span),
            },
        };
        self.push(kind, length);
        Ok(())
    }

    /// The stock level, if a header has given it this name. Under another name, `x` is nothing.
    fn level(&self, name: &str, span: &Range<usize>) -> Result<Option<Ast>, SyntaxError> {
        let is_bound = self.levels.iter().any(|(level, _)| level == name);
        match self.levels.first() {
            Some((level, 0)) if name == "x" && !is_bound => Err(SyntaxError::new(
                format!("`x` is unknown in a function of `{level}`"),
                span.clone(),
            )
            .help(format!("the stock level is `{level}` here"))),
            _ => Ok((is_bound && name != "x").then(|| Ast::Name("x".to_owned()))),
        }
    }

    /// Whether the brackets that open at `start` hold no comma of their own.
    fn has_one_argument(&self, start: usize) -> bool {
        let mut depth = 0;
        let stop = self.glyphs[start..].iter().find(|glyph| {
            depth += i32::from("([".contains(glyph.char)) - i32::from(")]".contains(glyph.char));
            depth == 0 || depth > limits::NESTING as i32 || depth == 1 && glyph.char == ','
        });
        stop.is_none_or(|glyph| glyph.char != ',')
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

    /// The secondary function that `name` calls, by what follows the glyph `end`.
    fn secondary(&self, name: &str, end: usize) -> Option<Builtin> {
        let next = (end..).map(|at| self.char_at(at)).find(|c| *c != ' ').unwrap_or_default();
        catalogue::secondary(name).filter(|builtin| match builtin {
            // A small gamma in print is a constant.
            Builtin::Gamma if self.char_at(end - 1) == 'γ' => false,
            _ if builtin.may_be_bare() => !matches!(next, '\0' | '+' | '*' | '/' | ')' | ','),
            _ => matches!(next, '(' | '[' | '{'),
        })
    }

    /// A word that is no parameter and no product of names. It ends before the glyph `end`.
    fn fallback(&self, name: &str, end: usize, span: Range<usize>) -> Result<Kind, SyntaxError> {
        let called = matches!(self.char_at(end), '(' | '[');
        let is_flag = matches!(
            self.tokens.last().map(|last| &last.kind),
            Some(Kind::Keyword("lower.tail" | "log.p" | "log"))
        );
        match (name, self.secondary(name, end)) {
            ("arccot", _) => Err(SyntaxError::new("`arccot` is ambiguous below zero", span)
                .help("write pi/2 - atan(u), or acot(u) for atan(1/u)")),
            (_, Some(builtin)) => Ok(Kind::Function(builtin)),
            ("False" | "false" | "FALSE", _) => Ok(Kind::False),
            ("F", _) if is_flag => Ok(Kind::False),
            ("T", _) if is_flag => Ok(Kind::True),
            _ if catalogue::is_infinity(name) && self.context.prices_an_action() => {
                Ok(Kind::Leaf(Ast::Infinity))
            }
            _ => {
                let (message, help) = self.context.unknown(name, called);
                Err(SyntaxError::new(message, span).help(help))
            }
        }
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
                let kind = self.fallback(&name, self.at + word.len(), span)?;
                self.push(kind, word.len());
                Ok(())
            }
            Split::Several => {
                let message =
                    format!("`{name}` is ambiguous: it splits into names in several ways");
                Err(SyntaxError::new(message, span).help("write the product with `*`"))
            }
            Split::One(cuts) => {
                if self.secondary(&name, self.at + word.len()).is_some()
                    || next == '(' && catalogue::unsupported(&name).is_some()
                {
                    let pieces = cuts.windows(2).map(|cut| greek::spell(&word[cut[0]..cut[1]]));
                    let product = pieces.collect::<Vec<_>>().join("*");
                    let message = format!("`{name}` is ambiguous: the function, or {product}");
                    let help = format!("write math.{name}(...) or {product}*(...)");
                    self.edition.refuse(SyntaxError::new(message, span.clone()).help(help))?;
                }
                for cut in cuts.windows(2) {
                    let piece = greek::spell(&word[cut[0]..cut[1]]);
                    let leaf = match self.context.declared(&piece) {
                        _ if let Some(level) = self.level(&piece, &span)? => level,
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
