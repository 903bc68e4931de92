//! The attributes of an element that RDFa reads.

use crate::rdfa::tree::Element;

#[derive(Debug, Default)]
pub(super) struct Attributes<'a> {
    pub about: Option<&'a str>,
    pub resource: Option<&'a str>,
    pub href: Option<&'a str>,
    pub src: Option<&'a str>,
    pub property: Option<&'a str>,
    pub rel: Option<&'a str>,
    pub rev: Option<&'a str>,
    pub types: Option<&'a str>,
    pub content: Option<&'a str>,
    pub datatype: Option<&'a str>,
    pub datetime: Option<&'a str>,
    pub is_in_list: bool,
}

impl<'a> Attributes<'a> {
    pub fn of(element: &'a Element) -> Self {
        let mut attributes = Self::default();
        for (name, value) in element.attributes() {
            match name {
                "about" => attributes.about = Some(value),
                "resource" => attributes.resource = Some(value),
                "href" => attributes.href = Some(value),
                "src" => attributes.src = Some(value),
                "property" => attributes.property = Some(value),
                "rel" => attributes.rel = Some(value),
                "rev" => attributes.rev = Some(value),
                "typeof" => attributes.types = Some(value),
                "content" => attributes.content = Some(value),
                "datatype" => attributes.datatype = Some(value),
                "datetime" => attributes.datetime = Some(value),
                "inlist" => attributes.is_in_list = true,
                _ => {}
            }
        }
        attributes
    }

    /// Takes a `@rel` or `@rev` as absent if it has only terms, and no CURIE or IRI.
    pub fn drop_links_of_terms(&mut self) {
        self.rel = self.rel.filter(|words| words.contains(':'));
        self.rev = self.rev.filter(|words| words.contains(':'));
    }
}

/// Whether an attribute of this name can make a triple, or change the context.
pub(super) fn is_significant(name: &str) -> bool {
    let makes_triple =
        matches!(name, "about" | "resource" | "href" | "src" | "property" | "rel" | "rev" | "typeof");
    makes_triple || matches!(name, "vocab" | "prefix" | "lang") || name.starts_with("xml")
}
