//! Merges what stands around the RDF: the DOCTYPE, a licence, a wrapper, and the attributes of `rdf:RDF`.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use quick_xml::events::Event;

use super::RdfXml;
use super::editor::added_attributes;
use crate::compare::merge::{Three, Version};
use crate::edit::file::File;
use crate::edit::lines::{MergedEdits, by_lines, collapsed, merged_text};
use crate::edit::notation::Notation;
use crate::graph::Graph;
use crate::model::iri;
use crate::model::vocab::rdf;
use crate::source::tag::{self, Attribute};
use crate::source::{Doctype, Edit, Entity, ItemId, Kind};
use crate::xml;

/// Only then is there a frame to merge.
pub(crate) fn are_rdfxml(files: Three<&File<'_>>) -> bool {
    files.into_array().iter().all(|file| file.notation.name() == RdfXml.name())
}

/// The edit that brings their changes into our DOCTYPE. Where both add declarations, it has all of them.
fn doctype(files: Three<&File<'_>>) -> Option<Edit> {
    let texts = files.map(|file| &file.text[doctype_span(file)]);
    let mut merged = by_lines(texts, |Three { base, ours, theirs }| {
        let known: HashSet<&str> = base.iter().chain(ours).map(|line| line.trim()).collect();
        ours.iter().chain(theirs.iter().filter(|line| !known.contains(line.trim()))).copied().collect()
    });
    keep_used_entities(files.ours, &mut merged);
    (merged != texts.ours).then(|| Edit::replace(doctype_span(files.ours), merged))
}

/// Our text may need an entity that they have dropped.
fn keep_used_entities(ours: &File<'_>, merged: &mut String) {
    let Some(own) = Doctype::find(&ours.text) else { return };
    let Some(doctype) = Doctype::find(merged) else {
        if !ours.tree.entities.is_empty() {
            ours.text[own.span].clone_into(merged);
        }
        return;
    };
    let names: HashSet<&str> = doctype.entities.iter().map(|entity| entity.name).collect();
    let is_missed =
        |entity: &&Entity<'_>| ours.tree.entities.contains_key(entity.name) && !names.contains(entity.name);
    let with_gap =
        |span: &Range<usize>| &ours.text[span.start - ours.text.gap_before(span.start).len()..span.end];
    let missed: String = own.entities.iter().filter(is_missed).map(|entity| with_gap(&entity.span)).collect();
    let end = merged[..merged.rfind(']').unwrap_or(0)].trim_end().len();
    merged.insert_str(end, &missed);
}

/// Whether two files have the same text around their RDF.
pub(crate) fn is_same(a: &File<'_>, b: &File<'_>) -> bool {
    let words = |file: &File<'_>| {
        stretches(file).into_iter().map(|span| collapsed(&file.text[span])).collect::<Vec<_>>()
    };
    words(a) == words(b)
}

/// Whether the files have the same blocks of RDF in the same order, so that the texts around those can be
/// compared. Of several blocks, each is known by its first subject.
pub(crate) fn is_comparable(files: Three<&File<'_>>) -> bool {
    if files.into_array().iter().all(|file| file.tree.blocks().count() == 1) {
        return true;
    }
    let subjects =
        files.map(|file| file.tree.blocks().map(|block| first_subject(file, block)).collect::<Vec<_>>());
    subjects.ours == subjects.base && subjects.theirs == subjects.base
}

fn first_subject<'a>(file: &'a File<'_>, block: ItemId) -> Option<&'a str> {
    let (items, end) = (&file.tree.items, file.tree.items[block].span().end);
    let mut inside = (block..items.len()).take_while(|&item| items[item].span().start < end);
    let node = file.node(inside.find(|&item| items[item].kind == Kind::Node)?)?;
    file.graph.is_iri(node).then(|| file.graph.text(node))
}

/// `graph` is the merged one.
pub(crate) fn merge(files: Three<&File<'_>>, graph: &Graph) -> MergedEdits {
    let mut merged_edits = MergedEdits::default();
    if !are_rdfxml(files) {
        return merged_edits;
    }
    if !is_comparable(files) {
        merged_edits.settle_doctype(doctype(files));
        return merged_edits;
    }
    let stretches = files.map(stretches);
    let texts: Vec<Three<&str>> = (0..stretches.ours.len())
        .map(|number| Three::from_fn(|version| &files[version].text[stretches[version][number].clone()]))
        .collect();
    let mut merged: Vec<Three<String>> = texts.iter().copied().map(merged_text).collect();
    // A conflict may have a wrapper's start tag, whose end tag the other side has changed undisturbed.
    let is_torn = |version: Version| {
        are_tags_paired(texts.iter().map(|own| own[version]))
            && !are_tags_paired(merged.iter().map(|own| own[version].as_str()))
    };
    if merged.iter().any(|own| own.ours != own.theirs) && Version::ALL.into_iter().any(is_torn) {
        merged = texts.iter().map(|own| own.map(str::to_owned)).collect();
    }
    for (number, ((span, texts), merged)) in stretches.ours.iter().zip(texts).zip(merged).enumerate() {
        // Where our prolog is empty, only the order of the edits puts each part in its place.
        if number == STRETCHES_BEFORE_DOCTYPE {
            merged_edits.settle_doctype(doctype(files));
        }
        let edit = |text: &str| Edit::replace(span.clone(), text);
        if merged.ours != texts.ours {
            merged_edits.settled.push(edit(&merged.ours));
        }
        if merged.theirs != merged.ours {
            merged_edits.conflict(
                edit(&merged.base),
                edit(&merged.theirs),
                "both sides change the text outside the RDF",
            );
        }
    }
    let mut iris: Vec<&str> = graph.iris().map(|node| graph.text(node)).collect();
    iris.sort_unstable();
    let blocks = files.map(|file| file.tree.blocks());
    for ((base, ours), theirs) in blocks.base.zip(blocks.ours).zip(blocks.theirs) {
        root_attributes(files, Three { base, ours, theirs }, &iris, &mut merged_edits);
    }
    merged_edits
}

fn are_tags_paired<'a>(stretches: impl Iterator<Item = &'a str>) -> bool {
    let text: String = stretches.collect();
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(&text), 0_isize);
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth -= 1,
            Ok(Event::Eof) => return depth == 0,
            Ok(_) => {}
            Err(_) => return false,
        }
    }
}

/// If there is none, it is the empty place after the XML declaration.
fn doctype_span(file: &File<'_>) -> Range<usize> {
    let start = declaration_span(&file.text).map_or(0, |span| span.end);
    Doctype::find(&file.text).map_or(start..start, |doctype| doctype.span)
}

/// Our declaration stays, because it names the encoding of our bytes.
fn declaration_span(text: &str) -> Option<Range<usize>> {
    let start = xml::declaration_start(text)?;
    Some(start..start + text[start..].find("?>")? + "?>".len())
}

const STRETCHES_BEFORE_DOCTYPE: usize = 2;

/// The text before the declaration and the DOCTYPE, and that before, between and after the blocks of RDF.
fn stretches(file: &File<'_>) -> Vec<Range<usize>> {
    let (mut stretches, mut start) = (Vec::new(), 0);
    let blocks = file.tree.blocks().map(|block| file.tree.items[block].span());
    for span in [declaration_span(&file.text).unwrap_or(0..0), doctype_span(file)].into_iter().chain(blocks) {
        stretches.push(start..span.start.max(start));
        start = span.end.max(start);
    }
    stretches.push(start..file.text.len());
    stretches
}

/// Their new prefixes, and their changes to the other attributes. What would change the meaning of our
/// text is left to the merge of the graphs, whose sorted `iris` these are.
fn root_attributes(
    files: Three<&File<'_>>,
    blocks: Three<ItemId>,
    iris: &[&str],
    merged_edits: &mut MergedEdits,
) {
    let Some(all) = Three::from_fn(|version| attributes(files[version], blocks[version])).all() else {
        return;
    };
    let by_name: Three<HashMap<&str, &Attribute<'_>>> =
        all.as_ref().map(|attributes| attributes.iter().map(|own| (own.name, own)).collect());
    let has_iri_under = |beginning: &str| {
        iris.get(iris.partition_point(|&iri| iri < beginning)).is_some_and(|iri| iri.starts_with(beginning))
    };
    let tree = &files.ours.tree;
    let is_meaning_used = |attribute: &Attribute<'_>| match attribute.parts() {
        ("xml", "lang") => true,
        ("xml", "base") => match &*tree.environment(blocks.ours).base {
            "" => iris.iter().any(|name| !iri::is_absolute(name)),
            base => has_iri_under(iri::folder(base)),
        },
        ("xmlns", prefix) => tree.namespace(blocks.ours, prefix).is_some_and(has_iri_under),
        ("", "xmlns") => tree.namespace(blocks.ours, "").is_some_and(has_iri_under),
        _ => false,
    };
    let mut added = Vec::new();
    for attribute in &all.theirs {
        let found = by_name.as_ref().map(|attributes| attributes.get(attribute.name));
        let winner = found.map(|own| own.map(|own| own.value)).winner();
        if winner == Some(Version::Ours) || is_meaning_used(attribute) {
            continue;
        }
        let written = |version: Version| {
            found[version].map_or("", |own| &files[version].text[own.name_start()..own.end()])
        };
        let Some(ours) = found.ours else {
            added.push(written(Version::Theirs).to_owned());
            continue;
        };
        let edit = |version: Version| Edit::replace(ours.name_start()..ours.end(), written(version));
        let (prefix, local) = attribute.parts();
        if local == "version" && tree.namespace(blocks.ours, prefix) == Some(rdf::NS) {
            // Our text may need all that its version allows, and no version allows more than this one.
            merged_edits.settled.extend((attribute.value == "1.2").then(|| edit(Version::Theirs)));
        } else if winner.is_some() {
            merged_edits.settled.push(edit(Version::Theirs));
        } else if !attribute.is_declaration() && attribute.name != "xml:base" {
            let message = format!("both sides change {} on rdf:RDF", attribute.name);
            merged_edits.conflict(edit(Version::Base), edit(Version::Theirs), message);
        }
    }
    merged_edits.settled.extend(added_attributes(files.ours, blocks.ours, added));
}

fn attributes<'a>(file: &'a File<'_>, block: ItemId) -> Option<Vec<Attribute<'a>>> {
    let item = &file.tree.items[block];
    (item.kind == Kind::Rdf).then(|| tag::attributes(&file.text, item.start_tag()).collect())
}
