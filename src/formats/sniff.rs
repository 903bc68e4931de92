//! Which format an input is in: by its name, unless its content plainly says otherwise.

use quick_xml::events::Event;

use super::Format;
use crate::diagnostics::{Limits, ParseError, ProblemKind};
use crate::rdfa::{HostLanguage, has_xhtml2_root};
use crate::source::feed::evident_encoding;
use crate::turtle::read::TurtleParser;

/// What a file's bytes show it to be, whatever its name. Use it to choose among the files of a folder.
///
/// ```
/// use rdf_unparse::Content;
///
/// assert_eq!(Content::of(b"@prefix ex: <http://example.org/> ."), Content::OtherRdf);
/// assert_eq!(Content::of(b"<project><name>Mills</name></project>"), Content::OtherXml);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// XML whose purpose is its RDF: the root element is `rdf:RDF`, or an XMP wrapper around that.
    RdfXml,
    /// Turtle, one of its relatives, or JSON.
    OtherRdf,
    /// An ontology in a syntax that is not RDF: OWL/XML, OWL's functional or Manchester syntax, or OBO.
    OtherOwl,
    /// XML with another root element. It may still hold RDF, as a drawing or a page can.
    OtherXml,
    /// The bytes do not settle it. If they were only the beginning of a file, the whole file may.
    Unknown,
}

impl Content {
    /// Examines an unpacked file, or its [beginning](crate::Input::head).
    pub fn of(bytes: &[u8]) -> Self {
        let sample = Sample::new(bytes);
        if sample.is_owl_xml() {
            return Self::OtherOwl;
        }
        match sample.family() {
            Family::Owl(_) => Self::OtherOwl,
            Family::Json | Family::Turtle => Self::OtherRdf,
            Family::Markup if sample.is_rdfxml_document() => Self::RdfXml,
            _ if sample.has_other_root() => Self::OtherXml,
            _ => Self::Unknown,
        }
    }
}

/// Whether a file is Turtle or one of its relatives, if its bytes show what it is.
pub(crate) fn is_turtle(bytes: &[u8]) -> Option<bool> {
    let family = Sample::new(&bytes[..bytes.len().min(super::input::HEAD)]).family();
    (family != Family::Unknown).then_some(family == Family::Turtle)
}

/// The beginning of an input as text, from its first character that is not white space.
#[derive(Debug)]
pub(super) struct Sample {
    text: String,
}

/// Formats that look alike.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Markup,
    Json,
    Turtle,
    /// The syntax of this name, which is often found in `.owl` files, and is neither RDF nor XML.
    Owl(&'static str),
    Unknown,
}

impl Sample {
    pub fn new(head: &[u8]) -> Self {
        let (encoding, _) = evident_encoding(head);
        let (text, _, _) = encoding.decode(head);
        Self { text: text.trim_start().to_owned() }
    }

    /// The format of a file with this beginning and this extension, which may be empty.
    pub fn format(&self, extension: &str) -> Result<Format, ParseError> {
        Ok(match (Format::from_extension(extension), self.family()) {
            (Some(Format::Rdfa), _) if !self.root().ends_with("RDF") => Format::Rdfa,
            // Under the name of an RDF format, a page is a failed download, and the parser says so.
            (Some(_), Family::Markup) => Format::RdfXml,
            (None, Family::Markup) if self.is_page(extension) => Format::Rdfa,
            (_, Family::Owl(syntax)) => {
                let help = "save it as RDF/XML or Turtle, with Protégé or another OWL tool";
                return Err(ParseError::new(ProblemKind::NotRdf, format!("this is {syntax}, not RDF"), help));
            }
            (None | Some(Format::RdfXml), Family::Json) => Format::JsonLd,
            // N-Quads includes N-Triples, and TriG includes Turtle.
            (None | Some(Format::RdfXml), Family::Turtle) if self.is_line_based() => Format::NQuads,
            (None | Some(Format::RdfXml), Family::Turtle) => Format::TriG,
            (Some(Format::NTriples), Family::Turtle) if self.text.starts_with('@') => Format::Turtle,
            (named, _) => named.unwrap_or(Format::RdfXml),
        })
    }

    /// The language around a page's RDFa, if the extension tells it.
    pub fn host_language(&self, extension: &str) -> Option<HostLanguage> {
        match extension {
            "html" | "htm" => Some(HostLanguage::Html),
            "xhtml" => Some(HostLanguage::Xhtml),
            "svg" | "xml" if self.root() == "html" => Some(HostLanguage::Xhtml),
            "svg" | "xml" => Some(HostLanguage::Xml),
            _ => None,
        }
    }

    fn family(&self) -> Family {
        let text = self.text.as_str();
        if let Some(syntax) = owl_syntax(text) {
            return Family::Owl(syntax);
        }
        let after_first = text.get(1..).unwrap_or("").trim_start();
        let first_word = up_to(text, |c| c.is_whitespace() || c == '(');
        let is_keyword = |keyword: &str| first_word.eq_ignore_ascii_case(keyword);
        match text.as_bytes().first() {
            // A git conflict can stand in any format.
            Some(b'<') if first_word == "<<<<<<<" => Family::Unknown,
            Some(b'<') if self.begins_with_tag() => Family::Markup,
            Some(b'{') if after_first.starts_with(['"', '}']) => Family::Json,
            Some(b'[') if after_first.starts_with('{') || after_first.trim_end() == "]" => Family::Json,
            Some(b'<' | b'@' | b'#' | b'_' | b'[' | b'(' | b'{') => Family::Turtle,
            _ if ["prefix", "base", "graph", "version"].into_iter().any(is_keyword) => Family::Turtle,
            _ => Family::Unknown,
        }
    }

    /// Tells `<a:b c="d">` and `<a>…</a>` from the IRIs `<a:b>` and `<http://…>`. A bare `<a>` can be
    /// either, so what follows it decides.
    fn begins_with_tag(&self) -> bool {
        let rest = &self.text[1..];
        let name = up_to(rest, |c| !c.is_alphanumeric() && !"_-.:".contains(c));
        let after = &rest[name.len()..];
        if name.is_empty() {
            return rest.starts_with(['!', '?']) && !rest.starts_with("?>");
        }
        if !after.starts_with('>') {
            return after.is_empty() || after.starts_with(char::is_whitespace) || after.starts_with("/>");
        }
        let has_markup = ["</", "<!--", "xmlns"].iter().any(|sign| self.text.contains(sign));
        name.eq_ignore_ascii_case("html")
            || name.ends_with(":RDF")
            || (has_markup && !self.begins_with_statement())
    }

    /// Whether the text begins with two triples, or a line of them. Three tags in a row pass for one.
    fn begins_with_statement(&self) -> bool {
        let mut quads = TurtleParser::trig().with_all_graphs().for_slice(&self.text);
        let begins_well = matches!((quads.next(), quads.next()), (Some(Ok(_)), None | Some(Ok(_))));
        begins_well || self.has_whole_first_line() || self.is_line_based()
    }

    fn has_whole_first_line(&self) -> bool {
        let Some((line, _)) = self.text.split_once('\n') else { return false };
        is_some_and_all_ok(TurtleParser::trig().with_all_graphs().for_slice(line))
    }

    /// Whether the text is N-Quads, apart from a last line that may be cut short.
    fn is_line_based(&self) -> bool {
        let whole_lines = self.text.rsplit_once('\n').map_or(self.text.as_str(), |(whole, _)| whole);
        is_some_and_all_ok(TurtleParser::n_quads().with_all_graphs().strict().for_slice(whole_lines))
    }

    /// The name of the first element.
    fn root(&self) -> &str {
        let mut rest = self.text.as_str();
        while let Some((_, markup)) = rest.split_once('<') {
            if let Some(comment) = markup.strip_prefix("!--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
            } else if markup.starts_with(['!', '?']) {
                rest = markup;
            } else {
                return up_to(markup, |c| c.is_whitespace() || c == '>' || c == '/');
            }
        }
        ""
    }

    fn is_rdfxml_document(&self) -> bool {
        let root = self.root();
        (root.ends_with("RDF") || root.ends_with("xmpmeta")) && self.text.contains("22-rdf-syntax-ns")
    }

    /// Whether a whole start tag settles that this is some other XML. [`Self::root`] is only a guess,
    /// since the sample may end inside the name or inside a DOCTYPE.
    fn has_other_root(&self) -> bool {
        let mut reader = quick_xml::Reader::from_str(&self.text);
        loop {
            match reader.read_event() {
                Ok(Event::Start(root) | Event::Empty(root)) => {
                    return !matches!(root.local_name().as_ref(), "RDF" | "xmpmeta");
                }
                Ok(Event::Eof) | Err(_) => return false,
                Ok(_) => {}
            }
        }
    }

    fn is_owl_xml(&self) -> bool {
        self.root().ends_with("Ontology")
            && (self.text.contains("ontologyIRI=") || self.text.contains("<Prefix "))
    }

    /// Whether this markup is read for its RDFa, and not as RDF/XML.
    fn is_page(&self, extension: &str) -> bool {
        const DOCTYPE: &str = "<!doctype html";
        let root = self.root().to_lowercase();
        let has_doctype =
            self.text.get(..DOCTYPE.len()).is_some_and(|start| start.eq_ignore_ascii_case(DOCTYPE));
        let has_rdfa = self.has_attribute("property=") || self.has_attribute("typeof=");
        let is_feed = root == "feed" || root == "rss";
        match root.rsplit(':').next().unwrap_or("") {
            "rdf" | "xmpmeta" => false,
            "svg" => true,
            _ if has_xhtml2_root(self.text.as_bytes(), Limits::default()) => true,
            _ if root == "html" || has_doctype => has_rdfa || extension != "xml",
            _ if self.has_attribute("rdf:about=") => false,
            // Feeds and wrappers of RDF/XML have `rel` attributes that are not RDFa.
            _ if is_feed || self.text.contains(":RDF") => has_rdfa,
            _ => has_rdfa || self.has_attribute("rel=") || self.has_attribute("rev="),
        }
    }

    fn has_attribute(&self, start: &str) -> bool {
        self.text.match_indices(start).any(|(at, _)| self.text[..at].ends_with(char::is_whitespace))
    }
}

/// The name of the syntax, if the first line that is no comment shows one of OWL's that is not RDF.
fn owl_syntax(text: &str) -> Option<&'static str> {
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with(['#', '!']);
    let first_line = text.lines().map(str::trim).find(is_content)?;
    let word = up_to(first_line, |c| c.is_whitespace() || c == '(' || c == '<');
    let is_call = first_line[word.len()..].trim_start().starts_with('(');
    match word {
        "Prefix" | "Ontology" if is_call => Some("OWL's functional syntax"),
        "Prefix:" | "Ontology:" | "Namespace:" | "Class:" | "Individual:" => Some("OWL's Manchester syntax"),
        "format-version:" | "[Term]" | "[Typedef]" => Some("the OBO format"),
        _ => None,
    }
}

/// The text before the first character that `is_end`, or all of it.
fn up_to(text: &str, is_end: impl Fn(char) -> bool) -> &str {
    &text[..text.find(is_end).unwrap_or(text.len())]
}

/// Whether a parser gives something, and no error.
fn is_some_and_all_ok<T, E>(results: impl Iterator<Item = Result<T, E>>) -> bool {
    let mut results = results.peekable();
    results.peek().is_some() && results.all(|result| result.is_ok())
}
