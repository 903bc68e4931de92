//! A tangle: the vertices that content left tied, as a graph with coloured nodes.

use petgraph::unionfind::UnionFind;

use super::adjacency::EdgeKey;
use crate::util::Groups;
use crate::util::permutation::inverse;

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

/// The components are numbered in the order of their least nodes.
pub(super) struct Components {
    nodes: Groups<u32>,
    colours: Groups<u32>,
    /// With their ends numbered within the component.
    links: Groups<Link>,
}

/// One component, with its nodes numbered from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Component<'a> {
    colours: &'a [u32],
    links: &'a [Link],
}

impl Components {
    pub fn of(tangle: &Tangle) -> Self {
        let mut sets = UnionFind::new(tangle.node_count());
        for link in &tangle.links {
            sets.union(link.from, link.to);
        }

        // Which node is the root of a set depends on the order of the links, so a root only serves
        // to recognise its component.
        let mut component_of_root: Vec<Option<u32>> = vec![None; tangle.node_count()];
        let mut sizes: Vec<u32> = Vec::new();
        // For each node, its component and its number within that.
        let mut components = Vec::with_capacity(tangle.node_count());
        let mut local_numbers = Vec::with_capacity(tangle.node_count());
        for root in sets.into_labeling() {
            let component = *component_of_root[root as usize].get_or_insert_with(|| {
                sizes.push(0);
                sizes.len() as u32 - 1
            });
            components.push(component);
            local_numbers.push(sizes[component as usize]);
            sizes[component as usize] += 1;
        }
        drop(component_of_root);

        let component_of = |node: u32| components[node as usize] as usize;
        let nodes = (0..tangle.node_count() as u32).map(|node| (component_of(node), node));
        let colours = nodes.clone().map(|(component, node)| (component, tangle.colour(node)));
        let links =
            tangle.links.iter().map(|link| (component_of(link.from), link.renumbered(&local_numbers)));
        Self {
            nodes: Groups::new(sizes.len(), nodes),
            colours: Groups::new(sizes.len(), colours),
            links: Groups::new(sizes.len(), links),
        }
    }

    pub fn count(&self) -> usize {
        self.nodes.count()
    }

    pub fn get(&self, index: usize) -> Component<'_> {
        Component { colours: self.colours.get(index), links: self.links.get(index) }
    }

    /// For each node of a component, its number in the whole tangle.
    pub fn nodes(&self, index: usize) -> &[u32] {
        self.nodes.get(index)
    }
}

impl Component<'_> {
    /// As [`Tangle::size`].
    pub fn size(self) -> usize {
        self.colours.len() + self.links.len()
    }

    pub fn to_tangle(self) -> Tangle {
        Tangle { colours: self.colours.to_vec(), links: self.links.to_vec() }
    }
}
