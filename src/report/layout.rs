//! Headings, wrapped rows and colour. All text passes through here and is made harmless.

use crate::model::printable;
use crate::report::findings::{Enclosure, Status};

const WIDTH: usize = 100;

pub struct Page {
    text: String,
    colour: bool,
}

/// A status as a reader is shown it.
pub fn status_word(status: Status) -> &'static str {
    if status == Status::NotApplicable { "n/a" } else { status.key() }
}

/// `[low, high]`, or the value alone if it is exact.
pub fn interval(Enclosure(low, high): &Enclosure) -> String {
    if low == high { low.clone() } else { format!("[{low}, {high}]") }
}

/// `value` to `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let plain = short == 0.0 || (1e-5..1e12).contains(&short.abs());
    if plain { short.to_string() } else { format!("{short:e}") }
}

/// Seven digits of an enclosed value, if the enclosure is narrow enough to fix them.
pub fn approximately(value: &Enclosure) -> Option<String> {
    let [low, high] = value.nearest();
    (low.is_normal() && high - low <= 1e-7 * low.abs()).then(|| rounded(low.midpoint(high), 7))
}

/// `text` with a capital first letter.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `text` with no-break spaces inside square brackets, so that an interval stays on one line.
fn glued(text: &str) -> String {
    let mut inside = false;
    let glue = |c| {
        inside = c == '[' || inside && c != ']' && c != ')';
        if inside && c == ' ' { '\u{a0}' } else { c }
    };
    text.chars().map(glue).collect()
}

/// Lines break at plain spaces alone.
fn wrapping(width: usize) -> textwrap::Options<'static> {
    textwrap::Options::new(width)
        .break_words(false)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit)
}

impl Page {
    /// A page that opens with the model's name, if it has one.
    pub fn new(name: Option<&str>, colour: bool) -> Self {
        let mut page = Self { text: String::new(), colour };
        name.into_iter().for_each(|name| page.heading(&format!("Model name: {name}")));
        page
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn painted(&self, code: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }

    pub fn heading(&mut self, title: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        for line in
            textwrap::wrap(&glued(&printable(title)), wrapping(WIDTH).subsequent_indent("  "))
        {
            self.text += (self.painted("1", &line.replace('\u{a0}', " ")) + "\n").as_str();
        }
    }

    pub fn paragraph(&mut self, text: &str) {
        self.row("", text);
    }

    /// `label`, then `text` wrapped beside it.
    pub fn row(&mut self, label: &str, text: &str) {
        self.wrapped(label, label.len(), text);
    }

    /// A row with a status after its label.
    pub fn verdict(&mut self, label: &str, status: Status, text: &str) {
        let code = match status {
            Status::Proved => "32",
            Status::Refuted => "31",
            Status::Undecided => "33",
            Status::NotApplicable => "2",
        };
        let word = format!("{:11}", status_word(status));
        let lead = format!("{label}{}", self.painted(code, &word));
        self.wrapped(&lead, label.len() + word.len(), &text.replace(" = ", "\u{a0}=\u{a0}"));
    }

    /// A row of items between commas, none of them broken. Nothing if there are no items.
    pub fn list(&mut self, label: &str, items: impl Iterator<Item = String>) {
        let items: Vec<String> = items.map(|item| item.replace(' ', "\u{a0}")).collect();
        if !items.is_empty() {
            self.row(label, &items.join(", "));
        }
    }

    fn wrapped(&mut self, lead: &str, indent: usize, text: &str) {
        let options = wrapping(WIDTH - 2 - indent);
        let padding = " ".repeat(indent);
        for (i, line) in textwrap::wrap(&glued(&printable(text)), options).iter().enumerate() {
            let lead = if i == 0 { lead } else { &padding };
            self.text += format!("  {lead}{}", line.replace('\u{a0}', " ")).trim_end();
            self.text.push('\n');
        }
    }
}
