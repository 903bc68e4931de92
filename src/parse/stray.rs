//! Content that the grammar has no place for. Each case keeps as much of the data as it can.

use super::machine::{Aside, Machine};
use super::names::check_absolute;
use super::observer::Observer;
use super::open::Expected;
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::vocab::rdf;
use crate::xml::canonical::Canonical;
use crate::xml::{Element, Event, chars};

const AS_MARKUP: &str = "the content was read as an XML literal";
const WITHOUT_ATTRIBUTES: &str = "the content was kept, and the attributes were left out";

fn misplaced_text(text: &str, at: u64, help: &'static str) -> Fault {
    let at = at + (text.len() - text.trim_start_matches(chars::is_space).len()) as u64;
    Fault::grammar(at, format!("the text {} has no place here", quoted(text.trim())), help)
}

pub(super) fn text_between_elements(text: &str, at: u64, faults: &mut Faults) {
    let help = "node elements and property elements alternate, and only a property element holds text: one level is probably missing";
    faults.recover(misplaced_text(text, at, help), "it was left out");
}

impl<O: Observer> Machine<O> {
    /// Text in a property element whose attributes give its value. Says whether to keep the text.
    pub(super) fn text_in_empty_property(
        &mut self,
        text: &str,
        is_named: bool,
        at: u64,
        faults: &mut Faults,
    ) -> bool {
        if chars::is_blank(text) {
            if !text.is_empty() {
                let message = || "white space stands in a property element that has to be empty".into();
                faults.tolerate(ProblemKind::StrayWhitespace, at, "end its start tag with \"/>\"", message);
            }
            return true;
        }
        let help = "a property element has text, or rdf:resource, rdf:nodeID or property attributes, but not both; for a value with qualifiers, use rdf:value";
        if is_named {
            faults.recover(misplaced_text(text, at, help), "it was left out");
        } else {
            faults.recover(misplaced_text(text, at, help), WITHOUT_ATTRIBUTES);
            self.open.expect(Expected::Open { datatype: None });
        }
        !is_named
    }

    /// An element in a property element whose attributes give its value. If it can be read as a
    /// value too, the property is opened for it.
    fn element_in_empty_property(&mut self, element: &Element<'_>, faults: &mut Faults) {
        let Some(Expected::Empty { object, is_named }) = self.open.content() else { return };
        if is_named && !self.has_identifier(element) {
            return;
        }
        if is_named {
            faults.recover(element_beside_attributes(element), "both were read as values");
            if let Err(fault) = self.end_empty_property_elt(object, element.at) {
                faults.end_with(fault);
            }
        } else {
            faults.recover(element_beside_attributes(element), WITHOUT_ATTRIBUTES);
        }
        self.open.expect(Expected::Open { datatype: None });
    }

    /// Whether this element shows that the content of the innermost property is markup.
    #[inline]
    pub(super) fn begins_markup(&mut self, element: &Element<'_>, faults: &mut Faults) -> bool {
        match self.open.content() {
            // The usual nested node.
            Some(Expected::Open { datatype: None })
                if element.name.is_iri && chars::is_blank(&self.value.text) =>
            {
                false
            }
            Some(Expected::Open { .. } | Expected::Empty { .. }) => {
                self.settle_stray_element(element, faults)
            }
            _ => false,
        }
    }

    /// Reports the element, and says whether it begins markup.
    #[cold]
    fn settle_stray_element(&mut self, element: &Element<'_>, faults: &mut Faults) -> bool {
        self.element_in_empty_property(element, faults);
        let Some(Expected::Open { datatype }) = self.open.content() else { return false };
        let in_text = || {
            let message = format!("{} stands in a property element that holds text", element.name.qualified);
            let help = "to keep markup in a value, add rdf:parseType=\"Literal\" to the property, or write \"<\" as &lt;";
            Fault::grammar(element.at, message, help)
        };
        if self.expects_xml_literal() {
            let help = "write rdf:parseType=\"Literal\" in place of the datatype";
            faults.tolerate(ProblemKind::UnescapedMarkup, element.at, help, || {
                "markup stands under the datatype rdf:XMLLiteral, which is for escaped text".into()
            });
        } else if !chars::is_blank(&self.value.text) || (datatype.is_some() && !self.has_identifier(element))
        {
            faults.recover(in_text(), AS_MARKUP);
        } else if datatype.is_some() {
            faults.recover(in_text(), "the datatype was left out");
            return false;
        } else {
            match check_absolute(element.name, element.at) {
                Err(fault) if !self.has_identifier(element) => faults.recover(fault, AS_MARKUP),
                _ => return false,
            }
        }
        true
    }

    fn expects_xml_literal(&self) -> bool {
        matches!(self.open.content(), Some(Expected::Open { datatype: Some(iri) }) if iri.of(&self.arena) == rdf::XML_LITERAL)
    }

    pub(super) fn set_aside(&mut self, aside: fn(String) -> Aside, text: &str) {
        if self.expects_xml_literal() {
            self.value.asides.push((self.value.text.len(), aside(text.to_owned())));
        }
    }

    /// Makes an XML literal of the innermost property's content so far, and of this start tag.
    pub(super) fn turn_into_markup(&mut self, start: Event<'_>) {
        let mut literal = Canonical::default();
        let mut done = 0;
        for (place, aside) in &self.value.asides {
            literal.write(Event::Text(&self.value.text[done..*place]));
            literal.write(match aside {
                Aside::Comment(text) => Event::Comment(text),
                Aside::Instruction(text) => Event::Instruction(text),
            });
            done = *place;
        }
        literal.write(Event::Text(&self.value.text[done..]));
        literal.write(start);
        self.value.literal = Some(literal);
        self.open.expect(Expected::Literal(None));
    }
}

pub(super) fn element_beside_attributes(element: &Element<'_>) -> Fault {
    let message = format!(
        "{} stands in a property element whose attributes already give its value",
        element.name.qualified
    );
    Fault::grammar(
        element.at,
        message,
        "move those attributes to the node element inside, or remove the content",
    )
}

pub(super) fn second_node(element: &Element<'_>) -> Fault {
    let message = format!("{} is a second node element in one property element", element.name.qualified);
    let help = "repeat the property for each value, or add rdf:parseType=\"Collection\" for a list, or rdf:parseType=\"Resource\" if these are properties";
    Fault::grammar(element.at, message, help)
}
