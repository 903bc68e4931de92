//! Which productions a graph uses, and why other abbreviations were refused.

use std::fmt;

use crate::analysis::{Analysis, Choice, Log, LogEntry, Place};
use crate::graph::{Graph, Labels, Shortener, TermId};
use crate::profile::Rule;
use crate::rules::{Outcome, Production};

/// The decisions behind one output, from [`Unparser::explain`](crate::Unparser::explain).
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

impl Explanation {
    pub(crate) fn new(
        analysis: &Analysis<'_>,
        outcome: &Outcome,
        log: &Log,
        profile: Option<&'static str>,
    ) -> Self {
        let graph = analysis.context.graph;
        let labels = Labels::new(graph, graph.blank_nodes().collect());
        let owners = owners(graph);
        let chosen =
            analysis.names.namespaces.values().map(|namespace| (namespace.prefix.as_str(), namespace.iri));
        let shortener = Shortener::new(analysis.names.offers.iter().copied().chain(chosen));
        let blank = |node: TermId| format!("_:{}", labels.get(node));
        let full =
            |node: TermId| if graph.is_blank(node) { blank(node) } else { graph.text(node).to_owned() };
        let short = |term: TermId| shortener.term(graph, term, &blank, true);

        let refusal = |&LogEntry { choice, place, refusal: why }: &LogEntry| {
            let (subject, triple) = match place {
                Place::Node(node) => (node, None),
                Place::Triple(id) => (graph.triples[id].subject, Some(graph.triples[id])),
            };
            let owner = owners[subject.index()];
            let mut place = short(subject);
            place.extend(
                triple.map(|triple| format!(" {} {}", short(triple.predicate), short(triple.object))),
            );
            place.extend(owner.map(|owner| format!(" (under {})", short(owner))));
            let refusal = Refusal {
                rule: if let Choice::Rule(rule) = choice { Some(rule) } else { None },
                subject: full(subject),
                within: owner.map(full),
                predicate: triple.map(|triple| full(triple.predicate)),
                place,
                reason: format!("{}: {why}", consequence(choice, graph.is_blank(subject))),
            };
            ((owner.unwrap_or(subject), subject), refusal)
        };
        let mut refusals: Vec<_> = log.entries.iter().map(refusal).collect();
        refusals.sort_by_key(|&(key, _)| key);
        Self {
            uses: outcome.uses.to_vec(),
            refusals: refusals.into_iter().map(|(_, refusal)| refusal).collect(),
            profile,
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

    /// The name of the profile that [`Unparser::with_auto_profile`](crate::Unparser::with_auto_profile) chose.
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

/// For each blank node, the first named node from which blank nodes lead to it.
fn owners(graph: &Graph) -> Vec<Option<TermId>> {
    let (mut owners, mut stack) = (vec![None; graph.term_count()], Vec::new());
    for iri in graph.iris() {
        stack.push(iri);
        while let Some(node) = stack.pop() {
            for triple in &graph.triples[graph.about(node)] {
                if graph.is_blank(triple.object) && owners[triple.object.index()].is_none() {
                    owners[triple.object.index()] = Some(iri);
                    stack.push(triple.object);
                }
            }
        }
    }
    owners
}

fn consequence(choice: Choice, is_blank: bool) -> &'static str {
    let Choice::Rule(rule) = choice else {
        return if is_blank { "blank node needs a label" } else { "node is not nested" };
    };
    match rule {
        Rule::TypedNode => "type does not name the element",
        Rule::PropertyAttribute => "property is not an attribute",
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
