//! Finds the changes that cannot both be made: to whole nodes here, and to single properties in [`topic`].

use foldhash::{HashMap, HashSet};

use super::cardinality::{Cardinalities, Cardinality};
use super::changes::{Entry, Role, Topic};
use super::sides::{Side, Three};
use super::statements::{Key, Statements};
use super::topic;
use crate::compare::Alignment;
use crate::util::IndexMap;

type Topics<'a> = IndexMap<Topic<'a>, Vec<Entry<'a>>>;

pub(super) enum Dispute<'a> {
    /// Each side has put another value in the place of the old one.
    Replaced { old: Entry<'a>, ours: Entry<'a>, theirs: Entry<'a> },
    /// One side has replaced what the other has deleted.
    Edited { editor: Side, old: Entry<'a>, new: Entry<'a> },
    /// One side has annotated a value that the other has deleted or replaced.
    Annotated { editor: Side, value: Entry<'a>, successor: Option<Entry<'a>> },
    /// One side has changed a node that the other has deleted.
    NodeEdited { editor: Side },
    /// The node is gone on both sides, and they disagree about its new IRI, ours first. One may have none.
    Renamed([Option<&'a str>; 2]),
    /// The value is gone from its property on both sides, and they disagree about its new one.
    Moved { value: Entry<'a>, properties: [Option<&'a str>; 2] },
    /// Each side has added a value, and there can be only one.
    Rival { ours: Entry<'a>, theirs: Entry<'a> },
    /// Both sides have added a value, and they share its blank nodes with different triples.
    Shared { value: Entry<'a> },
}

#[derive(Default)]
pub(super) struct Disputes<'a> {
    /// What there is to tell, in the order of the topics.
    pub told: Vec<(Topic<'a>, Dispute<'a>)>,
    /// The statements that stand between markers.
    pub contested: HashSet<Key>,
}

pub(super) fn find<'a>(
    topics: &Topics<'a>,
    versions: Three<&'a Statements<'a>>,
    cardinalities: &Cardinalities<'_>,
) -> Disputes<'a> {
    let mut disputes = Disputes::default();
    let mut nodes = disputes.edits_of_deleted_nodes(topics, versions);
    nodes.extend(disputes.renamings(topics, versions));
    for (&topic, entries) in topics {
        if topic.is_some_and(|(node, _)| nodes.contains(node)) {
            disputes.contested.extend(entries.iter().map(|entry| entry.change.key));
            continue;
        }
        let cardinality = topic.map_or(Cardinality::Any, |(_, predicate)| cardinalities.of(predicate));
        let (found, contested) = topic::check(entries, cardinality);
        disputes.told.extend(found.into_iter().map(|dispute| (topic, dispute)));
        disputes.contested.extend(contested);
    }
    disputes.moves(topics);
    disputes.told.sort_by_key(|&(topic, _)| topic);
    disputes
}

impl<'a> Disputes<'a> {
    /// Returns the nodes that one side has deleted, and that the other has added to.
    fn edits_of_deleted_nodes(
        &mut self,
        topics: &Topics<'a>,
        versions: Three<&Statements<'_>>,
    ) -> HashSet<&'a str> {
        let mut nodes = HashSet::default();
        for (&topic, entries) in topics {
            let Some((node, _)) = topic else { continue };
            let is_there = versions.map(|version| version.subject(node).is_some());
            let is_editor = |&side: &Side| {
                is_there.base
                    && is_there[side]
                    && !is_there[side.other()]
                    && entries.iter().any(|entry| entry.change.is_added_only_by(side))
            };
            if let Some(editor) = Side::BOTH.into_iter().find(is_editor)
                && nodes.insert(node)
            {
                self.told.push((topic, Dispute::NodeEdited { editor }));
            }
        }
        nodes
    }

    /// To take both would make two nodes of one, or bring back a deleted one. Returns their new IRIs.
    fn renamings(&mut self, topics: &Topics<'a>, versions: Three<&'a Statements<'a>>) -> Vec<&'a str> {
        let is_gone = |node: &str| {
            versions.map(|version| version.subject(node).is_some()).into_array() == [true, false, false]
        };
        let gone: IndexMap<&str, Topic<'a>> = topics
            .keys()
            .filter_map(|&topic| Some((topic?.0, topic)))
            .filter(|(node, _)| is_gone(node))
            .collect();
        if gone.is_empty() {
            return Vec::new();
        }
        let renamed = Side::BOTH.map(|side| {
            let (old, new) = (versions.base.graph, versions[side].graph);
            let likely = Alignment::new(old, new, false).renames.likely;
            likely.into_iter().map(|(from, to)| (old.text(from), new.text(to))).collect::<HashMap<_, _>>()
        });
        let mut nodes = Vec::new();
        for (node, topic) in gone {
            let names = renamed.each_ref().map(|renamed| renamed.get(node).copied());
            let is_on_both_sides =
                |name: &&str| Side::BOTH.iter().all(|&side| versions[side].subject(name).is_some());
            if names != [None, None] && !names.iter().flatten().any(is_on_both_sides) {
                self.told.push((topic, Dispute::Renamed(names)));
                nodes.extend(names.into_iter().flatten());
            }
        }
        nodes
    }

    /// A value that goes to another property of its node is an edit too.
    fn moves(&mut self, topics: &Topics<'a>) {
        let values = || {
            let named = topics.iter().filter_map(|(&topic, entries)| Some((topic?, entries)));
            let entries = named.flat_map(|(topic, entries)| entries.iter().map(move |&entry| (topic, entry)));
            entries.filter(|(_, entry)| entry.role == Role::Value)
        };
        let replaced = self.told.iter().filter_map(|(_, dispute)| match dispute {
            Dispute::Replaced { old, .. } | Dispute::Edited { old, .. } => Some(old.change.key),
            _ => None,
        });
        let is_told: HashSet<Key> = replaced.collect();
        let arrivals = Side::BOTH.map(|side| {
            let added = values().filter(|(_, entry)| entry.change.is_added_by(side));
            added
                .map(|((node, property), entry)| ((node, entry.value_hash()), (property, entry)))
                .collect::<HashMap<_, _>>()
        });
        for ((node, property), value) in values().filter(|(_, entry)| entry.change.is_removed_by_both()) {
            let moves = arrivals
                .each_ref()
                .map(|own| own.get(&(node, value.value_hash())).filter(|(to, _)| *to != property));
            let changes = || moves.iter().flatten().map(|(_, entry)| entry.change);
            let is_agreed = changes().any(|change| Side::BOTH.iter().all(|&side| change.is_added_by(side)));
            if !is_agreed && changes().any(|change| !self.contested.contains(&change.key)) {
                self.contested.extend(changes().map(|change| change.key));
                if !is_told.contains(&value.change.key) {
                    let properties = moves.map(|own| own.map(|&(to, _)| to));
                    self.told.push((Some((node, property)), Dispute::Moved { value, properties }));
                }
            }
        }
    }
}
