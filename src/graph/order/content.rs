//! Blank nodes and triple terms by what they say.
//!
//! A *tree* node has at most one reference, and only trees below it. Trees are compared directly,
//! and equal ones are interchangeable, so they need no search. All other nodes are the *core*.

use std::cmp::Ordering;

use super::tangle::{Link, Tangle};
use super::{Adjacency, Edge, search};

/// All nodes but the ground terms in canonical order, and whether the search kept to its budget.
/// `weight` is a hash of an edge's key that does not change when the graph gains other terms.
pub(super) fn order(adjacency: &mut Adjacency, weight: impl Fn(u32) -> u64) -> (Vec<u32>, bool) {
    let mut forest = Forest::new(adjacency);
    let (references, parents) = forest.references();
    forest.grow_trees(&references, &parents);
    let ground = forest.adjacency.ground;
    for node in 0..forest.adjacency.len() {
        if !forest.is_tree(node) {
            forest.sort_children(node);
        }
    }

    let is_top = |node: &u32| !forest.is_tree(*node) || references[(node - ground) as usize] == 0;
    let mut nodes: Vec<u32> = (ground..forest.adjacency.len()).filter(is_top).collect();
    let is_canonical = forest.sort_tops(&mut nodes, weight);

    // Each tree node follows in the order of its parent, and among siblings by content.
    let children = |node: u32| {
        forest.adjacency.of(node).iter().map(|edge| edge.object).filter(|&child| forest.is_tree(child))
    };
    nodes.extend((0..ground).flat_map(children));
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        nodes.extend(children(node));
        next += 1;
    }
    (nodes, is_canonical)
}

struct Forest<'a> {
    adjacency: &'a mut Adjacency,
    trees: Vec<bool>,
}

impl<'a> Forest<'a> {
    fn new(adjacency: &'a mut Adjacency) -> Self {
        Self { trees: vec![false; adjacency.len() as usize], adjacency }
    }

    #[inline]
    fn is_tree(&self, node: u32) -> bool {
        self.trees[node as usize]
    }

    /// For each node past the ground terms: its references, counted up to two, and their last subject.
    fn references(&self) -> (Vec<u8>, Vec<u32>) {
        let (ground, all) = (self.adjacency.ground, self.adjacency.len());
        let (mut references, mut parents) =
            (vec![0_u8; (all - ground) as usize], vec![0; (all - ground) as usize]);
        for subject in 0..all {
            for index in self.adjacency.of(subject).iter().filter_map(|edge| edge.object.checked_sub(ground))
            {
                references[index as usize] = 2.min(references[index as usize] + 1);
                parents[index as usize] = subject;
            }
        }
        (references, parents)
    }

    /// Finds the trees from their leaves up, and sorts the children of each.
    fn grow_trees(&mut self, references: &[u8], parents: &[u32]) {
        let ground = self.adjacency.ground;
        let unsettled =
            |node: u32| self.adjacency.of(node).iter().filter(|edge| edge.object >= ground).count() as u32;
        let mut waiting: Vec<u32> = (ground..self.adjacency.len()).map(unsettled).collect();
        for start in 0..waiting.len() {
            let mut index = start;
            while waiting[index] == 0 && references[index] < 2 && !self.is_tree(ground + index as u32) {
                self.sort_children(ground + index as u32);
                self.trees[ground as usize + index] = true;
                let Some(parent) = parents[index].checked_sub(ground).filter(|_| references[index] == 1)
                else {
                    break;
                };
                index = parent as usize;
                waiting[index] -= 1;
            }
        }
    }

    fn sort_children(&mut self, node: u32) {
        let (range, ground) = (self.adjacency.range(node), self.adjacency.ground);
        if self
            .adjacency
            .of(node)
            .windows(2)
            .any(|pair| pair[0].key == pair[1].key && pair[0].object >= ground)
        {
            let (mut edges, mut stack) = (self.adjacency.of(node).to_vec(), Vec::new());
            edges.sort_by(|a, b| self.compare(std::slice::from_ref(a), std::slice::from_ref(b), &mut stack));
            self.adjacency.edges[range].copy_from_slice(&edges);
        }
    }

    /// An edge without the identity of its object: ground terms, then core nodes, then trees.
    #[inline]
    fn outline(&self, edge: Edge) -> Edge {
        let ground = self.adjacency.ground;
        Edge {
            object: if edge.object < ground {
                edge.object
            } else {
                ground + u32::from(self.is_tree(edge.object))
            },
            ..edge
        }
    }

    /// Compares lists of edges, depth first. It takes no longer than the smaller tree is large.
    fn compare(&self, a: &[Edge], b: &[Edge], stack: &mut Vec<[std::ops::Range<usize>; 2]>) -> Ordering {
        for (a, b) in a.iter().zip(b) {
            let (mut a, mut b) = (*a, *b);
            stack.clear();
            'edge: loop {
                match self.outline(a).cmp(&self.outline(b)) {
                    Ordering::Equal if self.is_tree(a.object) => {
                        stack.push([a, b].map(|edge| self.adjacency.range(edge.object)))
                    }
                    Ordering::Equal => {}
                    unequal => return unequal,
                }
                (a, b) = loop {
                    let Some([left, right]) = stack.last_mut() else { break 'edge };
                    match (left.next(), right.next()) {
                        (Some(a), Some(b)) => break (self.adjacency.edges[a], self.adjacency.edges[b]),
                        (None, None) => drop(stack.pop()),
                        (a, b) => return a.is_some().cmp(&b.is_some()),
                    }
                };
            }
        }
        a.len().cmp(&b.len())
    }

    /// Sorts the core and the roots of free trees: by content, then by the ground subjects that
    /// refer to them, then by search.
    fn sort_tops(&self, nodes: &mut Vec<u32>, weight: impl Fn(u32) -> u64) -> bool {
        let adjacency = &*self.adjacency;
        let is_core = |node: u32| node >= adjacency.ground && !self.is_tree(node);
        let mut mentions: Vec<(u32, u32, u32)> = Vec::new();
        for subject in 0..adjacency.ground {
            mentions.extend(
                adjacency
                    .of(subject)
                    .iter()
                    .filter(|edge| is_core(edge.object))
                    .map(|edge| (edge.object, subject, edge.key)),
            );
        }
        mentions.sort_unstable();
        let mentions_of = |node: u32| {
            let own = mentions[mentions.partition_point(|mention| mention.0 < node)..].iter();
            own.take_while(move |mention| mention.0 == node).map(|&(_, subject, key)| (subject, key))
        };
        let mut stack = Vec::new();
        let mut compare = |&(first_a, a): &(Option<Edge>, u32), &(first_b, b): &(Option<Edge>, u32)| {
            (first_a.cmp(&first_b))
                .then_with(|| self.compare(adjacency.of(a), adjacency.of(b), &mut stack))
                .then_with(|| self.is_tree(a).cmp(&self.is_tree(b)))
                .then_with(|| mentions_of(a).cmp(mentions_of(b)))
        };
        let mut keyed: Vec<_> = nodes
            .iter()
            .map(|&node| (adjacency.of(node).first().map(|&edge| self.outline(edge)), node))
            .collect();
        keyed.sort_by(&mut compare);
        *nodes = keyed.iter().map(|&(_, node)| node).collect();

        // The core's places in `nodes`, each with the colour of its run of ties.
        let (mut places, mut tangle) = (Vec::<u32>::new(), Tangle::default());
        for (place, pair) in keyed.iter().enumerate().filter(|(_, pair)| is_core(pair.1)) {
            let previous = places.last().zip(tangle.colours.last());
            let tie = previous.filter(|&(&last, _)| compare(&keyed[last as usize], pair).is_eq());
            tangle.colours.push(tie.map_or(places.len() as u32, |(_, &colour)| colour));
            places.push(place as u32);
        }
        drop(keyed);
        if tangle.colours.windows(2).all(|pair| pair[0] != pair[1]) {
            return true;
        }
        let core: Vec<u32> = places.iter().map(|&place| nodes[place as usize]).collect();
        let mut local = vec![0; (adjacency.len() - adjacency.ground) as usize];
        core.iter().zip(0..).for_each(|(node, index)| local[(node - adjacency.ground) as usize] = index);
        let mut weights = foldhash::HashMap::default();
        for (&node, from) in core.iter().zip(0..) {
            tangle.links.extend(adjacency.of(node).iter().filter(|edge| is_core(edge.object)).map(|edge| {
                Link {
                    from,
                    to: local[(edge.object - adjacency.ground) as usize],
                    key: edge.key,
                    weight: *weights.entry(edge.key).or_insert_with(|| weight(edge.key) as u32),
                }
            }));
        }
        let (order, is_canonical) = search::order(&tangle);
        places.iter().zip(order).for_each(|(&place, index)| nodes[place as usize] = core[index as usize]);
        is_canonical
    }
}
