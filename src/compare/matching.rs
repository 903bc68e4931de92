//! Pairs the blank nodes of two graphs by content, so that a small edit is a small difference.
//!
//! Any pairing gives a true difference. These steps only make it short: untouched islands first,
//! then nodes with unique content, then downwards from what is paired, then by likeness. Triple terms
//! are paired just as blank nodes are, and here both are called nodes.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::index::{GraphIndex, Islands};
use super::renames::Renames;
use super::sides::{Both, Partners, Side};
use crate::graph::TermId;
use crate::util::threads;

/// A feature that more nodes share than this says little, and would make the search quadratic.
const COMMON: usize = 32;

/// A term of the old graph and one of the new.
type Pair = Both<TermId>;
/// Some nodes of each graph.
type Nodes = Both<Vec<TermId>>;

/// Equal IRIs and literals are partners too. The IRIs that are left may have been renamed.
pub(super) fn partners(graphs: Both<&GraphIndex<'_>>, has_threads: bool) -> (Partners, Renames) {
    let (old, new) =
        threads::join(has_threads, || graphs.old.islands(|_| None), || graphs.new.islands(|_| None));
    let mut matching = Matching {
        graphs,
        partners: Both::from_fn(|side| vec![None; graphs[side].graph.term_count()]),
        pending: Vec::new(),
    };
    for pair in equal_ground_terms(graphs) {
        matching.pair(pair);
    }
    let renames = Renames::find(Both::from_fn(|side| graphs[side].graph), &matching.partners);
    let mut renamed: Vec<Pair> = renames.likely.iter().map(|(&old, &new)| Pair { old, new }).collect();
    renamed.sort_unstable();
    matching.pending.extend(renamed);
    matching.pair_untouched_islands(Both { old, new });
    matching.pair_unique_content();
    matching.descend();
    // The roots go first, since each pair of them settles much that is below it.
    matching.pair_by_likeness(&matching.singles(GraphIndex::is_root));
    matching.pair_by_likeness(&matching.singles(|_, _| true));
    (matching.partners, renames)
}

/// Both graphs have their IRIs and literals in the order of their values, so one walk side by side finds nearly all
/// pairs of two similar graphs. Only what it passes over needs a table.
fn equal_ground_terms(graphs: Both<&GraphIndex<'_>>) -> Vec<Pair> {
    /// How many terms in a row may be new, before the two sides fall out of step.
    const LOOK_AHEAD: usize = 16;
    let ids = Both::from_fn(|side| {
        let graph = graphs[side].graph;
        graph.terms.ids().take_while(|&id| graph.is_ground(id)).collect::<Vec<TermId>>()
    });
    let (old_terms, new_terms) = (&graphs.old.graph.terms, &graphs.new.graph.terms);
    let (mut pairs, mut passed_over) = (Vec::new(), HashMap::default());
    let (mut rest, mut unpaired) = (ids.new.as_slice(), Vec::new());
    for old in ids.old {
        let is_equal = |&new: &TermId| {
            graphs.old.content(old) == graphs.new.content(new) && old_terms.get(old) == new_terms.get(new)
        };
        match rest.iter().take(LOOK_AHEAD).position(is_equal) {
            Some(at) => {
                pairs.push(Both { old, new: rest[at] });
                unpaired.extend_from_slice(&rest[..at]);
                rest = &rest[at + 1..];
            }
            None => drop(passed_over.insert(old_terms.get(old), old)),
        }
    }
    for &new in unpaired.iter().chain(rest) {
        pairs.extend(passed_over.get(&new_terms.get(new)).map(|&old| Both { old, new }));
    }
    // Which pair comes first must not depend on where the walk fell out of step.
    pairs.sort_by_key(|pair| pair.new);
    pairs
}

struct Matching<'a> {
    graphs: Both<&'a GraphIndex<'a>>,
    partners: Partners,
    /// Pairs whose objects have not been looked at yet.
    pending: Vec<Pair>,
}

impl<'a> Matching<'a> {
    /// Whether the term is a node that has no partner yet.
    fn is_single(&self, side: Side, term: TermId) -> bool {
        !self.graphs[side].graph.is_ground(term) && self.partners[side][term.index()].is_none()
    }

    /// The nodes that have no partner yet, and pass a test.
    fn singles(&self, is_wanted: impl Fn(&GraphIndex<'a>, TermId) -> bool) -> Nodes {
        Both::from_fn(|side| {
            let index = self.graphs[side];
            let nodes = index.graph.anonymous_terms();
            nodes.filter(|&node| self.is_single(side, node) && is_wanted(index, node)).collect()
        })
    }

    /// Makes two terms partners, unless one has a partner or they are of different kinds. Returns
    /// whether it did.
    fn join(&mut self, Pair { old, new }: Pair) -> bool {
        let are_free = self.partners.old[old.index()].is_none() && self.partners.new[new.index()].is_none();
        let are_of_one_kind = self.graphs.old.graph.is_blank(old) == self.graphs.new.graph.is_blank(new);
        if !are_free || !are_of_one_kind {
            return false;
        }
        self.partners.old[old.index()] = Some(new);
        self.partners.new[new.index()] = Some(old);
        true
    }

    /// Joins two terms, and leaves their objects for [`descend`](Self::descend).
    fn pair(&mut self, pair: Pair) {
        if self.join(pair) && self.graphs.old.has_edges(pair.old) {
            self.pending.push(pair);
        }
    }

    /// Pairs the nodes if there is just one on each side.
    fn pair_if_alone(&mut self, nodes: &Nodes) {
        if let (&[old], &[new]) = (nodes.old.as_slice(), nodes.new.as_slice()) {
            self.pair(Pair { old, new });
        }
    }

    /// Pairs equal islands whole, which leaves nothing below them to descend to.
    fn pair_untouched_islands(&mut self, islands: Both<Islands>) {
        let mut old_islands = islands.old.by_kind.iter().peekable();
        for &(kind, new) in &islands.new.by_kind {
            while old_islands.next_if(|(other, _)| *other < kind).is_some() {}
            if let Some(&(_, old)) = old_islands.next_if(|(other, _)| *other == kind) {
                for (&old, &new) in islands.old.terms.get(old).iter().zip(islands.new.terms.get(new)) {
                    self.join(Pair { old, new });
                }
            }
        }
    }

    fn pair_unique_content(&mut self) {
        for equal in self.by_content(&self.singles(GraphIndex::has_edges)) {
            self.pair_if_alone(&equal);
        }
    }

    fn pair_by_likeness(&mut self, nodes: &Nodes) {
        for pair in self.candidates(nodes) {
            self.pair(pair);
            self.descend();
        }
    }

    /// Pairs the values of the same property of paired terms, as far down as that leads.
    fn descend(&mut self) {
        while let Some(parents) = self.pending.pop() {
            for mut values in self.single_values_by_property(parents) {
                for pair in self.candidates(&values) {
                    self.pair(pair);
                }
                for side in Side::BOTH {
                    values[side].retain(|&node| self.is_single(side, node));
                }
                self.pair_if_alone(&values);
            }
        }
    }

    fn single_values_by_property(&self, parents: Pair) -> Vec<Nodes> {
        grouped(|side| {
            let edges = self.graphs[side].edges(parents[side]);
            edges
                .map(|edge| (edge.predicate, edge.object))
                .filter(move |&(_, node)| self.is_single(side, node))
        })
    }

    fn by_content(&self, nodes: &Nodes) -> Vec<Nodes> {
        grouped(|side| nodes[side].iter().map(move |&node| (self.graphs[side].content(node), node)))
    }

    /// Pairs to try, best first: those with equal content, then those that are alike.
    fn candidates(&self, nodes: &Nodes) -> Vec<Pair> {
        let mut pairs = Vec::new();
        let mut left_over = Nodes::default();
        for equal in self.by_content(nodes) {
            pairs.extend(equal.old.iter().zip(&equal.new).map(|(&old, &new)| Pair { old, new }));
            let paired = equal.old.len().min(equal.new.len());
            for side in Side::BOTH {
                left_over[side].extend_from_slice(&equal[side][paired..]);
            }
        }
        pairs.extend(self.alike(&left_over));
        pairs
    }

    /// The pairs in which at least half of the smaller node's edges are the other's too. Those that
    /// share most come first.
    fn alike(&self, nodes: &Nodes) -> Vec<Pair> {
        let mut rare_features: HashMap<Pair, usize> = HashMap::default();
        // An old node is taken to share its common features with all its candidates, which is right
        // for types.
        let mut common_features: HashMap<TermId, usize> = HashMap::default();
        for owners in self.by_feature(nodes) {
            let is_common = owners.old.len().max(owners.new.len()) > COMMON;
            for &old in &owners.old {
                if is_common {
                    *common_features.entry(old).or_default() += 1;
                } else {
                    for &new in &owners.new {
                        *rare_features.entry(Pair { old, new }).or_default() += 1;
                    }
                }
            }
        }

        let mut ranked = Vec::new();
        for (pair, rare) in rare_features {
            let shared = rare + common_features.get(&pair.old).unwrap_or(&0);
            let degrees = Both::from_fn(|side| self.graphs[side].graph.about(pair[side]).len());
            if 2 * shared >= degrees.old.min(degrees.new) {
                ranked.push((Reverse(rare), pair));
            }
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, pair)| pair).collect()
    }

    fn by_feature(&self, nodes: &Nodes) -> Vec<Nodes> {
        let features = |side, node| self.graphs[side].features(node).map(move |feature| (feature, node));
        grouped(|side| nodes[side].iter().flat_map(move |&node| features(side, node)))
    }
}

/// Brings together the nodes of both sides that have the same hash. The groups are in the order of their
/// hashes, each with its nodes in canonical order.
fn grouped<I: Iterator<Item = (u64, TermId)>>(hashed: impl Fn(Side) -> I) -> Vec<Nodes> {
    let mut members = Vec::new();
    for side in Side::BOTH {
        members.extend(hashed(side).map(|(hash, node)| (hash, side, node)));
    }
    members.sort_unstable();
    let mut groups = Vec::new();
    for equal in members.chunk_by(|a, b| a.0 == b.0) {
        let mut nodes = Nodes::default();
        for &(_, side, node) in equal {
            nodes[side].push(node);
        }
        groups.push(nodes);
    }
    groups
}
