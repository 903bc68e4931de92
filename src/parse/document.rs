//! The outermost productions: finding the RDF in a document, or saying what it is instead.

use quick_xml::events::{BytesStart, Event};

use super::machine::{Machine, Reading};
use super::observer::Observer;
use super::open::ElementRole;
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::vocab::rdf;
use crate::source::Kind;
use crate::xml::Element;

/// Formats that are never node elements, although they may hold an `rdf:RDF`.
const HOST_NAMESPACES: [&str; 7] = [
    "",
    "adobe:ns:meta/",
    "http://www.w3.org/2000/svg",
    "http://www.w3.org/1999/xhtml",
    "http://www.w3.org/2005/Atom",
    "http://www.w3.org/2004/03/trix/trix-1/",
    "http://www.w3.org/2005/sparql-results#",
];

pub(crate) fn is_html(text: &str) -> bool {
    let first_tag = text.split('<').skip(1).find(|tag| !tag.starts_with('?') && !tag.starts_with("!--"));
    let tag = first_tag.unwrap_or("");
    ["!doctype html", "html>", "html ", "html\n", "head>", "body>"]
        .iter()
        .any(|start| tag.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start)))
}

pub(crate) fn needs_rdf12(at: u64, what: &str) -> Fault {
    let help = "read it as RDF 1.2, which needs the crate's feature rdf-12";
    Fault::new(ProblemKind::NeedsRdf12, at, format!("{what} is RDF 1.2"), help)
}

impl<O: Observer> Machine<O> {
    /// `doc = RDF | nodeElement`, or any XML with `RDF` inside it.
    pub(super) fn doc(&mut self, element: &Element<'_>, faults: &mut Faults) -> Reading<Option<ElementRole>> {
        let is_outermost = self.open.frames.len() == 1;
        if is_outermost || element.name.local == "RDF" {
            self.check_rdf_namespace(element, faults);
        }
        if self.is_rdf(element.name.namespace) && element.name.local == "RDF" {
            return self.rdf(element, faults);
        }
        if is_outermost && self.is_node_element(element)? {
            self.enter_rdf(element);
            self.observer.block(Kind::Bare, element, &self.open, &self.arena);
            return self.node_element_list(element, faults);
        }
        if is_outermost {
            self.details.origin.wrapper = Some([element.name.namespace, element.name.local].concat());
        }
        self.wrapper_attributes(element);
        Ok(Some(ElementRole::Wrapper))
    }

    /// `RDF = element(rdf:RDF) nodeElementList`
    fn rdf(&mut self, element: &Element<'_>, faults: &mut Faults) -> Reading<Option<ElementRole>> {
        self.enter_rdf(element);
        self.observer.block(Kind::Rdf, element, &self.open, &self.arena);
        self.rdf_attributes(element, faults);
        Ok(Some(ElementRole::Rdf))
    }

    /// `nodeElementList = nodeElement*`, one member at a time.
    pub(super) fn node_element_list(
        &mut self,
        element: &Element<'_>,
        faults: &mut Faults,
    ) -> Reading<Option<ElementRole>> {
        self.node_element(element, faults).map(|_| Some(ElementRole::Node))
    }

    /// An `rdf:RDF` begins, or a node element that stands alone.
    fn enter_rdf(&mut self, element: &Element<'_>) {
        self.details.keep_prefixes(element);
        if self.outside.blocks == 0 {
            element.inherited_declarations().rev().for_each(|binding| self.details.keep_prefix(binding));
        }
        self.outside.blocks += 1;
    }

    /// Keeps the base in scope, if it is the document's own.
    pub(super) fn keep_base(&mut self) {
        let base = self.open.inherited().base;
        let is_stated = base.start >= self.options.base.len() && !base.is_empty();
        if is_stated && self.details.origin.base.is_none() {
            self.details.origin.base = Some(base.of(&self.arena).to_owned());
        }
    }

    fn is_node_element(&self, element: &Element<'_>) -> Reading<bool> {
        let has = |local: &str| element.attributes().any(|attribute| attribute.name.local == local);
        let is_owl_xml = element.name.local == "Ontology"
            && element.name.namespace == "http://www.w3.org/2002/07/owl#"
            && (has("ontologyIRI")
                || (element.name.prefix().is_empty() && !has("about") && !self.outside.expects_rdf_element));
        if is_owl_xml {
            let help = "save the ontology as RDF/XML or Turtle, with Protégé or another OWL tool";
            return Err(Fault::new(ProblemKind::NotRdf, element.at, "this is OWL/XML, not RDF/XML", help));
        }
        // An unqualified ID is no sign of a node: many kinds of XML have one.
        let has_rdf_attribute = element
            .attributes()
            .any(|attribute| self.is_rdf(attribute.name.namespace) || attribute.name.qualified == "about");
        Ok(!HOST_NAMESPACES.contains(&element.name.namespace)
            && (has_rdf_attribute
                || self.is_rdf(element.name.namespace)
                || !self.outside.expects_rdf_element))
    }

    #[inline]
    pub(super) fn is_rdf(&self, namespace: &str) -> bool {
        namespace == rdf::NS || self.outside.rdf_alias.as_deref() == Some(namespace)
    }

    /// A namespace that is nearly RDF's would turn the whole syntax into ordinary names.
    fn check_rdf_namespace(&mut self, element: &Element<'_>, faults: &mut Faults) {
        let mut names = element.attributes().map(|attribute| attribute.name).chain([element.name]);
        let misspelt = names.find(|name| {
            !self.is_rdf(name.namespace) && (rdf::resembles_ns(name.namespace) || name.qualified == "rdf:RDF")
        });
        if let Some(name) = misspelt {
            let flaw = if rdf::NS.strip_suffix('#') == Some(name.namespace) {
                "lacks its final \"#\""
            } else {
                "is not the RDF namespace"
            };
            let message = format!("the namespace {} of {} {flaw}", quoted(name.namespace), name.qualified);
            let help = "declare it as \"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"";
            faults.recover(
                Fault::new(ProblemKind::Namespace, element.at, message, help),
                "it was read as the RDF namespace",
            );
            self.outside.rdf_alias = Some(name.namespace.to_owned());
        }
    }

    /// The end of the input.
    pub(super) fn finish(&mut self, at: u64, faults: &mut Faults) -> Reading {
        if let (Some(wrapper), 0) = (&self.details.origin.wrapper, self.outside.blocks) {
            let message = format!(
                "the document holds no rdf:RDF, and its outermost element {} is no node element",
                quoted(wrapper)
            );
            let help = "it is another kind of XML, or it lacks its namespace declarations";
            return Err(Fault::new(ProblemKind::NotRdf, at, message, help));
        }
        self.output.distributor.prepare(self.options.limits, at, faults)
    }

    /// Replaces a fault's symptom by its cause, where that is known.
    pub(super) fn diagnose(&self, fault: Fault) -> Fault {
        if self.outside.is_html && self.outside.blocks == 0 && fault.error.kind() != ProblemKind::Io {
            let help = "a server probably sent an error or login page in place of the data: open the file in a browser, and download it again";
            return Fault::new(ProblemKind::NotRdf, fault.at, "this is an HTML page, not RDF/XML", help);
        }
        fault
    }
}

pub(super) fn misplaced_name(element: &Element<'_>, role: &str) -> Fault {
    let message = format!("{} cannot name {role}", element.name.qualified);
    let help = "node elements and property elements alternate: one level is probably missing, or there is one too many";
    Fault::grammar(element.at, message, help)
}

/// How far to search for an `rdf:RDF`.
pub(super) const LOOK_AHEAD: usize = 8 << 20;

/// Searches a growing text for an `rdf:RDF`, which makes an unknown outermost element a wrapper and no node.
/// Comments, CDATA sections and XML literals do not count.
#[derive(Debug, Default)]
pub(super) struct RdfSearch {
    /// How much of the text has been searched.
    done: usize,
    /// How many elements of an XML literal are open there, with the property that holds it.
    literal_depth: usize,
}

impl RdfSearch {
    pub fn finds_rdf_element(&mut self, text: &str) -> bool {
        while let Some(start) = text[self.done..].find('<').map(|at| self.done + at) {
            let mut reader = quick_xml::Reader::from_str(&text[start..]);
            reader.config_mut().allow_unmatched_ends = true;
            match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag))
                    if self.literal_depth == 0 && tag.local_name().as_ref() == "RDF" =>
                {
                    return true;
                }
                Ok(Event::Start(tag)) if self.literal_depth > 0 || holds_literal(&tag) => {
                    self.literal_depth += 1
                }
                Ok(Event::End(_)) => self.literal_depth = self.literal_depth.saturating_sub(1),
                Ok(_) => {}
                // The rest of this markup may be in the text that is still to come.
                Err(_) => return false,
            }
            self.done = start + reader.buffer_position() as usize;
        }
        self.done = text.len();
        false
    }
}

fn holds_literal(tag: &BytesStart<'_>) -> bool {
    tag.attributes().with_checks(false).flatten().any(|attribute| match attribute.key.local_name().as_ref() {
        "parseType" => !matches!(&*attribute.value, "Resource" | "Collection" | "Triple" | "daml:collection"),
        "datatype" => attribute.value.ends_with("XMLLiteral"),
        _ => false,
    })
}
