//! Builds a [`Model`] from the text of its file.

mod claims;
mod kinds;

use super::document::{self, Value};
use super::keys::{Fields, folded};
use super::parameters::Parameters;
use super::snippet::Snippet;
use super::{Error, Model, Noise, decode};
use crate::statement::{Slot, Statement};
use crate::syntax::{Ast, Edition, plain_text};

const DOMAIN: &str = "process.domain";

struct Reader<'a> {
    fields: Fields<'a>,
    parameters: Parameters,
}

pub fn read(text: &str, settings: &[(String, String)], edition: Edition) -> Result<Model, Error> {
    decode::check_size(text.len())?;
    let fields = Fields::sort(document::entries(text)?, kinds::keys_of)?;
    if !fields.has_keys_in("process") {
        return Err(Error::new("the model has no [process] with a drift, a noise and a domain")
            .help("`stockproof new` prints a model to start from"));
    }
    let parameters = Parameters::read(&fields.parameters, settings, edition)?;
    let reader = Reader { fields, parameters };
    let name = reader.text("name")?.map(|name| name.text.trim().to_owned());
    let (drift, noise) =
        (reader.required("process", "drift", Slot::OfLevel, "-mu*x")?, reader.noise()?);
    let (domain, sticky, kind) = (reader.domain()?, reader.sticky()?, reader.kind()?);
    let cost_name = super::cost_name(&reader.parameters.names, kind.has_rewards());
    let [claims, tolerances] = reader.claims(&kind, &cost_name)?;
    let statement = Statement {
        drift,
        noise,
        domain,
        sticky,
        kind,
        claims,
        tolerances,
        parameters: reader.parameters.ordered,
        cost_name,
    };
    let name = name.filter(|name| !name.is_empty());
    let shadowed = reader.parameters.shadowed.into_inner().into_iter().collect();
    let (text, settings) = (text.to_owned(), settings.to_vec());
    Ok(Model { text, settings, name, statement, shadowed, spelling: Default::default() })
}

/// The left end of the real line or of its positive half, if `text` names one of them.
fn named_line(text: &str) -> Option<Option<Ast>> {
    let name = text.replace("\\mathbb", "").replace([' ', '$', '{', '}', '_', '^'], "");
    match name.replace('ℝ', "R").trim_start_matches("sp.").trim_start_matches("S.") {
        "R" | "Reals" => Some(None),
        "R+" | "R₊" | "R⁺" | "R>0" | "PositiveReals" => Some(Some(0.into())),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    fn text(&self, key: &str) -> Result<Option<&Snippet<'a>>, Error> {
        self.fields.get(key).map(|field| field.text(key)).transpose()
    }

    fn optional(&self, key: &str, slot: Slot<'_>) -> Result<Option<Ast>, Error> {
        self.text(key)?.map(|text| self.parameters.formula(key, text, slot)).transpose()
    }

    fn required(
        &self,
        section: &str,
        key: &str,
        slot: Slot<'_>,
        example: &str,
    ) -> Result<Ast, Error> {
        self.optional(&format!("{section}.{key}"), slot)?.ok_or_else(|| {
            self.fields.missing(section, &format!("`{key}`"), &format!("{key} = \"{example}\""))
        })
    }

    fn noise(&self) -> Result<Noise, Error> {
        let [diffusion, variance] = ["process.diffusion", "process.variance"];
        if let (Some(_), Some(second)) = (self.fields.get(diffusion), self.fields.get(variance)) {
            let error = second.key.error("[process] gives both `diffusion` and `variance`");
            return Err(error.help("keep one: the variance is the square of the diffusion"));
        }
        let diffusion = self.optional(diffusion, Slot::OfLevel)?.map(Noise::Diffusion);
        let variance = self.optional(variance, Slot::OfLevel)?.map(Noise::Variance);
        diffusion.or(variance).ok_or_else(|| {
            self.fields.missing("process", "`diffusion` or `variance`", "diffusion = \"sigma*x\"")
        })
    }

    fn domain(&self) -> Result<[Option<Ast>; 2], Error> {
        let Some(field) = self.fields.get(DOMAIN) else {
            return Err(self.fields.missing("process", "`domain`", "domain = [0, \"inf\"]"));
        };
        let (whole, ends) = match &field.value {
            Value::List(items, whole) => (whole, items.clone()),
            _ => {
                let text = field.text(DOMAIN)?;
                if let Some(left) = named_line(&text.text) {
                    return Ok([left, None]);
                }
                (
                    text,
                    text.without_constructor()
                        .interval()
                        .map(|(items, _)| items)
                        .unwrap_or_default(),
                )
            }
        };
        // MATLAB's `[0 Inf]`.
        let ends = if let [only] = &ends[..] { only.two_words().unwrap_or(ends) } else { ends };
        let [left, right] = &ends[..] else {
            let help =
                "write [0, \"inf\"] or \"(0, inf)\", with a point and not a comma in decimals";
            return Err(whole.fault(DOMAIN, "expected two ends").help(help));
        };
        let domain = [self.end(left, '-')?, self.end(right, '+')?];
        if let [Some(left), Some(right)] = &domain {
            let ordered = self.parameters.scope.check_order(left, right);
            ordered.map_err(|fault| whole.fault(DOMAIN, fault))?;
        }
        Ok(domain)
    }

    /// An end of the domain, which may be the infinity with the sign `outward`.
    fn end(&self, text: &Snippet<'_>, outward: char) -> Result<Option<Ast>, Error> {
        match self.infinity(&text.text) {
            None => self.parameters.formula(DOMAIN, text, Slot::Constant).map(Some),
            Some(sign) if sign == outward => Ok(None),
            Some(_) => Err(text.fault(DOMAIN, "the first end must be below the second")),
        }
    }

    /// The sign of the infinity that `text` spells in any dialect.
    fn infinity(&self, text: &str) -> Option<char> {
        let plain = plain_text(text)?.replace([' ', '"', '\''], "");
        let word = plain.replace(['+', '-'], "");
        let signs = plain.len() - word.len();
        let word = word.strip_prefix("float(").and_then(|w| w.strip_suffix(')')).unwrap_or(&word);
        let bare = word.rsplit('.').next()?;
        let infinite =
            ["inf", "infty", "infinity", "oo"].iter().any(|w| w.eq_ignore_ascii_case(bare))
                && word.chars().all(|c| c.is_ascii_alphabetic() || c == '.')
                && self.parameters.names.resolve(word).is_none();
        (infinite && signs <= 1).then_some(if plain.contains('-') { '-' } else { '+' })
    }

    fn sticky(&self) -> Result<bool, Error> {
        let Some(text) = self.text("process.left")? else { return Ok(false) };
        match folded(&text.text).as_str() {
            "reflecting" | "reflected" | "reflective" => Ok(false),
            "absorbing" => Ok(false),
            "sticky" => Ok(true),
            _ => Err(text
                .fault("process.left", format!("unknown behaviour `{}`", text.brief()))
                .help("write \"reflecting\", \"sticky\" or \"absorbing\"")),
        }
    }
}
