//! What a formula shows of the language that it was pasted from, where languages disagree.

use super::SyntaxError;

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
    /// Adds the marks that `text` bears outside a header.
    pub fn marked_by(mut self, text: &str) -> Self {
        let has = |text: &str, marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
        self.matlab |= has(text, &[".^", ".*", "./"]);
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
