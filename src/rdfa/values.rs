//! The literals that take some work: markup, and dates and times.

use super::scope::Prefixes;
use super::tree::{Data, Element, NodeId, Tree, Visit};
use crate::xml::escape;

const VOID: [&str; 13] =
    ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"];

/// The markup inside an element. With `prefixes` it is XML that can stand alone: after its own
/// attributes, each outermost element declares the namespaces and prefixes in scope. Without, it is HTML.
pub(super) fn markup(tree: &Tree, root: NodeId, prefixes: Option<&Prefixes>) -> String {
    let (mut out, in_scope) = (String::new(), prefixes.map(Prefixes::all).unwrap_or_default());
    let mut defaults = vec![""];
    let attribute = |out: &mut String, name: &str, value: &str| {
        out.extend([" ", name, "=\""]);
        escape::attribute(out, value);
        out.push('"');
    };
    for visit in tree.walk(root) {
        let (Visit::Enter(node) | Visit::Leave(node)) = visit;
        match (visit, &tree.nodes[node].data) {
            (Visit::Enter(_), Data::Element(element)) => {
                write_name("<", element, &mut out);
                element.attributes().for_each(|(name, value)| attribute(&mut out, name, value));
                let inherited = defaults.last().copied().unwrap_or("");
                let default = if element.name.prefix.is_none() {
                    &*element.name.ns
                } else {
                    element.attribute("xmlns").unwrap_or(inherited)
                };
                if prefixes.is_some() && default != inherited && element.attribute("xmlns").is_none() {
                    attribute(&mut out, "xmlns", default);
                }
                for (prefix, namespace) in in_scope.iter().filter(|_| defaults.len() == 1) {
                    let name = format!("xmlns:{prefix}");
                    if element.attribute(&name).is_none() {
                        attribute(&mut out, &name, namespace);
                    }
                }
                defaults.push(default);
                out.push('>');
            }
            (Visit::Leave(_), Data::Element(element)) => {
                defaults.pop();
                if prefixes.is_some() || !VOID.contains(&&*element.name.local) {
                    write_name("</", element, &mut out);
                    out.push('>');
                }
            }
            (Visit::Enter(_), Data::Text(text)) => {
                let parent = tree.nodes[node].parent.and_then(|parent| tree.element(parent));
                let is_raw = prefixes.is_none()
                    && parent.is_some_and(|parent| matches!(&*parent.name.local, "script" | "style"));
                if is_raw { out.push_str(text) } else { escape::text(&mut out, text) }
            }
            (Visit::Enter(_), Data::Comment(text)) => out.extend(["<!--", text, "-->"]),
            _ => {}
        }
    }
    out
}

fn write_name(opening: &str, element: &Element, out: &mut String) {
    out.push_str(opening);
    out.extend(element.name.prefix.iter().flat_map(|prefix| [&**prefix, ":"]));
    out.push_str(&element.name.local);
}
