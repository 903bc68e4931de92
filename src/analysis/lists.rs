//! Which cells begin a list that a collection can stand for. Each is decided once, from the tail.

use super::claims::{Claims, Role};
use super::placement::Placement;
use super::refusal::{Guard, ListFlaw, Refusal, require};
use crate::graph::{Graph, TermId, Triple, TripleId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ListKind {
    Rdf,
    Daml,
}

/// The terms that one kind of list is made of.
#[derive(Clone, Copy)]
pub(crate) struct ListTerms {
    pub first: TermId,
    pub rest: TermId,
    pub nil: TermId,
}

/// The two triples of one cell of a list.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub first: TripleId,
    pub rest: TripleId,
}

impl ListKind {
    #[inline]
    pub fn terms(self, graph: &Graph) -> ListTerms {
        let words = &graph.vocabulary;
        match self {
            Self::Rdf => ListTerms { first: words.first, rest: words.rest, nil: words.nil },
            Self::Daml => ListTerms { first: words.daml_first, rest: words.daml_rest, nil: words.daml_nil },
        }
    }

    /// The node as a cell, if it has just the triples that a collection gives it.
    #[inline]
    pub fn cell(self, graph: &Graph, node: TermId) -> Option<Cell> {
        let is_regular = match self {
            Self::Rdf => graph.about(node).len() == 2,
            Self::Daml => graph.about(node).len() == 3 && graph.types(node).eq([graph.vocabulary.daml_list]),
        };
        if !is_regular {
            return None;
        }
        let terms = self.terms(graph);
        Some(Cell { first: graph.only_value(node, terms.first)?, rest: graph.only_value(node, terms.rest)? })
    }
}

/// Whether the triple's object is a cell beside one that has a type. All cells of such a list are
/// node elements, so that they line up, and a cell that gains or loses its type moves no other line.
pub(crate) fn is_beside_typed_cell(graph: &Graph, Triple { subject, predicate, object }: Triple) -> bool {
    let is_typed = |cell: TermId| graph.is_blank(cell) && graph.types(cell).next().is_some();
    [graph.vocabulary.rest, graph.vocabulary.daml_rest].into_iter().any(|rest| {
        let follows_typed = predicate == rest && is_typed(subject);
        follows_typed || graph.only_value(object, rest).is_some_and(|id| is_typed(graph.triples[id].object))
    })
}

/// What the syntax allows in a collection.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Members {
    Nodes,
    Any,
}

/// `Ok` for a whole list; else its first flaw, and at which member that is.
type Verdict = Result<(), (ListFlaw, u32)>;

/// For each kind of list, the verdict on each term that is a cell. A kind that is not in use has none.
#[derive(Debug)]
pub(crate) struct Lists {
    rdf: Vec<Option<Verdict>>,
    daml: Vec<Option<Verdict>>,
}

impl Lists {
    pub(super) fn new(graph: &Graph, claims: &Claims, placement: &Placement, members: Members) -> Self {
        Self {
            rdf: verdicts(ListKind::Rdf, graph, claims, placement, members),
            daml: verdicts(ListKind::Daml, graph, claims, placement, members),
        }
    }

    /// Whether a collection can stand for this object.
    #[inline]
    pub fn guard(&self, kind: ListKind, graph: &Graph, head: TermId) -> Guard {
        if head == kind.terms(graph).nil {
            return Ok(());
        }
        let verdicts = match kind {
            ListKind::Rdf => &self.rdf,
            ListKind::Daml => &self.daml,
        };
        match verdicts.get(head.index()) {
            Some(Some(verdict)) => verdict.map_err(|(flaw, number)| Refusal::List(flaw, number)),
            _ => Err(Refusal::Inapplicable),
        }
    }
}

fn verdicts(
    kind: ListKind,
    graph: &Graph,
    claims: &Claims,
    placement: &Placement,
    members: Members,
) -> Vec<Option<Verdict>> {
    let terms = kind.terms(graph);
    let mut verdicts = Vec::new();
    let mut path = Vec::new();
    for triple in graph.triples.iter().filter(|triple| triple.predicate == terms.first) {
        verdicts.resize(graph.term_count(), None);
        // Walks to the end, a flaw or a known cell. Loops are already broken by a label, which is a flaw.
        let mut cell = triple.subject;
        let mut verdict: Verdict = loop {
            if cell == terms.nil {
                break Ok(());
            }
            if let Some(known) = verdicts[cell.index()] {
                break known;
            }
            match next_cell(kind, cell, graph, claims, placement, members) {
                Ok(next) => {
                    path.push(cell);
                    cell = next;
                }
                Err(flaw) => verdicts[cell.index()] = Some(Err((flaw, 1))),
            }
        };
        // Seen from each cell on the way back, the flaw is one member further off.
        while let Some(cell) = path.pop() {
            verdict = verdict.map_err(|(flaw, number)| (flaw, number + 1));
            verdicts[cell.index()] = Some(verdict);
        }
    }
    verdicts
}

/// What follows a cell, unless the cell has a flaw of its own.
fn next_cell(
    kind: ListKind,
    node: TermId,
    graph: &Graph,
    claims: &Claims,
    placement: &Placement,
    members: Members,
) -> Result<TermId, ListFlaw> {
    let cell = kind.cell(graph, node).ok_or(ListFlaw::IrregularCell)?;
    let member = graph.triples[cell.first].object;
    let next = graph.triples[cell.rest].object;
    require(!graph.is_iri(node), ListFlaw::NamedCell)?;
    require(placement.home(node).is_some() && !graph.keeps_label(node), ListFlaw::LabelledCell)?;
    require(claims.roles[graph.about(node)].iter().all(|&role| role == Role::Free), ListFlaw::ClaimedCell)?;
    if members == Members::Nodes {
        require(!graph.is_literal(member), ListFlaw::LiteralMember)?;
        require(graph.is_node(member), ListFlaw::TripleTermMember)?;
    }
    require(next == kind.terms(graph).nil || !graph.about(next).is_empty(), ListFlaw::NoEnd)?;
    Ok(next)
}
