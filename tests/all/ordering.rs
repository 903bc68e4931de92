//! Canonical order: the same bytes for the same graph, and a small diff for a small edit.

use fastrand::Rng;
use proptest::prelude::*;
use rdf_unparse::oxrdf::{BlankNode, Literal, Triple};
use rdf_unparse::{Document, Unparser};

use crate::graphs::{disguised, iri};
use crate::strategies::for_all;
use crate::support::{parse, parser, turtle, unparser};

/// A triple between two blank nodes for each pair of numbers.
fn linked(pairs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Triple> {
    let node = |number: usize| BlankNode::new_unchecked(format!("n{number}"));
    pairs.into_iter().map(|(from, to)| Triple::new(node(from), iri("ex:p"), node(to))).collect()
}

/// An undirected graph of so many nodes.
fn both_ways(count: usize, is_linked: impl Fn(usize, usize) -> bool) -> Vec<Triple> {
    let pairs = (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
    linked(pairs.filter(|&(a, b)| a != b && (is_linked(a, b) || is_linked(b, a))))
}

fn ring(start: usize, length: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..length).map(move |step| (start + step, start + (step + 1) % length))
}

/// Each node has two links out and two in, so refinement alone tells none apart.
fn regular(targets: Vec<usize>) -> Vec<Triple> {
    let mut triples = linked(ring(0, targets.len()));
    for triple in linked(targets.into_iter().enumerate()) {
        triples.push(Triple { predicate: iri("ex:q"), ..triple });
    }
    triples
}

/// The output for the same graph with other labels, in another order.
fn disguised_output(triples: &[Triple], rng: &mut Rng) -> Vec<u8> {
    let triples = disguised(triples, &mut |count| rng.usize(..count));
    unparser().to_string(triples).unwrap().into_bytes()
}

fn assert_one_output(name: &str, triples: &[Triple], disguises: usize, rng: &mut Rng) {
    let mut first = Vec::new();
    assert!(unparser().write(triples, &mut first).unwrap().warnings().is_empty(), "{name}");
    assert_eq!(parse(parser(), &first).unwrap().len(), triples.len(), "{name}");
    for _ in 0..disguises {
        assert!(first == disguised_output(triples, rng), "{name}");
    }
}

fn blank(kind: &str, number: usize) -> BlankNode {
    BlankNode::new_unchecked(format!("{kind}n{number}"))
}

/// Blank cells that are all alike, each with a blank place on each axis. The first axis runs fastest.
fn table(sides: &[usize]) -> Vec<Triple> {
    let mut triples = Vec::new();
    for cell in 0..sides.iter().product() {
        let mut rest = cell;
        for (side, axis) in sides.iter().zip(["x", "y", "z"]) {
            triples.push(Triple::new(
                blank("cell", cell),
                iri(&format!("ex:{axis}")),
                blank(axis, rest % side),
            ));
            rest /= side;
        }
    }
    triples
}

fn with_values(mut triples: Vec<Triple>, cells: impl IntoIterator<Item = usize>) -> Vec<Triple> {
    let value = |cell| Triple::new(blank("cell", cell), iri("ex:value"), Literal::from("alike"));
    triples.extend(cells.into_iter().map(value));
    triples
}

#[test]
fn tables_of_blank_nodes_have_one_output() {
    let mut owned = table(&[30, 30]);
    owned.extend((0..900).map(|cell| Triple::new(blank("owner", 0), iri("ex:cell"), blank("cell", cell))));
    let mut rng = Rng::with_seed(1);
    for (name, triples) in [
        ("small", table(&[4, 5])),
        ("with an owner", owned),
        ("large", table(&[70, 70])),
        ("in three dimensions", table(&[16, 17, 18])),
        ("with values", with_values(table(&[60, 60]), [0, 1, 61, 62, 120, 122, 183, 244])),
    ] {
        assert_one_output(name, &triples, 2, &mut rng);
    }
}

#[test]
fn rows_that_only_look_interchangeable_are_still_searched() {
    // Refinement cannot tell the rows of a ring of 3 from those of a ring of 5.
    let link = |(from, to)| Triple::new(blank("x", from), iri("ex:next"), blank("x", to));
    let mut rng = Rng::with_seed(1);
    for columns in [9, 400] {
        let mut triples = table(&[8, columns]);
        triples.extend(ring(0, 3).chain(ring(3, 5)).map(link));
        assert_one_output("rings of rows", &triples, 3, &mut rng);
    }
}

#[test]
fn tables_with_values_anywhere_have_one_output() {
    let cells = prop::collection::btree_set(0..36_usize, 0..12);
    for_all(100, cells, |cells| {
        assert_one_output("a table", &with_values(table(&[6, 6]), cells), 2, &mut Rng::with_seed(1));
        Ok(())
    });
}

#[test]
fn regular_graphs_have_one_output() {
    let permutations = (3..13_usize).prop_flat_map(|count| Just(Vec::from_iter(0..count)).prop_shuffle());
    for_all(40, permutations, |targets| {
        let triples = regular(targets);
        assert!(unparser().verified().write(&triples, std::io::sink())?.warnings().is_empty());
        assert_one_output("a regular graph", &triples, 4, &mut Rng::with_seed(1));
        Ok(())
    });
}

#[test]
fn symmetric_graphs_have_one_output() {
    let mut rng = Rng::with_seed(1);
    let graphs = [
        ("rings", linked(ring(0, 3).chain(ring(3, 3)).chain(ring(6, 6)))),
        (
            "rings on a blank hub",
            linked(ring(0, 3).chain(ring(3, 3)).chain(ring(6, 6)).chain((0..12).map(|node| (99, node)))),
        ),
        ("a clique", both_ways(12, |_, _| true)),
        ("a cube", both_ways(16, |a, b| (a ^ b).is_power_of_two())),
        (
            "the Petersen graph",
            both_ways(10, |a, b| if a < 5 { b == (a + 1) % 5 || b == a + 5 } else { b == 5 + (a + 2) % 5 }),
        ),
        ("a rook's graph", both_ways(16, |a, b| a / 4 == b / 4 || a % 4 == b % 4)),
        (
            "the Shrikhande graph",
            both_ways(16, |a, b| {
                [(1, 0), (0, 1), (1, 1)].contains(&((4 + b / 4 - a / 4) % 4, (4 + b % 4 - a % 4) % 4))
            }),
        ),
        ("twins", linked((2..40).flat_map(|child| [(0, child), (1, child)]))),
    ];
    for (name, triples) in graphs {
        let mut first = Vec::new();
        assert!(unparser().verified().write(&triples, &mut first).unwrap().warnings().is_empty(), "{name}");
        for _ in 0..4 {
            assert_eq!(first, disguised_output(&triples, &mut rng), "{name}");
        }
    }
}

#[test]
fn long_chains_rings_and_lists_overflow_no_stack_and_threads_change_no_byte() {
    let count = 20_000;
    let mut triples = linked((0..count).map(|node| (node, node + 1)).chain(ring(2 * count, count)));
    let members: String = (0..count).map(|member| format!("<m{member}> ")).collect();
    triples.extend(turtle(&format!("<#a> ex:items ({members}) .")));
    let write = |has_threads: bool| {
        let mut document = Document::new().with_threads(has_threads);
        document.add_graph(&triples);
        let mut xml = Vec::new();
        assert!(unparser().write_document(document, &mut xml).unwrap().warnings().is_empty());
        xml
    };
    let alone = write(false);
    assert!(alone == write(true));
    assert!(rdf_unparse::diff(&triples, parse(parser(), alone).unwrap()).unwrap().is_empty());
}

#[test]
fn digit_runs_are_ordered_by_number() {
    let names = ["a", "a0", "a00", "a2", "a02", "a10", "a10b9", "a10b11", "a99999999999999999999999", "ab"];
    let backwards: String = names.iter().rev().map(|name| format!("<#{name}> a ex:T .")).collect();
    let xml = unparser().to_string(turtle(&backwards)).unwrap();
    assert!(names.map(|name| xml.find(&format!("\"{name}\"")).unwrap()).is_sorted(), "{xml}");
}

/// The lines of the old output that the new one lacks, or has in another order.
fn lines_lost(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|text| Unparser::new().to_string(turtle(text)).unwrap());
    let changes = similar::TextDiff::from_lines(&old, &new);
    changes
        .iter_all_changes()
        .filter(|change| change.tag() == similar::ChangeTag::Delete)
        .map(|change| change.value().trim().to_owned())
        .collect()
}

#[test]
fn labels_and_generated_prefixes_do_not_shift() {
    let shared = |name: &str| {
        format!(
            "<{name}> ex:p _:{name} ; ex:q _:{name} . _:{name} <http://{name}.example/terms#size> '{name}'@en ."
        )
    };
    let old = shared("m") + &shared("z");
    let new = shared("a") + &old;
    let lost = lines_lost(&old, &new);
    assert!(lost.is_empty(), "{lost:?}");
}

#[test]
fn a_block_stays_in_place_when_one_of_its_lines_changes() {
    let axioms = |source: &str| {
        format!(
            "[] a owl:Axiom ; owl:annotatedSource <a> ; ex:source '{source}'@en . [] a owl:Axiom ; owl:annotatedSource <b> ; ex:source 'm'@en ."
        )
    };
    assert_eq!(lines_lost(&axioms("a"), &axioms("z")).len(), 1);
}
