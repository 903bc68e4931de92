//! What holds for every graph: on seeded random ones, and on all the smallest.

use fastrand::Rng;
use rdf_unparse::oxrdf::{BlankNode, Literal, NamedOrBlankNode, Term, Triple};
use rdf_unparse::{Parser, Unparser};

use crate::graphs::{self, iri};
use crate::support::{is_same, parse, parser, unparser};

fn seeded(count: u64, mut test: impl FnMut(graphs::Pick)) {
    for mut rng in (0..count).map(Rng::with_seed) {
        test(&mut |count| rng.usize(..count));
    }
}

#[test]
fn output_is_lossless_stable_and_idempotent_under_every_profile() {
    seeded(1500, |pick| {
        let (options, triples) = (graphs::options(pick), graphs::graph(pick));
        graphs::check(&triples, &options, pick, is_same);
    });
}

#[test]
fn formatting_keeps_comments_anywhere_and_is_idempotent() {
    seeded(400, |pick| {
        let Ok(mut xml) =
            graphs::options(pick).unparser.with_syntax(Default::default()).to_string(graphs::graph(pick))
        else {
            return;
        };
        let start = xml.find(":RDF").unwrap();
        let places: Vec<usize> =
            xml.match_indices(">\n").map(|(at, _)| at + 1).filter(|&at| at > start).collect();
        let chosen: Vec<usize> = places.into_iter().rev().filter(|_| pick(4) == 0).collect();
        chosen.iter().for_each(|&at| xml.insert_str(at, &format!("<!--at {at}-->")));

        let format = |xml: &[u8]| Unparser::new().with_auto_profile().reformat(Parser::new(), xml).unwrap().0;
        let once = String::from_utf8(format(xml.as_bytes())).unwrap();
        assert!(
            chosen.iter().all(|at| once.matches(&format!("<!--at {at}-->")).count() == 1),
            "{xml}\n{once}"
        );
        assert!(is_same(&parse(parser(), &xml).unwrap(), &parse(parser(), &once).unwrap()));
        assert_eq!(once, String::from_utf8(format(once.as_bytes())).unwrap(), "{xml}");
    });
}

#[test]
fn diff_agrees_with_oxrdf() {
    seeded(600, |pick| {
        let old = graphs::graph(pick);
        let mut new = graphs::disguised(&old, pick);
        match pick(3) {
            0 if new.len() > 1 => new[0].subject = new[1].subject.clone(),
            1 => new.truncate(pick(new.len() + 1)),
            _ => {}
        }
        let difference = rdf_unparse::diff(&old, &new).unwrap();
        assert_eq!(difference.is_empty(), is_same(&old, &new), "{difference}");
        let size = |triples: &[Triple]| triples.iter().collect::<std::collections::HashSet<_>>().len();
        assert_eq!(size(&old) - difference.removed().len(), size(&new) - difference.added().len());
    });
}

#[test]
fn every_graph_of_up_to_three_triples_round_trips() {
    let nodes: [NamedOrBlankNode; 3] =
        [iri("#a").into(), BlankNode::new_unchecked("x").into(), BlankNode::new_unchecked("y").into()];
    let others: [Term; 3] = [iri("rdf:nil").into(), Literal::from("").into(), iri("rdf:Description").into()];
    let mut all = Vec::new();
    for subject in &nodes {
        // Each predicate meets every node, and the value that is most awkward for it.
        for (predicate, other) in [("rdf:rest", 0), ("rdf:first", 1), ("rdf:_1", 1), ("rdf:type", 2)] {
            let objects = nodes.iter().cloned().map(Term::from).chain([others[other].clone()]);
            all.extend(objects.map(|object| Triple::new(subject.clone(), iri(predicate), object)));
        }
    }
    let unparser = unparser();
    for (a, b, c) in (0..all.len()).flat_map(|a| (0..=a).flat_map(move |b| (0..=b).map(move |c| (a, b, c)))) {
        let triples = [a, b, c].map(|index| all[index].clone());
        let xml = unparser.to_string(&triples).unwrap();
        assert!(is_same(&triples, &parse(parser(), &xml).unwrap()), "{triples:?}\n{xml}");
    }
}
