//! The library as the playground's page calls it: a request in JSON, and its answer in JSON.
//!
//! `web/engine/protocol.ts` has the same types, and says what each field is.

mod catalog;
mod compare;
mod marks;
mod mystery;
mod profile;
mod request;
mod substitution;
mod table;
mod watching;
mod wording;

use serde::Serialize;

use request::Request;

/// Gives `{"answer": …}`, or `{"refusal": "…"}`.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn answer(request: &str) -> String {
    let request = serde_json::from_str(request).map_err(|error| error.to_string());
    match request.and_then(carry_out) {
        Ok(answer) => format!(r#"{{"answer":{answer}}}"#),
        Err(refusal) => serde_json::json!({ "refusal": refusal }).to_string(),
    }
}

fn carry_out(request: Request) -> Result<String, String> {
    match request {
        Request::Catalog => json(catalog::catalog()),
        Request::Resolve { strategy } => json(catalog::resolve(&strategy)?),
        Request::Compare { subject } => json(compare::compare(&subject.load()?)),
        Request::Record { subject } => json(compare::record(&subject.load()?)),
        Request::Mystery { subject, hidden } => json(mystery::run(&subject.load()?, hidden)?),
        Request::Profile { subject } => json(profile::profiles(&subject.load()?)),
        Request::Stepper { subject } => Ok(watching::stepper(&subject.load()?)),
        Request::Diagram { subject, stop } => json(watching::diagrams(&subject.load()?, &stop)),
        Request::Substitution {
            subject,
            width,
            expand_first,
        } => json(substitution::derivations(
            &subject.load()?,
            width,
            expand_first,
        )),
    }
}

fn json(answer: impl Serialize) -> Result<String, String> {
    serde_json::to_string(&answer).map_err(|error| error.to_string())
}
