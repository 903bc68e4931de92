//! The outermost productions.

use super::derivation::Production;
use super::derivation::Step;
use super::state::{Rules, Scope};
use crate::graph::TermId;
use crate::model::term::Mark;

impl Rules<'_> {
    /// `doc = RDF`
    pub(super) fn doc(&mut self) {
        self.fire(Production::Doc);
        self.rdf();
    }

    /// `RDF = element(rdf:RDF, scopeAttr*) nodeElementList`
    fn rdf(&mut self) {
        self.fire(Production::Rdf);
        let languages = &self.analysis.languages;
        self.derivation.language = languages.hoisted;
        self.node_element_list(Scope {
            node: TermId::default(),
            depth: 0,
            language: languages.hoisted.unwrap_or(languages.inherited),
        });
        // The comments at the end, and any whose place has no element of its own.
        for (_, note) in self.graph.marks.iter().zip(0..).filter(|(mark, _)| matches!(mark, Mark::Note(..))) {
            self.note(note);
        }
    }

    /// `nodeElementList = nodeElement*`
    fn node_element_list(&mut self, outside: Scope) {
        self.fire(Production::NodeElementList);
        let mut headings = self.analysis.notes.headings.as_slice();
        for &root in &self.analysis.roots {
            self.headings(&mut headings, self.analysis.notes.section(root));
            self.top_level_node(outside.enter(root));
            self.lifted_nodes(outside);
        }
        self.headings(&mut headings, u32::MAX);
        for distribution in &self.analysis.claims.distributions {
            self.distributed_node_element(distribution, outside.enter(distribution.container));
            self.lifted_nodes(outside);
        }
    }

    /// Writes the comments over the sections up to this one, and takes them off the list.
    #[inline]
    fn headings(&mut self, headings: &mut &[(u32, u32)], last_section: u32) {
        while let [(section, note), later @ ..] = *headings
            && *section <= last_section
        {
            self.emit(Step::Note(*note));
            *headings = later;
        }
    }

    /// The nodes that were too deep follow the element that they were cut from.
    fn lifted_nodes(&mut self, outside: Scope) {
        self.lifted.reverse();
        while let Some(node) = self.lifted.pop() {
            let waiting = self.lifted.len();
            self.top_level_node(outside.enter(node));
            // Those that were cut from this one come next, in the order in which they were met.
            self.lifted[waiting..].reverse();
        }
    }

    /// A named node has one element for each of its bags, after the one for its other triples.
    fn top_level_node(&mut self, scope: Scope) {
        let bags = self.bags(scope.node);
        let shape = self.shape(scope);
        if bags.is_empty() || !shape.is_empty() {
            self.node_element(shape);
        }
        for bag in bags {
            let shape = self.bagged_shape(bag, scope);
            self.node_element(shape);
        }
    }
}
