//! Rewrites LaTeX's `cases` to `piecewise((value, condition), ...)`.

use super::{Rewriter, SyntaxError};

impl Rewriter<'_> {
    /// The name in `\begin{name}` or `\end{name}`. True for an `array`.
    fn environment(&mut self) -> Result<bool, SyntaxError> {
        self.take_while(char::is_whitespace);
        let names = ["{cases}", "{dcases}", "{cases*}", "{dcases*}", "{array}"];
        names.into_iter().find(|name| self.eat(name)).map(|name| name == "{array}").ok_or_else(
            || self.error("the only LaTeX environment that a formula can hold is `cases`"),
        )
    }

    pub(super) fn begin(&mut self) -> Result<(), SyntaxError> {
        let array = self.environment()?;
        if array {
            self.trim(&[' ']);
            if self.out.pop_if(|glyph| glyph.char == '{').is_none() || !self.eat("{") {
                return Err(self.error("an `array` of cases must follow `\\left\\{`"));
            }
            self.take_while(|c| "lcr ".contains(c));
            self.eat("}");
        }
        self.cases += 1;
        self.write(" Piecewise((");
        Ok(())
    }

    pub(super) fn end(&mut self) -> Result<(), SyntaxError> {
        if self.environment()? {
            self.take_while(char::is_whitespace);
            self.eat("\\right.");
        }
        self.cases = self.cases.checked_sub(1).ok_or_else(|| self.error("`\\end` ends nothing"))?;
        self.trim(&[' ', ',', '.', ';']);
        self.write("))");
        Ok(())
    }

    /// After `\\`.
    pub(super) fn row(&mut self) {
        let gap = self.rest().strip_prefix('[').map(|rest| {
            rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-')
        });
        let units = ["pt]", "mm]", "cm]", "em]", "ex]"];
        if let Some(rest) = units.iter().find_map(|unit| gap?.strip_prefix(unit)) {
            self.at = self.text.len() - rest.len();
        }
        if !self.rest().trim_start().starts_with("\\end") {
            self.trim(&[' ', ',', '.', ';']);
            self.write("), (");
        }
    }

    /// After `&`.
    pub(super) fn cell(&mut self) {
        self.trim(&[' ', ',', ';']);
        self.write(", ");
    }

    /// A word of prose that starts at the character just read, such as `if` or `otherwise`.
    pub(super) fn prose(&mut self) -> bool {
        let rest = &self.text[self.start..];
        if self.text[..self.start].ends_with(|c: char| c.is_alphanumeric() || c == '_') {
            return false;
        }
        let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(rest);
        let opens_cell =
            || self.out.iter().rev().take(16).map(|g| g.char).find(|&c| c != ' ') == Some(',');
        let plain = match word {
            "if" | "for" | "when" if opens_cell() => " ",
            "otherwise" | "else" | "elsewhere" if opens_cell() => "True",
            _ => return false,
        };
        self.at = self.start + word.len();
        self.write(plain);
        true
    }

    fn trim(&mut self, dropped: &[char]) {
        while self.out.pop_if(|glyph| dropped.contains(&glyph.char)).is_some() {}
    }
}
