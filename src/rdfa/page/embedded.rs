//! The RDF/XML inside a page, such as an SVG's metadata.

use foldhash::HashSet;

use crate::diagnostics::{ParseError, Warning};
use crate::model::Syntax;
use crate::model::term::{Batch, Term};
use crate::model::vocab::rdf;
use crate::parse::{Parser, ReadOptions};
use crate::rdfa::collector::{Collector, Reasons};
use crate::rdfa::table::Citation;
use crate::rdfa::tree::Tree;
use crate::rdfa::xml;

/// Reads the page a second time, as RDF/XML, if it has an `rdf:RDF` element.
pub(super) fn read(
    options: &ReadOptions,
    bytes: &[u8],
    tree: &Tree,
    collector: &mut Collector<'_>,
) -> Result<(), ParseError> {
    let Some(element) = tree.elements().find(|element| element.is(rdf::NS, "RDF")) else { return Ok(()) };
    collector.line = element.line;
    let options = ReadOptions { syntax: Syntax::Rdf11, ..options.clone() };
    let mut triples = Parser { options }.for_slice(bytes).with_external_entities(xml::html_entity);
    let mut batch = Batch::default();
    while let Some(result) = triples.next_with(|triple| batch.push_triple(triple)) {
        result?;
        state_all(&batch, collector)?;
        batch.clear();
    }
    for (name, namespace) in triples.prefixes() {
        if !name.is_empty() {
            collector.origin.prefixes.push((name.to_owned(), namespace.to_owned()));
        }
    }
    adopt_new_warnings(triples.warnings(), collector);
    Ok(())
}

fn state_all(batch: &Batch, collector: &mut Collector<'_>) -> Result<(), ParseError> {
    for row in &batch.triples {
        let triple = batch.read(row).map(|term| match term {
            // A space keeps these labels apart from those of the RDFa.
            Term::Labelled(label) => collector.labelled_node(&format!(" {label}")),
            other => other.map(|&text| text.into()),
        });
        collector.state(triple, Reasons::only(Citation::new("embedded", "RDF/XML")))?;
    }
    Ok(())
}

/// The second reading has met the XML's own problems again.
fn adopt_new_warnings(warnings: &[Warning], collector: &mut Collector<'_>) {
    let key = |warning: &Warning| (warning.kind, warning.location.as_ref().map(|at| (at.line, at.column)));
    let known: HashSet<_> = collector.faults.warnings.iter().map(key).collect();
    for warning in warnings {
        if !known.contains(&key(warning)) {
            collector.faults.adopt(warning.clone());
        }
    }
}
