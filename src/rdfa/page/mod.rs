//! One page, from its bytes to its statements: what each host language does around the processor.

mod embedded;
mod host;
mod notices;
mod validity;

use std::collections::VecDeque;
use std::io;

use super::collector::{Collector, Statement};
use super::tree::Tree;
use super::{HostLanguage, draft, html, processor, xml};
use crate::diagnostics::{Fault, Faults, Limits, ParseError, Warning};
use crate::model::{Origin, iri};
use crate::parse::ReadOptions;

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
    let host = host.unwrap_or_else(|| host::guess(bytes));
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
            notices::garbled(encoding, &mut collector);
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
        validity::check_terms(collector);
        embedded::read(self.options, self.bytes, tree, collector)?;
        if collector.statements.is_empty() {
            collector.faults.adopt(notices::no_rdfa(tree));
        }
        notices::older_version(tree, collector);
        notices::json_ld(tree, collector);
        Ok(())
    }

    fn process_rdfa(&self, tree: &Tree, collector: &mut Collector<'_>) -> Result<(), ParseError> {
        let rules = host::rules(self.host, tree, collector.text);
        let stated = if rules.is_html { host::stated_base(tree) } else { None };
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
