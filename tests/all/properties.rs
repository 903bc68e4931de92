//! What holds for every graph: on random ones, and on all the smallest.

use std::collections::HashSet;

use rdf_unparse::oxrdf::{BlankNode, Literal, NamedOrBlankNode, Term, Triple};
use rdf_unparse::{Parser, Syntax, Unparser};

use crate::graphs::{check, disguised, iri};
use crate::strategies::{Choices, Graph, choices, for_all, graphs, options};
use crate::support::{is_same, parse, parser, unparser};

#[test]
fn output_is_lossless_stable_and_idempotent_under_every_profile() {
    for_all(1500, (graphs(), options(), choices(32)), |(Graph(triples), options, mut disguise)| {
        check(&triples, &options, &mut |count| disguise.pick(count), is_same);
        Ok(())
    });
}

/// Adds a comment to some of the lines that end with a tag, and returns the comments.
fn add_comments(xml: &mut String, mut places: Choices) -> Vec<String> {
    let start = xml.find(":RDF").unwrap();
    let line_ends: Vec<usize> = xml.match_indices(">\n").map(|(at, _)| at + 1).collect();
    let mut comments = Vec::new();
    for at in line_ends.into_iter().rev() {
        if at > start && places.pick(4) == 3 {
            let comment = format!("<!--at {at}-->");
            xml.insert_str(at, &comment);
            comments.push(comment);
        }
    }
    comments
}

fn formatted(xml: &str) -> String {
    let (bytes, _) = Unparser::new().with_auto_profile().reformat(Parser::new(), xml.as_bytes()).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn formatting_keeps_comments_anywhere_and_is_idempotent() {
    for_all(400, (graphs(), options(), choices(64)), |(Graph(triples), options, places)| {
        // Repairs let every profile take every graph.
        let mut xml = options.unparser.with_syntax(Syntax::default()).lossy().to_string(&triples)?;
        let comments = add_comments(&mut xml, places);

        let once = formatted(&xml);
        for comment in &comments {
            assert_eq!(once.matches(comment).count(), 1, "{xml}\n{once}");
        }
        assert!(is_same(&parse(parser(), &xml)?, &parse(parser(), &once)?), "{xml}\n{once}");
        assert_eq!(once, formatted(&once), "{xml}");
        Ok(())
    });
}

#[test]
fn diff_agrees_with_oxrdf() {
    for_all(600, (graphs(), choices(2), choices(32)), |(Graph(old), mut edit, mut disguise)| {
        let mut new = disguised(&old, &mut |count| disguise.pick(count));
        match edit.pick(3) {
            1 if new.len() > 1 => new[0].subject = new[1].subject.clone(),
            2 => new.truncate(edit.pick(new.len() + 1)),
            _ => {}
        }
        let difference = rdf_unparse::diff(&old, &new)?;
        assert_eq!(difference.is_empty(), is_same(&old, &new), "{difference}");
        let size = |triples: &[Triple]| triples.iter().collect::<HashSet<_>>().len();
        assert_eq!(size(&old) - difference.removed().len(), size(&new) - difference.added().len());
        Ok(())
    });
}

/// Each predicate between any two of three nodes, and with the value that is most awkward for it.
fn awkward_triples() -> Vec<Triple> {
    let nodes: [NamedOrBlankNode; 3] =
        [iri("#a").into(), BlankNode::new_unchecked("x").into(), BlankNode::new_unchecked("y").into()];
    let awkward_values: [(&str, Term); 4] = [
        ("rdf:rest", iri("rdf:nil").into()),
        ("rdf:first", Literal::from("").into()),
        ("rdf:_1", Literal::from("").into()),
        ("rdf:type", iri("rdf:Description").into()),
    ];
    let mut triples = Vec::new();
    for subject in &nodes {
        for (predicate, value) in &awkward_values {
            for object in &nodes {
                triples.push(Triple::new(subject.clone(), iri(predicate), object.clone()));
            }
            triples.push(Triple::new(subject.clone(), iri(predicate), value.clone()));
        }
    }
    triples
}

#[test]
fn every_graph_of_up_to_three_triples_round_trips() {
    let all = awkward_triples();
    let unparser = unparser();
    for first in 0..all.len() {
        for second in 0..=first {
            for third in 0..=second {
                let triples = [all[first].clone(), all[second].clone(), all[third].clone()];
                let xml = unparser.to_string(&triples).unwrap();
                assert!(is_same(&triples, &parse(parser(), &xml).unwrap()), "{triples:?}\n{xml}");
            }
        }
    }
}
