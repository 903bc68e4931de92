//! Exclusive canonical XML with comments, for the interpreter.

use std::collections::BTreeMap;

use roxmltree::Node;

pub fn form(nodes: &[Node]) -> String {
    nodes.iter().map(|&node| write(node, BTreeMap::from([("", "")]))).collect()
}

fn escape(text: &str, special: &str) -> String {
    let reference = |c: char| match c {
        _ if !special.contains(c) => c.to_string(),
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        _ => format!("&#x{:X};", u32::from(c)),
    };
    text.chars().map(reference).collect()
}

fn write<'a>(node: Node<'a, 'a>, declared: BTreeMap<&'a str, &'a str>) -> String {
    let text = node.text().unwrap_or("");
    if let Some(instruction) = node.pi() {
        let value = instruction.value.map(|value| format!(" {value}")).unwrap_or_default();
        format!("<?{}{value}?>", instruction.target)
    } else if node.is_comment() {
        format!("<!--{text}-->")
    } else if node.is_text() {
        escape(text, "&<>\r")
    } else {
        element(node, declared)
    }
}

fn prefix_of(name: &str) -> &str {
    name.split_once(':').map_or("", |(prefix, _)| prefix)
}

fn attribute_text(name: &str, value: &str) -> String {
    format!(" {name}=\"{}\"", escape(value, "&<\"\t\n\r"))
}

/// `declared` maps each prefix to the namespace that the elements around this one gave it.
fn element<'a>(node: Node<'a, 'a>, mut declared: BTreeMap<&'a str, &'a str>) -> String {
    // roxmltree keeps no prefixes, so names come from the source.
    let source = node.document().input_text();
    let ends_name = |c: char| c.is_whitespace() || c == '/' || c == '>';
    let name = source[node.range().start + 1..].split(ends_name).next().unwrap();

    let mut used = BTreeMap::from([(prefix_of(name), node.tag_name().namespace().unwrap_or(""))]);
    let mut attributes = BTreeMap::new();
    for attribute in node.attributes() {
        let name = &source[attribute.range_qname()];
        if let Some(namespace) = attribute.namespace()
            && prefix_of(name) != "xml"
        {
            used.insert(prefix_of(name), namespace);
        }
        attributes.insert((attribute.namespace(), attribute.name()), attribute_text(name, attribute.value()));
    }

    let mut declarations = String::new();
    for (prefix, namespace) in used {
        let outer_namespace = declared.insert(prefix, namespace);
        if outer_namespace != Some(namespace) {
            declarations += &attribute_text(format!("xmlns:{prefix}").trim_end_matches(':'), namespace);
        }
    }
    let attributes: String = attributes.into_values().collect();
    let content: String = node.children().map(|child| write(child, declared.clone())).collect();
    format!("<{name}{declarations}{attributes}>{content}</{name}>")
}
