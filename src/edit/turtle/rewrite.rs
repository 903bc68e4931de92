//! Writes a file anew, as a conversion would, and brings its comments along.

use super::format::lay_out;
use super::habits::is_n_triples;
use super::{Turtle, turtle_parser};
use crate::compare::are_isomorphic;
use crate::diagnostics::ProblemKind;
use crate::edit::edits::apply;
use crate::edit::error::{FormatError, loss};
use crate::edit::file::File;
use crate::edit::merge::comments::carry;
use crate::formats::{OutputFormat, write_document_as};
use crate::graph::Document;
use crate::model::iri;
use crate::parse::Parser;
use crate::source::{Edit, Kind};
use crate::turtle::read::{Kind as TokenKind, Lexer};
use crate::unparser::{Report, Unparser};

const ANY_BASE: &str = "https://base.invalid/a/b/c/d/file";

pub(super) fn rewrite(
    unparser: &Unparser,
    parser: Parser,
    input: &[u8],
) -> Result<(Vec<u8>, Report), FormatError> {
    /// A comment may belong to another item at its new place, and a prefix that goes may make room for another.
    const MOST_PASSES: usize = 4;
    let parser = parser.with_unchecked_base("");
    let mut unparser = unparser.clone();
    unparser.base = None;
    let old = read(&parser, input)?;
    let (mut output, mut report) = rewrite_once(&unparser, &parser, &old)?;
    let is_changed = output != input;
    for _ in (1..MOST_PASSES).take_while(|_| is_changed) {
        let again = rewrite_once(&unparser, &parser, &read(&parser, &output)?)?.0;
        if std::mem::replace(&mut output, again) == output {
            break;
        }
    }

    let new = read(&parser, &output)?;
    if are_isomorphic(&old.graph, &new.graph) == Some(false) {
        return Err(loss(ProblemKind::Respelt, "it has a term that would be spelt in another way"));
    }
    // A name in a relative namespace is joined after that is resolved, and a relative reference before.
    if old.tree.directives.iter().any(|directive| !iri::is_absolute(&directive.iri)) {
        let [old, new] =
            [input, &output].map(|bytes| read(&parser.clone().with_unchecked_base(ANY_BASE), bytes));
        if are_isomorphic(&old?.graph, &new?.graph) == Some(false) {
            return Err(loss(
                ProblemKind::MissingBase,
                "a name in a relative namespace would mean something else",
            ));
        }
    }
    if comments_of(&new.text) != comments_of(&old.text) {
        return Err(loss(ProblemKind::Grammar, "a comment has no place in the new text"));
    }
    report.warnings.extend(old.warnings.iter().cloned());
    Ok((output, report))
}

fn read<'a>(parser: &Parser, bytes: &'a [u8]) -> Result<File<'a>, FormatError> {
    File::read(&Turtle { is_named_n_triples: false }, parser.clone(), bytes, false, |_, _| ())
}

fn rewrite_once(
    unparser: &Unparser,
    parser: &Parser,
    old: &File<'_>,
) -> Result<(Vec<u8>, Report), FormatError> {
    let mut document = Document::new();
    turtle_parser(parser.clone()).for_slice(old.text.bytes).read_into(&mut document)?;
    let format = if is_n_triples(old) == Some(true) { OutputFormat::NTriples } else { OutputFormat::Turtle };
    let mut output = Vec::new();
    let report = write_document_as(unparser, format, document, &mut output)?;
    if old.tree.items.iter().any(|item| item.kind == Kind::Comment) {
        let plain = read(parser, &output)?;
        let mut edits = carry(old, &plain);
        Edit::sort(&mut edits);
        let commented = apply(&plain.text, &edits)?;
        output = lay_out(&commented, &unparser.layout_profile()).output_bytes(&commented)?;
    }
    let text = for_line_ends(&String::from_utf8_lossy(&output), old.text.line_end.unwrap_or("\n"));
    Ok((apply(&old.text, &[Edit::replace(0..old.text.len(), text)])?, report))
}

/// Respells the long strings, so that they keep their values when each line break becomes this line end.
fn for_line_ends(text: &str, line_end: &str) -> String {
    let (mut out, mut done) = (String::new(), 0);
    let strings = Lexer::new(text, 0).filter(|token| token.kind == TokenKind::LongString);
    for token in strings.take_while(|_| line_end != "\n") {
        out += &text[done..token.start];
        for line in text[token.span()].split_inclusive('\n') {
            let is_escape =
                |before: &&str| (before.len() - before.trim_end_matches('\\').len()).is_multiple_of(2);
            match line.strip_suffix("\\r\n").filter(is_escape).filter(|_| line_end == "\r\n") {
                Some(before) => out.extend([before, "\n"]),
                None => out += &line.replace('\n', "\\n"),
            }
        }
        done = token.end;
    }
    out + &text[done..]
}

/// Each line of comment, in no particular order.
fn comments_of(text: &str) -> Vec<&str> {
    let comments = Lexer::new(text, 0).filter(|token| token.kind == TokenKind::Comment);
    let mut lines: Vec<&str> = comments.map(|token| &text[token.span()]).collect();
    lines.sort_unstable();
    lines
}
