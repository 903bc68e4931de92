//! The graph of just the triples that a file lacks. New text comes from the same pre-pass as any other output.
//!
//! That knows nothing of the file, so two kinds of made-up IRI tell it what it needs. Each
//! addition has a *slot* as its subject, which has just that one property. And a blank
//! node that the file has already becomes a named one, so that it is referred to and not nested.

use foldhash::{HashMap, HashSet};

use super::plan::{AdditionForm, Plan};
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, Labels, TermId, Triple};
use crate::model::term::Term;
use crate::model::vocab::rdf;

/// No real IRI begins so: Unicode has not assigned the character.
const SLOT: &str = "x:\u{2FFFD}/slot/";
const BLANK_NODE: &str = "x:\u{2FFFD}/node/";

/// The graph of all that has to be written. `is_present` says whether the file has a new blank node.
pub(super) fn graph(
    new: &Graph,
    plan: &Plan<'_>,
    is_present: impl Fn(TermId) -> bool,
) -> Result<Graph, WriteError> {
    let convert = |term: TermId, document: &mut Document| {
        if new.is_blank(term) && is_present(term) {
            document.intern(Term::Iri(&format!("{BLANK_NODE}{}", term.0)))
        } else {
            document.intern(new.copyable(term))
        }
    };
    let mut document = Document::new();
    for (number, addition) in plan.additions.iter().enumerate() {
        let Triple { predicate, object, .. } = new.triples[addition.triple];
        let subject = document.intern(Term::Iri(&format!("{SLOT}{number}")));
        let [predicate, mut object] = [predicate, object].map(|term| document.import(new, term, &convert));
        if addition.form == AdditionForm::Member {
            // A list of its own makes it a node element.
            let cell = document.intern(Term::Fresh(new.term_count() + number));
            let [first, rest, nil] =
                [rdf::FIRST, rdf::REST, rdf::NIL].map(|iri| document.intern(Term::Iri(iri)));
            document.push([cell, first, object].into());
            document.push([cell, rest, nil].into());
            object = cell;
        }
        document.push(Triple { subject, predicate, object });
    }
    for (triple, _) in new.triples.iter().zip(&plan.is_settled).filter(|&(_, &is_settled)| !is_settled) {
        let copy = [triple.subject, triple.predicate, triple.object]
            .map(|term| document.import(new, term, &convert));
        document.push(copy.into());
    }
    document.into_graph()
}

/// The node of the new graph that a made-up IRI stands for.
pub(super) fn blank_node(iri: &str) -> Option<TermId> {
    iri.strip_prefix(BLANK_NODE)?.parse().ok().map(TermId)
}

/// The number of the addition that a made-up IRI stands for.
pub(super) fn slot(iri: &str) -> Option<usize> {
    iri.strip_prefix(SLOT)?.parse().ok()
}

/// The labels of blank nodes. A new one is a hash of its node, as in any output, and not the next
/// number: two branches of a file would both take that.
pub(super) struct NodeLabels<'a> {
    /// The labels that stay in the text, and those that anonymous nodes there are given.
    present: HashMap<TermId, String>,
    fragments: Labels,
    taken: HashSet<&'a str>,
}

impl<'a> NodeLabels<'a> {
    /// `anonymous` are the new graph's nodes that stand in the text, and need a label from now on.
    pub fn new(
        old: &'a Graph,
        new: &Graph,
        fragments: &Graph,
        kept: &HashMap<TermId, &str>,
        anonymous: &[TermId],
    ) -> Self {
        let mut labels = Self {
            present: kept.iter().map(|(&node, &label)| (node, label.to_owned())).collect(),
            fragments: Labels::new(fragments, fragments.blank_nodes().collect()),
            taken: old.blank_nodes().map(|node| old.text(node)).collect(),
        };
        let hashes = Labels::new(new, anonymous.to_vec());
        for &node in anonymous {
            // The first letter keeps these apart from those of the fragments.
            let label = labels.unused(hashes.get(node).replacen('b', "n", 1));
            labels.present.insert(node, label);
        }
        labels
    }

    pub fn of_present(&self, node: TermId) -> &str {
        self.present.get(&node).map_or("", String::as_str)
    }

    pub fn of_fragment(&self, node: TermId) -> String {
        self.unused(self.fragments.get(node))
    }

    fn unused(&self, mut label: String) -> String {
        while self.taken.contains(label.as_str()) {
            label.push('x');
        }
        label
    }
}
