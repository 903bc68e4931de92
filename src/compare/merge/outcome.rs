//! What the merge has decided, and the graph that follows from it when the conflicts are settled one way.

use foldhash::HashMap;

use super::names::Images;
use super::statements::{Key, Sequence, Standing, Statement, Statements};
use super::versions::{Three, Version};
use crate::analysis::ListKind;
use crate::compare::renames::renamed_term;
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, TermId, Triple};
use crate::model::term::Term;
use crate::model::vocab::{daml, rdf};

/// What becomes of a subject, or of one of its values.
#[derive(Debug)]
pub(super) enum Outcome {
    /// It is as this version has it, or lacks it.
    Taken(Version),
    /// It is as the version has it for which the conflicts are settled.
    Contested,
    /// A literal that is merged by its lines, for each way of settling the conflicts.
    Text(Box<Three<String>>),
    /// A node that is merged by its statements.
    Node(Box<Description>),
}

#[derive(Debug)]
pub(super) struct Description {
    pub rows: Vec<Row>,
    pub members: Option<(Sequence, Vec<Row>)>,
}

impl Description {
    pub fn all_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().chain(self.members.iter().flat_map(|(_, rows)| rows))
    }
}

/// A statement of the base with what each side has made of it, or a new one.
#[derive(Debug)]
pub(super) struct Row {
    pub statements: Three<Option<Statement>>,
    /// The keys of their values.
    pub keys: Three<Option<Key>>,
    /// Whether there is no doubt which statements of the sides belong in this row.
    pub is_clear: bool,
    pub outcome: Outcome,
}

impl Row {
    /// It is contested unless a side wins.
    pub fn new(versions: Three<&Statements<'_>>, statements: Three<Option<Statement>>) -> Self {
        let keys = Three::from_fn(|version| Some(versions[version].key(statements[version]?.value)));
        Self {
            statements,
            keys,
            is_clear: true,
            outcome: keys.winner().map_or(Outcome::Contested, Outcome::Taken),
        }
    }

    /// One of its statements, with its version.
    pub fn any(&self) -> Option<(Version, Statement)> {
        Version::ALL.into_iter().find_map(|version| Some((version, self.statements[version]?)))
    }

    pub fn is_annotation(&self) -> bool {
        self.any().is_some_and(|(_, statement)| statement.target.is_some())
    }

    pub fn is_contested(&self) -> bool {
        matches!(self.outcome, Outcome::Contested)
    }

    /// Whether it is contested, or some row inside it is.
    pub fn has_conflict(&self) -> bool {
        match &self.outcome {
            Outcome::Node(description) => description.all_rows().any(Self::has_conflict),
            _ => self.is_contested(),
        }
    }

    pub fn sides_differ(&self) -> bool {
        self.keys.ours != self.keys.theirs
    }

    /// Whether this side has a value here that neither other version has.
    pub fn is_added_by(&self, side: Version) -> bool {
        self.keys[side].is_some() && self.keys[side] != self.keys.base && self.sides_differ()
    }
}

impl Outcome {
    /// The version that it is copied from, unless it is merged.
    fn source(&self, choice: Version) -> Option<Version> {
        match *self {
            Self::Taken(version) => Some(version),
            Self::Contested => Some(choice),
            Self::Text(_) | Self::Node(_) => None,
        }
    }
}

/// The merged graph, with each conflict settled for one version. `images` are that version's new names.
pub(super) fn graph(
    versions: Three<&Statements<'_>>,
    subjects: &[(Key, Outcome)],
    choice: Version,
    images: &Images,
) -> Result<Graph, WriteError> {
    let nodes = BlankNodes { count: 0, shared: HashMap::default(), to_copy: Vec::new() };
    let mut builder = Builder { versions, choice, images, document: Document::new(), nodes };
    builder.document.origin.prefixes.clone_from(&versions.theirs.graph.origin.prefixes);
    for &(key, ref outcome) in subjects {
        let node = Version::ALL.into_iter().find_map(|version| Some((version, versions[version].node(key)?)));
        let mut subject = node.map(|(version, node)| Subject::Unused(version, node));
        if let Outcome::Node(description) = outcome {
            builder.describe(subject, description);
        } else if let Some(version) = outcome.source(choice) {
            for statement in versions[version].about(key) {
                let value = builder.copy(version, statement.value);
                builder.state(&mut subject, version, statement, value);
            }
        }
    }
    while let Some((version, node, copy)) = builder.nodes.to_copy.pop() {
        for statement in versions[version].properties(node) {
            let value = builder.copy(version, statement.value);
            builder.state(&mut Some(Subject::Copied(copy)), version, statement, value);
        }
    }
    builder.document.into_graph()
}

/// A subject is copied only once it has a triple, so that one which is deleted leaves no trace.
#[derive(Clone, Copy)]
enum Subject {
    Unused(Version, TermId),
    Copied(TermId),
}

struct Builder<'a> {
    versions: Three<&'a Statements<'a>>,
    choice: Version,
    images: &'a Images,
    document: Document,
    nodes: BlankNodes,
}

struct BlankNodes {
    count: usize,
    /// The copies of the nodes that are no trees.
    shared: HashMap<Key, TermId>,
    /// The nodes whose triples are still to be copied, each with its own copy.
    to_copy: Vec<(Version, TermId, TermId)>,
}

impl BlankNodes {
    fn fresh(&mut self, document: &mut Document) -> TermId {
        self.count += 1;
        document.intern(Term::Fresh(self.count - 1))
    }
}

impl Builder<'_> {
    fn describe(&mut self, mut subject: Option<Subject>, description: &Description) {
        for row in &description.rows {
            if let Some((value, (version, statement))) = self.value(row).zip(row.any()) {
                self.state(&mut subject, version, statement, value);
            }
        }
        let Some(((sequence, rows), subject)) = description.members.as_ref().zip(subject.as_mut()) else {
            return;
        };
        let members: Vec<TermId> = rows.iter().filter_map(|row| self.value(row)).collect();
        if members.is_empty() {
            return;
        }
        let subject = self.subject(subject);
        match *sequence {
            Sequence::List(kind) => self.list(subject, kind, &members),
            Sequence::Container => {
                for (member, number) in members.into_iter().zip(1..) {
                    self.push(subject, &rdf::member(number), member);
                }
            }
        }
    }

    fn list(&mut self, mut cell: TermId, kind: ListKind, members: &[TermId]) {
        let [first, rest, nil] = match kind {
            ListKind::Rdf => [rdf::FIRST, rdf::REST, rdf::NIL],
            ListKind::Daml => [daml::FIRST, daml::REST, daml::NIL],
        };
        for (place, &member) in members.iter().enumerate() {
            if place > 0 {
                let next = self.nodes.fresh(&mut self.document);
                self.push(cell, rest, next);
                cell = next;
                if kind == ListKind::Daml {
                    let class = self.document.intern(Term::Iri(daml::LIST));
                    self.push(cell, rdf::TYPE, class);
                }
            }
            self.push(cell, first, member);
        }
        let nil = self.document.intern(Term::Iri(nil));
        self.push(cell, rest, nil);
    }

    fn value(&mut self, row: &Row) -> Option<TermId> {
        match &row.outcome {
            Outcome::Text(texts) => {
                let Term::Literal(_, tag) = self.versions.base.graph.terms.get(row.statements.base?.value)
                else {
                    return None;
                };
                let literal = Term::Literal(texts[self.choice].as_str(), tag);
                Some(self.document.intern(renamed_term(literal, |iri| Some(self.images.get(iri)?))))
            }
            Outcome::Node(description) => {
                let node = self.nodes.fresh(&mut self.document);
                self.describe(Some(Subject::Copied(node)), description);
                Some(node)
            }
            outcome => {
                let version = outcome.source(self.choice)?;
                Some(self.copy(version, row.statements[version]?.value))
            }
        }
    }

    /// An annotation and a loose tree need no triple.
    fn state(
        &mut self,
        subject: &mut Option<Subject>,
        version: Version,
        statement: Statement,
        object: TermId,
    ) {
        if let (Some(subject), Some(predicate), None) = (subject, statement.predicate, statement.target) {
            let (subject, predicate) = (self.subject(subject), self.copy(version, predicate));
            self.document.push(Triple { subject, predicate, object });
        }
    }

    fn subject(&mut self, subject: &mut Subject) -> TermId {
        let copy = match *subject {
            Subject::Unused(version, node) => self.copy(version, node),
            Subject::Copied(copy) => copy,
        };
        *subject = Subject::Copied(copy);
        copy
    }

    fn push(&mut self, subject: TermId, predicate: &str, object: TermId) {
        let predicate = self.document.intern(Term::Iri(predicate));
        self.document.push(Triple { subject, predicate, object });
    }

    /// All that hangs below the term is copied later, so that nothing recurses.
    fn copy(&mut self, version: Version, term: TermId) -> TermId {
        let (own, images, nodes) = (self.versions[version], self.images, &mut self.nodes);
        self.document.import(own.graph, term, |term, document| {
            if own.graph.is_ground(term) {
                return document
                    .intern(renamed_term(own.graph.terms.get(term), |iri| Some(images.get(iri)?)));
            }
            if let Some(&copy) = nodes.shared.get(&own.key(term)).filter(|_| !own.is_tree(term)) {
                return copy;
            }
            let copy = nodes.fresh(document);
            if !own.is_tree(term) {
                nodes.shared.insert(own.key(term), copy);
            }
            if own.standing(term) != Standing::Common {
                nodes.to_copy.push((version, term, copy));
            }
            copy
        })
    }
}
