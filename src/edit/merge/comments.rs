//! Brings their changes to comments into our text, which has the merged graph already.

use std::borrow::Cow;
use std::collections::{BTreeSet, VecDeque};
use std::hash::Hash;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::fingerprints::{Fingerprint, Fingerprints, Likeness};
use crate::compare::merge::{Conflict, ConflictKind, Images, Three, Version};
use crate::diagnostics::quoted;
use crate::edit::comments::{self, Attachment, Position};
use crate::edit::file::File;
use crate::edit::lines::{collapsed, merged_text};
use crate::edit::notation::Notation;
use crate::source::{Edit, ItemId, Kind, margin};

/// The edits that give a text which has no comments those of another text with its graph.
#[cfg(feature = "formats")]
pub(in crate::edit) fn carry(from: &File<'_>, to: &File<'_>) -> Vec<Edit> {
    let [theirs, ours] = [from, to].map(|file| Comments::new(file, &Images::default(), to.notation));
    CommentMerge::new(Three { base: &ours, ours: &ours, theirs: &theirs }).settle().0
}

/// The comments of three versions, paired. All edits are to our text.
pub(super) struct CommentMerge<'a> {
    versions: Three<&'a Comments<'a>>,
    /// For each comment of the base, what became of it on our side and on theirs.
    partners: Vec<(Option<&'a Comment<'a>>, Option<&'a Comment<'a>>)>,
    /// Their new comments that we have not added too.
    additions: Vec<&'a Comment<'a>>,
    places: Places<'a>,
}

/// What the merge has to do about a comment of the base.
enum Ruling<'a> {
    /// Our text is right as it is.
    AsOurs,
    /// They have left it as it was, and our text lacks it.
    OnlyTheirs(&'a Comment<'a>),
    Edited(Edit),
    Deleted(Edit),
    /// The edits give the conflict another side than ours.
    Disputed {
        base: Edit,
        theirs: Edit,
        why: &'static str,
    },
}

impl<'a> CommentMerge<'a> {
    pub fn new(versions: Three<&'a Comments<'a>>) -> Self {
        let [in_ours, in_theirs] =
            [versions.ours, versions.theirs].map(|side| Pairing::with_base(versions.base, side));
        let partners: Vec<_> = in_ours.partners.into_iter().zip(in_theirs.partners).collect();
        let mut new = Pairing::new(in_theirs.rest);
        new.pair_equals(in_ours.rest);
        let new_pairs = || new.partners.iter().copied().zip(new.old.iter().copied());
        let pairs = partners.iter().copied().chain(new_pairs().map(|(ours, theirs)| (ours, Some(theirs))));
        let twins = pairs.filter_map(|(ours, theirs)| Some((theirs?.item, ours?))).collect();
        let additions = new_pairs().filter(|(ours, _)| ours.is_none()).map(|(_, theirs)| theirs).collect();
        Self { versions, partners, additions, places: Places::new(versions, &twins) }
    }

    /// Their changes that nothing stands against, and the conflicts.
    pub fn settle(&self) -> (Vec<Edit>, Vec<Conflict>) {
        let (mut edits, mut conflicts) = (Vec::new(), Vec::new());
        for (comment, ruling) in self.versions.base.all.iter().zip(self.rulings()) {
            match ruling {
                Ruling::AsOurs | Ruling::OnlyTheirs(_) => {}
                Ruling::Edited(edit) | Ruling::Deleted(edit) => edits.push(edit),
                Ruling::Disputed { why, .. } => {
                    let message = format!("the comment {}: {why}", quoted(comments::words(&comment.text)));
                    conflicts.push(Conflict::new(ConflictKind::Text, message));
                }
            }
        }
        edits.extend(self.insertions());
        (edits, conflicts)
    }

    /// Our text has that version's side of the graph's conflicts, where `our_side` has ours. These edits give it
    /// that side of the conflicts about comments too, and the comments that come and go with that side's elements.
    pub fn follow(&self, version: Version, our_side: &File<'_>) -> Vec<Edit> {
        let our_side = Fingerprints::new(our_side, &Images::default());
        let is_back = |comment: &Comment<'_>| {
            self.versions.ours.fingerprints.likeness(comment.fingerprint)
                > our_side.likeness(comment.fingerprint)
        };
        let edits = self.rulings().filter_map(|ruling| match (ruling, version) {
            (Ruling::OnlyTheirs(theirs), _) if is_back(theirs) => {
                Some(self.places.insertion(theirs, &theirs.text))
            }
            (Ruling::Deleted(edit) | Ruling::Disputed { theirs: edit, .. }, Version::Theirs) => Some(edit),
            (Ruling::Disputed { base, .. }, Version::Base) => Some(base),
            _ => None,
        });
        edits.collect()
    }

    fn rulings(&self) -> impl Iterator<Item = Ruling<'a>> {
        let all = self.versions.base.all.iter().zip(&self.partners);
        all.map(|(base, &(ours, theirs))| self.ruling(base, ours, theirs))
    }

    fn ruling(
        &self,
        base: &Comment<'_>,
        ours: Option<&Comment<'_>>,
        theirs: Option<&'a Comment<'a>>,
    ) -> Ruling<'a> {
        let Self { versions, places, .. } = self;
        let is_unchanged = |comment: &Comment<'_>| comment.words == base.words && !base.is_disputed;
        match (ours, theirs) {
            (None, None) => Ruling::AsOurs,
            (Some(_), Some(theirs)) if is_unchanged(theirs) => Ruling::AsOurs,
            (Some(ours), Some(theirs)) => {
                let base = if base.is_disputed { "" } else { &base.text };
                let merged = merged_text(Three { base, ours: &ours.text, theirs: &theirs.text });
                let edit = |text: String| Edit::replace(ours.span.clone(), text);
                if merged.theirs != merged.ours {
                    let why = "both sides change it, and differently";
                    Ruling::Disputed { base: edit(merged.base), theirs: edit(merged.theirs), why }
                } else if merged.ours != ours.text {
                    Ruling::Edited(edit(merged.ours))
                } else {
                    Ruling::AsOurs
                }
            }
            (Some(ours), None) if places.outlives(ours, base) => Ruling::AsOurs,
            (Some(ours), None) if is_unchanged(ours) => Ruling::Deleted(places.deletion(ours)),
            (Some(ours), None) if is_title(versions.ours, ours) => Ruling::AsOurs,
            (Some(ours), None) => Ruling::Disputed {
                base: Edit::replace(ours.span.clone(), &*base.text),
                theirs: places.deletion(ours),
                why: "theirs deletes it, and ours changes it",
            },
            (None, Some(theirs)) if is_unchanged(theirs) => Ruling::OnlyTheirs(theirs),
            (None, Some(theirs)) if is_title(versions.theirs, theirs) => Ruling::AsOurs,
            (None, Some(theirs)) => Ruling::Disputed {
                base: places.insertion(theirs, &base.text),
                theirs: places.insertion(theirs, &theirs.text),
                why: "ours deletes it, and theirs changes it",
            },
        }
    }

    fn insertions(&self) -> impl Iterator<Item = Edit> {
        let Three { ours, theirs, .. } = self.versions;
        let is_wanted = move |comment: &&Comment<'_>| {
            !is_title(theirs, comment) || ours.fingerprints.find(comment.fingerprint).is_some()
        };
        let mut line_ends = HashSet::default();
        self.additions.iter().copied().filter(is_wanted).map(move |comment| {
            let mut edit = self.places.insertion(comment, &comment.text);
            // A line of Turtle can end in only one comment.
            let ends_line = comment.text.starts_with('#') && edit.text.ends_with(&*comment.text);
            if ends_line && !line_ends.insert(edit.range.start) && !edit.text.starts_with('\n') {
                edit.text.insert(0, '\n');
            }
            edit
        })
    }
}

/// Whether the comment only repeats its node's IRI, so that it is worth nothing without that node.
fn is_title(version: &Comments<'_>, comment: &Comment<'_>) -> bool {
    comments::title(version.file, comment.element) == Some(comment.item)
}

/// Finds where their comments go in our text.
struct Places<'a> {
    ours: &'a Comments<'a>,
    theirs: &'a Comments<'a>,
    /// For one of their comments, our version of the next in its row that we have too.
    followers: HashMap<ItemId, ItemId>,
    /// For each of their items, the first element of ours that they have at or after its place.
    next_elements: Vec<Option<ItemId>>,
}

impl<'a> Places<'a> {
    /// `twins` has our version of each of their comments.
    fn new(
        Three { ours, theirs, .. }: Three<&'a Comments<'a>>,
        twins: &HashMap<ItemId, &Comment<'_>>,
    ) -> Self {
        let mut followers = HashMap::default();
        for row in theirs.all.chunk_by(|a, b| (a.element, a.position) == (b.element, b.position)) {
            let mut follower = None;
            for comment in row.iter().rev() {
                followers.extend(follower.map(|follower| (comment.item, follower)));
                let twin = twins
                    .get(&comment.item)
                    .filter(|twin| twin.fingerprint.loose == comment.fingerprint.loose);
                follower =
                    twin.filter(|twin| twin.position == Position::Before).map(|twin| twin.item).or(follower);
            }
        }
        let tree = &theirs.file.tree;
        let mut next_elements = vec![None; tree.items.len()];
        for item in (0..tree.items.len()).rev() {
            let own = ours
                .fingerprints
                .find(theirs.fingerprints.of(item))
                .filter(|_| tree.items[item].kind.is_element());
            next_elements[item] = own.or_else(|| next_elements[tree.next_sibling(item)?]);
        }
        Self { ours, theirs, followers, next_elements }
    }

    /// Whether they deleted the comment with its element, and that element is still here, as in a conflict.
    fn outlives(&self, ours: &Comment<'_>, base: &Comment<'_>) -> bool {
        let theirs = &self.theirs.fingerprints;
        let is_missed =
            ours.fingerprint.loose == base.fingerprint.loose && theirs.find(base.fingerprint).is_none();
        // The property's other values are loosely the same, so a value has to be exactly ours and none of theirs.
        let is_our_value = self.ours.file.tree.items[ours.element].kind.is_property()
            && ours.fingerprint == ours.home.fingerprint
            && [ours, base].iter().all(|own| theirs.likeness(own.fingerprint) < Likeness::Exact);
        is_missed || is_our_value
    }

    /// It takes along the white space that parts it from its element.
    fn deletion(&self, comment: &Comment<'_>) -> Edit {
        let File { text, tree, .. } = self.ours.file;
        let Range { start, end } = comment.span;
        if !tree.items[tree.parent(comment.item)].kind.holds_elements() {
            return Edit::delete(start..end);
        }
        if comment.position != Position::Before && start > 0 {
            return Edit::delete(start - text.gap_before(start).len()..end);
        }
        let next = text.len() - text[end..].trim_start_matches([' ', '\t', '\n']).len();
        let is_turtle = comment.text.starts_with('#');
        let Some(own) = text.indentation(start).filter(|_| is_turtle) else {
            return Edit::delete(start..next);
        };
        // One that is left over from the end of a statement has nothing to do with the gap before the next.
        let element = tree.items[comment.element].span().start;
        let is_left_over = text.indentation(element).is_some_and(|outer| outer.len() < own.len());
        let gap = &text[end..next];
        let line_end = if is_left_over { gap.find('\n') } else { gap.rfind('\n') };
        Edit::delete(start - own.len()..line_end.map_or(next, |at| end + at + 1))
    }

    /// Puts `words` where they have this comment.
    fn insertion(&self, comment: &Comment<'_>, words: &str) -> Edit {
        let File { text, tree, notation, .. } = self.ours.file;
        let their_file = self.theirs.file;
        let gap = their_file.text.gap_before(comment.span.start);
        let (element, position) = self.place(comment);
        let item = &tree.items[element];
        let is_open = item.kind.holds_elements() && !item.is_empty_tag();
        let is_document = item.kind == Kind::Document;
        let at = match position {
            Position::After if !item.kind.is_block() => item.span().end,
            Position::First if is_open && !is_document => item.content().start,
            Position::Last if is_open => item.content().end - text.gap_before(item.content().end).len(),
            _ => {
                return self.insertion_before(
                    self.followers.get(&comment.item).copied().unwrap_or(element),
                    comment,
                    words,
                );
            }
        };
        // A comment whose element is not here must not join the line of another.
        let is_stray = position != comment.position && !gap.contains('\n');
        let gap = if is_stray { &format!("\n{}", margin(text, at)) } else { gap };
        notation.insert_comment(self.ours.file, at, [gap, words, ""])
    }

    /// It has our indentation, and is set off from what follows as it is in their text.
    fn insertion_before(&self, next: ItemId, comment: &Comment<'_>, words: &str) -> Edit {
        let text = &self.ours.file.text;
        let start = self.ours.file.tree.items[next].span().start;
        let rest = &self.theirs.file.text[comment.span.end..];
        let line_ends =
            rest.bytes().take_while(u8::is_ascii_whitespace).filter(|&byte| byte == b'\n').count();
        let gap = text
            .indentation(start)
            .map_or(" ".to_owned(), |indentation| "\n".repeat(line_ends.max(1)) + indentation);
        self.ours.file.notation.insert_comment(self.ours.file, start, ["", words, &gap])
    }

    /// If its element is not here, it goes before the next one that is, or else to the end of what held it.
    fn place(&self, comment: &Comment<'_>) -> (ItemId, Position) {
        if let Some(element) = self.ours.fingerprints.find(comment.fingerprint) {
            return (element, comment.position);
        }
        let tree = &self.theirs.file.tree;
        let mut item = comment.element;
        while !tree.items[item].kind.is_block() {
            let parent = self.ours.fingerprints.find(self.theirs.fingerprints.of(tree.parent(item)));
            if let Some(parent) = parent {
                return self.next_elements[item]
                    .map_or((parent, Position::Last), |next| (next, Position::Before));
            }
            item = tree.parent(item);
        }
        (0, Position::Last)
    }
}

/// A comment or a processing instruction.
struct Comment<'a> {
    item: ItemId,
    /// It is only a part of the item's, where an edit has joined several comments of Turtle.
    span: Range<usize>,
    /// In our notation.
    text: Cow<'a, str>,
    words: String,
    element: ItemId,
    fingerprint: Fingerprint,
    position: Position,
    home: Home,
    is_unique: bool,
    /// Whether it stands in a conflict of the base, so that neither side can be said to have left it as it was.
    is_disputed: bool,
}

/// Where its author put a comment. It is known by that, also when its element has gone.
#[derive(Clone, Copy)]
struct Home {
    fingerprint: Fingerprint,
    position: Position,
    /// Whether another stands next to it, as in a heading that is drawn with several.
    is_in_row: bool,
    ancestor: Ancestor,
}

/// Which comment of the base it is. Its place alone does not tell in a text that has lost other comments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ancestor {
    Unknown,
    None,
    Base(usize),
}

/// One version of the file.
pub(super) struct Comments<'a> {
    file: &'a File<'a>,
    fingerprints: Fingerprints,
    /// In the order of the text.
    all: Vec<Comment<'a>>,
}

impl<'a> Comments<'a> {
    pub fn new(file: &'a File<'a>, images: &Images, ours: &dyn Notation) -> Self {
        Self::divided(file, images, ours, &Divider::default())
    }

    /// Those of the three versions, each with its ancestor.
    pub fn of_versions(files: Three<&'a File<'a>>, images: &Three<Images>) -> Three<Self> {
        let mut versions =
            Three::from_fn(|version| Self::new(files[version], &images[version], files.ours.notation));
        for (index, comment) in versions.base.all.iter_mut().enumerate() {
            comment.home.ancestor = Ancestor::Base(index);
        }
        for side in [&mut versions.ours, &mut versions.theirs] {
            let partners = Pairing::with_base(&versions.base, side).partners.into_iter().enumerate();
            let ancestors: HashMap<usize, Ancestor> =
                partners.filter_map(|(index, own)| Some((own?.span.start, Ancestor::Base(index)))).collect();
            for comment in &mut side.all {
                comment.home.ancestor = ancestors.get(&comment.span.start).copied().unwrap_or(Ancestor::None);
            }
        }
        versions
    }

    /// Those of our text during the merge. Each has the home that it has in the first of the `sources` that has it.
    pub fn traced_to(sources: [&Comments<'_>; 2], file: &'a File<'a>) -> Self {
        let divider = Divider::new(sources.iter().flat_map(|source| &source.all));
        let mut comments = Self::divided(file, &Images::default(), file.notation, &divider);
        let mut pairing = Pairing::new(comments.all.iter().collect());
        for source in sources {
            pairing.pair_equals(source.all.iter().collect());
            pairing.pair_by(|comment| Some(&comment.words));
        }
        let homes: Vec<Option<Home>> = pairing.partners.iter().map(|&source| Some(source?.home)).collect();
        for (comment, home) in comments.all.iter_mut().zip(homes) {
            comment.home = home.unwrap_or(comment.home);
        }
        comments
    }

    fn divided(file: &'a File<'a>, images: &Images, ours: &dyn Notation, divider: &Divider<'_>) -> Self {
        let tree = &file.tree;
        let fingerprints = Fingerprints::new(file, images);
        let mut all = Vec::new();
        for parent in 0..tree.items.len() {
            for Attachment { comment: item, element, position } in
                comments::attachments(file, parent, tree.children(parent))
            {
                let is_followed =
                    tree.next_sibling(item).is_some_and(|next| tree.items[next].kind == Kind::Comment);
                let is_in_row = is_followed || tree.comment_before(item).is_some();
                let fingerprint = fingerprints.of(element);
                for span in divider.divide(&file.text, tree.items[item].span()) {
                    let text = ours.comment(&file.text[span.clone()]);
                    all.push(Comment {
                        item,
                        span,
                        words: collapsed(&text),
                        text,
                        element,
                        fingerprint,
                        position,
                        home: Home { fingerprint, position, is_in_row, ancestor: Ancestor::Unknown },
                        is_unique: false,
                        is_disputed: false,
                    });
                }
            }
        }
        all.sort_unstable_by_key(|comment| comment.span.start);
        let mut counts: HashMap<String, usize> = HashMap::default();
        for comment in &all {
            *counts.entry(comment.words.clone()).or_default() += 1;
        }
        for comment in &mut all {
            comment.is_unique = counts[&comment.words] == 1;
        }
        Self { file, fingerprints, all }
    }

    /// These are the comments of a base with the first side of its conflicts, and `other` has the second.
    pub fn dispute(&mut self, other: &Comments<'_>) {
        let agreed: HashSet<&str> = other.all.iter().map(|comment| comment.words.as_str()).collect();
        for comment in &mut self.all {
            comment.is_disputed = !agreed.contains(comment.words.as_str());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }
}

/// In Turtle, lines of comment that follow each other are one comment. So two become one when what stood
/// between them goes. This parts them again.
#[derive(Default)]
struct Divider<'a> {
    known: HashSet<&'a str>,
    /// For a first line, how many lines the known comments have that begin with it.
    lengths: HashMap<&'a str, BTreeSet<usize>>,
}

impl<'a> Divider<'a> {
    fn new(comments: impl Iterator<Item = &'a Comment<'a>>) -> Self {
        let mut divider = Self::default();
        for Comment { text, words, .. } in comments.filter(|comment| comment.text.starts_with('#')) {
            let first = text.split('\n').next().unwrap_or("").trim();
            divider.lengths.entry(first).or_default().insert(text.split('\n').count());
            divider.known.insert(words);
        }
        divider
    }

    /// Takes known comments off the front, each as long as it can be. What is left stays one.
    fn divide(&self, text: &str, whole: Range<usize>) -> Vec<Range<usize>> {
        let mut lines = Vec::new();
        let mut start = whole.start;
        for line in text[whole.clone()].split('\n') {
            lines.push(start + line.len() - line.trim_start().len()..start + line.len());
            start += line.len() + 1;
        }
        let (mut spans, mut rest) = (Vec::new(), lines.as_slice());
        while let Some(first) = rest.first() {
            let span = |count: usize| first.start..rest[count - 1].end;
            let counts = self.lengths.get(text[first.clone()].trim()).into_iter();
            let mut counts = counts.flat_map(|counts| counts.range(..=rest.len()).rev().copied());
            let is_known = |&count: &usize| self.known.contains(collapsed(&text[span(count)]).as_str());
            let count = counts.find(is_known).unwrap_or(rest.len());
            spans.push(span(count));
            rest = &rest[count..];
        }
        spans
    }
}

/// Pairs the comments of two versions, step by step.
struct Pairing<'a> {
    pub old: Vec<&'a Comment<'a>>,
    /// For each old one, its partner.
    pub partners: Vec<Option<&'a Comment<'a>>>,
    /// The new ones that have no partner.
    pub rest: Vec<&'a Comment<'a>>,
}

impl<'a> Pairing<'a> {
    pub fn new(old: Vec<&'a Comment<'a>>) -> Self {
        Self { partners: vec![None; old.len()], old, rest: Vec::new() }
    }

    /// What a side has made of the base's comments. One that has lost its words is known by its place.
    pub fn with_base(base: &'a Comments<'a>, side: &'a Comments<'a>) -> Self {
        let mut pairing = Self::new(base.all.iter().collect());
        pairing.pair_equals(side.all.iter().collect());
        pairing.pair_by(|comment| comment.is_unique.then_some(&comment.words));
        pairing
            .pair_by(|comment| Some(comment.home.ancestor).filter(|&ancestor| ancestor != Ancestor::Unknown));
        let place =
            |home: &Home, hash: u64| (home.ancestor != Ancestor::None).then_some((hash, home.position));
        pairing.pair_by(|Comment { home, .. }| place(home, home.fingerprint.exact));
        // A value that both versions have has not become another one, so neither has its comment.
        let stays = |home: &Home| {
            [base, side]
                .iter()
                .all(|version| version.fingerprints.likeness(home.fingerprint) == Likeness::Exact)
        };
        pairing.pair_by(|Comment { home, .. }| place(home, home.fingerprint.loose).filter(|_| !stays(home)));
        pairing
    }

    /// Gives each old one that is still alone a new one with the same words, and about the same place.
    pub fn pair_equals(&mut self, new: Vec<&'a Comment<'a>>) {
        self.rest = new;
        self.pair_by(|Comment { home, words, .. }| Some((home.fingerprint.exact, home.position, words)));
        self.pair_by(|Comment { home, words, .. }| Some((home.fingerprint.exact, words)));
        self.pair_by(|Comment { home, words, .. }| Some((home.fingerprint.loose, home.position, words)));
        self.pair_by(|Comment { home, words, .. }| Some((home.fingerprint.loose, words)));
        self.pair_by(|comment| comment.home.is_in_row.then_some(&comment.words));
    }

    fn pair_by<K: Eq + Hash>(&mut self, key: impl Fn(&'a Comment<'a>) -> Option<K>) {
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
