//! Certificates that say more than they prove. Each is sealed afresh, so that only the replay can
//! reject it.

mod all_policies;
mod boxes;
mod damaged;
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod environment;
mod format_one;
mod guards;
mod imports;
mod mutation;
mod overstated;
mod reports;
mod tariffs;
mod truth;
mod witnesses;

use std::time::Duration;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use stockproof::{CheckError, Model, Options, certify, check};

const LINE: &str = "'-inf', 'inf'";
const HALF: &str = "0, 'inf'";

fn model(drift: &str, variance: &str, domain: &str, holding: &str, ordering: &str) -> String {
    format!(
        "[process]\ndrift = '{drift}'\nvariance = '{variance}'\ndomain = [{domain}]\n\
         [costs]\nholding = '{holding}'\nordering = '{ordering}'\n"
    )
}

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("tests/cases/{name}.toml")).unwrap()
}

/// A change to a certificate: its name, and the cause for which it must be rejected.
type Edit = (&'static str, &'static str, fn(&mut Certificate));

#[derive(Clone)]
struct Certificate(Value);

impl Certificate {
    fn honest(model: &str) -> Self {
        let report = certify(&model.parse::<Model>().unwrap(), &Options::new()).unwrap();
        Self(serde_json::from_str(&report.certificate().unwrap()).unwrap())
    }

    /// A certificate that was given no time, and so has the statement and no witness.
    fn unproved(model: &str) -> Self {
        let at_once = Options::new().timeout(Duration::ZERO);
        let report = certify(&model.parse::<Model>().unwrap(), &at_once).unwrap();
        let mut written = Self(serde_json::from_str(&report.certificate().unwrap()).unwrap());
        written.set("/witness", json!([{"leaf": {}}]));
        written
    }

    #[track_caller]
    fn at(&mut self, pointer: &str) -> &mut Value {
        self.0.pointer_mut(pointer).unwrap_or_else(|| panic!("{pointer} is missing"))
    }

    #[track_caller]
    fn list(&mut self, pointer: &str) -> &mut Vec<Value> {
        self.at(pointer).as_array_mut().unwrap()
    }

    #[track_caller]
    fn set(&mut self, pointer: &str, value: impl Into<Value>) {
        *self.at(pointer) = value.into();
    }

    /// The same witness under a report with only these statements, so that no other is at fault.
    fn stating(&self, report: Value) -> Self {
        let mut copy = self.clone();
        copy.set("/report", report);
        copy
    }

    /// The same witness and report, offered for another model.
    fn about(&self, model: &str) -> Self {
        let mut copy = self.clone();
        copy.restate(model);
        copy
    }

    /// Puts in another model, as text and, after format 1, in canonical form.
    fn restate(&mut self, model: &str) {
        self.set("/model", model);
        if self.0["format"] != 1 {
            self.set("/statement", Self::unproved(model).0["statement"].take());
        }
    }

    /// An honest certificate that states one field of its report.
    fn only(key: &str, model: &str) -> Self {
        let honest = Self::honest(model);
        assert!(honest.0["report"][key].is_object(), "no {key} for\n{model}");
        honest.stating(json!({key: honest.0["report"][key]}))
    }

    /// The report that the replay gives, once the digest has been made to fit.
    fn check(&self) -> Result<Value, CheckError> {
        let mut document = self.0.clone();
        let mut content =
            json!(["model", "settings", "digits", "report"].map(|key| &document[key]));
        if document["format"] != 1 {
            let added = [&document["statement"], &document["evaluation"]["policy"]];
            content.as_array_mut().unwrap().extend(added.map(Value::clone));
        }
        content.sort_all_objects();
        let digest = Sha256::digest(content.to_string());
        document["sha256"] = digest.iter().map(|b| format!("{b:02x}")).collect::<String>().into();
        let report = check(&document.to_string(), &Options::new())?;
        Ok(serde_json::from_str(&report.to_json()).unwrap())
    }

    /// All that the witness proves. With nothing stated, nothing can overreach.
    fn replay(&self) -> Result<Value, CheckError> {
        self.stating(json!({})).check()
    }

    #[track_caller]
    fn assert_accepted(&self) {
        assert_eq!(self.check().err(), None);
    }

    /// Asserts that it is rejected for `cause`.
    ///
    /// Where the report says more than the replay, `cause` is the path of that statement, or the code
    /// with which the replay stopped short of it. Otherwise it is a part of the message.
    #[track_caller]
    fn assert_rejected(&self, name: &str, cause: &str) {
        let message = match self.check() {
            Err(CheckError::Rejected(message)) => message,
            other => panic!("{name}: expected a rejection for {cause}, and got {other:?}"),
        };
        let Some(path) = overreach(&message) else {
            return assert!(message.contains(cause), "{name}: expected {cause:?} in {message:?}");
        };
        let replayed = self.replay().unwrap();
        let ruling = truth::ruling(&replayed, truth::part_of(path));
        let code = ruling.rsplit(' ').next().unwrap();
        assert!([path, code].contains(&cause), "{name}: expected {cause}, not {code} at {path}");
    }

    /// Asserts that this certificate is accepted, and that each edit alone has it rejected. What is
    /// left of the witness may prove less about the same model, but nothing different.
    #[track_caller]
    fn assert_rejects(&self, edits: &[Edit]) {
        let honest = self.check().unwrap();
        for (name, cause, edit) in edits {
            let mut forged = self.clone();
            edit(&mut forged);
            forged.assert_rejected(name, cause);
            let is_same = |path| forged.0.pointer(path) == self.0.pointer(path);
            if ["/statement", "/model", "/settings", "/evaluation/policy"].into_iter().all(is_same)
                && let Ok(replayed) = forged.replay()
            {
                assert_eq!(truth::contradiction(&replayed, &honest), None, "{name}");
            }
        }
    }
}

/// The path at which a report says more than its replay, if that is why it was rejected.
fn overreach(message: &str) -> Option<&str> {
    let (before, _) = message.split_once(", but the replay")?;
    Some(before.rsplit_once(" at ")?.1)
}
