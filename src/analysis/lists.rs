//! Which cells begin a list that a collection can stand for. Each is decided once, from the tail.

use super::claims::{Claims, Role};
use super::placement::Placement;
use super::refusal::ListFlaw;
use super::{Guard, Refusal};
use crate::graph::{Graph, TermId, Triple, TripleId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ListKind {
    Rdf,
    Daml,
}

impl ListKind {
    /// Its first, rest and nil.
    #[inline]
    pub fn words(self, graph: &Graph) -> [TermId; 3] {
        let words = &graph.vocabulary;
        match self {
            Self::Rdf => [words.first, words.rest, words.nil],
            Self::Daml => [words.daml_first, words.daml_rest, words.daml_nil],
        }
    }

    /// A cell's first and rest, if it has just the triples that a collection gives it.
    #[inline]
    pub fn cell(self, graph: &Graph, cell: TermId) -> Option<[TripleId; 2]> {
        let [first, rest, _] = self.words(graph);
        let is_plain = match self {
            Self::Rdf => graph.about(cell).len() == 2,
            Self::Daml => graph.about(cell).len() == 3 && graph.types(cell).eq([graph.vocabulary.daml_list]),
        };
        is_plain.then(|| Some([graph.only_value(cell, first)?, graph.only_value(cell, rest)?]))?
    }
}

/// Whether the triple's object is a cell beside one that has a type. All cells of such a list are
/// node elements, so that they line up, and a cell that gains or loses its type moves no other line.
pub(crate) fn is_beside_typed_cell(graph: &Graph, Triple { subject, predicate, object }: Triple) -> bool {
    [graph.vocabulary.rest, graph.vocabulary.daml_rest].into_iter().any(|rest| {
        let next = graph.only_value(object, rest).map(|id| graph.triples[id].object);
        let mut neighbours = next.into_iter().chain((predicate == rest).then_some(subject));
        neighbours.any(|cell| graph.is_blank(cell) && graph.types(cell).next().is_some())
    })
}

/// `Ok` for a whole list; else its first flaw, and at which member that is.
type Verdict = Result<(), (ListFlaw, u32)>;

#[derive(Debug)]
pub(crate) struct Lists {
    /// For each kind and term. Only cells have a verdict, and only kinds in use a table.
    verdicts: [Vec<Option<Verdict>>; 2],
}

impl Lists {
    pub(super) fn new(graph: &Graph, claims: &Claims, placement: &Placement) -> Self {
        Self {
            verdicts: [ListKind::Rdf, ListKind::Daml].map(|kind| verdicts(kind, graph, claims, placement)),
        }
    }

    /// Whether a collection can stand for this object.
    #[inline]
    pub fn guard(&self, kind: ListKind, graph: &Graph, head: TermId) -> Guard {
        match self.verdicts[kind as usize].get(head.index()) {
            _ if head == kind.words(graph)[2] => Ok(()),
            Some(Some(verdict)) => verdict.map_err(|(flaw, number)| Refusal::List(flaw, number)),
            _ => Err(Refusal::Inapplicable),
        }
    }
}

fn verdicts(kind: ListKind, graph: &Graph, claims: &Claims, placement: &Placement) -> Vec<Option<Verdict>> {
    let [first, _, nil] = kind.words(graph);
    let own_flaw = |cell: TermId| -> Result<TermId, ListFlaw> {
        let [first, rest] =
            kind.cell(graph, cell).ok_or(ListFlaw::IrregularCell)?.map(|id| graph.triples[id].object);
        match () {
            () if graph.is_iri(cell) => Err(ListFlaw::NamedCell),
            () if placement.home(cell).is_none() => Err(ListFlaw::LabelledCell),
            () if claims.roles[graph.about(cell)].iter().any(|&role| role != Role::Free) => {
                Err(ListFlaw::ClaimedCell)
            }
            () if graph.is_literal(first) => Err(ListFlaw::LiteralMember),
            () if !graph.is_node(first) => Err(ListFlaw::TripleTermMember),
            () if rest != nil && graph.about(rest).is_empty() => Err(ListFlaw::NoEnd),
            () => Ok(rest),
        }
    };
    let (mut verdicts, mut path) = (Vec::new(), Vec::new());
    for start in graph.triples.iter().filter(|triple| triple.predicate == first).map(|triple| triple.subject)
    {
        verdicts.resize(graph.term_count(), None);
        // Loops are already broken by a label, so every walk ends.
        let mut cell = start;
        let mut verdict: Verdict = loop {
            if let Some(known) = if cell == nil { Some(Ok(())) } else { verdicts[cell.index()] } {
                break known;
            }
            match own_flaw(cell) {
                Ok(rest) => path.push(std::mem::replace(&mut cell, rest)),
                Err(flaw) => break *verdicts[cell.index()].insert(Err((flaw, 1))),
            }
        };
        for cell in path.drain(..).rev() {
            verdict = verdict.map_err(|(flaw, number)| (flaw, number + 1));
            verdicts[cell.index()] = Some(verdict);
        }
    }
    verdicts
}
