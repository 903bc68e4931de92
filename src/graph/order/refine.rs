//! Partition refinement: tied nodes are split by their links until that splits no more.
//!
//! As in Hopcroft's algorithm, the largest part of a split need not split others, which makes the
//! whole O(m log n). Every choice depends on positions in the partition, never on node numbers.

use std::collections::VecDeque;

use super::adjacency::EdgeKey;
use super::tangle::{Link, Tangle};
use crate::util::permutation::inverse;
use crate::util::{Groups, mix};

/// A set of nodes that are tied. It is named by the position of its first node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell(u32);

impl Cell {
    /// The colour of its nodes. The colours between this and the next cell's are free, one for each
    /// further node.
    pub fn colour(self) -> u32 {
        self.0
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// The nodes of a tangle in a row, divided into cells.
pub(super) struct Partition {
    order: Vec<u32>,
    /// For each node, where it is in `order`.
    positions: Vec<u32>,
    /// For each node, its cell.
    cells: Vec<Cell>,
    /// For each cell, where it ends in `order`.
    ends: Vec<u32>,
}

impl Partition {
    /// The coarsest partition that respects the colours, in which the nodes of a cell have alike links.
    pub fn equitable(tangle: &Tangle) -> Self {
        Refinement::new(tangle).run()
    }

    fn by_colour(tangle: &Tangle) -> Self {
        let mut order: Vec<u32> = (0..tangle.node_count() as u32).collect();
        order.sort_by_key(|&node| tangle.colour(node));
        let mut cells = vec![Cell::default(); order.len()];
        let mut ends = vec![0; order.len()];
        let mut end = 0;
        for nodes in order.chunk_by(|&a, &b| tangle.colour(a) == tangle.colour(b)) {
            let cell = Cell(end);
            for &node in nodes {
                cells[node as usize] = cell;
            }
            end += nodes.len() as u32;
            ends[cell.index()] = end;
        }
        Self { positions: inverse(order.iter().copied()), order, cells, ends }
    }

    pub fn into_order(self) -> Vec<u32> {
        self.order
    }

    #[inline]
    pub fn cell_of(&self, node: u32) -> Cell {
        self.cells[node as usize]
    }

    #[inline]
    pub fn size(&self, cell: Cell) -> u32 {
        self.ends[cell.index()] - cell.0
    }

    pub fn nodes(&self, cell: Cell) -> &[u32] {
        &self.order[cell.index()..self.ends[cell.index()] as usize]
    }

    /// All cells, in order.
    fn cells(&self) -> impl Iterator<Item = Cell> {
        let cell_at = |position: u32| (position < self.order.len() as u32).then_some(Cell(position));
        std::iter::successors(cell_at(0), move |cell| cell_at(self.ends[cell.index()]))
    }

    /// The cells with more than one node, in order.
    pub fn tied_cells(&self) -> impl Iterator<Item = Cell> {
        self.cells().filter(|&cell| self.size(cell) > 1)
    }

    /// Whether no two nodes are tied.
    pub fn is_discrete(&self) -> bool {
        self.tied_cells().next().is_none()
    }

    #[inline]
    fn is_tied(&self, node: u32) -> bool {
        self.size(self.cell_of(node)) > 1
    }

    /// What is left to decide: the tangle coloured by this partition, without the links that those
    /// colours imply.
    pub fn undecided(&self, tangle: &Tangle) -> Tangle {
        let mut links = tangle.links.clone();
        links.retain(|link| self.is_tied(link.from) || self.is_tied(link.to));
        links.sort_unstable_by_key(|link| self.bundle_of(link));
        let mut telling = Vec::new();
        for alike in links.chunk_by(|a, b| self.bundle_of(a) == self.bundle_of(b)) {
            let is_complete = alike.len() as u64 >= self.possible_links(self.bundle_of(&alike[0]));
            if !is_complete {
                telling.extend_from_slice(alike);
            }
        }
        Tangle { colours: self.cells.iter().map(|cell| cell.colour()).collect(), links: telling }
    }

    #[inline]
    fn bundle_of(&self, link: &Link) -> Bundle {
        let is_loop = link.from == link.to;
        Bundle { from: self.cell_of(link.from), to: self.cell_of(link.to), key: link.key, is_loop }
    }

    /// How many links a bundle has if it joins its two cells completely.
    fn possible_links(&self, bundle: Bundle) -> u64 {
        let targets = if bundle.is_loop {
            1
        } else if bundle.from == bundle.to {
            self.size(bundle.to) - 1
        } else {
            self.size(bundle.to)
        };
        u64::from(self.size(bundle.from)) * u64::from(targets)
    }

    /// Moves the touched nodes of one cell to its end, and makes a new cell for each of their sums.
    /// Lists all the parts that the cell has become.
    fn split(&mut self, cell: Cell, touched: &[Touched], parts: &mut Vec<Cell>) {
        parts.clear();
        let mut position = self.ends[cell.index()] - touched.len() as u32;
        let has_untouched_nodes = position > cell.0;
        if has_untouched_nodes {
            self.ends[cell.index()] = position;
            parts.push(cell);
        }
        for alike in touched.chunk_by(|a, b| a.sum == b.sum) {
            let part = Cell(position);
            for &Touched { node, .. } in alike {
                self.swap_into(position, node);
                self.cells[node as usize] = part;
                position += 1;
            }
            self.ends[part.index()] = position;
            parts.push(part);
        }
    }

    /// Puts a node at a position, and the node that was there in its stead.
    fn swap_into(&mut self, position: u32, node: u32) {
        let vacated = self.positions[node as usize];
        let displaced = self.order[position as usize];
        self.order.swap(vacated as usize, position as usize);
        self.positions[displaced as usize] = vacated;
        self.positions[node as usize] = position;
    }
}

/// The links of one key from one cell to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bundle {
    from: Cell,
    to: Cell,
    key: EdgeKey,
    is_loop: bool,
}

/// The node at the other end of a link.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Neighbour {
    node: u32,
    /// A hash of the link's key and direction.
    hash: u32,
}

/// A tied node that has links with the splitter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Touched {
    cell: Cell,
    /// The sum of the hashes of those links.
    sum: u32,
    node: u32,
}

/// A partition while it is being refined. Each cell in the queue is the *splitter* once: the other
/// cells are split by the links that their nodes have with it.
struct Refinement {
    partition: Partition,
    cell_count: usize,
    /// For each node, those that it has a link to or from.
    neighbours: Groups<Neighbour>,
    queue: VecDeque<Cell>,
    /// For each cell, whether it is in the queue.
    is_queued: Vec<bool>,
}

impl Refinement {
    fn new(tangle: &Tangle) -> Self {
        let hash = |link: &Link, direction: u64| (mix(link.weight.into(), direction) >> 32) as u32;
        let forwards = |link: &Link| (link.from as usize, Neighbour { node: link.to, hash: hash(link, 0) });
        let backwards = |link: &Link| (link.to as usize, Neighbour { node: link.from, hash: hash(link, 1) });
        let ends = tangle.links.iter().map(forwards).chain(tangle.links.iter().map(backwards));

        let partition = Partition::by_colour(tangle);
        let queue: VecDeque<Cell> = partition.cells().collect();
        let mut is_queued = vec![false; tangle.node_count()];
        for cell in &queue {
            is_queued[cell.index()] = true;
        }
        Self {
            partition,
            cell_count: queue.len(),
            neighbours: Groups::new(tangle.node_count(), ends),
            queue,
            is_queued,
        }
    }

    fn run(mut self) -> Partition {
        // Each round fills these anew.
        let mut neighbours = Vec::new();
        let mut touched = Vec::new();
        let mut parts = Vec::new();
        while self.cell_count < self.partition.order.len()
            && let Some(splitter) = self.queue.pop_front()
        {
            self.is_queued[splitter.index()] = false;
            self.find_tied_neighbours(splitter, &mut neighbours);
            self.sum_by_node(&neighbours, &mut touched);
            for of_one_cell in touched.chunk_by(|a, b| a.cell == b.cell) {
                let cell = of_one_cell[0].cell;
                self.partition.split(cell, of_one_cell, &mut parts);
                self.cell_count += parts.len() - 1;
                self.enqueue(cell, &parts);
            }
        }
        self.partition
    }

    /// Lists the other end of each of a cell's links, sorted, unless it is alone in its cell.
    fn find_tied_neighbours(&self, cell: Cell, neighbours: &mut Vec<Neighbour>) {
        neighbours.clear();
        for &node in self.partition.nodes(cell) {
            neighbours.extend_from_slice(self.neighbours.get(node as usize));
        }
        neighbours.retain(|neighbour| self.partition.is_tied(neighbour.node));
        neighbours.sort_unstable();
    }

    /// Lists each of the neighbours once, sorted by cell and sum.
    fn sum_by_node(&self, neighbours: &[Neighbour], touched: &mut Vec<Touched>) {
        touched.clear();
        for links in neighbours.chunk_by(|a, b| a.node == b.node) {
            let node = links[0].node;
            let sum = links.iter().map(|link| link.hash).fold(0, u32::wrapping_add);
            touched.push(Touched { cell: self.partition.cell_of(node), sum, node });
        }
        touched.sort_unstable();
    }

    /// Queues the parts of a split cell, all but one. If the cell was in the queue, its first part
    /// has taken over its name and so its turn. Otherwise the largest part can tell nothing new.
    fn enqueue(&mut self, cell: Cell, parts: &[Cell]) {
        let exempt = if self.is_queued[cell.index()] {
            Some(cell)
        } else {
            parts.iter().copied().max_by_key(|&part| self.partition.size(part))
        };
        for &part in parts {
            if Some(part) != exempt {
                self.is_queued[part.index()] = true;
                self.queue.push_back(part);
            }
        }
    }
}
