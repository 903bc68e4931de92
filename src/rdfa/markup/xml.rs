//! Markup as XML that can stand alone.
//!
//! HTML allows names, characters and comments that XML does not. They are changed as in the HTML
//! standard's section 13.2.9, "Coercing an HTML DOM into an infoset", with a warning.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashSet;
use html5ever::ns;

use crate::diagnostics::{ParseError, ProblemKind, quoted};
use crate::model::vocab::{XML, XMLNS};
use crate::rdfa::collector::Collector;
use crate::rdfa::environment::Prefixes;
use crate::rdfa::tree::{Data, Element, NodeId, Tree, Visit};
use crate::xml::{Bindings, chars, escape};

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// The markup inside an element. After its own attributes, each outermost element declares the
/// XML namespaces in scope, and the RDFa prefixes that do not clash with them.
pub(in crate::rdfa) fn xml<'a>(
    tree: &'a Tree,
    root: NodeId,
    prefixes: &'a Prefixes,
    namespaces: &Bindings<&'a str>,
    collector: &mut Collector<'_>,
) -> Result<String, ParseError> {
    let mut outer = BTreeMap::new();
    let xml_namespaces = namespaces.visible().map(|(prefix, &namespace)| (prefix, namespace));
    for (prefix, namespace) in prefixes.visible().chain(xml_namespaces) {
        if can_declare(prefix, namespace) {
            outer.insert(prefix, namespace);
        }
        collector.spend(prefix.len())?;
    }
    collector.spend(prefixes.len() + namespaces.len())?;

    let mut writer =
        Writer { out: String::new(), declared: Bindings::default(), open: Vec::new(), collector };
    for visit in super::walk(tree, root) {
        let written = writer.out.len();
        match (visit, &tree.nodes[visit.node()].data) {
            (Visit::Enter(_), Data::Element(element)) => writer.start_tag(element, &outer),
            (Visit::Leave(_), Data::Element(_)) => writer.end_tag(),
            (Visit::Enter(_), Data::Text(text)) => writer.text(text),
            (Visit::Enter(_), Data::Comment(text)) => writer.comment(text),
            (Visit::Enter(_), Data::Instruction(text)) => writer.out.extend(["<?", text, "?>"]),
            _ => {}
        }
        writer.collector.spend(writer.out.len() - written)?;
    }
    Ok(writer.out)
}

fn can_declare(prefix: &str, namespace: &str) -> bool {
    chars::is_ncname(prefix) && !matches!(prefix, "xml" | "xmlns") && !matches!(namespace, "" | XML | XMLNS)
}

struct Writer<'a, 'w, 'c> {
    out: String,
    /// What the open elements declare. The default namespace has the empty prefix.
    declared: Bindings<&'a str>,
    open: Vec<OpenElement>,
    collector: &'w mut Collector<'c>,
}

struct OpenElement {
    name: String,
    /// The number of declarations outside it.
    outside: usize,
}

/// The attributes of a tag so far, each as its namespace and local name.
type Written<'a> = HashSet<(&'a str, String)>;

impl<'a> Writer<'a, '_, '_> {
    fn start_tag(&mut self, element: &'a Element, outer: &BTreeMap<&str, &'a str>) {
        let outside = self.declared.len();
        // The prefixes that need a declaration which the element itself lacks.
        let mut added = Vec::new();
        if self.open.is_empty() {
            for (&prefix, &namespace) in outer {
                self.declared.bind(prefix, namespace);
                added.push(prefix);
            }
        }
        self.bind_own_declarations(element);
        if self.bind_xlink(element) && !added.contains(&"xlink") {
            added.push("xlink");
        }
        let name = match &element.name.prefix {
            Some(prefix) => format!("{prefix}:{}", element.name.local),
            None => self.name(&element.name.local).into_owned(),
        };
        let needs_default = !name.contains(':') && self.namespace("").unwrap_or("") != &*element.name.ns;
        if needs_default {
            self.declared.bind("", &element.name.ns);
            added.insert(0, "");
        }

        self.out.extend(["<", &name]);
        let mut written = HashSet::default();
        for (name, value) in element.attributes() {
            match declared_prefix(name) {
                Some(prefix) => self.declaration(prefix, &mut written),
                None => self.attribute(name, value, &mut written),
            }
        }
        for prefix in added {
            self.declaration(prefix, &mut written);
        }
        self.out.push('>');
        self.open.push(OpenElement { name, outside });
    }

    fn end_tag(&mut self) {
        if let Some(OpenElement { name, outside }) = self.open.pop() {
            self.out.extend(["</", &name, ">"]);
            self.declared.truncate(outside);
        }
    }

    fn bind_own_declarations(&mut self, element: &'a Element) {
        for (name, namespace) in element.attributes() {
            match declared_prefix(name) {
                Some("") if !matches!(namespace, XML | XMLNS) => self.declared.bind("", namespace),
                Some(prefix) if can_declare(prefix, namespace) => self.declared.bind(prefix, namespace),
                _ => {}
            }
        }
    }

    /// HTML knows the prefix `xlink` without a declaration. Says whether one had to be added.
    fn bind_xlink(&mut self, element: &Element) -> bool {
        let is_needed = match self.namespace("xlink") {
            None => element.attributes().any(|(name, _)| name.starts_with("xlink:")),
            Some(XLINK) => false,
            Some(_) => element.has_attribute_in(&ns!(xlink)),
        };
        if is_needed {
            self.declared.bind("xlink", XLINK);
        }
        is_needed
    }

    fn namespace(&self, prefix: &str) -> Option<&'a str> {
        if prefix == "xml" { Some(XML) } else { self.declared.get(prefix).copied() }
    }

    /// The namespace and the local part of a name, if it has a declared prefix.
    fn expanded<'n>(&self, name: &'n str) -> Option<(&'a str, &'n str)> {
        let (prefix, local) = name.split_once(':')?;
        if prefix.is_empty() || !chars::is_ncname(local) {
            return None;
        }
        Some((self.namespace(prefix)?, local))
    }

    fn declaration(&mut self, prefix: &str, written: &mut Written<'a>) {
        if let Some(namespace) = self.namespace(prefix)
            && written.insert((XMLNS, prefix.to_owned()))
        {
            self.out.extend([if prefix.is_empty() { " xmlns" } else { " xmlns:" }, prefix]);
            self.value(namespace);
        }
    }

    fn attribute(&mut self, name: &str, value: &str, written: &mut Written<'a>) {
        // In HTML, two names with different prefixes can come to the same.
        let is_qualified = self
            .expanded(name)
            .is_some_and(|(namespace, local)| written.insert((namespace, local.to_owned())));
        let name = if is_qualified { name.into() } else { self.local_name(name) };
        self.out.extend([" ", &name]);
        self.value(value);
    }

    fn value(&mut self, value: &str) {
        let value = self.characters(value);
        self.out.push_str("=\"");
        escape::attribute(&mut self.out, &value);
        self.out.push('"');
    }

    fn text(&mut self, text: &str) {
        let text = self.characters(text);
        escape::text(&mut self.out, &text);
    }

    fn comment(&mut self, text: &str) {
        let mut text = self.characters(text);
        if text.contains("--") || text.ends_with('-') {
            self.warn("the comment", &text);
            // The second pass is for a run of three or more.
            let end = if text.ends_with('-') { " " } else { "" };
            text = (text.replace("--", "- -").replace("--", "- -") + end).into();
        }
        self.out.extend(["<!--", &text, "-->"]);
    }

    fn name<'n>(&mut self, name: &'n str) -> Cow<'n, str> {
        if self.expanded(name).is_some() { name.into() } else { self.local_name(name) }
    }

    fn local_name<'n>(&mut self, name: &'n str) -> Cow<'n, str> {
        if chars::is_ncname(name) {
            return name.into();
        }
        self.warn("the name", name);
        let mut spelt = String::new();
        for (at, c) in name.char_indices() {
            let is_allowed = if at == 0 { chars::is_name_start(c) } else { chars::is_name_char(c) };
            if is_allowed {
                spelt.push(c);
            } else {
                spelt.push_str(&format!("U{:06X}", u32::from(c)));
            }
        }
        spelt.into()
    }

    fn characters<'t>(&mut self, text: &'t str) -> Cow<'t, str> {
        if chars::is_text(text) {
            return text.into();
        }
        self.warn("the text", text);
        text.replace('\u{C}', " ").replace(|c| !chars::is_char(c), "\u{FFFD}").into()
    }

    fn warn(&mut self, what: &str, text: &str) {
        self.collector.warn(ProblemKind::IllegalCharacter, text, || {
            format!(
                "XML cannot hold {what} {}, so it was changed in an XML literal; use rdf:HTML",
                quoted(text)
            )
        });
    }
}

/// The prefix that an attribute of this name declares.
fn declared_prefix(name: &str) -> Option<&str> {
    if name == "xmlns" { Some("") } else { name.strip_prefix("xmlns:").filter(|prefix| !prefix.is_empty()) }
}
