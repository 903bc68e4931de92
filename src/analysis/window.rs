//! What one window of a stream has to know of those before it.

use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    /// How many came before it.
    pub number: u64,
    /// `None` for the first window, which chooses it.
    pub head: Option<Head>,
    pub spent_ids: SpentIds,
}

/// What the output has declared by the end of the start tag of `rdf:RDF`.
#[derive(Clone, Debug)]
pub(crate) struct Head {
    /// Empty if the output depends on none.
    pub base: String,
    /// Prefixes with their namespaces. The empty prefix is the default.
    pub prefixes: Vec<(String, String)>,
    /// The name and the text of each entity.
    pub entities: Vec<(String, String)>,
    pub rdf12: Rdf12Use,
}

/// The parts of RDF 1.2 that an element has to announce, for itself and all inside it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rdf12Use {
    pub triple_terms: bool,
    pub directions: bool,
}

impl Rdf12Use {
    /// The least `rdf:version` that has them.
    pub fn version(self) -> Option<&'static str> {
        if self.triple_terms { Some("1.2") } else { self.directions.then_some("1.2-basic") }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            triple_terms: self.triple_terms || other.triple_terms,
            directions: self.directions || other.directions,
        }
    }
}

/// The values of `rdf:ID` so far, as a Bloom filter of 4 MB. It never misses one. The fuller it is, the
/// more often it takes a new one for spent, and that only costs the abbreviation.
#[derive(Clone, Debug, Default)]
pub(crate) struct SpentIds {
    /// Empty until the first ID.
    words: Vec<u64>,
}

impl SpentIds {
    const WORDS: usize = 1 << 19;

    pub fn insert(&mut self, id: &str) {
        if self.words.is_empty() {
            self.words = vec![0; Self::WORDS];
        }
        let (index, bits) = Self::place(id);
        self.words[index] |= bits;
    }

    pub fn may_contain(&self, id: &str) -> bool {
        let (index, bits) = Self::place(id);
        self.words.get(index).is_some_and(|word| word & bits == bits)
    }

    /// An ID's bits are all in one word, so a look-up misses the cache only once.
    fn place(id: &str) -> (usize, u64) {
        let hash = xxh3_64(id.as_bytes());
        let bits = hash.to_le_bytes()[..5].iter().fold(0, |bits, byte| bits | 1 << (byte % 64));
        ((hash >> 40) as usize % Self::WORDS, bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_spent_id_is_missed_and_few_others_are_taken_for_one() {
        let mut spent = SpentIds::default();
        assert!(!spent.may_contain("r0"));
        let ids = || (0..200_000).map(|number| format!("r{number}"));
        for id in ids() {
            spent.insert(&id);
        }
        assert!(ids().all(|id| spent.may_contain(&id)));
        assert!(ids().filter(|id| spent.may_contain(&format!("{id}x"))).count() < 20);
    }
}
