//! Any text or formula as LaTeX that compiles, runs no command and stays within the margins.

use unicode_normalization::UnicodeNormalization;

use super::lines::widest_term;
use crate::model::printable;
use crate::report::findings::Enclosure;
use crate::syntax::Ast;

/// Characters of one text that are printed. TeX holds a paragraph in memory whole.
const LONGEST: usize = 2_000;
/// Characters in a word after which a line may break.
const WORD: usize = 16;
/// Characters in a term that fit on one line.
const TERM: usize = 64;
/// The width that a term may have in a list inside a list, beside its symbol.
const TERM_POINTS: f64 = 285.0;
const BREAK: &str = "\\allowbreak\n";

fn accent(mark: char) -> Option<char> {
    let marks =
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}";
    marks.chars().zip("`'^~=u.\"rHvc".chars()).find(|pair| pair.0 == mark).map(|pair| pair.1)
}

/// One character, in a form that reads the same in every font encoding.
fn character(c: char) -> String {
    let known = match c {
        '#' | '%' | '&' | '_' | '{' | '}' => return format!("\\{c}"),
        '"' | '$' | '`' | '^' | '~' => {
            return format!(r"\textup{{\ttfamily\char{}}}", u32::from(c));
        }
        // Braces keep these out of ligatures and optional arguments.
        '-' | '\'' | '[' | ']' => return format!("{c}{{}}"),
        '\\' => r"\textbackslash{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        _ if c.is_ascii() => return c.to_string(),
        '\u{a0}' => "~",
        '–' | '−' => "--{}",
        '—' => "---{}",
        '‘' => "{`}",
        '’' => "{'}",
        '“' => "{``}",
        '”' => "{''}",
        '…' => r"\dots{}",
        'ß' => r"\ss{}",
        'ø' => r"\o{}",
        'Ø' => r"\O{}",
        'æ' => r"\ae{}",
        'Æ' => r"\AE{}",
        'ł' => r"\l{}",
        'Ł' => r"\L{}",
        _ => return accented(c).or_else(|| greek(c)).unwrap_or_else(|| code_point(c)),
    };
    known.to_owned()
}

fn accented(c: char) -> Option<String> {
    match c.nfd().collect::<Vec<_>>()[..] {
        [letter, mark] if letter.is_ascii_alphabetic() => {
            Some(format!("\\{}{{{letter}}}", accent(mark)?))
        }
        _ => None,
    }
}

fn greek(c: char) -> Option<String> {
    let spelled = ('Α'..='ω').contains(&c).then(|| crate::syntax::spell_greek(&[c]))?;
    crate::syntax::greek_latex(&spelled).map(|latex| format!("${latex}$"))
}

fn code_point(c: char) -> String {
    format!("{{[U+{:04X}]}}{BREAK}", u32::from(c))
}

/// `text` as text. A long one is cut short, and says so.
pub fn escaped(text: &str) -> String {
    let mut chars = printable(text).nfc().collect::<Vec<_>>().into_iter();
    let (mut out, mut word) = (String::new(), 0);
    for c in chars.by_ref().take(LONGEST) {
        word = if c == ' ' { 0 } else { word + 1 };
        if word > WORD && word % 4 == 0 {
            out += BREAK;
        }
        out += &character(c);
    }
    match chars.len() {
        0 => out,
        left => format!(r"{out}\dots\ ({left} more characters)"),
    }
}

/// Whether each term of `ast` fits on a line, since lines break only between terms.
fn fits(ast: &Ast, room: usize) -> bool {
    match ast {
        Ast::Sum(terms) if room == TERM => terms.iter().all(|term| fits(term, TERM - 1)),
        Ast::If(_, parts) => {
            let [left, right, then, otherwise] = &**parts;
            let row: usize = [left, right, then].iter().map(|part| part.to_string().len()).sum();
            row < room && fits(otherwise, TERM - 1)
        }
        _ => ast.to_string().len() < room,
    }
}

/// `ast` in mathematics mode between `lead` and `tail`, or as typed if it is too long for that.
pub fn formula(lead: &str, ast: &Ast, tail: &str) -> String {
    let typed = ast.to_string();
    if typed.len() <= LONGEST / 2 && fits(ast, TERM) && widest_term(&ast.latex()) < TERM_POINTS {
        return format!(r"${lead}{}{tail}$", ast.latex());
    }
    format!(r"${lead}{{}}$\textup{{\ttfamily {}}}${{}}{tail}$", escaped(&typed))
}

/// A decimal with every digit, for mathematics mode.
fn decimal(text: &str) -> String {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, ""));
    let digits: Vec<char> = digits.chars().collect();
    let groups: Vec<String> = digits.chunks(20).map(String::from_iter).collect();
    let digits = groups.join(BREAK).replace("inf", r"\infty");
    if exponent.is_empty() { digits } else { format!(r"{digits} \cdot 10^{{{exponent}}}") }
}

/// `[low, high]`, or the value alone if it is exact, for mathematics mode.
pub fn enclosure(Enclosure(low, high): &Enclosure) -> String {
    if low == high { decimal(low) } else { format!("[{},{BREAK}{}]", decimal(low), decimal(high)) }
}

/// `symbol` with its enclosure, in mathematics mode.
pub fn membership(symbol: &str, value: &Enclosure) -> String {
    format!("${symbol} {} {}$", if value.0 == value.1 { "=" } else { r"\in" }, enclosure(value))
}

/// "is" and a value, or "lies in" and its enclosure.
pub fn lies_in(value: &Enclosure) -> String {
    format!("{} ${}$", if value.0 == value.1 { "is" } else { "lies in" }, enclosure(value))
}

/// "a, b and c", with any word for "and".
pub fn listed(items: &[String], and: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} {and} {last}", first.join(",\n")),
        _ => items.concat(),
    }
}

/// Formulas on centred lines of their own, which unlike a display can break. `stop` follows the last.
pub fn displayed(lines: &[String], stop: &str) -> String {
    let lines = lines.join(",\\\\[0.6ex]\n");
    format!(
        "\\nopagebreak\n\\begin{{center}}\\everymath{{\\displaystyle}}\\upshape\n{lines}{stop}\n\\end{{center}}\n"
    )
}

/// One of our own sentences, with its symbols, such as `z - y = 8`, set as mathematics.
pub fn prose(text: &str) -> String {
    let symbol = |word: &str| match word {
        "w" | "x" | "y" | "z" | "F" | "G" | "=" | "-" | "<" | ">" => Some(word.to_owned()),
        "y*" | "z*" | "F*" => Some(word.replace('*', "^*")),
        "A1" => Some(r"\mathcal{A}_1".to_owned()),
        _ => {
            let is_number = word.chars().all(|c| c.is_ascii_digit() || "-./".contains(c));
            (is_number && !word.is_empty()).then(|| word.to_owned())
        }
    };
    let words = text.split(' ').map(|word| {
        let bare = word.trim_end_matches([',', ':', ';']);
        symbol(bare)
            .map_or_else(|| escaped(word), |math| format!("${math}${}", &word[bare.len()..]))
    });
    words.collect::<Vec<_>>().join(" ").replace("$ $", " ")
}
