//! The fixtures in `snapshots/`, each with its snapshot beside it. Its folder says what is done with
//! a fixture, and `snapshots/README.md` describes the folders.

mod fixture;
#[cfg(feature = "merge")]
mod merges;
mod problems;
mod reports;
mod round_trip;

use std::collections::BTreeSet;
use std::panic::catch_unwind;
use std::path::PathBuf;

use crate::support::{files, read};
use fixture::{Fixture, fixtures};
pub use round_trip::RoundTrip;

/// What came of a fixture.
struct Outcome {
    snapshot: String,
    /// The RDF/XML in the snapshot, if there is any, for the tests that read it back.
    round_trip: Option<RoundTrip>,
}

impl From<String> for Outcome {
    fn from(snapshot: String) -> Self {
        Self { snapshot, round_trip: None }
    }
}

/// A new kind of fixture needs a folder, an arm here, and a function.
fn run(fixture: &Fixture) -> Outcome {
    match fixture.folder.as_str() {
        "productions" | "carroll" | "profiles" => round_trip::convert(fixture),
        "attribute-grammar" | "infoset-grammar" => round_trip::list_and_convert(fixture),
        "fmt" => round_trip::format(fixture),
        "like" => round_trip::like(fixture),
        "update" => round_trip::update(fixture),
        #[cfg(feature = "merge")]
        "merge" => merges::merge(fixture).into(),
        "unwritable" => problems::write(fixture),
        "unwritable-stream" => problems::stream(fixture).into(),
        "unreadable" | "tolerated" => problems::read(fixture),
        #[cfg(feature = "formats")]
        "unwritable-ntriples" => problems::write_ntriples(fixture).into(),
        #[cfg(feature = "formats")]
        "turtle" => {
            crate::turtle::printing::checked(&fixture.unparser(), fixture.document(), &fixture.triples())
                .into()
        }
        "fmt-turtle" => {
            let unparser = fixture.unparser().with_structure(fixture.structure());
            let formatted = unparser.format(fixture.parser(), fixture.text.as_bytes()).unwrap().0;
            String::from_utf8(formatted).unwrap().into()
        }
        #[cfg(feature = "formats")]
        "update-turtle" => round_trip::update_turtle(fixture).into(),
        "explain" => reports::explain(fixture),
        "diff" => reports::diff(fixture).into(),
        #[cfg(feature = "rdfa")]
        "rdfa" | "rdfa-2004" => reports::rdfa(fixture),
        other => panic!("nothing is done with the fixtures in snapshots/{other}"),
    }
}

/// Runs all fixtures before it fails, so that it can name each one that panics.
fn outcomes() -> Vec<(Fixture, Outcome)> {
    let (mut outcomes, mut failed) = (Vec::new(), Vec::new());
    for fixture in fixtures().into_iter().filter(Fixture::has_its_features) {
        match catch_unwind(|| run(&fixture)) {
            Ok(outcome) => outcomes.push((fixture, outcome)),
            Err(_) => failed.push(fixture.to_string()),
        }
    }
    assert!(failed.is_empty(), "the panics above come from {failed:#?}");
    outcomes
}

/// Each RDF/XML document that is written for a snapshot.
pub fn round_trips() -> impl Iterator<Item = RoundTrip> {
    outcomes().into_iter().filter_map(|(_, outcome)| outcome.round_trip)
}

#[test]
fn each_output_matches_its_snapshot() {
    for (fixture, outcome) in outcomes() {
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(fixture.path.parent().unwrap());
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        settings.set_description(fixture.purpose());
        settings.bind(|| insta::assert_snapshot!(fixture.name(), outcome.snapshot));
    }
}

fn snapshot_files() -> Vec<PathBuf> {
    files("snapshots").into_iter().filter(|path| path.extension().is_some_and(|end| end == "snap")).collect()
}

#[test]
fn each_snapshot_has_a_fixture() {
    let expected: BTreeSet<PathBuf> =
        fixtures().iter().map(|fixture| fixture.path.with_extension("snap")).collect();
    for path in snapshot_files() {
        assert!(expected.contains(&path), "{} has no fixture", path.display());
    }
}

#[test]
fn each_profile_has_a_fixture() {
    let fixtures = fixtures();
    for name in rdf_unparse::Profile::builtin_names() {
        let shows_it = |fixture: &Fixture| fixture.folder == "profiles" && fixture.name() == name;
        assert!(fixtures.iter().any(shows_it), "snapshots/profiles has no fixture for {name}");
    }
}

#[test]
fn each_obstacle_and_each_kind_of_problem_has_a_snapshot() {
    // Both take a graph of thousands of symmetric blank nodes, which nobody could read.
    let too_large = ["ProblemKind::UnstableOrder", "ProblemKind::Unverified"];
    // The library's own calls give none of these.
    let not_given = ["ProblemKind::RivalValues", "ProblemKind::NotInSample", "ProblemKind::NothingToRemove"];
    let snapshots: String = snapshot_files().iter().map(read).collect();
    let words: BTreeSet<&str> = snapshots.split_whitespace().collect();

    // The enums are non-exhaustive, so only the listing of the interface has all their variants.
    let listing = read("tests/interface/library.txt");
    let variants = listing.lines().filter_map(|line| line.strip_prefix("pub rdf_unparse::"));
    let missing: Vec<&str> = variants
        .filter(|variant| variant.starts_with("Obstacle::") || variant.starts_with("ProblemKind::"))
        .filter(|variant| {
            !words.contains(variant) && !too_large.contains(variant) && !not_given.contains(variant)
        })
        .collect();
    assert!(missing.is_empty(), "add a fixture to snapshots/ for each of {missing:?}");
}
