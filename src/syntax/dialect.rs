//! What a formula shows of the language that it was pasted from, where languages disagree.

use super::SyntaxError;
use super::calls::Builtin;
use super::lexer::{Kind, Token};

/// The rules by which a text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    Current,
    /// A certificate of format 1 holds its model as text, and is about what that release made of it.
    First,
}

impl Edition {
    /// Refuses a text with two readings, of which the first release took one.
    pub(super) fn refuse(self, fault: SyntaxError) -> Result<(), SyntaxError> {
        if self == Self::First { Ok(()) } else { Err(fault) }
    }
}

/// The languages of which a formula bears a mark.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    /// `@(x)`, `.*`, `./` or `.^`: powers group to the left, and a space parts the items of a list.
    pub matlab: bool,
    /// `x ->`: a logarithm's base comes first.
    pub julia: bool,
    /// `lambda x:`, `function(x)`, `**` or a module's name: a logarithm's base comes last.
    pub python_or_r: bool,
}

/// Refuses a space at which MATLAB would start a new item, as in `[x -1, 0]` or `[a x, 0]`.
pub fn check_lists(tokens: &[Token], dialect: Dialect) -> Result<(), SyntaxError> {
    /// Brackets that are still open.
    struct Brackets {
        may_be_matlab: bool,
        has_comma: bool,
        /// The first token that would start a new item.
        parted_at: Option<usize>,
    }
    let mut open: Vec<Brackets> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let before = at.checked_sub(1).map(|before| &tokens[before].kind);
        let starts_item = match token.kind {
            Kind::Plus | Kind::Minus => !tokens[at + 1].spaced,
            Kind::Function(builtin) => builtin != Builtin::If,
            ref other => matches!(other, Kind::Leaf(_) | Kind::Open(_)),
        };
        if let Some(inner) = open.last_mut() {
            inner.has_comma |= token.kind == Kind::Comma;
            if starts_item && token.spaced && matches!(before, Some(Kind::Leaf(_) | Kind::Close(_)))
            {
                inner.parted_at.get_or_insert(at);
            }
        }
        match token.kind {
            Kind::Open(close) => open.push(Brackets {
                may_be_matlab: close == ']' && !matches!(before, Some(Kind::Function(_))),
                has_comma: false,
                parted_at: None,
            }),
            Kind::Close(_) => {
                if let Some(Brackets { may_be_matlab: true, has_comma, parted_at: Some(at) }) =
                    open.pop()
                    && (dialect.matlab || has_comma && !dialect.python_or_r)
                {
                    let span = tokens[at - 1].span.start..tokens[at].span.end;
                    let message = "this space is ambiguous: in MATLAB it parts two items of a list";
                    let help = "write [a, -b] for two items, and [a - b] or [a*b] for one";
                    return Err(SyntaxError::new(message, span).help(help));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
