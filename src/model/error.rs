//! The error that bad input gives.

use std::fmt;
use std::ops::Range;

use textwrap::core::display_width;

/// Characters shown on each side of a fault, and of the fault itself.
const CONTEXT: usize = 60;

/// Why an input was refused.
///
/// `Display` gives one line with the key, the place and any advice. [`Error::underlined`] shows
/// the place too.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    help: Option<String>,
    place: Option<Place>,
    file: Option<String>,
}

#[derive(Clone, Debug)]
struct Place {
    /// The line and column, from 1; `None` for text that is not from the file.
    position: Option<(usize, usize)>,
    /// The start of the line above.
    above: String,
    /// The part of the line around the fault.
    excerpt: String,
    span: Range<usize>,
}

/// `text` with every character that could steer a terminal, or pass unseen, replaced by U+FFFD.
pub fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{200e}' | '\u{200f}' | '\u{61c}' | '\u{202a}'..='\u{202e}' => '\u{fffd}',
        '\u{ad}' | '\u{200b}' | '\u{2060}'..='\u{206f}' | '\u{feff}' => '\u{fffd}',
        '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(harmless).collect()
}

impl Error {
    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        let message = printable(message.as_ref());
        Self(Box::new(Details { message, help: None, place: None, file: None }))
    }

    pub(crate) fn help(mut self, help: impl AsRef<str>) -> Self {
        self.0.help = Some(printable(help.as_ref()));
        self
    }

    /// Names the file that the model came from.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file = Some(printable(&file.to_string()));
        self
    }

    /// Points at `span` in `source`, which is the model file or else a setting.
    pub(super) fn at(mut self, source: &str, span: Range<usize>, in_file: bool) -> Self {
        let start = source.floor_char_boundary(span.start);
        let line_start = source[..start].rfind(['\n', '\r']).map_or(0, |i| i + 1);
        let line_end = source[start..].find(['\n', '\r']).map_or(source.len(), |i| start + i);
        let end = source.ceil_char_boundary(span.end.clamp(start, line_end));
        let column = source[line_start..start].chars().count();
        let above = &source[..line_start];
        let line = above.matches(['\n', '\r']).count() - above.matches("\r\n").count();

        let before = source[line_start..start].chars().skip(column.saturating_sub(CONTEXT));
        let before = printable(&before.collect::<String>());
        let fault = printable(&source[start..end].chars().take(CONTEXT).collect::<String>());
        let shown = fault.chars().count();
        let after: String = source[start..line_end].chars().skip(shown).take(CONTEXT).collect();
        let above = above.strip_suffix("\r\n").or(above.strip_suffix(['\n', '\r'])).unwrap_or("");
        let above = above.rsplit(['\n', '\r']).next().unwrap_or("");
        self.0.place = Some(Place {
            above: printable(&format!("{above:.CONTEXT$}")),
            position: in_file.then_some((line + 1, column + 1)),
            span: before.len()..before.len() + fault.len(),
            excerpt: format!("{before}{fault}{} ", printable(&after)),
        });
        self
    }

    /// The line and column of the fault in the model file, each counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref()?.position
    }

    /// The message over several lines, with the place underlined.
    pub fn underlined(&self, colour: bool) -> String {
        let Details { message, help, place, file } = &*self.0;
        let paint = |code: u8, text: &str| match colour {
            true => format!("\x1b[{code}m{text}\x1b[0m"),
            false => text.to_owned(),
        };
        let mut lines = vec![format!("{} {message}", paint(31, "error:"))];
        if let Some(Place { position, above, excerpt, span }) = place {
            let (name, (line, column)) = match position {
                Some(position) => (file.as_deref().unwrap_or("model"), *position),
                None => ("argument", (1, excerpt[..span.start].chars().count() + 1)),
            };
            let width = line.to_string().len();
            let margin = " ".repeat(width + 2);
            lines.push(format!("{margin},-[{name}:{line}:{column}]"));
            lines.extend((line > 1).then(|| format!(" {:width$} | {above}", line - 1)));
            lines.push(format!(" {line} | {excerpt}"));
            let lead = " ".repeat(display_width(&excerpt[..span.start]));
            let marks = "^".repeat(display_width(&excerpt[span.clone()]).max(1));
            lines.push(format!("{margin}: {lead}{}", paint(31, &marks)));
            lines.push(format!("{margin}`----"));
        }
        lines.extend(help.iter().map(|help| format!("  {} {help}", paint(36, "help:"))));
        lines.join("\n")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        if let Some((line, column)) = self.position() {
            write!(f, " (line {line}, column {column})")?;
        }
        self.0.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Error {}
