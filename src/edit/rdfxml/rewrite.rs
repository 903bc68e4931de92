//! Writes the RDF of a file anew from its graph. All around it stays as it is, and what the author
//! wrote beside the graph goes from the source tree to the rules as marks.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::RdfXml;
use super::marks::{self, with_marks};
use crate::analysis::prefixes;
use crate::diagnostics::{Location, ProblemKind, Warning, WriteError, quoted};
use crate::edit::edits::apply;
use crate::edit::error::{FormatError, loss};
use crate::edit::file::File;
use crate::graph::Graph;
use crate::model::Setting;
use crate::model::term::Mark;
use crate::parse::Parser;
use crate::print::Printer;
use crate::source::{Doctype, Edit, Item, Kind, Text, Tree, margin, tag};
use crate::unparser::{Purpose, Redundancy, Report, Run, Unparser, read_back, run};
use crate::xml::chars;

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
    let may_recast_comment = marks::may_recast_comment(&graph);
    let (bytes, report) = rewrite_once(unparser, parser, text, tree, graph, warnings)?;
    if !may_recast_comment {
        return Ok((bytes, report));
    }
    // The next run would see that comment in its new role and change the file again, so this one does it.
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
    drop_redundancies(&mut graph, &unparser.dropped);
    let span = tree.items[0].span();
    run(unparser, graph, Purpose::Reformat, |Run { analysis, outcome, mut report, .. }| {
        let graph = analysis.context.graph;
        let mut printed = Vec::new();
        let printer = Printer::new(analysis, &outcome.derivation, margin(text, span.start));
        printer.print(false, &mut printed).map_err(WriteError::Io)?;
        let mut printed =
            String::from_utf8(printed).map_err(|error| WriteError::Internal(error.to_string()))?;
        if span.end == text.len() {
            printed.push('\n');
        }
        let mut edits = Vec::new();
        if unparser.dropped.contains(&Redundancy::UnusedEntities) {
            edits = without_unused_entities(&text[..span.start], [&printed, &text[span.end..]]);
        }
        edits.push(Edit::replace(span, printed));
        let bytes = apply(text, &edits)?;
        report.warnings.splice(..0, warnings.iter().cloned());
        if bytes == text.bytes {
            return Ok((bytes, report));
        }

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
        Ok((bytes, report))
    })
}

/// The parser for a file that is formatted. Its relative references stay as they are.
pub(super) fn in_place(unparser: &Unparser, parser: Parser) -> Parser {
    parser.faithful().with_unchecked_base("").with_syntax(unparser.syntax())
}

/// Reads a file, whose graph then knows its setting.
pub(super) fn read<'a>(parser: &Parser, input: &'a [u8]) -> Result<File<'a>, FormatError> {
    File::read(&RdfXml, parser.clone(), input, false, |document, tree| {
        document.origin.setting = setting(tree, &document.origin.prefixes)
    })
}

fn setting(tree: &Tree, prefixes: &[(String, String)]) -> Option<Setting> {
    let outside = &tree.environments[*tree.outsides.first()? as usize];
    let mut inherited = Vec::new();
    let mut seen = BTreeSet::new();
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
    if let Some(item) = tree.items.iter().find(|item| has_language_and_datatype(text, item)) {
        let message = "an xml:lang stands beside an rdf:datatype, where RDF has no place for it";
        let location = Some(Location::of(text, item.span().start));
        return Err(FormatError::WouldLose(Warning {
            location,
            ..Warning::new(ProblemKind::IgnoredAttribute, message)
        }));
    }
    if text.encoding.disputed_line_end(&text[span]).is_some() {
        let message = "U+0085 or U+2028 stands in the text, and only some readers of XML 1.1 take it for a line end; write it as a line feed or as a reference";
        return Err(loss(ProblemKind::Encoding, message));
    }
    Ok(())
}

fn has_language_and_datatype(text: &str, item: &Item) -> bool {
    let attributes = || tag::attributes(text, item.start_tag());
    item.kind == Kind::Literal
        && attributes().any(|own| own.name == "xml:lang" && !own.value.is_empty())
        && attributes().any(|own| own.parts().1 == "datatype")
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

/// Drops from the graph's marks and origin what one saver writes and another does not.
fn drop_redundancies(graph: &mut Graph, dropped: &[Redundancy]) {
    if dropped.contains(&Redundancy::XsdString) {
        graph.marks.retain(|mark| !matches!(mark, Mark::TypedString(_)));
    }
    if dropped.contains(&Redundancy::UnusedPrefixes) {
        drop_unused_prefixes(graph);
    }
}

fn drop_unused_prefixes(graph: &mut Graph) {
    let mut origin = std::mem::take(&mut graph.origin);
    let mut in_markup = HashSet::default();
    for mark in &graph.marks {
        if let Mark::Written(_, written) = mark {
            in_markup.extend(&written.bindings);
        }
    }
    if let Some(setting) = &mut origin.setting {
        let in_attributes: HashSet<&str> =
            setting.attributes.iter().filter_map(|(name, _)| Some(name.split_once(':')?.0)).collect();
        setting
            .kept_prefixes
            .retain(|binding| in_markup.contains(binding) || in_attributes.contains(binding.0.as_str()));

        // The printer leaves out any other prefix that it does not need, but not the default namespace.
        let namespaces = namespaces_of_names(graph);
        let inherits_default =
            setting.prefixes.iter().any(|(prefix, iri)| prefix.is_empty() && !iri.is_empty());
        origin.prefixes.retain(|binding| {
            !binding.0.is_empty()
                || namespaces.contains(binding.1.as_str())
                || in_markup.contains(binding)
                || inherits_default
        });
    }
    graph.origin = origin;
}

/// Each namespace that a property or a type can have.
fn namespaces_of_names(graph: &Graph) -> HashSet<&str> {
    let mut names = HashSet::default();
    for triple in graph.triples.iter().flat_map(|&triple| graph.unfold(triple)) {
        names.insert(triple.predicate);
        if triple.predicate == graph.vocabulary.type_ && graph.is_iri(triple.object) {
            names.insert(triple.object);
        }
    }
    let iris = names.into_iter().map(|name| graph.text(name));
    iris.flat_map(|iri| prefixes::cuts(iri).map(|at| &iri[..at])).collect()
}

/// Takes the entities that nothing uses out of the DOCTYPE.
///
/// The edits are to `before`, which is the text before the RDF. `rest` is all the text that follows.
fn without_unused_entities(before: &str, rest: [&str; 2]) -> Vec<Edit> {
    let Some(doctype) = Doctype::find(before) else { return Vec::new() };
    // A character reference can make the `&` of another reference, and then there is no telling.
    if ["&#38;", "&#x26;"].iter().any(|ampersand| before[doctype.span.clone()].contains(ampersand)) {
        return Vec::new();
    }
    let mut values = HashMap::default();
    let mut texts = rest.to_vec();
    let mut done = 0;
    for entity in &doctype.entities {
        values.entry(entity.name).or_insert(&before[entity.value.clone()]);
        texts.push(&before[done..entity.span.start]);
        done = entity.span.end;
    }
    texts.push(&before[done..]);

    let mut used = HashSet::default();
    while let Some(text) = texts.pop() {
        for name in tag::references(text) {
            if used.insert(name) {
                texts.extend(values.get(name));
            }
        }
    }
    let unused: Vec<_> = doctype.entities.iter().filter(|entity| !used.contains(entity.name)).collect();
    if unused.len() == doctype.entities.len() && !doctype.has_more {
        let next = before.len() - before[doctype.span.end..].trim_start_matches(chars::is_space).len();
        return vec![Edit::delete(doctype.span.start..next)];
    }
    let gap_before = |at: usize| before[..at].trim_end_matches(chars::is_space).len();
    unused.into_iter().map(|entity| Edit::delete(gap_before(entity.span.start)..entity.span.end)).collect()
}
