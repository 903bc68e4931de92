//! The notation of `grammar/rdfa/*.tables`.

/// A word of a table that the program gives a meaning: a condition or a source.
pub(super) trait Word: Copy + 'static {
    /// Each word as the tables spell it, with its meaning.
    const ALL: &[(&str, Self)];

    fn bit(self) -> u32;

    fn parse(word: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| *known == word).map(|&(_, meaning)| meaning)
    }
}

/// Defines an enum that is a [`Word`], from its variants and their spellings.
macro_rules! words {
    ($name:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum $name {
            $($variant),*
        }

        impl $crate::rdfa::table::Word for $name {
            const ALL: &[(&str, Self)] = &[$(($word, Self::$variant)),*];

            fn bit(self) -> u32 {
                1 << self as u32
            }
        }
    };
}
pub(super) use words;

/// A set of the words that conditions are made of.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facts(u32);

impl Facts {
    pub fn insert(&mut self, fact: impl Word) {
        self.0 |= fact.bit();
    }

    /// Inserts the fact if it holds.
    pub fn note(&mut self, fact: impl Word, holds: bool) {
        if holds {
            self.insert(fact);
        }
    }

    pub fn contains(self, fact: impl Word) -> bool {
        self.0 & fact.bit() != 0
    }

    fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The facts that have to hold, and those that must not.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Conditions {
    pub required: Facts,
    pub excluded: Facts,
}

impl Conditions {
    fn parse<Fact: Word>(text: &str) -> Option<Self> {
        let mut conditions = Self::default();
        for word in text.split_whitespace() {
            match word.strip_prefix('!') {
                Some(word) => conditions.excluded.insert(Fact::parse(word)?),
                None => conditions.required.insert(Fact::parse(word)?),
            }
        }
        Some(conditions)
    }

    #[inline]
    pub fn hold(self, facts: Facts) -> bool {
        let has_all_required = facts.0 & self.required.0 == self.required.0;
        let has_any_excluded = facts.0 & self.excluded.0 != 0;
        has_all_required && !has_any_excluded
    }

    pub fn and(self, other: Self) -> Self {
        Self { required: self.required.union(other.required), excluded: self.excluded.union(other.excluded) }
    }
}

/// A rule's name, and the step or paragraph of the specification that it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Citation {
    pub name: &'static str,
    pub step: &'static str,
}

impl Citation {
    pub const fn new(name: &'static str, step: &'static str) -> Self {
        Self { name, step }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row<Source> {
    pub citation: Citation,
    pub conditions: Conditions,
    pub source: Source,
}

impl<Source: Word> Row<Source> {
    fn parse<Fact: Word>(line: &'static str) -> Option<Self> {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        let [name, step, conditions, source] = cells[..] else { return None };
        Some(Self {
            citation: Citation { name, step },
            conditions: Conditions::parse::<Fact>(conditions)?,
            source: Source::parse(source)?,
        })
    }
}

/// The rows of the table under `[title]`. A row with an unknown word is left out; a test sees to it
/// that every row of the files takes effect.
pub(super) fn rows<Fact: Word, Source: Word>(text: &'static str, title: &str) -> Vec<Row<Source>> {
    let heading = format!("[{title}]");
    let below_heading = text.lines().skip_while(|line| *line != heading).skip(1);
    let table = below_heading.take_while(|line| !line.starts_with('['));
    table.filter_map(Row::parse::<Fact>).collect()
}
