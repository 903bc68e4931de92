//! What tools read from the way an ontology is written, although the graph does not say it.

use crate::edit::file::File;
use crate::graph::TermId;
use crate::model::term::Mark;
use crate::source::Kind;

const ONTOLOGY: &str = "http://www.w3.org/2002/07/owl#Ontology";

/// The OWL API names a file for its first ontology, so that one stays first. And a node that is more
/// than an ontology, such as a concept scheme, keeps the element by which its own tools find it.
pub(super) fn marks(file: &File<'_>) -> Vec<Mark<TermId>> {
    let graph = &file.graph;
    let Some(class) = graph.iris().find(|&iri| graph.text(iri) == ONTOLOGY) else { return Vec::new() };
    let is_ontology = |&node: &TermId| graph.find([node, graph.vocabulary.type_, class].into()).is_some();
    let (mut marks, mut ontologies) = (Vec::new(), Vec::new());
    for item in (0..file.tree.items.len()).filter(|&item| file.tree.items[item].kind == Kind::Node) {
        let Some(node) = file.node(item).filter(is_ontology) else { continue };
        marks.extend(file.triple(item).map(|triple| Mark::Name(triple.terms())));
        if file.own_triples(item).any(|triple| triple.object == class) {
            ontologies.push(node);
        }
    }
    if let [first, later @ ..] = &ontologies[..]
        && later.iter().any(|other| other != first)
    {
        marks.push(Mark::First(*first));
    }
    marks
}
