//! What a person should know about a merge, although no two changes conflict.

use foldhash::{HashMap, HashSet};

use super::messages::Messages;
use super::names::Followed;
use super::statements::{LOOSE, Statements};
use super::versions::{Three, Version};
use crate::compare::owners::Owners;
use crate::diagnostics::{ProblemKind, Warning};
use crate::graph::{Graph, TermId};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::model::vocab::{self, owl, rdfs};
use crate::util::{IndexMap, mix};

pub(super) struct Survey<'a> {
    pub versions: Three<&'a Statements<'a>>,
    pub owners: Three<&'a Owners>,
    pub iris: Three<&'a HashSet<&'a str>>,
    pub messages: &'a Messages<'a>,
}

impl<'a> Survey<'a> {
    /// The renamings that have carried changes of the other side along.
    pub fn renamings(&self, followed: &[Followed]) -> Vec<Warning> {
        let wanted: HashSet<&str> =
            followed.iter().flat_map(|rename| &rename.iris).map(String::as_str).collect();
        let uses = Three::from_fn(|version| self.uses(version, &wanted));
        let descriptions = self.versions.map(|own| {
            let nodes =
                own.graph.iris().filter(|&node| !wanted.is_empty() && wanted.contains(own.graph.text(node)));
            nodes
                .map(|node| (own.graph.text(node), own.hash(own.about(own.key(node)))))
                .collect::<HashMap<_, _>>()
        });
        let mut warnings = Vec::new();
        for Followed { side, is_namespace, names, iris } in followed {
            let other = side.other();
            let is_changed = |iri: &str| {
                uses[other].get(iri) != uses.base.get(iri)
                    || descriptions[other].get(iri) != descriptions.base.get(iri)
            };
            if iris.iter().any(|iri| is_changed(iri)) {
                let action = if *is_namespace { "moves the namespace" } else { "renames" };
                let (old, new) = (self.messages.iri(&names.old), self.messages.iri(&names.new));
                let message =
                    format!("{side} {action} {old} to {new}, and the changes of {other} go along with it");
                warnings.push(Warning::new(ProblemKind::Renamed, message));
            }
        }
        warnings
    }

    /// One side may begin to use a term that the other has given up. That is a valid graph, and seldom a good one.
    pub fn dangling_references(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for side in Version::SIDES {
            let mut given_up = self.given_up(side.other());
            given_up.retain(|iri, _| !vocab::is_standard(iri));
            let wanted = given_up.keys().copied().collect();
            let uses = Three::from_fn(|version| self.uses(version, &wanted));
            for (iri, how) in given_up {
                let lacks = |version: Version, usage| {
                    uses[version].get(iri).is_none_or(|known| known.binary_search(usage).is_err())
                };
                let is_new = |usage| lacks(Version::Base, usage) && lacks(side.other(), usage);
                if uses[side].get(iri).is_some_and(|uses| uses.iter().any(is_new)) {
                    let message = format!(
                        "{side} adds a use of {}, which {} {how}",
                        self.messages.name(iri),
                        side.other()
                    );
                    warnings.push(Warning::new(ProblemKind::DanglingReference, message));
                }
            }
        }
        warnings
    }

    /// The terms that a side has given up, and how.
    fn given_up(&self, side: Version) -> IndexMap<&'a str, &'static str> {
        let (base, own) = (self.versions.base, self.versions[side]);
        let stems: HashSet<&str> = self.iris[side].iter().map(|name| iri::stem(name)).collect();
        let new_names: HashSet<&str> =
            self.iris[side].difference(self.iris.base).map(|name| iri::local_name(name)).collect();
        let mut terms = IndexMap::default();
        for node in base.graph.iris() {
            let name = base.graph.text(node);
            let is_deleted = !base.graph.about(node).is_empty() && own.node(base.key(node)).is_none();
            let may_have_moved =
                !stems.contains(iri::stem(name)) && new_names.contains(iri::local_name(name));
            if is_deleted || may_have_moved {
                terms.insert(name, "deletes or renames");
            }
        }
        let was_deprecated =
            |node: TermId| base.node(own.key(node)).is_some_and(|old| is_deprecated(base, old));
        let deprecated = own.graph.iris().filter(|&node| is_deprecated(own, node) && !was_deprecated(node));
        terms.extend(deprecated.map(|node| (own.graph.text(node), "deprecates")));
        terms
    }

    /// For each of these IRIs, a sorted hash of each place where it is a predicate, an object or a datatype.
    fn uses(&self, version: Version, wanted: &HashSet<&'a str>) -> HashMap<&'a str, Vec<u64>> {
        let (own, mut uses) = (self.versions[version], HashMap::<_, Vec<u64>>::default());
        let graph = own.graph;
        if wanted.is_empty() {
            return uses;
        }
        let mentions: Vec<Option<&str>> =
            graph.terms.ids().map(|term| wanted.get(mention(graph, term)?).copied()).collect();
        // A tree's key changes with all that is below it, and a member's number with all before it.
        let shallow = |term: TermId| {
            let is_member = graph.is_iri(term) && graph.terms.member_number(term).is_some();
            if graph.is_ground(term) && !is_member { own.key(term) } else { LOOSE }
        };
        for subject in graph.nodes() {
            let triples = &graph.triples[graph.about(subject)];
            let mut context = None;
            for &triple in triples {
                for iri in graph.flatten(triple).skip(1).filter_map(|term| mentions[term.index()]) {
                    let context = *context.get_or_insert_with(|| {
                        let Some(owner) = self.owners[version]
                            .of(subject)
                            .next()
                            .or(graph.is_blank(subject).then_some(subject))
                        else {
                            return own.key(subject);
                        };
                        let is_sequence =
                            |predicate| shallow(predicate) == LOOSE || predicate == graph.vocabulary.rest;
                        let is_remark = |predicate| {
                            matches!(graph.text(predicate).strip_prefix(rdfs::NS), Some("label" | "comment"))
                        };
                        let fields = triples
                            .iter()
                            .filter(|own| !is_sequence(own.predicate) && !is_remark(own.predicate));
                        fields
                            .map(|own| mix(shallow(own.predicate), shallow(own.object)))
                            .fold(shallow(owner), u64::wrapping_add)
                    });
                    uses.entry(iri)
                        .or_default()
                        .push(graph.flatten(triple).skip(1).map(shallow).fold(context, mix));
                }
            }
        }
        uses.values_mut().for_each(|places| places.sort_unstable());
        uses
    }
}

/// An IRI itself, or a literal's datatype.
fn mention(graph: &Graph, term: TermId) -> Option<&str> {
    match graph.terms.get(term) {
        Term::Iri(iri) | Term::Literal(_, Tag::Datatype(iri)) => Some(iri),
        _ => None,
    }
}

fn is_deprecated(version: &Statements<'_>, node: TermId) -> bool {
    let text = |term: TermId| version.graph.text(term);
    version.values(node, owl::DEPRECATED).any(|value| matches!(text(value).trim(), "true" | "1"))
        || version
            .graph
            .types(node)
            .any(|class| [owl::DEPRECATED_CLASS, owl::DEPRECATED_PROPERTY].contains(&text(class)))
}
