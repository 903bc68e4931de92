//! Merges what stands around the RDF: the DOCTYPE, a licence, a wrapper, and the attributes of `rdf:RDF`.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::lines::{self, Chunk};
use super::outcome::{Outcome, collapsed, is_signature};
use super::sides::{Side, Three};
use crate::edit::file::File;
use crate::edit::update::added_attributes;
use crate::source::tag::{self, Attribute};
use crate::source::{Doctype, Edit, Entity, ItemId, Kind};

/// The edit that brings their changes into our DOCTYPE. Where both add declarations, it has all of them.
pub(super) fn doctype(files: Three<&File<'_>>) -> Option<Edit> {
    let texts = files.map(|file| &file.text[doctype_span(file)]);
    let lines = texts.map(lines::of_text);
    let mut merged = String::new();
    for chunk in lines::merge(lines.as_ref().map(Vec::as_slice)) {
        match chunk {
            Chunk::Agreed(lines) => merged.extend(lines.iter().copied()),
            Chunk::Rival(Three { base, ours, theirs }) => {
                let known: HashSet<&str> = base.iter().chain(ours).map(|line| line.trim()).collect();
                merged.extend(
                    ours.iter().chain(theirs.iter().filter(|line| !known.contains(line.trim()))).copied(),
                );
            }
        }
    }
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

/// All else. The files have equally many blocks of RDF.
pub(super) fn merge(files: Three<&File<'_>>) -> Outcome {
    let mut outcome = Outcome::default();
    let stretches = files.map(stretches);
    for ((base, ours), theirs) in stretches.base.into_iter().zip(stretches.ours).zip(stretches.theirs) {
        let texts = Three {
            base: &files.base.text[base],
            ours: &files.ours.text[ours.clone()],
            theirs: &files.theirs.text[theirs],
        };
        let [with_ours, with_theirs] = merged_text(texts);
        if with_ours != texts.ours {
            outcome.settled.push(Edit::replace(ours.clone(), &with_ours));
        }
        if with_theirs != with_ours {
            outcome.conflict(Edit::replace(ours, with_theirs), "both sides change the text outside the RDF");
        }
    }
    let blocks = files.map(|file| file.tree.blocks());
    for ((base, ours), theirs) in blocks.base.zip(blocks.ours).zip(blocks.theirs) {
        root_attributes(files, Three { base, ours, theirs }, &mut outcome);
    }
    outcome
}

/// The merge of a text's lines, with our side of the conflicts and with theirs. A change of white space
/// gives way to any other.
pub(super) fn merged_text(texts: Three<&str>) -> [String; 2] {
    let winner = |texts: Three<&str>| {
        let are_signatures = is_signature(texts.ours) && is_signature(texts.theirs);
        texts.winner().or_else(|| texts.map(collapsed).winner()).or(are_signatures.then_some(Side::Ours))
    };
    if let Some(side) = winner(texts) {
        return [texts[side]; 2].map(str::to_owned);
    }
    let lines = texts.map(lines::of_text);
    let chunks = lines::merge(lines.as_ref().map(Vec::as_slice));
    Side::BOTH.map(|side| {
        let text = |chunk: &Chunk<'_, &str>| match chunk {
            Chunk::Agreed(lines) => lines.concat(),
            Chunk::Rival(lines) => {
                let texts = lines.map(<[&str]>::concat);
                texts[winner(texts.as_ref().map(String::as_str)).unwrap_or(side)].clone()
            }
        };
        chunks.iter().map(text).collect()
    })
}

/// If there is none, it is the empty place after the XML declaration.
fn doctype_span(file: &File<'_>) -> Range<usize> {
    let start = after_declaration(&file.text);
    Doctype::find(&file.text).map_or(start..start, |doctype| doctype.span)
}

/// Our declaration stays, because it names the encoding of our bytes.
fn after_declaration(text: &str) -> usize {
    let has_declaration =
        text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(char::is_whitespace));
    text.find("?>").filter(|_| has_declaration).map_or(0, |at| at + "?>".len())
}

/// The text before the DOCTYPE, and that before, between and after the blocks of RDF.
fn stretches(file: &File<'_>) -> Vec<Range<usize>> {
    let (mut stretches, mut start) = (Vec::new(), after_declaration(&file.text));
    let blocks = file.tree.blocks().map(|block| file.tree.items[block].span());
    for span in [doctype_span(file)].into_iter().chain(blocks) {
        stretches.push(start..span.start.max(start));
        start = span.end.max(start);
    }
    stretches.push(start..file.text.len());
    stretches
}

/// Their new prefixes, and their changes to the other attributes. An `xml:lang` would change the meaning of
/// our text, so that is left to the merge of the graphs.
fn root_attributes(files: Three<&File<'_>>, blocks: Three<ItemId>, outcome: &mut Outcome) {
    let (Some(base), Some(ours), Some(theirs)) = (
        attributes(files.base, blocks.base),
        attributes(files.ours, blocks.ours),
        attributes(files.theirs, blocks.theirs),
    ) else {
        return;
    };
    let [base, ours]: [HashMap<&str, Attribute<'_>>; 2] =
        [base, ours].map(|attributes| attributes.into_iter().map(|own| (own.name, own)).collect());
    // A namespace that has moved is new to the file, and the old one is gone. Else only prefixes are swapped.
    let old_values: HashSet<&str> = base.values().map(|own| own.value).collect();
    let new_values: HashSet<&str> = theirs.iter().map(|own| own.value).collect();
    let is_move = |new: &Attribute<'_>| {
        !old_values.contains(new.value)
            && base.get(new.name).is_some_and(|old| !new_values.contains(old.value))
    };
    let mut added = Vec::new();
    for attribute in theirs.iter().filter(|own| own.name != "xml:lang") {
        let [in_base, in_ours] = [&base, &ours].map(|attributes| attributes.get(attribute.name));
        let values = Three { base: in_base, ours: in_ours, theirs: Some(attribute) }
            .map(|own| own.map(|own| own.value));
        let written = &files.theirs.text[attribute.name_start()..attribute.end()];
        match (values.winner(), in_ours.map(|own| Edit::replace(own.name_start()..own.end(), written))) {
            (Some(Side::Ours), _) => {}
            (_, None) => added.push(written.to_owned()),
            (winner, _) if attribute.is_declaration() && (winner.is_none() || !is_move(attribute)) => {}
            (Some(Side::Theirs), Some(edit)) => outcome.settled.push(edit),
            (None, Some(edit)) => {
                outcome.conflict(edit, format!("both sides change {} on rdf:RDF", attribute.name))
            }
        }
    }
    outcome.settled.extend(added_attributes(files.ours, blocks.ours, added));
}

fn attributes<'a>(file: &'a File<'_>, block: ItemId) -> Option<Vec<Attribute<'a>>> {
    let item = &file.tree.items[block];
    (item.kind == Kind::Rdf).then(|| tag::attributes(&file.text, item.start_tag()).collect())
}
