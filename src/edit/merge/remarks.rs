//! The comments in the RDF of a file, and which of them are the same in two versions.

use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::HashMap;

use super::anchors::{Anchor, Anchors};
use super::outcome::collapsed;
use crate::compare::merge::Images;
use crate::edit::comments::{self, Attachment, Position};
use crate::edit::file::File;
use crate::source::{ItemId, Kind};

/// A comment or a processing instruction.
pub(super) struct Remark<'a> {
    pub item: ItemId,
    pub text: &'a str,
    pub words: String,
    pub element: ItemId,
    pub anchor: Anchor,
    pub position: Position,
    /// Whether another stands next to it, as in a heading that is drawn with several.
    is_in_row: bool,
    is_unique: bool,
}

/// One version of the file.
pub(super) struct Remarks<'a> {
    pub file: &'a File<'a>,
    pub anchors: Anchors,
    /// In the order of the text.
    pub all: Vec<Remark<'a>>,
}

impl<'a> Remarks<'a> {
    pub fn new(file: &'a File<'a>, images: &Images) -> Self {
        let tree = &file.tree;
        let anchors = Anchors::new(file, images);
        let mut all = Vec::new();
        for parent in 0..tree.items.len() {
            for Attachment { comment: item, element, position } in
                comments::attachments(file, parent, tree.children(parent))
            {
                let text = file.text_of(item);
                let is_followed =
                    tree.next_sibling(item).is_some_and(|next| tree.items[next].kind == Kind::Comment);
                all.push(Remark {
                    item,
                    text,
                    words: collapsed(text),
                    element,
                    anchor: anchors.of(element),
                    position,
                    is_in_row: is_followed || tree.comment_before(item).is_some(),
                    is_unique: false,
                });
            }
        }
        all.sort_unstable_by_key(|remark| remark.item);
        let mut counts: HashMap<String, usize> = HashMap::default();
        for remark in &all {
            *counts.entry(remark.words.clone()).or_default() += 1;
        }
        for remark in &mut all {
            remark.is_unique = counts[&remark.words] == 1;
        }
        Self { file, anchors, all }
    }
}

/// Pairs the comments of two versions, step by step.
pub(super) struct Pairing<'a> {
    old: Vec<&'a Remark<'a>>,
    /// For each old one, its partner.
    pub partners: Vec<Option<&'a Remark<'a>>>,
    /// The new ones that have no partner.
    pub rest: Vec<&'a Remark<'a>>,
}

impl<'a> Pairing<'a> {
    /// What a side has made of the base's comments. One that has lost its words is known by its place.
    pub fn with_base(base: &'a Remarks<'a>, side: &'a Remarks<'a>) -> Self {
        let mut pairing = Self::of_equals(base.all.iter().collect(), side.all.iter().collect());
        pairing.pair_by(|remark| remark.is_unique.then_some(&remark.words));
        pairing.pair_by(|remark| Some((remark.anchor.exact, remark.position)));
        pairing.pair_by(|remark| Some((remark.anchor.loose, remark.position)));
        pairing
    }

    /// Pairs those that have the same words, and about the same place.
    pub fn of_equals(old: Vec<&'a Remark<'a>>, new: Vec<&'a Remark<'a>>) -> Self {
        let mut pairing = Self { partners: vec![None; old.len()], old, rest: new };
        pairing.pair_by(|remark| Some((remark.anchor.exact, &remark.words)));
        pairing.pair_by(|remark| Some((remark.anchor.loose, &remark.words)));
        pairing.pair_by(|remark| remark.is_in_row.then_some(&remark.words));
        pairing
    }

    fn pair_by<K: Eq + Hash>(&mut self, key: impl Fn(&'a Remark<'a>) -> Option<K>) {
        let mut waiting: HashMap<K, VecDeque<usize>> = HashMap::default();
        for (index, &old) in self.old.iter().enumerate().filter(|&(index, _)| self.partners[index].is_none())
        {
            if let Some(key) = key(old) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        self.rest.retain(|&new| {
            let old = key(new).and_then(|key| waiting.get_mut(&key)?.pop_front());
            if let Some(old) = old {
                self.partners[old] = Some(new);
            }
            old.is_none()
        });
    }
}
