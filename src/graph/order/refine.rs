//! Partition refinement: tied nodes are split by their links until that splits no more.
//!
//! As in Hopcroft's algorithm, the largest part of a split need not split others, which makes the
//! whole O(m log n). Every choice depends on places in the partition, never on node numbers.

use std::collections::VecDeque;

use super::tangle::Tangle;
use super::{inverse, mix};

/// An ordered partition. A cell is named by the place of its first node.
pub(super) struct Partition {
    pub order: Vec<u32>,
    /// For each node, its cell.
    pub cells: Vec<u32>,
    /// For each cell, where it ends.
    ends: Vec<u32>,
    places: Vec<u32>,
}

impl Partition {
    pub fn size(&self, cell: u32) -> u32 {
        self.ends[cell as usize] - cell
    }

    pub fn nodes(&self, cell: u32) -> &[u32] {
        &self.order[cell as usize..self.ends[cell as usize] as usize]
    }

    /// The cells with more than one node, in order.
    pub fn tied_cells(&self) -> impl Iterator<Item = u32> {
        let is_start = |&place: &u32| self.cells[self.order[place as usize] as usize] == place;
        (0..self.order.len() as u32).filter(is_start).filter(|&cell| self.size(cell) > 1)
    }

    pub fn is_discrete(&self) -> bool {
        self.cells.iter().all(|&cell| self.size(cell) == 1)
    }

    fn by_colour(colours: &[u32]) -> Self {
        let mut order: Vec<u32> = (0..colours.len() as u32).collect();
        order.sort_by_key(|&node| colours[node as usize]);
        let (mut cells, mut ends, mut start) = (vec![0; order.len()], vec![0; order.len()], 0);
        for run in order.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            run.iter().for_each(|&node| cells[node as usize] = start);
            ends[start as usize] = start + run.len() as u32;
            start += run.len() as u32;
        }
        Self { places: inverse(&order), order, cells, ends }
    }

    /// The coarsest partition that respects the colours, in which the nodes of a cell have alike links.
    pub fn equitable(tangle: &Tangle) -> Self {
        let mut partition = Self::by_colour(&tangle.colours);
        let count = tangle.colours.len();
        let (starts, neighbours) = neighbours(tangle);
        let mut is_queued: Vec<bool> = partition.ends.iter().map(|&end| end > 0).collect();
        let mut queue: VecDeque<u32> = (0..count as u32).filter(|&cell| is_queued[cell as usize]).collect();
        let mut cell_count = queue.len();
        let (mut hits, mut touched, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(splitter) = queue.pop_front().filter(|_| cell_count < count) {
            is_queued[splitter as usize] = false;
            hits.clear();
            for &node in &partition.order[splitter as usize..partition.ends[splitter as usize] as usize] {
                let own = &neighbours[starts[node as usize]..starts[node as usize + 1]];
                hits.extend(
                    own.iter()
                        .copied()
                        .filter(|&(other, _)| partition.size(partition.cells[other as usize]) > 1),
                );
            }
            hits.sort_unstable();
            touched.clear();
            touched.extend(hits.chunk_by(|a, b| a.0 == b.0).map(|run| {
                (
                    partition.cells[run[0].0 as usize],
                    run.iter().fold(0_u32, |sum, hit| sum.wrapping_add(hit.1)),
                    run[0].0,
                )
            }));
            touched.sort_unstable();
            for group in touched.chunk_by(|a, b| a.0 == b.0) {
                let cell = group[0].0;
                partition.split(group, &mut parts);
                cell_count += parts.len() - 1;
                let largest = parts.iter().copied().max_by_key(|&part| partition.size(part));
                let exempt = if is_queued[cell as usize] { Some(cell) } else { largest };
                for &part in parts.iter().filter(|&&part| Some(part) != exempt) {
                    is_queued[part as usize] = true;
                    queue.push_back(part);
                }
            }
        }
        partition
    }

    /// Moves the touched nodes of one cell to its end, in parts by their sums. Lists all its parts.
    fn split(&mut self, touched: &[(u32, u32, u32)], parts: &mut Vec<u32>) {
        let cell = touched[0].0;
        let mut place = self.ends[cell as usize] - touched.len() as u32;
        parts.clear();
        if place > cell {
            self.ends[cell as usize] = place;
            parts.push(cell);
        }
        for part in touched.chunk_by(|a, b| a.1 == b.1) {
            let start = place;
            for &(.., node) in part {
                let (from, displaced) = (self.places[node as usize], self.order[place as usize]);
                self.order.swap(from as usize, place as usize);
                self.places[displaced as usize] = from;
                (self.places[node as usize], self.cells[node as usize]) = (place, start);
                place += 1;
            }
            self.ends[start as usize] = place;
            parts.push(start);
        }
    }
}

/// For each node, the nodes at the other end of its links, each with a hash of key and direction.
fn neighbours(tangle: &Tangle) -> (Vec<usize>, Vec<(u32, u32)>) {
    let ends = || {
        tangle
            .links
            .iter()
            .flat_map(|link| [(link.from, link.to, 0), (link.to, link.from, 1)].map(|end| (end, link.weight)))
    };
    let mut starts = vec![0; tangle.colours.len() + 2];
    ends().for_each(|((node, ..), _)| starts[node as usize + 2] += 1);
    (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let mut neighbours = vec![(0, 0); 2 * tangle.links.len()];
    for ((node, other, direction), weight) in ends() {
        let next = &mut starts[node as usize + 1];
        neighbours[*next] = (other, (mix(weight.into(), direction) >> 32) as u32);
        *next += 1;
    }
    (starts, neighbours)
}
