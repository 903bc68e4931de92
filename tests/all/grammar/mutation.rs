//! Tests the tests: some document has to notice each small change to the grammar.

use rdf_unparse::oxrdf::Triple;

use super::notation::{Grammar, TEXT};
use super::{DERIVED_DOCUMENTS, agree, documents, grammar, interpreter, version_of};
use crate::snapshots::round_trips;
use crate::strategies::samples;
use crate::support::BASE;

/// A document, and what the unchanged grammar makes of it.
struct Witness {
    versions: Vec<&'static str>,
    xml: String,
    triples: Option<Vec<Triple>>,
}

impl Witness {
    fn notices(&self, changed: &Grammar) -> bool {
        let triples = interpreter::run(changed, &self.versions, &self.xml, BASE);
        // Equal triples in equal order need no comparison of graphs.
        triples != self.triples && !agree(triples.as_deref(), self.triples.as_deref())
    }
}

/// The documents on which other tests hold the code to the grammar.
fn witnesses() -> Vec<Witness> {
    let grammar = grammar();
    let witness = |versions: &[&'static str], xml: &str| Witness {
        versions: versions.to_vec(),
        xml: xml.to_owned(),
        triples: interpreter::run(&grammar, versions, xml, BASE),
    };
    let mut witnesses = Vec::new();
    for trip in round_trips() {
        witnesses.push(witness(&trip.versions, &trip.xml));
        if trip.versions == ["1.1"] {
            witnesses.push(witness(&["1999"], &trip.xml));
        }
    }
    for derived in samples(DERIVED_DOCUMENTS, documents()) {
        witnesses.push(witness(&[version_of(derived.syntax)], &derived.xml));
    }
    witnesses
}

/// What to put in the line's place: nothing, and the line without its `?` and `*`.
fn mutations(line: &str) -> Vec<String> {
    if line.is_empty() || line.starts_with('#') {
        Vec::new()
    } else if line.trim() == "[1999 1.1 1.2]" {
        // A mark for all versions says what no mark would say, so it loses one of them instead.
        vec!["[1.1 1.2]".into()]
    } else if line.contains(['?', '*']) {
        vec![String::new(), line.replace(['?', '*'], "")]
    } else {
        vec![String::new()]
    }
}

#[test]
fn no_part_of_the_grammar_can_change_unnoticed() {
    let mut witnesses = witnesses();
    let mut unnoticed = Vec::new();
    for (index, line) in TEXT.lines().enumerate() {
        for mutation in mutations(line) {
            let mut lines: Vec<&str> = TEXT.lines().collect();
            lines[index] = &mutation;
            // A change that breaks the notation is noticed at once.
            let Some(changed) = Grammar::read(&lines.join("\n")) else { continue };
            match witnesses.iter().position(|witness| witness.notices(&changed)) {
                // A document that shows one change often shows the next, so it moves to the front.
                Some(found) => witnesses[..=found].rotate_right(1),
                None => unnoticed.push(format!("line {}: {line}", index + 1)),
            }
        }
    }
    assert!(unnoticed.is_empty(), "{unnoticed:#?}");
}
