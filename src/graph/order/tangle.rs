//! A tangle: the vertices that content left tied, as a graph with coloured nodes.

use super::adjacency::EdgeKey;
use super::permutation::inverse;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    pub key: EdgeKey,
    /// A hash of the key.
    pub weight: u32,
}

impl Link {
    /// The same link under other numbers for the nodes.
    pub fn renumbered(self, numbers: &[u32]) -> Self {
        Self { from: numbers[self.from as usize], to: numbers[self.to as usize], ..self }
    }
}

/// Its nodes are numbered from 0. Nodes of one colour are tied, and a lower colour comes first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tangle {
    /// For each node, its colour.
    pub colours: Vec<u32>,
    pub links: Vec<Link>,
}

impl Tangle {
    pub fn node_count(&self) -> usize {
        self.colours.len()
    }

    /// Its nodes and links together, which is the measure of the work that it takes.
    pub fn size(&self) -> usize {
        self.colours.len() + self.links.len()
    }

    #[inline]
    pub fn colour(&self, node: u32) -> u32 {
        self.colours[node as usize]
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
        for (position, &node) in cell.iter().enumerate() {
            tangle.colours[node as usize] += position.min(count) as u32;
        }
        tangle
    }

    /// The *form* that an order gives: the tangle with its nodes numbered in that order, and its links
    /// sorted. Tangles with equal forms are isomorphic.
    pub fn form(&self, order: &[u32]) -> Self {
        let positions = inverse(order.iter().copied());
        let mut links: Vec<Link> = self.links.iter().map(|link| link.renumbered(&positions)).collect();
        links.sort_unstable();
        Self { colours: order.iter().map(|&node| self.colour(node)).collect(), links }
    }
}
