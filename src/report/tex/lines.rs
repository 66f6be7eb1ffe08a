//! Breaks a long formula into lines, since TeX breaks none in a display.
//!
//! It reads the LaTeX that the printers write, and estimates widths in points for 10 pt type.

/// The factor by which a subscript or an exponent is smaller.
const SCRIPT: f64 = 0.8;
/// The width of one stretched bracket.
const FENCE: f64 = 8.5;
/// What `cases` adds to the width of its rows.
const BRACE: f64 = 24.0;

enum Kind<'a> {
    Symbol,
    /// A binary `+` or `-`, or a relation, before which a line may break.
    Sign,
    /// Something after which a line breaks with no sign of multiplication.
    Joint,
    Fraction(Vec<Item<'a>>, Vec<Item<'a>>),
    Root(Vec<Item<'a>>),
    Fenced(&'a str, Vec<Item<'a>>, &'a str),
    /// The value and the condition of each row.
    Cases(Vec<[Vec<Item<'a>>; 2]>),
}

struct Item<'a> {
    kind: Kind<'a>,
    text: &'a str,
    width: f64,
    /// Whether a space comes before it. None parts a function from its bracket.
    spaced: bool,
}

fn width_of(items: &[Item<'_>]) -> f64 {
    items.iter().map(|item| item.width).sum()
}

fn text_of(items: &[Item<'_>]) -> String {
    let spaced = |item: &Item<'_>| format!("{}{}", if item.spaced { " " } else { "" }, item.text);
    items.iter().map(spaced).collect::<String>().trim_start().to_owned()
}

struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    /// A command or one character. Empty at the end.
    fn token(&mut self) -> &'a str {
        self.0 = self.0.trim_start();
        let mut ends = self.0.char_indices().map(|(at, _)| at).chain([self.0.len()]);
        let length = match self.0.strip_prefix('\\') {
            Some(rest) => match rest.bytes().take_while(u8::is_ascii_alphabetic).count() {
                0 => ends.nth(2),
                letters => Some(1 + letters),
            },
            None => ends.nth(1),
        };
        let token;
        (token, self.0) = self.0.split_at(length.unwrap_or(self.0.len()));
        token
    }

    /// A group in braces, or else one token.
    fn argument(&mut self) -> Vec<Item<'a>> {
        match self.token() {
            "{" => self.items().0,
            text => vec![Item { kind: Kind::Symbol, text, width: 6.0, spaced: false }],
        }
    }

    /// The items up to the token that closes them, and that token.
    fn items(&mut self) -> (Vec<Item<'a>>, &'a str) {
        let mut items: Vec<Item<'a>> = Vec::new();
        loop {
            let (spaced, start) = (self.0.starts_with(' '), self.0.trim_start());
            let (kind, width) = match self.token() {
                closer @ ("" | "}" | "&" | r"\\" | r"\right" | r"\end") => return (items, closer),
                "+" | "-" if !items.is_empty() => (Kind::Sign, 12.3),
                "<" | ">" | "=" | r"\le" | r"\ge" | r"\ne" => (Kind::Sign, 13.4),
                token => self.compound(token),
            };
            items.push(Item { kind, text: &start[..start.len() - self.0.len()], width, spaced });
        }
    }

    fn compound(&mut self, token: &'a str) -> (Kind<'a>, f64) {
        match token {
            r"\frac" => {
                let (above, below) = (self.argument(), self.argument());
                let width = width_of(&above).max(width_of(&below)) + 4.0;
                (Kind::Fraction(above, below), width)
            }
            r"\sqrt" => {
                let inner = self.argument();
                let width = width_of(&inner) + 10.0;
                (Kind::Root(inner), width)
            }
            r"\left" => {
                let (open, (inner, _), close) = (self.token(), self.items(), self.token());
                let width = width_of(&inner) + 2.0 * FENCE;
                (Kind::Fenced(open, inner, close), width)
            }
            r"\begin" => self.cases(),
            "^" | "_" => (Kind::Symbol, SCRIPT * width_of(&self.argument())),
            "{" => (Kind::Symbol, width_of(&self.items().0)),
            r"\mathrm" | r"\mathtt" | r"\operatorname" => {
                (Kind::Symbol, width_of(&self.argument()))
            }
            r"\text" => (Kind::Joint, width_of(&self.argument())),
            r"\cdot" | "," | r"\," | "\\ " => (Kind::Joint, 7.3),
            r"\int" | r"\quad" => (Kind::Joint, 13.0),
            r"\log" | r"\exp" | r"\sin" | r"\cos" | r"\min" | r"\max" | r"\tanh" | r"\sinh"
            | r"\cosh" | r"\arctan" => (Kind::Symbol, 5.0 * token.len() as f64),
            "(" | ")" | "." | "'" | "[" | "]" => (Kind::Symbol, 3.9),
            "m" | "M" | "W" | r"\infty" => (Kind::Symbol, 10.5),
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => (Kind::Symbol, 5.0),
            _ if token.contains(|c: char| c.is_ascii_uppercase()) => (Kind::Symbol, 8.5),
            _ => (Kind::Symbol, 6.0),
        }
    }

    /// The rest of a `cases` environment.
    fn cases(&mut self) -> (Kind<'a>, f64) {
        self.argument();
        let (mut rows, mut closer) = (Vec::new(), r"\\");
        while closer == r"\\" {
            let (value, condition) = (self.items().0, self.items());
            rows.push([value, condition.0]);
            closer = condition.1;
        }
        self.argument();
        let column = |i: usize| rows.iter().map(|row| width_of(&row[i])).fold(0.0, f64::max);
        let width = column(0) + column(1) + BRACE;
        (Kind::Cases(rows), width)
    }
}

/// Lines as they are filled.
struct Lines {
    room: f64,
    done: Vec<String>,
    current: String,
    used: f64,
}

impl Lines {
    fn of(items: &[Item<'_>], room: f64) -> Vec<String> {
        let mut lines = Self { room, done: Vec::new(), current: String::new(), used: 0.0 };
        lines.sum(items);
        lines.done.push(lines.current);
        lines.done
    }

    fn put(&mut self, text: &str, width: f64) {
        self.current += if self.current.is_empty() { "" } else { " " };
        self.current += text;
        self.used += width;
    }

    /// Starts a new line with `lead`, unless `width` more fits on this one or it is hardly begun.
    fn make_room(&mut self, width: f64, lead: &str) {
        if self.used + width > self.room && self.used > 30.0 {
            self.done.push(std::mem::replace(&mut self.current, lead.to_owned()));
            self.used = if lead.contains("times") { 12.3 } else { 0.0 };
        }
    }

    /// Whether something is narrow enough to stay whole, with a sign before and a bracket after.
    fn holds(&self, width: f64) -> bool {
        width < self.room - 30.0
    }

    fn sum(&mut self, items: &[Item<'_>]) {
        for term in items.chunk_by(|_, next| !matches!(next.kind, Kind::Sign)) {
            if matches!(term[0].kind, Kind::Sign) {
                self.make_room(width_of(term), "{}");
            }
            if self.used + width_of(term) <= self.room {
                self.put(&text_of(term), width_of(term));
            } else {
                self.product(term);
            }
        }
    }

    fn product(&mut self, term: &[Item<'_>]) {
        let mut previous = &Kind::Sign;
        for factor in term.chunk_by(|_, next| !next.spaced) {
            let is_joined =
                [previous, &factor[0].kind].iter().any(|kind| matches!(kind, Kind::Joint));
            if !matches!(previous, Kind::Sign) {
                self.make_room(width_of(factor), if is_joined { "{}" } else { r"{} \times" });
            }
            if self.holds(width_of(factor)) {
                self.put(&text_of(factor), width_of(factor));
            } else {
                factor.iter().for_each(|item| self.opened(item));
            }
            let ends_in_comma = factor[factor.len() - 1].text == ",";
            previous = if ends_in_comma { &Kind::Joint } else { &factor[0].kind };
        }
    }

    fn fenced(&mut self, open: &str, inner: &[Item<'_>], close: &str) {
        self.put(&format!(r"\Bigl{open}"), FENCE);
        self.sum(inner);
        self.put(&format!(r"\Bigr{close}"), FENCE);
    }

    /// Writes `item`, in a form that can break if it does not fit.
    fn opened(&mut self, item: &Item<'_>) {
        match &item.kind {
            _ if self.used + item.width <= self.room => self.put(item.text, item.width),
            Kind::Fenced(open, inner, close) => self.fenced(open, inner, close),
            Kind::Root(inner) => self.fenced("(", inner, ")^{1/2}"),
            Kind::Fraction(above, below) if self.holds(width_of(below)) => {
                self.put(&format!(r"\frac{{1}}{{{}}}", text_of(below)), width_of(below) + 4.0);
                self.make_room(width_of(above) + 2.0 * FENCE, r"{} \times");
                self.fenced("(", above, ")");
            }
            Kind::Fraction(above, below) => {
                self.fenced("(", above, ")");
                self.make_room(self.room, r"{} \times");
                self.fenced("(", below, ")^{-1}");
            }
            Kind::Cases(rows) => {
                let room = (self.room - self.used - BRACE - 2.0 * FENCE).max(80.0);
                let row = |[value, condition]: &[Vec<Item<'_>>; 2]| {
                    let condition = Self::of(condition, room - 20.0).join(r" \\ \qquad ");
                    Self::of(value, room).join(r" \\ \quad ") + r" \\ \qquad " + condition.as_str()
                };
                let rows = rows.iter().map(row).collect::<Vec<_>>().join(r" \\[1ex] ");
                self.put(&format!(r"\begin{{cases}} {rows} \end{{cases}}"), room + BRACE);
            }
            _ => self.put(item.text, item.width),
        }
    }
}

/// `latex` in lines of about `room` points at most. A formula that fits is unchanged.
pub fn lines(latex: &str, room: f64) -> Vec<String> {
    let items = Scanner(latex).items().0;
    if width_of(&items) <= room { vec![latex.to_owned()] } else { Lines::of(&items, room) }
}

/// The width of the widest piece between two signs, which is where TeX breaks a formula in text.
pub fn widest_term(latex: &str) -> f64 {
    let items = Scanner(latex).items().0;
    items.chunk_by(|_, next| !matches!(next.kind, Kind::Sign)).map(width_of).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::floats::{Values, constant};
    use crate::syntax::{Names, parse, parse_plain};

    #[test]
    fn broken_lines_have_the_value_of_the_whole() {
        let mut names = Names::default();
        names.insert("k");
        let values = Values::from([("k".to_owned(), 0.7)]);
        let long = "(k^2 + 3*k - 1/k + log(1 + k) - 2*k*exp(-k) + 12345*k^3 + sqrt(k) + 7/(k + 2))";
        for shape in ["@/@*k", "1 - @/(2 + k)*@^2", "k*sqrt(@)*log(@)", "-abs(1 - @)*@ - max(@, k)"]
        {
            let ast = parse_plain(&shape.replace('@', long)).unwrap();
            let broken = lines(&ast.latex(), 150.0);
            assert!(broken.len() > 2, "{broken:?}");
            let read = parse(&broken.join(" ").replace("{}", ""), &names, &[]).unwrap();
            let ratio = constant(&read, &values) / constant(&ast, &values);
            assert!((ratio - 1.0).abs() < 1e-12, "{broken:?}");
        }
    }
}
