//! A fixture holds the three versions of a file. A line's margin says which of them have it: `b`, `o`
//! and `t` stand for the base, ours and theirs, and an empty margin for all three. The first line may name a flag.

use rdf_unparse::{ConflictStyle, Merger};

use super::fixture::Fixture;
use crate::merging::assert_each_choice_is_valid;

fn version(fixture: &Fixture, letter: char) -> String {
    let lines = fixture
        .text
        .lines()
        .skip_while(|line| line.starts_with('#'))
        .map(|line| line.split_once('|').unwrap());
    let own = lines.filter(|(margin, _)| margin.trim().is_empty() || margin.contains(letter));
    own.flat_map(|(_, line)| [line, "\n"]).collect()
}

pub fn merge(fixture: &Fixture) -> String {
    let [base, ours, theirs] = ['b', 'o', 't'].map(|letter| version(fixture, letter));
    let is_settled = fixture.text.starts_with("# --theirs");
    let style = if is_settled { ConflictStyle::Theirs } else { ConflictStyle::Markers };
    let merge =
        Merger::new().with_conflict_style(style).merge(base.as_bytes(), ours.as_bytes(), theirs.as_bytes());
    let mut snapshot = String::from_utf8(merge.bytes().to_vec()).unwrap();
    if merge.warnings().iter().all(|warning| warning.kind() != rdf_unparse::ProblemKind::LineMerge) {
        assert_each_choice_is_valid(&snapshot);
    }
    for conflict in merge.conflicts() {
        snapshot += &format!("\nConflictKind::{:?} {conflict}", conflict.kind());
    }
    for warning in merge.warnings() {
        snapshot += &format!("\nProblemKind::{:?} {warning}", warning.kind());
    }
    snapshot
}
