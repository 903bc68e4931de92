//! The choice between `<ex:p><ex:T ex:a="1"/></ex:p>` and `<ex:p rdf:type="…T" ex:a="1"/>`.

use super::derivation::Spelling;
use super::shape::Shape;
use super::state::{Item, Rules, Scope};
use crate::analysis::{Guard, Place, Refusal, require};
use crate::graph::{TermId, TripleId};
use crate::model::iri;
use crate::profile::Rule;

impl Rules<'_> {
    /// Moves the type of a nested blank node from its name to its attributes, if that makes the
    /// property element `id` compact, and shorter.
    #[inline]
    pub(super) fn compact_type(&mut self, id: TripleId, shape: &mut Shape<'_>, scope: Scope) {
        let Some(class) = shape.class else { return };
        if !self.profile.switch(Rule::TypeAttribute).is_ever_on() {
            return;
        }
        let guard = |rules: &Self| rules.compact_type_guard(id, class, shape, scope);
        if self.decide(Rule::TypeAttribute, shape.scope, Place::Triple(class), guard).is_some() {
            // The node is the last on the agenda, so no other node's places move.
            self.agenda.insert(shape.attributes.start, Item::attribute(class));
            shape.class = None;
            shape.attributes.end += 1;
            shape.elements = shape.attributes.end..shape.attributes.end;
        }
    }

    fn compact_type_guard(&self, id: TripleId, class: TripleId, shape: &Shape<'_>, scope: Scope) -> Guard {
        let (graph, node) = (self.graph, shape.scope.node);
        let could_be_compact = graph.is_blank(node)
            && shape.elements.is_empty()
            && shape.bag.is_none()
            && !self.analysis.notes.has_any(node)
            && self.allows(Rule::CompactProperty, scope)
            && self.empty_guard(id).is_ok();
        require(could_be_compact, Refusal::Inapplicable)?;
        self.type_attribute_guard(class)?;
        require(self.type_attribute(shape).is_none(), Refusal::HasTypeAttribute)?;
        self.portable_type_guard(class, shape.attributes.is_empty())?;

        let (predicate, class) = (graph.triples[id].predicate, graph.triples[class].object);
        let is_shorter =
            self.attribute_length(class, shape.scope) < self.element_length(predicate, class, scope);
        require(is_shorter, Refusal::NameIsShorter)
    }

    /// The `rdf:type` triple among a node's attributes.
    pub(super) fn type_attribute(&self, shape: &Shape<'_>) -> Option<TripleId> {
        let mut triples = self.agenda[shape.attributes.clone()].iter().map(|item| item.triple as TripleId);
        triples.find(|&triple| self.graph.triples[triple].predicate == self.graph.vocabulary.type_)
    }

    /// The grammar allows any `rdf:type` on a property element. But Oxigraph loses one that is the
    /// only attribute, and RDFLib does not resolve one that is relative.
    pub(super) fn portable_type_guard(&self, class: TripleId, is_alone: bool) -> Guard {
        require(!is_alone, Refusal::LoneType)?;
        require(iri::is_absolute(self.graph.text(self.graph.triples[class].object)), Refusal::RelativeType)
    }

    /// The length of ` rdf:type="…"`.
    fn attribute_length(&self, class: TermId, scope: Scope) -> usize {
        let text = self.graph.text(class);
        let value = match (self.absolute_spelling(class, scope), self.analysis.entities.find(text)) {
            (Spelling::Entity, Some(entity)) => entity.typical_length(text),
            _ => text.len(),
        };
        self.analysis.names.rdf.len() + " :type=\"\"".len() + value
    }

    /// The least that a node element adds: its name, the property's end tag, and a line for each.
    ///
    /// The type's prefix is left out. A compact output does not declare it, so a second pass would
    /// have another, and might decide otherwise.
    fn element_length(&self, predicate: TermId, class: TermId, scope: Scope) -> usize {
        let class = self.graph.text(class);
        let start_tag = "><".len() + class.len() - iri::stem(class).len();
        let end_tag = match self.analysis.names.get(predicate) {
            Some((namespace, local)) if !namespace.is_default => {
                "</:>".len() + namespace.prefix.len() + local.len()
            }
            Some((_, local)) => "</>".len() + local.len(),
            None => 0,
        };
        let line_start = |levels: usize| "\n".len() + levels * self.profile.indent;
        line_start(scope.depth + 2) + start_tag + line_start(scope.depth + 1) + end_tag
    }
}
