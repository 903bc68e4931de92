//! Where each node is described: at the top level, or nested in one triple, its *home*
//! (sections 6.1, 7.3 and 7.5 of the paper).

use super::claims::{Claims, Role};
use super::predicates::Predicates;
use super::{Choice, Context, Guard, Iris, Log, Place, Refusal, require};
use crate::graph::{Graph, TermId, TripleId};
use crate::profile::Nesting;

const NONE: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Placement {
    homes: Vec<u32>,
    /// For each term, whether it is a blank node that something written refers to.
    is_mentioned: Vec<bool>,
}

impl Placement {
    pub(super) fn new(
        context: Context<'_>,
        iris: &Iris<'_>,
        predicates: &Predicates,
        claims: &Claims,
        log: &mut Log,
    ) -> Self {
        let Context { graph, profile, .. } = context;
        let mut placement =
            Self { homes: vec![NONE; graph.term_count()], is_mentioned: vec![false; graph.term_count()] };
        let mut references = vec![0_u32; graph.term_count()];
        let mut needs_label: Vec<(TermId, Refusal)> = Vec::new();
        let may_nest_named = profile.nesting == Nesting::All || !profile.nest_under.is_empty();
        for (id, triple) in
            graph.triples.iter().enumerate().filter(|&(id, _)| claims.roles[id] != Role::Implied)
        {
            let object = triple.object;
            if graph.is_blank(object) {
                references[object.index()] += 1;
                placement.homes[object.index()] = id as u32;
            } else if let Some(term) = graph.quoted(object) {
                needs_label.extend(
                    graph
                        .unfold(term)
                        .flat_map(|inner| [inner.subject, inner.object])
                        .map(|node| (node, Refusal::InTripleTerm)),
                );
            } else if may_nest_named && graph.is_iri(object) && placement.home(object).is_none() {
                let is_wanted = profile.nesting == Nesting::All || predicates.get(triple.predicate).nests;
                // An empty collection refers to the end of a list without an element for it.
                let is_wanted =
                    is_wanted && object != graph.vocabulary.nil && object != graph.vocabulary.daml_nil;
                if is_wanted && triple.predicate != graph.vocabulary.type_ && triple.subject != object {
                    placement.homes[object.index()] = id as u32;
                }
            }
        }
        needs_label.extend(
            claims.annotations.values().map(|&reifies| (graph.triples[reifies].subject, Refusal::IsReifier)),
        );
        needs_label.retain(|&(node, _)| graph.is_blank(node));
        needs_label.sort_by_key(|&(node, _)| node);
        needs_label.dedup_by_key(|&mut (node, _)| node);
        for (node, reason) in needs_label {
            placement.is_mentioned[node.index()] = true;
            placement.lift(node, reason, log);
        }

        for node in graph.nodes() {
            let Some(home) = placement.home(node) else { continue };
            placement.is_mentioned[node.index()] = graph.is_blank(node);
            let guard = || -> Guard {
                if graph.is_blank(node) {
                    require(references[node.index()] == 1, Refusal::References(references[node.index()]))?;
                    require(
                        profile.nesting != Nesting::None
                            || predicates.get(graph.triples[home].predicate).nests,
                        Refusal::NestingOff,
                    )?;
                } else {
                    let is_one_element =
                        claims.has_own_triples(graph, node) && !claims.bags.contains_key(&node);
                    require(is_one_element && iris.own_node != Some(node), Refusal::Inapplicable)?;
                }
                let is_top_level =
                    |class: TermId| predicates.class(class).is_some_and(|class| class.is_top_level);
                require(
                    profile.top_level.is_empty() || !graph.types(node).any(is_top_level),
                    Refusal::TopLevelType,
                )
            };
            if let Err(refusal) = guard() {
                placement.lift(node, refusal, log);
            }
        }
        placement.break_loops(graph, claims, log);
        placement
    }

    fn lift(&mut self, node: TermId, reason: Refusal, log: &mut Log) {
        self.homes[node.index()] = NONE;
        log.refuse(Choice::Nesting, Place::Node(node), reason);
    }

    /// Each node has one home at most, so following homes from any node ends at the top level or in
    /// one simple loop. The least node of each loop goes to the top level.
    fn break_loops(&mut self, graph: &Graph, claims: &Claims, log: &mut Log) {
        let mut walks = vec![NONE; graph.term_count()];
        for start in graph.nodes() {
            let mut next = Some(start);
            while let Some(node) = next.filter(|node| walks[node.index()] == NONE) {
                walks[node.index()] = start.0;
                next = self.parent(graph, claims, node);
            }
            if let Some(entry) = next.filter(|node| walks[node.index()] == start.0) {
                let round = std::iter::successors(Some(entry), |&node| {
                    self.parent(graph, claims, node).filter(|&next| next != entry)
                });
                self.lift(round.min().unwrap_or(entry), Refusal::BreaksLoop, log);
            }
        }
    }

    /// The node whose element this one is nested in.
    #[inline]
    pub fn parent(&self, graph: &Graph, claims: &Claims, node: TermId) -> Option<TermId> {
        self.home(node)
            .filter(|&home| claims.roles[home] != Role::Distributed)
            .map(|home| graph.triples[home].subject)
    }

    #[inline]
    pub fn home(&self, node: TermId) -> Option<TripleId> {
        Some(self.homes[node.index()]).filter(|&home| home != NONE).map(|home| home as usize)
    }

    /// Whether the node needs a label when it stands at the top level.
    #[inline]
    pub fn is_mentioned(&self, node: TermId) -> bool {
        self.is_mentioned[node.index()]
    }
}
