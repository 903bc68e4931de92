//! The three versions of a merge, and the stretches in which three sequences differ.

use std::fmt;
use std::hash::Hash;
use std::ops::{Index, IndexMut, Range};

use crate::compare::sequences::{self, Hunk};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Version {
    Base,
    Ours,
    Theirs,
}

impl Version {
    pub const ALL: [Self; 3] = [Self::Base, Self::Ours, Self::Theirs];
    /// The two that descend from the base.
    pub const SIDES: [Self; 2] = [Self::Ours, Self::Theirs];

    /// The other side.
    pub fn other(self) -> Self {
        match self {
            Self::Base => Self::Base,
            Self::Ours => Self::Theirs,
            Self::Theirs => Self::Ours,
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Base => "the base",
            Self::Ours => "ours",
            Self::Theirs => "theirs",
        })
    }
}

/// One value for each version.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Three<T> {
    pub base: T,
    pub ours: T,
    pub theirs: T,
}

impl<T> Three<T> {
    pub fn from_fn(mut value: impl FnMut(Version) -> T) -> Self {
        Self { base: value(Version::Base), ours: value(Version::Ours), theirs: value(Version::Theirs) }
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Three<U> {
        Three { base: convert(self.base), ours: convert(self.ours), theirs: convert(self.theirs) }
    }

    pub fn as_ref(&self) -> Three<&T> {
        Three::from_fn(|version| &self[version])
    }

    pub fn into_array(self) -> [T; 3] {
        [self.base, self.ours, self.theirs]
    }
}

impl<T> Three<Option<T>> {
    /// The values, if each version has one.
    pub fn all(self) -> Option<Three<T>> {
        Some(Three { base: self.base?, ours: self.ours?, theirs: self.theirs? })
    }
}

impl<T: PartialEq> Three<T> {
    /// The side to take, unless both have changed the value, and differently.
    pub fn winner(&self) -> Option<Version> {
        if self.theirs == self.base || self.theirs == self.ours {
            Some(Version::Ours)
        } else {
            (self.ours == self.base).then_some(Version::Theirs)
        }
    }
}

impl<T> Index<Version> for Three<T> {
    type Output = T;

    fn index(&self, version: Version) -> &T {
        match version {
            Version::Base => &self.base,
            Version::Ours => &self.ours,
            Version::Theirs => &self.theirs,
        }
    }
}

impl<T> IndexMut<Version> for Three<T> {
    fn index_mut(&mut self, version: Version) -> &mut T {
        match version {
            Version::Base => &mut self.base,
            Version::Ours => &mut self.ours,
            Version::Theirs => &mut self.theirs,
        }
    }
}

/// A stretch of the base's sequence, and what each side has there.
pub(crate) type Chunk = Three<Range<usize>>;

/// What becomes of two changes that touch, and do not overlap.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Touching {
    /// They are one chunk, as in git: neighbouring lines may be one sentence.
    Joins,
    /// They are two, unless both are insertions, which have no order.
    StaysApart,
}

impl<T: Hash + Eq> Three<&[T]> {
    /// Cuts the sequences into chunks, so that each change lies within one.
    pub fn chunks(self, touching: Touching) -> Vec<Chunk> {
        let of_side =
            |side| sequences::hunks(self.base, self[side]).into_iter().map(move |hunk| (side, hunk));
        let mut hunks: Vec<(Version, Hunk)> = Version::SIDES.into_iter().flat_map(of_side).collect();
        hunks.sort_by_key(|(_, hunk)| (hunk.old.start, hunk.old.end));

        let mut chunks = Vec::new();
        let mut done = Three::<usize>::default();
        let mut hunks = hunks.into_iter().peekable();
        while let Some(start) = hunks.peek().map(|(_, hunk)| hunk.old.start) {
            let starts = done.map(|at| at + (start - done.base));
            chunks.push(Three::from_fn(|version| done[version]..starts[version]));
            done = starts;
            let mut is_first = true;
            // For each side, where its latest hunk ends in the base. `done` has where it ends in the side.
            let mut passed = Three::from_fn(|_| start);
            while let Some((side, hunk)) = hunks.next_if(|(_, Hunk { old, .. })| {
                let are_insertions = old.is_empty() && done.base == start;
                let joins = old.start == done.base && (touching == Touching::Joins || are_insertions);
                is_first || old.start < done.base || joins
            }) {
                is_first = false;
                passed[side] = hunk.old.end;
                done[side] = hunk.new.end;
                done.base = done.base.max(hunk.old.end);
            }
            for side in Version::SIDES {
                done[side] += done.base - passed[side];
            }
            chunks.push(Three::from_fn(|version| starts[version]..done[version]));
        }
        chunks.push(Three::from_fn(|version| done[version]..self[version].len()));
        chunks
    }

    /// The items of a chunk.
    pub fn part(self, chunk: &Chunk) -> Self {
        Three::from_fn(|version| &self[version][chunk[version].clone()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is an item.
    fn merged(touching: Touching, base: &str, ours: &str, theirs: &str) -> String {
        let items = Three { base, ours, theirs }.map(str::as_bytes);
        let shown = |chunk: &Chunk| {
            let part = items.part(chunk).map(String::from_utf8_lossy);
            part.winner().map_or(format!("[{}|{}]", part.ours, part.theirs), |side| part[side].to_string())
        };
        items.chunks(touching).iter().map(shown).collect()
    }

    #[test]
    fn changes_apart_are_merged_and_those_that_overlap_are_rivals() {
        for touching in [Touching::Joins, Touching::StaysApart] {
            assert_eq!(merged(touching, "abcde", "Xabde", "abcdYZ"), "XabdYZ");
            assert_eq!(merged(touching, "abc", "aXc", "aXcY"), "aXcY");
            assert_eq!(merged(touching, "ab", "aXb", "aYb"), "a[X|Y]b");
            assert_eq!(merged(touching, "abcdefg", "aXcYeZg", "ag"), "a[XcYeZ|]g");
            assert_eq!(merged(touching, "", "X", ""), "X");
        }
    }

    #[test]
    fn changes_that_touch_are_rivals_only_as_lines() {
        assert_eq!(merged(Touching::Joins, "abcd", "aXcd", "abYd"), "a[Xc|bY]d");
        assert_eq!(merged(Touching::StaysApart, "abcd", "aXcd", "abYd"), "aXYd");
        assert_eq!(merged(Touching::StaysApart, "abc", "aXc", "aYbZc"), "aYXZc");
    }
}
