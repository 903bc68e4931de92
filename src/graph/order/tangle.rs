//! A tangle: the nodes that content left tied, as a graph with coloured nodes.

use super::inverse;
use super::refine::Partition;
use crate::graph::Sets;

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

impl Tangle {
    pub fn size(&self) -> usize {
        self.colours.len() + self.links.len()
    }

    /// Whether there is a node or link for each pair of so many nodes. It takes that many to hold a
    /// symmetric cell in one piece.
    pub fn has_room_for_pairs(&self, nodes: u32) -> bool {
        u64::from(nodes) * u64::from(nodes - 1) / 2 <= self.size() as u64
    }

    /// The tangle with a colour of its own for each of the first `count` nodes of a cell. Its colours
    /// have to be those of a partition, which leave room for that.
    pub fn singling_out(&self, cell: &[u32], count: usize) -> Self {
        let mut tangle = self.clone();
        for (place, &node) in cell.iter().enumerate() {
            tangle.colours[node as usize] += place.min(count) as u32;
        }
        tangle
    }

    /// The tangle with its nodes numbered in this order. Equal forms are isomorphic tangles.
    pub fn renumbered(&self, order: &[u32]) -> Self {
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
    pub fn without_complete_links(&self, partition: &Partition) -> Self {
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
pub(super) struct Components {
    pub nodes: Vec<u32>,
    /// With their ends numbered within the component.
    links: Vec<Link>,
    /// Where each component's nodes and links begin; and one more entry for the end.
    starts: Vec<[u32; 2]>,
}

impl Components {
    pub fn of(tangle: &Tangle) -> Self {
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

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Makes `part` one component, and says where its nodes are in `nodes`.
    pub fn extract(&self, index: usize, tangle: &Tangle, part: &mut Tangle) -> std::ops::Range<usize> {
        let [nodes, links] =
            [0, 1].map(|side| self.starts[index][side] as usize..self.starts[index + 1][side] as usize);
        part.colours.clear();
        part.colours.extend(self.nodes[nodes.clone()].iter().map(|&node| tangle.colours[node as usize]));
        part.links.clear();
        part.links.extend_from_slice(&self.links[links]);
        nodes
    }
}
