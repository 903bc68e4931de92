//! A whole graph as Turtle: the base and the prefixes that it uses, and then its roots.

use std::collections::BTreeMap;
use std::io::{self, Write};

use foldhash::HashSet;

use super::printer::{Naming, Printer};
use super::terms;
use super::terms::{Prefix, Prefixes};
use crate::analysis::{Form, Outline, relative_starts};
use crate::graph::{Graph, Labels, TermId};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::profile::Relative;
use crate::util::Sparse;

pub(crate) struct TurtleDocument<'a> {
    graph: &'a Graph,
    outline: &'a Outline<'a>,
    prefixes: &'a Prefixes<'a>,
    /// For each IRI, its prefix.
    prefix_of: Vec<Option<&'a Prefix<'a>>>,
    labels: Labels,
    /// The base, if it is stated, and for each IRI where its relative form begins.
    base: Option<(&'a str, Sparse)>,
}

impl<'a> TurtleDocument<'a> {
    pub fn new(outline: &'a Outline<'a>, prefixes: &'a Prefixes<'a>) -> Self {
        let graph = outline.context.graph;
        let prefix_of = graph.iris().map(|iri| prefixes.find(graph.text(iri))).collect();
        let labels =
            Labels::new(graph, graph.blank_nodes().filter(|&node| outline.has_label(node)).collect());
        let mut document = Self { graph, outline, prefixes, prefix_of, labels, base: None };
        document.base = document.worthwhile_base();
        document
    }

    /// The given base, if it saves more than its directive takes. A prefixed name reads better than a relative form.
    fn worthwhile_base(&self) -> Option<(&'a str, Sparse)> {
        let base = iri::without_fragment(self.outline.context.stated_base());
        oxiri::Iri::parse(base).ok()?;
        let starts = relative_starts(self.graph, base, Relative::Folder)?;
        let saving = |term: TermId| match self.prefix_of.get(term.index()) {
            Some(None) => starts.get(term.index()).unwrap_or(0) as usize,
            _ => 0,
        };
        let subjects = self.outline.roots.iter().copied();
        let others = self.graph.triples.iter().flat_map(|triple| [triple.predicate, triple.object]);
        let saved: usize = subjects.chain(others).map(saving).sum();
        (saved > base.len() + "@base <> .\n\n".len()).then_some((base, starts))
    }

    /// The label that a term is written with, if it has one.
    pub fn label_of(&self, term: TermId) -> Option<String> {
        self.outline.has_label(term).then(|| self.labels.get(term))
    }

    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let declarations = self.declarations();
        if let Some((base, _)) = self.base {
            writeln!(out, "@base <{base}> .")?;
        }
        for (name, namespace) in &declarations {
            writeln!(out, "@prefix {name}: <{namespace}> .")?;
        }
        for (index, &root) in self.outline.roots.iter().enumerate() {
            if index > 0 || !declarations.is_empty() || self.base.is_some() {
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
        let prefix = self.prefix_of[iri.index()];
        let start =
            self.base.as_ref().and_then(|(_, starts)| starts.get(iri.index())).filter(|_| prefix.is_none());
        terms::push_iri(&self.graph.text(iri)[start.unwrap_or(0) as usize..], prefix, out);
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
