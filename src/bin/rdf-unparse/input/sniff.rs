//! Which format an input is in: by its name, unless its content plainly says otherwise.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use oxrdfio::{RdfFormat, RdfParser};
use rdf_unparse::HostLanguage;

use crate::arguments::Format;
use crate::message::{Message, Result};

/// A name's extension in lower case, under that of any packing, such as `.gz`.
pub fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut extensions = name.rsplit('.').take(name.matches('.').count());
    extensions
        .find(|extension| crate::packing::Packing::of_extension(extension).is_none())
        .unwrap_or("")
        .to_owned()
}

/// The format that an extension stands for.
pub fn named_format(extension: &str) -> Option<Format> {
    match extension {
        "rdf" | "owl" | "rdfs" | "xmp" | "rss" | "daml" | "foaf" | "doap" | "skos" => Some(Format::RdfXml),
        "html" | "htm" | "xhtml" | "svg" => Some(Format::Rdfa),
        "ttl" | "n3" | "turtle" => Some(Format::Turtle),
        "nt" | "ntriples" => Some(Format::NTriples),
        "nq" | "nquads" => Some(Format::NQuads),
        "trig" => Some(Format::TriG),
        "jsonld" | "json" => Some(Format::JsonLd),
        _ => None,
    }
}

/// The encoding that the first bytes show, and the length of its byte order mark.
fn evident_encoding(head: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(head).unwrap_or(match head {
        [1..0x80, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..0x80, 0, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// The beginning of an input.
#[derive(Debug)]
pub struct Content {
    text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Markup,
    Json,
    Turtle,
    /// A syntax that is often found in `.owl` files, and is not RDF.
    Foreign(&'static str),
    Unknown,
}

impl Content {
    pub fn of(head: &[u8]) -> Self {
        Self { text: evident_encoding(head).0.decode(head).0.trim_start().to_owned() }
    }

    pub fn format(&self, extension: &str) -> Result<Format> {
        Ok(match (named_format(extension), self.family()) {
            (Some(Format::Rdfa), _) if !self.root().ends_with("RDF") => Format::Rdfa,
            // Under the name of an RDF format, a page is a failed download, and the parser says so.
            (Some(_), Family::Markup) => Format::RdfXml,
            (None, Family::Markup) if self.is_page(extension) => Format::Rdfa,
            (_, Family::Foreign(syntax)) => {
                return Err(Message::error(format_args!("this is {syntax}, not RDF"))
                    .help("save it as RDF/XML or Turtle, with Protégé or another OWL tool"));
            }
            (None | Some(Format::RdfXml), Family::Json) => Format::JsonLd,
            (None | Some(Format::RdfXml), Family::Turtle) => {
                if self.is_line_based() {
                    Format::NQuads
                } else {
                    Format::TriG
                }
            }
            (Some(Format::NTriples), Family::Turtle) if self.text.starts_with('@') => Format::Turtle,
            (named, _) => named.unwrap_or(Format::RdfXml),
        })
    }

    pub fn host_language(&self, extension: &str) -> Option<HostLanguage> {
        match extension {
            "html" | "htm" => Some(HostLanguage::Html),
            "xhtml" => Some(HostLanguage::Xhtml),
            "svg" | "xml" => {
                Some(if self.root() == "html" { HostLanguage::Xhtml } else { HostLanguage::Xml })
            }
            _ => None,
        }
    }

    /// Whether this is XML whose purpose is its RDF, and not a drawing or a page that has some.
    pub fn is_rdfxml_document(&self) -> bool {
        let root = self.root();
        self.family() == Family::Markup
            && (root.ends_with("RDF") || root.ends_with("xmpmeta"))
            && self.text.contains("22-rdf-syntax-ns")
    }

    /// Whether this is plainly another syntax than RDF/XML, and not a broken or missing document.
    pub fn is_other_syntax(&self) -> bool {
        self.is_foreign() || matches!(self.family(), Family::Json | Family::Turtle)
    }

    /// Whether this is one of the syntaxes of OWL that are no RDF.
    pub fn is_foreign(&self) -> bool {
        let is_owl_xml = self.root().ends_with("Ontology")
            && (self.text.contains("ontologyIRI=") || self.text.contains("<Prefix "));
        is_owl_xml || matches!(self.family(), Family::Foreign(_))
    }

    fn family(&self) -> Family {
        let text = self.text.as_str();
        if let Some(syntax) = foreign_syntax(text) {
            return Family::Foreign(syntax);
        }
        let second = text.get(1..).unwrap_or("").trim_start();
        let word = text.split(|c: char| c.is_whitespace() || c == '(').next().unwrap_or("");
        match text.as_bytes().first() {
            // A git conflict can stand in any format.
            _ if word == "<<<<<<<" => Family::Unknown,
            Some(b'<') if self.begins_with_tag() => Family::Markup,
            Some(b'{') if second.starts_with(['"', '}']) => Family::Json,
            Some(b'[') if second.starts_with('{') || second.trim_end() == "]" => Family::Json,
            Some(b'<' | b'@' | b'#' | b'_' | b'[' | b'(' | b'{') => Family::Turtle,
            _ if ["prefix", "base", "graph", "version"].contains(&word.to_lowercase().as_str()) => {
                Family::Turtle
            }
            _ => Family::Unknown,
        }
    }

    /// Tells `<a:b c="d">` and `<a>…</a>` from the IRIs `<a:b>` and `<http://…>`. A bare `<a>` can be
    /// either, so what follows it decides.
    fn begins_with_tag(&self) -> bool {
        let rest = &self.text[1..];
        let (name, after) = rest
            .split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_-.:".contains(c)).unwrap_or(rest.len()));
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
        let is_whole = |end: usize| {
            let mut quads =
                RdfParser::from_format(RdfFormat::TriG).lenient().for_slice(&self.text[..end]).peekable();
            quads.peek().is_some() && quads.all(|quad| quad.is_ok())
        };
        let mut quads = RdfParser::from_format(RdfFormat::TriG).lenient().for_slice(&self.text);
        matches!((quads.next(), quads.next()), (Some(Ok(_)), None | Some(Ok(_))))
            || self.text.find('\n').is_some_and(is_whole)
            || self.is_line_based()
    }

    /// The name of the first element.
    fn root(&self) -> &str {
        let mut rest = self.text.as_str();
        while let Some((_, markup)) = rest.split_once('<') {
            rest = match markup.strip_prefix("!--") {
                Some(comment) => comment.split_once("-->").map_or("", |(_, after)| after),
                None if markup.starts_with(['!', '?']) => markup,
                None => {
                    return markup
                        .split(|c: char| c.is_whitespace() || c == '>' || c == '/')
                        .next()
                        .unwrap_or("");
                }
            };
        }
        ""
    }

    fn is_page(&self, extension: &str) -> bool {
        let has = |attribute: &str| {
            self.text.match_indices(attribute).any(|(at, _)| self.text[..at].ends_with(char::is_whitespace))
        };
        let (root, has_rdfa) = (self.root().to_lowercase(), has("property=") || has("typeof="));
        let is_html = root == "html"
            || self.text.get(..14).is_some_and(|start| start.eq_ignore_ascii_case("<!doctype html"));
        match root.rsplit(':').next().unwrap_or("") {
            "rdf" | "xmpmeta" => false,
            "svg" => true,
            _ if is_html => has_rdfa || extension != "xml",
            _ if root == "feed" || root == "rss" || self.text.contains(":RDF") || has("rdf:about=") => {
                has_rdfa && !has("rdf:about=")
            }
            _ => has_rdfa || has("rel=") || has("rev="),
        }
    }

    fn is_line_based(&self) -> bool {
        let whole_lines = self.text.rsplit_once('\n').map_or(self.text.as_str(), |(whole, _)| whole);
        RdfParser::from_format(RdfFormat::NQuads)
            .for_slice(whole_lines)
            .try_fold(0, |count, quad| quad.map(|_| count + 1))
            .is_ok_and(|count| count > 0)
    }
}

/// The name of the syntax, if the first line that is no comment shows one of OWL's that is not RDF.
fn foreign_syntax(text: &str) -> Option<&'static str> {
    let first_line =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['#', '!']))?;
    let word = first_line.split(|c: char| c.is_whitespace() || c == '(' || c == '<').next()?;
    let is_call = first_line[word.len()..].trim_start().starts_with('(');
    match word {
        "Prefix" | "Ontology" if is_call => Some("OWL's functional syntax"),
        "Prefix:" | "Ontology:" | "Namespace:" | "Class:" | "Individual:" => Some("OWL's Manchester syntax"),
        "format-version:" | "[Term]" | "[Typedef]" => Some("the OBO format"),
        _ => None,
    }
}
