//! Decides what becomes of each subject and of each of its values.
//!
//! What only one side has changed is taken from that side. Where both have, the statements are put in
//! rows: one of the base, with what each side has made of it. A row that both have changed is merged in
//! turn, if it is clearly one value that both have edited. All else is contested.

use foldhash::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;

use super::cardinality::Cardinalities;
use super::conflict::Conflict;
use super::messages::{Dispute, Messages, Place};
use super::outcome::{Description, Outcome, Row};
use super::statements::{Key, Sequence, Statement, Statements};
use super::versions::{Three, Version};
use crate::analysis::container_type;
use crate::compare::Alignment;
use crate::compare::captions::label_rank;
use crate::diagnostics::Warning;
use crate::graph::TermId;
use crate::model::term::{Tag, Term};
use crate::model::vocab::{owl, rdf};
use crate::util::{IndexMap, IndexSet};

/// The merge recurses into blank nodes only so deep. Edits that part further down are a conflict.
const DEEPEST: usize = 100;

pub(super) struct Merging<'a> {
    pub versions: Three<&'a Statements<'a>>,
    /// From the base to our side, and to theirs.
    pub alignments: [&'a Alignment<'a>; 2],
    pub cardinalities: Cardinalities<'a>,
    pub messages: &'a Messages<'a>,
    /// The IRIs of the base.
    pub known: &'a HashSet<&'a str>,
    /// For each IRI that a side has renamed alone, that side and the old IRI.
    pub renamed: HashMap<&'a str, (Version, &'a str)>,
    /// For some subjects, the predicates for which the base has a conflict of its own.
    pub unsettled: HashMap<Key, HashSet<Key>>,
    pub place: Place<'a>,
    pub conflicts: Vec<Conflict>,
    pub warnings: Vec<Warning>,
}

impl<'a> Merging<'a> {
    /// The outcome for each subject of any version.
    pub fn subjects(&mut self) -> Vec<(Key, Outcome)> {
        let keys: IndexSet<Key> =
            self.versions.into_array().into_iter().flat_map(Statements::subjects).collect();
        let mut subjects: Vec<_> = keys.into_iter().map(|key| (key, self.subject(key))).collect();
        if !self.conflicts.is_empty() {
            self.contest_whole_islands(&mut subjects);
        }
        subjects
    }

    /// If one reference to a shared node came from our side and another from theirs, it would be two nodes.
    fn contest_whole_islands(&self, subjects: &mut [(Key, Outcome)]) {
        let islands = |statements: Three<Option<Statement>>| {
            Version::SIDES
                .into_iter()
                .filter_map(move |side| self.versions[side].island(statements[side]?.value))
        };
        let islands_of_subject = |key: Key| {
            let sides = Version::SIDES.map(|side| self.versions[side]);
            sides
                .into_iter()
                .flat_map(move |own| own.about(key).filter_map(|statement| own.island(statement.value)))
        };
        let mut contested = HashSet::default();
        for (key, outcome) in &*subjects {
            match outcome {
                Outcome::Contested => contested.extend(islands_of_subject(*key)),
                Outcome::Node(description) => {
                    contested.extend(
                        description
                            .all_rows()
                            .filter(|row| row.has_conflict())
                            .flat_map(|row| islands(row.statements)),
                    );
                }
                Outcome::Taken(_) | Outcome::Text(_) => {}
            }
        }
        for (key, outcome) in subjects
            .iter_mut()
            .filter(|(key, _)| islands_of_subject(*key).any(|own| contested.contains(&own)))
        {
            if let Outcome::Taken(_) = outcome {
                let topics = self.topics(self.versions.map(|version| version.about(*key).collect()));
                let rows = topics.into_iter().flat_map(|(_, rows)| rows).collect();
                *outcome = Outcome::Node(Box::new(Description { rows, members: None }));
            }
            let Outcome::Node(description) = outcome else { continue };
            let members = description
                .members
                .iter_mut()
                .flat_map(|(_, rows)| rows)
                .filter(|row| row.statements.all().is_some());
            for row in description.rows.iter_mut().chain(members) {
                if islands(row.statements).any(|own| contested.contains(&own)) {
                    row.outcome = Outcome::Contested;
                }
            }
        }
    }

    fn subject(&mut self, key: Key) -> Outcome {
        let nodes = self.versions.map(|version| version.node(key));
        let hashes = self.versions.map(|version| version.hash(version.about(key)));
        if hashes.ours == hashes.theirs {
            return Outcome::Taken(Version::Ours);
        }
        self.place = self.messages.place(key);
        let iri = Version::ALL.into_iter().find_map(|version| {
            let graph = self.versions[version].graph;
            nodes[version].filter(|&node| graph.is_iri(node)).map(|node| graph.text(node))
        });
        if let Some(dispute) = iri.and_then(|iri| self.dispute_about_node(key, iri, nodes)) {
            self.tell(&dispute);
            return Outcome::Contested;
        }
        let unsettled = self.unsettled.remove(&key).unwrap_or_default();
        match hashes.winner().filter(|_| unsettled.is_empty()) {
            Some(side) => Outcome::Taken(side),
            None => self.node(nodes, self.versions.map(|version| version.about(key).collect()), &unsettled),
        }
    }

    /// The reason why the descriptions of an IRI cannot be merged at all.
    fn dispute_about_node(
        &mut self,
        key: Key,
        iri: &'a str,
        nodes: Three<Option<TermId>>,
    ) -> Option<Dispute<'a>> {
        match nodes {
            Three { base: None, ours: Some(ours), theirs: Some(theirs) } => {
                self.dispute_about_new_node(iri, [ours, theirs])
            }
            Three { base: Some(node), ours, theirs } if ours.is_some() != theirs.is_some() => {
                let editor = if ours.is_some() { Version::Ours } else { Version::Theirs };
                if let Some(&(_, old)) = self.renamed.get(iri).filter(|&&(side, _)| side == editor) {
                    return Some(Dispute::RenamedAndDeleted { editor, old, new: iri });
                }
                // If the node lives on under another name, then so does what the editor has removed.
                let may_live_on = self.alignment(editor.other()).renamed(node).is_some();
                let removed = || self.property_only_in(key, Version::Base, editor).filter(|_| may_live_on);
                let property = self.property_only_in(key, editor, Version::Base).or_else(removed)?;
                Some(Dispute::NodeEdited { editor, property })
            }
            _ => None,
        }
    }

    /// The property of a statement about this subject that one version has, and the other lacks.
    fn property_only_in(&self, key: Key, version: Version, other: Version) -> Option<&'a str> {
        let (own, other) = (self.versions[version], self.versions[other]);
        let there: HashSet<Key> = other.about(key).map(|statement| other.statement_key(statement)).collect();
        let statement = own.about(key).find(|&statement| !there.contains(&own.statement_key(statement)))?;
        Some(own.graph.text(statement.predicate?))
    }

    /// Two branches that take the next free number give one IRI to different things. That is so if both
    /// introduce it, with no label in common, and contradict each other. If the base refers to it, it is
    /// no free number, and that is only a reason to look.
    fn dispute_about_new_node(&mut self, iri: &str, nodes: [TermId; 2]) -> Option<Dispute<'a>> {
        // All kinds of label count as one property, and their texts as its values.
        const LABEL: &str = "";
        let [ours, theirs] = [0, 1].map(|number| {
            let own = self.versions[Version::SIDES[number]];
            let mut values: HashMap<&str, HashSet<Key>> = HashMap::default();
            for triple in &own.graph.triples[own.graph.about(nodes[number])] {
                let property = own.graph.text(triple.predicate);
                let (property, value) = match label_rank(property)
                    .filter(|_| own.graph.is_literal(triple.object))
                {
                    Some(_) => (LABEL, xxhash_rust::xxh3::xxh3_64(own.graph.text(triple.object).as_bytes())),
                    None => (property, own.key(triple.object)),
                };
                values.entry(property).or_default().insert(value);
            }
            values
        });
        let on_both_sides =
            || ours.iter().filter_map(|(&property, own)| Some((property, own, theirs.get(property)?)));
        let has_one_label =
            on_both_sides().any(|(property, ours, theirs)| property == LABEL && !ours.is_disjoint(theirs));
        let is_within = |part: &HashMap<&str, HashSet<Key>>, whole: &HashMap<&str, HashSet<Key>>| {
            part.iter().all(|(property, values)| whole.get(property).is_some_and(|all| values.is_subset(all)))
        };
        if has_one_label || is_within(&ours, &theirs) || is_within(&theirs, &ours) {
            return None;
        }
        let is_introduced =
            [&ours, &theirs].iter().all(|own| own.contains_key(LABEL) || own.contains_key(rdf::TYPE));
        let contradict =
            on_both_sides().any(|(_, ours, theirs)| !ours.is_subset(theirs) && !theirs.is_subset(ours));
        match (is_introduced && contradict, self.known.contains(iri)) {
            (true, false) => return Some(Dispute::NewIri(nodes)),
            (false, true) => {}
            _ => self.warnings.push(self.messages.both_add(&self.place)),
        }
        None
    }

    /// `unsettled` are the predicates whose values the sides have to agree on.
    fn node(
        &mut self,
        nodes: Three<Option<TermId>>,
        mut statements: Three<Vec<Statement>>,
        unsettled: &HashSet<Key>,
    ) -> Outcome {
        let sequence = self.sequence(nodes, &statements).filter(|_| unsettled.is_empty());
        if let Some((sequence, _)) = sequence {
            for version in Version::ALL {
                statements[version]
                    .retain(|&statement| !self.versions[version].is_part_of(sequence, statement));
            }
        }
        let mut topics = self.topics(statements);
        if let Some(nodes) = nodes.all().filter(|nodes| self.is_torn_restriction(nodes.base, &topics)) {
            self.tell(&Dispute::Replaced(nodes));
            return Outcome::Contested;
        }
        for (predicate, rows) in &mut topics {
            self.topic(rows, unsettled.contains(predicate));
        }
        let mut rows: Vec<Row> = topics.into_iter().flat_map(|(_, rows)| rows).collect();
        self.moved_values(&mut rows);
        let members = sequence.map(|(sequence, members)| (sequence, self.members(sequence, &members)));
        Outcome::Node(Box::new(Description { rows, members }))
    }

    /// The members in each version, if all have them in the same regular way. An annotation of a member
    /// names it by its number, which would not hold.
    fn sequence(
        &self,
        nodes: Three<Option<TermId>>,
        statements: &Three<Vec<Statement>>,
    ) -> Option<(Sequence, Three<Vec<TermId>>)> {
        let own = |version: Version| match nodes[version] {
            Some(node) => self.versions[version].sequence(node),
            None => Some((Sequence::Container, Vec::new())),
        };
        let found = Three::from_fn(own).all()?;
        let sequence = found.base.0;
        let is_regular = |version: Version| {
            let mut annotations = statements[version].iter().filter(|statement| statement.target.is_some());
            found[version].0 == sequence
                && !annotations.any(|&own| self.versions[version].is_part_of(sequence, own))
        };
        Version::ALL.into_iter().all(is_regular).then(|| (sequence, found.map(|(_, members)| members)))
    }

    /// The rows of each predicate.
    fn topics(&self, statements: Three<Vec<Statement>>) -> Vec<(Key, Vec<Row>)> {
        let mut keyed = Vec::new();
        for version in Version::ALL {
            let own = self.versions[version];
            keyed.extend(statements[version].iter().map(|&statement| {
                (
                    (own.predicate_key(statement), statement.target.is_some(), own.key(statement.value)),
                    version,
                    statement,
                )
            }));
        }
        keyed.sort_by_key(|&(key, version, _)| (key, version));

        let mut topics: Vec<(Key, Vec<Row>)> = Vec::new();
        for alike in keyed.chunk_by(|(a, ..), (b, ..)| (a.0, a.1) == (b.0, b.1)) {
            let mut rows = Vec::new();
            // A node can have equal trees several times. The first goes with the first.
            for equal in alike.chunk_by(|a, b| a.0 == b.0) {
                let mut copies = Three::from_fn(|version| {
                    equal.iter().filter(move |own| own.1 == version).map(|own| own.2)
                });
                let next = || Some(Three::from_fn(|version| copies[version].next()));
                let is_row = |statements: &Three<Option<Statement>>| {
                    statements.into_array().iter().any(Option::is_some)
                };
                rows.extend(std::iter::from_fn(next).take_while(is_row));
            }
            let ((predicate, ..), rows) = (alike[0].0, self.with_replacements(rows));
            match topics.last_mut() {
                Some((last, values)) if *last == predicate => values.extend(rows),
                _ => topics.push((predicate, rows)),
            }
        }
        topics
    }

    /// Moves each value that a side has added into the row of the one that it replaces.
    fn with_replacements(&self, rows: Vec<Three<Option<Statement>>>) -> Vec<Row> {
        let (mut joined, mut is_clear) = (rows.clone(), vec![true; rows.len()]);
        let is_shared = |row: usize| rows[row].ours.is_some() && rows[row].theirs.is_some();
        let mut is_agreed = vec![false; rows.len()];
        let mut moves = Vec::new();
        for side in Version::SIDES {
            let with = |has: Version, lacks: Version| {
                (0..rows.len())
                    .filter(|&row| rows[row][has].is_some() && rows[row][lacks].is_none())
                    .collect::<Vec<_>>()
            };
            let (mut removed, mut added) = (with(Version::Base, side), with(side, Version::Base));
            // Where likeness does not decide, assume the worst: that its own additions replace what both have removed.
            removed.sort_by_key(|&row| rows[row][side.other()].is_some());
            added.sort_by_key(|&row| is_shared(row));
            let values = |places: &[usize], version| {
                places.iter().filter_map(|&row| Some(rows[row][version]?.value)).collect::<Vec<_>>()
            };
            let replacements =
                self.alignment(side).replacements(&values(&removed, Version::Base), &values(&added, side));
            for (old, replacement) in removed.into_iter().zip(replacements) {
                let Some(replacement) = replacement else { continue };
                is_agreed[old] |= is_shared(added[replacement.index]);
                is_clear[old] &= replacement.is_clear;
                moves.push((side, old, added[replacement.index]));
            }
        }
        // If both sides have the replacement, then nothing else replaces that value.
        for (side, old, new) in moves.into_iter().filter(|&(_, old, _)| !is_agreed[old]) {
            joined[old][side] = joined[new][side].take();
        }
        let rows = joined
            .into_iter()
            .zip(is_clear)
            .map(|(statements, is_clear)| Row { is_clear, ..Row::new(self.versions, statements) });
        rows.filter(|row| row.any().is_some()).collect()
    }

    pub fn alignment(&self, side: Version) -> &'a Alignment<'a> {
        self.alignments[usize::from(side == Version::Theirs)]
    }

    /// A restriction is one thought. Its property from one side with its class from the other would be
    /// an axiom that nobody wrote.
    fn is_torn_restriction(&self, base: TermId, topics: &[(Key, Vec<Row>)]) -> bool {
        let rows =
            topics.iter().flat_map(|(_, rows)| rows).filter(|row| row.sides_differ() && !row.is_annotation());
        let winners: Vec<Option<Version>> = rows.map(|row| row.keys.winner()).collect();
        let has_one_author =
            winners.len() < 2 || winners.iter().all(|&own| own.is_some() && own == winners[0]);
        !has_one_author
            && self.versions.base.graph.is_blank(base)
            && self.versions.base.values(base, owl::ON_PROPERTY).next().is_some()
    }

    /// Decides the values of one predicate, and then their annotations.
    fn topic(&mut self, rows: &mut [Row], is_unsettled: bool) {
        if !rows.iter().any(Row::sides_differ) {
            return;
        }
        let predicate = rows.first().and_then(|row| self.predicate(row));
        self.place.path.push(predicate);
        if is_unsettled {
            rows.iter_mut().for_each(|row| row.outcome = Outcome::Contested);
            self.tell(&Dispute::Unsettled);
        } else {
            let told_before = self.conflicts.len();
            let (values, annotations) = rows.split_at_mut(rows.partition_point(|row| !row.is_annotation()));
            values.iter_mut().for_each(|row| self.decide(row));
            self.rival_values(values, predicate);
            let told_for_values = self.conflicts.len();
            annotations.iter_mut().for_each(|row| self.decide(row));
            if told_for_values > told_before {
                // An annotation repeats its value, and so its conflict.
                self.conflicts.truncate(told_for_values);
            }
            self.tie_annotations(rows);
        }
        self.place.path.pop();
    }

    fn predicate(&self, row: &Row) -> Option<&'a str> {
        let (version, statement) = row.any()?;
        Some(self.versions[version].graph.text(statement.predicate?))
    }

    /// Merges a row that both sides have changed, or tells its conflict.
    pub fn decide(&mut self, row: &mut Row) {
        if !row.is_contested() {
            return;
        }
        let is_annotation = row.is_annotation();
        let was_in_annotation = self.place.is_in_annotation;
        self.place.is_in_annotation |= is_annotation;
        let values = row.statements.map(|statement| Some(statement?.value));
        if let Some(values) = values.all() {
            let is_one_value = row.is_clear && self.is_about_one_value(row);
            let merged = if is_one_value { self.text(values).or_else(|| self.tree(values)) } else { None };
            match merged {
                Some(outcome) => row.outcome = outcome,
                None => self.tell(&Dispute::Replaced(values)),
            }
        } else if let Some(old) = values.base {
            for editor in Version::SIDES {
                if let Some(new) = values[editor] {
                    self.tell(&Dispute::Edited { editor, old, new });
                }
            }
        }
        self.place.is_in_annotation = was_in_annotation;
    }

    /// What one side says about a value does not hold for another that the other side puts in its place.
    fn is_about_one_value(&self, row: &Row) -> bool {
        let Some(targets) = row.statements.map(|statement| statement?.target).all() else { return true };
        Version::SIDES.into_iter().all(|side| {
            self.versions[side].key(targets[side]) == self.versions.base.key(targets.base)
                || self.alignment(side).is_edit(targets.base, targets[side])
        })
    }

    fn tree(&mut self, nodes: Three<TermId>) -> Option<Outcome> {
        let versions = self.versions;
        let are_trees = Version::ALL.into_iter().all(|version| versions[version].is_tree(nodes[version]));
        let are_edits =
            || Version::SIDES.into_iter().all(|side| self.alignment(side).is_edit(nodes.base, nodes[side]));
        if !are_trees || self.place.path.len() > DEEPEST || !are_edits() {
            return None;
        }
        let statements = Three::from_fn(|version| versions[version].properties(nodes[version]).collect());
        // The cells of an irregular list are no branches: an insertion shifts them all.
        let has_cells =
            Version::ALL.into_iter().any(|version| versions[version].list_kind(nodes[version]).is_some());
        if has_cells && self.sequence(nodes.map(Some), &statements).is_none() {
            return None;
        }
        Some(self.node(nodes.map(Some), statements, &HashSet::default()))
    }

    /// Each side has added a value where there can be only one, or the same tree in another company.
    /// A property's first container is there to hold all its values, so there can be only one of that too.
    fn rival_values(&mut self, rows: &mut [Row], predicate: Option<&str>) {
        #[derive(PartialEq, Eq, Hash)]
        enum Slot<'a> {
            Language(&'a str),
            Container,
            Content(u64),
        }
        let Some(cardinality) = predicate.map(|predicate| self.cardinalities.of(predicate)) else { return };
        let is_new = rows.iter().all(|row| row.keys.base.is_none());
        let mut slots: IndexMap<Slot<'_>, Three<Vec<(usize, TermId)>>> = IndexMap::default();
        for (number, row) in rows.iter().enumerate() {
            for side in Version::SIDES.into_iter().filter(|&side| row.is_added_by(side)) {
                let (own, Some(Statement { value, .. })) = (self.versions[side], row.statements[side]) else {
                    continue;
                };
                let language = match own.graph.terms.get(value) {
                    Term::Literal(_, Tag::Language(language, _)) => language,
                    _ => "",
                };
                let by_content = own.graph.is_blank(value).then(|| Slot::Content(own.index.content(value)));
                let is_first_container =
                    is_new && own.is_tree(value) && container_type(own.graph, value).is_some();
                let only_one = cardinality.key(language).map(Slot::Language);
                if let Some(slot) = only_one.or(is_first_container.then_some(Slot::Container)).or(by_content)
                {
                    slots.entry(slot).or_default()[side].push((number, value));
                }
            }
        }
        for (slot, added) in slots {
            let numbers = || added.ours.iter().chain(&added.theirs).map(|&(number, _)| number);
            let (Some(&(first, ours)), Some(&(_, theirs))) = (added.ours.first(), added.theirs.first())
            else {
                continue;
            };
            if numbers().all(|number| number == first) {
                continue;
            }
            if !numbers().any(|number| rows[number].is_contested()) {
                self.tell(&match slot {
                    Slot::Language(_) | Slot::Container => Dispute::Rival([ours, theirs]),
                    Slot::Content(_) => Dispute::Shared(ours),
                });
            }
            numbers().for_each(|number| rows[number].outcome = Outcome::Contested);
        }
    }

    /// A value and its annotations go together, to whichever side is taken. And an annotation must not
    /// outlive its triple, for it would bring that back for a reader of OWL.
    fn tie_annotations(&mut self, rows: &mut [Row]) {
        let first_annotation = rows.partition_point(|row| !row.is_annotation());
        if first_annotation == rows.len() {
            return;
        }
        let mut by_value: HashMap<(Version, Key), usize> = HashMap::default();
        let mut results = HashSet::default();
        for (number, row) in rows[..first_annotation].iter().enumerate() {
            by_value.extend(
                Version::ALL.into_iter().filter_map(|version| Some(((version, row.keys[version]?), number))),
            );
            results.insert(result(&row.outcome, row.keys));
        }
        let mut ties = UnionFind::new(rows.len());
        let mut stale = Vec::new();
        for (number, row) in rows.iter().enumerate().skip(first_annotation) {
            let targets =
                Three::from_fn(|version| Some(self.versions[version].key(row.statements[version]?.target?)));
            let values = Three::from_fn(|version| by_value.get(&(version, targets[version]?)).copied());
            let changed =
                || values.into_array().into_iter().flatten().filter(|&value| rows[value].sides_differ());
            changed().for_each(|value| _ = ties.union(number, value));
            let had_its_triple =
                Version::SIDES.into_iter().all(|side| targets[side].is_none() || values[side].is_some());
            let target = result(&row.outcome, targets);
            if had_its_triple && target != Three::default() && !results.contains(&target) {
                stale.extend(changed().next());
            }
        }
        let mut contested: HashSet<usize> =
            (0..rows.len()).filter(|&row| rows[row].is_contested()).map(|row| ties.find(row)).collect();
        for value in stale {
            if contested.insert(ties.find(value)) {
                let values = rows[value].statements.map(|statement| Some(statement?.value));
                self.tell(&Dispute::Annotated { remover: rows[value].keys.winner(), values });
            }
        }
        for (number, row) in rows.iter_mut().enumerate() {
            if contested.contains(&ties.find(number)) {
                row.outcome = Outcome::Contested;
            }
        }
    }

    /// A value that goes to another property of its node is an edit too.
    fn moved_values(&mut self, rows: &mut [Row]) {
        let is_gone = |row: &Row| {
            let Three { base, ours, theirs } = row.keys;
            !row.is_annotation() && base.is_some() && ours != base && theirs != base
        };
        if !rows.iter().any(is_gone) {
            return;
        }
        // Where both sides have put in the same value, they agree on what has become of the old one.
        let agreed = rows.iter().filter(|row| row.keys.base.is_none() && !row.sides_differ());
        let replaced: HashSet<Option<&str>> = agreed.map(|row| self.predicate(row)).collect();
        let mut arrivals: HashMap<(Version, Key), usize> = HashMap::default();
        for (number, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_annotation()) {
            let added = Version::SIDES.into_iter().filter(|&side| row.keys[side] != row.keys.base);
            arrivals.extend(added.filter_map(|side| Some(((side, row.keys[side]?), number))));
        }
        for number in 0..rows.len() {
            let row = &rows[number];
            let Some((key, statement)) = row.keys.base.zip(row.statements.base).filter(|_| is_gone(row))
            else {
                continue;
            };
            let places = Version::SIDES.map(|side| arrivals.get(&(side, key)).copied());
            let is_agreed = replaced.contains(&self.predicate(row))
                || places.iter().flatten().any(|&place| !rows[place].sides_differ());
            if is_agreed || places.iter().flatten().all(|&place| rows[place].is_contested()) {
                continue;
            }
            if !row.is_contested() {
                let properties = places.map(|place| self.predicate(&rows[place?]));
                self.place.path.push(self.predicate(row));
                self.tell(&Dispute::Moved { value: statement.value, properties });
                self.place.path.pop();
            }
            for place in places.into_iter().flatten().chain([number]) {
                rows[place].outcome = Outcome::Contested;
            }
        }
    }

    pub fn tell(&mut self, dispute: &Dispute<'_>) {
        self.conflicts.push(self.messages.conflict(&self.place, dispute));
    }
}

/// The key that a row ends up with, three times over, or the three that its merged value comes from.
fn result(outcome: &Outcome, keys: Three<Option<Key>>) -> Three<Option<Key>> {
    let source = if let Outcome::Taken(version) = *outcome { Some(version) } else { keys.winner() };
    source.map_or(keys, |version| Three::from_fn(|_| keys[version]))
}

/// For each subject, the predicates for which two readings of the base differ.
pub(super) fn unsettled(first: &Statements<'_>, second: &Statements<'_>) -> HashMap<Key, HashSet<Key>> {
    let mut balances: HashMap<(Key, Key), u64> = HashMap::default();
    for (reading, sign) in [(first, 1), (second, u64::MAX)] {
        for subject in reading.subjects() {
            for statement in reading.about(subject) {
                let balance = balances.entry((subject, reading.predicate_key(statement))).or_default();
                *balance = balance.wrapping_add(reading.statement_key(statement).wrapping_mul(sign));
            }
        }
    }
    let mut unsettled: HashMap<Key, HashSet<Key>> = HashMap::default();
    for ((subject, predicate), _) in balances.into_iter().filter(|&(_, balance)| balance != 0) {
        unsettled.entry(subject).or_default().insert(predicate);
    }
    unsettled
}
