//! The notation of `grammar/rdfa/*.tables`.

/// A word of a table that the program gives a meaning: a condition or a source.
pub(super) trait Word: Copy + 'static {
    const ALL: &[(&str, Self)];

    fn bit(self) -> u32;

    fn parse(word: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| *known == word).map(|&(_, meaning)| meaning)
    }
}

macro_rules! words {
    ($name:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        enum $name {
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

/// The facts that have to hold, and those that must not, as sets of bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Conditions {
    required: u32,
    excluded: u32,
}

impl Conditions {
    #[inline]
    pub fn hold(self, facts: u32) -> bool {
        facts & (self.required | self.excluded) == self.required
    }

    pub fn and(self, other: Self) -> Self {
        Self { required: self.required | other.required, excluded: self.excluded | other.excluded }
    }
}

/// A row's name, and the step or paragraph of the specification that it comes from.
pub(super) type Citation = (&'static str, &'static str);

#[derive(Clone, Copy, Debug)]
pub(super) struct Row<Source> {
    pub citation: Citation,
    pub conditions: Conditions,
    pub source: Source,
}

/// The rows of the table under `[title]`. A row with an unknown word is left out; a test sees to it
/// that every row of the files takes effect.
pub(super) fn rows<Fact: Word, Source: Word>(text: &'static str, title: &str) -> Vec<Row<Source>> {
    let row = |line: &'static str| {
        let [name, step, conditions, source] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
            return None;
        };
        let conditions = conditions.split_whitespace().try_fold(Conditions::default(), |all, word| {
            let bit = Fact::parse(word.trim_start_matches('!'))?.bit();
            let (required, excluded) = if word.starts_with('!') { (0, bit) } else { (bit, 0) };
            Some(all.and(Conditions { required, excluded }))
        })?;
        Some(Row { citation: (name, step), conditions, source: Source::parse(source)? })
    };
    let lines = text.lines().skip_while(|line| line.trim_matches(['[', ']']) != title).skip(1);
    lines.take_while(|line| !line.starts_with('[')).filter_map(row).collect()
}
