//! A key or a value, which remembers where each of its characters was typed.

use std::fmt::Display;
use std::ops::Range;

use super::Error;
use crate::syntax::{self, Edition, Names, Reading};

#[derive(Clone)]
pub struct Snippet<'a> {
    /// Without quotes or escapes.
    pub text: String,
    /// The offset in `source` of each byte of `text`, and of its end.
    offsets: Vec<usize>,
    source: &'a str,
    in_file: bool,
}

impl<'a> Snippet<'a> {
    /// An empty snippet at `start` in the model file.
    pub fn empty(source: &'a str, start: usize) -> Self {
        Self { text: String::new(), offsets: vec![start], source, in_file: true }
    }

    /// The text of `span` in the model file, as it stands.
    pub fn verbatim(source: &'a str, span: Range<usize>) -> Self {
        let offsets = (span.start..=span.end).collect();
        Self { text: source[span].to_owned(), offsets, source, in_file: true }
    }

    /// One side of a `--set`.
    pub fn setting(source: &'a str) -> Self {
        Self { in_file: false, ..Self::verbatim(source, 0..source.len()) }
    }

    /// Adds a character that was typed at `span`.
    pub fn push(&mut self, c: char, span: Range<usize>) {
        self.text.push(c);
        self.offsets.pop();
        self.offsets.resize(self.text.len(), span.start);
        self.offsets.push(span.end);
    }

    pub fn slice(&self, span: Range<usize>) -> Self {
        let offsets = self.offsets[span.start..=span.end].to_vec();
        Self { text: self.text[span].to_owned(), offsets, ..*self }
    }

    /// The start of the text, short enough for a message.
    pub fn brief(&self) -> String {
        format!("{:.60}", self.text.trim())
    }

    /// An error that underlines all of this.
    pub fn error(&self, message: impl AsRef<str>) -> Error {
        self.error_in(0..self.text.len(), message)
    }

    fn error_in(&self, span: Range<usize>, message: impl AsRef<str>) -> Error {
        let span = self.offsets[span.start]..self.offsets[span.end];
        Error::new(message).at(self.source, span, self.in_file)
    }

    /// An error in the value of `key`.
    pub fn fault(&self, key: &str, fault: impl Display) -> Error {
        self.error(format!("{key}: {fault}"))
    }

    /// Reads this as the formula under `key`.
    pub fn formula(
        &self,
        key: &str,
        names: &Names,
        variables: &[&str],
        edition: Edition,
    ) -> Result<Reading, Error> {
        syntax::read(&self.text, names, variables, edition).map_err(|fault| {
            let error = self.error_in(fault.span, format!("{key}: {}", fault.message));
            fault.help.into_iter().fold(error, Error::help)
        })
    }

    /// This without the `c` of R's `c(0, 1)` or the `Interval` of sympy's.
    pub fn without_constructor(&self) -> Self {
        let (name, _) = self.text.split_once('(').unwrap_or_default();
        let known =
            matches!(name.trim().trim_start_matches("sp."), "c" | "Interval" | "Interval.open");
        self.slice(if known { name.len() } else { 0 }..self.text.len())
    }

    /// The two parts of a text with one space in it.
    pub fn two_words(&self) -> Option<Vec<Self>> {
        let (first, rest) =
            self.text.split_once(' ').filter(|(_, rest)| !rest.trim().contains(' '))?;
        let end = self.text.len();
        Some(vec![self.slice(0..first.len()), self.slice(end - rest.len()..end)])
    }

    /// The items of an interval written as text, such as `(0, inf)`, `]0; 1[` or
    /// `\left[0, 1\right]`, with its two brackets. `None` if it has no outer comma.
    pub fn interval(&self) -> Option<(Vec<Self>, [char; 2])> {
        let padding = |c: char| c.is_whitespace() || c == '$';
        let head = self.text.trim_start_matches(padding).trim_start_matches("\\left");
        let head = head.trim_start_matches('\\');
        let open = head.chars().next().filter(|c| "([]{".contains(*c))?;
        let start = self.text.len() - head.len() + 1;
        let body = head[1..].trim_end_matches(padding);
        let close = body.chars().next_back().filter(|c| ")[]}".contains(*c))?;
        let body = body[..body.len() - 1].trim_end_matches('\\').trim_end_matches("\\right");

        let (mut items, mut from, mut depth) = (Vec::new(), 0, 0_usize);
        for (i, c) in body.char_indices() {
            match c {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.checked_sub(1)?,
                ',' | ';' if depth == 0 && !body[..i].ends_with('\\') => {
                    items.push(self.slice(start + from..start + i));
                    from = i + 1;
                }
                _ => {}
            }
        }
        items.push(self.slice(start + from..start + body.len()));
        (items.len() > 1).then_some((items, [open, close]))
    }
}
