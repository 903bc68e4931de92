//! Merges the values that have an order: the members of a list or a container, and the lines of a literal.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::messages::Dispute;
use super::nodes::Merging;
use super::outcome::{Outcome, Row};
use super::statements::{Key, Sequence, Statement};
use super::versions::{Chunk, Three, Touching, Version};
use crate::graph::TermId;
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::xml::canonical;

impl Merging<'_> {
    /// Merges three literals by their lines, if they have several.
    pub fn text(&mut self, literals: Three<TermId>) -> Option<Outcome> {
        let parts = |version: Version| match self.versions[version].graph.terms.get(literals[version]) {
            Term::Literal(text, tag) => Some((text, tag)),
            _ => None,
        };
        let parts = Three::from_fn(parts).all()?;
        let (texts, tag) = (parts.map(|(text, _)| text), parts.base.1);
        if !texts.base.contains('\n') || parts.ours.1 != tag || parts.theirs.1 != tag {
            return None;
        }
        let lines: Three<Vec<&str>> = texts.map(|text| text.split('\n').collect());
        let lines = lines.as_ref().map(Vec::as_slice);
        let chunks = lines.chunks(Touching::Joins);
        let merged = Three::from_fn(|choice| {
            let parts = chunks.iter().map(|chunk| lines.part(chunk));
            parts
                .flat_map(|part| part[part.winner().unwrap_or(choice)])
                .copied()
                .collect::<Vec<_>>()
                .join("\n")
        });
        let is_markup =
            |text: &str| tag == Tag::Datatype(rdf::XML_LITERAL) && canonical::is_fixed_point(text, "");
        if texts.into_array().into_iter().all(is_markup)
            && !merged.as_ref().into_array().into_iter().all(|text| is_markup(text))
        {
            return None;
        }
        for chunk in chunks.iter().filter(|chunk| lines.part(chunk).winner().is_none()) {
            self.tell(&Dispute::Lines { before: chunk.base.start, lines: lines.part(chunk) });
        }
        Some(Outcome::Text(Box::new(merged)))
    }

    /// The rows of the merged members, in order.
    pub fn members(&mut self, sequence: Sequence, members: &Three<Vec<TermId>>) -> Vec<Row> {
        let members = members.as_ref().map(Vec::as_slice);
        let mut keys: Three<Vec<Key>> = Three::from_fn(|version| {
            members[version].iter().map(|&member| self.versions[version].key(member)).collect()
        });
        let [ours, theirs] = Version::SIDES.map(|side| self.edited_members(side, members, &keys));
        let identities = self.languages(members).unwrap_or_else(|| {
            let mut identities = keys.clone();
            for (side, places) in [(Version::Ours, &ours), (Version::Theirs, &theirs)] {
                for (&base, &own) in places {
                    identities[side][own] = keys.base[base];
                }
            }
            identities
        });
        // A member that both sides have edited keeps its place, and is merged in itself.
        let mut edited = HashMap::default();
        for (base, ours) in ours {
            let Some(&theirs) = theirs.get(&base) else { continue };
            let places = Three { base, ours, theirs };
            for side in Version::SIDES {
                keys[side][places[side]] = keys.base[base];
            }
            edited.insert(
                keys.base[base],
                Three::from_fn(|version| Some(Statement::bare(members[version][places[version]]))),
            );
        }

        let keys = keys.as_ref().map(Vec::as_slice);
        let identities = identities.as_ref().map(Vec::as_slice);
        let mut chunks = untangled(keys, identities, &keys.chunks(Touching::StaysApart));
        let is_empty = |choice: Version| {
            chunks.iter().all(|chunk| chunk[keys.part(chunk).winner().unwrap_or(choice)].is_empty())
        };
        // A list without members is another term.
        if sequence != Sequence::Container && Version::ALL.into_iter().any(is_empty) {
            chunks = vec![keys.map(|own| 0..own.len())];
        }
        let mut rows = Vec::new();
        for chunk in &chunks {
            let winner = keys.part(chunk).winner();
            if winner.is_none() {
                self.tell(&Dispute::Members { before: chunk.base.start, members: members.part(chunk) });
            }
            for version in
                Version::ALL.into_iter().filter(|&version| winner.is_none_or(|winner| winner == version))
            {
                for place in chunk[version].clone() {
                    rows.push(match edited.get(&keys[version][place]).filter(|_| winner.is_some()) {
                        Some(&statements) => self.merged_member(statements),
                        None => {
                            let own = |own: Version| {
                                (own == version).then(|| Statement::bare(members[version][place]))
                            };
                            let outcome = winner.map_or(Outcome::Contested, Outcome::Taken);
                            Row { outcome, ..Row::new(self.versions, Three::from_fn(own)) }
                        }
                    });
                }
            }
        }
        rows
    }

    /// A hash of each member's language, if each is in another one, as in the `rdf:Alt` of a title.
    fn languages(&self, members: Three<&[TermId]>) -> Option<Three<Vec<Key>>> {
        let of_version = |version: Version| {
            let language = |&member: &TermId| match self.versions[version].graph.terms.get(member) {
                Term::Literal(_, Tag::Language(language, _)) => Some(xxh3_64(language.as_bytes())),
                _ => None,
            };
            let languages: Vec<Key> = members[version].iter().map(language).collect::<Option<_>>()?;
            (languages.iter().collect::<HashSet<_>>().len() == languages.len()).then_some(languages)
        };
        Three::from_fn(of_version).all()
    }

    fn merged_member(&mut self, statements: Three<Option<Statement>>) -> Row {
        let mut row = Row::new(self.versions, statements);
        self.place.path.push(None);
        self.decide(&mut row);
        self.place.path.pop();
        row
    }

    /// For the place of each member of the base that a side has clearly edited, its place there.
    fn edited_members(
        &self,
        side: Version,
        members: Three<&[TermId]>,
        keys: &Three<Vec<Key>>,
    ) -> HashMap<usize, usize> {
        let only_in = |version: Version, other: Version| -> (Vec<usize>, Vec<TermId>) {
            let there: HashSet<Key> = keys[other].iter().copied().collect();
            let graph = self.versions[version].graph;
            let has_parts = |member: TermId| graph.is_blank(member) || graph.text(member).contains('\n');
            let numbered = members[version].iter().copied().enumerate();
            numbered
                .filter(|&(place, member)| !there.contains(&keys[version][place]) && has_parts(member))
                .unzip()
        };
        let ((old_places, old), (new_places, new)) =
            (only_in(Version::Base, side), only_in(side, Version::Base));
        let alignment = self.alignment(side);
        let replacements = alignment.replacements(&old, &new).into_iter().enumerate();
        let clear = replacements.filter_map(|(from, to)| Some((from, to.filter(|to| to.is_clear)?.index)));
        clear
            .filter(|&(from, to)| alignment.is_edit(old[from], new[to]))
            .map(|(from, to)| (old_places[from], new_places[to]))
            .collect()
    }
}

/// A member that moves is deleted in one chunk and added in another. Unless one side does both undisturbed,
/// it could be lost, be there twice, or come back. Then those chunks and all between them become one.
/// A member is known by its identity, which an edit does not change.
fn untangled(keys: Three<&[Key]>, identities: Three<&[Key]>, chunks: &[Chunk]) -> Vec<Chunk> {
    let mut counts: HashMap<Key, Three<usize>> = HashMap::default();
    for version in Version::ALL {
        for &identity in identities[version] {
            counts.entry(identity).or_default()[version] += 1;
        }
    }
    let is_unique = |identity: &&Key| counts[identity].into_array().into_iter().all(|count| count < 2);
    // Which sides have changed a chunk, if they agree.
    let authors: Vec<Option<[bool; 2]>> = chunks
        .iter()
        .map(|chunk| keys.part(chunk))
        .map(|part| part.winner().map(|_| Version::SIDES.map(|side| part[side] != part.base)))
        .collect();
    // For each chunk, the last one that shares a member with it, and whether any such member is disturbed.
    let mut reach: Vec<(usize, bool)> = (0..chunks.len()).map(|number| (number, false)).collect();
    let mut first_chunks = HashMap::default();
    for (number, chunk) in
        chunks.iter().enumerate().filter(|&(number, _)| authors[number] != Some([false; 2]))
    {
        for &identity in identities.part(chunk).into_array().into_iter().flatten().filter(is_unique) {
            let first = *first_chunks.entry(identity).or_insert(number);
            if first != number {
                let is_disturbed = authors[number].is_none() || authors[number] != authors[first];
                reach[first] = (number, reach[first].1 || is_disturbed);
            }
        }
    }
    let (mut result, mut start) = (Vec::new(), 0);
    let (mut end, mut is_tangled) = (0, false);
    for (number, &(last, is_disturbed)) in reach.iter().enumerate() {
        end = end.max(last);
        is_tangled |= is_disturbed;
        if number == end {
            if std::mem::take(&mut is_tangled) {
                result.push(Three::from_fn(|version| chunks[start][version].start..chunks[end][version].end));
            } else {
                result.extend_from_slice(&chunks[start..=end]);
            }
            start = end + 1;
        }
    }
    result
}
