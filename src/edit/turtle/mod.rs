//! What only Turtle and N-Triples need.
//!
//! - [`mod@format`] gives a file its [`layout`], or has it [rewritten](rewrite).
//! - [`render`] turns the plan of an update into edits. The [`editor`] mends the [`lists`] that change, and the
//!   [`writer`] and the [`speller`] make new text in the file's [`habits`], with [`directives`] for new prefixes.
//! - [`frame`] merges the prefixes.

mod directives;
mod editor;
pub(super) mod format;
mod frame;
mod habits;
mod layout;
mod lists;
mod render;
mod rewrite;
mod speller;
mod writer;

use std::borrow::Cow;
use std::ops::Range;

use super::comments;
use super::edits::Edits;
use super::error::{FormatError, loss};
use super::file::File;
use super::lines::MergedEdits;
use super::notation::{Formatter, Notation};
use super::task::{Rendering, Task};
use crate::compare::merge::Three;
use crate::diagnostics::{ParseError, ProblemKind, Warning};
use crate::graph::Document;
use crate::graph::Graph;
use crate::parse::Parser;
use crate::source::feed::evident_encoding;
use crate::source::{Edit, ItemId, Kind, Text, Tree};
use crate::turtle::read::{Kind as TokenKind, Lexer, Settings, TurtleParser};
use crate::unparser::{Report, Structure};
use lists::Column;

/// N-Triples is read as Turtle, and stays N-Triples by its habits.
#[derive(Debug)]
pub(super) struct Turtle {
    /// It counts only for a file that has no statement yet.
    pub is_named_n_triples: bool,
}

impl Notation for Turtle {
    fn name(&self) -> &'static str {
        "Turtle"
    }

    fn text<'a>(&self, bytes: &'a [u8]) -> Text<'a> {
        Text::of_turtle(bytes)
    }

    fn read_graph(
        &self,
        parser: Parser,
        bytes: &[u8],
        into: &mut Document,
    ) -> Result<Vec<Warning>, ParseError> {
        let mut triples = turtle_parser(parser).for_slice(bytes);
        triples.read_into(into)?;
        Ok(triples.warnings().to_vec())
    }

    fn read_tree(
        &self,
        parser: Parser,
        text: &Text<'_>,
        into: &mut Document,
    ) -> Result<(Tree, Vec<Warning>), FormatError> {
        require_utf_8(text.bytes)?;
        Ok(turtle_parser(parser).read_tree(text, into)?)
    }

    fn written_iri<'a>(&self, file: &'a File<'_>, item: ItemId) -> Option<&'a str> {
        let own = &file.tree.items[item];
        (own.kind == Kind::Node).then(|| &file.text[own.start_tag()])
    }

    fn is_numbered_by_place(&self, _: &File<'_>, _: ItemId) -> bool {
        false
    }

    fn can_label_in_place(&self) -> bool {
        false
    }

    fn has_any_members(&self) -> bool {
        true
    }

    fn namespaces(&self, file: &File<'_>) -> Vec<Range<usize>> {
        file.tree.directives.iter().map(|directive| file.tree.items[directive.item].content()).collect()
    }

    fn render(&self, task: Task<'_>) -> Result<Rendering, FormatError> {
        render::render(task, self.is_named_n_triples)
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
        format::apply_keeping_layout(file, edits, formatter.unparser)
    }

    fn looks_rewritten(&self, _: &File<'_>, formatter: Formatter<'_>) -> bool {
        formatter.unparser.structure == Structure::Rewrite
    }

    fn empty_file(&self) -> &'static [u8] {
        b""
    }

    fn merge_frame(&self, files: Three<&File<'_>>, _: &Graph) -> MergedEdits {
        MergedEdits { settled: frame::merge(files), ..MergedEdits::default() }
    }

    fn comment<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if text.starts_with('#') {
            return text.into();
        }
        let lines =
            comments::words(text).split('\n').map(|line| format!("# {}", line.trim()).trim_end().to_owned());
        lines.collect::<Vec<_>>().join("\n").into()
    }

    fn insert_comment(&self, file: &File<'_>, at: usize, [before, comment, after]: [&str; 3]) -> Edit {
        /// So far at most does a comment move on to the end of its line.
        const MOST_TOKENS: usize = 64;
        let text = &file.text;
        let line = format!("\n{}", Column::at(text, at).margin);
        if !after.is_empty() {
            let parts = if after.contains('\n') { ["", comment, after] } else { [&line, comment, &line] };
            return Edit::insert(at, parts.concat());
        }
        let (mut end, mut has_comment) = (at, false);
        for token in Lexer::new(text, at).take(MOST_TOKENS).chain([Lexer::new(text, text.len()).token()]) {
            let gap = &text[end..token.start];
            if gap
                .trim_start_matches([' ', '\t'])
                .chars()
                .next()
                .map_or(token.kind == TokenKind::End, |c| c == '\n')
            {
                let is_apart = before.contains('\n') || !(has_comment || comment.contains('\n'));
                return Edit::insert(end, [if is_apart { before } else { &line }, comment].concat());
            }
            (end, has_comment) = (token.end, token.kind == TokenKind::Comment);
        }
        Edit::insert(at, [" ", comment, &line].concat())
    }
}

/// Of `parser`, the base, the limits and strictness apply.
fn turtle_parser(parser: Parser) -> TurtleParser {
    TurtleParser {
        settings: Settings { options: parser.faithful().options, ..Settings::default() },
        has_threads: false,
    }
}

fn require_utf_8(bytes: &[u8]) -> Result<(), FormatError> {
    match evident_encoding(bytes).0 == encoding_rs::UTF_8 {
        true => Ok(()),
        false => Err(loss(ProblemKind::Encoding, "this Turtle is in UTF-16; save it as UTF-8")),
    }
}

fn first_token(text: &str) -> &str {
    Lexer::new(text, 0).next().map_or("", |token| &text[token.span()])
}

fn last_token(text: &str) -> &str {
    Lexer::new(text, 0).last().map_or("", |token| &text[token.span()])
}
