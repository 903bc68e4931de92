//! One page, from its bytes to its statements: what each host language does around the processor.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::harvest::{Harvest, Statement};
use super::processor::{self, Dialect};
use super::tree::Tree;
use super::{HostLanguage, RdfaParser, copying, draft, html, notices, xml};
use crate::diagnostics::{Fault, Faults, ParseError, ProblemKind, Warning, quoted};
use crate::model::term::{Batch, Tag, Term};
use crate::model::vocab::rdf;
use crate::model::{Origin, iri};
use crate::parse::{self, Parser};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

#[derive(Debug, Default)]
pub(super) struct Page {
    pub statements: Vec<Statement>,
    pub errors: VecDeque<ParseError>,
    pub warnings: Vec<Warning>,
    pub origin: Origin,
}

/// `failure` is the reader's error, if that is where the bytes end.
pub(super) fn read(options: &RdfaParser, bytes: &[u8], failure: Option<std::io::Error>) -> Page {
    let host = if options.is_draft {
        HostLanguage::Xml
    } else {
        options.host.unwrap_or_else(|| host_language(bytes))
    };
    let mut faults = Faults::new(options.is_strict, options.is_lossy);
    if options.is_itemised {
        faults.itemise();
    }
    if let Some(error) = failure {
        faults.end_with(Fault { at: 0, error: error.into() });
        faults.place(|_| None);
    }
    let (text, garbled, tree) = if host == HostLanguage::Html {
        let html::Parsed { text, garbled, tree } = html::read(bytes, options.limits);
        (text, garbled, tree)
    } else {
        let text = crate::xml::decode(bytes).0;
        let tree = xml::parse(bytes, &text, options.limits, &mut faults);
        (Cow::Owned(text), None, Ok(tree))
    };
    let is_broken = faults.has_error();
    let mut harvest = Harvest::new(&text, options.limits, faults);
    let mut origin = Origin::default();
    if let Some(encoding) = garbled {
        harvest.line =
            text.split('\u{FFFD}').next().map_or(0, |before| before.matches('\n').count() as u64) + 1;
        let help = "declare the page's true encoding in a meta element";
        harvest.tolerate(ProblemKind::Encoding, "\u{FFFD}", help, || {
            format!("some bytes are not {encoding}, and read as U+FFFD, as in a browser")
        });
    }
    let tree = tree.map_err(|excess| {
        harvest.line = excess.line;
        harvest.limit(excess.message)
    });
    let result = tree.and_then(|tree| {
        if is_broken {
            return Ok(());
        }
        process(options, host, &tree, &text, &mut harvest, &mut origin)?;
        check_terms(&mut harvest);
        let embedded =
            tree.elements().find(|element| &*element.name.local == "RDF" && &*element.name.ns == rdf::NS);
        if let Some(element) = embedded {
            harvest.line = element.line;
            read_embedded(options, bytes, &mut harvest)?;
        }
        if harvest.statements.is_empty() {
            harvest.faults.adopt(notices::no_rdfa(&tree));
        }
        notices::older_version(&tree, &text, &mut harvest);
        notices::json_ld(&tree, &mut harvest);
        Ok(())
    });
    let mut faults = harvest.faults;
    faults.errors.extend(result.err());
    origin.prefixes = harvest.prefixes;
    let statements = if faults.errors.is_empty() { harvest.statements } else { Vec::new() };
    Page { statements, errors: faults.errors, warnings: faults.warnings.take().collect(), origin }
}

fn host_language(bytes: &[u8]) -> HostLanguage {
    let head = crate::xml::decode(&bytes[..bytes.len().min(8 << 10)]).0;
    let root = head
        .split('<')
        .skip(1)
        .find(|tag| !tag.starts_with(['?', '!']))
        .and_then(|tag| tag.split('>').next())
        .unwrap_or("");
    match (head.trim_start().starts_with("<?xml"), parse::is_html(&head)) {
        (true, _) if root.contains(XHTML) && root.starts_with("html") => HostLanguage::Xhtml,
        (_, true) => HostLanguage::Html,
        (is_declared, false) if is_declared || root.starts_with("svg") || root.contains("xmlns=") => {
            HostLanguage::Xml
        }
        _ => HostLanguage::Html,
    }
}

fn process(
    options: &RdfaParser,
    host: HostLanguage,
    tree: &Tree,
    text: &str,
    harvest: &mut Harvest<'_>,
    origin: &mut Origin,
) -> Result<(), ParseError> {
    if options.is_draft {
        return draft::process(tree, &options.base, harvest);
    }
    let is_html = host != HostLanguage::Xml;
    let says_xhtml1 = || {
        let version = tree.elements().next().and_then(|root| root.attribute("version"));
        notices::doctype(text).into_iter().chain(version).any(|label| label.contains("XHTML"))
    };
    let is_xhtml1 = host == HostLanguage::Xhtml && says_xhtml1();
    let dialect = Dialect { is_html, is_xhtml1, has_xml_base: host != HostLanguage::Html && !is_xhtml1 };

    let is_base =
        |element: &&super::tree::Element| &*element.name.local == "base" && &*element.name.ns == XHTML;
    let stated =
        is_html.then(|| tree.elements().filter(is_base).find_map(|base| base.attribute("href"))).flatten();
    let base = iri::resolve(&options.base, stated.unwrap_or("").trim());
    let base = iri::without_fragment(&base);
    origin.base = (stated.is_some() && iri::is_absolute(base)).then(|| base.to_owned());
    processor::process(tree, &options.base, base, dialect, harvest)?;
    if is_html { copying::copy_patterns(harvest) } else { Ok(()) }
}

/// Pages are full of links that browsers accept and that are no IRIs. They are tolerated.
fn check_terms(harvest: &mut Harvest<'_>) {
    let statements = std::mem::take(&mut harvest.statements);
    let mut previous: Option<&Statement> = None;
    for statement in &statements {
        harvest.line = statement.line;
        let is_new = |&(place, term): &(usize, &super::harvest::Shared)| {
            previous.is_none_or(|previous| previous.triple[place] != *term)
        };
        for (_, term) in statement.triple.iter().enumerate().filter(is_new) {
            match term {
                Term::Iri(text) | Term::Literal(_, Tag::Datatype(text)) => check_iri(text, harvest),
                Term::Literal(_, Tag::Language(language, _)) => check_language(language, harvest),
                _ => {}
            }
        }
        previous = Some(statement);
    }
    harvest.statements = statements;
}

fn check_iri(text: &str, harvest: &mut Harvest<'_>) {
    if let Some(defect) = iri::defect(text) {
        let help = "percent-encode what an IRI cannot hold, a space as %20";
        harvest.tolerate(ProblemKind::InvalidIri, text, help, || {
            format!("{} is not a valid IRI ({defect})", quoted(text))
        });
    }
}

fn check_language(tag: &str, harvest: &mut Harvest<'_>) {
    if oxilangtag::LanguageTag::parse(tag).is_err() {
        let help = "write it like en or en-US, with hyphens";
        harvest.tolerate(ProblemKind::InvalidLanguage, tag, help, || {
            format!("{} is not a valid language tag", quoted(tag))
        });
    }
}

/// The RDF/XML inside a page, such as an SVG's metadata.
fn read_embedded(options: &RdfaParser, bytes: &[u8], harvest: &mut Harvest<'_>) -> Result<(), ParseError> {
    let mut parser = Parser::new()
        .with_unchecked_base(&options.base)
        .with_limits(options.limits)
        .with_syntax(crate::Syntax::Rdf11);
    if options.is_strict {
        parser = parser.strict();
    }
    if options.is_lossy {
        parser = parser.lossy();
    }
    let mut triples = parser.for_slice(bytes).with_external_entities(xml::html_entity);
    if options.is_itemised {
        triples.itemise();
    }
    let mut batch = Batch::default();
    while let Some(result) = triples.next_with(|triple| batch.push_triple(triple)) {
        result?;
        for row in std::mem::take(&mut batch.triples) {
            // A space keeps these labels apart from those of the RDFa.
            let triple = batch.read(&row).map(|term| match term {
                Term::Labelled(label) => harvest.labelled_node(&format!(" {label}")),
                other => other.map(|&text| text.into()),
            });
            harvest.state(triple, [None, Some(("embedded", "RDF/XML")), None])?;
        }
        batch.clear();
    }
    harvest.prefixes.extend(
        triples
            .prefixes()
            .filter(|(name, _)| !name.is_empty())
            .map(|(name, iri)| (name.to_owned(), iri.to_owned())),
    );
    // This second reading has met the XML's own problems again.
    let place = |warning: &Warning| (warning.kind, warning.location.as_ref().map(|at| (at.line, at.column)));
    let known: foldhash::HashSet<_> = harvest.faults.warnings.iter().map(place).collect();
    for warning in triples.warnings().iter().filter(|warning| !known.contains(&place(warning))) {
        harvest.faults.adopt(warning.clone());
    }
    Ok(())
}
