//! What the productions tell the [`Recorder`](super::recorder::Recorder) and the
//! [`Tracer`]. Without them, each call is a test or two, so a conversion does not
//! pay for either.

use std::ops::Range;

use super::machine::Machine;
use super::open::{ArenaTerm, Content, Role};
use super::tracer::Tracer;
use crate::model::term::{Mark, Term};
use crate::source::{Kind, Part};
use crate::xml::{Attribute, Element};

impl Machine {
    /// A start tag, before its element has a frame.
    #[inline]
    pub(super) fn record_start(&mut self, element: &Element<'_>, tag: Range<u64>) {
        if let Some(tracer) = &mut self.tracer {
            tracer.start_tag(element, &tag);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.start_tag(tag, self.output.asserted);
        }
    }

    /// The latest start tag begins the RDF.
    pub(super) fn record_block(&mut self, kind: Kind, element: &Element<'_>) {
        if let Some(tracer) = &mut self.tracer {
            tracer.open_block(kind, element);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.open_block(kind, element, self.open.inherited(), &self.arena);
        }
    }

    /// A production has taken the innermost element, and read its attributes.
    #[inline]
    pub(super) fn record_scope(&mut self, element: &Element<'_>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.settle(element, self.open.inherited_by_parent(), self.open.inherited(), &self.arena);
        }
    }

    #[inline]
    pub(super) fn record_node(&mut self, node: ArenaTerm) {
        if self.tracer.as_ref().is_some_and(Tracer::is_at_top) {
            // There is no tree, so all are marked as the first item.
            self.output.batch.mark(Mark::Element(node.of(&self.arena), 0));
        }
        if let Some(recorder) = &mut self.recorder
            && let Some(item) = recorder.set_kind(Kind::Node)
        {
            self.output.batch.mark(Mark::Element(node.of(&self.arena), item));
        }
    }

    /// The innermost element is about to end. Only now is it sure which property element it is.
    #[inline]
    pub(super) fn record_production(&mut self) {
        if self.recorder.is_none() && self.tracer.is_none() {
            return;
        }
        let Some(kind) = self.production() else { return };
        if let Some(tracer) = &mut self.tracer {
            tracer.set_kind(kind);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.set_kind(kind);
        }
    }

    fn production(&self) -> Option<Kind> {
        Some(match self.open.content() {
            Some(Content::Open { .. }) => Kind::Literal,
            Some(Content::Filled) => Kind::Resource,
            Some(Content::Empty { .. }) => Kind::Empty,
            Some(Content::Literal(_)) => Kind::Markup,
            Some(Content::Collection { list, .. }) if list.cell_type.is_some() => Kind::DamlCollection,
            Some(Content::Collection { .. }) => Kind::Collection,
            Some(Content::Triple) => Kind::TripleTerm,
            Some(Content::Invalid) => return None,
            None => match self.open.role()? {
                Role::Rdf => Kind::Rdf,
                Role::Node => Kind::Node,
                Role::Resource => Kind::ParseTypeResource,
                Role::Wrapper | Role::Property => return None,
            },
        })
    }

    #[inline]
    pub(super) fn record_end(&mut self, tag: &Range<u64>) {
        if let Some(tracer) = &mut self.tracer {
            tracer.close_element(tag);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.close_element(tag, self.output.asserted);
        }
    }

    pub(super) fn record_leaf(&mut self, kind: Kind, span: &Range<u64>) {
        if let Some(tracer) = &mut self.tracer {
            tracer.leaf(kind, span);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.leaf(kind, span, self.output.asserted);
        }
    }

    /// An entity has a text if that is plain.
    pub(super) fn record_entity(&mut self, name: &str, text: Option<&str>, span: &Range<u64>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.entity(name, text);
        }
        if text.is_none() && self.value.literal.is_none() {
            self.record_leaf(Kind::Entity, span);
        }
    }

    /// The next triple is the innermost element's own, or that of one of its attributes.
    #[inline]
    pub(super) fn record_triple(&mut self, part: Option<Part>) {
        if self.recorder.is_some()
            && self.is_asserting()
            && let Some(recorder) = &mut self.recorder
            && let Some(item) = recorder.current()
        {
            recorder.triple(item, part, self.output.asserted);
        }
    }

    /// As [`Self::record_triple`], for the innermost property element.
    #[inline]
    pub(super) fn record_property(&mut self, part: Option<Part>) {
        if self.recorder.is_some()
            && self.is_asserting()
            && let Some(recorder) = &mut self.recorder
            && let Some(item) = recorder.property()
        {
            // The triples of a reification follow the one that it is about.
            let offset = u32::from(part == Some(Part::Reification));
            recorder.triple(item, part, self.output.asserted + offset);
        }
    }

    /// The object of the innermost element, or of its attribute at this offset.
    #[inline]
    pub(super) fn record_object(&mut self, object: ArenaTerm, attribute: Option<usize>) {
        if let Some(recorder) = &self.recorder
            && matches!(object, Term::Literal(..))
            && !self.is_asserting()
            && let Some(item) = recorder.current()
        {
            self.output.batch.mark(Mark::Unasserted { literal: object.of(&self.arena), item, attribute });
        }
    }

    /// Whether what is stated about the innermost node goes straight into the graph.
    fn is_asserting(&self) -> bool {
        !self.output.is_capturing() && self.open.nodes.last().is_some_and(|node| node.template.is_none())
    }

    /// An attribute of `rdf:RDF` that means nothing to RDF.
    pub(super) fn record_rdf_attribute(&mut self, attribute: &Attribute<'_>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.rdf_attribute(attribute.name.qualified, attribute.value);
        }
    }

    pub(super) fn record_opaque(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.make_opaque();
        }
    }
}
