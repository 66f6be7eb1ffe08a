//! Rewrites LaTeX, Mathematica's named characters and typeset Unicode to plain notation.

mod cases;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_compatible;

use super::names::in_word;
use super::{SyntaxError, catalogue, greek};
use crate::limits;

/// Stands for `\frac`.
pub const FRACTION: char = '\u{e000}';
/// Stands for `\left|`, which unlike a bare bar is known to open.
pub const OPEN_BAR: char = '\u{e001}';
/// Stands for `\right|`.
pub const CLOSE_BAR: char = '\u{e002}';

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟᶿᵠᵡ";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ";

/// A character of plain notation, with the bytes of the text that it came from.
#[derive(Clone, Copy)]
pub struct Glyph {
    pub char: char,
    pub start: usize,
    pub end: usize,
}

/// What to write when a LaTeX group closes.
enum Closing {
    Brace,
    Nothing,
    /// The end of a subscript, and so of a name. It holds where the subscript starts.
    Space(usize),
}

struct Rewriter<'a> {
    text: &'a str,
    /// Where the piece being rewritten starts.
    start: usize,
    at: usize,
    groups: Vec<Closing>,
    /// How many `cases` environments are open.
    cases: usize,
    out: Vec<Glyph>,
}

pub fn glyphs(text: &str) -> Result<Vec<Glyph>, SyntaxError> {
    let out = Vec::with_capacity(text.len());
    let mut rewriter = Rewriter { text, start: 0, at: 0, groups: Vec::new(), cases: 0, out };
    while let Some(c) = rewriter.rest().chars().next() {
        rewriter.start = rewriter.at;
        rewriter.at += c.len_utf8();
        rewriter.character(c)?;
    }
    if rewriter.groups.iter().any(|group| !matches!(group, Closing::Brace)) {
        return Err(rewriter.error("a `{` is never closed"));
    }
    if rewriter.cases > 0 {
        return Err(rewriter.error("`\\begin` has no `\\end`"));
    }
    Ok(rewriter.out)
}

impl<'a> Rewriter<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(message, self.start..self.at)
    }

    fn push(&mut self, char: char) {
        self.out.push(Glyph { char, start: self.start, end: self.at });
    }

    fn write(&mut self, plain: &str) {
        plain.chars().for_each(|c| self.push(c));
    }

    fn in_subscript(&self) -> bool {
        self.out.last().is_some_and(|glyph| glyph.char == '_')
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn character(&mut self, c: char) -> Result<(), SyntaxError> {
        match c {
            '\\' | '1' | '𝟙' | '𝟏' if self.indicator() => {}
            '\\' => return self.command(),
            '&' if self.cases > 0 => self.cell(),
            'a'..='z' if self.cases > 0 && self.prose() => {}
            'S' if self.subscript_call() => {}
            '_' if self.eat("{") => {
                self.take_while(|c| c == ' ');
                self.groups.push(Closing::Space(self.out.len()));
                self.push('_');
            }
            '{' => {
                self.groups.push(Closing::Brace);
                self.push('{');
            }
            '}' => match self.groups.pop() {
                Some(Closing::Nothing) => {}
                Some(Closing::Space(first)) => self.end_subscript(first)?,
                Some(Closing::Brace) | None => self.push('}'),
            },
            '$' => self.push(' '),
            '~' if self.cases > 0 => self.push(' '),
            // MATLAB's line continuation.
            '.' if self.eat("..\n") || self.eat("..\r\n") => self.push(' '),
            _ if c.is_whitespace() => self.push(' '),
            _ if c.is_ascii() => self.push(c),
            _ if SUPERSCRIPTS.contains(c) => self.script(SUPERSCRIPTS, "^{", "}"),
            _ if SUBSCRIPTS.contains(c) => self.script(SUBSCRIPTS, "_", " "),
            '¼'..='¾' | '⅐'..='⅞' => {
                self.push(FRACTION);
                self.push('{');
                decompose_compatible(c, |c| if c == '⁄' { self.write("}{") } else { self.push(c) });
                self.push('}');
            }
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => {}
            'ˆ' => self.push('^'),
            _ if is_typeset_form(c) => c.nfkc().for_each(|c| self.symbol(c)),
            FRACTION | OPEN_BAR | CLOSE_BAR => return Err(self.error("unexpected character")),
            _ => self.symbol(c),
        }
        Ok(())
    }

    fn symbol(&mut self, c: char) {
        match c {
            '−' | '‐'..='—' | '﹣' => self.push('-'),
            '×' | '·' | '⋅' | '∙' | '•' | '∗' | '\u{2062}' => self.push('*'),
            '÷' | '∕' | '⁄' => self.push('/'),
            '≤' | '⩽' | '≦' => self.write("<="),
            '≥' | '⩾' | '≧' => self.write(">="),
            '∣' => self.push('|'),
            '∆' => self.push('Δ'),
            '∞' => self.write(" inf "),
            _ => self.push(c),
        }
    }

    /// A run of raised or lowered characters.
    fn script(&mut self, alphabet: &str, open: &str, close: &str) {
        self.at = self.start;
        let mut run = String::new();
        loop {
            run.extend(self.take_while(|c| alphabet.contains(c)).nfkc());
            // The point of x¹·⁵ or the slash of x³ᐟ².
            let mut ahead = self.rest().chars();
            let (Some(mark), Some('⁰' | '¹' | '²' | '³' | '⁴'..='⁹')) =
                (ahead.next(), ahead.next())
            else {
                break;
            };
            match mark {
                '.' | '·' | '˙' | '⋅' if alphabet == SUPERSCRIPTS => run.push('.'),
                '/' | 'ᐟ' | '⁄' if alphabet == SUPERSCRIPTS => run.push('/'),
                _ => break,
            }
            self.at += mark.len_utf8();
        }
        self.write(open);
        run.chars().for_each(|c| self.symbol(c));
        self.write(close);
    }

    /// Closes the subscript whose `_` is the glyph `first`. The `+ 1` of `k_{i+1}` is no term.
    fn end_subscript(&mut self, first: usize) -> Result<(), SyntaxError> {
        let inner = self.out.get(first..).unwrap_or_default();
        if inner.len() > limits::NAME_LENGTH {
            return Err(self.error("a subscript is past the limit on the length of a name"));
        }
        let length = inner.iter().rposition(|glyph| glyph.char != ' ').map_or(0, |last| last + 1);
        if let Some(odd) = inner[..length].iter().find(|glyph| !in_word(glyph.char)) {
            return Err(SyntaxError::new(
                "a subscript holds only letters and digits",
                odd.start..odd.end,
            )
            .help("write an indicator as (x < c), and a part as max(a, 0)"));
        }
        self.push(' ');
        Ok(())
    }

    /// The start of `\mathbb{1}_{x < 0}`, which is `Boole{x < 0}`.
    fn indicator(&mut self) -> bool {
        let rest = &self.text[self.start..];
        let signs =
            ["\\mathbb{1}", "\\mathbbm{1}", "\\mathbf{1}", "\\mathds{1}", "\\mathbb{I}", "𝟙", "𝟏"];
        let marked = signs.into_iter().find_map(|sign| rest.strip_prefix(sign));
        let alone = || !self.text[..self.start].ends_with(|c| in_word(c) || matches!(c, '.' | '^'));
        let after = marked.or_else(|| rest.strip_prefix('1').filter(|_| alone()));
        let Some(inner) = after.and_then(|after| after.strip_prefix("_{")) else { return false };
        self.at = self.text.len() - inner.len();
        self.groups.push(Closing::Brace);
        self.write(" Boole{");
        true
    }

    /// The rest of Mathematica's `Subscript[k, 1]`.
    fn subscript_call(&mut self) -> bool {
        let before = self.at;
        if self.eat("ubscript[") {
            let base = self.piece_of_name();
            if self.eat(",") {
                let index = self.piece_of_name();
                if !base.is_empty() && !index.is_empty() && self.eat("]") {
                    self.write(&format!(" {base}_{index} "));
                    return true;
                }
            }
        }
        self.at = before;
        false
    }

    fn piece_of_name(&mut self) -> String {
        self.take_while(|c| c == ' ');
        if self.eat("\\[") && self.named_character() {
            return self.out.pop().map(|glyph| glyph.char).into_iter().collect();
        }
        self.take_while(char::is_alphanumeric).to_owned()
    }

    /// Whatever follows a backslash.
    fn command(&mut self) -> Result<(), SyntaxError> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        match name {
            "" => return self.escape(),
            "cdot" | "times" | "ast" => self.push('*'),
            "div" => self.push('/'),
            "le" | "leq" | "leqslant" => self.write("<="),
            "ge" | "geq" | "geqslant" => self.write(">="),
            "lt" => self.push('<'),
            "gt" => self.push('>'),
            "infty" => self.write(" inf "),
            "sqrt" => self.push('√'),
            "begin" => return self.begin(),
            "end" => return self.end(),
            "land" | "wedge" => self.push('∧'),
            "lor" | "vee" => self.push('∨'),
            "lfloor" => self.push('⌊'),
            "rfloor" => self.push('⌋'),
            "lceil" => self.push('⌈'),
            "rceil" => self.push('⌉'),
            "lbrace" => self.push('{'),
            "rbrace" => self.push('}'),
            "lbrack" => self.push('['),
            "rbrack" => self.push(']'),
            "vert" | "mid" => self.push('|'),
            "lvert" => self.push(OPEN_BAR),
            "rvert" => self.push(CLOSE_BAR),
            "quad" | "qquad" | "displaystyle" | "textstyle" | "big" | "Big" | "bigg" | "Bigg" => {
                self.push(' ');
            }
            "left" | "mleft" | "bigl" | "Bigl" | "biggl" | "Biggl" => self.delimiter(OPEN_BAR),
            "right" | "mright" | "bigr" | "Bigr" | "biggr" | "Biggr" => self.delimiter(CLOSE_BAR),
            "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" => self.fraction(),
            "mathrm" | "text" | "textrm" | "mathit" | "mbox" | "textit" | "operatorname" | "rm" => {
                self.take_while(|c| c == ' ');
                if !self.in_subscript() {
                    self.push(' ');
                }
                if self.eat("{") {
                    self.groups.push(Closing::Nothing);
                }
            }
            _ => match greek::letter(name) {
                Some(letter) => {
                    self.push(letter);
                    // Mathematica and MATLAB write `\sigma _1`.
                    self.at += usize::from(self.rest().starts_with(" _"));
                }
                // The `max` of `c_{\max}`.
                None if self.in_subscript() && catalogue::is_function(name) => {
                    self.write(name);
                }
                None if catalogue::is_function(name)
                    || name.strip_prefix("var").and_then(greek::letter).is_some() =>
                {
                    self.push(' ');
                    self.write(name);
                    if self.rest().starts_with('\\') {
                        self.push(' ');
                    }
                }
                None => return Err(self.error(format!("unknown LaTeX command `\\{name:.40}`"))),
            },
        }
        Ok(())
    }

    /// A backslash before something other than a letter.
    fn escape(&mut self) -> Result<(), SyntaxError> {
        let Some(c) = self.rest().chars().next() else {
            return Err(self.error("a backslash ends the formula"));
        };
        self.at += c.len_utf8();
        match c {
            '[' if self.named_character() => {}
            '\\' if self.cases > 0 => self.row(),
            // A backslash that was doubled for a string in some language.
            '\\' if self.rest().starts_with(|c: char| c.is_ascii_alphabetic()) => {
                return self.command();
            }
            '{' | '}' | '_' => self.push(c),
            ',' | ';' | ':' | '!' | '(' | ')' | '[' | ']' => self.push(' '),
            _ if c.is_whitespace() => self.push(' '),
            _ => return Err(self.error("unexpected backslash")),
        }
        Ok(())
    }

    /// The rest of Mathematica's `\[Mu]`.
    fn named_character(&mut self) -> bool {
        let before = self.at;
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        let character = match name {
            "Infinity" => Some('∞'),
            "ExponentialE" => Some('e'),
            "Times" => Some('*'),
            "LessEqual" => Some('≤'),
            "GreaterEqual" => Some('≥'),
            _ => match name.strip_prefix("Capital") {
                Some(capital) => greek::letter(capital),
                None => greek::letter(&name.trim_start_matches("Curly").to_lowercase()),
            },
        };
        match character {
            Some(c) if self.eat("]") => self.symbol(c),
            _ => self.at = before,
        }
        self.at != before
    }

    fn delimiter(&mut self, bar: char) {
        self.take_while(|c| c == ' ');
        if self.eat("|") || self.eat("\\vert") {
            self.push(bar);
        } else {
            self.push(' ');
        }
    }

    /// `\frac`, whose arguments need no braces when they are single characters.
    fn fraction(&mut self) {
        self.push(FRACTION);
        for _ in 0..2 {
            self.take_while(|c| c == ' ');
            let Some(c) = self.rest().chars().next().filter(char::is_ascii_alphanumeric) else {
                return;
            };
            self.at += 1;
            self.write(&format!("{{{c}}}"));
        }
    }
}

/// Whether `c` is a ligature, or an italic, full-width or variant form of a plain character.
fn is_typeset_form(c: char) -> bool {
    matches!(c,
        'µ' | 'ϐ'..='ϖ' | 'ϰ'..='ϵ' | 'ℎ' | 'ℓ' | '\u{2126}' | 'ℯ' | 'ⅇ'
        | '\u{fb00}'..='\u{fb06}' | '\u{ff01}'..='\u{ff5e}' | '\u{1d400}'..='\u{1d7ff}')
}
