//! Prints the public interface of the package in the current folder, as rustdoc sees it.
//!
//! Each line is one feature or one item. An item that needs a feature ends with its name.

use std::collections::BTreeMap;
use std::error::Error;
use std::process::{Command, Stdio};

use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CRATE: &str = "rdf_unparse::";

/// Auto traits that only the standard library can name, so that no program depends on them.
const UNSTABLE_TRAITS: [&str; 3] = ["::Freeze for ", "::UnsafeUnpin for ", "::StructuralPartialEq for "];

/// RUSTC_BOOTSTRAP makes some dependencies build anew, so it stays out of the usual folder.
const TARGET: &str = "target/interface";

fn main() -> Result<()> {
    let features = features()?;
    for feature in features.keys() {
        println!("feature {feature}");
    }

    let mut conditions = BTreeMap::new();
    for item in items("")? {
        conditions.insert(item, String::new());
    }
    // An item goes by the least feature that has it, so each comes after those that it turns on.
    let mut in_order: Vec<&String> = features.keys().filter(|&feature| feature != "default").collect();
    in_order.sort_by_key(|&feature| features[feature]);
    for feature in in_order {
        for item in items(feature)? {
            conditions.entry(item).or_insert_with(|| format!("  // with {feature}"));
        }
    }
    let mut lines: Vec<String> = conditions.into_iter().map(|(item, condition)| item + &condition).collect();
    // Sorting from the first path on keeps the lines of one type together.
    lines.sort_by_cached_key(|line| line.split_once(CRATE).map(|(_, path)| path.to_owned()));
    println!("{}", lines.join("\n"));
    Ok(())
}

fn cargo(arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new("cargo")
        .args(arguments)
        // Stable rustdoc writes JSON only with this variable.
        .env("RUSTC_BOOTSTRAP", "rdf_unparse")
        .env("CARGO_TARGET_DIR", TARGET)
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(format!("cargo {} failed", arguments.join(" ")).into());
    }
    Ok(output.stdout)
}

/// The features, each with the longest chain of others that it turns on. One that begins with `_` is private.
fn features() -> Result<BTreeMap<String, usize>> {
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"])?;
    let metadata: Value = serde_json::from_slice(&metadata)?;
    let features = &metadata["packages"][0]["features"];
    let names = features.as_object().ok_or("the package has no features")?.keys();
    Ok(names
        .filter(|name| !name.starts_with('_'))
        .map(|name| (name.clone(), height(features, name)))
        .collect())
}

fn height(features: &Value, name: &str) -> usize {
    let Some(enabled) = features[name].as_array() else { return 0 };
    1 + enabled.iter().filter_map(Value::as_str).map(|name| height(features, name)).max().unwrap_or(0)
}

fn items(feature: &str) -> Result<Vec<String>> {
    let json = format!("{TARGET}/doc/rdf_unparse.json");
    // All sets of features share this file, and cargo would take another set's for up to date.
    if std::fs::exists(&json)? {
        std::fs::remove_file(&json)?;
    }
    let build = ["rustdoc", "--quiet", "--locked", "--lib", "--no-default-features", "--features", feature];
    let output = ["--", "-Zunstable-options", "--output-format=json", "--cap-lints=allow"];
    cargo(&[&build[..], &output[..]].concat())?;

    let interface = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    let is_usable = |item: &String| !UNSTABLE_TRAITS.iter().any(|name| item.contains(name));
    Ok(interface
        .items()
        .map(ToString::to_string)
        .filter(is_usable)
        .map(|item| without_modules(&item))
        .collect())
}

/// A type that is exported twice is mentioned by either path, depending on the private module that it
/// lives in. So mentions lose their modules, and only the lines that declare a type keep its path.
fn without_modules(item: &str) -> String {
    let mut pieces = item.split(CRATE);
    let mut line = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let is_declared = ["pub struct ", "pub enum ", "pub trait "].iter().any(|word| line.ends_with(word));
        let modules = piece.split(|c: char| !c.is_lowercase() && c != '_' && c != ':').next().unwrap_or("");
        line += CRATE;
        line += if modules.ends_with("::") && !is_declared { &piece[modules.len()..] } else { piece };
    }
    line
}
