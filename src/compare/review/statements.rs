//! The statements that one graph has and the other lacks.
//!
//! Statements are compared by all that they hold, and not by hashes. So if none differs, the graphs
//! are the same.

use foldhash::HashMap;

use crate::analysis::{Form, Outline};
use crate::compare::alignment::{Alignment, Identity};
use crate::compare::sides::{Both, Side};
use crate::graph::{TermId, Triple};
use crate::util::IndexSet;

/// The unit that people add and remove.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Statement {
    /// A triple about an IRI, with the tree of blank nodes below it.
    Property(Triple),
    /// A blank node at the top level, with the tree below it.
    Tree(TermId),
}

/// The statements that each side has alone, in the order of its outline.
pub(super) fn changed(alignment: &Alignment<'_>, outlines: &Both<Outline<'_>>) -> Both<Vec<Statement>> {
    let mut keys = Keys { alignment, outlines, compounds: IndexSet::default() };
    let keyed = Both::from_fn(|side| {
        statements(&outlines[side])
            .map(|statement| (keys.of_statement(side, statement), statement))
            .collect::<Vec<_>>()
    });
    // Two trees may be equal, so it matters how often a side has one.
    let mut counts: HashMap<StatementKey, Both<u32>> = HashMap::default();
    for side in Side::BOTH {
        for &(key, _) in &keyed[side] {
            counts.entry(key).or_default()[side] += 1;
        }
    }
    Both::from_fn(|side| {
        let mut alone = Vec::new();
        for (key, statement) in &keyed[side] {
            match &mut counts.entry(*key).or_default()[side.other()] {
                0 => alone.push(*statement),
                in_other => *in_other -= 1,
            }
        }
        alone
    })
}

fn statements(outline: &Outline<'_>) -> impl Iterator<Item = Statement> {
    let graph = outline.context.graph;
    outline.roots.iter().flat_map(move |&root| {
        let (triples, tree) = if graph.is_iri(root) {
            (&graph.triples[graph.about(root)], None)
        } else {
            (&[][..], Some(Statement::Tree(root)))
        };
        triples.iter().copied().map(Statement::Property).chain(tree)
    })
}

/// Equal for equal statements, on either side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum StatementKey {
    Property([Key; 3]),
    Tree { label: Option<Identity>, content: Key },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    Term(Identity),
    /// An index among the compounds.
    Compound(u32),
}

#[derive(PartialEq, Eq, Hash)]
enum Compound {
    /// Each predicate with its value, sorted.
    Node(Vec<[Key; 2]>),
    List(Vec<Key>),
    TripleTerm(Vec<Identity>),
}

struct Keys<'a> {
    alignment: &'a Alignment<'a>,
    outlines: &'a Both<Outline<'a>>,
    compounds: IndexSet<Compound>,
}

impl Keys<'_> {
    fn of_statement(&mut self, side: Side, statement: Statement) -> StatementKey {
        match statement {
            Statement::Property(triple) => {
                StatementKey::Property(triple.terms().map(|term| self.of_value(side, term)))
            }
            Statement::Tree(root) => StatementKey::Tree {
                label: self.outlines[side].has_label(root).then(|| self.alignment.identity(side, root)),
                content: self.of_node(side, root),
            },
        }
    }

    fn of_value(&mut self, side: Side, value: TermId) -> Key {
        let Self { alignment, outlines, .. } = *self;
        let graph = alignment.graph(side);
        match (outlines[side].form(value), graph.quoted(value)) {
            (Form::Node, _) => self.of_node(side, value),
            (Form::List, _) => {
                let members =
                    outlines[side].members(value).map(|member| self.of_value(side, member)).collect();
                self.intern(Compound::List(members))
            }
            (Form::Term, Some(triple)) => {
                let parts = graph.flatten(triple).map(|part| alignment.identity(side, part));
                self.intern(Compound::TripleTerm(parts.collect()))
            }
            (Form::Term, None) => Key::Term(alignment.identity(side, value)),
        }
    }

    fn of_node(&mut self, side: Side, node: TermId) -> Key {
        let graph = self.alignment.graph(side);
        let mut properties = Vec::new();
        for triple in &graph.triples[graph.about(node)] {
            properties.push([triple.predicate, triple.object].map(|term| self.of_value(side, term)));
        }
        properties.sort_unstable();
        self.intern(Compound::Node(properties))
    }

    fn intern(&mut self, compound: Compound) -> Key {
        Key::Compound(self.compounds.insert_full(compound).0 as u32)
    }
}
