//! What a formula shows of the language that it was pasted from, where languages disagree.

use super::SyntaxError;
use super::calls::Builtin;
use super::glyphs::Glyph;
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
    /// A leading `=`, or a function that only Excel has: powers group to the left, and after a sign.
    pub excel: bool,
}

impl Dialect {
    /// Adds the marks that `glyphs` bear outside a header.
    pub fn marked_by(mut self, glyphs: &[Glyph]) -> Self {
        let text: String = glyphs.iter().map(|glyph| glyph.char).collect();
        let has = |text: &str, marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
        self.matlab |= has(&text, &[".^", ".*", "./"]);
        self.python_or_r |= text.contains("**");
        let names = ["NORM.DIST(", "NORM.INV(", "NORM.S.", "NORMSINV(", "ROUNDUP("];
        self.excel = text.trim_start().starts_with('=')
            || text.contains("PI()")
            || has(&text.to_ascii_uppercase(), &names);
        self
    }
}

/// The functions that mean something else in Excel, with what to write.
const OTHERWISE_IN_EXCEL: [(&str, &str); 3] = [
    ("log", "write LOG10(u) as Excel reads it, or LN(u)"),
    ("atan2", "Excel's ATAN2(v, u) is arctan2(u, v): write that"),
    ("acot", "write PI()/2 - ATAN(u) as Excel reads it, or ATAN(1/u)"),
];

/// What to write for a call that Excel reads in its own way.
pub fn otherwise_in_excel(name: &str, has_one_argument: bool) -> Option<&'static str> {
    let found = OTHERWISE_IN_EXCEL.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.filter(|(known, _)| *known != "log" || has_one_argument).map(|(_, help)| *help)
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
