//! Finds the IRIs and namespaces that were renamed.
//!
//! A *certain* renaming pairs an IRI that only the old graph has with one that only the new graph has,
//! on strong evidence. Only that may be reported, or followed by a merge. A *likely* one only chooses which
//! lines an update edits, and where a merge asks a person, so it needs less.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::captions::label_rank;
use super::sides::{Both, Partners, Side};
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, TermId, Triple};
use crate::model::term::{Tag, Term};
use crate::model::{iri, vocab};
use crate::util::mix;

/// The terms of SHACL and SKOS are as fixed in their meaning as those of OWL.
const FIXED: [&str; 2] = ["http://www.w3.org/ns/shacl#", "http://www.w3.org/2004/02/skos/core#"];

/// More IRIs than this with one local name would make the search quadratic.
const MOST_NAMESAKES: usize = 4;
/// An IRI that neither graph describes may as well be a value that was changed, so it is not
/// renamed unless it has this many references.
const MANY_REFERENCES: usize = 10;
/// Two nodes do not have a text of so many bytes in common by chance.
const LONG_TEXT: usize = 40;
/// How many beginnings of one IRI are tried as its namespace, from the longest on.
const MOST_BEGINNINGS: usize = 8;
/// For each IRI that stays in a namespace, this many have to leave it.
const MOVES_FOR_EACH_EXCEPTION: usize = 4;

/// An IRI of the old graph and one of the new.
type Pair<'a> = Both<&'a str>;

#[derive(Debug, Default)]
pub(crate) struct Renames {
    /// The namespaces, and then the single IRIs.
    pub certain: Vec<Rename>,
    /// For each node whose description has gone over to another IRI, that IRI. The certain ones are among them.
    pub likely: HashMap<TermId, TermId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rename {
    /// `None` if a single IRI was renamed.
    pub namespace: Option<Both<String>>,
    /// Sorted.
    pub iris: Vec<Both<String>>,
    /// The IRIs of the old namespace that the new graph still has, sorted.
    pub exceptions: Vec<String>,
}

impl Rename {
    /// Each old IRI with its new one.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.iris.iter().map(|pair| (pair.old.as_str(), pair.new.as_str()))
    }
}

impl Renames {
    pub(super) fn find(graphs: Both<&Graph>, partners: &Partners) -> Self {
        let Some(uses) = Uses::new(graphs, partners) else { return Self::default() };
        let (alike, namesakes) = (uses.alike(), uses.namesakes());
        let is_whole = |&pair: &Pair<'_>| Side::BOTH.into_iter().all(|side| uses.of(side, pair).is_whole);
        let whole: Vec<Pair<'_>> = alike.iter().chain(&namesakes).copied().filter(is_whole).collect();

        let mut taken = Taken::default();
        let mut certain = uses.namespaces(&whole, &mut taken);
        let mut singles: Vec<Pair<'_>> = whole
            .into_iter()
            .filter(|&pair| taken.is_free(pair) && uses.is_certain(pair) && taken.take(pair))
            .collect();
        singles.sort_unstable();
        let single = |pair| Rename { namespace: None, iris: vec![owned(pair)], exceptions: Vec::new() };
        certain.extend(singles.into_iter().map(single));

        let guesses =
            alike.into_iter().chain(namesakes).filter(|&pair| uses.is_likely(pair) && taken.take(pair));
        let known = certain.iter().flat_map(Rename::pairs).map(|(old, new)| Pair { old, new });
        let described = known.chain(guesses.collect::<Vec<_>>()).filter(|&pair| uses.are_described(pair));
        let nodes = |pair| uses.of(Side::Old, pair).node.zip(uses.of(Side::New, pair).node);
        let likely = described.filter_map(nodes).collect();
        Self { certain, likely }
    }
}

/// The graph with each IRI replaced for which there is an image.
pub(super) fn apply<'a>(
    graph: &'a Graph,
    image: impl Fn(&str) -> Option<&'a str>,
) -> Result<Graph, WriteError> {
    Document::copy_of(graph, |term, document| document.intern(renamed_term(graph.copyable(term), &image)))
        .into_graph()
}

/// The term with its IRI or its datatype replaced, if there is an image for that.
pub(super) fn renamed_term<'a>(
    term: Term<&'a str>,
    image: impl Fn(&str) -> Option<&'a str>,
) -> Term<&'a str> {
    match term {
        Term::Iri(iri) => Term::Iri(image(iri).unwrap_or(iri)),
        Term::Literal(text, Tag::Datatype(iri)) => {
            Term::Literal(text, Tag::Datatype(image(iri).unwrap_or(iri)))
        }
        other => other,
    }
}

/// The IRIs that are in a pair already. No IRI can be paired on both sides.
#[derive(Default)]
struct Taken<'a>(HashSet<&'a str>);

impl<'a> Taken<'a> {
    fn is_free(&self, pair: Pair<'a>) -> bool {
        !self.0.contains(pair.old) && !self.0.contains(pair.new)
    }

    /// Returns whether the pair was free.
    fn take(&mut self, pair: Pair<'a>) -> bool {
        let is_free = self.is_free(pair);
        if is_free {
            self.0.extend([pair.old, pair.new]);
        }
        is_free
    }
}

/// One place where an IRI stands in a triple.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    /// Of the place and the triple. All IRIs that only one graph has count as one here.
    hash: u64,
    kind: UseKind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum UseKind {
    /// It is the subject, and gets a type.
    Type,
    /// It is the subject, and gets a label.
    Label,
    /// It is the subject, and gets another literal, short or long.
    Text { is_long: bool },
    /// It is the subject of any other triple.
    Link,
    /// It is the predicate or the object.
    Reference,
}

/// An IRI that may have been renamed.
struct Candidate {
    /// `None` if it is only a datatype.
    node: Option<TermId>,
    /// Whether the other graph has no trace of it. Else that only lacks its description.
    is_whole: bool,
    /// Sorted.
    uses: Vec<Use>,
}

/// The IRIs that only one of two graphs has or describes, and how it uses them.
struct Uses<'a> {
    candidates: Both<BTreeMap<&'a str, Candidate>>,
    /// The IRIs that both sides have, sorted.
    kept: Vec<&'a str>,
}

impl<'a> Uses<'a> {
    /// `None` if a side has no candidate, so that nothing can have been renamed.
    fn new(graphs: Both<&'a Graph>, partners: &Partners) -> Option<Self> {
        let is_used = Both::from_fn(|side| used_terms(graphs[side]));
        let datatypes: Both<HashSet<&str>> = Both::from_fn(|side| graphs[side].datatypes().collect());
        let mut candidates: Both<BTreeMap<&str, Candidate>> = Both::default();
        let mut kept = Vec::new();
        for side in Side::BOTH {
            let (graph, other) = (graphs[side], side.other());
            for node in graph.iris().filter(|node| is_used[side][node.index()]) {
                let partner = partners[side][node.index()].filter(|partner| is_used[other][partner.index()]);
                let is_whole = partner.is_none() && !datatypes[other].contains(graph.text(node));
                let is_described_there =
                    partner.is_some_and(|partner| !graphs[other].about(partner).is_empty());
                if is_whole || (!is_described_there && !graph.about(node).is_empty()) {
                    candidates[side]
                        .insert(graph.text(node), Candidate { node: Some(node), is_whole, uses: Vec::new() });
                }
                if !is_whole && side == Side::Old {
                    kept.push(node);
                }
            }
            let mut own_datatypes = &datatypes[side] - &datatypes[other];
            if !own_datatypes.is_empty() {
                for node in graphs[other].iris().filter(|node| is_used[other][node.index()]) {
                    own_datatypes.remove(graphs[other].text(node));
                }
            }
            for iri in own_datatypes {
                candidates[side].entry(iri).or_insert(Candidate {
                    node: None,
                    is_whole: true,
                    uses: Vec::new(),
                });
            }
            // To replace a standard term by another changes the meaning, wherever it is done.
            candidates[side]
                .retain(|iri, _| !vocab::is_standard(iri) && !FIXED.iter().any(|own| iri.starts_with(own)));
            if candidates[side].is_empty() {
                return None;
            }
        }
        for side in Side::BOTH {
            add_uses(graphs[side], &mut candidates[side]);
        }
        let kept_datatypes = datatypes.old.iter().copied().filter(|iri| !candidates.old.contains_key(iri));
        let mut kept: Vec<&str> =
            kept.into_iter().map(|node| graphs.old.text(node)).chain(kept_datatypes).collect();
        kept.sort_unstable();
        kept.dedup();
        Some(Self { candidates, kept })
    }

    fn of(&self, side: Side, pair: Pair<'_>) -> &Candidate {
        &self.candidates[side][pair[side]]
    }

    /// The pairs that have uses which no other IRI has. Each IRI is only in the pair that has most.
    fn alike(&self) -> Vec<Pair<'a>> {
        let mut users = Vec::new();
        for side in Side::BOTH {
            for (&iri, candidate) in &self.candidates[side] {
                users.extend(candidate.uses.iter().map(|usage| (usage.hash, side, iri)));
            }
        }
        users.sort_by_key(|&(hash, ..)| hash);
        users.dedup();
        let mut votes: HashMap<Pair<'a>, usize> = HashMap::default();
        for users in users.chunk_by(|a, b| a.0 == b.0) {
            if let &[(_, Side::Old, old), (_, Side::New, new)] = users {
                *votes.entry(Pair { old, new }).or_default() += 1;
            }
        }
        let mut ranked: Vec<_> = votes.into_iter().map(|(pair, votes)| (Reverse(votes), pair)).collect();
        ranked.sort_unstable();
        let mut taken = Taken::default();
        ranked.into_iter().map(|(_, pair)| pair).filter(|&pair| taken.take(pair)).collect()
    }

    /// The pairs that have one local name.
    fn namesakes(&self) -> Vec<Pair<'a>> {
        let mut by_name: HashMap<&str, Both<Vec<&str>>> = HashMap::default();
        for side in Side::BOTH {
            for &iri in self.candidates[side].keys() {
                by_name.entry(iri::local_name(iri)).or_default()[side].push(iri);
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
    /// they need one label or name, or the same things have to refer to them, or nothing at all may differ.
    fn is_certain(&self, pair: Pair<'_>) -> bool {
        let (shared, most) = (self.shared(pair), self.most(pair));
        let count = |kind: UseKind| shared.iter().filter(|usage| usage.kind == kind).count();
        let references = count(UseKind::Reference);
        let is_same = shared.len() == most;
        let is_nearly_same = 4 * shared.len() >= 3 * most;
        let has_one_name = iri::local_name(pair.old) == iri::local_name(pair.new);
        if is_nearly_same && references >= MANY_REFERENCES {
            return true;
        }
        if !self.are_described(pair) {
            return is_same && has_one_name && references > 1;
        }
        let has_label =
            |side: Side| self.of(side, pair).uses.iter().any(|usage| usage.kind == UseKind::Label);
        // Two labels are a sign of two things, which only a definition in common outweighs.
        let may_be_one = !Side::BOTH.into_iter().all(has_label) || count(UseKind::Text { is_long: true }) > 0;
        // A type and a parent are all that many a sibling has.
        let says_more_than_its_place = count(UseKind::Type) + count(UseKind::Link) < most;
        (count(UseKind::Label) > 0 && (has_one_name || 2 * shared.len() >= most))
            || (has_one_name && self.are_mostly_same(pair))
            || (is_nearly_same && references > 1 && may_be_one)
            || (is_same && says_more_than_its_place)
    }

    /// Whether the two have one local name, or most of their properties in common.
    fn is_likely(&self, pair: Pair<'_>) -> bool {
        let properties = |uses: &[Use]| uses.iter().filter(|usage| usage.kind != UseKind::Reference).count();
        let most = properties(&self.of(Side::Old, pair).uses).max(properties(&self.of(Side::New, pair).uses));
        let is_alike = most > 1 && 2 * properties(&self.shared(pair)) > most;
        self.are_described(pair) && (is_alike || iri::local_name(pair.old) == iri::local_name(pair.new))
    }

    /// Whether each of the two is a subject.
    fn are_described(&self, pair: Pair<'_>) -> bool {
        let is_described =
            |side| self.of(side, pair).uses.iter().any(|usage| usage.kind != UseKind::Reference);
        Side::BOTH.into_iter().all(is_described)
    }

    fn are_mostly_same(&self, pair: Pair<'_>) -> bool {
        2 * self.shared(pair).len() > self.most(pair)
    }

    /// The greater of their numbers of uses.
    fn most(&self, pair: Pair<'_>) -> usize {
        self.of(Side::Old, pair).uses.len().max(self.of(Side::New, pair).uses.len())
    }

    /// The uses that both IRIs have, each as often as both have it.
    fn shared(&self, pair: Pair<'_>) -> Vec<Use> {
        let mut new = self.of(Side::New, pair).uses.iter().peekable();
        let mut shared = Vec::new();
        for old in &self.of(Side::Old, pair).uses {
            while new.next_if(|&new| new < old).is_some() {}
            shared.extend(new.next_if_eq(&old));
        }
        shared
    }

    /// The namespaces that were renamed: beginnings that several of these pairs swap in the same way.
    fn namespaces(&self, pairs: &[Pair<'a>], taken: &mut Taken<'a>) -> Vec<Rename> {
        let mut moves: HashMap<Pair<'a>, Vec<Pair<'a>>> = HashMap::default();
        for &pair in pairs.iter().collect::<HashSet<_>>() {
            for namespace in beginnings(pair).take(MOST_BEGINNINGS) {
                moves.entry(namespace).or_default().push(pair);
            }
        }
        // The namespace that explains most, and of those the narrowest.
        let mut ranked: Vec<_> = moves.into_iter().filter(|(_, pairs)| pairs.len() > 1).collect();
        ranked.sort_unstable_by_key(|(namespace, pairs)| {
            (Reverse((pairs.len(), namespace.old.len())), *namespace)
        });

        let (mut renames, mut renamed) = (Vec::new(), HashSet::default());
        for (namespace, pairs) in ranked {
            let moved: Vec<Pair<'a>> = pairs.into_iter().filter(|&pair| taken.is_free(pair)).collect();
            let exceptions = within(&self.kept, namespace.old);
            // An ontology may keep the old namespace as its own IRI.
            let names_left = exceptions.len() - usize::from(exceptions.first() == Some(&namespace.old));
            let has_few_exceptions = moved.len() >= MOVES_FOR_EACH_EXCEPTION * names_left;
            if has_few_exceptions && self.is_convincing(&moved) && renamed.insert(namespace.old) {
                renames.push(Rename {
                    namespace: Some(owned(namespace)),
                    iris: self.take_all(namespace, taken),
                    exceptions: exceptions.iter().map(|&iri| iri.to_owned()).collect(),
                });
            }
        }
        renames
    }

    /// Two records may well have parts of the same names, but then their values differ. And a few
    /// imports that go to a newer version are better listed.
    fn is_convincing(&self, moved: &[Pair<'_>]) -> bool {
        let intact: Vec<Pair<'_>> =
            moved.iter().copied().filter(|&pair| self.are_mostly_same(pair)).collect();
        let use_count: usize = intact.iter().map(|&pair| self.most(pair)).sum();
        intact.len() > 1
            && (use_count >= MANY_REFERENCES || intact.iter().any(|&pair| self.are_described(pair)))
    }

    /// Pairs each IRI that has left the old namespace with its namesake in the new one, if it has one.
    fn take_all(&self, namespace: Pair<'a>, taken: &mut Taken<'a>) -> Vec<Both<String>> {
        let mut iris = Vec::new();
        for (&old, before) in self.candidates.old.range(namespace.old..) {
            let Some(name) = old.strip_prefix(namespace.old) else { break };
            if let Some((&new, after)) =
                self.candidates.new.get_key_value([namespace.new, name].concat().as_str())
                && before.is_whole
                && after.is_whole
                && taken.take(Pair { old, new })
            {
                iris.push(owned(Pair { old, new }));
            }
        }
        iris
    }
}

/// For each term, whether a triple has it. Every graph also has the terms that the grammar mentions.
pub(super) fn used_terms(graph: &Graph) -> Vec<bool> {
    let mut is_used = vec![false; graph.term_count()];
    for term in graph.triples.iter().chain(graph.terms.quoted_triples()).flat_map(|triple| triple.terms()) {
        is_used[term.index()] = true;
    }
    is_used
}

fn add_uses(graph: &Graph, candidates: &mut BTreeMap<&str, Candidate>) {
    /// What stands for the IRI itself, and for any other that may have been renamed.
    const MASK: u64 = 1;
    let mut values: Vec<u64> = Vec::with_capacity(graph.term_count());
    for term in graph.terms.ids() {
        values.push(match graph.terms.get(term) {
            Term::Literal(text, Tag::Datatype(iri))
                if candidates.get(iri).is_some_and(|own| own.is_whole) =>
            {
                xxh3_64(text.as_bytes())
            }
            _ => graph.terms.fingerprint(term),
        });
    }
    let mut by_node: Vec<Option<&mut Candidate>> = graph.iris().map(|_| None).collect();
    for candidate in candidates.values_mut() {
        let Some(node) = candidate.node else { continue };
        if candidate.is_whole {
            values[node.index()] = MASK;
        }
        by_node[node.index()] = Some(candidate);
    }
    // A blank node goes by its own properties.
    let mut hashes = values.clone();
    for &Triple { subject, predicate, object } in &graph.triples {
        if graph.is_blank(subject) {
            let property = mix(values[predicate.index()], values[object.index()]);
            hashes[subject.index()] = hashes[subject.index()].wrapping_add(property);
        }
    }
    for &triple in graph.triples.iter().chain(graph.terms.quoted_triples()) {
        for (term, place) in triple.terms().into_iter().zip(0..) {
            if let Some(Some(candidate)) = by_node.get_mut(term.index()) {
                let hash_of = |own: TermId| if own == term { MASK } else { hashes[own.index()] };
                let hash = triple.terms().into_iter().map(hash_of).fold(place, mix);
                let kind = if place == 0 { kind_for_subject(graph, triple) } else { UseKind::Reference };
                candidate.uses.push(Use { hash, kind });
            }
        }
    }
    for candidate in candidates.values_mut() {
        candidate.uses.sort_unstable();
    }
}

fn kind_for_subject(graph: &Graph, Triple { predicate, object, .. }: Triple) -> UseKind {
    if predicate == graph.vocabulary.type_ {
        UseKind::Type
    } else if label_rank(graph.text(predicate)).is_some() {
        UseKind::Label
    } else if graph.is_literal(object) {
        UseKind::Text { is_long: graph.text(object).len() >= LONG_TEXT }
    } else {
        UseKind::Link
    }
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

fn owned(pair: Pair<'_>) -> Both<String> {
    Both::from_fn(|side| pair[side].to_owned())
}
