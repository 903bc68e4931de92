//! Formatting a file: laying it out, or writing its RDF anew. And keeping it laid out when it is edited.

use std::io::Read;

use super::file::File;
use super::layout::{Layout, Style};
use super::rewrite::{in_place, reformat};
use super::survey::{self, Survey, Top, Verdict};
use super::{Edits, FormatError, apply, rewrite};
use crate::analysis;
use crate::diagnostics::WriteError;
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::{Edit, Piece, outermost};
use crate::unparser::{Report, Structure, Unparser};
use crate::util::threads;

pub(crate) fn format_edits(
    unparser: &Unparser,
    parser: Parser,
    input: &[u8],
    has_threads: bool,
) -> Result<(Edits, Report), FormatError> {
    match unparser.structure {
        Structure::Auto if !unparser.asks_for_a_shape() => {
            rewrite_or_keep(unparser, &in_place(unparser, parser), input, has_threads)
        }
        Structure::Auto | Structure::Rewrite => {
            let (output, report) = reformat(unparser, parser, input)?;
            Ok((Edits::of_rewriting(input, output), report))
        }
        Structure::Keep => {
            let style = Style::of_profile(&unparser.layout_profile());
            lay_out(style, &in_place(unparser, parser), input, has_threads, None)
        }
    }
}

/// A file is laid out while it is surveyed. Only one that may be rewritten gets its graph built.
fn rewrite_or_keep(
    unparser: &Unparser,
    parser: &Parser,
    input: &[u8],
    has_threads: bool,
) -> Result<(Edits, Report), FormatError> {
    let style = Style::of_profile(&unparser.layout_profile());
    let mut survey = Survey::default();
    let (edits, report) = lay_out(style, parser, input, has_threads, Some(&mut survey))?;
    if let Some(Verdict::Keep(name)) = survey.verdict {
        return Ok((edits, Report { profile: Some(name), ..report }));
    }
    drop((edits, survey));

    let file = rewrite::read(parser, input)?;
    let (name, profile) = analysis::recognise(&file.graph);
    if profile.signs.readers_know_rdf && is_mainly_of(&file, &profile) {
        let File { text, tree, graph, warnings, .. } = rewrite::with_marks(file);
        match rewrite::rewrite(&unparser.clone().with_auto_profile(), parser, &text, &tree, graph, &warnings)
        {
            Ok((output, report)) => return Ok((Edits::of_rewriting(input, output), report)),
            Err(FormatError::WouldLose(_) | FormatError::Write(WriteError::Unwritable { .. })) => {}
            Err(error) => return Err(error),
        }
    }
    let (edits, report) = lay_out(style, parser, input, has_threads, None)?;
    Ok((edits, Report { profile: Some(name), ..report }))
}

/// Lays each stretch out while the next is parsed. It stops as soon as the survey has a verdict.
fn lay_out(
    style: Style<'_>,
    parser: &Parser,
    input: &[u8],
    has_threads: bool,
    mut survey: Option<&mut Survey>,
) -> Result<(Edits, Report), FormatError> {
    let mut layout = Layout::new(input, style, Edits::of_layout(input, parser.clone(), has_threads));
    let mut reader = parser.clone().for_slice(input).with_pieces(survey.is_some());
    let mut read = |pieces: &mut Vec<Piece>| {
        let stretch = reader.read_stretch(pieces)?;
        let Some(survey) = &mut survey else { return Ok(!stretch.is_last) };
        survey.add(&stretch)?;
        Ok::<_, FormatError>(survey.verdict.is_none())
    };
    let mut has_more = Ok(true);
    let fill = |pieces: &mut Vec<Piece>| {
        has_more = read(pieces);
        matches!(has_more, Ok(true))
    };
    threads::pipe(has_threads, fill, |pieces| layout.add(pieces));
    has_more?;
    let edits = layout.finish();
    if survey.is_none_or(|survey| survey.verdict != Some(Verdict::MayRewrite)) {
        apply::check_modes(input, &edits)?;
    }
    Ok((edits, Report { warnings: reader.warnings().to_vec(), profile: None }))
}

fn is_mainly_of(file: &File<'_>, profile: &Profile) -> bool {
    let graph = &file.graph;
    let nodes = file.tree.children(0).filter_map(|top| file.node(top));
    let tops: Vec<_> = nodes.map(|node| Top { node, is_named: graph.is_iri(node) }).collect();
    let is_member = |node| graph.types(node).any(|class| survey::is_type_of(profile, graph.text(class)));
    survey::is_mainly_of(&graph.origin, &tops, is_member)
}

/// The bytes of a file after these sorted edits. If it was laid out, it still is.
pub(super) fn apply_keeping_layout(
    file: &File<'_>,
    edits: &[Edit],
    parser: &Parser,
    has_threads: bool,
) -> Result<Vec<u8>, FormatError> {
    let edited = apply(&file.text, edits)?;
    let style = Style::shown_by(file);
    // Most edits leave the layout right, and an excerpt shows that without a pass over the whole file.
    let is_right = excerpt(file, edits).is_some_and(|excerpt| is_laid_out(style, parser, &excerpt));
    if is_right || !is_laid_out(style, parser, file.text.bytes) {
        return Ok(edited);
    }
    // If the edited file cannot be read, reading it back will say why.
    let Ok((layout, _)) = lay_out(style, parser, &edited, has_threads, None) else { return Ok(edited) };
    let mut output = Vec::with_capacity(edited.len());
    layout.output(&edited).read_to_end(&mut output).map_err(WriteError::Io)?;
    Ok(output)
}

/// The edited file with only one of each run of top-level elements that no edit touches.
fn excerpt(file: &File<'_>, edits: &[Edit]) -> Option<Vec<u8>> {
    let tops: Vec<_> = file.tree.elements(0).map(|top| file.tree.items[top].span()).collect();
    let (mut shortened, mut done) = (Vec::new(), 0);
    for edit in outermost(edits).cloned().chain([Edit::insert(file.text.len(), "")]) {
        let later = &tops[tops.partition_point(|top| top.start <= done)..];
        if let [first, .., last] = &later[..later.partition_point(|top| top.end < edit.range.start)] {
            shortened.push(Edit::delete(first.start..last.start));
        }
        done = edit.range.end;
        shortened.push(edit);
    }
    file.text.apply(&shortened).ok()
}

/// It reads only as far as the first difference.
fn is_laid_out(style: Style<'_>, parser: &Parser, input: &[u8]) -> bool {
    let mut layout = Layout::new(input, style, Edits::of_layout(input, parser.clone(), false));
    let mut reader = parser.clone().for_slice(input).with_pieces(false);
    while !layout.has_edits() {
        let mut pieces = Vec::new();
        let Ok(stretch) = reader.read_stretch(&mut pieces) else { return false };
        layout.add(&pieces);
        if stretch.is_last {
            return layout.finish().is_empty();
        }
    }
    false
}
