//! A whole graph as Turtle: the prefixes that it uses, and then its roots.

use std::collections::BTreeMap;
use std::io::{self, Write};

use foldhash::HashSet;

use super::printer::{Naming, Printer};
use super::terms;
use super::terms::{Prefix, Prefixes};
use crate::analysis::{Form, Outline};
use crate::graph::{Graph, Labels, TermId};
use crate::model::term::{Tag, Term};

pub(crate) struct TurtleDocument<'a> {
    graph: &'a Graph,
    outline: &'a Outline<'a>,
    prefixes: &'a Prefixes<'a>,
    /// For each IRI, its prefix.
    prefix_of: Vec<Option<&'a Prefix<'a>>>,
    labels: Labels,
}

impl<'a> TurtleDocument<'a> {
    pub fn new(outline: &'a Outline<'a>, prefixes: &'a Prefixes<'a>) -> Self {
        let graph = outline.context.graph;
        let prefix_of = graph.iris().map(|iri| prefixes.find(graph.text(iri))).collect();
        let labels =
            Labels::new(graph, graph.blank_nodes().filter(|&node| outline.has_label(node)).collect());
        Self { graph, outline, prefixes, prefix_of, labels }
    }

    /// The label that a term is written with, if it has one.
    pub fn label_of(&self, term: TermId) -> Option<String> {
        self.outline.has_label(term).then(|| self.labels.get(term))
    }

    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let declarations = self.declarations();
        for (name, namespace) in &declarations {
            writeln!(out, "@prefix {name}: <{namespace}> .")?;
        }
        for (index, &root) in self.outline.roots.iter().enumerate() {
            if index > 0 || !declarations.is_empty() {
                out.write_all(b"\n")?;
            }
            let mut result = Ok(());
            let mut printer = Printer::new(self.outline, self, |line: &str| {
                if result.is_ok() {
                    result = out.write_all(line.as_bytes()).and_then(|()| out.write_all(b"\n"));
                }
            });
            printer.triples(root);
            printer.end(" .");
            result?;
        }
        out.flush()
    }

    /// The namespace of each prefix that will be used.
    fn declarations(&self) -> BTreeMap<&'a str, &'a str> {
        let graph = self.graph;
        let is_spelt = self.spelt_terms();
        let mut datatypes = vec![None; graph.terms.tags.len()];
        let mut used: HashSet<&Prefix<'a>> = HashSet::default();
        for term in graph.terms.ids().filter(|term| is_spelt[term.index()]) {
            if graph.is_iri(term) {
                used.extend(self.prefix_of[term.index()]);
            } else if let Some(tag) = graph.tag(term)
                && let Term::Literal(text, Tag::Datatype(datatype)) = graph.terms.get(term)
                && !terms::needs_no_quotes(text, datatype)
            {
                datatypes[tag.index()] = Some(datatype);
            }
        }
        used.extend(datatypes.into_iter().filter_map(|datatype| self.prefixes.find(datatype?)));
        used.into_iter().map(|prefix| (prefix.name, prefix.namespace)).collect()
    }

    /// For each term, whether it is spelt out anywhere. `a` and `( )` stand for some.
    fn spelt_terms(&self) -> Vec<bool> {
        let graph = self.graph;
        let mut is_spelt = vec![false; graph.term_count()];
        for triple in &graph.triples {
            let is_in_list =
                graph.is_blank(triple.subject) && self.outline.form(triple.subject) == Form::List;
            is_spelt[triple.subject.index()] = true;
            is_spelt[triple.predicate.index()] |= !is_in_list && triple.predicate != graph.vocabulary.type_;
            is_spelt[triple.object.index()] |= triple.object != graph.vocabulary.nil;
        }
        for part in graph.terms.quoted_triples().iter().flat_map(|triple| triple.terms()) {
            is_spelt[part.index()] = true;
        }
        is_spelt
    }
}

impl Naming for TurtleDocument<'_> {
    fn iri(&self, iri: TermId, out: &mut String) {
        terms::push_iri(self.graph.text(iri), self.prefix_of[iri.index()], out);
    }

    fn datatype(&self, iri: &str, out: &mut String) {
        self.prefixes.push_iri(iri, out);
    }

    fn label(&self, node: TermId, out: &mut String) {
        self.labels.write(node, out);
    }

    fn has_long_strings(&self) -> bool {
        true
    }
}
