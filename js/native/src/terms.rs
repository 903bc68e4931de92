//! `parse`: a graph with each distinct term once, so that a data factory makes each only once.

use indexmap::IndexSet;
use rdf_unparse::api::{Result, Warn};
use rdf_unparse::oxrdf::{Term, Triple};
use serde::Serialize;

use crate::request::Request;

#[derive(Serialize)]
pub struct Parsed {
    terms: Vec<Entry>,
    triples: Vec<[u32; 3]>,
    prefixes: Vec<(String, String)>,
}

/// A number stands for an earlier entry.
#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Entry {
    Iri { value: String },
    Blank { label: String },
    Typed { value: String, datatype: u32 },
    Tagged { value: String, language: String, direction: Option<String> },
    Triple { terms: [u32; 3] },
}

pub fn parse(request: &Request, warn: Warn<'_>) -> Result<Parsed> {
    let file = request.file("input")?;
    let mut read = file.triples(&request.keywords.reading()?.parser()?)?;
    let (mut table, mut triples) = (Table::default(), Vec::new());
    for triple in read.by_ref() {
        triples.push(table.triple(triple.map_err(|error| file.message(error))?));
    }
    read.warnings().iter().for_each(|warning| warn(file.message(warning)));
    Ok(Parsed { terms: table.0.into_iter().collect(), triples, prefixes: read.prefixes() })
}

#[derive(Default)]
struct Table(IndexSet<Entry>);

impl Table {
    fn triple(&mut self, Triple { subject, predicate, object }: Triple) -> [u32; 3] {
        [subject.into(), predicate.into(), object].map(|term| self.term(term))
    }

    fn term(&mut self, term: Term) -> u32 {
        let entry = match term {
            Term::NamedNode(node) => Entry::Iri { value: node.into_string() },
            Term::BlankNode(node) => Entry::Blank { label: node.into_string() },
            Term::Literal(literal) => match literal.language() {
                Some(language) => Entry::Tagged {
                    value: literal.value().to_owned(),
                    language: language.to_owned(),
                    direction: literal.direction().map(|direction| direction.to_string()),
                },
                None => Entry::Typed {
                    value: literal.value().to_owned(),
                    datatype: self.term(literal.datatype().into()),
                },
            },
            Term::Triple(triple) => Entry::Triple { terms: self.triple(*triple) },
        };
        // An address has 32 bits here.
        self.0.insert_full(entry).0 as u32
    }
}
