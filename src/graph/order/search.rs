//! The canonical order of a graph with coloured nodes, within a work budget.
//!
//! Each connected component is ordered alone, so an edit in one leaves the others as they were.
//! After refinement, links that join two cells completely say nothing more, and are dropped. That
//! takes stars and cliques apart. Only a component that is still in one piece is searched, by
//! singling out each candidate of one cell in turn.

use foldhash::HashMap;

use super::inverse;
use super::refine::Partition;
use crate::graph::Sets;

/// The work, in nodes and links refined, that all components share. Unit tests have to reach it quickly.
const SHARED_BUDGET: usize = if cfg!(test) { 1_000 } else { 8_000_000 };
/// What a component may spend for each of its own nodes and links before it draws on that.
const OWN_BUDGET: usize = 32;
/// This bounds the recursion.
const DEPTH: usize = 96;
/// Components up to this size are remembered, because graphs repeat their small ones.
const SMALL: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    pub key: u32,
    /// A hash of the key.
    pub weight: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Tangle {
    pub colours: Vec<u32>,
    pub links: Vec<Link>,
}

/// The nodes in canonical order, which is sorted by colour; and whether the budget was enough.
pub(super) fn order(tangle: &Tangle) -> (Vec<u32>, bool) {
    let mut search = Search { shared: SHARED_BUDGET, own: 0, is_complete: true };
    let order = search.by_components(tangle, &Components::of(tangle), Effort { depth: 0, is_thorough: true });
    (order, search.is_complete)
}

struct Search {
    shared: usize,
    own: usize,
    is_complete: bool,
}

#[derive(Clone, Copy)]
struct Effort {
    depth: usize,
    /// If not, the first candidate is taken everywhere. That is enough to recognise most symmetries.
    is_thorough: bool,
}

impl Search {
    fn by_components(&mut self, tangle: &Tangle, components: &Components, effort: Effort) -> Vec<u32> {
        let mut known: HashMap<Tangle, (Vec<u32>, usize)> = HashMap::default();
        let mut forms: Vec<Tangle> = Vec::new();
        let mut part = Tangle::default();
        // For each component its form and its nodes, which are put in order in place.
        let mut nodes = components.nodes.clone();
        let mut ordered = Vec::with_capacity(components.count());
        for index in 0..components.count() {
            let range = components.extract(index, tangle, &mut part);
            if effort.depth == 0 {
                self.own = OWN_BUDGET * part.size();
            }
            let mut solve = |part: &Tangle| {
                let order = self.connected(part, effort);
                forms.push(if components.count() > 1 { part.renumbered(&order) } else { Tangle::default() });
                (order, forms.len() - 1)
            };
            let solved;
            let (order, form) = if part.size() > SMALL {
                solved = solve(&part);
                &solved
            } else if let Some(solved) = known.get(&part) {
                solved
            } else {
                &*known.entry(part.clone()).or_insert_with_key(solve)
            };
            for (slot, &local) in nodes[range.clone()].iter_mut().zip(order) {
                *slot = components.nodes[range.start + local as usize];
            }
            ordered.push((*form, range));
        }
        let mut ranked: Vec<u32> = (0..forms.len() as u32).collect();
        ranked.sort_by_key(|&form| &forms[form as usize]);
        let ranks = inverse(&ranked);
        ordered.sort_by_key(|&(form, _)| ranks[form]);
        let mut order: Vec<(u32, u32)> = ordered
            .into_iter()
            .flat_map(|(_, range)| &nodes[range])
            .map(|&node| (tangle.colours[node as usize], node))
            .collect();
        order.sort_by_key(|&(colour, _)| colour);
        order.into_iter().map(|(_, node)| node).collect()
    }

    fn connected(&mut self, tangle: &Tangle, effort: Effort) -> Vec<u32> {
        let partition = Partition::equitable(tangle);
        if partition.is_discrete() {
            return partition.order;
        }
        if !self.spend(tangle.size()) || effort.depth == DEPTH {
            self.is_complete = false;
            return partition.order;
        }
        let effort = Effort { depth: effort.depth + 1, ..effort };
        let rest = tangle.without_complete_links(&partition);
        let components = Components::of(&rest);
        if components.count() > 1 {
            self.by_components(&rest, &components, effort)
        } else {
            self.branch(&rest, &partition, effort)
        }
    }

    /// Takes the candidate that gives the least form. Two with the same form reveal a symmetry, and
    /// of the candidates that it exchanges only one needs trying.
    fn branch(&mut self, tangle: &Tangle, partition: &Partition, effort: Effort) -> Vec<u32> {
        let tied = partition.cells.iter().copied().filter(|&cell| partition.size(cell) > 1);
        let cell = tied.min_by_key(|&cell| (partition.size(cell), cell)).unwrap_or(0);
        let candidates = &partition.order[cell as usize..(cell + partition.size(cell)) as usize];
        let attempt = |search: &mut Self, candidate: u32, is_thorough: bool| {
            let mut singled_out = tangle.clone();
            candidates
                .iter()
                .filter(|&&node| node != candidate)
                .for_each(|&node| singled_out.colours[node as usize] += 1);
            let order = search.connected(&singled_out, Effort { is_thorough, ..effort });
            (tangle.renumbered(&order), order)
        };
        let mut best = attempt(self, candidates[0], effort.is_thorough);
        let (mut orbits, mut tried) = (Sets::new(tangle.colours.len()), vec![candidates[0]]);
        for &candidate in candidates.iter().skip(1).filter(|_| effort.is_thorough) {
            let orbit = orbits.find(candidate);
            if tried.iter().any(|&earlier| orbits.find(earlier) == orbit) {
                continue;
            }
            if !self.spend(2 * tangle.size()) {
                self.is_complete = false;
                break;
            }
            let mut next = attempt(self, candidate, false);
            if next.0 != best.0 {
                next = attempt(self, candidate, true);
            }
            if next.0 == best.0 {
                best.1.iter().zip(&next.1).for_each(|(&a, &b)| orbits.join(a, b));
            } else {
                tried.push(candidate);
                best = best.min(next);
            }
        }
        best.1
    }

    fn spend(&mut self, work: usize) -> bool {
        let beyond_own = work.saturating_sub(self.own);
        self.own = self.own.saturating_sub(work);
        let is_affordable = beyond_own <= self.shared;
        self.shared = self.shared.saturating_sub(beyond_own);
        is_affordable
    }
}

impl Tangle {
    fn size(&self) -> usize {
        self.colours.len() + self.links.len()
    }

    /// The tangle with its nodes numbered in this order. Equal forms are isomorphic tangles.
    fn renumbered(&self, order: &[u32]) -> Self {
        let places = inverse(order);
        let mut links: Vec<Link> = self
            .links
            .iter()
            .map(|link| Link { from: places[link.from as usize], to: places[link.to as usize], ..*link })
            .collect();
        links.sort_unstable();
        Self { colours: order.iter().map(|&node| self.colours[node as usize]).collect(), links }
    }

    /// The tangle coloured by the partition, without the links that the colours imply.
    fn without_complete_links(&self, partition: &Partition) -> Self {
        let class = |link: &Link| {
            (
                partition.cells[link.from as usize],
                partition.cells[link.to as usize],
                link.key,
                link.from == link.to,
            )
        };
        let is_tied = |node: u32| partition.size(partition.cells[node as usize]) > 1;
        let mut links: Vec<Link> =
            self.links.iter().copied().filter(|link| is_tied(link.from) || is_tied(link.to)).collect();
        links.sort_unstable_by_key(class);
        let is_partial = |run: &&[Link]| {
            let (from, to, _, is_loop) = class(&run[0]);
            let targets = if is_loop { 1 } else { partition.size(to) - u32::from(from == to) };
            (run.len() as u64) < u64::from(partition.size(from)) * u64::from(targets)
        };
        let links =
            links.chunk_by(|a, b| class(a) == class(b)).filter(is_partial).flatten().copied().collect();
        Self { colours: partition.cells.clone(), links }
    }
}

/// The nodes and links of a tangle, grouped by connected component.
struct Components {
    nodes: Vec<u32>,
    /// With their ends numbered within the component.
    links: Vec<Link>,
    /// Where each component's nodes and links begin; and one more entry for the end.
    starts: Vec<[u32; 2]>,
}

impl Components {
    fn of(tangle: &Tangle) -> Self {
        let count = tangle.colours.len();
        let mut sets = Sets::new(count);
        tangle.links.iter().for_each(|link| sets.join(link.from, link.to));
        // A set's root is its least node, so it is numbered before the others.
        let (mut component, mut local, mut starts) =
            (vec![0_u32; count], vec![0_u32; count], vec![[0_u32; 2]]);
        for node in 0..count {
            let root = sets.find(node as u32) as usize;
            component[node] = if root == node { starts.len() as u32 - 1 } else { component[root] };
            starts.extend((root == node).then_some([0, 0]));
            local[node] = starts[component[node] as usize + 1][0];
            starts[component[node] as usize + 1][0] += 1;
        }
        tangle.links.iter().for_each(|link| starts[component[link.from as usize] as usize + 1][1] += 1);
        (1..starts.len())
            .for_each(|at| starts[at] = [0, 1].map(|side| starts[at][side] + starts[at - 1][side]));
        let mut nodes = vec![0; count];
        (0..count).for_each(|node| {
            nodes[(starts[component[node] as usize][0] + local[node]) as usize] = node as u32
        });
        let (mut links, mut next) = (tangle.links.clone(), starts.clone());
        for link in &tangle.links {
            let next = &mut next[component[link.from as usize] as usize][1];
            links[*next as usize] =
                Link { from: local[link.from as usize], to: local[link.to as usize], ..*link };
            *next += 1;
        }
        Self { nodes, links, starts }
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Makes `part` one component, and says where its nodes are in `nodes`.
    fn extract(&self, index: usize, tangle: &Tangle, part: &mut Tangle) -> std::ops::Range<usize> {
        let [nodes, links] =
            [0, 1].map(|side| self.starts[index][side] as usize..self.starts[index + 1][side] as usize);
        part.colours.clear();
        part.colours.extend(self.nodes[nodes.clone()].iter().map(|&node| tangle.colours[node as usize]));
        part.links.clear();
        part.links.extend_from_slice(&self.links[links]);
        nodes
    }
}
