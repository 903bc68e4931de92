//! Finds the namespaces that were renamed: beginnings that several pairs of IRIs swap in the same way.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::uses::Uses;
use super::{MANY_REFERENCES, Pair, Rename, Taken, owned};
use crate::compare::sides::{Both, Side};
use crate::model::iri;

/// How many beginnings of one IRI are tried, from the longest on.
const MOST_BEGINNINGS: usize = 8;
/// For each IRI that stays in a namespace, this many have to leave it.
const MOVES_FOR_EACH_EXCEPTION: usize = 4;

/// `pairs` are those that are likely to be one term.
pub(super) fn find<'a>(uses: &Uses<'a>, pairs: &[Pair<'a>], taken: &mut Taken<'a>) -> Vec<Rename> {
    let mut moves: HashMap<Pair<'a>, Vec<Pair<'a>>> = HashMap::default();
    for &pair in pairs.iter().collect::<HashSet<_>>() {
        for namespace in beginnings(pair).take(MOST_BEGINNINGS) {
            moves.entry(namespace).or_default().push(pair);
        }
    }
    // The namespace that explains most, and of those the narrowest.
    let mut ranked: Vec<_> = moves.into_iter().filter(|(_, pairs)| pairs.len() > 1).collect();
    ranked
        .sort_unstable_by_key(|(namespace, pairs)| (Reverse((pairs.len(), namespace.old.len())), *namespace));

    let (mut renames, mut renamed) = (Vec::new(), HashSet::default());
    for (namespace, pairs) in ranked {
        let moved: Vec<Pair<'a>> = pairs.into_iter().filter(|&pair| taken.is_free(pair)).collect();
        let exceptions = within(&uses.kept, namespace.old);
        let has_few_exceptions = moved.len() >= MOVES_FOR_EACH_EXCEPTION * exceptions.len();
        if has_few_exceptions && is_convincing(uses, &moved) && renamed.insert(namespace.old) {
            renames.push(Rename {
                namespace: Some(owned(namespace)),
                iris: take_all(uses, namespace, taken),
                exceptions: exceptions.iter().map(|&iri| iri.to_owned()).collect(),
            });
        }
    }
    renames
}

/// Two records may well have parts of the same names, but then their values differ. And a few
/// imports that go to a newer version are better listed.
fn is_convincing(uses: &Uses<'_>, moved: &[Pair<'_>]) -> bool {
    let intact: Vec<Pair<'_>> = moved.iter().copied().filter(|&pair| uses.are_mostly_same(pair)).collect();
    let use_count: usize = intact.iter().map(|&pair| uses.most(pair)).sum();
    intact.len() > 1 && (use_count >= MANY_REFERENCES || intact.iter().any(|&pair| uses.are_described(pair)))
}

/// What is left of two IRIs without an ending that they share, where both can be namespaces. An
/// underscore ends one too, as in `http://purl.obolibrary.org/obo/GO_`.
fn beginnings(pair: Pair<'_>) -> impl Iterator<Item = Pair<'_>> {
    let shared = pair.old.bytes().rev().zip(pair.new.bytes().rev()).take_while(|(a, b)| a == b).count();
    let origins = Both::from_fn(|side| iri::origin(pair[side]).len());
    (0..=shared).filter_map(move |ending| {
        let beginning = |side: Side| {
            let text = pair[side].get(..pair[side].len() - ending)?;
            (text.ends_with(['#', '/', ':', '_']) && text.len() > origins[side]).then_some(text)
        };
        Some(Pair { old: beginning(Side::Old)?, new: beginning(Side::New)? })
    })
}

fn within<'s, 'a>(sorted: &'s [&'a str], namespace: &str) -> &'s [&'a str] {
    let from_there = &sorted[sorted.partition_point(|&iri| iri < namespace)..];
    &from_there[..from_there.partition_point(|iri| iri.starts_with(namespace))]
}

/// Pairs each IRI that has left the old namespace with its namesake in the new one, if it has one.
fn take_all<'a>(uses: &Uses<'a>, namespace: Pair<'a>, taken: &mut Taken<'a>) -> Vec<Both<String>> {
    let mut iris = Vec::new();
    for (&old, _) in uses.alone.old.range(namespace.old..) {
        let Some(name) = old.strip_prefix(namespace.old) else { break };
        if let Some((&new, _)) = uses.alone.new.get_key_value([namespace.new, name].concat().as_str())
            && taken.is_free(Pair { old, new })
        {
            taken.insert(Pair { old, new });
            iris.push(owned(Pair { old, new }));
        }
    }
    iris
}
