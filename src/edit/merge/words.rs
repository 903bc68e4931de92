//! Tells a conflict in words.

use super::changes::{Entry, Role, Topic};
use super::conflict::{Conflict, ConflictKind};
use super::disputes::Dispute;
use super::sides::Three;
use super::statements::Statements;
use super::vocabulary::LABEL;
use crate::diagnostics::quoted;
use crate::graph::{Graph, Shortener, TermId};

/// So many properties of a blank node are shown.
const FEW: usize = 3;
/// The most bytes of a literal that is shown beside its rivals.
const BRIEF: usize = 80;

pub(super) struct Words<'a> {
    versions: Three<&'a Statements<'a>>,
    shortener: Shortener<'a>,
}

impl<'a> Words<'a> {
    pub fn new(versions: Three<&'a Statements<'a>>) -> Self {
        let prefixes =
            [versions.ours, versions.theirs].into_iter().flat_map(|own| &own.graph.origin.prefixes);
        Self {
            versions,
            shortener: Shortener::new(prefixes.map(|(name, iri)| (name.as_str(), iri.as_str()))),
        }
    }

    pub fn conflict(&self, topic: Topic<'_>, dispute: &Dispute<'_>) -> Conflict {
        let shown = |entry: &Entry<'_>| self.entry(entry);
        let (kind, what) = match dispute {
            Dispute::Replaced { old, .. } if !is_brief(old) => {
                (ConflictKind::Replaced, format!("both sides change {}, and differently", shown(old)))
            }
            Dispute::Replaced { old, ours, theirs } => (
                ConflictKind::Replaced,
                format!(
                    "ours replaces {} with {}, and theirs with {}",
                    shown(old),
                    shown(ours),
                    shown(theirs)
                ),
            ),
            Dispute::Edited { editor, old, new } => {
                let edit = if is_brief(new) {
                    format!("replaces it with {}", shown(new))
                } else {
                    "changes it".into()
                };
                (
                    ConflictKind::EditedAndDeleted,
                    format!("{} deletes {}, and {editor} {edit}", editor.other(), shown(old)),
                )
            }
            Dispute::Annotated { editor, value, successor } => {
                let removal = match successor {
                    Some(new) => format!("replaces {} with {}", shown(value), shown(new)),
                    None => format!("deletes {}", shown(value)),
                };
                (
                    ConflictKind::EditedAndDeleted,
                    format!("{} {removal}, and {editor} annotates it", editor.other()),
                )
            }
            Dispute::NodeEdited { editor } => {
                let property = topic.map(|(_, predicate)| self.shortener.iri(predicate)).unwrap_or_default();
                let what =
                    format!("{} deletes or renames it, and {editor} changes its {property}", editor.other());
                (ConflictKind::EditedAndDeleted, what)
            }
            Dispute::Renamed(names) => self.diverging("it", "renames it to", *names),
            Dispute::Moved { value, properties } => self.diverging(&shown(value), "moves it to", *properties),
            Dispute::Rival { ours, theirs } => {
                let is_new = topic.is_some_and(|(node, _)| self.versions.base.subject(node).is_none());
                let remark = if is_new {
                    "; both add this node, so check that they mean the same thing by it"
                } else {
                    ""
                };
                let what = format!(
                    "there can be only one, but ours gives {} and theirs {}{remark}",
                    shown(ours),
                    shown(theirs)
                );
                (ConflictKind::Rival, what)
            }
            Dispute::Shared { value } => {
                (ConflictKind::Rival, format!("both sides add {}, and refer to it differently", shown(value)))
            }
        };
        let Some((subject, predicate)) = topic else { return Conflict::new(kind, what) };
        let predicate =
            Some(predicate).filter(|_| !matches!(dispute, Dispute::NodeEdited { .. } | Dispute::Renamed(_)));
        let message = format!("{}: {what}", self.topic(subject, predicate));
        Conflict { kind, subject: Some(subject.to_owned()), predicate: predicate.map(str::to_owned), message }
    }

    /// Each side has sent the same thing to another IRI, or to none.
    fn diverging(&self, thing: &str, action: &str, iris: [Option<&str>; 2]) -> (ConflictKind, String) {
        let [ours, theirs] = iris.map(|iri| {
            iri.map_or("deletes it".to_owned(), |iri| format!("{action} {}", self.shortener.iri(iri)))
        });
        let kind = if iris.contains(&None) { ConflictKind::EditedAndDeleted } else { ConflictKind::Replaced };
        (kind, format!("ours {}, and theirs {theirs}", ours.replacen("it", thing, 1)))
    }

    /// A node with its label, and one of its properties.
    pub fn topic(&self, subject: &str, predicate: Option<&str>) -> String {
        let label = self.versions.into_array().into_iter().find_map(|version| {
            let label = version.values(version.subject(subject)?, LABEL).next()?;
            Some(format!(" ({})", quoted(version.graph.text(label))))
        });
        let property = predicate.map(|predicate| format!(", {}", self.shortener.iri(predicate)));
        [Some(self.shortener.iri(subject)), label, property].into_iter().flatten().collect()
    }

    fn entry(&self, entry: &Entry<'_>) -> String {
        let value = self.term(entry.change.version.graph, entry.value);
        match entry.role {
            Role::Value => value,
            Role::Annotation => format!("the annotation of {value}"),
        }
    }

    pub fn term(&self, graph: &Graph, term: TermId) -> String {
        let brief = |term| self.shortener.term(graph, term, &|_| "[…]".to_owned(), true);
        if !graph.is_blank(term) {
            return brief(term);
        }
        let triples = &graph.triples[graph.about(term)];
        let mut parts: Vec<String> = triples
            .iter()
            .take(FEW)
            .map(|triple| format!("{} {}", brief(triple.predicate), brief(triple.object)))
            .collect();
        if triples.len() > FEW {
            parts.push("…".to_owned());
        }
        format!("[ {} ]", parts.join(" ; "))
    }
}

/// Whether a message can show all of it. Else two versions of it may look the same there.
fn is_brief(entry: &Entry<'_>) -> bool {
    let graph = entry.change.version.graph;
    let is_short_text = graph.is_literal(entry.value) && graph.text(entry.value).len() <= BRIEF;
    entry.role == Role::Value && (graph.is_iri(entry.value) || is_short_text)
}
