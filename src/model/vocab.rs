//! The IRIs whose meaning the code itself needs. What a dialect knows is in its profile.

macro_rules! namespace {
    ($namespace:literal; $($constant:ident = $local:literal),* $(,)?) => {
        $(pub const $constant: &str = concat!($namespace, $local);)*
    };
}

pub mod rdf {
    namespace! {
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
        NS = "", ALT = "Alt", BAG = "Bag", DESCRIPTION = "Description", FIRST = "first", LI = "li",
        NIL = "nil", OBJECT = "object", PREDICATE = "predicate", REIFIES = "reifies",
        REST = "rest", SEQ = "Seq", STATEMENT = "Statement", SUBJECT = "subject", TYPE = "type",
        VALUE = "value", XML_LITERAL = "XMLLiteral", MEMBER_PREFIX = "_",
    }

    /// Whether the syntax claims this local name, so that it can name no type and no property.
    pub fn is_syntax_name(local: &str) -> bool {
        matches!(
            local,
            "RDF"
                | "Description"
                | "li"
                | "ID"
                | "about"
                | "nodeID"
                | "resource"
                | "datatype"
                | "parseType"
                | "bagID"
                | "aboutEach"
                | "aboutEachPrefix"
        )
    }

    /// Whether RDF 1.2 claims this local name as an attribute. Elements may still have it.
    pub fn is_newer_attribute(local: &str) -> bool {
        matches!(local, "version" | "annotation" | "annotationNodeID")
    }

    /// Whether some reader gives this `rdf:parseType` a meaning of its own.
    pub fn is_known_parse_type(name: &str) -> bool {
        matches!(name, "Literal" | "Resource" | "Collection" | "Triple" | "daml:collection")
    }

    /// Whether some RDF specification defines this local name as a class, property or value.
    pub fn is_vocabulary_name(local: &str) -> bool {
        matches!(
            local,
            "type"
                | "value"
                | "first"
                | "rest"
                | "nil"
                | "List"
                | "Bag"
                | "Seq"
                | "Alt"
                | "Property"
                | "Statement"
                | "subject"
                | "predicate"
                | "object"
                | "reifies"
                | "XMLLiteral"
                | "HTML"
                | "JSON"
                | "langString"
                | "dirLangString"
                | "PlainLiteral"
                | "langRange"
                | "CompoundLiteral"
                | "language"
                | "direction"
        ) || local.strip_prefix('_').and_then(ordinal).is_some()
    }

    /// The N of `rdf:_N`.
    pub fn member_number(iri: &str) -> Option<u64> {
        ordinal(iri.strip_prefix(MEMBER_PREFIX)?)
    }

    /// Whether a namespace is RDF's, or looks like a misspelling of it.
    pub fn resembles_ns(namespace: &str) -> bool {
        let namespace = namespace.to_ascii_lowercase();
        namespace.contains("22-rdf-syntax")
            || (namespace.contains("w3.org/") && namespace.contains("rdf-syntax"))
    }

    /// `rdf:_N`.
    pub fn member(number: u64) -> String {
        const MOST_DIGITS: usize = 20;
        let mut iri = String::with_capacity(MEMBER_PREFIX.len() + MOST_DIGITS);
        iri.push_str(MEMBER_PREFIX);
        crate::util::bytes::push_decimal(&mut iri, number);
        iri
    }

    fn ordinal(digits: &str) -> Option<u64> {
        // `parse` alone would also take a plus sign and leading zeros.
        let begins_well = digits.starts_with(|c| matches!(c, '1'..='9'));
        if begins_well { digits.parse().ok() } else { None }
    }
}

pub mod daml {
    namespace! {
        "http://www.daml.org/2001/03/daml+oil#";
        FIRST = "first", LIST = "List", NIL = "nil", REST = "rest",
    }
}

pub mod rdfs {
    namespace! {
        "http://www.w3.org/2000/01/rdf-schema#";
        NS = "",
    }
}

pub mod owl {
    namespace! {
        "http://www.w3.org/2002/07/owl#";
        NS = "", ANNOTATED_SOURCE = "annotatedSource", SOURCE_INDIVIDUAL = "sourceIndividual",
    }

    #[cfg(feature = "merge")]
    namespace! {
        "http://www.w3.org/2002/07/owl#";
        ANNOTATED_PROPERTY = "annotatedProperty", ANNOTATED_TARGET = "annotatedTarget",
        DEPRECATED = "deprecated", DEPRECATED_CLASS = "DeprecatedClass", DEPRECATED_PROPERTY = "DeprecatedProperty",
        FUNCTIONAL_PROPERTY = "FunctionalProperty", ON_PROPERTY = "onProperty",
    }
}

/// Whether the IRI is a term of RDF, RDFS, OWL or XSD.
pub fn is_standard(iri: &str) -> bool {
    [rdf::NS, rdfs::NS, owl::NS, XSD].iter().any(|namespace| iri.starts_with(namespace))
}

pub const ITS: &str = "http://www.w3.org/2005/11/its";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const XSD_STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
