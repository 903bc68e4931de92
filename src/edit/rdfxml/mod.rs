//! What only RDF/XML needs.
//!
//! - [`mod@format`] chooses between the [`layout`] and a [`rewrite`], which keeps the author's [`marks`].
//! - [`learn`] draws a profile and the spelling of new text from a file.
//! - [`render`] turns the plan of an update into edits, after [`blocks`] has made room in a host document.
//! - `frame` merges the text around the RDF.

pub(super) mod blocks;
mod editor;
pub(super) mod format;
mod fragments;
#[cfg(feature = "merge")]
pub(super) mod frame;
mod layout;
pub(super) mod learn;
mod marks;
mod render;
pub(super) mod rewrite;
pub(super) mod speller;
mod styling;
mod writer;

#[cfg(feature = "merge")]
use std::borrow::Cow;
use std::ops::Range;

use super::edits::Edits;
use super::error::FormatError;
use super::file::File;
#[cfg(feature = "merge")]
use super::lines::MergedEdits;
use super::notation::{Formatter, Notation};
use super::task::{Rendering, Task};
#[cfg(feature = "merge")]
use crate::compare::merge::Three;
use crate::diagnostics::{ParseError, Warning};
use crate::graph::Document;
#[cfg(feature = "merge")]
use crate::graph::Graph;
use crate::parse::Parser;
use crate::source::{Doctype, Edit, ItemId, Text, Tree, tag};
use crate::unparser::Report;

#[derive(Debug)]
pub(super) struct RdfXml;

impl Notation for RdfXml {
    fn name(&self) -> &'static str {
        "RDF/XML"
    }

    fn text<'a>(&self, bytes: &'a [u8]) -> Text<'a> {
        Text::new(bytes)
    }

    fn read_graph(
        &self,
        parser: Parser,
        bytes: &[u8],
        into: &mut Document,
    ) -> Result<Vec<Warning>, ParseError> {
        let mut triples = parser.for_slice(bytes);
        triples.read_into(into)?;
        Ok(triples.warnings().to_vec())
    }

    fn read_tree(
        &self,
        parser: Parser,
        text: &Text<'_>,
        into: &mut Document,
    ) -> Result<(Tree, Vec<Warning>), FormatError> {
        Ok(parser.read_tree(text.bytes, into)?)
    }

    fn written_iri<'a>(&self, file: &'a File<'_>, item: ItemId) -> Option<&'a str> {
        Some(file.attribute(item, "about")?.value)
    }

    fn is_numbered_by_place(&self, file: &File<'_>, item: ItemId) -> bool {
        let name = &file.text[tag::name(&file.text, file.tree.items[item].start_tag())];
        name == "li" || name.ends_with(":li")
    }

    fn can_label_in_place(&self) -> bool {
        true
    }

    fn has_any_members(&self) -> bool {
        false
    }

    /// Entities count too, unless other XML than the RDF may use them.
    fn namespaces(&self, file: &File<'_>) -> Vec<Range<usize>> {
        let File { text, tree, .. } = file;
        let owners =
            tree.declarations.iter().filter(|own| !own.namespaces.is_empty()).filter_map(|own| own.owner);
        let mut places = Vec::new();
        for item in owners.map(|owner| &tree.items[owner]) {
            let attributes = tag::attributes(text, item.start_tag());
            places.extend(
                attributes
                    .filter(|own| own.is_declaration() || own.name == "xml:base")
                    .map(|own| own.value_span()),
            );
        }
        if let Some(doctype) = Doctype::find(text).filter(|_| file.graph.origin.wrapper.is_none()) {
            places.extend(doctype.entities.into_iter().map(|entity| entity.value));
        }
        places
    }

    fn render(&self, task: Task<'_>) -> Result<Rendering, FormatError> {
        render::render(task)
    }

    fn format_edits(&self, formatter: Formatter<'_>, input: &[u8]) -> Result<(Edits, Report), FormatError> {
        format::format_edits(formatter.unparser, formatter.parser.clone(), input, formatter.has_threads)
    }

    fn apply_keeping_layout(
        &self,
        file: &File<'_>,
        edits: &[Edit],
        formatter: Formatter<'_>,
    ) -> Result<Vec<u8>, FormatError> {
        format::apply_keeping_layout(file, edits, formatter)
    }

    fn looks_rewritten(&self, file: &File<'_>, formatter: Formatter<'_>) -> bool {
        format::looks_rewritten(file, formatter.unparser, formatter.parser)
    }

    #[cfg(feature = "merge")]
    fn empty_file(&self) -> &'static [u8] {
        br#"<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>"#
    }

    #[cfg(feature = "merge")]
    fn merge_frame(&self, files: Three<&File<'_>>, graph: &Graph) -> MergedEdits {
        frame::merge(files, graph)
    }

    #[cfg(feature = "merge")]
    fn comment<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if text.starts_with('<') {
            return text.into();
        }
        let lines: Vec<&str> = text.lines().map(|line| super::comments::words(line.trim_start())).collect();
        // A comment of XML can hold neither two hyphens in a row nor a control character.
        let words = lines.join("\n").replace("--", "- -").replace("--", "- -");
        format!("<!-- {} -->", words.replace(|c| !crate::xml::chars::is_char(c), " ")).into()
    }

    #[cfg(feature = "merge")]
    fn insert_comment(&self, _: &File<'_>, at: usize, parts: [&str; 3]) -> Edit {
        Edit::insert(at, parts.concat())
    }
}
