//! The HTML standard's section 13.3, "Serializing HTML fragments", with scripting off.
//!
//! html5ever has a serializer too, but its escaping takes quadratic time in a value's length.

use html5ever::ns;

use crate::diagnostics::ParseError;
use crate::rdfa::collector::Collector;
use crate::rdfa::tree::{Data, Element, NodeId, Tree, Visit};

const VOID: [&str; 18] = [
    "area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr", "img", "input", "keygen",
    "link", "meta", "param", "source", "track", "wbr",
];
const RAW_TEXT: [&str; 7] = ["iframe", "noembed", "noframes", "plaintext", "script", "style", "xmp"];

/// The markup inside an element, as its `innerHTML`.
pub(in crate::rdfa) fn html(
    tree: &Tree,
    root: NodeId,
    collector: &mut Collector<'_>,
) -> Result<String, ParseError> {
    let mut out = String::new();
    for visit in super::walk(tree, root) {
        let written = out.len();
        match visit {
            Visit::Enter(node) => enter(tree, node, &mut out),
            Visit::Leave(node) => {
                if let Some(element) = tree.element(node).filter(|element| !is_one_of(&VOID, element)) {
                    open_tag("</", element, &mut out);
                    out.push('>');
                }
            }
        }
        collector.spend(out.len() - written)?;
    }
    Ok(out)
}

fn enter(tree: &Tree, node: NodeId, out: &mut String) {
    match &tree.nodes[node].data {
        Data::Element(element) => {
            open_tag("<", element, out);
            for (name, value) in element.attributes() {
                out.extend([" ", name, "=\""]);
                escape(value, "&quot;", out);
                out.push('"');
            }
            out.push('>');
        }
        Data::Text(text) => match tree.nodes[node].parent.and_then(|parent| tree.element(parent)) {
            Some(parent) if is_one_of(&RAW_TEXT, parent) => out.push_str(text),
            _ => escape(text, "\"", out),
        },
        Data::Comment(text) => out.extend(["<!--", text, "-->"]),
        Data::Instruction(text) => out.extend(["<?", text, ">"]),
        Data::Document | Data::TemplateContents => {}
    }
}

fn is_one_of(names: &[&str], element: &Element) -> bool {
    element.name.ns == ns!(html) && names.contains(&element.local_name())
}

fn open_tag(opening: &str, element: &Element, out: &mut String) {
    out.push_str(opening);
    if let Some(prefix) = &element.name.prefix
        && !matches!(element.name.ns, ns!(html) | ns!(svg) | ns!(mathml))
    {
        out.extend([prefix, ":"]);
    }
    out.push_str(&element.name.local);
}

/// `quote` is how a quotation mark is written here.
fn escape(text: &str, quote: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '\u{A0}' => out.push_str("&nbsp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str(quote),
            _ => out.push(c),
        }
    }
}
