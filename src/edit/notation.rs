//! All that differs between the notations in which a file can be changed.

#[cfg(feature = "merge")]
use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;

use super::edits::Edits;
use super::error::FormatError;
use super::file::File;
#[cfg(feature = "merge")]
use super::lines::MergedEdits;
#[cfg(feature = "formats")]
use super::rdfxml::RdfXml;
use super::task::{Rendering, Task};
#[cfg(feature = "formats")]
use super::turtle::Turtle;
#[cfg(feature = "merge")]
use crate::compare::merge::Three;
use crate::diagnostics::{ParseError, Warning};
#[cfg(feature = "formats")]
use crate::formats::{self, Format};
use crate::graph::Document;
#[cfg(feature = "merge")]
use crate::graph::Graph;
use crate::parse::Parser;
use crate::source::{Edit, ItemId, Text, Tree};
use crate::unparser::{Report, Unparser};

/// The notation that a file's bytes show, or else its name.
#[cfg(feature = "formats")]
pub(super) fn of(bytes: &[u8], named: Option<Format>) -> Option<&'static dyn Notation> {
    let turtle: &Turtle = match named {
        Some(Format::NTriples) => &Turtle { is_named_n_triples: true },
        _ => &Turtle { is_named_n_triples: false },
    };
    match formats::is_turtle(bytes) {
        Some(true) => Some(turtle),
        Some(false) => Some(&RdfXml),
        None => matches!(named, Some(Format::Turtle | Format::NTriples)).then_some(turtle),
    }
}

/// How a file is formatted, if it is.
#[derive(Clone, Copy)]
pub(super) struct Formatter<'a> {
    pub unparser: &'a Unparser,
    pub parser: &'a Parser,
    pub has_threads: bool,
}

pub(super) trait Notation: Debug + Sync + std::panic::RefUnwindSafe {
    fn name(&self) -> &'static str;

    fn text<'a>(&self, bytes: &'a [u8]) -> Text<'a>;

    fn read_graph(
        &self,
        parser: Parser,
        bytes: &[u8],
        into: &mut Document,
    ) -> Result<Vec<Warning>, ParseError>;

    fn read_tree(
        &self,
        parser: Parser,
        text: &Text<'_>,
        into: &mut Document,
    ) -> Result<(Tree, Vec<Warning>), FormatError>;

    /// How an item spells the IRI of its node.
    fn written_iri<'a>(&self, file: &'a File<'_>, item: ItemId) -> Option<&'a str>;

    /// Whether an item's property is the next of `rdf:_1`, `rdf:_2` and so on, whichever that is.
    fn is_numbered_by_place(&self, file: &File<'_>, item: ItemId) -> bool;

    /// Whether a top-level node that has no label can be given one, so that others can refer to it.
    fn can_label_in_place(&self) -> bool;

    /// Whether a collection can have literals and triple terms.
    fn has_any_members(&self) -> bool;

    /// Where the namespaces and bases stand that only the RDF uses.
    fn namespaces(&self, file: &File<'_>) -> Vec<Range<usize>>;

    fn render(&self, task: Task<'_>) -> Result<Rendering, FormatError>;

    fn format_edits(&self, formatter: Formatter<'_>, input: &[u8]) -> Result<(Edits, Report), FormatError>;

    /// The bytes of a file after these sorted edits. If it was laid out, it still is.
    fn apply_keeping_layout(
        &self,
        file: &File<'_>,
        edits: &[Edit],
        formatter: Formatter<'_>,
    ) -> Result<Vec<u8>, FormatError>;

    /// Whether the formatter may have rewritten the file, as far as that can be told without doing so.
    fn looks_rewritten(&self, file: &File<'_>, formatter: Formatter<'_>) -> bool;

    /// A file without a triple.
    #[cfg(feature = "merge")]
    fn empty_file(&self) -> &'static [u8];

    /// Their changes to all that is neither a triple nor a comment among triples. `graph` is the merged one.
    #[cfg(feature = "merge")]
    fn merge_frame(&self, files: Three<&File<'_>>, graph: &Graph) -> MergedEdits;

    /// A comment of any notation, as one of this.
    #[cfg(feature = "merge")]
    fn comment<'a>(&self, text: &'a str) -> Cow<'a, str>;

    /// Puts a comment, with the white space before it or after it, at this offset or as near as it can stand.
    #[cfg(feature = "merge")]
    fn insert_comment(&self, file: &File<'_>, at: usize, parts: [&str; 3]) -> Edit;
}
