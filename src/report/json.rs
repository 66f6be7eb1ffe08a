//! The JSON report.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Report, understood};
use crate::kernel::findings::Findings;

/// The version of the JSON layout.
pub const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    name: Option<&'a str>,
    #[serde(flatten)]
    findings: &'a Findings,
    model: Value,
}

impl Report {
    pub(crate) fn json(&self) -> Value {
        let (name, model) = (self.model.name(), understood::json(&self.model));
        json!(Document { format: FORMAT, name, findings: &self.findings, model })
    }
}

/// Indented JSON with a final line end, and with nothing in it that could steer a terminal.
pub fn pretty(value: &Value) -> String {
    let mut text = String::new();
    for c in format!("{value:#}\n").chars() {
        match c {
            '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                text.push_str(&format!("\\u{:04x}", u32::from(c)));
            }
            _ => text.push(c),
        }
    }
    text
}
