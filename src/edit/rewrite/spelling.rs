//! How the author spelt the literals, where the graph does not tell.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::edit::file::File;
use crate::graph::{TagId, TermId};
use crate::model::term::{Mark, Written};
use crate::source::{ItemId, Kind, Part, tag};
use crate::xml::chars;

pub(super) fn marks(file: &File<'_>) -> Vec<Mark<TermId>> {
    let mut marks = Vec::new();
    for (item, own) in file.tree.items.iter().enumerate() {
        for extra in file.tree.extras(item) {
            if let Part::Attribute(at) = extra.part {
                marks.extend(entities(
                    file,
                    file.stated(extra.triple).object,
                    attribute_value(file, item, at),
                ));
            }
        }
        match own.kind {
            Kind::Literal => literal(file, item, &mut marks),
            Kind::Markup => marks.extend(markup(file, item)),
            _ => {}
        }
    }
    for mark in &file.graph.marks {
        if let Mark::Unasserted { literal, item, attribute } = *mark {
            let own = &file.tree.items[item];
            let written = match attribute {
                Some(at) => attribute_value(file, item, at),
                None if own.kind == Kind::Markup => continue,
                None => &file.text[own.content()],
            };
            marks.extend(entities(file, literal, written));
        }
    }
    marks
}

/// The value of the item's attribute that begins at this offset. One that the DTD supplies has no text.
fn attribute_value<'a>(file: &'a File<'_>, item: ItemId, at: usize) -> &'a str {
    let start_tag = file.tree.items[item].start_tag();
    if at <= start_tag.start || at >= start_tag.end {
        return "";
    }
    tag::attributes_from(&file.text, at..start_tag.end).next().map_or("", |attribute| attribute.value)
}

fn literal(file: &File<'_>, item: ItemId, marks: &mut Vec<Mark<TermId>>) {
    let Some(triple) = file.triple(item) else { return };
    let written = &file.text[file.tree.items[item].content()];
    marks.extend(entities(file, triple.object, written));
    if written.contains("<![CDATA[") {
        let content = without_comments(file, item);
        if content.contains("<![CDATA[") {
            marks.push(Mark::Written(triple.terms(), Box::new(Written { content, ..Written::default() })));
        }
    }
    if file.graph.tag(triple.object) == Some(TagId::PLAIN) && file.attribute(item, "datatype").is_some() {
        marks.push(Mark::TypedString(triple.terms()));
    }
}

/// The comments among a text become notes.
fn without_comments(file: &File<'_>, item: ItemId) -> String {
    let (tree, mut content) = (&file.tree, String::new());
    let Range { start: mut done, end } = tree.items[item].content();
    for comment in tree.children(item).map(|child| tree.items[child].span()) {
        content += &file.text[done..comment.start];
        done = comment.end;
        // With what follows the comment, a bracket could make `]]>`, which XML forbids in text.
        if content.ends_with(']') {
            content.pop();
            content += "&#93;";
        }
    }
    content + &file.text[done..end]
}

fn markup(file: &File<'_>, item: ItemId) -> Option<Mark<TermId>> {
    let (text, own, triple) = (&file.text, &file.tree.items[item], file.triple(item)?);
    let content = &text[own.content()];
    // An entity can hide names, which the literal itself shows.
    let (literal, mut prefixes) = (file.graph.text(triple.object), BTreeSet::new());
    prefixes.extend([content, literal].into_iter().flat_map(possible_prefixes));
    let binding = |prefix: &str| {
        let namespace = file.tree.namespace(item, prefix).or(prefix.is_empty().then_some(""))?;
        Some((prefix.to_owned(), namespace.to_owned()))
    };
    let language = tag::attributes(text, own.start_tag()).find(|attribute| attribute.name == "xml:lang");
    let written = Written {
        content: content.to_owned(),
        is_markup: true,
        bindings: prefixes.into_iter().filter(|&prefix| prefix != "xml").filter_map(binding).collect(),
        language: language.map(|attribute| attribute.value.replace('"', "&quot;")),
    };
    Some(Mark::Written(triple.terms(), Box::new(written)))
}

/// The prefixes of all names in the markup, and perhaps a few words that only look like one.
fn possible_prefixes(markup: &str) -> impl Iterator<Item = &str> {
    let names = markup.split('<').skip(1).filter(|tag| tag.starts_with(chars::is_name_start));
    let is_bare = |tag: &str| !tag.trim_start_matches(chars::is_name_char).starts_with(':');
    let before_colons = markup.match_indices(':').map(|(colon, _)| &markup[..colon]);
    let prefixes = before_colons.map(|before| &before[before.trim_end_matches(chars::is_name_char).len()..]);
    prefixes.filter(|prefix| !prefix.is_empty()).chain(names.filter(move |tag| is_bare(tag)).map(|_| ""))
}

fn entities(file: &File<'_>, literal: TermId, written: &str) -> Option<Mark<TermId>> {
    let names = tag::references(written).filter(|&name| file.tree.entities.contains_key(name));
    let names: Vec<String> = names.map(str::to_owned).collect();
    (!names.is_empty() && file.graph.is_literal(literal)).then_some(Mark::Entities(literal, names))
}
