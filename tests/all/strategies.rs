//! What property tests share: the function that runs one, and strategies for graphs and options.
//! The strategy for documents is [`crate::grammar::documents`].

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestCaseResult, TestError, TestRunner};
use rdf_unparse::oxrdf::Triple;

use crate::graphs::{self, Options};

/// Runs a test on `cases` values, and shrinks the first one on which it panics or returns an error.
///
/// The test may skip a value with `prop_assume!`, and then gets another. If it skips more than one
/// for every four that it checks, it fails, because it no longer tests what it seems to.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    if let Err(error) = try_for_all(cases, strategy, test) {
        panic!("{error}");
    }
}

fn try_for_all<S: Strategy>(
    cases: u32,
    strategy: S,
    test: impl Fn(S::Value) -> TestCaseResult,
) -> Result<(), TestError<S::Value>> {
    TestRunner::new(Config { cases, max_global_rejects: cases / 4, ..config() }).run(&strategy, test)
}

/// The values themselves, for a test that needs them all at once.
#[cfg(feature = "rdf-12")]
pub fn samples<S: Strategy>(count: u32, strategy: S) -> Vec<S::Value> {
    use proptest::strategy::ValueTree;

    let mut runner = TestRunner::new(config());
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Every run tries the same values, unless `PROPTEST_RNG_SEED` asks for others. So a failure comes
/// back by itself, and needs no regression file.
fn config() -> Config {
    let from_environment = Config::default();
    let rng_seed = match from_environment.rng_seed {
        RngSeed::Random => RngSeed::Fixed(1),
        chosen => chosen,
    };
    Config {
        rng_seed,
        // The default, ChaCha, is slow in a debug build.
        rng_algorithm: RngAlgorithm::XorShift,
        failure_persistence: None,
        max_shrink_iters: from_environment.max_shrink_iters.min(4000),
        ..from_environment
    }
}

/// The answers for a generator that asks for one number after another. They shrink towards 0.
#[derive(Clone, Default)]
pub struct Choices(Vec<u16>);

impl Choices {
    /// A number below `count`, or 0 once the choices are used up.
    pub fn pick(&mut self, count: usize) -> usize {
        // Unlike a remainder, a share of the range gets smaller when the choice shrinks.
        let choice = usize::from(self.0.pop().unwrap_or(0));
        choice * count / (usize::from(u16::MAX) + 1)
    }
}

impl fmt::Debug for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

pub fn choices(count: usize) -> impl Strategy<Value = Choices> {
    vec(any::<u16>(), count).prop_map(Choices)
}

/// Triples that a failure shows as N-Triples.
#[derive(Clone)]
pub struct Graph(pub Vec<Triple>);

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", graphs::as_ntriples(&self.0))
    }
}

/// A small graph in which abbreviations collide. It shrinks by losing whole groups of triples.
pub fn graphs() -> impl Strategy<Value = Graph> {
    let groups = vec(choices(24), 0..=graphs::MOST_GROUPS);
    (prop::bool::weighted(0.25), groups).prop_map(|(wants_rdf12, groups)| {
        let mut builder = graphs::Builder::new(wants_rdf12);
        for mut group in groups {
            builder.add_group(&mut |count| group.pick(count));
        }
        Graph(builder.triples)
    })
}

/// An unparser with any built-in profile, changed in a few places.
pub fn options() -> impl Strategy<Value = Options> {
    choices(20).prop_map(|mut choices| graphs::options(&mut |count| choices.pick(count)))
}

#[test]
fn a_property_that_skips_many_cases_fails() {
    let skip_below = |limit: u32| {
        try_for_all(200, 0..100_u32, move |number| {
            prop_assume!(number >= limit);
            Ok(())
        })
    };
    assert!(skip_below(5).is_ok());
    assert!(matches!(skip_below(50), Err(TestError::Abort(_))));
}

#[test]
fn a_failing_graph_shrinks() {
    let result = try_for_all(200, graphs(), |Graph(triples)| {
        prop_assert!(!triples.iter().any(|triple| triple.object.is_literal()));
        Ok(())
    });
    let Err(TestError::Fail(_, Graph(smallest))) = result else { panic!("{result:?}") };
    assert!(smallest.len() <= 4, "{smallest:?}");
}
