//! The parts of code around a formula: a function's header, keywords and quoted options.

use super::dialect::Dialect;
use super::glyphs::Glyph;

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

/// A leading `lambda x, t:`, `@(x)`, `function(y, z)`, `x ->` or `Function[x,`.
pub struct Header {
    pub length: usize,
    /// Whether it makes `t` an argument.
    pub has_time: bool,
    /// Whether it leaves a square bracket open.
    pub is_open: bool,
    pub dialect: Dialect,
}

pub fn header(glyphs: &[Glyph]) -> Option<Header> {
    let mut head = String::new();
    for (i, glyph) in glyphs.iter().enumerate().filter(|(_, glyph)| glyph.char != ' ').take(15) {
        head.push(glyph.char);
        for (open, close) in HEADERS {
            let arguments = head.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
            if let Some(list @ ("x" | "x,t" | "t,x" | "x,_" | "_,x" | "y,z" | "z,y")) = arguments {
                let (has_time, is_open) = (list.contains('t'), open.contains('['));
                let dialect = Dialect {
                    matlab: open == "@(",
                    julia: close.ends_with("->"),
                    python_or_r: matches!(open, "lambda" | "function("),
                };
                return Some(Header { length: i + 1, has_time, is_open, dialect });
            }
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
        (glyphs[sign].char == '=').then_some((word, sign + 1))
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
        if glyph.char == '=' && i > 0 && i >= allowed && !matches!(glyphs[i - 1].char, '<' | '>') {
            return Some(glyph);
        }
        previous = glyph.char;
    }
    None
}
