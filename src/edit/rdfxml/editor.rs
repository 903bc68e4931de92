//! From the plan and the fragments to edits of the text.

use std::ops::Range;

use foldhash::HashMap;

use super::fragments::Fragments;
use super::speller::escaped_value;
use super::styling::Stylist;
use super::writer::FragmentWriter;
use crate::compare::sequences;
use crate::edit::children::{NewChild, Parent};
use crate::edit::comments;
use crate::edit::file::File;
use crate::edit::habits::{Opening, Tally};
use crate::edit::placing::{self, NewRoot};
use crate::edit::plan::{Addition, AdditionForm, Fate, Plan, Restatement, Spot};
use crate::graph::{Graph, TermId};
use crate::model::vocab::rdf;
use crate::rules::Step;
use crate::source::tag::{self, Attribute};
use crate::source::{Edit, ItemId, Kind, Part, margin, outermost};
use crate::util::IndexMap;

pub(super) struct Editor<'a> {
    pub file: &'a File<'a>,
    pub new: &'a Graph,
    pub plan: &'a Plan<'a>,
    pub writer: FragmentWriter<'a>,
    pub edits: Vec<Edit>,
    /// The new names of elements.
    pub names: HashMap<ItemId, String>,
    /// The new attributes and the new children of elements.
    attributes: IndexMap<ItemId, Vec<String>>,
    pub new_children: IndexMap<ItemId, Vec<NewChild>>,
    separators: HashMap<ItemId, String>,
    /// Whether any new literal has a line break.
    pub has_new_lines_in_a_value: bool,
}

impl<'a> Editor<'a> {
    pub fn new(file: &'a File<'a>, new: &'a Graph, plan: &'a Plan<'a>, writer: FragmentWriter<'a>) -> Self {
        let changed = plan.restatements.iter().filter_map(|(_, restatement)| {
            if let Restatement::Text(literal) = restatement { Some(new.text(*literal)) } else { None }
        });
        let fragments = writer.graph;
        let added = fragments
            .triples
            .iter()
            .flat_map(|&triple| fragments.unfold(triple))
            .map(|triple| fragments.text(triple.object));
        let has_new_lines_in_a_value = changed.chain(added).any(|text| text.contains('\n'));
        Self {
            file,
            new,
            plan,
            writer,
            edits: Vec::new(),
            names: HashMap::default(),
            attributes: IndexMap::default(),
            new_children: IndexMap::default(),
            separators: HashMap::default(),
            has_new_lines_in_a_value,
        }
    }

    pub fn restate_all(&mut self) {
        for &(item, restatement) in
            self.plan.restatements.iter().filter(|&&(item, _)| self.plan.fates[item] != Fate::Cut)
        {
            self.restate(item, restatement);
        }
    }

    /// Gives a label to an anonymous node of the text, which new text refers to.
    pub fn label(&mut self, item: ItemId, node: TermId) {
        let label = escaped_value(self.writer.labels.of_present(node), '\'');
        let attribute = self.writer.rdf_attribute(item, "nodeID", &label);
        let name = tag::name(&self.file.text, self.file.tree.items[item].start_tag());
        self.edits.push(Edit::insert(name.end, format!(" {attribute}")));
    }

    pub fn make_additions(&mut self, fragments: &Fragments<'_>, stylist: &mut Stylist<'_>) {
        for (number, &Addition { triple: id, spot, form }) in self.plan.additions.iter().enumerate() {
            let fragment = fragments.addition(number, form);
            let triple = self.new.triples[id];
            let host = spot.parent;
            let is_free = form == AdditionForm::Free && self.file.tree.items[host].kind == Kind::Node;
            if form == AdditionForm::Attribute
                || (is_free && fragment.is_attribute && self.new.is_only_value(id))
            {
                let attribute = self.writer.property_attribute(
                    host,
                    self.new.text(triple.predicate),
                    self.new.terms.get(triple.object),
                );
                self.attributes.entry(host).or_default().push(attribute);
            } else if is_free && fragment.is_name && self.is_untyped_empty_tag(host) {
                self.rename(host, self.new.text(triple.object));
            } else {
                let separator = self.separator(host).to_owned();
                let styled = stylist.addition(&fragment.steps, host, &separator);
                let text = self.writer.element(styled, host, form == AdditionForm::ListItem);
                self.new_children.entry(host).or_default().push(NewChild { spot, separator, text });
            }
        }
    }

    /// An element with content gains a type as a child, which is one line. Its name would be two.
    fn is_untyped_empty_tag(&self, item: ItemId) -> bool {
        let own = &self.file.tree.items[item];
        own.is_empty_tag() && own.triple.is_none() && !self.names.contains_key(&item)
    }

    pub fn add_root(&mut self, spot: Spot, root: &NewRoot<'a>, steps: &[Step], stylist: &mut Stylist<'_>) {
        let speller = &mut self.writer.speller;
        let title =
            speller.habits.top_level.title(root.class).zip(root.iri).and_then(|((title, gap), iri)| {
                Some(title.for_node(iri, &speller.reference(spot.parent, "about", iri, '"'))? + gap)
            });
        let opening = Opening::new(root.iri.is_some(), title.is_some());
        let separator = self.top_level_separator(spot.parent, root.class, opening);
        let text = title.unwrap_or_default()
            + &self.writer.element(stylist.root(steps, &separator), spot.parent, false);
        self.new_children.entry(spot.parent).or_default().push(NewChild { spot, separator, text });
    }

    /// What parts two children of an element: a line break and the indentation that most of them have, unless
    /// they share a line.
    fn separator(&mut self, parent: ItemId) -> &str {
        let File { text, tree, .. } = self.file;
        let unit = self.writer.speller.habits.unit();
        self.separators.entry(parent).or_insert_with(|| {
            let start = tree.items[parent].span().start;
            let separator = |child: ItemId| {
                let start = tree.items[comments::first_before(self.file, child)].span().start;
                text.indentation(start)
                    .map_or(("", text.gap_before(start)), |indentation| ("\n", indentation))
            };
            let separators: Tally<(&str, &str)> = tree.elements(parent).map(separator).collect();
            let Some((commonest, count)) = separators.winner() else {
                let is_on_lines =
                    text.indentation(start).is_some() || text[tree.items[parent].span()].contains('\n');
                return if is_on_lines { ["\n", margin(text, start), unit].concat() } else { String::new() };
            };
            let regular = [text.indentation(start).unwrap_or(""), unit].concat();
            let is_regular =
                tree.elements(parent).filter(|&child| separator(child) == ("\n", &regular)).count() as u64
                    == count;
            if is_regular { ["\n", &regular].concat() } else { [commonest.0, commonest.1].concat() }
        })
    }

    fn top_level_separator(&mut self, block: ItemId, class: Option<&'a str>, opening: Opening) -> String {
        let gap = self.writer.speller.habits.top_level.gap(class, opening).filter(|gap| gap.ends_with('\n'));
        let separator = self.separator(block);
        separator
            .strip_prefix('\n')
            .map_or_else(|| separator.to_owned(), |indentation| [gap.unwrap_or("\n"), indentation].concat())
    }

    /// All edits, in the order of the text.
    pub fn finish(mut self) -> Vec<Edit> {
        let tree = &self.file.tree;
        let fates = &self.plan.fates;
        let losers = (0..fates.len()).filter(|&item| fates[item] != Fate::Kept).map(|item| tree.parent(item));
        let mut parents: Vec<ItemId> = losers
            .filter(|&parent| fates[parent] != Fate::Cut)
            .chain(self.new_children.keys().copied())
            .collect();
        let lifted = self.plan.lifted(tree);
        parents.extend(lifted.iter().map(|&(_, top)| tree.parent(top)));
        parents.sort_unstable();
        parents.dedup();
        let (blocks, parents): (Vec<ItemId>, Vec<ItemId>) =
            parents.into_iter().partition(|&parent| tree.items[parent].kind.is_block());

        // A node element that stood alone gets an `rdf:RDF` around it, when it is no longer the only one.
        let wrapper = blocks
            .iter()
            .find(|&&block| tree.items[block].kind == Kind::Bare)
            .map(|&block| self.wrapper(block));
        self.add_attributes();
        for parent in parents {
            self.edit_children(parent);
        }
        Edit::sort(&mut self.edits);
        for (node, top) in lifted {
            self.lift(node, top);
        }
        let (start_tag, end_tag) = wrapper.unzip();
        self.edits.extend(start_tag);
        for block in blocks {
            self.edit_children(block);
        }
        self.edits.extend(end_tag);
        Edit::sort(&mut self.edits);
        self.edits
    }

    fn edit_children(&mut self, item: ItemId) {
        let separator = self.separator(item).to_owned();
        let new_children = self.new_children.swap_remove(&item).unwrap_or_default();
        if self.file.tree.descendants(item).is_empty() {
            return self.fill(item, &new_children, &separator);
        }
        Parent { file: self.file, fates: &self.plan.fates, item, separator: &separator }
            .edit(new_children, &mut self.edits);
    }

    /// Gives its first children to an element that has none.
    fn fill(&mut self, parent: ItemId, new_children: &[NewChild], separator: &str) {
        let text = &self.file.text;
        let item = &self.file.tree.items[parent];
        let mut content: String =
            new_children.iter().flat_map(|new_child| [&*new_child.separator, &new_child.text]).collect();
        if let Some(line_end) = text[item.content()].find('\n') {
            return self.edits.push(Edit::insert(item.content().start + line_end, content));
        }
        if separator.contains('\n') {
            content.extend(["\n", margin(text, item.span().start)]);
        }
        if item.is_empty_tag() {
            let name =
                self.names.get(&parent).map_or(&text[tag::name(text, item.start_tag())], String::as_str);
            let end = tag::closing_gap(text, item.start_tag()).start..item.span().end;
            self.edits.push(Edit::replace(end, format!(">{content}</{name}>")));
        } else {
            self.edits.push(Edit::replace(item.content(), content));
        }
    }

    /// Only the edits that declare the prefixes which the others need.
    #[cfg(feature = "merge")]
    pub fn finish_declarations(mut self) -> Vec<Edit> {
        self.edits.clear();
        self.attributes.clear();
        self.add_attributes();
        self.edits
    }

    /// Adds the new property attributes, and the new prefixes.
    fn add_attributes(&mut self) {
        for owner in self.writer.speller.declared.keys().copied().collect::<Vec<_>>() {
            if self.file.tree.items[owner].kind != Kind::Bare {
                let declarations = self.declarations(owner);
                self.attributes.entry(owner).or_default().splice(..0, declarations);
            }
        }
        for (item, attributes) in std::mem::take(&mut self.attributes) {
            self.edits.extend(added_attributes(self.file, item, attributes));
        }
    }

    fn declarations(&self, owner: ItemId) -> Vec<String> {
        let speller = &self.writer.speller;
        let prefixes = speller.declared.get(&owner).into_iter().flat_map(|declared| &declared.prefixes);
        let declaration = |(namespace, prefix): (&String, &String)| {
            speller.attribute(&format!("xmlns:{prefix}"), &escaped_value(namespace, speller.habits.quote()))
        };
        let mut declarations: Vec<String> = prefixes.map(declaration).collect();
        declarations.sort();
        declarations
    }

    /// The start tag and the end tag of a new `rdf:RDF`.
    fn wrapper(&mut self, block: ItemId) -> (Edit, Edit) {
        let name = self.writer.speller.rdf(block, "RDF");
        let span = self.file.tree.items[block].span();
        let start_tag = format!("<{name} {}>\n", self.declarations(block).join(" "));
        (Edit::insert(span.start, start_tag), Edit::insert(span.end, format!("\n</{name}>")))
    }
}

/// Changes inside the tags and the text of an element that stays.
impl<'a> Editor<'a> {
    fn restate(&mut self, item: ItemId, restatement: Restatement) {
        match restatement {
            Restatement::Name(name) => {
                self.rename(item, name.map_or(rdf::DESCRIPTION, |name| self.new.text(name)))
            }
            Restatement::Identifier(node) => self.identify(item, self.new.text(node)),
            Restatement::Text(literal) => self.set_text(item, literal),
            Restatement::Attribute(at, value) => {
                let Some(attribute) = self.attribute_at(item, at) else { return };
                let value =
                    self.writer.attribute_value(item, self.new.terms.get(value), self.quote_of(&attribute));
                self.edits.push(Edit::replace(attribute.value_span(), value));
            }
            Restatement::Drop(part) => {
                let attribute = match part {
                    Part::Attribute(at) => self.attribute_at(item, at),
                    Part::Reification => self.file.attribute(item, "ID"),
                    Part::Implied => None,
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

    fn rename(&mut self, item: ItemId, iri: &str) {
        let name = self.writer.speller.element_name(item, iri);
        let own = &self.file.tree.items[item];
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
        if let Some((comment, title)) = comments::title_with_form(file, item) {
            let span = file.tree.items[comment].span();
            self.edits.extend(title.for_node(iri, &written).map(|title| Edit::replace(span, title)));
        }
    }

    fn set_text(&mut self, item: ItemId, literal: TermId) {
        let File { text, tree, .. } = self.file;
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
        if let Some(cdata) = self.writer.speller.cdata(new).filter(|_| is_cdata) {
            return cdata;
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
pub(super) fn added_attributes(file: &File<'_>, item: ItemId, attributes: Vec<String>) -> Vec<Edit> {
    let text = &file.text;
    let span = file.tree.items[item].start_tag();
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
    let same_kind =
        || lines().filter(|own| own.is_declaration() == is_declaration && !own.name.ends_with(":about"));
    let name = new.split('=').next().unwrap_or(new);
    let last = same_kind().next_back()?;
    // The tag's last line holds its end too, so nothing goes after that.
    Some(
        same_kind()
            .find(|own| own.name > name)
            .or_else(|| lines().find(|own| own.name_start() > last.name_start()))
            .unwrap_or(last),
    )
}

/// A nested node that stays moves to the top level, when the element around it goes.
impl Editor<'_> {
    /// Moves a node's text, with the edits in it, to just after the element that it stood in.
    fn lift(&mut self, node: ItemId, top: ItemId) {
        let file = self.file;
        let span = self.file.tree.items[node].span();
        let from = self.edits.partition_point(|edit| edit.range.start <= span.start);
        let inside = &self.edits[from..self.edits.partition_point(|edit| edit.range.start < span.end)];
        let mut text = String::new();
        let mut done = span.start;
        for edit in outermost(inside) {
            text.extend([&file.text[done..edit.range.start], &edit.text]);
            done = edit.range.end;
        }
        text += &file.text[done..span.end];

        let block = file.tree.parent(top);
        let is_named = file.node(node).is_some_and(|node| file.graph.is_iri(node));
        let separator = self.top_level_separator(block, file.class(node), Opening::new(is_named, false));
        if let Some((old, (_, new))) = file.text.indentation(span.start).zip(separator.rsplit_once('\n'))
            && !self.has_lines_in_a_value(node)
        {
            text = text.replace(&["\n", old].concat(), &["\n", new].concat());
        }
        let spot = Spot::after(file, placing::tail(file, top));
        self.new_children.entry(block).or_default().push(NewChild { spot, separator, text });
    }

    /// Whether a line break in a lifted node's text may be more than layout. Then its indentation stays.
    fn has_lines_in_a_value(&self, node: ItemId) -> bool {
        let File { text, tree, .. } = self.file;
        let mut item = node;
        let end = tree.descendants(node).end;
        while item < end {
            let own = &tree.items[item];
            let is_in_content = !own.kind.holds_elements()
                && text[if own.kind.is_element() { own.content() } else { own.span() }].contains('\n');
            let is_in_tag = own.has_extras
                && tag::attributes(text, own.start_tag()).any(|attribute| attribute.value.contains('\n'));
            if is_in_content || is_in_tag {
                return true;
            }
            item = if self.plan.fates[item] == Fate::Cut { own.after as usize } else { item + 1 };
        }
        self.has_new_lines_in_a_value
    }
}
