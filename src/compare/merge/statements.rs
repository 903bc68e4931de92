//! One version's graph as the statements of each subject, with keys that mean the same in every version.
//!
//! A blank node has no name, so it is a value, known by all that hangs below it. That fails for a node
//! that several triples share. If such a node is surely there in all three versions, it becomes a subject
//! like an IRI. If not, it is known by all the nodes that it is connected with, and changes with any of them.

use foldhash::{HashMap, HashSet};

use super::versions::{Three, Version};
use crate::analysis::ListKind;
use crate::compare::Alignment;
use crate::compare::index::GraphIndex;
use crate::compare::owners::Owners;
use crate::compare::sides::{Both, Side};
use crate::graph::{Graph, TermId, Triple};
use crate::model::vocab::{owl, rdf};
use crate::util::{IndexMap, mix};

/// A hash by which a term is known in all versions.
pub(super) type Key = u64;

/// The key of no term. It stands for the subject and the predicate of a tree that hangs on nothing.
pub(super) const LOOSE: Key = 0;

/// The properties by which a blank node names the triple that it annotates.
const ANNOTATING: [[&str; 3]; 2] = [
    [owl::ANNOTATED_SOURCE, owl::ANNOTATED_PROPERTY, owl::ANNOTATED_TARGET],
    [rdf::SUBJECT, rdf::PREDICATE, rdf::OBJECT],
];

/// A value that a subject has, with all that hangs below it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Statement {
    /// A loose tree and the member of a sequence have none.
    pub predicate: Option<TermId>,
    pub value: TermId,
    /// If the value is an annotation such as an `owl:Axiom`, the object of the triple that it is about.
    pub target: Option<TermId>,
}

impl Statement {
    pub fn bare(value: TermId) -> Self {
        Self { predicate: None, value, target: None }
    }
}

/// How a blank node takes part in the merge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// It stands in one place, as a value.
    Tree,
    /// It is shared, or on a loop, and is a value in each place.
    Shared,
    /// All versions have it, and it is a subject.
    Common,
}

/// How a node has its members.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sequence {
    Container,
    List(ListKind),
}

#[derive(Default)]
struct Subject {
    node: Option<TermId>,
    /// The trees that annotate its triples, or the loose ones.
    trees: Vec<Statement>,
}

pub(super) struct Statements<'a> {
    pub index: &'a GraphIndex<'a>,
    pub graph: &'a Graph,
    keys: Vec<Key>,
    /// For each term. It matters only for a blank node.
    standings: Vec<Standing>,
    subjects: IndexMap<Key, Subject>,
    /// For each term on an island that has a shared node, the key of that island.
    islands: HashMap<TermId, Key>,
}

impl<'a> Statements<'a> {
    /// `common` has the blank nodes that are subjects, in the same order for each version.
    pub fn new(index: &'a GraphIndex<'a>, common: impl Iterator<Item = TermId>) -> Self {
        let graph = index.graph;
        let mut own = Self {
            index,
            graph,
            keys: graph.terms.ids().map(|term| index.content(term)).collect(),
            standings: vec![Standing::Shared; graph.term_count()],
            subjects: IndexMap::default(),
            islands: HashMap::default(),
        };
        for (node, number) in common.zip(1..) {
            own.standings[node.index()] = Standing::Common;
            own.keys[node.index()] = mix(LOOSE, number);
        }
        let trees = own.find_trees();
        own.name_shared_nodes();
        own.name_triple_terms();
        for &node in trees.iter().rev() {
            own.keys[node.index()] = mix(own.hash(own.properties(node)), LOOSE);
        }
        own.gather_subjects(&trees);
        own
    }

    /// Marks the trees, and returns them with each parent before its children.
    fn find_trees(&mut self) -> Vec<TermId> {
        let (index, graph) = (self.index, self.graph);
        let is_single = |node: TermId| {
            graph.is_blank(node) && !index.is_shared(node) && self.standing(node) != Standing::Common
        };
        let children = |node: TermId| {
            graph.triples[graph.about(node)]
                .iter()
                .map(|triple| triple.object)
                .filter(|&object| is_single(object))
        };
        let mut trees: Vec<TermId> =
            graph.blank_nodes().filter(|&node| is_single(node) && index.is_root(node)).collect();
        trees.extend(graph.nodes().filter(|&node| !is_single(node)).flat_map(children));
        let mut done = 0;
        while let Some(&node) = trees.get(done) {
            trees.extend(children(node));
            done += 1;
        }
        for node in &trees {
            self.standings[node.index()] = Standing::Tree;
        }
        trees
    }

    fn name_shared_nodes(&mut self) {
        if !self.graph.blank_nodes().any(|node| self.standing(node) == Standing::Shared) {
            return;
        }
        let islands =
            self.index.islands(|node| (self.standing(node) == Standing::Common).then(|| self.key(node)));
        for equal in islands.by_kind.chunk_by(|a, b| a.0 == b.0) {
            for (&((hash, _), island), copy) in equal.iter().zip(0..) {
                let terms = islands.terms.get(island);
                if terms.iter().any(|&term| self.graph.is_blank(term) && !self.is_tree(term)) {
                    for (&term, place) in terms.iter().zip(0..) {
                        self.keys[term.index()] = mix(mix(hash, copy), place);
                        self.islands.insert(term, mix(hash, copy));
                    }
                }
            }
        }
    }

    /// They nest in the object only, so each is named from the innermost one out.
    fn name_triple_terms(&mut self) {
        let graph = self.graph;
        let mut is_named = vec![false; graph.term_count()];
        for outermost in graph.anonymous_terms() {
            let inwards = std::iter::successors(Some(outermost), |&term| Some(graph.quoted(term)?.object));
            let unnamed: Vec<(TermId, Triple)> = inwards
                .take_while(|term| !is_named[term.index()])
                .map_while(|term| Some((term, graph.quoted(term)?)))
                .collect();
            for (term, triple) in unnamed.into_iter().rev() {
                self.keys[term.index()] =
                    triple.terms().map(|part| self.key(part)).into_iter().fold(LOOSE, mix);
                is_named[term.index()] = true;
            }
        }
    }

    fn gather_subjects(&mut self, trees: &[TermId]) {
        let (index, graph) = (self.index, self.graph);
        let mut reached = Reached::new(graph);
        for node in graph.nodes().filter(|&node| !graph.about(node).is_empty()) {
            if self.is_subject(node) {
                self.subjects.entry(self.key(node)).or_default().node = Some(node);
                reached.mark_from(node);
            }
        }
        let roots = trees.iter().copied().filter(|&node| index.is_root(node));
        // What is left after those can be reached only from a loop.
        for root in roots.chain(graph.blank_nodes()).filter(|&node| !graph.about(node).is_empty()) {
            let is_on_top = index.is_root(root) || self.standing(root) == Standing::Shared;
            if !is_on_top || !reached.mark_from(root) {
                continue;
            }
            let (subject, statement) = match self.annotated(root) {
                Some(Triple { subject, predicate, object }) => (
                    self.key(subject),
                    Statement { predicate: Some(predicate), value: root, target: Some(object) },
                ),
                None => (LOOSE, Statement::bare(root)),
            };
            self.subjects.entry(subject).or_default().trees.push(statement);
        }
    }

    /// The triple of a subject that this node annotates.
    fn annotated(&self, node: TermId) -> Option<Triple> {
        let graph = self.graph;
        let by_parts = ANNOTATING.into_iter().find_map(|[subject, predicate, object]| {
            let value = |property| self.values(node, property).next();
            Some(Triple { subject: value(subject)?, predicate: value(predicate)?, object: value(object)? })
        });
        let reified =
            || graph.quoted(graph.triples[graph.only_value(node, graph.vocabulary.reifies)?].object);
        by_parts
            .or_else(reified)
            .filter(|triple| self.is_subject(triple.subject) && graph.is_iri(triple.predicate))
    }

    fn is_subject(&self, term: TermId) -> bool {
        self.graph.is_iri(term) || self.standing(term) == Standing::Common
    }

    pub fn key(&self, term: TermId) -> Key {
        self.keys[term.index()]
    }

    /// The key of a term's island, if that has a shared node which is no subject.
    pub fn island(&self, term: TermId) -> Option<Key> {
        self.islands.get(&term).copied()
    }

    pub fn standing(&self, node: TermId) -> Standing {
        self.standings[node.index()]
    }

    pub fn is_tree(&self, term: TermId) -> bool {
        self.standing(term) == Standing::Tree
    }

    /// The keys of the subjects, with [`LOOSE`] if there are loose trees.
    pub fn subjects(&self) -> impl Iterator<Item = Key> {
        self.subjects.keys().copied()
    }

    /// The subject's node, if that has triples of its own.
    pub fn node(&self, subject: Key) -> Option<TermId> {
        self.subjects.get(&subject)?.node
    }

    /// The statements of a subject, its annotations too.
    pub fn about(&self, subject: Key) -> impl Iterator<Item = Statement> {
        self.subjects.get(&subject).into_iter().flat_map(|Subject { node, trees }| {
            node.iter().flat_map(|&node| self.properties(node)).chain(trees.iter().copied())
        })
    }

    /// A statement for each of a node's triples.
    pub fn properties(&self, node: TermId) -> impl Iterator<Item = Statement> + use<'a> {
        let triples = self.graph.triples[self.graph.about(node)].iter();
        triples.map(|triple| Statement {
            predicate: Some(triple.predicate),
            value: triple.object,
            target: None,
        })
    }

    /// The objects of a node's triples with this predicate.
    pub fn values(&self, node: TermId, predicate: &str) -> impl Iterator<Item = TermId> {
        let triples = self.graph.triples[self.graph.about(node)].iter();
        triples
            .filter(move |triple| self.graph.terms.peek(triple.predicate) == predicate)
            .map(|triple| triple.object)
    }

    pub fn predicate_key(&self, statement: Statement) -> Key {
        statement.predicate.map_or(LOOSE, |predicate| self.key(predicate))
    }

    pub fn statement_key(&self, statement: Statement) -> Key {
        mix(self.predicate_key(statement), self.key(statement.value))
    }

    /// The same for the same statements, in any order.
    pub fn hash(&self, statements: impl Iterator<Item = Statement>) -> u64 {
        statements.map(|statement| self.statement_key(statement)).fold(0, u64::wrapping_add)
    }

    /// How the node has members, and those. A container may have none. `None` means that it has the
    /// properties of a sequence and is no regular one.
    pub fn sequence(&self, node: TermId) -> Option<(Sequence, Vec<TermId>)> {
        let graph = self.graph;
        if let Some(kind) = self.list_kind(node) {
            return Some((Sequence::List(kind), self.list(kind, node)?));
        }
        let numbered = |triple: &Triple| Some((graph.terms.member_number(triple.predicate)?, triple.object));
        let mut members: Vec<(u64, TermId)> =
            graph.triples[graph.about(node)].iter().filter_map(numbered).collect();
        members.sort_unstable();
        let has_no_gaps = members.iter().map(|&(number, _)| number).eq(1..=members.len() as u64);
        has_no_gaps.then(|| (Sequence::Container, members.into_iter().map(|(_, member)| member).collect()))
    }

    /// The kind of list that the node is a cell of.
    pub fn list_kind(&self, node: TermId) -> Option<ListKind> {
        let has_first = |kind: &ListKind| !self.graph.values(node, kind.terms(self.graph).first).is_empty();
        [ListKind::Rdf, ListKind::Daml].into_iter().find(has_first)
    }

    /// The head may be any node. The other cells are trees, so the walk meets no loop.
    fn list(&self, kind: ListKind, head: TermId) -> Option<Vec<TermId>> {
        let (graph, terms) = (self.graph, kind.terms(self.graph));
        let mut members = vec![graph.triples[graph.only_value(head, terms.first)?].object];
        let mut next = graph.triples[graph.only_value(head, terms.rest)?].object;
        while next != terms.nil {
            let cell = kind.cell(graph, next).filter(|_| self.is_tree(next))?;
            members.push(graph.triples[cell.first].object);
            next = graph.triples[cell.rest].object;
        }
        Some(members)
    }

    /// Whether a statement is part of how its subject has its members.
    pub fn is_part_of(&self, sequence: Sequence, statement: Statement) -> bool {
        statement.predicate.is_some_and(|predicate| match sequence {
            Sequence::Container => self.graph.terms.member_number(predicate).is_some(),
            Sequence::List(kind) => {
                [kind.terms(self.graph).first, kind.terms(self.graph).rest].contains(&predicate)
            }
        })
    }
}

/// The nodes that a walk along the triples has come to.
struct Reached<'a> {
    graph: &'a Graph,
    is_reached: Vec<bool>,
    waiting: Vec<TermId>,
}

impl<'a> Reached<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self { graph, is_reached: vec![false; graph.term_count()], waiting: Vec::new() }
    }

    /// Returns whether the node was new.
    fn mark_from(&mut self, node: TermId) -> bool {
        let (graph, is_new) = (self.graph, !self.is_reached[node.index()]);
        self.waiting.push(node);
        while let Some(term) = self.waiting.pop() {
            if !std::mem::replace(&mut self.is_reached[term.index()], true) {
                let objects = graph.triples[graph.about(term)].iter().map(|triple| triple.object);
                let parts = graph.quoted(term).into_iter().flat_map(Triple::terms);
                self.waiting.extend(objects.chain(parts).filter(|&next| !graph.is_ground(next)));
            }
        }
        is_new
    }
}

/// The blank nodes that are shared in some version, and are surely the same node in all three.
pub(super) fn common_nodes(
    indexes: Three<&GraphIndex<'_>>,
    alignments: [&Alignment<'_>; 2],
    owners: Three<&Owners>,
) -> Vec<Three<TermId>> {
    let owner = |version: Version, node: TermId| {
        owners[version].of(node).next().map_or(LOOSE, |owner| indexes[version].content(owner))
    };
    let mut with_shared_nodes = HashSet::default();
    for version in Version::ALL {
        let shared = indexes[version].graph.blank_nodes().filter(|&node| indexes[version].is_shared(node));
        with_shared_nodes.extend(shared.map(|node| owner(version, node)));
    }
    if with_shared_nodes.is_empty() {
        return Vec::new();
    }
    let [ours, theirs] = [0, 1].map(|number| {
        let versions = Both { old: Version::Base, new: Version::SIDES[number] };
        let owners = Both::from_fn(|side| owners[versions[side]]);
        let group =
            |side, node| Some(owner(versions[side], node)).filter(|key| with_shared_nodes.contains(key));
        certain_partners(alignments[number], owners, group)
    });
    let in_all = indexes
        .base
        .graph
        .blank_nodes()
        .filter_map(|base| Some(Three { base, ours: *ours.get(&base)?, theirs: *theirs.get(&base)? }));
    in_all
        .filter(|nodes| Version::ALL.into_iter().any(|version| indexes[version].is_shared(nodes[version])))
        .collect()
}

/// The matching pairs whatever is alike, in any place. That is certain only for a node that has kept
/// its content and an owner. A changed one has to be clearly an edit, among the nodes of its `group`.
fn certain_partners(
    alignment: &Alignment<'_>,
    owners: Both<&Owners>,
    group: impl Fn(Side, TermId) -> Option<Key>,
) -> HashMap<TermId, TermId> {
    let keeps_its_place = |old: TermId, new: TermId| {
        let is_kept = |own: TermId| owners.new.of(new).any(|other| alignment.partner(own) == Some(other));
        owners.old.of(old).any(is_kept) || owners.old.of(old).chain(owners.new.of(new)).next().is_none()
    };
    // The head of a list is the list. The other cells are no nodes of their own.
    let is_inner_cell = |side: Side, node: TermId| {
        let (graph, words) = (alignment.graph(side), alignment.graph(side).vocabulary);
        alignment[side]
            .sole_referrer(node)
            .is_some_and(|id| [words.rest, words.daml_rest].contains(&graph.triples[id].predicate))
    };
    let mut partners = HashMap::default();
    let mut changed: HashMap<Key, Both<Vec<TermId>>> = HashMap::default();
    for side in Side::BOTH {
        for node in alignment.graph(side).blank_nodes().filter(|&node| !is_inner_cell(side, node)) {
            let partner =
                alignment.partner_on(side, node).filter(|&other| !is_inner_cell(side.other(), other));
            let pair = partner.map(|other| Both::from_fn(|own| if own == side { node } else { other }));
            let key = match pair.filter(|pair| keeps_its_place(pair.old, pair.new)) {
                Some(Both { old, new }) if alignment.old.content(old) == alignment.new.content(new) => {
                    partners.insert(old, new);
                    continue;
                }
                Some(pair) => group(Side::Old, pair.old),
                None => group(side, node),
            };
            if let Some(key) = key {
                changed.entry(key).or_default()[side].push(node);
            }
        }
    }
    for nodes in changed.values() {
        for (&old, replacement) in nodes.old.iter().zip(alignment.replacements(&nodes.old, &nodes.new)) {
            let new = replacement.filter(|own| own.is_clear).map(|own| nodes.new[own.index]);
            partners.extend(new.filter(|&new| alignment.is_edit(old, new)).map(|new| (old, new)));
        }
    }
    partners
}
