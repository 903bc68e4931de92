//! Seeded graphs and a seeded page, of the shapes that real data and hard cases have.

use fastrand::Rng;
use rdf_unparse::oxrdf::vocab::{rdf, rdfs, xsd};
use rdf_unparse::oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};

pub const BASE: &str = "http://example.org/doc";

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Classes with restrictions and annotated axioms.
    Ontology,
    /// Records with much text.
    Catalog,
    /// One long chain of blank nodes.
    Chain,
    /// One long collection.
    List,
    /// One container with many members.
    Sequence,
    /// Many loops of two blank nodes, all alike.
    Loops,
    /// Triples that each have their reification.
    Reified,
    /// Blank nodes that refer to each other at random.
    Tangle,
}

pub const SHAPES: [(&str, Shape); 8] = [
    ("ontology", Shape::Ontology),
    ("catalog", Shape::Catalog),
    ("chain", Shape::Chain),
    ("list", Shape::List),
    ("sequence", Shape::Sequence),
    ("loops", Shape::Loops),
    ("reified", Shape::Reified),
    ("tangle", Shape::Tangle),
];

struct Builder {
    rng: Rng,
    triples: Vec<Triple>,
}

fn named(namespace: &str, local: impl std::fmt::Display) -> NamedNode {
    NamedNode::new_unchecked(format!("{namespace}{local}"))
}

fn ex(local: impl std::fmt::Display) -> NamedNode {
    named("http://example.org/ns#", local)
}

fn owl(local: &str) -> NamedNode {
    named("http://www.w3.org/2002/07/owl#", local)
}

fn id(number: usize) -> NamedNode {
    named("http://example.com/id/", number)
}

fn blank(kind: char, number: usize) -> BlankNode {
    BlankNode::new_unchecked(format!("{kind}x{number}"))
}

fn phrase(rng: &mut Rng, words: usize) -> String {
    const WORDS: [&str; 12] = [
        "mill", "sail", "polder", "dyke", "sluice", "wind", "gear", "Mühle", "écluse", "A&B", "level",
        "ditch",
    ];
    (0..words).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

/// About `size` triples of one shape.
pub fn graph(shape: Shape, size: usize) -> Vec<Triple> {
    let mut builder = Builder { rng: Rng::with_seed(1), triples: Vec::new() };
    let mut number = 0;
    while builder.triples.len() < size {
        builder.unit(shape, number, size);
        number += 1;
    }
    if shape == Shape::List {
        builder.add(id(0), ex("items"), blank('a', 0));
        builder.add(blank('a', number), rdf::FIRST, id(0));
        builder.add(blank('a', number), rdf::REST, rdf::NIL);
    }
    builder.triples
}

impl Builder {
    fn add(
        &mut self,
        subject: impl Into<NamedOrBlankNode>,
        predicate: impl Into<NamedNode>,
        object: impl Into<Term>,
    ) {
        self.triples.push(Triple::new(subject, predicate, object));
    }

    /// Adds the `n`th repetition of a shape's pattern.
    fn unit(&mut self, shape: Shape, n: usize, size: usize) {
        let (a, b) = (blank('a', n), blank('b', n));
        let short = phrase(&mut self.rng, 3);
        let long = phrase(&mut self.rng, 16);
        let english = |text: &str| Literal::new_language_tagged_literal_unchecked(text, "en");
        // Two other repetitions to refer to.
        let last = if shape == Shape::Tangle { size / 3 } else { size / 12 };
        let x = self.rng.usize(..=last);
        let y = self.rng.usize(..=last);
        match shape {
            Shape::Ontology => {
                self.add(id(n), rdf::TYPE, owl("Class"));
                self.add(id(n), rdfs::LABEL, english(&short));
                self.add(id(n), rdfs::COMMENT, english(&long));
                self.add(id(n), rdfs::SUB_CLASS_OF, id(x));
                self.add(id(n), rdfs::SUB_CLASS_OF, a.clone());
                self.add(a.clone(), rdf::TYPE, owl("Restriction"));
                self.add(a.clone(), owl("onProperty"), ex("partOf"));
                self.add(a, owl("someValuesFrom"), id(y));
                self.add(b.clone(), rdf::TYPE, owl("Axiom"));
                self.add(b.clone(), owl("annotatedSource"), id(n));
                self.add(b.clone(), owl("annotatedProperty"), rdfs::COMMENT);
                self.add(b, owl("annotatedTarget"), english(&long));
            }
            Shape::Catalog => {
                self.add(id(n), rdf::TYPE, ex("Record"));
                self.add(id(n), ex("title"), english(&short));
                self.add(id(n), ex("summary"), english(&long));
                self.add(id(n), ex("size"), Literal::new_typed_literal(x.to_string(), xsd::INTEGER));
                self.add(id(n), ex("file"), a.clone());
                self.add(a, ex("name"), Literal::from(short));
            }
            Shape::Chain => self.add(a, ex("next"), blank('a', n + 1)),
            Shape::List => {
                self.add(a.clone(), rdf::FIRST, id(n));
                self.add(a, rdf::REST, blank('a', n + 1));
            }
            Shape::Sequence => {
                self.add(id(0), named("http://www.w3.org/1999/02/22-rdf-syntax-ns#_", n + 1), id(n))
            }
            Shape::Loops => {
                self.add(a.clone(), ex("next"), b.clone());
                self.add(b, ex("next"), a);
            }
            Shape::Reified => {
                let statement = named(BASE, format_args!("#r{n}"));
                self.add(id(n / 4), ex("p"), id(n));
                self.add(statement.clone(), rdf::TYPE, rdf::STATEMENT);
                self.add(statement.clone(), rdf::SUBJECT, id(n / 4));
                self.add(statement.clone(), rdf::PREDICATE, ex("p"));
                self.add(statement, rdf::OBJECT, id(n));
            }
            Shape::Tangle => {
                self.add(a.clone(), ex("name"), Literal::from(short));
                self.add(a.clone(), ex("knows"), blank('a', x));
                self.add(a, ex("knows"), blank('a', y));
            }
        }
    }
}

/// A listing of about this many bytes, in which every third element has RDFa.
pub fn page(bytes: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut page = String::from("<!DOCTYPE html><title>Mills</title><body vocab='http://schema.org/'>");
    while page.len() < bytes {
        let number = page.len();
        let name = phrase(&mut rng, 3).replace('&', "&amp;");
        let about = phrase(&mut rng, 20).replace('&', "&amp;");
        page += &format!(
            "<article typeof=Place resource=#p{number}><h2><a property=url href=/mills/{number}><span property=name>{name}</span></a></h2>\n\
             <div class=text><p property=description>{about} <em>open</em></p><ul><li>map<li>photos<li>history</ul></div></article>\n"
        );
    }
    page
}
