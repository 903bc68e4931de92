//! The content of an XML literal: in its author's spelling if that is known, and else canonical.

use super::derivation::Step;
use super::state::Rules;
use crate::analysis::{Guard, Refusal, require};
use crate::graph::{TermId, TripleId};
use crate::model::term::Tag;
use crate::model::vocab::rdf;
use crate::xml::canonical;

impl Rules<'_> {
    #[inline]
    pub(super) fn markup_guard(&self, id: TripleId, object: TermId) -> Guard {
        let tag = self.graph.tag(object).ok_or(Refusal::Inapplicable)?;
        require(self.graph.terms.tag(tag) == Tag::Datatype(rdf::XML_LITERAL), Refusal::Inapplicable)?;
        let is_cdata = self.analysis.notes.written(id).is_some_and(|(_, written)| !written.is_markup);
        require(!is_cdata, Refusal::Inapplicable)?;
        let is_canonical = || canonical::is_fixed_point(self.graph.text(object), self.analysis.names.default);
        require(self.authors_markup(id).is_some() || is_canonical(), Refusal::NotCanonical)
    }

    pub(super) fn markup(&mut self, id: TripleId, object: TermId) {
        match self.authors_markup(id) {
            Some(mark) => self.derivation.steps.extend([Step::WrittenContext(mark), Step::Written(mark)]),
            None => self.emit(Step::Markup(object)),
        }
    }

    /// The mark with the author's spelling, unless a prefix that it needs would change the meaning of
    /// the property element's own name or attributes.
    fn authors_markup(&self, id: TripleId) -> Option<u32> {
        let (mark, written) = self.analysis.notes.written(id)?;
        let names = &self.analysis.names;
        let (own, _) = names.get(self.graph.triples[id].predicate)?;
        let clashes = |(prefix, iri): &(String, String)| {
            (prefix == own.element_prefix() && iri != own.iri) || (*prefix == names.rdf && iri != rdf::NS)
        };
        (!written.bindings.iter().any(clashes)).then_some(mark)
    }
}
