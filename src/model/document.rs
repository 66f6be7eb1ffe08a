//! Reads TOML as people type it.
//!
//! A TOML library would round numbers to floats, turn `"\frac"` into a form feed, and refuse
//! curly quotes, Greek keys and unquoted formulas. Here every scalar stays text.

use super::Error;
use super::snippet::Snippet;
use crate::limits;

/// The depth of a key such as `process.drift`. No model file goes deeper.
const KEY_DEPTH: usize = 2;

/// The LaTeX commands that start like the escapes `\n`, `\r` and `\t`.
const LATEX_COMMANDS: &str = "nu ne neq neg not nabla nicefrac nonumber newline rho right rm rvert \
    rVert rbrace rbrack rfloor rceil rangle rightarrow tau theta times tan tanh tfrac text textrm \
    textit textbf textstyle tilde to top tag";

pub const SEVERAL_LINES: &str =
    "a formula over several lines goes between triple quotes, '''...'''";

pub enum Value<'a> {
    /// A section's header, or the start of an inline table.
    Table,
    Text(Snippet<'a>),
    /// The items, and the whole list as typed.
    List(Vec<Snippet<'a>>, Snippet<'a>),
}

pub struct Entry<'a> {
    pub path: Vec<Snippet<'a>>,
    pub value: Value<'a>,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    entries: Vec<Entry<'a>>,
}

/// Every header and key of a file, in order.
pub fn entries(text: &str) -> Result<Vec<Entry<'_>>, Error> {
    let mut scanner = Scanner { text, at: 0, entries: Vec::new() };
    let mut section = Vec::new();
    loop {
        scanner.skip_lines();
        if scanner.rest().is_empty() {
            return Ok(scanner.entries);
        }
        if scanner.rest().starts_with("```") {
            scanner.skip(|c| !is_newline(c));
        } else if scanner.eat("[") {
            section = scanner.path(&[])?;
            if !scanner.eat("]") {
                return Err(scanner.error("expected `]` after the name of a section"));
            }
            scanner.entries.push(Entry { path: section.clone(), value: Value::Table });
        } else {
            let line = scanner.rest().split(is_newline).next().unwrap_or_default();
            scanner.assignment(&section, false).map_err(|error| explained(error, line))?;
        }
        scanner.skip(|c| is_blank(c) || c == ';' || c == ',');
        if scanner.peek().is_some_and(|c| c != '#' && !is_newline(c)) {
            let help = format!(
                "put each key on a line of its own, and the whole of a formula in quotes; \
                 {SEVERAL_LINES}"
            );
            return Err(scanner.error("expected the end of the line").help(help));
        }
    }
}

/// Whether what stands in the place of a key is likely the rest of the formula above it.
pub fn is_part_of_a_formula(key: &str) -> bool {
    key.starts_with('-') || key.contains(['+', '*', '/', '^', '(', ')'])
}

/// `error`, with advice if `line` is in another format or continues a formula.
fn explained(error: Error, line: &str) -> Error {
    let key = line.split(['=', '#']).next().unwrap_or_default();
    let format = match key.split_once(':') {
        _ if key.starts_with('{') => "JSON",
        _ if key.starts_with("---") || key.starts_with("%YAML") => "YAML",
        Some((word, _)) if !is_part_of_a_formula(word) => "YAML or JSON",
        _ if is_part_of_a_formula(key) && !key.starts_with("//") => {
            return error.help(SEVERAL_LINES);
        }
        _ => return error,
    };
    error.help(format!(
        "a model file is TOML, not {format}: write [process], then lines such as drift = \"-2\"; \
         `stockproof new` prints one to start from"
    ))
}

fn is_newline(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && !is_newline(c) || matches!(c, '\u{feff}' | '\u{200b}')
}

/// The quotes that may close a string opened by `open`.
fn closing_quotes(open: char) -> Option<&'static str> {
    match open {
        '"' | '“' | '”' | '„' => Some("\"“”"),
        '\'' | '‘' | '’' | '‚' => Some("'‘’"),
        '«' => Some("»"),
        _ => None,
    }
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip(&mut self, skipped: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(skipped).len();
    }

    /// Skips blanks, line ends and comments.
    fn skip_lines(&mut self) {
        loop {
            self.skip(|c| is_blank(c) || is_newline(c));
            if !self.eat("#") {
                return;
            }
            self.skip(|c| !is_newline(c));
        }
    }

    fn error(&self, message: &str) -> Error {
        Error::new(message).at(self.text, self.at..self.at + 1, true)
    }

    /// The text from `start` to here, without trailing blanks.
    fn since(&self, start: usize) -> Snippet<'a> {
        let length = self.text[start..self.at].trim_end_matches(is_blank).len();
        Snippet::verbatim(self.text, start..start + length)
    }

    fn path(&mut self, prefix: &[Snippet<'a>]) -> Result<Vec<Snippet<'a>>, Error> {
        if self.entries.len() > 2 * limits::PARAMETERS {
            let limit = limits::PARAMETERS;
            return Err(self.error(&format!("the model is past the limit of {limit} parameters")));
        }
        let mut path = prefix.to_vec();
        loop {
            self.skip(is_blank);
            let start = self.at;
            let key = match self.quoted()? {
                Some(key) => key,
                None => {
                    self.skip(|c| !is_newline(c) && !"=.[]#:,".contains(c));
                    self.since(start)
                }
            };
            if key.text.is_empty() {
                return Err(self.error("expected a key, such as `drift`, or a [section]"));
            }
            if key.text.len() > 4 * limits::NAME_LENGTH {
                return Err(key.error("this key is past the limit on the length of a name"));
            }
            if path.len() == KEY_DEPTH {
                return Err(key.error(format!("`{}` is nested too deeply", key.brief())));
            }
            path.push(key);
            self.skip(is_blank);
            if !self.eat(".") {
                return Ok(path);
            }
        }
    }

    fn assignment(&mut self, section: &[Snippet<'a>], inline: bool) -> Result<(), Error> {
        let path = self.path(section)?;
        if !self.eat("=") {
            let key = &path[path.len() - 1];
            let error = key.error(format!("expected `=` after `{}`", key.brief()));
            return Err(error.help("write `key = value`; a comment starts with `#`"));
        }
        self.skip(is_blank);
        if path.len() < KEY_DEPTH && self.eat("{") {
            self.entries.push(Entry { path: path.clone(), value: Value::Table });
            return self.items("}", |scanner| scanner.assignment(&path, true));
        }
        let value = self.value(inline)?;
        self.entries.push(Entry { path, value });
        Ok(())
    }

    fn value(&mut self, inline: bool) -> Result<Value<'a>, Error> {
        let start = self.at;
        if !self.eat("[") {
            return self.scalar(inline).map(Value::Text);
        }
        let mut items = Vec::new();
        let listed = self.items("]", |scanner| scanner.scalar(true).map(|item| items.push(item)));
        if listed.is_err() && self.eat(")") {
            // A half-open interval, `[0, inf)`.
            return Ok(Value::Text(self.since(start)));
        }
        listed.map(|()| Value::List(items, self.since(start)))
    }

    /// Reads items between commas, up to `close`.
    fn items(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            self.skip_lines();
            if self.eat(close) {
                return Ok(());
            }
            item(self)?;
            self.skip_lines();
            if !self.eat(",") && !self.eat(";") && !self.rest().starts_with(close) {
                return Err(self.error(&format!("expected a comma or `{close}`")));
            }
        }
    }

    /// A string, or unquoted text up to the end of the line or of the item in a list.
    fn scalar(&mut self, listed: bool) -> Result<Snippet<'a>, Error> {
        if let Some(text) = self.quoted()? {
            return Ok(text);
        }
        let (start, mut depth) = (self.at, 0_usize);
        while let Some(c) = self.peek().filter(|&c| !is_newline(c) && c != '#') {
            match c {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' | ',' | ';' if listed && depth == 0 => break,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.at += c.len_utf8();
        }
        if self.at == start {
            return Err(self.error("expected a value"));
        }
        Ok(self.since(start))
    }

    fn quoted(&mut self) -> Result<Option<Snippet<'a>>, Error> {
        let Some((open, closers)) = self.peek().and_then(|c| Some((c, closing_quotes(c)?))) else {
            return Ok(None);
        };
        let unclosed = self.at;
        let triple = ["\"\"\"", "'''"].into_iter().find(|quotes| self.eat(quotes));
        self.at += if triple.is_some() { 0 } else { open.len_utf8() };
        // Inside straight quotes a curly one is text, unless no straight one follows.
        let straight = open.is_ascii()
            && self.rest().chars().find(|&c| c == open || is_newline(c)) == Some(open);
        let (mut snippet, mut raw) = (Snippet::empty(self.text, self.at), false);
        while let Some(c) = self.peek().filter(|&c| triple.is_some() || !is_newline(c)) {
            let start = self.at;
            if triple.is_some_and(|quotes| self.eat(quotes)) {
                return Ok(Some(snippet));
            }
            self.at += c.len_utf8();
            if triple.is_none() && if straight { c == open } else { closers.contains(c) } {
                return Ok(Some(snippet));
            }
            // Where `\begin` has one backslash, `\\` ends a row of cases.
            raw |= c == '\\' && self.rest().starts_with("begin{");
            if raw && c == '\\' && self.eat("\\") {
                snippet.push(c, start..start + 1);
                snippet.push(c, start + 1..self.at);
                continue;
            }
            let escaped = c == '\\' && closers.starts_with('"');
            if escaped && triple.is_some() && self.continuation() {
                continue;
            }
            let c = if escaped { self.escape().unwrap_or(c) } else { c };
            snippet.push(c, start..self.at);
        }
        self.at = unclosed;
        let error = self.error("this quote is never closed");
        Err(if triple.is_some() { error } else { error.help(SEVERAL_LINES) })
    }

    /// Skips a line end, and the blanks around it, after a backslash.
    fn continuation(&mut self) -> bool {
        let continued = self.rest().trim_start_matches(is_blank).starts_with(is_newline);
        if continued {
            self.skip(char::is_whitespace);
        }
        continued
    }

    /// The character that a TOML escape stands for. `None` leaves the backslash to LaTeX.
    fn escape(&mut self) -> Option<char> {
        let rest = self.rest();
        let letters = rest.bytes().take(16).take_while(u8::is_ascii_alphabetic).count();
        let command = LATEX_COMMANDS.split(' ').any(|name| name == &rest[..letters])
            || letters > 2 && rest[letters..].starts_with('{');
        let code = |digits: usize| {
            let code = u32::from_str_radix(rest.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(code)?, digits + 1))
        };
        let (c, length) = match self.peek()? {
            c @ ('\\' | '"') => (c, 1),
            'u' => code(4)?,
            'U' => code(8)?,
            'n' if !command => ('\n', 1),
            'r' if !command => ('\r', 1),
            't' if !command => ('\t', 1),
            _ => return None,
        };
        self.at += length;
        Some(c)
    }
}
