//! A tangle's connected components.

use petgraph::unionfind::UnionFind;

use super::tangle::{Link, Tangle};
use crate::util::Groups;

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
