//! The parts of code around a formula: a function's header, keywords and quoted options.

use super::dialect::Dialect;
use super::glyphs::Glyph;
use super::greek;
use super::names::{in_word, starts_word};
use crate::limits;

/// The keywords that some function takes.
const KEYWORDS: [&str; 13] = [
    "mean",
    "sd",
    "loc",
    "scale",
    "mu",
    "sigma",
    "lower.tail",
    "log.p",
    "log",
    "xp",
    "fp",
    "left",
    "right",
];
/// The options that some function takes in quotes, and Python's infinities.
const OPTIONS: [&str; 5] = ["upper", "linear", "extrap", "inf", "-inf"];

/// What stands before and after the arguments in the header of a function.
const HEADERS: [(&str, &str); 9] = [
    ("lambda", ":"),
    ("@(", ")"),
    ("function(", ")"),
    ("", "->"),
    ("(", ")->"),
    ("", "↦"),
    ("(", ")↦"),
    ("Function[", ","),
    ("Function[{", "},"),
];

/// A leading `lambda x, t:`, `@(x)`, `function(y, z)`, `s ->` or `Function[x,`.
pub struct Header {
    pub length: usize,
    /// Whether it makes `t` an argument.
    pub has_time: bool,
    /// Whether it leaves a square bracket open.
    pub is_open: bool,
    pub dialect: Dialect,
    /// Its name for the stock level. `None` for the two levels of an order, or the time alone.
    pub level: Option<String>,
}

pub fn header(glyphs: &[Glyph]) -> Option<Header> {
    let mut head = String::new();
    for (i, glyph) in glyphs
        .iter()
        .enumerate()
        .filter(|(_, glyph)| glyph.char != ' ')
        .take(limits::NAME_LENGTH + 12)
    {
        head.push(glyph.char);
        for (open, close) in HEADERS {
            let arguments = head.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
            let level = match arguments {
                Some("x,t" | "t,x" | "x,_" | "_,x") => Some("x".to_owned()),
                Some("y,z" | "z,y" | "t") => None,
                Some(name) if name.starts_with(starts_word) && name.chars().all(in_word) => {
                    Some(greek::spell(&Vec::from_iter(name.chars())))
                }
                _ => continue,
            };
            let has_time = matches!(arguments, Some("t" | "x,t" | "t,x"));
            let is_open = open.contains('[');
            let dialect = Dialect {
                matlab: open == "@(",
                julia: close.ends_with("->"),
                python_or_r: matches!(open, "lambda" | "function("),
                excel: false,
            };
            return Some(Header { length: i + 1, has_time, is_open, dialect, level });
        }
    }
    None
}

fn starts_with(glyphs: &[Glyph], text: &str) -> bool {
    glyphs.iter().map(|glyph| glyph.char).take(text.len()).eq(text.chars())
}

/// A leading `sd =`, and its length.
pub fn keyword(glyphs: &[Glyph]) -> Option<(&'static str, usize)> {
    KEYWORDS.into_iter().filter(|word| starts_with(glyphs, word)).find_map(|word| {
        let sign = word.len() + glyphs[word.len()..].iter().position(|glyph| glyph.char != ' ')?;
        (glyphs[sign].char == '=' && !starts_with(&glyphs[sign..], "=="))
            .then_some((word, sign + 1))
    })
}

/// A leading `'upper'`, and its length.
pub fn option(glyphs: &[Glyph]) -> Option<(&'static str, usize)> {
    let quote = glyphs.first()?.char;
    let is_quoted = |word: &&str| starts_with(glyphs, &format!("{quote}{word}{quote}"));
    OPTIONS.into_iter().find(is_quoted).map(|word| (word, word.len() + 2))
}

/// The first `=` that is no part of a comparison and follows no keyword of a call.
pub fn stray_equals(glyphs: &[Glyph]) -> Option<&Glyph> {
    let (mut previous, mut allowed) = (' ', 0);
    for (i, glyph) in glyphs.iter().enumerate().filter(|(_, glyph)| glyph.char != ' ') {
        if matches!(previous, ',' | '(') {
            allowed = keyword(&glyphs[i..]).map_or(0, |(_, length)| i + length);
        }
        let is_paired =
            i > 0 && "<>=!".contains(glyphs[i - 1].char) || starts_with(&glyphs[i..], "==");
        if glyph.char == '=' && i >= allowed && !is_paired {
            return Some(glyph);
        }
        previous = glyph.char;
    }
    None
}
