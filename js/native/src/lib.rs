//! A thin front on the crate's `api`, for `src/native.ts`, which has the same types in TypeScript.
//!
//! Only plain data crosses, so no object has to be freed.

mod operations;
mod problem;
mod request;
mod terms;

use rdf_unparse::api::{self, Message, Warn};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::operations::{check, convert, diff, explain, format, merge, names, update};
use crate::problem::Problem;
use crate::request::Request;

#[derive(Serialize)]
struct Answer<T> {
    value: Option<T>,
    error: Option<Problem>,
    warnings: Vec<Problem>,
}

/// Does the operation of this name.
#[wasm_bindgen]
pub fn run(operation: &str, request: JsValue) -> Result<JsValue, JsValue> {
    let request: Request = serde_wasm_bindgen::from_value::<request::Plain>(request)?.into();
    match operation {
        "convert" => answer(&request, convert),
        "parse" => answer(&request, terms::parse),
        "format" => answer(&request, format),
        "update" => answer(&request, update),
        "merge" => answer(&request, merge),
        "diff" => answer(&request, diff),
        "check" => answer(&request, check),
        "explain" => answer(&request, explain),
        "names" => answer(&request, |_, _| Ok(names())),
        _ => Err(JsError::new("there is no such operation").into()),
    }
}

fn answer<T: Serialize>(
    request: &Request,
    operation: fn(&Request, Warn<'_>) -> api::Result<T>,
) -> Result<JsValue, JsValue> {
    let mut warnings = Vec::new();
    let (value, error) = match operation(request, &mut |warning: Message| warnings.push(warning.into())) {
        Ok(value) => (Some(value), None),
        Err(error) => (None, Some(error.into())),
    };
    Ok(serde_wasm_bindgen::to_value(&Answer { value, error, warnings })?)
}
