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

fn write<'a>(node: Node<'a, 'a>, mut declared: BTreeMap<&'a str, &'a str>) -> String {
    if let Some(instruction) = node.pi() {
        return format!(
            "<?{}{}?>",
            instruction.target,
            instruction.value.map(|value| format!(" {value}")).unwrap_or_default()
        );
    }
    if !node.is_element() {
        let text = node.text().unwrap_or("");
        return if node.is_comment() { format!("<!--{text}-->") } else { escape(text, "&<>\r") };
    }
    let source = node.document().input_text();
    let name = source[node.range().start + 1..]
        .split(|c: char| c.is_whitespace() || "/>".contains(c))
        .next()
        .unwrap();
    let prefix = |name: &'a str| name.split_once(':').map_or("", |(prefix, _)| prefix);
    let mut used = BTreeMap::from([(prefix(name), node.tag_name().namespace().unwrap_or(""))]);
    let mut attributes = BTreeMap::new();
    for attribute in node.attributes() {
        let name = &source[attribute.range_qname()];
        used.extend(
            attribute
                .namespace()
                .filter(|_| prefix(name) != "xml")
                .map(|namespace| (prefix(name), namespace)),
        );
        attributes.insert((attribute.namespace(), attribute.name()), (name.to_owned(), attribute.value()));
    }
    used.retain(|prefix, namespace| declared.insert(prefix, namespace) != Some(namespace));
    let declarations = used
        .into_iter()
        .map(|(prefix, namespace)| (format!("xmlns:{prefix}").trim_end_matches(':').to_owned(), namespace));
    let tag: String = declarations
        .chain(attributes.into_values())
        .map(|(name, value)| format!(" {name}=\"{}\"", escape(value, "&<\"\t\n\r")))
        .collect();
    format!(
        "<{name}{tag}>{}</{name}>",
        node.children().map(|child| write(child, declared.clone())).collect::<String>()
    )
}
