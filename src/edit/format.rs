//! Formatting a file: laying it out, or writing its RDF anew.

use super::file::File;
use super::layout::Layout;
use super::rewrite::{in_place, reformat};
use super::survey::{self, Survey, Top, Verdict};
use super::{Edits, FormatError, apply, rewrite};
use crate::analysis;
use crate::diagnostics::WriteError;
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::Piece;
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
        Structure::Keep => lay_out(unparser, &in_place(unparser, parser), input, has_threads, None),
    }
}

/// A file is laid out while it is surveyed. Only one that may be rewritten gets its graph built.
fn rewrite_or_keep(
    unparser: &Unparser,
    parser: &Parser,
    input: &[u8],
    has_threads: bool,
) -> Result<(Edits, Report), FormatError> {
    let mut survey = Survey::default();
    let (edits, report) = lay_out(unparser, parser, input, has_threads, Some(&mut survey))?;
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
    let (edits, report) = lay_out(unparser, parser, input, has_threads, None)?;
    Ok((edits, Report { profile: Some(name), ..report }))
}

/// Lays each stretch out while the next is parsed. It stops as soon as the survey has a verdict.
fn lay_out(
    unparser: &Unparser,
    parser: &Parser,
    input: &[u8],
    has_threads: bool,
    mut survey: Option<&mut Survey>,
) -> Result<(Edits, Report), FormatError> {
    let profile = unparser.layout_profile();
    let mut layout = Layout::new(input, &profile, Edits::of_layout(input, parser.clone(), has_threads));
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
