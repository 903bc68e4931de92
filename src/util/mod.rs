//! Tools that know nothing of RDF or XML.

pub(crate) mod bytes;
mod groups;
mod hash;
pub(crate) mod permutation;
mod span;
mod sparse;
#[cfg(feature = "turtle")]
pub(crate) mod task;
pub(crate) mod threads;

pub(crate) use groups::Groups;
pub(crate) use hash::mix;
pub(crate) use span::Span;
pub(crate) use sparse::Sparse;

/// A map that keeps the order of arrival, with the same fast hasher as our other maps.
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;

/// A set that keeps the order of arrival.
pub(crate) type IndexSet<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;

/// A count with its noun, such as "1 triple" or "2 triples".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// For a property test that tries the same cases on every run, and so needs no regression file.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngAlgorithm, RngSeed};

    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        // The default, ChaCha, is slow in a debug build.
        rng_algorithm: RngAlgorithm::XorShift,
        failure_persistence: None,
        ..Config::default()
    }
}
