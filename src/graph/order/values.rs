//! IRIs and literals by value, with digit runs by number: `item2` before `item10`.
//!
//! Each text is turned into a key whose plain byte order is that order. The keys are then sorted
//! eight bytes at a time, so nearly every comparison is one of two integers.

use std::ops::Range;

use super::permutation::ranks;
use crate::graph::arena::TermKind;
use crate::graph::terms::Terms;
use crate::graph::triple::TermId;
use crate::util::threads;

/// Below this many terms, a second thread costs more than it saves.
const MANY: usize = 20_000;

/// An IRI or a literal.
#[derive(Clone, Copy)]
struct Ground {
    /// What counts before its text: 0 for an IRI, and from 1 up the order of a literal's tag.
    rank: u32,
    id: TermId,
}

/// The ids of all IRIs in order, then those of all literals: by tag, then by text.
pub(super) fn sorted(terms: &Terms, has_threads: bool) -> Vec<TermId> {
    let tag_ranks = ranks(terms.tags.len(), |tag| &terms.tags[tag]);
    let mut ground = Vec::new();
    for id in terms.ids() {
        if terms.kind(id) == TermKind::IRI {
            ground.push(Ground { rank: 0, id });
        } else if let Some(tag) = terms.tag_of(id) {
            ground.push(Ground { rank: 1 + tag_ranks[tag.index()], id });
        }
    }

    let has_threads = has_threads && ground.len() > MANY;
    let (early, late) = ground.split_at(if has_threads { ground.len() / 2 } else { ground.len() });
    let (early, late) =
        threads::join(has_threads, || SortedRun::new(terms, early), || SortedRun::new(terms, late));
    early.merge(&late)
}

/// The key by which a text is sorted.
pub(super) fn sort_key(text: &str) -> Vec<u8> {
    let mut key = Vec::new();
    write_key(text, &mut key);
    key
}

/// Appends a text's key. No key has a zero byte, so padding with zeros keeps the order.
fn write_key(text: &str, key: &mut Vec<u8>) {
    let mut rest = text.as_bytes();
    loop {
        let (plain, special) = rest.split_at(plain_length(rest));
        key.extend_from_slice(plain);
        rest = match special {
            [] => return,
            [low @ 0..=1, after @ ..] => {
                key.extend([1, low + 1]);
                after
            }
            _ => {
                let length = special.iter().take_while(|byte| byte.is_ascii_digit()).count();
                let (digits, after) = special.split_at(length);
                write_number(digits, key);
                after
            }
        };
    }
}

/// A run of digits becomes `0`, the length of its number, the number, and how many leading zeros it had.
#[inline]
fn write_number(digits: &[u8], key: &mut Vec<u8>) {
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    let number = &digits[zeros..];
    key.push(b'0');
    write_count(number.len(), key);
    key.extend_from_slice(number);
    write_count(zeros, key);
}

/// Writes a count so that a larger one sorts later, however large it is.
#[inline]
fn write_count(count: usize, key: &mut Vec<u8>) {
    key.extend(std::iter::repeat_n(0xFF, count / 0xFE));
    key.push((count % 0xFE) as u8 + 1);
}

/// How many bytes at the start stand for themselves in a key.
#[inline]
fn plain_length(text: &[u8]) -> usize {
    // Without branches, the test of a whole block becomes a few vector instructions.
    let is_special = |byte: u8| byte.is_ascii_digit() | (byte <= 1);
    let has_special = |block: &[u8; 16]| block.iter().fold(false, |any, &byte| any | is_special(byte));
    let (blocks, _) = text.as_chunks();
    let skipped = 16 * blocks.iter().take_while(|block| !has_special(block)).count();
    skipped + text[skipped..].iter().take_while(|&&byte| !is_special(byte)).count()
}

/// The terms that one thread has sorted.
struct SortedRun {
    /// All their keys, one after the other.
    keys: Vec<u8>,
    items: Vec<Item>,
}

/// A term, and where its key is.
#[derive(Clone, Copy)]
struct Item {
    /// The eight bytes that are being compared.
    word: u64,
    start: usize,
    length: u32,
    id: TermId,
}

impl Item {
    #[inline]
    fn key<'a>(&self, keys: &'a [u8]) -> &'a [u8] {
        &keys[self.start..self.start + self.length as usize]
    }

    /// The key without its first `skipped` bytes, of which it may have fewer.
    #[inline]
    fn key_after<'a>(&self, skipped: usize, keys: &'a [u8]) -> &'a [u8] {
        self.key(keys).get(skipped..).unwrap_or_default()
    }
}

impl SortedRun {
    fn new(terms: &Terms, ground: &[Ground]) -> Self {
        let mut keys = Vec::new();
        let mut items = Vec::with_capacity(ground.len());
        for &Ground { rank, id } in ground {
            let start = keys.len();
            keys.extend(rank.to_be_bytes());
            write_key(terms.text(id), &mut keys);
            let length = u32::try_from(keys.len() - start).unwrap_or(u32::MAX);
            items.push(Item { word: 0, start, length, id });
        }
        sort(&mut items, &keys);
        Self { keys, items }
    }

    fn merge(&self, other: &Self) -> Vec<TermId> {
        let mut ids = Vec::with_capacity(self.items.len() + other.items.len());
        let mut others = other.items.iter().peekable();
        for item in &self.items {
            while let Some(earlier) = others.next_if(|next| next.key(&other.keys) < item.key(&self.keys)) {
                ids.push(earlier.id);
            }
            ids.push(item.id);
        }
        ids.extend(others.map(|item| item.id));
        ids
    }
}

/// Neighbouring items whose keys begin with the same `agreed` bytes.
struct Tie {
    range: Range<usize>,
    agreed: usize,
}

/// Sorts the items by the first eight bytes in which their keys differ, and then each tie that is left.
fn sort(all: &mut [Item], keys: &[u8]) {
    /// So few items are sorted by their whole keys at once.
    const FEW: usize = 8;
    let mut ties = vec![Tie { range: 0..all.len(), agreed: 0 }];
    while let Some(Tie { range, mut agreed }) = ties.pop() {
        let mut start = range.start;
        let items = &mut all[range];
        if items.len() <= FEW {
            items.sort_unstable_by_key(|item| item.key_after(agreed, keys));
            continue;
        }
        agreed += common_length(items.iter().map(|item| item.key_after(agreed, keys)));
        for item in items.iter_mut() {
            item.word = first_word(item.key_after(agreed, keys));
        }
        items.sort_unstable_by_key(|item| item.word);
        agreed += size_of::<u64>();
        for run in items.chunk_by(|a, b| a.word == b.word) {
            if run.len() > 1 && run.iter().any(|item| item.length as usize > agreed) {
                ties.push(Tie { range: start..start + run.len(), agreed });
            }
            start += run.len();
        }
    }
}

/// The length of the beginning that all these keys share.
fn common_length<'a>(mut keys: impl Iterator<Item = &'a [u8]>) -> usize {
    let mut common = keys.next().unwrap_or_default();
    for key in keys {
        if common.is_empty() {
            break;
        }
        if !key.starts_with(common) {
            let length = common.iter().zip(key).take_while(|(a, b)| a == b).count();
            common = &common[..length];
        }
    }
    common.len()
}

/// The first eight bytes as a number, padded with zeros.
#[inline]
fn first_word(key: &[u8]) -> u64 {
    if let Some(&bytes) = key.first_chunk() {
        return u64::from_be_bytes(bytes);
    }
    let mut padded = [0; 8];
    padded[..key.len()].copy_from_slice(key);
    u64::from_be_bytes(padded)
}
