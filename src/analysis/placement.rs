//! Where each node is described: at the top level, or nested in one triple, its *home*
//! (sections 6.1, 7.3 and 7.5 of the paper).

use petgraph::Direction;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, NodeFiltered};

use super::claims::{Claims, Role};
use super::context::Context;
use super::iris::Iris;
use super::predicates::Predicates;
use super::refusal::{Choice, Guard, Log, Place, Refusal, require};
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::profile::{Nesting, PropertiesFor};
use crate::util::Sparse;

#[derive(Debug)]
pub(crate) struct Placement {
    /// For each term, the triple that it is nested in.
    homes: Sparse,
    /// For each term, whether it is a blank node that something written refers to.
    is_mentioned: Vec<bool>,
}

impl Placement {
    /// Gives a home to each node that could have one, and then lifts those that must not nest.
    pub(super) fn new(
        context: Context<'_>,
        iris: &Iris<'_>,
        predicates: &Predicates,
        claims: &Claims,
        log: &mut Log,
    ) -> Self {
        let terms = context.graph.term_count();
        let placement = Self { homes: Sparse::default(), is_mentioned: vec![false; terms] };
        let mut placer =
            Placer { context, iris, predicates, claims, log, references: vec![0; terms], placement };
        placer.propose_homes();
        placer.lift_labelled_nodes();
        placer.lift_refused_nodes();
        placer.break_loops();
        placer.placement
    }

    /// The node whose element this one is nested in.
    #[inline]
    pub fn parent(&self, graph: &Graph, claims: &Claims, node: TermId) -> Option<TermId> {
        let home = self.home(node)?;
        (claims.roles[home] != Role::Distributed).then(|| graph.triples[home].subject)
    }

    #[inline]
    pub fn home(&self, node: TermId) -> Option<TripleId> {
        self.homes.get(node.index()).map(|home| home as TripleId)
    }

    /// Once the loops are broken, only a node with no node below it may be nested.
    pub(super) fn nest(&mut self, node: TermId, home: TripleId) {
        self.homes.set(node.index(), Some(home as u32));
    }

    /// Moves a node to the top level.
    pub(super) fn lift(&mut self, node: TermId) {
        self.homes.set(node.index(), None);
    }

    /// Whether the node needs a label when it stands at the top level.
    #[inline]
    pub fn is_mentioned(&self, node: TermId) -> bool {
        self.is_mentioned[node.index()]
    }
}

/// Why a node would nest in a triple, from the weakest reason to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    /// All nodes nest.
    Habit,
    /// The values of this property do.
    Property,
    /// They do in a node of this type.
    Owner,
}

/// The placement while it is being made.
struct Placer<'a> {
    context: Context<'a>,
    iris: &'a Iris<'a>,
    predicates: &'a Predicates,
    claims: &'a Claims,
    log: &'a mut Log,
    /// For each blank node, how many written triples have it as their object.
    references: Vec<u32>,
    placement: Placement,
}

impl Placer<'_> {
    /// A blank node's home is the triple that refers to it. A named node's is the first of those with the
    /// strongest claim to nest it.
    fn propose_homes(&mut self) {
        let Context { graph, profile, .. } = self.context;
        let nests_named = profile.nests_named_nodes();
        for (id, &triple) in graph.triples.iter().enumerate() {
            if self.claims.roles[id] == Role::Implied {
                continue;
            }
            let object = triple.object;
            if graph.is_blank(object) {
                self.references[object.index()] += 1;
                self.placement.is_mentioned[object.index()] = true;
                self.placement.nest(object, id);
            } else if nests_named && self.may_nest_named(triple) {
                let rival =
                    self.placement.home(object).and_then(|home| self.reason_to_nest(graph.triples[home]));
                if self.reason_to_nest(triple) > rival {
                    self.placement.nest(object, id);
                }
            }
        }
    }

    fn may_nest_named(&self, Triple { subject, predicate, object }: Triple) -> bool {
        let graph = self.context.graph;
        // An empty collection refers to the end of a list without an element for it.
        let is_nil = object == graph.vocabulary.nil || object == graph.vocabulary.daml_nil;
        graph.is_iri(object) && !is_nil && predicate != graph.vocabulary.type_ && subject != object
    }

    /// Why the profile would nest the triple's object, if that is a named node.
    fn reason_to_nest(&self, Triple { subject, predicate, .. }: Triple) -> Option<Reason> {
        let Context { graph, profile, .. } = self.context;
        let is_owner = |list: &PropertiesFor| {
            list.properties.contains(graph.text(predicate))
                && graph.types(subject).any(|class| list.class.matches(graph.text(class)))
        };
        if profile.nest_under_for.iter().any(is_owner) {
            Some(Reason::Owner)
        } else if self.predicates.get(predicate).nests {
            Some(Reason::Property)
        } else {
            let is_wanted =
                profile.nesting == Nesting::All && !profile.refer_under.contains(graph.text(predicate));
            is_wanted.then_some(Reason::Habit)
        }
    }

    /// A triple term or an annotation can refer to a blank node only by its label.
    fn lift_labelled_nodes(&mut self) {
        let graph = self.context.graph;
        let mut labelled: Vec<(TermId, Refusal)> = Vec::new();
        for (triple, &role) in graph.triples.iter().zip(&self.claims.roles) {
            if let Some(term) = graph.quoted(triple.object)
                && role != Role::Implied
            {
                for inner in graph.unfold(term) {
                    labelled.push((inner.subject, Refusal::InTripleTerm));
                    labelled.push((inner.object, Refusal::InTripleTerm));
                }
            }
        }
        for &reifies in self.claims.annotations.values() {
            labelled.push((graph.triples[reifies].subject, Refusal::IsReifier));
        }
        labelled.retain(|&(node, _)| graph.is_blank(node));
        labelled.sort_by_key(|&(node, _)| node);
        labelled.dedup_by_key(|&mut (node, _)| node);
        for (node, reason) in labelled {
            self.placement.is_mentioned[node.index()] = true;
            self.lift(node, reason);
        }
    }

    fn lift_refused_nodes(&mut self) {
        for node in self.context.graph.nodes() {
            if let Some(home) = self.placement.home(node)
                && let Err(refusal) = self.nesting_guard(node, home)
            {
                self.lift(node, refusal);
            }
        }
    }

    fn nesting_guard(&self, node: TermId, home: TripleId) -> Guard {
        let Context { graph, profile, .. } = self.context;
        if graph.is_blank(node) {
            let references = self.references[node.index()];
            require(references == 1, Refusal::References(references))?;
            let nests =
                profile.nesting != Nesting::None || self.reason_to_nest(graph.triples[home]).is_some();
            require(nests, Refusal::NestingOff)?;
            let is_only_label = graph.keeps_label(node) && !self.claims.has_own_triples(graph, node);
            require(!is_only_label, Refusal::Inapplicable)?;
        } else {
            let is_one_element =
                self.claims.has_own_triples(graph, node) && !self.claims.bags.contains_key(&node);
            require(is_one_element && self.iris.own_node != Some(node), Refusal::Inapplicable)?;
        }
        let is_top_level =
            |class: TermId| self.predicates.class(class).is_some_and(|class| class.is_top_level);
        require(profile.top_level.is_empty() || !graph.types(node).any(is_top_level), Refusal::TopLevelType)
    }

    /// Each node has one parent at most, so a strongly connected component is a single node or one
    /// simple loop. The least node of each loop goes to the top level.
    fn break_loops(&mut self) {
        let nesting = self.nesting_graph();
        // What hangs from the top level is on no loop. Leaving it out saves the memory of a component
        // for each link of a long chain or list.
        let mut from_top = Dfs::empty(&nesting);
        for top in nesting.externals(Direction::Incoming) {
            from_top.move_to(top);
            while from_top.next(&nesting).is_some() {}
        }
        let unreached = NodeFiltered::from_fn(&nesting, |vertex| !from_top.discovered[vertex.index()]);
        // `tarjan_scc` is recursive, and a long loop would overflow the stack.
        for component in kosaraju_scc(&unreached) {
            let Some(least) = component.iter().map(|&vertex| nesting[vertex]).min() else { continue };
            let is_loop = component.len() > 1 || self.parent(least) == Some(least);
            if is_loop {
                self.lift(least, Refusal::BreaksLoop);
            }
        }
    }

    /// An edge to each nested node from its parent. A parent at the top level is on no loop, and
    /// leaving those edges out keeps most nodes of most graphs out of the search.
    fn nesting_graph(&self) -> DiGraph<TermId, ()> {
        let graph = self.context.graph;
        let mut nesting = DiGraph::new();
        let mut vertices = Sparse::default();
        for node in graph.nodes() {
            if let Some(parent) = self.parent(node)
                && self.parent(parent).is_some()
            {
                let [to, from] = [node, parent].map(|term| {
                    let vertex =
                        vertices.get(term.index()).map_or_else(|| nesting.add_node(term), NodeIndex::from);
                    vertices.set(term.index(), Some(vertex.index() as u32));
                    vertex
                });
                nesting.add_edge(from, to, ());
            }
        }
        nesting
    }

    fn parent(&self, node: TermId) -> Option<TermId> {
        self.placement.parent(self.context.graph, self.claims, node)
    }

    fn lift(&mut self, node: TermId, reason: Refusal) {
        self.placement.lift(node);
        self.log.refuse(Choice::Nesting, Place::Node(node), reason);
    }
}
