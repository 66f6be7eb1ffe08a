//! Refuses text that reads well as it stands, but that copying has likely robbed of its meaning.

use super::SyntaxError;
use super::glyphs::Glyph;
use super::names::{in_word, starts_word};

/// `text` is what `glyphs` were rewritten from.
pub fn check(text: &str, glyphs: &[Glyph]) -> Result<(), SyntaxError> {
    let at = |i: usize| glyphs.get(i).map_or('\0', |glyph| glyph.char);
    let typed = |i: usize| &text[glyphs[i].start..glyphs[i].end];
    let spells = |i: usize, word: &str| word.chars().zip(i..).all(|(c, i)| at(i) == c);
    let digit = |i: usize| at(i).is_ascii_digit();
    // Whether a whole number, which is no part of a name or a decimal, ends just before `i`.
    let integer_before = |i: usize| {
        let first = i - (0..i).rev().take_while(|&i| digit(i)).count();
        let before = at(first.wrapping_sub(1));
        first < i && !in_word(before) && !matches!(before, '.' | '^')
    };
    let past = |i: usize, keep: fn(char) -> bool| i + (i..).take_while(|&i| keep(at(i))).count();
    for (i, glyph) in glyphs.iter().enumerate() {
        let (what, help) = match glyph.char {
            '*' if matches!(typed(i), "×" | "·" | "⋅" | "\\times" | "\\cdot") => {
                let ten = past(i + 1, |c| c == ' ');
                if spells(ten, "10-") && digit(ten + 3) {
                    ("`10-` is ambiguous: a power may be lost", "write 1e-3 or 10^-3")
                } else if typed(i) == "·"
                    && integer_before(i)
                    && digit(i + 1)
                    && !matches!(at(past(i + 1, |c| c.is_ascii_digit())), '.' | '^')
                {
                    ("a raised dot between digits is ambiguous", "write 0.5 or 2*5")
                } else {
                    continue;
                }
            }
            // `e-x`, `e-2x` and `e-(...)`, but not the `e-1` of `1/(e-1)`.
            'e' if at(i + 1) == '-'
                && !matches!(at(i.wrapping_sub(1)), c if in_word(c) || c == '.') =>
            {
                let next = at(past(i + 2, |c| c.is_ascii_digit() || c == '.'));
                if typed(i + 1).is_ascii() || !(starts_word(next) || next == '(') {
                    continue;
                }
                (
                    "`e-` is ambiguous: a power may be lost",
                    "write exp(-...) for the power, or put spaces around the minus",
                )
            }
            '^' if typed(i) != "^" && at(i.wrapping_sub(1)) == ' ' && at(i + 4) == '√' => {
                ("a raised digit before a root is ambiguous", "write x^(1/3)")
            }
            super::glyphs::FRACTION
                if !typed(i).is_ascii()
                    && matches!(at(i.wrapping_sub(1)), c if starts_word(c) || c == ')') =>
            {
                ("this fraction is ambiguous: a power may be lost", "write `^` or `*` before it")
            }
            _ => continue,
        };
        return Err(SyntaxError::new(what, glyph.start..glyph.end).help(help));
    }
    Ok(())
}
