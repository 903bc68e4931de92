//! The formats, and the names of files that stand for them.

use std::path::Path;

use super::compression::extension;
use crate::diagnostics::OptionError;

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RDF/XML 1.1 or 1.2.
    RdfXml,
    /// RDF/XML as of 1999, with `rdf:aboutEach`.
    RdfXml1999,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// TriG.
    TriG,
    /// JSON-LD.
    JsonLd,
    /// RDFa 1.1, in HTML, XHTML, SVG or XML.
    Rdfa,
    /// The RDF/A draft of October 2004, in XHTML 2.
    Rdfa2004,
}

impl Format {
    /// The format that a file's name stands for, in any letter case. The extension of a
    /// [`Compression`](crate::Compression) does not count, so `mills.ttl.gz` is Turtle.
    /// `.xml` leaves the format open.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_extension(&extension(path.as_ref()))
    }

    pub(super) fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "rdf" | "owl" | "rdfs" | "xmp" | "rss" | "daml" | "foaf" | "doap" | "skos" => Some(Self::RdfXml),
            "html" | "htm" | "xhtml" | "svg" => Some(Self::Rdfa),
            "ttl" | "n3" | "turtle" => Some(Self::Turtle),
            "nt" | "ntriples" => Some(Self::NTriples),
            "nq" | "nquads" => Some(Self::NQuads),
            "trig" => Some(Self::TriG),
            "jsonld" | "json" => Some(Self::JsonLd),
            _ => None,
        }
    }

    /// The format's name in a message.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::RdfXml | Self::RdfXml1999 => "RDF/XML",
            Self::Turtle => "Turtle",
            Self::NTriples => "N-Triples",
            Self::NQuads => "N-Quads",
            Self::TriG => "TriG",
            Self::JsonLd => "JSON-LD",
            Self::Rdfa | Self::Rdfa2004 => "RDFa",
        }
    }
}

/// A format that can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutputFormat {
    /// RDF/XML, in the [`Syntax`](crate::Syntax) that the unparser has.
    #[default]
    RdfXml,
    /// Turtle. Its layout may improve from one release to the next.
    Turtle,
    /// N-Triples.
    NTriples,
    /// Brian McBride's listing: XML with one `statement` element for each triple.
    Statements,
}

impl OutputFormat {
    /// The format that the name of an output file asks for, as in [`Format::from_path`]. A name that
    /// says nothing gets RDF/XML.
    ///
    /// # Errors
    /// If the name promises a format that is not written, as `mills.jsonld` does.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, OptionError> {
        let extension = extension(path.as_ref());
        let promised = match extension.as_str() {
            "ttl" | "turtle" => return Ok(Self::Turtle),
            "nt" | "ntriples" => return Ok(Self::NTriples),
            "nq" | "nquads" => "N-Quads",
            "trig" => "TriG",
            "n3" => "Notation3",
            "jsonld" | "json-ld" => "JSON-LD",
            "json" | "jsonl" | "ndjson" | "rj" => "JSON",
            "yaml" | "yml" | "yamlld" => "YAML",
            "html" | "htm" | "xhtml" => "HTML",
            "svg" => "SVG",
            "trix" => "TriX",
            "hdt" => "HDT",
            "jelly" => "Jelly",
            "owx" => "OWL/XML",
            "ofn" => "OWL's functional syntax",
            "omn" => "OWL's Manchester syntax",
            "obo" => "the OBO format",
            "csv" | "tsv" => "a table",
            "dot" => "a Graphviz drawing",
            _ => return Ok(Self::RdfXml),
        };
        Err(OptionError(format!("the name promises {promised}, which rdf-unparse does not write")))
    }
}
