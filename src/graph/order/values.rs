//! IRIs and literals by value, with digit runs by number: `item2` before `item10`.
//!
//! Each text is turned into a key whose plain byte order is that order. The keys are then sorted
//! eight bytes at a time, so nearly every comparison is one of two integers.

use crate::graph::terms::{IRI, LITERAL};
use crate::graph::{TermId, Terms};
use crate::util::threads;

/// Below this many terms, a second thread costs more than it saves.
const MANY: usize = 20_000;

/// The ids of all IRIs in order, then those of all literals: by tag, then by text.
pub(super) fn sorted(terms: &Terms, has_threads: bool) -> Vec<u32> {
    let mut tags: Vec<u32> = (0..terms.tags.len() as u32).collect();
    tags.sort_unstable_by_key(|&tag| &terms.tags[tag as usize]);
    let tag_ranks = super::inverse(&tags);
    let rank = |class: u32| {
        if class == IRI { Some(0) } else { Some(1 + tag_ranks[class.checked_sub(LITERAL)? as usize]) }
    };
    let ground: Vec<(u32, u32)> =
        terms.entries.iter().zip(0..).filter_map(|(entry, id)| Some((rank(entry.class)?, id))).collect();

    let has_threads = has_threads && ground.len() > MANY;
    let (early, late) = ground.split_at(if has_threads { ground.len() / 2 } else { ground.len() });
    let (early, late) =
        threads::join(has_threads, || Keys::sorted(terms, early), || Keys::sorted(terms, late));
    early.merge(&late)
}

/// Where an IRI stands among the sorted ones.
pub(super) fn find(terms: &Terms, iris: &[u32], iri: &str) -> Option<u32> {
    let key = |text: &str| {
        let mut key = Vec::new();
        write_key(text, &mut key);
        key
    };
    iris.binary_search_by_key(&key(iri), |&id| key(terms.text(TermId(id)))).ok().map(|place| place as u32)
}

/// A digit run becomes `0`, its length, its digits without leading zeros, and how many of those it
/// had. No key has a zero byte, so padding with zeros keeps the order.
fn write_key(text: &str, key: &mut Vec<u8>) {
    let count = |key: &mut Vec<u8>, count: usize| {
        key.extend(std::iter::repeat_n(0xFF, count / 0xFE));
        key.push((count % 0xFE) as u8 + 1);
    };
    let mut rest = text.as_bytes();
    loop {
        let plain = plain_length(rest);
        key.extend_from_slice(&rest[..plain]);
        rest = &rest[plain..];
        let digits = rest.iter().take_while(|b| b.is_ascii_digit()).count();
        match rest.first() {
            None => return,
            Some(&low @ 0..=1) => key.extend([1, low + 1]),
            Some(_) => {
                let zeros = rest[..digits].iter().take_while(|&&b| b == b'0').count();
                key.push(b'0');
                count(key, digits - zeros);
                key.extend_from_slice(&rest[zeros..digits]);
                count(key, zeros);
            }
        }
        rest = &rest[digits.max(1)..];
    }
}

/// How many bytes at the start stand for themselves in a key.
#[inline]
fn plain_length(text: &[u8]) -> usize {
    let is_special = |b: u8| b.is_ascii_digit() | (b <= 1);
    let blocks = text
        .as_chunks::<16>()
        .0
        .iter()
        .take_while(|block| !block.iter().fold(false, |any, &b| any | is_special(b)));
    let skipped = 16 * blocks.count();
    skipped + text[skipped..].iter().take_while(|&&b| !is_special(b)).count()
}

struct Keys {
    bytes: Vec<u8>,
    /// In order, after sorting.
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
struct Item {
    /// The eight bytes that are being compared.
    word: u64,
    start: usize,
    length: u32,
    id: u32,
}

impl Keys {
    fn sorted(terms: &Terms, ground: &[(u32, u32)]) -> Self {
        let mut bytes = Vec::new();
        let item = |&(rank, id): &(u32, u32)| {
            let start = bytes.len();
            bytes.extend(rank.to_be_bytes());
            write_key(terms.text(TermId(id)), &mut bytes);
            Item { word: 0, start, length: u32::try_from(bytes.len() - start).unwrap_or(u32::MAX), id }
        };
        let items = ground.iter().map(item).collect();
        let mut keys = Self { bytes, items };
        keys.sort();
        keys
    }

    fn sort(&mut self) {
        const FEW: usize = 8;
        let key = |item: &Item, from: usize| {
            self.bytes[item.start..item.start + item.length as usize].get(from..).unwrap_or(&[])
        };
        let mut tied = vec![(0..self.items.len(), 0)];
        while let Some((range, mut done)) = tied.pop() {
            let items = &mut self.items[range.clone()];
            if items.len() <= FEW {
                items.sort_unstable_by_key(|item| key(item, done));
                continue;
            }
            let mut common = key(&items[0], done);
            for item in &items[1..] {
                if common.is_empty() {
                    break;
                }
                let other = key(item, done);
                if !other.starts_with(common) {
                    common = &common[..common.iter().zip(other).take_while(|(a, b)| a == b).count()];
                }
            }
            done += common.len();
            items.iter_mut().for_each(|item| item.word = word(key(item, done)));
            items.sort_unstable_by_key(|item| item.word);
            let mut start = range.start;
            for run in items.chunk_by(|a, b| a.word == b.word) {
                if run.len() > 1 && run.iter().any(|item| item.length as usize > done + 8) {
                    tied.push((start..start + run.len(), done + 8));
                }
                start += run.len();
            }
        }
    }

    fn key(&self, item: &Item) -> &[u8] {
        &self.bytes[item.start..item.start + item.length as usize]
    }

    fn merge(&self, other: &Self) -> Vec<u32> {
        let mut ids = Vec::with_capacity(self.items.len() + other.items.len());
        let mut others = other.items.iter().peekable();
        for item in &self.items {
            while let Some(earlier) = others.next_if(|next| other.key(next) < self.key(item)) {
                ids.push(earlier.id);
            }
            ids.push(item.id);
        }
        ids.extend(others.map(|item| item.id));
        ids
    }
}

#[inline]
fn word(key: &[u8]) -> u64 {
    u64::from_be_bytes(key.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..key.len()].copy_from_slice(key);
        padded
    }))
}
