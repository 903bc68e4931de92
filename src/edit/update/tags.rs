//! Changes inside the tags and the text of an element that stays.

use std::ops::Range;

use foldhash::HashMap;

use super::editor::{self, Editor};
use super::plan::Change;
use crate::compare::sequences;
use crate::edit::comments;
use crate::edit::file::File;
use crate::graph::TermId;
use crate::model::vocab::rdf;
use crate::source::tag::{self, Attribute};
use crate::source::{Edit, ItemId, Kind, Part};

impl<'a> Editor<'a> {
    pub(super) fn change(&mut self, item: ItemId, change: Change) {
        match change {
            Change::Name(name) => {
                self.rename(item, name.map_or(rdf::DESCRIPTION, |name| self.new.text(name)))
            }
            Change::Identifier(node) => self.identify(item, self.new.text(node)),
            Change::Text(literal) => self.set_text(item, literal),
            Change::Attribute(at, value) => {
                let Some(attribute) = self.attribute_at(item, at) else { return };
                let value =
                    self.writer.attribute_value(item, self.new.terms.get(value), self.quote_of(&attribute));
                self.edits.push(Edit::replace(attribute.value_span(), value));
            }
            Change::Drop(part) => {
                let attribute = match part {
                    Part::Attribute(at) => self.attribute_at(item, at),
                    Part::Reification => self.file.attribute(item, "ID"),
                    Part::Annotation => self
                        .file
                        .attribute(item, "annotation")
                        .or_else(|| self.file.attribute(item, "annotationNodeID")),
                };
                self.edits
                    .extend(attribute.map(|attribute| Edit::delete(attribute.gap.start..attribute.end())));
            }
        }
    }

    /// The tag is read from there on, because it can have very many attributes.
    fn attribute_at(&self, item: ItemId, at: usize) -> Option<Attribute<'a>> {
        let text = &self.file.text;
        tag::attributes_from(text, at - text.gap_before(at).len()..self.file.tree.items[item].start_tag().end)
            .next()
    }

    fn quote_of(&self, attribute: &Attribute<'_>) -> char {
        self.file.text.as_bytes()[attribute.value_start - 1].into()
    }

    pub(super) fn rename(&mut self, item: ItemId, iri: &str) {
        let (name, own) = (self.writer.speller.element_name(item, iri), &self.file.tree.items[item]);
        for span in [own.start_tag(), own.end_tag()].into_iter().filter(|span| !span.is_empty()) {
            self.edits.push(Edit::replace(tag::name(&self.file.text, span), &name));
        }
        self.names.insert(item, name);
    }

    fn identify(&mut self, item: ItemId, iri: &str) {
        let file = self.file;
        let local = if file.tree.items[item].kind == Kind::Node { "about" } else { "resource" };
        let mut written = iri.to_owned();
        if let Some(attribute) = file.attribute(item, local) {
            written = self.writer.speller.reference(item, local, iri, self.quote_of(&attribute));
            self.edits.push(Edit::replace(attribute.value_span(), &written));
        } else if let Some(attribute) = file.attribute(item, "ID") {
            self.edits.push(match self.writer.speller.take_id(item, iri) {
                Some(id) => Edit::replace(attribute.value_span(), id),
                None => Edit::replace(
                    attribute.name_start()..attribute.end(),
                    self.writer.iri_attribute(item, "about", iri),
                ),
            });
        }
        if let Some((title, old)) = comments::title(file, item).zip(file.node(item)) {
            let span = file.tree.items[title].span();
            let is_in_full = file.text[span.clone()].contains(file.graph.text(old));
            self.edits.extend(
                editor::title(if is_in_full { iri } else { &written })
                    .map(|title| Edit::replace(span, title)),
            );
        }
    }

    fn set_text(&mut self, item: ItemId, literal: TermId) {
        let (text, tree) = (&self.file.text, &self.file.tree);
        let own = &tree.items[item];
        let old = self.file.triple(item).map_or("", |triple| self.file.graph.text(triple.object));
        let mut content = self.respelt(&text[own.content()], old, self.new.text(literal));
        content.extend(
            tree.children(item)
                .filter(|&child| tree.items[child].kind == Kind::Comment)
                .map(|comment| &text[tree.items[comment].span()]),
        );
        if own.is_empty_tag() {
            let name = &text[tag::name(text, own.start_tag())];
            let end = tag::closing_gap(text, own.start_tag()).start..own.span().end;
            self.edits.push(Edit::replace(end, format!(">{content}</{name}>")));
        } else {
            self.edits.extend(edits_by_lines(text, own.content(), &content));
        }
    }

    /// The new text, in CDATA if the old was, and with each line that stays spelt as it was.
    fn respelt(&self, written: &str, old: &str, new: &str) -> String {
        let is_cdata =
            written.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) == Some(old);
        if is_cdata
            && !new.contains("]]>")
            && new.chars().all(|c| c != '\r' && self.file.text.encoding.holds(c))
        {
            return format!("<![CDATA[{new}]]>");
        }
        let has_same_lines = !written.contains('<') && written.split('\n').count() == old.split('\n').count();
        let spellings: HashMap<&str, &str> =
            old.split('\n').zip(written.split('\n')).filter(|_| has_same_lines).collect();
        let line = |line: &str| {
            spellings.get(line).map_or_else(|| self.writer.speller.text(line), |&written| written.to_owned())
        };
        new.split('\n').map(line).collect::<Vec<_>>().join("\n")
    }
}

/// Replaces an element's content. A line that stays is left alone, unless a CDATA section or a comment
/// begins or ends in the one text and not in the other.
fn edits_by_lines(text: &str, span: Range<usize>, new: &str) -> Vec<Edit> {
    let old = &text[span.clone()];
    let is_cdata = |content: &str| {
        let inside = content.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
        inside.is_some_and(|inside| !inside.contains("<![CDATA["))
    };
    let is_alike = [old, new].into_iter().all(is_cdata) || !(old.contains('<') || new.contains('<'));
    if !is_alike || !old.contains('\n') {
        return vec![Edit::replace(span, new)];
    }
    let [old, new]: [Vec<&str>; 2] = [old, new].map(|content| content.split_inclusive('\n').collect());
    let mut starts = vec![span.start];
    for line in &old {
        starts.push(starts[starts.len() - 1] + line.len());
    }
    let hunks = sequences::hunks(&old, &new).into_iter();
    hunks
        .map(|hunk| Edit::replace(starts[hunk.old.start]..starts[hunk.old.end], new[hunk.new].concat()))
        .collect()
}

/// Adds attributes to a tag. If it has one attribute a line, each gets a line among those of its
/// kind, and none of the old lines changes.
pub(in crate::edit) fn added_attributes(file: &File<'_>, item: ItemId, attributes: Vec<String>) -> Vec<Edit> {
    let (text, span) = (&file.text, file.tree.items[item].start_tag());
    let old: Vec<Attribute<'_>> = tag::attributes(text, span.clone()).collect();
    let mut edits = Vec::new();
    for attribute in attributes {
        let is_declaration = attribute.starts_with("xmlns:");
        let (at, gap) = match line_for(text, &old, &attribute, is_declaration) {
            Some(next) => (next.gap.start, &text[next.gap.clone()]),
            None => match old.last() {
                Some(last) => (
                    last.end(),
                    Some(&text[last.gap.clone()]).filter(|gap| gap.contains('\n')).unwrap_or(" "),
                ),
                None => (tag::name(text, span.clone()).end, " "),
            },
        };
        edits.push(Edit::insert(at, [gap, &attribute].concat()));
    }
    edits
}

/// The attribute, on a line of its own, before which a new one goes.
fn line_for<'t, 'a>(
    text: &str,
    old: &'t [Attribute<'a>],
    new: &str,
    is_declaration: bool,
) -> Option<&'t Attribute<'a>> {
    /// The search for its sorted place ends here, to stay linear.
    const MOST: usize = 1024;
    let lines = || old.iter().take(MOST).filter(|own| text[own.gap.clone()].contains('\n'));
    let kin =
        || lines().filter(|own| own.is_declaration() == is_declaration && !own.name.ends_with(":about"));
    let name = new.split('=').next().unwrap_or(new);
    let last = kin().next_back()?;
    // The tag's last line holds its end too, so nothing goes after that.
    Some(
        kin()
            .find(|own| own.name > name)
            .or_else(|| lines().find(|own| own.name_start() > last.name_start()))
            .unwrap_or(last),
    )
}
