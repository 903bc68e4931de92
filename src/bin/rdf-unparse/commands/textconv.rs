//! `textconv`: a file as git should show it in a diff.
//!
//! Git gives up on a whole `git log -p` if this fails for one old version, so no content is an error.

use std::io::{self, Read};
use std::path::Path;

use rdf_unparse::{AnyParser, Content, Document, Input, OutputFormat, Unparser};

use crate::message::Result;
use crate::{Status, input, output, parallel};

pub fn run(file: &Path) -> Result<Status> {
    let bytes = read(file).map_err(|error| input::cannot_read(&file.display().to_string(), error))?;
    let text = as_turtle(&bytes).unwrap_or(bytes);
    output::to(None, None, |out| Ok(out.write_all(&text)?))?;
    Ok(Status::Done)
}

/// The bytes as they are, even if they are compressed.
fn read(file: &Path) -> io::Result<Vec<u8>> {
    if !input::is_standard_input(file) {
        return std::fs::read(file);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `None` if the graph cannot stand for the file. The file's name counts neither for the format nor
/// for the base, because git makes one up for each old version.
fn as_turtle(bytes: &[u8]) -> Option<Vec<u8>> {
    let input = Input::new(bytes).ok()?;
    if Content::of(input.head()) == Content::OtherOwl || has_conflict(bytes) {
        return None;
    }
    let mut document = Document::new().with_threads(parallel::has_threads());
    document.load_from_reader(AnyParser::new(), input).ok()?;
    if document.is_empty() {
        return None;
    }
    let mut turtle = Vec::new();
    Unparser::new()
        .with_auto_profile()
        .write_document_as(OutputFormat::Turtle, document, &mut turtle)
        .ok()?;
    Some(turtle)
}

/// Markers inside a comment leave a file readable, and its graph would hide them.
fn has_conflict(bytes: &[u8]) -> bool {
    let mut lines = bytes.split(|&byte| byte == b'\n');
    [b"<<<<<<<", b"=======", b">>>>>>>"].iter().all(|&marker| lines.any(|line| line.starts_with(marker)))
}
