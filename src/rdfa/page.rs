//! One page, from its bytes to its statements: what each host language does around the processor.

use std::collections::VecDeque;
use std::io;

use foldhash::HashSet;

use super::collector::{Collector, Reasons, SharedTerm, Statement};
use super::processor::{self, HostRules};
use super::table::Citation;
use super::tree::{Element, Tree};
use super::{draft, html, xml};
use crate::diagnostics::{Fault, Faults, Limits, ParseError, ProblemKind, Warning};
use crate::model::term::{Batch, Row, Tag, Term};
use crate::model::vocab::rdf;
use crate::model::{Origin, iri};
use crate::parse::{self, Parser, ReadOptions};

/// The language of the page around the RDFa.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HostLanguage {
    /// HTML, parsed as a browser does.
    Html,
    /// XHTML 1 or 5, parsed as XML.
    Xhtml,
    /// SVG or any other XML. An `rdf:RDF` inside it is read too.
    Xml,
}

#[derive(Debug, Default)]
pub(super) struct Page {
    pub statements: Vec<Statement>,
    pub errors: VecDeque<ParseError>,
    pub warnings: Vec<Warning>,
    pub origin: Origin,
}

/// `failure` is the reader's error, if that is where the bytes end.
pub(super) fn read(
    options: &ReadOptions,
    host: Option<HostLanguage>,
    is_draft: bool,
    bytes: &[u8],
    failure: Option<io::Error>,
) -> Page {
    let mut faults = options.faults();
    if let Some(error) = failure {
        faults.end_with(Fault { at: 0, error: error.into() });
        faults.place(|_| None);
    }
    let host = host.unwrap_or_else(|| guess_host(bytes));
    let is_draft = is_draft || is_xhtml2_page(bytes, host, options.limits);
    let host = if is_draft { HostLanguage::Xml } else { host };
    let reader = PageReader { options, bytes, host, is_draft };
    if host == HostLanguage::Html { reader.as_html(faults) } else { reader.as_xml(faults) }
}

fn is_xhtml2_page(bytes: &[u8], host: HostLanguage, limits: Limits) -> bool {
    // HTML can claim any namespace. If only a browser could read it, it is no XHTML 2.
    draft::has_xhtml2_root(bytes, limits)
        && (host != HostLanguage::Html || xml::is_well_formed(bytes, limits))
}

/// A page's bytes, and how they are to be read.
struct PageReader<'a> {
    options: &'a ReadOptions,
    bytes: &'a [u8],
    host: HostLanguage,
    is_draft: bool,
}

impl PageReader<'_> {
    fn as_html(&self, faults: Faults) -> Page {
        let html::Parsed { text, garbled, tree } = html::read(self.bytes, self.options.limits);
        let is_unreadable = faults.has_error();
        let mut collector = Collector::new(&text, self.options.limits, faults);
        if let Some(encoding) = garbled {
            warn_of_garbled_text(encoding, &mut collector);
        }
        let result = match tree {
            Err(excess) => {
                collector.line = excess.line;
                Err(collector.limit(excess.message))
            }
            Ok(_) if is_unreadable => Ok(()),
            Ok(tree) => self.collect(&tree, &mut collector),
        };
        Page::new(collector, result)
    }

    fn as_xml(&self, mut faults: Faults) -> Page {
        let (text, ..) = crate::xml::decode(self.bytes);
        let tree = xml::parse(self.bytes, &text, self.options.limits, &mut faults);
        let is_unreadable = faults.has_error();
        let mut collector = Collector::new(&text, self.options.limits, faults);
        let result = if is_unreadable { Ok(()) } else { self.collect(&tree, &mut collector) };
        Page::new(collector, result)
    }

    fn collect(&self, tree: &Tree, collector: &mut Collector<'_>) -> Result<(), ParseError> {
        if self.is_draft {
            draft::process(tree, &self.options.base, collector)?;
        } else {
            self.process_rdfa(tree, collector)?;
        }
        check_terms(collector);
        read_embedded(self.options, self.bytes, tree, collector)?;
        if collector.statements.is_empty() {
            collector.faults.adopt(no_rdfa_warning(tree));
        }
        warn_of_older_version(tree, collector);
        warn_of_json_ld(tree, collector);
        Ok(())
    }

    fn process_rdfa(&self, tree: &Tree, collector: &mut Collector<'_>) -> Result<(), ParseError> {
        let rules = host_rules(self.host, tree, collector.text);
        let stated = if rules.is_html { stated_base(tree) } else { None };
        let base = iri::resolve(&self.options.base, stated.unwrap_or("").trim());
        let base = iri::without_fragment(&base);
        if stated.is_some() && iri::is_absolute(base) {
            collector.origin.base = Some(base.to_owned());
        }
        processor::process(tree, &self.options.base, base, rules, collector)
    }
}

impl Page {
    /// A page with an error has no statements.
    fn new(collector: Collector<'_>, result: Result<(), ParseError>) -> Self {
        let Collector { statements, mut faults, origin, .. } = collector;
        if let Err(error) = result {
            faults.errors.push_back(error);
        }
        let statements = if faults.errors.is_empty() { statements } else { Vec::new() };
        Self { statements, errors: faults.errors, warnings: faults.warnings.take().collect(), origin }
    }
}

// The host language: which one a page is in, and what it adds to RDFa.

const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The host language that the beginning of a page suggests.
fn guess_host(bytes: &[u8]) -> HostLanguage {
    const HEAD: usize = 8 << 10;
    let (head, ..) = crate::xml::decode(&bytes[..bytes.len().min(HEAD)]);
    let root = first_tag(&head);
    let has_declaration = head.trim_start().starts_with("<?xml");
    let looks_like_xml = has_declaration || root.starts_with("svg") || root.contains("xmlns=");
    if has_declaration && root.starts_with("html") && root.contains(XHTML) {
        HostLanguage::Xhtml
    } else if looks_like_xml && !parse::is_html(&head) {
        HostLanguage::Xml
    } else {
        HostLanguage::Html
    }
}

/// What stands between the brackets of the first tag.
fn first_tag(text: &str) -> &str {
    let markup = text.split('<').skip(1).find(|markup| !markup.starts_with(['?', '!']));
    markup.and_then(|markup| markup.split('>').next()).unwrap_or("")
}

fn host_rules(host: HostLanguage, tree: &Tree, text: &str) -> HostRules {
    let is_xhtml1 = host == HostLanguage::Xhtml && declares_xhtml1(tree, text);
    HostRules {
        is_html: host != HostLanguage::Xml,
        is_xhtml1,
        has_xml_base: host != HostLanguage::Html && !is_xhtml1,
    }
}

fn declares_xhtml1(tree: &Tree, text: &str) -> bool {
    let version = tree.elements().next().and_then(|root| root.attribute("version"));
    let names_xhtml = |label: &str| label.contains("XHTML");
    doctype(text).is_some_and(names_xhtml) || version.is_some_and(names_xhtml)
}

/// The `@href` of the first `base` element that has one.
fn stated_base(tree: &Tree) -> Option<&str> {
    tree.elements().filter(|element| element.is(XHTML, "base")).find_map(|base| base.attribute("href"))
}

/// What stands between `<!DOCTYPE` and the next `>`, if the page begins with a DOCTYPE.
fn doctype(text: &str) -> Option<&str> {
    let mut rest = text.trim_start_matches('\u{FEFF}').trim_start();
    while rest.starts_with("<!--") || rest.starts_with("<?") {
        let end = if rest.starts_with("<?") { ">" } else { "-->" };
        rest = rest.split_once(end)?.1.trim_start();
    }
    let (keyword, declaration) = rest.split_at_checked("<!DOCTYPE".len())?;
    if keyword.eq_ignore_ascii_case("<!DOCTYPE") { declaration.split('>').next() } else { None }
}

/// Reads the page a second time, as RDF/XML, if it has an `rdf:RDF` element.
fn read_embedded(
    options: &ReadOptions,
    bytes: &[u8],
    tree: &Tree,
    collector: &mut Collector<'_>,
) -> Result<(), ParseError> {
    let Some(element) = tree.elements().find(|element| element.is(rdf::NS, "RDF")) else { return Ok(()) };
    collector.line = element.line;
    let mut triples =
        Parser { options: options.clone() }.for_slice(bytes).with_external_entities(xml::html_entity);
    let mut batch = Batch::default();
    while let Some(result) = triples.next_with(|triple| batch.push_triple(triple)) {
        result?;
        state(&batch, collector)?;
        batch.clear();
    }
    for (name, namespace) in triples.prefixes() {
        if !name.is_empty() {
            collector.origin.prefixes.push((name.to_owned(), namespace.to_owned()));
        }
    }
    adopt_new_warnings(triples.warnings(), collector);
    Ok(())
}

/// States the one triple of a batch.
fn state(batch: &Batch, collector: &mut Collector<'_>) -> Result<(), ParseError> {
    let mut shared = |row: &Row| {
        batch.read(row).map(|term| match term {
            // A space keeps these labels apart from those of the RDFa.
            Term::Labelled(label) => collector.labelled_node(&format!(" {label}")),
            other => other.map(|&text| text.into()),
        })
    };
    let quoted = batch.quoted.iter().map(&mut shared).collect();
    let Some(triple) = batch.triples.first().map(shared) else { return Ok(()) };
    collector.state(triple, Reasons::only(Citation::new("embedded", "RDF/XML")))?;
    if let Some(statement) = collector.statements.last_mut() {
        statement.quoted = quoted;
    }
    Ok(())
}

/// The second reading has met the XML's own problems again.
fn adopt_new_warnings(warnings: &[Warning], collector: &mut Collector<'_>) {
    let key = |warning: &Warning| (warning.kind, warning.location.as_ref().map(|at| (at.line, at.column)));
    let known: HashSet<_> = collector.faults.warnings.iter().map(key).collect();
    for warning in warnings {
        if !known.contains(&key(warning)) {
            collector.faults.adopt(warning.clone());
        }
    }
}

// Pages are full of links that browsers accept and that are no IRIs. They are tolerated.

/// Checks the IRIs and language tags of all statements so far.
fn check_terms(collector: &mut Collector<'_>) {
    let statements = std::mem::take(&mut collector.statements);
    let mut previous: Option<&Statement> = None;
    for statement in &statements {
        collector.line = statement.line;
        for (position, term) in statement.triple.iter().enumerate() {
            let is_repeated = previous.is_some_and(|previous| previous.triple[position] == *term);
            if !is_repeated {
                check_term(term, collector);
            }
        }
        previous = Some(statement);
    }
    collector.statements = statements;
}

fn check_term(term: &SharedTerm, collector: &mut Collector<'_>) {
    match term {
        Term::Iri(text) | Term::Literal(_, Tag::Datatype(text)) => collector.check(text, parse::check_iri),
        Term::Literal(_, Tag::Language(language, _)) => collector.check(language, parse::check_language),
        _ => {}
    }
}

// Warnings about a page as a whole, where its author meant more than its RDFa 1.1 says.

/// Reports bytes that are not in the page's encoding, at the first of them.
fn warn_of_garbled_text(encoding: &str, collector: &mut Collector<'_>) {
    const REPLACEMENT: &str = "\u{FFFD}";
    let text = collector.text;
    collector.line = line_at(text, text.find(REPLACEMENT).unwrap_or(text.len()));
    let help = "declare the page's true encoding in a meta element";
    collector.tolerate(ProblemKind::Encoding, REPLACEMENT, help, || {
        format!("some bytes are not {encoding}, and read as U+FFFD, as in a browser")
    });
}

fn line_at(text: &str, at: usize) -> u64 {
    1 + text[..at].matches('\n').count() as u64
}

/// Warns if the page declares RDFa 1.0. An RDFa `@version` on the root overrules the DOCTYPE.
fn warn_of_older_version(tree: &Tree, collector: &mut Collector<'_>) {
    let text = collector.text;
    let Some(root) = tree.elements().next() else { return };
    let version = root.attribute("version").filter(|version| version.to_ascii_lowercase().contains("rdfa"));
    let Some(label) = version.or_else(|| doctype(text)) else { return };
    let lower_case = label.to_ascii_lowercase();
    let Some(at) = lower_case.find("rdfa 1.0").or_else(|| lower_case.find("rdfa-1.dtd")) else { return };
    collector.line = match version {
        Some(_) => root.line,
        None => line_at(text, text.find(label).unwrap_or(0) + at),
    };
    collector.warn(ProblemKind::OlderRdfa, &label[at..at + "RDFa".len()], || {
        "the page declares RDFa 1.0, and was read as RDFa 1.1; \
         check where @property stands beside @href, @src or @typeof, or around markup"
            .to_owned()
    });
}

/// Warns about each script element that holds JSON-LD.
fn warn_of_json_ld(tree: &Tree, collector: &mut Collector<'_>) {
    for script in tree.elements().filter(|element| is_json_ld(element)) {
        collector.line = script.line;
        collector.warn(ProblemKind::UnreadJsonLd, "<script", || {
            "the JSON-LD in this script element was not read; save it as a file of its own".to_owned()
        });
    }
}

fn is_json_ld(element: &Element) -> bool {
    let media_type = || element.attribute("type").and_then(|value| value.split(';').next()).unwrap_or("");
    element.local_name() == "script" && media_type().trim().eq_ignore_ascii_case("application/ld+json")
}

/// The warning for a page without triples, with what the page has in their place.
fn no_rdfa_warning(tree: &Tree) -> Warning {
    let has_json_ld = tree.elements().any(is_json_ld);
    let has_microdata = tree.elements().any(|element| element.attribute("itemscope").is_some());
    let other = match (has_json_ld, has_microdata) {
        (true, true) => "; it has JSON-LD and microdata, which are not read from pages",
        (true, false) => "; it has JSON-LD instead",
        (false, true) => "; it has microdata, which is not read",
        (false, false) => "",
    };
    Warning::new(ProblemKind::NoRdfa, format!("the page has no RDFa, so its graph is empty{other}"))
}
