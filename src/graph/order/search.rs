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

use foldhash::HashMap;

use super::refine::Partition;
use super::tangle::{Components, Tangle};
use super::{inverse, mix};
use crate::graph::Sets;

/// The work, in nodes and links refined, that all components share. Unit tests have to reach it quickly.
const SHARED_BUDGET: usize = if cfg!(test) { 1_000 } else { 8_000_000 };
/// What a component may spend for each of its own nodes and links before it draws on that.
const OWN_BUDGET: usize = 128;
/// This bounds the recursion.
const DEPTH: usize = 96;
/// Components up to this size are remembered, because graphs repeat their small ones.
const SMALL: usize = 16;

// A symmetric cell is singled out whole only past these three bounds, or this deep. Like every
// choice of cell they decide what the canonical order is, so a change to them changes output.
const WIDE_CELL: u32 = 5;
const LARGE_TANGLE: usize = 8192;
/// In the size of the tangle, times the square of that of the cell.
const HEAVY_SEARCH: u64 = 4_000_000;
const DEEP: usize = 80;

/// The nodes in canonical order, which is sorted by colour; and whether the budget was enough.
pub(super) fn order(tangle: &Tangle) -> (Vec<u32>, bool) {
    let mut search = Search { shared: SHARED_BUDGET, own: 0, shuffles: 0, is_complete: true };
    let effort = Effort { depth: 0, mode: Mode::Thorough, symmetric: None };
    let order = search.by_components(tangle, &Components::of(tangle), effort);
    (order, search.is_complete)
}

struct Search {
    shared: usize,
    own: usize,
    shuffles: u64,
    is_complete: bool,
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
        let cell_of = |colour| Some(partition.cells[tangle.colours.iter().position(|&own| own == colour)?]);
        let symmetric = effort.symmetric.and_then(cell_of);
        let effort = Effort { depth: effort.depth + 1, symmetric, ..effort };
        let rest = tangle.without_complete_links(&partition);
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
            if may_be_symmetric(tangle, &nodes)
                && (effort.mode != Mode::Thorough
                    || self.proves_symmetric(tangle, &nodes, effort.with(Mode::Probe))
                    || self.proves_symmetric(tangle, &nodes, onward))
            {
                return self.connected(&tangle.singling_out(&nodes, nodes.len()), onward);
            }
        }

        let cell = partition.tied_cells().min_by_key(|&cell| partition.size(cell)).unwrap_or(0);
        let nodes = self.candidates(partition, cell, effort.mode);
        match effort.mode {
            Mode::Probe => self.connected(&tangle.singling_out(&nodes, nodes.len()), onward),
            Mode::Quick => self.connected(&tangle.singling_out(&nodes, 1), onward),
            Mode::Thorough => {
                let is_symmetric = effort.symmetric == Some(cell)
                    || (tangle.has_room_for_pairs(partition.size(cell))
                        && may_be_symmetric(tangle, &nodes)
                        && self.proves_symmetric(tangle, &nodes, effort.with(Mode::Probe)));
                if is_symmetric {
                    // The other nodes take the next colour, and are as symmetric as before.
                    let onward = Effort { symmetric: Some(cell + 1), ..onward };
                    self.connected(&tangle.singling_out(&nodes, 1), onward)
                } else {
                    self.least_form(tangle, nodes, onward)
                }
            }
        }
    }

    /// The nodes of a cell. Their order changes the work, but never the canonical form.
    fn candidates(&mut self, partition: &Partition, cell: u32, mode: Mode) -> Vec<u32> {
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
        let mut form = |nodes: &[u32]| {
            tangle.renumbered(&self.connected(&tangle.singling_out(nodes, nodes.len()), effort))
        };
        let (mut swapped, mut rotated) = (nodes.to_vec(), nodes.to_vec());
        swapped.swap(0, 1);
        rotated.rotate_left(1);
        let first = form(nodes);
        first == form(&swapped) && (rotated == swapped || first == form(&rotated))
    }

    /// Takes the candidate that gives the least form. Two with the same form reveal a symmetry, and
    /// of the candidates that it exchanges only one needs trying.
    fn least_form(&mut self, tangle: &Tangle, candidates: Vec<u32>, effort: Effort) -> Vec<u32> {
        let attempt = |search: &mut Self, index: usize, mode: Mode| {
            let mut nodes = candidates.clone();
            nodes.swap(0, index);
            let order = search.connected(&tangle.singling_out(&nodes, 1), effort.with(mode));
            (tangle.renumbered(&order), order)
        };
        let mut best = attempt(self, 0, Mode::Thorough);
        let (mut orbits, mut tried) = (Sets::new(tangle.colours.len()), vec![candidates[0]]);
        for (index, &candidate) in candidates.iter().enumerate().skip(1) {
            let orbit = orbits.find(candidate);
            if tried.iter().any(|&earlier| orbits.find(earlier) == orbit) {
                continue;
            }
            if !self.spend(2 * tangle.size()) {
                self.is_complete = false;
                break;
            }
            let mut next = attempt(self, index, Mode::Quick);
            if next.0 != best.0 {
                next = attempt(self, index, Mode::Thorough);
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

/// The cells that are worth singling out whole if they are symmetric: the largest few, one of each size.
fn wide_cells(tangle: &Tangle, partition: &Partition, depth: usize) -> Vec<u32> {
    const MOST: usize = 4;
    let is_wide = |&cell: &u32| {
        let size = partition.size(cell);
        let work = u64::from(size).pow(2).saturating_mul(tangle.size() as u64);
        let is_heavy = tangle.size() > LARGE_TANGLE && work > HEAVY_SEARCH;
        size >= WIDE_CELL && tangle.has_room_for_pairs(size) && (is_heavy || depth > DEEP)
    };
    let mut cells: Vec<u32> = partition.tied_cells().filter(is_wide).collect();
    cells.sort_by_key(|&cell| Reverse(partition.size(cell)));
    cells.dedup_by_key(|cell| partition.size(*cell));
    cells.truncate(MOST);
    cells
}

/// In a symmetric cell, singling out two nodes leaves the others tied.
fn may_be_symmetric(tangle: &Tangle, nodes: &[u32]) -> bool {
    let [_, _, third, _, ..] = *nodes else { return true };
    let partition = Partition::equitable(&tangle.singling_out(nodes, 2));
    partition.size(partition.cells[third as usize]) as usize == nodes.len() - 2
}
