//! The executable specification, and the tests that hold the code to it.

mod canonical;
mod generator;
pub mod interpreter;
pub mod notation;

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Parser, Syntax};

use crate::support::{BASE, is_same, source_text};
use notation::Grammar;

pub fn grammar() -> Grammar {
    Grammar::read(notation::TEXT).unwrap()
}

fn productions() -> Vec<String> {
    grammar()
        .definitions
        .into_iter()
        .filter(|(_, definition)| definition.is_production)
        .map(|(name, _)| name)
        .collect()
}

/// A derived document, and what the real parser makes of it.
struct Case {
    versions: Vec<&'static str>,
    xml: String,
    parsed: Option<Vec<Triple>>,
}

impl Case {
    fn agrees_with(&self, grammar: &Grammar) -> bool {
        match (&self.parsed, interpreter::run(grammar, &self.versions, &self.xml, BASE)) {
            (Some(parsed), Some(interpreted)) => rdf_unparse::diff(parsed, &interpreted).unwrap().is_empty(),
            (parsed, interpreted) => parsed.is_none() && interpreted.is_none(),
        }
    }
}

/// Random documents in each version, and the snapshots of RDF 1.1 as if they were from 1999.
fn derived_cases(count: u64) -> Vec<Case> {
    const VERSIONS: [(&str, Syntax); 3] =
        [("1999", Syntax::Rdf1999), ("1.1", Syntax::Rdf11), ("1.2", Syntax::Rdf12)];
    let grammar = grammar();
    let random = (0..count).map(|seed| {
        let version = VERSIONS[seed as usize % 3];
        (version, generator::document(&grammar, version.0, &mut fastrand::Rng::with_seed(seed)))
    });
    let fixtures = crate::snapshots::fixtures().into_iter().filter(|fixture| fixture.versions() == ["1.1"]);
    let case = |((version, syntax), xml): ((&'static str, Syntax), String)| {
        let parser = Parser::new().strict().with_syntax(syntax).with_base_iri(BASE).unwrap();
        let parsed = parser.for_slice(&xml).collect::<Result<_, _>>().ok();
        Case { versions: vec![version], xml, parsed }
    };
    random.chain(fixtures.map(|fixture| (VERSIONS[0], fixture.output()))).map(case).collect()
}

#[test]
fn each_production_has_a_rule_and_a_parser_function() {
    let (rules, parser) = (source_text("src/rules"), source_text("src/parse"));
    for production in productions() {
        let words = production.replace("RDF", "rdf");
        let name: String = words
            .chars()
            .flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain(c.to_lowercase()))
            .collect();
        assert!(rules.contains(&format!("fn {name}(")), "{production} has no rule");
        assert!(parser.contains(&format!("fn {name}(")), "{production} has no parser function");
    }
}

#[test]
fn each_production_is_used_by_a_snapshot() {
    let mut used: Vec<&str> =
        crate::snapshots::fixtures().iter().flat_map(|fixture| fixture.productions()).collect();
    used.sort_unstable();
    used.dedup();
    assert_eq!(used, productions());
}

#[test]
fn the_parser_agrees_with_the_grammar_on_derived_documents() {
    let (grammar, cases) = (grammar(), derived_cases(3000));
    for case in &cases {
        assert!(
            case.agrees_with(&grammar),
            "{:?}: {}\nthe parser gives {:?}",
            case.versions,
            case.xml,
            case.parsed
        );
    }
    let accepted =
        cases.iter().filter(|case| case.parsed.as_ref().is_some_and(|triples| triples.len() > 2)).count();
    let refused = cases.iter().filter(|case| case.parsed.is_none()).count();
    assert!(accepted > 800 && refused > 200, "{accepted} accepted, {refused} refused");
}

/// Takes out each line of the grammar in turn, and each `?` and `*`.
#[test]
fn no_part_of_the_grammar_can_change_unnoticed() {
    let fixtures = crate::snapshots::fixtures();
    let written = fixtures.iter().map(|fixture| Case {
        versions: fixture.versions(),
        xml: fixture.output(),
        parsed: Some(fixture.triples()),
    });
    let mut cases: Vec<Case> = written.chain(derived_cases(3000)).collect();
    let run = |grammar: &Grammar, case: &Case| interpreter::run(grammar, &case.versions, &case.xml, BASE);
    // Equal triples in equal order need no comparison of graphs.
    let original = grammar();
    cases.iter_mut().for_each(|case| case.parsed = run(&original, case));
    let lines: Vec<&str> = notation::TEXT.lines().collect();
    let mut unnoticed = Vec::new();
    for (number, line) in
        lines.iter().enumerate().filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    {
        // A mark for all versions says what no mark would say, so it loses one of them instead.
        let without = if line.trim() == "[1999 1.1 1.2]" { "[1.1 1.2]" } else { "" };
        let changes = [without.to_owned()]
            .into_iter()
            .chain(line.contains(['?', '*']).then(|| line.replace(['?', '*'], "")));
        for change in changes {
            let text = [&lines[..number], &[change.as_str()], &lines[number + 1..]].concat().join("\n");
            let Some(changed) = Grammar::read(&text) else { continue };
            match cases
                .iter()
                .position(|case| run(&changed, case) != case.parsed && !case.agrees_with(&changed))
            {
                // A document that shows one change often shows the next.
                Some(witness) => cases[..=witness].rotate_right(1),
                None => unnoticed.push(format!("line {}: {line}", number + 1)),
            }
        }
    }
    assert!(unnoticed.is_empty(), "{unnoticed:#?}");
}

#[test]
fn the_interpreter_gives_the_triples_of_a_known_document() {
    let xml = r#"<ex:A xmlns:ex="http://example.org/ns#" about="a"><ex:p>v</ex:p></ex:A>"#;
    let triples = interpreter::run(&grammar(), &["1.1"], xml, BASE).unwrap();
    assert!(is_same(&triples, &crate::support::turtle("<a> a ex:A ; ex:p 'v' .")));
}
