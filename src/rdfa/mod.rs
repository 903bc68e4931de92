//! The RDFa reader: triples from HTML, XHTML, SVG and XML pages.
//!
//! `page` leads the way. `html` or `xml` parses the bytes into a `tree`. Then `processor` (RDFa 1.1) or
//! `draft` (RDF/A of 2004) walks the tree, and hands statements to a `collector`. Both take their
//! decisions from the tables in `grammar/rdfa/`.

mod collector;
mod draft;
mod environment;
mod html;
mod markup;
mod page;
mod processor;
mod table;
mod tree;
mod triples;
mod xml;

use std::io::{self, Read};

use crate::diagnostics::{Limits, OptionError, checked_base};
use crate::parse::ReadOptions;
#[cfg(feature = "formats")]
pub(crate) use draft::has_xhtml2_root;
pub use page::HostLanguage;
pub use triples::{Provenance, RdfaTriples};

/// An RDFa 1.1 parser. It holds the whole page in memory, and never fetches anything.
///
/// ```
/// use rdf_unparse::RdfaParser;
///
/// let page = r#"<p vocab="http://schema.org/" resource="atlas"><b property="name">River Atlas</b>"#;
/// let parser = RdfaParser::new().with_base_iri("http://example.org/")?;
/// let triples = parser.for_slice(page).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(triples[1].to_string(), r#"<http://example.org/atlas> <http://schema.org/name> "River Atlas""#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RdfaParser {
    pub(crate) options: ReadOptions,
    pub(crate) host: Option<HostLanguage>,
    pub(crate) is_draft: bool,
}

impl RdfaParser {
    /// A parser with no base, which tells the host language from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// The page's own IRI. Without one, relative references stay relative.
    ///
    /// # Errors
    /// If it is not an absolute IRI.
    pub fn with_base_iri(mut self, base_iri: impl Into<String>) -> Result<Self, OptionError> {
        self.options.base = checked_base(base_iri.into())?;
        Ok(self)
    }

    /// Sets the host language.
    pub fn with_host_language(mut self, host: HostLanguage) -> Self {
        self.host = Some(host);
        self
    }

    /// Sets the bounds on a page.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Reads the RDF/A draft of October 2004, in place of RDFa 1.1. A page whose root is in the XHTML 2
    /// namespace is read that way in any case, so this is for XHTML 2 inside other XML.
    pub fn draft_2004(mut self) -> Self {
        self.is_draft = true;
        self
    }

    /// The rules that [`draft_2004`](Self::draft_2004) applies, as an XML document for people to read.
    /// Each `match` element selects elements by XPath, and says how they give a subject, a predicate
    /// and an object, by which paragraphs of the draft.
    ///
    /// ```
    /// let rules = rdf_unparse::RdfaParser::draft_2004_rules();
    /// assert!(rules.contains(r#"<match select="xhtml2:*[@about][@rel][@href]">"#));
    /// ```
    pub fn draft_2004_rules() -> String {
        draft::listing()
    }

    /// Makes errors of invalid IRIs, language tags and bytes, and of all that
    /// [`Parser::strict`](crate::Parser::strict) refuses in XML and in embedded RDF/XML.
    /// Broken HTML is still repaired, because its standard says how.
    pub fn strict(mut self) -> Self {
        self.options.is_strict = true;
        self
    }

    /// Goes on where it can, as [`Parser::lossy`](crate::Parser::lossy).
    pub fn lossy(mut self) -> Self {
        self.options.is_lossy = true;
        self
    }

    /// Reads a page to its end, and parses it.
    pub fn for_reader(self, mut reader: impl Read) -> RdfaTriples {
        let mut bytes = Vec::new();
        let failure = reader.read_to_end(&mut bytes).err();
        self.read(&bytes, failure)
    }

    /// Parses bytes or a string.
    pub fn for_slice(self, slice: &(impl AsRef<[u8]> + ?Sized)) -> RdfaTriples {
        self.read(slice.as_ref(), None)
    }

    fn read(&self, bytes: &[u8], failure: Option<io::Error>) -> RdfaTriples {
        RdfaTriples::new(page::read(&self.options, self.host, self.is_draft, bytes, failure))
    }
}
