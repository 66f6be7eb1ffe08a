//! Lists whose items MATLAB parts by spaces.

use super::SyntaxError;
use super::calls::Builtin;
use super::dialect::Dialect;
use super::lexer::{Kind, Token};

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
