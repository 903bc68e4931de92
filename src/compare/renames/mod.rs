//! Finds the IRIs and namespaces that were renamed.
//!
//! A renaming pairs an IRI that only the old graph has with one that only the new graph has, one to
//! one. The old graph is then renamed, and compared as any other. So a wrong guess here could make
//! a report odd, but it cannot hide a change.

mod namespaces;
mod uses;

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::sides::{Both, Side};
use crate::graph::{Document, Graph};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use uses::{Role, Uses};

/// More IRIs than this with one local name would make the search quadratic.
const MOST_NAMESAKES: usize = 4;
/// An IRI that neither graph describes may as well be a value that was changed, so its uses are
/// listed unless there are this many.
const MANY_REFERENCES: usize = 10;

/// An IRI of the old graph and one of the new.
type Pair<'a> = Both<&'a str>;

#[derive(Clone, Debug)]
pub(super) struct Rename {
    /// `None` if a single IRI was renamed.
    pub namespace: Option<Both<String>>,
    pub iris: Vec<Both<String>>,
    /// The IRIs of the old namespace that the new graph still has.
    pub exceptions: Vec<String>,
}

/// The namespaces, and then the single IRIs.
pub(super) fn find(graphs: &Both<Graph>) -> Vec<Rename> {
    let Some(uses) = Uses::new(graphs) else { return Vec::new() };
    let likely = [alike(&uses), namesakes(&uses)].concat();
    let mut taken = Taken::default();
    let mut renames = namespaces::find(&uses, &likely, &mut taken);

    let mut singles = Vec::new();
    for pair in likely {
        if taken.is_free(pair) && is_renaming(&uses, pair) {
            taken.insert(pair);
            singles.push(pair);
        }
    }
    singles.sort_unstable();
    let single = |pair| Rename { namespace: None, iris: vec![owned(pair)], exceptions: Vec::new() };
    renames.extend(singles.into_iter().map(single));
    renames
}

/// The old graph with the new IRIs.
pub(super) fn apply(old: &Graph, renames: &[Rename]) -> Document {
    let pairs = renames.iter().flat_map(|rename| &rename.iris);
    let images: HashMap<&str, &str> = pairs.map(|pair| (pair.old.as_str(), pair.new.as_str())).collect();
    let image = |iri| images.get(iri).copied().unwrap_or(iri);
    Document::copy_of(old, |term, document| {
        document.intern(match old.copyable(term) {
            Term::Iri(iri) => Term::Iri(image(iri)),
            Term::Literal(text, Tag::Datatype(iri)) => Term::Literal(text, Tag::Datatype(image(iri))),
            other => other,
        })
    })
}

/// The IRIs that are in a pair already. No IRI that can be paired is in both graphs.
#[derive(Default)]
struct Taken<'a>(HashSet<&'a str>);

impl<'a> Taken<'a> {
    fn is_free(&self, pair: Pair<'a>) -> bool {
        !self.0.contains(pair.old) && !self.0.contains(pair.new)
    }

    fn insert(&mut self, pair: Pair<'a>) {
        self.0.extend([pair.old, pair.new]);
    }
}

fn owned(pair: Pair<'_>) -> Both<String> {
    Both::from_fn(|side| pair[side].to_owned())
}

fn local_name(iri: &str) -> &str {
    &iri[iri::stem(iri).len()..]
}

/// The pairs that have uses which no other IRI has. Each IRI is only in the pair that has most.
fn alike<'a>(uses: &Uses<'a>) -> Vec<Pair<'a>> {
    let mut users = Vec::new();
    for side in Side::BOTH {
        for (&iri, own) in &uses.alone[side] {
            users.extend(own.iter().map(|usage| (usage.hash, side, iri)));
        }
    }
    users.sort_unstable();
    users.dedup();
    let mut votes: HashMap<Pair<'a>, usize> = HashMap::default();
    for users in users.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, Side::Old, old), (_, Side::New, new)] = users {
            *votes.entry(Pair { old, new }).or_default() += 1;
        }
    }

    let mut ranked: Vec<_> = votes.into_iter().map(|(pair, votes)| (Reverse(votes), pair)).collect();
    ranked.sort_unstable();
    let (mut taken, mut pairs) = (Taken::default(), Vec::new());
    for (_, pair) in ranked {
        if taken.is_free(pair) {
            taken.insert(pair);
            pairs.push(pair);
        }
    }
    pairs
}

/// The pairs that have one local name.
fn namesakes<'a>(uses: &Uses<'a>) -> Vec<Pair<'a>> {
    let mut by_name: HashMap<&str, Both<Vec<&str>>> = HashMap::default();
    for side in Side::BOTH {
        for &iri in uses.alone[side].keys() {
            by_name.entry(local_name(iri)).or_default()[side].push(iri);
        }
    }
    let mut pairs = Vec::new();
    for iris in by_name.values().filter(|iris| iris.old.len().max(iris.new.len()) <= MOST_NAMESAKES) {
        for &old in &iris.old {
            pairs.extend(iris.new.iter().map(|&new| Pair { old, new }));
        }
    }
    pairs.sort_unstable();
    pairs
}

/// Whether the two are one term. Siblings have much in common too, so being alike is not enough:
/// they need one name, or the same things have to refer to them, or nothing at all may differ.
fn is_renaming(uses: &Uses<'_>, pair: Pair<'_>) -> bool {
    let shared = uses.shared(pair);
    let most = uses.most(pair);
    let count = |role: Role| shared.iter().filter(|usage| usage.role == role).count();

    let is_same = shared.len() == most;
    let is_nearly_same = 4 * shared.len() >= 3 * most;
    let has_one_name = local_name(pair.old) == local_name(pair.new);
    let references = count(Role::Reference);
    if uses.are_described(pair) {
        (count(Role::Label) > 0 && 2 * shared.len() >= most)
            || (has_one_name && uses.are_mostly_same(pair))
            || (is_nearly_same && references > 1)
            || (is_same && count(Role::Type) < most)
    } else {
        (is_nearly_same && references >= MANY_REFERENCES) || (is_same && has_one_name && references > 1)
    }
}
