//! Gives a renamed IRI one name in all three versions, so that the other side's changes go along with it.

use foldhash::{HashMap, HashSet};

use super::versions::{Three, Version};
use crate::compare::renames::Rename;
use crate::compare::sides::Both;
use crate::model::iri;

/// For some IRIs, the ones that take their place.
pub(crate) type Images = HashMap<String, String>;

/// One side's renaming of an IRI or a namespace, which the merge follows.
pub(super) struct Followed {
    pub side: Version,
    pub is_namespace: bool,
    pub names: Both<String>,
    /// What the IRIs that it concerns are called in the merge.
    pub iris: Vec<String>,
}

#[derive(Default)]
pub(super) struct Names {
    /// What each version's IRIs are called in the merge.
    pub working: Three<Images>,
    /// An IRI that the sides rename differently keeps its old name in the merge. These are its new ones.
    pub settled: Three<Images>,
    /// Those IRIs, or their namespaces, by their three names.
    pub disputes: Vec<Three<String>>,
    pub followed: Vec<Followed>,
}

/// What one side would call an IRI of another version, and by which of its renamings.
struct Proposal {
    name: String,
    rename: usize,
}

/// The certain renamings of one side.
struct Renamer<'a> {
    renames: &'a [Rename],
    iris: &'a HashSet<&'a str>,
    images: HashMap<&'a str, (&'a str, usize)>,
    /// For the stem of each IRI that has moved with its namespace, that move.
    moves: HashMap<&'a str, usize>,
}

impl<'a> Renamer<'a> {
    fn new(renames: &'a [Rename], iris: &'a HashSet<&'a str>) -> Self {
        let (mut images, mut moves) = (HashMap::default(), HashMap::default());
        for (number, rename) in renames.iter().enumerate() {
            for (old, new) in rename.pairs() {
                images.insert(old, (new, number));
                if rename.namespace.is_some() {
                    moves.entry(iri::stem(old)).or_insert(number);
                }
            }
        }
        Self { renames, iris, images, moves }
    }

    /// A namespace also takes along the names that this side does not know.
    fn proposal(&self, iri: &str) -> Option<Proposal> {
        if let Some(&(name, rename)) = self.images.get(iri) {
            return Some(Proposal { name: name.to_owned(), rename });
        }
        let rename = *self.moves.get(iri::stem(iri)).filter(|_| !self.iris.contains(iri))?;
        let namespace = self.renames[rename].namespace.as_ref()?;
        let has_moved = namespace.new.starts_with(&namespace.old) && iri.starts_with(&namespace.new);
        let name = iri.strip_prefix(&namespace.old).filter(|_| !has_moved)?;
        Some(Proposal { name: [&namespace.new, name].concat(), rename })
    }

    fn namespace(&self, proposal: &Proposal) -> Option<&'a Both<String>> {
        self.renames[proposal.rename].namespace.as_ref()
    }
}

impl Names {
    /// `iris` are all that each version has. The base has no renamings.
    pub fn new(renames: Three<&[Rename]>, iris: Three<&HashSet<&str>>) -> Self {
        let mut naming = Naming {
            renamers: Three::from_fn(|version| Renamer::new(renames[version], iris[version])),
            iris,
            names: Self::default(),
            taken: Three::default(),
            followed: renames.map(|renames| vec![Vec::new(); renames.len()]),
            rival_moves: Three::default(),
        };
        if renames.ours.is_empty() && renames.theirs.is_empty() {
            return naming.names;
        }
        let sorted = |version: Version| {
            let mut own: Vec<&str> = iris[version]
                .iter()
                .copied()
                .filter(|iri| version == Version::Base || !iris.base.contains(iri))
                .collect();
            own.sort_unstable();
            own
        };
        // The rival moves have to be known before any other name is given.
        let is_moved = |iri: &&str, side: Version| {
            let renamer = &naming.renamers[side];
            renamer.proposal(iri).is_some_and(|proposal| renamer.namespace(&proposal).is_some())
        };
        let (moved, others): (Vec<&str>, Vec<&str>) = sorted(Version::Base)
            .into_iter()
            .partition(|iri| Version::SIDES.into_iter().all(|side| is_moved(iri, side)));
        for iri in moved.into_iter().chain(others) {
            naming.name_old_iri(iri);
        }
        for side in Version::SIDES {
            for iri in sorted(side) {
                naming.name_new_iri(side, iri);
            }
        }
        naming.finish(renames)
    }
}

struct Naming<'a> {
    renamers: Three<Renamer<'a>>,
    iris: Three<&'a HashSet<&'a str>>,
    names: Names,
    /// For each version, the names that its IRIs have been given.
    taken: Three<HashSet<String>>,
    /// For each renaming, the IRIs that have followed it.
    followed: Three<Vec<Vec<String>>>,
    /// The namespaces that the sides move to different places, by the stems that a side's names have there.
    rival_moves: Three<HashMap<String, Three<String>>>,
}

impl Naming<'_> {
    fn name_old_iri(&mut self, iri: &str) {
        let proposals = self.renamers.as_ref().map(|renamer| renamer.proposal(iri));
        let is_move = |side: Version| {
            proposals[side].as_ref().is_some_and(|own| self.renamers[side].namespace(own).is_some())
        };
        let mut present = Three::from_fn(|version| proposals[version].as_ref().map_or(iri, |own| &own.name));
        // To move a namespace says nothing about one of its names, so that gives way to a renaming of it.
        let by_kind = Version::SIDES.into_iter().find(|&side| is_move(side.other()) && !is_move(side));
        let Some(side) = present.winner().or(by_kind) else {
            return self.dispute(present, &proposals);
        };
        let Some(proposal) = &proposals[side] else { return };
        let moved = self.renamers[side.other()].proposal(&proposal.name).filter(|_| is_move(side.other()));
        let undecided = self.undecided_name(side, &proposal.name);
        let name = undecided.as_ref().or(moved.as_ref().map(|moved| &moved.name)).unwrap_or(&proposal.name);
        // The other side may have renamed it too, and changed too much for that to be certain.
        if !self.iris[side.other()].contains(present[side.other()]) {
            present[side.other()] = name;
        }
        if self.give(name, present.map(Some)) && present.ours != present.theirs {
            self.followed[side][proposal.rename].push(name.clone());
        }
    }

    /// An IRI that one side has added, in a namespace that the other has moved.
    fn name_new_iri(&mut self, side: Version, iri: &str) {
        if self.names.working[side].contains_key(iri) {
            return;
        }
        if let Some(name) = self.undecided_name(side, iri) {
            self.give(&name, Three::from_fn(|own| (own == side).then_some(iri)));
            return;
        }
        let Some(Proposal { name, rename }) = self.renamers[side.other()].proposal(iri) else { return };
        if !self.iris.base.contains(name.as_str())
            && self.give(&name, Three::from_fn(|own| (own == side).then_some(iri)))
        {
            self.followed[side.other()][rename].push(name);
        }
    }

    /// A side's new name in a namespace that the sides move to different places. It has the old namespace in the
    /// merge, and so goes along with whichever move is chosen.
    fn undecided_name(&mut self, side: Version, iri: &str) -> Option<String> {
        let namespaces = self.rival_moves[side].get(iri::stem(iri))?;
        let local = iri.strip_prefix(namespaces[side].as_str())?;
        let names = namespaces.as_ref().map(|namespace| [namespace, local].concat());
        let is_in_use =
            Version::ALL.into_iter().any(|version| self.iris[version].contains(names.base.as_str()))
                || self.iris[side].contains(names[side.other()].as_str())
                || self.iris[side.other()].contains(iri);
        for side in Version::SIDES.into_iter().filter(|_| !is_in_use) {
            self.names.settled[side].insert(names.base.clone(), names[side].clone());
        }
        (!is_in_use).then_some(names.base)
    }

    fn dispute(&mut self, present: Three<&str>, proposals: &Three<Option<Proposal>>) {
        let is_in_use = |side: Version| self.iris[side].contains(present[side.other()]);
        if Version::SIDES.into_iter().any(is_in_use) || !self.give(present.base, present.map(Some)) {
            return;
        }
        for side in Version::SIDES {
            self.names.settled[side].insert(present.base.to_owned(), present[side].to_owned());
        }
        let [ours, theirs] =
            Version::SIDES.map(|side| self.renamers[side].namespace(proposals[side].as_ref()?));
        let told = match ours.zip(theirs).filter(|(ours, theirs)| ours.old == theirs.old) {
            Some((ours, theirs)) => {
                let namespaces =
                    Three { base: &ours.old, ours: &ours.new, theirs: &theirs.new }.map(String::clone);
                for side in Version::SIDES {
                    self.rival_moves[side]
                        .entry(iri::stem(present[side]).to_owned())
                        .or_insert_with(|| namespaces.clone());
                }
                namespaces
            }
            None => present.map(str::to_owned),
        };
        if self.names.disputes.last() != Some(&told) {
            self.names.disputes.push(told);
        }
    }

    /// Gives the name to an IRI of each version, unless that would make one node of two. Returns whether it did.
    fn give(&mut self, name: &str, present: Three<Option<&str>>) -> bool {
        let changing = || {
            Version::ALL
                .into_iter()
                .filter_map(|version| Some((version, present[version].filter(|&own| own != name)?)))
        };
        if changing()
            .any(|(version, _)| self.iris[version].contains(name) || self.taken[version].contains(name))
        {
            return false;
        }
        for (version, own) in changing() {
            self.names.working[version].insert(own.to_owned(), name.to_owned());
            self.taken[version].insert(name.to_owned());
        }
        true
    }

    fn finish(mut self, renames: Three<&[Rename]>) -> Names {
        for side in Version::SIDES {
            for (rename, iris) in renames[side].iter().zip(std::mem::take(&mut self.followed[side])) {
                if let Some(names) =
                    rename.namespace.as_ref().or(rename.iris.first()).filter(|_| !iris.is_empty())
                {
                    let is_namespace = rename.namespace.is_some();
                    self.names.followed.push(Followed { side, is_namespace, names: names.clone(), iris });
                }
            }
        }
        self.names
    }
}
