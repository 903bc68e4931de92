//! What the grammar adds to the repair of ill-formed XML. The reader has reported each fault; here it is
//! kept from turning into a triple that the author did not mean.

use super::machine::Machine;
use super::observer::Observer;
use super::open::{Content, Role};
use crate::xml::{Fit, Outline, chars};

impl<O: Observer> Machine<O> {
    /// An element whose name cannot be resolved.
    #[cold]
    pub(super) fn left_out_element(&mut self, name: &str) {
        if !self.open.is_inside_rdf() && local_part(name) != "RDF" {
            // The RDF inside a wrapper does not depend on the wrapper's name.
            self.open.push_frame(self.arena.len());
            return;
        }
        self.open.skipping = 1;
        match self.open.content() {
            Some(Content::Open { .. }) => self.open.expect(Content::Invalid),
            Some(Content::Triple) => {
                let _ = self.output.end_capture();
                self.open.expect(Content::Invalid);
            }
            // A blank node holds the member's place.
            Some(Content::Collection { list, last_cell }) => {
                let member = self.output.fresh_node();
                self.append_to_list(member, list, last_cell);
            }
            // The members that follow keep their numbers.
            None if local_part(name) == "li" => {
                if let Some(node) = self.open.nodes.last_mut() {
                    node.items += 1;
                }
            }
            _ => {}
        }
    }

    /// Without one of these attributes, a property's value would be taken for text.
    #[cold]
    pub(super) fn left_out_attribute(&mut self, name: &str) {
        let gives_value = matches!(local_part(name), "resource" | "nodeID" | "parseType");
        if gives_value && matches!(self.open.content(), Some(Content::Open { .. })) {
            self.open.expect(Content::Invalid);
        }
    }

    /// Leaves out the innermost property, if its value is text.
    #[cold]
    pub(super) fn leave_out_literal(&mut self) {
        if matches!(self.open.content(), Some(Content::Open { .. } | Content::Literal(_))) {
            self.value.literal = None;
            self.open.expect(Content::Invalid);
        }
    }

    /// Whether an element looks as if its parent should have ended before it. Names are not resolved
    /// yet, so this goes by the usual prefix.
    #[inline]
    pub(super) fn fit_of(&self, element: Outline<'_>) -> Fit {
        let is_node = || element.qualified == "rdf:Description" || element.has("rdf:about");
        let is_property =
            || ["rdf:resource", "rdf:datatype", "rdf:parseType"].iter().any(|name| element.has(name));
        let is_doubtful = match self.open.role() {
            None | Some(Role::Wrapper) => false,
            _ if self.open.skipping > 0 => is_node(),
            _ if self.value.literal.is_none() && element.qualified == "rdf:RDF" => return Fit::Impossible,
            Some(Role::Rdf) => false,
            Some(Role::Node | Role::Resource) if is_node() => return Fit::Impossible,
            Some(Role::Node | Role::Resource) => element.has("rdf:ID") || element.has("about"),
            Some(Role::Property) => match self.open.content() {
                Some(Content::Open { datatype: None }) if chars::is_blank(&self.value.text) => is_property(),
                Some(Content::Collection { .. } | Content::Literal(_) | Content::Triple) => is_property(),
                _ => true,
            },
        };
        if is_doubtful { Fit::Doubtful } else { Fit::Good }
    }
}

fn local_part(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}
