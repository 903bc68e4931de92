//! The conflicts among the changes to one property of one node. Each check here finds one kind.

use foldhash::{HashMap, HashSet};

use super::cardinality::Cardinality;
use super::changes::{Entry, Role};
use super::disputes::Dispute;
use super::sides::Side;
use super::statements::Key;
use crate::util::IndexMap;

/// Up to this many pairs of a removed and an added value, each pair is compared.
const FEW_PAIRS: usize = 1 << 12;

/// The disputes, and the statements that they are about.
pub(super) fn check<'a>(entries: &[Entry<'a>], cardinality: Cardinality) -> (Vec<Dispute<'a>>, HashSet<Key>) {
    let mut check = Check { entries, found: Vec::new(), contested: HashSet::default() };
    check.replacements(Role::Value);
    check.rivals(cardinality);
    check.replacements(Role::Annotation);
    check.annotations_of_removed_values();
    check.shared_values();
    check.tie_annotations_to_values();
    (check.found, check.contested)
}

struct Check<'a, 'e> {
    entries: &'e [Entry<'a>],
    found: Vec<Dispute<'a>>,
    contested: HashSet<Key>,
}

impl<'a, 'e> Check<'a, 'e> {
    fn with_role(&self, role: Role) -> impl Iterator<Item = Entry<'a>> + use<'a, 'e> {
        self.entries.iter().copied().filter(move |entry| entry.role == role)
    }

    fn own_additions(&self, role: Role, side: Side) -> impl Iterator<Item = Entry<'a>> + use<'a, 'e> {
        self.with_role(role).filter(move |entry| entry.change.is_added_only_by(side))
    }

    /// A dispute about the annotation of a value that is in dispute already is not told again.
    fn report(&mut self, dispute: Dispute<'a>, entries: impl IntoIterator<Item = Entry<'a>>) {
        let mut is_news = false;
        for entry in entries {
            is_news |= self.contested.insert(entry.change.key)
                && (entry.role == Role::Value || self.found.is_empty());
        }
        if is_news {
            self.found.push(dispute);
        }
    }

    /// What both sides have removed, they have to agree on what takes its place.
    fn replacements(&mut self, role: Role) {
        let gone: Vec<Entry<'a>> =
            self.with_role(role).filter(|entry| entry.change.is_removed_by_both()).collect();
        if gone.is_empty() {
            return;
        }
        let [ours, theirs] = Side::BOTH.map(|side| self.successors(role, side));
        for old in gone {
            let successors = [&ours, &theirs].map(|own| own.get(&old.change.key).copied());
            let is_on_both_sides =
                |new: &Entry<'_>| Side::BOTH.iter().all(|&side| new.change.is_added_by(side));
            match successors {
                _ if successors.iter().flatten().any(is_on_both_sides) => {}
                [Some(ours), Some(theirs)] => {
                    self.report(Dispute::Replaced { old, ours, theirs }, [ours, theirs])
                }
                [Some(new), None] => self.report(Dispute::Edited { editor: Side::Ours, old, new }, [new]),
                [None, Some(new)] => self.report(Dispute::Edited { editor: Side::Theirs, old, new }, [new]),
                [None, None] => {}
            }
        }
    }

    /// For each statement that a side has removed, the one that it has added in its place, if any.
    fn successors(&self, role: Role, side: Side) -> HashMap<Key, Entry<'a>> {
        let mut removed: Vec<Entry<'a>> =
            self.with_role(role).filter(|entry| entry.change.is_removed_by(side)).collect();
        let mut added: Vec<Entry<'a>> =
            self.with_role(role).filter(|entry| entry.change.is_added_by(side)).collect();
        if removed.len() * added.len() > FEW_PAIRS {
            // Without a comparison, assume the worst: that its own additions replace what both have removed.
            removed.sort_by_key(|entry| !entry.change.is_removed_by(side.other()));
            added.sort_by_key(|entry| !entry.change.is_only_in(side));
            return removed.iter().map(|old| old.change.key).zip(added).collect();
        }
        let mut pairs: Vec<(f32, Key, Entry<'a>)> = Vec::new();
        for old in &removed {
            pairs.extend(added.iter().map(|new| (old.likeness(new), old.change.key, *new)));
        }
        // The keys break ties, so that it makes no difference which side is ours.
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2.change.key).cmp(&(b.1, b.2.change.key))));
        let (mut successors, mut taken) = (HashMap::default(), HashSet::default());
        for (_, old, new) in pairs {
            if !successors.contains_key(&old) && taken.insert(new.change.key) {
                successors.insert(old, new);
            }
        }
        successors
    }

    fn rivals(&mut self, cardinality: Cardinality) {
        let [ours, theirs] = Side::BOTH.map(|side| {
            let mut groups: IndexMap<&str, Vec<Entry<'a>>> = IndexMap::default();
            for entry in self.own_additions(Role::Value, side) {
                if let Some(key) = cardinality.key(entry.language()) {
                    groups.entry(key).or_default().push(entry);
                }
            }
            groups
        });
        for (key, ours) in ours {
            if let Some(theirs) = theirs.get(key) {
                let dispute = Dispute::Rival { ours: ours[0], theirs: theirs[0] };
                self.report(dispute, ours.iter().chain(theirs).copied());
            }
        }
    }

    /// An annotation that outlived its triple would bring that back, for a reader of OWL.
    fn annotations_of_removed_values(&mut self) {
        for editor in Side::BOTH {
            let annotations: Vec<Entry<'a>> = self.own_additions(Role::Annotation, editor).collect();
            if annotations.is_empty() {
                continue;
            }
            let is_removed = |entry: &Entry<'_>| {
                entry.change.is_removed_by(editor.other()) && entry.change.is_only_in(editor)
            };
            let removed: HashMap<u64, Entry<'a>> = self
                .with_role(Role::Value)
                .filter(is_removed)
                .map(|entry| (entry.value_hash(), entry))
                .collect();
            let successors = self.successors(Role::Value, editor.other());
            for annotation in annotations {
                let Some(&value) = removed.get(&annotation.value_hash()) else { continue };
                let successor = successors.get(&value.change.key).copied();
                let dispute = Dispute::Annotated { editor, value, successor };
                self.report(
                    dispute,
                    [annotation]
                        .into_iter()
                        .chain(successor.filter(|_| !self.contested.contains(&value.change.key))),
                );
                self.contested.insert(value.change.key);
            }
        }
    }

    /// To take both statements would state the value twice.
    fn shared_values(&mut self) {
        let ours: HashMap<u64, Entry<'a>> =
            self.own_additions(Role::Value, Side::Ours).map(|entry| (entry.value_hash(), entry)).collect();
        for theirs in self.own_additions(Role::Value, Side::Theirs) {
            if let Some(&value) = ours.get(&theirs.value_hash()) {
                self.report(Dispute::Shared { value }, [value, theirs]);
            }
        }
    }

    /// A value and its annotations go together, to whichever side is taken.
    fn tie_annotations_to_values(&mut self) {
        let is_contested = |entry: &&Entry<'_>| self.contested.contains(&entry.change.key);
        let values: HashSet<u64> = self.entries.iter().filter(is_contested).map(Entry::value_hash).collect();
        let tied = self.entries.iter().filter(|entry| values.contains(&entry.value_hash()));
        self.contested.extend(tied.map(|entry| entry.change.key));
    }
}
