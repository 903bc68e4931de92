//! Writes the RDF of a file anew from its graph. All around it stays as it is, and what the author
//! wrote beside the graph goes from the source tree to the rules as marks.

mod doctype;
mod notes;
mod ontology;
mod redundancy;
mod sections;
mod spelling;

use std::collections::BTreeSet;

use super::file::File;
use super::layout::margin;
use super::{FormatError, apply, loss};
use crate::diagnostics::{ProblemKind, Warning, WriteError, quoted};
use crate::graph::Graph;
use crate::model::Setting;
use crate::model::term::Mark;
use crate::parse::Parser;
use crate::print::Printer;
use crate::source::{Edit, Kind, Text, Tree};
use crate::unparser::{Purpose, Redundancy, Report, Run, Unparser, read_back, run};

pub(crate) fn reformat(
    unparser: &Unparser,
    parser: Parser,
    input: &[u8],
) -> Result<(Vec<u8>, Report), FormatError> {
    let parser = in_place(unparser, parser);
    let File { text, tree, graph, warnings, .. } = with_marks(read(&parser, input)?);
    rewrite(unparser, &parser, &text, &tree, graph, &warnings)
}

pub(super) fn rewrite(
    unparser: &Unparser,
    parser: &Parser,
    text: &Text<'_>,
    tree: &Tree,
    graph: Graph,
    warnings: &[Warning],
) -> Result<(Vec<u8>, Report), FormatError> {
    let may_gain_banner = sections::may_gain_banner(&graph);
    let (bytes, report) = rewrite_once(unparser, parser, text, tree, graph, warnings)?;
    if !may_gain_banner {
        return Ok((bytes, report));
    }
    // The next run would find that banner and change the file again, so this one does it.
    let File { text, tree, graph, .. } = with_marks(read(parser, &bytes)?);
    let (settled, _) = rewrite_once(unparser, parser, &text, &tree, graph, &[])?;
    Ok((settled, report))
}

fn rewrite_once(
    unparser: &Unparser,
    parser: &Parser,
    text: &Text<'_>,
    tree: &Tree,
    mut graph: Graph,
    warnings: &[Warning],
) -> Result<(Vec<u8>, Report), FormatError> {
    check_for_losses(text, tree, warnings)?;
    redundancy::drop_from(&mut graph, &unparser.dropped);
    let span = tree.items[0].span();
    run(unparser, graph, Purpose::Reformat, |Run { analysis, outcome, mut report, .. }| {
        let (graph, mut printed) = (analysis.context.graph, Vec::new());
        let printer = Printer::new(analysis, &outcome.derivation, margin(text, span.start));
        printer.print(false, &mut printed).map_err(WriteError::Io)?;
        let mut printed =
            String::from_utf8(printed).map_err(|error| WriteError::Internal(error.to_string()))?;
        if span.end == text.len() {
            printed.push('\n');
        }
        let mut edits = Vec::new();
        if unparser.dropped.contains(&Redundancy::UnusedEntities) {
            edits = doctype::without_unused_entities(&text[..span.start], [&printed, &text[span.end..]]);
        }
        edits.push(Edit::replace(span, printed));
        let bytes = apply(text, &edits)?;

        let again = match read_back(parser.clone(), &bytes, graph, &outcome.derivation, &mut report) {
            // An attribute default in the DTD can apply to the new text.
            Err(WriteError::Internal(why)) if text.contains("<!ATTLIST") => {
                return Err(loss(ProblemKind::Grammar, format!("with this file's DTD, {why}")));
            }
            again => again?,
        };
        if let Some(what) = first_difference(graph, &again) {
            return Err(loss(ProblemKind::Grammar, format!("{what} would not be kept")));
        }
        if analysis.context.profile.has_qualifiers && qualified_values(graph) != qualified_values(&again) {
            return Err(loss(ProblemKind::Grammar, "the qualifiers of an rdf:resource would not be kept"));
        }
        report.warnings.splice(..0, warnings.iter().cloned());
        Ok((bytes, report))
    })
}

/// The parser for a file that is formatted. Its relative references stay as they are.
pub(super) fn in_place(unparser: &Unparser, parser: Parser) -> Parser {
    parser.faithful().with_unchecked_base("").with_syntax(unparser.syntax())
}

/// Reads a file, whose graph then knows its setting.
pub(super) fn read<'a>(parser: &Parser, input: &'a [u8]) -> Result<File<'a>, FormatError> {
    File::read(parser.clone(), input, false, |document, tree| {
        document.origin.setting = setting(tree, &document.origin.prefixes)
    })
}

pub(super) fn with_marks(mut file: File<'_>) -> File<'_> {
    let marks = [notes::marks(&file), spelling::marks(&file), ontology::marks(&file)];
    file.graph.marks.extend(marks.into_iter().flatten());
    file
}

fn setting(tree: &Tree, prefixes: &[(String, String)]) -> Option<Setting> {
    let outside = &tree.environments[*tree.outsides.first()? as usize];
    let (mut inherited, mut seen) = (Vec::new(), BTreeSet::new());
    for declarations in tree.declarations_in(tree.root(0)) {
        for (prefix, iri) in &declarations.namespaces {
            if seen.insert(prefix) && declarations.owner.is_none() {
                inherited.push((prefix.clone(), iri.clone()));
            }
        }
    }
    Some(Setting {
        prefixes: inherited,
        language: outside.language.to_string(),
        base: outside.base.to_string(),
        attributes: tree.rdf_attributes.clone(),
        declares_by_entity: tree.declares_by_entity,
        kept_prefixes: prefixes.to_vec(),
    })
}

/// Refuses a file that has something which neither the graph nor the marks hold.
fn check_for_losses(text: &Text<'_>, tree: &Tree, warnings: &[Warning]) -> Result<(), FormatError> {
    let is_loss = |warning: &&Warning| {
        matches!(warning.kind(), ProblemKind::IgnoredAttribute | ProblemKind::MissingVersion)
    };
    if let Some(loss) = warnings.iter().find(is_loss) {
        return Err(FormatError::WouldLose(loss.clone()));
    }
    if tree.blocks().count() != 1 {
        return Err(loss(
            ProblemKind::Grammar,
            "the file has several rdf:RDF elements, and they would become one",
        ));
    }
    let span = tree.items[0].span();
    if span.is_empty() {
        return Err(loss(ProblemKind::Entity, "the RDF stands in an entity, which would be expanded"));
    }
    if let Some(entity) = tree.items.iter().find(|item| item.kind == Kind::Entity) {
        let name = quoted(text[entity.span()].trim_matches(['&', ';']));
        return Err(loss(
            ProblemKind::Entity,
            format!("the entity {name} holds markup, and would be expanded"),
        ));
    }
    if text.encoding.disputed_line_end(&text[span]).is_some() {
        let message = "U+0085 or U+2028 stands in the text, and only some readers of XML 1.1 take it for a line end; write it as a line feed or as a reference";
        return Err(loss(ProblemKind::Encoding, message));
    }
    Ok(())
}

fn qualified_values(graph: &Graph) -> usize {
    graph.marks.iter().filter(|mark| matches!(mark, Mark::Qualified(_))).count()
}

/// What the output lacks of all that a reader finds beside the graph.
fn first_difference(before: &Graph, after: &Graph) -> Option<&'static str> {
    fn parse_types(graph: &Graph) -> BTreeSet<&str> {
        let marks = graph.marks.iter();
        marks
            .filter_map(|mark| if let Mark::ParseType(_, name) = mark { Some(name.as_str()) } else { None })
            .collect()
    }
    if parse_types(before) != parse_types(after) {
        Some("an rdf:parseType")
    } else if before.origin.base.is_some() && before.origin.base != after.origin.base {
        Some("the base")
    } else {
        None
    }
}
