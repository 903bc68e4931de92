//! IRIs and literals by value, with digit runs by number: `item2` before `item10`.
//!
//! Each text has a *key* whose plain byte order is that order. Texts are sorted by a few bytes of their
//! keys at a time, so nearly every comparison is one of integers, and no whole key is kept.

use std::ops::Range;

use crate::graph::arena::TermKind;
use crate::graph::terms::Terms;
use crate::graph::triple::TermId;
use crate::util::permutation::ranks;
use crate::util::{Groups, threads};

/// Below this many terms, a second thread costs more than it saves.
const MANY: usize = 20_000;

/// The ids of all IRIs in order, then those of all literals: by tag, then by text. `members` are the
/// IRIs that are kept as numbers, in order.
pub(super) fn sorted(terms: &Terms, members: &[TermId], has_threads: bool) -> Vec<TermId> {
    let iris = || {
        let has_text = |&id: &TermId| terms.kind(id) == TermKind::IRI && terms.arena.member(id).is_none();
        merged(&sort(terms.ids().filter(has_text), terms, has_threads), members, terms)
    };
    let literals = || {
        let tag_ranks = ranks(terms.tags.len(), |tag| &terms.tags[tag]);
        let ranked = terms.ids().filter_map(|id| Some((tag_ranks[terms.tag_of(id)?.index()] as usize, id)));
        let by_tag = Groups::new(tag_ranks.len(), ranked);
        let with_rank = |rank| sort(by_tag.get(rank).iter().copied(), terms, has_threads);
        (0..by_tag.count()).flat_map(with_rank).collect::<Vec<_>>()
    };
    let (mut ids, literals) = threads::join(has_threads && terms.len() > MANY, iris, literals);
    ids.extend(literals);
    ids
}

/// Two sorted lists of IRIs as one. Hardly any IRI stands between two members.
fn merged(iris: &[TermId], mut members: &[TermId], terms: &Terms) -> Vec<TermId> {
    let key = |&id: &TermId| sort_key(&terms.peek(id));
    let count_before = |ids: &[TermId], limit: Vec<u8>| ids.partition_point(|id| key(id) < limit);
    let (Some(first), Some(last)) = (members.first(), members.last()) else { return iris.to_vec() };
    let between = count_before(iris, key(first))..count_before(iris, key(last));

    let mut ids = iris[..between.start].to_vec();
    for iri in &iris[between.clone()] {
        let earlier;
        (earlier, members) = members.split_at(count_before(members, key(iri)));
        ids.extend(earlier.iter().chain([iri]));
    }
    ids.extend(members.iter().chain(&iris[between.end..]));
    ids
}

/// The key by which a text is sorted.
pub(super) fn sort_key(text: &str) -> Vec<u8> {
    let mut key = Vec::new();
    write_key(text.as_bytes(), usize::MAX, &mut key);
    key
}

/// Writes a text's key, or a beginning of it that has at least `enough` bytes. No key has a zero byte,
/// so padding with zeros keeps the order.
#[inline]
fn write_key(mut rest: &[u8], enough: usize, key: &mut Vec<u8>) {
    key.clear();
    while key.len() < enough {
        let (plain, special) = rest.split_at(plain_length(&rest[..rest.len().min(enough)]));
        key.extend_from_slice(plain);
        rest = match special {
            [] => return,
            _ if key.len() >= enough => return,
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

/// So many bytes of their keys do items hold.
const WORD: usize = 12;

#[derive(Clone, Copy)]
struct Item {
    /// The bytes of its key that are being compared, as numbers.
    word: (u64, u32),
    id: TermId,
}

impl Item {
    fn ties_with(&self, other: &Self) -> bool {
        self.word == other.word
    }

    fn text_from<'t>(&self, offset: usize, terms: &'t Terms) -> &'t [u8] {
        &terms.text(self.id).as_bytes()[offset..]
    }
}

/// Neighbouring items whose words were equal.
struct Tie {
    range: Range<usize>,
    /// Where in the texts those words began.
    offset: usize,
}

/// Sorts distinct texts by the first word in which their keys differ, and then each tie that is left.
fn sort(ids: impl Iterator<Item = TermId>, terms: &Terms, has_threads: bool) -> Vec<TermId> {
    let mut items: Vec<Item> = ids.map(|id| Item { word: (0, 0), id }).collect();
    let offset = common_length(items.iter().map(|item| item.text_from(0, terms)));
    sort_by_word(&mut items, offset, terms, &mut Vec::new());
    threads::for_each_run(has_threads && items.len() > MANY, &mut items, Item::ties_with, |run| {
        if run.len() > 1 {
            break_tie(run, offset, terms);
        }
    });
    items.iter().map(|item| item.id).collect()
}

/// Sorts items whose words at `offset` are equal.
fn break_tie(all: &mut [Item], offset: usize, terms: &Terms) {
    let mut ties = vec![Tie { range: 0..all.len(), offset }];
    let mut key = Vec::new();
    while let Some(Tie { range, offset }) = ties.pop() {
        let mut start = range.start;
        let items = &mut all[range];
        let agreed = offset + common_length(items.iter().map(|item| item.text_from(offset, terms)));
        if agreed == offset {
            // They differ in a number that is too long for a word.
            items.sort_by_cached_key(|item| {
                write_key(item.text_from(offset, terms), usize::MAX, &mut key);
                key.clone()
            });
            continue;
        }
        sort_by_word(items, agreed, terms, &mut key);
        for run in items.chunk_by(Item::ties_with) {
            if run.len() > 1 {
                ties.push(Tie { range: start..start + run.len(), offset: agreed });
            }
            start += run.len();
        }
    }
}

/// Sorts by the word that begins at `offset` in each text. `key` is room to work in.
fn sort_by_word(items: &mut [Item], offset: usize, terms: &Terms, key: &mut Vec<u8>) {
    for item in items.iter_mut() {
        write_key(item.text_from(offset, terms), WORD, key);
        item.word = first_word(key);
    }
    items.sort_unstable_by_key(|item| item.word);
}

/// The length of the beginning that all these texts share, short of any digits at its end. Those may be
/// part of different numbers.
fn common_length<'a>(mut texts: impl Iterator<Item = &'a [u8]>) -> usize {
    let mut common = texts.next().unwrap_or_default();
    for text in texts {
        if common.is_empty() {
            break;
        }
        if !text.starts_with(common) {
            let length = common.iter().zip(text).take_while(|(a, b)| a == b).count();
            common = &common[..length];
        }
    }
    common.iter().rposition(|byte| !byte.is_ascii_digit()).map_or(0, |last| last + 1)
}

/// The first bytes of a key as numbers, padded with zeros.
#[inline]
fn first_word(key: &[u8]) -> (u64, u32) {
    let mut padded = [0; 16];
    let length = key.len().min(WORD);
    padded[..length].copy_from_slice(&key[..length]);
    let number = u128::from_be_bytes(padded);
    ((number >> 64) as u64, (number >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::Document;
    use crate::model::term::Term;
    use crate::model::vocab::rdf;

    proptest! {
        #![proptest_config(crate::util::seeded(200))]

        #[test]
        fn words_and_members_give_the_order_of_whole_keys(
            endings in prop::collection::vec("(1|2|0|9999|000000000000|123456789012|a|/a-long-stretch/|é|\u{1}){0,5}", 0..120),
        ) {
            let mut document = Document::new();
            for (ending, beginning) in endings.iter().zip([rdf::MEMBER_PREFIX, "", rdf::MEMBER_PREFIX].iter().cycle()) {
                document.intern(Term::Iri(&format!("{beginning}{ending}")));
            }
            let graph = document.into_graph().unwrap();
            let keys: Vec<_> = graph.iris().map(|iri| sort_key(graph.text(iri))).collect();
            prop_assert!(keys.is_sorted_by(|a, b| a < b));
        }
    }

    #[test]
    fn ties_are_broken_alike_on_several_threads() {
        let mut random = fastrand::Rng::with_seed(1);
        let words = ["a-long-stretch/", "é", "7", "0012", "123456789012"];
        let mut document = Document::new();
        for _ in 0..2 * MANY {
            let text: String = (0..8).map(|_| words[random.usize(..words.len())]).collect();
            document.intern(Term::Iri(&text));
        }
        let graph = document.with_threads(true).into_graph().unwrap();
        let keys: Vec<_> = graph.iris().map(|iri| sort_key(graph.text(iri))).collect();
        assert!(keys.len() > MANY);
        assert!(keys.is_sorted_by(|a, b| a < b));
    }
}
