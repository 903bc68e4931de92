//! The abbreviations that can be switched off, by name.

use std::{fmt, str::FromStr};

use super::mistake::unknown;
use super::pattern::Patterns;
use crate::diagnostics::ProfileError;

macro_rules! rules {
    ($($(#[$doc:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)*) => {
        /// An abbreviation that a profile can switch off or on.
        ///
        /// It parses from its name, or from its name among Jena's `blockRules`.
        ///
        /// ```
        /// use rdf_unparse::Rule;
        ///
        /// assert_eq!("propertyAttr".parse::<Rule>()?.name(), "property-attribute");
        /// # Ok::<(), rdf_unparse::ProfileError>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[$doc])* $variant,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The rule's name in profiles and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl FromStr for Rule {
            type Err = ProfileError;

            fn from_str(name: &str) -> Result<Self, ProfileError> {
                match name {
                    $($name $(| $alias)* => Ok(Self::$variant),)*
                    _ => Err(unknown("rule", name, [$($name),*])),
                }
            }
        }
    };
}

rules! {
    /// `<ex:Book>` for an `rdf:Description` with that type.
    TypedNode = "typed-node",
    /// `ex:edition="second"` for a property element with a plain string.
    PropertyAttribute = "property-attribute" | "propertyAttr",
    /// `<ex:size ex:width="21 cm"/>` for a nested node that has only property attributes.
    CompactProperty = "compact-property",
    /// `rdf:parseType="Resource"` for a nested blank `rdf:Description`.
    ParseTypeResource = "parse-type-resource" | "parseTypeResourcePropertyElt",
    /// `rdf:parseType="Literal"` for an XML literal, in place of escaped text.
    ParseTypeLiteral = "parse-type-literal" | "parseTypeLiteralPropertyElt",
    /// `rdf:parseType="Collection"` for an `rdf:List`.
    Collection = "collection" | "parseTypeCollectionPropertyElt",
    /// `rdf:li` for `rdf:_1`, `rdf:_2` and so on.
    ListItem = "list-item" | "section-List-Expand" | "sectionListExpand",
    /// `rdf:ID="x"` for `rdf:about="#x"`.
    Id = "id" | "idAttr",
    /// `rdf:ID` on a property element, for the four triples that reify it.
    Reification = "reification" | "section-Reification" | "sectionReification",
    /// References relative to `xml:base`.
    RelativeIri = "relative-iri",
    /// `rdf:annotation` on a property element, for an `rdf:reifies` triple (RDF 1.2).
    Annotation = "annotation",
    /// XML entities for the namespaces of IRIs in attributes.
    Entities = "entities",
    /// One `xml:lang` on an ancestor, for many on literals.
    HoistLanguage = "hoist-language",
    /// `rdf:parseType="daml:collection"` for a DAML+OIL list.
    DamlCollection = "daml-collection",
    /// `rdf:bagID` for a bag of reified statements (syntax of 1999 only).
    BagId = "bag-id",
    /// `rdf:aboutEach` for what all members of a container share (syntax of 1999 only).
    AboutEach = "about-each",
    /// `rdf:type="…"` for a type that does not name the element.
    TypeAttribute = "type-attribute",
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Where a rule applies. The top level's setting comes first, then the node's types, then `is_on`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Switch {
    pub is_on: bool,
    pub at_top_level: Option<bool>,
    pub on_for: Patterns,
    pub off_for: Patterns,
}

impl Switch {
    #[inline]
    pub fn holds<'a, Types: Iterator<Item = &'a str>>(
        &self,
        is_top_level: bool,
        types: impl Fn() -> Types,
    ) -> bool {
        if is_top_level && let Some(is_on) = self.at_top_level {
            return is_on;
        }
        let has_type_in =
            |patterns: &Patterns| !patterns.is_empty() && types().any(|class| patterns.contains(class));
        !has_type_in(&self.off_for) && (self.is_on || has_type_in(&self.on_for))
    }

    pub fn is_ever_on(&self) -> bool {
        self.is_on || self.at_top_level == Some(true) || !self.on_for.is_empty()
    }

    pub fn is_always_on(&self) -> bool {
        self.is_on && self.at_top_level != Some(false) && self.off_for.is_empty()
    }
}
