//! The canonical order of a graph with coloured nodes, within a work budget.
//!
//! Each connected component is ordered alone, so an edit in one leaves the others as they were.
//! After refinement, links that join two cells completely say nothing more, and are dropped. That
//! takes stars and cliques apart. Only a component that is still in one piece is searched, by
//! singling out each candidate of one cell in turn.
//!
//! A cell is *symmetric* if each permutation of its nodes is part of a symmetry of the whole, as
//! with the rows of a table. Then no choice among them matters. One swap and one rotation generate
//! all permutations, so three forms prove it, however large the cell is.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use super::refine::{Cell, Partition};
use super::tangle::Tangle;
use super::tangle::{Component, Components};
use crate::util::permutation::ranks;
use crate::util::{IndexMap, mix};

/// The work, in nodes and links refined, that all components share. Unit tests have to reach it quickly.
const SHARED_BUDGET: usize = if cfg!(test) { 1_000 } else { 8_000_000 };
/// What a component may spend for each of its own nodes and links before it draws on that.
const OWN_BUDGET: usize = 128;
/// This bounds the recursion.
const MAX_DEPTH: usize = 96;
/// Components up to this size are remembered, because graphs repeat their small ones.
const SMALL: usize = 16;

// A symmetric cell is singled out whole only past these three bounds, or this deep. Like every
// choice of cell they decide what the canonical order is, so a change to them changes output.
const WIDE_CELL: u32 = 5;
const LARGE_TANGLE: usize = 8192;
/// In the size of the tangle, times the square of that of the cell.
const HEAVY_SEARCH: u64 = 4_000_000;
const DEEP: usize = 80;

pub(super) struct Found {
    /// The nodes, sorted by colour.
    pub order: Vec<u32>,
    /// False if the budget was not enough.
    pub is_canonical: bool,
}

pub(super) fn order(tangle: &Tangle) -> Found {
    let mut search = Search { shared_budget: SHARED_BUDGET, own_budget: 0, shuffles: 0, is_complete: true };
    let effort = Effort { depth: 0, mode: Mode::Thorough, symmetric: None };
    let order = search.by_components(tangle, &Components::of(tangle), effort);
    Found { order, is_canonical: search.is_complete }
}

struct Search {
    shared_budget: usize,
    /// What is left to the outermost component that is being searched.
    own_budget: usize,
    /// How many times candidates were shuffled, which is the seed for the next time.
    shuffles: u64,
    is_complete: bool,
}

/// An order of a tangle's nodes, with the form that it gives.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Solution {
    form: Tangle,
    order: Vec<u32>,
}

/// What a component's solution is remembered by.
#[derive(PartialEq, Eq, Hash)]
enum Recall<'a> {
    /// Equal small components share one solution.
    Content(Component<'a>),
    /// A large one has its own.
    Index(usize),
}

#[derive(Clone, Copy)]
struct Effort {
    depth: usize,
    mode: Mode,
    /// The colour of a cell that is already known to be symmetric.
    symmetric: Option<u32>,
}

impl Effort {
    fn with(self, mode: Mode) -> Self {
        Self { mode, symmetric: None, ..self }
    }
}

/// Only a thorough search gives a canonical form. But two equal forms reveal a symmetry however
/// they were found, and the other modes are enough to find most.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Thorough,
    /// Goes one of the ways that a thorough search would go.
    Quick,
    /// Singles out whole cells, for the shortest way to some form.
    Probe,
}

impl Search {
    /// Orders each component alone, and the components among each other by their forms.
    fn by_components(&mut self, tangle: &Tangle, components: &Components, effort: Effort) -> Vec<u32> {
        let mut solutions: IndexMap<Recall<'_>, Solution> = IndexMap::default();
        // For each component, its index in `solutions`.
        let mut solution_of = Vec::with_capacity(components.count());
        for index in 0..components.count() {
            let component = components.get(index);
            let is_small = component.size() <= SMALL;
            let entry =
                solutions.entry(if is_small { Recall::Content(component) } else { Recall::Index(index) });
            solution_of.push(entry.index());
            entry.or_insert_with(|| self.solve(component, components.count() > 1, effort));
        }

        let ranks = ranks(solutions.len(), |solution| &solutions[solution].form);
        let mut indices: Vec<usize> = (0..components.count()).collect();
        indices.sort_by_key(|&index| ranks[solution_of[index]]);

        let mut coloured = Vec::with_capacity(tangle.node_count());
        for index in indices {
            let nodes = components.nodes(index);
            for &local in &solutions[solution_of[index]].order {
                let node = nodes[local as usize];
                coloured.push((tangle.colour(node), node));
            }
        }
        coloured.sort_by_key(|&(colour, _)| colour);
        coloured.into_iter().map(|(_, node)| node).collect()
    }

    /// A component that has no others to be compared with needs no form, and gets an empty one.
    fn solve(&mut self, component: Component<'_>, needs_form: bool, effort: Effort) -> Solution {
        if effort.depth == 0 {
            self.own_budget = OWN_BUDGET * component.size();
        }
        let tangle = component.to_tangle();
        let order = self.connected(&tangle, effort);
        let form = if needs_form { tangle.form(&order) } else { Tangle::default() };
        Solution { form, order }
    }

    /// Refines a connected tangle, and searches what that leaves tied.
    fn connected(&mut self, tangle: &Tangle, effort: Effort) -> Vec<u32> {
        let partition = Partition::equitable(tangle);
        if partition.is_discrete() {
            return partition.into_order();
        }
        if !self.spend(tangle.size()) || effort.depth == MAX_DEPTH {
            self.is_complete = false;
            return partition.into_order();
        }
        // The partition gives new colours, also to the cell that is known to be symmetric.
        let symmetric = effort.symmetric.and_then(|old_colour| {
            let node = tangle.colours.iter().position(|&colour| colour == old_colour)?;
            Some(partition.cell_of(node as u32).colour())
        });
        let effort = Effort { depth: effort.depth + 1, symmetric, ..effort };
        let rest = partition.undecided(tangle);
        let components = Components::of(&rest);
        if components.count() > 1 {
            self.by_components(&rest, &components, effort)
        } else {
            self.branch(&rest, &partition, effort)
        }
    }

    /// Singles out one node or a whole cell, and goes on from there.
    fn branch(&mut self, tangle: &Tangle, partition: &Partition, effort: Effort) -> Vec<u32> {
        let onward = effort.with(effort.mode);
        for cell in wide_cells(tangle, partition, effort.depth) {
            let nodes = self.candidates(partition, cell, effort.mode);
            let takes_whole_cell = may_be_symmetric(tangle, &nodes)
                && (effort.mode != Mode::Thorough
                    || self.proves_symmetric(tangle, &nodes, effort.with(Mode::Probe))
                    || self.proves_symmetric(tangle, &nodes, onward));
            if takes_whole_cell {
                return self.connected(&tangle.singling_out(&nodes, nodes.len()), onward);
            }
        }

        let cell = partition.tied_cells().min_by_key(|&cell| partition.size(cell)).unwrap_or_default();
        let nodes = self.candidates(partition, cell, effort.mode);
        match effort.mode {
            Mode::Probe => self.connected(&tangle.singling_out(&nodes, nodes.len()), onward),
            Mode::Quick => self.connected(&tangle.singling_out(&nodes, 1), onward),
            Mode::Thorough => {
                let is_symmetric = effort.symmetric == Some(cell.colour())
                    || (tangle.has_room_for_pairs(partition.size(cell))
                        && may_be_symmetric(tangle, &nodes)
                        && self.proves_symmetric(tangle, &nodes, effort.with(Mode::Probe)));
                if is_symmetric {
                    // The other nodes take the next colour, and are as symmetric as before.
                    let onward = Effort { symmetric: Some(cell.colour() + 1), ..onward };
                    self.connected(&tangle.singling_out(&nodes, 1), onward)
                } else {
                    self.least_form(tangle, &nodes, onward)
                }
            }
        }
    }

    /// The nodes of a cell. Their order changes the work, but never the canonical form.
    fn candidates(&mut self, partition: &Partition, cell: Cell, mode: Mode) -> Vec<u32> {
        let mut nodes = partition.nodes(cell).to_vec();
        if mode == Mode::Probe {
            // The probes of one proof have to make the same choices, as far as they can.
            nodes.sort_unstable();
        } else {
            // A symmetry between two random ways moves most nodes, and so rules out most candidates.
            self.shuffles += 1;
            nodes.sort_by_cached_key(|&node| mix(self.shuffles, node.into()));
        }
        nodes
    }

    /// True only for a symmetric cell. With a thorough effort, it is true for every one.
    fn proves_symmetric(&mut self, tangle: &Tangle, nodes: &[u32], effort: Effort) -> bool {
        let mut form =
            |nodes: &[u32]| tangle.form(&self.connected(&tangle.singling_out(nodes, nodes.len()), effort));
        let mut swapped = nodes.to_vec();
        swapped.swap(0, 1);
        let mut rotated = nodes.to_vec();
        rotated.rotate_left(1);
        let first = form(nodes);
        first == form(&swapped) && (rotated == swapped || first == form(&rotated))
    }

    /// Takes the candidate that gives the least form. Two with the same form reveal a symmetry, and
    /// of the candidates that it exchanges only one needs trying.
    fn least_form(&mut self, tangle: &Tangle, candidates: &[u32], effort: Effort) -> Vec<u32> {
        let thorough = effort.with(Mode::Thorough);
        let mut best = self.try_candidate(tangle, candidates, 0, thorough);
        // Nodes that a known symmetry exchanges are in one orbit.
        let mut orbits = UnionFind::new(tangle.node_count());
        let mut tried = vec![candidates[0]];
        for (index, &candidate) in candidates.iter().enumerate().skip(1) {
            let orbit = orbits.find_mut(candidate);
            if tried.iter().any(|&earlier| orbits.find_mut(earlier) == orbit) {
                continue;
            }
            if !self.spend(2 * tangle.size()) {
                self.is_complete = false;
                break;
            }
            let mut next = self.try_candidate(tangle, candidates, index, effort.with(Mode::Quick));
            if next.form != best.form {
                next = self.try_candidate(tangle, candidates, index, thorough);
            }
            if next.form == best.form {
                for (&node, &image) in best.order.iter().zip(&next.order) {
                    orbits.union(node, image);
                }
            } else {
                tried.push(candidate);
                best = best.min(next);
            }
        }
        best.order
    }

    /// Singles out the node of a cell that has this index, and goes on from there.
    fn try_candidate(&mut self, tangle: &Tangle, cell: &[u32], index: usize, effort: Effort) -> Solution {
        let mut nodes = cell.to_vec();
        nodes.swap(0, index);
        let order = self.connected(&tangle.singling_out(&nodes, 1), effort);
        Solution { form: tangle.form(&order), order }
    }

    /// Takes work from the component's own budget, then from the shared one. Returns whether they
    /// had enough.
    fn spend(&mut self, work: usize) -> bool {
        let beyond_own = work.saturating_sub(self.own_budget);
        self.own_budget = self.own_budget.saturating_sub(work);
        let is_affordable = beyond_own <= self.shared_budget;
        self.shared_budget = self.shared_budget.saturating_sub(beyond_own);
        is_affordable
    }
}

/// The cells that are worth singling out whole if they are symmetric: the largest few, one of each size.
fn wide_cells(tangle: &Tangle, partition: &Partition, depth: usize) -> Vec<Cell> {
    const MOST: usize = 4;
    let is_wide = |&cell: &Cell| {
        let size = partition.size(cell);
        let work = u64::from(size).pow(2).saturating_mul(tangle.size() as u64);
        let is_heavy = tangle.size() > LARGE_TANGLE && work > HEAVY_SEARCH;
        size >= WIDE_CELL && tangle.has_room_for_pairs(size) && (is_heavy || depth > DEEP)
    };
    let mut cells: Vec<Cell> = partition.tied_cells().filter(is_wide).collect();
    cells.sort_by_key(|&cell| Reverse(partition.size(cell)));
    cells.dedup_by_key(|cell| partition.size(*cell));
    cells.truncate(MOST);
    cells
}

/// In a symmetric cell, singling out two nodes leaves the others tied.
fn may_be_symmetric(tangle: &Tangle, nodes: &[u32]) -> bool {
    // With fewer than four nodes, there are no two others to be tied.
    if nodes.len() < 4 {
        return true;
    }
    let partition = Partition::equitable(&tangle.singling_out(nodes, 2));
    partition.size(partition.cell_of(nodes[2])) as usize == nodes.len() - 2
}
