//! What the readers of Turtle and of JSON-LD share: the choice among a dataset's graphs, and what an input
//! says beside its triples.

use super::ReadOptions;
use crate::diagnostics::{Fault, Faults, ProblemKind, checked_base, checked_prefix};
use crate::model::term::Term;
use crate::model::{Origin, iri};

/// The offset of a problem that has no place.
pub(crate) const NOWHERE: u64 = u64::MAX;

/// Which graphs of a dataset are read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Graphs {
    /// The default graph, and any other is an error.
    #[default]
    Sole,
    Default,
    Named(String),
    All,
}

/// What becomes of the triples of one graph.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum GraphChoice {
    Wanted,
    Unwanted,
    /// No graph was chosen, and this one has a name, as a message spells it.
    Unexpected(String),
}

impl Graphs {
    /// The default graph has no name.
    #[inline]
    pub fn choice(&self, name: Option<Term<&str>>) -> GraphChoice {
        match (self, name) {
            (Self::All, _) | (Self::Sole | Self::Default, None) => GraphChoice::Wanted,
            (Self::Named(wanted), Some(Term::Iri(name))) if name == wanted => GraphChoice::Wanted,
            (Self::Default | Self::Named(_), _) => GraphChoice::Unwanted,
            (Self::Sole, Some(name)) => GraphChoice::Unexpected(match name {
                Term::Iri(iri) => format!("<{}>", iri.replace(char::is_control, "\u{FFFD}")),
                Term::Labelled(label) => format!("_:{label}"),
                _ => "[]".to_owned(),
            }),
        }
    }

    pub fn report_unexpected(name: &str, at: u64, faults: &mut Faults) {
        let message = format!("the input has the named graph {name}, and the output holds just one graph");
        let fault = Fault::new(ProblemKind::NamedGraph, at, message, "choose one graph");
        faults.recover(fault, "its triples were merged into that");
    }

    /// The input has ended without a triple that was wanted.
    pub fn report_absence(&self, has_failed: bool, faults: &mut Faults) {
        if let Self::Named(name) = self {
            let message = format!("the input has no graph <{name}>");
            faults.end_with(Fault::new(
                ProblemKind::MissingGraph,
                NOWHERE,
                message,
                "check the graph's name",
            ));
        } else if !has_failed {
            faults.note(ProblemKind::NoTriples, NOWHERE, || "the input has no triples".into());
        }
    }
}

/// The prefixes and the base that are in force, as far as an output can follow them. A prefix that XML cannot use
/// is only a lost suggestion, and under a base that is relative or not valid, all IRIs are written in full.
pub(crate) fn stated_origin<'a>(
    prefixes: impl Iterator<Item = (&'a str, &'a str)>,
    base: &str,
    options: &ReadOptions,
) -> Origin {
    let base = iri::without_fragment(base);
    let is_stated = base != iri::without_fragment(&options.base);
    Origin {
        prefixes: prefixes
            .filter_map(|(name, iri)| checked_prefix(name.to_owned(), iri.to_owned()).ok())
            .collect(),
        base: checked_base(base.to_owned()).ok().filter(|_| is_stated),
        ..Origin::default()
    }
}
