//! Exclusive XML canonicalization with comments: the lexical form of an XML literal.

use std::ops::Range;

use super::{Attribute, Bindings, Element, Event, Handler, Name, XmlReader, chars, escape};
use crate::diagnostics::{Fault, Faults, Limits};

/// Writes the events inside one element.
#[derive(Debug, Default)]
pub(crate) struct Canonical {
    pub text: String,
    /// The prefixes declared in the text so far that are still in scope.
    declared: Bindings<String>,
    /// For each open element, the number of declarations outside it.
    outer_declarations: Vec<usize>,
    pub depth: usize,
}

impl Canonical {
    pub fn write(&mut self, event: Event<'_>) {
        match event {
            Event::Start(element) => self.start(element),
            Event::End(name) => self.end(name),
            Event::Text(text) => escape::text(&mut self.text, text),
            Event::Comment(text) => self.text.extend(["<!--", text, "-->"]),
            Event::Instruction(instruction) => self.instruction(instruction),
            Event::Entity { .. } | Event::LeftOut(_) | Event::LeftOutAttribute(_) | Event::Incomplete => {}
        }
    }

    fn instruction(&mut self, instruction: &str) {
        let (target, data) = instruction.split_once(chars::is_space).unwrap_or((instruction, ""));
        let data = data.trim_start_matches(chars::is_space);
        let space = if data.is_empty() { "" } else { " " };
        self.text.extend(["<?", target, space, data, "?>"]);
    }

    fn start(&mut self, element: &Element<'_>) {
        self.depth += 1;
        self.outer_declarations.push(self.declared.len());
        self.text.extend(["<", element.name.qualified]);
        let mut attributes: Vec<Attribute<'_>> = element.attributes().collect();

        let mut used = vec![element.name];
        used.extend(
            attributes.iter().map(|attribute| attribute.name).filter(|name| !name.prefix().is_empty()),
        );
        used.sort_unstable_by_key(Name::prefix);
        for name in used {
            self.declare(name.prefix(), name.namespace);
        }

        attributes.sort_unstable_by_key(|attribute| (attribute.name.namespace, attribute.name.local));
        for attribute in attributes {
            self.attribute(attribute.name.qualified, attribute.value);
        }
        self.text.push('>');
    }

    /// A start tag declares the prefixes that it uses, unless an ancestor in the text already has.
    fn declare(&mut self, prefix: &str, namespace: &str) {
        let in_scope = self.declared.get(prefix).map_or("", String::as_str);
        if prefix == "xml" || in_scope == namespace {
            return;
        }
        self.declared.bind(prefix, namespace.to_owned());
        if prefix.is_empty() {
            self.attribute("xmlns", namespace);
        } else {
            self.attribute(&format!("xmlns:{prefix}"), namespace);
        }
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.text.extend([" ", name, "=\""]);
        escape::attribute(&mut self.text, value);
        self.text.push('"');
    }

    fn end(&mut self, name: &str) {
        self.text.extend(["</", name, ">"]);
        if let Some(count) = self.outer_declarations.pop() {
            self.declared.truncate(count);
        }
        self.depth -= 1;
    }
}

/// Whether `content`, placed in an element whose default namespace is `default`, reads back as
/// the very same text.
pub(crate) fn is_fixed_point(content: &str, default: &str) -> bool {
    /// Readers such as libxml2 refuse deep documents, and the content is not alone in this one.
    const DEPTH: usize = 100;
    if !content.contains(['<', '>', '&', '\r']) {
        return true;
    }
    let mut document = String::from("<x xmlns=\"");
    escape::attribute(&mut document, default);
    document.extend(["\">", content, "</x>"]);
    let mut inside = Inside(None);
    let mut faults = Faults::new(true, false);
    XmlReader::new(document.as_bytes(), Limits::none().with_depth(DEPTH)).read_all(&mut inside, &mut faults);
    !faults.has_error() && inside.0.is_some_and(|canonical| canonical.text == content)
}

/// Canonicalises the content of a document's outermost element. It is `None` before that begins.
struct Inside(Option<Canonical>);

impl Handler for Inside {
    fn event(&mut self, event: Event<'_>, _: Range<u64>, _: &mut Faults) -> Result<(), Fault> {
        match (&mut self.0, event) {
            (None, _) => self.0 = Some(Canonical::default()),
            (Some(Canonical { depth: 0, .. }), Event::End(_)) => {}
            (Some(canonical), event) => canonical.write(event),
        }
        Ok(())
    }
}
