//! Parsing for RDFLib.

use std::collections::HashMap;

use pyo3::prelude::*;
use rdf_unparse::api::{self, Kind, Message};
use rdf_unparse::oxrdf::vocab::xsd;
use rdf_unparse::oxrdf::{Term, TermRef};

use crate::options::Keywords;
use crate::problem::Problems;
use crate::source::File;

/// A graph with each distinct term once, so that RDFLib makes each only once.
#[derive(Default, IntoPyObject)]
pub struct Parsed {
    /// The kind ("iri", "blank" or "literal"), the text, the language and the datatype.
    terms: Vec<(&'static str, String, Option<String>, Option<String>)>,
    /// For each triple, three indices into the terms.
    indices: Vec<usize>,
    prefixes: Vec<(String, String)>,
}

#[pyfunction]
pub fn parse(file: File, keywords: Keywords<'_>) -> PyResult<(Parsed, Problems)> {
    let (file, reading) = (api::File::from(file), keywords.reading()?);
    let (mut table, mut warnings) = (Table::default(), Problems::default());
    let parsed = keywords.workers()?.run(|| {
        let mut triples = file.triples(&reading.parser()?)?;
        let mut first_too_new = None;
        while let Some(triple) = triples.next() {
            let triple = triple.map_err(|error| file.message(error))?;
            if needs_rdf_12(triple.object.as_ref()) {
                first_too_new.get_or_insert(triple);
                continue;
            }
            table.add(triple.subject.into(), false);
            table.add(triple.predicate.into(), false);
            table.add(triple.object, triples.is_typed_string());
        }
        triples.warnings().iter().for_each(|warning| warnings.add(file.message(warning)));
        if let Some(triple) = first_too_new {
            let text = format!("RDFLib cannot hold triples of RDF 1.2, such as {triple}");
            let mut message = file.message(Message::new(Kind::Unreadable, text));
            message.0.triple = Some(triple.to_string());
            if !reading.lossy {
                return Err(message.lossy_help("{} leaves them out"));
            }
            warnings.add(message.help("they were left out").with_kind(Kind::Warning));
        }
        Ok(Parsed { prefixes: triples.prefixes(), ..table.parsed })
    })?;
    Ok((parsed, warnings))
}

fn needs_rdf_12(object: TermRef<'_>) -> bool {
    match object {
        TermRef::Triple(_) => true,
        TermRef::Literal(literal) => literal.direction().is_some(),
        TermRef::NamedNode(_) | TermRef::BlankNode(_) => false,
    }
}

#[derive(Default)]
struct Table {
    parsed: Parsed,
    index_of: HashMap<(Term, bool), usize>,
}

impl Table {
    fn add(&mut self, term: Term, is_typed_string: bool) {
        let terms = &mut self.parsed.terms;
        let index = self.index_of.entry((term, is_typed_string)).or_insert_with_key(|(term, _)| {
            terms.push(match term {
                Term::BlankNode(node) => ("blank", node.as_str().to_owned(), None, None),
                Term::Literal(literal) => {
                    let language = literal.language().map(str::to_owned);
                    let has_datatype =
                        is_typed_string || (language.is_none() && literal.datatype() != xsd::STRING);
                    let datatype = has_datatype.then(|| literal.datatype().as_str().to_owned());
                    ("literal", literal.value().to_owned(), language, datatype)
                }
                Term::NamedNode(node) => ("iri", node.as_str().to_owned(), None, None),
                Term::Triple(_) => unreachable!("the caller leaves out triple terms"),
            });
            terms.len() - 1
        });
        self.parsed.indices.push(*index);
    }
}
