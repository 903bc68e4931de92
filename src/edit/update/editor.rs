//! From the plan and the fragments to edits of the text.

use foldhash::HashMap;

use super::children::{Entry, Parent};
use super::fragments::Fragments;
use super::plan::{Addition, Change, Fate, Form, Plan, Spot};
use super::roots::NewRoot;
use super::speller::escaped_value;
use super::tags::added_attributes;
use super::writer::{Site, Writer};
use crate::edit::file::File;
use crate::edit::layout::margin;
use crate::edit::learn::Opening;
use crate::graph::{Graph, TermId};
use crate::source::{Edit, ItemId, Kind, tag};
use crate::util::IndexMap;

pub(super) struct Editor<'a> {
    pub file: &'a File<'a>,
    pub new: &'a Graph,
    pub plan: &'a Plan<'a>,
    pub writer: Writer<'a>,
    pub edits: Vec<Edit>,
    /// The new names of elements.
    pub names: HashMap<ItemId, String>,
    /// The new attributes and the new children of elements.
    attributes: IndexMap<ItemId, Vec<String>>,
    pub entries: IndexMap<ItemId, Vec<Entry>>,
    separators: HashMap<ItemId, String>,
    /// Whether any new literal has a line break.
    pub has_new_lines_in_a_value: bool,
}

/// A comment that repeats an IRI, if a comment can hold it.
pub(super) fn title(iri: &str) -> Option<String> {
    (!iri.contains("--") && !iri.is_empty()).then(|| format!("<!-- {iri} -->"))
}

impl<'a> Editor<'a> {
    pub fn new(file: &'a File<'a>, new: &'a Graph, plan: &'a Plan<'a>, writer: Writer<'a>) -> Self {
        let changed = plan.changes.iter().filter_map(|(_, change)| {
            if let Change::Text(literal) = change { Some(new.text(*literal)) } else { None }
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
            entries: IndexMap::default(),
            separators: HashMap::default(),
            has_new_lines_in_a_value,
        }
    }

    pub fn make_changes(&mut self) {
        for &(item, change) in
            self.plan.changes.iter().filter(|&&(item, _)| self.plan.fates[item] != Fate::Cut)
        {
            self.change(item, change);
        }
    }

    /// Gives a label to an anonymous node of the text, which new text refers to.
    pub fn label(&mut self, item: ItemId, node: TermId) {
        let label = self.writer.labels.of_present(node);
        let attribute = self.writer.rdf_attribute(item, "nodeID", &label);
        let name = tag::name(&self.file.text, self.file.tree.items[item].start_tag());
        self.edits.push(Edit::insert(name.end, format!(" {attribute}")));
    }

    pub fn make_additions(&mut self, fragments: &Fragments<'_>) {
        for (number, &Addition { triple: id, spot, form }) in self.plan.additions.iter().enumerate() {
            let (fragment, triple, host) =
                (fragments.addition(number, form), self.new.triples[id], spot.parent);
            let is_free = form == Form::Free && self.file.tree.items[host].kind == Kind::Node;
            if form == Form::Attribute || (is_free && fragment.is_attribute && self.new.is_only_value(id)) {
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
                let site = Site { parent: host, indentation: separator.strip_prefix('\n') };
                let text = self.writer.element(&fragment.steps, site, form == Form::ListItem);
                self.entries.entry(host).or_default().push(Entry { spot, separator, text });
            }
        }
    }

    /// An element with content gains a type as a child, which is one line. Its name would be two.
    fn is_untyped_empty_tag(&self, item: ItemId) -> bool {
        let own = &self.file.tree.items[item];
        own.is_empty_tag() && own.triple.is_none() && !self.names.contains_key(&item)
    }

    pub fn add_root(&mut self, spot: Spot, root: &NewRoot<'_>) {
        let title = self.writer.speller.habits.title_gap(root.class).zip(root.iri.and_then(title));
        let separator =
            self.top_level_separator(spot.parent, Opening::new(root.iri.is_some(), title.is_some()));
        let indentation = separator.rsplit_once('\n').map(|(_, indentation)| indentation);
        let mut text = self.writer.element(root.steps, Site { parent: spot.parent, indentation }, false);
        if let Some((gap, title)) = title {
            text = [&title, gap, &text].concat();
        }
        self.entries.entry(spot.parent).or_default().push(Entry { spot, separator, text });
    }

    /// What parts two children of an element: a line break and their indentation, unless they share a line.
    fn separator(&mut self, parent: ItemId) -> &str {
        let (text, tree, unit) = (&self.file.text, &self.file.tree, self.writer.speller.habits.unit());
        self.separators.entry(parent).or_insert_with(|| {
            let Some(child) = tree.elements(parent).last() else {
                let start = tree.items[parent].span().start;
                let is_on_lines =
                    text.indentation(start).is_some() || text[tree.items[parent].span()].contains('\n');
                return if is_on_lines { ["\n", margin(text, start), unit].concat() } else { String::new() };
            };
            let start = tree.items[child].span().start;
            text.indentation(start)
                .map_or_else(|| text.gap_before(start).to_owned(), |indentation| ["\n", indentation].concat())
        })
    }

    pub fn top_level_separator(&mut self, block: ItemId, opening: Opening) -> String {
        let gap = self.writer.speller.habits.gap(opening).filter(|gap| gap.ends_with('\n'));
        let separator = self.separator(block);
        separator
            .strip_prefix('\n')
            .map_or_else(|| separator.to_owned(), |indentation| [gap.unwrap_or("\n"), indentation].concat())
    }

    /// All edits, in the order of the text.
    pub fn finish(mut self) -> Vec<Edit> {
        let (tree, fates) = (&self.file.tree, &self.plan.fates);
        let losers = (0..fates.len()).filter(|&item| fates[item] != Fate::Kept).map(|item| tree.parent(item));
        let mut parents: Vec<ItemId> =
            losers.filter(|&parent| fates[parent] != Fate::Cut).chain(self.entries.keys().copied()).collect();
        let lifted = self.lifted();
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
        let (separator, entries) =
            (self.separator(item).to_owned(), self.entries.swap_remove(&item).unwrap_or_default());
        let name = self.names.get(&item).map(String::as_str);
        Parent { file: self.file, fates: &self.plan.fates, item, name, separator: &separator }
            .edit(entries, &mut self.edits);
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
        let (name, span) = (self.writer.speller.rdf(block, "RDF"), self.file.tree.items[block].span());
        let start_tag = format!("<{name} {}>\n", self.declarations(block).join(" "));
        (Edit::insert(span.start, start_tag), Edit::insert(span.end, format!("\n</{name}>")))
    }
}
