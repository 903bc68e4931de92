//! The canonical order of a graph with coloured nodes, within a work budget.
//!
//! Each connected component is ordered alone, so an edit in one leaves the others as they were.
//! After refinement, links that join two cells completely say nothing more, and are dropped. That
//! takes stars and cliques apart. Only a component that is still in one piece is searched, by
//! singling out each candidate of one cell in turn.

use foldhash::HashMap;

use super::inverse;
use super::refine::Partition;
use super::tangle::{Components, Tangle};
use crate::graph::Sets;

/// The work, in nodes and links refined, that all components share. Unit tests have to reach it quickly.
const SHARED_BUDGET: usize = if cfg!(test) { 1_000 } else { 8_000_000 };
/// What a component may spend for each of its own nodes and links before it draws on that.
const OWN_BUDGET: usize = 32;
/// This bounds the recursion.
const DEPTH: usize = 96;
/// Components up to this size are remembered, because graphs repeat their small ones.
const SMALL: usize = 16;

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
