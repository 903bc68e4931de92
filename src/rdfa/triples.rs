//! A parsed page as its caller sees it.

use std::borrow::Cow;
use std::collections::VecDeque;

use oxrdf::{Triple, TripleRef};

use super::collector::{Reasons, SharedTerm, Statement};
use super::page::Page;
use crate::diagnostics::{ParseError, Warning};
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::{Batch, Exporter, Term};
use crate::parse::Source;

/// The triples of one page, from [`RdfaParser::for_reader`](crate::RdfaParser::for_reader). A page
/// with errors gives those, and no triples.
#[derive(Debug)]
#[must_use]
pub struct RdfaTriples {
    statements: std::vec::IntoIter<Statement>,
    errors: VecDeque<ParseError>,
    warnings: Vec<Warning>,
    origin: Origin,
    provenance: Provenance,
    batch: Batch,
    exporter: Exporter,
}

/// Where a triple came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Provenance {
    line: u64,
    reasons: Reasons,
}

impl Provenance {
    /// The line of the element. In HTML, that is the line on which its start tag ends.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The rules that chose the subject, made the triple and chose the object. Each has its name,
    /// as in `grammar/rdfa/`, and its step or paragraph in the specification.
    pub fn rules(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let Reasons { subject, triple, object } = self.reasons;
        [subject, triple, object].into_iter().flatten().map(|rule| (rule.name, rule.step))
    }
}

fn push(batch: &mut Batch, statement: &Statement) {
    fn borrowed(triple: &[SharedTerm; 3], first_quoted: usize) -> [Term<&str>; 3] {
        triple.each_ref().map(|term| match term {
            Term::Quoted(index) => Term::Quoted(first_quoted + index),
            other => other.map(|text| &**text),
        })
    }
    let first_quoted = batch.quoted.len();
    for triple in &statement.quoted {
        batch.quote(borrowed(triple, first_quoted));
    }
    batch.push(borrowed(&statement.triple, first_quoted));
}

impl RdfaTriples {
    pub(super) fn new(Page { statements, errors, warnings, origin }: Page) -> Self {
        Self {
            statements: statements.into_iter(),
            errors,
            warnings,
            origin,
            provenance: Provenance::default(),
            batch: Batch::default(),
            exporter: Exporter::new(),
        }
    }

    /// As [`Triples::next_with`](crate::Triples::next_with).
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T, ParseError>> {
        let Some(statement) = self.statements.next() else { return self.errors.pop_front().map(Err) };
        self.provenance = Provenance { line: statement.line, reasons: statement.reasons };
        self.batch.clear();
        push(&mut self.batch, &statement);
        self.exporter.lend(&self.batch, &self.batch.triples[0], visit).map(Ok)
    }

    /// As [`Triples::read_into`](crate::Triples::read_into).
    ///
    /// # Errors
    /// The first error of the page.
    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        document.add_batches(|batch| {
            while !batch.is_full()
                && let Some(statement) = self.statements.next()
            {
                push(batch, &statement);
            }
            batch.is_full()
        });
        document.origin.absorb(self.origin.clone());
        self.errors.pop_front().map_or(Ok(()), Err)
    }

    /// Where the latest triple came from.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    /// The warnings, one for each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The prefixes that the page declares, each with its namespace.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.origin.prefixes.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }

    /// The base that the page states in a `base` element.
    pub fn base_iri(&self) -> Option<&str> {
        self.origin.base.as_deref()
    }
}

impl Source for RdfaTriples {
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError> {
        for statement in self.statements.by_ref() {
            push(batch, &statement);
            if batch.is_full() || batch.triples.len() >= wanted {
                return Ok(true);
            }
        }
        self.errors.pop_front().map_or(Ok(false), Err)
    }

    /// The page has been read whole, so this is known exactly.
    fn open_nodes(&self) -> Vec<usize> {
        let terms = self
            .statements
            .as_slice()
            .iter()
            .flat_map(|statement| statement.quoted.iter().chain([&statement.triple]))
            .flatten();
        terms.filter_map(|term| term.fresh_number()).collect()
    }

    fn origin(&self) -> Cow<'_, Origin> {
        Cow::Borrowed(&self.origin)
    }
}

impl Iterator for RdfaTriples {
    type Item = Result<Triple, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(|triple| triple.into_owned())
    }
}
