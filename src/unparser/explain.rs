//! Which productions a graph uses, and why other abbreviations were refused.

use std::fmt;

use foldhash::{HashMap, HashSet};

use super::builder::Unparser;
use super::run::{Purpose, Run, run};
use crate::analysis::{Analysis, Choice, LogEntry, Place};
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, Labels, Shortener, TermId};
use crate::model::iri;
use crate::model::vocab::rdf;
use crate::profile::Rule;
use crate::rules::Production;
use crate::util::IndexSet;

/// The decisions behind one output, from [`Unparser::explain`].
///
/// ```
/// use rdf_unparse::oxrdf::{BlankNodeRef, NamedNodeRef, TripleRef, vocab::rdfs};
/// use rdf_unparse::{Document, Unparser};
///
/// let shared = BlankNodeRef::new("shared")?;
/// let mut document = Document::new();
/// document.add_graph([
///     TripleRef::new(NamedNodeRef::new("http://example.org/a")?, rdfs::SEE_ALSO, shared),
///     TripleRef::new(NamedNodeRef::new("http://example.org/b")?, rdfs::SEE_ALSO, shared),
/// ]);
/// let explanation = Unparser::new().explain(document)?;
/// assert_eq!(explanation.refusals()[0].reason(), "blank node needs a label: 2 references");
/// assert!(explanation.productions().any(|used| used == ("nodeIdAttr", 2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explanation {
    uses: Vec<u64>,
    refusals: Vec<Refusal>,
    notes: Vec<String>,
    profile: Option<&'static str>,
}

/// One place where an abbreviation was not used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    rule: Option<Rule>,
    subject: String,
    within: Option<String>,
    predicate: Option<String>,
    place: String,
    reason: String,
}

pub(crate) fn explain(unparser: &Unparser, document: Document) -> Result<Explanation, WriteError> {
    run(unparser, document.into_graph()?, Purpose::Explain, |run| Ok(Explanation::new(run)))
}

impl Explanation {
    fn new(Run { analysis, outcome, log, report }: Run<'_>) -> Self {
        let wording = Wording::new(analysis);
        let mut entries = log.entries.clone();
        entries.sort_by_key(|entry| {
            let subject = wording.subject(entry.place);
            (wording.owners[subject.index()].unwrap_or(subject), subject)
        });
        Self {
            uses: outcome.uses.to_vec(),
            refusals: entries.into_iter().map(|entry| wording.refusal(entry)).collect(),
            notes: notes(analysis, &wording.shortener),
            profile: report.profile,
        }
    }

    /// Each production of the grammar, with how often it is used.
    pub fn productions(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Production::NAMES.iter().copied().zip(self.uses.iter().copied())
    }

    /// The refusals, grouped by the named node that they are on or under.
    pub fn refusals(&self) -> &[Refusal] {
        &self.refusals
    }

    /// Each name in the profile that matches nothing in the graph but is close to a name there, in words.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The name of the profile that [`Unparser::with_auto_profile`] chose.
    pub fn recognised_profile(&self) -> Option<&str> {
        self.profile
    }
}

impl Refusal {
    /// The rule that was refused. `None` is nesting, which is no rule of its own.
    pub fn rule(&self) -> Option<Rule> {
        self.rule
    }

    /// The node's IRI, or `_:` and a label.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// For a blank node, the IRI of a named node from which blank nodes lead to it.
    pub fn within(&self) -> Option<&str> {
        self.within.as_deref()
    }

    /// The predicate's IRI, if the refusal is about one triple.
    pub fn predicate(&self) -> Option<&str> {
        self.predicate.as_deref()
    }

    /// What is written instead, and the guard's reason, in plain words.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.reason)
    }
}

/// Puts the log's entries into words.
struct Wording<'a> {
    graph: &'a Graph,
    labels: Labels,
    shortener: Shortener<'a>,
    owners: Vec<Option<TermId>>,
}

impl<'a> Wording<'a> {
    fn new(analysis: &'a Analysis<'a>) -> Self {
        let (graph, names) = (analysis.context.graph, &analysis.names);
        let chosen = names.namespaces.values().map(|namespace| (namespace.prefix.as_str(), namespace.iri));
        Self {
            graph,
            labels: Labels::new(graph, graph.blank_nodes().collect()),
            shortener: Shortener::new(names.offers.iter().copied().chain(chosen)),
            owners: owners(graph),
        }
    }

    fn subject(&self, place: Place) -> TermId {
        match place {
            Place::Node(node) => node,
            Place::Triple(id) => self.graph.triples[id].subject,
        }
    }

    fn refusal(&self, LogEntry { choice, place, refusal }: LogEntry) -> Refusal {
        let subject = self.subject(place);
        let owner = self.owners[subject.index()];
        let mut predicate = None;
        let mut shown = self.short(subject);
        if let Place::Triple(id) = place {
            let triple = self.graph.triples[id];
            predicate = Some(self.full(triple.predicate));
            shown += &format!(" {} {}", self.short(triple.predicate), self.short(triple.object));
        }
        if let Some(owner) = owner {
            shown += &format!(" (under {})", self.short(owner));
        }
        Refusal {
            rule: if let Choice::Rule(rule) = choice { Some(rule) } else { None },
            subject: self.full(subject),
            within: owner.map(|owner| self.full(owner)),
            predicate,
            place: shown,
            reason: format!("{}: {refusal}", consequence(choice, self.graph.is_blank(subject))),
        }
    }

    /// A node's IRI, or `_:` and its label.
    fn full(&self, node: TermId) -> String {
        if self.graph.is_blank(node) {
            format!("_:{}", self.labels.get(node))
        } else {
            self.graph.text(node).to_owned()
        }
    }

    fn short(&self, term: TermId) -> String {
        self.shortener.term(self.graph, term, &|node| self.full(node))
    }
}

/// For each blank node, its owner: the first named node from which blank nodes lead to it.
fn owners(graph: &Graph) -> Vec<Option<TermId>> {
    let mut owners = vec![None; graph.term_count()];
    let mut waiting = Vec::new();
    for iri in graph.iris() {
        waiting.push(iri);
        while let Some(node) = waiting.pop() {
            for object in graph.triples[graph.about(node)].iter().map(|triple| triple.object) {
                if graph.is_blank(object) && owners[object.index()].is_none() {
                    owners[object.index()] = Some(iri);
                    waiting.push(object);
                }
            }
        }
    }
    owners
}

/// What is written because a choice was refused.
fn consequence(choice: Choice, is_blank: bool) -> &'static str {
    let Choice::Rule(rule) = choice else {
        return if is_blank { "blank node needs a label" } else { "node is not nested" };
    };
    match rule {
        Rule::TypedNode => "type does not name the element",
        Rule::PropertyAttribute => "property is not an attribute",
        Rule::TypeAttribute => "type is not an attribute",
        Rule::CompactProperty => "property element is not compact",
        Rule::ParseTypeResource => "blank node has an element of its own",
        Rule::ParseTypeLiteral => "XML literal is escaped",
        Rule::Collection | Rule::DamlCollection => "list is written longhand",
        Rule::ListItem => "member keeps its number",
        Rule::Id => "node has rdf:about, not rdf:ID",
        Rule::Reification => "reification is written longhand",
        Rule::RelativeIri | Rule::Entities => "IRI is written in full",
        Rule::Annotation => "reifier is written longhand",
        Rule::HoistLanguage => "language stays on each literal",
        Rule::BagId => "bag is written longhand",
        Rule::AboutEach => "members are described one by one",
    }
}

/// A local name is taken for a slip if one character in so many is wrong.
const CHARACTERS_FOR_A_SLIP: usize = 4;
const MOST_SLIPS: usize = 2;

pub(super) fn notes(analysis: &Analysis<'_>, shortener: &Shortener<'_>) -> Vec<String> {
    let (graph, names) = (analysis.context.graph, &analysis.names);
    let own: IndexSet<&str> = analysis.context.profile.iris().collect();
    let used = names.predicates.iter().chain(&names.types).map(|&name| graph.text(name));
    let used: IndexSet<&str> = used.filter(|name| rdf::member_number(name).is_none()).collect();

    // A name that the profile knows is not the one that another was meant to be.
    let (mut by_local_name, mut by_namespace) = (HashMap::default(), HashMap::<_, Vec<&str>>::default());
    for &name in used.iter().filter(|name| !own.contains(*name)) {
        let (namespace, local) = parts(name);
        by_local_name.entry(local.to_lowercase()).or_insert(name);
        by_namespace.entry(namespace).or_default().push(name);
    }
    let nearest = |name: &str| {
        let (namespace, local) = parts(name);
        let slips = |other: &str| strsim::damerau_levenshtein(local, parts(other).1);
        let most = (local.len() / CHARACTERS_FOR_A_SLIP).min(MOST_SLIPS);
        let neighbours = by_namespace.get(namespace).into_iter().flatten().copied();
        let misspelt =
            neighbours.filter(|other| other.len().abs_diff(name.len()) <= most && slips(other) <= most);
        misspelt
            .min_by_key(|other| slips(other))
            .or_else(|| by_local_name.get(&local.to_lowercase()).copied())
    };

    // A built-in profile names much that no one graph has.
    let parent = analysis.context.profile.nearest_builtin();
    let inherited: HashSet<&str> = parent.iris().collect();
    let missing = own.iter().filter(|name| !used.contains(*name) && !inherited.contains(*name));
    let note = |name: &&str| {
        let (name, near) = (shortener.iri(name), shortener.iri(nearest(name)?));
        Some(format!("the profile names {name}, which the graph lacks; it has {near}"))
    };
    missing.filter_map(note).collect()
}

fn parts(name: &str) -> (&str, &str) {
    name.split_at(iri::stem(name).len())
}
