//! How the author spelt the literals, where the graph does not tell.

use crate::edit::file::File;
use crate::graph::{TagId, TermId};
use crate::model::term::Mark;
use crate::source::{ItemId, Kind, Part, tag};

pub(super) fn marks(file: &File<'_>) -> Vec<Mark<TermId>> {
    let mut marks = Vec::new();
    for (item, own) in file.tree.items.iter().enumerate() {
        for extra in file.tree.extras(item) {
            if let Part::Attribute(at) = extra.part
                && let Some(attribute) = tag::attributes_from(&file.text, at..own.start_tag().end).next()
            {
                marks.extend(entities(file, file.stated(extra.triple).object, attribute.value));
            }
        }
        if own.kind == Kind::Literal {
            literal(file, item, &mut marks);
        }
    }
    marks
}

fn literal(file: &File<'_>, item: ItemId, marks: &mut Vec<Mark<TermId>>) {
    let Some(triple) = file.triple(item) else { return };
    let written = &file.text[file.tree.items[item].content()];
    marks.extend(entities(file, triple.object, written));
    if file.graph.tag(triple.object) == Some(TagId::PLAIN) && file.attribute(item, "datatype").is_some() {
        marks.push(Mark::TypedString(triple.terms()));
    }
}

fn entities(file: &File<'_>, literal: TermId, written: &str) -> Option<Mark<TermId>> {
    let names = tag::references(written).filter(|&name| file.tree.entities.contains_key(name));
    let names: Vec<String> = names.map(str::to_owned).collect();
    (!names.is_empty() && file.graph.is_literal(literal)).then_some(Mark::Entities(literal, names))
}
