//! What a page yields, within the limits: its statements, and its warnings.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use foldhash::HashMap;

use super::table::Citation;
use super::tree::{Data, NodeId, Tree, Visit};
use crate::diagnostics::{Fault, Faults, Limits, Location, ParseError, ProblemKind};
use crate::model::Origin;
use crate::model::term::Term;

/// A term whose text is shared among the triples that have it.
pub(super) type SharedTerm = Term<Arc<str>>;

/// The rules that chose a triple's subject, made the triple itself, and chose its object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reasons {
    pub subject: Option<Citation>,
    pub triple: Option<Citation>,
    pub object: Option<Citation>,
}

impl Reasons {
    /// For a triple that one rule makes alone.
    pub fn only(rule: Citation) -> Self {
        Self { subject: None, triple: Some(rule), object: None }
    }

    pub fn all(subject: Citation, triple: Citation, object: Citation) -> Self {
        Self { subject: Some(subject), triple: Some(triple), object: Some(object) }
    }
}

/// A triple, and where it came from.
#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub triple: [SharedTerm; 3],
    /// The triple terms in its object, inner ones first. Only embedded RDF/XML has any.
    pub quoted: Vec<[SharedTerm; 3]>,
    pub line: u64,
    pub reasons: Reasons,
}

impl Statement {
    pub fn subject(&self) -> &SharedTerm {
        &self.triple[0]
    }

    pub fn predicate(&self) -> &SharedTerm {
        &self.triple[1]
    }

    pub fn object(&self) -> &SharedTerm {
        &self.triple[2]
    }
}

pub(super) fn iri(text: &str) -> SharedTerm {
    Term::Iri(text.into())
}

#[derive(Default)]
pub(super) struct Collector<'a> {
    /// The whole page, decoded.
    pub text: &'a str,
    line_starts: OnceCell<Vec<usize>>,
    pub limits: Limits,
    pub statements: Vec<Statement>,
    pub faults: Faults,
    /// How much text has been searched for the columns of problems.
    searched: Cell<usize>,
    /// The prefixes and the base that the page declares.
    pub origin: Origin,
    /// The line of the current element.
    pub line: u64,
    /// The number of the blank node for each label.
    labels: HashMap<String, usize>,
    blank_nodes: usize,
    /// The bytes and nodes that went into literals and triples. Nested elements can repeat them.
    spent: u64,
}

impl<'a> Collector<'a> {
    pub fn new(text: &'a str, limits: Limits, faults: Faults) -> Self {
        Self { text, limits, faults, line: 1, ..Self::default() }
    }

    pub fn new_blank_node(&mut self) -> SharedTerm {
        self.blank_nodes += 1;
        Term::Fresh(self.blank_nodes - 1)
    }

    /// The page's own labels are numbered along with the made-up nodes, so the two never collide.
    pub fn labelled_node(&mut self, label: &str) -> SharedTerm {
        if let Some(&number) = self.labels.get(label) {
            return Term::Fresh(number);
        }
        self.labels.insert(label.to_owned(), self.blank_nodes);
        self.new_blank_node()
    }

    pub fn state(&mut self, triple: [SharedTerm; 3], reasons: Reasons) -> Result<(), ParseError> {
        // Text is shared between triples, so it counts for less than the triple itself.
        let size = 32 + triple.iter().map(Term::size).sum::<usize>() / 4;
        self.statements.push(Statement { triple, quoted: Vec::new(), line: self.line, reasons });
        self.spend(size)
    }

    /// Takes `bytes` from the budget, which is in proportion to the size of the page.
    pub fn spend(&mut self, bytes: usize) -> Result<(), ParseError> {
        self.spent += bytes as u64;
        if self.spent <= self.limits.expansion_allowed(self.text.len() as u64) {
            return Ok(());
        }
        Err(self.limit(format!(
            "the page's triples would be more than {} times its size",
            self.limits.entity_ratio
        )))
    }

    /// The error for a limit that is passed on the current line.
    pub fn limit(&self, message: String) -> ParseError {
        Fault::limit(0, message).error.at(self.locate(""))
    }

    /// All the text inside an element.
    pub fn text_of(&mut self, tree: &Tree, node: NodeId) -> Result<String, ParseError> {
        let mut text = String::new();
        let mut visits = 0;
        for visit in tree.walk(node) {
            visits += 1;
            if let Visit::Enter(node) = visit
                && let Data::Text(piece) = &tree.nodes[node].data
            {
                text.push_str(piece);
            }
        }
        self.spend(visits + text.len())?;
        Ok(text)
    }

    /// Warns about `word`, on the current line.
    pub fn warn(&mut self, kind: ProblemKind, word: &str, message: impl FnOnce() -> String) {
        self.faults.note(kind, 0, message);
        self.place(word);
    }

    /// Against the specification, but with one clear meaning: an error only when strict.
    pub fn tolerate(
        &mut self,
        kind: ProblemKind,
        word: &str,
        help: &'static str,
        message: impl FnOnce() -> String,
    ) {
        self.faults.tolerate(kind, 0, help, message);
        self.place(word);
    }

    /// Runs one of the RDF/XML parser's checks on `word`.
    pub fn check(&mut self, word: &str, check: impl FnOnce(&str, u64, &mut Faults)) {
        check(word, 0, &mut self.faults);
        self.place(word);
    }

    fn place(&mut self, word: &str) {
        if self.faults.has_unplaced() {
            let location = self.locate(word);
            self.faults.place(|_| location.clone());
        }
    }

    /// Where `word` stands on the current line, or else where that line begins.
    fn locate(&self, word: &str) -> Location {
        // A whole page can be one line, and searching it for each of its errors would be quadratic.
        const EFFORT: usize = 100;
        let starts = self.line_starts.get_or_init(|| {
            let later = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(later).collect()
        });
        let index = (self.line.saturating_sub(1) as usize).min(starts.len() - 1);
        let end = starts.get(index + 1).copied().unwrap_or(self.text.len());
        let line = &self.text[starts[index]..end];
        let searched = self.searched.replace(self.searched.get() + line.len());
        let may_search = searched / EFFORT < self.text.len();
        let at = if may_search { line.find(word).unwrap_or(0) } else { 0 };
        let column = line[..at].chars().count() as u64 + 1;
        Location::within(line, at, index as u64 + 1, column)
    }
}
