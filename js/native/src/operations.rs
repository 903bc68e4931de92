//! The operations on documents. One that changes a document gives its new bytes.

use rdf_unparse::api::options::ProfileSource;
use rdf_unparse::api::{self, Change, Conversion, File, Inquiry, Kind, Message, Result, Warn, values};
use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Document, Profile, Rule, Unparser};
use serde::Serialize;
use serde_bytes::ByteBuf;

use crate::problem::Problem;
use crate::request::Request;

pub fn convert(request: &Request, warn: Warn<'_>) -> Result<ByteBuf> {
    let conversion = Conversion::new(&request.keywords.converting()?, None, warn)?;
    let (files, mut bytes) = (request.files("input"), Vec::new());
    if conversion.streams() {
        conversion.stream(&files, &mut bytes, warn)?;
    } else {
        conversion.write(File::load_all(&files, &conversion.parser, warn)?, &mut bytes, warn)?;
    }
    Ok(bytes.into())
}

pub fn format(request: &Request, warn: Warn<'_>) -> Result<ByteBuf> {
    let (file, options) = (request.file("input")?, request.keywords.formatting()?);
    let unparser = options.apply(api::formatter()).map_err(Message::in_options)?;
    options.writing.warnings().for_each(&mut *warn);
    let original = file.open()?.editable("formatted")?.into_original()?;
    packed_like(&original, &api::formatted(&original, &unparser, options.tolerance, warn)?)
}

pub fn update(request: &Request, warn: Warn<'_>) -> Result<ByteBuf> {
    let reading = request.keywords.reading()?;
    let parser = reading.parser()?;
    let mut load = |role: &str| {
        let mut document = Document::new();
        request.files(role).iter().try_for_each(|file| file.load_export(&parser, &mut document, warn))?;
        Ok::<_, Message>(document)
    };
    let whole = request.keywords.is_on("has-graph").then(|| load("graph")).transpose()?;
    let change = Change { whole, removed: load("remove")?, added: load("add")? };
    let original = request.file("input")?.open()?.editable("updated")?.into_original()?;
    let mut key = values::key;
    let value_of = request.keywords.is_on("by-value").then_some(&mut key as api::ValueOf<'_>);
    let updated = api::update(&original, || Ok(change), &reading, api::formatter(), value_of, warn)?;
    packed_like(&original, &updated.bytes)
}

#[derive(Serialize)]
pub struct Merged {
    content: ByteBuf,
    conflicts: Vec<Conflict>,
}

#[derive(Serialize)]
struct Conflict {
    message: String,
    subject: Option<String>,
    predicate: Option<String>,
}

pub fn merge(request: &Request, warn: Warn<'_>) -> Result<Merged> {
    let (base, theirs) = (request.file("base")?, request.file("theirs")?);
    let ours = request.file("ours")?.open()?.into_original()?;
    let merge = api::merge(&base, &ours, &theirs, &request.keywords.merging()?, warn)?;
    let conflicts = merge.conflicts().iter().map(|conflict| Conflict {
        message: conflict.to_string(),
        subject: conflict.subject().map(str::to_owned),
        predicate: conflict.predicate().map(str::to_owned),
    });
    Ok(Merged { content: packed_like(&ours, merge.bytes())?, conflicts: conflicts.collect() })
}

fn packed_like(original: &api::Original, content: &[u8]) -> Result<ByteBuf> {
    if content == original.content {
        return Ok(original.file.packed_bytes()?.into());
    }
    let mut packed = Vec::new();
    api::compressed(&mut packed, original.compression, |out| Ok(out.write_all(content)?))?;
    Ok(packed.into())
}

#[derive(Serialize)]
pub struct Difference {
    added: Vec<String>,
    removed: Vec<String>,
    text: String,
    markdown: String,
    json: String,
}

pub fn diff(request: &Request, warn: Warn<'_>) -> Result<Difference> {
    let parser = request.keywords.reading()?.parser()?;
    let old = File::load_all(&request.files("old"), &parser, warn)?;
    let new = File::load_all(&request.files("new"), &parser, warn)?;
    let difference = api::diff(old, new, &request.files("labels"), &parser, warn)?;
    let lines = |triples: &[Triple]| triples.iter().map(|triple| format!("{triple} .")).collect();
    Ok(Difference {
        added: lines(difference.added()),
        removed: lines(difference.removed()),
        text: difference.to_string(),
        markdown: difference.to_markdown(),
        json: difference.to_json(),
    })
}

#[derive(Serialize)]
pub struct Findings {
    triples: u64,
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
}

pub fn check(request: &Request, _: Warn<'_>) -> Result<Findings> {
    let parser = request.keywords.reading()?.parser()?;
    let profile = request.keywords.profile().as_ref().map(ProfileSource::load).transpose()?.flatten();
    let (source, mut errors, mut warnings) = (request.file("input")?.open()?, Vec::new(), Vec::new());
    let counts = api::check(source, &parser, &profile.unwrap_or_default(), |message| match message.0.kind {
        Kind::Warning => warnings.push(message.into()),
        _ => errors.push(message.into()),
    })?;
    Ok(Findings { triples: counts.triples, errors, warnings })
}

/// It gives the command's JSON.
pub fn explain(request: &Request, warn: Warn<'_>) -> Result<String> {
    let (reading, writing) = (request.keywords.reading()?, request.keywords.writing()?);
    let unparser = writing.apply(Unparser::new()).and_then(|unparser| reading.apply(unparser));
    let unparser = unparser.map_err(Message::in_options)?;
    writing.warnings().for_each(&mut *warn);
    let subject = request.keywords.text("subject");
    Inquiry::read(&request.file("input")?, &reading, subject.as_deref(), warn)?.answer(&unparser, true)
}

#[derive(Serialize)]
pub struct Names {
    profiles: Vec<(&'static str, String)>,
    rules: Vec<&'static str>,
}

/// The built-in profiles with their descriptions, and the rules.
pub fn names() -> Names {
    let described = |name| Some((name, Profile::named(name).ok()?.description().to_owned()));
    Names {
        profiles: Profile::builtin_names().filter_map(described).collect(),
        rules: Rule::ALL.iter().map(|rule| rule.name()).collect(),
    }
}
