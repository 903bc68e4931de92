//! A graph with some statements taken out, and others put in.
//!
//! A statement is known by its content, so a tree of blank nodes is the same statement in any graph.

use foldhash::HashSet;

use super::index::GraphIndex;
use crate::graph::{Document, Graph, TermId, Triple, TripleId};
use crate::model::term::Term;

/// The hashes of a triple about an IRI. Or that of a blank node to which nothing refers, with zeros.
type Key = [u64; 3];

#[derive(Clone, Copy)]
enum Statement {
    Triple(TripleId),
    Root(TermId),
}

/// The graph without the statements of `removed`, and with those of `added` that it then lacks. Beside it come the
/// first triples of the statements of `removed` that it never had. Terms with one `fingerprint` count as the same.
pub(crate) fn amended(
    graph: &Graph,
    removed: &Graph,
    added: &Graph,
    mut fingerprint: impl FnMut(&Graph, TermId) -> u64,
) -> (Document, Vec<Triple>) {
    let [own, unwanted, wanted] = [graph, removed, added].map(|graph| {
        let fingerprints: Vec<u64> = graph.terms.ids().map(|term| fingerprint(graph, term)).collect();
        GraphIndex::with_fingerprints(graph, &fingerprints)
    });
    let keys = |index| statements(index).map(|(key, _)| key).collect::<HashSet<Key>>();
    let (own_keys, unwanted_keys) = (keys(&own), keys(&unwanted));
    let first_triple = |statement| match statement {
        Statement::Triple(id) => removed.triples[id],
        Statement::Root(node) => removed.triples[removed.about(node).start],
    };
    let missing = statements(&unwanted).filter(|(key, _)| !own_keys.contains(key));
    let missing = missing.map(|(_, statement)| first_triple(statement)).collect();

    let is_there = |key: &Key, statement| {
        let is_shared = |id: TripleId| {
            added.is_blank(added.triples[id].object) && wanted.is_shared(added.triples[id].object)
        };
        own_keys.contains(key)
            && !unwanted_keys.contains(key)
            && !matches!(statement, Statement::Triple(id) if is_shared(id))
    };
    let mut document = Document::new();
    copy_without(&own, |key, _| unwanted_keys.contains(key), 0, &mut document);
    copy_without(&wanted, is_there, graph.term_count(), &mut document);
    (document, missing)
}

fn statements(index: &GraphIndex<'_>) -> impl Iterator<Item = (Key, Statement)> {
    let graph = index.graph;
    let triples = graph.iris().flat_map(|node| graph.about(node));
    let triples =
        triples.map(|id| (graph.triples[id].terms().map(|term| index.content(term)), Statement::Triple(id)));
    let roots = graph.blank_nodes().filter(|&node| index.is_root(node) && index.has_edges(node));
    triples.chain(roots.map(|node| ([index.content(node), 0, 0], Statement::Root(node))))
}

/// Copies all triples but those of some statements. The blank nodes are numbered from `first_number` on.
fn copy_without(
    index: &GraphIndex<'_>,
    is_left_out: impl Fn(&Key, Statement) -> bool,
    first_number: usize,
    document: &mut Document,
) {
    let graph = index.graph;
    let mut going: Vec<TripleId> = Vec::new();
    for (_, statement) in statements(index).filter(|(key, statement)| is_left_out(key, *statement)) {
        match statement {
            Statement::Triple(id) => going.push(id),
            Statement::Root(node) => going.extend(graph.about(node)),
        }
    }
    let mut is_kept = vec![true; graph.triples.len()];
    let mut references: Vec<u32> = graph.terms.ids().map(|term| index.reference_count(term)).collect();
    while let Some(id) = going.pop() {
        is_kept[id] = false;
        let object = graph.triples[id].object;
        references[object.index()] -= 1;
        if graph.is_blank(object) && references[object.index()] == 0 {
            going.extend(graph.about(object));
        }
    }
    let convert = |term: TermId, document: &mut Document| match graph.copyable(term) {
        Term::Fresh(number) => document.intern(Term::Fresh(first_number + number)),
        ground => document.intern(ground),
    };
    for (triple, _) in graph.triples.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept) {
        let copy = triple.map(|term| document.import(graph, term, convert));
        document.push(copy);
    }
    document.origin.absorb(graph.origin.clone());
}
