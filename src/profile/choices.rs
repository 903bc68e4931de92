//! The choices of a profile that are one of a few words.

use super::mistake::unknown;
use crate::diagnostics::ProfileError;

macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $word:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl Choice for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),*];
        }
    )*};
}

pub(super) trait Choice: Copy + PartialEq + 'static {
    const WORDS: &[(&str, Self)];

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|&&(_, choice)| choice == self).map_or("", |&(word, _)| word)
    }

    fn from_word(kind: &str, word: &str) -> Result<Self, ProfileError> {
        match Self::WORDS.iter().find(|&&(known, _)| known == word) {
            Some(&(_, choice)) => Ok(choice),
            None => Err(unknown(kind, word, Self::WORDS.iter().map(|&(known, _)| known))),
        }
    }
}

choices! {
    /// Which nodes are written inside the property that refers to them.
    Nesting {
        /// None: every node is at the top level.
        None = "none",
        /// Blank nodes with one reference.
        Blank = "blank",
        /// Those, and named nodes at their first reference.
        All = "all",
    }

    /// How a node that is a fragment of the base is identified.
    Identify {
        /// With `rdf:ID`.
        Id = "id",
        /// With `rdf:about`.
        About = "about",
        /// As in the input. Where the input does not say, with `rdf:ID`.
        AsRead = "as-read",
    }

    /// Which base the output has.
    Base {
        /// The input's or the caller's, in `xml:base`.
        Stated = "stated",
        /// The same, but left out of the document: its reader has to know it.
        Implied = "implied",
        /// The one that saves the most, in `xml:base`.
        Best = "best",
        /// The one under which the most described nodes lie, in `xml:base`. The stated one wins a tie.
        Subjects = "subjects",
        /// The same, but if it is the caller's own, it is left out of the document.
        Given = "given",
    }

    /// Which IRIs are written relative to the base. Each choice includes those before it.
    Relative {
        /// The base itself, as `""`.
        Document = "document",
        /// Its fragments, as `"#x"`.
        Fragment = "fragment",
        /// What is in its folder or below, as `"x/y"`.
        Folder = "folder",
        /// What is on its host, as `"/x/y"`.
        Host = "host",
    }

    /// Where namespaces are declared.
    Declarations {
        /// On `rdf:RDF`.
        Root = "root",
        /// On each top-level node element that uses them.
        Node = "node",
    }

    /// What a profile can demand of a graph. A graph that does not comply is an error.
    Requirement {
        /// No literal needs `rdf:datatype`. Lossy writing drops the datatype.
        NoDatatypes = "no-datatypes",
        /// No blank node needs `rdf:nodeID`. Lossy writing gives it an IRI.
        NoNodeLabels = "no-node-labels",
        /// There is no blank node. Lossy writing gives it an IRI.
        NoBlankNodes = "no-blank-nodes",
        /// There is no triple term or base direction. Lossy writing drops it.
        NoRdf12 = "no-rdf-12",
        /// A type names each top-level element. Lossy writing drops the other nodes.
        TypedNodes = "typed-nodes",
        /// Each node has a type with a property order, and only its properties. Lossy writing drops the rest.
        ListedOnly = "listed-only",
        /// There is one named subject, with a tree of blank nodes below it. Lossy writing drops the rest.
        OneTree = "one-tree",
        /// No node has a property twice. Lossy writing gathers the values in a container.
        SingleValues = "single-values",
        /// Members are numbered 1, 2, 3 and so on. Lossy writing renumbers them.
        GaplessMembers = "gapless-members",
        /// A container has only its type and its members, and no top-level node has members or an
        /// `rdf:value`. Lossy writing makes a container's other properties its qualifiers.
        PlainContainers = "plain-containers",
    }
}

impl Requirement {
    /// Each requirement, after its key in a profile.
    pub(crate) const KEYS: &[(&str, Self)] = Self::WORDS;

    /// Its bit in a set of requirements.
    pub(super) fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// Which namespace is written without a prefix.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DefaultNamespace {
    /// The input's default namespace or empty prefix.
    Input,
    /// None.
    None,
    /// The one that names the most elements.
    Best,
    /// This one.
    Iri(String),
}
