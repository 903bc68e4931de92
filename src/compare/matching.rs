//! Pairs the blank nodes of two graphs by content, so that a small edit is a small difference.
//!
//! Any pairing gives a true difference. These steps only make it short: untouched components first,
//! then nodes with unique content, then downwards from what is paired, then by likeness.

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;

use crate::graph::{Graph, TermId};
use crate::util::mix;

/// A feature that more nodes share than this says little, and would make the search quadratic.
const COMMON: usize = 32;

/// A node's edges, each with a hash of its predicate. A triple term has its three parts.
fn edges<'a>(graph: &'a Graph, hashes: &'a [u64], node: TermId) -> impl Iterator<Item = (u64, TermId)> + 'a {
    let parts = graph
        .quoted(node)
        .into_iter()
        .flat_map(|triple| [(1, triple.subject), (2, triple.predicate), (3, triple.object)]);
    graph.triples[graph.about(node)]
        .iter()
        .map(|triple| (hashes[triple.predicate.index()], triple.object))
        .chain(parts)
}

fn is_ground(graph: &Graph, term: TermId) -> bool {
    graph.is_iri(term) || graph.is_literal(term)
}

fn terms(graph: &Graph) -> impl DoubleEndedIterator<Item = TermId> + use<> {
    (0..graph.term_count() as u32).map(TermId)
}

fn fingerprints(graph: &Graph) -> Vec<u64> {
    terms(graph).map(|term| graph.terms.fingerprint(term)).collect()
}

/// For each term, a hash of its value or of its surroundings a few steps far.
pub(super) fn colours(graph: &Graph) -> Vec<u64> {
    const ROUNDS: usize = 6;
    let mut colours = fingerprints(graph);
    for _ in 0..ROUNDS {
        let mut next = colours.clone();
        for subject in terms(graph) {
            for (predicate, object) in edges(graph, &colours, subject) {
                for (node, other, side) in [(subject, object, 1), (object, subject, 2)]
                    .into_iter()
                    .filter(|&(node, ..)| !is_ground(graph, node))
                {
                    next[node.index()] =
                        next[node.index()].wrapping_add(mix(predicate ^ side, colours[other.index()]));
                }
            }
        }
        colours = next;
    }
    colours
}

struct Side<'a> {
    graph: &'a Graph,
    /// For each term, a hash of its value, or of all that hangs below it.
    content: Vec<u64>,
    is_object: Vec<bool>,
    partners: Vec<Option<TermId>>,
}

impl<'a> Side<'a> {
    fn new(graph: &'a Graph) -> Self {
        let ground = fingerprints(graph);
        let mut references = vec![0_u8; graph.term_count()];
        let mut content = ground.clone();
        let sum = |node: TermId, hash: &dyn Fn(TermId) -> u64| {
            edges(graph, &ground, node)
                .fold(1, |sum: u64, (predicate, object)| sum.wrapping_add(mix(predicate, hash(object))))
        };
        for node in terms(graph) {
            edges(graph, &ground, node).for_each(|(_, object)| {
                references[object.index()] = references[object.index()].saturating_add(1)
            });
            if !is_ground(graph, node) {
                content[node.index()] = sum(node, &|object| ground[object.index()]);
            }
        }
        // In canonical order a tree node comes after its parent, so going backwards goes upwards.
        let shallow = content.clone();
        for node in terms(graph).rev().take_while(|&node| !is_ground(graph, node)) {
            let is_below = |object: TermId| object > node && references[object.index()] == 1;
            content[node.index()] = sum(node, &|object| {
                if is_below(object) { content[object.index()] } else { shallow[object.index()] }
            });
        }
        Self {
            graph,
            content,
            is_object: references.into_iter().map(|count| count > 0).collect(),
            partners: vec![None; graph.term_count()],
        }
    }

    fn edges(&self, node: TermId) -> impl Iterator<Item = (u64, TermId)> {
        edges(self.graph, &self.content, node)
    }

    fn is_single(&self, term: TermId) -> bool {
        !is_ground(self.graph, term) && self.partners[term.index()].is_none()
    }

    fn singles(&self) -> Vec<TermId> {
        terms(self.graph).filter(|&term| self.is_single(term)).collect()
    }

    /// The connected components, each with a hash of all its edges and with its nodes in order.
    fn components(&self) -> Vec<(u64, Vec<TermId>)> {
        let mut sets = UnionFind::new(self.graph.term_count());
        let nodes = self.singles();
        for &node in &nodes {
            self.edges(node).filter(|&(_, object)| self.is_single(object)).for_each(|(_, object)| {
                sets.union(node.0, object.0);
            });
        }
        let (mut components, mut indices) = (Vec::<(u64, Vec<TermId>)>::new(), HashMap::default());
        let mut names = self.content.clone();
        for node in nodes {
            let index = *indices.entry(sets.find(node.0)).or_insert(components.len());
            components.resize_with(components.len().max(index + 1), Default::default);
            names[node.index()] = components[index].1.len() as u64;
            components[index].1.push(node);
        }
        for subject in terms(self.graph) {
            for (predicate, object) in self.edges(subject) {
                if let Some(node) = [subject, object].into_iter().find(|&term| self.is_single(term)) {
                    let hash = &mut components[indices[&sets.find(node.0)]].0;
                    *hash =
                        hash.wrapping_add(mix(mix(names[subject.index()], predicate), names[object.index()]));
                }
            }
        }
        components
    }
}

/// For each term of `old`, its partner in `new`, and the other way round. Equal IRIs and literals
/// are partners too.
pub(super) fn partners(old: &Graph, new: &Graph) -> [Vec<Option<TermId>>; 2] {
    let mut matching = Matching { sides: [Side::new(old), Side::new(new)], fresh: Vec::new() };
    matching.pair_ground_terms();
    let ground = std::mem::take(&mut matching.fresh);
    matching.pair_untouched_components();
    matching.fresh = ground;

    let singles = |matching: &Matching<'_>, keep: fn(&Side<'_>, TermId) -> bool| {
        matching
            .sides
            .each_ref()
            .map(|side| side.singles().into_iter().filter(|&node| keep(side, node)).collect::<Vec<_>>())
    };
    for group in matching.by_content(&singles(&matching, |side, node| side.edges(node).next().is_some())) {
        if let [[old], [new]] = group.each_ref().map(Vec::as_slice) {
            matching.pair(*old, *new);
        }
    }
    matching.descend();
    for keep in [|side: &Side<'_>, node: TermId| !side.is_object[node.index()], |_: &Side<'_>, _| true] {
        for (old, new) in matching.candidates(&singles(&matching, keep)) {
            matching.pair(old, new);
            matching.descend();
        }
    }
    matching.sides.map(|side| side.partners)
}

struct Matching<'a> {
    sides: [Side<'a>; 2],
    /// Pairs whose objects have not been looked at yet.
    fresh: Vec<(TermId, TermId)>,
}

impl Matching<'_> {
    /// Does nothing if either already has a partner, or they are of different kinds.
    fn pair(&mut self, old: TermId, new: TermId) {
        let [before, after] = &mut self.sides;
        if before.partners[old.index()].is_none()
            && after.partners[new.index()].is_none()
            && before.graph.is_blank(old) == after.graph.is_blank(new)
        {
            (before.partners[old.index()], after.partners[new.index()]) = (Some(new), Some(old));
            self.fresh.push((old, new));
        }
    }

    fn pair_ground_terms(&mut self) {
        let [old, new] = self.sides.each_ref().map(|side| side.graph);
        let known: HashMap<_, TermId> =
            terms(old).filter(|&term| is_ground(old, term)).map(|term| (old.terms.get(term), term)).collect();
        for term in terms(new).filter(|&term| is_ground(new, term)) {
            known.get(&new.terms.get(term)).into_iter().for_each(|&same| self.pair(same, term));
        }
    }

    fn pair_untouched_components(&mut self) {
        let mut known: HashMap<(u64, usize), Vec<Vec<TermId>>> = HashMap::default();
        for (hash, nodes) in self.sides[0].components().into_iter().rev() {
            known.entry((hash, nodes.len())).or_default().push(nodes);
        }
        for (hash, nodes) in self.sides[1].components() {
            let same = known.get_mut(&(hash, nodes.len())).and_then(Vec::pop).unwrap_or_default();
            same.into_iter().zip(nodes).for_each(|(old, new)| self.pair(old, new));
        }
    }

    /// Pairs the values of the same property of paired nodes, as far down as that leads.
    fn descend(&mut self) {
        while let Some((old, new)) = self.fresh.pop() {
            let values = |index: usize, node: TermId| {
                let side = &self.sides[index];
                side.edges(node)
                    .filter(|&(_, object)| side.is_single(object))
                    .map(move |(predicate, object)| (predicate, index, object))
            };
            for group in grouped(values(0, old).chain(values(1, new)).collect()) {
                self.candidates(&group).into_iter().for_each(|(old, new)| self.pair(old, new));
                let [before, after] = [0, 1].map(|index| {
                    group[index]
                        .iter()
                        .copied()
                        .filter(|&node| self.sides[index].is_single(node))
                        .collect::<Vec<_>>()
                });
                if let ([old], [new]) = (&before[..], &after[..]) {
                    self.pair(*old, *new);
                }
            }
        }
    }

    fn by_content(&self, nodes: &[Vec<TermId>; 2]) -> Vec<[Vec<TermId>; 2]> {
        grouped(
            (0..2)
                .flat_map(|index| {
                    nodes[index]
                        .iter()
                        .map(move |&node| (self.sides[index].content[node.index()], index, node))
                })
                .collect(),
        )
    }

    /// Pairs to try, best first: equal content, then at least half of the edges in common.
    fn candidates(&self, nodes: &[Vec<TermId>; 2]) -> Vec<(TermId, TermId)> {
        let (mut pairs, mut features) = (Vec::new(), Vec::new());
        let features_of = |index: usize, node: TermId| {
            let side = &self.sides[index];
            side.edges(node).map(move |(predicate, object)| mix(predicate, side.content[object.index()]))
        };
        for group in self.by_content(nodes) {
            let equal = group[0].len().min(group[1].len());
            pairs.extend(group[0].iter().copied().zip(group[1].iter().copied()));
            for (index, node) in
                (0..2).flat_map(|index| group[index][equal..].iter().map(move |&node| (index, node)))
            {
                features.extend(features_of(index, node).map(|feature| (feature, index, node)));
            }
        }
        // A node's common features are counted for all its candidates, which is right for types.
        let (mut shared, mut common): (HashMap<(TermId, TermId), usize>, HashMap<TermId, usize>) =
            Default::default();
        for [before, after] in grouped(features) {
            for &old in &before {
                match before.len().max(after.len()) {
                    ..=COMMON => after.iter().for_each(|&new| *shared.entry((old, new)).or_default() += 1),
                    _ => *common.entry(old).or_default() += 1,
                }
            }
        }
        let degree = |index: usize, node: TermId| self.sides[index].graph.about(node).len();
        let is_alike = |&((old, new), count): &((TermId, TermId), usize)| {
            2 * (count + common.get(&old).unwrap_or(&0)) >= degree(0, old).min(degree(1, new))
        };
        let mut alike: Vec<_> = shared.into_iter().filter(is_alike).collect();
        alike.sort_unstable_by_key(|&(pair, count)| (std::cmp::Reverse(count), pair));
        pairs.extend(alike.into_iter().map(|(pair, _)| pair));
        pairs
    }
}

/// The nodes of both sides, by their key.
fn grouped(mut keyed: Vec<(u64, usize, TermId)>) -> Vec<[Vec<TermId>; 2]> {
    keyed.sort_unstable();
    keyed
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| [0, 1].map(|index| run.iter().filter(|item| item.1 == index).map(|item| item.2).collect()))
        .collect()
}
