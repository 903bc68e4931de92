//! Puts conflicts into words.

use foldhash::{HashMap, HashSet};

use super::conflict::{Conflict, ConflictKind};
use super::statements::{Key, Sequence, Statements};
use super::versions::{Three, Version};
use crate::compare::captions::Captions;
use crate::compare::owners::Owners;
use crate::compare::sides::Both;
use crate::diagnostics::{ProblemKind, Warning, quoted};
use crate::graph::{Shortener, TermId};

/// So many properties or members of a node are shown.
const FEW: usize = 3;
/// The most bytes of a literal that is shown whole beside its rivals.
const BRIEF: usize = 80;
/// So many characters are shown on either side of the part in which two texts differ.
const CONTEXT: usize = 16;

/// Where in the graph a merge is at work.
#[derive(Clone, Default)]
pub(super) struct Place<'a> {
    /// The named node that it is, or that it belongs to.
    pub subject: Option<&'a str>,
    /// The properties that lead there. A member or a loose tree has none.
    pub path: Vec<Option<&'a str>>,
    pub is_in_annotation: bool,
}

/// Why two changes cannot both be made. Pairs have our side first.
pub(super) enum Dispute<'a> {
    /// Each side has put another value in the place of the old one.
    Replaced(Three<TermId>),
    /// One side has replaced what the other has deleted.
    Edited {
        editor: Version,
        old: TermId,
        new: TermId,
    },
    /// One side has annotated a value that the other has deleted or replaced, or that both have edited.
    Annotated {
        remover: Option<Version>,
        values: Three<Option<TermId>>,
    },
    /// Both sides have changed the same lines of a literal, after so many others.
    Lines {
        before: usize,
        lines: Three<&'a [&'a str]>,
    },
    /// Both sides have changed the same members of a sequence, after so many others.
    Members {
        before: usize,
        members: Three<&'a [TermId]>,
    },
    /// The value is gone from its property on both sides, and they disagree about its new one.
    Moved {
        value: TermId,
        properties: [Option<&'a str>; 2],
    },
    /// Each side has added a value, and there can be only one.
    Rival([TermId; 2]),
    /// Both sides have added this value of ours, and they share its blank nodes with different triples.
    Shared(TermId),
    /// One side has changed a node that the other has deleted.
    NodeEdited {
        editor: Version,
        property: &'a str,
    },
    RenamedAndDeleted {
        editor: Version,
        old: &'a str,
        new: &'a str,
    },
    /// Both sides have renamed an IRI or a namespace.
    Renamed(Three<&'a str>),
    /// Both sides have given one new IRI to these different things.
    NewIri([TermId; 2]),
    /// The base has a conflict of its own here, and the sides differ.
    Unsettled,
}

/// A term of one version.
type Value = (Version, TermId);

pub(super) struct Messages<'a> {
    versions: Three<&'a Statements<'a>>,
    owners: Three<&'a Owners>,
    shortener: Shortener<'a>,
    captions: [Captions<'a>; 2],
    iris: HashMap<Key, &'a str>,
}

impl<'a> Messages<'a> {
    pub fn new(versions: Three<&'a Statements<'a>>, owners: Three<&'a Owners>) -> Self {
        let graphs = versions.map(|version| version.graph);
        let prefixes =
            [graphs.ours, graphs.theirs, graphs.base].into_iter().flat_map(|graph| &graph.origin.prefixes);
        let mut iris = HashMap::default();
        for own in versions.into_array() {
            let subjects: HashSet<Key> = own.subjects().collect();
            let named = own.graph.iris().filter(|&iri| subjects.contains(&own.key(iri)));
            iris.extend(named.map(|iri| (own.key(iri), own.graph.text(iri))));
        }
        Self {
            versions,
            owners,
            shortener: Shortener::new(prefixes.map(|(name, iri)| (name.as_str(), iri.as_str()))),
            captions: [graphs.ours, graphs.theirs]
                .map(|old| Captions::new(Both { old, new: graphs.base }, None)),
            iris,
        }
    }

    /// The place of a subject. A blank one goes by the term that it belongs to.
    pub fn place(&self, subject: Key) -> Place<'a> {
        let base = self.versions.base;
        let owner = || Some(base.graph.text(self.owners.base.of(base.node(subject)?).next()?));
        let iri = self.iris.get(&subject).copied();
        let path = Vec::from_iter(iri.is_none().then_some(None));
        Place { subject: iri.or_else(owner), path, is_in_annotation: false }
    }

    pub fn conflict(&self, place: &Place<'_>, dispute: &Dispute<'_>) -> Conflict {
        let (kind, what) = self.explanation(dispute);
        let mut steps: Vec<String> = place.subject.iter().map(|subject| self.name(subject)).collect();
        for (depth, property) in place.path.iter().flatten().map(|property| self.iri(property)).enumerate() {
            let is_annotated = depth == 0 && place.is_in_annotation;
            steps.push(if is_annotated { format!("an annotation of {property}") } else { property });
        }
        let message = if steps.is_empty() { what } else { format!("{}: {what}", steps.join(", ")) };
        let predicate = place.path.first().copied().flatten().map(str::to_owned);
        Conflict { kind, subject: place.subject.map(str::to_owned), predicate, message }
    }

    fn explanation(&self, dispute: &Dispute<'_>) -> (ConflictKind, String) {
        use ConflictKind::{EditedAndDeleted, Replaced, Rival};
        use Version::{Base, Ours, Theirs};
        match *dispute {
            Dispute::Replaced(values)
                if Version::ALL.into_iter().all(|own| self.is_brief((own, values[own]))) =>
            {
                let Three { base, ours, theirs } = Three::from_fn(|own| self.value((own, values[own])));
                (Replaced, format!("ours replaces {base} with {ours}, and theirs with {theirs}"))
            }
            Dispute::Replaced(values) => {
                let [ours, theirs] = self.contrast([(Ours, values.ours), (Theirs, values.theirs)]);
                (
                    Replaced,
                    format!("both sides change a value, and ours has {ours} where theirs has {theirs}"),
                )
            }
            Dispute::Edited { editor, old, new } => {
                let (deleted, change) = (self.value((Base, old)), self.change((Base, old), (editor, new)));
                (EditedAndDeleted, format!("{} deletes {deleted}, and {editor} {change}", editor.other()))
            }
            Dispute::Annotated { remover: Some(remover), values: values @ Three { base: Some(old), .. } } => {
                let removal = match values[remover] {
                    Some(new) => {
                        let [old, new] = self.contrast([(Base, old), (remover, new)]);
                        format!("replaces {old} with {new}")
                    }
                    None => format!("deletes {}", self.value((Base, old))),
                };
                (EditedAndDeleted, format!("{remover} {removal}, and {} annotates it", remover.other()))
            }
            Dispute::Annotated { .. } => {
                (Replaced, "both sides change a value, and an annotation has only one side's".into())
            }
            Dispute::Lines { before, lines } => {
                let [ours, theirs] =
                    excerpts([&lines.ours.join("\n"), &lines.theirs.join("\n")]).map(|text| quoted(&text));
                let what = format!(
                    "both sides change line {} of the text, and ours has {ours} where theirs has {theirs}",
                    before + 1
                );
                (replaced_or_deleted(lines), what)
            }
            Dispute::Members { before, members } => {
                let keys = Three::from_fn(|own| {
                    members[own].iter().map(move |&member| self.versions[own].key(member))
                });
                let same = keys.ours.zip(keys.theirs).take_while(|(ours, theirs)| ours == theirs).count();
                let [ours, theirs] = Version::SIDES.map(|side| self.members(side, &members[side][same..]));
                let what = format!(
                    "both sides change the members at place {}, and ours has {ours} where theirs has {theirs}",
                    before + same + 1
                );
                (replaced_or_deleted(members), what)
            }
            Dispute::Moved { value, properties } => {
                let [ours, theirs] = properties
                    .map(|to| to.map_or("deletes it".into(), |to| format!("moves it to {}", self.iri(to))));
                let kind = if properties.contains(&None) { EditedAndDeleted } else { Replaced };
                (
                    kind,
                    format!(
                        "ours {}, and theirs {theirs}",
                        ours.replacen("it", &self.value((Base, value)), 1)
                    ),
                )
            }
            Dispute::Rival([ours, theirs]) => {
                let [ours, theirs] = self.contrast([(Ours, ours), (Theirs, theirs)]);
                (Rival, format!("there can be only one, but ours gives {ours} and theirs {theirs}"))
            }
            Dispute::Shared(value) => {
                (Rival, format!("both sides add {}, and refer to it differently", self.value((Ours, value))))
            }
            Dispute::NodeEdited { editor, property } => {
                let what = format!(
                    "{} deletes or renames it, and {editor} changes its {}",
                    editor.other(),
                    self.iri(property)
                );
                (EditedAndDeleted, what)
            }
            Dispute::RenamedAndDeleted { editor, old, new } => {
                let what = format!(
                    "{editor} renames {} to {}, and {} deletes it",
                    self.iri(old),
                    self.iri(new),
                    editor.other()
                );
                (EditedAndDeleted, what)
            }
            Dispute::Renamed(names) => (
                Replaced,
                format!(
                    "ours renames it to {}, and theirs to {}",
                    self.iri(names.ours),
                    self.iri(names.theirs)
                ),
            ),
            Dispute::NewIri([ours, theirs]) => {
                let [ours, theirs] = self.differing_properties([(Ours, ours), (Theirs, theirs)]);
                (
                    Rival,
                    format!(
                        "both sides add this IRI, ours for {ours} and theirs for {theirs}; give one of them another"
                    ),
                )
            }
            Dispute::Unsettled => {
                (Replaced, "each side has settled an earlier conflict here in its own way".into())
            }
        }
    }

    pub fn both_add(&self, place: &Place<'_>) -> Warning {
        let name = self.name(place.subject.unwrap_or_default());
        Warning::new(
            ProblemKind::SameNewIri,
            format!("both sides add {name}; check that they mean the same thing by it"),
        )
    }

    pub fn iri(&self, iri: &str) -> String {
        let short = self.shortener.iri(iri);
        // A namespace's own prefix may be bound anew, so it would tell nothing.
        if short.ends_with(':') { format!("<{}>", iri.escape_debug()) } else { short }
    }

    /// An IRI with its label: that of the base, or else one that the sides do not disagree about.
    pub fn name(&self, iri: &str) -> String {
        let label = match self.captions.each_ref().map(|captions| captions.label(iri)) {
            [Some(ours), Some(theirs)] => (ours == theirs).then_some(ours),
            [ours, theirs] => ours.or(theirs),
        };
        label.map_or_else(|| self.iri(iri), |label| format!("{} ({})", self.iri(iri), quoted(label)))
    }

    fn change(&self, old: Value, new: Value) -> String {
        if self.is_brief(old) && self.is_brief(new) {
            return format!("replaces it with {}", self.value(new));
        }
        let [old, new] = self.contrast([old, new]);
        format!("changes {old} to {new}")
    }

    /// Two values, each without much of what it has in common with the other.
    fn contrast(&self, values: [Value; 2]) -> [String; 2] {
        let [first, second] = values.map(|(version, term)| (self.versions[version].graph, term));
        let texts = [first, second].map(|(graph, term)| graph.text(term));
        let are_texts = first.0.is_literal(first.1) && second.0.is_literal(second.1) && texts[0] != texts[1];
        let is_plain_node = |(version, term): Value| {
            self.versions[version].graph.is_blank(term) && self.versions[version].list_kind(term).is_none()
        };
        if are_texts && !values.into_iter().all(|value| self.is_brief(value)) {
            excerpts(texts).map(|text| quoted(&text))
        } else if values.into_iter().all(is_plain_node) {
            self.differing_properties(values)
        } else {
            values.map(|value| self.value(value))
        }
    }

    fn differing_properties(&self, nodes: [Value; 2]) -> [String; 2] {
        let keys: [HashSet<Key>; 2] = nodes.map(|(version, node)| {
            let own = self.versions[version];
            own.properties(node).map(|statement| own.statement_key(statement)).collect()
        });
        [0, 1].map(|number| self.properties(nodes[number], &keys[1 - number]))
    }

    fn value(&self, (version, term): Value) -> String {
        let own = self.versions[version];
        if !own.graph.is_blank(term) {
            return self.flat_value((version, term));
        }
        match own.sequence(term) {
            Some((Sequence::List(_), members)) => self.members(version, &members),
            _ => self.properties((version, term), &HashSet::default()),
        }
    }

    fn flat_value(&self, (version, term): Value) -> String {
        self.shortener.term(self.versions[version].graph, term, &|_| "[…]".to_owned())
    }

    fn properties(&self, (version, node): Value, left_out: &HashSet<Key>) -> String {
        let own = self.versions[version];
        let shown =
            own.properties(node).filter(|&statement| !left_out.contains(&own.statement_key(statement)));
        let mut parts = Vec::new();
        for statement in shown.take(FEW) {
            let terms = statement.predicate.into_iter().chain([statement.value]);
            parts.push(terms.map(|term| self.flat_value((version, term))).collect::<Vec<_>>().join(" "));
        }
        if parts.len() < own.graph.about(node).len() {
            parts.push("…".to_owned());
        }
        format!("[ {} ]", parts.join(" ; "))
    }

    fn members(&self, version: Version, members: &[TermId]) -> String {
        let shown = |&member: &TermId| {
            if self.versions[version].graph.is_blank(member) {
                self.properties((version, member), &HashSet::default())
            } else {
                self.flat_value((version, member))
            }
        };
        let mut parts: Vec<String> = members.iter().take(FEW).map(shown).collect();
        parts.extend((members.len() > FEW).then(|| "…".to_owned()));
        if parts.is_empty() { "none".to_owned() } else { format!("( {} )", parts.join(" ")) }
    }

    /// Whether a message can show all of it. Else two versions of it may look the same there.
    fn is_brief(&self, (version, term): Value) -> bool {
        let graph = self.versions[version].graph;
        graph.is_iri(term) || (graph.is_literal(term) && graph.text(term).len() <= BRIEF)
    }
}

fn replaced_or_deleted<T>(items: Three<&[T]>) -> ConflictKind {
    if items.ours.is_empty() || items.theirs.is_empty() {
        ConflictKind::EditedAndDeleted
    } else {
        ConflictKind::Replaced
    }
}

/// Of each text, the part that differs from the other, with a little of what is around it.
fn excerpts(texts: [&str; 2]) -> [String; 2] {
    /// Of a longer part, this many characters are shown at each end.
    const END: usize = 40;
    let [first, second]: [Vec<char>; 2] = texts.map(|text| text.chars().collect());
    let is_equal = |(a, b): &(&char, &char)| a == b;
    let head = first.iter().zip(&second).take_while(is_equal).count();
    let tail = first[head..].iter().rev().zip(second[head..].iter().rev()).take_while(is_equal).count();
    let (head, tail) = (head.saturating_sub(CONTEXT), tail.saturating_sub(CONTEXT));
    let ellipsis = |is_cut: bool| if is_cut { &['…'][..] } else { &[] };
    [first, second].map(|text| {
        let part = &text[head..text.len() - tail];
        let (start, end) =
            if part.len() > 2 * END { (&part[..END], &part[part.len() - END..]) } else { (part, &[][..]) };
        [ellipsis(head > 0), start, ellipsis(!end.is_empty()), end, ellipsis(tail > 0)]
            .concat()
            .into_iter()
            .collect()
    })
}
