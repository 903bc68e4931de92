//! The names of the productions in `grammar/rdfxml.grammar`.

macro_rules! productions {
    ($($variant:ident = $name:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Production {
            $($variant),*
        }

        impl Production {
            pub const NAMES: &[&str] = &[$($name),*];
        }
    };
}

productions! {
    Doc = "doc",
    Rdf = "RDF",
    NodeElementList = "nodeElementList",
    NodeElement = "nodeElement",
    TypedNode = "typedNode",
    PropertyEltList = "propertyEltList",
    PropertyElt = "propertyElt",
    ListItem = "listItem",
    ResourcePropertyElt = "resourcePropertyElt",
    LiteralPropertyElt = "literalPropertyElt",
    ParseTypeLiteralPropertyElt = "parseTypeLiteralPropertyElt",
    ParseTypeOtherPropertyElt = "parseTypeOtherPropertyElt",
    ParseTypeResourcePropertyElt = "parseTypeResourcePropertyElt",
    ParseTypeCollectionPropertyElt = "parseTypeCollectionPropertyElt",
    DamlCollectionPropertyElt = "damlCollectionPropertyElt",
    ParseTypeTriplePropertyElt = "parseTypeTriplePropertyElt",
    EmptyPropertyElt = "emptyPropertyElt",
    IdAttr = "idAttr",
    NodeIdAttr = "nodeIdAttr",
    AboutAttr = "aboutAttr",
    AboutEachAttr = "aboutEachAttr",
    BagIdAttr = "bagIdAttr",
    ReificationAttr = "reificationAttr",
    AnnotationAttr = "annotationAttr",
    PropertyAttr = "propertyAttr",
    ResourceAttr = "resourceAttr",
    DatatypeAttr = "datatypeAttr",
    ScopeAttr = "scopeAttr",
}
