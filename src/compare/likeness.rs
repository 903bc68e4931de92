//! Which new value of a property takes the place of which old one. A graph does not say, so it is the
//! one that is most like it.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::alignment::Alignment;
use super::index::GraphIndex;
use super::sides::{Both, Side};
use crate::graph::{TermId, Triple};
use crate::util::mix;
#[cfg(feature = "merge")]
use crate::{analysis::container_type, compare::captions::label_rank};

/// Up to this many pairs of an old and a new value, each pair is compared.
const FEW_PAIRS: usize = 48 * 48;
/// Among more, a trait that more values share than this leads to no comparison.
const RARE: usize = 4;
/// The first so many triples or lines of a value tell enough.
const SAMPLE: usize = 256;
/// A text that keeps so many bytes at one end may be the same text.
const END: usize = 24;

/// The new value that takes the place of an old one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Replacement {
    /// Its place among the new values.
    pub index: usize,
    /// Whether no other choice was as good, for either of the two.
    #[cfg_attr(not(feature = "merge"), expect(dead_code))]
    pub is_clear: bool,
}

impl Alignment<'_> {
    /// For each old value, its replacement, as long as new values are left. Where likeness does not
    /// decide, the order of the values does.
    pub fn replacements(&self, old: &[TermId], new: &[TermId]) -> Vec<Option<Replacement>> {
        if new.is_empty() || (old.len(), new.len()) == (1, 1) {
            return vec![new.first().map(|_| Replacement { index: 0, is_clear: true }); old.len()];
        }
        let values = Both { old, new };
        let sketches: Both<Vec<Sketch>> =
            Both::from_fn(|side| values[side].iter().map(|&value| Sketch::new(&self[side], value)).collect());
        let score = |pair: Both<usize>| self.likeness(&sketches.old[pair.old], &sketches.new[pair.new]);
        let mut ranked: Vec<_> =
            self.candidates(&sketches).into_iter().map(|pair| (score(pair), pair)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));

        let mut chosen = vec![None; old.len()];
        let mut is_taken = vec![false; new.len()];
        // How many pairs each value could have been in, when the turn of their score came.
        let mut chances = Both::from_fn(|side| vec![0_u32; values[side].len()]);
        for equal in ranked.chunk_by(|a, b| a.0 == b.0) {
            let pairs = equal.iter().map(|&(_, pair)| pair);
            let open: Vec<Both<usize>> =
                pairs.filter(|pair| chosen[pair.old].is_none() && !is_taken[pair.new]).collect();
            for pair in &open {
                chances.old[pair.old] += 1;
                chances.new[pair.new] += 1;
            }
            for pair in open {
                if chosen[pair.old].is_none() && !std::mem::replace(&mut is_taken[pair.new], true) {
                    let is_clear = chances.old[pair.old] == 1 && chances.new[pair.new] == 1;
                    chosen[pair.old] = Some(Replacement { index: pair.new, is_clear });
                }
            }
        }
        let mut rest = (0..new.len()).filter(|&index| !is_taken[index]);
        let mut next = || rest.next().map(|index| Replacement { index, is_clear: false });
        chosen.into_iter().map(|replacement| replacement.or_else(&mut next)).collect()
    }

    /// Whether the new value is the old one after an edit, and not another one in its place: at least
    /// half of it has stayed, and its name if it has one. A container stays the same whatever is put into it.
    #[cfg(feature = "merge")]
    pub(super) fn is_edit(&self, old: TermId, new: TermId) -> bool {
        let (before, after) = (self.old.graph, self.new.graph);
        let sketches = Both { old: Sketch::new(&self.old, old), new: Sketch::new(&self.new, new) };
        let shared = sketches.old.shared_leaves(&sketches.new);
        let keeps_half = 2 * shared >= sketches.old.leaves.len().min(sketches.new.leaves.len());
        if before.is_blank(old) && after.is_blank(new) {
            let is_one_container =
                container_type(before, old).is_some() && sketches.old.kind == sketches.new.kind;
            is_one_container
                || (keeps_half
                    && (shared > 0 || sketches.old.leaves.is_empty())
                    && !self.has_another_name(old, new))
        } else if before.is_literal(old) && after.is_literal(new) {
            (keeps_half && shared > 0) || shared_ends(before.text(old), after.text(new)) >= 0.5
        } else {
            false
        }
    }

    /// Whether both nodes have labels, and none of the new ones is like an old one.
    #[cfg(feature = "merge")]
    fn has_another_name(&self, old: TermId, new: TermId) -> bool {
        let labels = Both::from_fn(|side| {
            let graph = self.graph(side);
            let triples = graph.triples[graph.about(Both { old, new }[side])].iter().take(SAMPLE);
            let labels = triples.filter(|own| {
                graph.is_literal(own.object) && label_rank(graph.text(own.predicate)).is_some()
            });
            labels.map(|own| graph.text(own.object)).collect::<Vec<_>>()
        });
        let is_kept = |old: &&str| labels.new.iter().any(|new| shared_ends(old, new) >= 0.5);
        !labels.old.is_empty() && !labels.new.is_empty() && !labels.old.iter().any(is_kept)
    }

    /// The pairs that are worth a comparison, by the values' places.
    fn candidates(&self, sketches: &Both<Vec<Sketch>>) -> Vec<Both<usize>> {
        let product = |old: &[usize], new: &[usize]| -> Vec<Both<usize>> {
            old.iter().flat_map(|&old| new.iter().map(move |&new| Both { old, new })).collect()
        };
        if sketches.old.len() * sketches.new.len() <= FEW_PAIRS {
            let all: Both<Vec<usize>> = Both::from_fn(|side| (0..sketches[side].len()).collect());
            return product(&all.old, &all.new);
        }
        let mut by_content: HashMap<u64, Both<Vec<usize>>> = HashMap::default();
        let mut by_trait = by_content.clone();
        for side in Side::BOTH {
            for (place, sketch) in sketches[side].iter().enumerate() {
                by_content.entry(self[side].content(sketch.term)).or_default()[side].push(place);
                let text = self.graph(side).text(sketch.term).as_bytes();
                let has_ends = self.graph(side).is_literal(sketch.term) && text.len() > END;
                let ends = has_ends.then(|| [&text[..END], &text[text.len() - END..]].map(xxh3_64));
                for hash in sketch.leaves.iter().copied().chain(ends.into_iter().flatten()) {
                    by_trait.entry(hash).or_default()[side].push(place);
                }
            }
        }
        let mut pairs = Vec::new();
        for Both { old, new } in by_content.into_values() {
            pairs.extend(old.into_iter().zip(new).map(|(old, new)| Both { old, new }));
        }
        for owners in by_trait.values().filter(|owners| owners.old.len().max(owners.new.len()) <= RARE) {
            pairs.extend(product(&owners.old, &owners.new));
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    /// How well a new value could take the place of an old one, from 0 to 3.
    fn likeness(&self, old: &Sketch, new: &Sketch) -> f32 {
        let (before, after) = (self.old.graph, self.new.graph);
        if self.old.content(old.term) == self.new.content(new.term)
            || self.renamed(old.term) == Some(new.term)
        {
            return 3.0;
        }
        let shared = old.shared_leaves(new);
        let most = old.leaves.len().max(new.leaves.len());
        if before.is_blank(old.term) && after.is_blank(new.term) {
            let share = (shared + usize::from(old.kind == new.kind)) as f32 / (most + 1) as f32;
            // The kind is a large share of a small node, and must not outweigh what a large one has in common.
            return 1.0 + (share + f32::from(u8::from(shared > 0))) / 2.0;
        }
        if !before.is_ground(old.term) || !after.is_ground(new.term) {
            return 0.0;
        }
        let tags = [(before, old.term), (after, new.term)]
            .map(|(graph, term)| graph.tag(term).map(|tag| graph.terms.tag(tag)));
        let of_text = shared_ends(before.text(old.term), after.text(new.term));
        f32::from(u8::from(tags[0] == tags[1])) + of_text.max(shared as f32 / most.max(1) as f32)
    }
}

/// What a value is compared by.
struct Sketch {
    term: TermId,
    /// A hash of a node's types.
    kind: u64,
    /// Sorted hashes: of the IRIs and literals in a tree of blank nodes, each with its property, and of
    /// the lines of a literal that has several.
    leaves: Vec<u64>,
}

impl Sketch {
    fn new(index: &GraphIndex<'_>, term: TermId) -> Self {
        let (graph, words) = (index.graph, index.graph.vocabulary);
        let mut leaves: Vec<u64> = lines(index, term).collect();
        let mut nodes = Vec::from_iter(graph.is_blank(term).then_some(term));
        let (mut done, mut room) = (0, SAMPLE);
        while let Some(&node) = nodes.get(done) {
            for &Triple { predicate, object, .. } in graph.triples[graph.about(node)].iter().take(room) {
                // Types and the ends of lists are the same in values that have nothing else in common.
                let says_little = [words.type_, words.rest, words.daml_rest].contains(&predicate);
                if graph.is_blank(object) && !index.is_shared(object) && object != term {
                    nodes.push(object);
                } else if graph.is_ground(object) && !says_little {
                    // A member's number changes when another comes before it.
                    let is_member = graph.terms.member_number(predicate).is_some();
                    let property = if is_member { 0 } else { index.content(predicate) };
                    let count = leaves.len();
                    leaves.extend(lines(index, object));
                    if leaves.len() == count {
                        leaves.push(mix(property, index.content(object)));
                    }
                }
                room -= 1;
            }
            done += 1;
        }
        leaves.sort_unstable();
        leaves.dedup();
        Self { term, kind: graph.types(term).fold(0, |kind, class| mix(kind, index.content(class))), leaves }
    }

    fn shared_leaves(&self, other: &Self) -> usize {
        self.leaves.iter().filter(|leaf| other.leaves.binary_search(leaf).is_ok()).count()
    }
}

/// A hash of each line that is not blank, if the term is a literal of several lines.
fn lines(index: &GraphIndex<'_>, term: TermId) -> impl Iterator<Item = u64> {
    let has_lines = index.graph.is_literal(term) && index.graph.text(term).trim().contains('\n');
    let text = if has_lines { index.graph.text(term) } else { "" };
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.take(SAMPLE).map(|line| xxh3_64(line.as_bytes()))
}

/// The share of the longer text that both have at their beginning or their end.
fn shared_ends(a: &str, b: &str) -> f32 {
    let head = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let tail = a.bytes().rev().zip(b.bytes().rev()).take_while(|(a, b)| a == b).count();
    (head + tail).min(a.len().min(b.len())) as f32 / a.len().max(b.len()).max(1) as f32
}
